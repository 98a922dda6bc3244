"""The product's version, which every saved run records."""

__version__ = "1.2.0"

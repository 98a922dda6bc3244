"""Measures the product against its peers and against the floor. Run `python -m benchmarks`."""

"""Reads the files that users supply, and the bundled ones."""

"""Reads policies in force, from a file or from memory."""

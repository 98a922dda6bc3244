"""Reads a scenario, checks it, and loads the tables that it names."""

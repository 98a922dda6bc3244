"""Turns plans, ages and bases into the one contract model: arrays by policy year and cell."""

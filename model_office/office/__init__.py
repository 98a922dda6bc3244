"""Sums factors per unit over the business issued and in force."""

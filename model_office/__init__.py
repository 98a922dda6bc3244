"""Life insurance reserves, projected, and their effect on income tax."""

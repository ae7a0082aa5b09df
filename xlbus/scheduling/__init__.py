"""Blocks for buses and duties for drivers, on trips between places."""

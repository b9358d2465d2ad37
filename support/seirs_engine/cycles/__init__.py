"""Periodic orbits and equilibria, stable or not."""

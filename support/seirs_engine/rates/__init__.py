"""Rates that vary in time, and the polynomial pieces that stand for a Python function."""

"""Runs: the stepper, where it starts and stops, and how its result is read."""

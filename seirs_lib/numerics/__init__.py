"""Integration, thresholds, periodic orbits and sweeps. Nothing here knows a model."""

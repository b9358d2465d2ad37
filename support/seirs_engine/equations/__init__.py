"""Record a model's equations, and write them out as one Python function."""

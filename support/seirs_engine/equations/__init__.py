"""Record a model's equations, and compile the record."""

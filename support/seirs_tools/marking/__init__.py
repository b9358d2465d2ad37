"""`seirs mark`: from returned notebooks to marks."""

"""A parallel map whose results are those of a plain loop."""

"""One file for each system of equations."""

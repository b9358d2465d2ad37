"""What the notebooks are written with: cases, tests, claims, tables and figures."""

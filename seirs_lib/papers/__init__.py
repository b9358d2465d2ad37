"""One file for each paper: its printed formulas, under its own symbols, and its parameter sets.

Each defines `case(**parameters)`, which builds the case that a notebook's `parameters` cell
describes and refuses values out of range, and `variant(rng)`, which draws one student's numbers.
"""

KEYS = ("moneim2005", "gao2008", "bolarin2014", "avila2017", "moneim2021")

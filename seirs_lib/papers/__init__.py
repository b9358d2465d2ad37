"""One file for each paper: its printed formulas, under its own symbols, and its parameter sets.

Each defines `case(**parameters)`, which builds the case that a notebook's `parameters` cell
describes and refuses values out of range, and `variant(rng)`, which draws one student's numbers.
"""

from pkgutil import iter_modules


def all_keys() -> tuple[str, ...]:
    """The name of each paper's module, in the order of the years that end them."""
    names = [module.name for module in iter_modules(__path__) if not module.name.startswith("_")]
    return tuple(sorted(names, key=lambda name: (name[-4:], name)))

"""Describe names of whichever seirs_lib is imported. As a script, it reads them as JSON and prints the result."""

import inspect
import json
import sys
from pkgutil import resolve_name


def arguments(thing):
    """Each argument's name and kind, and whether it must be given. None if there is no signature."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[each.name, each.kind.name, each.default is each.empty] for each in parameters]


def members(thing):
    """A class's public fields, methods and properties, with the arguments of each."""
    if not inspect.isclass(thing):
        return {}
    ours = [base for base in thing.__mro__ if base.__module__.startswith("seirs_")]
    names = {name for base in ours for name in [*vars(base), *inspect.get_annotations(base)]}
    found = {name: getattr(thing, name, None) for name in names if not name.startswith("_") or name == "__call__"}
    return {name: arguments(member) if inspect.isroutine(member) else None for name, member in found.items()}


def describe(names):
    """The arguments and members of each of the names that exists."""
    found = {}
    for name in names:
        try:
            thing = resolve_name(name)
        except (ImportError, AttributeError):
            continue
        found[name] = {"arguments": arguments(thing), "members": members(thing)}
    return found


if __name__ == "__main__":
    print(json.dumps(describe(json.load(sys.stdin))))

"""Read a reader's parameters, from the command line or a file, and check them before anything runs."""

import ast
import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from importlib import import_module
from math import isfinite
from pathlib import Path
from typing import Any

from seirs_lib.papers import all_keys
from seirs_tools.errors import Refusal
from seirs_tools.notebooks import parameter_files
from seirs_tools.notebooks.execute import tags

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?", re.IGNORECASE)


def defaults(notebook: Any) -> dict[str, float]:
    """The names and values in a notebook's `parameters` cell."""
    values = {}
    for cell in notebook.cells:
        for line in ast.parse(cell.source).body if "parameters" in tags(cell) else []:
            match line:
                case ast.Assign(targets=[ast.Name(id=name)], value=value) if _NUMBER.fullmatch(ast.unparse(value)):
                    values[name] = ast.literal_eval(value)
                case _:
                    raise Refusal(
                        f"the parameters cell may hold only 'name = number' lines, got {ast.unparse(line)!r}."
                    )
    return values


def gather(
    key: str, known: Mapping[str, float], file: Path | None, pairs: Sequence[Sequence[str]], paper: str = ""
) -> dict[str, float]:
    """The values that the reader sets, as numbers. The command line overrides the file. An essay names its `paper`."""
    values: dict[str, float] = {}
    for source in (parameter_files.entries(file) if file else []), [("-p", name, text) for name, text in pairs]:
        seen: dict[str, str] = {}
        for where, name, text in source:
            if not known:
                raise Refusal(f"{where}: {name} cannot be set, because no cell of {key} has the tag 'parameters'.")
            if name not in known:
                raise Refusal(f"{where}: {key} has no parameter {name!r}. {nearest(name, list(known))}")
            if name in seen:
                raise Refusal(f"{where}: {name} is set twice, here and at {seen[name]}. Keep one.")
            seen[name], values[name] = where, _number(f"{where}: {name}", text)
            if isinstance(known[name], int) and values[name].is_integer() and abs(values[name]) < 1e15:
                values[name] = int(values[name])
    paper = paper or key
    try:
        if paper in all_keys():  # any other chapter checks its values as it runs
            import_module(f"seirs_lib.papers.{paper}").case(**{**known, **values})
    except (ValueError, TypeError) as error:
        raise Refusal(str(error)) from None
    return values


def nearest(word: str, valid: Sequence[str]) -> str:
    """A suggestion, and the list of valid words."""
    lowered = {name.lower(): name for name in valid}
    prefixes = [name for name in lowered if len(name) > 2 and word.lower().startswith(name)]
    best = (
        get_close_matches(word.lower(), lowered, 1, 0.6) or prefixes or get_close_matches(word.lower(), lowered, 1, 0)
    )[0]
    return f"The nearest is {lowered[best]!r}. The choices are {', '.join(valid)}."


def _number(what: str, given: str) -> float:
    text = given.strip().replace("−", "-")
    if _NUMBER.fullmatch(text) and isfinite(float(text)):
        return float(text)
    advice = "Write it like 0.8 or 5e-3."
    if text.endswith("%"):
        advice = "A percentage is ambiguous: write a fraction, such as 0.8 for 80%."
    elif re.fullmatch(r"[+-]?[0-9.]*,[0-9.,eE+-]+", text):
        advice = "A comma is ambiguous: write decimals with a point, and thousands with no separator."
    elif text.endswith((",", ";")):
        advice = f"Remove the {text[-1]!r} at its end."
    raise Refusal(f"{what} must be a finite number, got {given[:60]!r}. {advice}")

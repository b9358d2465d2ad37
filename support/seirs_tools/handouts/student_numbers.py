"""Each student's own numbers: draw them, and write them into the cell that sets `given`."""

import ast
import json
import re
from collections.abc import Mapping, Sequence
from importlib import import_module
from inspect import signature
from typing import Any

import numpy as np
from nbformat.v4 import new_code_cell, new_notebook

from seirs_lib.chapter.notebook_output import records, show
from seirs_lib.papers import all_keys
from seirs_tools.errors import Refusal
from seirs_tools.handouts.exercises import role
from seirs_tools.notebooks.execute import execute
from seirs_tools.notebooks.kernels import side_by_side

DRAWN = "application/vnd.seirs.drawn+json"

Given = dict[str, Any]

_SETS_GIVEN = re.compile(r"""^given\s*=\s*(\{\s*["']|dict\(\s*\w+\s*=)""", re.MULTILINE)  # to typed-out numbers
_UNSEEDED = re.compile(r"default_rng\(\s*\)|\brandom\.(?!default_rng|seed|Generator|RandomState|Random)\w+\(")


def draw(notebook: Any, key: str, seeds: Sequence[Sequence[int]], each: int = 1) -> list[Given]:
    """`each` different sets of numbers for each seed, by the notebook's own `variant` or else by its paper's."""
    own = [k for k, cell in enumerate(notebook.cells) if role(cell) == "variant"]
    if not own:
        if key not in all_keys():
            raise Refusal(f"{key} needs a code cell with the tag 'variant', which defines variant(rng).")
        return _draw(import_module(f"seirs_lib.papers.{key}").variant, seeds, each)
    needed = ("handout", "coursework", "staff", "variant")
    cells = [cell for cell in notebook.cells[: own[-1] + 1] if role(cell) in needed]
    call = f"from {__name__} import show_drawn\nshow_drawn(variant, {json.dumps(seeds)}, {each})"
    with side_by_side(1) as pool:
        done = pool.submit(execute, new_notebook(cells=[*cells, new_code_cell(call)])).result()
    drawn: list[Given] = json.loads(next(records(done, DRAWN))["text"])
    return drawn


def show_drawn(variant: Any, seeds: Sequence[Sequence[int]], each: int) -> None:
    """In a lecturer's kernel, draw the numbers and leave them in the output."""
    if not callable(variant) or len(signature(variant).parameters) < 1:
        raise TypeError("variant must be a function of one argument, rng.")
    drawn = _draw(variant, seeds, each)
    if drawn != _draw(variant, seeds, each):
        raise ValueError("variant(rng) must take all its random numbers from rng, or a seed would not repeat them.")
    show("", {DRAWN: {"text": json.dumps(drawn, allow_nan=False)}})  # as text, which keeps the order


def _draw(variant: Any, seeds: Sequence[Sequence[int]], each: int) -> list[Given]:
    return [given for seed in seeds for given in _different(variant, np.random.default_rng(seed), each)]


def _different(variant: Any, rng: np.random.Generator, count: int) -> list[Given]:
    """A longer list from the same seed starts with the shorter one."""
    drawn: list[Given] = []
    for _ in range(100 * count):
        given = variant(rng)
        if not isinstance(given, Mapping) or not given:
            raise TypeError(f"variant(rng) must return a dictionary of numbers, got {given!r}.")
        given = {name: np.asarray(value).tolist() for name, value in given.items()}
        if given not in drawn:
            drawn.append(given)
        if len(drawn) == count:
            return drawn
    raise Refusal(f"there are fewer than {count} different variants.")


def check(notebook: Any, key: str, flag: str) -> None:
    """Refuse unless the sheets will use each student's numbers, as the answers do."""
    cells = [(number, cell) for number, cell in enumerate(notebook.cells, 1) if role(cell) and cell.cell_type == "code"]
    setting = [number for number, cell in cells if role(cell) == "coursework"]
    if not setting:
        raise Refusal(f"{flag} needs the tag 'coursework' on the cell that sets `given`, and {key} has none.")
    for number, cell in cells:
        if number > setting[-1] and role(cell) != "variant" and _SETS_GIVEN.search(cell.source):
            raise Refusal(f"{key}, cell {number}: it sets `given` again, so every variant would get its numbers.")


def unseeded(notebook: Any) -> list[int]:
    """The cells that draw random numbers which a student's own run would not repeat."""
    cells = [(k, cell) for k, cell in enumerate(notebook.cells, 1) if cell.cell_type == "code"]
    seen = [(k, cell) for k, cell in cells if role(cell) in ("handout", "coursework", "exercise")]
    if any("random.seed(" in cell.source for _, cell in seen):
        return []
    return [k for k, cell in seen if _UNSEEDED.search(cell.source)]


def written_into(source: str, given: Mapping[str, Any]) -> str:
    """A cell with these numbers in its `given`. Its other entries, its comments and its other lines stay."""
    values = _values(source)
    if not values:
        return f"{source}\ngiven = {dict(given)!r}"
    if unknown := [name for name in given if name not in values]:
        raise Refusal(f"variant(rng) returns {unknown[0]!r}, which `given` does not have.")
    for name in reversed([name for name in values if name in given]):
        source = _replaced(source, values[name], repr(given[name]))
    return source


def _replaced(source: str, node: ast.expr, new: str) -> str:
    lines = source.encode().splitlines(keepends=True)  # the offsets count bytes
    assert node.end_lineno is not None
    before = b"".join(lines[: node.lineno - 1]) + lines[node.lineno - 1][: node.col_offset]
    after = lines[node.end_lineno - 1][node.end_col_offset :] + b"".join(lines[node.end_lineno :])
    return before.decode() + new + after.decode()


def typed_in(source: str) -> Given:
    """The plain numbers that a cell gives to `given`. Nothing is run."""
    found = {}
    for name, value in _values(source).items():
        try:
            found[name] = ast.literal_eval(value)
        except (ValueError, TypeError, SyntaxError):
            continue
    return found


def parsed(source: str) -> ast.Module:
    """A cell's code, without its magics. It is empty if it cannot be read."""
    try:
        return ast.parse(re.sub(r"(?m)^[%!]", "#", source))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return ast.Module([], [])


def _assigned(source: str) -> ast.expr | None:
    """What the cell's last assignment to `given` assigns."""
    for node in reversed(parsed(source).body):
        if isinstance(node, ast.Assign) and "given" in map(ast.unparse, node.targets):
            return node.value
        if isinstance(node, ast.AnnAssign) and ast.unparse(node.target) == "given":
            return node.value
    return None


def _values(source: str) -> dict[str, ast.expr]:
    """The code of each entry of `given`, if that is written out as a dictionary."""
    node = _assigned(source)
    if isinstance(node, ast.Dict):
        pairs = zip(node.keys, node.values, strict=True)
        return {str(key.value): value for key, value in pairs if isinstance(key, ast.Constant)}
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "dict":
        return {word.arg: word.value for word in node.keywords if word.arg}
    return {}

"""Read a reader's parameters, from the command line or a file, and check them before anything runs."""

import ast
import codecs
import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from importlib import import_module
from math import isfinite
from pathlib import Path
from typing import Any

import yaml

from .errors import Refusal
from .execute import tags

MAX_BYTES = 65_536

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?", re.IGNORECASE)
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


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


def gather(key: str, known: Mapping[str, float], file: Path | None, pairs: Sequence[Sequence[str]]) -> dict[str, float]:
    """The values that the reader sets, as numbers. The command line overrides the file."""
    values: dict[str, float] = {}
    for source in (_entries(file) if file else []), [("-p", name, text) for name, text in pairs]:
        seen: dict[str, str] = {}
        for where, name, text in source:
            if name not in known:
                raise Refusal(f"{where}: {key} has no parameter {name!r}. {nearest(name, list(known))}")
            if name in seen:
                raise Refusal(f"{where}: {name} is set twice, here and at {seen[name]}. Keep one.")
            seen[name], values[name] = where, _number(f"{where}: {name}", text)
            if isinstance(known[name], int) and values[name].is_integer() and abs(values[name]) < 1e15:
                values[name] = int(values[name])
    try:
        import_module(f"seirs_lib.papers.{key}").case(**{**known, **values})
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
    raise Refusal(f"{what} must be a finite number, got {given[:60]!r}. {advice}")


def _entries(file: Path) -> list[tuple[str, str, str]]:
    """Each place, name and value in a YAML or JSON file. Values stay as text, so YAML guesses no types."""
    text = _decode(file)
    if text.lstrip().startswith("{"):  # between braces, a decimal comma would start a new entry
        for match in re.finditer(r"""([\w]+)["']?\s*:\s*([+-]?[0-9]+,[0-9]+)""", text):
            _number(f"{file}, line {text.count(chr(10), 0, match.start()) + 1}: {match[1]}", match[2])
    try:
        root = yaml.compose(text, yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f", line {mark.line + 1}" if mark else ""
        raise Refusal(f"{file}{where}: not YAML or JSON ({getattr(error, 'problem', 'unreadable text')}).") from None
    if not isinstance(root, yaml.MappingNode):
        where = f", line {root.start_mark.line + 1}" if root else ""
        raise Refusal(f"{file}{where}: expected lines such as 'theta: 0.3', with a space after the colon.")
    entries = []
    for name, value in root.value:
        where = f"{file}, line {name.start_mark.line + 1}"
        if not (isinstance(name, yaml.ScalarNode) and isinstance(value, yaml.ScalarNode)):
            raise Refusal(f"{where}: expected a name and one number, got a list or a nested mapping.")
        entries.append((where, name.value.strip(), value.value))
    return entries


def _decode(file: Path) -> str:
    with file.open("rb") as stream:
        data = stream.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise Refusal(f"{file} is larger than {MAX_BYTES // 1024} KB, the limit for a parameter file.")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    # Names and numbers are ASCII, so a byte from another code page is in a comment or is refused later.
    text = data.decode(encoding, errors="replace").rstrip("\x1a")
    return re.sub(r"\r\n?", "\n", text).replace("\t", " ").replace("\xa0", " ")

"""Read the notebooks that students hand in. None of their code is ever run."""

import ast
import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from math import isfinite
from typing import Any

from seirs_tools.decoding import decode
from seirs_tools.handouts import student_numbers
from seirs_tools.handouts.sheet import SLOT, STAMP
from seirs_tools.marking.returned import File

MAX_CELL = 20_000  # characters of code; a longer cell is not parsed

_STAMP = re.compile(STAMP.format("([0-9a-f]{16})"))
_PRINTED = re.compile(r"Answer ([0-9]+[a-z]?): (\S+)$", re.MULTILINE)


@dataclass
class Submission:
    """What one file holds. A scan has no `cells`. An answer of None is in a slot whose result was not saved."""

    name: str
    data: bytes
    fault: str = ""
    copy: str = ""  # where it is kept, in the marks folder
    cells: list[Any] = field(default_factory=list)
    tokens: set[str] = field(default_factory=set)
    given: dict[str, Any] = field(default_factory=dict)
    answers: dict[str, float | None] = field(default_factory=dict)
    conflicts: set[str] = field(default_factory=set)
    was_run: bool = False

    @cached_property
    def checksum(self) -> str:
        return checksum([self.data])

    def note(self, part: str, answer: float | None) -> None:
        """Take this answer in place of any earlier one."""
        if self.answers.get(part) not in (None, answer):
            self.conflicts.add(part)
        self.answers[part] = answer


def checksum(contents: Iterable[bytes]) -> str:
    """A short name for a set of files, whatever their order."""
    return sha256(b"".join(sorted({sha256(data).digest() for data in contents}))).hexdigest()[:12]


def read(file: File) -> Submission:
    """One file. A fault is recorded, and never raised."""
    tokens = set(_STAMP.findall(file.data.replace(b"\0", b"").decode("latin-1")))
    is_json = file.data[:100].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
    found = Submission(file.name, file.data, file.fault, tokens=tokens)
    if file.fault or not (is_json or file.name.lower().endswith(".ipynb")):
        return found
    try:
        cells = json.loads(decode(file.data, errors="replace"))["cells"]  # a stray byte spoils no number
        _read_cells(cells, found)
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return Submission(file.name, file.data, "damaged", tokens=tokens)
    if tokens or found.given or found.answers:  # any other notebook is scrap paper
        found.cells = cells
    return found


def _read_cells(cells: list[Any], found: Submission) -> None:
    """The last answer to a part counts, and one in the sheet's own slot counts over any other."""
    for cell in sorted(cells, key=lambda cell: SLOT in (cell.get("metadata") or {}).get("tags", [])):
        source = "".join(cell["source"])
        streams = "".join("".join(output.get("text", "")) for output in cell.get("outputs") or [])
        if cell["cell_type"] != "code":  # one key turns a slot into text, or into a heading
            source = "\n".join(re.findall(r"(?m)^(?:#+ )?(submit\(.*)", source.partition("```")[0]))
        found.was_run |= "Answer " in streams
        if len(source) > MAX_CELL:
            source = ""
        if "given" in source:
            found.given = student_numbers.typed_in(source) or found.given
        printed = _PRINTED.findall(streams)
        for part, text in printed:
            found.note(part, _number(text))
        for part, argument in _slots(source):
            typed = _number(ast.unparse(argument))
            is_blank = ast.unparse(argument) in ("None", "...")
            if typed is not None:
                found.note(part, typed)
            elif part not in dict(printed) and not is_blank:
                found.note(part, None)


def _slots(source: str) -> Iterator[tuple[str, ast.expr]]:
    """The part and the argument of each call of `submit` that stands on a line of its own."""
    if "submit" not in source:
        return
    statements = student_numbers.parsed(source).body
    if not statements:  # the cell has a syntax error
        for part in re.findall(r"""(?m)^\s*submit\(\s*["'](\w+)["']""", source):
            yield part, ast.Name("unreadable")
    for statement in statements:
        call = statement.value if isinstance(statement, ast.Expr) else None
        if isinstance(call, ast.Call) and ast.unparse(call.func) == "submit":
            arguments = [*call.args, *(word.value for word in call.keywords)]
            if len(arguments) >= 2 and isinstance(arguments[0], ast.Constant):
                yield str(arguments[0].value), arguments[1] if len(arguments) == 2 else ast.Name("unreadable")


def _number(text: str) -> float | None:
    try:
        value = float(text)
    except ValueError:
        return None
    return value if isfinite(value) else None

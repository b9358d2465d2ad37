"""Read the notebooks that students hand in. None of their code is ever run."""

import ast
import json
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import isfinite
from pathlib import Path
from typing import Any

from seirs_tools.decoding import decode
from seirs_tools.handouts import student_numbers
from seirs_tools.handouts.sheet import SLOT, STAMP

MAX_BYTES = 20_000_000
MAX_CELL = 20_000  # characters of code; a longer cell is not parsed

_STAMP = re.compile(STAMP.format("([0-9a-f]{16})"))
_PRINTED = re.compile(r"Answer ([0-9]+[a-z]?): (\S+)$", re.MULTILINE)


@dataclass
class Submission:
    """What one file holds. An answer of None is in a slot whose result was not saved."""

    file: str
    fault: str = ""
    tokens: set[str] = field(default_factory=set)
    given: dict[str, Any] = field(default_factory=dict)
    answers: dict[str, float | None] = field(default_factory=dict)
    conflicts: set[str] = field(default_factory=set)
    was_run: bool = False

    def note(self, part: str, answer: float | None) -> None:
        """Take this answer in place of any earlier one."""
        if self.answers.get(part) not in (None, answer):
            self.conflicts.add(part)
        self.answers[part] = answer


def read_all(folder: Path, skipping: Path) -> Iterator[Submission]:
    """Every file in a folder and below it, whatever it is called, except hidden ones and those in `skipping`."""
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith((".", "__MACOSX")) and Path(parent, name).resolve() != skipping.resolve()
        )
        for name in sorted(names):
            if not name.startswith("._") and name not in (".DS_Store", "Thumbs.db", "desktop.ini"):
                file = Path(parent, name)
                shown = file.relative_to(folder).as_posix().encode(errors="replace").decode()
                yield read(file, shown)


def read(file: Path, name: str) -> Submission:
    """One file. A fault is recorded, and never raised."""
    if not file.is_file():
        return Submission(name, "not a file")
    try:
        with file.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except OSError as error:
        return Submission(name, f"unreadable ({error.strerror})")
    found = Submission(name, tokens=set(_STAMP.findall(data.replace(b"\0", b"").decode("latin-1"))))
    if len(data) > MAX_BYTES:
        found.fault = f"oversized (over {MAX_BYTES // 1_000_000} MB)"
    elif not data.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{"):
        found.fault = "damaged" if name.lower().endswith(".ipynb") else "not a notebook"
    else:
        try:
            _read_cells(json.loads(decode(data))["cells"], found)
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            found.fault = "damaged"
    return found


def _read_cells(cells: list[Any], found: Submission) -> None:
    """The last answer to a part counts, and one in the sheet's own slot counts over any other."""
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    for cell in sorted(code, key=lambda cell: SLOT in (cell.get("metadata") or {}).get("tags", [])):
        source = "".join(cell["source"])
        streams = "".join("".join(output.get("text", "")) for output in cell.get("outputs") or [])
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

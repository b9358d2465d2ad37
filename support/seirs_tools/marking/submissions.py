"""Read the answers in a file that a student hands in. None of their code is ever run."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from hashlib import sha256
from math import isfinite

from seirs_tools.handouts.sheet import SLOT, STAMP
from seirs_tools.handouts.student_numbers import Given, typed_in
from seirs_tools.marking import cells
from seirs_tools.marking.cells import Cell

MAX_CODE = 20_000  # characters of a cell; the rest is not searched

SUBMIT = re.compile(r"""^submit\(\s*(?:part=)?["'](\w+)["']\s*,\s*(?:value=)?([^)]*)""", re.MULTILINE)
_PRINTED = re.compile(r"Answer ([0-9]+[a-z]?): (\S+)$", re.MULTILINE)
_STAMP = re.compile(STAMP.format("([0-9a-f]{16})"))


@dataclass
class Submission:
    """What one file holds. A scan has no `cells`. An answer of None is in a slot whose result was not saved."""

    name: str  # a path with slashes, which is only ever shown
    data: bytes
    fault: str
    tokens: set[str]
    checksum: str
    copy: str = ""  # where it is kept, in the marks folder
    cells: list[Cell] = field(default_factory=list)
    given: Given = field(default_factory=dict)
    answers: dict[str, float | None] = field(default_factory=dict)
    conflicts: set[str] = field(default_factory=set)

    def has_numbers(self, given: Given) -> bool:
        """Whether the notebook's `given` is this one."""
        return all(self.given.get(name) == value for name, value in given.items())


def checksum(contents: Iterable[bytes]) -> str:
    """A short name for a set of files, whatever their order."""
    return sha256(b"".join(sorted({sha256(data).digest() for data in contents}))).hexdigest()[:12]


def read(name: str, data: bytes = b"", fault: str = "") -> Submission:
    """One file. A fault is recorded, and never raised."""
    text = data.replace(b"\0", b"").decode("ascii", errors="ignore")
    found = Submission(name, data, fault, set(_STAMP.findall(text)), checksum([data]))
    if fault or not (text.lstrip().startswith("{") or name.lower().endswith(".ipynb")):
        return found
    notebook = cells.read(data)
    if notebook is None:
        found.fault = "damaged"
        return found
    for cell in sorted(notebook, key=lambda cell: SLOT in cell.tags):  # the last counts, and a slot over any other
        if "given" in cell.source and cell.is_code:
            found.given = typed_in(cell.source[:MAX_CODE]) or found.given
        for part, answer in _answers(cell):
            if found.answers.get(part) not in (None, answer):
                found.conflicts.add(part)
            found.answers[part] = answer
    if found.tokens or found.given or found.answers:  # any other notebook is scrap paper
        found.cells = notebook
    return found


def _answers(cell: Cell) -> list[tuple[str, float | None]]:
    """What the cell printed for each part, and then any number that is typed straight into its slot."""
    answers = [(part, finite(text)) for part, text in _PRINTED.findall(cell.printed)]
    source = cell.source[:MAX_CODE]
    if not cell.is_code:  # one key turns a slot into text, or into a heading
        source = source.lstrip("# ").partition("```")[0]
    for part, argument in SUBMIT.findall(source):
        typed = finite(argument)
        is_blank = argument.strip() in ("None", "...")
        if typed is not None or not (is_blank or part in dict(answers)):
            answers.append((part, typed))
    return answers


def finite(text: str) -> float | None:
    """The number in a text, if it is one."""
    try:
        value = float(text)
    except ValueError:
        return None
    return value if isfinite(value) else None

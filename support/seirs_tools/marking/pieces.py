"""Cut a student's notebook into pieces, and say which part of which exercise each belongs to.

Headings, prompts and slots show this, since an editor may lose the tags.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from string import ascii_lowercase
from typing import Any

from seirs_tools.handouts.exercises import HEADING
from seirs_tools.handouts.sheet import LAST_CELL, PROMPT

_PROMPT = re.compile(r"^\*\*([0-9]+[a-z]?)[.:)]?\*\*", re.MULTILINE)  # **1a.** or **1a:**
_SLOT = re.compile(r"""submit\(["'](\w+)["'].*""")


@dataclass(frozen=True)
class Piece:
    """A code cell, or some of a text cell. It has the exercise 0 before the first, and no part if it names none."""

    exercise: int
    part: str
    source: str
    cell: Any

    @cached_property
    def contents(self) -> str:
        """A checksum of its words, pictures and results, which an editor's way of saving them does not change."""
        attached = self.cell.get("attachments")
        shown = list(attached.values()) if isinstance(attached, dict) and "attachment:" in self.source else []
        if self.exercise:  # before the first, pip and the compiler print what they like
            shown += [output.get("data") or {"": output.get("text", "")} for output in self.cell.get("outputs") or []]
        texts = [joined(data[kind]) for data in shown if isinstance(data, dict) for kind in sorted(data)]
        return sha256("".join([self.source, *texts]).replace("\n", "").encode(errors="replace")).hexdigest()


def exercise_of(part_id: str) -> int:
    return int(part_id.rstrip(ascii_lowercase))


def joined(lines: Any) -> str:
    """A notebook keeps a text as one string, or as a list of lines."""
    return "".join(map(str, lines)) if isinstance(lines, list) else str(lines)


def cut(cells: Sequence[Any], ids: Collection[str], openings: Mapping[str, int]) -> Iterator[Piece]:
    """The pieces, for the parts with these ids. `openings` are the first words of exercises that have no heading."""
    current = 0
    for cell in cells:
        source = joined(cell.get("source", "")).strip()
        if cell["cell_type"] != "markdown":
            slot = _SLOT.fullmatch(source)
            if slot and slot[1] in ids:
                yield Piece(exercise_of(slot[1]), slot[1], source, cell)
            elif not source.startswith(LAST_CELL):
                yield Piece(current, "", source, cell)
            continue
        heading = HEADING.match(source[:100])
        number = int(heading[1]) if heading else next((n for w, n in openings.items() if source.startswith(w)), 0)
        if number in map(exercise_of, ids) and (number > current or source.startswith(("#", "**"))):
            current = number
        passages = ["", *_PROMPT.split(source.replace(PROMPT, ""))]
        for id, words in zip(passages[::2], passages[1::2], strict=True):
            if id in ids and (not id.isdecimal() or current in (0, int(id))):
                yield Piece(exercise_of(id), id, words.strip(), cell)
            else:
                yield Piece(current, "", f"{id} {words}".strip(), cell)

"""Cut a student's notebook into pieces, and say which part of which exercise each belongs to.

Headings, prompts and slots show this, since an editor may lose the tags.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from seirs_tools.handouts.exercises import HEADING, Part
from seirs_tools.handouts.sheet import LAST_CELL, PROMPT
from seirs_tools.marking.cells import Cell
from seirs_tools.marking.submissions import SUBMIT

_PROMPT = re.compile(r"^\*\*([0-9]+[a-z]?)[.:)]?\*\*", re.MULTILINE)  # **1a.** or **1a:**


class Piece(NamedTuple):
    """A code cell, or some of a text cell. It has the exercise 0 before the first, and no part if it names none."""

    exercise: int
    part: str
    cell: Cell


def cut(cells: Sequence[Cell], parts: Sequence[Part]) -> Iterator[Piece]:
    """The pieces, in order."""
    exercises = {part.id: part.exercise for part in parts}
    current = 0
    for cell in cells:
        if cell.is_code:
            slot = SUBMIT.match(cell.source)
            if slot and slot[1] in exercises and "\n" not in cell.source:
                yield Piece(exercises[slot[1]], slot[1], cell)
            elif not cell.source.startswith(LAST_CELL):
                yield Piece(current, "", cell)
            continue
        heading = HEADING.match(cell.source[:100])
        number = int(heading[1]) if heading else 0
        if number in exercises.values() and (number > current or cell.source.startswith(("#", "**"))):
            current = number
        passages = ["", *_PROMPT.split(cell.source.replace(PROMPT, ""))]
        for id, words in zip(passages[::2], passages[1::2], strict=True):
            is_list_item = id.isdecimal() and current not in (0, exercises.get(id))
            if id in exercises and not is_list_item:
                yield Piece(exercises[id], id, replace(cell, source=words.strip()))
            else:
                yield Piece(current, "", replace(cell, source=f"{id} {words}".strip()))


def behind(part: Part, pieces: Sequence[Piece]) -> Iterator[str]:
    """What a part's mark rests on: all that stands under it, or under no part in its exercise or before the first."""
    own = [each.cell.source for each in pieces if each.part == part.id]
    is_blank = own and not any(own)  # then its answer may be under another prompt
    for exercise, id, cell in pieces:
        if cell.source and exercise in (0, part.exercise) and (is_blank or id in ("", part.id)):
            yield cell.source
            if exercise:  # before the first, pip and the compiler print what they like
                yield cell.printed + cell.displayed

"""A student's work and their own solutions as HTML, exercise by exercise."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

import nbformat

from seirs_tools.handouts import exercises
from seirs_tools.handouts.exercises import role
from seirs_tools.handouts.scheme import SOLUTIONS
from seirs_tools.marking import pieces
from seirs_tools.marking.marks import Marks
from seirs_tools.marking.review import rendering

_WANTED = re.compile(r"\*Submit:\*.*?, (?:exactly|within [^;]*?)\.(?!\d)")  # the sheet's list of slots


class Excerpts:
    """The `questions` and `solutions` are empty if that notebook is no longer in the staff's folder."""

    def __init__(self, course: Path, marks: Marks) -> None:
        try:
            cells = nbformat.v4.reads((course / SOLUTIONS / f"{marks.student.file}.ipynb").read_text("utf-8")).cells
        except (OSError, ValueError, AttributeError):
            cells = []
        found = exercises.find(cells)
        self.marks = marks
        self.questions = {each.number: rendering.text(each.statement) for each in found}
        self.solutions = {e.number: [_shown(c, c.source) for c in e.cells if role(c) == "solution"] for e in found}
        self.answers: dict[int, list[str]] = defaultdict(list)
        openings = {_paragraphs(each.statement)[0]: each.number for each in found if each.statement}
        printed = {words for cell in cells if role(cell) != "solution" for words in _paragraphs(cell.source)}
        setting = {cell.source.strip() for cell in cells if role(cell) == "handout"}
        notebooks = {each.checksum: each for each in marks.work.files if each.cells}
        for notebook in notebooks.values():
            for piece in pieces.cut(notebook.cells, [part.id for part in marks.parts], openings):
                source, shown = piece.source, self.answers[piece.exercise]
                if piece.cell["cell_type"] == "markdown":
                    source = "\n\n".join(each for each in _paragraphs(_WANTED.sub("", source)) if each not in printed)
                    shown.append(f"<h4>{piece.part}</h4>" if piece.part else "")
                if source not in setting:
                    shown.append(_shown(piece.cell, source))
            for shown in self.answers.values() if len(notebooks) > 1 else ():
                shown.append(rendering.code(f"The above is from {notebook.name}"))


def _shown(cell: Any, source: str) -> str:
    if cell["cell_type"] == "markdown":
        return rendering.text(source, cell.get("attachments"))
    return rendering.code(source) + rendering.outputs(cell)


def _paragraphs(text: str) -> list[str]:
    return [paragraph.strip() for paragraph in re.split(r"\n\s*\n", text) if paragraph.strip()]

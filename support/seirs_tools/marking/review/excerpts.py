"""A student's work and their own solutions as HTML, exercise by exercise."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from seirs_tools.handouts.scheme import SOLUTIONS
from seirs_tools.marking import cells, pieces
from seirs_tools.marking.marks import Marks
from seirs_tools.marking.review.rendering import shown


def excerpts(course: Path, marks: Marks) -> dict[tuple[str, int], str]:
    """By a cell's tag, or "answer", and its exercise. An answer leaves out the paragraphs that the sheet came with."""
    html: dict[tuple[str, int], str] = defaultdict(str)
    for piece in _pieces(course / SOLUTIONS, marks):
        for tag in {"exercise", "solution"}.intersection(piece.cell.tags):
            html[tag, piece.exercise] += shown(piece.cell)
    printed = {words for piece in _pieces(course / "students", marks) for words in piece.cell.source.split("\n\n")}
    for file in marks.work.files:
        for exercise, part, cell in pieces.cut(file.cells, marks.parts):
            if not cell.is_code:
                own = [words for words in cell.source.split("\n\n") if words not in printed]
                cell = replace(cell, source="\n\n".join([f"#### {part}", *own] if part else own))
            html["answer", exercise] += shown(cell)
    return html


def _pieces(folder: Path, marks: Marks) -> list[pieces.Piece]:
    file = folder / f"{marks.student.file}.ipynb"
    return list(pieces.cut(cells.read(file.read_bytes()) or [], marks.parts)) if file.is_file() else []

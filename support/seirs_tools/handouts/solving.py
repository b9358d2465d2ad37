"""Run a notebook's solutions on each student's numbers."""

import sys
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from typing import Any

from loky import cpu_count
from nbformat.v4 import new_notebook
from tqdm import tqdm

from seirs_lib.chapter.notebook_output import ANSWER, records
from seirs_tools.handouts import sheet
from seirs_tools.handouts.exercises import Part, role
from seirs_tools.handouts.sheet import Options, Owner
from seirs_tools.handouts.student_numbers import Given, written_into
from seirs_tools.notebooks.execute import NotebookFailed, execute
from seirs_tools.notebooks.kernels import side_by_side

RUN_BY_STUDENTS = ("handout", "coursework", "exercise")


@dataclass(frozen=True)
class Source:
    """The notebook that sheets are cut from, and what to call it."""

    name: str
    notebook: Any
    options: Options


@dataclass(frozen=True)
class Made:
    """One student's files, and what they are marked against."""

    files: dict[str, bytes]
    answers: dict[str, str]
    parts: list[Part]


def cut(chapter: Any, given: Mapping[str, Any] | None = None) -> Any:
    """The cells that the solutions need, with the `given` numbers in place of the notebook's."""
    cells = [deepcopy(cell) for cell in chapter.cells if role(cell)]
    if sheet.has_title(chapter) and role(chapter.cells[0]):
        del cells[0]  # each sheet opens with it anyway
    for cell in cells:
        if given and role(cell) == "coursework":
            cell.source = written_into(cell.source, given)
    return new_notebook(cells=cells)


def make(source: Source, owners: Sequence[Owner], drawn: Sequence[Given]) -> list[Made]:
    """Run the solutions on each set of numbers, and lay out the sheets."""
    with side_by_side(min(cpu_count(), len(owners) + 1)) as pool:
        alone = pool.submit(_check_stands_alone, source, drawn[0])
        first = pool.submit(_solve, source, {}, owners[0], drawn[0]).result()
        alone.result()
        laid_out = _lay_out(source, first, owners[0])  # any mistake shows here, before the rest start
        before = takewhile(lambda cell: role(cell) != "coursework", first.cells)
        shared = {k: cell for k, cell in enumerate(before) if role(cell) == "illustration"}
        others = pool.map(partial(_solve_and_lay_out, source, shared), owners[1:], drawn[1:])
        progress = tqdm(others, source.name, len(owners) - 1, leave=False, unit="sheet", disable=None, file=sys.stderr)
        return [laid_out, *progress]


def _solve_and_lay_out(source: Source, shared: Mapping[int, Any], owner: Owner, numbers: Given) -> Made:
    return _lay_out(source, _solve(source, shared, owner, numbers), owner)


def _solve(source: Source, shared: Mapping[int, Any], owner: Owner, numbers: Given) -> Any:
    """The `shared` cells are the same on every sheet, and have been run already."""
    notebook = cut(source.notebook, numbers)
    for k in shared:
        notebook.cells[k].source = ""
    try:
        solved = execute(notebook)
    except NotebookFailed as error:
        raise NotebookFailed(f"{error}. {owner.label} has {numbers}" if numbers else str(error)) from error
    for k, cell in shared.items():
        solved.cells[k] = cell
    return solved


def _lay_out(source: Source, solved: Any, owner: Owner) -> Made:
    chosen = {"cells": [cell for exercise in sheet.chosen(solved, source.options) for cell in exercise.cells]}
    answers = {name: value for record in records(chosen, ANSWER) for name, value in record.items()}
    files = sheet.files(source.notebook, solved, source.options, owner)
    return Made(files, answers, sheet.marked_parts(solved, source.options))


def _check_stands_alone(source: Source, numbers: Given) -> None:
    """The cells that set the scene for a student must not lean on those that are kept back."""
    cells = [cell for cell in cut(source.notebook, numbers).cells if cell.cell_type == "code"]
    while cells and role(cells[-1]) not in ("handout", "coursework"):
        cells.pop()
    theirs = [cell for cell in cells if role(cell) in RUN_BY_STUDENTS]
    if len(theirs) < len(cells):
        try:
            execute(new_notebook(cells=theirs))
        except NotebookFailed as error:
            raise NotebookFailed(f"without the staff's cells and the solutions, the students' {error}") from error

"""Run a notebook on each student's numbers: as the student would, and then with its solutions.

No output on a student's sheet may come from a solution. So one kernel makes up to three runs, and forgets all names
between them: the cells that students get, then the illustrations, and last the solutions.
"""

import sys
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from typing import Any

from nbformat.v4 import new_code_cell, new_notebook
from tqdm import tqdm

from seirs_tools.handouts import figure_words, sheet
from seirs_tools.handouts.exercises import RUN_BY_STUDENTS, Part, role
from seirs_tools.handouts.sheet import Options, Owner
from seirs_tools.handouts.student_numbers import Given, written_into
from seirs_tools.notebooks.execute import NotebookFailed, execute, notebook_of, tags
from seirs_tools.notebooks.kernels import side_by_side

Cells = dict[int, Any]  # by their places in the notebook

_FORGET = "%reset -f"


@dataclass(frozen=True)
class Source:
    """The notebook that sheets are cut from, and what to call it."""

    name: str
    notebook: Any
    options: Options
    is_the_books: bool


@dataclass(frozen=True)
class Made:
    """One student's files, and what they are marked against."""

    files: dict[str, bytes]
    parts: list[Part]
    needs_library: bool = False


def cut(notebook: Any, given: Mapping[str, Any] | None = None) -> Any:
    """The cells that the solutions need, with the `given` numbers in place of the notebook's."""
    cells = [deepcopy(cell) for cell in notebook.cells if role(cell)]
    if sheet.has_title(notebook) and role(notebook.cells[0]):
        del cells[0]  # each sheet opens with it anyway
    for cell in cells:
        if given and role(cell) == "coursework":
            cell.source = written_into(cell.source, given)
    return new_notebook(cells=cells)


def make(source: Source, owners: Sequence[Owner], drawn: Sequence[Given]) -> list[Made]:
    """Run the notebook on each set of numbers, and lay out the sheets."""
    with side_by_side(len(owners)) as pool:
        solved, unsolved = pool.submit(_solve, source, {}, owners[0], drawn[0]).result()
        first = _lay_out(source, solved, unsolved, owners[0])  # any mistake shows here, before the rest start
        before = takewhile(lambda cell: role(cell) != "coursework", solved.cells)
        shared = {k: cell for k, cell in enumerate(before) if role(cell) == "illustration"}
        others = pool.map(partial(_solve_and_lay_out, source, shared), owners[1:], drawn[1:])
        progress = tqdm(others, source.name, len(owners) - 1, leave=False, unit="sheet", disable=None, file=sys.stderr)
        return [first, *progress]


def _solve_and_lay_out(source: Source, shared: Cells, owner: Owner, numbers: Given) -> Made:
    solved, unsolved = _solve(source, shared, owner, numbers)
    return _lay_out(source, solved, unsolved, owner)


def _solve(source: Source, shared: Cells, owner: Owner, numbers: Given) -> tuple[Any, Any]:
    """The notebook with its solutions' outputs, and as students get it. The `shared` cells have been run."""
    cells = dict(enumerate(cut(source.notebook, numbers).cells))
    code = {k: cell for k, cell in cells.items() if cell.cell_type == "code" and k not in shared}
    runs = {
        "without the staff's cells and the solutions, ": _as_a_student(code),
        "an illustration is drawn without the solutions, and ": _for_illustrations(code),
        "": {k: cell for k, cell in code.items() if role(cell) != "illustration"},
    }
    try:
        by_students, drawn, with_solutions = _each_afresh(runs)
    except NotebookFailed as error:
        raise NotebookFailed(f"{error}. {owner.label} has {numbers}" if numbers else str(error)) from error
    illustrations = {k: cell for k, cell in drawn.items() if role(cell) == "illustration"}
    solved = cells | shared | illustrations | with_solutions
    unsolved = solved | {k: _with_outputs(cells[k], cell.outputs) for k, cell in by_students.items()}
    return notebook_of(solved.values()), notebook_of(unsolved.values())


def _as_a_student(code: Cells) -> Cells:
    """Starter code may fail until an earlier exercise is done. The cells that set the scene must not."""
    theirs = {k: cell for k, cell in code.items() if role(cell) in RUN_BY_STUDENTS}
    return {k: _allowed_to_fail(cell) if role(cell) == "exercise" else cell for k, cell in theirs.items()}


def _for_illustrations(code: Cells) -> Cells:
    """A cell that follows a solution may need it, as a staff's check does, and is then allowed to fail here."""
    last = max((k for k, cell in code.items() if role(cell) == "illustration"), default=-1)
    run = {}
    is_after_solution = False
    for k, cell in code.items():
        is_after_solution |= role(cell) == "solution"
        if k <= last and role(cell) != "solution":
            run[k] = _allowed_to_fail(cell) if is_after_solution and role(cell) != "illustration" else cell
    return run


def _allowed_to_fail(cell: Any) -> Any:
    return new_code_cell(cell.source, metadata={"tags": [*{*tags(cell), "raises-exception"}]})


def _with_outputs(cell: Any, outputs: Sequence[Any]) -> Any:
    shown = [output for output in outputs if output.output_type != "error"]
    return new_code_cell(cell.source, metadata=cell.metadata, outputs=shown)


def _each_afresh(runs: Mapping[str, Cells]) -> Iterator[Cells]:
    """Each run's executed cells. A run's key opens the message, if one of its cells fails."""
    cells = [new_code_cell(figure_words.SWITCH_ON)]
    openings = [""]
    for opening, run in runs.items():
        cells += [*run.values(), new_code_cell(_FORGET)]
        openings += [opening] * (len(run) + 1)
    try:
        done = iter(execute(notebook_of(cells)).cells[1:])
    except NotebookFailed as error:
        raise NotebookFailed(f"{openings[error.place]}{error}") from error
    for run in runs.values():
        yield {k: next(done) for k in run}
        next(done)


def _lay_out(source: Source, solved: Any, unsolved: Any, owner: Owner) -> Made:
    contents = sheet.Contents(solved, source.options)
    files = sheet.files(source.notebook, solved, unsolved, source.options, owner)
    return Made(files, contents.parts, contents.needs_library)

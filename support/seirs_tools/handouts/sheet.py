"""Lay out a student's sheet and its solutions, from the cells of a notebook that has been run."""

import ast
import re
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass
from math import ceil, log10
from typing import Any

from nbformat.v4 import new_code_cell, new_markdown_cell

from seirs_lib.chapter.markup import escaped, plain
from seirs_lib.chapter.notebook_output import EXPECTED, records
from seirs_tools.errors import Refusal
from seirs_tools.handouts import exercises, numbers_in_prose, pdf
from seirs_tools.handouts.exercises import HIDDEN, Exercise, Part, role
from seirs_tools.handouts.student_numbers import Given, parsed
from seirs_tools.notebooks import installing, repacking
from seirs_tools.notebooks.execute import notebook_of, tags, text

SLOT = "slot"
PROMPT = "*Double-click here, and write your working.*"
LAST_CELL = "# Run this last, and then save."
STAMP = "seirs sheet {}"  # with a student's token, it tells `seirs mark` whose notebook this is

_PRINTED = "printed"  # the tag of what is said only on paper
_MARKUP = re.compile(r"\\(.)|</?span>|[#*$]")
_BOOK_LINK = re.compile(r"\[([^\[\]]+)\]\((?:#|\.\./)[^()\s]*\)")
_COMMENT = re.compile(r"(```.*?```|`[^`\n]+`)|<!--.*?-->", re.DOTALL)  # outside code; it may hold an answer

_START = """\
**To start.** You need Python 3.11 or later. Open a terminal in the folder that holds this sheet's \
notebook{wheel}, and type:

```text
python3 -m venv .venv
.venv/bin/python -m pip install jupyterlab
.venv/bin/python -m pip install {source}
.venv/bin/python -m jupyterlab
```

On Windows, write `py` for `python3`, and `.venv\\Scripts\\python` for `.venv/bin/python`. On Debian or Ubuntu, \
first type `sudo apt install python3-venv`. Next time, you need only the last line.{colab} Open the notebook, and \
run its cells in order with Shift+Enter."""

_HAND_IN = """

**To hand in.** Each numerical answer has a slot in the notebook, such as `submit("{part}", None)`. Put your number or \
your variable in place of `None`, and run the cell. A tolerance is a share of the right answer, or of 1 if that is \
zero. Type your working in the text cells, with mathematics between dollar signs, or write it on paper and hand in a \
scan as well. At the end, run all the cells from the top, read what the last one says, and save. Only what was saved \
is marked."""

_ON_PAPER = """\
**To hand in.** Write your working and your answers on paper, with your name and id on every page. You need no \
computer."""
_WITH_SLOTS = """ \
A tolerance is a share of the right answer, or of 1 if that is zero. If you are asked for this sheet's notebook \
instead, it says how to fill it in."""
_CALLS = "| Call |"  # it opens a table of the library's calls


@dataclass(frozen=True)
class Options:
    """What all the sheets of one set share."""

    title: str | None = None
    exercises: tuple[int, ...] | None = None
    paper: str = "a4"
    address: str = ""  # the repository's
    site: str = ""
    with_wheel: bool = False  # whether the library is handed out beside the sheets


@dataclass(frozen=True)
class Owner:
    """Whose sheet it is: `label` is on every page, and `token` is hidden in the notebook."""

    label: str = ""
    token: str = ""


class Contents:
    """What a sheet asks for, in a notebook that has been run."""

    def __init__(self, solved: Any, options: Options) -> None:
        found = exercises.find(solved.cells)
        self.exercises = [each for each in found if options.exercises is None or each.number in options.exercises]
        self.parts = [part for each in self.exercises for part in exercises.parts(each)]
        self.slots = [part for part in self.parts if part.value is not None]
        self.is_by_pen = bool(self.exercises) and all(each.is_by_pen for each in self.exercises)
        self.needs_library = bool(self.slots) or not self.is_by_pen  # or else its notebook has nothing to run


def files(source: Any, solved: Any, unsolved: Any, options: Options, owner: Owner) -> dict[str, bytes]:
    """The student's sheet and the solutions, each as a notebook and as a PDF.

    `solved` and `unsolved` have the same cells. In the second, those that students get show nothing from a solution.
    """
    if any(records({"cells": [cell for cell in solved.cells if role(cell) != "solution"]}, EXPECTED)):
        raise Refusal("`expect` shows an answer, so it belongs in a cell with the tag 'solution'.")
    contents = Contents(solved, options)
    given = numbers_in_prose.given_in(solved.cells)
    for_students = [
        *_opening(source, contents, options, owner, "Exercises"),
        *_instructions(contents, options, owner),
        *_questions(_cells_to_show(unsolved, contents)),
        *_last_check(contents.slots, owner),
    ]
    for_staff = [*_opening(source, contents, options, owner, "Solutions"), *_answers(_cells_to_show(solved, contents))]
    made = {}
    for kind, cells in ("student", for_students), ("solutions", for_staff):
        in_words = _without_python(cells) if contents.is_by_pen else cells
        on_paper = _finished([cell for cell in in_words if not {"workspace", SLOT} & set(tags(cell))], given)
        title = _MARKUP.sub(r"\1", on_paper.cells[0].source.partition("\n")[0]).strip()
        made[f"{kind}.pdf"] = pdf.typeset(on_paper, _header(owner, kind), options.paper, title)
        runs = kind == "solutions" or contents.needs_library
        on_screen = cells if runs else [cell for cell in in_words if cell.source]
        notebook = _finished([_for_the_screen(cell) for cell in on_screen if _PRINTED not in tags(cell)], given)
        made[f"{kind}.ipynb"] = text(installing.with_install(notebook, options.address) if runs else notebook)
    return made


def _finished(cells: Sequence[Any], given: Given) -> Any:
    """A notebook whose text has the student's numbers, and no comments or links into the book."""
    notebook = notebook_of(cells)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = numbers_in_prose.filled(_COMMENT.sub(r"\1", _BOOK_LINK.sub(r"\1", cell.source)), given)
    return notebook


def _without_python(cells: Sequence[Any]) -> list[Any]:
    """The cells of a pen sheet. Its numbers are in words, and of the code that sets the scene only the output stays."""
    prose = _COMMENT.sub(r"\1", "\n".join(cell.source for cell in cells if cell.cell_type == "markdown"))
    kept = []
    for cell in cells:
        if role(cell) == "coursework" and numbers_in_prose.is_only_numbers(cell.source):
            kept.append(new_markdown_cell(numbers_in_prose.sentence(cell.source, prose)))
        elif role(cell) == "handout" and cell.cell_type == "code" and not _holds_data(cell):
            shown = new_code_cell(cell.source, outputs=cell.outputs, metadata={"tags": ["illustration"]})
            kept += [shown] if cell.outputs else []
        elif not (role(cell) == "handout" and cell.source.startswith(_CALLS)):
            kept.append(cell)
    return kept


def _holds_data(cell: Any) -> bool:
    """Whether the reader may need a cell's code itself: it shows nothing, and is no set-up for the library."""
    statements = [each for each in parsed(cell.source).body if not isinstance(each, ast.Import | ast.ImportFrom)]
    return bool(statements) and not cell.outputs and "seirs_lib" not in cell.source


def literal(words: str) -> str:
    """Markdown in which every character stands for itself."""
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", " ".join(words.split())).replace(r"\$", r"<span>\$</span>")


def has_title(notebook: Any) -> bool:
    """Whether the first cell opens with a heading, and no tag keeps it from the students."""
    first = notebook.cells[0]
    return first.cell_type == "markdown" and first.source.startswith("# ") and role(first) in ("", "handout")


def _header(owner: Owner, kind: str) -> str:
    if kind == "solutions":
        return f"Solutions. {owner.label}".strip()
    blanks = f"Name: {'_' * 32}    Id: {'_' * 16}"
    return owner.label if owner.token else f"{blanks}    {owner.label}".strip()


def _opening(source: Any, contents: Contents, options: Options, owner: Owner, kind: str) -> Iterator[Any]:
    first = source.cells[0].source if has_title(source) else "# Exercises"
    title, _, preface = first.partition("\n")
    if "\n## In brief" in preface:
        preface = "Based on " + preface.partition("\n## In brief")[0].strip()
    if options.title is not None:
        title = f"# {literal(options.title)}"
    whose = f" {literal(owner.label)}." if owner.label else ""
    yield new_markdown_cell(f"{title}\n\n**{kind}.{whose}** {_totals(contents)}\n\n{preface.strip()}")
    if where := options.site or options.address:
        yield new_markdown_cell(f"The book is at <{where}>.")


def _instructions(contents: Contents, options: Options, owner: Owner) -> Iterator[Any]:
    """How to start, and what to hand in. A pen sheet speaks of Python only in its notebook, for those who type."""
    workspace = {"tags": ["workspace"]}
    if contents.is_by_pen:
        yield new_markdown_cell(_ON_PAPER + (_WITH_SLOTS if contents.slots else ""), metadata={"tags": [_PRINTED]})
    if owner.token:
        stamp = f"Keep this line, which shows whose work this is: {STAMP.format(owner.token)}"
        yield new_markdown_cell(stamp, metadata=workspace)
    else:
        yield new_markdown_cell("**Name:**\n\n**Id:**", metadata=workspace)
    if contents.needs_library:
        words = _how_to_start(options) + (_HAND_IN.format(part=contents.slots[0].id) if contents.slots else "")
        yield new_markdown_cell(words, metadata=workspace if contents.is_by_pen else {})
    if contents.slots:
        yield new_code_cell("from seirs_lib.coursework import submit", metadata=workspace)


def _totals(contents: Contents) -> str:
    """The marks and the time of the whole sheet, if every exercise states them."""
    totals = []
    if all(map(exercises.states_marks, contents.exercises)):
        totals.append(f"{sum(part.marks for part in contents.parts):g} marks")
    times = [re.search(r"([0-9]+) minutes\)", each.statement) for each in contents.exercises]
    if all(times):
        totals.append(f"about {sum(int(time[1]) for time in times if time)} minutes")
    return f"In all: {', '.join(totals)}." if totals and contents.exercises else ""


def _how_to_start(options: Options) -> str:
    colab = " On Colab, just upload the notebook." if options.address else ""
    if options.address.startswith("https://github.com/") and not options.with_wheel:
        archive = f"{options.address}/archive/{installing.commit()[:12]}.zip"  # short, since it is typed from paper
        return _START.format(wheel="", source=archive, colab=colab)
    wheel = " and the `.whl` file " + ("that came with it" if options.with_wheel else "from the book's site")
    return _START.format(wheel=wheel, source=repacking.NAME, colab=colab)


def _cells_to_show(notebook: Any, contents: Contents) -> Iterator[tuple[Any, Exercise | None]]:
    """Each cell with its exercise, if it has one. An exercise with no heading gets one, by which it is marked."""
    chosen = [each.number for each in contents.exercises]
    owners = {id(cell): exercise for exercise in exercises.find(notebook.cells) for cell in exercise.cells}
    for cell in notebook.cells:
        exercise = owners.get(id(cell))
        if role(cell) in HIDDEN or (exercise and exercise.number not in chosen):
            continue
        if exercise and cell is exercise.cells[0] and not exercises.HEADING.match(exercise.statement):
            yield new_markdown_cell(f"**Exercise {exercise.number}**", metadata={"tags": ["exercise"]}), None
        yield cell, exercise


def _questions(cells: Iterator[tuple[Any, Exercise | None]]) -> Iterator[Any]:
    for cell, exercise in cells:
        if role(cell) != "solution":
            yield _with_slots_listed(cell, exercise) if exercise else cell
        if exercise and cell is exercise.cells[-1]:
            yield from _room_to_answer(exercise)


def _answers(cells: Iterator[tuple[Any, Exercise | None]]) -> Iterator[Any]:
    previous = ""
    for cell, exercise in cells:
        if exercise and role(cell) == "solution" and previous != "solution":
            yield new_markdown_cell("*Solution.*", metadata={"tags": ["solution"]})
        previous = role(cell)
        yield cell


def _with_slots_listed(cell: Any, exercise: Exercise) -> Any:
    """The end of a statement says which numbers are wanted, and how precisely."""
    stated = [each for each in exercise.cells if role(each) == "exercise" and each.cell_type == "markdown"]
    wanted = [
        f"**{part.id}**, {escaped(part.name)}, {exercises.precision(part)}"
        for part in exercises.parts(exercise)
        if part.value is not None
    ]
    if not wanted or not stated or cell is not stated[-1]:
        return cell
    return new_markdown_cell(f"{cell.source}\n\n*Submit:* {'; '.join(wanted)}.", metadata=cell.metadata)


def _room_to_answer(exercise: Exercise) -> Iterator[Any]:
    """A cell to work in, a slot for each number, and a text cell for the rest."""
    parts = exercises.parts(exercise)
    slots = [part for part in parts if part.value is not None]
    yield new_code_cell("", metadata={"tags": ["workspace"]})
    for part in slots:
        name = " ".join(plain(part.name).split())
        yield new_code_cell(f'submit("{part.id}", None)  # {name}', metadata={"tags": [SLOT]})
    by_pen = "(pen" in exercise.statement.partition("\n")[0]
    written = [part for part in parts if by_pen or part.value is None]
    prompts = [f"**{part.id}.** " for part in written if not part.words.startswith("Complete")]
    if prompts:
        lines = [PROMPT, *prompts]
        yield new_markdown_cell("\n\n".join(lines), metadata={"tags": ["workspace"]})


def _last_check(slots: Sequence[Part], owner: Owner) -> list[Any]:
    """The cell that a student runs last. It holds nothing that the sheet does not state."""
    if not slots:
        return []
    entries = [f'"{part.id}": {_digits_needed(part)}' for part in slots]
    rows = "".join(f"    {', '.join(entries[k : k + 8])},\n" for k in range(0, len(entries), 8))
    lines = [
        LAST_CELL,
        "from seirs_lib import coursework\n",
        f"digits_needed = {{\n{rows}}}",
        f"coursework.check(digits_needed, {owner.label!r})",
    ]
    return [new_code_cell("\n".join(lines), metadata={"tags": ["workspace"]})]


def _digits_needed(part: Part) -> int:
    """Rounding to so many digits keeps any number within the tolerance. With an absolute one, we cannot say."""
    return ceil(log10(5 / part.tolerance) - 1e-9) if part.tolerance and not part.absolute else 0


def _for_the_screen(cell: Any) -> Any:
    """An illustration becomes a text cell, so that its code stays behind."""
    if cell.cell_type != "code":
        return cell
    if role(cell) == "illustration":
        return new_markdown_cell("\n\n".join(map(pdf.as_markdown, cell.outputs)), metadata=cell.metadata)
    cell = deepcopy(cell)
    cell.execution_count = None
    for output in cell.outputs:
        if "execution_count" in output:
            output.execution_count = None
    return cell

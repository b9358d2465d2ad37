"""Lay out a student's sheet and its solutions, from the cells of a notebook that has been run."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil, log10
from typing import Any

from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from seirs_lib.chapter.markup import escaped, plain
from seirs_lib.chapter.notebook_output import EXPECTED, records
from seirs_tools.errors import Refusal
from seirs_tools.handouts import exercises, pdf
from seirs_tools.handouts.exercises import HIDDEN, Exercise, Part, role
from seirs_tools.notebooks import installing, repacking
from seirs_tools.notebooks.execute import notebook_of, tags, text

SLOT = "slot"
PROMPT = "*Double-click here, and write your working.*"
SUBMIT = "*Submit:*"
LAST_CELL = "# Run this last, and then save."
STAMP = "seirs sheet {}"  # with a student's token, it tells `seirs mark` whose notebook this is

_BOOK_LINK = re.compile(r"\[([^\[\]]+)\]\((?:#|\.\./)[^()\s]*\)")
_COMMENT = re.compile(r"(```.*?```|`[^`\n]+`)|<!--.*?-->", re.DOTALL)  # outside code; it may hold an answer

_START = """\
**To start.** You need Python 3.11 or later{needs}. Open a terminal in the folder that holds this sheet's \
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

_HAND_IN = """\
**To hand in.** Each numerical answer has a slot in the notebook, such as `submit("{part}", None)`. Put your number or \
your variable in place of `None`, and run the cell. A tolerance is a share of the right answer, or of 1 if that is \
zero. Type your working in the text cells, with mathematics between dollar signs, or write it on paper and hand in a \
scan as well. At the end, run all the cells from the top, read what the last one says, and save. Only what was saved \
is marked."""


@dataclass(frozen=True)
class Options:
    """What all the sheets of one set share."""

    title: str | None = None
    exercises: tuple[int, ...] | None = None
    paper: str = "a4"
    address: str = ""


@dataclass(frozen=True)
class Owner:
    """Whose sheet it is: `label` is on every page, and `token` is hidden in the notebook."""

    label: str = ""
    token: str = ""


def chosen(solved: Any, options: Options) -> list[Exercise]:
    """The exercises that are set."""
    found = exercises.find(solved.cells)
    return [each for each in found if options.exercises is None or each.number in options.exercises]


def marked_parts(solved: Any, options: Options) -> list[Part]:
    """The parts of those exercises."""
    return [part for exercise in chosen(solved, options) for part in exercises.parts(exercise)]


def files(source: Any, solved: Any, unsolved: Any, options: Options, owner: Owner) -> dict[str, bytes]:
    """The student's sheet and the solutions, each as a notebook and as a PDF.

    `solved` and `unsolved` have the same cells. In the second, those that students get show nothing from a solution.
    """
    if any(records({"cells": [cell for cell in solved.cells if role(cell) != "solution"]}, EXPECTED)):
        raise Refusal("`expect` shows an answer, so it belongs in a cell with the tag 'solution'.")
    made = {}
    for kind, copy in ("student", unsolved), ("solutions", solved):
        cells = [*_opening(source, solved, options, owner, kind), *_body(copy, options, kind)]
        if kind == "student":
            cells += _last_check(marked_parts(solved, options), owner)
        notebook = notebook_of(cells)
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = _COMMENT.sub(r"\1", _BOOK_LINK.sub(r"\1", cell.source))
        on_paper = [cell for cell in notebook.cells if not {"workspace", SLOT} & set(tags(cell))]
        made[f"{kind}.pdf"] = pdf.typeset(new_notebook(cells=on_paper), _header(owner, kind), options.paper)
        notebook.cells = [_for_the_screen(cell) for cell in notebook.cells]
        made[f"{kind}.ipynb"] = text(installing.with_install(notebook, options.address))
    return made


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


def _opening(source: Any, solved: Any, options: Options, owner: Owner, kind: str) -> Iterator[Any]:
    first = source.cells[0].source if has_title(source) else "# Exercises"
    title, _, preface = first.partition("\n")
    if "\n## In brief" in preface:
        preface = "Based on " + preface.partition("\n## In brief")[0].strip()
    if options.title is not None:
        title = f"# {literal(options.title)}"
    parts = marked_parts(solved, options)
    facts = ["Exercises." if kind == "student" else "Solutions."]
    if owner.label:
        facts.append(f"{literal(owner.label)}.")
    yield new_markdown_cell(f"{title}\n\n**{' '.join(facts)}** {_totals(chosen(solved, options))}\n\n{preface.strip()}")
    if kind == "solutions":
        return
    slots = [part for part in parts if part.value is not None]
    paragraphs = [_how_to_start(options.address)]
    if slots:
        paragraphs.append(_HAND_IN.format(part=slots[0].id))
    if not owner.token:
        yield new_markdown_cell("**Name:**\n\n**Id:**", metadata={"tags": ["workspace"]})
    yield new_markdown_cell("\n\n".join(paragraphs))
    lines = ["from seirs_lib.coursework import submit"] if slots else []
    if owner.token:
        lines.append(f"# Keep this line, which shows whose work this is: {STAMP.format(owner.token)}")
    if lines:
        yield new_code_cell("\n\n".join(lines), metadata={"tags": ["workspace"]})


def _totals(found: Sequence[Exercise]) -> str:
    """The marks and the time of the whole sheet, if every exercise states them."""
    totals = []
    if found and all(map(exercises.states_marks, found)):
        totals.append(f"{sum(part.marks for each in found for part in exercises.parts(each)):g} marks")
    times = [re.search(r"([0-9]+) minutes\)", each.statement) for each in found]
    if found and all(times):
        totals.append(f"about {sum(int(time[1]) for time in times if time)} minutes")
    return f"In all: {', '.join(totals)}." if totals else ""


def _how_to_start(address: str) -> str:
    if not address:
        wheel = " and the book's `.whl` file, from your lecturer or the site"
        return _START.format(needs="", wheel=wheel, source=repacking.NAME, colab="")
    colab = " On Colab, just upload the notebook."
    if address.startswith("https://github.com/"):
        archive = f"{address}/archive/{installing.commit()[:12]}.zip"  # short, since it is typed from paper
        return _START.format(needs="", wheel="", source=archive, colab=colab)
    return _START.format(needs=", and Git", wheel="", source=installing.requirement(address), colab=colab)


def _body(solved: Any, options: Options, kind: str) -> Iterator[Any]:
    owners = {id(cell): exercise for exercise in exercises.find(solved.cells) for cell in exercise.cells}
    previous = ""
    for cell in solved.cells:
        exercise = owners.get(id(cell))
        if role(cell) in HIDDEN or (exercise and options.exercises and exercise.number not in options.exercises):
            continue
        if kind == "solutions":
            if exercise and role(cell) == "solution" and previous != "solution":
                yield new_markdown_cell("*Solution.*", metadata={"tags": ["solution"]})
            previous = role(cell)
            yield cell
            continue
        if role(cell) != "solution":
            yield _with_slots_listed(cell, exercise) if exercise else cell
        if exercise and cell is exercise.cells[-1]:
            yield from _room_to_answer(exercise)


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
    return new_markdown_cell(f"{cell.source}\n\n{SUBMIT} {'; '.join(wanted)}.", metadata=cell.metadata)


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


def _last_check(parts: Sequence[Part], owner: Owner) -> list[Any]:
    """The cell that a student runs last. It holds nothing that the sheet does not state."""
    slots = [f'"{part.id}": {_digits_needed(part)}' for part in parts if part.value is not None]
    if not slots:
        return []
    rows = "".join(f"    {', '.join(slots[k : k + 8])},\n" for k in range(0, len(slots), 8))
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
    cell.execution_count = None
    for output in cell.outputs:
        if "execution_count" in output:
            output.execution_count = None
    return cell

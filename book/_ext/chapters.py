"""Dress a notebook for the web. The notebooks stay plain Markdown, so that they read well anywhere."""

import re
from itertools import groupby
from pathlib import Path
from typing import Any

import downloads
import explorers
import nbformat
import pictures
import results
import takeaways
from nbformat.v4 import new_markdown_cell, new_output
from presets import is_preset
from sphinx.application import Sphinx

from seirs_lib.chapter.notebook_output import CLAIM, THRESHOLDS, records
from seirs_tools.notebooks import installing, slicing
from seirs_tools.notebooks.execute import tags


def for_the_web(app: Sphinx, page: str, source: str) -> str:
    """Add the explorer, the downloads and the anchors, dress the pictures, and fold the solutions and the code."""
    root = Path(app.srcdir)
    notebook = installing.without_check(nbformat.reads(source, as_version=4))
    offer = downloads.offer(page, notebook)
    explorer = explorers.chapter(root / f"{page}.ipynb")
    if explorer:
        _hide_parameters(notebook)
    takeaways.add(root, page, notebook, Path(app.outdir, "downloads"))
    _anchor_verdicts(page, notebook)
    _anchor_figures(notebook)
    if explorer:
        _add_explorer(notebook, explorer)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _with_links(cell.source, root, page)
        elif cell.cell_type == "code":
            cell.outputs = [shown for output in cell.outputs for shown in _dressed(app, page, output)]
    notebook.cells = _with_solutions_folded(_with_code_folded(notebook.cells)) + _in_the_essays(root, page)
    opening, heading, rest = notebook.cells[0].source.partition("\n## ")
    notebook.cells[0].source = f"{opening}\n\n{offer}\n{heading}{rest}"
    return str(nbformat.writes(notebook))


def _anchor_verdicts(page: str, notebook: Any) -> None:
    """Where two papers share an id, each verdict gets its own anchor, and the first keeps the plain one too."""
    outputs = [each for cell in notebook.cells for each in cell.get("outputs", []) if CLAIM in each.get("data", {})]
    taken = set()
    for result, output in zip(results.of_page(page, notebook), outputs, strict=True):
        plain = f"check-{result.claim['id']}"
        words = output.data["text/markdown"].replace(f'id="{plain}"', f'id="{result.anchor}"')
        is_first_of_two = result.anchor != plain and plain not in taken
        output.data["text/markdown"] = f'<span id="{plain}"></span>{words}' if is_first_of_two else words
        taken.add(plain)


def _anchor_figures(notebook: Any) -> None:
    """A figure that a function draws gets the anchor show-NAME."""
    for statement in reversed(slicing.Code(notebook).figures.values()):
        if statement.function:
            notebook.cells.insert(statement.cell, new_markdown_cell(f'<div id="show-{statement.function}"></div>'))


def _in_the_essays(root: Path, page: str) -> list[Any]:
    """A last line for a chapter, from which an address that cites one of our results by its paper leads on."""
    key = Path(page).name
    elsewhere = [each for each in results.of_book(root) if each.paper == key and not results.is_chapter(each.page)]
    links = [f'<span id="check-{result.claim["id"]}">{result.link()}</span>' for result in elsewhere]
    line = f'<p class="in-the-essays">Our own results on this paper, in the essays: {", ".join(links)}.</p>'
    return [new_markdown_cell(line)] if links and results.is_chapter(page) else []


def _with_links(markdown: str, root: Path, page: str) -> str:
    """MyST finds a verdict or a figure only by way of its page's name."""
    markdown = re.sub(r"\]\((?=#(?:check|show)-)", f"]({Path(page).name}.ipynb", markdown)
    return explorers.with_links(markdown, root, page)


def _hide_parameters(notebook: Any) -> None:
    """The explorer stands for the `parameters` cell, and for that cell's run."""
    for cell in notebook.cells:
        if "parameters" in tags(cell) or any(records({"cells": [cell]}, THRESHOLDS)):
            cell.metadata.tags = [*tags(cell), "hide-input"]
            cell.outputs = []


def _add_explorer(notebook: Any, data: dict[str, Any]) -> None:
    """The explorer takes the place of its still picture."""
    still = next(cell for cell in notebook.cells if explorers.still_picture(cell))
    still.metadata.tags = [*tags(still), "still"]
    notebook.cells.insert(notebook.cells.index(still), new_markdown_cell(explorers.html(data)))


def _dressed(app: Sphinx, name: str, output: Any) -> list[Any]:
    """The outputs that take the place of one."""
    if is_preset(output):
        return []
    forms = output.get("data", {})
    for media_type in list(forms):
        if media_type.startswith("application/vnd.seirs."):  # these are for programs
            del forms[media_type]
    if "text/markdown" in forms:
        forms["text/markdown"] = _with_links(forms["text/markdown"], Path(app.srcdir), name)
    return pictures.dressed(app, output)


def _with_code_folded(unfolded: list[Any]) -> list[Any]:
    """Hidden code goes into a fold under each result that it shows. A cell that shows nothing joins the next one."""
    cells: list[Any] = []
    for (is_hidden, is_solution), group in groupby(unfolded, lambda cell: (_is_hidden(cell), "solution" in tags(cell))):
        waiting = []
        for cell in group:
            if is_hidden and not _only_guards(cell):
                waiting.append(cell)
            if is_hidden and cell.outputs:
                _fold_under(cell, _fold(waiting))
                waiting = []
            if not is_hidden or cell.outputs:
                cells.append(cell)
        if waiting:
            cells.append(new_markdown_cell(_fold(waiting), metadata={"tags": ["solution"] * is_solution}))
    return cells


def _is_hidden(cell: Any) -> bool:
    return bool(cell.cell_type == "code" and "hide-input" in tags(cell))


def _only_guards(cell: Any) -> bool:
    """Whether it only holds the text to its numbers, with `says`."""
    return not cell.outputs and all(line.startswith(("says(", " ", ")")) for line in cell.source.splitlines() if line)


def _fold_under(cell: Any, fold: str) -> None:
    outputs = []
    for output in cell.outputs:
        outputs.append(output)
        if takeaways.is_links(output) or output is cell.outputs[-1]:
            outputs.append(new_output("display_data", {"text/markdown": fold}))
    cell.outputs = outputs
    cell.metadata.tags = ["remove-input" if tag == "hide-input" else tag for tag in tags(cell)]


def _fold(cells: list[Any]) -> str:
    code = "\n\n".join(cell.source for cell in cells)
    what = "parameters" if "parameters" in tags(cells[0]) else "code"
    return f'<details class="code"><summary>Show the {what}</summary>\n\n`````python\n{code}\n`````\n\n</details>'


def _with_solutions_folded(unfolded: list[Any]) -> list[Any]:
    cells: list[Any] = []
    for is_solution, group in groupby(unfolded, lambda cell: "solution" in tags(cell)):
        if is_solution and any("exercise" in tags(cell) for cell in cells):  # one before that only sets up
            opening = new_markdown_cell('<details class="solution"><summary>Solution</summary>')
            cells += [opening, *group, new_markdown_cell("</details>")]
        else:
            cells += group
    return cells

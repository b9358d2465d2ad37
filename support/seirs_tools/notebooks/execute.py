"""Run a notebook with papermill, and leave nothing in it that differs from run to run."""

import logging
import os
import re
import sys
from collections.abc import Iterable, Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

import nbformat
from papermill.engines import NBClientEngine
from papermill.parameterize import parameterize_notebook

from seirs_tools.notebooks.kernels import ThisPython

KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
FOLDED = {"jupyter": {"source_hidden": True}, "cellView": "form"}  # for JupyterLab, and for Colab

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
# A cell's part of a traceback. An arrow points at the line, but a syntax error shows that line alone.
_FRAME = re.compile(r"Cell In\[([0-9]+)\], line ([0-9]+).*\n(?:(?: .*\n)*?-*> *\2 )?(.*)")


class NotebookFailed(RuntimeError):
    """A cell raised an error, or its kernel ended. `place` is the index of that cell."""

    def __init__(self, words: str, place: int = 0) -> None:
        super().__init__(words)
        self.place = place


def read(path: Path) -> Any:
    """A notebook from disk."""
    return nbformat.read(path, as_version=4)


def text(notebook: Any) -> bytes:
    """A notebook as the bytes of its file, in which the code that the site hides is folded."""
    notebook = deepcopy(notebook)
    for cell in notebook.cells:
        if "hide-input" in tags(cell):
            cell.metadata.update(FOLDED)
    return f"{nbformat.writes(notebook)}\n".encode()


def tags(cell: Any) -> list[str]:
    """A cell's tags."""
    return list(cell.get("metadata", {}).get("tags", []))


def execute(notebook: Any, parameters: Mapping[str, float] | None = None, progress: str = "") -> Any:
    """Return an executed copy. `progress` labels a progress bar, which shows only on a terminal."""
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and sweeps use the cores
    notebook = tidy(nbformat.from_dict(notebook))
    for part in notebook, *notebook.cells:  # papermill keeps its notes here
        part.metadata["papermill"] = {}
    for cell in notebook.cells:
        cell.metadata["tags"] = tags(cell)
    if parameters:
        notebook = parameterize_notebook(notebook, dict(parameters))
    try:
        NBClientEngine.execute_notebook(
            notebook,
            KERNEL["name"],
            kernel_manager_class=ThisPython,
            progress_bar={"desc": progress, "leave": False} if progress and sys.stderr.isatty() else False,
            start_timeout=180,
        )
    except RuntimeError as error:  # what Jupyter raises when the kernel is gone
        started = [place for place, cell in enumerate(notebook.cells) if cell.metadata.papermill.start_time]
        if not started:
            raise NotebookFailed(f"its Python could not start: {error}") from error
        cause = "its Python ended, as it does when memory runs out, on a crash, or after exit()"
        raise NotebookFailed(f"{cause}, in {_named(notebook.cells[started[-1]])}", started[-1]) from error
    for place, cell in enumerate(notebook.cells):
        if cell.metadata.papermill.exception:
            raised = next(output for output in reversed(cell.outputs) if output.output_type == "error")
            traceback = RuntimeError("\n".join(raised.traceback))
            raise NotebookFailed(_explained(raised, notebook, cell), place) from traceback
    if any(cell.metadata.papermill.status != "completed" for cell in notebook.cells):
        raise KeyboardInterrupt  # papermill returns quietly when it is interrupted
    return tidy(notebook)


def _explained(error: Any, notebook: Any, running: Any) -> str:
    """An error, with the last line of the notebook's own that led to it. That may be in a function of another cell."""
    cause = " ".join(f"{error.ename}: {error.evalue}".split()).rstrip(":.")
    if error.ename == "SystemExit":
        cause = f"sys.exit({error.evalue}) was called, which ends a notebook before its last cells"
    by_count = {str(cell.get("execution_count")): cell for cell in notebook.cells}
    frames = _FRAME.findall(_COLOUR.sub("", "\n".join(error.traceback)))
    if not frames:
        return f"{cause}, in {_named(running)}"
    count, line, code = frames[-1]
    return f"{cause}, at `{code.strip()}`, line {line} of {_named(by_count.get(count, running))}"


def _named(cell: Any) -> str:
    opening = cell.source.strip().partition("\n")[0][:50]
    return f"the cell that begins {opening!r}"


def notebook_of(cells: Iterable[Any]) -> Any:
    """A tidy notebook with copies of these cells, which may come from several notebooks."""
    notebook = nbformat.v4.new_notebook()
    notebook.cells = [deepcopy(cell) for cell in cells]
    return tidy(notebook)


def tidy(notebook: Any) -> Any:
    """Drop timestamps and versions, and number the cells."""
    notebook.nbformat_minor = 5
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python", "pygments_lexer": "ipython3"}}
    for index, cell in enumerate(notebook.cells):
        cell.id, cell.metadata = f"cell-{index}", {"tags": tags(cell)} if tags(cell) else {}
    return nbformat.from_dict(notebook)

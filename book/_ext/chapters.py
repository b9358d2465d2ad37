"""Dress a notebook for the web. The notebooks stay plain Markdown, so that they read well anywhere."""

from itertools import groupby
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import pictures
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx
from sphinx.errors import ConfigError

from seirs_tools.errors import Refusal
from seirs_tools.notebooks import installing
from seirs_tools.notebooks.execute import tags

# Colab opens only notebooks that are on GitHub, so the workflow pushes the site's downloads to this branch.
COLAB_BRANCH = "colab"


def repository() -> str:
    """The repository's address, if the build was told it."""
    try:
        return installing.repository()
    except Refusal as error:
        raise ConfigError(str(error)) from None


def for_the_web(app: Sphinx, name: str, source: str) -> str:
    """Add the downloads, dress the pictures, and fold the solutions and the set-up code."""
    notebook = installing.without_check(nbformat.reads(source, as_version=4))
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            for media_type in list(output.get("data", {})):
                if media_type.startswith("application/vnd.seirs."):  # these are for programs
                    del output.data[media_type]
        if cell.cell_type == "code":
            cell.outputs = [shown for output in cell.outputs for shown in pictures.dressed(app, output)]
        if name.startswith("notebooks/") and "hide-input" in tags(cell):
            cell.metadata.tags = ["set-up" if tag == "hide-input" else tag for tag in tags(cell)]
    cells: list[nbformat.NotebookNode] = []
    for is_solution, group in groupby(notebook.cells, lambda cell: "solution" in tags(cell)):
        if is_solution and any("exercise" in tags(cell) for cell in cells):  # one before that only sets up
            opening = new_markdown_cell('<details class="solution"><summary>Solution</summary>')
            cells += [opening, *group, new_markdown_cell("</details>")]
        else:
            cells += group
    if name.startswith("notebooks/"):
        cells[0].source = cells[0].source.replace("\n## ", f"\n{_downloads(Path(name).name)}\n\n## ", 1)
    notebook.cells = cells
    return str(nbformat.writes(notebook))


def _downloads(key: str) -> str:
    files = {"Notebook": f"{key}.ipynb"}
    for kind, label in ("student", "Student sheet"), ("solutions", "Solutions"):
        files |= {f"{label} (PDF)": f"{key}-{kind}.pdf", f"{label} (notebook)": f"{key}-{kind}.ipynb"}
    links = [f'<a download href="../downloads/{file}">{label}</a>' for label, file in files.items()]
    note = 'The notebooks run once <a href="../book/rerun.html">the package is installed</a>.'
    if address := repository():
        links.append(f'<a href="{address}">Repository</a>')
        parts, path = urlsplit(address), f"notebooks/{key}.ipynb"
        if parts.netloc == "github.com":
            links.append(f'<a href="https://mybinder.org/v2/gh{parts.path}/main?labpath={path}">Binder</a>')
            colab = f"https://colab.research.google.com/github{parts.path}/blob/{COLAB_BRANCH}"
            links.append(f'<a href="{colab}/{key}.ipynb">Colab</a>')
            links.append(f'<a href="{colab}/{key}-student.ipynb">Student sheet (Colab)</a>')
        note += " On Colab, they install it by themselves."
    switch = '<label><input type="checkbox" id="all-code"> Show all the code on this page</label>'
    return f'<div class="downloads">{" ".join(links)}<p>{note} {switch}</p></div>'

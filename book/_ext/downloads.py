"""The files that the site offers: each notebook, its handouts, and the package."""

import json
import re
from collections.abc import Iterator
from copy import deepcopy
from itertools import dropwhile
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import urlsplit

from sphinx.errors import ConfigError

from seirs_tools.errors import Refusal
from seirs_tools.handouts import handout, sheet, solving
from seirs_tools.handouts.exercises import role
from seirs_tools.notebooks import installing, links, repacking, sources
from seirs_tools.notebooks.execute import text

# Colab opens only notebooks that are on GitHub, so the workflow pushes the site's downloads to this branch.
COLAB_BRANCH = "colab"
EXERCISES = "book/exercises"
ROOT = Path(__file__).parents[2]


def addresses() -> tuple[str, str]:
    """Those of the repository and of the site, if the build was told them."""
    try:
        return installing.repository(), links.site_address()
    except Refusal as error:
        raise ConfigError(str(error)) from None


def write(notebooks: dict[str, Any], folder: Path) -> None:
    """Write the downloads for these pages."""
    repository, site = addresses()
    files = {repacking.NAME: repacking.wheel()}
    for page, notebook in notebooks.items():
        files[_file(page)] = text(installing.with_install(links.standing_alone(notebook, page, site), repository))
    for key, notebook in _with_exercises(notebooks):
        files |= {f"{key}-{name}": content for name, content in _sheets(notebook, repository, site).items()}
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
        if name.endswith(".ipynb"):  # a page that is opened from disk can read a script, and no other file
            (folder / f"{name}.js").write_text(f"document.currentScript.file = {json.dumps(content.decode())};\n")


def offer(page: str, notebook: Any) -> str:
    """The links at the top of a notebook's page."""
    key = PurePosixPath(page).name
    top = "../" * page.count("/")
    files = {"Notebook": _file(page)}
    on_colab = {"Colab": _file(page)}
    if _has_exercises(notebook) or (ROOT / EXERCISES / f"{key}.ipynb").is_file():
        for kind, label in ("student", "Student sheet"), ("solutions", "Solutions"):
            files |= {f"{label} (PDF)": f"{key}-{kind}.pdf", f"{label} (notebook)": f"{key}-{kind}.ipynb"}
        on_colab["Student sheet (Colab)"] = f"{key}-student.ipynb"
    anchors = [f'<a download href="{top}downloads/{file}">{label}</a>' for label, file in files.items()]
    note = f'A notebook runs once <a href="{top}book/rerun.html#install">the package is installed</a>.'
    if address := addresses()[0]:
        anchors.append(f'<a href="{address}">Repository</a>')
        parts = urlsplit(address)
        if parts.netloc == "github.com":
            anchors.append(f'<a href="https://mybinder.org/v2/gh{parts.path}/main?labpath={page}.ipynb">Binder</a>')
            colab = f"https://colab.research.google.com/github{parts.path}/blob/{COLAB_BRANCH}"
            anchors += [f'<a href="{colab}/{file}">{label}</a>' for label, file in on_colab.items()]
        note += " On Colab, it installs that by itself."
    return f'<div class="downloads">{" ".join(anchors)}<p>{note}</p></div>'


def wheel() -> str:
    """A sentence that offers the package."""
    link = f'<a download href="../downloads/{repacking.NAME}">its wheel</a>'
    return f'With no clone, download {link}, and write `"{repacking.NAME}[book]"` in place of `".[book]"`.'


def keep_strays_back(_app: Any, config: Any) -> None:
    """Sphinx would publish all that lies in book/_static, such as a class list that was left there."""
    static = ROOT / "book" / "_static"
    own = {ROOT / file for file in sources.own_files(ROOT)}
    strays = [file for file in static.rglob("*") if file.is_file() and file not in own]
    # A pattern gives [ and * a meaning, so ? stands in for them
    config.exclude_patterns += [re.sub(r"[\[*]", "?", file.relative_to(static).as_posix()) for file in strays]


def _file(page: str) -> str:
    """The name under which a page's notebook is offered."""
    key = PurePosixPath(page).name
    return f"{key}-exercises.ipynb" if page.startswith(f"{EXERCISES}/") else f"{key}.ipynb"


def _with_exercises(notebooks: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """Each notebook from which sheets are cut, with its key."""
    for page, notebook in notebooks.items():
        key = PurePosixPath(page).name
        if page.startswith(f"{EXERCISES}/"):
            chapter = notebooks.get(f"notebooks/{key}")
            yield key, handout.joined(chapter, notebook) if chapter else notebook
        elif _has_exercises(notebook):
            yield key, notebook


def _sheets(notebook: Any, repository: str, site: str) -> dict[str, bytes]:
    """The four files of a handout, from a notebook's own outputs. Students get none from after the first solution."""
    solved = solving.cut(notebook)
    unsolved = deepcopy(solved)
    for cell in dropwhile(lambda cell: role(cell) != "solution", unsolved.cells):
        if cell.cell_type == "code" and role(cell) != "solution":
            cell.outputs = []
    return sheet.files(notebook, solved, unsolved, sheet.Options(address=repository, site=site), sheet.Owner())


def _has_exercises(notebook: Any) -> bool:
    return any(role(cell) == "exercise" for cell in notebook.cells)

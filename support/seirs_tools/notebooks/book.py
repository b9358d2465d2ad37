"""`seirs init` and `seirs book`: copy the book's sources out, and build the site."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from seirs_lib.chapter.notebook_output import FIGURES, FIGURES_VARIABLE
from seirs_tools import safe_writing
from seirs_tools.errors import Refusal, need_book_extra
from seirs_tools.notebooks import installing, pairs, sources
from seirs_tools.notebooks.execute import execute, text
from seirs_tools.notebooks.kernels import side_by_side


def init(folder: Path) -> None:
    """Copy the sources into a new or empty folder."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise Refusal(f"{folder} exists and is not an empty folder. Name a new one.")
    root = sources.shipped()
    files = {file.as_posix(): pairs.unlinked((root / file).read_bytes()) for file in sources.own_files(root)}
    safe_writing.write_all(folder, files)
    print(f"The book's sources are in {folder}. Run `seirs book` there to build the site.")


def _rerun(notebook: Any, path: Path) -> None:
    print(f"Running {path.stem}\n", end="", file=sys.stderr, flush=True)
    path.write_bytes(text(execute(notebook)))


def book(repository: str | None) -> None:
    """Run every notebook in _toc.yml, and build _build/html from those runs. The sources are left as they are."""
    need_book_extra("jupyter_book", "pypandoc", "typst", "sphinx-mathjax-offline")
    root, site = Path.cwd(), Path("_build", "html")
    if not sources.is_book(root):
        raise Refusal("this folder does not hold the book's sources. Run `seirs init DIR`, then `seirs book` in DIR.")
    if site.exists() and any(site.iterdir()) and not (site / "claims.json").is_file():
        raise Refusal(f"{site} holds files that are not this book's site. Move them first.")
    address = installing.repository(repository)
    published = {file.with_suffix(".ipynb") for file in sources.own_files(root)}
    notebooks = {name: pairs.read(root, name) for name in pairs.names(root) if name in published}
    site.parent.mkdir(exist_ok=True)
    with safe_writing.workspace(site.parent) as staging:
        copy = staging / "book"
        for file in sources.source_files(root):
            (copy / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(root / file, copy / file)
        with _keeping_figures(copy / FIGURES), side_by_side(len(notebooks)) as pool:
            list(pool.map(_rerun, notebooks.values(), [copy / name for name in notebooks]))
        _build(copy, address, site)
        _swap(copy / site, site, staging / "previous")
    print(f"The book is at {site / 'index.html'}")


@contextmanager
def _keeping_figures(folder: Path) -> Iterator[None]:
    """Have the kernels save each figure's PDF and data there, for the site to offer."""
    folder.mkdir()
    os.environ[FIGURES_VARIABLE] = str(folder)
    try:
        yield
    finally:
        del os.environ[FIGURES_VARIABLE]


def _build(folder: Path, address: str, site: Path) -> None:
    print("Building the site", file=sys.stderr, flush=True)
    command = "from jupyter_book.cli.main import main; main()"
    build = subprocess.run(
        [sys.executable, "-c", command, "build", str(folder), "--warningiserror", "--keep-going", "--quiet"],
        env=os.environ | {installing.VARIABLE: address, "PYTHONIOENCODING": "utf-8"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if build.returncode:
        raise Refusal(f"the build failed, and {site} is unchanged:\n{build.stderr.replace(str(folder), '.')}")


def _swap(new: Path, site: Path, spare: Path) -> None:
    """Put the new site in place. If that fails, the old one stays."""
    try:
        if site.exists():
            site.rename(spare)
        new.rename(site)
    finally:
        if spare.exists() and not site.exists():
            spare.rename(site)

"""Where the notebooks and the book's sources are: in a checkout, or inside the installed package."""

import re
import subprocess
from pathlib import Path

_PATTERNS = ("_config.yml", "_toc.yml", "LICENSE", "book/**/*", "notebooks/*.py", "notebooks/*.ipynb")
_BESIDES_PAGES = (
    "_config.yml",
    "_toc.yml",
    "LICENSE",
    "book/references.bib",
    "book/_ext/*.py",
    "book/_static/**/*.js",
    "book/_static/*.css",
    "book/_static/average-misleads.png",
    "book/_static/favicon.svg",
    "book/_static/mathjax/LICENSE",
    "book/templates/chapter.py",
    "book/templates/exercises.py",
    "book/templates/first_lab.py",
)
FOLDERS = ("notebooks", "book/beyond", "book/exercises", "book")  # of the chapters, essays, exercises and tutorials
COMMIT = "commit.txt"  # a wheel has no Git, so its commit is written beside its sources


def source_files(root: Path) -> list[Path]:
    """The files that a build may need, relative to `root`. A reader's pictures and private files are among them."""
    files = [file.relative_to(root) for pattern in _PATTERNS for file in root.glob(pattern) if file.is_file()]
    return sorted(file for file in files if not any(part.startswith((".", "__pycache__")) for part in file.parts))


def own_files(root: Path) -> list[Path]:
    """The files that may be published: the pages in _toc.yml, and what builds them. No exam or class list is one."""
    listed = re.findall(r"""(?m)^[ -]*(?:root|file): *["']?([^\s"'#]+)""", (root / "_toc.yml").read_text("utf-8"))
    pages = {re.sub(r"\.(md|ipynb)$", "", page) + suffix for page in listed for suffix in (".md", ".ipynb", ".py")}
    besides = {file.relative_to(root) for pattern in _BESIDES_PAGES for file in root.glob(pattern)}
    return [file for file in source_files(root) if file.as_posix() in pages or file in besides]


def shipped() -> Path:
    """The sources that came with the library."""
    package = Path(__file__).parents[1]
    return package / "_sources" if (package / "_sources").is_dir() else package.parents[1]


def commit(root: Path) -> str:
    """The same as `full_commit`, but short enough to cite."""
    return re.sub(r"(?<=^[0-9a-f]{12})[0-9a-f]+", "", full_commit(root))


def full_commit(root: Path) -> str:
    """The commit that these sources come from, ending in -dirty if they were changed since. Empty if it is unknown."""
    if (root / COMMIT).is_file():
        return (root / COMMIT).read_text("utf-8")
    command = ["git", "--git-dir=.git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        return subprocess.run(command, cwd=root, capture_output=True, text=True).stdout.strip()
    except OSError:  # Git is missing
        return ""


def is_book(folder: Path) -> bool:
    """Whether a folder holds this book's sources."""
    return (folder / "_toc.yml").is_file() and (folder / "book" / "_ext" / "seirs_book.py").is_file()


def around() -> Path | None:
    """The sources in or above the current folder, if there are any."""
    return next((folder for folder in (Path.cwd(), *Path.cwd().parents) if is_book(folder)), None)


def nearest() -> Path:
    """Those, which the reader may have edited, or else the ones shipped."""
    return around() or shipped()

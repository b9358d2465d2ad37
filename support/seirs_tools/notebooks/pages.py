"""The notebooks that give verdicts, by their keys: the chapters, and the essays."""

import re
from pathlib import Path
from typing import Any

from seirs_tools.notebooks import pairs, sources

ESSAYS = Path("book", "beyond")


def all_keys() -> tuple[str, ...]:
    """Those of the chapters, a reader's own among them, and then those of the essays."""
    essays = [name.stem for name in pairs.names(sources.nearest()) if name.parent == ESSAYS]
    return *pairs.chapter_keys(), *essays


def place(root: Path, key: str) -> Path:
    """The .ipynb file of a chapter or an essay, relative to `root`."""
    essay = ESSAYS / f"{key}.ipynb"
    return essay if essay in pairs.names(root) else Path("notebooks", f"{key}.ipynb")


def is_essay(key: str) -> bool:
    """Whether a key names an essay."""
    return place(sources.nearest(), key).parent == ESSAYS


def paper(notebook: Any) -> str:
    """The key of the paper whose parameters a notebook takes: that of its first `Chapter`."""
    source = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    found = re.search(r"""\bChapter\(\s*["']([\w-]+)""", source)
    return found[1] if found else ""


def read(key: str) -> Any:
    """The reader's own copy if they work in a book's folder, or else the one shipped."""
    root = sources.nearest()
    return pairs.read(root, place(root, key))

"""The book's pages and their claims, as the notebooks' outputs give them, and the place of each result on its page."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from seirs_lib.chapter.notebook_output import CLAIM, records
from seirs_tools.notebooks.execute import read


class Result(NamedTuple):
    """A claim's record, and where its verdict is shown."""

    claim: dict[str, Any]
    page: str
    anchor: str

    @property
    def paper(self) -> str:
        """The key under which the book counts it: that of its chapter, or in an essay that of its paper."""
        return Path(self.page).name if is_chapter(self.page) else str(self.claim["paper"])

    def link(self, words: str = "") -> str:
        """From a page one folder deep. By default the words are its id."""
        words = words or f"<code>{self.claim['id']}</code>"
        return f'<a href="../{self.page}.html#{self.anchor}">{words}</a>'


def is_chapter(page: str) -> bool:
    """Whether a page, such as "notebooks/gao2008", is the chapter of a paper."""
    return page.startswith("notebooks/")


def notebooks(root: Path) -> dict[str, Any]:
    """Every page that is a notebook, by its place in the book, in the order of the table of contents."""
    files = {page: root / f"{page}.ipynb" for page in _pages(yaml.safe_load((root / "_toc.yml").read_bytes()))}
    return {page: _read(file, file.stat().st_mtime_ns) for page, file in files.items() if file.is_file()}


def of_page(page: str, notebook: Any) -> list[Result]:
    """The anchor of each is check-ID. Where two papers share the id, it is check-ID-PAPER."""
    claims = list(records(notebook, CLAIM))
    counts = Counter(claim["id"] for claim in claims)
    endings = [f"-{claim['paper']}" if counts[claim["id"]] > 1 else "" for claim in claims]
    return [Result(claim, page, f"check-{claim['id']}{end}") for claim, end in zip(claims, endings, strict=True)]


def of_book(root: Path) -> list[Result]:
    """Those of every page."""
    return [result for page, notebook in notebooks(root).items() for result in of_page(page, notebook)]


def title(notebook: Any) -> str:
    """Its first line."""
    return str(notebook.cells[0].source.splitlines()[0].removeprefix("# "))


@cache
def _read(file: Path, _modified: int) -> Any:
    return read(file)


def _pages(entry: dict[str, Any]) -> Iterator[str]:
    if "file" in entry:
        yield entry["file"]
    for level in "parts", "chapters", "sections":
        for inner in entry.get(level, []):
            yield from _pages(inner)

"""Refuse a cell whose tag is one slip away from a tag that `seirs` acts on. Other tags are the user's own."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import Any

from seirs_tools.errors import Refusal

KNOWN = ("handout", "coursework", "exercise", "solution", "parameters")

_UNREADABLE = 'its tags cannot be read. In a .py file, write them like this: # %% tags=["solution"]'


def check(notebook: Any, file: str, names: Sequence[str] = KNOWN) -> None:
    """Refuse the first cell that is tagged wrongly. `file` names the notebook in the message."""
    for number, cell in enumerate(notebook.cells, 1):
        if fault := _fault(cell, names):
            opening = cell.source.strip().partition("\n")[0][:50]
            raise Refusal(f"{file}, cell {number} ({opening!r}): {fault}")


def check_script(text: str, file: str) -> None:
    """Refuse tags that are not in square brackets. Jupytext would stop at them, and not say where."""
    for number, line in enumerate(text.split("\n"), 1):
        if re.match(r"# ?%%.*\btags\s*=\s*[^\s\[]", line):
            raise Refusal(f"{file}, the cell at line {number} ({line[:50]!r}): {_UNREADABLE}")


def meant(tag: str, names: Sequence[str] = KNOWN) -> str | None:
    """The known tag that `tag` is, or is a slip for."""
    parts = re.split(r"[\s,;]+", tag.strip())
    if len(parts) > 1 and all(part in names or part.startswith(("hide-", "remove-")) for part in parts):
        return next((part for part in parts if part in names), None)  # several tags, typed as one
    word = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", tag).casefold())
    if not word.isalpha():
        return None  # such as exercise-2
    return next((known for known in names if _is_slip(word.removesuffix("s"), known.removesuffix("s"))), None)


def _is_slip(word: str, known: str) -> bool:
    """One wrong letter anywhere, or two between the right first and last letters."""
    if abs(len(word) - len(known)) > 1:
        return False
    likeness = SequenceMatcher(None, word, known).ratio()
    same_ends = word[0] == known[0] and word[-1] == known[-1]
    return likeness >= (0.75 if same_ends else 0.85)


def _fault(cell: Any, names: Sequence[str]) -> str:
    tags = cell.metadata.get("tags", [])
    if _has_garbled_tags(cell.metadata) or not isinstance(tags, list) or not all(isinstance(t, str) for t in tags):
        return _UNREADABLE
    for tag in tags:
        known = meant(tag, names)
        if known and known not in tags:
            return f"the tag {tag!r} would be ignored. Write exactly {known!r}, or give your own tag another name."
    for tag in "coursework", "parameters":
        if tag in tags and cell.cell_type != "code":
            return f"the tag {tag!r} belongs on a code cell."
    return ""


def _has_garbled_tags(metadata: Any) -> bool:
    """Jupytext keeps what it cannot read on a `# %%` line as the cell's title, or under a key of its own."""
    if any(key != "tags" and key.casefold() in ("tag", "tags") for key in metadata):
        return True
    unread = f"{metadata.get('title', '')} {metadata.get('incorrectly_encoded_metadata', '')}"
    return bool(re.search(r"\btags?\s*[=:\[]", unread, re.IGNORECASE))

"""Keep a copy of each student's work, so that late work can be marked alone and the page can show it."""

import posixpath
import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from seirs_tools.handouts.scheme import Entry
from seirs_tools.marking import submissions
from seirs_tools.marking.returned import File
from seirs_tools.marking.submissions import Submission, checksum

# A browser runs nothing in these. Any other file is kept as .txt, so that a click on its link cannot run it either.
_HARMLESS = (".ipynb", ".pdf", ".png", ".jpg", ".jpeg", ".gif", ".webp", ".heic", ".tif", ".tiff", ".docx", ".txt")


class Kept:
    """For each sheet, the index lists its files, and each set of files that came in. Replaced copies stay on disk."""

    def __init__(self, out: Path, index: dict[str, Any]) -> None:
        self.out = out
        self.index = index
        self.new: dict[str, bytes] = {}
        self.notes: list[str] = []

    def update(self, entry: Entry, arrived: Sequence[Submission]) -> list[Submission]:
        """A student's files, once these have arrived. A new notebook replaces the old, and scans add up."""
        known = self.index.get(entry.token, {"files": [], "seen": []})
        earlier = [_read(self.out.absolute(), **each) for each in known["files"] if (self.out / each["copy"]).is_file()]
        batch = checksum(f"{each.name} {each.checksum}".encode() for each in arrived)
        if not arrived or (earlier and batch in known["seen"]):
            if arrived and batch != known["seen"][-1]:
                self.notes.append(f"{entry.student.label}: these files came before, so their later work stays")
            return earlier
        staying = [old for old in earlier if all(old.name != new.name for new in arrived)]
        if any(each.cells for each in arrived):
            staying = [old for old in staying if not old.cells and not old.fault]
            if any(old.cells and all(old.data != new.data for new in arrived) for old in earlier):
                self.notes.append(f"{entry.student.label}: a new notebook replaces the one that was marked before")
        for each in arrived:
            each.copy = _place(entry, each)
            self.new[each.copy] = each.data
        files = [*arrived, *staying]
        listed = [{"name": each.name, "copy": each.copy, "fault": each.fault} for each in files]
        self.index[entry.token] = {"files": listed, "seen": [*known["seen"], batch]}
        return files


@lru_cache(maxsize=5000)
def _read(out: Path, name: str, copy: str, fault: str) -> Submission:
    """A copy is named after its contents, so `seirs review` need read it only once."""
    found = submissions.read(File(name, (out / copy).read_bytes(), fault))
    found.copy = copy
    return found


def _place(entry: Entry, found: Submission) -> str:
    """Where the copy goes. Nothing of the student's name for it survives but letters and digits."""
    stem, suffix = posixpath.splitext(posixpath.basename(found.name))
    if suffix.lower() not in _HARMLESS:
        stem, suffix = stem + suffix, ".txt"
    stem = re.sub(r"[^A-Za-z0-9]+", "-", stem)[-40:].strip("-")
    return f"work/{entry.student.file}/{found.checksum}-{stem}{suffix.lower()}"

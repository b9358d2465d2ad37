"""Keep a copy of each student's work, so that late work can be marked alone and the page can show it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from seirs_tools.handouts.scheme import Entry
from seirs_tools.marking import submissions
from seirs_tools.marking.home import Home
from seirs_tools.marking.submissions import Submission, checksum

PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".webp")
# A browser runs nothing in these. Any other file is kept as .txt, so that a click on it cannot run it either.
_HARMLESS = (*PICTURES, ".ipynb", ".pdf", ".heic", ".tif", ".tiff", ".docx", ".txt")


def files(out: Path, home: Home, entry: Entry) -> list[Submission]:
    """A student's work as it stands. Copies that were replaced stay on disk."""
    index = home.recall(f"kept {entry.token}") or {"files": []}
    return [_read(out.absolute(), **each) for each in index["files"] if (out / each["copy"]).is_file()]


def add(out: Path, home: Home, entry: Entry, arrived: Sequence[Submission]) -> Iterator[str]:
    """Take in a student's files, and say what is worth knowing. A new notebook replaces the old, and scans add up."""
    earlier = files(out, home, entry)
    seen = home.recall(f"kept {entry.token}")["seen"] if earlier else []
    batch = checksum(f"{each.name} {each.checksum}".encode() for each in arrived)
    if batch in seen[:-1]:
        yield f"{entry.student.label}: these files came before, so their later work stays"
    if not arrived or batch in seen:
        return
    staying = [old for old in earlier if all(old.name != new.name for new in arrived)]
    if any(each.cells for each in arrived):
        staying = [old for old in staying if not old.cells and not old.fault]
        if any(old.cells and all(old.data != new.data for new in arrived) for old in earlier):
            yield f"{entry.student.label}: a new notebook replaces the one that was marked before"
    (out / "work" / entry.student.file).mkdir(parents=True, exist_ok=True)
    for each in arrived:
        suffix = Path(each.name).suffix.lower()
        each.copy = f"work/{entry.student.file}/{each.checksum}{suffix if suffix in _HARMLESS else '.txt'}"
        (out / each.copy).write_bytes(each.data)
    listed = [{"name": each.name, "copy": each.copy, "fault": each.fault} for each in [*arrived, *staying]]
    home.remember(f"kept {entry.token}", {"files": listed, "seen": [*seen, batch]})


@lru_cache(maxsize=5000)
def _read(out: Path, name: str, copy: str, fault: str) -> Submission:
    """A copy is named after its contents, so `seirs review` need read it only once."""
    return replace(submissions.read(name, (out / copy).read_bytes(), fault), copy=copy)

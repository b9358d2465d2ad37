"""Take in the file of marks and comments that review.html saves."""

import json
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from seirs_tools.errors import Refusal
from seirs_tools.handouts.scheme import Entry
from seirs_tools.marking import marksheet
from seirs_tools.marking.marksheet import Typed

FORMAT = "seirs review 1"


@dataclass(frozen=True)
class Edit:
    """One cell of marks.csv. `was` lists what the page knew it to hold, and `work` is a checksum of what it showed."""

    token: str
    column: str
    value: str
    was: list[str]
    work: str


def take(file: Path, typed: Typed, entries: Sequence[Entry], out: Path) -> list[str]:
    """Add the file's cells to those typed, and return what to say. A cell that was changed meanwhile is left."""
    edits = _read(file)
    students = {entry.token: entry.student for entry in entries}
    parts = [part.id for part in entries[0].parts]
    columns = [*parts, *map(marksheet.comment_column, ["", *parts])]
    ours = [edit for edit in edits if edit.token in students and edit.column in columns]
    if edits and not ours:
        raise Refusal(f"{file} holds the marks of other coursework.")
    if not (out / marksheet.FILE).exists():
        raise Refusal(f"{out} has no {marksheet.FILE}. Give the same --out as when you marked the work.")
    notes = []
    taken = 0
    for edit in ours:
        student = students[edit.token]
        now = typed.cells.get(student.id, {}).get(edit.column, "")
        if marksheet.same(now, edit.value):
            continue
        if now and not any(marksheet.same(now, _cleaned(before)) for before in edit.was):
            notes.append(
                f"{student.label}: {now!r} under {edit.column} was typed since, and stays in place of {edit.value!r}"
            )
            continue
        typed.put(student.id, edit.column, edit.value, edit.work)
        taken += 1
    if len(ours) < len(edits):
        notes.append(f"{len(edits) - len(ours)} cells are left out, as their students or parts are no longer set")
    return [*notes, f"Took {taken} new marks and comments from {file}."]


def _read(file: Path) -> list[Edit]:
    try:
        contents = json.loads(file.read_bytes())
        if contents["format"] != FORMAT:
            raise ValueError
        return [
            Edit(
                str(each["token"]), str(each["column"]), _cleaned(each["value"]), [*map(str, each["was"])], each["work"]
            )
            for each in contents["edits"]
        ]
    except (ValueError, TypeError, KeyError):
        raise Refusal(f"{file} is not a file that review.html saved. Save the marks again.") from None


def _cleaned(text: str) -> str:
    """As it will be read back from marks.csv."""
    return unicodedata.normalize("NFC", text).strip()

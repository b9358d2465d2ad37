"""Bring home the marks that earlier releases kept: in marks.csv with a record beside it, and in review-marks.json."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from seirs_tools import safe_writing
from seirs_tools.errors import Refusal
from seirs_tools.handouts import tables
from seirs_tools.marking.home import Home
from seirs_tools.marking.marksheet import Marksheet, same
from seirs_tools.marking.submissions import checksum
from seirs_tools.marking.work import TOTAL, Work

RECORD = ".seirs-marks.json"  # by id: what the command `wrote`, which cells were `typed`, and on which work
INDEX = ".seirs-work.json"


def index(out: Path) -> dict[str, Any]:
    """The list of the work that an earlier release kept."""
    return dict(json.loads((out / INDEX).read_bytes())) if (out / INDEX).exists() else {}


def take_folder(out: Path, home: Home, sheet: Marksheet, works: Sequence[Work]) -> None:
    """Fill a new home from the record. What was typed in marks.csv since is then found as ever."""
    record = json.loads((out / RECORD).read_bytes())
    checksums = {work.entry.student.id: work.checksums for work in works}
    rows = {sheet.owner(row, str(sheet.file)) or row.get("id"): row for row in sheet.rows.values()}
    home.settings["feedback"] = safe_writing.checksums(out)
    home.settings["tokens"] = {id: last["token"] for id, last in record.items() if "token" in last}
    for id, last in record.items():
        wrote, row, work = last["wrote"], rows.get(id, {}), checksums.get(id, {})
        typed = {sheet.computed.get(name, name): wrote.get(name, "") for name in last["typed"]}
        if row.get("total") and not same(row["total"], wrote["total"]) and not sheet.is_sum(row):
            typed[TOTAL] = wrote["total"] = row["total"]
        for name, value in typed.items():
            home.put(id, name, value, work.get(name, "") if last.get("typed on") == last.get("work") else "")
        home.show(id, wrote | typed, work, f"old {id}")
        if "work" not in last and wrote["file"]:  # version 1.0 kept no copy of the work
            ours = {name: cell for name, cell in wrote.items() if name not in last["typed"]}
            home.settings.setdefault("earlier", {})[id] = ours


def recall(home: Home, work: Work) -> None:
    """Use the automatic marks of version 1.0 until the work comes in. If it is the same file, typed marks stand."""
    id = work.entry.student.id
    earlier = home.settings.get("earlier", {})
    if id in earlier and not work.marked:
        work.earlier = earlier[id]
        if not work.files:
            work.told, work.status = [], [words for words in [earlier[id].get("status", "ok")] if words != "ok"]
    elif id in earlier and work.marked and work.marked.name in earlier.pop(id)["file"]:
        for name, (value, _) in home.typed(id).items():
            home.put(id, name, value, work.checksums.get(name, ""))


def take_saved(file: Path, home: Home, sheet: Marksheet, works: Sequence[Work]) -> Iterator[str]:
    """Take in a review-marks.json, except where a cell has been changed since."""
    by_token = {work.entry.token: work for work in works}
    try:
        edits = json.loads(file.read_bytes())["edits"]
        edits = [(e["token"], e["column"], tables.clean(e["value"]), list(e["was"]), e["work"]) for e in edits]
    except (ValueError, TypeError, KeyError):
        raise Refusal(f"{file} is not a whole file of marks that review.html saved.") from None
    if edits and not any(token in by_token for token, *_ in edits):
        raise Refusal(f"{file} holds the marks of other coursework.")
    for token, name, value, was, seen in edits:
        if not (work := by_token.get(token)):
            yield f"{value!r} under {name} is left out, as its student is no longer in the class"
            continue
        id, name = work.entry.student.id, sheet.computed.get(name, name)
        now = home.typed(id).get(name)
        is_current = seen == checksum(each.data for each in work.handed_in)
        is_known = value and any(same(value, row.get(name, "")) for row in home.history(id))
        if not now or (not is_known and any(same(tables.clean(before), now[0]) for before in was)):
            home.put(id, name, value, work.checksums.get(name, "") if is_current else "")
        elif not same(value, now[0]):
            yield f"{work.entry.student.label}: {now[0]!r} under {name} was typed since, and stays for {value!r}"

"""Bring home the marks that earlier releases kept: in marks.csv with a record beside it, and in review-marks.json."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from seirs_tools.errors import Refusal
from seirs_tools.handouts import tables
from seirs_tools.handouts.scheme import Scheme
from seirs_tools.marking import kept
from seirs_tools.marking.home import Home
from seirs_tools.marking.marks import Row
from seirs_tools.marking.submissions import checksum
from seirs_tools.marking.work import Work

RECORD = ".seirs-marks.json"  # by id: what the command `wrote`, which cells were `typed`, and on which work
INDEX = ".seirs-work.json"


def take_folder(out: Path, home: Home, work_set: Scheme, overruling: Row) -> None:
    """Fill a new home from the record. What was typed in marks.csv since is then found as ever."""
    if home.recall("tokens") or not (out / RECORD).exists():
        return
    if (out / INDEX).exists():
        for token, listed in json.loads((out / INDEX).read_bytes()).items():
            home.remember(f"kept {token}", listed)
    works = {entry.student.id: Work(entry, kept.files(out, home, entry)).checksums for entry in work_set.entries}
    record = json.loads((out / RECORD).read_bytes())
    home.remember("tokens", {id: last["token"] for id, last in record.items() if "token" in last})
    for id, last in record.items():
        wrote, work = last["wrote"], works.get(id, {})
        typed = {overruling.get(name, name): wrote.get(name, "") for name in last["typed"]}
        for name, value in typed.items():
            home.put(id, name, value, work.get(name, "") if last.get("typed on") == last.get("work") else "")
        home.remember(f"old {id}", {"id": id, "written": wrote | typed, "taken": {}, "work": work})
        if "work" not in last and wrote["file"]:  # version 1.0 kept no copy of the work
            home.remember(f"earlier {id}", {name: wrote[name] for name in wrote if name not in last["typed"]})


def use_earlier_marks(home: Home, id: str, work: Work) -> None:
    """The automatic marks of version 1.0 stand until the work comes in. If it is the same file, so do typed ones."""
    earlier = home.recall(f"earlier {id}")
    if earlier and not work.marked:
        work.earlier = earlier
        if not work.files:
            work.status = [] if earlier.get("status", "ok") == "ok" else [earlier["status"]]
    elif earlier and work.marked:
        home.remember(f"earlier {id}", None)
        if work.marked.name in earlier["file"]:
            for name, value, _ in home.typed(id):
                home.put(id, name, value, work.checksums.get(name, ""))


def take_saved(file: Path, home: Home, works: Iterable[Work], overruling: Row) -> Iterator[str]:
    """Take in a review-marks.json, except where a cell has been changed since."""
    try:
        saved = json.loads(file.read_bytes())["edits"]
    except (ValueError, TypeError, KeyError):
        raise Refusal(f"{file} is not a whole file of marks that review.html saved.") from None
    by_token = {work.entry.token: work for work in works}
    for edit in saved:
        name, value, work = edit["column"], tables.clean(edit["value"]), by_token.get(edit["token"])
        if not work:
            yield f"{value!r} under {name} is left out. It is for other coursework, or its student has left"
            continue
        student, name = work.entry.student, overruling.get(name, name)
        held = [old for heading, old, _ in home.typed(student.id) if heading == name]
        if not held or (value not in held and held[-1] in map(tables.clean, edit["was"])):
            is_current = edit["work"] == checksum(each.data for each in work.handed_in)
            home.put(student.id, name, value, work.checksums.get(name, "") if is_current else "")
        elif value != held[-1]:
            yield f"{student.label}: {held[-1]!r} under {name} was typed since, and stays for {value!r}"

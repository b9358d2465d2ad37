"""gradebook.csv: the platform's keys, the final totals on its scale, and nothing else that an upload could change."""

import re
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from seirs_tools.errors import Refusal
from seirs_tools.handouts import class_list, tables
from seirs_tools.handouts.class_list import ClassList
from seirs_tools.handouts.platforms import BLACKBOARD, PLAIN, POINTS_ROW, WORKSHEET
from seirs_tools.handouts.scheme import Scheme
from seirs_tools.marking.home import Home
from seirs_tools.marking.marks import Marks, number

FILE = "gradebook.csv"

_UNGRADED = ("", "-", "Needs Grading", "Needs Marking")


def take_list(file: Path, work_set: Scheme, home: Home) -> None:
    """Make the gradebook from this newer export, until the work is set from another list."""
    old, known = work_set.listed, [entry.student for entry in work_set.entries]
    students, new = class_list.read(file, old.header[old.id_column], known)
    if new.platform is PLAIN or {each.id for each in known}.isdisjoint(each.id for each in students):
        raise Refusal(f"{file} is not a platform's list of this class. Marks are read only from marks.csv.")
    home.remember("lists", [asdict(old), asdict(new)])


def written(work_set: Scheme, marks: Sequence[Marks], home: Home) -> tuple[bytes, list[str]]:
    """The file, and what to say of it."""
    old, new = home.recall("lists") or ({}, {})
    listed = ClassList(**new) if old == asdict(work_set.listed) else work_set.listed
    platform = listed.platform
    heading = _heading(listed, work_set.title, home, {each.student.id for each in marks})
    is_new = heading not in listed.header
    out_of = marks[0].out_of
    maximum = home.recall("out of") or (out_of if is_new or platform is PLAIN else _maximum(listed, heading))
    totals = {each.student.id: float(each.total) * maximum / (out_of or 1) for each in marks if each.is_final}

    keys = [k for k, name in enumerate(listed.header) if name != heading and re.fullmatch(platform.keys, name, re.I)]
    keys = sorted({*keys, listed.id_column})
    lines = [[*(listed.header[k] for k in keys), heading]]
    notes = [f"They are out of {maximum:g}, in the {'new ' * is_new}column {heading!r}. {platform.advice}".strip()]
    point = _decimal_point(listed)
    for cells in listed.rows:
        id, key_cells = cells[listed.id_column], [cells[k] for k in keys]
        before = "" if is_new else cells[listed.header.index(heading)]
        total = maximum if is_new and POINTS_ROW in cells else totals.pop(id, None)
        if total is None:  # to a platform, an empty cell is a change of grade
            if platform is PLAIN:
                lines.append([*key_cells, ""])
        elif before.upper() == "EX":
            notes.append(f"Student {id} is excused on the platform, and is left out.")
        else:
            total = round(total, 2)
            lines.append([*key_cells, f"{total:g}".replace(".", point)])
            if number(before) not in (None, total):
                notes.append(f"Student {id} has {before} in the list, and this gives them {total:g}.")
    notes += [f"Student {id} is not in the newer list, and is left out." for id in totals]
    delimiter = ";" if listed.delimiter == ";" and platform is not BLACKBOARD else ","
    return tables.written(lines, delimiter, quoted=platform is BLACKBOARD), notes


def _heading(listed: ClassList, title: str, home: Home, ids: set[str]) -> str:
    """The column that was chosen, or else the assignment with the sheet's title, or a lone empty one, or a new one."""
    assignments = {
        each: found[1] for each in listed.header if (found := re.fullmatch(listed.platform.assignment, each))
    }
    if listed.platform is WORKSHEET:
        if "scale" in map(str.casefold, listed.header):
            raise Refusal("the worksheet has a column 'Scale'. Grade the assignment by points, and give a new one.")
        return min(assignments)
    chosen = home.recall("column")
    wanted = (chosen or title).strip().casefold()
    for heading in listed.header:
        if wanted in (heading.casefold(), assignments.get(heading, heading).strip().casefold()):
            return heading
    if not chosen and len(assignments) == 1:
        (heading,) = assignments
        k = listed.header.index(heading)
        if all(cells[k] in _UNGRADED for cells in listed.rows if cells[listed.id_column] in ids):
            home.remember("column", assignments[heading])  # a newer export will have marks in it
            return heading
    return chosen or ("total" if listed.platform is PLAIN else title)


def _maximum(listed: ClassList, heading: str) -> float:
    """What the platform has this assignment out of."""
    stated = re.findall(r"\[Total Pts: ([0-9.,]+)(?: Score)?\]", heading)
    stated += [cells[listed.header.index(heading)] for cells in listed.rows if POINTS_ROW in cells]
    stated += [listed.rows[0][k] for k, name in enumerate(listed.header) if name.casefold() == "maximum grade"]
    if not stated or not (maximum := number(stated[0])):
        raise Refusal(f"the list does not say how many points {heading!r} is out of. Give that with --out-of.")
    return maximum


def _decimal_point(listed: ClassList) -> str:
    """That of the list's own numbers."""
    usual = "," if listed.platform is PLAIN and listed.delimiter == ";" else "."
    points = (re.fullmatch(r"\d+([.,])\d+", cell) for cells in listed.rows for cell in cells)
    return next((found[1] for found in points if found), usual)

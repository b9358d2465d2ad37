"""gradebook.csv: the platform's keys, the final totals on its scale, and nothing else that an upload could change."""

import re
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from seirs_tools.errors import Refusal
from seirs_tools.handouts import class_list, platforms, tables
from seirs_tools.handouts.class_list import ClassList
from seirs_tools.handouts.scheme import Scheme
from seirs_tools.marking.marks import Marks, number

FILE = "gradebook.csv"

_UNGRADED = ("", "-", "Needs Grading", "Needs Marking")


def take_list(file: Path, work_set: Scheme, settings: dict[str, Any]) -> None:
    """Make the gradebook from this newer export, until the work is set from another list."""
    old, known = work_set.listed, [entry.student for entry in work_set.entries]
    students, listed = class_list.read(file, old.header[old.id_column], known)
    if platforms.recognise(listed.header) is platforms.PLAIN or not {s.id for s in known} & {s.id for s in students}:
        raise Refusal(f"{file} is not a platform's list of this class. Marks are read only from marks.csv.")
    settings["lists"] = [asdict(old), asdict(listed)]


def written(work_set: Scheme, marks: Sequence[Marks], settings: dict[str, Any]) -> tuple[bytes, list[str]]:
    """The file, and what to say of it. The `settings` remember which assignment was chosen."""
    old, new = settings.get("lists", [None, None])
    listed = ClassList(**new) if old == asdict(work_set.listed) else work_set.listed
    platform = platforms.recognise(listed.header)
    if platform is platforms.WORKSHEET and "scale" in map(str.casefold, listed.header):
        raise Refusal("the worksheet has a column 'Scale'. Grade the assignment by points, and give a new worksheet.")
    column = _column(listed, work_set.title, settings, {each.student.id for each in marks})
    out_of = marks[0].out_of
    is_own = column is None or platform is platforms.PLAIN
    maximum = settings.get("out of") or (out_of if column is None or is_own else _maximum(listed, column))
    new_heading = settings.get("column") or ("total" if platform is platforms.PLAIN else work_set.title)
    heading = new_heading if column is None else listed.header[column]
    is_key = [k == listed.id_column or re.fullmatch(platform.keys, name, re.I) for k, name in enumerate(listed.header)]
    keys = [k for k, is_kept in enumerate(is_key) if is_kept and k != column]
    delimiter = ";" if listed.delimiter == ";" and platform is not platforms.BLACKBOARD else ","
    points = [found[1] for row in listed.rows for cell in row if (found := re.fullmatch(r"\d+([.,])\d+", cell))]
    point = points[0] if points else "," if platform is platforms.PLAIN and delimiter == ";" else "."
    totals = {m.student.id: f"{round(float(m.total) * maximum / (out_of or 1), 2):g}" for m in marks if m.is_final}

    lines = [[*(listed.header[k] for k in keys), heading]]
    notes = [
        f"They are out of {maximum:g}, in the {'new ' * (column is None)}column {heading!r}. {platform.advice}".strip()
    ]
    for cells in listed.rows:
        id, before = cells[listed.id_column], "" if column is None else cells[column]
        total = f"{maximum:g}" if is_own and platforms.POINTS_ROW in cells else totals.pop(id, "")
        if total and before.upper() == "EX":
            notes.append(f"Student {id} is excused on the platform, and is left out.")
        elif total or platform is platforms.PLAIN:  # to a platform, an empty cell is a change of grade
            lines.append([*(cells[k] for k in keys), total.replace(".", point)])
            if total and number(before) not in (None, float(total)):
                notes.append(f"Student {id} has {before} in the list, and this gives them {total}.")
    notes += [f"Student {id} is not in the newer list, and is left out." for id in totals]
    return tables.written(lines, delimiter, quoted=platform is platforms.BLACKBOARD), notes


def _column(listed: ClassList, title: str, settings: dict[str, Any], ids: set[str]) -> int | None:
    """The column that was chosen, or else the assignment with the sheet's title, or else a lone empty one."""
    platform = platforms.recognise(listed.header)
    names = {k: found[1] for k, name in enumerate(listed.header) if (found := re.fullmatch(platform.assignment, name))}
    if platform is platforms.WORKSHEET:
        return next(iter(names))
    wanted = settings.get("column", title).strip().casefold()
    for k, heading in enumerate(listed.header):
        if k != listed.id_column and wanted in (heading.casefold(), names.get(k, heading).strip().casefold()):
            return k
    if "column" not in settings and len(names) == 1:
        (k,) = names
        if all(cells[k] in _UNGRADED for cells in listed.rows if cells[listed.id_column] in ids):
            settings["column"] = names[k]  # a newer export will have marks in it
            return k
    return None


def _maximum(listed: ClassList, column: int) -> float:
    """What the platform has this assignment out of."""
    heading, header = listed.header[column], [name.casefold() for name in listed.header]
    stated = re.findall(r"\[Total Pts: ([0-9.,]+)(?: Score)?\]", heading)
    stated += [cells[column] for cells in listed.rows if platforms.POINTS_ROW in cells]
    if "maximum grade" in header:
        stated.append(listed.rows[0][header.index("maximum grade")])
    if not stated or not (maximum := number(stated[0])):
        raise Refusal(f"the list does not say how many points {heading!r} is out of. Give that with --out-of.")
    return maximum

"""marks.csv, which both `seirs mark` and the lecturer write in. What the lecturer typed always stays.

To tell who wrote a cell, a record beside the file holds what `seirs mark` last put there, and which cells were typed.
"""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from seirs_tools.errors import Refusal
from seirs_tools.handouts import csv_files
from seirs_tools.handouts.exercises import Part
from seirs_tools.handouts.scheme import Entry

FILE = "marks.csv"
RECORD = ".seirs-marks.json"

Row = dict[str, str]


@dataclass
class Typed:
    """What the lecturer has added: cells by student, columns, and rows of people who are not in the class."""

    cells: dict[str, Row] = field(default_factory=dict)
    columns: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    delimiter: str = ","
    record: dict[str, Any] = field(default_factory=dict)  # of the last run
    lost_columns: list[str] = field(default_factory=list)


def heading(part: Part) -> str:
    """A part's column."""
    return f"{part.id} (of {part.marks:g}{', by hand' if part.value is None else ''})"


def number(cell: str) -> float | None:
    """A mark, with a decimal point or a decimal comma."""
    return float(cell.replace(",", ".")) if re.fullmatch(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)", cell) else None


def total(row: Row, parts: Sequence[Part]) -> str:
    """The sum of a row's marks, or nothing if it has none."""
    marks = [mark for part in parts if (mark := number(row.get(part.id, ""))) is not None]
    return f"{sum(marks):g}" if marks else ""


def typed_in(out: Path, entries: Sequence[Entry]) -> Typed:
    """What the lecturer has typed into the marks.csv of an earlier run, if there is one."""
    file = out / FILE
    if not file.exists():
        return Typed()
    table = csv_files.read(file, "id")
    parts = entries[0].parts
    columns = _columns(table, parts, file)
    record = _record(out)
    typed = Typed(delimiter=table.delimiter, record=record)
    typed.lost_columns = [part.id for part in parts if part.id not in columns]
    typed.columns = [name for name in columns if name not in _ours(parts)]
    for line, cells in table.rows:
        row = dict(zip(columns, cells, strict=False))
        entry = _owner(row, entries, f"{file}, line {line}")
        if entry is None:
            typed.rows.append(row)
            continue
        if entry.student.id in typed.cells:
            raise Refusal(f"{file}, line {line}: student {entry.student.id} has a second row. Keep one of them.")
        last = record.get(entry.student.id, {})
        if last.get("token", entry.token) != entry.token:
            raise Refusal(f"{file} holds the marks of other coursework. Choose another --out.")
        typed.cells[entry.student.id] = dict(_changed(row, last, parts))
    return typed


def files(entries: Sequence[Entry], rows: Sequence[Row], typed: Typed) -> dict[str, bytes]:
    """marks.csv and its record. The `rows` already hold the typed cells."""
    parts = entries[0].parts
    columns = [*_ours(parts), *typed.columns]
    headings = {part.id: heading(part) for part in parts}
    lines = [[headings.get(name, name).rstrip("\0") for name in columns]]
    for row in *rows, *typed.rows:
        lines.append(
            [
                _local(row.get(name, ""), typed) if name in (*headings, "total") else row.get(name, "")
                for name in columns
            ]
        )
    record = typed.record | {  # a student who has left the class may come back
        entry.student.id: {"token": entry.token, "wrote": row, "typed": list(typed.cells.get(entry.student.id, {}))}
        for entry, row in zip(entries, rows, strict=True)
    }
    return {FILE: csv_files.written(lines, typed.delimiter), RECORD: json.dumps(record).encode()}


def _local(mark: str, typed: Typed) -> str:
    """A spreadsheet that parts its cells by semicolons reads 1.5 as a date."""
    return mark.replace(".", ",") if typed.delimiter == ";" and number(mark) is not None else mark


def _ours(parts: Sequence[Part]) -> list[str]:
    return ["id", "name", *(part.id for part in parts), "total", "status", "file"]


def _columns(table: csv_files.Table, parts: Sequence[Part], file: Path) -> list[str]:
    """A name for each column, as far as the widest row. A repeated name gets an invisible ending."""
    width = max([len(table.header), *(len(cells) for _, cells in table.rows)])
    names: list[str] = []
    for words in table.header + [""] * (width - len(table.header)):
        part = re.fullmatch(r"([0-9]+[a-z]?)( \(of .*\))?", words.casefold())
        name = part[1] if part else words.casefold()
        if name not in _ours(parts):
            name = words
        while name in names:
            name += "\0"
        names.append(name)
    for id in {part.id for part in parts} - set(names):  # a heading that was reworded, such as "1a derivation"
        reworded = [k for k, name in enumerate(names) if re.match(rf"{id}\b", name, re.IGNORECASE)]
        if len(reworded) == 1:
            names[reworded[0]] = id
    if not any(part.id in names for part in parts):
        raise Refusal(f"{file} does not hold the marks of this coursework. Move it, or choose another --out.")
    return names


def _record(out: Path) -> dict[str, Any]:
    try:
        return dict(json.loads((out / RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}  # then every mark in the file counts as typed


def _owner(row: Row, entries: Sequence[Entry], where: str) -> Entry | None:
    """Whose row this is. A spreadsheet may have turned the id 007 into 7, or a long one into 1.2E+11."""
    id = row.get("id", "")
    found = [entry for entry in entries if _same_id(entry.student.id, id)]
    if len(found) > 1:
        found = [entry for entry in found if entry.student.name == row.get("name", "")] or found
    if len(found) > 1:
        found = [entry for entry in found if entry.student.id == id] or found
    if len(found) > 1:
        raise Refusal(f"{where}: the id {id} could be {found[0].student.id} or {found[1].student.id}. Type it in full.")
    return found[0] if found else None


def _same_id(ours: str, saved: str) -> bool:
    if ours.casefold() == saved.casefold():
        return True
    if rounded := re.fullmatch(r"[0-9][.,]?([0-9]*)E\+[0-9]+", saved):
        return ours.isdecimal() and float(f"{int(ours):.{len(rounded[1])}e}") == float(saved.replace(",", "."))
    return number(ours) is not None and number(ours) == number(saved) and len(ours) < 16


def _changed(row: Row, last: dict[str, Any], parts: Sequence[Part]) -> Iterator[tuple[str, str]]:
    """The cells of a row that the lecturer typed. An emptied cell is ours again."""
    for name, cell in row.items():
        if not cell or name in ("id", "name", "file"):
            continue
        if name == "status" and not last:
            continue
        if name == "total" and _same(cell, total(row, parts)):
            continue
        if name in last.get("typed", []) or not _same(cell, last.get("wrote", {}).get(name, "")):
            yield name, cell


def _same(cell: str, other: str) -> bool:
    return cell == other or (number(cell) is not None and number(cell) == number(other))

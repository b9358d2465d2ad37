"""marks.csv, which both `seirs mark` and the lecturer write in. What the lecturer typed always stays.

To tell who wrote a cell, a record beside the file holds what `seirs mark` last put there, and which cells were typed.
It also holds two checksums: of the work that was last marked, and of the work on which a cell was last typed.
"""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from seirs_lib.coursework import PART
from seirs_tools.errors import Refusal
from seirs_tools.handouts import tables
from seirs_tools.handouts.exercises import Part
from seirs_tools.handouts.scheme import Entry
from seirs_tools.handouts.students import same_id

FILE = "marks.csv"
RECORD = ".seirs-marks.json"

Row = dict[str, str]


@dataclass
class Typed:
    """What the lecturer has added: cells by student, columns, and rows of people who are not in the class."""

    cells: dict[str, Row] = field(default_factory=dict)
    columns: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    delimiter: str = ""
    record: dict[str, Any] = field(default_factory=dict)  # of the last run
    notes: list[str] = field(default_factory=list)

    def put(self, id: str, column: str, value: str, work: str) -> None:
        """Type in a cell, having seen the work with this checksum. An empty value gives the cell back."""
        cells = self.cells.setdefault(id, {})
        cells.pop(column, None)
        if value:
            cells[column] = value
        if column.startswith(comment_column()) and column not in self.columns:
            self.columns.append(column)
        self.record.setdefault(id, {})["typed on"] = work

    def is_outdated_by(self, id: str, work: str) -> bool:
        """Note the checksum of a student's work, and say whether their marks were typed for other work."""
        last = self.record.setdefault(id, {})
        last["work"] = work
        if not any(PART.fullmatch(column) or column == "total" for column in self.cells.get(id, {})):
            last["typed on"] = work
        return bool(last.setdefault("typed on", work) != work)

    def marked_without_copy(self, id: str) -> Row:
        """Our own cells, if version 1.0 marked this student. It kept no copy of their work to mark again."""
        last = self.record.get(id, {})
        if "work" in last or not last.get("wrote", {}).get("file"):
            return {}
        return {column: cell for column, cell in last["wrote"].items() if column not in last["typed"]}


def comment_column(part_id: str = "") -> str:
    """The column whose text a student gets, about one part or about the whole."""
    return f"feedback on {part_id}" if part_id else "feedback"


def heading(part: Part) -> str:
    """A part's column."""
    return f"{part.id} (of {part.marks:g}{', by hand' if part.value is None else ''})"


def number(cell: str) -> float | None:
    """A mark, with a decimal point or a decimal comma."""
    is_number = re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(E[+-]\d\d)?", cell)
    return float(cell.replace(",", ".")) if is_number else None


def total(row: Row, parts: Sequence[Part]) -> str:
    """The sum of a row's marks, or nothing if it has none."""
    marks = [mark for part in parts if (mark := number(row.get(part.id, ""))) is not None]
    return f"{sum(marks):g}" if marks else ""


def waiting(row: Row, parts: Sequence[Part]) -> list[Part]:
    """The parts that the total still lacks. A total of the lecturer's own lacks none."""
    if number(row["total"]) is not None and not same(row["total"], total(row, parts)):
        return []
    return [part for part in parts if number(row[part.id]) is None]


def typed_in(out: Path, entries: Sequence[Entry]) -> Typed:
    """What the lecturer has typed into the marks.csv of an earlier run, if there is one."""
    file = out / FILE
    if not file.exists():
        return Typed()
    table = tables.read(file, ["id"])
    tables.check_legible(table.header, f"{file}, its header")
    parts = entries[0].parts
    columns = _columns(table, parts, file)
    record = _record(out)
    typed = Typed(delimiter=table.delimiter, record=record)
    typed.notes = [
        f"{FILE} had no column for {part.id}, so it has a new one" for part in parts if part.id not in columns
    ]
    for other in filter(Path.exists, map(file.with_suffix, (".xlsx", ".xls", ".ods", ".numbers"))):
        typed.notes.append(f"{other} is not read. If you typed marks in it, save it as CSV UTF-8, over {FILE}")
    typed.columns = [name for name in columns if name not in _ours(parts)]
    rows = {line: dict(zip(columns, cells, strict=False)) for line, cells in table.rows}
    owners = {line: _owner(row, entries, f"{file}, line {line}") for line, row in rows.items()}
    rowless = [entry for entry in entries if entry not in owners.values()]
    for line, row in rows.items():
        entry = owners[line] or _namesake(row, rowless, record)
        if entry is None:
            tables.check_legible(row.values(), f"{file}, line {line}")
            typed.rows.append(row)
            typed.notes.append(f"the row {row.get('id', '')!r} of {FILE} is not in the class, and is kept")
            continue
        if entry.student.id in typed.cells:
            raise Refusal(f"{file}, line {line}: student {entry.student.id} has a second row. Keep one of them.")
        last = record.get(entry.student.id, {})
        if last.get("token", entry.token) != entry.token:
            raise Refusal(f"{file} holds the marks of other coursework. Choose another --out.")
        cells = typed.cells[entry.student.id] = dict(_changed(row, last, parts))
        tables.check_legible(cells.values(), f"{file}, line {line}")
        if "work" in last and any(not same(cell, last["wrote"].get(name, "")) for name, cell in cells.items()):
            last["typed on"] = last["work"]
    return typed


def files(entries: Sequence[Entry], rows: Sequence[Row], typed: Typed, delimiter: str) -> dict[str, bytes]:
    """marks.csv and its record. The `rows` already hold the typed cells. A new file has this `delimiter`."""
    delimiter = typed.delimiter or (";" if delimiter == ";" else ",")
    parts = entries[0].parts
    columns = [*_ours(parts), *typed.columns]
    headings = {part.id: heading(part) for part in parts}
    lines = [[headings.get(name, name).rstrip("\0") for name in columns]]
    for row in *rows, *typed.rows:
        marks = {name: local(row.get(name, ""), delimiter) for name in (*headings, "total")}
        lines.append([(row | marks).get(name, "") for name in columns])
    record = dict(typed.record)  # a student who has left the class may come back
    for entry, row in zip(entries, rows, strict=True):
        id = entry.student.id
        record[id] = record.get(id, {}) | {"token": entry.token, "wrote": row, "typed": list(typed.cells.get(id, {}))}
    return {FILE: tables.written(lines, delimiter), RECORD: json.dumps(record).encode()}


def local(mark: str, delimiter: str) -> str:
    """A mark for a file with this delimiter. A spreadsheet that parts its cells by semicolons reads 1.5 as a date."""
    if number(mark) is None:
        return mark
    return mark.replace(".", ",") if delimiter == ";" else mark.replace(",", ".")


def _ours(parts: Sequence[Part]) -> list[str]:
    return ["id", "name", *(part.id for part in parts), "total", "status", "file"]


def _columns(table: tables.Table, parts: Sequence[Part], file: Path) -> list[str]:
    """A name for each column, as far as the widest row. A repeated name gets an invisible ending."""
    width = max([len(table.header), *(len(cells) for _, cells in table.rows)])
    names: list[str] = []
    for words in table.header + [""] * (width - len(table.header)):
        part = re.fullmatch(r"([0-9]+[a-z]?)( \(of .*\))?", words.casefold())
        name = part[1] if part else words.casefold()
        if name not in (*_ours(parts), comment_column(), *(comment_column(part.id) for part in parts)):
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
    found = [entry for entry in entries if same_id(entry.student.id, id)]
    if len(found) > 1:
        found = [entry for entry in found if entry.student.name == row.get("name", "")] or found
    if len(found) > 1:
        found = [entry for entry in found if entry.student.id == id] or found
    if len(found) > 1:
        raise Refusal(f"{where}: the id {id} could be {found[0].student.id} or {found[1].student.id}. Type it in full.")
    return found[0] if found else None


def _namesake(row: Row, rowless: Sequence[Entry], record: dict[str, Any]) -> Entry | None:
    """If a spreadsheet has made a date of an id, the name still tells which of the students without a row it is."""
    found = [entry for entry in rowless if entry.student.name == row.get("name") and entry.student.id in record]
    return found[0] if len(found) == 1 and row.get("name") and row.get("id") not in record else None


def _changed(row: Row, last: dict[str, Any], parts: Sequence[Part]) -> Iterator[tuple[str, str]]:
    """The cells of a row that the lecturer typed. An emptied cell is ours again."""
    for name, cell in row.items():
        if not cell or name in ("id", "name", "file"):
            continue
        if name == "status" and not last:
            continue
        if name == "total" and same(cell, total(row, parts)):
            continue
        if name in last.get("typed", []) or not same(cell, last.get("wrote", {}).get(name, "")):
            yield name, cell


def same(cell: str, other: str) -> bool:
    """Whether two cells hold the same text or the same number."""
    return cell == other or (number(cell) is not None and number(cell) == number(other))

"""marks.csv: a view of the marks, in which the lecturer may also type.

Each row bears a version, by which the home knows what it showed. Only a cell that differs from that was typed. So
a copy that stayed open in a spreadsheet, however long, brings in what was typed in it and undoes nothing else.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from seirs_tools.errors import Refusal
from seirs_tools.handouts import tables
from seirs_tools.handouts.scheme import Scheme
from seirs_tools.handouts.students import same_id
from seirs_tools.marking.home import Home, Row
from seirs_tools.marking.marks import number
from seirs_tools.marking.work import TOTAL, column

FILE = "marks.csv"


class Marksheet:
    """The file as it stands, if there is one."""

    def __init__(self, out: Path, work_set: Scheme) -> None:
        self.file = out / FILE
        self.names = {entry.student.id: entry.student.name for entry in work_set.entries}
        self.parts = work_set.entries[0].parts
        overruling = {part.id: column(part) for part in self.parts if part.value is not None} | {"total": TOTAL}
        self.computed = overruling | {"status": "note"}  # and the column for what is typed over each
        ids = [part.id for part in self.parts]
        self.ours = ["id", "name", *ids, "total", "status", "file", *overruling.values(), "feedback", "version"]
        self.delimiter = ";" if work_set.listed.delimiter == ";" else ","
        self.columns: list[str] = []
        self.rows: dict[int, Row] = {}
        self.others: list[Row] = []  # of people who are not in the class
        self.as_read = self.file.read_bytes() if self.file.exists() else None
        if self.as_read is not None:
            table = tables.read(self.file, ["id"])
            self.delimiter = table.delimiter
            self.columns = self._columns(table)
            self.rows = {line: dict(zip(self.columns, cells, strict=False)) for line, cells in table.rows}

    def take(self, home: Home, checksums: Mapping[str, Row]) -> Iterator[str]:
        """Bring home what was typed, and say what is worth knowing. `checksums` are those of today's work, by id."""
        seen = set()
        for line, row in self.rows.items():
            where = f"{self.file}, line {line}"
            owner = self.owner(row, where)
            version = row.get("version") or f"old {owner}"  # as a row from an earlier release is known
            id, shown, work = home.shown(version)
            if owner and owner != id:
                id, shown, work = owner, {}, checksums[owner]
            if id not in self.names:
                tables.check_legible(row.values(), where)
                self.others.append(row)
                yield f"the row {row.get('id', '')!r} of {FILE} is not in the class, and is kept"
            if id in seen:
                raise Refusal(f"{where}: student {id} has a second row. Keep one of them.")
            if id:
                seen.add(id)
                earlier = [shown] if shown else home.history(id)  # a row with no version may be of any age
                cells = self._typed(row, earlier, where, is_foreign=not shown and bool(row.get("version")))
                yield from _take(home, id, cells, earlier, work, version if shown else "", where)

    def owner(self, row: Row, where: str) -> str:
        """The id of the row's student. A spreadsheet may have turned 007 into 7, or a long id into 1.2E+11."""
        found = [id for id in self.names if same_id(id, row.get("id", ""))]
        found = [id for id in found if same(row.get("name", ""), self.names[id])] or found
        found = [id for id in found if id == row["id"]] or found
        if len(found) > 1 and not row.get("version"):
            raise Refusal(f"{where}: the id {row['id']} could be {found[0]} or {found[1]}. Type it in full.")
        return found[0] if len(found) == 1 else ""

    def is_sum(self, row: Row) -> bool:
        """Whether a row's total is just the sum of its marks, as a formula would make it."""
        return same(row.get("total", ""), f"{sum(number(row.get(part.id, '')) or 0 for part in self.parts):g}")

    def written(self, rows: Sequence[Row]) -> bytes:
        """The new file. A spreadsheet that parts its cells by semicolons would read 1.5 as a date."""
        columns = dict.fromkeys([*self.ours, *self.columns, *(name for row in rows for name in row)])
        headings = {p.id: f"{p.id} (of {p.marks:g}{', by hand' if p.value is None else ''})" for p in self.parts}
        marks = {*headings, *map(column, self.parts), "total", TOTAL}
        lines = [[headings.get(name, name).rstrip("\0") for name in columns]]
        for row in *rows, *self.others:
            numbers = {name: row[name] for name in marks if number(row.get(name, "")) is not None}
            local = {name: re.sub("[.,]", "," if self.delimiter == ";" else ".", n) for name, n in numbers.items()}
            lines.append([local.get(name, row.get(name, "")) for name in columns])
        return tables.written(lines, self.delimiter)

    def _typed(self, row: Row, shown: Sequence[Row], where: str, is_foreign: bool) -> Row:
        """The row's cells for typing in. What was typed over a computed mark moves to the column that overrules it."""
        cells = {name: cell for name, cell in row.items() if name not in ("id", "name", "file", "version")}
        for name, overruling in self.computed.items():
            cell = cells.pop(name, "")
            if cell and not is_foreign and not _held(shown, name, cell):
                if name != "total":
                    cells[overruling] = cell
                elif not self.is_sum(row):
                    raise Refusal(f"{where}: the total is computed. Move your {cell} to a column {TOTAL!r}.")
        return cells

    def _columns(self, table: tables.Table) -> list[str]:
        """A name for each column, as far as the widest row. A repeated name gets an invisible ending."""
        tables.check_legible(table.header, f"{self.file}, its header")
        width = max([len(table.header), *(len(cells) for _, cells in table.rows)])
        known = [*self.ours, *(f"feedback on {part.id}" for part in self.parts)]
        names: list[str] = []
        for words in table.header + [""] * (width - len(table.header)):
            name = re.sub(r" \(of .*\)$", "", words.casefold())
            name = name if name in known else words
            while name in names:
                name += "\0"
            names.append(name)
        for id in {part.id for part in self.parts} - set(names):  # a heading that was reworded, as in "1a proof"
            reworded = [k for k, name in enumerate(names) if re.match(rf"{id}\b", name, re.IGNORECASE)]
            if len(reworded) == 1:
                names[reworded[0]] = id
        if not any(part.id in names for part in self.parts):
            raise Refusal(f"{self.file} does not hold the marks of this coursework. Move it, or choose another --out.")
        return names


def _take(home: Home, id: str, cells: Row, shown: Sequence[Row], work: Row, version: str, where: str) -> Iterator[str]:
    """Take the cells that have changed since this version of the row was written, or was last read."""
    taken, now = home.typed(id, version) if version else {}, home.typed(id)
    for name, cell in cells.items():
        last = taken[name][0] if name in taken else shown[-1].get(name, "")
        if same(cell, last):
            continue
        tables.check_legible([cell], where)
        current = now.get(name, [""])[0]
        is_doubtful = _held(shown, name, cell)  # it was typed back, or else this is a second copy of the file
        if current and not same(cell, current) and (is_doubtful or not same(last, current)):
            if not cell:
                yield f"{where}: {current!r} stays under {name}, as this copy is old. To empty it, open the file again"
                continue
            yield f"{where}: {cell!r} under {name} replaces {current!r}"
        home.put(id, name, cell, "" if is_doubtful else work.get(name, ""), version)


def _held(shown: Sequence[Row], name: str, cell: str) -> bool:
    return any(same(cell, each.get(name, "")) for each in shown)


def same(cell: str, ours: str) -> bool:
    """Whether a spreadsheet could have saved our text or number so."""
    return tables.same_text(cell, ours) or (number(cell) is not None and number(cell) == number(ours))

"""marks.csv: a view of the marks, in which the lecturer may also type.

Each row bears a version, by which the home knows what it showed. Only a cell that differs from that was typed. So
a copy that stayed open in a spreadsheet, however long, brings in what was typed in it and undoes nothing else.
"""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from seirs_tools.errors import Refusal
from seirs_tools.handouts import tables
from seirs_tools.handouts.scheme import Scheme
from seirs_tools.handouts.students import same_id
from seirs_tools.marking.home import Home
from seirs_tools.marking.marks import Marks, Row, number
from seirs_tools.marking.submissions import checksum
from seirs_tools.marking.work import TOTAL, Work, column

MAX_CELL = 2000  # characters. A student's zip file may hold more names than a spreadsheet's cell can.


class Marksheet:
    """The file as it stands, if there is one."""

    def __init__(self, file: Path, work_set: Scheme, home: Home) -> None:
        self.file, self.home = file, home
        self.names = {entry.student.id: entry.student.name for entry in work_set.entries}
        self.parts = work_set.entries[0].parts
        self.overruling = {part.id: column(part) for part in self.parts if part.value is not None}
        self.overruling |= {"total": TOTAL, "status": "note"}
        ids = [part.id for part in self.parts]
        self.columns = ["id", "name", *ids, "total", "status", "file", *self.overruling.values(), "feedback", "version"]
        self.delimiter = ";" if work_set.listed.delimiter == ";" else ","
        self.others: list[Row] = []  # the rows of people who are not in the class

    def take(self, works: dict[str, Work]) -> Iterator[str]:
        """Bring home what was typed, and say what is worth knowing."""
        table = tables.read(self.file, ["id"])
        names = self._named(table.header)
        missing = [part.id for part in self.parts if part.id not in names]
        if len(missing) == len(self.parts):
            raise Refusal(f"{self.file} does not hold the marks of this coursework. Move it, or choose another --out.")
        if missing:
            yield f"{self.file} had no column for {', '.join(missing)}. Only a part's own column counts"
        self.columns += names
        self.delimiter = table.delimiter
        seen = set()
        for line, cells in table.rows.items():
            where = f"{self.file}, line {line}"
            row = {"name": "", "version": ""} | dict(zip(names, cells, strict=True))
            id = self._owner(row)
            if id in seen:
                raise Refusal(f"{where}: student {id} has a second row. Keep one of them.")
            if id in works:
                seen.add(id)
                yield from self._take_row(id, row, works[id], where)
            else:
                tables.check_legible(cells, where)
                self.others.append(row)
                yield f"{where}: {id!r} is not in the class, and the row is kept"

    def written(self, marks: Iterable[Marks]) -> bytes:
        """The new file. A spreadsheet that parts its cells by semicolons would read 1.5 as a date."""
        rows = [*map(self._row, marks), *self.others]
        columns = dict.fromkeys([*self.columns, *(name for row in rows for name in row)])
        headings = {p.id: f"{p.id} (of {p.marks:g}{', by hand' if p.value is None else ''})" for p in self.parts}
        for row in rows:
            for name in *headings, "total", *self.overruling.values():
                if number(row.get(name, "")) is not None:
                    row[name] = re.sub("[.,]", "," if self.delimiter == ";" else ".", row[name])
        lines = [[row.get(name, "") for name in columns] for row in rows]
        return tables.written([[headings.get(name, name) for name in columns], *lines], self.delimiter)

    def _row(self, marks: Marks) -> Row:
        """A student's cells. Whatever is typed for them, or handed in, gives the row a new version."""
        id, work = marks.student.id, marks.work
        cells = marks.typed | {part.id: marks.given(part) for part in marks.parts}
        cells["total"] = marks.total
        cells["status"] = "; ".join(marks.status())[:MAX_CELL].strip() or "ok"
        shown = {"id": id, "written": cells, "taken": {}, "work": work.checksums}
        version = "v" + checksum([json.dumps([shown, self.home.typed(id)]).encode()])  # a letter keeps it text
        self.home.remember(version, shown)
        files = "; ".join(each.name for each in work.files) or work.earlier.get("file", "")
        return cells | {"id": id, "name": marks.student.name, "file": files[:MAX_CELL], "version": version}

    def _named(self, header: list[str]) -> list[str]:
        """A name for each column. One with no heading of its own is named after its place."""
        tables.check_legible(header, f"{self.file}, its header")
        ours = [*self.columns, *(f"feedback on {part.id}" for part in self.parts)]
        names: list[str] = []
        for place, heading in enumerate(header, 1):
            bare = re.sub(r" \(of .*\)$", "", heading.casefold())
            name = bare if bare in ours else heading
            names.append(name if name and name not in names else f"{heading} (column {place})".strip())
        return names

    def _owner(self, row: Row) -> str:
        """A spreadsheet may have turned 007 into 7, a long id into 1.2E+11, or 3-3 into a date."""
        shown = self.home.recall(row["version"])
        if shown and same_id(shown["id"], row["id"]):
            return str(shown["id"])
        id = (shown or row)["id"]
        found = [each for each in self.names if same_id(each, row["id"])]
        return max(found, key=lambda each: (same(row["name"], self.names[each]), each == id), default=id)

    def _take_row(self, id: str, row: Row, work: Work, where: str) -> Iterator[str]:
        """Take the cells that have changed since this version of the row was written, or was last read."""
        now = {name: value for name, value, _ in self.home.typed(id)}
        version = row["version"] or f"old {id}"  # as a row from an earlier release is known
        shown = self.home.recall(version)
        if not shown or shown["id"] != id:  # the row may be of any age, so any change in it is doubtful
            version = ""
            self._check_computed(row, Marks(work, self.home), where)
            shown = {"written": row, "taken": dict.fromkeys(row, "") | now, "work": work.checksums}
        for name, cell in self._for_typing(row, shown["written"], where).items():
            written, current = shown["written"].get(name, ""), now.get(name, "")
            last = shown["taken"].get(name, written)
            if same(cell, last):
                continue
            tables.check_legible([cell], where)
            is_doubtful = current and same(cell, written) and not same(cell, current)  # typed back, or a second copy
            if not cell and current and (is_doubtful or not same(last, current)):
                yield f"{where}: {current!r} stays under {name}. To empty it, open the file again"
                continue
            if is_doubtful or (current and not same(last, current) and not same(cell, current)):
                yield f"{where}: {cell!r} under {name} replaces {current!r}"
            self.home.put(id, name, cell, "" if is_doubtful else shown["work"].get(name, ""))
            shown["taken"][name] = cell
        if version:
            self.home.remember(version, shown)

    def _check_computed(self, row: Row, marks: Marks, where: str) -> None:
        """In a row that has lost its version, a mark typed over a computed one cannot be told from an old one."""
        computed = {part.id: marks.given(part) for part in self.parts} | {"total": self._sum(row)}
        for name in sorted(computed.keys() & self.overruling.keys()):
            own = self.overruling[name]
            if row.get(name) and not (same(row[name], computed[name]) or same(row[name], row.get(own, ""))):
                advice = f"If you typed it, move it to {own!r}. If not, empty the cell"
                raise Refusal(f"{where}: the row has lost its version, and {name} is not the computed mark. {advice}.")

    def _sum(self, row: Row) -> str:
        """The total, as a formula in the spreadsheet would make it."""
        return f"{sum(number(row.get(part.id, '')) or 0 for part in self.parts):g}"

    def _for_typing(self, row: Row, written: Row, where: str) -> Row:
        """The lecturer's cells. What was typed over a computed cell moves to a column of its own."""
        cells = {name: cell for name, cell in row.items() if name not in ("id", "name", "file", "version")}
        for name, own in self.overruling.items():
            cell = cells.pop(name, "")
            if not cell or same(cell, written.get(name, "")) or (own == TOTAL and same(cell, self._sum(row))):
                continue
            if own == TOTAL and row["version"]:
                raise Refusal(f"{where}: the total is computed. Move your {cell} to the column {TOTAL!r}.")
            cells[own] = cell
        return cells


def same(cell: str, ours: str) -> bool:
    """Whether a spreadsheet could have saved our text or number so."""
    return tables.same_text(cell, ours) or (number(cell) is not None and number(cell) == number(ours))

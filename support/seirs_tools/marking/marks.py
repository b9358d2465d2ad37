"""A student's marks, worked out afresh from their work and from what was typed for it."""

import re
from collections.abc import Iterator

from seirs_tools.handouts.exercises import Part
from seirs_tools.marking.home import Home, Row
from seirs_tools.marking.work import TOTAL, Work, column, judged

MAX_CELL = 2000  # characters. A student's zip file may hold more names than a spreadsheet's cell can.


class Marks:
    """`typed` holds the cells that are in force. A mark that was typed for other work is `outdated`."""

    def __init__(self, work: Work, home: Home) -> None:
        self.work = work
        self.student = work.entry.student
        self.parts = work.entry.parts
        self.out_of = sum(part.marks for part in self.parts)
        self.typed: Row = {}
        self.outdated: Row = {}
        for name, (value, given_for) in home.typed(self.student.id).items():
            if value:
                is_current = work.checksums.get(name, given_for) == given_for
                (self.typed if is_current else self.outdated)[name] = value
        self.given = {part.id: self.typed.get(column(part)) or judged(work, part)[0] for part in self.parts}
        self.given |= {part.id: "" for part in self.parts if column(part) in self.outdated}
        valid = [mark for part in self.parts if (mark := self.mark(part)) is not None]
        self.added = f"{sum(valid):g}" if valid else ""
        overruling = _within(self.typed.get(TOTAL, ""), self.out_of)
        self.total = self.added if overruling is None else f"{overruling:g}"
        self.waiting = [part for part in self.parts if self.mark(part) is None and overruling is None]
        self.is_final = not self.waiting and TOTAL not in self.outdated and not any(self._slips())

    def mark(self, part: Part) -> float | None:
        """The part's mark, if it has a valid one."""
        return _within(self.given[part.id], part.marks)

    def status(self) -> list[str]:
        """All that needs the lecturer's eye."""
        words = [*self.work.status, *self._slips()]
        words += [f"{name} was {old}, maybe for other work: type it again" for name, old in self.outdated.items()]
        if self.total != self.added:
            words.append(f"your total overrules the sum, {self.added or 0}")
        return words

    def row(self) -> Row:
        """Their cells of marks.csv."""
        files = "; ".join(each.name for each in self.work.files) or self.work.earlier.get("file", "")
        status = "; ".join(self.status()) or "ok"
        computed = {"total": self.total, "status": status[:MAX_CELL].strip(), "file": files[:MAX_CELL]}
        return self.typed | {"id": self.student.id, "name": self.student.name} | self.given | computed

    def _slips(self) -> Iterator[str]:
        limits = {column(part): part.marks for part in self.parts} | {TOTAL: self.out_of}
        for name, most in limits.items():
            if name in self.typed and _within(self.typed[name], most) is None:
                yield f"{self.typed[name]!r} under {name} is not a mark from 0 to {most:g}"


def number(cell: str) -> float | None:
    """A mark, with a decimal point or a decimal comma."""
    is_number = re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(E[+-]\d\d)?", cell)
    return float(cell.replace(",", ".")) if is_number else None


def _within(cell: str, most: float) -> float | None:
    mark = number(cell)
    return mark if mark is not None and 0 <= mark <= most + 1e-9 else None

"""A student's marks, worked out afresh from their work and from what was typed for it."""

import re

from seirs_tools.handouts.exercises import Part
from seirs_tools.marking.home import Home
from seirs_tools.marking.work import TOTAL, Work, column

Row = dict[str, str]


class Marks:
    """`typed` holds the cells that are in force. A mark that was typed for other work is `outdated`."""

    def __init__(self, work: Work, home: Home) -> None:
        self.work = work
        self.student = work.entry.student
        self.parts = work.entry.parts
        self.out_of = sum(part.marks for part in self.parts)
        self.typed: Row = {}
        self.outdated: Row = {}
        latest = {name: (value, given_for) for name, value, given_for in home.typed(self.student.id)}
        for name, (value, given_for) in latest.items():
            if work.checksums.get(name, given_for) == given_for:
                self.typed[name] = value
            elif value:
                self.outdated[name] = value

        self.waiting = [part for part in self.parts if self.mark(part) is None]
        added = sum(self.mark(part) or 0 for part in self.parts)
        self.added = self.total = "" if self.waiting == self.parts else f"{added:g}"
        if (overruling := _within(self.typed.get(TOTAL, ""), self.out_of)) is not None:
            self.total, self.waiting = f"{overruling:g}", []
        self.is_final = not (self.waiting or TOTAL in self.outdated or self._slips())

    def given(self, part: Part) -> str:
        """What stands as a part's mark: the lecturer's, or else the command's. It is empty while it waits."""
        if column(part) in self.outdated:
            return ""
        return self.typed.get(column(part)) or self.work.judged(part)[0]

    def mark(self, part: Part) -> float | None:
        """The same as a number, if it is a valid one."""
        return _within(self.given(part), part.marks)

    def status(self) -> list[str]:
        """All that needs the lecturer's eye."""
        words = [*self.work.status, *self._slips()]
        words += [f"{name} was {old}, maybe for other work: type it again" for name, old in self.outdated.items()]
        if self.total != self.added:
            words.append(f"your total overrules the sum, {self.added or 0}")
        return words

    def _slips(self) -> list[str]:
        limits = {column(part): part.marks for part in self.parts} | {TOTAL: self.out_of}
        return [
            f"{value!r} under {name} is not a mark from 0 to {limits[name]:g}"
            for name, value in self.typed.items()
            if value and name in limits and _within(value, limits[name]) is None
        ]


def number(cell: str) -> float | None:
    """A mark, with a decimal point or a decimal comma."""
    is_number = re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(E[+-]\d\d)?", cell)
    return float(cell.replace(",", ".")) if is_number else None


def _within(cell: str, most: float) -> float | None:
    mark = number(cell)
    return mark if mark is not None and 0 <= mark <= most + 1e-9 else None

"""A student's marks, worked out afresh from their work and from what was typed for it."""

from seirs_tools.handouts.exercises import Part
from seirs_tools.marking.home import Home
from seirs_tools.marking.submissions import finite
from seirs_tools.marking.work import TOTAL, Work, column

Row = dict[str, str]


class Marks:
    """`typed` holds the cells that are in force. By column, there are words on each `outdated` mark and each slip."""

    def __init__(self, work: Work, home: Home) -> None:
        self.work = work
        self.student = work.entry.student
        self.parts = work.entry.parts
        self.out_of = sum(part.marks for part in self.parts)
        self.typed: Row = {}
        self.outdated: Row = {}
        self.slips: Row = {}
        limits = {column(part): part.marks for part in self.parts} | {TOTAL: self.out_of}
        latest = {name: (value, given_for) for name, value, given_for in home.typed(self.student.id)}
        for name, (value, given_for) in latest.items():
            is_mark = value and name in limits
            if is_mark and given_for != work.checksums[name]:
                self.outdated[name] = f"{name} was {value}, maybe for other work: type it again"
                continue
            self.typed[name] = value
            if is_mark and _within(value, limits[name]) is None:
                self.slips[name] = f"{value!r} under {name} is not a mark from 0 to {limits[name]:g}"

        self.waiting = [part for part in self.parts if self.mark(part) is None]
        added = sum(self.mark(part) or 0 for part in self.parts)
        self.added = self.total = "" if self.waiting == self.parts else f"{added:g}"
        if (overruling := _within(self.typed.get(TOTAL, ""), self.out_of)) is not None:
            self.total, self.waiting = f"{overruling:g}", []
        self.is_final = not (self.waiting or TOTAL in self.outdated or self.slips)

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
        words = [*self.work.status, *self.slips.values(), *self.outdated.values()]
        if self.total != self.added:
            words.append(f"your total overrules the sum, {self.added or 0}")
        return words


def number(cell: str) -> float | None:
    """A mark, with a decimal point or a decimal comma."""
    return finite(cell.replace(",", "."))


def _within(cell: str, most: float) -> float | None:
    mark = number(cell)
    return mark if mark is not None and 0 <= mark <= most + 1e-9 else None

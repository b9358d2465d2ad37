"""A record of the operations that equations perform, and of what each comes to without infection."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from seirs_engine.equations.operations import CHOICES, RULES, SUMS, Op
from seirs_engine.equations.program import Delayed, Table, Wave
from seirs_engine.rates.piecewise import Array


class Fitted(NamedTuple):
    """The table of a fitted function, as `piecewise.fitted_ratio` reads it."""

    table: Array


class Result(NamedTuple):
    """An operation on two earlier entries. A function of one number has it as both."""

    op: Op
    first: int
    second: int


Entry = float | Fitted | Wave | Table | Delayed | Result  # a compartment is Delayed by zero

# The rules of algebra that show what an expression comes to without infection
_NEUTRAL_FIRST = {Op.ADD: 0.0, Op.MULTIPLY: 1.0}  # 0 + x = x
_NEUTRAL_SECOND = {Op.ADD: 0.0, Op.SUBTRACT: 0.0, Op.MULTIPLY: 1.0, Op.DIVIDE: 1.0}  # x − 0 = x
_WITH_ITSELF = {Op.SUBTRACT: 0.0, Op.DIVIDE: 1.0}  # x − x = 0
_ZERO_FIRST = {Op.MULTIPLY: 0.0, Op.DIVIDE: 0.0, Op.FITTED: 0.0}  # 0/x = 0
_ZERO_SECOND = {Op.MULTIPLY: 0.0, Op.POWER: 1.0}  # x⁰ = 1
_PRESUMED_ZERO = CHOICES | {Op.POWER}  # if either operand is


class Tape:
    """A list of entries, each known by its index. The same entry is never recorded twice.

    Attributes:
        base: For each entry, the one that it equals when every infected compartment is zero.
        presumed: The number that it then is, or None if that depends on the time or on the uninfected. This
            presumes that a minimum or a maximum chooses the side that leads to zero, which only the
            disease-free solution can confirm.
        sick: Whether it reads an infected compartment.
    """

    def __init__(self, infected: Sequence[bool]) -> None:
        """The compartments are the first entries."""
        self.infected = infected
        self.entries: list[Entry] = []
        self.base: list[int] = []
        self.presumed: list[float | None] = []
        self.sick: list[bool] = []
        self._known: dict[object, int] = {}
        self._kept: list[object] = []
        self.zero = len(infected)
        for compartment in range(len(infected)):
            self.input(Delayed(0.0, compartment))
        self._number(0.0)

    def constant(self, value: float) -> int:
        """Record a number. Equal numbers stay apart, so that the operations do not depend on their values."""
        self._kept.append(value)  # or another number could take its id
        return self._record(id(value), float(value), None if value else self.zero, float(value))

    def variable(self, value: float) -> int:
        """Record a number that may be changed afterwards, so that nothing is worked out from its value."""
        return self._record(object(), value)

    def input(self, entry: Wave | Table | Delayed | Fitted) -> int:
        """Record something that the equations read."""
        key: object = id(entry.table) if type(entry) is Fitted else (type(entry), entry)
        if type(entry) is Delayed and self.infected[entry.compartment]:
            return self._record(key, entry, self.zero, 0.0, sick=True)
        return self._record(key, entry)

    def apply(self, op: Op, first: int, second: int) -> int:
        """Record an operation."""
        entry = Result(op, first, second)
        sick = self.sick[first] or self.sick[second]
        bases = self.base[first], self.base[second]
        base = self._simplified(op, *bases)
        if base is None and bases != (first, second):
            base = self.apply(op, *bases)
        presumed = self._presumed(entry) if base is None else self.presumed[base]
        return self._record(entry, entry, base, presumed, sick)

    def earlier(self, index: int, delay: float) -> int:
        """Record an expression again, with every compartment and rate in it read `delay` earlier."""
        moved: dict[int, int] = {}
        for old in ancestors(self.entries, [index]):
            match entry := self.entries[old]:
                case Result():
                    moved[old] = self.apply(entry.op, moved[entry.first], moved[entry.second])
                case Delayed():
                    moved[old] = self.input(Delayed(entry.delay + delay, entry.compartment))
                case Wave():
                    moved[old] = self.input(Wave(entry.period, entry.peak + delay))
                case Table():
                    moved[old] = self.input(entry._replace(lag=entry.lag + delay))
                case _:
                    moved[old] = old
        return moved[index]

    def _simplified(self, op: Op, first: int, second: int) -> int | None:
        """A simpler entry for an operation on two bases, if the rules give one."""
        x = self.presumed[first] if type(self.entries[first]) is float else None
        y = self.presumed[second] if type(self.entries[second]) is float else None
        if (value := _folded(op, x, y)) is not None:
            return self._number(value)
        if y is not None and y == _NEUTRAL_SECOND.get(op):
            return first
        if x is not None and x == _NEUTRAL_FIRST.get(op):
            return second
        if first == second and x is None and op in _WITH_ITSELF:
            return self._number(_WITH_ITSELF[op])
        product = self.entries[first]
        if type(product) is Result and second in (product.first, product.second):
            other = product.first if second == product.second else product.second
            return other if (product.op, op) == (Op.MULTIPLY, Op.DIVIDE) else None  # x·y/y = x
        return None

    def _presumed(self, entry: Result) -> float | None:
        op, first, second = entry
        x = self.presumed[first]
        y = self.presumed[second]
        if op in SUMS and (self._may_choose(first, second) or self._may_choose(second, first)):
            return 0.0  # as in x − max(x, 0)
        value = _folded(op, x, y)
        return 0.0 if value is None and op in _PRESUMED_ZERO and 0 in (x, y) else value

    def _may_choose(self, index: int, other: int) -> bool:
        """Whether an entry is a minimum or a maximum of something that is made from the other."""
        entry = self.entries[index]
        return type(entry) is Result and entry.op in CHOICES and other in ancestors(self.entries, [index])

    def _number(self, value: float) -> int:
        """Record a number that was worked out here. Equal ones are one entry."""
        return self._record((float, value), float(value), None, value)

    def _record(
        self, key: object, entry: Entry, base: int | None = None, presumed: float | None = None, sick: bool = False
    ) -> int:
        """Add an entry unless it is known. By default it is its own base."""
        count = len(self.entries)
        index = self._known.setdefault(key, count)
        if index == count:
            self.entries.append(entry)
            self.base.append(index if base is None else base)
            self.presumed.append(presumed)
            self.sick.append(sick)
        return index


def _folded(op: Op, x: float | None, y: float | None) -> float | None:
    """The result of an operation, if those of its operands that are known settle it."""
    if y == 0 and op in _ZERO_SECOND:
        return _ZERO_SECOND[op]
    if x == 0 and y != 0 and op in _ZERO_FIRST:
        return _ZERO_FIRST[op]
    if x is None or y is None:
        return None
    try:
        return RULES[op].on_floats(x, y)
    except (ArithmeticError, ValueError):
        return None  # it is left to the run, where it is infinite or NaN


def ancestors(entries: Sequence[object], indices: Iterable[int]) -> list[int]:
    """These entries and all that lead to them, in order."""
    found = set(indices)
    waiting = list(found)
    while waiting:
        entry = entries[waiting.pop()]
        if isinstance(entry, Result):
            for operand in entry.first, entry.second:
                if operand not in found:
                    found.add(operand)
                    waiting.append(operand)
    return sorted(found)

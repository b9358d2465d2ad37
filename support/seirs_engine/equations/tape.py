"""The operations of some equations, each once, and what each comes to without infection."""

from collections.abc import Iterable, Sequence
from typing import Any

from seirs_engine.equations.operations import (
    CHOICES,
    FUNCTIONS,
    OPERATORS,
    SUMS,
    Compartment,
    Entry,
    Result,
    Table,
    Wave,
)

# The rules of algebra that show what an expression comes to without infection
_NEUTRAL_FIRST = {"add": 0.0, "multiply": 1.0}  # 0 + x = x
_NEUTRAL_SECOND = {"add": 0.0, "subtract": 0.0, "multiply": 1.0, "divide": 1.0}  # x − 0 = x
_WITH_ITSELF = {"subtract": 0.0, "divide": 1.0}  # x − x = 0
_ZERO_FIRST = {"multiply": 0.0, "divide": 0.0}  # 0/x = 0
_ZERO_SECOND = {"multiply": 0.0, "power": 1.0}  # x⁰ = 1
_PRESUMED_ZERO = CHOICES | {"power"}  # if either operand is

_NO_INPUTS: frozenset[int] = frozenset()


class Tape:
    """A list of entries, each known by its index. The compartments come first.

    Attributes:
        base: For each entry, the one that it equals when every infected compartment is zero.
        presumed: The number that it then is, or None if that depends on the time or on the uninfected. This
            presumes that a minimum or a maximum chooses the side that leads to zero, which only the
            disease-free solution can confirm.
        reads: The indices of the inputs that it depends on: compartments, rates and the factor on transmission.
    """

    def __init__(self, infected: Sequence[bool]) -> None:
        self.infected = infected
        self.entries: list[Entry] = []
        self.base: list[int] = []
        self.presumed: list[float | None] = []
        self.reads: list[frozenset[int]] = []
        self._known: dict[object, int] = {}
        self.zero = len(infected)
        for number in range(len(infected)):
            self.input(Compartment(0.0, number))
        self._number(0.0)

    def constant(self, value: float) -> int:
        """Record a number."""
        return self._add(value, None if value else self.zero, value, _NO_INPUTS)

    def input(self, entry: Entry) -> int:
        """Record something that the equations read."""
        key = type(entry), entry
        if key not in self._known:
            base, presumed = (self.zero, 0.0) if self._is_infected(entry) else (None, None)
            self._known[key] = self._add(entry, base, presumed, frozenset([len(self.entries)]))
        return self._known[key]

    def apply(self, op: str, first: int, second: int) -> int:
        """Record an operation."""
        key = op, first, second
        if key not in self._known:
            bases = self.base[first], self.base[second]
            base = self._simplified(op, *bases)
            if base is None and bases != (first, second):
                base = self.apply(op, *bases)
            presumed = self._presumed(op, first, second) if base is None else self.presumed[base]
            self._known[key] = self._add(Result(*key), base, presumed, self.reads[first] | self.reads[second])
        return self._known[key]

    def earlier(self, index: int, delay: float) -> int:
        """Record an expression again, with every compartment and rate in it read `delay` earlier."""
        moved: dict[int, int] = {}
        for old in self.ancestors([index]):
            match entry := self.entries[old]:
                case Result():
                    moved[old] = self.apply(entry.op, moved[entry.first], moved[entry.second])
                case Compartment():
                    moved[old] = self.input(Compartment(entry.delay + delay, entry.number))
                case Wave():
                    moved[old] = self.input(Wave(entry.period, entry.peak + delay))
                case Table():
                    moved[old] = self.input(entry._replace(lag=entry.lag + delay))
                case _:
                    moved[old] = old
        return moved[index]

    def ancestors(self, indices: Iterable[int]) -> list[int]:
        """These entries and all that lead to them, in order."""
        found = set(indices)
        waiting = list(found)
        while waiting:
            entry = self.entries[waiting.pop()]
            if type(entry) is Result:
                for operand in entry.first, entry.second:
                    if operand not in found:
                        found.add(operand)
                        waiting.append(operand)
        return sorted(found)

    def read_by(self, indices: Iterable[int], *kinds: type) -> list[Any]:
        """The inputs of some kinds that these entries depend on."""
        inputs = _NO_INPUTS.union(*[self.reads[index] for index in indices])
        return [self.entries[index] for index in sorted(inputs) if type(self.entries[index]) in kinds]

    def is_sick(self, index: int) -> bool:
        """Whether an entry reads an infected compartment."""
        return any(self._is_infected(self.entries[each]) for each in self.reads[index])

    def _is_infected(self, entry: Entry) -> bool:
        return type(entry) is Compartment and self.infected[entry.number]

    def _simplified(self, op: str, first: int, second: int) -> int | None:
        """A simpler entry for an operation on two bases, if the rules give one."""
        x = self.presumed[first] if type(self.entries[first]) is float else None
        y = self.presumed[second] if type(self.entries[second]) is float else None
        if (x is not None or y is not None) and (value := _folded(op, x, y)) is not None:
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
            return other if (product.op, op) == ("multiply", "divide") else None  # x·y/y = x
        return None

    def _presumed(self, op: str, first: int, second: int) -> float | None:
        x = self.presumed[first]
        y = self.presumed[second]
        if op in SUMS and (self._may_choose(first, second) or self._may_choose(second, first)):
            return 0.0  # as in x − max(x, 0)
        value = _folded(op, x, y)
        return 0.0 if value is None and op in _PRESUMED_ZERO and 0 in (x, y) else value

    def _may_choose(self, index: int, other: int) -> bool:
        """Whether an entry is a minimum or a maximum of something that is made from the other."""
        entry = self.entries[index]
        return type(entry) is Result and entry.op in CHOICES and other in self.ancestors([index])

    def _number(self, value: float) -> int:
        """Record a number that was worked out here. Equal ones are one entry."""
        if (float, value) not in self._known:
            self._known[float, value] = self._add(float(value), None, value, _NO_INPUTS)
        return self._known[float, value]

    def _add(self, entry: Entry, base: int | None, presumed: float | None, reads: frozenset[int]) -> int:
        """With no base, an entry is its own."""
        index = len(self.entries)
        self.entries.append(entry)
        self.base.append(index if base is None else base)
        self.presumed.append(presumed)
        self.reads.append(reads)
        return index


def _folded(op: str, x: float | None, y: float | None) -> float | None:
    """The result of an operation, if those of its operands that are known settle it."""
    if y == 0 and op in _ZERO_SECOND:
        return _ZERO_SECOND[op]
    if x == 0 and y != 0 and op in _ZERO_FIRST:
        return _ZERO_FIRST[op]
    if x is None or y is None:
        return None
    try:
        value = FUNCTIONS[op](x) if op in FUNCTIONS else OPERATORS[op](x, y)
    except (ArithmeticError, ValueError):
        return None  # it is left to the run, where it is infinite or NaN
    # Two ways to one number, such as NumPy's exp and Python's, may differ in the last digits. That is no difference.
    is_round_off = (op in SUMS or op == "log") and abs(value) < 1e-15 * abs(x)
    return 0.0 if is_round_off else value

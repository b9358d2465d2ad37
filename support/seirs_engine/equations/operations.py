"""What equations are made of: the operations that they may use, and the things that they read.

To allow another of NumPy's functions of one number, add a row to FUNCTIONS.
For a difference such as f(a + I) − f(a), add a case to `_change` in `cancellation.py` too.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from seirs_engine.rates.piecewise import Piecewise

# Each has NumPy's name for it, and Python's own way of doing it.
FUNCTIONS: dict[str, Callable[..., float]] = {
    "exp": math.exp,
    "log": math.log,
    "expm1": math.expm1,
    "log1p": math.log1p,
}
OPERATORS: dict[str, Callable[..., float]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": math.pow,
    "minimum": min,
    "maximum": max,
}
SUMS = frozenset(["add", "subtract"])
CHOICES = frozenset(["minimum", "maximum"])


class Result(NamedTuple):
    """An operation on two earlier entries, which are given by their indices. A function of one has it as both.

    Besides those above there is "look up", which reads its second operand, a `Piecewise`, at its first.
    """

    op: str
    first: int
    second: int


class Compartment(NamedTuple):
    """The compartment with this index, a time `delay` earlier."""

    delay: float
    number: int


class Wave(NamedTuple):
    """cos(2π(t − peak)/period)."""

    period: float
    peak: float

    def at(self, t: Any, side: Any) -> Any:
        """Its value at some times. It has no jumps, so `side` does not matter."""
        return np.cos(2 * np.pi * (t - self.peak) / self.period)


class Table(NamedTuple):
    """A rate that is given by `pieces`, read `lag` earlier, repeated, and not below `least`."""

    pieces: Piecewise
    period: float
    lag: float = 0.0
    least: float = -np.inf

    def at(self, t: Any, side: Any) -> Any:
        """Its value at some times. At a jump, `side` tells which side is meant: it is a time on that side."""
        origin = self.lag
        if self.period < np.inf:
            origin += self.period * np.floor((side - origin) / self.period)
        values = self.pieces(t - origin, self.pieces.piece(side - origin))
        return np.maximum(values[..., 0], self.least)


class Factor(NamedTuple):
    """A number that multiplies the transmission parameters. It is given when the equations are evaluated."""


Entry = float | Result | Compartment | Wave | Table | Piecewise | Factor

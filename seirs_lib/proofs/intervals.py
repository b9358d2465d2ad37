"""Intervals that are sure to hold a true value, whatever the round-off. mpmath does the arithmetic."""

from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from math import isfinite
from typing import Any

from mpmath import iv

from seirs_lib.chapter.comparisons import Outcome, Reason, outcome

Interval = Any


def exact(x: float | str) -> Interval:
    """The decimal number that x is written as: 0.1 stands for one tenth, and not for the float nearest to it."""
    return iv.mpf(x if isinstance(x, str) else repr(float(x)))


def exp(x: Interval) -> Interval:
    """The exponential."""
    return _widened(iv.exp, x)


def cos(x: Interval) -> Interval:
    """The cosine."""
    return _widened(iv.cos, x)


def sin(x: Interval) -> Interval:
    """The sine."""
    return _widened(iv.sin, x)


def _widened(function: Callable[[Interval], Interval], x: Interval) -> Interval:
    """mpmath rounds an approximation outward, which can miss the true value in the last bit. Allow for eight."""
    return function(x) * (1 + iv.mpf([-8, 8]) * iv.eps)


def least(x: Interval, y: Interval) -> Interval:
    """The smaller of two numbers."""
    return iv.mpf([min(x.a, y.a), min(x.b, y.b)])


def greatest(x: Interval, y: Interval) -> Interval:
    """The larger of two numbers."""
    return -least(-x, -y)


def shown(x: Interval, places: int) -> str:
    """An interval, rounded outward."""
    if not isfinite(float(x.a)) or not isfinite(float(x.b)) or abs(x).b > 1e15:
        return "an interval too wide to show"
    unit = Decimal(10) ** -places
    low = Decimal(float(x.a)).quantize(unit, ROUND_FLOOR)
    high = Decimal(float(x.b)).quantize(unit, ROUND_CEILING)
    return f"[{low}, {high}]".replace("-", "−")


def surely_below(name: str, x: Interval, limit: float | str, places: int = 4) -> Outcome:
    """Whether all of an interval lies below a number."""
    return _compared(name, x, bool(x.b < exact(limit).a), f"below {limit}", places)


def surely_above(name: str, x: Interval, limit: float | str, places: int = 4) -> Outcome:
    """Whether all of an interval lies above a number."""
    return _compared(name, x, bool(x.a > exact(limit).b), f"above {limit}", places)


def _compared(name: str, x: Interval, holds: bool, side: str, places: int) -> Outcome:
    if not isfinite(float(x.a)):  # mpmath makes the whole line of 0/0, and of any sum with a NaN
        return outcome(name, None, 0, f"{name} could be any number", Reason.NAN)
    return outcome(name, holds, 0, f"{name} is in {shown(x, places)}, {'' if holds else 'which is not all '}{side}")

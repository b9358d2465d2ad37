"""Periodic rates, and how compiled equations read them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import cos, floor, inf, isclose, lcm, pi
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .numerics.compiled import Pointer, inline
from .numerics.errors import number, positive
from .numerics.piecewise import PROBES, Array, Piecewise, locate, one_at_a_time, polynomial, tabulate

MAX_CYCLES = 100  # a common period holds at most this many of the longest one


class Profile(NamedTuple):
    """What a model needs to know about a rate."""

    packed: ArrayLike  # the form that `rate_at` reads
    breaks: Array  # the times within a period that a step must end on
    mean: float
    lowest: tuple[float, float]  # the least value, and a time at which it is taken
    varies: bool


@dataclass(frozen=True)
class Cosine:
    """The rate mean + amplitude·cos(2π(t − peak)/period).

    Example:
        >>> float(Cosine(10, 2)(0.5))
        8.0
    """

    mean: float
    amplitude: float
    period: float = 1.0
    peak: float = 0.0

    def __post_init__(self) -> None:
        for name in "mean", "amplitude", "peak":
            number(name, getattr(self, name))
        positive("period", self.period)

    def __call__(self, t: ArrayLike) -> Any:
        return self.mean + self.amplitude * np.cos(2 * pi * (np.asarray(t) - self.peak) / self.period)

    @cached_property
    def _profile(self) -> Profile:
        packed = [0, 2 * pi / self.period, self.mean, self.amplitude, self.peak]
        trough = (self.peak + (self.amplitude > 0) * self.period / 2) % self.period
        return Profile(packed, np.zeros(0), self.mean, (self.mean - abs(self.amplitude), trough), self.amplitude != 0)


@dataclass(frozen=True)
class Steps:
    """The rate `values[k]` from `times[k]` on, with `times[0] == 0`: school terms, campaign days.

    Example:
        >>> campaign = Steps([0, 0.25, 0.27], [0, 30, 0])
        >>> campaign([0.1, 0.25, 1.26]).tolist()
        [0.0, 30.0, 30.0]
    """

    times: Sequence[float]
    values: Sequence[float]
    period: float = 1.0

    def __post_init__(self) -> None:
        period = positive("period", self.period)
        times = tuple(number("times", t, 0, period, "[)") for t in self.times)
        values = tuple(number("values", value) for value in self.values)
        if times[:1] != (0,) or any(a >= b for a, b in pairwise(times)):
            raise ValueError(f"times must start at 0 and increase, got {times}.")
        if len(values) != len(times):
            raise ValueError(f"values must have one entry for each of the {len(times)} times, got {len(values)}.")
        object.__setattr__(self, "times", times)
        object.__setattr__(self, "values", values)

    def __call__(self, t: ArrayLike) -> Any:
        return np.array(self.values)[np.searchsorted(self.times, np.mod(t, self.period), side="right") - 1]

    @cached_property
    def _profile(self) -> Profile:
        table = Piecewise(np.array([*self.times, self.period]), np.reshape(self.values, (-1, 1, 1)))
        return _tabulated(table, min(zip(self.values, self.times, strict=True)))


@dataclass(frozen=True)
class Periodic:
    """Any Python function of one time, read on [0, period) and repeated.

    It is fitted once with polynomial pieces, to 1e-11. The fit finds jumps by itself, but can
    miss an event shorter than period/10,000 unless its start and end are in `breakpoints`.

    Example:
        >>> float(Periodic(lambda t: t * (2 - t), period=2)(2.5))
        0.75
    """

    func: Callable[[float], float]
    period: float = 1.0
    breakpoints: Sequence[float] = ()

    def __post_init__(self) -> None:
        if not callable(self.func):
            raise TypeError(f"func must be a function of time, got {self.func!r}.")
        positive("period", self.period)
        object.__setattr__(self, "breakpoints", tuple(number("breakpoints", t) for t in self.breakpoints))

    def __call__(self, t: ArrayLike) -> Any:
        return one_at_a_time(self.func)(np.mod(t, self.period).ravel()).reshape(np.shape(t))[()]

    @cached_property
    def _profile(self) -> Profile:
        lowest = (inf, 0.0)

        def sample(t: Array) -> Array:
            nonlocal lowest
            values = one_at_a_time(self.func)(t)
            k = np.where(np.isfinite(values), values, -inf).argmin()
            if not np.isfinite(values[k, 0]):
                raise _NotFinite(values[k, 0], t[k])
            lowest = min(lowest, (values[k, 0], t[k]))
            return values

        edges = np.unique([0, self.period, *np.mod(self.breakpoints, self.period)])
        table = tabulate("func", sample, edges, probes=PROBES)
        return _tabulated(table, lowest)


Rate = Cosine | Steps | Periodic


class _NotFinite(ValueError):
    """A function returned NaN or infinity. The arguments are that value and the time."""


def _tabulated(table: Piecewise, lowest: tuple[float, float]) -> Profile:
    varies = bool(np.ptp(table.coef[:, 0]) > 0 or table.coef[:, 1:].any())
    packed = np.concatenate([[1, table.edges[-1]], table.packed()])
    return Profile(packed, table.edges[:-1] if varies else np.zeros(0), float(table.mean()[0]), lowest, varies)


def as_rate(name: str, value: Rate | float) -> Rate:
    """Check that a rate is never negative. A plain number is a constant rate."""
    if not isinstance(value, Rate):
        if callable(value):
            raise TypeError(f"{name} needs a period: write Periodic(func, period) for a function of time.")
        return Cosine(number(name, value, 0), 0.0)
    try:
        least, when = value._profile.lowest
    except _NotFinite as error:
        least, when = error.args
    if not -1e-14 * abs(getattr(value, "mean", 0)) <= least < inf:
        raise ValueError(f"{name} must lie in [0, inf) at all times, got {least:.6g} at t = {when:.6g}.")
    return value


def common_period(rates: Mapping[str, Rate]) -> float:
    """The least common period of the rates that vary, or 1 if none does."""
    periods = {name: rate.period for name, rate in rates.items() if rate._profile.varies}
    longest = max(periods.values(), default=1.0)
    ratios = {p: Fraction(longest / p).limit_denominator(MAX_CYCLES) for p in periods.values() if p != longest}
    cycles = lcm(*(ratio.denominator for ratio in ratios.values()))
    if cycles > MAX_CYCLES or not all(isclose(longest / p, ratio, rel_tol=1e-12) for p, ratio in ratios.items()):
        given = " and ".join(f"{period:.12g} for {name}" for name, period in periods.items())
        raise ValueError(
            f"The periods must have a common multiple of at most {MAX_CYCLES} times the longest, got {given}. "
            "Write a period such as a third as 1/3, not 0.333."
        )
    return float(longest * cycles)


@inline
def rate_at(p: Pointer, at: int, t: float, inside: float) -> float:
    """The rate packed at p[at], at time t, on the side of any jump where `inside` lies."""
    if p[at] == 0:
        return float(p[at + 2] + p[at + 3] * cos(p[at + 1] * (t - p[at + 4])) if p[at + 3] else p[at + 2])
    shift = p[at + 1] * floor(inside / p[at + 1])
    start, x = locate(p, at + 2, t - shift, inside - shift)
    return max(polynomial(p, at + 2, start, x), 0.0)  # the fit may dip below a rate that touches zero

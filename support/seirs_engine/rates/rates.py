"""Rates that vary in time."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import inf, pi
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seirs_engine.errors import SolverError, checked_times, is_number, number, plain, positive
from seirs_engine.rates.fitting import PROBES, one_at_a_time, tabulate
from seirs_engine.rates.periods import may_have_the_period_one
from seirs_engine.rates.piecewise import Array, Piecewise


class _Default(float):
    """A period that the caller left out."""


class Profile(NamedTuple):
    """What a model needs to know about a rate."""

    mean: float
    lowest: tuple[float, float]  # the least value, and a time at which it is taken
    varies: bool
    pieces: Piecewise | None  # None for a cosine
    first_release: bool | None = None  # its pickles have a fifth field, and other meanings for these four


def _unpickle(rate: "Rate", state: dict[str, Any]) -> None:
    """A profile from the first release is left out, and so is worked out again."""
    if "_profile" in state and state["_profile"].first_release is not None:
        del state["_profile"]
    vars(rate).update(state)


@dataclass(frozen=True)
class Cosine:
    """The rate mean + amplitude·cos(2π(t − peak)/period).

    Example:
        >>> from seirs_lib import Cosine
        >>> float(Cosine(10, 2)(0.5))
        8.0
    """

    mean: float
    amplitude: float
    period: float = _Default(1)
    peak: float = 0.0

    __setstate__ = _unpickle

    def __post_init__(self) -> None:
        left_out = isinstance(self.period, _Default)
        positive("period", self.period)
        for name in "mean", "amplitude", "period", "peak":
            number(name, getattr(self, name))
            object.__setattr__(self, name, plain(getattr(self, name)))
        if left_out and 1 < self.peak <= 366:
            raise ValueError(
                f"peak is {self.peak:g}, but the period is 1 unless you give it. "
                "For time in days, add period=365; or write period=1 if that is meant."
            )

    def __call__(self, t: ArrayLike) -> Any:
        return self.mean + self.amplitude * np.cos(2 * pi * (checked_times(t) - self.peak) / self.period)

    @cached_property
    def _profile(self) -> Profile:
        trough = (self.peak + (self.amplitude > 0) * self.period / 2) % self.period
        return Profile(self.mean, (self.mean - abs(self.amplitude), trough), self.amplitude != 0, None)


@dataclass(frozen=True)
class Steps:
    """The rate `values[k]` from `times[k]` on, with `times[0] == 0`: school terms, campaign days.

    With `period=math.inf` it never repeats, as for one lockdown. Such a model has runs, but no thresholds.

    Example:
        >>> from seirs_lib import Steps
        >>> campaign = Steps([0, 0.25, 0.27], [0, 30, 0])
        >>> campaign([0.1, 0.25, 1.26]).tolist()
        [0.0, 30.0, 30.0]
    """

    times: Sequence[float]
    values: Sequence[float]
    period: float = 1.0

    __setstate__ = _unpickle

    def __post_init__(self) -> None:
        period = inf if is_number(self.period) and self.period == inf else positive("period", self.period)
        times = tuple(number("times", t, 0, period, "[)") for t in self.times)
        values = tuple(number("values", value) for value in self.values)
        if times[:1] != (0,) or any(a >= b for a, b in pairwise(times)):
            raise ValueError(f"times must start at 0 and increase, got {times}.")
        if len(values) != len(times):
            raise ValueError(f"values must have one entry for each of the {len(times)} times, got {len(values)}.")
        object.__setattr__(self, "times", times)
        object.__setattr__(self, "values", values)
        object.__setattr__(self, "period", plain(self.period))

    def __call__(self, t: ArrayLike) -> Any:
        times = checked_times(t)
        if self.period < inf:
            times = times % self.period
        return np.array(self.values)[np.searchsorted(self.times[1:], times, side="right")]

    @cached_property
    def _profile(self) -> Profile:
        end = self.period if self.period < inf else 2 * self.times[-1] + 1
        pieces = Piecewise(np.array([*self.times, end], dtype=float), np.reshape(self.values, (-1, 1, 1)))
        return _tabulated(pieces, min(zip(self.values, self.times, strict=True)))


@dataclass(frozen=True, eq=False)
class Periodic:
    """Any Python function of one time, read on [0, period) and repeated.

    It is fitted at once with polynomial pieces, to 1e-11, and the function is not read again. The
    fit finds jumps by itself, but can miss an event shorter than period/10,000 unless its start and
    end are in `breakpoints`.

    Example:
        >>> from seirs_lib import Periodic
        >>> round(float(Periodic(lambda t: t * (2 - t), period=2)(2.5)), 10)
        0.75
    """

    func: Callable[[float], float]
    period: float = _Default(1)
    breakpoints: Sequence[float] = ()

    __setstate__ = _unpickle

    def __post_init__(self) -> None:
        if not callable(self.func):
            raise TypeError(f"func must be a function of time, got {self.func!r}.")
        left_out = isinstance(self.period, _Default)
        positive("period", self.period)
        object.__setattr__(self, "period", plain(self.period))
        object.__setattr__(self, "breakpoints", tuple(number("breakpoints", t) for t in self.breakpoints))
        with suppress(_NotFinite, SolverError, NameError):  # a model that uses it reports these, by the rate's name
            pieces = self._profile.pieces
            if left_out and pieces and not may_have_the_period_one(self.func, pieces):
                raise ValueError(
                    "func does not repeat after t = 1, but the period is 1 unless you give it. Give its period, "
                    "as in Periodic(func, period=365), or write period=1 to read only 0 ≤ t < 1."
                )

    def __call__(self, t: ArrayLike) -> Any:
        times = checked_times(t) % self.period
        if "_profile" not in self.__dict__:  # it could not be fitted
            return one_at_a_time("func", self.func)(times.ravel()).reshape(times.shape)[()]
        pieces: Any = self._profile.pieces
        return np.maximum(pieces(times)[..., 0], least_value(self))[()]

    def __eq__(self, other: object) -> bool:
        """One function can give two rates, if what it reads has changed in between."""
        return isinstance(other, Periodic) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key()[1:])  # func may have no hash

    def _key(self) -> tuple[object, ...]:
        profile = self.__dict__.get("_profile")
        return self.func, self.period, self.breakpoints, profile and profile.pieces.packed().tobytes()

    @cached_property
    def _profile(self) -> Profile:
        lowest = (inf, 0.0)
        values_at = one_at_a_time("func", self.func)

        def sample(t: Array) -> Array:
            nonlocal lowest
            values = values_at(t)
            k = np.where(np.isfinite(values), values, -inf).argmin()
            if not np.isfinite(values[k, 0]):
                raise _NotFinite(values[k, 0], t[k])
            lowest = min(lowest, (values[k, 0], t[k]))
            return values

        edges = np.unique([0, self.period, *np.mod(self.breakpoints, self.period)])
        pieces = tabulate("func", sample, edges, probes=PROBES)
        return _tabulated(pieces, lowest)


Rate = Cosine | Steps | Periodic


class _NotFinite(ValueError):
    """A function returned NaN or infinity. The arguments are that value and the time."""


def _tabulated(pieces: Piecewise, lowest: tuple[float, float]) -> Profile:
    varies = bool(np.ptp(pieces.coef[:, 0]) > 0 or pieces.coef[:, 1:].any())
    mean = pieces.mean()[0] if varies else pieces.coef[0, 0, 0]
    return Profile(float(mean), lowest, varies, pieces)


def profile(rate: Rate, name: str = "A rate") -> Profile:
    """A rate's mean, its least value and its pieces."""
    try:
        return rate._profile
    except _NotFinite as error:
        raise ValueError("{} must be finite at all times, got {} at t = {:.6g}.".format(name, *error.args)) from None


def least_value(rate: Rate) -> float:
    """The value below which a rate's fit is not read: the fit may dip below a rate that touches zero."""
    return 0.0 if rate._profile.lowest[0] >= 0 else -inf


def is_ever_negative(value: object) -> bool:
    """Whether a value is a number below zero, or a rate that falls below zero by more than round-off."""
    if not isinstance(value, Rate):
        return isinstance(value, int | float) and value < 0
    with suppress(_NotFinite, SolverError, NameError):  # these are reported when the rate is read
        return value._profile.lowest[0] < -1e-14 * abs(value._profile.mean)
    return False


def as_rate(name: str, value: Rate | float) -> Rate:
    """A checked rate. A plain number is a constant rate."""
    rate = checked_rate(name, value)
    return rate if isinstance(rate, Rate) else Cosine(rate, 0.0)


def checked_rate(name: str, value: Rate | float) -> Rate | float:
    """Check that a rate or a number is never negative."""
    if not isinstance(value, Rate):
        if callable(value):
            raise TypeError(f"{name} needs a period: write Periodic(func, period) for a function of time.")
        return number(name, value, 0)
    try:
        least, when = value._profile.lowest
    except _NotFinite as error:
        least, when = error.args
    if not -1e-14 * abs(getattr(value, "mean", 0)) <= least < inf:
        raise ValueError(f"{name} must lie in [0, inf) at all times, got {least:.6g} at t = {when:.6g}.")
    return value


def scaled(rate: Rate, factor: float) -> Rate:
    """A rate times a positive number."""
    if isinstance(rate, Cosine):
        return replace(rate, mean=factor * rate.mean, amplitude=factor * rate.amplitude)
    if isinstance(rate, Steps):
        return replace(rate, values=[factor * value for value in rate.values])
    pieces: Any = rate._profile.pieces
    least, when = rate._profile.lowest
    result = copy(rate)
    result.__dict__["_profile"] = _tabulated(Piecewise(pieces.edges, factor * pieces.coef), (factor * least, when))
    return result

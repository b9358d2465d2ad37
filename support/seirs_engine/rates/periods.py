"""Find the common period of some rates, and notice a function whose period was forgotten."""

import warnings
from collections.abc import Callable, Mapping
from fractions import Fraction
from math import floor, inf, isclose, lcm
from typing import NamedTuple

import numpy as np

from seirs_engine.rates.fitting import one_at_a_time
from seirs_engine.rates.piecewise import Array, Piecewise

MAX_CYCLES = 100  # a common period holds at most this many of the longest one

_SPREAD = np.sort(np.arange(1, 101) * (np.sqrt(5) - 1) / 2 % 1)  # uneven, so that no period fits them


class Breaks(NamedTuple):
    """Times that come round again in every period, unless that is infinite."""

    times: Array
    period: float

    def between(self, since: float, until: float) -> Array:
        """All of them that lie strictly between two times."""
        times = self.times
        if self.period < inf:
            cycles = np.arange(floor(since / self.period), until / self.period)
            times = np.add.outer(self.period * cycles, times % self.period).ravel()
        return times[(since < times) & (times < until)]


class NoCommonPeriod(ValueError):
    """Some periods never come round together, or do so too seldom."""


def common_period(periods: Mapping[str, float]) -> float:
    """The least common multiple of some named periods, or 1 if there is none."""
    longest = max(periods.values(), default=1.0)
    if longest == inf:
        return inf
    ratios = {p: Fraction(longest / p).limit_denominator(MAX_CYCLES) for p in periods.values() if p != longest}
    cycles = lcm(*(ratio.denominator for ratio in ratios.values()))
    if cycles > MAX_CYCLES or not all(isclose(longest / p, ratio, rel_tol=1e-12) for p, ratio in ratios.items()):
        given = " and ".join(f"{period:.12g} for {name}" for name, period in periods.items())
        raise NoCommonPeriod(
            f"The periods must have a common multiple of at most {MAX_CYCLES} times the longest, got {given}. "
            "Write a period such as a third as 1/3, not 0.333."
        )
    return float(longest * cycles)


def may_have_the_period_one(func: Callable[[float], float], fit: Piecewise) -> bool:
    """Whether a function that was fitted on [0, 1) repeats that, or is plainly meant to be cut at 1.

    One that is meant to be cut varies before 1. After that it is not defined, or it never turns back.
    """
    widths = np.diff(fit.edges)
    ages = np.union1d(_SPREAD, (fit.edges[:-1] + 0.382 * widths)[widths > 1e-6][:100])
    later = np.union1d(np.add.outer(np.arange(1, 8), ages), np.geomspace(8.01, 4000.7, 2000))
    try:
        with warnings.catch_warnings(action="ignore"):
            values = one_at_a_time("func", func)(later)[:, 0]
    except Exception:
        return True
    repeated = fit(later % 1)[:, 0]
    size = np.abs(repeated).max()
    if (np.abs(values - repeated) <= 1e-3 * np.ptp(repeated) + 1e-9 * size).all():
        return True
    changes = np.diff(values[np.isfinite(values)])
    return bool(np.ptp(repeated) > 1e-9 * size and ((changes >= 0).all() or (changes <= 0).all()))

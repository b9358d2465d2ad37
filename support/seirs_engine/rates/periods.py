"""Find the common period of some rates, and notice a function whose period was forgotten."""

import warnings
from collections.abc import Callable, Mapping
from fractions import Fraction
from math import inf, isclose, lcm

import numpy as np

from seirs_engine.rates.fitting import one_at_a_time
from seirs_engine.rates.piecewise import Array

MAX_CYCLES = 100  # a common period holds at most this many of the longest one

_SPREAD = np.sort(np.arange(1, 101) * (np.sqrt(5) - 1) / 2 % 1)  # uneven, so that no period fits them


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


def repeats_more_slowly(func: Callable[[float], float]) -> bool:
    """Whether a function plainly has a period other than 1.

    A ramp, a decay, a step or a bump within [0, 1) is meant to be cut there. So is a function that
    fails, goes negative or grows without bound later on.
    """
    sample = one_at_a_time("func", func)
    try:
        with warnings.catch_warnings(action="ignore"):
            inner = sample(_SPREAD)
            if np.ptp(inner) > 0 and np.abs(sample(_SPREAD + 1) - inner).max() <= 1e-6 * np.ptp(inner):
                return False
            later = sample(np.geomspace(2, 1e4, 400))
            late = sample(1e4 * (1 + _SPREAD))
            latest = sample(1e4 * (2 + _SPREAD))
            ends = sample(np.array([0, 1 - 1e-12]))
    except Exception:
        return False
    outer = np.concatenate([later, late, latest])
    if not np.isfinite(outer).all() or outer.min() < 0 <= inner.min():
        return False
    flat = np.ptp(inner) <= 1e-4 * np.abs(inner).max() and np.ptp(outer) > 100 * np.ptp(inner)
    if np.ptp(outer) <= 1e-12 * np.abs(outer).max():
        return False
    return bool(flat or _rises_and_falls(outer, 4 * np.ptp(inner)) or (_swings(late, latest) and not _joins_up(ends)))


def _rises_and_falls(values: Array, by: float) -> bool:
    rise = (values - np.minimum.accumulate(values)).max()
    fall = (np.maximum.accumulate(values) - values).max()
    return bool(min(rise, fall) > by)


def _swings(late: Array, latest: Array) -> bool:
    """Whether two far stretches cover the same range."""
    apart = abs(late.max() - latest.max()) + abs(late.min() - latest.min())
    return bool(apart < 0.2 * np.ptp(late) and np.ptp(late) > 1e-9 * np.abs(late).max())


def _joins_up(ends: Array) -> bool:
    """Whether the function ends where it began, as the arch 1 + sin(πt) does."""
    return bool(np.ptp(ends) <= 1e-9 * np.abs(ends).max())

"""The times on which a step must end: pulses, jumps of a rate, and their echoes through the delays."""

from collections.abc import Sequence
from math import ceil, floor, inf, log10
from typing import NamedTuple

import numpy as np

from seirs_engine.equations.system import System
from seirs_engine.errors import BeyondLimits
from seirs_engine.rates.piecewise import Array
from seirs_engine.solver.starts import Start
from seirs_engine.solver.steps import FUZZ, Mask

MAX_STEPS = 3_000_000
MAX_PULSES = 100_000
MAX_ECHOES = 500  # of one jump. With many delays the later generations are left to the error control.


class Stops(NamedTuple):
    times: Array  # from the start to the end
    pulsed: Mask  # which of them are pulses
    jumps: Array  # the times whose echoes are among the stops


def plan_stops(system: System, start: Start, until: float, rtol: float, pulse_at_end: bool) -> Stops:
    """The stops of one run."""
    _check_length(system, start.time, until)
    if system.pulse_period == inf and not system.breaks and not system.delays:
        return Stops(np.array([start.time, until]), np.zeros(2, dtype=bool), np.array([start.time]))

    # Each passage through a delay smooths a jump by one derivative. Tighter tolerances feel more of them.
    generations = min(ceil(-0.6 * log10(rtol)), 7)
    pulses = _pulses(system.pulse_period, start, until)
    breaks = [each.between(start.time, until) for each in system.breaks]
    jumps = np.concatenate([start.jumps, [start.time], pulses, *breaks])
    lags = echoes(system.delays, generations, min(MAX_ECHOES, 10 * MAX_STEPS // len(jumps)))
    times, pulsed = _merged(np.add.outer(jumps, lags), pulses, start.time, until, system.reach)
    pulsed[0] &= start.pulse_due
    pulsed[-1] &= pulse_at_end
    return Stops(times, pulsed, jumps)


def longest_step(system: System) -> float:
    """A step spans at most a quarter of any rate's period."""
    return min((rate.period for rate in system.rates), default=inf) / 4


def _merged(candidates: Array, pulses: Array, since: float, until: float, reach: float) -> tuple[Array, Mask]:
    """The stops, and which of them are pulses.

    Rounding sets apart times that should be equal. Keep one of each cluster: the pulse, if it has one.
    """
    earliest = since + FUZZ * (since + reach)
    latest = until - FUZZ * (until + reach)
    inner = candidates[(earliest < candidates) & (candidates < latest)]
    inner.sort()
    apart = inner[1:] - inner[:-1] > FUZZ * (inner[1:] + reach)
    times = np.concatenate([[since], inner[:1], inner[1:][apart], [until]])

    clusters = times[1:-1].searchsorted(pulses, side="right")
    clusters[pulses >= latest] = len(times) - 1
    times[clusters] = pulses
    times[0] = since
    times[-1] = until
    pulsed = np.zeros(len(times), dtype=bool)
    pulsed[clusters] = True
    return times, pulsed


def echoes(delays: Sequence[float], generations: int, most: int = MAX_ECHOES) -> Array:
    """Zero, and every sum of up to `generations` delays. A generation after the first must fit within `most`."""
    lags = {0.0}
    newest = {0.0}
    for generation in range(generations):
        sums = sorted(lag + delay for lag in newest for delay in delays)
        newest = {lag for k, lag in enumerate(sums) if k == 0 or lag - sums[k - 1] > FUZZ * lag} - lags
        if generation and len(lags) + len(newest) > most:
            break
        lags |= newest
    return np.array(sorted(lags))


def _pulses(period: float, start: Start, until: float) -> Array:
    """The pulses from the start to the end, both included."""
    if period == inf:
        return np.zeros(0)
    first = max(ceil(start.time / period * (1 - FUZZ)), 0 if start.pulse_due else 1)
    last = floor(until / period * (1 + FUZZ))
    return period * np.arange(first, last + 1.0)


def _check_length(system: System, since: float, until: float) -> None:
    if (until - since) / system.pulse_period > MAX_PULSES:
        raise BeyondLimits(
            f"until must lie in ({since:g}, {since + MAX_PULSES * system.pulse_period:g}], got {until:g}. "
            f"A run holds at most {MAX_PULSES:,} pulses."
        )
    pace = 1 / longest_step(system) + sum(len(each.times) / each.period for each in system.breaks)
    if (until - since) * pace > MAX_STEPS:
        raise BeyondLimits(
            f"until must lie in ({since:g}, {since + MAX_STEPS / pace:.3g}] for these rates, got {until:g}. "
            f"A run takes at most {MAX_STEPS:,} steps."
        )

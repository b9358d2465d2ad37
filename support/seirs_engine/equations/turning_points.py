"""Find the short seasons that equations make out of smooth rates, as max(cos t − 0.99, 0) and exp(900·cos t) do.

A step could pass over one and see nothing of it. But each lies round a turning point of something that
goes into the maximum or the exponential, or between two zeros of such things. So steps end on
those, and on the kinks at a season's two ends.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from math import inf

import numpy as np

from seirs_engine.equations.formula import Formula
from seirs_engine.equations.operations import CHOICES, Compartment, Factor, Result, Table, Wave
from seirs_engine.equations.tape import Tape
from seirs_engine.rates.fitting import PROBES
from seirs_engine.rates.periods import Breaks, NoCommonPeriod, common_period
from seirs_engine.rates.piecewise import Array


def turning_points(tape: Tape, slopes: Sequence[int]) -> list[Breaks]:
    """The turning points and kinks of each part of the slopes that reads only rates, and is then bent."""
    found = []
    for rates, shaped in _shaped(tape, slopes).items():
        periods = {str(k): rate.period for k, rate in enumerate(rates)}
        is_curved = any(isinstance(rate, Wave) or rate.pieces.coef[:, 1:].any() for rate in rates)
        if is_curved and max(periods.values()) < inf:
            with suppress(NoCommonPeriod):  # each of the rates still has its own turning points
                period = common_period(periods)
                count = max(PROBES, round(100 * period / min(periods.values())))
                t = np.linspace(-period / count, period + period / count, count + 3)
                times = np.concatenate([_turns(tape, shaped, t), _kinks(tape, shaped, t)])
                found.append(Breaks(np.unique(times % period), period))
    return found


def _shaped(tape: Tape, slopes: Sequence[int]) -> dict[tuple[Wave | Table, ...], list[int]]:
    """The entries that depend on time alone, and lead to or from a function or a divisor, by the rates they read."""
    bent = [
        entry.second if entry.op == "divide" else index
        for index, entry in enumerate(tape.entries)
        if type(entry) is Result and entry.op not in ("add", "subtract", "multiply")
    ]
    shaped = defaultdict(list)
    if tape.read_by(bent, Wave, Table):
        for index in sorted(set(tape.ancestors(bent)) & set(tape.ancestors(slopes))):
            rates = tuple(tape.read_by([index], Wave, Table))
            if rates and not tape.read_by([index], Compartment, Factor):
                shaped[rates].append(index)
    return shaped


def _turns(tape: Tape, shaped: list[int], t: Array) -> Array:
    """Those of the times at which one of the entries stops rising, or stops falling."""
    turns = []
    for values in _of_time(tape, shaped)(t, []):
        with np.errstate(invalid="ignore"):
            changes = np.diff(values)
            moving = np.flatnonzero(np.abs(changes) > 1e-13 * np.abs(values[1:]))
        reversals = np.diff(changes[moving] > 0)
        turns.append(t[moving[:-1][reversals] + 1])
    return np.concatenate(turns)


def _kinks(tape: Tape, shaped: list[int], t: Array) -> Array:
    """The times at which an entry changes its sign, or a minimum or a maximum changes sides, by bisection."""
    entries = [tape.entries[index] for index in shaped]
    choices = [entry for entry in entries if type(entry) is Result and entry.op in CHOICES]
    lefts = _of_time(tape, [*shaped, *(choice.first for choice in choices)])
    rights = _of_time(tape, [tape.zero] * len(shaped) + [choice.second for choice in choices])

    at_start = lefts(t, []) < rights(t, [])
    which, before = np.nonzero(np.diff(at_start))
    low = t[before]
    high = t[before + 1]
    for _ in range(40):
        middle = (low + high) / 2
        at_middle = lefts(middle, []) < rights(middle, [])
        unchanged = at_middle[which, np.arange(len(middle))] == at_start[which, before]
        low = np.where(unchanged, middle, low)
        high = np.where(unchanged, high, middle)
    return high


def _of_time(tape: Tape, entries: list[int]) -> Formula:
    """The formula of some entries that read only rates."""
    return Formula(tape, entries, tape.read_by(entries, Wave, Table))

"""Find the short seasons that equations make out of smooth rates, as max(cos t − 0.99, 0) and exp(900·cos t) do.

A step could pass over one and see nothing of it. But each lies round a turning point of something that
goes into the maximum or the exponential, or between two zeros of such things. So steps end on
those, and on the kinks at a season's two ends.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from math import inf

import numpy as np

from seirs_engine.equations.operations import CHOICES, POLYNOMIAL, Op
from seirs_engine.equations.program import Breaks, Code, Slots, evaluate, inputs_at, needed, origins, slots_read
from seirs_engine.equations.wide_numbers import true_size
from seirs_engine.rates.fitting import PROBES
from seirs_engine.rates.periods import NoCommonPeriod, common_period
from seirs_engine.rates.piecewise import Array

_Shaped = dict[frozenset[int], tuple[int, ...]]


def turning_points(slots: Slots, code: Code) -> list[Breaks]:
    """The turning points and kinks of each part of the code that reads only rates, and is then bent."""
    rates = dict(enumerate(slots.rates, slots.compartments))
    found = []
    for read, shaped in _shaped(code, slots.compartments, slots.first_delayed, slots.first_constant).items():
        periods = {str(slot): rates[slot].period for slot in read}
        if max(periods.values()) < inf and any(rates[slot].is_curved for slot in read):
            with suppress(NoCommonPeriod):  # each of the rates still has its own turning points
                period = common_period(periods)
                count = max(PROBES, round(100 * period / min(periods.values())))
                t = np.linspace(-period / count, period + period / count, count + 3)
                times = np.concatenate([_turns(slots, code, shaped, t), _kinks(slots, code, shaped, t)])
                found.append(Breaks(np.unique(times % period), period))
    return found


@lru_cache(maxsize=256)
def _shaped(code: Code, first_rate: int, first_delayed: int, first_constant: int) -> _Shaped:
    """The slots that depend on time alone, and lead to or from a function or a divisor, by the rates that they read."""
    bent = []
    for op, target, _, divisor in code.operations:
        if op not in POLYNOMIAL:
            bent.append(divisor if op == Op.DIVIDE else target)
    read = origins(code, {slot: slot for slot in range(first_constant)})
    shaped: _Shaped = {}
    for slot in sorted(slots_read(needed(code, tuple(bent)))):
        if read[slot] and all(first_rate <= each < first_delayed for each in read[slot]):
            shaped[read[slot]] = (*shaped.get(read[slot], ()), slot)
    return shaped


def _reader(slots: Slots, code: Code, wanted: tuple[int, ...]) -> Callable[[Array], Array]:
    """Some slots as a function of times."""
    return lambda t: true_size(evaluate(needed(code, wanted), slots, inputs_at(slots, t)))


def _turns(slots: Slots, code: Code, shaped: tuple[int, ...], t: Array) -> Array:
    """Those of the times at which one of the slots stops rising, or stops falling."""
    turns = []
    for values in _reader(slots, code, shaped)(t).T:
        with np.errstate(invalid="ignore"):
            changes = np.diff(values)
            moving = np.flatnonzero(np.abs(changes) > 1e-13 * np.abs(values[1:]))
        reversals = np.diff(changes[moving] > 0)
        turns.append(t[moving[:-1][reversals] + 1])
    return np.concatenate(turns)


def _kinks(slots: Slots, code: Code, shaped: tuple[int, ...], t: Array) -> Array:
    """The times at which a slot changes its sign, or a minimum or a maximum changes sides, by bisection."""
    choices = [each for each in code.operations if each.op in CHOICES and each.target in shaped]
    read = _reader(slots, code, (*shaped, *(each.first for each in choices), *(each.second for each in choices)))

    def signs(t: Array) -> Array:
        values, firsts, seconds = np.split(read(t), [len(shaped), len(shaped) + len(choices)], axis=1)
        return np.hstack([values < 0, firsts < seconds])

    at_start = signs(t)
    before, which = np.nonzero(np.diff(at_start, axis=0))
    low = t[before]
    high = t[before + 1]
    for _ in range(40):
        middle = (low + high) / 2
        unchanged = signs(middle)[np.arange(len(middle)), which] == at_start[before, which]
        low = np.where(unchanged, middle, low)
        high = np.where(unchanged, high, middle)
    return high

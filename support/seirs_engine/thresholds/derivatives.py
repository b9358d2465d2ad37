"""The derivatives of equations at zero infection, found by running them on an infection far too small to matter.

Terms of second order in such an infection vanish beside those of first order, so nothing is
subtracted and no digit is lost.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from seirs_engine.equations.operations import SUMS, Op
from seirs_engine.equations.program import Code, Slots, Trials, evaluate, slots_read
from seirs_engine.equations.wide_numbers import LOG_BIG, TRACE, logarithm, true_size
from seirs_engine.rates.piecewise import Array, Indices

HUGE = 16  # the power, as a wide number, of a factor which makes new infections swamp every other flow


class NotLinear(ValueError):
    """A few cases do not act in proportion to their number, or to the factor. The argument is the result's index."""


def derivatives(code: Code, slots: Slots, inputs: Array, sources: Sequence[int], factor: int | None) -> Array:
    """For each row of inputs, part and source slot: the change in each result for each case in that source.

    With the slot of a factor, part 0 is what is left when the factor is zero, and part 1 is what it multiplies.
    """
    trials, units, shares = _trials(tuple(sources), factor)
    values, powers = evaluate(code, slots, inputs, trials=trials)
    results = true_size((values, powers - units[:, None]))
    found = results[:, :-1]
    with np.errstate(all="ignore"):
        misfit = np.abs(shares @ found - results[:, -1])
        wrong = ~(misfit <= 1e-9 * (shares @ np.abs(found))) | np.isinf(misfit)
        if wrong.any():  # near a threshold gains and losses cancel, and leave only their round-off
            wrong &= ~(np.log(1e12 * misfit) < _log_gross(code, slots, inputs, trials))
    if wrong.any():
        raise NotLinear(int(wrong.any(axis=0).argmax()))
    return found.reshape(len(inputs), -1, len(sources), len(code.results))


@lru_cache(maxsize=256)
def _trials(sources: tuple[int, ...], factor: int | None) -> tuple[Trials, Indices, Array]:
    """Each source alone, for each part, and then all together. Also each one's power, and its share of the last."""
    count = len(sources)
    together = 1 + np.sqrt(2 + np.arange(count)) / 4  # they differ, so that no error cancels by chance
    if factor is None:
        return Trials(sources, np.vstack([np.eye(count), together]), TRACE), np.full(count + 1, TRACE), together
    cases = np.vstack([np.eye(count), np.eye(count), together])
    weights = np.repeat([0.0, 1.0, 1.0], [count, count, 1])
    weight_powers = np.repeat([0, HUGE, 0], [count, count, 1])
    powers = np.column_stack([np.full(cases.shape, TRACE), weight_powers])
    trials = Trials((*sources, factor), np.column_stack([cases, weights]), powers)
    return trials, TRACE + weight_powers, np.tile(together, 2)


def _log_gross(code: Code, slots: Slots, inputs: Array, trials: Trials) -> Array:
    """The logarithms that the last trial's results would have if all their terms had one sign."""
    every = Code(code.operations, tuple(slots_read(code)))
    last = Trials(trials.slots, trials.values[-1:], np.broadcast_to(trials.powers, trials.values.shape)[-1:])
    values, powers = evaluate(every, slots, inputs, trials=last)
    logs = dict(zip(every.results, logarithm((np.abs(values), powers))[:, 0].T, strict=True))
    for op, target, first, second in code.operations:
        if op in SUMS:
            logs[target] = np.logaddexp(logs[first], logs[second])
        elif op == Op.MULTIPLY:
            logs[target] = logs[first] + logs[second]
        elif op == Op.DIVIDE:
            logs[target] = logs[first] - logs[second]
    return np.column_stack([logs[slot] - TRACE * LOG_BIG for slot in code.results])

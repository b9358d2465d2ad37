"""The derivatives of equations at zero infection, found by running them on an infection far too small to matter.

Terms of second order in such an infection vanish beside those of first order, so nothing is
subtracted and no digit is lost.
"""

from collections.abc import Sequence

import numpy as np

from .operations import SUMS, Op
from .piecewise import Array
from .program import Code, Slots, Trials, evaluate, slots_read
from .wide import LOG_BIG, TRACE, WideArray, logarithm, true_size

HUGE = 16  # the power, as a wide number, of a factor which makes new infections swamp every other flow


class NotLinear(ValueError):
    """A few cases do not act in proportion to their number, or to the factor. The argument is the result's index."""


def derivatives(code: Code, slots: Slots, inputs: Array, sources: Sequence[int], factor: int | None) -> Array:
    """For each row of inputs, part and source slot: the change in each result for each case in that source.

    With the slot of a factor, part 0 is what is left when the factor is zero, and part 1 is what it multiplies.
    """

    def run(code: Code, cases: Array, weight: float = 1.0, power: int = 0) -> WideArray:
        """The results for each row of `cases`, when the factor is the wide number (weight, power)."""
        trials = Trials(sources, cases, [TRACE] * len(sources))
        if factor is not None:
            weights = np.full((len(cases), 1), weight)
            trials = Trials([*sources, factor], np.hstack([cases, weights]), [*trials.powers, power])
        values, powers = evaluate(code, slots, inputs, trials=trials)
        return values, powers - TRACE - power

    alone = np.eye(len(sources))
    parts = [run(code, alone)] if factor is None else [run(code, alone, 0.0), run(code, alone, 1.0, HUGE)]
    found = np.stack([true_size(part) for part in parts], axis=1)

    # All the sources together must give the sum. Their shares differ, so that no error cancels by chance.
    shares = 1 + np.sqrt(2 + np.arange(len(sources)))[None] / 4
    with np.errstate(all="ignore"):
        misfit = np.abs((shares @ found).sum(axis=1) - true_size(run(code, shares)))[:, 0]
        wrong = ~(misfit <= 1e-9 * np.abs(found).sum(axis=(1, 2))) | np.isinf(misfit)
        if wrong.any():  # near a threshold gains and losses cancel, and leave only their round-off
            every = Code(code.operations, tuple(sorted(slots_read(code))))
            values, powers = run(every, shares)
            logs = logarithm((np.abs(values[:, 0]), powers[:, 0] + TRACE))
            gross = _without_cancelling(code, dict(zip(every.results, logs.T, strict=True)))
            wrong &= ~(np.log(misfit) < gross - TRACE * LOG_BIG + np.log(1e-12)) | np.isinf(found).any(axis=(1, 2))
    if wrong.any():
        raise NotLinear(int(wrong.any(axis=0).argmax()))
    return found


def _without_cancelling(code: Code, logs: dict[int, Array]) -> Array:
    """The logarithms of the results if all their terms had one sign, given those of the size of every slot."""
    for op, target, first, second in code.operations:
        if op in SUMS:
            logs[target] = np.logaddexp(logs[first], logs[second])
        elif op == Op.MULTIPLY:
            logs[target] = logs[first] + logs[second]
        elif op == Op.DIVIDE:
            logs[target] = logs[first] - logs[second]
    return np.column_stack([logs[slot] for slot in code.results])

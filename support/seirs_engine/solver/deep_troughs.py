"""A quick way to the slopes when the infection is too small for a float.

Such an infection acts in proportion to its size, and leaves everyone else alone. So it can be
lifted into the range of a float, where it is still negligible, and its slopes lowered again
afterwards. Where that is not sure to hold, the stepper uses wide numbers, which are always right.
"""

import numpy as np

from seirs_engine.compiled import Vector, call, inline
from seirs_engine.equations import wide_numbers as wide
from seirs_engine.equations.operations import POLYNOMIAL, Op
from seirs_engine.equations.program import Table, Wave
from seirs_engine.equations.tape import Result, Tape, ancestors
from seirs_engine.solver.workspace import INFECTED, OTHER, UNINFECTED, Equations, Work

LIFTED_POWER = -2  # the power to which the largest infected compartment is lifted
SMALLEST = 2.0**-900  # a lifted value below this could lose digits
LARGEST_SLOPE = 2.0**-400  # a lifted infection with a larger slope is not acting in proportion
ORDINARY = 1e30  # no constant may be so far from 1 that a lifted infection could matter beside it


def can_lift(tape: Tape) -> bool:
    """Whether the infected meet only in arithmetic, and never in a divisor that can vanish with them."""
    for entry, sick in zip(tape.entries, tape.sick, strict=True):
        if type(entry) is float and entry and not 1 / ORDINARY < abs(entry) < ORDINARY:
            return False
        if not sick or type(entry) is not Result or entry.op in POLYNOMIAL:
            continue
        if entry.op != Op.DIVIDE or _can_vanish(tape, entry.second):
            return False
    return True


def _can_vanish(tape: Tape, index: int) -> bool:
    if not tape.sick[index]:
        return False
    reads_a_rate = any(isinstance(tape.entries[i], (Wave, Table)) for i in ancestors(tape.entries, [index]))
    return reads_a_rate or tape.presumed[index] == 0


@inline
def lifted_slopes(equations: Equations, work: Work, out: Vector) -> bool:
    """Put the slopes in `out`, in the units of the state. Return False if they cannot be found in this way."""
    if equations.kinds[0] == OTHER:
        return False
    lift = max(LIFTED_POWER - _highest_power(equations, work), 0)
    if not _lift_inputs(equations, work, lift):
        return False
    call(equations.fast, equations.slopes, work.lifted, work.lifted_powers, out, work.result_powers)
    for i in range(equations.size):
        if equations.kinds[i] == INFECTED:
            if not abs(out[i]) < (LARGEST_SLOPE if lift else np.inf):
                return False
            out[i] = wide.in_unit((out[i], -lift), work.power[i])
    return True


@inline
def _highest_power(equations: Equations, work: Work) -> int:
    highest = -(2**31)
    for slot in range(equations.slots):
        if equations.kinds[slot] == INFECTED:
            highest = max(highest, work.powers[slot])
    return highest


@inline
def _lift_inputs(equations: Equations, work: Work, lift: int) -> bool:
    """Fill `work.lifted`. Return whether all the infected fit, and everyone else is an ordinary number above them."""
    fits = True
    for slot in range(equations.slots):
        value = work.values[slot]
        if equations.kinds[slot] == INFECTED:
            value = wide.in_unit((value, work.powers[slot] + lift), 0)
            fits &= SMALLEST < abs(value) < wide.BIG
        elif equations.kinds[slot] == UNINFECTED:
            fits &= work.powers[slot] == 0 and abs(value) > wide.SMALL
        work.lifted[slot] = value
    return fits

"""The operations that equations may use.

A new one needs a row here, a method of `Term`, its form on wide numbers in `program.py`, and its rule in
`cancellation.py`.
"""

import math
import operator
from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple


class Op(IntEnum):
    """Each is named after NumPy's function."""

    ADD = 0
    SUBTRACT = 1
    MULTIPLY = 2
    DIVIDE = 3
    POWER = 4
    MINIMUM = 5
    MAXIMUM = 6
    EXP = 7
    LOG = 8
    EXPM1 = 9
    LOG1P = 10
    FITTED = 11  # a function of the first operand, whose table starts at the slot that the second names


class Rule(NamedTuple):
    """How to write an operation in a compiled function, and how to do it on two known numbers."""

    source: str
    on_floats: Callable[[float, float], float]


RULES = {
    Op.ADD: Rule("{} + {}", operator.add),
    Op.SUBTRACT: Rule("{} - {}", operator.sub),
    Op.MULTIPLY: Rule("{} * {}", operator.mul),
    Op.DIVIDE: Rule("{} / {}", operator.truediv),
    Op.POWER: Rule("np.power({}, {})", math.pow),
    Op.MINIMUM: Rule("np.minimum({}, {})", min),
    Op.MAXIMUM: Rule("np.maximum({}, {})", max),
    Op.EXP: Rule("np.exp({})", lambda x, _: math.exp(x)),
    Op.LOG: Rule("np.log({})", lambda x, _: math.log(x)),
    Op.EXPM1: Rule("np.expm1({})", lambda x, _: math.expm1(x)),
    Op.LOG1P: Rule("np.log1p({})", lambda x, _: math.log1p(x)),
    Op.FITTED: Rule("fitted(values, {}, {})", lambda x, _: math.nan),  # its second operand is never a known number
}

SUMS = frozenset([Op.ADD, Op.SUBTRACT])
CHOICES = frozenset([Op.MINIMUM, Op.MAXIMUM])
POLYNOMIAL = SUMS | {Op.MULTIPLY}

"""Rewrite an expression such as 1 − exp(−I), which loses all its digits as the infection falls.

Any expression is its value without infection, the *base*, plus the *change* that infection makes.
The change can be worked out with no subtraction of nearly equal numbers. Where the base is zero,
their sum is then accurate however small it is.
"""

from seirs_engine.equations.operations import SUMS, Op
from seirs_engine.equations.tape import Result, Tape, ancestors


def cancels(tape: Tape, index: int) -> bool:
    """Whether a result vanishes with the infection, although what it is made from does not."""
    entry = tape.entries[index]
    if tape.presumed[index] != 0 or not tape.sick[index] or not isinstance(entry, Result):
        return False
    can_cancel = entry.op in SUMS or entry.op == Op.LOG
    return can_cancel and tape.zero not in (tape.base[entry.first], tape.base[entry.second])


def without_cancellation(tape: Tape, index: int) -> int:
    """Record the same expression as its base plus its change."""
    changes: dict[int, int] = {}
    for old in ancestors(tape.entries, [index]):
        if not tape.sick[old]:
            changes[old] = tape.zero
        elif tape.base[old] == tape.zero and old != index:
            changes[old] = old
        else:
            changes[old] = _change(tape, old, changes)
    return tape.apply(Op.ADD, tape.base[index], changes[index])


def _change(tape: Tape, index: int, changes: dict[int, int]) -> int:
    """The change in op(a + da, b + db), whose base is op(a, b)."""
    entry = tape.entries[index]
    assert isinstance(entry, Result)
    base = tape.base[index]
    a = tape.base[entry.first]
    b = tape.base[entry.second]
    da = changes[entry.first]
    db = changes[entry.second]

    def of(op: Op, x: int, y: int | None = None) -> int:
        return tape.apply(op, x, x if y is None else y)

    match entry.op:
        case Op.ADD | Op.SUBTRACT:
            return of(entry.op, da, db)
        case Op.MULTIPLY:
            return of(Op.ADD, of(Op.MULTIPLY, da, entry.second), of(Op.MULTIPLY, a, db))
        case Op.DIVIDE:
            return of(Op.DIVIDE, of(Op.SUBTRACT, da, of(Op.MULTIPLY, base, db)), entry.second)
        case Op.EXP | Op.EXPM1:
            return of(Op.MULTIPLY, of(Op.EXP, a), of(Op.EXPM1, da))
        case Op.LOG:
            return of(Op.LOG1P, of(Op.DIVIDE, da, a))
        case Op.LOG1P:
            return of(Op.LOG1P, of(Op.DIVIDE, da, of(Op.ADD, tape.constant(1.0), a)))
        case Op.POWER if a != tape.zero:
            from_base = da if da == tape.zero else of(Op.MULTIPLY, entry.second, of(Op.LOG1P, of(Op.DIVIDE, da, a)))
            from_exponent = db if db == tape.zero else of(Op.MULTIPLY, db, of(Op.LOG, a))
            return of(Op.MULTIPLY, base, of(Op.EXPM1, of(Op.ADD, from_base, from_exponent)))
        case Op.MINIMUM | Op.MAXIMUM:
            return of(entry.op, of(Op.ADD, of(Op.SUBTRACT, a, base), da), of(Op.ADD, of(Op.SUBTRACT, b, base), db))
    return of(Op.SUBTRACT, index, base)  # a power or a fitted function of something that vanishes

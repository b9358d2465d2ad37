"""Rewrite an expression such as 1 − exp(−I), which loses all its digits as the infection falls.

Any expression is its value without infection, the *base*, plus the *change* that infection makes.
The change can be worked out with no subtraction of nearly equal numbers. Where the base is zero,
their sum is then accurate however small it is.
"""

from collections.abc import Callable
from functools import cache

from seirs_engine.equations.operations import SUMS, Result
from seirs_engine.equations.tape import Tape
from seirs_engine.equations.terms import Unsupported


def cancels(tape: Tape, index: int) -> bool:
    """Whether a result vanishes with the infection, although what it is made from does not."""
    entry = tape.entries[index]
    if tape.presumed[index] != 0 or type(entry) is not Result or not (entry.op in SUMS or entry.op == "log"):
        return False
    return tape.zero not in (tape.base[entry.first], tape.base[entry.second]) and tape.is_sick(index)


def without_cancellation(tape: Tape, index: int) -> int:
    """Record the same expression as its base plus its change."""

    @cache
    def change(part: int) -> int:
        if not tape.is_sick(part):
            return tape.zero
        return part if tape.base[part] == tape.zero else _change(tape, part, change)

    return tape.apply("add", tape.base[index], _change(tape, index, change))


def _change(tape: Tape, index: int, change: Callable[[int], int]) -> int:
    """The change in op(a + da, b + db), whose base is op(a, b)."""
    entry = tape.entries[index]
    assert isinstance(entry, Result)
    base = tape.base[index]
    a = tape.base[entry.first]
    b = tape.base[entry.second]
    da = change(entry.first)
    db = change(entry.second)

    def of(op: str, x: int, y: int | None = None) -> int:
        return tape.apply(op, x, x if y is None else y)

    match entry.op:
        case "add" | "subtract":
            return of(entry.op, da, db)
        case "multiply":
            return of("add", of("multiply", da, entry.second), of("multiply", a, db))
        case "divide":
            return of("divide", of("subtract", da, of("multiply", base, db)), entry.second)
        case "exp" | "expm1":
            return of("multiply", of("exp", a), of("expm1", da))
        case "log":
            return of("log1p", of("divide", da, a))
        case "log1p":
            return of("log1p", of("divide", da, of("add", tape.constant(1.0), a)))
        case "power" if a != tape.zero:
            from_base = da if da == tape.zero else of("multiply", entry.second, of("log1p", of("divide", da, a)))
            from_exponent = db if db == tape.zero else of("multiply", db, of("log", a))
            return of("multiply", base, of("expm1", of("add", from_base, from_exponent)))
        case "minimum" | "maximum":
            return of(entry.op, of("add", of("subtract", a, base), da), of("add", of("subtract", b, base), db))
        case "power":  # of something that vanishes
            return of("subtract", index, base)
    raise Unsupported(
        f"A difference that vanishes with the infection would lose all its digits in {entry.op}. "
        "Rewrite it with no subtraction, as exp(a + I) − exp(a) is exp(a)·expm1(I)."
    )

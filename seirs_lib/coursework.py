"""The calls of marked work: a student's `submit` and `check`, and the `expect` of a solution."""

import re
from contextlib import suppress
from math import ceil, inf, isfinite, log10
from typing import Any

import numpy as np

from seirs_engine.errors import number
from seirs_lib.chapter.comparisons import digits
from seirs_lib.chapter.markup import escaped
from seirs_lib.chapter.notebook_output import EXPECTED, show

PART = re.compile(r"([0-9]+)([a-z]?)")
_submitted: dict[str, float | None] = {}


def submit(part: str, value: Any) -> None:
    """Put a number in the slot of one part of an exercise. Run it and save, or its value cannot be marked.

    Example:
        >>> from seirs_lib.coursework import submit
        >>> submit("1b", 3 / 8)
        Answer 1b: 0.375
    """
    _check_part(part)
    _submitted[part] = None  # until the value proves to be a number
    _submitted[part] = None if value is None else _one_number(part, value)
    print(f"Answer {part}: {'not given yet' if value is None else _submitted[part]}")


def check(digits_needed: dict[str, int], owner: str = "") -> None:
    """Say whose sheet this is, and which slots are empty or have too few significant digits. It knows no answers."""
    print(f"This sheet is for {owner}. Hand in only your own." if owner else "Write your name at the top.")
    empty = [part for part in digits_needed if _submitted.get(part) is None]
    print(f"Empty, or not run: {', '.join(empty)}." if empty else "Every slot has a number. Now save the notebook.")
    for part, count in digits_needed.items():
        value = _submitted.get(part)
        if value and count > 1 and float(f"{value:.{count - 1}g}") == value:
            print(f"{part} has few digits. If you rounded {value:g}, give at least {count}.")


def expect(part: str, value: float, name: str, tolerance: float = 1e-3, working: str = "", absolute: float = 0) -> None:
    """In a solution, show the answer to a part, and have `seirs mark` compare each student's with it.

    Args:
        part: The exercise's number and the part's letter, such as "1b".
        value: The right answer.
        name: What it is. The student's slot bears this name, so it must not give the answer away.
        tolerance: The error that is allowed, as a share of `value`, or of 1 if that is zero. 0 asks for it exactly.
        working: The sum with this student's numbers put in, to show before the answer.
        absolute: An error that is allowed whatever the size of `value`. Use it where round-off may stand for zero.
    """
    _check_part(part)
    value = _one_number(part, value)
    tolerance = number("tolerance", tolerance, 0, 1, "[)")
    absolute = number("absolute", absolute, 0, inf, "[)")
    count = min(max(4, 1 + ceil(-log10(tolerance) - 1e-9)), 12) if tolerance else 12
    is_whole = value.is_integer() and abs(value) < 1e15
    shown = f"{value:.0f}".replace("-", "−") if is_whole else digits(value, count)
    kept = value if is_whole or not tolerance else float(f"{value:.{count + 1}g}")  # the rest differs between machines
    steps = " = ".join(filter(None, [name, working, shown]))
    record = {"part": part, "name": name, "value": kept, "tolerance": tolerance, "absolute": absolute}
    show(f"**Answer {part}.** {escaped(steps)}", {EXPECTED: record})


def _check_part(part: Any) -> None:
    if not isinstance(part, str) or not PART.fullmatch(part):
        raise ValueError(f'part must be an exercise\'s number and a letter, in quotes, such as "1b", got {part!r}.')


def _one_number(part: str, value: Any) -> float:
    array = np.asarray(value) if not isinstance(value, list | tuple) or len(value) == 1 else np.zeros(2)
    if array.dtype == object and array.size == 1:  # a Fraction, a Decimal, or a number of SymPy or mpmath
        with suppress(TypeError, ValueError, OverflowError):
            array = np.asarray(complex(array.item()))
    if array.size != 1 or array.dtype.kind not in "iufc" or np.imag(array).item() != 0:
        raise TypeError(f"The answer to {part} must be one real number, got {repr(value)[:60]}.")
    result = float(np.real(array).item())
    if not isfinite(result):
        raise ValueError(f"The answer to {part} must be finite, got {result}.")
    return result

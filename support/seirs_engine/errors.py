"""The error that a solver raises, and the checks that refuse bad input by name."""

import sys
import warnings
from collections.abc import Iterable
from decimal import Decimal
from math import inf, isfinite
from numbers import Real
from types import FrameType
from typing import Any
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

PACKAGES = "seirs_lib", "seirs_engine", "seirs_tools"


class SolverError(RuntimeError):
    """A computation did not converge or passed a limit. The message says what to try.

    Attributes:
        reason: The cause in a few words, with no time and no advice.
    """

    def __init__(self, *message: object, reason: str = "a computation did not converge") -> None:
        super().__init__(*message)
        self.reason = reason


class BeyondLimits(ValueError):
    """A request passes one of the stated limits, and is refused before any work is done."""


def caution(message: str) -> None:
    """Warn of something about a result that is right, at the line of the caller's own code."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and (
        in_library(frame.f_globals.get("__name__", "")) or frame.f_code.co_name in ("__init__", "__get__")
    ):
        frame = frame.f_back
        level += 1
    warnings.warn(message, RuntimeWarning, stacklevel=level)


def in_library(module: str) -> bool:
    """Whether the module with this name is ours, and not the user's."""
    return module.partition(".")[0] in PACKAGES


def spelt_as_in(names: Iterable[str], name: str) -> str:
    """`name`, or the one of `names` that is the same to Python, which reads Sₕ in code as Sh, and µ as μ."""
    if name in names or not isinstance(name, str):
        return name
    return next((known for known in names if normalize("NFKC", known) == normalize("NFKC", name)), name)


def is_number(value: object) -> bool:
    """Whether a value is one real number. True, dates and durations are not, though they can be cast to one."""
    if type(value) in (float, int):
        return True
    if isinstance(value, np.complexfloating):  # from NumPy 2.5, `eig` gives even real results this type
        return bool(value.imag == 0)
    if type(value) is np.ndarray:
        return value.ndim == 0 and value.dtype.kind in "iuf"
    return isinstance(value, (Real, Decimal)) and not isinstance(value, (bool, np.timedelta64))


def number(name: str, value: Any, low: float = -inf, high: float = inf, ends: str = "[]") -> float:
    """Return `value` as a finite float between `low` and `high`; `ends` says which ends are allowed."""
    if not is_number(value):
        raise TypeError(f"{name} must be a number in {_interval(low, high, ends)}, got {value!r}.")
    x = float(value.real)
    if isfinite(x) and (low < x < high or (x == low and ends[0] == "[") or (x == high and ends[1] == "]")):
        return x
    message = f"{name} must lie in {_interval(low, high, ends)}, got {x:.12g}."
    if (low, high) == (0, 1) and 1 < x <= 100:
        message += f" It is a fraction: for {x:g}% write {x / 100:g}."
    raise ValueError(message)


def positive(name: str, value: object) -> float:
    """Return `value` as a finite float above zero."""
    return number(name, value, 0, ends="()")


def whole(name: str, value: object, low: int, high: float = inf) -> int:
    """Return `value` as an integer between `low` and `high`."""
    x = number(name, value, low, high)
    if not x.is_integer():
        raise ValueError(f"{name} must be a whole number in {_interval(low, high, '[]')}, got {x:.12g}.")
    return int(x)


def plain(value: Any) -> Any:
    """A NumPy scalar, or any other kind of number, as Python's own. Everything else is left as it is.

    Arithmetic on an np.int8 overflows, and on an np.float32 loses digits.
    """
    if isinstance(value, np.bool_):
        return bool(value)
    if type(value) in (float, int) or not is_number(value):
        return value
    return int(value) if np.asarray(value).dtype.kind in "iu" else float(value.real)


def numbers(name: str, values: Any, truths: bool = False) -> NDArray[np.float64]:
    """Return a number or an array of numbers as floats. With `truths`, True and False count as 1 and 0."""
    array = np.asarray(values)
    if type(values) in (float, int, np.float64, np.ndarray) and array.dtype.kind in "if":  # the usual case, quickly
        return array.astype(float, copy=False)
    if array.dtype.kind == "c" and not array.imag.any():
        array = array.real
    if array.dtype.kind == "O":
        real = all(is_number(x) for x in array.flat)
    else:
        real = array.dtype.kind in ("iufb" if truths else "iuf")
    has_unit = hasattr(type(values), "units") or hasattr(type(values), "unit")
    if not real or has_unit or np.ma.is_masked(values):
        shown = " ".join(repr(values).split())[:80]
        raise TypeError(f"{name} must be a plain number or an array of them, in the model's units, got {shown}.")
    return array.astype(float, copy=False)


def checked_times(t: Any) -> NDArray[np.float64]:
    """Times as an array of finite floats."""
    times = numbers("t", t)
    finite = np.isfinite(times)
    if not finite.all():
        raise ValueError(f"t must lie in (-inf, inf), got {times[~finite][0]}.")
    return times


def _interval(low: float, high: float, ends: str) -> str:
    opening = "(" if low == -inf else ends[0]
    closing = ")" if high == inf else ends[1]
    return f"{opening}{low:.12g}, {high:.12g}{closing}"

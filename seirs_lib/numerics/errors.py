"""The error that a solver raises, and the checks that refuse bad input by name."""

from math import inf, isfinite
from numbers import Real


class SolverError(RuntimeError):
    """A computation did not converge or passed a limit. The message says what to try."""


def number(name: str, value: object, low: float = -inf, high: float = inf, ends: str = "[]") -> float:
    """Return `value` as a finite float between `low` and `high`; `ends` says which ends are allowed."""
    if isinstance(value, bool) or not isinstance(value, (float, int, Real)):
        raise TypeError(f"{name} must be a number in {_interval(low, high, ends)}, got {value!r}.")
    x = float(value)
    if isfinite(x) and (low < x < high or (x == low and ends[0] == "[") or (x == high and ends[1] == "]")):
        return x
    message = f"{name} must lie in {_interval(low, high, ends)}, got {x:.12g}."
    if (low, high) == (0, 1) and 1 < x <= 100:
        message += f" It is a fraction: for {x:g}% write {x / 100:g}."
    raise ValueError(message)


def positive(name: str, value: object) -> float:
    """Return `value` as a finite float above zero."""
    return number(name, value, 0, ends="()")


def _interval(low: float, high: float, ends: str) -> str:
    return f"{'(' if low == -inf else ends[0]}{low:.12g}, {high:.12g}{')' if high == inf else ends[1]}"

"""What a test finds on one case: whether a conclusion holds, and with how much to spare.

The words show only digits that are converged, so that they are the same on every machine.
"""

from dataclasses import dataclass
from enum import StrEnum
from math import exp, floor, isfinite, isnan, log, log10, nan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Reason(StrEnum):
    """Why a case is undecided."""

    STEPS = "too many steps"  # for the budget of a hunt
    UNSETTLED = "not settled"  # by the end of the longest run
    LIMITS = "beyond the limits"
    SOLVER = "the solver stopped"
    NEGATIVE = "goes negative"
    NAN = "not a number"
    ERROR = "an error in the test"
    OPEN = "left open by the test"


@dataclass(frozen=True)
class Finding:
    """One comparison. `holds` is None if undecided, for a `reason`. A smaller `margin` is a tighter case."""

    label: str
    holds: bool | None
    margin: float
    words: str
    reason: Reason = Reason.OPEN


@dataclass(frozen=True)
class Outcome:
    """The findings of one test. Join two outcomes with `&`."""

    findings: tuple[Finding, ...]

    @property
    def holds(self) -> bool | None:
        results = [finding.holds for finding in self.findings]
        return False if False in results else None if None in results else True

    @property
    def reason(self) -> Reason | None:
        """Why the first undecided finding is so, if there is one."""
        return next((finding.reason for finding in self.findings if finding.holds is None), None)

    def __and__(self, other: "Outcome") -> "Outcome":
        return Outcome(self.findings + other.findings)

    def __bool__(self) -> bool:
        return self.holds is True

    def __repr__(self) -> str:
        return "; ".join(finding.words for finding in self.findings)


def real(what: str, values: ArrayLike) -> NDArray[Any]:
    """`values` as a real array. From NumPy 2.5, `eig` gives even real eigenvalues a complex type."""
    array = np.asanyarray(values)
    if not np.iscomplexobj(array):
        return array
    unreal = array[np.abs(array.imag) > 0]
    if unreal.size:
        raise ValueError(f"{what} must be real, got {unreal[0]:.6g}. Take its size with abs(), or its .real part.")
    return array.real


def outcome(label: str, holds: bool | None, margin: float, words: str, reason: Reason = Reason.OPEN) -> Outcome:
    """An outcome in your own words. A sweep reports the tightest of those that share a label.

    If `holds` is None, it is undecided for this `reason`.
    """
    margin = float(real(f"the margin of {label!r}", margin))
    return Outcome((Finding(label, None if holds is None else bool(holds), margin, words, reason),))


def compared(label: str, holds: bool, margin: float, words: str) -> Outcome:
    """The outcome of a comparison between numbers, which is undecided if either is NaN."""
    if isnan(margin):
        return outcome(label, None, 0, f"{label}: undecided, because the comparison gives NaN", Reason.NAN)
    return outcome(label, holds, margin, words)


def digits(x: float, count: int = 2) -> str:
    """x to `count` significant digits. A tie such as 0.125 rounds one way, whatever its round-off."""
    x = float(real("a number to show", x))
    if not isfinite(x) or x == 0:
        return f"{x + 0:g}".replace("-", "−")
    mantissa, exponent = f"{x * (1 + 10.0 ** (-count - 4)):.{count - 1}e}".split("e")
    power = int(exponent)
    text = f"{mantissa}e{power}"
    if -4 <= power < 6:
        text = f"{float(text):.{max(count - 1 - power, 0)}f}"
    return text.replace("-", "−")


def from_log(natural_log: float, count: int = 2) -> str:
    """The number with this natural logarithm, which may be far too small for a float."""
    natural_log = float(real("a logarithm", natural_log))
    if abs(natural_log) < 200 or not isfinite(natural_log):
        return digits(float(np.exp(natural_log)), count)
    power = natural_log / log(10)
    return f"about $10^{{{digits(power, 3) if abs(power) >= 1000 else round(power)}}}$"


def factor(natural_log: float) -> str:
    """A factor, to the one digit that is the same on every machine."""
    if abs(natural_log) < 1e-4:
        return "under 1.0001"
    if abs(natural_log) < log(2):
        return f"{1 + float(f'{exp(natural_log) - 1:.0e}'):g}"
    if abs(natural_log) < log(1e5):
        return digits(exp(natural_log), 1)
    return f"$10^{{{float(f'{natural_log / log(10):.0e}'):.0f}}}$"


def _power(tolerance: float) -> str:
    return (
        f"{tolerance:g}" if tolerance >= 1e-3 else f"{tolerance / 10 ** (e := floor(log10(tolerance) + 1e-9)):g}e−{-e}"
    )


def close(label: str, got: ArrayLike, want: ArrayLike, tol: float, scale: ArrayLike | None = None) -> Outcome:
    """Whether `got` equals `want`, with an error below `tol` relative to `scale` (by default, to `want`)."""
    size = np.abs(want if scale is None else scale) + 1e-300
    error = float(np.max(np.abs(np.subtract(got, want)) / size))
    words = (
        f"true to within {_power(tol)}" if error < tol else f"off by {digits(error)}, where {_power(tol)} is allowed"
    )
    return compared(label, error < tol, -error, f"{label}: {words}")


def at_most(label: str, low: ArrayLike, high: ArrayLike, tol: float = 0.0, scale: ArrayLike | None = None) -> Outcome:
    """Whether low ≤ high everywhere, up to `tol`. The margin is (high − low)/scale.

    By default the scale is the larger of the two.
    """
    margin = _margin(label, low, high, scale)
    amount = f"{digits(100 * abs(margin))}%" if scale is None else digits(abs(margin))
    if not margin >= -tol:
        return compared(label, False, margin, f"{label}: fails, by {amount}")
    spare = amount if margin > max(100 * tol, 1e-6) else "next to nothing"
    return compared(label, True, margin, f"{label}: holds, with {spare} to spare")


def log_at_most(label: str, log_low: ArrayLike, log_high: ArrayLike, tol: float = 0.0) -> Outcome:
    """The same for two numbers that are given by their logarithms, since they may be too small for a float."""
    margin = _margin(label, log_low, log_high, 1)
    holds = margin >= -tol
    amount = f", by a factor of {factor(abs(margin))}" if isfinite(margin) else ""
    return compared(label, holds, margin, f"{label}: {'holds' if holds else 'fails'}{amount}")


def below(label: str, low: ArrayLike, high: ArrayLike, by: float = 1e-8) -> Outcome:
    """Whether low < high everywhere, by a relative gap of at least `by`, which rules out round-off."""
    margin = _margin(label, low, high, None)
    amount = f"{digits(100 * abs(margin))}%"
    if margin > by:
        return compared(label, True, margin, f"{label}: holds, with {amount} to spare")
    words = f"fails, by {amount}" if margin < -by else "fails, with no gap"
    return compared(label, False, margin, f"{label}: {words}")


def whether(holds: Any, yes: str, no: str) -> Outcome:
    """A finding that has no margin, with its words for either result."""
    return compared(yes, bool(holds), 0 if holds == holds else nan, yes if holds else no)


def _margin(label: str, low: ArrayLike, high: ArrayLike, scale: ArrayLike | None) -> float:
    low = real(f"each side of {label!r}", low)
    high = real(f"each side of {label!r}", high)
    size = np.maximum(np.abs(low), np.abs(high)) if scale is None else np.abs(scale)
    return float(np.min(np.subtract(high, low) / (size + 1e-300)))

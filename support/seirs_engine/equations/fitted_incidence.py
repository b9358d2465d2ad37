"""Fit any Python function f(I), so that compiled equations can use it, however small I is."""

from collections.abc import Callable
from math import exp, inf, isclose, log
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seirs_engine.equations.terms import Term
from seirs_engine.errors import doubt, number, numbers
from seirs_engine.rates.fitting import one_at_a_time, tabulate
from seirs_engine.rates.piecewise import Array, Piecewise

Incidence = Callable[[float], float]

_SMALL = 1e-150  # below this I, a user's f(I)/I is continued as a power of I


class FittedIncidence:
    """A Python function of I, as it was when a model was made from it. It is fitted for I up to `largest`."""

    def __init__(self, func: Incidence, largest: float) -> None:
        self.func = func
        self.largest = largest
        self._ratio, self._power = _fit(func, largest)
        self._table = np.concatenate([[self._power], self._ratio.packed()])

    def __call__(self, I: ArrayLike) -> Any:
        if isinstance(I, Term):
            return I.through(self, self._table)
        cases = numbers("I", I)
        log_I = np.log(np.maximum(cases, 5e-324))
        ratio = self._ratio(log_I)[..., 0] * np.exp(self._power * np.minimum(log_I - log(_SMALL), 0))
        values = np.array(cases * ratio)
        beyond = (cases < 0) | (cases > self.largest)
        values[beyond] = [self.func(x) for x in cases[beyond].tolist()]
        return values[()]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "func":
            raise AttributeError(name)
        return getattr(self.func, name)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, FittedIncidence):
            return self.func == other.func and np.array_equal(self._table, other._table)
        return self.func == other

    def __hash__(self) -> int:
        return hash(self.func)

    def __repr__(self) -> str:
        return repr(self.func)


def fitted_incidence(f: Incidence, largest: float) -> Incidence:
    """An incidence that equations can use for I up to `largest`, and that will not change."""
    if isinstance(f, FittedIncidence) and largest <= f.largest:
        return f
    if not callable(f):
        raise TypeError(f"incidence must be a function of I, such as Saturating(k), got {f!r}.")
    if not isinstance(f, FittedIncidence):
        return FittedIncidence(f, largest)
    wider = FittedIncidence(f.func, largest)
    cases = f.largest * np.geomspace(1e-12, 1, 50)
    if not np.allclose(wider(cases), f(cases), rtol=1e-6, atol=1e-9 * f(cases).max()):
        doubt(
            "incidence was read again for the larger N, and has changed since the model was made. The new one is used."
        )
    return wider


def _fit(f: Incidence, largest: float) -> tuple[Piecewise, float]:
    """f(I)/I against log I, and the power of I that it follows below that range."""

    def per_case(I: float) -> float:
        return _checked(f(I), I) / I

    cut, parabola = _patch(per_case, largest)

    def ratio(log_I: float) -> float:
        I = exp(log_I)
        return float(np.polyval(parabola, I / cut)) if I < cut else per_case(I)

    edges = np.unique([log(_SMALL), log(cut or _SMALL), *(log(largest) - np.arange(0, 60, 2))])
    pieces = tabulate("incidence", one_at_a_time("incidence", ratio), edges, probes=1000, floor=1e-12)
    low = ratio(log(_SMALL))
    higher = ratio(log(_SMALL) + 1)
    is_level = low * higher == 0 or isclose(low, higher, rel_tol=1e-9)
    return pieces, 0.0 if is_level else log(higher / low)


def _checked(value: Any, I: float) -> float:
    """What an incidence function returned for I, as a float."""
    if isinstance(value, float) and 0 <= value < inf:
        return float(value)
    name = f"incidence({I:.6g})"
    array = numbers(name, value, truths=True)
    if array.size != 1:
        raise ValueError(f"incidence must return one number, got {array.tolist()} at I = {I:.6g}.")
    return number(name, array.item(), 0)


def _patch(per_case: Callable[[float], float], largest: float) -> tuple[float, Array]:
    """A formula such as 1 − exp(−I) loses its digits as I falls, and ends at exactly zero.

    Return the I below which it has lost too many, and a parabola through three sound values of f(I)/I.
    """
    if per_case(_SMALL) == 0:
        zero = next(I for I in largest * 0.5 ** np.arange(2000.0) if I <= _SMALL or per_case(I) == 0)
        sound = zero * 2.0**41
        if 3 * sound < largest and isclose(per_case(sound), per_case(sound / 1024), rel_tol=0.01):
            return sound, np.polyfit([1, 2, 3], [per_case(sound * j) for j in (1, 2, 3)], 2)
    return 0.0, np.zeros(3)

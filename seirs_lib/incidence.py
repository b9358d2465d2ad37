"""Incidence functions f(I). Equations use f(I)/I, which stays finite as I underflows."""

from collections.abc import Callable
from dataclasses import dataclass
from math import exp, inf, isclose, log
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .numerics.compiled import Pointer, inline
from .numerics.errors import number, positive
from .numerics.piecewise import locate, one_at_a_time, polynomial, tabulate

Incidence = Callable[[float], float]

_SMALL = 1e-150  # below this I, a user's f(I)/I is continued as a power of I


@dataclass(frozen=True)
class Saturating:
    """The incidence f(I) = I/(1 + k·I^q). With k = 0 it is f(I) = I.

    Example:
        >>> float(Saturating(k=1)(3))
        0.75
    """

    k: float
    q: float = 1.0

    def __post_init__(self) -> None:
        number("k", self.k, 0)
        positive("q", self.q)

    def __call__(self, I: ArrayLike) -> Any:
        return np.asarray(I) / (1 + self.k * np.asarray(I, dtype=float) ** self.q)


def pack_incidence(f: Incidence, largest: float) -> tuple[ArrayLike, float]:
    """The form that `per_infective` reads for I up to `largest`, and the slope f′(0)."""
    if isinstance(f, Saturating):
        return [0, f.k, f.q], 1.0
    if not callable(f):
        raise TypeError(f"incidence must be a function of I, such as Saturating(k), got {f!r}.")

    def plain(I: float) -> float:
        return number(f"incidence({I:.6g})", float(f(I)), 0) / I

    # A formula such as 1 − exp(−I) loses its digits as I falls, and ends at exactly zero.
    # Where it has lost too many, f(I)/I follows a parabola through three sound values.
    cut, parabola = 0.0, np.zeros(3)
    if plain(_SMALL) == 0:
        zero = next(I for I in largest * 0.5 ** np.arange(2000.0) if I <= _SMALL or plain(I) == 0)
        sound = zero * 2.0**41
        if 3 * sound < largest and isclose(plain(sound), plain(sound / 1024), rel_tol=0.01):
            cut, parabola = sound, np.polyfit([1, 2, 3], [plain(sound * j) for j in (1, 2, 3)], 2)

    def ratio(log_I: float) -> float:
        I = exp(log_I)
        return float(np.polyval(parabola, I / cut)) if I < cut else plain(I)

    edges = np.unique([log(_SMALL), log(cut or _SMALL), *(log(largest) - np.arange(0, 60, 2))])
    table = tabulate("incidence", one_at_a_time(ratio), edges, floor=1e-12)
    low, higher = ratio(log(_SMALL)), ratio(log(_SMALL) + 1)
    power = 0.0 if low * higher == 0 or isclose(low, higher, rel_tol=1e-9) else log(higher / low)
    return np.concatenate([[1, power], table.packed()]), low if power == 0 else inf if power < 0 else 0.0


@inline
def per_infective(p: Pointer, at: int, I: float, unit: float, log_unit: float) -> float:
    """f(I)/I for the incidence packed at p[at], where I is measured in `unit`."""
    if p[at] == 0 and p[at + 2] == 1:
        return float(1 / (1 + p[at + 1] * I * unit))
    log_I = log(abs(I) + 1e-300) + log_unit  # a trial step may overshoot zero; it is then rejected
    if p[at] == 0:
        return float(1 / (1 + p[at + 1] * exp(p[at + 2] * log_I)))
    start, x = locate(p, at + 2, log_I, log_I)
    return polynomial(p, at + 2, start, x) * exp(p[at + 1] * min(log_I - log(_SMALL), 0.0))

"""Periodic orbits of `PeriodicSEIRS` on which the disease is present."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..numerics.integrate import integrate
from ..numerics.orbits import fixed_point
from ..numerics.piecewise import Array
from ..numerics.trajectory import logarithm
from .periodic_seirs import PeriodicSEIRS


@dataclass(frozen=True, eq=False)
class Cycle:
    """An orbit's state at t = 0, its least period in periods of the model, and its multipliers."""

    start: dict[str, float]
    periods: int
    multipliers: NDArray[np.complex128]  # over the number of periods asked for, largest first

    @property
    def stable(self) -> bool:
        return bool(abs(self.multipliers[0]) < 1)


def find_cycle(model: PeriodicSEIRS, guess: Mapping[str, float], periods: int = 1) -> Cycle:
    """Newton's method on the map over `periods` periods, in the logarithms of S, E and I."""
    system = model._system

    def step(x: Array, count: int = periods) -> Array:
        end = np.array([count * model.period])
        solution = integrate(system, [*np.exp(x), model.N - np.exp(x).sum()], end[0], 1e-12)
        return np.concatenate([logarithm(solution.component(i, end)) for i in range(3)])

    x, multipliers = fixed_point(step, np.log([guess[name] for name in "SEI"]))
    least = next(k for k in range(1, periods + 1) if k == periods or np.abs(step(x, k) - x).max() < 1e-5)
    return Cycle(dict(zip("SEI", np.exp(x).tolist(), strict=True)), least, multipliers)

"""What goes into a simulation, and what comes out."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.errors import number
from ..numerics.piecewise import Array
from ..numerics.stepper import FUZZ
from ..numerics.trajectory import Scaled, Trajectory, logarithm, true_size

Reader = Callable[[Trajectory, str, Array, Array | bool], Scaled]


def checked_start(initial: object, names: str, largest: float = np.inf) -> dict[str, float]:
    """The given compartments as floats. Each must be one of `names` and lie in [0, largest]."""
    if not isinstance(initial, Mapping):
        raise TypeError(f"initial must map compartments to values, as in {{'S': 0.9, 'I': 0.01}}, got {initial!r}.")
    for name in initial:
        if name not in tuple(names):
            raise ValueError(f"initial has the unknown compartment {name!r}. Use {', '.join(names)}.")
    return {name: number(f"initial[{name!r}]", value, 0, largest) for name, value in initial.items()}


def checked_times(t: ArrayLike) -> Array:
    """Times as an array of finite floats."""
    times = np.asarray(t, dtype=float)
    for bad in times[~np.isfinite(times)][:1]:
        number("t", float(bad))
    return times


class Run:
    """A solution, as `simulate` returns it. `run["I"]` holds I at the times `run.t`.

    Example:
        >>> from seirs_lib import PulsedSEIRS
        >>> model = PulsedSEIRS(b=0.2, lam=0.7, gamma=0.3, omega=1, tau=1, T=4, theta=0.1)
        >>> run = model.simulate({"S": 0.6, "I": 0.1}, until=400)
        >>> print(f"{run.at(400)['I']:.7f}", len(run.t) == len(run["I"]))
        0.0086457 True
    """

    def __init__(self, names: str, trajectory: Trajectory, read: Reader) -> None:
        self._names, self._trajectory, self._read = tuple(names), trajectory, read

    def __repr__(self) -> str:
        return f"<Run of {', '.join(self._names)} until t = {self._trajectory.until:g}>"

    @cached_property
    def _grid(self) -> tuple[Array, Array]:
        return self._trajectory.grid()

    @property
    def t(self) -> Array:
        """Times close enough together for a plot. Each pulse before the end appears twice."""
        return self._grid[0].copy()

    def __getitem__(self, name: str) -> Array:
        return true_size(self._values(name, None))

    def at(self, t: ArrayLike) -> dict[str, Any]:
        """Every compartment at a time, or an array of times. At a pulse, the values just before it."""
        return {name: self.value(name, t) for name in self._names}

    def value(self, name: str, t: ArrayLike) -> Any:
        """One compartment of `at(t)`, without the work of finding the others."""
        return true_size(self._values(name, t))[()]

    def log(self, name: str, t: ArrayLike | None = None) -> Any:
        """The natural logarithm of a compartment at `t`, or at `run.t`, also where it underflows."""
        return logarithm(self._values(name, t))[()]

    def _values(self, name: str, t: ArrayLike | None) -> Scaled:
        if name not in self._names:
            raise KeyError(f"{name!r} is not a compartment of this model. Use {', '.join(self._names)}.")
        if t is None:
            return self._read(self._trajectory, name, *self._grid)
        times, until = checked_times(t), self._trajectory.until
        for bad in times[(times < 0) | (times > until * (1 + FUZZ))][:1]:
            raise ValueError(f"t must lie in [0, {until:.12g}], the span of this run, got {bad:.12g}.")
        mantissa, power = self._read(self._trajectory, name, times.ravel(), False)
        return mantissa.reshape(times.shape), power.reshape(times.shape)

"""What comes out of a simulation."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seirs_engine.errors import checked_times, spelt_as_in
from seirs_engine.rates.piecewise import Array
from seirs_engine.solver.fixed_stages import names_with_stages, stage_size, unfollowed_stages
from seirs_engine.solver.steps import FUZZ, Scaled
from seirs_engine.solver.trajectory import Trajectory


class Leg:
    """The work of one call of `simulate`."""

    def __init__(self, model: Any, trajectory: Trajectory) -> None:
        self.model = model
        self.trajectory = trajectory
        self.stages = model.fixed_stages()

    @cached_property
    def unfollowed(self) -> list[str]:
        """The stages that cannot be read, because the equations have other delayed flows than theirs."""
        if not self.stages:
            return []
        edges = self.trajectory.steps.edges[self.trajectory.first :]
        t = (edges[:-1] + 0.4 * np.diff(edges))[:: len(edges) // 64 + 1]
        return unfollowed_stages(self.model, self.trajectory.system, self.trajectory.steps, t)

    def read(self, name: str, t: Array, after: Array | bool) -> Scaled:
        """A compartment that the stepper followed, or a stage of fixed length."""
        if name not in self.stages:
            return self.trajectory.component(name, t, after)
        stage = self.stages[name]
        if name in self.unfollowed:
            raise KeyError(
                f"This run has no {name}, which is found from the method `{stage.inflow}`: no delayed term in "
                f"{type(self.model).__name__}.equations is that flow. Override the method instead of `equations`."
            )
        inside = stage_size(self.model, stage, self.trajectory.steps, t)
        return inside.plus(self.trajectory.component(stage.also, t, after)) if stage.also else inside


class Run:
    """A solution, as `simulate` returns it. `run["I"]` holds I at the times `run.t`.

    A run that carries on from an earlier one has times from the join on. `at`, `value` and `log`
    also read the times before it.

    Example:
        >>> from seirs_lib import PulsedSEIRS
        >>> model = PulsedSEIRS(b=0.2, lam=0.7, gamma=0.3, omega=1, tau=1, T=4, theta=0.1)
        >>> run = model.simulate({"S": 0.6, "I": 0.1}, until=400)
        >>> print(f"{run.at(400)['I']:.7f}", len(run.t) == len(run["I"]))
        0.0086457 True
    """

    def __init__(self, legs: Sequence[Leg], constant_history: bool, is_whole: bool = False) -> None:
        """If it `is_whole`, its times are those of every leg, and not only of the last."""
        self.legs = tuple(legs)
        self._shown = self.legs if is_whole else self.legs[-1:]
        self.constant_history = constant_history
        self._trajectory = legs[-1].trajectory
        self._names = names_with_stages(self._trajectory.system, legs[-1].stages)

    def __repr__(self) -> str:
        return f"<Run of {', '.join(self.keys())} until t = {self._trajectory.until:g}>"

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def keys(self) -> tuple[str, ...]:
        """The compartments. `dict(run)` holds them all."""
        return tuple(name for name in self._names if name not in self.legs[-1].unfollowed)

    @property
    def t(self) -> Array:
        """Times close enough together for a plot. Each pulse before the end appears twice."""
        return self._grid[0].copy()

    def __getitem__(self, name: str) -> Array:
        return self._values(name, None).true()

    def at(self, t: ArrayLike) -> dict[str, Any]:
        """Every compartment at a time, or an array of times. At a pulse, the values just before it."""
        return {name: self.value(name, t) for name in self}

    def value(self, name: str, t: ArrayLike) -> Any:
        """One compartment of `at(t)`, without the work of finding the others."""
        return self._values(name, t).true()[()]

    def log(self, name: str, t: ArrayLike | None = None) -> Any:
        """The natural logarithm of a compartment at `t`, or at `run.t`, also where it underflows."""
        return self._values(name, t).logs()[()]

    def plot(self, *names: str, log: bool = False, ax: Any = None) -> Any:
        """Draw these compartments, or all of them, against time, and return the Matplotlib axes.

        `log` gives a scale of powers of ten, which reaches below 1e-308. `ax` draws on axes of your own.
        """
        curves = {name: self.log(name) / math.log(10) if log else self[name] for name in names or self}
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(layout="constrained")[1]
        for name, values in curves.items():
            ax.plot(self.t, values, label=name, gid=f"run-{name}")
        if log:
            ax.yaxis.set_major_formatter(lambda power, _: f"$10^{{{power + 0:g}}}$")
        ax.set(xlabel="time", ylabel=names[0] if len(names) == 1 else "size of each compartment")
        ax.legend()
        return ax

    @cached_property
    def _grid(self) -> tuple[Array, Array]:
        first, *later = [np.array(leg.trajectory.grid()) for leg in self._shown]
        t, after = np.hstack([first, *(grid[:, 1:] for grid in later)])  # a join is the end of the earlier leg too
        return t, after

    def _values(self, name: str, t: ArrayLike | None) -> Scaled:
        name = spelt_as_in(self._names, name)
        if name not in self._names:
            raise KeyError(f"{name!r} is not a compartment of this model. Use {', '.join(self._names)}.")
        if t is None:
            return self._read(name, *self._grid)
        times = checked_times(t)
        until = self._trajectory.until
        outside = (times < 0) | (times > until * (1 + FUZZ))
        if outside.any():
            raise ValueError(f"t must lie in [0, {until:.12g}], the span of this run, got {times[outside][0]:.12g}.")
        values, scales = self._read(name, times.ravel(), False)
        return Scaled(values.reshape(times.shape), scales.reshape(times.shape))

    def _read(self, name: str, t: Array, after: Array | bool) -> Scaled:
        if len(self.legs) == 1:
            return self.legs[0].read(name, t, after)
        # A join belongs to the earlier leg, unless the value after a pulse there is wanted.
        after = np.broadcast_to(after, t.shape)
        joins = [leg.trajectory.since for leg in self.legs[1:]]
        owner = np.searchsorted(joins, np.where(after, t, t - FUZZ * t), side="right")
        found = Scaled(np.zeros(len(t)), np.zeros(len(t)))
        for k in np.unique(owner):
            rows = owner == k
            found.values[rows], found.scales[rows] = self.legs[k].read(name, t[rows], after[rows])
        return found

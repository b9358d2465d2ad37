"""What comes out of a simulation."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import log
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seirs_engine.equations.wide_numbers import WideArray, logarithm, true_size
from seirs_engine.errors import checked_times, doubt, spelt_as_in
from seirs_engine.rates.piecewise import Array
from seirs_engine.solver.fixed_stages import delayed_flows, is_among, read_stage
from seirs_engine.solver.system import Start, System
from seirs_engine.solver.trajectory import Trajectory, joined, reordered
from seirs_engine.solver.workspace import FUZZ, Steps, constant_steps

if TYPE_CHECKING:
    from seirs_engine.model import Model


class Leg(NamedTuple):
    """The work of one call of `simulate`."""

    model: "Model"
    trajectory: Trajectory

    def read(self, name: str, t: Array, after: Array | bool) -> WideArray:
        """A compartment that the stepper followed, or a stage of fixed length."""
        if name in self.trajectory.system.names:
            return self.trajectory.component(name, t, after)
        return read_stage(self.model, self.model._stages()[name], self.trajectory, t, after)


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

    def __init__(self, names: Sequence[str], legs: Sequence[Leg], constant_history: bool) -> None:
        self._names = tuple(names)
        self._legs = tuple(legs)
        self._constant_history = constant_history
        self._trajectory = legs[-1].trajectory

    def __repr__(self) -> str:
        return f"<Run of {', '.join(self._names)} until t = {self._trajectory.until:g}>"

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def keys(self) -> tuple[str, ...]:
        """The compartments. `dict(run)` holds them all."""
        return self._names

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

    def plot(self, *names: str, log: bool = False, ax: Any = None) -> Any:
        """Draw these compartments, or all of them, against time, and return the Matplotlib axes.

        `log` gives a scale of powers of ten, which reaches below 1e-308. `ax` draws on axes of your own.
        """
        curves = {name: self.log(name) / _LOG_10 if log else self[name] for name in names or self._names}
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
        return self._trajectory.grid()

    def _values(self, name: str, t: ArrayLike | None) -> WideArray:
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
        values, powers = self._read(name, times.ravel(), False)
        return values.reshape(times.shape), powers.reshape(times.shape)

    def _read(self, name: str, t: Array, after: Array | bool) -> WideArray:
        if len(self._legs) == 1:
            return self._legs[0].read(name, t, after)
        # A join belongs to the earlier leg, unless the value after a pulse there is wanted.
        after = np.broadcast_to(after, t.shape)
        joins = [leg.trajectory.since for leg in self._legs[1:]]
        owner = np.searchsorted(joins, np.where(after, t, t - FUZZ * t), side="right")
        values = np.zeros(len(t))
        powers = np.zeros(len(t), dtype=np.int64)
        for k in np.unique(owner):
            rows = owner == k
            values[rows], powers[rows] = self._legs[k].read(name, t[rows], after[rows])
        return values, powers

    def _followed_by(self, names: Sequence[str], leg: Leg) -> "Run":
        return Run(names, [*self._legs, leg], self._constant_history)

    def _carried_on(self, system: System) -> Start:
        """The start, at the end of this run, of a run of another system."""
        last = self._trajectory
        if set(system.names) != set(last.system.names):
            raise ValueError(
                f"To carry on from a run, a model must have its compartments, {', '.join(last.system.names)}; "
                f"this one has {', '.join(system.names)}."
            )
        order = [last.system.names.index(name) for name in system.names]
        state = last.end[0][order], last.end[1][order]
        if not system.delays:
            _doubt_changed_flows(last, system, last.steps)
            return Start(state, last.until, pulse_due=True)

        since = system.read_back_to(last.until)
        parts = []
        for leg in reversed(self._legs):
            tail = leg.trajectory.tail(since, own=leg is not self._legs[0])
            parts.append(reordered(tail, leg.trajectory.system.names, system.names))
            if tail.edges[0] <= since:
                break
        oldest = parts[-1]
        if oldest.edges[0] > since + 5 * FUZZ * (last.until + system.reach):
            if not self._constant_history:
                raise ValueError(
                    f"A delay of {system.reach:g} reads back to t = {since:g}, but the earlier run's history was read "
                    f"only from t = {oldest.edges[0]:g}. Make the earlier run longer."
                )
            parts.append(constant_steps(since, oldest.edges[0], (oldest.coef[0, 0], oldest.power[0])))
        jumps = np.concatenate([leg.trajectory.jumps for leg in self._legs])
        recent = jumps[jumps >= last.until - 7 * system.reach]
        past = joined(parts[::-1])
        _doubt_changed_flows(last, system, past)
        return Start(state, last.until, past, np.unique(recent), pulse_due=True)


def _doubt_changed_flows(last: Trajectory, system: System, past: Steps) -> None:
    """Warn if those who entered a stage of fixed length before the join would not be those who leave it after."""
    earlier = last.system
    if not earlier.delays and not system.delays:
        return
    t = last.until + min(earlier.delays + system.delays) * np.linspace(0.01, 0.99, 16)
    before = delayed_flows(earlier, last.steps, t)
    after = delayed_flows(system, past, t)
    if not all(is_among(flow, before) and is_among(flow, after) for flow in (*before, *after)):
        doubt(
            "A delayed term now applies the new model's parameters to the earlier run's past, so it will lose or "
            "invent people. To change a rate at some time, use one model with Steps([0, time], [old, new], math.inf)."
        )


_LOG_10 = log(10)

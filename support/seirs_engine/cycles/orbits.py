"""A periodic orbit, and what follows from it: its multipliers, and its sizes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from seirs_engine.cycles.newton import derivative, eigenvalues
from seirs_engine.cycles.period_map import WEIGHTS, PeriodMap, at_nodes, first_state
from seirs_engine.rates.piecewise import Array
from seirs_engine.solver.starts import CycleStart
from seirs_engine.solver.steps import Mask
from seirs_engine.solver.trajectory import Trajectory

Complex = NDArray[np.complex128]


@dataclass(frozen=True, eq=False)
class Cycle:
    """A periodic orbit or an equilibrium.

    Attributes:
        start: Its state at t = 0, just after any pulse. `simulate(cycle.start, ...)` follows it.
            With delays it also holds the orbit's past, which a copy such as `dict(cycle.start)` loses.
        periods: Its least period, in periods of the model.
        multipliers: What the number of periods asked for multiplies a small disturbance by, largest first.
            With delays there is no end to them: these are the leading six or so, down to a size of 0.001.
            Those that are lost in the round-off of a huge one are left out.
        stable: Whether every small disturbance dies away. A multiplier whose size is 1, within its error, does not.
    """

    start: dict[str, float]
    periods: int
    multipliers: Complex
    stable: bool


@dataclass(frozen=True, eq=False)
class Orbit:
    """A fixed point x of a period map."""

    after: PeriodMap
    x: Array
    periods: int

    @cached_property
    def lap(self) -> Trajectory:
        """Once round. What a lap makes of a passive compartment is a line, so two more laps show where it returns."""
        start = self.after.start(self.after.filled(self.x))
        for i in self.after.coordinates.passive:
            once = start.state[i] = self.after.lap(start).end.state[i]
            twice = self.after.lap(start).end.state[i]
            start.state[i] = once and once / (2 - twice / once)
        return self.after.lap(start)

    @cached_property
    def visits(self) -> Array:
        """The logarithms of the free compartments, in a row for the middle of each period."""
        t = (np.arange(self.periods) + 0.499) * self.after.length / self.periods  # where no pulse is likely
        return self.lap.states(t, self.lap.step_at(t)).logs()[:, self.after.coordinates.free]

    def repeats_after(self, tolerance: float = 1e-5) -> int:
        """The least number of periods after which the orbit returns."""
        shifts = range(1, self.periods + 1)
        return next(k for k in shifts if np.allclose(np.roll(self.visits, k, 0), self.visits, 0, tolerance))

    @cached_property
    def sizes(self) -> Array:
        """The lowest, mean and highest size of each compartment, in three rows."""
        lap = self.lap
        edges = lap.steps.edges[lap.first :]
        inside = at_nodes(lap, edges).true()
        mean = np.diff(edges) @ (WEIGHTS @ inside) / (2 * edges[-1])
        t, after = lap.grid()
        seen = np.vstack([*inside, lap.states(t, lap.step_at(t, after)).true()])
        return np.array([seen.min(axis=0), mean, seen.max(axis=0)])

    @cached_property
    def own_multipliers(self) -> Complex:
        """Those of a lap, for the disturbances that leave an empty compartment empty."""
        after, x = self._disturbable
        if not len(x):
            return np.zeros(0, dtype=complex)
        change = derivative(after.residual, x, dense=not after.delayed)
        return eigenvalues(lambda v: v + change(v), len(x), len(after.head(x)), after.laps)

    @cached_property
    def multipliers(self) -> Complex:
        """All those of a lap. A trace of a disease that is absent grows or fades whatever else is disturbed."""
        after, x = self._disturbable
        infected = np.isin(after.compartments(), after.system.infected)
        absent = infected & (not after.present[infected].any())
        of_disease = _multipliers_of_traces(after, x, absent, depth=-1e4)  # it has a scale, and so any room to grow
        of_others = _multipliers_of_traces(after, x, ~after.present & ~absent, depth=-400)
        return np.concatenate([self.own_multipliers, of_disease, of_others])

    @cached_property
    def cycle(self) -> Cycle:
        """What a user sees of it."""
        system = self.after.system
        state = first_state(self.lap)
        start = {system.names[i]: float(state.true()[i]) for i in self.after.coordinates.shown}
        if self.after.delayed or state.scales.any():  # floats alone cannot start it
            start = CycleStart(start, system, self.lap.tail(0, own=True), self.after.length * self.after.jumps)
        multipliers = self.shown_multipliers()
        order = np.lexsort([-multipliers.imag, -np.abs(multipliers)])
        return Cycle(start, self.repeats_after(), multipliers[order], self.is_stable())

    def shown_multipliers(self) -> Complex:
        return self.multipliers

    def is_stable(self) -> bool:
        error = 1e-10 + 1e-6 * min(np.abs(self.multipliers - 1).max(initial=0), 1)
        return bool(np.abs(self.multipliers).max(initial=0) < 1 - error)

    @cached_property
    def _disturbable(self) -> tuple[PeriodMap, Array]:
        return self.after.for_disturbances(self.x, self.lap)


def _multipliers_of_traces(after: PeriodMap, x: Array, empty: Mask, depth: float) -> Complex:
    """What a lap multiplies a trace in some empty compartments by. Its logarithm is about `depth`."""
    if not empty.any():
        return np.zeros(0, dtype=complex)

    def log_image(trace: Array) -> Array:
        logs = after.filled(x)
        logs[empty] = depth + np.log(trace)
        return np.asarray(after.image(logs)[empty] - depth)

    ones = np.ones(empty.sum())
    of_ones = log_image(ones)
    unit = of_ones.max(initial=-1e4)
    if unit > min(-depth - 50, 709):  # beyond the largest float, or no longer a trace
        return np.array([np.inf], dtype=complex)

    def linear(trace: Array) -> Array:
        lift = 2 * np.abs(trace).max()  # so that every compartment starts above zero
        return np.asarray(np.exp(log_image(trace + lift) - unit) - lift * np.exp(of_ones - unit))

    now = int(empty[: len(after.coordinates.free)].sum())
    return eigenvalues(linear, len(ones), now, after.laps, unit=float(np.exp(unit)))

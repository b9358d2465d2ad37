"""The map that carries a state, and its past if there are delays, once round a cycle.

Its unknowns are logarithms. Those of the free compartments at t = 0 come first. With delays they are followed by
those of each delayed compartment at Gauss's nodes, in every piece of a mesh over the lap before. The mesh is the
stepper's own, from a lap near the cycle, so it resolves whatever the cycle does.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from seirs_engine.cycles.coordinates import Coordinates
from seirs_engine.equations.system import System
from seirs_engine.errors import BeyondLimits, SolverError
from seirs_engine.rates.piecewise import Array
from seirs_engine.solver.integrate import integrate
from seirs_engine.solver.starts import Start, is_infected, read_back_to, repeating
from seirs_engine.solver.steps import TERMS, Mask, Scaled, Steps, from_logs
from seirs_engine.solver.trajectory import Trajectory

RTOL = 1e-12
MAX_UNKNOWNS = 1_000_000
_ROOTS, WEIGHTS = np.polynomial.legendre.leggauss(TERMS)
_NODES = (_ROOTS + 1) / 2
_TO_COEFFICIENTS = np.linalg.inv(np.vander(_NODES, increasing=True))


@dataclass(frozen=True, eq=False)
class PeriodMap:
    """x stands for the unknowns of those compartments that are not empty."""

    system: System
    length: float  # of a lap
    coordinates: Coordinates
    mesh: Array = field(default_factory=lambda: np.zeros(0))  # from 0 to 1, in laps
    jumps: Array = field(default_factory=lambda: np.zeros(0))  # likewise
    present: Mask = field(default_factory=lambda: np.zeros(0, dtype=bool))  # which unknowns are in x

    def residual(self, x: Array) -> Array:
        """The change in x over a lap, which is zero on a cycle."""
        logs = self.image(self.filled(x))
        if not np.isfinite(logs[self.present]).all() or (logs[~self.present] != -np.inf).any():
            raise SolverError("No periodic orbit was found: near this guess a compartment empties, or starts to fill.")
        return np.asarray(logs[self.present] - x)

    def filled(self, x: Array) -> Array:
        """All the unknowns."""
        logs = np.full(len(self.present), -np.inf)
        logs[self.present] = x
        return logs

    def image(self, logs: Array) -> Array:
        """All the unknowns a lap later. If they hold several laps of the past, the oldest drops out."""
        lap = self.lap(self.start(logs))
        free = self.coordinates.free
        newest = self.sample(lap)
        return np.concatenate([lap.end.sizes(self.system).logs()[free], logs[len(free) + len(newest) :], newest])

    def lap(self, start: Start) -> Trajectory:
        """One lap, as far as just after any pulse at its end. Near an equilibrium, one step could cross it all."""
        max_step = self.length / 8 if self.delayed else np.inf
        return integrate(self.system, start, start.time + self.length, RTOL, pulse_at_end=True, max_step=max_step)

    def start(self, logs: Array) -> Start:
        """Where the unknowns start a run. Their past is repeated as far back as the equations read."""
        free = self.coordinates.free
        infected = is_infected(self.system)
        head = logs[: len(free)]
        state = self.coordinates.state(np.exp(head))
        scale = np.zeros(())
        if infected.sum() == infected[free].sum():  # none of them follows from a total
            state[free], scale = from_logs(head, infected[free])
        if not self.delayed:
            return Start(state, float(scale))

        by_piece = logs[len(free) :].reshape(-1, TERMS * len(self.delayed))
        stored, scales = from_logs(by_piece, np.tile(infected[self.delayed], TERMS))
        coef = np.zeros((len(stored), TERMS, len(state)))
        coef[:, :, self.delayed] = _interpolated(stored.reshape(len(stored), TERMS, -1))
        laps = Steps(self.length * self.mesh, coef, scales)
        return repeating(self.system, state, float(scale), laps, self.length * self.jumps)

    def sample(self, lap: Trajectory) -> Array:
        """The logarithms of the delayed compartments at the nodes of a lap."""
        if not self.delayed:
            return np.zeros(0)
        return at_nodes(lap, lap.since + self.length * self.mesh).logs()[..., self.delayed].ravel()

    def fitted_to(self, lap: Trajectory, mesh_of: Trajectory | None = None) -> tuple[Self, Array]:
        """This map on the mesh of a lap, and that lap's unknowns. A compartment that it leaves empty stays so."""
        mesh_of = mesh_of or lap
        mesh = (mesh_of.steps.edges[mesh_of.first :] - lap.since) / self.length
        jumps = (lap.jumps[lap.jumps >= lap.since] - lap.since) / self.length
        fitted = replace(self, mesh=mesh, jumps=jumps)
        free = self.coordinates.free
        first = first_state(lap).logs()[free]
        last = lap.end.sizes(self.system).logs()[free]
        head = np.where(np.isfinite(first) & np.isfinite(last), first, last)
        logs = np.append(head, fitted.sample(lap))
        if np.isnan(logs).any():
            raise SolverError("No periodic orbit was found: near this guess a compartment goes below zero.")
        return replace(fitted, present=logs > -np.inf), logs[logs > -np.inf]

    def refitted(self, x: Array) -> tuple[Self, Array]:
        """The same, for the lap that starts from x."""
        return self.fitted_to(self.lap(self.start(self.filled(x))))

    def for_disturbances(self, x: Array, lap: Trajectory) -> tuple[Self, Array]:
        """This map and its fixed point, on a mesh that resolves a disturbance, over all the laps that delays read."""
        if not self.delayed:
            return self, x
        nudged = self.filled(x + 1e-3 * (np.arange(len(x)) < len(self.head(x))))
        after, x = self.fitted_to(lap, mesh_of=self.lap(self.start(np.where(self.present, nudged, -300))))
        if (size := self.laps * len(after.present)) > MAX_UNKNOWNS:
            raise BeyondLimits(
                f"The past of this cycle takes {size:,} numbers, and the limit is {MAX_UNKNOWNS:,}. "
                "Its longest delay, or its period, is very long beside its fastest rate or its shortest delay."
            )
        count = len(self.coordinates.free)
        present = np.append(after.present[:count], np.tile(after.present[count:], self.laps))
        head = after.head(x)
        return replace(after, present=present), np.append(head, np.tile(x[len(head) :], self.laps))

    def head(self, x: Array) -> Array:
        """The part of x that is the state at t = 0."""
        return x[: self.present[: len(self.coordinates.free)].sum()]

    def compartments(self) -> Array:
        """The compartment of each unknown."""
        free = self.coordinates.free
        return np.append(free, np.resize(self.delayed, len(self.present) - len(free))).astype(int)

    @property
    def laps(self) -> int:
        """How many of them the delays read."""
        return int(-read_back_to(self.system, 0) / self.length) + 1

    @cached_property
    def delayed(self) -> list[int]:
        """The compartments whose past is among the unknowns."""
        return sorted({each.number for each in self.system.delayed})


def first_state(lap: Trajectory) -> Scaled:
    """The state with which a lap starts, after any pulse."""
    return Scaled(lap.steps.coef[lap.first, 0], lap.steps.scales[lap.first] * is_infected(lap.system))


def at_nodes(lap: Trajectory, edges: Array) -> Scaled:
    """The compartments at each node of each piece of a mesh."""
    t = edges[:-1, None] + np.diff(edges)[:, None] * _NODES
    return lap.states(t, lap.step_at(t, after=True))


def _interpolated(values: Array) -> Array:
    """The polynomials through values at the nodes. Taking out the first value keeps their round-off small."""
    coef = _TO_COEFFICIENTS @ (values - values[:, :1])
    coef[:, 0] += values[:, 0]
    return np.asarray(coef)

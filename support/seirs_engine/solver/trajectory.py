"""Read a solution at any time, from the polynomials of its steps."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seirs_engine.equations.wide_numbers import WideArray
from seirs_engine.rates.piecewise import Array, Indices, Piecewise, horner
from seirs_engine.solver import stepper
from seirs_engine.solver.dop853 import TERMS
from seirs_engine.solver.system import System
from seirs_engine.solver.workspace import FUZZ, Steps, new_work

BATCH = 2**20  # numbers in the polynomials that are made at one time
MAX_KEPT = 2**24  # and in those that are kept for later reads


@dataclass(frozen=True, eq=False)
class Trajectory:
    """The past that a system read, and every step from number `first` on.

    A run without delays stores no polynomials. A step is taken again when its polynomial is read.
    """

    system: System
    steps: Steps
    first: int
    end: WideArray  # the last state
    pulses: Array
    jumps: Array  # the pulses, and the other times at which the solution is not smooth

    @property
    def since(self) -> float:
        return float(self.steps.edges[self.first])

    @property
    def until(self) -> float:
        return float(self.steps.edges[-1])

    @cached_property
    def pieces(self) -> Piecewise:
        """The steps, for finding times in them. Read their values through `states`."""
        return Piecewise(self.steps.edges, self.steps.coef)

    def step_at(self, t: Array, after: Array | bool = False) -> Indices:
        """The step that holds each time. At a pulse it is the step before, unless `after`."""
        earlier = t - FUZZ * np.abs(t)
        side = earlier if after is False else np.where(after, t, earlier)
        return np.maximum(self.pieces.piece(side), self.first)

    def states(self, t: Array, step: Indices, columns: slice = slice(None)) -> WideArray:
        """Some compartments, along a last axis, at times t in the given steps."""
        edges = self.steps.edges
        powers = self.steps.power[step, columns]
        stored = self.steps.coef.shape[1] == TERMS
        if stored or "_all_polynomials" in self.__dict__ or self._worth_keeping(step.size):
            coef = self.steps.coef if stored else self._all_polynomials
            return horner(edges, coef[:, :, columns], t, step, step), powers

        values = np.empty((step.size, powers.shape[-1]))
        batch = max(BATCH // (TERMS * len(self.system.names)), 1)
        for at in range(0, step.size, batch):
            rows = slice(at, at + batch)
            which = step.ravel()[rows]
            coef, place = self._retaken(which)
            values[rows] = horner(edges, coef[:, :, columns], t.ravel()[rows], which, place)
        return values.reshape(powers.shape), powers

    def component(self, name: str, t: Array, after: Array | bool = False) -> WideArray:
        """One compartment at times t."""
        i = self.system.names.index(name)
        values, powers = self.states(t, self.step_at(t, after), slice(i, i + 1))
        return values[..., 0], powers[..., 0]

    def polynomials(self, which: Indices) -> Array:
        """The coefficients of some steps."""
        if self.steps.coef.shape[1] == TERMS:
            return self.steps.coef[which]
        system = self.system
        coef = np.empty((len(which), TERMS, len(system.names)))
        work = new_work(system.slots)
        stepper.retake_steps(system.equations, work, self.steps, len(which), which.astype(np.int64), coef)
        return coef

    def grid(self) -> tuple[Array, Array]:
        """Four times in each step and every pulse twice, and which of them come after a pulse."""
        edges = self.steps.edges[self.first :]
        quarters = edges[:-1, None] + np.diff(edges)[:, None] * np.arange(4) / 4
        t = np.unique(np.append(quarters, edges[-1]))
        where = t.searchsorted(self.pulses, side="right")
        return np.insert(t, where, self.pulses), np.insert(np.zeros(len(t)), where, 1)

    def tail(self, since: float, own: bool = False) -> Steps:
        """The polynomials from `since` to the end, as far as they are known. With `own`, leave out the past."""
        first = max(int(self.pieces.piece(np.array(since))), self.first if own else 0)
        which = np.arange(first, len(self.steps.power))
        return Steps(self.steps.edges[first:], self.polynomials(which), self.steps.power[first:])

    def recent_jumps(self) -> Array:
        """The jumps whose echoes a later run may still feel."""
        return self.jumps[self.jumps >= self.until - 7 * self.system.reach]

    def _retaken(self, step: Indices) -> tuple[Array, Indices]:
        """The polynomials of some steps, and the place of each step among them.

        The last are kept, because the next compartment is often read at the same times.
        """
        last = vars(self).get("_last_retaken")
        if last is None or not np.array_equal(last[0], step):
            which, place = np.unique(step, return_inverse=True)
            last = vars(self)["_last_retaken"] = step.copy(), self.polynomials(which), place
        return last[1], last[2]

    def _worth_keeping(self, reads: int) -> bool:
        return len(self.steps.power) < 2 * reads and self.steps.power.size * TERMS <= MAX_KEPT

    @cached_property
    def _all_polynomials(self) -> Array:
        return self.polynomials(np.arange(len(self.steps.power)))


def reordered(steps: Steps, names: Sequence[str], wanted: Sequence[str]) -> Steps:
    """Steps with their compartments in another order."""
    order = [names.index(name) for name in wanted]
    return Steps(steps.edges, steps.coef[:, :, order], steps.power[:, order])


def joined(parts: Sequence[Steps]) -> Steps:
    """Stretches of steps, each of which starts where the one before it ends, as one."""
    edges = np.concatenate([parts[0].edges[:1], *(part.edges[1:] for part in parts)])
    return Steps(edges, np.concatenate([part.coef for part in parts]), np.concatenate([part.power for part in parts]))

"""Read a solution at any time, from the polynomials of its steps."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seirs_engine.equations.system import System
from seirs_engine.rates.piecewise import Array, Indices
from seirs_engine.solver import stepper
from seirs_engine.solver.problem import call, count_steps, new_work
from seirs_engine.solver.starts import Start, is_infected
from seirs_engine.solver.steps import FUZZ, TERMS, Mask, Scaled, Steps, horner

BATCH = 2**19  # numbers in the polynomials that are read at one time


@dataclass(frozen=True, eq=False)
class Trajectory:
    """The past that a system read, and every step from number `first` on.

    A run without delays stores no polynomials. A step is taken again when its polynomial is read.
    """

    system: System
    problem: stepper.Problem
    steps: Steps
    first: int
    end: Start  # the last state
    pulses: Array
    jumps: Array  # the pulses, and the other times at which the solution is not smooth
    vanished: Mask  # which compartments have been too small to store
    _kept: list[Any] = field(default_factory=list)

    @property
    def since(self) -> float:
        return float(self.steps.edges[self.first])

    @property
    def until(self) -> float:
        return float(self.steps.edges[-1])

    def step_at(self, t: Array, after: Array | bool = False) -> Indices:
        """The run's own step for each time. At a pulse it is the step before, unless `after`."""
        earlier = t - FUZZ * np.abs(t)
        side = earlier if after is False else np.where(after, t, earlier)
        return np.maximum(self.steps.step_of(side), self.first)

    def states(self, t: Array, step: Indices, columns: slice = slice(None)) -> Scaled:
        """Some compartments, along a last axis, at times t in the given steps."""
        infected = is_infected(self.system)[columns]
        x = self.steps.share(t, step).ravel()
        values = np.empty((step.size, len(infected)))
        batch = max(BATCH // (TERMS * len(self.system.names)), 1)
        for at in range(0, step.size, batch):
            rows = slice(at, at + batch)
            coef, place = self._polynomials(step.ravel()[rows])
            values[rows] = horner(coef[place, :, columns], x[rows])
        return Scaled(values.reshape(*step.shape, len(infected)), self.steps.scales[step][..., None] * infected)

    def component(self, name: str, t: Array, after: Array | bool = False) -> Scaled:
        """One compartment at times t."""
        i = self.system.names.index(name)
        values, scales = self.states(t, self.step_at(t, after), slice(i, i + 1))
        return Scaled(values[..., 0], scales[..., 0])

    def grid(self) -> tuple[Array, Array]:
        """Four times in each step and every pulse twice, and which of them come after a pulse."""
        edges = self.steps.edges[self.first :]
        quarters = edges[:-1, None] + np.diff(edges)[:, None] * np.arange(4) / 4
        t = np.unique(np.append(quarters, edges[-1]))
        where = t.searchsorted(self.pulses, side="right")
        return np.insert(t, where, self.pulses), np.insert(np.zeros(len(t)), where, 1)

    def tail(self, since: float, own: bool = False) -> Steps:
        """The polynomials from `since` to the end, as far as they are known. With `own`, leave out the past."""
        first = max(int(self.steps.step_of(np.array(since))), self.first if own else 0)
        which = np.arange(first, len(self.steps.scales))
        coef = self.steps.coef[first:] if self.steps.coef.shape[1] == TERMS else self._taken_again(which)
        return Steps(self.steps.edges[first:], coef, self.steps.scales[first:])

    def _polynomials(self, step: Indices) -> tuple[Array, Indices]:
        """Polynomials, and the place among them of each of these steps."""
        if self.steps.coef.shape[1] == TERMS:
            return self.steps.coef, step
        which, place = np.unique(step, return_inverse=True) if len(step) > 1 else (step.copy(), 0 * step)
        # The last are kept, since the next compartment is often read at the same times.
        known, coef = self._kept[:] or (None, None)
        if known is None or coef is None or not np.array_equal(known, which):
            coef = self._taken_again(which)
            self._kept[:] = which, coef
        return coef, place

    def _taken_again(self, which: Indices) -> Array:
        coef = np.empty((len(which), TERMS, len(self.system.names)))
        formula = self.system.slope_formula
        count_steps(formula, len(which))
        call(stepper.retake, [formula], (self.problem, new_work(self.system), self.steps, which, coef))
        return coef

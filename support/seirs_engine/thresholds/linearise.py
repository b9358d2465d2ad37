"""The linear system that a few cases follow, from a model's equations and its disease-free solution.

Its rates are the Jacobian of the infected compartments' equations, at each time of one period. To find it, the
equations are run on an infection so small that terms of second order vanish, so nothing is subtracted.
A system may have a *factor*: one number that multiplies every transmission parameter. What that multiplies is new
infection, F, and the rest is −V.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import inf
from typing import Any

import numpy as np

from seirs_engine.equations.formula import Formula
from seirs_engine.equations.operations import Compartment
from seirs_engine.equations.system import System
from seirs_engine.rates.fitting import tabulate
from seirs_engine.rates.piecewise import Array, Piecewise
from seirs_engine.solver.steps import FUZZ
from seirs_engine.thresholds.disease_free import FreeSolution, free_inputs, pulse_times, smooth_between
from seirs_engine.thresholds.linear_system import Flows, LinearSystem, check_equations, linear_system

TINY = 2.0**-480  # an infection whose square is nothing beside it, and yet is a float
HUGE = 2.0**100  # a factor that makes new infections swamp every other flow


class NotProportional(ValueError):
    """Dividing the transmission parameters does more than divide the rates of new infection."""


def linearise(
    system: System, free: FreeSolution, infected: Sequence[int], period: float, with_factor: bool
) -> LinearSystem:
    """The flows among the infected. If the system has a factor on transmission, new infections are kept apart."""
    check_equations(len(infected))
    slopes = _Jacobian(system, system.slopes, infected, with_factor)

    def rates(t: Array) -> Array:
        return slopes(t, t, free_inputs(system, free, t)).reshape(len(t), -1)

    if system.periods:
        edges = smooth_between(system, free, period)
        table = tabulate("The linearised system", rates, edges, terms=10, width=len(slopes.sources) ** 2)
    else:
        table = Piecewise(np.array([0, period]), rates(np.array([period / 2]))[None])
    rows = [
        (target, infected.index(source.number), source.delay, is_new)
        for is_new in ([False, True] if with_factor else [False])
        for source in slopes.sources
        for target in range(len(infected))
    ]
    flows = Flows(*map(np.array, zip(*rows, strict=True)))
    return linear_system(len(infected), flows, table, _pulses(system, free, infected, period))


def _pulses(system: System, free: FreeSolution, infected: Sequence[int], period: float) -> Array | None:
    """The matrix by which each pulse of a period multiplies a few cases, or None if pulses leave them alone."""
    if system.pulse_period == inf or all(system.pulse[i] == i for i in infected):
        return None
    if system.reads_factor(system.pulse[i] for i in infected):
        raise NotProportional
    pulse = _Jacobian(system, system.pulse, infected, with_factor=False)
    if len(pulse.sources) > len(infected):
        raise ValueError(
            "A threshold cannot be found when the pulse of an infected compartment reads delayed infection."
        )
    t = pulse_times(system, period)
    just_after = t + 3 * FUZZ * (t + system.reach)  # which is when a pulse reads the rates
    return np.swapaxes(pulse(t, just_after, free_inputs(system, free, t))[:, 0], 1, 2)


class _Jacobian:
    """How the equations of the infected, or their pulse, vary with each *source*: one of them, now or earlier."""

    def __init__(self, system: System, entries: Sequence[int], infected: Sequence[int], with_factor: bool) -> None:
        results = [entries[i] for i in infected]
        earlier = [each for each in system.tape.read_by(results, Compartment) if each.delay and each.number in infected]
        self.sources = [Compartment(0.0, i) for i in infected] + earlier
        self.places = [system.inputs.index(source) for source in self.sources]
        self.names = [system.names[i] for i in infected]
        self.formula: Formula = system.formula(results)
        self.with_factor = with_factor

        self.cases, self.factors = _trials(len(self.sources), with_factor)
        self.together = self.cases[-1] / TINY

    def __call__(self, t: Array, side: Array, inputs: list[Any]) -> Array:
        """Indexed by time, part, source and target. With a factor, part 0 is −V and part 1 is F."""
        for place, cases in zip(self.places, self.cases.T, strict=True):
            inputs[place] = cases[:, None]
        with np.errstate(all="ignore"):
            trials = self.formula(t, [*inputs, self.factors], side).T / TINY
            parts = trials[:, :-1].reshape(len(t), -1, len(self.sources), len(self.names))
            if self.with_factor:
                parts[:, 1] = (parts[:, 1] - parts[:, 0]) / HUGE
            gross = (self.together @ np.abs(parts)).sum(axis=1)
            misfit = np.abs((self.together @ parts).sum(axis=1) - trials[:, -1])
            wrong = ~(misfit <= 1e-9 * gross + 1e-13 * gross.max()) | np.isinf(misfit)
        if wrong.any():
            if self.with_factor:
                raise NotProportional
            raise ValueError(
                f"The equation for {self.names[wrong.any(axis=0).argmax()]} must have a finite slope at zero infection "
                "for R₀ to exist: a few cases must act in proportion to their number. Look for a power below 1, "
                "a division by zero, or a ratio of infected."
            )
        return np.where(np.abs(parts) > 1e-40 * gross.max(), parts, 0.0)  # less is left by a power just above 1


@lru_cache(maxsize=64)
def _trials(count: int, with_factor: bool) -> tuple[Array, Array]:
    """The cases in each source, and the factor, in a row for each trial.

    Each source is tried alone with no factor, and then with a huge one. The last trial has all at once.
    """
    together = 2.0 ** (1 + np.arange(count) % 4)
    cases = TINY * np.vstack([np.eye(count)] * (1 + with_factor) + [together])
    return cases, np.array([0.0] * count + [HUGE] * count + [1.0] if with_factor else [1.0])[:, None]

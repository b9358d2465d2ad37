"""Find a compartment that goes below zero, and tell that from the solver's own error."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from seirs_engine.errors import BeyondLimits, SolverError
from seirs_engine.model import analysis
from seirs_engine.rates.piecewise import Array
from seirs_engine.solver.step_budget import Budget, OverBudget, limited_to
from seirs_lib import Model, PeriodicSEIRS, PulsedSEIRS, PulsedSVEIRS
from seirs_lib.chapter.cases import Case
from seirs_lib.models.comparison_equation import Scalar

DEEP = 1e-5  # of the population: more than the solver's error
ROUND_OFF = 1e-12  # of the population. The infected have no such floor, since they are followed to any depth.
TRIES = 26


class Dip(NamedTuple):
    """When a compartment goes below zero, and which."""

    time: float
    name: str


def first_dip(case: Case, run: Any, rtol: float) -> Dip | None:
    """The first dip that is deep, or else the first that a run with a far smaller `rtol` repeats."""
    if not any(np.signbit(run[name]).any() for name in _may_go_first(case.model)):
        return None
    system = analysis(case.model).system
    infected = [system.names[i] for i in system.infected]
    values = {name: run[name] for name in _compartments(case.model)}
    t = _times(run)
    population = np.maximum.accumulate(sum(np.abs(x) for x in values.values()))
    if deep := _earliest(run, t, {name: x < -DEEP * population for name, x in values.items()}):
        return deep

    shallow = {
        name: np.isnan(run.log(name, t)) if name in infected else x < -ROUND_OFF * population
        for name, x in values.items()
    }
    if not np.any(list(shallow.values())):
        return None
    finer = case.run(t[-1], rtol / 1000)
    for name, x in values.items():
        shallow[name] &= np.isnan(finer.log(name, t)) & np.isclose(x, finer.value(name, t), rtol=1e-3, atol=0)
    return _earliest(run, t, shallow)


def dip_before_failure(case: Case, failed: float, rtol: float) -> Dip | None:
    """The same for a run that could not reach the time `failed`. Shorter runs close in on where it stopped.

    They begin at the short end, since a run that stops costs far more than one that gets through.
    """
    reached = 0.0
    for _ in range(TRIES):
        until = min(2 * reached or failed / 64, (reached + failed) / 2)
        with suppress(SolverError, BeyondLimits, OverBudget), limited_to(Budget(steps=200_000, slopes=200_000)):
            if dip := first_dip(case, case.run(until, rtol), rtol):
                return dip
            reached = until
        if reached < until:
            failed = until
    return None


def _compartments(model: Model) -> list[str]:
    """Those that have equations, and are not a hidden part of a stage."""
    inner = [stage.also for stage in model.fixed_stages().values()]
    return [name for name in analysis(model).system.names if name not in inner]


def _may_go_first(model: Model) -> list[str]:
    """The compartments that could be the first below zero.

    In the papers' models each loss is in proportion to its compartment, but for one printed term of 2014.
    The x of a comparison equation counts nobody.
    """
    if type(model) is PulsedSVEIRS:
        return ["I"] if model.as_printed else []
    if type(model) in (PeriodicSEIRS, PulsedSEIRS) or isinstance(model, Scalar):
        return []
    return _compartments(model)


def _times(run: Any) -> Array:
    """The times of a run. It lists a pulse twice, and the second is moved to just after it."""
    t: Array = run.t
    repeated = np.diff(t, prepend=-1) == 0
    return np.sort((t + repeated * (1e-8 + 1e-12 * t)).clip(max=t[-1]))


def _earliest(run: Any, t: Array, below: dict[str, Any]) -> Dip | None:
    dips = [Dip(_crossing(run, name, t[: marked.argmax() + 1]), name) for name, marked in below.items() if marked.any()]
    return min(dips, default=None)


def _crossing(run: Any, name: str, t: Array) -> float:
    """When a compartment that is below zero at the last of these times got there."""
    last = np.flatnonzero(~np.isnan(run.log(name, t)))[-1]
    between = np.linspace(t[last], t[last + 1], 10_001)
    return float(between[np.isnan(run.log(name, between)).argmax()])

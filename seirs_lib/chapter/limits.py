"""Decide from a finite run whether a disease dies out or persists.

A small I proves nothing, because a disease can return from a trough of 1e-300. So the run is
doubled in length until one of two things is seen:

- It dies out: I is below 1e-12 of the population and falling at a steady rate, while S, and V if
  there is one, stay within 1e-6 of the disease-free solution. No susceptibles are left to build up.
- It persists: read once a period, I in the last quarter of the run comes back to within 1% of
  its lowest level in the second quarter. If it has only fallen since then, the fall must be
  levelling off, by more than half from each quarter to the next. A decay like 1/t never does.
"""

import warnings
from dataclasses import dataclass
from math import ceil, inf, log
from typing import Any

import numpy as np

from .. import PeriodicSEIRS, PulsedSEIRS, SolverError
from ..rates import as_rate
from .cases import Case
from .outcomes import Outcome, digits, from_log, outcome

DOUBLINGS = 9


@dataclass(frozen=True)
class Fate:
    """How a run ends: "dies out", "persists", "goes negative" or "undecided"."""

    ending: str
    words: str
    run: Any = None
    horizon: float = 0.0
    rate: float = 0.0  # the growth rate of I over the last quarter
    log_floor: float = -inf  # the least log I in the second half


def forgetting_time(model: Any) -> float:
    """The time in which the disease-free equations shrink a disturbance by the factor e."""
    if isinstance(model, PeriodicSEIRS):
        return 1 / (model.mu + model.delta + as_rate("r", model.r)._profile.mean)
    pulses = -log(1 - model.theta) / model.T
    return float(1 / (model.b + pulses if isinstance(model, PulsedSEIRS) else model.mu + min(pulses, model.gamma)))


def fate(case: Case) -> Fate:
    """Run a case until it is seen to die out or to persist."""
    model, period = case.model, case.model.period
    memory = getattr(model, "omega", 0) + getattr(model, "tau", 0)
    quarter = max(ceil((5 * forgetting_time(model) + 5 * memory) / period), 8)
    population = sum(model.disease_free(0.0).values()) + 1e-300
    for n in quarter * 2 ** np.arange(DOUBLINGS + 1):
        horizon = float(4 * n * period)
        try:
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                run = case.run(horizon, rtol=1e-8 if case.second_solver else 1e-7)
        except (SolverError, ValueError) as error:
            return Fate("undecided", f"the run stopped: {str(error).split(' at t')[0].split(' near t')[0]}")
        log_I = run.log("I", np.linspace(0, horizon, 4 * n + 1))
        late = run.log("I", np.linspace(horizon / 2, horizon, 32 * n + 1))
        if np.isnan(late).any() or np.isnan(log_I).any():
            return Fate("goes negative", "I goes negative", run, horizon)
        rate = (log_I[-1] - log_I[3 * n]) / (n * period) if log_I[-1] > -inf else -inf
        t = np.linspace(horizon - period, horizon, 18)[1:-1]
        free = model.disease_free(t)
        gap = max(np.abs(run.value(name, t) - free[name]).max() for name in "SV" if name in free)
        falls = -np.diff(log_I[n::n]) if rate > -inf else np.ones(3)
        steady = falls[2] > max(0.8 * falls[1], 0)
        if steady and late[-17:].max() < log(1e-12 * population) and gap < 1e-6 * (free["S"].max() or population):
            return Fate("dies out", f"I dies out at the rate {digits(-rate)}", run, horizon, rate)
        sliding = (falls > 1e-6).all() and (falls[1:] > falls[:-1] / 2).any() and (np.diff(log_I[n:]) < 0).all()
        if not sliding and log_I[3 * n :].max() > log_I[n : 2 * n + 1].min() - 0.01:
            return Fate("persists", f"I persists, above {from_log(late.min())}", run, horizon, rate, late.min())
    return Fate("undecided", f"I has neither died out nor settled by t = {horizon:g}")


def dies_out(case: Case | Fate) -> Outcome:
    """Whether the solution tends to the disease-free one. The margin is the rate of decay."""
    end = fate(case) if isinstance(case, Case) else case
    margin = -end.log_floor if end.ending == "persists" else -end.rate
    return outcome("fate", None if end.ending == "undecided" else end.ending == "dies out", margin, end.words)


def persists(case: Case | Fate) -> Outcome:
    """Whether the disease stays. The margin is the lowest late value of I."""
    end = fate(case) if isinstance(case, Case) else case
    return outcome("fate", None if end.ending == "undecided" else end.ending == "persists", end.log_floor, end.words)

"""Decide from a finite run whether a disease dies out or persists.

I stands for a model's cases: the total of its infected compartments, or in the papers' models I
itself. A small I proves nothing, because a disease can return from a trough of 1e-300. So the run
is doubled in length until one of two things is seen:

- It dies out: I is below 1e-12 of the population and falling at a steady rate, while those whom it
  feeds on, such as S, stay within 1e-6 of the disease-free solution. No susceptibles are left to
  build up. In a closed population, which never returns to that solution, they must have stopped changing.
  In an open one, if a few cases would grow, a quarter must also be long enough for them to rise by the factor e¹⁰.
  Otherwise the falling peaks of a wave that is flattening out could hide a slow growth.
- It persists: read once a period, I in the last quarter of the run comes back to within 1% of
  its lowest level in the second quarter. If it has only fallen since then, the fall must be
  levelling off, by more than half from each quarter to the next. A decay like 1/t never does.
  Unless a few cases would grow in an open population, a quarter must also be long enough for them to change
  by the factor e¹⁰. Otherwise a slow decay could pass for a steady state. And where a few cases would
  fade, a run can linger near a cycle that has just vanished. So it must repeat, or be long.

A run in which any compartment goes below zero does neither.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from math import ceil, inf, log, log2
from typing import Any

import numpy as np

from seirs_engine.errors import BeyondLimits, SolverError
from seirs_engine.model import Model, analysis
from seirs_engine.rates.piecewise import Array
from seirs_engine.thresholds.analysis import Analysis
from seirs_engine.thresholds.floquet import surely_decays, surely_grows
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.comparisons import Outcome, Reason, close, digits, from_log, outcome
from seirs_lib.chapter.negative_compartments import Dip, dip_before_failure, first_dip
from seirs_lib.chapter.time_scales import TimeScales, time_scales

DOUBLINGS = 9
LONG = 7  # the doublings after which a run that does not repeat is no longer taken to be lingering


@dataclass(frozen=True)
class Fate:
    """How a run ends.

    Attributes:
        ending: "dies out", "persists", "goes negative" or "undecided".
        words: The same with its evidence, as a phrase.
        run: The run that showed it.
        horizon: The length of that run.
    """

    ending: str
    words: str
    run: Any = None
    horizon: float = 0.0
    rate: float = 0.0  # the growth rate of I over the last quarter
    log_floor: float = -inf  # the least log I in the second half
    model: Any = None
    reason: Reason = Reason.UNSETTLED  # for a test that it leaves undecided


def forgetting_time(model: Model) -> float:
    """The time in which the disease-free equations shrink a disturbance by the factor e."""
    return time_scales(model).forgetting


def fate(case: Case) -> Fate:
    """Run a case until it is seen to die out, to persist, or to go negative."""
    model = case.model
    view = time_scales(model)
    known = analysis(model)
    period = known.period
    quarter = max(ceil((5 * view.forgetting + 5 * view.memory) / period), ceil(5 * view.stages / period), 8)
    readings = min(quarter, 4096)
    stride = ceil(quarter / readings) * period  # a slow model is read less often than once a period
    run = last_rtol = None
    for doubling, rtol in _attempts(case, first=4 * readings * stride):
        n = readings * 2**doubling
        horizon = float(4 * n * stride)
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            try:
                run = case.lengthened(run, horizon, rtol) if rtol == last_rtol else case.run(horizon, rtol)
                last_rtol = rtol
                dip = first_dip(case, run, rtol)
            except BeyondLimits:
                return Fate("undecided", f"a run to $t = {horizon:g}$ is beyond the limits", reason=Reason.LIMITS)
            except SolverError as error:
                if dip := dip_before_failure(case, horizon, rtol):
                    return _goes_negative(dip)
                return Fate("undecided", f"the run stopped: {error.reason}", reason=Reason.SOLVER)
        if dip:
            return replace(_goes_negative(dip), run=run, horizon=horizon, model=model)
        if seen := _ending(known, view, run, horizon, n, is_long=doubling >= LONG):
            return replace(seen, model=model)
    return Fate("undecided", f"it has neither died out nor settled by $t = {horizon:g}$")


def _attempts(case: Case, first: float) -> Iterator[tuple[int, float]]:
    """For each run: how often the first horizon is doubled, and the tolerance.

    If a few cases fade, there is one last run, long enough for them to fall by the factor e⁶⁰. It is also more
    accurate, since the solver's error in S can exceed the test of rest.
    """
    for doubling in range(DOUBLINGS + 1):
        yield doubling, 1e-8 if case.second_solver else 1e-7
    rate = _rate_of_a_few_cases(case.model)
    if rate is not None and -rate * first * 2 ** (DOUBLINGS + 4) > 60:
        yield ceil(log2(max(60 / (-rate * first), 2**DOUBLINGS))), 1e-9


def _goes_negative(dip: Dip) -> Fate:
    return Fate("goes negative", f"${dip.name}$ goes negative at $t = {digits(dip.time, 3)}$", reason=Reason.NEGATIVE)


def _ending(known: Analysis, view: TimeScales, run: Any, horizon: float, n: int, is_long: bool) -> Fate | None:
    """What a run shows, read n times in each quarter, or None if it must be longer."""
    model = known.model
    log_I = log_cases(model, run, np.linspace(0, horizon, 4 * n + 1))
    second_half = np.linspace(horizon / 2, horizon, 32 * n + 1)
    if np.isnan(log_I[n:]).any():
        return None
    rate = (log_I[-1] - log_I[3 * n]) / (horizon / 4) if log_I[-1] > -inf else -inf
    falls = -np.diff(log_I[n::n]) if rate > -inf else np.ones(3)

    population = sum(known.free_upstream.at(np.zeros(())).values()) + 1e-300
    falls_steadily = falls[2] > max(0.8 * falls[1], 0)
    if (
        falls_steadily
        and log_cases(model, run, second_half[-17:]).max() < log(1e-12 * population)
        and _at_rest(known, view, run, horizon, population)
        and (view.closed or _growth_would_show(known, horizon / 4))
    ):
        return Fate("dies out", f"the disease dies out, at the rate {digits(-rate)}", run, horizon, rate)

    sliding = (falls[1:] > falls[:-1] / 2).any() and (log_I[n + 1 :] < log_I[n:-1]).all()
    comes_back = log_I[3 * n :].max() > log_I[n : 2 * n + 1].min() - 0.01
    repeats = abs(log_I[3 * n :].min() - log_I[2 * n : 3 * n + 1].min()) < 1e-5
    if comes_back and not sliding and _decay_would_show(known, view, horizon / 4, is_settled=repeats or is_long):
        floor = log_cases(model, run, second_half).min()
        if not np.isnan(floor):
            return Fate("persists", f"the disease persists, above {from_log(floor)}", run, horizon, rate, floor)
    return None


def _decay_would_show(known: Analysis, view: TimeScales, span: float, is_settled: bool) -> bool:
    with suppress(SolverError, ValueError):
        if not view.closed and surely_grows(known.few_cases):
            return True
    rate = _rate_of_a_few_cases(known.model)
    return rate is None or (rate > 0 and not view.closed) or (abs(rate) * span > 10 and (rate > 0 or is_settled))


def _growth_would_show(known: Analysis, span: float) -> bool:
    with suppress(SolverError, ValueError):
        if surely_decays(known.few_cases):
            return True
    rate = _rate_of_a_few_cases(known.model)
    return rate is None or rate <= 0 or rate * span > 10


def _rate_of_a_few_cases(model: Model) -> float | None:
    try:
        return model.growth_rate()
    except (SolverError, ValueError):  # it has no threshold, so the run alone must decide
        return None


def log_cases(model: Model, run: Any, t: Array) -> Array:
    """The logarithm of the total of the cases that are not below zero, or NaN if all are."""
    logs = np.array([run.log(name, t) for name in time_scales(model).cases])
    negative = np.isnan(logs)
    return np.where(negative.all(axis=0), np.nan, np.logaddexp.reduce(np.where(negative, -inf, logs)))


def _at_rest(known: Analysis, view: TimeScales, run: Any, horizon: float, population: float) -> bool:
    """Whether those whom the disease feeds on have come to rest, over the last period."""
    t = np.linspace(horizon - known.period, horizon, 18)[1:-1]
    free = known.free_upstream.at(t)
    for name in view.fuel:
        rest = run.value(name, t - horizon / 4) if view.closed else free[name]
        if np.abs(run.value(name, t) - rest).max() >= 1e-6 * (free[name].max() or population):
            return False
    return True


def dies_out(case: Case | Fate) -> Outcome:
    """Whether the solution tends to the disease-free one. The margin is the rate of decay."""
    end = fate(case) if isinstance(case, Case) else case
    margin = -end.log_floor if end.ending == "persists" else -end.rate
    return _is(end, "dies out", margin)


def persists(case: Case | Fate) -> Outcome:
    """Whether the disease stays. The margin is the lowest late value of I."""
    end = fate(case) if isinstance(case, Case) else case
    return _is(end, "persists", end.log_floor)


def stays(case: Case) -> Outcome:
    """`persists`, without the depth of the troughs, which in a chaotic run depends on the machine."""
    found = persists(case)
    return outcome("fate", True, 0, "the disease persists") if found else found


def _is(end: Fate, ending: str, margin: float) -> Outcome:
    return outcome("fate", None if end.ending == "undecided" else end.ending == ending, margin, end.words, end.reason)


def settles_on(end: Fate, name: str, formula: Callable[[Any, Array], Any]) -> Outcome:
    """Whether a compartment follows `formula(model, age)` over the last period of a run, to 1e-5 of its top."""
    label = "it settles on the formula"
    if end.run is None:
        return outcome(label, None, 0, end.words, end.reason)
    age = np.linspace(0, end.model.period, 21)[1:]
    predicted = formula(end.model, age)
    found = end.run.value(name, end.horizon - end.model.period + age)
    return close(label, found, predicted, 1e-5, scale=np.max(predicted))

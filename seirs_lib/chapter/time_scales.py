"""What a judge of long runs needs to know about a model: what to watch, and for how long."""

from math import inf, log1p
from typing import Any, NamedTuple

import numpy as np

from seirs_engine import Array, Model, analysis, as_rate, profile
from seirs_engine.equations.derivatives import gathering, jacobian
from seirs_engine.equations.formula import Formula
from seirs_engine.thresholds.analysis import Analysis
from seirs_engine.thresholds.disease_free import free_inputs
from seirs_lib import PeriodicSEIRS, PulsedSEIRS, PulsedSVEIRS


class TimeScales(NamedTuple):
    cases: tuple[str, ...]  # the compartments whose total shows whether the disease is there
    fuel: tuple[str, ...]  # the uninfected that it feeds on
    forgetting: float  # the time in which the disease-free equations shrink a disturbance by the factor e
    memory: float  # the delays, added up
    closed: bool = False  # whether some disturbance never shrinks, so that an epidemic leaves a lasting mark
    stages: float = 0.0  # the time that cases take to spread over the stages of infection, and may seem to grow in


def time_scales(model: Model) -> TimeScales:
    """The papers' theorems speak of I, and their times have formulas. Those of any other model are estimated."""
    m: Any = model
    if type(model) is PeriodicSEIRS:
        forgetting = 1 / (m.mu + m.delta + profile(as_rate("r", m.r)).mean)
        return TimeScales(("I",), ("S",), forgetting, 0.0, stages=1 / (m.mu + min(m.sigma, m.gamma)))
    if type(model) is PulsedSEIRS:
        return TimeScales(("I",), ("S",), 1 / (m.b + _pulse_rate(m)), m.omega + m.tau)
    if type(model) is PulsedSVEIRS:
        return TimeScales(("I",), ("S", "V"), 1 / (m.mu + min(_pulse_rate(m), m.gamma)), m.omega + m.tau)
    return _estimated(analysis(model))


def _pulse_rate(m: Any) -> float:
    """The mean rate at which pulses remove S."""
    return float(-log1p(-m.theta) / m.T if m.theta < 1 else 1 / m.T)


def _estimated(known: Analysis) -> TimeScales:
    """From the equations, averaged over a period. The times are only rough."""
    system = known.system
    slopes = _mean_jacobian(known, system.slope_formula, known.period * (np.arange(64) + 0.5) / 64)
    if system.pulse_period < inf:
        pulse = _mean_jacobian(known, system.pulse_formula, np.array([system.pulse_period]))
        slopes += (pulse - np.eye(len(pulse))) / system.pulse_period
    rates = -np.linalg.eigvals(slopes).real
    shrinking = rates[rates > 1e-7 * np.abs(slopes).max(initial=0)]
    # If nothing shrinks, only the disease sets a time.
    forgetting = 1 / (shrinking.min() if len(shrinking) else abs(known.growth_rate) or 1 / known.period)
    return TimeScales(
        cases=tuple(system.names[i] for i in system.roles.infected),
        fuel=tuple(system.names[i] for i in system.roles.fuel),
        forgetting=float(forgetting),
        memory=sum(system.delays),
        closed=len(shrinking) < len(rates),
        stages=_stages(known),
    )


def _stages(known: Analysis) -> float:
    """The time in which the leading mode of the averaged infection draws ahead of the next by the factor e."""
    try:
        groups = known.few_cases.groups
    except ValueError:  # a few cases do not act in proportion to their number
        return 0.0
    times = [0.0]
    for group in groups:
        F, V = group.means
        modes = np.sort(np.linalg.eigvals(F - V).real)
        if group.size > 1 and modes[-1] > modes[-2]:
            times.append(1 / (modes[-1] - modes[-2]))
    return float(max(times))


def _mean_jacobian(known: Analysis, formula: Formula, t: Array) -> Array:
    """How a formula varies with the uninfected compartments, each moved now and in the past alike."""
    upstream = known.system.roles.upstream
    by_input = np.nan_to_num(jacobian(formula, t, free_inputs(known.system, known.free_upstream, t))).mean(axis=2)
    return np.asarray((by_input @ gathering(known.system))[np.ix_(upstream, upstream)])

"""What a judge of long runs needs to know about a model: what to watch, and for how long."""

from math import inf
from typing import NamedTuple

import numpy as np

from seirs_engine.equations.program import Code, evaluate
from seirs_engine.equations.wide_numbers import true_size
from seirs_engine.rates.piecewise import Array
from seirs_engine.thresholds.analysis import Analysis
from seirs_engine.thresholds.linearise import free_inputs, linearise


class TimeScales(NamedTuple):
    cases: tuple[str, ...]  # the compartments whose total shows whether the disease is there
    fuel: tuple[str, ...]  # the uninfected that it feeds on
    forgetting: float  # the time in which the disease-free equations shrink a disturbance by the factor e
    memory: float  # the delays, added up
    closed: bool = False  # whether some disturbance never shrinks, so that an epidemic leaves a lasting mark
    stages: float = 0.0  # the time that cases take to spread over the stages of infection, and may seem to grow in


def estimate_time_scales(analysis: Analysis) -> TimeScales:
    """From the equations, averaged over a period. The times are only rough."""
    system = analysis.record.system
    roles = analysis.roles
    period = analysis.period
    t = period * (np.arange(64) + 0.5) / 64
    jacobian = _mean_jacobian(analysis, system.slopes, t)
    if system.pulse_period < inf:
        pulse = _mean_jacobian(analysis, system.pulse, np.array([system.pulse_period]))
        jacobian += (pulse - np.eye(len(pulse))) / system.pulse_period
    rates = -np.linalg.eigvals(jacobian).real
    shrinking = rates[rates > 1e-7 * np.abs(jacobian).max(initial=0)]
    # If nothing shrinks, only the disease sets a time.
    forgetting = 1 / (shrinking.min() if len(shrinking) else abs(analysis.growth_rate) or 1 / period)
    return TimeScales(
        cases=tuple(system.names[i] for i in roles.infected),
        fuel=tuple(system.names[i] for i in roles.fuel),
        forgetting=float(forgetting),
        memory=sum(system.delays),
        closed=len(shrinking) < len(rates),
        stages=_stages(analysis),
    )


def _stages(analysis: Analysis) -> float:
    """The time in which the leading mode of the averaged infection draws ahead of the next by the factor e."""
    try:
        system = linearise(analysis.record, analysis.free_upstream, analysis.roles.infected, analysis.period)
    except ValueError:  # a few cases do not act in proportion to their number
        return 0.0
    times = [0.0]
    for group in system.groups:
        F, V = group.means
        modes = np.sort(np.linalg.eigvals(F - V).real)
        if group.size > 1 and modes[-1] > modes[-2]:
            times.append(1 / (modes[-1] - modes[-2]))
    return float(max(times))


def _mean_jacobian(analysis: Analysis, code: Code, t: Array) -> Array:
    """How the code's results vary with the uninfected compartments, each moved now and in the past alike."""
    slots = analysis.record.system.slots
    upstream = analysis.roles.upstream
    inputs = free_inputs(analysis.record, analysis.free_upstream, t, t)
    jacobian = np.zeros((len(upstream), len(upstream)))
    for column, i in enumerate(upstream):
        move = np.zeros(inputs.shape[1])
        move[i] = 1e-4 * (inputs[:, i].max() or inputs[:, upstream].max() or 1.0)
        move[slots.first_delayed :] = [move[i] * (past.compartment == i) for past in slots.delayed]
        above, below = true_size(evaluate(code, slots, np.stack([inputs + move, inputs - move])))
        jacobian[:, column] = np.nan_to_num(above - below).mean(axis=0)[upstream] / (2 * move[i])
    return jacobian

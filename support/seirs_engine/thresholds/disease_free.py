"""The periodic solution without infection."""

from collections.abc import Callable, Sequence
from math import inf
from typing import Any, NamedTuple, NoReturn

import numpy as np

from seirs_engine.equations.derivatives import own_time
from seirs_engine.equations.operations import Compartment, Result
from seirs_engine.equations.system import System
from seirs_engine.rates.piecewise import Array, Piecewise
from seirs_engine.solver.starts import checked_state
from seirs_engine.solver.steps import FUZZ
from seirs_engine.thresholds.settling import Unsettled, settle


class FreeSolution(NamedTuple):
    """The compartments at any times, and the edges within one period between which they are smooth."""

    at: Callable[[Array], dict[str, Any]]
    edges: Array


def phase(t: Array, period: float) -> Array:
    """The time since the last multiple of the period, in (0, period]. A pulse belongs to the period that it ends."""
    cycles = t / period
    return np.asarray(period * (cycles + 1 - np.ceil(cycles - FUZZ * np.abs(cycles))))


def pulse_times(system: System, period: float) -> Array:
    """The pulses of one period, of which the last is at its end."""
    return np.linspace(0, period, round(period / system.pulse_period) + 1)[1:]


def settled_solution(whole: System, population: Any, period: float, watched: Sequence[int], title: str) -> FreeSolution:
    """Run a population without infection until the watched compartments repeat. Others that do not are left out."""
    for i in whole.infected_from_nothing:
        _refuse_infection_from_nothing(whole, i, title)
    system = whole.without_infection()
    names = system.names
    given = checked_state(population, names, what=f"{title}.population()")
    state = np.array([given.get(name, 0.0) for name in names])
    for i in whole.infected:
        if state[i]:
            raise ValueError(f"{title}.population() must have no infection, got {names[i]} = {state[i]:g}.")
    try:
        length = period if system.periods else system.reach or own_time(system, state)
        steps, steady, gone = settle(system, state, length, [i for i in watched if i not in whole.infected])
    except Unsettled as error:
        raise ValueError(
            f"The disease-free solution of {title} does not settle: from population(), {names[error.args[0]]} keeps "
            "changing, or swings with a period of its own, or forgets its start too slowly to be followed."
        ) from None

    if system.periods:
        pieces = Piecewise(steps.edges, steps.coef * ~gone)
    else:
        pieces = Piecewise(np.array([0, period]), steps.coef[-1:, :1] * ~gone)

    def at(t: Array) -> dict[str, Any]:
        age = phase(t, period) if system.pulse_period < inf else t % period
        values = pieces(age, pieces.piece(age - FUZZ * np.abs(t)))
        return {name: values[..., i][()] for i, name in enumerate(names) if steady[i]}

    free = FreeSolution(at, pieces.edges)
    _check_somebody_is_left(whole, state, gone, title)
    _check_stays_free(whole, free, period, title)
    return free


def smooth_between(system: System, free: FreeSolution, period: float) -> Array:
    """The times in one period between which every input is smooth."""
    if not system.breaks and not system.delays:
        return free.edges
    lags = {0.0, *(each.delay for each in system.delayed if each.number not in system.infected)}
    times = [free.edges + lag for lag in lags]
    times += [each.between(0, period) for each in system.breaks]
    edges = np.sort(np.concatenate(times) % period)
    edges = np.append(edges[np.diff(edges, append=period) > 1e-13 * (period + max(lags))], period)
    edges[0] = 0
    return edges


def free_inputs(system: System, free: FreeSolution, t: Array) -> list[Any]:
    """The inputs of the system's formulas at some times, without infection."""
    delays = {each.delay for each in system.inputs if each.number not in system.infected}
    states = {delay: free.at(t - delay) for delay in delays}
    return [
        0.0 if number in system.infected else states[delay].get(system.names[number], 0.0)
        for delay, number in system.inputs
    ]


def _check_somebody_is_left(system: System, population: Array, gone: Any, title: str) -> None:
    """Refuse a population that dies out, and a division by one, whatever small number has been added to it."""
    empty = set(np.flatnonzero(gone).tolist()) - set(system.infected)
    if not empty:
        return
    entries = [system.tape.entries[k] for k in system.tape.ancestors(system.slopes[i] for i in system.infected)]
    divisors = [entry.second for entry in entries if type(entry) is Result and entry.op == "divide"]
    groups = [{each.number for each in system.tape.read_by([k], Compartment)} for k in divisors]
    if population.any():
        groups.append(set(range(len(population))))
    for group in groups:
        if (people := group - set(system.infected)) and people <= empty:
            raise ValueError(
                f"{title} has no threshold: without the disease, nobody is left in "
                f"{', '.join(system.names[i] for i in sorted(people))}. For a population that shrinks, "
                "write the model in fractions of it."
            )


def _check_stays_free(system: System, free: FreeSolution, period: float, title: str) -> None:
    """Refuse a model in which the equations of the infected are not zero all along the disease-free solution."""
    tape = system.tape
    if all(tape.base[each[i]] == tape.zero for each in (system.slopes, system.pulse) for i in system.infected):
        return
    edges = smooth_between(system, free, period)
    inside = (edges[:-1, None] + np.diff(edges)[:, None] * [0.01, 0.5, 0.99]).ravel()
    for formula, t in (system.slope_formula, inside), (system.pulse_formula, pulse_times(system, period)):
        values = formula(t, free_inputs(system, free, t), side=t + 3 * FUZZ * t)
        for i in system.infected:
            if values[i].any():
                _refuse_infection_from_nothing(system, i, title)


def _refuse_infection_from_nothing(system: System, i: int, title: str) -> NoReturn:
    others = ", ".join(system.names[j] for j in sorted(system.compartments_read(i) - set(system.infected)))
    advice = f" If it comes from one of {others}, add that to `infected`." if others else ""
    raise ValueError(
        f"{title} has no disease-free solution and no threshold: infection appears from nothing in {system.names[i]}, "
        f"whose equation has a term that is not a multiple of an infected compartment.{advice}"
    )

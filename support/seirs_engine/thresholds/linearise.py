"""The linear system that a few cases follow, from a model's equations and its disease-free solution.

Its rates are the Jacobian of the infected compartments' equations, at each time of one period. The
record holds those equations as *code*: operations on numbered *slots*, of which the first are the
*inputs*, that is the compartments, the rates and the delayed values. A record may also have a
*factor*: one number that multiplies every transmission parameter. What it multiplies is new
infection, F, and the rest is −V.
"""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from seirs_engine.equations.operations import Op
from seirs_engine.equations.program import Code, Trials, equations_of, evaluate, inputs_at, origins, slots_read
from seirs_engine.equations.recording import Record
from seirs_engine.equations.roles import roles
from seirs_engine.equations.wide_numbers import true_size
from seirs_engine.errors import doubt
from seirs_engine.rates.fitting import tabulate
from seirs_engine.rates.piecewise import Array, Piecewise
from seirs_engine.solver.workspace import FUZZ
from seirs_engine.thresholds.derivatives import NotLinear, derivatives
from seirs_engine.thresholds.disease_free import FreeSolution, refuse_infection_from_nothing
from seirs_engine.thresholds.linear_system import Flows, LinearSystem, check_equations, linear_system


class NotProportional(ValueError):
    """Dividing the transmission parameters does more than divide the rates of new infection."""


class _Source(NamedTuple):
    """A slot that holds an infected compartment, now or earlier."""

    slot: int
    place: int  # among the infected
    delay: float


def linearise(record: Record, free: FreeSolution, infected: Sequence[int], period: float) -> LinearSystem:
    """The flows among the infected. If the record has a factor on transmission, new infections are kept apart."""
    check_equations(len(infected))
    system = record.system
    code = equations_of(system.slopes, infected)
    sources = _sources(record, code, infected)

    def rates(t: Array) -> Array:
        return _derivatives(record, code, sources, free_inputs(record, free, t, t), infected).reshape(len(t), -1)

    if record.periods:
        edges = smooth_between(record, free, period)
        table = tabulate("The linearised system", rates, edges, terms=10, width=len(sources) ** 2)
    else:
        table = Piecewise(np.array([0, period]), rates(np.array([period / 2]))[None])
    parts = [False] if record.factor is None else [False, True]  # whether a flow is new infection
    targets = range(len(infected))
    rows = [(target, source.place, source.delay, new) for new in parts for source in sources for target in targets]
    flows = Flows(*map(np.array, zip(*rows, strict=True)))
    return linear_system(len(infected), flows, table, _pulses(record, free, infected, period))


def check_stays_free(record: Record, free: FreeSolution, period: float, title: str) -> None:
    """Refuse a model in which the equations of the infected are not zero all along the disease-free solution."""
    system = record.system
    edges = smooth_between(record, free, period)
    inside = (edges[:-1, None] + np.diff(edges)[:, None] * [0.01, 0.5, 0.99]).ravel()
    pulses = np.linspace(0, period, round(period / system.pulse_period) + 1)[1:]
    for code, t in (system.slopes, inside), (system.pulse, pulses):
        inputs = free_inputs(record, free, t, t + 3 * FUZZ * t)
        values = evaluate(equations_of(code, record.infected), system.slots, inputs)[0]
        for i, column in zip(record.infected, values.T, strict=True):
            if np.isnan(column).any():
                empty = ", ".join(system.names[j] for j in roles(record).fuel if not inputs[:, j].all())
                cause = f"without the disease, nobody is left in {empty}, and" if empty else "without infection,"
                raise ValueError(
                    f"{title} has no threshold: {cause} the equation for {system.names[i]} gives NaN. Look for a "
                    "division by a population that dies out, which can be avoided by writing the model in fractions."
                )
            if column.any():
                refuse_infection_from_nothing(record, i, title)
    _doubt_empty_divisors(record, free, inside, title)


def _doubt_empty_divisors(record: Record, free: FreeSolution, t: Array, title: str) -> None:
    """A divisor such as N + 1e-12 gives no NaN when N dies out, but is no more use."""
    system = record.system
    code = equations_of(system.slopes, record.infected)
    uninfected = {slot: system.names[i] for slot, i in system.slots.holders() if i not in record.infected}
    read = origins(code, uninfected)
    empty = {name for name, values in free.at(t).items() if not values.any()}
    for op, _, _, divisor in code.operations:
        if op == Op.DIVIDE and read[divisor] and read[divisor] <= empty:
            return doubt(
                f"Without the disease, nobody is left in {', '.join(sorted(read[divisor]))}, which {title} divides by. "
                "Its thresholds are those of that empty population. For a shrinking one, write the model in fractions."
            )


def check_free_solution_ignores_factor(record: Record, free: FreeSolution, upstream: Sequence[int]) -> None:
    """Raise NotProportional if transmission parameters act on the uninfected even without infection."""
    system = record.system
    t = (free.edges[:-1] + free.edges[1:]) / 2
    for whole in system.slopes, system.pulse:
        code = equations_of(whole, upstream)
        if record.factor is not None and record.factor in slots_read(code):
            trials = Trials([record.factor], np.array([[1.0], [0.5]]), 0)
            results = true_size(evaluate(code, system.slots, free_inputs(record, free, t, t), trials=trials))
            if (results[:, 0] != results[:, 1]).any():
                raise NotProportional


def _sources(record: Record, code: Code, infected: Sequence[int]) -> list[_Source]:
    slots = record.system.slots
    sources = [_Source(i, place, 0.0) for place, i in enumerate(infected)]
    read = slots_read(code)
    for slot, past in enumerate(slots.delayed, slots.first_delayed):
        if past.compartment in infected and slot in read:
            sources.append(_Source(slot, infected.index(past.compartment), past.delay))
    return sources


def smooth_between(record: Record, free: FreeSolution, period: float) -> Array:
    """The times in one period between which every input is smooth."""
    slots = record.system.slots
    if not record.system.breaks and not slots.delayed:
        return free.edges
    lags = {0.0, *(past.delay for past in slots.delayed if past.compartment not in record.infected)}
    times = [free.edges + lag for lag in lags]
    times += [each.between(0, period) for each in record.system.breaks]
    edges = np.sort(np.concatenate(times) % period)
    edges = np.append(edges[np.diff(edges, append=period) > 1e-13 * (period + max(lags))], period)
    edges[0] = 0
    return edges


def free_inputs(record: Record, free: FreeSolution, t: Array, rate_times: Array) -> Array:
    """For each time, the inputs without infection."""
    system = record.system
    slots = system.slots
    inputs = inputs_at(slots, rate_times)
    states = {0.0: free.at(t)}
    for i, name in enumerate(system.names):
        inputs[:, i] = states[0.0].get(name, 0.0)
    for slot, past in enumerate(slots.delayed, slots.first_delayed):
        if past.compartment not in record.infected:
            if past.delay not in states:
                states[past.delay] = free.at(t - past.delay)
            inputs[:, slot] = states[past.delay].get(system.names[past.compartment], 0.0)
    return inputs


def _derivatives(
    record: Record, code: Code, sources: Sequence[_Source], inputs: Array, infected: Sequence[int]
) -> Array:
    """The Jacobian, with axes for time, part, source and target. With a factor, part 1 is the new infections."""
    try:
        return derivatives(code, record.system.slots, inputs, [source.slot for source in sources], record.factor)
    except NotLinear as error:
        if record.factor is not None:
            raise NotProportional from None
        name = record.system.names[infected[error.args[0]]]
        raise ValueError(
            f"The equation for {name} must have a finite slope at zero infection for R₀ to exist: a few cases must act "
            "in proportion to their number. Look for a power below 1, a division by zero, or a ratio of infected."
        ) from None


def _pulses(record: Record, free: FreeSolution, infected: Sequence[int], period: float) -> Array | None:
    """The matrix by which each pulse of a period multiplies a few cases, or None if pulses leave them alone."""
    system = record.system
    code = equations_of(system.pulse, infected)
    if system.pulse_period == inf or code.results == tuple(infected):
        return None
    if record.factor in slots_read(code):
        raise NotProportional
    sources = _sources(record, code, infected)
    if len(sources) > len(infected):
        raise ValueError(
            "A threshold cannot be found when the pulse of an infected compartment reads delayed infection."
        )
    t = np.linspace(0, period, round(period / system.pulse_period) + 1)[1:]
    inputs = free_inputs(record, free, t, t + 3 * FUZZ * (t + system.reach))  # a pulse reads the rates just after it
    return np.swapaxes(_derivatives(record, code, sources, inputs, infected)[:, 0], 1, 2)

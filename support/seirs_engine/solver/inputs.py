"""Find what the equations read besides the state: rates, and delayed values.

None of it depends on the stages before, so it is found for all the stages of a step at once, which
lets the processor do several with one instruction. Each input has a row of STAGES numbers in
`work.inputs`, one for each of `work.times`.
"""

from math import factorial, inf, pi

import numpy as np

from seirs_engine.compiled import Vector, inline, offset
from seirs_engine.rates.piecewise import find_piece, position
from seirs_engine.solver.dop853 import STAGES, TERMS
from seirs_engine.solver.workspace import Equations, Steps, Work

_SINE = tuple((-1) ** k * (2 * pi) ** (2 * k + 1) / factorial(2 * k + 1) for k in range(10, -1, -1))


@inline
def cosine_of_turns(turns: float) -> float:
    """cos(2π·turns), to round-off, as the series of a sine. The C library's would take a third of a run's time."""
    x = 0.25 - abs(turns - np.rint(turns))
    total = 0.0
    for coefficient in _SINE:
        total = total * (x * x) + coefficient
    return min(max(total * x, -1.0), 1.0)


@inline
def find_rates(equations: Equations, work: Work, inside: float) -> None:
    """Fill the row of each wave and each table. At a jump, the time `inside` tells which side is meant."""
    rates = equations.rates
    for row in range(equations.waves):
        frequency = rates[2 * row]
        peak = rates[2 * row + 1]
        for stage in range(STAGES):
            work.inputs[row * STAGES + stage] = cosine_of_turns((work.times[stage] - peak) * frequency)

    table = offset(rates, 2 * equations.waves)
    for row in range(equations.waves, equations.waves + equations.tables):
        period, lag, least = table[1], table[2], table[3]
        origin = lag + period * np.floor((inside - lag) / period) if period < inf else lag
        # A step ends wherever a table moves to its next piece, so one piece serves all the stages.
        coef, terms, left, right = find_piece(offset(table, 4), inside - origin)
        values = _polynomial(work, coef, terms, 1, origin, left, right)
        for stage in range(STAGES):
            work.inputs[row * STAGES + stage] = max(values[stage], least)
        table = offset(table, int(table[0]))


@inline
def find_past(equations: Equations, work: Work, steps: Steps, k: int, earliest: float, latest: float) -> bool:
    """Fill the row of each delayed value, from the steps up to step k. Return whether any is a wide number.

    The times are those of a step, and `earliest` and `latest` are a hair inside its ends.
    """
    any_wide = False
    size = equations.size
    for j in range(equations.delayed):
        delay = equations.delays[j]
        i = equations.compartments[j]
        row = offset(work.inputs, (equations.waves + equations.tables + j) * STAGES)
        first = _find_step(steps.edges, work.cursors[j], k, earliest - delay)
        last = _find_step(steps.edges, first, k, max(latest, earliest) - delay)  # in a tiny step, they can swap
        work.cursors[j] = last
        # Each step of the past overwrites those stages that come after its start.
        for step in range(first, last + 1):
            left = steps.edges[step]
            power = steps.power[step * size + i]
            any_wide |= power != 0
            coef = offset(steps.coef, step * TERMS * size + i)
            values = _polynomial(work, coef, TERMS, size, delay, left, steps.edges[step + 1])
            for stage in range(STAGES):
                if step == first or left <= work.times[stage] - delay:
                    row[stage] = values[stage]
                    work.past_powers[j * STAGES + stage] = power
    return any_wide


@inline
def _polynomial(work: Work, coef: Vector, terms: int, stride: int, lag: float, left: float, right: float) -> Vector:
    """The polynomial of a piece at each stage's time less the lag, by Horner's rule."""
    values = offset(work.times, STAGES)
    for stage in range(STAGES):
        x = position(work.times[stage] - lag, left, right)
        value = 0.0
        for term in range(terms - 1, -1, -1):
            value = value * x + coef[term * stride]
        values[stage] = value
    return values


@inline
def _find_step(edges: Vector, guess: int, last: int, t: float) -> int:
    """The step that holds time t. It is near the guess, which held the time asked for before."""
    step = min(guess, last)
    while step < last and edges[step + 1] <= t:
        step += 1
    while step > 0 and edges[step] > t:
        step -= 1
    return step


@inline
def load_inputs(equations: Equations, work: Work, stage: int) -> None:
    """Put the inputs of one stage in their slots."""
    for row in range(equations.slots - equations.size):
        work.values[equations.size + row] = work.inputs[row * STAGES + stage]


@inline
def load_powers(equations: Equations, work: Work, stage: int) -> None:
    """Put the powers of one stage's delayed values in their slots."""
    for j in range(equations.delayed):
        work.powers[equations.slots - equations.delayed + j] = work.past_powers[j * STAGES + stage]

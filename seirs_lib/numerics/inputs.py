"""Find what the equations read besides the state: rates, and delayed values.

None of it depends on the stages before, so it is found for all the stages of a step at once, which
lets the processor do several with one instruction. Each input has a row of `work.inputs`, with a
column for each of `work.times`. At a jump, a time `inside` the step tells which side is meant.
"""

from math import factorial, inf, pi

import numpy as np

from . import lanes
from .compiled import Vector, inline
from .lanes import LANES
from .piecewise import find_piece, position, shape
from .tableau import STAGES, TERMS
from .workspace import Equations, Steps, Work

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
    """Fill the row of each wave and each table."""
    for row in range(len(equations.waves)):
        frequency = equations.waves[row, 0]
        peak = equations.waves[row, 1]
        for stage in range(len(work.times)):
            work.inputs[row, stage] = cosine_of_turns((work.times[stage] - peak) * frequency)

    row = len(equations.waves)
    at = 0
    while at < len(equations.tables):
        row = _find_table(equations.tables, at, work, row, inside)
        at += int(equations.tables[at])


@inline
def _find_table(data: Vector, at: int, work: Work, row: int, inside: float) -> int:
    """Fill a row for each component of the table at data[at], from `row` on. Return the next row.

    A step ends wherever a table moves to its next piece, so one piece serves all the stages.
    """
    period = data[at + 1]
    lag = data[at + 2]
    least = data[at + 3]
    pieces = at + 4
    origin = lag + period * np.floor((inside - lag) / period) if period < inf else lag
    start, left, right = find_piece(data, pieces, inside - origin)
    _find_positions(work, origin, left, right)
    _, terms, components = shape(data, pieces)
    for i in range(components):
        values = work.inputs[row + i]
        _polynomial(work, data[start + i :: components], terms, values)
        for stage in range(len(values)):
            values[stage] = max(values[stage], least)
    return row + components


@inline
def _find_positions(work: Work, lag: float, left: float, right: float) -> None:
    """Find where each time, less the lag, lies in a piece: from 0 at its left edge to 1 at its right."""
    for stage in range(len(work.times)):
        work.positions[stage] = position(work.times[stage] - lag, left, right)


@inline
def _polynomial(work: Work, coef: Vector, terms: int, out: Vector) -> None:
    """A polynomial at each of `work.positions`, by Horner's rule."""
    for block in range(0, STAGES, LANES):
        x = lanes.load(work.positions, block)
        total = lanes.filled(0.0)
        for term in range(terms - 1, -1, -1):
            total = lanes.multiply_add(total, x, lanes.filled(coef[np.uint64(term)]))
        lanes.store(out, block, total)


@inline
def find_past(equations: Equations, work: Work, steps: Steps, k: int, earliest: float, latest: float) -> bool:
    """Fill the row of each delayed value, from the steps up to step k. Return whether any is a wide number.

    The times are those of a step, and `earliest` and `latest` are a hair inside its ends.
    """
    any_wide = False
    for j in range(len(equations.delays)):
        delay = equations.delays[j]
        i = equations.delayed[j]
        row = work.inputs[len(work.inputs) - len(equations.delays) + j]
        first = _find_step(steps, work.cursors[j], k, earliest - delay)
        last = _find_step(steps, first, k, max(latest, earliest) - delay)  # in a tiny step, round-off can swap them
        work.cursors[j] = last
        # Each step of the past overwrites those stages that come after its start.
        for step in range(first, last + 1):
            left = steps.edges[step]
            power = steps.power[step, i]
            any_wide |= power != 0
            _find_positions(work, delay, left, steps.edges[step + 1])
            _polynomial(work, steps.coef[step, :, i], TERMS, work.candidates)
            for stage in range(len(row)):
                if step == first or left <= work.times[stage] - delay:
                    row[stage] = work.candidates[stage]
                    work.past_powers[j, stage] = power
    return any_wide


@inline
def _find_step(steps: Steps, guess: int, last: int, t: float) -> int:
    """The step that holds time t. It is near the guess, which held the time asked for before."""
    step = min(guess, last)
    while step < last and steps.edges[np.uint64(step + 1)] <= t:
        step += 1
    while step > 0 and steps.edges[np.uint64(step)] > t:
        step -= 1
    return step


@inline
def load_inputs(work: Work, stage: int) -> None:
    """Put the inputs of one stage in their slots."""
    column = np.uint64(stage)  # unsigned indices spare the processor the test for negative ones
    for row in range(len(work.inputs)):
        work.values[np.uint64(len(work.y) + row)] = work.inputs[row, column]


@inline
def load_powers(equations: Equations, work: Work, stage: int) -> None:
    """Put the powers of one stage's delayed values in their slots."""
    for j in range(len(equations.delays)):
        work.powers[np.uint64(equations.first_delayed + j)] = work.past_powers[j, np.uint64(stage)]

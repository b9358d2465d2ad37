"""The compiled stepper: choose each step, accept or reject it, apply the pulses, and rescale.

The error of every compartment is held relative to that compartment's size, however small.
"""

from math import inf, sqrt

import numpy as np

from seirs_engine.compiled import Int, LongVector, Vector, entry_point, inline, offset
from seirs_engine.equations import wide_numbers as wide
from seirs_engine.solver.dop853 import END, STAGES, TERMS
from seirs_engine.solver.inputs import find_past, find_rates, load_inputs, load_powers
from seirs_engine.solver.step import (
    NO_SLOPE,
    Span,
    estimate_errors,
    hair_at,
    response_to_nudge,
    run_formula,
    size_of,
    slopes_of,
    span_of,
    step_error,
    take_stages,
    write_polynomial,
)
from seirs_engine.solver.workspace import Equations, Plan, Progress, Steps, Work

FINISHED, PAUSED, STALLED, BLEW_UP, NOT_A_NUMBER = range(5)
TRIES = 20_000  # then Python has a turn, so that Ctrl-C gets through


@entry_point
def advance(equations: Equations, plan: Plan, work: Work, steps: Steps, room: Int, progress: Progress) -> int:
    """Step on until the last stop, or pause when `steps` holds all that it has `room` for."""
    now = progress[0]
    first_stage = 0  # 1 while the slope at the end of one step is also that at the start of the next
    for _ in range(TRIES):
        t = steps.edges[now.steps]
        if t == plan.stops[now.stop]:
            if plan.pulsed[now.stop]:
                _apply_pulse(equations, work, steps, now.steps)
            _rescale(equations, work)
            now.stop += 1
            first_stage = 0
        if now.stop == plan.length:
            return FINISHED
        if now.steps == room:
            return PAUSED

        smallest = 1e-12 * max(t, 1e-8)
        steps.edges[now.steps + 1] = _end_of_step(equations, plan, t, max(now.size, smallest), plan.stops[now.stop])
        span = span_of(equations, steps, now.steps)
        error = _try_step(equations, plan, work, steps, span, first_stage)
        first_stage = 1 if error < inf else 0  # after an overflow, only the first slope shows which unit would suit
        cornered = not error <= 1 and span.h < 1.1 * smallest
        if _change_units(equations, work, cornered):
            first_stage = 0
            continue
        if cornered:
            _excuse_filling(equations, work, t, smallest)
            error = step_error(equations, work, plan.rtol)
            if not error <= 1:
                now.culprit = _worst(equations, work)
                return NOT_A_NUMBER if np.isnan(work.slopes[now.culprit]) else STALLED
        now.size = _next_size(now.size, span.h, error, span.h * now.fastest / plan.max_stiffness)
        if not error <= 1:
            continue

        if now.steps % 3 == 0 and plan.max_stiffness < inf:
            response = response_to_nudge(equations, work, STAGES - 1 if equations.delayed else END)
            now.fastest = sqrt(response * now.response)  # one alone can be far out
            now.response = response

        now.steps += 1
        for i in range(equations.size):
            work.y[i] = work.end[i]
            work.slopes[i] = slopes_of(equations, work, END)[i]
            if abs(wide.in_unit((work.y[i], work.power[i]), 0)) > plan.ceiling:
                return BLEW_UP
        if _rescale(equations, work):
            first_stage = 0
    return PAUSED


@inline
def _end_of_step(equations: Equations, plan: Plan, t: float, wanted: float, stop: float) -> float:
    """Where a step from t ends. It never passes a stop, and leaves no sliver before one."""
    h = min(wanted, plan.max_step)
    shortest_delay = equations.delays[0] if equations.delayed else inf
    if 1e-9 * t < shortest_delay < h < 6 * shortest_delay:  # a few plain steps cost less than one that must iterate
        h = shortest_delay
    return stop if t + 1.01 * h >= stop else t + h


@inline
def _try_step(equations: Equations, plan: Plan, work: Work, steps: Steps, span: Span, first: int) -> float:
    """Take a step and store it. Return its error as a multiple of what is allowed, or NaN if it is useless.

    With delays, later steps will read this one's polynomial. A step that is longer than a delay
    reads its own, and so is repeated until that settles.
    """
    size = equations.size
    terms = TERMS if equations.delayed else 1
    coef = offset(steps.coef, span.k * terms * size)
    for i in range(size):
        coef[i] = work.y[i]
        steps.power[span.k * size + i] = work.power[i]

    reads_itself = equations.delayed > 0 and span.h - span.hair > equations.delays[0]
    if reads_itself:
        for i in range(size, TERMS * size):
            coef[i] = 0.0
    for repeat in range(16):
        take_stages(equations, work, steps, span, 0 if reads_itself else first, STAGES if terms > 1 else END + 1)
        settled = not reads_itself or (repeat > 1 and _moved(equations, work, coef) < 0.03 * plan.rtol + 1e-13)
        if equations.delayed:
            write_polynomial(equations, work, span.h, coef)
        if settled:
            break
    estimate_errors(equations, work, span.h)
    return step_error(equations, work, plan.rtol) if settled else np.nan


@inline
def _moved(equations: Equations, work: Work, coef: Vector) -> float:
    """How far the end of a repeated step lies from the end of the polynomial that it read, relative to its size."""
    total = 0.0
    for i in range(equations.size):
        earlier_end = 0.0
        for term in range(TERMS - 1, -1, -1):
            earlier_end += coef[term * equations.size + i]
        total += abs(work.end[i] - earlier_end) / (size_of(work, i) + 1e-300)
    return total


@inline
def _next_size(wanted: float, h: float, error: float, too_stiff: float) -> float:
    """The size to try after a step of size h, which may have been cut short of the size that was wanted."""
    if not error < 1e6:
        return h / 3
    factor = min(6.0, 0.8 / sqrt(sqrt(sqrt(error + 1e-300))))  # the error goes as the eighth power of h
    # A step that is long beside the fastest rate ends in the right place, but its polynomial strays in between.
    factor = min(factor, max(1 / too_stiff, 0.8))
    if h < wanted < inf and factor > 1:
        return max(wanted, h * factor)
    return h * factor


@inline
def _apply_pulse(equations: Equations, work: Work, steps: Steps, k: int) -> None:
    """Replace the state at the start of step k by the state after a pulse."""
    t = steps.edges[k]
    hair = hair_at(equations, t)
    work.times[0] = t
    find_rates(equations, work, t + hair)
    find_past(equations, work, steps, k - 1, t - hair, t - hair)
    load_inputs(equations, work, 0)
    load_powers(equations, work, 0)
    for i in range(equations.size):
        work.values[i] = work.y[i]
        work.powers[i] = work.power[i]
    run_formula(equations.exact, equations.pulse, work, work.y)
    for i in range(equations.size):
        work.power[i] = work.result_powers[i]


@inline
def _rescale(equations: Equations, work: Work) -> bool:
    """Give each compartment a unit that suits its size, which is 1 whenever possible. Return whether any changed."""
    changed = False
    for i in range(equations.size):
        m, p = wide.load(work.y, work.power, i)
        if p < 0 and abs(m) > 2.0**16:
            m *= wide.SMALL
            p += 1
        elif p > 0 and abs(m) < 2.0**-16:
            m *= wide.BIG
            p -= 1
        changed |= p != work.power[i]
        work.y[i] = m
        work.power[i] = p
    return changed


@inline
def _change_units(equations: Equations, work: Work, cornered: bool) -> bool:
    """Give a compartment the unit of its slope, where the two are far apart. Return whether any changed.

    An empty compartment can take any unit. Otherwise this would lose the little that it holds, so
    it is done only when the smallest step has failed: then the inflow really does swamp it.
    """
    changed = False
    for i in range(equations.size):
        wanted = work.slope_power[i]
        if wanted != NO_SLOPE:
            far_above = wanted > work.power[i] + 1
            far_below = wanted < work.power[i] - 1
            if (cornered and far_above) or (work.y[i] == 0 and work.power[i] == 0 and far_below):
                work.y[i] = wide.in_unit((work.y[i], work.power[i]), wanted)
                work.power[i] = wanted
                changed = True
    return changed


@inline
def _excuse_filling(equations: Equations, work: Work, t: float, smallest: float) -> None:
    """Leave out of the error those compartments that have just begun to fill, and are still all but empty.

    One that starts from nothing, at the end of a chain or at a kink, has the same relative error
    however short the step. What it holds after the smallest step is soon a negligible part of it.
    """
    largest = -inf
    for i in range(equations.size):
        largest = max(largest, wide.log((abs(work.y[i]), work.power[i])))
    for i in range(equations.size):
        if abs(work.y[i]) < 1e-3 * abs(work.end[i]) or work.y[i] == 0:
            work.filling_until[i] = t + 1e5 * smallest
        slight = largest == -inf or wide.log((size_of(work, i), work.power[i])) < largest - 7
        if t < work.filling_until[i] and slight:
            work.errors[i] = 0.0
            work.errors[equations.size + i] = 0.0


@inline
def _worst(equations: Equations, work: Work) -> int:
    """The first compartment whose slope is not finite, or else the one with the largest error."""
    for stage in range(END + 1):
        for i in range(equations.size):
            if not np.isfinite(slopes_of(equations, work, stage)[i]):
                return i
    worst = 0
    for i in range(equations.size):
        if abs(work.errors[i]) * size_of(work, worst) > abs(work.errors[worst]) * size_of(work, i):
            worst = i
    return worst


@entry_point
def retake_steps(equations: Equations, work: Work, steps: Steps, count: Int, which: LongVector, coef: Vector) -> None:
    """Take some stored steps of a run without delays again, this time for their polynomials."""
    size = equations.size
    for row in range(count):
        for i in range(size):
            work.y[i] = steps.coef[which[row] * size + i]
            work.power[i] = steps.power[which[row] * size + i]
        span = span_of(equations, steps, which[row])
        take_stages(equations, work, steps, span, 0, STAGES)
        write_polynomial(equations, work, span.h, offset(coef, row * TERMS * size))

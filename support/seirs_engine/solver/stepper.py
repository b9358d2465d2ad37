"""Dormand and Prince's Runge–Kutta method of order 8, with delays and pulses.

Each compartment's error is held relative to its own size. The infected may be far too small for a float. While
they are below TRACE they act in proportion to their number, so they are stored near TRACE, and their *scale*
is the logarithm of the factor that gives their true size. Linear equations may also
grow past HUGE, and are then stored near that. At all other times the scale is zero.

This is ordinary Python, which Numba compiles when there is enough work for it. Numba notices an edit only to the
file of the function that it compiles, so all that `advance` calls must stay in this file.
"""

from math import exp, factorial, floor, inf, isfinite, log, nan, pi, sqrt
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray
from scipy.integrate import DOP853

from seirs_engine.compiling import helper
from seirs_engine.equations.formula import Function
from seirs_engine.rates.piecewise import Array, Indices
from seirs_engine.solver.steps import FUZZ, TERMS, TRACE, Steps

FINISHED, PAUSED, STALLED, BLEW_UP, NOT_IN_PROPORTION = range(5)
ROUND_OFF = 2.0**-52  # of a float, relative to its size
HUGE = 1e100
SLACK = 1e10  # the infected are stored within this factor of TRACE, or of HUGE
NOTHING = 1e-290  # a stored value that falls below this is about to lose its digits, and becomes zero

# Stages 0 to 11 make a step. Stage 12 is the slope at its end, and three more give its polynomial.
END, STAGES = 12, 16
FIRST_WEIGHED = 5  # stages 1 to 4 have no weight in the error or in the polynomial
NODES = np.concatenate([DOP853.C, [1], DOP853.C_EXTRA])  # when each is taken, as a share of the step
WEIGHTS = np.zeros((STAGES, STAGES))  # row s weights the earlier slopes, to give the state at stage s
WEIGHTS[:END, :END] = DOP853.A
WEIGHTS[END, :END] = DOP853.B
WEIGHTS[END + 1 :] = DOP853.A_EXTRA
FIFTH, THIRD = DOP853.E5.copy(), DOP853.E3.copy()  # the weights of two estimates of the error, of these orders


def _polynomial_weights() -> Array:
    """Row j weights the slopes, to give the coefficient of x**j in the step's polynomial."""
    first, last = np.eye(STAGES)[[0, END]]
    change = WEIGHTS[END]
    nested = np.vstack([change, first - change, 2 * change - first - last, DOP853.D])
    # SciPy's rows multiply x, x(1 − x), x²(1 − x), x²(1 − x)², and so on.
    x = Polynomial([0, 1])
    basis = np.zeros((TERMS, TERMS - 1))
    for j in range(TERMS - 1):
        basis[: j + 2, j] = (x ** (j // 2 + 1) * (1 - x) ** ((j + 1) // 2)).coef
    weights: Array = (basis[:, :, None] * nested).sum(axis=1)
    weights[1] = first  # exactly, so that a compartment that starts empty does not dip below zero
    return weights


POLYNOMIAL = _polynomial_weights()
SINE = np.array([(-1) ** k * (2 * pi) ** (2 * k + 1) / factorial(2 * k + 1) for k in range(12)])


class Tables(NamedTuple):
    """The rates that are given by polynomial pieces. Rate r has those from firsts[r] up to firsts[r + 1]."""

    firsts: Indices
    spans: Array  # the start and the end of each piece
    coef: Array
    periods: Array  # of each rate
    lags: Array
    least: Array


class Problem(NamedTuple):
    """What the stepper needs to know about some equations, besides their function."""

    constants: Array
    waves: Array  # the period and the peak of each cosine
    tables: Tables
    scaled: NDArray[np.bool_]  # which compartments share the scale
    delays: Array  # of each delayed input, shortest first
    sources: Indices  # the compartment that it reads
    reach: float  # the longest delay
    memory: float  # the longest with which the infected read the infected


class Plan(NamedTuple):
    """Where a run must stop, and what limits its steps."""

    stops: Array  # the first is the start, and the last is the end
    pulsed: NDArray[np.bool_]  # which of them are pulses
    pulse_constants: Array
    rtol: float
    max_step: float
    max_stiffness: float  # the most that a step times the fastest rate may be
    first_size: float  # of the largest compartment
    ceiling: float  # a compartment beyond this has blown up


class Work(NamedTuple):
    """The state, and room to take a step from it. Times, inputs and slopes have a row for each stage."""

    y: Array
    times: Array
    inputs: Array  # the state, the delayed values and the rates, with the infected as they are stored
    slopes: Array
    true_inputs: Array  # the same, with the infected at their true size
    true_slopes: Array
    cosines: Array
    cursors: Indices  # the step in which each delayed input was last found
    direction: Array  # see `response_to_nudge`
    responses: Array  # the last two
    vanished: NDArray[np.bool_]  # which compartments have fallen below NOTHING


# The number of steps stored; the index of the next stop; the size of step to try; the scale; the first stage to take
Progress = tuple[int, int, float, float, int]


def advance(
    equations: Function,
    pulse: Function,
    problem: Problem,
    plan: Plan,
    work: Work,
    steps: Steps,
    at: Progress,
    tries: int,
) -> tuple[int, Progress]:
    """Step on until the last stop. Pause after some tries, or when `steps` is full. Return why it ended, and where."""
    k, stop, wanted, scale, first = at
    status = PAUSED
    for _ in range(tries):
        t = steps.edges[k]
        if t == plan.stops[stop]:
            if plan.pulsed[stop]:
                apply_pulse(pulse, plan.pulse_constants, problem, work, steps, k, scale)
            stop += 1
            first = 0
        if stop == len(plan.stops):
            status = FINISHED
            break
        if k == len(steps.scales):
            break

        steps.scales[k] = rescale(problem, work.y, steps, k, scale)
        if steps.scales[k] != scale:
            scale = steps.scales[k]
            first = 0
        smallest = 1e-12 * t + 1e-20 * min(plan.stops[1] - plan.stops[0], plan.max_step)
        steps.edges[k + 1] = end_of_step(problem, t, min(max(wanted, smallest), plan.max_step), plan.stops[stop])
        h = steps.edges[k + 1] - t
        settled = take_step(equations, problem, work, steps, k, first, plan.rtol)
        first = 1

        # A compartment that starts from nothing, at the end of a chain or at a kink, has the same relative error
        # however short the step. So the smallest step is judged against the largest compartment, now or at first.
        cornered = h < 1.1 * smallest
        least = max(largest(work.y), plan.first_size) if cornered else 0.0
        error = step_error(problem, work, h, plan.rtol, least) if settled else nan
        fastest = sqrt(work.responses[0] * work.responses[1])  # one alone can be far out
        wanted = next_size(wanted, h, error, h * fastest / plan.max_stiffness)
        if not error <= 1:
            if cornered:
                status = STALLED
                break
            continue
        if cornered and problem.reach:
            straighten(work, steps, k, h)
        if scale != 0 and not in_proportion(problem, work, h, scale):
            status = NOT_IN_PROPORTION
            break

        if k % 5 == 0:
            work.responses[k % 2] = response_to_nudge(equations, problem, work, scale)
        k += 1
        first = move_to_end(work)
        if plan.ceiling < inf and largest(work.y) > plan.ceiling:
            status = BLEW_UP
            break
    return status, (k, stop, wanted, scale, first)


def retake(equations: Function, problem: Problem, work: Work, steps: Steps, which: Indices, coef: Array) -> None:
    """Take some stored steps of a run without delays again, this time for their polynomials."""
    for row in range(len(which)):
        k = which[row]
        for i in range(len(work.y)):
            work.y[i] = steps.coef[k, 0, i]
        take_stages(equations, problem, work, steps, k, 0, STAGES)
        write_polynomial(work, steps.edges[k + 1] - steps.edges[k], coef, row)


@helper
def end_of_step(problem: Problem, t: float, h: float, stop: float) -> float:
    """Where a step of about the size h ends. It never passes a stop, and leaves no sliver before one."""
    shortest_delay = problem.delays[0] if len(problem.delays) else inf
    if 1e-9 * t < shortest_delay < h < 6 * shortest_delay:  # a few plain steps cost less than one that must iterate
        h = shortest_delay
    return stop if t + 1.01 * h >= stop else t + h


@helper
def take_step(equations: Function, problem: Problem, work: Work, steps: Steps, k: int, first: int, rtol: float) -> bool:
    """Take step k and store it. With delays, later steps will read its polynomial.

    A step that is longer than a delay reads its own, and so is repeated until that settles. Return whether it did.
    """
    for term in range(steps.coef.shape[1]):
        for i in range(len(work.y)):
            steps.coef[k, term, i] = 0.0 if term else work.y[i]
    delayed = len(problem.delays) > 0
    h = steps.edges[k + 1] - steps.edges[k]
    reads_itself = delayed and h - hair_at(problem, steps.edges[k + 1]) > problem.delays[0]
    for repeat in range(16):
        take_stages(equations, problem, work, steps, k, 0 if reads_itself else first, STAGES if delayed else END + 1)
        settled = not reads_itself or (repeat > 1 and moved(work, steps, k) < 0.03 * rtol + 1e-13)
        if delayed:
            write_polynomial(work, h, steps.coef, k)
        if settled:
            return True
    return False


@helper
def take_stages(equations: Function, problem: Problem, work: Work, steps: Steps, k: int, first: int, last: int) -> None:
    """Find the slopes of step k, at the stages from `first` up to, but not including, `last`."""
    t = steps.edges[k]
    h = steps.edges[k + 1] - t
    for stage in range(STAGES):
        work.times[stage] = t + NODES[stage] * h
    read_waves(problem, work)
    read_tables(problem.tables, work, t + h / 2)
    hair = min(hair_at(problem, t + h), h / 2)
    read_past(problem, work, steps, k, t + hair, t + h - hair, steps.scales[k])
    for stage in range(first, last):
        for i in range(len(work.y)):
            slope = 0.0
            for j in range(stage):
                slope += WEIGHTS[stage, j] * work.slopes[j, i]
            work.inputs[stage, i] = work.y[i] + h * slope
        evaluate(equations, problem.constants, problem, work, stage, steps.scales[k])


@helper
def evaluate(function: Function, constants: Array, problem: Problem, work: Work, stage: int, scale: float) -> None:
    """Call the equations, or the pulse, on one stage's inputs. The uninfected see the infected at their true size."""
    function(work.inputs[stage], constants, work.slopes[stage])
    if scale != 0:
        factor = factor_of(scale)
        for i in range(len(work.y)):
            stored = work.inputs[stage, i]
            work.true_inputs[stage, i] = stored * factor if problem.scaled[i] else stored
        function(work.true_inputs[stage], constants, work.true_slopes[stage])
        for i in range(len(work.y)):
            if not problem.scaled[i]:
                work.slopes[stage, i] = work.true_slopes[stage, i]


@helper
def factor_of(scale: float) -> float:
    """exp(scale), as far as a float can hold it."""
    return exp(min(scale, 700.0)) if scale > -700 else 0.0


@helper
def read_waves(problem: Problem, work: Work) -> None:
    """Fill in the cosines of every stage. They go into a row of their own first, so several are found at once."""
    for r in range(len(problem.waves)):
        column = len(work.y) + len(problem.delays) + r
        frequency = 1 / problem.waves[r, 0]
        peak = problem.waves[r, 1]
        for stage in range(len(work.times)):
            work.cosines[stage] = wave(frequency * (work.times[stage] - peak))
        for stage in range(STAGES):
            work.inputs[stage, column] = work.true_inputs[stage, column] = work.cosines[stage]


@helper
def wave(turns: float) -> float:
    """cos(2π·turns), to round-off, by the series of a sine. The C library's cosine would take half of a run's time."""
    x = 0.25 - abs(turns - np.rint(turns))
    square = x * x
    total = 0.0
    for k in range(len(SINE) - 1, -1, -1):
        total = total * square + SINE[k]
    return float(min(max(total * x, -1.0), 1.0))


@helper
def read_tables(tables: Tables, work: Work, side: float) -> None:
    """Fill in the rates of every stage. No step crosses an edge, so all are on the piece that holds the time `side`."""
    for r in range(len(tables.periods)):
        column = work.inputs.shape[1] - len(tables.periods) + r
        origin = tables.lags[r]
        if tables.periods[r] < inf:
            origin += tables.periods[r] * floor((side - origin) / tables.periods[r])
        piece = find_piece(tables.spans, tables.firsts[r], tables.firsts[r + 1], side - origin)
        left = tables.spans[piece, 0]
        per_length = 1 / (tables.spans[piece, 1] - left)
        for stage in range(STAGES):
            x = min(max((work.times[stage] - origin - left) * per_length, 0.0), 1.0)
            value = 0.0
            for term in range(tables.coef.shape[1] - 1, -1, -1):
                value = value * x + tables.coef[piece, term]
            work.inputs[stage, column] = work.true_inputs[stage, column] = max(value, tables.least[r])


@helper
def find_piece(spans: Array, low: int, high: int, t: float) -> int:
    """The piece that holds time t, among those from `low` up to `high`, by bisection."""
    while high - low > 1:
        middle = (low + high) // 2
        if spans[middle, 0] <= t:
            low = middle
        else:
            high = middle
    return low


@helper
def read_past(problem: Problem, work: Work, steps: Steps, last: int, since: float, until: float, scale: float) -> None:
    """Fill in the delayed inputs of every stage, from the steps up to `last`.

    `since` and `until` are a hair inside the stages' times, so that a jump is read on the right side.
    """
    for d in range(len(problem.delays)):
        delay = problem.delays[d]
        i = problem.sources[d]
        column = len(work.y) + d
        oldest = find_step(steps.edges, work.cursors[d], last, since - delay)
        newest = find_step(steps.edges, oldest, last, max(since, until) - delay)
        work.cursors[d] = newest
        for k in range(oldest, newest + 1):  # each overwrites those stages that come after its start
            left = steps.edges[k]
            per_length = 1 / (steps.edges[k + 1] - left)
            as_stored = as_true = 1.0
            if problem.scaled[i] and (steps.scales[k] != 0 or scale != 0):
                as_stored = factor_of(steps.scales[k] - scale)
                as_true = factor_of(steps.scales[k])
            for stage in range(STAGES):
                x = (work.times[stage] - delay - left) * per_length
                if k == oldest or x >= 0:
                    x = min(max(x, 0.0), 1.0)
                    value = 0.0
                    for term in range(TERMS - 1, -1, -1):
                        value = value * x + steps.coef[k, term, i]
                    work.inputs[stage, column] = value * as_stored
                    work.true_inputs[stage, column] = value * as_true


@helper
def find_step(edges: Array, guess: int, last: int, t: float) -> int:
    """The step that holds time t, which is near the guess."""
    k = min(guess, last)
    while k < last and edges[k + 1] <= t:
        k += 1
    while k > 0 and edges[k] > t:
        k -= 1
    return k


@helper
def hair_at(problem: Problem, t: float) -> float:
    """A time that is longer than the round-off in t, and in t less a delay."""
    return 3 * FUZZ * (t + problem.reach)


@helper
def write_polynomial(work: Work, h: float, coef: Array, k: int) -> None:
    """The step's polynomial of degree 7, from the slopes of all its stages."""
    for i in range(len(work.y)):
        coef[k, 0, i] = work.y[i]
        for term in range(1, TERMS):
            slope = POLYNOMIAL[term, 0] * work.slopes[0, i]
            for stage in range(FIRST_WEIGHED, STAGES):
                slope += POLYNOMIAL[term, stage] * work.slopes[stage, i]
            coef[k, term, i] = h * slope


@helper
def straighten(work: Work, steps: Steps, k: int, h: float) -> None:
    """Make the smallest step a line, by the trapezium rule. The weights of order 8 could take it below zero."""
    for i in range(len(work.y)):
        steps.coef[k, 1, i] = h * (work.slopes[0, i] + work.slopes[END, i]) / 2
        work.inputs[END, i] = work.y[i] + steps.coef[k, 1, i]
        for term in range(2, TERMS):
            steps.coef[k, term, i] = 0.0


@helper
def size_of(work: Work, i: int) -> float:
    """The size of compartment i during this step. It is never quite zero."""
    return float(max(abs(work.y[i]), abs(work.inputs[END, i]))) + 1e-3 * NOTHING


@helper
def largest(y: Array) -> float:
    """The size of the largest compartment."""
    top = 0.0
    for i in range(len(y)):
        top = max(top, abs(y[i]))
    return top


@helper
def moved(work: Work, steps: Steps, k: int) -> float:
    """How far the end of a repeated step lies from the end of the polynomial that it read, relative to its size."""
    total = 0.0
    for i in range(len(work.y)):
        earlier_end = 0.0
        for term in range(TERMS - 1, -1, -1):
            earlier_end += steps.coef[k, term, i]
        total += abs(work.inputs[END, i] - earlier_end) / size_of(work, i)
    return total


@helper
def allowed_error(problem: Problem, work: Work, i: int, rtol: float, least: float) -> float:
    """The error allowed to compartment i, which is measured against its size, or `least`.

    Under a delay, a new generation of cases can rise from almost nothing. Later steps will read this one at its start
    too, so its end may not set the size. And they read it at a rounded time, so it need be no more exact than that.
    """
    size = size_of(work, i)
    if not problem.reach:
        return rtol * max(size, least)
    blur = ROUND_OFF * (work.times[0] + problem.reach) * abs(work.slopes[0, i])
    return float(max(rtol * min(size, 100 * abs(work.y[i]) + NOTHING), rtol * least, blur))


@helper
def step_error(problem: Problem, work: Work, h: float, rtol: float, least: float) -> float:
    """The step's error, as a multiple of what is allowed."""
    fifth = third = third_of_settled = 0.0
    for i in range(len(work.y)):
        end = work.inputs[END, i]
        if not isfinite(end):
            return nan
        high = FIFTH[0] * work.slopes[0, i]
        low = THIRD[0] * work.slopes[0, i]
        for stage in range(FIRST_WEIGHED, END):
            high += FIFTH[stage] * work.slopes[stage, i]
            low += THIRD[stage] * work.slopes[stage, i]
        per_allowed = 1 / allowed_error(problem, work, i, rtol, least)
        high = h * high * per_allowed
        low = h * low * per_allowed
        fifth += high * high
        third += low * low
        if abs(work.y[i]) > 0.01 * abs(end):
            third_of_settled += low * low
    if third == inf:
        return inf
    blend = fifth / sqrt(fifth + 0.01 * third + 1e-300)
    # The fifth-order estimate can vanish by chance. The square of the third-order one has the
    # same order as their blend, and at this weight is normally a tenth of it or less.
    backstop = 1e-3 * rtol * third_of_settled
    return backstop if backstop > blend else blend


@helper
def response_to_nudge(equations: Function, problem: Problem, work: Work, scale: float) -> float:
    """Nudge the state at the step's end, and return how fast the slopes respond, relative to each size.

    The response is the direction of the next nudge. So it tends to the fastest rate in the equations.
    """
    spare = END - 1  # this stage has the time of the end, and is no longer needed
    for i in range(len(work.y)):
        work.direction[i] += 0.01 if i % 3 else -0.02  # so that no direction is lost for good
        nudge = 1e-7 * abs(work.inputs[END, i]) * work.direction[i]
        work.inputs[spare, i] = work.inputs[END, i] + nudge
    evaluate(equations, problem.constants, problem, work, spare, scale)
    total = 0.0
    for i in range(len(work.y)):
        size = abs(work.inputs[END, i])
        change = work.slopes[spare, i] - work.slopes[END, i]
        work.direction[i] = change / (1e-7 * size) if size > NOTHING else 0.0
        total += work.direction[i] * work.direction[i]
    response = sqrt(total) if total < inf else 0.0
    for i in range(len(work.y)):
        work.direction[i] = work.direction[i] / response if response else 1.0
    return response


@helper
def next_size(wanted: float, h: float, error: float, too_stiff: float) -> float:
    """The size to try after a step of size h, which may have been cut short of the size that was wanted."""
    if not error < 1e6:
        return h / 3
    factor = min(6.0, 0.8 / sqrt(sqrt(sqrt(error + 1e-300))))  # the error goes as the eighth power of h
    # A step that is long beside the fastest rate ends in the right place, but its polynomial strays in between.
    if factor * too_stiff > 1:
        factor = min(factor, max(1 / too_stiff, 0.8))
    if h < wanted < inf and factor > 1:
        return max(wanted, h * factor)
    return h * factor


@helper
def move_to_end(work: Work) -> int:
    """Make the step's end the state. Return the next step's first stage: 1 if its first slope is known, or else 0."""
    first = 1
    for i in range(len(work.y)):
        end = work.inputs[END, i]
        if abs(end) < NOTHING and abs(end) < abs(work.y[i]):
            end = 0.0
            work.vanished[i] = True
            first = 0
        work.y[i] = end
        work.slopes[0, i] = work.slopes[END, i]
    return first


@helper
def apply_pulse(
    pulse: Function, constants: Array, problem: Problem, work: Work, steps: Steps, k: int, scale: float
) -> None:
    """Change the state at the start of step k. A pulse reads the rates just after it, and the past just before."""
    t = steps.edges[k]
    hair = hair_at(problem, t)
    work.times[0] = t
    read_waves(problem, work)
    read_tables(problem.tables, work, t + hair)
    read_past(problem, work, steps, k - 1, t - hair, t - hair, scale)
    for i in range(len(work.y)):
        work.inputs[0, i] = work.y[i]
    evaluate(pulse, constants, problem, work, 0, scale)
    for i in range(len(work.y)):
        work.y[i] = work.slopes[0, i]


@helper
def rescale(problem: Problem, y: Array, steps: Steps, k: int, scale: float) -> float:
    """Keep the infected within the range of a float, and return their new scale."""
    top = 0.0
    for i in range(len(y)):
        if problem.scaled[i]:
            top = max(top, abs(y[i]))
    if top > HUGE * SLACK or (scale > 0 and 0 < top < HUGE / SLACK):
        shift = max(log(top / HUGE), -scale) if scale >= 0 else -scale
    elif scale < 0 and top > TRACE * SLACK:
        shift = min(log(top / TRACE), -scale)
    elif 0 < top < TRACE / SLACK:
        log_top = max(log(top), log_top_of_past(problem, steps, k, scale))
        shift = log_top - log(TRACE) if log_top < log(TRACE / SLACK) else 0.0
    else:
        return scale
    for i in range(len(y)):
        if problem.scaled[i]:
            y[i] *= exp(-shift)
    return scale + shift


@helper
def log_top_of_past(problem: Problem, steps: Steps, k: int, scale: float) -> float:
    """How large, on this scale, the infected are in the past that they still read. That must not be lifted too far."""
    log_top = -inf
    earlier = k
    while earlier > 0 and steps.edges[earlier] > steps.edges[k] - problem.memory and log_top < log(TRACE / SLACK):
        earlier -= 1
        top = 0.0
        for i in range(len(problem.scaled)):
            for term in range(TERMS):
                if problem.scaled[i]:
                    top = max(top, abs(steps.coef[earlier, term, i]))
        if top:
            log_top = max(log_top, log(top) + steps.scales[earlier] - scale)
    return log_top


@helper
def in_proportion(problem: Problem, work: Work, h: float, scale: float) -> bool:
    """Whether the infected have the same slopes when they are lifted as at their true size, as far as floats show."""
    factor = factor_of(scale)
    misfit = size = 0.0
    for i in range(len(work.y)):
        if problem.scaled[i]:
            misfit += h * abs(work.true_slopes[END, i] - factor * work.slopes[END, i])
            size += factor * size_of(work, i)
    return not 1e-9 * size + NOTHING < misfit < inf

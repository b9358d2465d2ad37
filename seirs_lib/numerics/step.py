"""One step of Dormand and Prince's method: its stages, its error, and its polynomial."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from . import lanes, tableau, wide
from .compiled import Formula, IntVector, Matrix, Vector, call, inline
from .inputs import find_past, find_rates, load_inputs, load_powers
from .lanes import LANES, Lanes
from .lifting import lifted_slopes
from .tableau import END, STAGES, TERMS
from .workspace import FUZZ, Equations, Steps, Work

NO_SLOPE = -(2**31)  # the `slope_power` of a compartment whose slopes are all zero


class Span(NamedTuple):
    """Step number k, of size h from time t."""

    k: int
    t: float
    h: float
    hair: float  # see inputs.py


@inline
def span_of(equations: Equations, steps: Steps, k: int) -> Span:
    """Step k, as its edges give it."""
    t = steps.edges[k]
    h = steps.edges[k + 1] - t
    return Span(k, t, h, min(hair_at(equations, t + h), h / 2))


@inline
def hair_at(equations: Equations, t: float) -> float:
    """A time that is longer than the round-off in t, and in t less a delay."""
    longest = equations.delays[-1] if len(equations.delays) else 0.0
    return 3 * FUZZ * (t + longest)


@inline
def take_stages(
    fast: Formula, exact: Formula, equations: Equations, work: Work, steps: Steps, span: Span, first: int, last: int
) -> None:
    """Find the slopes of the stages from `first` up to, but not including, `last`."""
    if _find_inputs(equations, work, steps, span):
        for stage in range(first, last):
            _load_stage(work, span.h, stage)
            load_powers(equations, work, stage)
            _wide_slopes(fast, exact, equations, work, work.slopes[stage])
    else:  # most of a run's time is spent in this loop, which is why it stands alone
        for stage in range(first, last):
            _load_stage(work, span.h, stage)
            run_formula(fast, equations.slopes, work, work.slopes[np.uint64(stage)])
    _state_at(work, span.h, END, work.end)


@inline
def _find_inputs(equations: Equations, work: Work, steps: Steps, span: Span) -> bool:
    """Find the inputs of every stage. Return whether any of them, or any compartment, is a wide number."""
    nodes = tableau.nodes()
    for stage in range(STAGES):
        work.times[stage] = span.t + nodes[stage] * span.h
    find_rates(equations, work, span.t + span.h / 2)
    is_wide = find_past(equations, work, steps, span.k, span.t + span.hair, span.t + span.h - span.hair)
    load_powers(equations, work, 0)  # an earlier step may have left wide numbers in the slots
    for i in range(equations.size):
        work.powers[i] = work.power[i]
        work.slope_power[i] = NO_SLOPE
        is_wide |= work.power[i] != 0
    return is_wide


@inline
def _load_stage(work: Work, h: float, stage: int) -> None:
    """Put a stage's inputs and its state in their slots."""
    load_inputs(work, stage)
    _state_at(work, h, stage, work.values)


@inline
def _state_at(work: Work, h: float, stage: int, out: Vector) -> None:
    """The state at a stage: that at the step's start, plus h × the earlier slopes, weighted.

    The newest slopes are added one by one. They have just been stored that way, and to load them as
    lanes would make the processor wait.
    """
    weights = tableau.stage_weights()[np.uint64(stage)]
    newest = np.uint64(max(stage - 1, 0))
    for block in range(0, len(work.y), LANES):
        lanes.store(out, block, _weighted_slopes(work, block, weights, stage - 1))
        for lane in range(LANES):
            i = np.uint64(block + lane)
            slope = out[i] + weights[newest] * work.slopes[newest, i]
            out[i] = work.y[i] + h * slope if stage else work.y[i]


@inline
def _wide_slopes(fast: Formula, exact: Formula, equations: Equations, work: Work, out: Vector) -> None:
    """The slopes, in the units of the state, when some slot holds a wide number."""
    if not lifted_slopes(fast, equations, work, out):
        run_formula(exact, equations.slopes, work, out)
        _to_units_of_state(equations, work, out)


@inline
def run_formula(formula: Formula, code: IntVector, work: Work, results: Vector) -> None:
    """Run a formula on the slots as they stand."""
    call(formula, code, work.values, work.powers, results, work.result_powers)


@inline
def _to_units_of_state(equations: Equations, work: Work, slopes: Vector) -> None:
    for i in range(equations.size):
        if slopes[i] != 0 and np.isfinite(slopes[i]):
            work.slope_power[i] = max(work.slope_power[i], work.result_powers[i])
            slopes[i] = wide.in_unit((slopes[i], work.result_powers[i]), work.power[i])


@inline
def estimate_errors(work: Work, h: float) -> None:
    """Put the two estimates of each compartment's error in `work.errors`."""
    weights = tableau.error_weights()
    _increment(work, weights[0], END + 1, h, work.errors[0])
    _increment(work, weights[1], END + 1, h, work.errors[1])


@inline
def step_error(equations: Equations, work: Work, rtol: float) -> float:
    """The step's error, as a multiple of what is allowed. Each compartment is measured against its own size."""
    fifth = 0.0
    third = 0.0
    third_of_settled = 0.0
    for i in range(equations.size):
        per_allowed = 1 / (rtol * size_of(work, i) + 1e-300)
        fifth += (work.errors[0, i] * per_allowed) ** 2
        third += (work.errors[1, i] * per_allowed) ** 2
        if abs(work.y[i]) > 0.01 * abs(work.end[i]):
            third_of_settled += (work.errors[1, i] * per_allowed) ** 2
        if not np.isfinite(work.end[i]):
            return np.nan
    blend = fifth / sqrt(fifth + 0.01 * third + 1e-300)
    # The fifth-order estimate can vanish by chance. The square of the third-order one has the
    # same order as their blend, and at this weight is normally a tenth of it or less.
    backstop = 1e-3 * rtol * third_of_settled
    return backstop if backstop > blend else blend


@inline
def response_to_nudge(fast: Formula, exact: Formula, equations: Equations, work: Work, stage: int) -> float:
    """Nudge the state of the stage last taken, and return how fast the slopes respond, relative to each size.

    The response is the direction of the next nudge. So it tends to the fastest rate in the equations.
    """
    nudge = 1e-7
    is_wide = False
    for i in range(equations.size):
        work.direction[i] += 0.01 if i % 3 else -0.02  # so that no direction is lost for good
        work.values[i] += nudge * size_of(work, i) * work.direction[i]
    for slot in range(equations.first_delayed + len(equations.delays)):
        is_wide |= work.powers[slot] != 0
    if is_wide:
        _wide_slopes(fast, exact, equations, work, work.direction)
    else:
        run_formula(fast, equations.slopes, work, work.direction)

    total = 0.0
    for i in range(equations.size):
        size = size_of(work, i)
        work.direction[i] = (work.direction[i] - work.slopes[stage, i]) / (nudge * size) if size else 0.0
        total += work.direction[i] ** 2
    response = sqrt(total) if total < np.inf else 0.0
    for i in range(equations.size):
        work.direction[i] = work.direction[i] / response if response else 1.0
    return response


@inline
def size_of(work: Work, i: int) -> float:
    """The size of compartment i during this step."""
    return float(max(abs(work.y[i]), abs(work.end[i])))


@inline
def write_polynomial(equations: Equations, work: Work, h: float, coef: Matrix) -> None:
    """The step's polynomial of degree 7, from the slopes of all its stages."""
    weights = tableau.polynomial_weights()
    for term in range(1, TERMS):
        _increment(work, weights[term], STAGES, h, work.terms[term])
    for i in range(equations.size):  # `coef` has no padding
        coef[0, i] = work.y[i]
        for term in range(1, TERMS):
            coef[term, i] = work.terms[term, i]


@inline
def _increment(work: Work, weights: Vector, count: int, h: float, out: Vector) -> None:
    """out = h × the first `count` slopes, weighted."""
    for block in range(0, len(work.y), LANES):
        slope = _weighted_slopes(work, block, weights, count)
        lanes.store(out, block, lanes.multiply_add(lanes.filled(h), slope, lanes.filled(0.0)))


@inline
def _weighted_slopes(work: Work, block: int, weights: Vector, count: int) -> Lanes:
    """The weighted sum of the first `count` slopes, for the four compartments from `block` on."""
    total = lanes.filled(0.0)
    for stage in range(count):
        total = lanes.multiply_add(lanes.filled(weights[stage]), lanes.load(work.slopes[stage], block), total)
    return total

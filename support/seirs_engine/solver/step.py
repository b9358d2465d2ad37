"""One step of Dormand and Prince's method: its stages, its error, and its polynomial."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from seirs_engine.compiled import Formula, IntVector, Vector, call, four_sums, inline, offset
from seirs_engine.equations import wide_numbers as wide
from seirs_engine.solver import dop853
from seirs_engine.solver.deep_troughs import lifted_slopes
from seirs_engine.solver.dop853 import END, STAGES, TERMS
from seirs_engine.solver.inputs import find_past, find_rates, load_inputs, load_powers
from seirs_engine.solver.workspace import FUZZ, Equations, Steps, Work

NO_SLOPE = -(2**31)  # the `slope_power` of a compartment whose slopes are all zero


class Span(NamedTuple):
    """Step number k, of size h from time t."""

    k: int
    t: float
    h: float
    hair: float  # how far inside its ends the past is read, to be on the right side of a jump


@inline
def span_of(equations: Equations, steps: Steps, k: int) -> Span:
    """Step k, as its edges give it."""
    t = steps.edges[k]
    h = steps.edges[k + 1] - t
    return Span(k, t, h, min(hair_at(equations, t + h), h / 2))


@inline
def hair_at(equations: Equations, t: float) -> float:
    """A time that is longer than the round-off in t, and in t less a delay."""
    return 3 * FUZZ * (t + equations.reach)


@inline
def take_stages(equations: Equations, work: Work, steps: Steps, span: Span, first: int, last: int) -> None:
    """Find the slopes of the stages from `first` up to, but not including, `last`, and the state at the end."""
    nodes = dop853.nodes()
    for stage in range(STAGES):
        work.times[stage] = span.t + nodes[stage] * span.h
    find_rates(equations, work, span.t + span.h / 2)
    is_wide = find_past(equations, work, steps, span.k, span.t + span.hair, span.t + span.h - span.hair)
    load_powers(equations, work, 0)  # an earlier step may have left wide numbers in the slots
    for i in range(equations.size):
        work.powers[i] = work.power[i]
        work.slope_power[i] = NO_SLOPE
        is_wide |= work.power[i] != 0

    if is_wide:
        for stage in range(first, last):
            _load_stage(equations, work, span.h, stage)
            load_powers(equations, work, stage)
            _wide_slopes(equations, work, slopes_of(equations, work, stage))
    else:  # most of a run's time is spent in this loop, which is why it stands alone
        for stage in range(first, last):
            _load_stage(equations, work, span.h, stage)
            run_formula(equations.fast, equations.slopes, work, slopes_of(equations, work, stage))
    _advanced(equations, work, offset(dop853.stage_weights(), END * STAGES), END, span.h, work.y, work.end)


@inline
def _load_stage(equations: Equations, work: Work, h: float, stage: int) -> None:
    """Put a stage's inputs and its state in their slots."""
    _advanced(equations, work, offset(dop853.stage_weights(), stage * STAGES), stage, h, work.y, work.values)
    load_inputs(equations, work, stage)


@inline
def _advanced(
    equations: Equations, work: Work, weights: Vector, count: int, h: float, start: Vector, out: Vector
) -> None:
    """out = start + h × the weighted sum of the first `count` stages' slopes.

    The newest slopes are added one by one. They have just been stored that way, and to load four
    at once would make the processor wait.
    """
    newest = max(count - 1, 0)
    for block in range(0, equations.size, 4):
        sums = four_sums(weights, offset(work.slopes, block), equations.width, newest)
        for lane in range(4):
            i = block + lane
            if i < equations.size:
                slope = sums[lane] + weights[newest] * slopes_of(equations, work, newest)[i]
                out[i] = start[i] + h * slope if count else start[i]


@inline
def slopes_of(equations: Equations, work: Work, stage: int) -> Vector:
    """The slopes of one stage."""
    return offset(work.slopes, stage * equations.width)


@inline
def _wide_slopes(equations: Equations, work: Work, out: Vector) -> None:
    """The slopes, in the units of the state, when some slot holds a wide number."""
    if not lifted_slopes(equations, work, out):
        run_formula(equations.exact, equations.slopes, work, out)
        for i in range(equations.size):
            if out[i] != 0 and np.isfinite(out[i]):
                work.slope_power[i] = max(work.slope_power[i], work.result_powers[i])
                out[i] = wide.in_unit((out[i], work.result_powers[i]), work.power[i])


@inline
def run_formula(formula: Formula, code: IntVector, work: Work, results: Vector) -> None:
    """Run a formula on the slots as they stand."""
    call(formula, code, work.values, work.powers, results, work.result_powers)


@inline
def estimate_errors(equations: Equations, work: Work, h: float) -> None:
    """Put the two estimates of each compartment's error in `work.errors`."""
    for row in range(2):
        weights = offset(dop853.error_weights(), row * STAGES)
        _advanced(equations, work, weights, END + 1, h, work.zeros, offset(work.errors, row * equations.size))


@inline
def step_error(equations: Equations, work: Work, rtol: float) -> float:
    """The step's error, as a multiple of what is allowed. Each compartment is measured against its own size."""
    fifth = 0.0
    third = 0.0
    third_of_settled = 0.0
    for i in range(equations.size):
        per_allowed = 1 / (rtol * size_of(work, i) + 1e-300)
        fifth += (work.errors[i] * per_allowed) ** 2
        third += (work.errors[equations.size + i] * per_allowed) ** 2
        if abs(work.y[i]) > 0.01 * abs(work.end[i]):
            third_of_settled += (work.errors[equations.size + i] * per_allowed) ** 2
        if not np.isfinite(work.end[i]):
            return np.nan
    blend = fifth / sqrt(fifth + 0.01 * third + 1e-300)
    # The fifth-order estimate can vanish by chance. The square of the third-order one has the
    # same order as their blend, and at this weight is normally a tenth of it or less.
    backstop = 1e-3 * rtol * third_of_settled
    return backstop if backstop > blend else blend


@inline
def response_to_nudge(equations: Equations, work: Work, stage: int) -> float:
    """Nudge the state of the stage last taken, and return how fast the slopes respond, relative to each size.

    The response is the direction of the next nudge. So it tends to the fastest rate in the equations.
    """
    nudge = 1e-7
    is_wide = False
    for i in range(equations.size):
        work.direction[i] += 0.01 if i % 3 else -0.02  # so that no direction is lost for good
        work.values[i] += nudge * size_of(work, i) * work.direction[i]
    for slot in range(equations.slots):
        is_wide |= work.powers[slot] != 0
    if is_wide:
        _wide_slopes(equations, work, work.direction)
    else:
        run_formula(equations.fast, equations.slopes, work, work.direction)

    total = 0.0
    for i in range(equations.size):
        size = size_of(work, i)
        work.direction[i] = (work.direction[i] - slopes_of(equations, work, stage)[i]) / (nudge * size) if size else 0.0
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
def write_polynomial(equations: Equations, work: Work, h: float, coef: Vector) -> None:
    """The step's polynomial of degree 7, from the slopes of all its stages."""
    for i in range(equations.size):
        coef[i] = work.y[i]
    for term in range(1, TERMS):
        weights = offset(dop853.polynomial_weights(), term * STAGES)
        _advanced(equations, work, weights, STAGES, h, work.zeros, offset(coef, term * equations.size))

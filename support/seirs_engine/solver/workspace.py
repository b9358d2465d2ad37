"""What the compiled stepper is given, what it works in, and where it stores its steps."""

from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import ArrayLike

from seirs_engine.compiled import Float, Formula, Int, IntVector, Vector
from seirs_engine.equations.program import Code, Slots, interpreter, machine_code, packed
from seirs_engine.equations.wide_numbers import WideArray
from seirs_engine.solver.dop853 import STAGES, TERMS

FUZZ = 1e-14  # times closer than this, relative to their size, are the same time
OTHER, UNINFECTED, INFECTED = range(3)  # the kinds of slot


class Equations(NamedTuple):
    """The code of the slopes and of the pulse, and where their inputs come from."""

    fast: Formula  # the slopes, on floats
    exact: Formula  # any code, on wide numbers
    slopes: IntVector
    pulse: IntVector
    size: Int  # the number of compartments,
    waves: Int  # of each kind of input,
    tables: Int
    delayed: Int
    slots: Int  # and of all those together
    rates: Vector  # each wave's 1/period and peak; then each table's length here, period, lag, least value and pieces
    delays: Vector  # of each delayed input, shortest first
    compartments: IntVector  # of each delayed input
    width: Int  # of a stage's slopes, which are padded to a multiple of four
    reach: Float  # the longest delay
    kinds: IntVector  # of each slot, for deep_troughs.py. If the infection cannot be lifted, all are OTHER.


class Plan(NamedTuple):
    """Where a run must stop, and what limits its steps."""

    length: Int  # the number of stops
    stops: Vector  # the first is the start, and the last is the end
    pulsed: Vector  # 1 where a stop is a pulse
    rtol: Float
    max_step: Float
    max_stiffness: Float  # the most that a step times the fastest rate may be
    ceiling: Float  # a compartment beyond this has blown up


class Steps(NamedTuple):
    """Step k runs from edges[k] to edges[k + 1]. Compartment i is a polynomial coef[k, :, i] times BIG**power[k, i].

    Without delays only the first coefficient is kept, which is the state at the start of the step.
    """

    edges: Vector
    coef: Vector
    power: IntVector


class Work(NamedTuple):
    """The state, which is y·BIG**power, and room to take a step from it."""

    y: Vector
    power: IntVector
    values: Vector  # the slots of the program
    powers: IntVector
    times: Vector  # of the stages, and then room for the values of a polynomial at them
    inputs: Vector  # each wave, table and delayed value, at those times
    past_powers: IntVector  # of each delayed value
    cursors: IntVector  # the step in which each delayed input was last found
    lifted: Vector  # the slots again, for deep_troughs.py
    lifted_powers: IntVector
    slopes: Vector  # of each stage in turn, in the units of y
    result_powers: IntVector
    slope_power: IntVector  # the highest power among a compartment's slopes in this step
    zeros: Vector
    end: Vector  # the state after the step
    errors: Vector  # the estimates of order 5, and then those of order 3
    direction: Vector  # see `step.response_to_nudge`
    filling_until: Vector  # see `stepper._excuse_filling`


PROGRESS = np.dtype(
    [
        ("steps", np.int64),  # how many are stored
        ("stop", np.int64),  # the index of the next stop
        ("size", np.float64),  # of the next step to try
        ("response", np.float64),  # to the last nudge
        ("fastest", np.float64),  # the fastest rate in the equations, roughly
        ("culprit", np.int64),  # the compartment to blame for a failure
    ]
)
Progress = Annotated[Any, numba.from_dtype(PROGRESS)[::1]]  # an array of one such record


def pack_equations(slots: Slots, slopes: Code, pulse: Code, liftable: Sequence[int]) -> Equations:
    """Equations in the form that compiled code reads."""
    rates: list[ArrayLike] = [[], *([1 / wave.period, wave.peak] for wave in slots.waves)]
    for table in slots.tables:
        pieces = table.pieces.packed()
        rates += [[4 + len(pieces), table.period, table.lag, table.least], pieces]
    kinds = np.full(slots.first_constant, OTHER, dtype=np.int32)
    for slot, compartment in slots.holders() if liftable else ():
        kinds[slot] = INFECTED if compartment in liftable else UNINFECTED
    return Equations(
        fast=machine_code(slopes),
        exact=interpreter(),
        slopes=packed(slopes),
        pulse=packed(pulse),
        size=slots.compartments,
        waves=len(slots.waves),
        tables=len(slots.tables),
        delayed=len(slots.delayed),
        slots=slots.first_constant,
        rates=np.concatenate(rates, dtype=float),
        delays=np.array([past.delay for past in slots.delayed], dtype=float),
        compartments=np.array([past.compartment for past in slots.delayed], dtype=np.int32),
        width=_padded(slots.compartments),
        reach=max((past.delay for past in slots.delayed), default=0.0),
        kinds=kinds,
    )


def _padded(count: int) -> int:
    return count + -count % 4


def constant_steps(since: float, until: float, state: WideArray) -> Steps:
    """A past in which the state did not change."""
    coef = np.zeros((1, TERMS, len(state[0])))
    coef[0, 0] = state[0]
    return Steps(np.array([since, until]), coef, np.array([state[1]], dtype=np.int32))


def new_work(slots: Slots) -> Work:
    """Room to work in, with a state of zero."""
    width = slots.compartments
    values = slots.blank()
    return Work(
        y=np.zeros(width),
        power=np.zeros(width, dtype=np.int32),
        values=values,
        times=np.zeros(2 * STAGES),
        inputs=np.zeros((slots.first_constant - width, STAGES)),
        past_powers=np.zeros((len(slots.delayed), STAGES), dtype=np.int32),
        lifted=values.copy(),
        lifted_powers=np.zeros(len(values), dtype=np.int32),
        powers=np.zeros(len(values), dtype=np.int32),
        slopes=np.zeros((STAGES, _padded(width))),
        result_powers=np.zeros(width, dtype=np.int32),
        slope_power=np.zeros(width, dtype=np.int32),
        zeros=np.zeros(width),
        end=np.zeros(width),
        direction=np.ones(width),
        errors=np.zeros((2, width)),
        cursors=np.zeros(len(slots.delayed), dtype=np.int32),
        filling_until=np.zeros(width),
    )

"""What the compiled stepper is given, what it works in, and where it stores its steps."""

from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple

import numba
import numpy as np

from .compiled import Float, Int, IntMatrix, IntVector, Matrix, Stack, Vector
from .lanes import padded
from .program import Slots
from .tableau import STAGES, TERMS
from .wide import WideArray

FUZZ = 1e-14  # times closer than this, relative to their size, are the same time
OTHER, UNINFECTED, INFECTED = range(3)  # the kinds of input


class Equations(NamedTuple):
    """The code of the slopes and of the pulse, and where their inputs come from."""

    size: Int  # the number of compartments
    slopes: IntVector
    pulse: IntVector
    waves: Matrix  # rows of 1/period and peak
    tables: Vector  # for each: its length here, period, lag and least value, and then its pieces
    delays: Vector  # of each delayed input, in order
    delayed: IntVector  # and its compartment
    first_delayed: Int
    kinds: IntVector  # of each input, or empty if the infection cannot be lifted: see lifting.py


class Plan(NamedTuple):
    """Where a run must stop, and what limits its steps."""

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
    coef: Stack
    power: IntMatrix


class Work(NamedTuple):
    """The state, which is y·BIG**power, and room to take a step from it.

    Whatever runs over the compartments is padded to a multiple of four, for lanes.py.
    """

    y: Vector
    power: IntVector
    values: Vector  # the slots of the program
    powers: IntVector
    times: Vector  # of the stages
    inputs: Matrix  # each wave, table and delayed value, at those times
    past_powers: IntMatrix  # of each delayed value
    positions: Vector  # of the times in one piece of a polynomial
    candidates: Vector  # and its values there
    lifted: Vector  # the slots again, for lifting.py
    lifted_powers: IntVector
    slopes: Matrix  # of each stage, in the units of y
    result_powers: IntVector
    slope_power: IntVector  # the highest power among a compartment's slopes in this step
    end: Vector  # the state after the step
    direction: Vector  # see `step.response_to_nudge`
    errors: Matrix  # the two estimates
    terms: Matrix  # of the step's polynomial
    cursors: IntVector  # the step in which each delayed input was last found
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


def pack_equations(slots: Slots, slopes: IntVector, pulse: IntVector, liftable: Sequence[int]) -> Equations:
    """Equations in the form that compiled code reads."""
    waves = np.array([(1 / wave.period, wave.peak) for wave in slots.waves], dtype=float).reshape(-1, 2)
    tables = [np.zeros(0)]
    for table in slots.tables:
        pieces = table.pieces.packed()
        tables += [np.array([4 + len(pieces), table.period, table.lag, table.least]), pieces]
    delays = np.array([past.delay for past in slots.delayed], dtype=float)
    delayed = np.array([past.compartment for past in slots.delayed], dtype=np.int32)
    kinds = np.array(_kinds(slots, liftable) if liftable else [], dtype=np.int32)
    return Equations(
        slots.compartments, slopes, pulse, waves, np.concatenate(tables), delays, delayed, slots.first_delayed, kinds
    )


def _kinds(slots: Slots, infected: Sequence[int]) -> list[int]:
    kinds = [OTHER] * slots.first_constant
    for slot, compartment in slots.holders():
        kinds[slot] = INFECTED if compartment in infected else UNINFECTED
    return kinds


def constant_steps(since: float, until: float, state: WideArray) -> Steps:
    """A past in which the state did not change."""
    coef = np.zeros((1, TERMS, len(state[0])))
    coef[0, 0] = state[0]
    return Steps(np.array([since, until]), coef, np.array([state[1]], dtype=np.int32))


def new_work(slots: Slots) -> Work:
    """Room to work in, with a state of zero."""
    width = padded(slots.compartments)
    values = slots.blank()
    return Work(
        y=np.zeros(width),
        power=np.zeros(width, dtype=np.int32),
        values=values,
        times=np.zeros(STAGES),
        inputs=np.zeros((slots.first_constant - width, STAGES)),
        past_powers=np.zeros((len(slots.delayed), STAGES), dtype=np.int32),
        positions=np.zeros(STAGES),
        candidates=np.zeros(STAGES),
        lifted=values.copy(),
        lifted_powers=np.zeros(len(values), dtype=np.int32),
        powers=np.zeros(len(values), dtype=np.int32),
        slopes=np.zeros((STAGES, width)),
        result_powers=np.zeros(width, dtype=np.int32),
        slope_power=np.zeros(width, dtype=np.int32),
        end=np.zeros(width),
        direction=np.ones(width),
        errors=np.zeros((2, width)),
        terms=np.zeros((TERMS, width)),
        cursors=np.zeros(len(slots.delayed), dtype=np.int32),
        filling_until=np.zeros(width),
    )

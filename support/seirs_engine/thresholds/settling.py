"""Follow a periodic system until it repeats itself."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from seirs_engine.equations.system import System
from seirs_engine.errors import BeyondLimits, SolverError
from seirs_engine.rates.piecewise import Array
from seirs_engine.solver.integrate import integrate
from seirs_engine.solver.starts import Start, read_back_to
from seirs_engine.solver.steps import Mask, Steps
from seirs_engine.solver.trajectory import Trajectory

RTOL = 1e-12
DRIFT = 1e-8  # a change in each period that is this share of the swing within it is the solver's own error
NEUTRAL = 1e-8  # a disturbance that changes by less than this in a period is taken to last, as in a closed population
GONE = 1e-30  # a compartment that stays below this share of its peak for a whole period is tending to zero
MAX_STEPS = 4_000_000
MAX_ROUNDS = 100


class Unsettled(SolverError):
    """The argument is the index of a compartment that does not settle."""


class Settled(NamedTuple):
    period: Steps  # from t = 0, just after any pulse
    steady: Mask  # which compartments repeat
    gone: Mask  # and which of those tend to zero


_SETTLED: dict[object, Settled] = {}


def settle(system: System, state: Array, period: float, watched: list[int]) -> Settled:
    """The last results are kept, since models that differ only in their infection have the same one."""
    formulas = [system.slope_formula, *([system.pulse_formula] if system.pulse_period < inf else [])]
    equations = tuple((formula.source, formula.constants.tobytes()) for formula in formulas)
    tables = tuple((pieces.packed().tobytes(), *rest) for pieces, *rest in system.tables)
    key = (
        equations,
        tables,
        tuple(system.waves),
        tuple(system.delayed),
        system.pulse_period,
        state.tobytes(),
        period,
        tuple(watched),
    )
    found = _SETTLED.get(key) or _settle(system, state, period, watched)
    if len(_SETTLED) > 500:
        _SETTLED.clear()
    _SETTLED[key] = found
    return found


def _settle(system: System, state: Array, period: float, watched: list[int]) -> Settled:
    """Look at ever later periods, until the watched compartments end one as they began it."""
    periods = _by_running(system, state, period) if system.delays else _by_leaping(system, state, period, watched)
    peak = state
    steady = np.zeros(len(state), dtype=bool)
    with suppress(SolverError, BeyondLimits, np.linalg.LinAlgError):
        for number, run in enumerate(islice(periods, MAX_ROUNDS), 1):
            steps = run.tail(0.0, own=True)
            sizes = np.abs(np.concatenate([steps.coef[:, 0], steps.coef.sum(axis=1)]))  # at both ends of each step
            top = sizes.max(axis=0)
            peak = np.maximum(peak, top)
            gone = top <= GONE * peak
            noise = number * (1e-15 * top + np.minimum(DRIFT * (top - sizes.min(axis=0)), RTOL * top))
            steady = gone | (np.abs(_change(run)) <= noise)
            if steady[watched].all():
                return Settled(steps, steady, gone)
    raise Unsettled(next((i for i in watched if not steady[i]), 0))


def _lap(system: System, start: Start, length: float) -> Trajectory:
    return integrate(system, start, length, RTOL, pulse_at_end=True)


def _change(run: Trajectory) -> Array:
    return np.asarray(run.end.state - run.steps.coef[run.first, 0])


def _by_running(system: System, state: Array, period: float) -> Iterator[Trajectory]:
    """One period after each of some ever longer runs."""
    start = Start(state)
    periods = 4 * ceil(system.reach / period)
    steps = 0
    while steps < MAX_STEPS:
        stretch = _lap(system, start, periods * period)
        past = stretch.tail(read_back_to(system, stretch.until))
        jumps = stretch.jumps[stretch.jumps >= stretch.until - 7 * system.reach] - stretch.until
        start = replace(stretch.end, time=0.0, past=past._replace(edges=past.edges - stretch.until), jumps=jumps)
        yield _lap(system, start, period)
        steps += len(stretch.steps.scales)
        periods = ceil(1.5 * periods)


def _by_leaping(system: System, state: Array, period: float, watched: Sequence[int]) -> Iterator[Trajectory]:
    """One period after each of some leaps. A leap is a power of the linearised map over one period.

    Like Newton's method it lands on the answer at once if the equations are linear. Unlike that, it keeps
    what they conserve, and moves away from a state that is unstable.
    """
    run = _lap(system, Start(state), period)
    yield run
    affine = _linearised(run, watched, nudges=np.full(len(state), _sizes(run).max()))  # if it is linear, large is best
    run = _leap(run, affine, _horizon(affine), watched, allowed=1e-6) or run
    while True:
        yield run
        affine = _linearised(run, watched, nudges=0.01 * _sizes(run))
        periods = _horizon(affine)
        while periods > 1 and not (landed := _leap(run, affine, periods, watched, allowed=1, furthest=3)):
            periods //= 4
        run = landed if periods > 1 and landed else _lap(system, Start(run.end.state), period)


def _sizes(run: Trajectory) -> Array:
    return np.asarray(np.maximum(np.abs(run.steps.coef[:, 0]).max(axis=0), np.abs(run.end.state)))


def _linearised(run: Trajectory, watched: Sequence[int], nudges: Array) -> Array:
    """The matrix of one more period. It acts on the move from the run's start, followed by 1."""
    state = run.steps.coef[0, 0]
    affine = np.eye(len(state) + 1)
    affine[:-1, -1] = _change(run)
    for i in watched:
        if nudges[i]:
            nudged = state.copy()
            nudged[i] += nudges[i]
            affine[:-1, i] = (_lap(run.system, Start(nudged), run.until).end.state - run.end.state) / nudges[i]
    return affine


def _horizon(affine: Array) -> int:
    """The periods until every disturbance has died away, or one has grown by the factor e."""
    growth = np.abs(np.linalg.eigvals(affine)) - 1
    return int(ceil(1 / growth.max() if growth.max() > NEUTRAL else -40 / growth[growth < -NEUTRAL].max(initial=-1)))


def _leap(
    run: Trajectory, affine: Array, periods: int, watched: Sequence[int], allowed: float, furthest: float = np.inf
) -> Trajectory | None:
    """The period after a leap, unless that moves a compartment too far, or the surprise on landing is too large."""
    sizes = _sizes(run) + 1e-300
    change = affine[:-1, -1]
    power = np.linalg.matrix_power(affine, periods)
    landing = run.steps.coef[0, 0] + power[:-1, -1]
    if not ((landing > -1e-3 * sizes) & (landing <= (1 + furthest) * sizes))[watched].all():
        return None
    landed = _lap(run.system, Start(np.abs(landing)), run.until)
    surprise = np.abs(_change(landed) - power[:-1, :-1] @ change) / np.maximum(sizes, landing)
    return landed if surprise[watched].max() <= allowed * np.abs(change / sizes)[watched].max() else None

"""Run a periodic system until it repeats itself."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seirs_engine.equations.wide_numbers import WideArray, logarithm, true_size
from seirs_engine.errors import BeyondLimits, SolverError
from seirs_engine.rates.piecewise import Array
from seirs_engine.solver.integrate import integrate
from seirs_engine.solver.system import Start, System
from seirs_engine.solver.trajectory import Trajectory

RTOL = 1e-12
SETTLED = 1e-10  # the relative change over the last third of the time run
DRIFT = 1e-8  # a change in each period that is this share of the swing within it is the solver's own error
GONE = 1e-30  # a compartment that stays below this share of its peak for a whole period is tending to zero
MAX_STEPS = 4_000_000
MAX_STRETCHES = 100
LEAP = 1000  # a stretch of more periods than this is leapt over, where that is safe


class Unsettled(SolverError):
    """The argument is the index of a compartment that does not settle."""


class Settled(NamedTuple):
    period: Trajectory  # from t = 0, just after any pulse
    steady: NDArray[np.bool_]  # which compartments repeat
    gone: NDArray[np.bool_]  # and which of those tend to zero


def settle(system: System, start: Start, period: float, watched: Sequence[int]) -> Settled:
    """Run for ever longer stretches, until the watched compartments stop changing from one to the next."""
    last = peak = _logs(start.state)
    last_change = np.zeros(len(last))
    steady = np.zeros(len(last), dtype=bool)
    elapsed = 0
    steps = 0
    for stretch in range(MAX_STRETCHES):
        periods = max(ceil(elapsed / 2), ceil(system.reach / period), 1)
        elapsed += periods + 1
        try:
            start, taken = _after(system, start, period, periods)
            run = integrate(system, start, period, RTOL)
        except (SolverError, BeyondLimits):
            break
        steps += taken
        end = _logs(run.end)
        within = np.vstack([_logs((run.steps.coef[run.first :, 0], run.steps.power[run.first :])), end])
        top = within.max(axis=0)
        peak = np.maximum(peak, top)
        gone = top <= peak + log(GONE)

        change = _apart(end, last)
        # A slow approach changes little too, but by more in each longer stretch. So does the solver's own drift.
        dying_down = change <= np.maximum(last_change, 1e-13)
        drift = np.minimum(DRIFT * _apart(top, within.min(axis=0)), SETTLED) * (periods + 1)
        # A cycle of two periods can look settled over long stretches. It does not over one period.
        repeats = _apart(end, _logs(start.state)) <= 10 * SETTLED
        steady = gone | (repeats & (change <= np.where(dying_down, SETTLED, drift)))
        if stretch >= 3 and steady[watched].all():
            return Settled(run, steady, gone)
        if steps > MAX_STEPS or not top[watched].max(initial=0) < log(1e100):
            break
        start = _carried_on(run)
        last = end
        last_change = change
    raise Unsettled(next((i for i in [*watched, *range(len(last))] if not steady[i]), 0))


def _logs(state: WideArray) -> Array:
    return logarithm((np.abs(state[0]), state[1]))


def _apart(logs: Array, others: Array) -> Array:
    """The relative difference of two numbers, given their logarithms. Both may be zero."""
    return np.abs(np.subtract(logs, others, out=np.zeros(len(logs)), where=logs != others))


def _after(system: System, start: Start, period: float, periods: int) -> tuple[Start, int]:
    """The start some periods later, and the number of steps that it took."""
    if periods > LEAP and not system.delays and (landing := _leap(system, start, period, periods)):
        return landing, 0
    run = integrate(system, start, periods * period, RTOL)
    return _carried_on(run), len(run.steps.power)


def _leap(system: System, start: Start, period: float, periods: int) -> Start | None:
    """Linearise the map over one period, and raise that to a power. None if it leads too far to be trusted."""
    values, powers = start.state
    units = np.where(values == 0, 1.0, values)

    def image(growth: Array) -> Array:
        """The state after one period, as multiples of `values`, when those have first grown by these shares."""
        end = integrate(system, replace(start, state=(values * (1 + growth), powers)), period, RTOL).end
        return true_size((end[0], end[1] - powers)) / units

    count = len(values)
    unmoved = image(np.zeros(count))
    affine = np.eye(count + 1)
    affine[:count, :count] = np.column_stack([(image(1e-3 * unit) - unmoved) / 1e-3 for unit in np.eye(count)])
    affine[:count, count] = unmoved - values / units
    with np.errstate(all="ignore"):
        growth = np.linalg.matrix_power(affine, periods)[:count, count]
    if not ((growth > -1.001) & (growth < 3)).all():
        return None
    return replace(start, state=(values * np.abs(1 + growth), powers))


def _carried_on(run: Trajectory) -> Start:
    """The end of a run, with the clock put back to zero."""
    start = Start(run.end, pulse_due=True)
    if not run.system.delays:
        return start
    past = run.tail(run.system.read_back_to(run.until))
    return replace(start, past=past._replace(edges=past.edges - run.until), jumps=run.recent_jumps() - run.until)

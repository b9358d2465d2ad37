"""A second solver, to confirm counterexamples and to test the first.

It reads the same record of a model's equations, and shares no method with the stepper: SciPy's
multistep LSODA solves them in plain Python, by the method of steps where there are delays. It is
a few hundred times slower, and does not follow the E and R of the two pulsed models.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement, pairwise
from math import ceil, cos, floor, inf, pi
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from seirs_engine.equations.program import Breaks, Code, Table, python_function
from seirs_engine.equations.recording import Record
from seirs_engine.errors import BeyondLimits, SolverError, checked_times, positive
from seirs_engine.model import Model, analysis, start_of, visible_names
from seirs_engine.rates.piecewise import Array, Piecewise
from seirs_engine.solver.starts import History
from seirs_engine.solver.step_budget import spend
from seirs_engine.solver.system import Start, System

HAIR = 1e-11  # times closer than this share of the whole run are the same time
MAX_STRETCHES = 200_000


class SciPyRun:
    """A solution from `scipy_run`, read like a `Run`. The `logged` compartments are stored as logarithms."""

    def __init__(self, names: Sequence[str], logged: Sequence[str] = (), shown: Sequence[str] = ()) -> None:
        self.names = list(names)
        self.logged = list(logged)
        self.shown = [name for name in names if name in (shown or names)]
        self.starts: list[float] = []
        self.pieces: list[Any] = []
        self.states: list[Array] = []  # of each piece, at its steps

    def extend(self, rhs: Callable[..., Any], a: float, b: float, y: Array, rtol: float, atol: Any) -> Array:
        """Solve on over [a, b], and return the state at b."""
        result = solve_ivp(rhs, (a, b), y, "LSODA", rtol=rtol, atol=atol, dense_output=True)
        if not result.success or not np.isfinite(result.y[:, -1]).all():
            raise SolverError(f"SciPy stopped at t = {result.t[-1]:.6g}: {result.message}", reason="SciPy stopped")
        self.starts.append(a)
        self.pieces.append(result.sol)
        self.states.append(result.y)
        return np.array(result.y[:, -1])

    @property
    def t(self) -> Array:
        return np.concatenate([piece.ts for piece in self.pieces])

    def __getitem__(self, name: str) -> Array:
        values = np.concatenate([states[self.names.index(name)] for states in self.states])
        return np.exp(values) if name in self.logged else values

    def value(self, name: str, t: ArrayLike) -> Any:
        return np.exp(self._stored(name, t)) if name in self.logged else self._stored(name, t)

    def log(self, name: str, t: ArrayLike | None = None) -> Any:
        stored = self._stored(name, self.t if t is None else t)
        with np.errstate(invalid="ignore", divide="ignore"):
            return stored if name in self.logged else np.log(stored)

    def at(self, t: ArrayLike) -> dict[str, Any]:
        return {name: self.value(name, t) for name in self.shown}

    def _stored(self, name: str, t: ArrayLike) -> Any:
        times = checked_times(t).ravel()
        owner = np.maximum(np.searchsorted(self.starts, times - 1e-9) - 1, 0)
        values = np.empty(len(times))
        for k in np.unique(owner):
            values[owner == k] = self.pieces[k](times[owner == k])[self.names.index(name)]
        return values.reshape(np.shape(t))[()]


def scipy_run(model: Model, initial: History, until: float, rtol: float = 1e-10) -> SciPyRun:
    """Solve any model with SciPy alone, from a state or a history."""
    record = analysis(model).record
    system = record.system
    start = start_of(model, initial)
    y = start.state[0].copy()
    logged = _logged(record, y)
    run = SciPyRun(system.names, [system.names[i] for i in logged], visible_names(model))
    equations = _Equations(record, start, run, logged)
    y[logged] = np.log(y[logged])

    hair = HAIR * positive("until", until)
    with np.errstate(all="ignore"):
        for a, b in pairwise(_stretches(system, start, until)):
            equations.inside = a + min(hair, (b - a) / 2), b - min(hair, (b - a) / 2)
            atol = 1e-6 * rtol * np.abs(y) + 1e-300 + 1e-20 * (y == 0)
            atol[logged] = rtol
            y = run.extend(equations.slopes, a, b, y, rtol, atol)
            pulses = round(b / system.pulse_period)
            if pulses and abs(b - pulses * system.pulse_period) <= 2 * hair:
                y = equations.after_pulse(b, y, hair)
    return run


def _logged(record: Record, y: Array) -> list[int]:
    """The infected are followed as logarithms, which cannot underflow, wherever they are sure to stay above zero."""
    system = record.system
    infected = list(record.infected)
    untouched = all(system.pulse.results[i] == i for i in infected)
    return infected if untouched and not system.delays and record.stays_free and y[infected].all() else []


class _Equations:
    """The recorded equations, as functions of a time and a state."""

    def __init__(self, record: Record, start: Start, run: SciPyRun, logged: list[int]) -> None:
        self.record = record
        self.slots = record.system.slots
        self.run = run
        self.logged = logged
        self.values: list[float] = self.slots.blank().tolist()  # Python is quicker with its own floats
        self.first_state = start.state[0]
        self.history = start.past and Piecewise(start.past.edges, start.past.coef)
        self.inside = 0.0, 0.0  # the current stretch, without its ends. It tells which side of a jump is meant.
        self._past_read_at = inf, inf
        self._slopes = self._function(record.system.slopes)
        self._pulse = self._function(record.system.pulse)

    def slopes(self, t: float, y: Array) -> Array:
        spend(slopes=1)
        inside = min(max(t, self.inside[0]), self.inside[1])
        self._fill(t, y, inside, inside)
        slopes = self._slopes()
        for i in self.logged:
            slopes[i] /= self.values[i]
        return slopes

    def after_pulse(self, t: float, y: Array, hair: float) -> Array:
        self._fill(t, y, t + hair, t - hair)
        after = self._pulse()
        after[self.logged] = y[self.logged]
        return after

    def _function(self, code: Code) -> Callable[[], Array]:
        function = python_function(code, lambda _, x, at: self.record.functions[int(at)](x))

        def results() -> Array:
            out = np.empty(len(code.results))
            try:
                function(None, self.values, None, out, None)
            except ZeroDivisionError:  # NumPy's floats give inf or NaN, as the stepper's do
                function(None, np.array(self.values), None, out, None)
            return out

        return results

    def _fill(self, t: float, y: Array, rates_side: float, past_side: float) -> None:
        values = self.values
        values[: len(y)] = y.tolist()
        if self.logged:
            for i, value in zip(self.logged, np.exp(_lifted(y[self.logged])).tolist(), strict=True):
                values[i] = value
        slot = len(y)
        for wave in self.slots.waves:
            values[slot] = cos(2 * pi * (t - wave.peak) / wave.period)
            slot += 1
        for table in self.slots.tables:
            values[slot] = _table_value(table, t, rates_side)
            slot += 1
        if (t, past_side) != self._past_read_at:  # LSODA tries several states at each time
            self._past_read_at = t, past_side
            self._fill_past(t, past_side)

    def _fill_past(self, t: float, side: float) -> None:
        past = {delay: self._state_at(t - delay, side - delay).tolist() for delay in self.record.system.delays}
        for slot, (delay, compartment) in enumerate(self.slots.delayed, self.slots.first_delayed):
            self.values[slot] = past[delay][compartment]

    def _state_at(self, t: float, side: float) -> Any:
        k = bisect_right(self.run.starts, side) - 1
        if k >= 0:
            return _solution_at(self.run.pieces[k], t)
        return self.history(np.array(t), self.history.piece(np.array(side))) if self.history else self.first_state


def _solution_at(solution: Any, t: float) -> Any:
    """solution(t), without the checks that take most of its time."""
    step = bisect_right(solution.ts, t, 1, len(solution.interpolants)) - 1
    return solution.interpolants[step](t)


def _lifted(logs: Array) -> Array:
    """Close every gap that is wider than a factor exp(100). Nothing underflows, and no ratio that matters moves."""
    if min(logs.tolist()) > -300:
        return logs
    order = np.argsort(-logs)
    gaps = np.diff(logs[order], prepend=0)
    lifted = np.empty(len(logs))
    lifted[order] = np.maximum(gaps, -100).cumsum()
    return lifted


def _table_value(table: Table, t: float, side: float) -> float:
    origin = table.lag + (table.period * floor((side - table.lag) / table.period) if table.period < inf else 0)
    edges = table.pieces.edges
    k = min(max(bisect_right(edges, side - origin) - 1, 0), len(edges) - 2)
    x = min(max(float((t - origin - edges[k]) / (edges[k + 1] - edges[k])), 0.0), 1.0)
    value = 0.0
    for coefficient in table.pieces.coef[k, ::-1, 0].tolist():
        value = value * x + coefficient
    return max(value, table.least)


def _stretches(system: System, start: Start, until: float) -> list[float]:
    """The ends of stretches that hold no jump, and that are no longer than any delay, so that their past is known."""
    shortest = min(system.delays, default=until)
    if until / min(shortest, system.pulse_period) > MAX_STRETCHES:
        raise BeyondLimits(
            f"until must lie in (0, {MAX_STRETCHES * min(shortest, system.pulse_period):g}] for the second solver, "
            f"got {until:g}. It starts afresh at each pulse, and after each shortest delay."
        )
    pulses = np.arange(0, until, min(system.pulse_period, until))
    breaks = [*map(_jumps, system.slots.tables), *system.turns]
    jumps = np.concatenate([start.jumps, pulses, *(each.between(0, until) for each in breaks)])
    lags = [sum(chosen) for count in range(4) for chosen in combinations_with_replacement(system.delays, count)]
    marks = np.unique(np.add.outer(jumps, lags))
    marks = np.concatenate([[0], marks[(marks > HAIR * until) & (marks < until * (1 - HAIR))], [until]])
    marks = marks[np.diff(marks, prepend=-inf) > HAIR * until]
    ends = [0.0]
    for a, b in pairwise(marks.tolist()):
        ends += np.linspace(a, b, max(ceil((b - a) / shortest - 1e-9), 1) + 1)[1:].tolist()
    return ends


def _jumps(table: Table) -> Breaks:
    """The times at which a rate jumps, or has a piece so short that a solver could step over it."""
    edges = table.pieces.edges
    coef = table.pieces.coef[..., 0]
    jumps = np.abs(coef[:, 0] - np.roll(coef.sum(axis=1), 1)) > 1e-9 * np.abs(coef[:, 0]).max()
    return Breaks(edges[:-1][jumps | (np.diff(edges) < edges[-1] / 200)] + table.lag, table.period)

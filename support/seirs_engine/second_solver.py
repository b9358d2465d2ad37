"""A second solver, to confirm counterexamples and to test the first.

It calls the same function of the equations, and shares no method with the stepper: SciPy's multistep LSODA solves
them, by the method of steps where there are delays. It is far slower, and has no stages of fixed length.

Very few infected are lifted to about TRACE, as in the stepper, and each stretch has its own scale. Without delays
they are followed as logarithms, which lets a stretch be long.
"""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import combinations_with_replacement, pairwise
from math import ceil, exp, inf, log
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import OdeSolution, solve_ivp

from seirs_engine.equations.formula import Formula, on_numbers
from seirs_engine.equations.operations import Table
from seirs_engine.equations.system import System
from seirs_engine.equations.turning_points import turning_points
from seirs_engine.errors import BeyondLimits, SolverError, checked_times, positive
from seirs_engine.model import Model, analysis
from seirs_engine.rates.periods import Breaks
from seirs_engine.rates.piecewise import Array
from seirs_engine.solver.carrying_on import start_of
from seirs_engine.solver.fixed_stages import names_with_stages
from seirs_engine.solver.problem import problem_of
from seirs_engine.solver.starts import History, Start
from seirs_engine.solver.step_budget import spend
from seirs_engine.solver.steps import TRACE, Scaled

HAIR = 1e-11  # times closer than this share of the whole run are the same time
MAX_STRETCHES = 200_000


class _Stretch(NamedTuple):
    """One call of SciPy."""

    solution: Any
    scale: float
    as_logs: bool
    log_top: float  # of the infected, at their true size


class SciPyRun:
    """A solution from `scipy_run`, read like a `Run`."""

    def __init__(self, system: System, shown: Sequence[str], start: Start, rtol: float) -> None:
        self.names = list(system.names)
        self.shown = [name for name in system.names if name in shown]
        self.scaled = problem_of(system).scaled
        self.starts: list[float] = []
        self.stretches: list[_Stretch] = []
        self.until = 0.0
        self._solver = _Solver(system, start, self, rtol)

    def lengthen(self, until: float) -> None:
        """Solve on from the end."""
        solver = self._solver
        system = solver.system
        hair = HAIR * positive("until", until)
        ends = [end for end in _stretches(system, solver.start, until) if end > self.until + hair]
        with np.errstate(all="ignore"):
            for a, b in pairwise([self.until, *ends]):
                solver.inside = a + min(hair, (b - a) / 2), b - min(hair, (b - a) / 2)
                while a < b:
                    a = solver.go_on(a, b)
                pulses = round(b / system.pulse_period)
                if pulses and abs(b - pulses * system.pulse_period) <= 2 * hair:
                    solver.apply_pulse(b, hair)
        self.until = until

    @property
    def t(self) -> Array:
        return np.concatenate([stretch.solution.ts for stretch in self.stretches])

    def __getitem__(self, name: str) -> Array:
        return np.concatenate([self._read(name, each, each.solution.ts).true() for each in self.stretches])

    def value(self, name: str, t: ArrayLike) -> Any:
        return self._values(name, t).true()[()]

    def log(self, name: str, t: ArrayLike | None = None) -> Any:
        return self._values(name, self.t if t is None else t).logs()[()]

    def at(self, t: ArrayLike) -> dict[str, Any]:
        return {name: self.value(name, t) for name in self.shown}

    def _values(self, name: str, t: ArrayLike) -> Scaled:
        times = checked_times(t).ravel()
        owner = np.maximum(np.searchsorted(self.starts, times * (1 - 1e-13)) - 1, 0)
        values, scales = np.empty((2, len(times)))
        for k in np.unique(owner):
            values[owner == k], scales[owner == k] = self._read(name, self.stretches[k], times[owner == k])
        return Scaled(values.reshape(np.shape(t)), scales.reshape(np.shape(t)))

    def _read(self, name: str, stretch: _Stretch, t: Array) -> Scaled:
        i = self.names.index(name)
        stored = stretch.solution(t)[i]
        if stretch.as_logs and self.scaled[i]:
            return Scaled(np.ones(len(t)), stored)
        return Scaled(stored, np.full(len(t), stretch.scale * self.scaled[i]))


def scipy_run(model: Model, initial: History, until: float, rtol: float = 1e-10) -> SciPyRun:
    """Solve any model with SciPy alone, from a state or a history."""
    system = analysis(model).system
    start = start_of(model, system, initial)
    run = SciPyRun(system, names_with_stages(system, model.fixed_stages()), start, rtol)
    run.lengthen(until)
    return run


class _Solver:
    """The state, which is `y` with the infected times exp(scale), and the equations as SciPy calls them."""

    def __init__(self, system: System, start: Start, run: SciPyRun, rtol: float) -> None:
        self.system = system
        self.start = start
        self.run = run
        self.rtol = rtol
        self.scaled = run.scaled
        self.y = start.state.copy()
        self.scale = start.scale
        self.history = start.history(system.reach or 1.0)
        self.inside = 0.0, 0.0  # the current stretch, without its ends. It tells which side of a jump is meant.
        self._past: tuple[object, list[float], list[float]] = None, [], []

    def go_on(self, a: float, b: float) -> float:
        """Solve toward b, and return how far that held: the infected may not fall or rise too far on one scale."""
        self._rescale(a)
        y = self.y
        as_logs = not self.system.delays and bool(self.scaled.any() and (y[self.scaled] > 0).all())
        top = np.abs(y[self.scaled]).max(initial=0)
        atol = 1e-6 * self.rtol * np.abs(y) + 1e-300 + 1e-20 * (y == 0) * np.where(self.scaled, top or 1e-280, 1)
        if as_logs:
            y = np.where(self.scaled, np.log(y) + self.scale, y)
            atol[self.scaled] = self.rtol
        slopes = self._slopes_of_logs if as_logs else self._slopes
        result: Any = solve_ivp(slopes, (a, b), y, "LSODA", rtol=self.rtol, atol=atol, dense_output=True)
        if not result.success or not np.isfinite(result.y[:, -1]).all():
            raise SolverError(f"SciPy stopped at t = {result.t[-1]:.6g}: {result.message}", reason="SciPy stopped")

        last = len(result.t) - 1
        tops = np.abs(result.y[self.scaled]).max(axis=0, initial=0)
        if not as_logs:
            fallen = np.maximum.accumulate(tops[::-1])[::-1] < 1e-4 * top
            too_far = fallen | (tops > 1e40 * TRACE) & (self.scale < 0)
            last = max(int(too_far.argmax()), 1) if too_far.any() else last
        solution = OdeSolution(result.t[: last + 1], result.sol.interpolants[:last])
        self.run.starts.append(a)
        self.run.stretches.append(_Stretch(solution, self.scale, as_logs, np.log(tops[: last + 1].max()) + self.scale))
        self.y = result.y[:, last].copy()
        if as_logs:
            self.y, self.scale = self._from_logs(self.y)
        return float(result.t[last])

    def apply_pulse(self, t: float, hair: float) -> None:
        self.y = self._evaluated(self.system.pulse_formula, t, t + hair, t - hair, self.y, self.scale)

    def _rescale(self, t: float) -> None:
        """Lift the infected to TRACE, unless they are above it, now or in the past that they still read."""
        top = np.abs(self.y[self.scaled]).max(initial=0)
        if not top:
            return
        logs = [log(top) + self.scale]
        if memory := problem_of(self.system).memory:
            oldest = bisect_right(self.run.starts, t - memory) - 1
            logs += [stretch.log_top for stretch in self.run.stretches[max(oldest, 0) :]]
            if oldest < 0:
                tops = np.abs(self.history.coef[:, :, self.scaled]).max(axis=(1, 2))
                logs += (np.log(tops) + self.history.scales).tolist()
        if logs[0] < max(logs) - 450:
            raise SolverError("The infected fall too fast for the second solver.", reason="SciPy cannot follow it")
        scale = min(max(logs) - log(TRACE), 0.0)
        self.y[self.scaled] *= exp(self.scale - scale)
        self.scale = scale

    def _from_logs(self, y: Array) -> tuple[Array, float]:
        logs = y[self.scaled]
        scale = min(max(logs.tolist()) - log(TRACE), 0.0)
        stored = y.copy()
        stored[self.scaled] = np.exp(np.maximum(logs - scale, -650))
        return stored, scale

    def _slopes(self, t: float, y: Array) -> Array:
        spend(slopes=1)
        side = min(max(t, self.inside[0]), self.inside[1])
        return self._evaluated(self.system.slope_formula, t, side, side, y, self.scale)

    def _slopes_of_logs(self, t: float, y: Array) -> Array:
        stored, self.scale = self._from_logs(y)
        slopes = self._slopes(t, stored)
        return np.divide(slopes, stored, out=slopes, where=self.scaled)

    def _evaluated(self, formula: Formula, t: float, side: float, past_side: float, y: Array, scale: float) -> Array:
        """The equations or the pulse. The uninfected see the infected at their true size."""
        function = on_numbers(formula.source)
        lifted_past, true_past = self._delayed(t, past_side, scale)
        rates = [rate.at(t, side) for rate in self.system.rates]
        out = np.empty(len(y))
        function(np.array([*y.tolist(), *lifted_past, *rates]), formula.constants, out)
        if scale < 0:
            true = np.empty(len(y))
            true_state = y * exp(scale) ** self.scaled
            function(np.array([*true_state.tolist(), *true_past, *rates]), formula.constants, true)
            out = np.where(self.scaled, out, true)
        return out

    def _delayed(self, t: float, side: float, scale: float) -> tuple[list[float], list[float]]:
        """The delayed inputs, on this scale and at their true size. LSODA tries several states at each time."""
        if self._past[0] != (t, side, scale):
            states = {delay: self._state_at(t - delay, side - delay) for delay in self.system.delays}
            lifted, true = [], []
            for delay, i in self.system.delayed:
                state, its_scale = states[delay]
                lifted.append(state[i] * exp(min(its_scale - scale, 700)) if self.scaled[i] else state[i])
                true.append(state[i] * exp(its_scale) if self.scaled[i] else state[i])
            self._past = (t, side, scale), lifted, true
        return self._past[1:]

    def _state_at(self, t: float, side: float) -> tuple[Array, float]:
        k = bisect_right(self.run.starts, side) - 1
        if k < 0:
            piece = self.history.step_of(np.array(side))
            return self.history.stored(np.array(t), piece), float(self.history.scales[piece])
        solution, scale, *_ = self.run.stretches[k]
        step = bisect_right(solution.ts, t, 1, len(solution.interpolants)) - 1  # quicker than solution(t)
        return solution.interpolants[step](t), scale


def _stretches(system: System, start: Start, until: float) -> list[float]:
    """The ends of stretches that hold no jump, and that are no longer than any delay, so that their past is known."""
    shortest = min(system.delays, default=until)
    if until / min(shortest, system.pulse_period) > MAX_STRETCHES:
        raise BeyondLimits(
            f"until must lie in (0, {MAX_STRETCHES * min(shortest, system.pulse_period):g}] for the second solver, "
            f"got {until:g}. It starts afresh at each pulse, and after each shortest delay."
        )
    pulses = np.arange(0, until, min(system.pulse_period, until))
    breaks = [_jumps(table) for table in system.tables]
    breaks += turning_points(system.tape, system.slopes)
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

"""Periodic orbits and equilibria, stable or not."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from seirs_engine.equations import wide_numbers as wide
from seirs_engine.equations.program import evaluate, inputs_at
from seirs_engine.errors import SolverError, whole
from seirs_engine.rates.piecewise import Array
from seirs_engine.solver.integrate import flow
from seirs_engine.solver.starts import checked_state
from seirs_engine.solver.system import System
from seirs_engine.thresholds.analysis import Analysis
from seirs_engine.thresholds.newton import derivative, fixed_point


@dataclass(frozen=True, eq=False)
class Cycle:
    """A periodic orbit or an equilibrium.

    Attributes:
        start: Its state at t = 0, just after any pulse. `simulate(cycle.start, ...)` follows it.
        periods: Its least period, in periods of the model.
        multipliers: What the number of periods asked for multiplies a small disturbance by, largest first.
    """

    start: dict[str, float]
    periods: int
    multipliers: NDArray[np.complex128]

    @property
    def stable(self) -> bool:
        """Whether every small disturbance dies away. A multiplier whose size is 1, within its error, does not."""
        error = 1e-10 + 1e-6 * min(np.abs(self.multipliers - 1).max(initial=0), 1)
        return bool(np.abs(self.multipliers).max(initial=0) < 1 - error)


class Coordinates(NamedTuple):
    """The compartments that can vary freely, and the whole state that their values give."""

    free: list[int]
    state: Callable[[Array], Array]
    shown: list[int]  # the compartments in a cycle's `start`


def cycle_near(analysis: Analysis, guess: Mapping[str, float], periods: int) -> Cycle:
    """Newton's method on the map over `periods` periods, in the logarithms of the compartments."""
    periods = whole("periods", periods, 1)
    system = analysis.record.system
    if system.delays:
        raise ValueError(f"cycle cannot take a model with delays, and {analysis.title} has one of {system.reach:g}.")
    given = checked_state(guess, analysis.model._names(system.names), what="guess")
    first = np.array([given.get(name, 0.0) for name in system.names])
    known = analysis.model._coordinates() if analysis.model._is_published() else None
    coordinates = known or _conserving(analysis, first)
    period_map = _PeriodMap(system, analysis.period, coordinates)
    values = first[coordinates.free]
    try:
        return _cycle(period_map, values, periods)
    except SolverError as error:
        # Logarithms cannot reach zero. So empty what is small and shrinking, and see whether that orbit draws it in.
        fading = (wide.true_size(period_map(values, periods)) < values) & (values < 0.01 * first.max())
        if not fading.any():
            raise
        cycle = _cycle(period_map, np.where(fading, 0, values), periods)
        if not cycle.stable:
            raise error from None
        return cycle


class _PeriodMap:
    """The free compartments after a number of periods, as a function of their values at the start."""

    def __init__(self, system: System, period: float, coordinates: Coordinates) -> None:
        self.names = system.names
        self.coordinates = coordinates
        self._flow = cache(lambda periods: flow(system, periods * period, 1e-12))

    def __call__(self, values: Array, periods: int, trace: int | None = None) -> wide.WideArray:
        """With `trace`, the empty compartment in that place starts with a trace."""
        free = self.coordinates.free
        state = self.coordinates.state(values)
        powers = np.zeros(len(state), dtype=np.int32)
        if trace is not None:
            state[free[trace]] = 1
            powers[free[trace]] = wide.TRACE
        end = self._flow(periods)((state, powers))
        return end[0][free], end[1][free]


def _cycle(after: _PeriodMap, guess: Array, periods: int) -> Cycle:
    # A compartment that a period leaves empty has no logarithm. It stays empty on the orbit.
    image = after(guess, periods)
    present = image[0] != 0

    def filled(x: Array) -> Array:
        values = np.zeros(len(guess))
        values[present] = np.exp(x)
        return values

    def step(x: Array, count: int = periods) -> Array:
        return np.asarray(wide.logarithm(after(filled(x), count))[present])

    x = np.log(guess, out=wide.logarithm(image), where=guess > 0)[present]
    multipliers = np.zeros(0, dtype=complex)
    if present.any():
        x = fixed_point(step, x)
        multipliers = np.append(multipliers, np.linalg.eigvals(derivative(step, x)))
    if not present.all():
        multipliers = np.append(multipliers, _multipliers_of_traces(after, filled(x), ~present, periods))

    least = next(k for k in range(1, periods + 1) if k == periods or np.allclose(step(x, k), x, rtol=0, atol=1e-5))
    start = after.coordinates.state(filled(x))
    order = np.lexsort([-multipliers.imag, -np.abs(multipliers)])
    return Cycle({after.names[i]: float(start[i]) for i in after.coordinates.shown}, least, multipliers[order])


def _multipliers_of_traces(after: _PeriodMap, values: Array, empty: NDArray[np.bool_], periods: int) -> Array:
    """What the periods multiply a trace in the empty compartments by. Beyond 1e308 that is infinite."""
    ends = [after(values, periods, trace=place) for place in np.flatnonzero(empty).tolist()]
    matrix = np.array([end[0][empty] for end in ends])
    powers = np.array([end[1][empty] for end in ends]) - wide.TRACE
    unit = np.full(len(ends), powers[matrix != 0].max(initial=0))
    scaled = np.linalg.eigvals(wide.true_size((matrix, powers - unit))).astype(complex)
    multipliers = np.zeros(len(ends), dtype=complex)
    multipliers.real = wide.true_size((scaled.real, unit))
    multipliers.imag = wide.true_size((scaled.imag, unit))
    return multipliers


def _conserving(analysis: Analysis, guess: Array) -> Coordinates:
    """Keep each conserved total, such as a closed population, at its value in the guess. Its largest member adapts."""
    system = analysis.record.system
    active = [i for i in range(len(guess)) if i not in analysis.roles.tallies]
    sizes = np.where(guess > 0, guess, 1e-3 * guess.max() or 1.0)
    totals = _conserved(system, active, sizes, analysis.period)
    bound = scipy.linalg.qr(totals * sizes[active], pivoting=True)[2][: len(totals)].tolist() if len(totals) else []
    loose = [k for k in range(len(active)) if k not in bound]
    response = -np.linalg.solve(totals[:, bound], totals[:, loose])
    free = [active[k] for k in loose]

    def state(values: Array) -> Array:
        result = guess.copy()
        result[free] = values
        result[[active[k] for k in bound]] += response @ (values - guess[free])
        return result

    return Coordinates(free, state, active)


def _conserved(system: System, active: list[int], sizes: Array, period: float) -> Array:
    """Rows of weights, for the sums of the active compartments that no slope and no pulse changes."""
    rng = np.random.default_rng(0)
    times = [rng.uniform(0, period, 20 + 3 * len(active))]
    times += [(table.pieces.edges[1:] + table.pieces.edges[:-1]) / 2 + table.lag for table in system.slots.tables]
    inputs = inputs_at(system.slots, np.concatenate(times))
    inputs[:, : len(sizes)] = sizes * 10 ** rng.uniform(-1, 1, (len(inputs), len(sizes)))
    slopes = wide.true_size(evaluate(system.slopes, system.slots, inputs))
    jumps = wide.true_size(evaluate(system.pulse, system.slots, inputs)) - inputs[:, : len(sizes)]
    changes = np.vstack([slopes * period, jumps])[:, active]
    changes = changes[np.isfinite(changes).all(axis=1)]
    scale = np.abs(changes).max(axis=0) + 1e-30 * sizes[active]
    _, strengths, directions = np.linalg.svd(changes / scale, full_matrices=False)
    return np.asarray(directions[strengths <= 1e-12 * strengths.max()] / scale)

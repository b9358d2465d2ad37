"""Periodic orbits and equilibria, stable or not."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from ..numerics import wide
from ..numerics.errors import SolverError, whole
from ..numerics.integrate import flow
from ..numerics.orbits import derivative, fixed_point
from ..numerics.piecewise import Array
from ..numerics.program import evaluate, inputs_at
from ..numerics.system import System
from .analysis import Analysis
from .starts import checked_state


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
        """Whether every small disturbance dies away."""
        return bool(np.abs(self.multipliers).max(initial=0) < 1)


class Coordinates(NamedTuple):
    """The compartments that can vary freely, and the whole state that their values give."""

    free: list[int]
    state: Callable[[Array], Array]
    shown: list[int]  # the compartments in a cycle's `start`


def find_cycle(model: Any, guess: Mapping[str, float], periods: int = 1) -> Cycle:
    """`model.cycle` for a `PeriodicSEIRS`, of an orbit on which the disease is present."""
    present = {name: guess[name] for name in "SEI"}
    if not all(0 < value < np.inf for value in present.values()):
        raise SolverError(f"An orbit with the disease present needs a guess with S, E and I above zero, got {present}.")
    cycle: Cycle = model.cycle(present, periods)
    return cycle


def cycle_near(analysis: Analysis, guess: Mapping[str, float], periods: int) -> Cycle:
    """Newton's method on the map over `periods` periods, in the logarithms of the compartments."""
    periods = whole("periods", periods, 1)
    system = analysis.record.system
    if system.delays:
        raise ValueError(f"cycle cannot take a model with delays, and {analysis.title} has one of {system.reach:g}.")
    given = checked_state(guess, analysis.model._names(system), what="guess")
    first = np.array([given.get(name, 0.0) for name in system.names])
    free, state, shown = analysis.model._coordinates(first) or _conserving(analysis, first)

    @cache
    def flow_over(count: int) -> Callable[[Array], wide.WideArray]:
        return flow(system, count * analysis.period, 1e-12)

    def after(values: Array, count: int = periods) -> wide.WideArray:
        end = flow_over(count)(state(values))
        return end[0][free], end[1][free]

    # A compartment that a period leaves empty has no logarithm. It stays empty on the orbit.
    image = after(first[free])
    present = image[0] != 0

    def filled(x: Array) -> Array:
        values = np.zeros(len(free))
        values[present] = np.exp(x)
        return values

    def step(x: Array, count: int = periods) -> Array:
        return np.asarray(wide.logarithm(after(filled(x), count))[present])

    x = wide.logarithm(image)[present]
    known = first[free][present] > 0
    x[known] = np.log(first[free][present][known])
    blocks = []
    if present.any():
        x = fixed_point(step, x)
        blocks.append(derivative(step, x))
    if not present.all():
        traces = [filled(x) + 1e-150 * unit for unit in np.eye(len(free))[~present]]
        blocks.append(np.array([wide.true_size(after(values))[~present] / 1e-150 for values in traces]))
    multipliers = np.array([value for block in blocks for value in np.linalg.eigvals(block)], dtype=complex)

    least = next(k for k in range(1, periods + 1) if k == periods or np.allclose(step(x, k), x, rtol=0, atol=1e-5))
    start = state(filled(x))
    order = np.lexsort([-multipliers.imag, -np.abs(multipliers)])
    return Cycle({system.names[i]: float(start[i]) for i in shown}, least, multipliers[order])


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

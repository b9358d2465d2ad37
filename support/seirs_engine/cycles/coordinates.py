"""Which compartments can vary freely on a cycle, when some totals stay as they are."""

from typing import NamedTuple

import numpy as np
import scipy

from seirs_engine.equations.derivatives import gathering
from seirs_engine.equations.system import System
from seirs_engine.rates.piecewise import Array
from seirs_engine.thresholds.analysis import Analysis


class Coordinates(NamedTuple):
    """The whole state is `offset + basis @ values`, where those are the values of the free compartments."""

    free: list[int]
    offset: Array
    basis: Array
    shown: list[int]  # the compartments in a cycle's `start`
    passive: list[int]  # those that only count toward a stage. They act on nobody, so they have no multiplier.

    def state(self, values: Array) -> Array:
        return np.asarray(self.offset + self.basis @ values)


def coordinates_near(analysis: Analysis, guess: Array, period: float) -> Coordinates:
    """Keep each conserved total, such as a closed population, at its value in the guess. Its largest member adapts."""
    system = analysis.system
    passive = [system.names.index(stage.also) for stage in analysis.model.fixed_stages().values() if stage.also]
    active = [i for i in range(len(guess)) if i not in system.roles.tallies and i not in passive]
    total = analysis.model.fixed_total()
    if total is not None and _keeps_total(system, total, period):
        free = list(range(len(guess) - 1))
        basis = np.vstack([np.eye(len(free)), -np.ones(len(free))])
        return Coordinates(free, np.append(np.zeros(len(free)), total), basis, free, [])

    sizes = np.where(guess > 0, guess, 1e-3 * guess.max() or 1.0)
    totals = conserved(system, active, sizes, period)
    bound = scipy.linalg.qr(totals * sizes[active], pivoting=True)[2][: len(totals)].tolist() if len(totals) else []
    loose = [k for k in range(len(active)) if k not in bound]
    free = [active[k] for k in loose]
    basis = np.eye(len(guess))[:, free]
    basis[[active[k] for k in bound]] = -np.linalg.solve(totals[:, bound], totals[:, loose])
    offset = guess - basis @ guess[free]
    offset[passive] = 0
    return Coordinates(free, offset, basis, active, passive)


def conserved(system: System, active: list[int], sizes: Array, period: float, at_rest: bool = False) -> Array:
    """Rows of weights, for the sums of the active compartments that no slope and no pulse changes.

    With `at_rest`, only those states count that have always been the same.
    """
    rng = np.random.default_rng(0)
    t = _some_times(system, period, 20 + 3 * len(active))
    spread = gathering(system) if at_rest else np.eye(len(system.inputs))
    inputs = (gathering(system) @ sizes)[:, None] * (spread @ 10 ** rng.uniform(-1, 1, (spread.shape[1], len(t))))
    changes = _changes(system, t, inputs, period)[:, active]
    changes = changes[np.isfinite(changes).all(axis=1)]
    scale = np.abs(changes).max(axis=0) + 1e-30 * sizes[active]
    _, strengths, directions = np.linalg.svd(changes / scale, full_matrices=False)
    return np.asarray(directions[strengths <= 1e-12 * strengths.max()] / scale)


def _keeps_total(system: System, total: float, period: float) -> bool:
    """Whether compartments that add up to the total go on doing so. A subclass may have changed the equations."""
    t = _some_times(system, period, 20)
    shares = np.random.default_rng(0).dirichlet(np.ones(len(system.names)), len(t)).T
    changes = _changes(system, t, gathering(system) @ (total * shares), period)
    return not system.delays and bool((np.abs(changes.sum(axis=1)) <= 1e-12 * np.abs(changes).sum(axis=1)).all())


def _some_times(system: System, period: float, count: int) -> Array:
    """Random times, and one in each piece of every rate."""
    middles = [(table.pieces.edges[1:] + table.pieces.edges[:-1]) / 2 + table.lag for table in system.tables]
    return np.concatenate([np.random.default_rng(1).uniform(0, period, count), *middles])


def _changes(system: System, t: Array, inputs: Array, period: float) -> Array:
    """What the slopes would add in a period, and what a pulse would, in a row for each time."""
    jumps = system.pulse_formula(t, list(inputs)) - inputs[: len(system.names)]
    return np.hstack([period * system.slope_formula(t, list(inputs)), jumps]).T

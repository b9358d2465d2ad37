"""The positive periodic solution of a linear system with delays, and the number that allows it.

Radau collocation turns one period into u = B(p)·u, where B is sparse and p is log R₀ or the growth
rate. The solution can span hundreds of orders of magnitude, which defeats an eigenvalue solver.
So `perron.solve` finds its logarithm.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre

from seirs_engine.errors import SolverError
from seirs_engine.rates.piecewise import Array, Indices
from seirs_engine.solver.breakpoints import echoes
from seirs_engine.thresholds import perron
from seirs_engine.thresholds.linear_system import LinearSystem
from seirs_engine.thresholds.perron import Entries
from seirs_engine.thresholds.radau import LAGRANGE, NODES, SLOPES, X, node_times, rates_at_nodes, split

MAX_UNKNOWNS = 400_000
MAX_ENTRIES = 8_000_000  # of B
MAX_ECHOES = 2000  # of all the jumps together. Later generations are left to the halving.


def solve(system: LinearSystem, guess: float, growth: bool) -> float:
    """The growth rate, or else log R₀, on meshes that are halved until two agree."""
    mesh = _coarsest_mesh(system)
    rates = np.abs(rates_at_nodes(system, mesh))
    exits = _fastest(system, rates, ~system.flows.new)
    infections = _fastest(system, rates, system.flows.new) * (1 if growth else np.exp(-guess))
    parts = np.ceil(np.diff(mesh) * np.maximum(exits, infections) / 2 + 1e-9)
    tolerance = 1e-9 * ((exits.max() or infections.max()) if growth else 1)

    p = guess
    previous = np.nan
    times = np.array([0, system.period])
    log_u = np.zeros((2, system.size))
    most = _most_elements(system)
    while parts.sum() * (2 if np.isnan(previous) else 1) <= most:
        mesh = split(mesh, parts)
        elements = _with_pulses(system, mesh)
        nodes = node_times(elements).ravel()
        start = np.column_stack([np.interp(nodes, times, column, period=system.period) for column in log_u.T])
        B = _entries(system, elements, growth)
        if system.pulses is not None and not system.pulses.any(axis=2).all():  # a pulse empties a compartment
            B = perron.recurrent_part(B, start.size, NODES * system.size)
            if not len(B.rows):
                return -np.inf
        found = perron.solve(B, start.ravel(), p, block=NODES * system.size if len(_delays(system)) > 1 else None)
        if found is not None:
            times = nodes
            log_u = found[0].reshape(-1, system.size)
            p = found[1]
            if abs(p - previous) <= tolerance:
                return p
            previous = p
        parts = np.full(len(mesh) - 1, 2)
    raise SolverError(
        f"The threshold did not converge within {MAX_UNKNOWNS:,} unknowns and {MAX_ENTRIES:,} links between them. "
        "Try a shorter period or fewer compartments, and check that all rates use the same unit of time."
    )


def _delays(system: LinearSystem) -> list[float]:
    return sorted(set(system.flows.delay.tolist()) - {0})


def _most_elements(system: LinearSystem) -> float:
    links_of_each_flow = np.where(system.flows.delay > 0, 2 * NODES + 1, NODES)
    links = NODES * links_of_each_flow[~system.leaving].sum()
    return float(min(MAX_UNKNOWNS / (NODES * system.size), MAX_ENTRIES / links))


def _coarsest_mesh(system: LinearSystem) -> Array:
    """The edges of the rates' pieces, and each jump with its echoes."""
    period = system.period
    delays = _delays(system)
    jumps = np.concatenate([_jumps(system), system.pulse_times])
    echoed = np.add.outer(jumps, echoes(delays, 8, most=min(200, MAX_ECHOES // max(len(jumps), 1)))).ravel() % period
    mesh = np.sort(np.concatenate([system.rates.edges[:-1], echoed]))
    mesh = np.append(mesh[np.diff(mesh, append=period) > 1e-13 * (period + delays[-1])], period)
    mesh[0] = 0
    return mesh


def _jumps(system: LinearSystem) -> Array:
    """The edges at which a rate or its slope jumps."""
    coef = system.rates.coef
    widths = np.diff(system.rates.edges)[:, None]
    value_before = np.roll(coef.sum(axis=1), 1, axis=0)
    slope_before = np.roll(np.arange(coef.shape[1]) @ coef / widths, 1, axis=0)
    slope_after = coef[:, 1:2].sum(axis=1) / widths
    change = np.abs(coef[:, 0] - value_before) + 1e-3 * np.abs(slope_after - slope_before) * widths
    jumps = change > 1e-9 * np.abs(coef[:, 0]).max(axis=0)
    return np.compress(jumps.any(axis=1), system.rates.edges[:-1])


def _with_pulses(system: LinearSystem, mesh: Array) -> Array:
    """The mesh with an element of no length at each pulse."""
    nearest = np.rint(np.interp(system.pulse_times, mesh, np.arange(len(mesh)))).astype(int)
    return np.insert(mesh, nearest, mesh[nearest])


def _fastest(system: LinearSystem, rates: Array, which: np.ndarray) -> Array:
    """In each element, the largest total of these flows into any compartment."""
    into = np.equal.outer(system.flows.target[which], np.arange(system.size))
    return np.asarray((rates[:, :, which] @ into).max(axis=(1, 2)))


class _Reading(NamedTuple):
    """How the nodes of each element read u at one delay. Node j is the j-th from t = 0, in any period."""

    weights: Array  # by element, node, and each of the nine nodes that are read
    link: Indices  # the link to which each (element, row, node, node read) adds
    rows: Indices  # of each link: the node that reads,
    columns: Indices  # the node that is read,
    ages: Array  # and the time between them


def _entries(system: LinearSystem, mesh: Array, growth: bool) -> Entries:
    """B. Each node draws on the end of the element before it, and on the nodes around the times that its flows read."""
    n = system.size
    flows = system.flows
    rates = rates_at_nodes(system, mesh) * np.diff(mesh)[:, None, None]
    own = np.equal.outer(flows.target, np.arange(n)) & system.leaving[:, None]
    exits = np.swapaxes(rates @ own, 1, 2)
    # By element and compartment: the values at the nodes that an inflow at each node leads to.
    response = np.linalg.inv(SLOPES[:, 1:] - exits[..., None] * np.eye(NODES))

    parts = [_carried_over(system, mesh, -response @ SLOPES[:, 0], growth)]
    count = NODES * (len(mesh) - 1)
    for delay in set(flows.delay[~system.leaving].tolist()):
        reading = _reading(mesh, delay)
        for k in np.flatnonzero((flows.delay == delay) & ~system.leaving):
            gain = response[:, flows.target[k]] * rates[:, None, :, k]
            values: Any = np.bincount(reading.link, (gain[..., None] * reading.weights[:, None]).ravel())
            costs = reading.ages if growth else np.full(len(values), float(flows.new[k]))
            columns = reading.columns % count * n + flows.source[k]
            parts.append(Entries(reading.rows * n + flows.target[k], columns, values, costs).nonzero())
    return perron.together(parts)


def _carried_over(system: LinearSystem, mesh: Array, decay: Array, growth: bool) -> Entries:
    """What is left at each node of the state at the start of its element. A pulse mixes the compartments."""
    n = system.size
    h = np.diff(mesh)
    element, target, node = np.indices(decay.shape).reshape(3, -1)
    source = target
    values = (decay * (h > 0)[:, None, None]).ravel()
    if system.pulses is not None:
        by_node = np.repeat(system.pulses[..., None], NODES, axis=-1)
        pulse, to, of, at = by_node.nonzero()
        element = np.append(element, np.flatnonzero(h == 0)[pulse])
        target = np.append(target, to)
        source = np.append(source, of)
        node = np.append(node, at)
        values = np.append(values, by_node[pulse, to, of, at])
    rows = (element * NODES + node) * n + target
    columns = (element * NODES - 1) % (NODES * len(h)) * n + source
    costs = h[element] * X[1 + node] if growth else np.zeros(len(values))
    return Entries(rows, columns, values, costs).nonzero()


def _reading(mesh: Array, delay: float) -> _Reading:
    period = mesh[-1]
    h = np.diff(mesh)
    times = node_times(mesh)
    count = times.size
    hair = 1e-14 * (period + delay)  # a time that lands on an edge reads the element that ends there
    cycle, then = np.divmod(times - delay - hair, period)
    source = mesh[1:-1].searchsorted(then)
    x = (then + hair - mesh[source]) / np.maximum(h[source], hair)
    weights = legendre.legvander(2 * np.minimum(x, 1) - 1, NODES) @ LAGRANGE
    first = (cycle.astype(np.int64) * len(h) + source) * NODES - 1
    if delay == 0:  # each node reads itself, and no other
        weights = np.broadcast_to(np.eye(NODES + 1)[1:], weights.shape)
        first = np.broadcast_to(NODES * np.arange(len(h))[:, None] - 1, first.shape)

    # The nodes of one element read many of the same nodes, and those readings add up to one link.
    read = first[..., None] + np.arange(NODES + 1)
    breadth = read.max() - read.min() + 1
    keys = np.arange(len(h))[:, None, None] * breadth + read - read.min()
    keys, place = np.unique(keys, return_inverse=True)
    link = NODES * place.reshape(len(h), 1, NODES, -1) + np.arange(NODES)[:, None, None]
    rows = (keys[:, None] // breadth * NODES + np.arange(NODES)).ravel()
    columns = np.repeat(keys % breadth + read.min(), NODES)
    ages = times.ravel()[rows] - times.ravel()[columns % count] - columns // count * period
    return _Reading(weights, link.ravel(), rows, columns, ages)

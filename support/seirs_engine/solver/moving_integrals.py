"""Integrals of a flow over a moving window, such as everyone infected in the last latent period.

Its own differential equation would find such an integral as a difference of two large numbers,
and lose it in a trough. Here it is a sum of its parts.
"""

from collections.abc import Callable

import numpy as np

from seirs_engine.equations import wide_numbers as wide
from seirs_engine.equations.wide_numbers import WideArray
from seirs_engine.rates.piecewise import Array, Indices, Piecewise
from seirs_engine.solver.workspace import FUZZ

Flow = Callable[[Array, Indices], WideArray]  # its values at times, given the step that holds each

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
PER_RULE = 4  # one Gauss rule covers a fall of the weight by exp(−4), to round-off
MAX_RULES = 20  # in one step. What is older than that has faded by exp(−80).


def window(steps: Piecewise, flow: Flow, length: float, decay: float, t: Array) -> WideArray:
    """The integral of flow(u)·exp(−decay·(t − u)) over t − length < u < t."""
    if length == 0 or not t.size:
        return np.zeros_like(t), np.zeros(t.shape, dtype=int)
    edges = steps.edges
    last = steps.piece(t - FUZZ * t - 1e-300)
    first = np.minimum(steps.piece(t - length), last)

    newest = _within_step(flow, decay, last, t, np.where(first == last, length, t - edges[last]))
    age = np.maximum(t - edges[first + 1], 0)
    width = np.where(first == last, 0, np.maximum(length - age, 0))
    oldest = wide.faded(_within_step(flow, decay, first, edges[first + 1], width), decay * age)
    return wide.added(wide.added(newest, oldest), _whole_steps(edges, flow, decay, first + 1, last, t))


def _within_step(flow: Flow, decay: float, step: Indices, end: Array, width: Array) -> WideArray:
    """The integrals over `width` before `end`, each inside one step."""
    total = np.zeros(len(step))
    power = np.zeros(len(step), dtype=np.int64)
    reach = PER_RULE / decay
    for rule in range(MAX_RULES):
        rows = np.flatnonzero(width > rule * reach)
        if not len(rows):
            break
        half = np.minimum(width[rows] - rule * reach, reach)[:, None] / 2
        age = rule * reach + half * (1 + _NODES)
        values, powers = flow(end[rows, None] - age, np.broadcast_to(step[rows, None], age.shape))
        unit = np.where(values == 0, powers.min(axis=1, keepdims=True), powers).max(axis=1)
        values = wide.true_size((values, powers - unit[:, None]))
        part = (half * values * np.exp(-decay * age)) @ _WEIGHTS
        total[rows], power[rows] = wide.added((total[rows], power[rows]), (part, unit))
    return total, power


def _whole_steps(edges: Array, flow: Flow, decay: float, first: Indices, stop: Indices, t: Array) -> WideArray:
    """The integrals over the steps from `first` up to `stop`, faded to time t.

    A window may hold thousands of steps. So it is put together from blocks of 1, 2, 4, … steps,
    one for each binary digit of their number.
    """
    total = np.zeros(len(t))
    power = np.zeros(len(t), dtype=np.int64)
    count = np.maximum(stop - first, 0)
    if not count.any():
        return total, power
    used = np.arange(first[count > 0].min(), stop.max())
    ends = edges[used + 1]
    blocks = _within_step(flow, decay, used, ends, ends - edges[used])  # block k starts at step used[k]
    place = first - used[0]
    size = 1
    while size <= count.max():
        rows = np.flatnonzero(count & size)
        k = place[rows]
        part = wide.faded((blocks[0][k], blocks[1][k]), decay * (t[rows] - ends[k]))
        total[rows], power[rows] = wide.added((total[rows], power[rows]), part)
        place[rows] += size

        older = wide.faded((blocks[0][:-size], blocks[1][:-size]), decay * (ends[size:] - ends[:-size]))
        blocks = wide.added(older, (blocks[0][size:], blocks[1][size:]))
        ends = ends[size:]
        size *= 2
    return total, power

"""Piecewise polynomials: the form in which compiled code reads a Python function."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .compiled import Pointer, inline
from .errors import SolverError

Array = NDArray[np.float64]
Sampler = Callable[[Array], Array]  # m times -> an (m, n) array of values

PROBES = 10_000  # a user's function is looked at this often: more than hourly, in a year
MAX_PIECES = 20_000
TOLERANCE = 1e-11
NARROWEST = 1e-12  # a jump that was not declared is located to this share of the whole interval


@dataclass(frozen=True, eq=False)
class Piecewise:
    """Component i on piece k is the sum of coef[k, j, i]·x**j, where x runs from 0 to 1."""

    edges: Array
    coef: Array

    def piece(self, t: Array) -> NDArray[np.intp]:
        """The piece that holds each time. An edge belongs to the piece that it starts."""
        return self.edges[1:-1].searchsorted(t, side="right")

    def __call__(self, t: Array, piece: NDArray[np.intp] | None = None) -> Array:
        k = self.piece(t) if piece is None else piece
        x = ((t - self.edges[k]) / (self.edges[k + 1] - self.edges[k]))[..., None]
        x = np.minimum(np.maximum(x, 0), 1)
        value = self.coef[k, -1]
        for j in range(self.coef.shape[1] - 2, -1, -1):
            value = value * x + self.coef[k, j]
        return np.asarray(value)

    def mean(self) -> Array:
        """The mean of each component."""
        means = (1 / np.arange(1, self.coef.shape[1] + 1)) @ self.coef
        return np.asarray(np.diff(self.edges) @ means / (self.edges[-1] - self.edges[0]))

    def packed(self) -> Array:
        """The flat form that `locate` and `polynomial` read."""
        return np.concatenate([self.coef.shape, self.edges, self.coef.ravel()])


@inline
def locate(p: Pointer, at: int, t: float, inside: float) -> tuple[int, float]:
    """For the table packed at p[at]: where the piece around `inside` starts in p, and x for time t."""
    pieces, edges = int(p[at]), at + 3
    low, high = 0, pieces
    while high - low > 1:
        middle = (low + high) // 2
        if p[edges + middle] <= inside:
            low = middle
        else:
            high = middle
    x = (t - p[edges + low]) / (p[edges + low + 1] - p[edges + low])
    return edges + pieces + 1 + low * int(p[at + 1] * p[at + 2]), min(max(x, 0.0), 1.0)


@inline
def polynomial(p: Pointer, at: int, start: int, x: float) -> float:
    """Evaluate the table packed at p[at]. Component i has `start` as `locate` gives it, plus i."""
    value, stride = 0.0, int(p[at + 2])
    for j in range(int(p[at + 1]) - 1, -1, -1):
        value = value * x + p[start + j * stride]
    return value


def one_at_a_time(func: Callable[[float], Any]) -> Sampler:
    """Turn a function of one time into a function of many."""
    return lambda t: np.array([func(x) for x in t.tolist()], dtype=float).reshape(len(t), -1)


def tabulate(
    name: str, func: Sampler, edges: ArrayLike, terms: int = 14, probes: int = 0, floor: float = 1e-3
) -> Piecewise:
    """Fit `func` between `edges`, halving every piece whose relative error is above TOLERANCE.

    The fit must also match at `probes` even times, which finds brief events. Below `floor` times
    its largest value, a component is held to an absolute error.
    """
    given = np.asarray(edges, dtype=float)
    span = given[-1] - given[0]
    x = _nodes(terms)
    probe_t = given[0] + span * (np.arange(probes) + 0.5**0.5) / max(probes, 1)
    probe_y = func(probe_t) if probes else None
    least = 0.0 if probe_y is None else floor * np.abs(probe_y).max(axis=0)

    def fit(a: Array, b: Array) -> tuple[Array, NDArray[np.bool_]]:
        width, inset = (b - a)[:, None], np.minimum(0.1 * NARROWEST * span, (b - a) / 1000)[:, None]
        t = a[:, None] + inset + (width - 2 * inset) * x
        y = func(t.ravel()).reshape(*t.shape, -1)
        shift = inset / width  # the nodes keep clear of the edges, where a function may jump
        basis = np.vander((shift + (1 - 2 * shift) * x).ravel(), terms, True).reshape(*t.shape, terms)
        coef = np.linalg.solve(basis[:, :terms], y[:, :terms] - y[:, :1])
        coef[:, 0] += y[:, 0]
        size = np.abs(y).max(axis=1)
        allowed = TOLERANCE * np.maximum(size, least if probes else floor * size.max(axis=0)) + 1e-300
        good = (np.abs(basis[:, terms:] @ coef - y[:, terms:]) <= allowed[:, None]).all(axis=(1, 2))
        if probe_y is not None:
            for k in np.flatnonzero(good):
                held = slice(*probe_t.searchsorted([t[k].min(), t[k].max()]))
                fitted = np.vander((probe_t[held] - a[k]) / width[k], terms, True) @ coef[k]
                good[k] = (np.abs(fitted - probe_y[held]) <= 2 * allowed[k]).all()
        return coef, good | (b - a <= NARROWEST * span)

    a, b = given[:-1], given[1:]
    done: list[tuple[float, float, Array]] = []
    while len(a):
        coef, good = fit(a, b)
        done += zip(a[good], b[good], coef[good], strict=True)
        middle = (a + b)[~good] / 2
        a, b = np.concatenate([a[~good], middle]), np.concatenate([middle, b[~good]])
        if len(done) + len(a) > MAX_PIECES + len(given):
            raise SolverError(
                f"{name} is too rough to fit with {MAX_PIECES:,} polynomial pieces. "
                "List its jumps and kinks as breakpoints, and check that it is not random or noisy."
            )
    done.sort(key=lambda piece: piece[0])
    pieces = done[:1]
    for start, end, polynomials in done[1:]:  # halving leaves a trail of slivers beside a jump: rejoin them
        if min(end - start, start - pieces[-1][0]) < span / 64 and start not in given:
            coef, good = fit(np.array([pieces[-1][0]]), np.array([end]))
            if good[0]:
                pieces[-1] = (pieces[-1][0], end, coef[0])
                continue
        pieces.append((start, end, polynomials))
    return Piecewise(np.array([p[0] for p in pieces] + [given[-1]]), np.array([p[2] for p in pieces]))


@cache
def _nodes(terms: int) -> Array:
    """Chebyshev points in [0, 1] to fit at, then the points between them to test at."""
    x = (1 - np.cos(np.pi * np.arange(2 * terms - 1) / (2 * terms - 2))) / 2
    return np.concatenate([x[::2], x[1::2]])

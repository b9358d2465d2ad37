"""Piecewise polynomials: the form in which compiled code reads a Python function."""

from dataclasses import dataclass
from math import exp
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seirs_engine.compiled import AnyStack, LongVector, Matrix, Vector, entry_point, inline, offset

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Piecewise:
    """Component i on piece k is the sum of coef[k, j, i]·x**j, where x runs from 0 to 1."""

    edges: Array
    coef: Array

    def piece(self, t: Array) -> Indices:
        """The piece that holds each time. An edge belongs to the piece that it starts."""
        return self.edges[1:-1].searchsorted(t, side="right")

    def __call__(self, t: Array, piece: Indices | None = None) -> Array:
        k = self.piece(t) if piece is None else piece
        return horner(self.edges, self.coef, t, k, k)

    def mean(self) -> Array:
        """The mean of each component."""
        means = (1 / np.arange(1, self.coef.shape[1] + 1)) @ self.coef
        return np.asarray((self.edges[1:] - self.edges[:-1]) @ means / (self.edges[-1] - self.edges[0]))

    def bounds(self) -> tuple[Array, Array]:
        """For each component, a number that it never falls below, and one that it never passes."""
        starts = self.coef[:, 0]
        falls = np.minimum(self.coef[:, 1:], 0).sum(axis=1)
        rises = np.maximum(self.coef[:, 1:], 0).sum(axis=1)
        return (starts + falls).min(axis=0), (starts + rises).max(axis=0)

    def packed(self) -> Array:
        """The flat form that compiled code reads one component in: the counts, the edges, and the coefficients."""
        return np.concatenate([self.coef.shape, self.edges, self.coef.ravel()])


def horner(edges: Array, coef: Array, t: Array, piece: Indices, place: Indices) -> Array:
    """Every component at each time, given its piece and the place of that piece's polynomial in `coef`."""
    if piece.shape != t.shape:
        piece = np.broadcast_to(piece, t.shape)
        place = np.broadcast_to(place, t.shape)
    values = np.empty((t.size, coef.shape[2]))
    _horner(
        _flat(edges, float),
        np.asarray(coef, float),
        _flat(t, float),
        _flat(piece, np.int64),
        _flat(place, np.int64),
        values,
    )
    return values.reshape(*t.shape, coef.shape[2])


def _flat(array: Any, kind: type) -> Any:
    """An array as compiled code needs it. It is copied only if it must be."""
    return np.asarray(array, kind).ravel()


@entry_point
def _horner(edges: Vector, coef: AnyStack, t: Vector, piece: LongVector, place: LongVector, values: Matrix) -> None:
    for row in range(len(values)):
        x = position(t[row], edges[piece[row]], edges[piece[row] + 1])
        for i in range(coef.shape[2]):
            value = 0.0
            for j in range(coef.shape[1] - 1, -1, -1):
                value = value * x + coef[place[row], j, i]
            values[row, i] = value


@inline
def position(t: float, left: float, right: float) -> float:
    """The x of a time in the piece between two edges. Beyond an edge it is that of the edge."""
    return min(max((t - left) / (right - left), 0.0), 1.0)


@inline
def find_piece(table: Vector, t: float) -> tuple[Vector, int, float, float]:
    """The piece of a packed table that holds t: its coefficients, their number, and its two edges."""
    pieces = int(table[0])
    terms = int(table[1])
    edges = offset(table, 3)
    low = 0
    high = pieces
    while high - low > 1:
        middle = (low + high) // 2
        if edges[middle] <= t:
            low = middle
        else:
            high = middle
    return offset(edges, pieces + 1 + low * terms), terms, edges[low], edges[low + 1]


@inline
def fitted_ratio(table: Vector, log_x: float) -> float:
    """f(x)/x from a table of it against log x, which starts at table[1]. Below that it goes on as x**table[0]."""
    coef, terms, left, right = find_piece(offset(table, 1), log_x)
    x = position(log_x, left, right)
    ratio = 0.0
    for term in range(terms - 1, -1, -1):
        ratio = ratio * x + coef[term]
    below = min(log_x - table[4], 0.0)
    return ratio * exp(table[0] * below) if table[0] else ratio

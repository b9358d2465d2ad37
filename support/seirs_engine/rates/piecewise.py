"""Piecewise polynomials: the form of a fitted function."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PPoly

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

    def __call__(self, t: Array, piece: Indices | None = None, derivative: int = 0) -> Array:
        """Every component at each time, along a last axis. `piece` tells which side of an edge is meant."""
        first, last = (self.edges[0], self.edges[-1]) if piece is None else (self.edges[piece], self.edges[piece + 1])
        return np.asarray(self._polynomials(np.minimum(np.maximum(t, first), np.nextafter(last, first)), derivative))

    @cached_property
    def _polynomials(self) -> PPoly:
        """SciPy's are in the time since the start of a piece, with the highest power first."""
        widths = self.edges[1:] - self.edges[:-1]
        coef = self.coef.transpose(1, 0, 2) / (widths ** np.arange(self.coef.shape[1])[:, None])[..., None]
        return PPoly.construct_fast(np.ascontiguousarray(coef[::-1]), np.ascontiguousarray(self.edges, dtype=float))

    def __getstate__(self) -> dict[str, Array]:
        """What is stored does not depend on SciPy's version."""
        return {"edges": self.edges, "coef": self.coef}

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
        """The flat form in which equations read one component: the counts, the edges, and an even number of terms."""
        pieces, terms, _ = self.coef.shape
        coef = np.zeros((pieces, terms + terms % 2))
        coef[:, :terms] = self.coef[..., 0]
        return np.concatenate([coef.shape, self.edges, coef.ravel()])

    @staticmethod
    def unpacked(numbers: Array) -> "Piecewise":
        """From numbers that begin with that form."""
        pieces, terms = int(numbers[0]), int(numbers[1])
        coef = numbers[3 + pieces : 3 + pieces + pieces * terms]
        return Piecewise(numbers[2 : 3 + pieces], coef.reshape(pieces, terms, 1))

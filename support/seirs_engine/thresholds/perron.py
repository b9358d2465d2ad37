"""Solve u = B(p)·u for a positive vector u and a number p, where B is sparse and all but non-negative.

Newton's method works on log(B·u) = log u, where every equation is of order one however widely u
ranges. u is fixed at its first entry, and p takes that entry's place among the unknowns.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from seirs_engine.rates.piecewise import Array, Indices
from seirs_engine.solver.step_budget import spend

_Sparse = Any  # naming SciPy's class would load it
_Solver = Callable[[_Sparse, Array], Array]  # of a linear system


class Entries(NamedTuple):
    """B(p) has the entry values[k]·exp(−p·costs[k]) in rows[k] and columns[k]."""

    rows: Indices
    columns: Indices
    values: Array
    costs: Array

    def only(self, used: NDArray[np.bool_]) -> "Entries":
        return Entries(self.rows[used], self.columns[used], self.values[used], self.costs[used])

    def nonzero(self) -> "Entries":
        return self.only(self.values != 0)


def together(parts: Sequence[Entries]) -> Entries:
    """The entries of all the parts."""
    return Entries(*map(np.concatenate, zip(*parts, strict=True)))


def recurrent_part(B: Entries, size: int, block: int) -> Entries:
    """The entries among the unknowns that lead to each other both ways, or none if those lie within one block.

    The others are zero, or change nothing. So that they have a logarithm, each becomes a copy of one that is kept.
    """
    links = scipy.sparse.csr_array((np.ones(len(B.rows)), (B.rows, B.columns)), shape=(size, size))
    labels = scipy.sparse.csgraph.connected_components(links, connection="strong")[1]
    kept = labels == np.bincount(labels).argmax()
    if kept.sum() <= block:
        return B.only(np.zeros(len(B.rows), dtype=bool))
    others = np.flatnonzero(~kept)
    copies = Entries(others, np.full(len(others), kept.argmax()), np.ones(len(others)), np.zeros(len(others)))
    return together([B.only(kept[B.rows] & kept[B.columns]), copies])


def solve(B: Entries, log_u: Array, p: float, block: int | None) -> tuple[Array, float] | None:
    """Roughly log u, and p, from guesses of both. None if they cannot be found.

    With `block`, the unknowns come in blocks of that size in the order of time, and `_iteratively` is used.
    """
    linear = _directly if block is None else partial(_iteratively, block)
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            found = _in_logarithms(B, linear, log_u, p, guard=0.05, tolerance=1e-4)
            if not found.converged:  # with no negative entries the equations are convex, and any start will do
                rough = _in_logarithms(B, linear, log_u, p, guard=1.0, tolerance=0.1)
                found = _in_logarithms(B, linear, rough.log_u, rough.p, guard=0.05, tolerance=1e-4)
            exact = _on_true_matrix(B, linear, found.log_u, found.p)
    except (RuntimeError, FloatingPointError):  # singular, or unresolved on this mesh
        return None
    return None if exact is None else (found.log_u, exact)


class _Iterate(NamedTuple):
    log_u: Array
    p: float
    converged: bool


def _in_logarithms(B: Entries, linear: _Solver, log_u: Array, p: float, guard: float, tolerance: float) -> _Iterate:
    """B has small negative entries. A row that they bring below `guard` of its size uses that instead."""
    size = len(log_u)
    for _ in range(40):
        exponents = log_u[B.columns] - log_u[B.rows] - p * B.costs
        top = np.full(size, -np.inf)
        np.maximum.at(top, B.rows, exponents)
        terms = B.values * np.exp(exponents - top[B.rows])
        guarded = np.bincount(B.rows, terms - guard * np.abs(terms), size) <= 0
        terms = np.where(guarded[B.rows], guard * np.abs(terms), terms)
        total = np.bincount(B.rows, terms, size)
        residual = np.log(total) + top
        share = terms / total[B.rows]
        step, change = _correction(B, linear, share, share * B.costs, residual)
        log_u = log_u + step
        p += change
        if np.abs(residual).max() < tolerance:
            return _Iterate(log_u, p, True)
    return _Iterate(log_u, p, False)


def _on_true_matrix(B: Entries, linear: _Solver, log_u: Array, p: float) -> float | None:
    """Finish with no guard, solving for p and the factor that corrects each entry of u."""
    factor = np.ones(len(log_u))
    for _ in range(12):
        entries = B.values * np.exp(log_u[B.columns] - log_u[B.rows] - p * B.costs)
        residual = np.bincount(B.rows, entries * factor[B.columns], len(factor)) - factor
        step, change = _correction(B, linear, entries, entries * B.costs * factor[B.columns], residual)
        factor += step
        p += change
        if np.abs(residual).max() < 1e-7:  # the last step squares this
            return p if factor.min() > -0.5 else None
    return None


def _correction(B: Entries, linear: _Solver, by_u: Array, by_p: Array, residual: Array) -> tuple[Array, float]:
    """Newton's step for u and for p, given how each entry's term varies with them."""
    size = len(residual)
    spend(steps=2 * size)  # about as long as that many steps take
    nodes = np.arange(size)
    free = B.columns > 0
    rows = np.concatenate([B.rows[free], nodes[1:], nodes])
    columns = np.concatenate([B.columns[free], nodes[1:], 0 * nodes])
    data = np.concatenate([by_u[free], -np.ones(size - 1), -np.bincount(B.rows, by_p, size)])
    step = linear(scipy.sparse.csc_array((data, (rows, columns)), shape=(size, size)), -residual)
    return np.append(0, step[1:]), float(step[0])


def _directly(matrix: _Sparse, right: Array) -> Array:
    return np.asarray(scipy.sparse.linalg.splu(matrix).solve(right))


def _iteratively(block: int, matrix: _Sparse, right: Array) -> Array:
    """With several delays the matrix's factors fill up. Those of its part that runs forward in time do not."""
    entries = matrix.tocoo()
    forward = (entries.col > 0) & (entries.col // block <= entries.row // block)
    places = np.append(entries.row[forward], 0), np.append(entries.col[forward], 0)
    causal = scipy.sparse.csc_array((np.append(entries.data[forward], -1), places), shape=matrix.shape)
    factors = scipy.sparse.linalg.splu(causal, permc_spec="NATURAL", diag_pivot_thresh=0)
    rough = scipy.sparse.linalg.LinearOperator(matrix.shape, lambda x: matrix @ factors.solve(x), dtype=np.float64)
    solution, failed = scipy.sparse.linalg.gmres(rough, right, rtol=1e-9, restart=100, maxiter=2)
    return _directly(matrix, right) if failed else np.asarray(factors.solve(solution))

"""The positive periodic solution of u′ = F(t)·u(t − delay) − V(t)·u, and the number that allows it.

Radau collocation turns one period into u = B(p)·u, where B is sparse and p is log R₀ or the growth
rate. The solution can span hundreds of orders of magnitude, which defeats an eigenvalue solver.
So Newton's method solves log(B·u) = log u for log u and p, where every equation is of order one.
"""

from typing import Any

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu
from scipy.special import roots_jacobi

from .errors import SolverError
from .piecewise import Array, Piecewise

NODES = 8
MAX_UNKNOWNS = 400_000

_X = np.concatenate([[0], (1 + roots_jacobi(NODES - 1, 1, 0)[0]) / 2, [1]])
_LAGRANGE = np.linalg.inv(np.polynomial.legendre.legvander(2 * _X - 1, NODES))
_SLOPES = 2 * np.polynomial.legendre.legval(2 * _X[1:] - 1, np.polynomial.legendre.legder(_LAGRANGE)).T


def solve(rates: Piecewise, jumps: Array, delay: float, guess: float, growth: bool) -> float:
    """The growth rate, or else log R₀, on meshes that are halved until two agree."""
    period, n = rates.edges[-1], round((rates.coef.shape[2] / 2) ** 0.5)
    mesh = np.sort(np.concatenate([rates.edges[:-1], np.add.outer(jumps, delay * np.arange(9)).ravel() % period]))
    mesh = np.append(mesh[np.diff(mesh, append=period) > 1e-13 * (period + delay)], period)
    mesh[0] = 0
    size = np.abs(_sample(rates, mesh, n)).sum(axis=-1).max(axis=(1, 3))
    speed = np.maximum(size[:, 0] * (1 if growth else np.exp(-guess)), size[:, 1])
    parts = np.ceil(np.diff(mesh) * speed / 2 + 1e-9)

    p, previous, times, log_u = guess, np.nan, np.array([0, period]), np.zeros((2, n))
    while parts.sum() * NODES * n <= MAX_UNKNOWNS:
        mesh = np.interp(np.arange(parts.sum() + 1), np.append(0, parts.cumsum()), mesh)
        fine = (mesh[:-1, None] + np.diff(mesh)[:, None] * _X[1:]).ravel()
        start = np.column_stack([np.interp(fine, times, column, period=period) for column in log_u.T])
        found = _newton(*_matrix(rates, mesh, fine, n, delay, growth), start.ravel(), p)
        if found is not None:
            p, times, log_u = found[1], fine, found[0].reshape(-1, n)
            if abs(p - previous) <= 1e-9 * (size[:, 1].max() if growth else 1):
                return p
            previous = p
        parts = np.full(len(mesh) - 1, 2)
    raise SolverError(
        f"The threshold did not converge within {MAX_UNKNOWNS:,} unknowns. "
        "Try a shorter period, and check that all rates use the same unit of time."
    )


def _sample(rates: Piecewise, mesh: Array, n: int) -> Array:
    """F and V at the nodes, indexed by element, node, F or V, row and column."""
    piece = rates.piece((mesh[:-1] + mesh[1:]) / 2)[:, None]
    return rates(mesh[:-1, None] + np.diff(mesh)[:, None] * _X[1:], piece).reshape(-1, NODES, 2, n, n)


def _matrix(rates: Piecewise, mesh: Array, times: Array, n: int, delay: float, growth: bool) -> tuple[Any, ...]:
    """The entries of B as rows, columns, values and costs: an entry is value·exp(−p·cost)."""
    period, h, count = mesh[-1], np.diff(mesh), len(times)
    samples = _sample(rates, mesh, n) * h[:, None, None, None, None]
    local = np.einsum("ab,eaij->eaibj", np.eye(NODES), samples[:, :, 1]).reshape(len(h), NODES * n, -1)
    inverse = np.linalg.inv(local + np.kron(_SLOPES[:, 1:], np.eye(n))).reshape(-1, NODES * n, NODES, n)

    # Each node draws on the end of the element before it, and on the nodes around its delayed time.
    size = count * n
    carried = -np.einsum("erbj,b->erj", inverse, _SLOPES[:, 0]).ravel()
    rows = np.repeat(np.arange(size), n)
    before = ((rows // (NODES * n) * NODES - 1) % count) * n + np.tile(np.arange(n), size)
    ages = np.repeat(np.outer(h, _X[1:]).ravel(), n * n)

    then = (times - delay) % period
    source = mesh[1:-1].searchsorted(then)
    weights = np.polynomial.legendre.legvander(2 * (then - mesh[source]) / h[source] - 1, NODES) @ _LAGRANGE
    offsets = delay + (then - mesh[source])[:, None] - np.outer(h[source], _X) - times[:, None]
    gain = np.einsum("erbi,ebij->erbj", inverse, samples[:, :, 0])
    values = gain[:, :, :, None, :] * weights.reshape(-1, 1, NODES, NODES + 1, 1)
    nodes = ((source * NODES - 1)[:, None] + np.arange(NODES + 1)) % count
    columns = nodes.reshape(-1, 1, NODES, NODES + 1, 1) * n + np.arange(n)
    elapsed = np.repeat(times, n).reshape(-1, NODES * n, 1, 1, 1) + offsets.reshape(-1, 1, NODES, NODES + 1, 1)

    def joined(own: Any, delayed: Any) -> Any:
        return np.concatenate([np.broadcast_to(own, rows.shape), np.broadcast_to(delayed, values.shape).ravel()])

    entries = (
        joined(rows, np.arange(size).reshape(-1, NODES * n, 1, 1, 1)),
        joined(before, columns),
        joined(carried, values),
        joined(ages, elapsed) if growth else joined(0.0, 1.0),
    )
    return tuple(part[entries[2] != 0] for part in entries)


def _newton(rows: Any, columns: Any, values: Array, costs: Array, log_u: Array, p: float) -> tuple[Array, float] | None:
    """Newton's method for log u and p, with log u fixed at the first node. None if it fails."""
    size, free = len(log_u), columns > 0
    everyone = np.arange(size)
    where = (
        np.concatenate([rows[free], everyone[1:], everyone]),
        np.concatenate([columns[free], everyone[1:], 0 * everyone]),
    )

    def shares(log_u: Array, p: float) -> tuple[Array, Array]:
        exponents, top = log_u[columns] - log_u[rows] - p * costs, np.full(size, -np.inf)
        np.maximum.at(top, rows, exponents)
        terms = values * np.exp(exponents - top[rows])
        total = np.bincount(rows, terms, size)
        with np.errstate(all="ignore"):
            return terms / total[rows], np.log(total) + top

    share, residual = shares(log_u, p)
    for _ in range(100):
        if not np.isfinite(residual).all():
            return None
        data = np.concatenate([share[free], -np.ones(size - 1), -np.bincount(rows, share * costs, size)])
        try:
            step = splu(csc_array((data, where), shape=(size, size))).solve(-residual)
        except RuntimeError:  # singular on this mesh
            return None
        change, step[0] = step[0], 0
        if np.abs(residual).max() < 1e-8:  # the last step squares this
            return log_u + step, p + change
        for damping in 0.5 ** np.arange(40):
            share, trial = shares(log_u + damping * step, p + damping * change)
            if np.abs(trial).max() < max(1.0, np.abs(residual).max()):
                break
        log_u, p, residual = log_u + damping * step, p + damping * change, trial
    return None

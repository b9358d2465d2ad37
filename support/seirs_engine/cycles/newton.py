"""Zeros of a residual, by Newton's method, and the eigenvalues of a linear map."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
import scipy
from numpy.typing import NDArray

from seirs_engine.errors import SolverError
from seirs_engine.rates.piecewise import Array

Map = Callable[[Array], Array]
LEADING = 6  # the number of eigenvalues to find, where there are too many to find them all


def zero_of(function: Map, guess: Array, dense: bool) -> Array:
    """Solve function(x) = 0 by damped Newton. The entries of x should be logarithms, or of order one."""
    if not len(guess):
        return guess
    x = guess
    residual = function(x)
    for _ in range(40):
        try:
            solve = solver(function, x, dense)
        except np.linalg.LinAlgError:
            break
        move = solve(residual)
        if _has_converged(residual, move):
            return np.asarray(x + move)
        damped = _damped(function, x, move, solve)
        if damped is None:
            break
        x, residual = damped
        if np.abs(move).max() < 1e-3 and _has_converged(residual, move := solve(residual)):
            return np.asarray(x + move)  # after so small a move, the derivative has barely changed
    raise SolverError(
        "Newton's method found no periodic orbit. Try a guess from the end of a long run, "
        "or from the orbit at a nearby parameter value."
    )


def _has_converged(residual: Array, move: Array) -> bool:
    return bool(np.abs(residual).max() < 1e-9 and np.abs(move).max() < 1e-6)


def _damped(function: Map, x: Array, move: Array, solve: Map) -> tuple[Array, Array] | None:
    """The longest part of the move that brings x closer, and the residual there."""
    damping = 1 / max(1, np.abs(move).max() / 4)
    for _ in range(12):
        trial = x + damping * move
        residual = function(trial)
        if np.linalg.norm(solve(residual)) < np.linalg.norm(move):
            return trial, residual
        damping /= 2
    return None


def solver(function: Map, x: Array, dense: bool) -> Map:
    """The function that solves −function′(x)·move = residual. Unless `dense`, it uses GMRES and forms no matrix."""
    if dense:
        inverse = np.linalg.inv(-_matrix(lambda v: _difference(function, x, v, 1e-5), len(x)))
        return lambda residual: np.asarray(inverse @ residual)
    here = function(x)

    def product(v: Array) -> Array:
        h = 1e-6 / (np.abs(v).max() or 1)
        return np.asarray((here - function(x + h * v)) / h)

    operator = scipy.sparse.linalg.LinearOperator((len(x), len(x)), product, dtype=float)
    return lambda residual: scipy.sparse.linalg.gmres(operator, residual, rtol=1e-5, restart=40, maxiter=1)[0]


def derivative(function: Map, x: Array, dense: bool) -> Map:
    """The function's derivative, as a function of a direction. If `dense`, the errors of two differences cancel."""
    if dense:
        return lambda v: (4 * _difference(function, x, v, 1e-4) - _difference(function, x, v, 2e-4)) / 3
    return lambda v: _difference(function, x, v, 1e-4 / (np.abs(v).max() or 1))


def eigenvalues(linear: Map, size: int, now: int, laps: int, unit: float = 1.0) -> NDArray[np.complex128]:
    """Those of a linear map times `unit`. Its first `now` unknowns are a state, and any others its past laps.

    The map is known to about nine digits, so beside a huge eigenvalue the small ones are round-off, and are left out.
    """
    found = unit * (
        np.linalg.eigvals(_matrix(linear, size)) if size == now else _leading(linear, size, now, laps, unit)
    )
    largest = np.abs(found).max()
    floor = 1e-7 * largest if largest > 100 else 0.0
    return np.asarray(found[np.abs(found) >= max(floor, 0.0 if size == now else min(1e-3, largest))], dtype=complex)


def _leading(linear: Map, size: int, now: int, laps: int, unit: float) -> NDArray[np.complex128]:
    """Arnoldi's method finds the leading eigenvalues, and all beyond 1. Each lap of the past brings more of like size.

    It starts by disturbing the state alone, so that every kink in what follows is at a time where the stepper stops.
    """
    operator = scipy.sparse.linalg.LinearOperator((size, size), linear, dtype=float)
    first = np.append(2 + np.cos(np.arange(now)), np.zeros(size - now))
    for count in LEADING, 5 * LEADING:
        vectors = min(max(2 * count + 1, 20, 3 * laps), size)
        with suppress(scipy.sparse.linalg.ArpackError):
            found = scipy.sparse.linalg.eigs(
                operator, count, v0=first, ncv=vectors, tol=1e-7, maxiter=30, return_eigenvectors=False
            )
            if np.abs(found).min() < max(1 / unit, 1e-7 * np.abs(found).max()):
                return np.asarray(found)
    raise SolverError("A periodic orbit was found, but not its multipliers: too many are large, or of one size.")


def _difference(function: Map, x: Array, v: Array, h: float) -> Array:
    return (function(x + h * v) - function(x - h * v)) / (2 * h)


def _matrix(linear: Map, size: int) -> Array:
    return np.column_stack([linear(unit) for unit in np.eye(size)])

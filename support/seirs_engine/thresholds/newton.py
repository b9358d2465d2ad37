"""Fixed points of a period map, stable or not, and the map's derivative there."""

from collections.abc import Callable

import numpy as np

from seirs_engine.errors import SolverError
from seirs_engine.rates.piecewise import Array

Map = Callable[[Array], Array]


def fixed_point(step: Map, guess: Array) -> Array:
    """Solve step(x) = x by damped Newton. The entries of x should be logarithms, or of order one."""
    x = guess
    residual = step(x) - x
    for _ in range(40):
        try:
            inverse = np.linalg.inv(np.eye(len(x)) - _differences(step, x, 1e-5))
        except np.linalg.LinAlgError:
            break
        move = inverse @ residual
        if _has_converged(residual, move):
            return np.asarray(x + move)
        damped = _damped(step, x, move, np.asarray(inverse))
        if damped is None:
            break
        x, residual = damped
        if np.abs(move).max() < 1e-3 and _has_converged(residual, inverse @ residual):
            return np.asarray(x + inverse @ residual)  # after so small a move, the derivative has barely changed
    raise SolverError(
        "Newton's method found no periodic orbit. Try a guess from the end of a long run, "
        "or from the orbit at a nearby parameter value."
    )


def _has_converged(residual: Array, move: Array) -> bool:
    return bool(np.abs(residual).max() < 1e-9 and np.abs(move).max() < 1e-6)


def _damped(step: Map, x: Array, move: Array, inverse: Array) -> tuple[Array, Array] | None:
    """The longest part of the move that brings x closer, and the residual there."""
    damping = 1 / max(1, np.abs(move).max() / 4)
    for _ in range(12):
        trial = x + damping * move
        residual = step(trial) - trial
        if np.linalg.norm(inverse @ residual) < np.linalg.norm(move):
            return trial, residual
        damping /= 2
    return None


def derivative(step: Map, x: Array) -> Array:
    """The map's derivatives, to about 1e-8 of the largest: two differences, whose errors cancel."""
    return (4 * _differences(step, x, 1e-4) - _differences(step, x, 2e-4)) / 3


def _differences(step: Map, x: Array, h: float) -> Array:
    return np.column_stack([(step(x + h * e) - step(x - h * e)) / (2 * h) for e in np.eye(len(x))])

"""Fixed points of a period map, stable or not, and their multipliers."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .errors import SolverError
from .piecewise import Array


def fixed_point(step: Callable[[Array], Array], guess: Array) -> tuple[Array, NDArray[np.complex128]]:
    """Solve step(x) = x to 1e-9 by damped Newton. Return x and the multipliers, largest first.

    The derivative comes from central differences, so x should be of order one or a logarithm.
    The multipliers are then good to about 1e-5 of the largest.
    """
    x, identity = guess, np.eye(len(guess))
    residual = step(x) - x
    for _ in range(40):
        jacobian = np.column_stack([(step(x + 1e-5 * e) - step(x - 1e-5 * e)) / 2e-5 for e in identity])
        if np.abs(residual).max() < 1e-9:
            multipliers = np.linalg.eigvals(jacobian).astype(complex)
            return x, multipliers[np.lexsort([-multipliers.imag, -np.abs(multipliers)])]
        inverse = np.linalg.inv(identity - jacobian)
        move = inverse @ residual
        for damping in 0.5 ** np.arange(12) / max(1, np.abs(move).max() / 4):
            trial = step(x + damping * move) - (x + damping * move)
            if np.linalg.norm(inverse @ trial) < np.linalg.norm(move):
                break
        else:
            break
        x, residual = x + damping * move, trial
    raise SolverError(
        "Newton's method found no periodic orbit. Try a guess from the end of a long run, "
        "or from the orbit at a nearby parameter value."
    )

"""The coefficients of Dormand and Prince's method of order 8, from SciPy's copy.

Stages 0 to 11 make a step. Stage 12 is the slope at its end. Three more give its polynomial.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import overload
from numpy.polynomial import Polynomial

from seirs_engine.compiled import pointer
from seirs_engine.rates.piecewise import Array

END = 12
STAGES = 16
TERMS = 8  # coefficients in one step's polynomial


def nodes() -> Array:
    """When each stage is taken, as a share of the step."""
    method = _method()
    return np.concatenate([method.C, [1], method.C_EXTRA])


def stage_weights() -> Array:
    """Row s weights the earlier slopes, to give the state at stage s."""
    method = _method()
    weights = np.zeros((STAGES, STAGES))
    weights[:END, :END] = method.A
    weights[END, :END] = method.B
    weights[END + 1 :] = method.A_EXTRA
    return weights


def error_weights() -> Array:
    """The weights of the two error estimates, of orders 5 and 3."""
    method = _method()
    return np.pad([method.E5, method.E3], [(0, 0), (0, STAGES - END - 1)])


def polynomial_weights() -> Array:
    """Row j weights the slopes, to give the coefficient of x**j in the step's polynomial."""
    first = np.eye(STAGES)[0]
    last = np.eye(STAGES)[END]
    change = stage_weights()[END]
    nested = np.vstack([change, first - change, 2 * change - first - last, _method().D])
    # SciPy's rows multiply x, x(1 − x), x²(1 − x), x²(1 − x)², and so on.
    x = Polynomial([0, 1])
    basis = np.zeros((TERMS, TERMS - 1))
    for j in range(TERMS - 1):
        product = x ** (j // 2 + 1) * (1 - x) ** ((j + 1) // 2)
        basis[: j + 2, j] = product.coef
    weights: Array = basis @ nested
    weights[1] = first  # exactly, so that a compartment that starts empty does not dip below zero
    return weights


def _method() -> Any:
    from scipy.integrate import DOP853

    return DOP853


def _make_constant(table: Callable[[], Array]) -> None:
    """Let compiled code call `table`. It runs only while Numba compiles, so a warm start does not load SciPy."""

    @overload(table, jit_options={"_nrt": True})  # type: ignore[typeddict-unknown-key]
    def constant() -> Callable[[], Array]:
        flat = table().ravel()
        return lambda: pointer(flat)


for _table in nodes, stage_weights, error_weights, polynomial_weights:
    _make_constant(_table)

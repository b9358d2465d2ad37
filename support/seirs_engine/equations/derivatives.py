"""The derivatives of a system's equations, by a step in the imaginary direction, which subtracts nothing."""

from collections.abc import Sequence

import numpy as np

from seirs_engine.equations.formula import Formula
from seirs_engine.equations.system import System
from seirs_engine.rates.piecewise import Array

STEP = 1e-100


def jacobian(formula: Formula, t: Array, inputs: Sequence[Array | float]) -> Array:
    """How each result varies with each input, along the first two axes. The third is for the times."""
    nudges = 1j * STEP * np.eye(len(inputs))[:, :, None]
    return formula(t, [value + nudge for value, nudge in zip(inputs, nudges, strict=True)]).imag / STEP


def at_rest(system: System, state: Array) -> list[float]:
    """The inputs, when the state has always been the same."""
    return [state[each.number] for each in system.inputs]


def gathering(system: System) -> Array:
    """The matrix that copies each compartment to the inputs that read it, now or earlier."""
    return np.eye(len(system.names))[[each.number for each in system.inputs]]


def own_time(system: System, state: Array) -> float:
    """A short time that equations without seasons set for themselves, near a state. It is the same in any unit."""
    sizes = np.where(state > 0, state, 1e-9 * state.max(initial=0) or 1e-9)
    slopes = jacobian(system.slope_formula, np.zeros(1), at_rest(system, sizes))[..., 0]
    fastest = np.abs(np.linalg.eigvals(np.nan_to_num(np.abs(slopes)) @ gathering(system))).max()
    return float(1 / fastest) if fastest else system.reach or 1.0

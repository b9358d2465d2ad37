"""Equilibria of a model without seasons or pulses. It has no period of its own, so none is used to find them.

An equilibrium is a zero of the slopes. Its disturbances grow like exp(λt), and the exponents λ are
eigenvalues of the Jacobian. With delays, the past of each delayed input joins the unknowns at Chebyshev's points.
"""

from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import Self

import numpy as np

from seirs_engine.cycles.newton import LEADING
from seirs_engine.cycles.orbits import Complex, Orbit
from seirs_engine.cycles.period_map import PeriodMap
from seirs_engine.equations.derivatives import at_rest, gathering, jacobian
from seirs_engine.errors import BeyondLimits, SolverError
from seirs_engine.rates.piecewise import Array

MAX_POINTS = 1500


class AtRest(PeriodMap):
    """The unknowns are those of a state that has always been the same. A lap is some short time."""

    @property
    def delayed(self) -> list[int]:  # type: ignore[override]
        return []

    def residual(self, x: Array) -> Array:
        """The change in x over a lap, if the slopes stayed as they are."""
        state = self.coordinates.state(np.exp(self.filled(x)))
        slopes = self.system.slope_formula(np.zeros(()), at_rest(self.system, state))[self.coordinates.free]
        if slopes[~self.present].any() or not np.isfinite(slopes).all() or not np.exp(x).all():
            raise SolverError("No equilibrium was found: near this guess a compartment empties, or starts to fill.")
        return np.asarray(self.length * slopes[self.present] / np.exp(x))

    def refitted(self, x: Array) -> tuple[Self, Array]:
        return self, x


@dataclass(frozen=True, eq=False)
class Equilibrium(Orbit):
    """A zero x of such a residual."""

    span: float  # the time over which a user's multipliers are taken

    @cached_property
    def exponents(self) -> tuple[Complex, Complex]:
        """Those of the disturbances that leave an empty compartment empty, and those of a trace in such."""
        system = self.after.system
        coordinates = self.after.coordinates
        state = coordinates.state(np.exp(self.after.filled(self.x)))
        by_input = jacobian(system.slope_formula, np.zeros(1), at_rest(system, state))[coordinates.free, :, 0]
        of_input = gathering(system) @ coordinates.basis
        delays = np.array([each.delay for each in system.inputs])
        present = self.after.present
        own, of_traces = (_exponents(by_input[part], of_input[:, part], delays) for part in (present, ~present))
        return own, of_traces

    @cached_property
    def own_multipliers(self) -> Complex:
        """Over the time of the fastest disturbance, so that they are of order one in any unit of time."""
        return np.exp(self.exponents[0] / self._fastest)

    @cached_property
    def multipliers(self) -> Complex:
        return np.exp(np.concatenate(self.exponents) / self._fastest)

    def shown_multipliers(self) -> Complex:
        exponents = self.span * np.concatenate(self.exponents)
        if self.after.system.delays:
            exponents = exponents[exponents.real >= min(np.log(1e-3), exponents.real.max())]
        with np.errstate(over="ignore"):
            return np.where(exponents.real < 709, np.exp(exponents), np.inf)

    def is_stable(self) -> bool:
        return bool(np.concatenate(self.exponents).real.max(initial=-np.inf) < -1e-9 * self._fastest)

    @cached_property
    def _fastest(self) -> float:
        return float(np.abs(np.concatenate(self.exponents)).max(initial=1 / self.after.length))


def _exponents(by_input: Array, of_input: Array, delays: Array) -> Complex:
    """Those of u′(t) = Σ by_input[:, k]·(of_input[k] @ u)(t − delays[k]). With delays, the leading ones."""
    count = len(by_input)
    now = by_input[:, delays == 0] @ of_input[delays == 0]
    used = (delays > 0) & by_input.any(axis=0) & of_input.any(axis=1)
    if not used.any():
        return np.linalg.eigvals(now).astype(complex)
    by_input, of_input, delays = by_input[:, used], of_input[used], delays[used]

    def characteristic(exponents: Complex, without: int = -1) -> Complex:
        """The matrix that is singular at an exponent, for each of these."""
        factors = np.exp(-np.outer(exponents, delays)) * (np.arange(len(delays)) != without)
        return np.asarray(exponents[:, None, None] * np.eye(count) - now - (by_input * factors[:, None]) @ of_input)

    # A delayed input needs enough points for the fastest swing that it could keep going, by feeding back on itself.
    fastest = np.abs(np.linalg.eigvals(np.abs(now) + np.abs(by_input) @ np.abs(of_input))).max() + 1 / delays.max()
    frequencies = fastest * np.geomspace(1e-6, 4, 1000)
    points = []
    for k, delay in enumerate(delays):
        responses = np.linalg.solve(characteristic(1j * frequencies, without=k), by_input[:, k])
        feedback = np.abs(responses @ of_input[k])
        points.append(24 + ceil(0.7 * delay * frequencies[feedback > 0.5].max(initial=0)))
    if sum(points) > MAX_POINTS:
        raise BeyondLimits(
            f"The past of this equilibrium takes {sum(points):,} numbers, and the limit is {MAX_POINTS:,}. "
            "Its longest delay is very long beside its fastest swing."
        )

    matrix = np.zeros((count + sum(points),) * 2)
    matrix[:count, :count] = now
    for k, end in enumerate(count + np.cumsum(points)):
        past = slice(end - points[k], end)
        slopes = _chebyshev_slopes(points[k])[1:] * 2 / delays[k]
        matrix[past, :count] = np.outer(slopes[:, 0], of_input[k])
        matrix[past, past] = slopes[:, 1:]
        matrix[:count, end - 1] = by_input[:, k]
    found = np.linalg.eigvals(matrix).astype(complex)
    found = found[found.real >= min(np.sort(found.real)[-LEADING], 0)]
    # One that decays counts only if it is a root, and not the work of too few points.
    with np.errstate(over="ignore", invalid="ignore"):
        sizes = np.abs(np.linalg.eigvals(np.nan_to_num(characteristic(found), nan=1e300, posinf=1e300, neginf=1e300)))
    is_root = sizes.min(axis=1) <= 1e-6 * (np.abs(found) + fastest)
    return np.asarray(found[is_root | (found.real >= min(found.real.max(), 0))])


def _chebyshev_slopes(degree: int) -> Array:
    """The matrix from a polynomial's values at the points cos(πk/degree) to its slopes there."""
    k = np.arange(degree + 1)
    x = np.cos(np.pi * k / degree)
    weights = (-1.0) ** k * np.where(k % degree == 0, 2, 1)
    matrix = np.outer(weights, 1 / weights) / (x[:, None] - x + np.eye(degree + 1))
    return np.asarray(matrix - np.diag(matrix.sum(axis=1)))

"""The growth rate and R₀ of a linear system without delays, from the matrix that one period multiplies it by.

That is the product of the matrices of the elements of a mesh, each of which is one implicit step of Radau's method.
A fast decay needs no short steps, and the leading growth is taken out of each step first. So a few elements are
enough, unless the rates swing widely. The mesh is halved until the answer stays the same.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import exp, inf, log

import numpy as np

from seirs_engine.errors import SolverError
from seirs_engine.rates.piecewise import Array
from seirs_engine.thresholds.linear_system import LinearSystem, abscissa, radius
from seirs_engine.thresholds.radau import NODES, SLOPES, WEIGHTS, rates_at_nodes, split

MAX_NUMBERS = 20_000_000  # in the rates of one mesh
BATCH = 2**21  # numbers in the equations that are solved at one time


def growth_rate(system: LinearSystem) -> float:
    """The leading Floquet exponent."""
    F, V = system.means
    if _is_its_average(system):
        return abscissa(F - V)
    tolerance = 1e-10 * max(radius(F - V), system.fastest_exit, 1e-3 / system.period)
    previous = np.nan
    for edges in _meshes(system, 1.0):
        growth = _Mesh(system, edges, 1.0).growth_rate(1.0)
        if growth == previous or abs(growth - previous) <= tolerance:
            break
        previous = growth
    return growth


def r0(system: LinearSystem, averaged: float) -> float:
    """The growth rate is a convex, falling function of log R₀, so the secant method finds its zero.

    The averaged system gives the first guess and the first slope.
    """
    if _is_its_average(system):
        return averaged
    F, V = system.means
    log_r0 = log(averaged)
    slope = abscissa(F / (1.0001 * averaged) - V) / log(1.0001)
    for number, edges in enumerate(_meshes(system, 1 / averaged)):
        mesh = _Mesh(system, edges, exp(-log_r0))
        growth = mesh.growth_rate(exp(-log_r0))
        if growth == -inf:  # a pulse removes every case, however many there are
            return 0.0
        if number and abs(growth / slope) < 1e-9:
            return exp(log_r0 - growth / slope)
        last_step = 1.0
        for _ in range(20):
            step = min(max(-growth / slope, -1.0), 1.0)
            log_r0 += step
            if abs(step) < 1e-6 and abs(step * last_step) < 1e-10:  # the error that is left is of this order
                break
            if abs(step) * system.fastest_exit * system.period > 2 * len(edges):  # the leading growth has moved
                mesh = _Mesh(system, edges, exp(-log_r0))
            new_growth = mesh.growth_rate(exp(-log_r0))
            slope = min((new_growth - growth) / step, -1e-300)
            growth = new_growth
            last_step = step
    raise AssertionError("the meshes end with an error")


def _is_its_average(system: LinearSystem) -> bool:
    return system.pulses is None and (system.size == 1 or system.rates.coef.shape[:2] == (1, 1))


class _Mesh:
    """The matrices of new infections and of all else at each node, times the length of its element."""

    def __init__(self, system: LinearSystem, edges: Array, weight: float) -> None:
        """What is taken out is the leading growth when the new infections are multiplied by this weight."""
        self.system = system
        self.pulsed = [] if system.pulses is None else np.abs(edges[1:] - system.pulse_times[:, None]).argmin(axis=1)
        n = system.size
        flows = system.flows
        rates = rates_at_nodes(system, edges) * (edges[1:] - edges[:-1])[:, None, None]
        self.old, self.new = matrices = np.zeros((2, len(rates), NODES, n, n))
        matrices[flows.new.astype(int), :, :, flows.target, flows.source] = rates.transpose(2, 0, 1)
        means = WEIGHTS @ (self.old + weight * self.new).reshape(len(rates), NODES, n * n)
        leading = np.linalg.eigvals(means.reshape(-1, n, n)).real.max(axis=1)
        self.old -= leading[:, None, None, None] * np.eye(n)
        self.taken_out = float(leading.sum())

    def growth_rate(self, weight: float) -> float:
        """The leading Floquet exponent, when the new infections are multiplied by a weight."""
        A = self.old + weight * self.new
        batch = max(BATCH // (NODES * self.system.size) ** 2, 1)
        steps = np.concatenate([_steps(A[at : at + batch]) for at in range(0, len(A), batch)])
        if self.system.pulses is not None:
            steps[self.pulsed] = self.system.pulses @ steps[self.pulsed]
        return (self.taken_out + _log_radius(steps)) / self.system.period


def _meshes(system: LinearSystem, weight: float) -> Iterator[Array]:
    """Ever finer meshes. In the first, the rates change by little in each element, beside its length."""
    F, V = system.means
    rates = system.rates
    edges = rates.edges
    swings = np.abs(rates.coef[:, 1:]).sum(axis=1) / (np.abs(rates.coef[:, 0]).max(axis=0) + 1e-300)
    change = np.minimum(swings.max(axis=1, initial=0), 1) * radius(weight * F + np.abs(V))
    parts = np.ceil((edges[1:] - edges[:-1]) * change / 8 + 1e-9)
    while parts.sum() * NODES * system.size**2 <= MAX_NUMBERS:
        edges = split(edges, parts)
        yield edges
        parts = np.full(len(edges) - 1, 2)
    raise SolverError(
        "The threshold did not converge on the finest mesh. Try a shorter period or fewer compartments, "
        "and check that all rates use the same unit of time."
    )


def _steps(A: Array) -> Array:
    """The matrix that carries Y′ = A·Y across each element, from A at its nodes."""
    count, _, n, _ = A.shape
    slopes = _slopes_of_all(n)
    equations = np.repeat(slopes[None, :, n:], count, axis=0)
    np.einsum("ejajb->ejab", equations.reshape(count, NODES, n, NODES, n))[...] -= A  # the blocks on the diagonal
    return np.asarray(np.linalg.solve(equations, -slopes[None, :, :n])[:, -n:])


@lru_cache(maxsize=8)
def _slopes_of_all(n: int) -> Array:
    """SLOPES, for n compartments side by side."""
    return np.asarray(np.kron(SLOPES, np.eye(n)), dtype=float)


def _log_radius(steps: Array) -> float:
    """The logarithm of the largest eigenvalue of the steps' product, which is kept at the size 1 on the way."""
    product = steps[0]
    log_size = 0.0
    for k in range(1, len(steps)):
        product = steps[k] @ product
        if k % 16 == 0 and (size := np.abs(product).max()):
            product /= size
            log_size += log(size)
    largest = radius(product)
    return log_size + log(largest) if largest else -inf

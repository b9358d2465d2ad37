"""The growth rate of a linear system without delays, from the matrix that one period multiplies it by.

The rates are polynomials in time, so over a short step the solution of Y′ = A(t)·Y is a power
series whose terms follow one from another. The matrix of the period is the product of the steps'.
A growth that all compartments share is taken out of each step first, so that the steps can be longer.
"""

from collections.abc import Callable
from math import exp, inf, log
from typing import NamedTuple

import numpy as np

from seirs_engine.compiled import Float, IntVector, Matrix, Stack, Vector, entry_point, inline
from seirs_engine.errors import SolverError
from seirs_engine.rates.piecewise import Array
from seirs_engine.thresholds.linear_system import LinearSystem, abscissa, radius

MAX_TERMS = 50  # of a series. If it needs more, the step is halved.
TOLERANCE = 1e-14  # a term is negligible below this share of its entry
MAX_CANCELLATION = 1e4  # the most by which the terms of a series may exceed their sum
WORK_PER_TURN = 1e7  # then Python has a turn, so that Ctrl-C gets through


class _Rates(NamedTuple):
    """Flow f runs from source[f] to target[f]. On piece p it has the coefficients coef[p, :, f]·weights[f]."""

    edges: Vector
    coef: Stack
    target: IntVector
    source: IntVector
    weights: Vector


class _Series(NamedTuple):
    """Room to sum the series of one step."""

    rates: Matrix  # by flow: the rate times the step's length, as a polynomial in the share of the step
    lengths: IntVector  # how many coefficients each has
    diagonal: Vector
    terms: Stack
    total: Matrix


class _Product(NamedTuple):
    """A matrix whose row i is rows[i]·exp(units[i]), so that no row underflows. The rest is room to work in."""

    rows: Matrix
    units: Vector
    old_rows: Matrix
    old_units: Vector
    sizes: Vector


def growth_rates(system: LinearSystem) -> Callable[[float], float]:
    """The leading Floquet exponent, as a function of a weight that multiplies the new infections."""
    if system.rates.coef.shape[:2] == (1, 1) and system.pulses is None:
        F, V = system.means
        return lambda weight: abscissa(weight * F - V)

    n = system.size
    flows = system.flows
    _, length, count = system.rates.coef.shape
    rates = _Rates(
        edges=np.ascontiguousarray(system.rates.edges, dtype=float),
        coef=np.ascontiguousarray(system.rates.coef, dtype=float),
        target=flows.target.astype(np.int32),
        source=flows.source.astype(np.int32),
        weights=np.ones(count),
    )
    series = _Series(
        rates=np.empty((count, length)),
        lengths=np.empty(count, dtype=np.int32),
        diagonal=np.empty(n),
        terms=np.empty((MAX_TERMS, n, n)),
        total=np.empty((n, n)),
    )
    # With a trace of every compartment in every column, the entries of a row stay within the range of a float.
    identity = np.eye(n) + 1e-30

    def growth_rate(weight: float) -> float:
        rates.weights[flows.new] = weight
        product = _Product(identity.copy(), np.zeros(n), np.empty((n, n)), np.empty(n), np.empty(n))
        _multiply_by_period(system, rates, series, product)
        return _log_radius(product) / system.period

    return growth_rate


def _multiply_by_period(system: LinearSystem, rates: _Rates, series: _Series, product: _Product) -> None:
    pulses = [None] if system.pulses is None else list(system.pulses)
    t = 0.0
    h = min(system.period, 8 / (system.fastest_exit + 1e-300))
    for k, pulse in enumerate(pulses, 1):
        until = system.period * (k / len(pulses))
        while t < until:
            t, h = _advance(rates, series, product, t, h, until)
            if t + h == t:
                raise SolverError(f"A rate of the linearised system is enormous, or not finite, at t = {t:.6g}.")
        if pulse is not None:
            _apply_pulse(np.ascontiguousarray(pulse), product)


@entry_point
def _advance(
    rates: _Rates, series: _Series, product: _Product, t: Float, h: Float, until: Float
) -> tuple[float, float]:
    """Multiply the product by the steps from t toward `until`. Return the time reached, and the next step's size."""
    piece = 0
    work = 0
    while t < until and t + h > t and work < WORK_PER_TURN:
        while rates.edges[piece + 1] <= t:
            piece += 1
        end = min(t + h, until, rates.edges[piece + 1])
        _expand_rates(rates, series, piece, t, end - t)
        shared = _shared_growth(rates, series)
        if _sum_series(rates, series, shared):
            _multiply(series.total, product)
            for i in range(len(product.rows)):
                product.units[i] += shared
            h = max(h, 1.1 * (end - t))
            t = end
        else:
            h = (end - t) / 2
        work += (series.rates.shape[0] + 1) * len(product.rows)
    return t, h


@entry_point
def _apply_pulse(pulse: Matrix, product: _Product) -> None:
    _multiply(pulse, product)


@inline
def _expand_rates(rates: _Rates, series: _Series, piece: int, t: float, h: float) -> None:
    """Rewrite each rate, from a polynomial over its piece to one over the step from t to t + h."""
    width = rates.edges[piece + 1] - rates.edges[piece]
    start = (t - rates.edges[piece]) / width
    for flow in range(series.rates.shape[0]):
        coef = series.rates[flow]
        length = 0
        for j in range(len(coef)):
            coef[j] = rates.coef[piece, j, flow]
            if coef[j] != 0:
                length = j + 1
        series.lengths[flow] = length
        scale = h * rates.weights[flow]
        for j in range(length):  # Horner's rule gives each derivative at the start in turn
            for k in range(length - 2, j - 1, -1):
                coef[k] += start * coef[k + 1]
            coef[j] *= scale
            scale *= h / width


@inline
def _shared_growth(rates: _Rates, series: _Series) -> float:
    """Halfway between the least and the greatest entry on the diagonal of the step's rates, at its start."""
    for i in range(len(series.total)):
        series.diagonal[i] = 0.0
    for flow in range(series.rates.shape[0]):
        if rates.target[flow] == rates.source[flow]:
            series.diagonal[rates.target[flow]] += series.rates[flow, 0]
    least = inf
    greatest = -inf
    for i in range(len(series.total)):
        least = min(least, series.diagonal[i])
        greatest = max(greatest, series.diagonal[i])
    return (least + greatest) / 2


@inline
def _sum_series(rates: _Rates, series: _Series, shared: float) -> bool:
    """Put the step's matrix, over exp(shared), in `series.total`. Return whether each entry has its digits."""
    n = len(series.total)
    for i in range(n):
        for column in range(n):
            series.terms[0, i, column] = 1.0 if i == column else 0.0
            series.total[i, column] = series.terms[0, i, column]

    negligible_in_a_row = 0
    for k in range(1, MAX_TERMS):
        _next_term(rates, series, shared, k)
        negligible_in_a_row = negligible_in_a_row + 1 if _add_term(series, k) else 0
        if negligible_in_a_row == series.rates.shape[1]:  # no later term draws on any term before these
            return not _has_cancelled(series, k)
    return False


@inline
def _next_term(rates: _Rates, series: _Series, shared: float, k: int) -> None:
    """k·Y[k] is the sum of A[j]·Y[k − 1 − j], less shared·Y[k − 1]. Unsigned indices need no test for negative ones."""
    n = np.uint64(len(series.total))
    term = series.terms[k]
    for i in range(n):
        for column in range(n):
            term[i, column] = -shared * (1 / k) * series.terms[np.uint64(k - 1), i, column]
    for flow in range(series.rates.shape[0]):
        target = np.uint64(rates.target[flow])
        source = np.uint64(rates.source[flow])
        for j in range(min(series.lengths[flow], k)):
            earlier = np.uint64(k - 1 - j)
            rate = series.rates[flow, j] * (1 / k)
            for column in range(n):
                term[target, column] += rate * series.terms[earlier, source, column]


@inline
def _add_term(series: _Series, k: int) -> bool:
    """Add a term to the total, and return whether it is negligible."""
    negligible = True
    for i in range(len(series.total)):
        for column in range(len(series.total)):
            term = series.terms[k, i, column]
            series.total[i, column] += term
            negligible &= abs(term) < TOLERANCE * (abs(series.total[i, column]) + 1e-30)
    return negligible


@inline
def _has_cancelled(series: _Series, last: int) -> bool:
    """Whether digits were lost, as they are in the series of exp(−x) for a large x."""
    for i in range(len(series.total)):
        size = 0.0
        for k in range(last):
            size += abs(series.terms[k, i, i])
        if not size < MAX_CANCELLATION * abs(series.total[i, i]):
            return True
    return False


@inline
def _multiply(matrix: Matrix, product: _Product) -> None:
    """Replace the product by matrix·product. Each new row takes the unit of its largest part."""
    n = len(matrix)
    for j in range(n):
        largest = 0.0
        for column in range(n):
            product.old_rows[j, column] = product.rows[j, column]
            largest = max(largest, abs(product.rows[j, column]))
            product.rows[j, column] = 0.0
        product.old_units[j] = product.units[j]
        product.sizes[j] = product.units[j] + np.log(largest)

    for i in range(n):
        unit = -inf
        for j in range(n):
            if matrix[i, j] != 0:
                unit = max(unit, log(max(abs(matrix[i, j]), 1e-200)) + product.sizes[j])
        product.units[i] = unit
        for j in range(n):
            if matrix[i, j] != 0 and product.sizes[j] > -inf:
                weight = matrix[i, j] * exp(product.old_units[j] - unit)
                for column in range(n):
                    product.rows[i, column] += weight * product.old_rows[j, column]


def _log_radius(product: _Product) -> float:
    """The logarithm of the product's largest eigenvalue, in size."""
    units: list[float] = product.units.tolist()
    shift = max(units)
    if shift == -inf:  # a pulse has removed every case
        return -inf
    if min(units) > shift - 100:
        matrix = product.rows * np.exp(product.units - shift)[:, None]
    else:
        with np.errstate(divide="ignore"):
            logs = _balanced(np.log(np.abs(product.rows)) + product.units[:, None])
        shift = float(logs.max())
        matrix = np.sign(product.rows) * np.exp(logs - shift)
    largest = radius(matrix)
    return log(largest) + shift if largest else -inf


def _balanced(logs: Array) -> Array:
    """Change the unit of each compartment until its row and its column are alike. No eigenvalue changes."""
    for _ in range(10):
        for i in range(len(logs)):
            row = logs[i].max()
            column = logs[:, i].max()
            if min(row, column) > -inf:
                logs[i] += (column - row) / 2
                logs[:, i] -= (column - row) / 2
    return logs

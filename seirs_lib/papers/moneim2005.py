"""Moneim and Greenhalgh (2005): an SEIRS model with seasonal contact and periodic vaccination.

The paper's period LT is `model.period`. Its incidence is βSI, so `incidence` and `beta_latent` are not read.
"""

from collections.abc import Callable
from math import ceil, expm1
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import PeriodicSEIRS
from ..numerics.piecewise import Array

Function = Callable[[Array], Any]  # takes and returns arrays

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def smoothed(func: Function, rate: float, period: float, t: ArrayLike, breakpoints: ArrayLike = ()) -> Any:
    """The average of a periodic func ≥ 0 over the past, with the weight rate·exp(−rate·age). It is Z(t) of Section 7.

    Example:
        >>> print(f"{smoothed(lambda t: 1 + np.cos(t), 1, 2 * np.pi, 0):.10f}")
        1.5000000000
    """
    return _smoother(func, rate, _cells(period, rate, breakpoints))(np.asarray(t, dtype=float))[()]


def y(m: PeriodicSEIRS, t: ArrayLike) -> Any:
    """y = βŜ: the rate at which one case infects, while the disease is rare."""
    return m._rates["beta"](t) * np.maximum(m.disease_free(t)["S"], 0)


def per_y(m: PeriodicSEIRS) -> float:
    """σ/((μ + σ)(μ + γ)): the time that a newly infected person can expect to be infectious."""
    return m.sigma / ((m.mu + m.sigma) * (m.mu + m.gamma))


def mean(m: PeriodicSEIRS, func: Function) -> float:
    """The mean over one period of a function that jumps only where the model's rates do."""
    edges = _grid(m)
    return float(_faded(func, 0, edges[:-1], edges[1:]).sum() / m.period)


def r_c(m: PeriodicSEIRS) -> float:
    """R₀^c of (10): the conjectured threshold."""
    return per_y(m) * mean(m, lambda t: y(m, t))


def r_sup(m: PeriodicSEIRS) -> float:
    """R₀^sup of (11)."""
    return per_y(m) * _smoothed_extreme(m, lambda t: y(m, t), 0, +1)


def r_inf(m: PeriodicSEIRS, lam: float = 0.0) -> float:
    """R₀^inf of (12), or with `lam` the function R̄(λ) of Definition 5.1."""
    return per_y(m) * _smoothed_extreme(m, lambda t: y(m, t), lam, -1)


def _cells(period: float, rate: float, breakpoints: ArrayLike) -> Array:
    """The edges of cells so short that eight Gauss points integrate each to round-off."""
    even = np.linspace(0, period, max(64, ceil(rate * period / 2)) + 1)
    return np.union1d(even, np.mod(breakpoints, period))


def _grid(m: PeriodicSEIRS, rate: float = 0.0) -> Array:
    return _cells(m.period, rate, m._susceptible.edges)  # the solver's steps end on every jump


def _faded(func: Function, rate: float, first: Array, last: Array) -> Array:
    """The integrals of func(s)·exp(−rate·(last − s)) from each `first` to its `last`."""
    half = (last - first) / 2
    age = half[..., None] * (1 + _NODES)
    return np.asarray(half * ((func(last[..., None] - age) * np.exp(-rate * age)) @ _WEIGHTS))


def _smoother(func: Function, rate: float, edges: Array) -> Function:
    """The periodic solution of Z′ = rate·(func − Z). Sums are kept as logarithms, which cannot overflow."""
    with np.errstate(divide="ignore"):
        gains = np.log(rate * _faded(func, rate, edges[:-1], edges[1:])) + rate * edges[1:]
    from_zero = np.append(0, np.exp(np.logaddexp.accumulate(gains) - rate * edges[1:]))
    at_edges = from_zero + from_zero[-1] / -expm1(-rate * edges[-1]) * np.exp(-rate * edges)

    def Z(t: Array) -> Any:
        t = np.mod(t, edges[-1])
        k = np.searchsorted(edges, t, side="right") - 1
        return at_edges[k] * np.exp(-rate * (t - edges[k])) + rate * _faded(func, rate, edges[k], t)

    return Z


def _extreme(func: Function, edges: Array, sign: int) -> float:
    """The greatest (sign +1) or least (−1) value of a periodic function: zoom in on its three best peaks."""
    edges = edges[np.append(np.diff(edges) > 1e-9 * edges[-1], True)]
    values, around = sign * func(edges[:-1]), np.append(edges[-2] - edges[-1], edges)
    peaks = np.flatnonzero((values >= np.roll(values, 1)) & (values >= np.roll(values, -1)))
    peaks = peaks[np.argsort(values[peaks])[-3:]]
    low, high, best, rows = around[peaks], around[peaks + 2], values.max(), np.arange(len(peaks))
    for _ in range(4):
        t = np.linspace(low, high, 33, axis=1)
        values = sign * func(t)
        k, best = values.argmax(axis=1), max(best, values.max())
        low, high = t[rows, np.maximum(k - 1, 0)], t[rows, np.minimum(k + 1, 32)]
    return float(sign * best)


def _smoothed_extreme(m: PeriodicSEIRS, func: Function, lam: float, sign: int) -> float:
    """The extreme over t of the integral of (μ + σ)·func(t − ζ)·exp(−(μ + σ + λ)ζ) over all ζ > 0."""
    rate = m.mu + m.sigma + lam
    edges = _grid(m, rate)
    return (m.mu + m.sigma) / rate * _extreme(_smoother(func, rate, edges), edges, sign)

"""Numbers too small or too large for a float: the pair (m, p) stands for m·BIG**p.

A disease can return from a trough of 1e-4000, so it must not underflow there. An ordinary number
has p = 0. BIG is a power of two, so a change of p loses no digit.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seirs_engine.compiled import IntVector, Vector, inline

BITS = 256
BIG = 2.0**BITS
SMALL = 1 / BIG
LOG_BIG = math.log(BIG)
TRACE = -4096  # the power of a number that is too small to change anything else, whatever it grows by

Wide = tuple[float, int]
WideArray = tuple[NDArray[np.float64], NDArray[Any]]


@inline
def normal(m: float, p: int) -> Wide:
    """The same number with m between SMALL and BIG, where a product of two cannot underflow."""
    if SMALL <= abs(m) <= BIG:
        return m, p
    if m == 0 or not math.isfinite(m):
        return m, 0
    while abs(m) < SMALL:
        m *= BIG
        p -= 1
    while abs(m) > BIG:
        m *= SMALL
        p += 1
    return m, p


@inline
def load(values: Vector, powers: IntVector, at: int) -> Wide:
    """One number from a pair of arrays, made normal."""
    return normal(values[at], np.int64(powers[at]))  # type: ignore[arg-type]


@inline
def in_unit(x: Wide, unit: int) -> float:
    """x as a multiple of BIG**unit, which may underflow or overflow."""
    m, p = x
    if p == unit:
        return m
    if p < unit - 5:
        return 0.0 * m
    for _ in range(unit - p):
        m *= SMALL
    for _ in range(min(p - unit, 9)):
        m *= BIG
    return m


@inline
def add(x: Wide, y: Wide) -> Wide:
    if x[1] == y[1]:
        return x[0] + y[0], x[1]
    if x[0] == 0:
        return y
    if y[0] == 0:
        return x
    unit = max(x[1], y[1])
    if abs(x[1] - y[1]) > 2:  # the smaller is below the last digit of the larger
        return x if x[1] == unit else y
    return in_unit(x, unit) + in_unit(y, unit), unit


@inline
def subtract(x: Wide, y: Wide) -> Wide:
    return add(x, (-y[0], y[1]))


@inline
def multiply(x: Wide, y: Wide) -> Wide:
    return x[0] * y[0], x[1] + y[1]


@inline
def divide(x: Wide, y: Wide) -> Wide:
    return x[0] / y[0], x[1] - y[1]


@inline
def log(x: Wide) -> float:
    return float(np.log(x[0])) + x[1] * LOG_BIG


@inline
def exp(x: float) -> Wide:
    if not 500 < abs(x) < 1e10:
        return float(np.exp(x)), 0
    p = round(x / LOG_BIG)
    return math.exp(x - p * LOG_BIG), p


@inline
def power(x: Wide, q: float) -> Wide:
    m, p = x
    if abs(q) <= 3:  # m**q is within the range of a float
        units = math.floor(p * q)
        return m**q * BIG ** (p * q - units), units
    size = exp(q * log((abs(m), p)))
    return size[0] * ((-1.0) ** q if m < 0 else 1.0), size[1]


@inline
def expm1(x: Wide) -> Wide:
    value = in_unit(x, 0)
    return x if abs(value) < SMALL else (float(np.expm1(value)), 0)


@inline
def log1p(x: Wide) -> Wide:
    value = in_unit(x, 0)
    if abs(value) < SMALL:
        return x
    return (log(x) if value > BIG else float(np.log1p(value))), 0


@inline
def minimum(x: Wide, y: Wide) -> Wide:
    return x if subtract(x, y)[0] < 0 or math.isnan(x[0]) else y


@inline
def maximum(x: Wide, y: Wide) -> Wide:
    return x if subtract(x, y)[0] > 0 or math.isnan(x[0]) else y


def true_size(x: WideArray) -> NDArray[np.float64]:
    """An array of wide numbers as floats, which are zero where they underflow."""
    m, p = x
    if not p.any():
        return m
    with np.errstate(over="ignore"):
        return np.asarray(np.ldexp(m, BITS * np.clip(p, -9, 9).astype(np.int32)))


def logarithm(x: WideArray) -> NDArray[np.float64]:
    """Their natural logarithms: -inf at zero, and NaN below it."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.log(x[0]) + LOG_BIG * x[1])


def added(x: WideArray, y: WideArray) -> WideArray:
    """The sums of two arrays of wide numbers."""
    if np.array_equal(x[1], y[1]):
        return x[0] + y[0], x[1]
    unit = np.maximum(np.where(x[0] == 0, y[1], x[1]), np.where(y[0] == 0, x[1], y[1]))
    return true_size((x[0], x[1] - unit)) + true_size((y[0], y[1] - unit)), unit


def faded(x: WideArray, exponent: NDArray[np.float64]) -> WideArray:
    """An array of wide numbers times exp(−exponent), for exponents that are not negative."""
    plain = x[0] * np.exp(-exponent)
    if ((np.abs(plain) > SMALL) | (x[0] == 0)).all():
        return plain, x[1]
    m, bits = np.frexp(x[0])
    units = np.floor(np.minimum(exponent / LOG_BIG, 1e15))
    m = np.ldexp(m, bits % BITS) * np.exp(np.minimum(units * LOG_BIG - exponent, 0))
    return m, x[1] + bits // BITS - units.astype(np.int64)

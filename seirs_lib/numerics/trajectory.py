"""Read a solution: values, logarithms, and integrals over a moving window."""

from collections.abc import Callable
from dataclasses import dataclass
from math import log

import numpy as np
from numpy.typing import NDArray

from .piecewise import Array, Piecewise
from .stepper import FUZZ

Scaled = tuple[Array, Array]  # (m, e) stands for m·2**e, which may be too small for a float

_GAUSS_X, _GAUSS_W = np.polynomial.legendre.leggauss(8)


def true_size(value: Scaled) -> Array:
    """The value as a float, which is zero where it underflows."""
    return np.asarray(np.ldexp(value[0], value[1].astype(int)))


def logarithm(value: Scaled) -> Array:
    """The natural logarithm: -inf at zero, and NaN below it."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(value[0]) + log(2) * value[1]


@dataclass(frozen=True, eq=False)
class Trajectory:
    """The history and every step. On step k the `scaled` components are measured in 2**power[k]."""

    steps: Piecewise
    power: Array
    scaled: Array
    pulses: Array

    @property
    def until(self) -> float:
        return float(self.steps.edges[-1])

    def component(self, i: int, t: Array, after: Array | bool = False) -> Scaled:
        """Component i at times t. At a pulse this is the value before it, unless `after`."""
        k = self.steps.piece(t + np.where(after, 0, -FUZZ) * np.abs(t))
        values = Piecewise(self.steps.edges, self.steps.coef[:, :, i : i + 1])(t, k)[..., 0]
        return values, self.power[k] * self.scaled[i]

    def grid(self) -> tuple[Array, Array]:
        """Four times in each step and every pulse twice, and which of them come after a pulse."""
        edges = self.steps.edges[self.steps.edges >= 0]
        t = np.unique(np.append(edges[:-1, None] + np.diff(edges)[:, None] * np.arange(4) / 4, edges[-1]))
        where = t.searchsorted(self.pulses, side="right")
        return np.insert(t, where, self.pulses), np.insert(np.zeros(len(t)), where, 1)

    def window(self, flow: Callable[[Array], Array], length: float, decay: float, t: Array) -> Scaled:
        """The integral of flow(y(u))·exp(−decay·(t − u)) over t − length < u < t.

        `flow` must be linear in the scaled components. Its own differential equation would find
        this integral as a difference of two large numbers, and lose it in a trough.
        """
        if length == 0 or not t.size:
            return np.zeros_like(t), np.zeros_like(t)
        edges = self.steps.edges

        def part(k: NDArray[np.intp], end: Array, width: Array) -> Array:
            age = width[:, None] * (1 + _GAUSS_X) / 2
            values = flow(self.steps(end[:, None] - age, k[:, None]))
            return (values * np.exp(-decay * age)) @ _GAUSS_W * width / 2

        first, last = self.steps.piece(t - length), self.steps.piece(t - FUZZ * t - 1e-300)
        first = np.minimum(first, last)
        newest = np.where(first == last, length, t - edges[last])
        total, power = part(last, t, newest), self.power[last]
        used = np.arange(first.min(), last.max() + 1)
        whole = part(used, edges[used + 1], edges[used + 1] - edges[used])
        oldest = part(first, edges[first + 1], np.maximum(length - (t - edges[first + 1]), 0))
        for back in range(1, (last - first).max() + 1):
            rows = np.flatnonzero(last - back >= first)
            k = last[rows] - back
            share = np.where(k == first[rows], oldest[rows], whole[k - used[0]])
            share *= np.exp(-decay * (t[rows] - edges[k + 1]))
            common = np.maximum(power[rows], self.power[k])
            total[rows] = true_size((total[rows], power[rows] - common)) + true_size((share, self.power[k] - common))
            power[rows] = common
        return total, power

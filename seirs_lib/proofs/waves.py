"""Sums of finitely many waves, whose coefficients are intervals."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from mpmath import iv

from seirs_engine.rates.piecewise import Array
from seirs_lib.proofs.intervals import Interval, cos, sin


@dataclass(frozen=True)
class Waves:
    """The real function that is the sum of coef[K + k]·exp(2πikt/period), for k from −K to K."""

    coef: Any  # an array of complex intervals
    period: Interval

    @property
    def mean(self) -> Interval:
        return self.coef[len(self.coef) // 2].real

    def bound(self) -> Interval:
        """A number that the function never exceeds in size."""
        return iv.fsum(abs(c.real) + abs(c.imag) for c in self.coef).b

    def slope(self) -> "Waves":
        """The derivative."""
        middle = len(self.coef) // 2
        factors = [iv.mpc(0, 2 * iv.pi * k / self.period) for k in range(-middle, middle + 1)]
        return Waves(self.coef * _array(factors), self.period)

    def __add__(self, other: "Waves | Interval") -> "Waves":
        longer, shorter = sorted([self.coef, self._coef_of(other)], key=len, reverse=True)
        margin = (len(longer) - len(shorter)) // 2
        total = longer.copy()
        total[margin : margin + len(shorter)] += shorter
        return Waves(total, self.period)

    def __sub__(self, other: "Waves | Interval") -> "Waves":
        return self + other * -1

    def __mul__(self, other: "Waves | Interval") -> "Waves":
        return Waves(np.convolve(self.coef, self._coef_of(other)), self.period)

    def _coef_of(self, other: "Waves | Interval") -> Any:
        return other.coef if isinstance(other, Waves) else _array([iv.mpc(other, 0)])


def cosine(mean: Interval, amplitude: Interval, cycles: int, peak: Interval, period: Interval) -> Waves:
    """A cosine that has a whole number of cycles in the period."""
    angle = 2 * iv.pi * cycles * peak / period
    coef = [iv.mpc(0, 0)] * (2 * cycles + 1)
    coef[cycles] = iv.mpc(mean, 0)
    coef[0] = iv.mpc(amplitude / 2 * cos(angle), amplitude / 2 * sin(angle))
    coef[-1] = iv.mpc(coef[0].real, -coef[0].imag)
    return Waves(_array(coef), period)


def guessed(values: Array, period: Interval, mean: Interval | None = None) -> Waves:
    """A few waves that pass close to values at even times. It is a guess: no proof relies on how close."""
    found = np.fft.rfft(values)[: len(values) // 2] / len(values)
    count = np.flatnonzero(np.abs(found) >= 1e-10 * np.abs(found).max())[-1]
    positive = [iv.mpc(c.real, c.imag) for c in found[1 : count + 1].tolist()]
    negative = [iv.mpc(c.real, -c.imag) for c in reversed(positive)]
    middle = iv.mpc(float(found[0].real) if mean is None else mean, 0)
    return Waves(_array([*negative, middle, *positive]), period)


def _array(numbers: list[Any]) -> Any:
    array = np.empty(len(numbers), dtype=object)
    array[:] = numbers
    return array

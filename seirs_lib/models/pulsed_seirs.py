"""The SEIRS model with two delays and pulse vaccination."""

from dataclasses import dataclass
from math import exp
from typing import Any, ClassVar

import numpy as np

from ..numerics.compiled import Pointer, equations
from ..numerics.errors import positive
from ..numerics.integrate import System
from ..numerics.piecewise import Array
from .pulsed import INFECTED, PulsedModel, pulsed_level


@equations
def _equations(
    t: float, inside: float, unit: float, log_unit: float,
    y: Pointer, past: Pointer, past_scaled: Pointer, c: Pointer, dy: Pointer,
) -> None:  # fmt: skip
    s, i, w = y[0], y[2], y[3]  # i is measured in `unit`
    s_omega, i_omega, i_tau = past[0], past_scaled[2], past[6]
    b, lam, gamma, alpha, beta = c[0], c[1], c[2], c[3], c[4]

    dy[0] = b - b * s - lam * s * i * unit + beta * i_tau
    dy[2] = lam * alpha * s_omega * i_omega - (b + gamma) * i
    dy[3] = -b * w


@dataclass(frozen=True)
class PulsedSEIRS(PulsedModel):
    """System (1.4) of gao2008, in fractions of the population. R includes the vaccinated.

    Args:
        b: The birth and death rate, above zero.
        lam: The contact rate λ.
        gamma: The recovery rate.
        omega: The latent period. It may be zero.
        tau: The period of immunity after recovery. It may be zero.
        T: The time between pulses.
        theta: The fraction of susceptibles that a pulse vaccinates, in [0, 1).

    Example:
        >>> model = PulsedSEIRS(b=0.2, lam=0.7, gamma=0.3, omega=1, tau=1, T=4, theta=0.1)
        >>> round(model.r0(), 8)
        1.01362792
    """

    b: float
    lam: float
    gamma: float
    omega: float
    tau: float
    T: float
    theta: float
    _names: ClassVar[str] = "SEIR"
    _total: ClassVar[float] = 1.0

    def __post_init__(self) -> None:
        positive("b", self.b)
        self._check("lam", "gamma")

    def _system(self, size: float) -> System:
        alpha, beta = exp(-self.b * self.omega), self.gamma * exp(-self.b * self.tau)
        pulse = np.eye(4)
        pulse[0, 0], pulse[3, 0] = 1 - self.theta, self.theta
        constants = [self.b, self.lam, self.gamma, alpha, beta]
        return System(_equations, constants, INFECTED, [self.omega, self.tau], pulse_period=self.T, pulse=pulse)

    def _infections(self, y: Array) -> Array:
        return self.lam * y[..., 0] * y[..., 2]

    def _exits(self) -> tuple[float, float, float]:
        return self.b, self.gamma, self.b + self.gamma

    def _disease_free(self, age: Array) -> dict[str, Any]:
        s = pulsed_level(self.b, self.b, self.theta, self.T, age)
        return {"S": s, "E": 0 * s, "I": 0 * s, "R": 1 - s}

"""The SVEIRS model with two delays, saturated incidence and pulse vaccination."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from math import exp, expm1
from typing import Any, ClassVar

import numpy as np

from ..numerics.compiled import Pointer, equations
from ..numerics.errors import SolverError, positive
from ..numerics.integrate import System
from ..numerics.piecewise import Array
from ..numerics.thresholds import LinearSystem
from .pulsed import INFECTED, History, PulsedModel, pulsed_level
from .run import Run

_CAUSE = "As printed, I′ removes infectives twice. Use as_printed=False for the consistent model."


@equations
def _equations(
    t: float, inside: float, unit: float, log_unit: float,
    y: Pointer, past: Pointer, past_scaled: Pointer, c: Pointer, dy: Pointer,
) -> None:  # fmt: skip
    S, V, I, W = y[0], y[1], y[2], y[3]  # I is measured in `unit`
    S_omega, V_omega, I_omega, I_tau = past[0], past[1], past_scaled[2], past[6]
    A, mu, beta, alpha, nu, gamma, rho, phi = c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]
    survives_omega, survives_tau, printed = c[8], c[9], c[10]
    force = beta * I * unit / (1 + alpha * S)
    onset = beta * (S_omega + nu * V_omega) * I_omega * survives_omega / (1 + alpha * S_omega)
    second_removal = printed * beta * past[8] * past_scaled[10] / (1 + alpha * past[8]) if printed else 0.0

    dy[0] = A - force * S - mu * S + rho * I_tau * survives_tau
    dy[1] = -(gamma + mu + nu * force) * V
    dy[2] = onset - second_removal - (mu + phi + rho) * I
    dy[3] = gamma * V + second_removal * unit - mu * W


@dataclass(frozen=True)
class PulsedSVEIRS(PulsedModel):
    """System (6) of bolarin2014, with the symbols as its equations use them.

    Args:
        A: The rate of recruitment.
        mu: The natural death rate, above zero.
        beta: The contact rate.
        alpha: The saturation constant: the force of infection is β·I/(1 + α·S).
        nu: The susceptibility of V, relative to S.
        gamma: The rate at which the vaccinated become immune.
        rho: The recovery rate.
        phi: The rate of death from the disease.
        omega: The latent period.
        tau: The period of immunity after recovery.
        T: The time between pulses.
        theta: The fraction of S that a pulse moves to V, in [0, 1).
        as_printed: Keep the term of I′ that is delayed by ω + τ. It removes infectives a second
            time and can make I negative, so this form has no `r0` or `growth_rate`. In both forms
            E counts those infected in the last ω.

    Example:
        >>> model = PulsedSVEIRS(A=1, mu=0.1, beta=0.3, alpha=0.1, nu=0.2, gamma=0.3, rho=0.8,
        ...                      phi=0.05, omega=1, tau=4, T=2, theta=0.3)
        >>> round(model.r0(), 6)
        0.826614
    """

    A: float
    mu: float
    beta: float
    alpha: float
    nu: float
    gamma: float
    rho: float
    phi: float
    omega: float
    tau: float
    T: float
    theta: float
    as_printed: bool = False
    _names: ClassVar[str] = "SVEIR"
    _total: ClassVar[None] = None

    def __post_init__(self) -> None:
        positive("mu", self.mu)
        self._check("A", "beta", "alpha", "nu", "gamma", "rho", "phi")
        if not isinstance(self.as_printed, (bool, np.bool_)):
            raise TypeError(f"as_printed must be True or False, got {self.as_printed!r}.")

    def simulate(self, initial: History, until: float, rtol: float = 1e-8) -> Run:
        """Solve as `PulsedSEIRS.simulate` does. As printed, warn if I goes negative."""
        if not self.as_printed:
            return super().simulate(initial, until, rtol)
        try:
            run = super().simulate(initial, until, rtol)
        except SolverError as error:
            raise SolverError(f"{error} {_CAUSE}") from None
        for first in run.t[np.isnan(run.log("I"))][:1]:
            warnings.warn(f"I is negative by t = {first:.3g}. {_CAUSE}", RuntimeWarning, stacklevel=2)
        return run

    def _system(self, size: float) -> System:
        both = self.omega + self.tau
        printed = exp(-self.mu * both - self.phi * self.tau) if self.as_printed else 0.0
        constants = [self.A, self.mu, self.beta, self.alpha, self.nu, self.gamma, self.rho, self.phi]
        constants += [exp(-self.mu * self.omega), exp(-self.mu * self.tau), printed]
        pulse = np.eye(4)
        pulse[0, 0], pulse[1, 0] = 1 - self.theta, self.theta
        delays = [self.omega, self.tau, both] if self.as_printed else [self.omega, self.tau]
        ceiling = 1e4 * (size + self.A / self.mu) if self.as_printed else np.inf
        return System(_equations, constants, INFECTED, delays, pulse_period=self.T, pulse=pulse, ceiling=ceiling)

    def _infections(self, y: Array) -> Array:
        S, V, I = y[..., 0], y[..., 1], y[..., 2]
        return self.beta * (S + self.nu * V) * I / (1 + self.alpha * S)

    def _exits(self) -> tuple[float, float, float]:
        return self.mu, self.rho, self.mu + self.phi + self.rho

    def _disease_free(self, age: Array) -> dict[str, Any]:
        S, leaving = pulsed_level(self.A, self.mu, self.theta, self.T, age), self.mu + self.gamma
        vaccinated = self.theta * pulsed_level(self.A, self.mu, self.theta, self.T, self.T)
        V = vaccinated * np.exp(-leaving * age) / -expm1(-leaving * self.T)
        return {"S": S, "V": V, "E": 0 * S, "I": 0 * S, "R": self.A / self.mu - S - V}

    @cached_property
    def _linearised(self) -> LinearSystem:
        if self.as_printed:
            raise ValueError(f"as_printed must be False for R₀ and the growth rate, got True. {_CAUSE}")
        return super()._linearised

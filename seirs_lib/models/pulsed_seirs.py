"""The SEIRS model with two delays and pulse vaccination."""

from dataclasses import dataclass
from math import exp
from typing import ClassVar

from seirs_engine import Term, checked_rate, positive
from seirs_lib.models.pulsed import PulsedModel


@dataclass(frozen=True)
class PulsedSEIRS(PulsedModel):
    """System (1.4) of gao2008, in fractions of the population. R includes the vaccinated.

    Leave E and R out of `initial`, which is a history. E is those infected less than ω before
    its end. R is those who recovered less than τ before, and the rest of the population.
    A plain state is a constant history. For cases that arrive at t = 0, use `Arriving`.

    Args:
        b: The birth and death rate, above zero.
        lam: The contact rate λ: a number, `Cosine`, `Steps` or `Periodic`.
        gamma: The recovery rate, in the same forms.
        omega: The latent period. It may be zero.
        tau: The period of immunity after recovery. It may be zero.
        T: The time between pulses.
        theta: The fraction of susceptibles that a pulse vaccinates.

    Example:
        >>> from seirs_lib import PulsedSEIRS
        >>> model = PulsedSEIRS(b=0.2, lam=0.7, gamma=0.3, omega=1, tau=1, T=4, theta=0.1)
        >>> round(model.r0(), 8)
        1.01362792
    """

    b: float
    lam: float  # or a rate that varies, which the paper's formulas do not allow
    gamma: float
    omega: float
    tau: float
    T: float
    theta: float

    transmission = ("lam",)
    _in_fractions: ClassVar[bool] = True

    def infections(self, S: Term, I: Term) -> Term:
        return self.lam * S * I

    def recoveries(self, I: Term) -> Term:
        return self.gamma * I

    def equations(self, S: Term, I: Term, W: Term) -> dict[str, Term]:
        """W holds the vaccinated. E and R need no equations: they are those infected, or recovered, not long ago."""
        infections = self.infections(S, I)
        becoming_infectious = exp(-self.b * self.omega) * infections.ago(self.omega)
        losing_immunity = exp(-self.b * self.tau) * self.recoveries(I).ago(self.tau)
        return {
            "S": self.b - self.b * S - infections + losing_immunity,
            "I": becoming_infectious - self.b * I - self.recoveries(I),
            "W": -self.b * W,
        }

    def pulse(self, S: Term, W: Term) -> dict[str, Term]:
        return {"S": (1 - self.theta) * S, "W": W + self.theta * S}

    def population(self) -> dict[str, float]:
        return {"S": 1.0}

    @property
    def death_rate(self) -> float:
        return self.b

    def __post_init__(self) -> None:
        positive("b", self.b)
        for name in "lam", "gamma":
            checked_rate(name, getattr(self, name))
        self._check()

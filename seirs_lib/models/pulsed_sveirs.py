"""The SVEIRS model with two delays, saturated incidence and pulse vaccination."""

from dataclasses import dataclass
from math import exp, inf
from typing import ClassVar

from seirs_engine import History, Run, SolverError, Term, analysis, caution, checked_rate, positive, start_of
from seirs_lib.models.pulsed import PulsedModel

_CAUSE = "As printed, I′ removes infectives twice. Use as_printed=False for the consistent model."


@dataclass(frozen=True)
class PulsedSVEIRS(PulsedModel):
    """System (6) of bolarin2014, with the symbols as its equations use them.

    Leave E out of `initial`, which is a history: it is those infected in the last ω. R is those who
    recovered in the last τ. Give a larger R to add people who are immune by vaccination.
    A plain state is a constant history. For cases that arrive at t = 0, use `Arriving`.

    Args:
        A: The rate of recruitment.
        mu: The natural death rate, above zero.
        beta: The contact rate: a number, `Cosine`, `Steps` or `Periodic`.
        alpha: The saturation constant: the force of infection is β·I/(1 + α·S).
        nu: The susceptibility of V, relative to S.
        gamma: The rate at which the vaccinated become immune.
        rho: The recovery rate, in the same forms as beta.
        phi: The rate of death from the disease.
        omega: The latent period.
        tau: The period of immunity after recovery.
        T: The time between pulses.
        theta: The fraction of S that a pulse moves to V.
        as_printed: Keep the term of I′ that is delayed by ω + τ. It removes infectives a second
            time and can make I negative, so this form has no `r0` or `growth_rate`. In both forms
            E counts those infected in the last ω.

    Example:
        >>> from seirs_lib import PulsedSVEIRS
        >>> model = PulsedSVEIRS(A=1, mu=0.1, beta=0.3, alpha=0.1, nu=0.2, gamma=0.3, rho=0.8,
        ...                      phi=0.05, omega=1, tau=4, T=2, theta=0.3)
        >>> round(model.r0(), 6)
        0.826614
    """

    A: float
    mu: float
    beta: float  # or a rate that varies, which the paper's formulas do not allow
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

    transmission = ("beta",)
    _in_fractions: ClassVar[bool] = False

    def force(self, S: Term, I: Term) -> Term:
        return self.beta * I / (1 + self.alpha * S)

    def infections(self, S: Term, V: Term, I: Term) -> Term:
        return self.force(S, I) * (S + self.nu * V)

    def recoveries(self, I: Term) -> Term:
        return self.rho * I

    def equations(self, S: Term, V: Term, I: Term, W: Term) -> dict[str, Term]:
        """W holds those who are immune through vaccination."""
        force = self.force(S, I)
        becoming_infectious = exp(-self.mu * self.omega) * self.infections(S, V, I).ago(self.omega)
        losing_immunity = exp(-self.mu * self.tau) * self.recoveries(I).ago(self.tau)
        slopes = {
            "S": self.A - force * S - self.mu * S + losing_immunity,
            "V": -(self.gamma + self.mu + self.nu * force) * V,
            "I": becoming_infectious - (self.mu + self.phi) * I - self.recoveries(I),
            "W": self.gamma * V - self.mu * W,
        }
        if self.as_printed:
            both = self.omega + self.tau
            second_removal = exp(-self.mu * both - self.phi * self.tau) * (force * S).ago(both)
            slopes["I"] -= second_removal
            slopes["W"] += second_removal
        return slopes

    def pulse(self, S: Term, V: Term) -> dict[str, Term]:
        return {"S": (1 - self.theta) * S, "V": V + self.theta * S}

    def population(self) -> dict[str, float]:
        return {"S": self.A / self.mu}

    @property
    def death_rate(self) -> float:
        return self.mu

    def __post_init__(self) -> None:
        positive("mu", self.mu)
        for name in "beta", "rho":
            checked_rate(name, getattr(self, name))
        self._check("A", "alpha", "nu", "gamma", "phi")
        if not isinstance(self.as_printed, bool):
            raise TypeError(f"as_printed must be True or False, got {self.as_printed!r}.")

    def simulate(self, initial: History | Run, until: float, rtol: float = 1e-8, ceiling: float = inf) -> Run:
        """Solve as any model does. As printed, warn if I goes negative, and stop far above the population."""
        if not self.as_printed:
            return super().simulate(initial, until, rtol, ceiling)
        first = abs(start_of(self, analysis(self).system, initial).state).sum()
        try:
            run = super().simulate(initial, until, rtol, min(ceiling, 1e4 * (first + self.A / self.mu)))
        except SolverError as error:
            raise SolverError(f"{error} {_CAUSE}", reason=error.reason) from None
        negative = run.t[run["I"] < 0]
        if len(negative):
            caution(f"I is negative by t = {negative[0]:.3g}. {_CAUSE}")
        return run

    def r0(self) -> float:
        """The threshold for invasion. R₀ < 1 does not ensure that an established disease dies out."""
        self._check_consistent()
        return super().r0()

    def growth_rate(self) -> float:
        """The rate at which a few cases grow: the leading Floquet exponent of the infection."""
        self._check_consistent()
        return super().growth_rate()

    def _check_consistent(self) -> None:
        if self.as_printed:
            raise ValueError(f"as_printed must be False for R₀ and the growth rate, got True. {_CAUSE}")

"""The SEIRS model with seasonal contact and periodic vaccination."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import isclose
from typing import Any

import numpy as np

from seirs_engine import (
    Always,
    Arriving,
    Cycle,
    History,
    Incidence,
    Model,
    Rate,
    SolverError,
    Term,
    arguments,
    checked_rate,
    checked_state,
    common_period,
    fitted_incidence,
    number,
    positive,
    profile,
)
from seirs_lib.models.incidence import Saturating


@dataclass(frozen=True)
class PeriodicSEIRS(Model):
    """The model of moneim2005, avila2017 and moneim2021. New infections are S·(β·f(I) + β_latent·E).

    Those of the N people whom `initial` leaves over go to S if it is left out, or else to R.

    Args:
        N: The size of the population.
        mu: The birth and death rate, above zero.
        sigma: The rate at which the exposed become infectious.
        gamma: The recovery rate.
        beta: The contact rate: a number, `Cosine`, `Steps` or `Periodic`.
        r: The rate at which susceptibles are vaccinated, in the same forms.
        p: The fraction vaccinated at birth.
        delta: The rate at which immunity is lost.
        beta_latent: The contact rate of the exposed, in the same forms.
        incidence: The function f: `Saturating`, or any Python function of I. The default is f(I) = I.

    Example:
        >>> from seirs_lib import Cosine, PeriodicSEIRS
        >>> model = PeriodicSEIRS(N=2.2e6, mu=0.02, sigma=38.5, gamma=100, p=0.85,
        ...                       beta=Cosine(0.0018, 0.0002), r=Cosine(0.1, 0.004))
        >>> print(f"{model.r0():.8f} {model.growth_rate():.6f} {model.disease_free(0)['S']:.4f}")
        0.98806230 -0.332702 54999.3371
    """

    N: float
    mu: float
    sigma: float
    gamma: float
    beta: Rate | float
    r: Rate | float = 0.0
    p: float = 0.0
    delta: float = 0.0
    beta_latent: Rate | float = 0.0
    incidence: Incidence = Saturating(0.0)

    infected = ("E", "I")
    transmission = ("beta", "beta_latent")

    def equations(self: Any, S: Term, E: Term, I: Term, R: Term) -> dict[str, Term]:
        births = self.mu * self.N
        infections = S * (self.beta * self.incidence(I) + self.beta_latent * E)
        return {
            "S": births * (1 - self.p) - (self.mu + self.r) * S + self.delta * R - infections,
            "E": infections - (self.mu + self.sigma) * E,
            "I": self.sigma * E - (self.mu + self.gamma) * I,
            "R": births * self.p + self.r * S + self.gamma * I - (self.mu + self.delta) * R,
        }

    def population(self) -> dict[str, float]:
        return {"S": self.N}

    def fixed_total(self) -> float:
        return self.N

    def __post_init__(self) -> None:
        for name in "N", "mu", "sigma":
            positive(name, getattr(self, name))
        for name in "gamma", "delta":
            number(name, getattr(self, name), 0)
        number("p", self.p, 0, 1)
        rates = {name: checked_rate(name, getattr(self, name)) for name in ("beta", "r", "beta_latent")}
        common_period({name: x.period for name, x in rates.items() if isinstance(x, Rate) and profile(x).varies})
        super().__post_init__()
        if type(self.incidence) is not Saturating:
            object.__setattr__(self, "incidence", fitted_incidence(self.incidence, self.N))

    def full_start(self, initial: History) -> History:
        """The given compartments, and the rest of the N people. A subclass's own compartments are not counted."""
        if callable(initial):
            return lambda t: self._whole_population(initial(t), is_meant=True)
        state = self._whole_population(initial, is_meant=isinstance(initial, Always))
        return Arriving(state) if isinstance(initial, Arriving) else state

    def _whole_population(self, given: Any, is_meant: bool) -> dict[str, float]:
        state = checked_state(given, arguments(self, "equations"))
        people = checked_state({name: state[name] for name in "SEIR" if name in state}, tuple("SEIR"), self.N)
        total = sum(people.values())
        if isclose(total, self.N, rel_tol=1e-9) or (total < self.N and any(state[k] for k in state.keys() - people)):
            return state
        is_whole = isclose(total, 1) and self.N > 2 or isclose(total, 100) and self.N >= 1000  # as shares, or per cent
        if not is_meant and (looks_like_fractions(people, self.N) or is_whole and "S" in people and len(people) > 1):
            raise ValueError(
                f"initial adds up to {total:.6g} of N = {self.N:g} people. If these are fractions, multiply them by N. "
                "If they are people, and all the others are immune, give R too."
            )
        if total > self.N or people.keys() >= {"S", "R"}:
            raise ValueError(
                f"initial must add up to N = {self.N:.12g}, or to less with S or R left out, got {total:.12g}."
            )
        return state | {"R" if "S" in people else "S": self.N - total}


def find_cycle(model: PeriodicSEIRS, guess: Mapping[str, float], periods: int = 1) -> Cycle:
    """`model.cycle`, for an orbit on which the disease is present."""
    present = {name: guess[name] for name in "SEI"}
    if not all(0 < value < np.inf for value in present.values()):
        raise SolverError(f"An orbit with the disease present needs a guess with S, E and I above zero, got {present}.")
    cycle = model.cycle(present, periods)
    if not cycle.start["I"]:
        raise SolverError("Newton's method found no periodic orbit near this guess, other than the disease-free one.")
    return cycle


def looks_like_fractions(state: Mapping[str, float], population: float) -> bool:
    """Whether an outbreak in a large population is given in numbers that add up to one person or less."""
    healthy = state.get("S", 0) + state.get("R", 0)
    cases = state.get("E", 0) + state.get("I", 0)
    return population >= 100 and sum(state.values()) <= 1 + 1e-6 and healthy > 0 and cases > 1e-20

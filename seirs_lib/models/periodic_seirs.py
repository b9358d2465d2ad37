"""The SEIRS model with seasonal contact and periodic vaccination."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import expm1, inf, isclose
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..incidence import Incidence, Saturating, pack_incidence, per_infective
from ..numerics.compiled import Pointer, equations
from ..numerics.errors import number, positive
from ..numerics.integrate import RTOLS, System, integrate
from ..numerics.piecewise import Array, Piecewise
from ..numerics.thresholds import LinearSystem, check_span
from ..numerics.trajectory import Scaled, Trajectory
from ..rates import Rate, as_rate, common_period, rate_at
from .run import Run, checked_start, checked_times


@equations
def _equations(
    t: float, inside: float, unit: float, log_unit: float,
    y: Pointer, past: Pointer, past_scaled: Pointer, c: Pointer, dy: Pointer,
) -> None:  # fmt: skip
    S, E, I, R = y[0], y[1], y[2], y[3]  # E and I are measured in `unit`
    N, mu, sigma, gamma, p, delta = c[0], c[1], c[2], c[3], c[4], c[5]
    beta, r = rate_at(c, int(c[6]), t, inside), rate_at(c, int(c[7]), t, inside)
    beta_latent = rate_at(c, int(c[8]), t, inside)
    infections = S * (beta * per_infective(c, int(c[9]), I, unit, log_unit) * I + beta_latent * E)

    dy[0] = mu * N * (1 - p) - infections * unit - (mu + r) * S + delta * R
    dy[1] = infections - (mu + sigma) * E
    dy[2] = sigma * E - (mu + gamma) * I
    dy[3] = mu * N * p + r * S + gamma * I * unit - (mu + delta) * R


def _read(trajectory: Trajectory, name: str, t: Array, after: Array | bool) -> Scaled:
    return trajectory.component("SEIR".index(name), t, after)


@dataclass(frozen=True)
class PeriodicSEIRS:
    """The model of moneim2005, avila2017 and moneim2021. New infections are S·(β·f(I) + β_latent·E).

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
        >>> from seirs_lib import Cosine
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

    def __post_init__(self) -> None:
        for name in "N", "mu", "sigma":
            positive(name, getattr(self, name))
        for name in "gamma", "delta":
            number(name, getattr(self, name), 0)
        number("p", self.p, 0, 1)
        _ = self.period, self._incidence  # each checks its inputs

    @cached_property
    def period(self) -> float:
        """The least common period of the rates, or 1 if all are constant."""
        return common_period(self._rates)

    def simulate(self, initial: Mapping[str, float], until: float, rtol: float = 1e-8) -> Run:
        """Solve from t = 0, holding each step's error to `rtol` of each compartment's size.

        Those of the N people whom `initial` leaves over go to S if it is left out, or else to R.
        """
        # E and I fall into step at about the rate σ + γ. Steps much longer than its inverse would
        # still end in the right place, but their polynomials would be off in between.
        longest = 3.2 * max(number("rtol", rtol, *RTOLS) / 1e-8, 1) ** (1 / 16) / (self.sigma + self.gamma)
        system = self._system
        system = replace(system, max_step=min(system.max_step, longest))
        return Run("SEIR", integrate(system, self._start(initial), until, rtol), _read)

    def disease_free(self, t: ArrayLike) -> dict[str, Any]:
        """The periodic solution without infection, at a time or an array of times."""
        S = self._susceptible(checked_times(t) % self.period)[..., 0][()]
        return {"S": S, "E": 0 * S, "I": 0 * S, "R": self.N - S}

    def r0(self) -> float:
        """The basic reproduction number. A few cases grow if it is above 1, and dwindle if below."""
        return self._linearised.r0

    def growth_rate(self) -> float:
        """The rate at which a few cases grow: the leading Floquet exponent of the infection."""
        return self._linearised.growth_rate

    def _start(self, initial: Mapping[str, float]) -> list[float]:
        start = checked_start(initial, "SEIR", self.N)
        total, missing = sum(start.values()), [name for name in "SRIE" if name not in start]
        if not isclose(total, self.N, rel_tol=1e-9):
            if total > self.N or not missing or missing == ["I", "E"]:
                raise ValueError(
                    f"initial must add up to N = {self.N:.12g}, or to less with S or R left out, got {total:.12g}."
                )
            start[missing[0]] = self.N - total
        return [start.get(name, 0.0) for name in "SEIR"]

    @cached_property
    def _rates(self) -> dict[str, Rate]:
        return {name: as_rate(name, getattr(self, name)) for name in ("beta", "r", "beta_latent")}

    @cached_property
    def _incidence(self) -> tuple[ArrayLike, float]:
        return pack_incidence(self.incidence, self.N)

    @property
    def _system(self) -> System:
        tables = [*(rate._profile.packed for rate in self._rates.values()), self._incidence[0]]
        places = np.cumsum([10, *map(np.size, tables[:-1])])
        constants = [self.N, self.mu, self.sigma, self.gamma, self.p, self.delta]
        varying = [rate for rate in self._rates.values() if rate._profile.varies]
        return System(
            _equations,
            np.concatenate([constants, places, *tables]),
            scaled=[False, True, True, False],
            breaks=[(rate.period, rate._profile.breaks) for rate in varying if len(rate._profile.breaks)],
            max_step=min((rate.period / 4 for rate in varying), default=inf),
        )

    @cached_property
    def _susceptible(self) -> Piecewise:
        """Ŝ over one period. Its equation is linear, so one run from S = 0 shows where it must start."""
        system = self._system
        gained = integrate(system, [0, 0, 0, self.N], self.period, 1e-12).steps.coef[-1, :, 0].sum()
        S = gained / -expm1(-(self.mu + self.delta + self._rates["r"]._profile.mean) * self.period)
        steps = integrate(system, [S, 0, 0, self.N - S], self.period, 1e-12).steps
        return Piecewise(steps.edges, steps.coef[:, :, :1].copy())

    @cached_property
    def _linearised(self) -> LinearSystem:
        slope, a, b = self._incidence[1], self.mu + self.sigma, self.mu + self.gamma
        if slope == inf:
            raise ValueError("incidence must have a finite slope at I = 0 for R₀ to exist, got an infinite one.")
        check_span(self.period, max(a, b))

        def rates(t: Array) -> Array:
            S = np.maximum(self._susceptible(t)[:, 0], 0)
            F_and_V = np.tile([0, 0, 0, 0, a, 0, -self.sigma, b], (len(t), 1)).astype(float)
            F_and_V[:, 0], F_and_V[:, 1] = self._rates["beta_latent"](t) * S, self._rates["beta"](t) * slope * S
            return F_and_V

        return LinearSystem.sampled(rates, self._susceptible.edges)

"""Bolarin and Bamigbola (2014): an SVEIRS model with two delays, saturated incidence and pulse vaccination.

The paper's upper and lower stars are written here as `upper` and `lower`. It prints no parameter
values, so every case is ours. So are `r_extinction` and `r_persistence`, which repair its theorems.
"""

from collections.abc import Mapping
from dataclasses import replace
from math import exp, expm1, inf, log, log1p, tanh
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seirs_engine.errors import number, positive
from seirs_engine.thresholds.linear_system import MAX_SPAN
from seirs_lib import Always, PulsedSVEIRS
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.sampling import Ground
from seirs_lib.models.pulsed import held_or_arriving

SYMBOLS = ("A", "mu", "beta", "alpha", "nu", "gamma", "rho", "phi", "omega", "tau", "T", "theta")


def case(s0: float = 0.5, v0: float = 0.1, i0: float = 0.01, **parameters: Any) -> Case:
    """The consistent model from the constant history (S, V, I) = (s0, v0, i0)·A/μ, which must lie in Θ.

    If that history implies more people than A/μ, the cases arrive at t = 0 instead.
    """
    number("theta", parameters.get("theta", 0), 0, 1, "[)")  # the paper's range
    model = PulsedSVEIRS(**parameters)
    positive("A", model.A)
    number("T", model.T, 0, MAX_SPAN / removal(model), "(]")  # the longest for which R₀ can be computed
    shares = {name: number(name, x, 0, 1, "()") for name, x in [("s0", s0), ("v0", v0), ("i0", i0)]}
    number("s0 + v0 + i0", round(sum(shares.values()), 12), 0, 1, "(]")
    state = {name: x * capacity(model) for name, x in zip("SVI", shares.values(), strict=True)}
    return Case(model, held_or_arriving(model, state))


def capacity(m: PulsedSVEIRS) -> float:
    """A/μ: the size of the population without the disease."""
    return m.A / m.mu


def removal(m: PulsedSVEIRS) -> float:
    """μ + φ + ρ: the rate of leaving I."""
    return m.mu + m.phi + m.rho


def _named(name: str, *values: float) -> Case:
    return case(**dict(zip(SYMBOLS, values, strict=True))).but(name)


CASE_A = _named("Case A", 1, 0.1, 0.3, 0.1, 0.2, 0.3, 0.8, 0.05, 1, 4, 2, 0.3)
CASE_B = _named("Case B", 0.5, 0.03, 0.5, 0.05, 0.8, 0.5, 0.2, 0.35, 2, 1, 2, 0.3)
CASE_C = _named("Case C", 3.2, 0.65, 3.1, 1.8, 0.15, 0.4, 0.5, 0.35, 0.5, 4, 2, 0.3)
CASE_D = _named("Case D", 0.11, 0.05, 2.1, 0.05, 0.85, 0.2, 0.2, 0.3, 0.5, 0.5, 1, 0.7)


def as_printed(case: Case) -> Case:
    """The same case in the printed system, whose I′ keeps the term delayed by ω + τ."""
    return case.but(f"{case.name}, as printed", as_printed=True)


def _one_wave(t: float) -> dict[str, float]:
    return {"S": 0.0086, "V": 0.02, "I": 1e-12 + 0.01 * exp(-70 * abs(t + 0.99))}


def _a_past_flood(t: float) -> dict[str, float]:
    return {"S": 1000, "V": 1, "I": float(np.interp(t, [-1, -0.5], [1e5, 1]))}


# Two cases that only the explorer offers. The first has R₀ < 1, and comes back every year.
YEARLY_WAVE = _named("", 0.02, 0.02, 420000, 8000, 0.09, 0.5, 70, 0.001, 0.99, 500, 1, 0.7).but(start=_one_wave)
FLOODED = CASE_C.but(start=_a_past_flood, beta=9, as_printed=True)


def in_units(m: PulsedSVEIRS, time: float = 1.0, people: float = 1.0) -> PulsedSVEIRS:
    """The same disease in other units: `time=1/12` turns years to months, and `people=1000` counts thousands."""
    return replace(
        m, A=m.A * time / people, beta=m.beta * time * people, alpha=m.alpha * people,
        mu=m.mu * time, gamma=m.gamma * time, rho=m.rho * time, phi=m.phi * time,
        omega=m.omega / time, tau=m.tau / time, T=m.T / time,
    )  # fmt: skip


def in_fractions(m: PulsedSVEIRS) -> PulsedSVEIRS:
    """The same disease, with people counted as fractions of A/μ, so that A = μ."""
    return in_units(m, people=capacity(m))


def per_susceptible(m: PulsedSVEIRS) -> float:
    """βe^(−μω)/(μ + φ + ρ): the cases that one case causes, for each unit of `exposure`."""
    return m.beta * exp(-m.mu * m.omega) / removal(m)


def exposure(m: PulsedSVEIRS, S: Any, V: Any) -> Any:
    """(S + νV)/(1 + αS): new infections are βI times this."""
    return (S + m.nu * V) / (1 + m.alpha * S)


def slopes(m: PulsedSVEIRS, run: Any, t: Any, factor_v: bool = True) -> dict[str, Any]:
    """The right sides of system (2) along a run, at t ≥ ω + τ. As printed, E′ has no `factor_v`."""

    def infections(y: Mapping[str, Any]) -> tuple[Any, Any]:
        force = m.beta * y["I"] / (1 + m.alpha * y["S"])
        return force * y["S"], m.nu * force

    now = run.at(t)
    latent, old = ({name: run.value(name, t - delay) for name in "SVI"} for delay in (m.omega, m.omega + m.tau))
    (of_s, per_v), (of_s_then, per_v_then) = infections(now), infections(latent)
    onset = (of_s_then + per_v_then * latent["V"]) * exp(-m.mu * m.omega)
    second = m.as_printed * infections(old)[0] * exp(-(m.omega + m.tau) * m.mu - m.phi * m.tau)
    returning = m.rho * run.value("I", t - m.tau) * exp(-m.mu * m.tau)
    return {
        "S": m.A - of_s - m.mu * now["S"] + returning,
        "V": -(m.gamma + m.mu + per_v) * now["V"],
        "E": of_s + per_v * (now["V"] if factor_v else 1) - onset - m.mu * now["E"],
        "I": onset - second - removal(m) * now["I"],
        "R": m.gamma * now["V"] + m.rho * now["I"] + second - m.mu * now["R"] - returning,
    }


def u_star(a: float, b: float, theta: float, T: float) -> float:
    """u* of Lemma 2: the periodic solution of u′ = a − bu just after a pulse."""
    return a / b * (1 - theta) * -expm1(-b * T) / (theta * exp(-b * T) - expm1(-b * T))


def s_free(m: PulsedSVEIRS, age: ArrayLike) -> Any:
    """S* of (12), at age = t − nT in (0, T], as a sum in which nothing cancels."""
    after = u_star(m.A, m.mu, m.theta, m.T)
    return after - (capacity(m) - after) * np.expm1(-m.mu * np.asarray(age))


def v_free(m: PulsedSVEIRS, age: ArrayLike) -> Any:
    """V* of (13), with 1 − e^(−μT) in the numerator, as in the paper's V*(0⁺)."""
    leaving = m.mu + m.gamma
    after = m.theta * _top(m, m.T) / -expm1(-leaving * m.T)
    return capacity(m) * after * np.exp(-leaving * np.asarray(age))


def _top(m: PulsedSVEIRS, period: float) -> float:
    """r₂/(r₂ + θ) with r₂ = e^(μ·period) − 1, in a form that cannot overflow. For T it is S*(T)·μ/A."""
    refill = -expm1(-m.mu * period)
    return refill / (refill + m.theta * exp(-m.mu * period)) if m.theta else 1.0


def r_upper(m: PulsedSVEIRS, power: int = 1) -> float:
    """R* of Theorem 1, divided through by r₂ + θ. `power=2` reads μ² for the μ in both denominators."""
    r1, r3 = m.mu + m.rho * exp(-m.mu * m.tau), exp(-(m.mu + m.gamma) * m.T)
    x, mu = r1 * _top(m, m.T), m.mu**power
    terms = x / (mu + m.alpha * x) + m.theta * x * r3 / (mu * (1 - r3) + m.alpha * m.theta * x * r3)
    return m.A * m.beta * exp(-m.mu * m.omega) / (m.mu + m.phi) * terms


def r_upper_restored(m: PulsedSVEIRS) -> float:
    """The kindest reading of R*: with μ² for μ, and A restored in the terms in α. It does not depend on the units."""
    r3 = exp(-(m.mu + m.gamma) * m.T)
    S = (1 + m.rho * exp(-m.mu * m.tau) / m.mu) * capacity(m) * _top(m, m.T)
    V = m.theta * S * r3 / (1 - r3)
    return m.beta * exp(-m.mu * m.omega) / (m.mu + m.phi) * (S / (1 + m.alpha * S) + V / (1 + m.alpha * V))


def psi(m: PulsedSVEIRS) -> tuple[float, float]:
    """Ψ₁ and Ψ₂, the bounds (15) on S and (17) on V, with ε = 0."""
    psi_1, r3 = (m.A + m.rho * exp(-m.mu * m.tau)) / m.mu * _top(m, m.T), exp(-(m.mu + m.gamma) * m.T)
    return psi_1, m.theta * r3 / (1 - r3) * psi_1


def r_lower(m: PulsedSVEIRS, rate: float | None = None) -> float:
    """R_* of Theorem 2. Its first fraction is tanh(rate·τ/2), with rate = μ + φ + ρ; (24) has μ + φ."""
    stays = exp(-(m.nu * m.beta + m.mu + m.gamma) * m.T)
    bracket = tanh((removal(m) if rate is None else rate) * m.tau / 2) + m.nu * m.theta * stays / (1 - stays)
    return m.A * per_susceptible(m) / (1 + m.alpha) * bracket * u_star(m.mu, m.mu, m.theta, m.T)


def floors(m: PulsedSVEIRS) -> tuple[float, float]:
    """A₁ and A₂ of (27), with ε = 0: floors for S and V while I is below I_* = μ(R_* − 1)/β."""
    force = m.mu * (r_lower(m) - 1)
    stays = exp(-(m.nu * force + m.mu + m.gamma) * m.T)
    S = u_star(m.A, m.mu + force, m.theta, m.T)
    return S, m.theta * stays / (1 - stays) * S


def condition_30(m: PulsedSVEIRS) -> float:
    """The left side of (30), which the proof of Theorem 2 takes to be above 1."""
    S, V = floors(m)
    return exp(-m.mu * m.omega) * (exp(-removal(m) * m.tau) * S + m.nu * V) / (1 + m.alpha)


def r_unvaccinated(m: PulsedSVEIRS) -> float:
    """Aβe^(−μω)/(μ(μ + φ + ρ)), which Corollary 2(i) compares with 1."""
    return per_susceptible(m) * capacity(m)


def r_corollaries(m: PulsedSVEIRS, period: float) -> float:
    """The number that θ_*, τ_* and ω_* each make 1. The paper has τ for `period`, where T belongs."""
    return r_unvaccinated(m) * _top(m, period)


def theta_lower(m: PulsedSVEIRS, period: float) -> float:
    """θ_* of Corollary 1."""
    return expm1(min(m.mu * period, 700)) * (r_unvaccinated(m) - 1)


def tau_lower(m: PulsedSVEIRS) -> float:
    """τ_* of Corollary 2(i), which is defined where `r_unvaccinated` exceeds 1."""
    return log1p(m.theta / (r_unvaccinated(m) - 1)) / m.mu


def omega_lower(m: PulsedSVEIRS, period: float) -> float:
    """ω_* of both corollaries. The first condition of Corollary 2(ii) says that it is positive."""
    without_latency = r_corollaries(replace(m, omega=0), period)
    return log(without_latency) / m.mu if without_latency else -inf


def ceilings(m: PulsedSVEIRS) -> tuple[float, float]:
    """Our eventual upper bounds on S and V, which hold however large the epidemic."""
    S = min(capacity(m), (1 + m.rho * exp(-m.mu * m.tau) / m.mu) * capacity(m) * _top(m, m.T))
    return S, min(capacity(m), m.theta * S / -expm1(-(m.mu + m.gamma) * m.T))


def ceiling_of_sum(m: PulsedSVEIRS) -> float:
    """Our eventual upper bound on S + V. It is Ψ₁ + Ψ₂, which are right for a population in fractions."""
    return capacity(m) * min(1, sum(psi(in_fractions(m))))


def r_extinction(m: PulsedSVEIRS) -> float:
    """Our R₊: below 1, the disease dies out in the consistent model from every start."""
    S, V = ceilings(m)
    return per_susceptible(m) * float(max(exposure(m, 0, V), exposure(m, S, V)))


def r_persistence(m: PulsedSVEIRS) -> float:
    """Our R₋: above 1, the disease persists in the consistent model from every positive start."""
    return per_susceptible(m) * float(exposure(m, s_free(m, [0, m.T]), v_free(m, m.T)).min())


def r_continuous(m: PulsedSVEIRS) -> float:
    """The limit of R₀ as T → 0, when every recruit is vaccinated at once."""
    return per_susceptible(m) * m.nu * m.A / (m.mu + m.gamma)


def _in_quarters(**drawn: Any) -> Case:
    """Times that are whole quarters of a year are quicker to solve. The theorems allow any history."""
    times = {name: round(4 * drawn[name]) / 4 for name in ("omega", "tau", "T")}
    made = case(beta=1, **drawn | times)
    return made.but(start=Always(made.start))


# The random diseases of the chapter's sweeps. A hunt draws from the wider GROUND.
DISEASES = Ground(
    _in_quarters,
    ranges={
        "A": (0.1, 10),
        "mu": (0.05, 0.8),
        "alpha": (0.02, 2),
        "nu": (0.02, 1.0),
        "gamma": (0.1, 2),
        "rho": (0.1, 2),
        "phi": (0.02, 1),
        "omega": (0.25, 2.4),
        "tau": (0.25, 5),
        "T": (1, 5),
        "theta": (0.1, 0.9),
        "s0": (0.1, 0.7),
        "v0": (0.01, 0.15),
        "i0": (0.001, 0.15),
    },
)


def _hunted(vaccinated: float, infectious: float, **drawn: float) -> dict[str, float]:
    rest = 1 - drawn["s0"]
    return drawn | {"beta": 1e-3, "v0": vaccinated * rest, "i0": infectious * (1 - vaccinated) * rest}


GROUND = Ground(
    case,
    ranges={
        "A": (1e-3, 1e3),
        "mu": (3e-3, 3),
        "alpha": (1e-4, 100),
        "nu": (1e-3, 1),
        "gamma": (0.01, 30),
        "rho": (0.01, 100),
        "phi": (1e-3, 10),
        "omega": (0.03, 10),
        "tau": (0.03, 30),
        "T": (0.1, 30),
        "theta": (0, 0.999),
        "s0": (1e-3, 0.99),
        "vaccinated": (1e-3, 0.99),  # a share of those who are not susceptible
        "infectious": (1e-6, 0.99),  # a share of the rest
    },
    parameters=_hunted,
    contact=["beta"],
    number=r_persistence,
)


def variant(rng: np.random.Generator) -> dict[str, float]:
    """Numbers for the exercises: a disease that meets R* < 1 and yet persists."""
    spans = {"A": (0.4, 0.6), "mu": (0.04, 0.06), "alpha": (0.03, 0.08), "nu": (0.6, 0.9), "gamma": (0.08, 0.15)}
    spans |= {"rho": (0.15, 0.25), "phi": (0.3, 0.4), "theta": (0.25, 0.4)}
    given = {name: round(float(rng.uniform(*span)), 2) for name, span in spans.items()}
    given |= {"omega": int(rng.integers(2, 5)) / 2, "tau": int(rng.integers(1, 4)) / 2, "T": 2, "beta": 1}
    given["beta"] = round(float(rng.uniform(0.85, 0.95)) / r_upper(case(**given).model), 2)
    return {name: given[name] for name in SYMBOLS}

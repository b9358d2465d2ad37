"""Moneim (2021): an SEIR model with an infectious latent period and periodic vaccination.

The paper's ν, α, β₁, β₂ and ρ are the model's mu, sigma, beta, beta_latent and r. Its two contact rates are
constant. It prints no ν, p, ρ(t) or starting values, so those here are ours.
"""

from dataclasses import dataclass
from functools import lru_cache, partial
from math import ceil, exp, expm1, pi, sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import cumulative_simpson, simpson
from scipy.special import i0e

from seirs_engine.errors import number
from seirs_engine.model import analysis
from seirs_engine.rates.fitting import OfArrays
from seirs_engine.rates.rates import as_rate, profile
from seirs_lib import Periodic, PeriodicSEIRS
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.sampling import START_RANGES, Ground, shares_of_population
from seirs_lib.papers import moneim2005
from seirs_lib.papers.moneim2005 import s_hat

# Section 6: the infectious days, the latent days and β₁.
DISEASES = {
    "measles": (3.65, 9.49, 0.0018),
    "mumps": (11.17, 18.26, 0.00081),
    "chickenpox": (9.13, 15.22, 0.00113),
    "rubella": (11.67, 10.65, 0.0007),
}


@dataclass(frozen=True)
class _Bump(OfArrays):
    """A function that compares equal to another with the same numbers, as a lambda would not."""

    height: float
    kappa: float
    T: float

    def __call__(self, t: Any) -> Any:
        return self.height * np.exp(self.kappa * (np.cos(2 * pi * t / self.T) - 1))


@lru_cache(maxsize=512)
def campaign(rho0: float, kappa: float = 3.0, T: float = 1.0) -> Periodic:
    """Our ρ(t), which the paper omits: proportional to exp(κ·cos(2πt/T)), with the mean ρ₀."""
    return Periodic(_Bump(rho0 / float(i0e(kappa)), kappa, T), T)


def disease(name: str, rho0: float = 0.0, p: float = 0.0, kappa: float = 3.0, T: float = 1.0) -> Case:
    """One of the paper's diseases, with its N and β₂ = β₁/2, and with our ν, campaign and start."""
    infectious, latent, beta = DISEASES[name]
    model = PeriodicSEIRS(
        N=1e6, mu=0.02, sigma=365 / latent, gamma=365 / infectious, beta=beta, beta_latent=beta / 2,
        p=p, r=campaign(rho0, kappa, T),
    )  # fmt: skip
    words = f"{name} with $ρ₀ = {rho0:g}$" + (f" and $p = {p:g}$" if p else "")
    return Case(model, {"S": 30000, "E": 100, "I": 100}, words)


def case(
    N: float = 1e6, mu: float = 0.02, sigma: float = 38.46, gamma: float = 100.0, beta: float = 0.0018,
    beta_latent: float = 0.0009, p: float = 0.0, rho0: float = 0.5, kappa: float = 3.0, T: float = 1.0,
    S0: float = 30000.0, E0: float = 100.0, I0: float = 100.0,
) -> Case:  # fmt: skip
    """System (2.1)–(2.4) under our campaign, with time in years. Section 5.2 takes E0 and I0 above zero."""
    number("N", N, 1e-6, 1e12)
    number("mu", mu, 1e-4, 10)
    number("sigma", sigma, 0.01, 1000)
    number("gamma", gamma, 0, 1000)
    number("beta", beta, 0, 1e6 / N)
    number("beta_latent", beta_latent, 0, 1e6 / N)
    r = campaign(number("rho0", rho0, 0, 20), number("kappa", kappa, 0, 300), number("T", T, 0.05, 10))
    start = {"S": number("S0", S0, 0, N), "E": number("E0", E0, 0, N, "(]"), "I": number("I0", I0, 0, N, "(]")}
    number("S0 + E0 + I0", sum(start.values()), 0, N)
    return Case(
        PeriodicSEIRS(N=N, mu=mu, sigma=sigma, gamma=gamma, beta=beta, beta_latent=beta_latent, p=p, r=r), start
    )


FIGURE_1 = disease("measles", 0.6, p=0.6)
FIGURE_2 = disease("measles", 0.3)
FIGURE_3 = disease("measles", 0.5)
FIGURE_4 = disease("measles", 0.6, kappa=30).but("measles with $ρ₀ = 0.6$ and $κ = 30$")


def per_susceptible(m: Any) -> float:
    """(β₂(ν + γ) + αβ₁)/((ν + γ)(ν + α)): the number that one case infects, for each susceptible."""
    a, b = m.mu + m.sigma, m.mu + m.gamma
    return float((m.beta_latent * b + m.sigma * m.beta) / (a * b))


def r_unvaccinated(m: PeriodicSEIRS) -> float:
    """The number that one case infects when everyone is susceptible."""
    return per_susceptible(m) * m.N


def p_critical(m: PeriodicSEIRS) -> float:
    """p_c: the coverage at birth that brings R₀ to 1 with no campaign."""
    return 1 - 1 / r_unvaccinated(m)


def rho_mean(m: PeriodicSEIRS) -> float:
    """ρ₀, the mean of ρ(t)."""
    return profile(as_rate("r", m.r)).mean


def steady_state(m: PeriodicSEIRS) -> dict[str, float]:
    """The endemic equilibrium under the constant rate ρ₀. It needs KνN(1 − p) > ν + ρ₀."""
    S = 1 / per_susceptible(m)
    E = (m.mu * m.N * (1 - m.p) - (m.mu + rho_mean(m)) * S) / (m.mu + m.sigma)
    return {"S": S, "E": E, "I": m.sigma * E / (m.mu + m.gamma)}


def _share_of_infectious(m: Any) -> float:
    """f: the share of the infections that the infectious cause, and not the exposed."""
    return float(1 - m.beta_latent / (m.mu + m.sigma) / per_susceptible(m))


def _steady_force(m: Any) -> float:
    """λ: the rate at which a susceptible is infected at `steady_state`."""
    steady = steady_state(m)
    return float(m.beta * steady["I"] + m.beta_latent * steady["E"])


def generation_time(m: Any) -> float:
    """G: the mean time from catching the disease to passing it on."""
    return float(1 / (m.mu + m.sigma) + _share_of_infectious(m) / (m.mu + m.gamma))


def natural_period(m: Any) -> float:
    """P: our estimate of the time between small outbreaks around `steady_state`, if G is short."""
    return 2 * pi * sqrt(generation_time(m) / _steady_force(m))


def damping(m: Any) -> float:
    """D: our estimate of the rate at which those outbreaks fade."""
    f, force = _share_of_infectious(m), _steady_force(m)
    variance = 1 / (m.mu + m.sigma) ** 2 + f * (2 - f) / (m.mu + m.gamma) ** 2  # of a generation's length
    lag = force * (1 - variance / generation_time(m) ** 2) / 4
    return float((m.mu + rho_mean(m) + force) / 2 - lag)


def contraction(m: PeriodicSEIRS) -> float:
    """exp(−νT − ∫ρ): the slope of the map Γ of Section 3."""
    return exp(-(m.mu + rho_mean(m)) * m.period)


def s_star(m: PeriodicSEIRS, t0: float = 0.0) -> float:
    """S*(t₀) of Section 3, the fixed point of Γ, by quadrature alone. ρ must be smooth, and highest at t = 0."""
    rho = as_rate("r", m.r)
    age = np.linspace(0, m.period, 2 * ceil(500 + 20 * (m.mu + rho(0.0)) * m.period) + 1)
    lost = cumulative_simpson(m.mu + rho(t0 - age), x=age, initial=0)
    return float(m.mu * m.N * (1 - m.p) * simpson(np.exp(-lost), x=age) / -expm1(-lost[-1]))


def s_smoothed(m: PeriodicSEIRS, t: ArrayLike) -> Any:
    """The integral of Definition 1: Ŝ averaged over the past, with the weight (ν + α)·exp(−(ν + α)·age)."""
    return moneim2005.smoothed(partial(s_hat, m), m.mu + m.sigma, m.period, t, analysis(m).edges)


def r_mean(m: PeriodicSEIRS) -> float:
    """The paper's R₀ of Section 4, which averages Ŝ over a period."""
    return per_susceptible(m) * moneim2005.mean(m, partial(s_hat, m))


@lru_cache(maxsize=1024)
def r_sup(m: PeriodicSEIRS) -> float:
    """R₀^sup of Definition 1."""
    return per_susceptible(m) * moneim2005.smoothed_extreme(m, partial(s_hat, m), 0, +1)


@lru_cache(maxsize=1024)
def r_inf(m: PeriodicSEIRS) -> float:
    """R₀^inf of (4.1)."""
    return per_susceptible(m) * moneim2005.smoothed_extreme(m, partial(s_hat, m), 0, -1)


def sides_of_5_4(m: Any) -> tuple[float, float]:
    """The left and right sides of (5.4), from a Fourier series of Ŝ: a second way to the supremum."""
    a, b, n = m.mu + m.sigma, m.mu + m.gamma, 8192
    waves = np.fft.rfft(m.disease_free(np.arange(n) * m.period / n)["S"])
    integral = np.fft.irfft(waves / (a + 2j * pi * np.arange(len(waves)) / m.period))
    contact = m.beta_latent * b + m.sigma * m.beta
    return float(integral.max()), b / contact if contact else np.inf


def _hunted(ratio: float, **drawn: float) -> dict[str, float]:
    return drawn | {"beta": 1e-6, "beta_latent": 1e-6 * ratio} | shares_of_population(1e6, drawn)


GROUND = Ground(
    case,
    ranges={
        "mu": (1e-3, 10),
        "sigma": (0.01, 300),
        "gamma": (0.01, 300),
        "ratio": (1e-3, 1e3),  # β₂/β₁
        "p": (0, 0.999),
        "rho0": (0.01, 20),
        "kappa": (0.01, 300),
        "T": (0.05, 10),
        **START_RANGES,
    },
    parameters=_hunted,
    contact=["beta", "beta_latent"],
    number=r_mean,
)


def variant(rng: np.random.Generator) -> dict[str, float]:
    """Numbers for the exercises: a disease like measles, under a campaign that gives a two-year cycle."""
    mu, sigma, gamma = round(rng.uniform(0.018, 0.022), 3), int(rng.integers(36, 45)), int(rng.integers(85, 116))
    ratio, births = rng.uniform(0.4, 0.6), rng.uniform(0.85, 0.95)  # β₂/β₁, and ν·R₀ without vaccination
    beta = round(births / mu / (1e6 * (ratio / sigma + 1 / gamma)), 5)
    generation = 1 / sigma + 1 / gamma / (1 + ratio * gamma / sigma)
    rho0 = round(births - mu - pi**2 * generation, 2)  # the disease's own rhythm then takes two years
    contact = {"beta": beta, "beta_latent": round(ratio * beta, 5)}
    return {"mu": mu, "sigma": sigma, "gamma": gamma, **contact, "rho0": rho0}

"""Ávila-Vales, Rivero-Esquivel and García-Almeida (2017): a periodic SEIRS model with general incidence.

The formulas take β and r to be `Cosine` rates, as the paper's examples do. Its LT is `model.period`.
"""

from dataclasses import replace
from functools import reduce
from math import ceil, cos, expm1, factorial, pi
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from seirs_engine.equations.fitted_incidence import Incidence
from seirs_engine.errors import number
from seirs_engine.rates.piecewise import Array
from seirs_lib import Cosine, Periodic, PeriodicSEIRS, Saturating
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.sampling import START_RANGES, Ground, shares_of_population

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


def case(
    N: float = 2.2e6, mu: float = 0.02, sigma: float = 38.5, gamma: float = 100, p: float = 0.85, delta: float = 0,
    beta0: float = 0.0018, beta1: float = 0.0002, r_mean: float = 0.1, r_amplitude: float = 0.004, L: float = 1,
    a: float = 1, S0: float = 1.5e6, E0: float = 4e5, I0: float = 4e4, r_peak: float = 0,
) -> Case:  # fmt: skip
    """System (76), by default Example 1.

    β = beta0 + beta1·cos 2πt, and r = r_mean + r_amplitude·cos(2π(t − r_peak)/L).
    """
    number("N", N, 1e-6, 1e12)
    number("mu", mu, 1e-4, 100)
    number("sigma", sigma, 1e-3, 2000)
    number("gamma", gamma, 0, 2000)
    number("delta", delta, 0, 365)
    number("beta0", beta0, 0, 1e8 / N, "(]")
    number("beta1 (at most beta0)", beta1, 0, beta0)
    number("r_mean", r_mean, 0, 365)
    number("r_amplitude (at most r_mean)", r_amplitude, 0, r_mean)
    if not number("L", L, 1, 20).is_integer():
        raise ValueError(f"L must be a whole number in [1, 20], got {L:g}.")
    number("r_peak (at most L)", r_peak, 0, L)
    number("a", a, 0, 1e12)
    start = {"S": number("S0", S0, 0), "E": number("E0", E0, 0), "I": number("I0", I0, 0)}
    for name, value in ("E0", E0), ("I0", I0):
        if value:
            number(f"{name} (unless it is 0)", value, 1e-100)
    number("S0 + E0 + I0 (at most N)", sum(start.values()), 0, N * (1 + 1e-14))
    beta, r = Cosine(beta0, beta1), Cosine(r_mean, r_amplitude, period=L, peak=r_peak)
    return Case(PeriodicSEIRS(N, mu, sigma, gamma, beta, r, p, delta, incidence=Saturating(a)), start)


EXAMPLE_1 = case().but("Example 1")
EXAMPLE_2 = case(beta0=0.005).but("Example 2")

# Ours. In the first the averaged number is below 1 and R₀ is above. In the second it is the other way round.
MISTIMED = case(
    N=1e6, p=0.01, delta=1, a=0, beta0=0.000363, beta1=0.000363 / 4, r_mean=3, r_amplitude=2.97, r_peak=0.35,
    S0=250000, E0=100, I0=50,
).but("a mistimed campaign")  # fmt: skip
FALSE_ALARM = case(beta0=0.0019, beta1=0.00152, S0=55000, E0=1, I0=1).but("Example 1 with strong seasons")


def slope(f: Incidence) -> float:
    """f′(0)."""
    return float(f(1e-100)) / 1e-100


def _integral(rate: Any, t: ArrayLike) -> Any:
    """The integral of a `Cosine` from 0 to t."""
    w, t = 2 * pi / rate.period, np.asarray(t)
    return rate.mean * t + rate.amplitude * (np.sin(w * (t - rate.peak)) + np.sin(w * rate.peak)) / w


def exponent(m: PeriodicSEIRS, t: ArrayLike, alpha: float = 0.0) -> Any:
    """The integral of β·f′(0)·α + μ + r + δ from 0 to t: the exponent in (10), (24), (32) and (62)."""
    return alpha * slope(m.incidence) * _integral(m.beta, t) + (m.mu + m.delta) * np.asarray(t) + _integral(m.r, t)


def inflow(m: PeriodicSEIRS, alpha: float = 0.0) -> float:
    """The constant term of (61), which for α = 0 is that of (9)."""
    return m.N * (m.mu * (1 - m.p) + m.delta) - 2 * m.delta * alpha


def s_hat(m: PeriodicSEIRS, t: ArrayLike, alpha: float = 0.0) -> Any:
    """Ŝ(t) of (10) and (11) for t in [0, LT], or for α > 0 the Ŝ(t, α) of (62) and (63)."""
    whole = float(exponent(m, m.period, alpha))
    pieces = ceil(whole / 8 + m.period)
    u = (np.arange(pieces)[:, None] + (_NODES + 1) / 2).ravel() / pieces
    ends = np.append(t, m.period)
    fade = exponent(m, ends, alpha)
    # The factor before the bracket in (10) goes inside the integral, where it cannot overflow.
    integrand = np.exp(exponent(m, np.outer(ends, u), alpha) - fade[:, None])
    gained = inflow(m, alpha) * ends * (integrand @ np.tile(_WEIGHTS, pieces)) / (2 * pieces)
    return (np.exp(-fade) * gained[-1] / -expm1(-whole) + gained)[:-1].reshape(np.shape(t))[()]


def transitions(m: PeriodicSEIRS) -> Array:
    """The matrix V of (15)."""
    return np.array([[m.mu + m.sigma, 0], [-m.sigma, m.mu + m.gamma]])


def psi(m: PeriodicSEIRS, t: float) -> Array:
    """The fundamental matrix (26) of z′ = −Vz. It is singular if γ = σ."""
    first, second = np.exp(-np.diag(transitions(m)) * t)
    return np.array([[(m.gamma - m.sigma) / m.sigma * first, 0], [first, second]])


def grid(m: PeriodicSEIRS) -> Array:
    """Even times over one period, on which the mean of a smooth periodic function is its average."""
    return np.linspace(0, m.period, ceil(256 * m.period), endpoint=False)


def _per_contact(m: PeriodicSEIRS) -> float:
    return slope(m.incidence) * m.sigma / ((m.mu + m.sigma) * (m.mu + m.gamma))


def r_average(m: Any) -> float:
    """The averaged number (77), which multiplies the mean of β by the mean of Ŝ."""
    return float(_per_contact(m) * m.beta.mean * m.disease_free(grid(m))["S"].mean())


def r_product(m: Any) -> float:
    """The same with the mean of the product βŜ. It is not in the paper."""
    return float(_per_contact(m) * np.mean(m.beta(grid(m)) * m.disease_free(grid(m))["S"]))


def taylor(m: Any, degree: int) -> Polynomial:
    """The Taylor polynomial of Ŝ about t = 0, from matching powers of t in (9)."""
    w = 2 * pi / m.r.period
    loss = [m.r.amplitude * w**k * np.cos(k * pi / 2 - w * m.r.peak) / factorial(k) for k in range(degree + 1)]
    loss[0] += m.mu + m.r.mean + m.delta
    terms = [float(s_hat(m, 0.0))]
    for k in range(degree):
        terms.append((inflow(m) * (k == 0) - np.dot(loss[: k + 1], terms[::-1])) / (k + 1))
    return Polynomial(terms)


def with_taylor(m: Any, degree: int) -> PeriodicSEIRS:
    """A model whose linear system is (80) with that polynomial for Ŝ: its own Ŝ is 1, and β carries the rest."""
    terms, b = taylor(m, degree).coef[::-1].tolist(), m.beta

    def beta_times_s(t: float) -> float:
        S = reduce(lambda total, term: total * t + term, terms)  # plain floats: this runs over 10,000 times
        return float(S * (b.mean + b.amplitude * cos(2 * pi * (t - b.peak) / b.period)))

    linear: PeriodicSEIRS = replace(m, N=1, p=0, r=0, beta=Periodic(beta_times_s, m.period))
    return linear


def incidences(a: float, c: float = 1.0) -> dict[str, tuple[Incidence, float]]:
    """Five functions that meet (A1) to (A5), each with its f″(0). The last three have f′(0) = c."""
    return {
        "$I$": (Saturating(0), 0),
        "$I/(1 + aI)$": (Saturating(a), -2 * a),
        "$c(1 − e^{−aI})/a$": (lambda I: -c * np.expm1(-a * I) / a, -c * a),
        "$c·ln(1 + aI)/a$": (lambda I: c * np.log1p(a * I) / a, -c * a),
        "$cIe^{−aI}$": (lambda I: c * I * np.exp(-a * I), -2 * c * a),
    }


def _incidence(kind: int, crowding: float, N: float, c: float, q: float) -> Incidence:
    """One of those five, or for kind 5 that of people who take fright."""
    if kind == 5:
        return Saturating((crowding / N) ** q, q)
    if kind == 4:  # so that exp(−aI) stays above zero
        crowding = min(crowding, 100)
    return list(incidences(crowding / N, c).values())[kind][0]


def _swept(**drawn: float) -> Case:
    N, r = drawn["N"], drawn["r"]
    model = PeriodicSEIRS(
        N,
        drawn["mu"],
        drawn["sigma"],
        drawn["gamma"],
        beta=Cosine(1 / N, drawn["season"] / N),
        r=Cosine(r, r * drawn["campaign"], int(drawn["L"]), drawn["peak"]),
        p=drawn["p"],
        delta=drawn["delta"] if drawn["waning"] > 0.25 else 0,
        incidence=_incidence(int(drawn["kind"]), drawn["crowding"], N, drawn["c"], drawn["q"]),
    )
    cases = N * (1 - drawn["s"]) * drawn["share"]
    return Case(model, {"S": N * drawn["s"], "E": cases * drawn["latent"], "I": cases * (1 - drawn["latent"])})


# What the sweeps of the chapter and the essays draw from
DISEASES = Ground(
    _swept,
    ranges={
        "N": (1e3, 1e7),
        "mu": (0.02, 0.5),
        "sigma": (4, 60),
        "gamma": (4, 120),
        "p": (0, 0.9),
        "delta": (0.02, 2),
        "waning": (0, 1),  # immunity wanes in three cases out of four
        "r": (0.02, 2),
        "L": (1, 3.999),
        "season": (0, 0.9),  # the amplitude of β, as a share of its mean
        "campaign": (0, 0.9),  # and that of r
        "peak": (0, 3),
        "kind": (0, 4.999),
        "crowding": (0.1, 1e5),  # a·N
        "c": (0.3, 2),
        "q": (1.05, 4),
        "s": (0.01, 0.99),  # the share of people who start susceptible
        "share": (1e-6, 0.99),  # of the rest, those who start infected
        "latent": (0.11, 0.9),  # of those, the exposed
    },
)


def _hunted(season: float, campaign: float, crowding: float, L: float, **drawn: float) -> dict[str, float]:
    N = drawn["N"]
    rates = {"beta0": 1 / N, "beta1": season / N, "r_amplitude": campaign * drawn["r_mean"], "a": crowding / N}
    return drawn | rates | {"L": int(L)} | shares_of_population(N, drawn)


# What a hunt draws from: far wider ranges, in the terms of the `parameters` cell
GROUND = Ground(
    case,
    ranges={
        "N": (1, 1e9),
        "mu": (1e-3, 10),
        "sigma": (0.01, 300),
        "gamma": (0.01, 300),
        "delta": (1e-3, 100),
        "p": (0, 1),
        "r_mean": (1e-3, 30),
        "season": (0, 0.999),  # the amplitude of β, as a share of its mean
        "campaign": (0, 0.999),  # and that of r
        "crowding": (1e-3, 1e7),  # a·N
        "L": (1, 4.999),
        **START_RANGES,
    },
    parameters=_hunted,
    contact=["beta0", "beta1"],
    number=r_product,
)


def variant(rng: np.random.Generator) -> dict[str, float]:
    """Numbers for the exercises: a strongly seasonal disease with R₀ < 1, whose averaged number is above 1."""
    N, sigma, gamma = 100_000 * int(rng.integers(5, 31)), int(rng.integers(20, 41)), int(rng.integers(80, 121))
    mu, p, r, a = (round(rng.uniform(*span), 2) for span in [(0.01, 0.03), (0.5, 0.85), (0.06, 0.2), (0.01, 0.2)])
    S = N * mu * (1 - p) / (mu + r)
    beta0 = float(f"{rng.uniform(1.005, 1.02) * (mu + sigma) * (mu + gamma) / (sigma * S):.4g}")
    beta1 = float(f"{rng.uniform(0.7, 0.9) * beta0:.2g}")
    return {"N": N, "mu": mu, "sigma": sigma, "gamma": gamma, "p": p, "r": r, "beta0": beta0, "beta1": beta1, "a": a}

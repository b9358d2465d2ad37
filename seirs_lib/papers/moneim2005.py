"""Moneim and Greenhalgh (2005): an SEIRS model with seasonal contact and periodic vaccination.

The paper's period LT is `model.period`. Its incidence is βSI, so `incidence` and `beta_latent` are not read.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from math import ceil, expm1, floor, log, sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from seirs_engine import Cycle
from seirs_engine.errors import number
from seirs_engine.model import analysis
from seirs_engine.rates.piecewise import Array
from seirs_engine.rates.rates import as_rate
from seirs_engine.thresholds.linear_system import MAX_SPAN
from seirs_lib import Cosine, PeriodicSEIRS, SolverError
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.sampling import Ground
from seirs_lib.models.periodic_seirs import find_cycle

Function = Callable[[Array], Any]  # takes and returns arrays

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_ZOOM = np.linspace(0, 1, 33)
INSIDE = 0.9  # where the paper gives a constant only an upper limit, we take this fraction of it

# One formula reads a model many times, and `analysis` would record its equations each time.
_analysis = lru_cache(maxsize=1024)(analysis)


def case(
    N: float = 1e6, mu: float = 0.02, sigma: float = 36, gamma: float = 50, delta: float = 0.2, p: float = 0.5,
    beta_mean: float = 2e-4, beta_swing: float = 0.15, T: float = 1, r_mean: float = 0.3, r_swing: float = 0.8,
    r_peak: float = 0.5, L: float = 2, s0: float = 0.3, i0: float = 1e-3,
) -> Case:  # fmt: skip
    """System (1)–(5) with cosine rates. The paper has no parameter values, so the defaults are ours.

    Each swing is a fraction of its mean. At t = 0 the fractions s0 and i0 are susceptible and infectious,
    and the rest are immune. The ranges of the rates, per year, keep the chapter's runs within the solver's reach.
    """
    number("N", N, 1, 1e12)
    number("mu", mu, 1e-3, 100)
    for name, rate in {"sigma": sigma, "gamma": gamma}.items():
        number(name, rate, 0.01, 1000)
    for name, rate in {"delta": delta, "r_mean": r_mean}.items():
        number(name, rate, 0, 1000)
    for name, fraction in {"p": p, "beta_swing": beta_swing, "r_swing": r_swing, "s0": s0}.items():
        number(name, fraction, 0, 1)
    number("s0 + i0", s0 + number("i0", i0, 0, 1), high=1)
    number("beta_mean", beta_mean, 0, 1e5 / N)
    if number("L", L, 1, 20) % 1:
        raise ValueError(f"L must be a whole number in [1, 20], got {L:g}.")
    number("T", T, 0.01, min(20, MAX_SPAN / (L * (mu + max(sigma, gamma)))))
    beta = Cosine(beta_mean, beta_mean * beta_swing, T)
    r = Cosine(r_mean, r_mean * r_swing, L * T, number("r_peak", r_peak, -1000, 1000))
    return Case(PeriodicSEIRS(N, mu, sigma, gamma, beta, r, p, delta), {"S": s0 * N, "E": 0.0, "I": i0 * N})


def fading(m: PeriodicSEIRS, first: ArrayLike, last: ArrayLike) -> Any:
    """The factor in (7) by which a gap between two disease-free solutions shrinks from `first` to `last`."""
    return np.exp(-(m.mu + m.delta) * np.subtract(last, first) - _integral_of_r(m, last) + _integral_of_r(m, first))


def s_star(m: PeriodicSEIRS, t0: float) -> float:
    """S*(t₀) of (9), by quadrature alone."""
    edges = t0 + _cells(m.period, m.mu + m.delta + highest(m, "r"), _grid(m) - t0)
    integral = _faded(lambda t: fading(m, t, edges[-1]), 0, edges[:-1], edges[1:]).sum()
    return float(m.N * (m.mu * (1 - m.p) + m.delta) * integral / (1 - fading(m, 0, m.period)))


def highest(m: PeriodicSEIRS, name: str) -> float:
    """β_max or r_max."""
    rate = as_rate(name, getattr(m, name))
    return rate.mean + abs(rate.amplitude) if isinstance(rate, Cosine) else _extreme(rate, _grid(m), +1)


def smoothed(func: Function, rate: float, period: float, t: ArrayLike, breakpoints: ArrayLike = ()) -> Any:
    """The average of a periodic func ≥ 0 over the past, with the weight rate·exp(−rate·age). It is Z(t) of Section 7.

    Example:
        >>> import numpy as np
        >>> from seirs_lib.papers.moneim2005 import smoothed
        >>> print(f"{smoothed(lambda t: 1 + np.cos(t), 1, 2 * np.pi, 0):.10f}")
        1.5000000000
    """
    return _smoother(func, rate, _cells(period, rate, breakpoints))(np.asarray(t, dtype=float))[()]


def smoothed_extreme(m: PeriodicSEIRS, func: Function, lam: float, sign: int) -> float:
    """The greatest (sign +1) or least (−1) integral of (μ + σ)·func(t − ζ)·exp(−(μ + σ + λ)ζ) over all ζ > 0."""
    rate = m.mu + m.sigma + lam
    edges = _grid(m, rate)
    return (m.mu + m.sigma) / rate * _extreme(_smoother(func, rate, edges), edges, sign)


def s_hat(m: PeriodicSEIRS, t: ArrayLike) -> Any:
    """Ŝ, as the solver finds it."""
    return np.maximum(_analysis(m).free_upstream.at(np.asarray(t, dtype=float))["S"], 0)


def y(m: PeriodicSEIRS, t: ArrayLike) -> Any:
    """y = βŜ: the rate at which one case infects, while the disease is rare."""
    return as_rate("beta", m.beta)(t) * s_hat(m, t)


def per_y(m: PeriodicSEIRS) -> float:
    """σ/((μ + σ)(μ + γ)): the time that a newly infected person can expect to be infectious."""
    return m.sigma / ((m.mu + m.sigma) * (m.mu + m.gamma))


def mean(m: PeriodicSEIRS, func: Function) -> float:
    """The mean over one period of a function that jumps only where the model's rates do."""
    edges = _grid(m)
    return float(_faded(func, 0, edges[:-1], edges[1:]).sum() / edges[-1])


def doses_a_year(m: PeriodicSEIRS) -> float:
    """The mean of rŜ: the doses that are given after birth, while there is no disease."""
    return mean(m, lambda t: as_rate("r", m.r)(t) * s_hat(m, t))


def r_c(m: PeriodicSEIRS) -> float:
    """R₀^c of (10): the conjectured threshold."""
    return per_y(m) * mean(m, lambda t: y(m, t))


@lru_cache(maxsize=1024)
def r_sup(m: PeriodicSEIRS) -> float:
    """R₀^sup of (11)."""
    return per_y(m) * smoothed_extreme(m, lambda t: y(m, t), 0, +1)


@lru_cache(maxsize=4096)
def r_inf(m: PeriodicSEIRS, lam: float = 0.0) -> float:
    """R₀^inf of (12), or with `lam` the function R̄(λ) of Definition 5.1."""
    return per_y(m) * smoothed_extreme(m, lambda t: y(m, t), lam, -1)


def r_max(m: PeriodicSEIRS) -> float:
    """R₀^max of Section 7."""
    return per_y(m) * highest(m, "beta") * _extreme(lambda t: s_hat(m, t), _grid(m), +1)


def r_min(m: PeriodicSEIRS) -> float:
    """R₀^min of Section 7."""
    beta_min, s_min = (_extreme(f, _grid(m), -1) for f in (as_rate("beta", m.beta), lambda t: s_hat(m, t)))
    return per_y(m) * beta_min * s_min


def r_root(m: PeriodicSEIRS) -> float:
    """Our lower bound on R₀: R₀^c with the square of the mean of √y in place of the mean of y."""
    return per_y(m) * mean(m, lambda t: np.sqrt(y(m, t))) ** 2


def r_slow(m: PeriodicSEIRS) -> float:
    """Our closer lower bound: the divisor of y at which the growth rate, with y held still, has the mean zero."""
    a = m.mu + m.sigma
    b = m.mu + m.gamma

    def mean_growth(divisor: float) -> float:
        return mean(m, lambda t: np.sqrt((a - b) ** 2 / 4 + m.sigma * y(m, t) / divisor)) - (a + b) / 2

    low = r_root(m) / 2
    return float(brentq(mean_growth, low, 2 * r_c(m), xtol=1e-13 * low)) if low else 0.0


def fastest_exit(m: PeriodicSEIRS) -> float:
    """β_max·N + μ + r_max: the highest rate at which people can leave S."""
    return highest(m, "beta") * m.N + m.mu + highest(m, "r")


def restart(m: PeriodicSEIRS, eps0: float, as_printed: bool = False) -> tuple[float, float]:
    """T₂ and log E₁ of Lemma 5.3 if p < 1, and of Lemma 5.4 if p = 1.

    Lemma 5.4 has T₄ in E₁ `as_printed`, where its argument gives T₂.
    """
    T3 = log(2) / fastest_exit(m)
    T4 = log(2) / (m.mu + m.delta)
    if m.p < 1:
        inflow = m.mu * m.N * (1 - m.p)
        x = ceil(T3 / m.period)
    else:
        inflow = m.delta * m.mu * m.N / (2 * (m.mu + m.delta))
        x = ceil((T4 + T3) / m.period)
    T2 = (x + 1) * m.period
    S1 = inflow / (2 * fastest_exit(m))
    beta = as_rate("beta", m.beta)
    edges = _grid(m, m.gamma)
    integral = _faded(lambda t: beta(t) * np.exp(-m.gamma * t), 0, edges[:-1], edges[1:]).sum()
    log_E2 = log(eps0 * S1 * integral) - m.gamma * x * m.period
    return T2, log_E2 - (m.mu + m.sigma) * (T4 if as_printed and m.p == 1 else T2)


class Constants(NamedTuple):
    """The constants of Definitions 5.1 to 5.3, under the paper's names."""

    lam1: float
    r_bar: float  # R̄(λ₁)
    beta_sup: float
    eta: float
    K1: float
    eps0: float
    psi: float


@lru_cache(maxsize=1024)
def constants(m: PeriodicSEIRS) -> Constants:
    """Definitions 5.1 to 5.3, for a model with R₀^inf > 1."""
    a = m.mu + m.sigma
    b = m.mu + m.gamma
    loss = m.mu + m.delta
    beta_max = highest(m, "beta")
    excess = number("r_inf(model)", r_inf(m), 1, ends="()") - 1
    beyond = min(sqrt(excess * a * b), excess * a * b / (a + b))
    lam1 = brentq(lambda z: z * z + (a + b) * z + (1 - r_inf(m, z)) * a * b / 2, 0, beyond, xtol=1e-12 * beyond)
    r_bar = r_inf(m, lam1)
    beta_sup = smoothed_extreme(m, as_rate("beta", m.beta), lam1, +1)
    eta = lam1 / (a + lam1) / 2  # half of the most that (19) allows
    K1 = (r_bar - 1) * a * b * (1 - eta) / (4 * (1 + beta_max * m.N / a + 2 * m.gamma / loss) * m.sigma * beta_sup)
    eps0 = INSIDE * min(a / beta_max, m.N * loss / (2 * m.gamma), K1)
    psi = INSIDE * min(K1 / 2, m.N * (1 - beta_max * eps0 / a), m.N - 2 * m.gamma * eps0 / loss)
    return Constants(lam1, r_bar, beta_sup, eta, K1, eps0, psi)


def longest_dip(m: PeriodicSEIRS) -> float:
    """T̃ in the proof of Theorem 5.1, with T₂ for its T₄. The paper has no formula for T₀ and T₁, so those are ours."""
    c = constants(m)
    a = m.mu + m.sigma
    b = m.mu + m.gamma
    T0 = log(m.N / c.psi) / a
    T1 = m.period + log(m.N / c.psi) / (m.mu + m.delta + mean(m, as_rate("r", m.r)))
    T2, log_E1 = restart(m, c.eps0)
    k = floor(-log(c.eta) / ((a + c.lam1) * m.period)) + 1  # the least that satisfies (16)
    late = max(T0, T1, T2) + k * m.period
    by_I = log(c.eps0 / 2) - b * late
    by_E = log(m.sigma / (2 * (b + c.lam1))) + log_E1 - a * (late - T2)
    log_eps1 = log(INSIDE) + min(by_I, by_E)
    return late + (log(c.eps0) - log_eps1) / c.lam1


def log_eta3(m: PeriodicSEIRS, log_I: float) -> float:
    """The logarithm of the floor for R in Lemma 6.1, given that of a floor for I."""
    return _log_sum(m.mu * m.N * m.p, m.gamma, log_I) - log(m.mu + m.delta)


def log_eta4(m: PeriodicSEIRS, log_R: float) -> float:
    """The logarithm of the floor for S in Lemma 6.2, given that of a floor for R."""
    return _log_sum(m.mu * m.N * (1 - m.p), m.delta / 2, log_R) - log(fastest_exit(m))


def log_e_floor(m: PeriodicSEIRS, log_S: float, log_I: float) -> float:
    """The logarithm of the floor ε₂ for E in Lemma 6.3, given those of floors for S and I."""
    a = m.mu + m.sigma
    integral = smoothed(as_rate("beta", m.beta), a, m.period, 0, _grid(m)) * -expm1(-a * m.period) / a
    return log_S + log_I + log(integral / 2) - a * m.period


def orbit(m: PeriodicSEIRS) -> Cycle:
    """An LT-periodic solution with the disease present, stable or not, for cosine rates.

    Newton's method starts from the equilibrium under the mean rates. If that is too far, the swings are
    turned up by stages, and if the orbit is lost on the way, guesses are read off a run.
    """
    beta: Any = as_rate("beta", m.beta)
    r: Any = as_rate("r", m.r)
    if r_c(m) <= 1:
        raise ValueError(f"r_c(model) must lie in (1, inf) for such an orbit to exist, got {r_c(m):.6g}.")
    S = 1 / (per_y(m) * beta.mean)
    I = S * (r_c(m) - 1) * (m.mu + m.delta + r.mean) / (1 / per_y(m) + m.delta * (1 + (m.mu + m.gamma) / m.sigma))
    level = {"S": S, "E": (m.mu + m.gamma) * I / m.sigma, "I": I}
    guess, done, stride = level, 0.0, 1.0
    while stride > 0.01:
        part = min(done + stride, 1)
        rates = [replace(rate, amplitude=part * rate.amplitude) for rate in (beta, r)]
        if found := _newton(replace(m, beta=rates[0], r=rates[1]), guess):
            if part == 1:
                return found
            guess, done, stride = found.start, part, 1.5 * stride
        else:
            stride = (part - done) / 2
    run = m.simulate(level, 200 * m.period)
    for k in range(200, 0, -4):
        if found := _newton(m, run.at(k * m.period)):
            return found
    raise SolverError("Newton's method found no periodic orbit, by continuation or from a run.")


def _swept(kind: float, L: float, beta_swing: float, **drawn: float) -> dict[str, float]:
    """One disease in ten has a constant β, which the paper also allows."""
    return drawn | {"L": floor(L), "beta_swing": 0 if kind < 1 else beta_swing}


# The ranges of the book's sweeps, in which a long run is quick. Those of GROUND are far wider.
DISEASES = Ground(
    case,
    ranges={
        "mu": (0.01, 0.1),
        "sigma": (4, 60),
        "gamma": (4, 80),
        "delta": (0.03, 2),
        "p": (0, 0.99),
        "beta_swing": (0.01, 0.7),
        "T": (0.5, 1.5),
        "r_mean": (0.03, 2),
        "r_swing": (0.02, 1),
        "r_peak": (0, 3),
        "L": (1, 3.999),
        "s0": (0, 0.9),
        "i0": (1e-8, 0.1),
        "kind": (0, 10),
    },
    parameters=_swept,
)


def _hunted(share: float, L: float, peak: float, **drawn: float) -> dict[str, float]:
    timing = {"L": floor(L), "r_peak": peak * floor(L) * drawn["T"]}
    return drawn | timing | {"beta_mean": 1e-6, "i0": share * (1 - drawn["s0"])}


GROUND = Ground(
    case,
    ranges={
        "mu": (1e-3, 10),
        "sigma": (0.01, 300),
        "gamma": (0.01, 300),
        "delta": (1e-3, 300),
        "p": (0, 1),
        "beta_swing": (0, 1),
        "T": (0.05, 10),
        "r_mean": (1e-3, 100),
        "r_swing": (0, 1),
        "peak": (0, 1),  # as a share of LT
        "L": (1, 4.999),
        "s0": (0, 0.99),
        "share": (1e-8, 0.99),  # of those who are not susceptible, the infectious
    },
    parameters=_hunted,
    contact=["beta_mean"],
    number=r_c,
)


def variant(rng: np.random.Generator) -> dict[str, float]:
    """Numbers for the exercises: a disease that persists, and that the paper's two theorems leave undecided."""
    sigma, gamma = int(rng.integers(25, 50)), int(rng.integers(35, 75))
    delta, p, r, swing = (round(rng.uniform(*span), 2) for span in [(0.2, 0.5), (0.3, 0.8), (0.3, 0.8), (0.4, 0.6)])
    m = PeriodicSEIRS(N=1e6, mu=0.02, sigma=sigma, gamma=gamma, beta=1, r=r, p=p, delta=delta)
    beta = float(f"{rng.uniform(1.15, 1.35) / r_c(m):.3g}")
    rates = {"mu": 0.02, "sigma": sigma, "gamma": gamma, "delta": delta, "p": p, "r": r}
    return {"N": 1_000_000, **rates, "beta_mean": beta, "beta_swing": swing}


def _newton(m: PeriodicSEIRS, guess: dict[str, float]) -> Cycle | None:
    """The orbit near a guess. Trial points may leave the region D, where the solver can fail."""
    try:
        with np.errstate(all="ignore"):
            found = find_cycle(m, guess)
    except (SolverError, np.linalg.LinAlgError):
        return None
    return found if sum(found.start.values()) <= m.N else None


def _integral_of_r(m: PeriodicSEIRS, t: ArrayLike) -> Any:
    """The integral of r from 0 to t."""
    edges = _grid(m)
    cycles, t = np.divmod(np.asarray(t, dtype=float), edges[-1])
    total = np.append(0, np.cumsum(_faded(as_rate("r", m.r), 0, edges[:-1], edges[1:])))
    k = np.searchsorted(edges, t, side="right") - 1
    return cycles * total[-1] + total[k] + _faded(as_rate("r", m.r), 0, edges[k], t)


def _log_sum(constant: float, factor: float, log_x: float) -> float:
    """log(constant + factor·x), for an x too small for a float."""
    with np.errstate(divide="ignore"):
        return float(np.logaddexp(np.log(constant), np.log(factor) + log_x))


def _cells(period: float, rate: float, breakpoints: ArrayLike) -> Array:
    """The edges of cells so short that eight Gauss points integrate each to round-off."""
    even = np.linspace(0, period, max(64, ceil(rate * period / 2)) + 1)
    return np.union1d(even, np.mod(breakpoints, period))


def _grid(m: PeriodicSEIRS, rate: float = 0.0) -> Array:
    return _cells(_analysis(m).period, rate, _analysis(m).edges)


def _faded(func: Function, rate: float, first: Array, last: Array) -> Array:
    """The integrals of func(s)·exp(−rate·(last − s)) from each `first` to its `last`."""
    half = (last - first) / 2
    age = half[..., None] * (1 + _NODES)
    return np.asarray(half * ((func(last[..., None] - age) * np.exp(-rate * age)) @ _WEIGHTS))


def _smoother(func: Function, rate: float, edges: Array) -> Function:
    """The periodic solution of Z′ = rate·(func − Z). Sums are kept as logarithms, which cannot overflow."""
    with np.errstate(divide="ignore"):
        gains = np.log(rate * _faded(func, rate, edges[:-1], edges[1:])) + rate * edges[1:]
    from_zero = np.append(0, np.exp(np.logaddexp.accumulate(gains) - rate * edges[1:]))
    at_edges = from_zero + from_zero[-1] / -expm1(-rate * edges[-1]) * np.exp(-rate * edges)

    def Z(t: Array) -> Any:
        t = np.mod(t, edges[-1])
        k = np.searchsorted(edges, t, side="right") - 1
        return at_edges[k] * np.exp(-rate * (t - edges[k])) + rate * _faded(func, rate, edges[k], t)

    return Z


def _extreme(func: Function, edges: Array, sign: int) -> float:
    """The greatest (sign +1) or least (−1) value of a periodic function: zoom in on its best peaks, up to 20."""
    edges = edges[np.append(np.diff(edges) > 1e-9 * edges[-1], True)]
    values = sign * func(edges[:-1])
    wrapped = np.concatenate([values[-1:], values, values[:1]])
    peaks = np.flatnonzero((values >= wrapped[:-2]) & (values >= wrapped[2:]))
    peaks = peaks[np.argsort(values[peaks])[-20:]]
    around = np.append(edges[-2] - edges[-1], edges)
    low = around[peaks]
    high = around[peaks + 2]
    best = values.max()
    rows = np.arange(len(peaks))
    for _ in range(4):
        t = low[:, None] + (high - low)[:, None] * _ZOOM
        values = sign * func(t)
        best = max(best, values.max())
        k = values.argmax(axis=1)
        low = t[rows, np.maximum(k - 1, 0)]
        high = t[rows, np.minimum(k + 1, len(_ZOOM) - 1)]
    return float(sign * best)

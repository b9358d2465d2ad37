"""The weighted count of cases U in the models without delays: the floor under it, and how it fades at R₀ = 1.

The essay book/beyond/threshold has the proofs, in the same letters. The rates must be smooth.
Weights are kept as logarithms, since a fast disease changes them by more than a float can hold.
"""

from dataclasses import dataclass
from itertools import product
from math import ceil, log
from typing import Any

import numpy as np
from scipy.integrate import cumulative_trapezoid

from seirs_engine import Array
from seirs_lib import Always, PeriodicSEIRS, Run, SolverError
from seirs_lib.chapter import Case, Outcome, close
from seirs_lib.papers.avila2017 import slope, transitions

MOST_STEPS = 1_000_000


def rate_at(rate: Any, t: Array) -> Any:
    """A rate of the model, which may be a plain number, at these times."""
    return rate(t) if callable(rate) else np.full_like(t, rate)


@dataclass(frozen=True)
class Weights:
    """ln w_E and ln w_I, at even times over one period. w_I(0) is 1."""

    t: Array
    log_E: Array
    log_I: Array

    def log_count(self, run: Run, since: float = 0) -> Any:
        """ln U over one period of a run. `since` is a whole number of periods."""
        t = since + self.t
        return np.logaddexp(self.log_E + run.log("E", t), self.log_I + run.log("I", t))

    def repeat(self) -> Outcome:
        """Whether they end the period as they began it, as they do only if the growth rate is right."""
        logs = np.column_stack([self.log_E, self.log_I])
        return close("the weights are periodic", logs[-1], logs[0], 1e-5, scale=1)


def weights(m: PeriodicSEIRS) -> Weights:
    """The weights for which U′ = gU in the linear equations. β must not be always zero, nor Ŝ zero."""
    g = m.growth_rate()
    leaving = transitions(m) + g * np.eye(2)
    count = ceil(max(4 * m.period * leaving.trace(), 512 * m.period, 512))
    if count > MOST_STEPS:
        raise SolverError(f"the weights of so fast a disease need more than {MOST_STEPS:,} steps in one period")
    t, h = np.linspace(0, m.period, count + 1, retstep=True)

    def matrix(t: Array) -> Any:
        """That of the linear equations, with their trend divided out."""
        S = m.disease_free(t)["S"]
        infections = np.zeros((len(t), 2, 2))
        infections[:, 0, 0] = rate_at(m.beta_latent, t) * S
        infections[:, 0, 1] = rate_at(m.beta, t) * S * slope(m.incidence)
        return infections - leaving

    # Each step is a matrix, by Magnus's method of order 4.
    matrices = matrix(np.linspace(0, m.period, 2 * count + 1))
    first, middle, last = matrices[:-1:2], matrices[1::2], matrices[2::2]
    steps = _exponentials(h * (first + 4 * middle + last) / 6 + h**2 * (last @ first - first @ last) / 12)
    to_the_end, log_sizes = _products(steps)
    values, vectors = np.linalg.eig(to_the_end[0].T)
    logs = np.log(np.abs(vectors[:, values.real.argmax()]) @ to_the_end) + log_sizes[:, None]
    return Weights(t, *(logs - logs[0, 1]).T)


def _exponentials(matrices: Array) -> Any:
    """The exponential of each 2 × 2 matrix. Less its mean eigenvalue, a matrix has the eigenvalues ±`gap`."""
    mean = matrices.trace(axis1=1, axis2=2)[:, None, None] / 2
    rest = matrices - mean * np.eye(2)
    gap = np.emath.sqrt(-np.linalg.det(rest))[:, None, None]
    return np.exp(mean) * (np.cosh(gap) * np.eye(2) + np.sinc(1j * gap / np.pi) * rest).real


def _products(steps: Array) -> tuple[Array, Array]:
    """For each time, the product of all later steps: scaled to a largest entry of 1, and the logarithm of the scale."""
    products = [np.eye(2)]
    sizes = [1.0]
    for step in steps[::-1]:
        longer = products[-1] @ step
        sizes.append(longer.max())
        products.append(longer / sizes[-1])
    return np.array(products[::-1]), np.cumsum(np.log(sizes))[::-1]


def crowding(m: PeriodicSEIRS) -> float:
    """The least k with f′(0)I − f(I) ≤ kI² up to I = N. Shortfalls too small to tell from round-off are left out."""

    def needed(I: Array) -> Any:
        tangent = slope(m.incidence) * I
        shortfall = tangent - np.vectorize(m.incidence)(I)
        return np.where(shortfall > 1e-7 * tangent, shortfall / I**2, 0)

    coarse = m.N * np.geomspace(1e-24, 1, 81)  # each is about twice the last
    peak = coarse[needed(coarse).argmax()]
    return float(needed(np.geomspace(peak / 2, min(2 * peak, m.N), 61)).max())


def leverage(m: PeriodicSEIRS, w: Weights) -> float:
    """A: the most that one more susceptible can add to the growth rate of U."""
    by_infectious = rate_at(m.beta, w.t) * slope(m.incidence) * np.exp(w.log_E - w.log_I)
    return float(max(by_infectious.max(), rate_at(m.beta_latent, w.t).max()))


@dataclass(frozen=True)
class Floor:
    """The constants in V′ ≥ g(1 − U/u*), where V = ln U − AY/ν and Y is the shortfall of S below Ŝ."""

    w: Weights
    S_hat: Array  # at the times of the weights
    g: float
    nu: float
    A: float
    log_u_star: float

    @property
    def depth(self) -> float:
        """The most by which V can lie below ln U."""
        return float(self.A * self.S_hat.max() / self.nu)

    @property
    def log_floor(self) -> float:
        """The logarithm of the level that U ends up above."""
        return self.log_u_star - self.depth

    def potential(self, run: Run, since: float = 0) -> Any:
        """V over one period of a run."""
        shortfall = np.maximum(self.S_hat - run.value("S", since + self.w.t), 0)
        return self.w.log_count(run, since) - self.A * shortfall / self.nu


def floor(m: PeriodicSEIRS) -> Floor:
    """The constants of a model with R₀ > 1."""
    g = m.growth_rate()
    if g <= 0:
        raise ValueError(f"a floor needs R₀ > 1, got {m.r0():.6g}.")
    w = weights(m)
    S = m.disease_free(w.t)["S"]
    contact = rate_at(m.beta, w.t) * S
    nu = m.mu + m.delta + rate_at(m.r, w.t).min()
    A = leverage(m, w)
    with np.errstate(divide="ignore"):  # any of these may be zero
        by_infectious = np.log(contact * slope(m.incidence) + m.delta) - w.log_I
        by_exposed = np.log(rate_at(m.beta_latent, w.t) * S + m.delta) - w.log_E
        log_H = np.max(np.log(crowding(m) * contact) + w.log_E - 2 * w.log_I)
    log_B = max(by_infectious.max(), by_exposed.max())
    return Floor(w, S, g, nu, A, log_u_star=log(g) - np.logaddexp(log(A / nu) + log_B, log_H))


def climbs(case: Case, bound: Floor) -> Outcome:
    """Whether V′ ≥ g(1 − U/u*) over one period, from the case's own start and from eight with few cases.

    V less the integral of the right side must never fall. The tolerance allows for the solver's error in S.
    """
    N, w = case.model.N, bound.w
    starts = [case.start]
    for share, size, (name, log_w) in product([1, 0.9], [1e-6, 0.1], [("E", w.log_E[0]), ("I", w.log_I[0])]):
        cases = np.clip(size * np.exp(bound.log_u_star - log_w), 1e-290, N / 2)
        starts.append({"S": min(share * bound.S_hat[0], N - cases), "E": 0, "I": 0} | {name: cases})
    levels = []
    for start in starts:
        run = case.but(start=Always(start)).run(w.t[-1], rtol=1e-11)
        log_ratio = np.minimum(w.log_count(run) - bound.log_u_star, 300)  # the cap only makes the test stricter
        least = bound.g * (1 - np.exp(log_ratio))
        levels.append(bound.potential(run) - cumulative_trapezoid(least, w.t, initial=0))
    highest = np.maximum.accumulate(levels, axis=1)
    return w.repeat() & close("$V′ ≥ g(1 − U/u^*)$", levels, highest, 1e-5, scale=1 + 1e-4 * bound.depth)


def settling_time(m: PeriodicSEIRS) -> float:
    """At R₀ = 1: the time in which a few cases forget how they were split between E and I, by the factor e."""
    t = np.linspace(0, m.period, 256, endpoint=False)
    by_exposed = rate_at(m.beta_latent, t) * m.disease_free(t)["S"]
    return float(1 / (transitions(m).trace() - by_exposed.mean()))


def pattern(m: PeriodicSEIRS, w: Weights) -> tuple[Array, Array]:
    """At R₀ = 1: φ_E and φ_I, the periodic solution of the linear equations that has U = 1."""
    since = m.period * ceil(25 * settling_time(m) / m.period)
    trace = {"S": min(m.disease_free(0.0)["S"], m.N), "E": 1e-200, "I": 1e-200}
    run = m.simulate(trace, since + m.period, rtol=1e-10)
    log_U = w.log_count(run, since)
    return np.exp(run.log("E", since + w.t) - log_U), np.exp(run.log("I", since + w.t) - log_U)


def kappa(m: PeriodicSEIRS, w: Weights) -> float:
    """At R₀ = 1: the κ for which U ends like 1/(κt)."""
    E, I = pattern(m, w)
    S = m.disease_free(w.t)["S"]
    beta = rate_at(m.beta, w.t)
    force = beta * slope(m.incidence) * I + rate_at(m.beta_latent, w.t) * E
    x = _periodic_level(w.t, inflow=S * force + m.delta * (E + I), loss=m.mu + m.delta + rate_at(m.r, w.t))
    losses = np.exp(w.log_E) * (force * x - beta * S * _curvature(m) * I**2 / 2)
    return float(losses[1:].mean())


def _curvature(m: PeriodicSEIRS) -> float:
    """f″(0), by a difference at an I far below that at which f bends."""
    tangent = slope(m.incidence)
    I = 1e-5 / max(crowding(m) / tangent, 1 / m.N)
    return float(2 * (m.incidence(I) - tangent * I) / I**2)


def _periodic_level(t: Array, inflow: Array, loss: Array) -> Any:
    """The periodic solution of x′ = inflow − loss·x. Its sums are kept as logarithms, which cannot overflow."""
    lost = cumulative_trapezoid(loss, t, initial=0)
    each = np.diff(lost)
    gains = np.diff(t) * (inflow[:-1] + inflow[1:]) / 2 * -np.expm1(-each) / each
    with np.errstate(divide="ignore"):  # the inflow may be zero
        log_total = np.logaddexp.accumulate(np.log(gains) + lost[1:])
    from_zero = np.append(0, np.exp(log_total - lost[1:]))
    return from_zero + from_zero[-1] / -np.expm1(-lost[-1]) * np.exp(-lost)

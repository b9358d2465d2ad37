"""Enclose R₀, and its averaged versions, for a `PeriodicSEIRS` whose rates are cosines.

Write a = μ + σ and b = μ + γ. Take any periodic w > 0 whose mean is b. Then I = exp(∫(w − b)) and
E = wI/σ are positive and periodic, and solve the linear equations with both contact rates divided by

    Q(t) = Ŝ·(σβ + β_latent·w) / (w′ + (a − b)·w + w²).

Less contact means less growth, so R₀ lies between the least and the greatest value of Q. The solver
only suggests w and Ŝ. A poor suggestion gives a wide interval, and never a wrong one.
"""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

import numpy as np
from mpmath import iv

from seirs_engine.errors import is_number
from seirs_engine.parameters import scaled_transmission
from seirs_engine.rates.piecewise import Array
from seirs_engine.rates.rates import Cosine
from seirs_lib.models.incidence import Saturating
from seirs_lib.models.periodic_seirs import PeriodicSEIRS
from seirs_lib.proofs.intervals import Interval, exact
from seirs_lib.proofs.waves import Waves, cosine, guessed

SAMPLES = 128


class Thresholds(NamedTuple):
    """Intervals that hold a model's reproduction numbers."""

    r0: Interval
    mean_of_product: Interval  # with the mean of βŜ
    product_of_means: Interval  # with the mean of β times the mean of Ŝ


def thresholds(m: PeriodicSEIRS) -> Thresholds:
    """Enclose all three."""
    if not isinstance(m.incidence, Saturating) or not is_number(m.beta_latent):
        raise ValueError("An enclosure needs a Saturating incidence, and a beta_latent that is a number.")
    sigma = exact(m.sigma)
    a = exact(m.mu) + sigma
    b = exact(m.mu) + exact(m.gamma)
    latent = exact(m.beta_latent)  # type: ignore[arg-type]
    beta, beta_range = _rate("beta", m)
    S, S_error, S_least = _susceptibles(m)

    guess = m.r0()
    w = guessed(_onsets_per_case(m, guess), exact(m.period), mean=b)
    contact = (beta * sigma + w * latent) * (1 / iv.mpf(guess))
    needed = w.slope() + w * (a - b) + w * w
    # Q = guess·Ŝ·contact/needed, and these two differ by at most `error`.
    error = (S * contact - needed).bound() + S_error * contact.bound()
    # Where w ≥ 0, Ŝ·contact is at least `floor`. If error < floor, then w′ > 0 wherever w = 0, so w > 0 throughout.
    floor = S_least * sigma * beta_range.a / guess
    r0 = guess / (1 + _either_way(error / floor)) if error.b < floor.a else iv.mpf([0, "inf"])

    S_mean = S.mean + _either_way(S_error)
    product = (S * beta).mean + _either_way(S_error * beta.bound())
    return Thresholds(
        r0,
        mean_of_product=(sigma * product + latent * b * S_mean) / (a * b),
        product_of_means=(sigma * beta.mean + latent * b) * S_mean / (a * b),
    )


def _susceptibles(m: PeriodicSEIRS) -> tuple[Waves, Interval, Interval]:
    """A guess at Ŝ, a bound on its error, and a floor for Ŝ."""
    inflow = exact(m.N) * (exact(m.mu) * (1 - exact(m.p)) + exact(m.delta))
    loss = exact(m.mu) + exact(m.delta)
    r, r_range = _rate("r", m)
    S = guessed(m.disease_free(_times(m))["S"], exact(m.period))
    residual = S.slope() + S * (r + loss) - inflow
    # The error obeys the same equation with the residual for its inflow, so it is at most residual/loss.
    return S, residual.bound() / (loss + r_range.a), inflow / (loss + r_range.b)


def _rate(name: str, m: PeriodicSEIRS) -> tuple[Waves, Interval]:
    """A rate, and the range of its values."""
    rate = getattr(m, name)
    if is_number(rate):
        rate = Cosine(rate, 0, m.period)
    if not isinstance(rate, Cosine):
        raise ValueError(f"An enclosure needs {name} to be a number or a Cosine, got a {type(rate).__name__}.")
    cycles = Fraction(repr(float(m.period))) / Fraction(repr(float(rate.period))) if rate.amplitude else Fraction(1)
    if cycles.denominator != 1:
        raise ValueError(f"An enclosure needs the period of {name} to go exactly into {m.period!r}.")
    mean = exact(rate.mean)
    amplitude = exact(rate.amplitude)
    return cosine(mean, amplitude, int(cycles), exact(rate.peak), exact(m.period)), mean + _either_way(amplitude)


def _onsets_per_case(m: PeriodicSEIRS, r0: float) -> Array:
    """σE/I over one period, for a trace of infection at the threshold, once its start is forgotten."""
    level = scaled_transmission(m, 1 / r0)
    t = m.period * ceil(40 / (m.mu + min(m.sigma, m.gamma)) / m.period) + _times(m)
    run = level.simulate({"S": min(m.disease_free(0)["S"], m.N), "I": 1e-200}, t[-1], rtol=1e-12)
    return np.asarray(m.sigma * np.exp(run.log("E", t) - run.log("I", t)))


def _times(m: PeriodicSEIRS) -> Array:
    return np.linspace(0, m.period, SAMPLES, endpoint=False)


def _either_way(x: Interval) -> Interval:
    return iv.mpf([-1, 1]) * x

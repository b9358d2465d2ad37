"""No result depends on the unit of time. Each model is drawn in years, and then written in another unit."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from own_models import ClosedSIRS
from pytest import approx
from scipy.special import lambertw

import seirs_lib as sl

pytestmark = pytest.mark.filterwarnings("error")
YEARS = [1 / 100, 12, 365, 365 * 86400]  # the length of a year in centuries, months, days and seconds


@dataclass(frozen=True)
class SIRS(sl.Model):
    """A fixed latent period and a fixed time of immunity, either of which may be zero."""

    beta: sl.Rate | float
    gamma: float
    mu: float
    omega: float
    tau: float
    T: float
    theta: float

    infected = ("I",)
    transmission = ("beta",)

    def equations(self, S, I):
        infections = self.beta * S * I
        returning = math.exp(-self.mu * self.tau) * (self.gamma * I).ago(self.tau)
        onset = math.exp(-self.mu * self.omega) * infections.ago(self.omega)
        return {"S": self.mu * (1 - S) - infections + returning, "I": onset - (self.gamma + self.mu) * I}

    def pulse(self, S):
        return {"S": (1 - self.theta) * S}

    def population(self):
        return {"S": 0.5}


def drawn(seed, year):
    """The seed's three lowest bits give delays, seasons and pulses."""
    rng = np.random.default_rng(seed)
    gamma, mu, ratio, omega, tau = rng.uniform([2, 0.2, 2, 0.02, 0.1], [6, 0.6, 4, 0.1, 0.3])
    mean = ratio * (gamma + mu) / year
    beta = sl.Cosine(mean, 0.1 * mean, year) if seed & 2 else mean
    delay = year * (seed & 1)
    return SIRS(beta, gamma / year, mu / year, omega * delay, tau * delay, year if seed & 4 else math.inf, 0.05)


@pytest.mark.parametrize("seed", range(16))
def test_runs_thresholds_and_cycles(seed):
    year = YEARS[seed // 8 * 2 + seed % 3 % 2]
    model, other = drawn(seed, 1), drawn(seed, year)
    assert (other.r0(), other.growth_rate() * year) == approx((model.r0(), model.growth_rate()), rel=1e-8)
    run, its_run = model.simulate({"S": 0.3, "I": 0.1}, 20), other.simulate({"S": 0.3, "I": 0.1}, 20 * year)
    assert its_run.at(7.7 * year) == approx(run.at(7.7), rel=1e-7)
    cycle, its_cycle = model.cycle(run), other.cycle(its_run)
    assert (its_cycle.start, its_cycle.stable) == (approx(cycle.start, rel=1e-7), cycle.stable)
    per_year = np.log(abs(its_cycle.multipliers[0])) * year / other.period
    assert per_year == approx(np.log(abs(cycle.multipliers[0])), rel=1e-5)


@dataclass(frozen=True)
class Boosted(sl.Model):
    """Its equilibria are the roots of ratio·(1 − I)·(1 + 3I) = 1, which meet in a fold at the ratio 3/4."""

    gamma: float
    ratio: float

    def equations(self, S, I):
        net = self.gamma * I * (self.ratio * S * (1 + 3 * I) - 1)
        return {"S": -net, "I": net}


@pytest.mark.parametrize("year", [1, *YEARS])
def test_a_saddle_and_its_fold(year):
    cycle = Boosted(120 / year, 0.9).cycle({"S": 0.9388, "I": 0.0612})
    assert cycle.start["I"] == approx((2 - math.sqrt(4 - 12 / 9)) / 6, rel=1e-9) and not cycle.stable
    branch = sl.follow(lambda ratio: Boosted(120 / year, ratio), 0.9, cycle.start, (0.5, 0.95))
    assert branch.folds == approx([0.75], abs=1e-8)
    assert [cycle.stable for cycle in branch.cycles] == (branch.mean["I"] > 1 / 3 + 1e-4).tolist()


@pytest.mark.parametrize("year, campaigns", [(1, 0), (365, 0), (365, 2)])
def test_seasons_that_grow_from_nothing(year, campaigns):
    def model_at(share):
        beta = sl.Cosine(1241e-6 / year, share * 1241e-6 / year, period=year)
        r = sl.Cosine(1e-9 / year, 1e-9 / year, year / campaigns) if campaigns else 0
        return sl.PeriodicSEIRS(N=1e6, mu=0.02 / year, sigma=45.6 / year, gamma=73 / year, beta=beta, r=r)

    run = model_at(0).simulate({"S": 6e4, "I": 100}, 100 * year)
    assert sl.follow(model_at, 0, run, between=(0, 0.06)).doublings == approx([0.0477983], rel=1e-5)


@dataclass(frozen=True)
class Hutchinson(sl.Model):
    rate: float
    delay: float

    def equations(self, I):
        return {"I": self.rate * I * (1 - I.ago(self.delay))}


@pytest.mark.parametrize("year", [1, 365])
def test_a_delayed_equilibrium_loses_its_stability_where_lambert_says(year):
    branch = sl.follow(lambda delay: Hutchinson(1 / year, delay * year), 1, {"I": 0.9}, (0.5, 2))
    assert branch.values[[cycle.stable for cycle in branch.cycles].index(False)] == approx(math.pi / 2, abs=0.07)
    assert np.abs(branch.values - math.pi / 2).min() < 1e-6
    assert abs(branch.cycles[-1].multipliers[0]) ** year == approx(math.exp(lambertw(-2).real / 2), rel=1e-8)


@pytest.mark.parametrize("tau, beta", [(60, 0.25), (180, 0.21), (70 * 365, 0.5)])
def test_long_immunity_in_days(tau, beta):
    gamma, mu = 0.2, 1 / 25550
    S = (gamma + mu) / beta
    I = mu * (1 - S) / (gamma + mu - gamma * math.exp(-mu * tau))
    cycle = SIRS(beta, gamma, mu, 0, tau, math.inf, 0).cycle({"S": 1.01 * S, "I": 1.01 * I})
    assert cycle.start == approx({"S": S, "I": I}, rel=1e-8)
    z = np.log(cycle.multipliers[0])
    assert z * (z + mu + beta * I) == approx(beta * I * (gamma * np.exp(-(mu + z) * tau) - beta * S), rel=1e-6)


def test_lifelong_immunity_under_yearly_pulses():
    model = sl.PulsedSEIRS(b=0.05, lam=9, gamma=1, omega=0.25, tau=70, T=1, theta=0.05)
    run = model.simulate(sl.Arriving(S=0.1, I=0.01), 800, 1e-11)
    cycle = model.cycle(model.simulate(sl.Arriving(S=0.1, I=0.01), 100))
    assert cycle.stable and cycle.start["I"] == approx(run.value("I", 800), rel=1e-7)


@pytest.mark.parametrize("beta", [0.5, 3])
@pytest.mark.parametrize("guess", [{"S": 899, "I": 0, "R": 1}, {"S": 890, "R": 10}, {"S": 900}])
def test_a_guess_near_the_disease_free_state_of_a_closed_population(beta, guess):
    cycle = ClosedSIRS(beta, 1, 0.3, 900).cycle(guess)
    assert (cycle.start, cycle.stable) == (approx({"S": 900, "I": 0, "R": 0}), beta < 1)


@pytest.mark.parametrize(
    "guess", [{"S": 890, "I": 10}, {"S": 880, "I": 10, "R": 10}, {"S": 899, "I": 1e-3, "R": 0.999}]
)
def test_a_few_cases_of_a_disease_that_cannot_stay(guess):
    assert ClosedSIRS(0.5, 1, 0.3, 900).cycle(guess).start == approx({"S": 900, "I": 0, "R": 0})


@pytest.mark.parametrize("swing", [0, 1e-9])
@pytest.mark.parametrize("p", [0, 0.4, 0.7])
def test_only_multipliers_that_are_resolved(p, swing):
    model = sl.PeriodicSEIRS(N=1e6, mu=0.02, sigma=45.6, gamma=73, beta=sl.Cosine(1241e-6, swing * 1e-3), p=p)
    right = np.exp([*np.linalg.eigvals([[-45.62, 1241 * (1 - p)], [45.6, -73.02]]), -0.02])
    found = model.cycle({"S": 1e6 * (1 - p)}).multipliers
    assert found[0] == approx(right.max(), rel=1e-6) and len(found) >= 2
    assert all(np.isclose(multiplier, right, rtol=1e-5, atol=1e-6).any() for multiplier in found)

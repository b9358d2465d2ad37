"""Small random models, each typed once as a function that both the library and SciPy can call.

They mix delays, pulses, seasons, kinks and compartments that empty. The draws are the same on every run.
"""

import math
from dataclasses import dataclass, replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from retyped import method_of_steps

import seirs_lib as sl

pytestmark = pytest.mark.filterwarnings("error")
GRID = 1 / 8  # delays, jumps and pulses are multiples of this, for SciPy's sake

INCIDENCES = [
    lambda S, I, R: S * I,
    lambda S, I, R: S * I / (S + I + R),
    lambda S, I, R: S * np.minimum(I, 0.05),
    lambda S, I, R: S * -np.expm1(-I),
]


def infections(m, season, S, I, R):
    return m.beta * (1 + m.swing * season) * m.incidence(S, I, R)


def slopes(m, season, births, onset, S, I, R):
    campaign = m.campaign * np.maximum(season - m.cut, 0) * S
    return [
        births - infections(m, season, S, I, R) - campaign - m.mu * S + m.waning * R,
        onset - (m.gamma + m.mu) * I,
        m.gamma * I + campaign - (m.mu + m.waning) * R,
    ]


def after_pulse(m, S, I, R):
    return [(1 - m.theta) * S, (1 - m.cured) * I, R + m.theta * S + m.cured * I]


@dataclass(frozen=True)
class Drawn(sl.Model):
    beta: float
    gamma: float
    mu: float
    waning: float
    season: sl.Cosine
    swing: float
    campaign: float
    cut: float
    births: sl.Steps
    incidence: object
    latency: float
    theta: float
    cured: float
    T: float

    infected = ("I",)
    transmission = ("beta",)

    def equations(self, S, I, R):
        onset = infections(self, self.season, S, I, R).ago(self.latency)
        return dict(zip("SIR", slopes(self, self.season, self.births, onset, S, I, R), strict=True))

    def pulse(self, S, I, R):
        return dict(zip("SIR", after_pulse(self, S, I, R), strict=True))

    def population(self):
        return {"S": 1}


def draw(seed):
    rng = np.random.default_rng(seed)

    def one_of(*choices):
        return choices[rng.integers(len(choices))]

    mu = rng.uniform(3, 6)
    cut = one_of(0, 0.9, 0.995)
    return Drawn(
        beta=rng.uniform(10, 30),
        gamma=rng.uniform(0, 5),
        mu=mu,
        waning=one_of(0, 2),
        season=sl.Cosine(0, 1, peak=rng.random()),
        swing=one_of(0, rng.random(), 1),
        campaign=one_of(0, 2 / (1 - cut) ** 1.5),
        cut=cut,
        births=one_of(sl.Steps([0], [mu]), sl.Steps([0, 0.25], [4 * mu, 0])),
        incidence=one_of(*INCIDENCES),
        latency=GRID * one_of(0, 0, 1, 3),
        theta=one_of(0, rng.random(), 1),
        cured=one_of(0, 0, rng.random()),
        T=one_of(0.5, 1),
    )


def by_scipy(model, start, until):
    """The run as a function of time. Its steps are too short to miss the briefest campaign."""
    m = SimpleNamespace(**vars(model))

    def season(t):
        return math.cos(2 * math.pi * (t - m.season.peak))

    def slope(t, y, ago, middle):
        onset = infections(m, season(t - m.latency), *ago(m.latency))
        return slopes(m, season(t), float(m.births(middle)), onset, *y)

    return method_of_steps(slope, start, until, GRID, m.T, lambda y: after_pulse(m, *y), max_step=1 / 40, rtol=1e-10)


@pytest.mark.parametrize("seed", range(24))
def test_a_run_agrees_with_scipy(seed):
    model = draw(seed)
    start = [[0.7, 0.2, 0.1], [0, 1, 0], [1, 1e-9, 0]][seed % 3]
    exact = by_scipy(model, start, 2)
    first = model.simulate(dict(zip("SIR", start, strict=True)), 1, 1e-10)
    run = model.simulate(first, 2, 1e-10)
    for t in 0.3, 1, 1.51, 2:
        assert list(run.at(t).values()) == approx(exact(t), rel=1e-6, abs=1e-20)


@pytest.mark.parametrize("seed", range(24, 36))
def test_at_its_threshold_a_trace_neither_grows_nor_fades_under_scipy(seed):
    model = draw(seed)
    level = replace(model, beta=model.beta / model.r0())
    assert (level.r0(), level.growth_rate()) == approx((1, 0), abs=1e-8)
    exact = by_scipy(level, [1, 1e-15, 0], 9)
    assert exact(9)[1] / exact(8)[1] == approx(1, abs=1e-4)
    assert level.disease_free(8.7)["S"] == approx(exact(8.7)[0], rel=1e-6)

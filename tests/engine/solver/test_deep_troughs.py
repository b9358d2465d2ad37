"""Far below the smallest float, runs must agree with closed forms and with SciPy, or be refused."""

from dataclasses import dataclass
from math import exp, lgamma, log

import numpy as np
import pytest
from examples import assert_same
from own_models import SEIR, SIR, PulsedSIRS, written
from pytest import approx

import seirs_lib as sl
from seirs_engine.second_solver import scipy_run
from seirs_engine.solver.step_budget import Budget, limited_to
from seirs_lib.chapter import Case, fate


@dataclass(frozen=True)
class Decay(sl.Model):
    slope: object
    K: sl.Rate | float = 0.0

    infected = ("I",)

    def equations(self, I, S):
        return {"I": self.slope(I, S, self.K), "S": 0}


@pytest.mark.parametrize(
    "model",
    [
        SIR(sl.Cosine(1, 0.5), 30, 0.1),
        SEIR(beta=sl.Steps([0, 0.5], [0, 20]), sigma=30, gamma=70, mu=0.02),
        PulsedSIRS(beta=1e-3, gamma=30, mu=0.1, tau=0.01, theta=0.5, T=1),
    ],
)
def test_both_solvers_follow_a_deep_trough(model):
    start = {"S": 0.5, "I": 0.1}
    run = model.simulate(start, 40, 1e-10)
    assert run.log("I", 40) < -800
    assert_same(run, scipy_run(model, start, 40), "SI", [3, 20, 40], 1e-5)


def test_the_second_solver_follows_a_delayed_disease_that_dies_out():
    model = sl.PulsedSEIRS(b=0.5, lam=0.2, gamma=20, omega=0.25, tau=1, T=5, theta=0.3)
    assert scipy_run(model, {"S": 0.5, "I": 1e-250}, 20).log("I", 20) == approx(-868.897, abs=1e-3)
    assert fate(Case(model, {"S": 0.5, "I": 0.01}, second_solver=True)).ending == "dies out"


def test_the_uninfected_read_the_infected_at_their_true_size():
    model = written(lambda m, S, I: {"S": I + I.ago(3) - 100 * S, "I": -5 * I})
    expected = -5 * 100 + log((1 + exp(15)) / 95)
    assert model.simulate({"I": 1}, 100, 1e-10).log("S", 100) == approx(expected, abs=1e-6)


def test_cases_that_come_in_bursts_far_above_those_between():
    """I falls by exp(−900) while the next generation is latent."""
    model = written(lambda m, S, I: {"S": 0, "I": m.beta * I.ago(1) - 900 * I}, beta=450)
    run = model.simulate(sl.Arriving(I=1), 4, 1e-10)
    assert run.value("I", 3 + 3 / 900) == approx(1.5**3 / 6 * exp(-3), rel=1e-6)


@pytest.mark.parametrize("rtol", [1e-8, 1e-11])
def test_late_generations_rise_from_almost_nothing_without_a_crawl(rtol):
    """Generation n is (β·age)**n/n!·exp(−90·age). At a tiny age, round-off in t changes that by far more than rtol."""
    model = written(lambda m, S, I: {"S": 0, "I": m.beta * I.ago(4) - 90 * I}, beta=80)
    with limited_to(Budget(steps=100_000, slopes=0)):
        run = model.simulate(sl.Arriving(I=1), 101, rtol)
    assert run.log("I", 100.25) == approx(25 * log(80 * 0.25) - lgamma(26) - 90 * 0.25, abs=100 * rtol)
    assert np.isfinite(run.log("I")).all()


def test_a_disease_that_is_not_named_as_infected_is_followed_too():
    model = written(lambda m, S, I: {"S": -S / 100, "I": m.x * I}, x=sl.Steps([0, 1], [-2000, 2000], 2), infected=())
    assert model.simulate({"S": 1, "I": 1}, 2).log("I", [1, 2]) == approx([-2000, 0], abs=1e-5)


def test_linear_equations_may_grow_past_the_largest_float_and_come_back():
    model = written(lambda m, S, I: {"S": 0, "I": m.x * I}, x=sl.Steps([0, 1], [2000, -2000], 2))
    assert model.simulate({"I": 1}, 2).log("I", [1, 2]) == approx([2000, 0], abs=1e-5)
    delayed = written(lambda m, S, I: {"S": 0, "I": 2 * exp(1) * I.ago(1) - I}).simulate({"I": 1}, 2000)
    assert delayed.log("I", 2000) - delayed.log("I", 1000) == approx(1000, abs=1e-5)


def test_a_cycle_may_pass_below_the_smallest_float():
    model = written(lambda m, I: {"I": (m.x - 40 * I) * I}, x=sl.Steps([0, 0.25, 0.75], [-4000, 4004, -4000]))
    cycle = model.cycle(model.simulate({"I": 1e-300}, 3))
    run = model.simulate(cycle.start, 1, 1e-11)
    assert run.log("I", 0.25) < -1900 and run.log("I", 1) == approx(run.log("I", 0), abs=1e-6)
    assert cycle.multipliers == approx([exp(-2)], rel=1e-4)


@pytest.mark.parametrize(
    "slope, K, S, log_I",
    [
        (lambda I, S, K: -I, 0, 1, -2000),
        (lambda I, S, K: K - I, 1e-200, 1, log(1e-200)),
        (lambda I, S, K: np.minimum(I, S) - 2 * I, 0, 1, -2000),
        (lambda I, S, K: 1 - np.exp(-I) - 2 * I, 0, 1, -2000),
        (lambda I, S, K: 1e-12 * I**0.9 - I, 0, 1, log(1e-120)),
    ],
)
def test_equations_of_each_kind(slope, K, S, log_I):
    run = Decay(slope, K).simulate({"I": 1, "S": S}, 2000 if log_I < -300 else 4000)
    assert run.log("I", run.t[-1]) == approx(log_I, abs=0.9)  # a bend near I = 1 shifts it by up to that


@pytest.mark.parametrize(
    "slope, K, S",
    [
        (lambda I, S, K: I * K / (K + I) - 2 * I, 1e-200, 1),
        (lambda I, S, K: np.minimum(I, K) - 2 * I, 1e-200, 1),
        (lambda I, S, K: I * I / (K + I) - 2 * I, sl.Steps([0, 1e4], [0, 1], period=2e4), 1),
        (lambda I, S, K: I * I / (S + I) - 2 * I, 0, 0),
    ],
)
def test_equations_that_one_scale_cannot_follow_are_refused(slope, K, S):
    with pytest.raises(sl.SolverError, match="act in proportion"):
        Decay(slope, K).simulate({"I": 1, "S": S}, 2000)


@pytest.mark.parametrize(
    "f, slope",
    [(np.exp, np.exp), (np.expm1, np.exp), (np.log1p, lambda a: 1 / (1 + a)), (np.sqrt, lambda a: 0.5 / np.sqrt(a))],
)
@pytest.mark.parametrize("last_digit", [-2e-16, 0, 2e-16])
def test_a_difference_vanishes_however_its_constant_was_rounded(f, slope, last_digit):
    def equations(m, S, I):
        return {"S": 0, "I": m.beta * S * (f(m.x + I) - f(m.x) * (1 + last_digit)) - 3 * I}

    for a in np.random.default_rng(0).uniform(0.1, 2, 10):
        model = written(equations, beta=0.2, x=float(a))
        assert model.r0() == approx(0.2 * slope(a) / 3)
        run = model.simulate({"S": 1, "I": 1e-12}, 100)
        assert run.log("I", 100) == approx(log(1e-12) + 100 * (0.2 * slope(a) - 3))

"""Thresholds and cycles where something is exactly balanced, or exactly empty."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest
from own_models import SEIR, SIR, ClosedSIRS, PulsedSIR, TwoStrains, written
from pytest import approx

import seirs_lib as sl

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("gamma", np.geomspace(1e-7, 1e3, 9).tolist())
@pytest.mark.parametrize("above", [0, 1e-16, -1e-13, 1e-9])
def test_growth_where_gain_and_loss_balance(gamma, above):
    model = SIR(1.1 * gamma * (1 + above), gamma, 0.1 * gamma)
    assert model.growth_rate() == approx(1.1 * gamma * above, abs=1e-12 * gamma)
    assert model.r0() == approx(1 + above, abs=1e-11)


def test_balance_inside_a_product_and_beside_a_weak_link():
    def equations(m, S, I, J):
        return {"S": 0, "I": 1e7 * (m.beta * S * I - 0.3 * I) + 1e-6 * J, "J": 1e-6 * I - J}

    model = written(equations, beta=0.1e-8, population={"S": 3e8}, infected=("I", "J"))
    assert model.growth_rate() == approx(0, abs=1e-8)


def test_r0_by_its_definition_ends_at_the_threshold():
    model = written(lambda m, S, I: {"S": 0, "I": np.expm1(m.beta) * S * I - 0.7 * I})
    assert model.r0() == approx(2 / math.log(1.7), rel=1e-9)


@pytest.mark.parametrize("new", [lambda I, J: np.sqrt(I * J), lambda I, J: np.minimum(I, J)])
def test_cases_that_do_not_add_up_are_still_refused(new):
    model = written(lambda m, S, I, J: {"S": 0, "I": m.beta * new(I, J) - 2 * I, "J": I - J}, infected=("I", "J"))
    with pytest.raises(ValueError, match="finite slope"):
        model.growth_rate()


@dataclass(frozen=True)
class MassTreatment(sl.Model):
    beta: sl.Rate | float
    cured: float
    latency: float = 0.0
    T: float = 2.0

    infected = ("I",)
    transmission = ("beta",)

    def equations(self, I):
        return {"I": (self.beta * I).ago(self.latency) - I}

    def pulse(self, I):
        return {"I": (1 - self.cured) * I}

    def population(self):
        return {}


@pytest.mark.parametrize("beta", [2.5, sl.Cosine(2.5, 1)])
def test_a_pulse_that_cures_every_case(beta):
    model = MassTreatment(beta, cured=1)
    assert (model.r0(), model.growth_rate()) == (0, -math.inf)
    assert sl.critical(model, "cured", (0, 1)) == approx(-math.expm1(-3), rel=1e-9)


@pytest.mark.parametrize("latency", [0.3, 2.5])
def test_latent_cases_outlast_a_pulse_that_cures_every_case(latency):
    model = MassTreatment(2.5, cured=1, latency=latency)
    run = replace(model, beta=2.5 / model.r0()).simulate({"I": 1}, 400, 1e-10)
    assert run.log("I", 400) - run.log("I", 200) == approx(0, abs=1e-6)
    run = model.simulate({"I": 1}, 400, 1e-10)
    assert model.growth_rate() == approx((run.log("I", 400) - run.log("I", 200)) / 200, abs=1e-8)


def test_no_case_is_latent_at_a_pulse_that_cures_every_case():
    model = MassTreatment(sl.Steps([0, 1], [2.5, 0], 2), cured=1, latency=0.3)
    assert (model.r0(), model.growth_rate()) == (0, -math.inf)


@pytest.mark.parametrize("beta", [50, 400, 790])
def test_multipliers_of_a_disease_free_orbit_of_any_size(beta):
    cycle = SIR(sl.Cosine(beta, beta / 3), gamma=99, mu=1).cycle({"S": 1})
    assert sorted(np.log(np.abs(cycle.multipliers))) == approx(sorted([beta - 100, -1, -1]), abs=1e-6)


def test_a_multiplier_beyond_the_largest_float_is_infinite():
    cycle = TwoStrains(2000, 1).cycle({"S": 1})
    assert cycle.multipliers[0] == math.inf and not cycle.stable


@pytest.mark.parametrize("rate", [0.1, 0.37, 1, 2.9, 7])
def test_a_centre_is_not_stable(rate):
    model = written(lambda m, S, I: {"S": m.x * S - m.beta * S * I, "I": m.beta * S * I - I}, x=rate)
    cycle = model.cycle({"S": 0.51, "I": rate / 2})
    assert np.abs(cycle.multipliers) == approx(1) and not cycle.stable


def test_an_equilibrium_is_stable_with_time_in_hours():
    model = SIR(beta=1.2 / 120, gamma=1 / 120, mu=1 / (70 * 8760))
    assert model.cycle({"S": 0.83, "I": 3e-5, "R": 0.17}).stable


@pytest.mark.parametrize("until", [20, 200, 5000])
@pytest.mark.parametrize(
    "model",
    [ClosedSIRS(0.5, 1, 0.3, 1), SEIR(sl.Cosine(0.5, 0.3), 2, 1, 0.3), PulsedSIR(1.5, 1, 0.3, theta=0.4, T=1)],
)
def test_the_end_of_a_run_below_the_threshold_leads_to_the_disease_free_orbit(model, until):
    cycle = model.cycle(model.simulate({"S": 0.9, "I": 0.1}, until).at(until))
    assert cycle.stable and cycle.start["I"] == 0
    assert cycle.start["S"] == approx(model.disease_free(1e-11)["S"], rel=1e-7)

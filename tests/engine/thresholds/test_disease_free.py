"""Disease-free solutions that are hard to find, and the thresholds that rest on them."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest
from own_models import SIR, Malaria, written
from pytest import approx
from scipy.integrate import quad, solve_ivp

import seirs_lib as sl

pytestmark = pytest.mark.filterwarnings("error")
LIFE = 80 * 365  # in days
TEMPERATURE = sl.Steps([0, 0.25, 0.5], [12, 28, 19])


@pytest.mark.parametrize("death", [0.1, 0.4, 3])
def test_vectors_that_are_all_but_gone_at_the_end_of_the_year(death):
    """The year may start at any time, and R₀ is the same."""
    early = Malaria(bite=0.3, births=sl.Steps([0, 90], [50, 0], 365), death=death, recovery=0.05)
    late = replace(early, births=sl.Steps([0, 275], [0, 50], 365))
    assert early.disease_free(90)["X"] == approx(50 * -math.expm1(-90 * death) / death, rel=1e-8)
    assert early.r0() == approx(late.r0(), rel=1e-8) and early.r0() > 0.1


@pytest.mark.parametrize("births", [0.3, sl.Cosine(0.3, 0.2)])
def test_a_share_of_a_population_that_dies_out_is_refused(births):
    def equations(m, S, I):
        new = m.beta * S * I / (S + I)
        return {"S": m.x * S - 0.5 * S - new, "I": new - 3 * I}

    with pytest.raises(ValueError, match="nobody is left in S.*in fractions"):
        written(equations, x=births).r0()


def test_a_compartment_that_dies_out_beside_others_is_zero():
    def equations(m, S, I, R):
        new = m.beta * S * I / (S + I + R)
        return {"S": R - new, "I": new - I, "R": I - R}

    model = written(equations, population={"S": 1, "R": 3})
    assert model.disease_free(0) == approx({"S": 4, "I": 0, "R": 0}, abs=1e-9) and model.r0() == approx(2)


@pytest.mark.parametrize(
    "births",
    [
        sl.Cosine(0.02, 0.002),
        sl.Cosine(0.02, 0.02, peak=0.3),
        sl.Steps([0, 0.25], [0.08, 0]),
        sl.Periodic(lambda t: 0.04 * math.sin(math.pi * t) ** 2, 1),
    ],
)
def test_seasonal_births_that_balance_deaths(births):
    def equations(m, S, I, R):
        N = S + I + R
        new = m.beta * S * I / N
        return {"S": 0.4 * m.x * N - new - 0.02 * S, "I": new - I, "R": 0.6 * m.x * N + 0.98 * I - 0.02 * R}

    model = written(equations, x=births)
    assert model.r0() == approx(2 * 0.4, rel=1e-8)
    grown = math.exp(quad(births, 0, 0.2)[0] - 0.02 * 0.2)
    assert sum(model.disease_free(0.2).values()) == approx(grown, rel=1e-8)


def test_models_that_differ_only_in_a_table_do_not_share_a_solution():
    def equations(m, S, I):
        return {"S": m.x - S, "I": (m.beta * S - 1) * I}

    for births in 1, 3:  # the mean of S is that of the births
        assert written(equations, x=sl.Steps([0, 0.5], [births, 0])).r0() == approx(2 * births / 2, rel=1e-8)


def test_models_that_differ_only_in_the_peak_of_a_cosine_do_not_share_a_solution():
    def equations(m, S, I):
        return {"S": m.x - S, "I": -I}

    swing = 1 / (1 + 4 * math.pi**2)
    for peak, expected in (0, 1 + swing), (0.5, 1 - swing):
        assert written(equations, x=sl.Cosine(1, 1, peak=peak)).disease_free(0)["S"] == approx(expected)


def test_births_that_do_not_quite_balance_deaths_never_settle():
    model = written(lambda m, S, I: {"S": (m.x - 0.5) * S, "I": m.beta * S * I - I}, x=sl.Cosine(0.500001, 0.4))
    with pytest.raises(ValueError, match="does not settle"):
        model.r0()


@pytest.mark.parametrize("swing", [0, 1])
def test_a_lifetime_in_days_with_daily_rhythms(swing):
    def equations(m, S, I, R):
        return {"S": (R - m.x * S) / LIFE, "I": (m.beta * S - 0.25) * I, "R": (m.x * S - R) / LIFE}

    model = written(equations, beta=sl.Cosine(2, 1), x=sl.Cosine(3, swing, peak=0.5))
    assert model.r0() == approx(2 / 4 / 0.25, rel=1e-8)


def test_a_lifetime_in_days_with_daily_pulses():
    @dataclass(frozen=True)
    class Daily(SIR):
        T: float = 1

        def pulse(self, S):
            return {"S": (1 - 1e-4) * S}

    refilled = -math.expm1(-1 / LIFE)
    before_pulse = refilled / (refilled + 1e-4 * (1 - refilled))
    assert Daily(2, 1, 1 / LIFE).disease_free(1)["S"] == approx(before_pulse, rel=1e-8)


def test_slow_logistic_growth_ends_at_its_capacity_and_not_at_zero():
    def equations(m, S, I):
        return {"S": m.x * S * (1 - S / 50) / LIFE, "I": (m.beta * S - 1) * I}

    assert written(equations, x=sl.Cosine(1, 1), population={"S": 1e-3}).r0() == approx(100, rel=1e-8)


SEASONS = {
    "a cut cosine": lambda x: 3e3 * np.maximum(x - 0.995, 0),
    "one that lasts hours": lambda x: 3e9 * np.maximum(x - 0.9999995, 0),
    "a minimum": lambda x: 3e3 * (-0.995 - np.minimum(x, -0.995)),
    "a band half way up": lambda x: 200 * np.maximum(1 - abs(x - 0.3) / 0.01, 0),
    "a bell": lambda x: 300 * np.exp(2e4 * (x - 1)),
    "a bell half way up": lambda x: 300 * np.exp(-(((x + 0.2) / 0.004) ** 2)),
    "a high power": lambda x: 200 * ((1 + x) / 2) ** 40000,
}


@pytest.mark.parametrize("shape", SEASONS.values(), ids=SEASONS)
def test_a_short_season_is_not_stepped_over(shape):
    wave = sl.Cosine(0, 1, peak=0.87)
    t = (np.arange(4_000_000) + 0.5) / 4_000_000
    total = shape(wave(t)).mean()
    campaign = written(lambda m, S, I: {"S": -shape(m.x) * S, "I": 0}, x=wave)
    assert campaign.simulate({"S": 1}, 9).log("S", 9) == approx(-9 * total, rel=2e-6)
    contact = written(lambda m, S, I: {"S": 0, "I": m.beta * shape(m.x) * S * I - I}, x=wave)
    assert contact.r0() == approx(2 * total, rel=2e-6)


def test_a_short_season_that_also_depends_on_the_state():
    model = written(lambda m, S, I: {"S": -np.maximum(m.x * S - 0.998, 0), "I": 0}, x=sl.Cosine(0, 1, peak=0.37))

    def slope(t, S):
        return -np.maximum(model.x(t) * S - 0.998, 0)

    expected = solve_ivp(slope, (0, 3), [1.0], max_step=1e-3, rtol=1e-12, atol=1e-14).y[0, -1]
    assert 1 - model.simulate({"S": 1}, 3, 1e-11).value("S", 3) == approx(1 - expected, rel=1e-5)


@pytest.mark.parametrize(
    "imported",
    [
        lambda m, S: np.maximum(m.x - 22, 0),
        lambda m, S: np.maximum(S - 0.95, 0),
        lambda m, S: -np.minimum(13 - m.x.ago(0.1), 0),
        lambda m, S: np.exp(-900 * m.x),
    ],
)
def test_imported_cases_are_refused(imported):
    model = written(lambda m, S, I: {"S": 0, "I": 1e-6 * imported(m, S) + m.beta * S * I - I}, x=TEMPERATURE)
    for ask in model.r0, lambda: model.disease_free(0):
        with pytest.raises(ValueError, match="infection appears from nothing in I"):
            ask()


def test_an_infected_compartment_that_is_not_declared_is_refused():
    model = written(lambda m, S, E, I: {"S": 0, "E": m.beta * S * I - E, "I": E - I})
    with pytest.raises(ValueError, match="If it comes from one of E, add that to `infected`"):
        model.r0()


@pytest.mark.parametrize(
    "new, slope",
    [
        (lambda m, S, I: np.sqrt(m.x - 3) * I, 3 / 4 + 5 / 4 + 4 / 2),
        (lambda m, S, I: np.log(m.x - 11) * I, math.log(17) / 4 + math.log(8) / 2),
        (lambda m, S, I: np.sqrt(S - 3) * I, 1),
        (lambda m, S, I: I + np.maximum(m.x - 30, 0), 1),
        (lambda m, S, I: np.minimum(I, S - 3), 1),
        (lambda m, S, I: 1 - np.exp(-np.minimum(I, S)), 1),
        (lambda m, S, I: 1 - S / (S + I), 1 / 4),
        (lambda m, S, I: m.x - m.x * S / (I + S), 19.5 / 4),
        (lambda m, S, I: S - S * (1 - 1 / m.x) ** I, -math.log(11 / 12 * 27 / 28) - 2 * math.log(18 / 19)),
        (lambda m, S, I: np.maximum(m.x - 20, 0) - np.maximum(m.x - 20, 0) * np.exp(-I), 2),
        (lambda m, S, I: np.log((S + I) / S), 1 / 4),
        (lambda m, S, I: m.x - np.maximum(m.x - I, 0), 1),
        (lambda m, S, I: (I + m.x - abs(I - m.x)) / 2, 1),
    ],
)
def test_infection_that_vanishes_in_a_roundabout_way(new, slope):
    def equations(m, S, I):
        return {"S": 0, "I": m.beta * new(m, S, I) - I}

    assert written(equations, x=TEMPERATURE, population={"S": 4}).r0() == approx(2 * slope, rel=1e-9)


@pytest.mark.parametrize(
    "share",
    [
        lambda S, I: 1 - S / (S + I),
        lambda S, I: (S + I - S) / (S + I),
        lambda S, I: -np.log(1 - (1 - np.exp(-I / (S + I)))),
    ],
)
def test_rewriting_makes_no_nan_where_the_equations_have_none(share):
    def equations(m, S, I):
        new = m.beta * S * share(S, I)
        return {"S": I - new, "I": new - I}

    assert written(equations).simulate({"I": 1}, 3).value("I", 3) == approx(1 / (2 - math.exp(-3)), rel=1e-7)


def test_a_season_between_two_zeros_with_a_compartment_inside_the_maximum():
    wave = sl.Cosine(20, 10)
    outside = written(lambda m, S, I: {"S": -S * np.maximum(1e4 * (m.x - 24.9) * (25.1 - m.x), 0), "I": 0}, x=wave)
    inside = written(lambda m, S, I: {"S": -np.maximum(1e4 * S * (m.x - 24.9) * (25.1 - m.x), 0), "I": 0}, x=wave)
    t = (np.arange(10**6) + 0.5) / 10**6
    total = np.maximum(1e4 * (wave(t) - 24.9) * (25.1 - wave(t)), 0).mean()
    for model in outside, inside:
        assert model.simulate({"S": 1}, 5).log("S", 5) == approx(-5 * total, rel=1e-6)


@pytest.mark.parametrize("switch", [lambda I: 1 / (1 + np.exp(1000 - I)), lambda I: 1 / (1 + (1000 / I) ** 2)])
def test_a_switch_whose_parts_are_infinite_without_infection(switch):
    assert written(lambda m, S, I: {"S": 1 - S - switch(I) * S, "I": m.beta * S * I - I}).r0() == approx(2)


@pytest.mark.parametrize("new", [lambda S, I: S * I / (S + I + 1e-12), lambda S, I: S * I])
def test_a_population_that_dies_out_is_refused_however_it_is_guarded(new):
    model = written(lambda m, S, I: {"S": -0.01 * S, "I": m.beta * new(S, I) - I})
    with pytest.raises(ValueError, match="nobody is left in S"):
        model.r0()


def test_a_slow_population_that_can_collapse_is_followed_to_the_right_end():
    def equations(m, S, I, R):
        return {"S": m.x * S * (S - 1) * (5 - S) / LIFE, "I": (m.beta * S - 1) * I, "R": 1 - R}

    for first, last in (1.05, 5), (0.95, 0), (40, 5):
        model = written(equations, x=sl.Cosine(1, 0.5), population={"S": first})
        assert model.disease_free(0)["S"] == approx(last, abs=1e-7)


def test_immunity_of_fixed_length_without_the_disease():
    model = written(lambda m, S, I: {"S": 1 - S - m.x * S + 0.5 * (m.x * S).ago(3), "I": (m.beta * S - 1) * I}, x=4)
    assert model.r0() == approx(2 / 3, rel=1e-9)


def test_a_models_own_formula_is_used():
    def free(m, t):
        return {"S": 2 + np.cos(2 * np.pi * t)}

    model = written(lambda m, S, I: {"S": 0, "I": (m.beta * S - 1) * I}, beta=sl.Cosine(2, 1), disease_free=free)
    assert model.r0() == approx(4.5, rel=1e-9)


@pytest.mark.parametrize(
    "force, expected",
    [
        (lambda m, I: m.beta * I + (m.x - m.x * np.exp(-I)), 2.5),
        (lambda m, I: m.beta * I + (3 * m.x - m.x * 3 * np.exp(-I)), 3.5),
        (lambda m, I: 4 * (1 - (1 - m.x) ** I), 0.5 / -math.expm1(-1 / 4)),
    ],
)
def test_a_transmission_parameter_inside_a_term_that_cancels(force, expected):
    model = written(lambda m, I: {"I": force(m, I) - I}, x=0.5, transmission=("beta", "x"))
    type(model).population = lambda m: {}
    assert model.r0() == approx(expected, rel=1e-9)

"""An enclosure holds the true value, and fails on a false statement."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from mpmath import iv, mp

import seirs_lib as sl
from seirs_lib.papers import avila2017, bolarin2014, moneim2005
from seirs_lib.proofs import intervals, periodic
from seirs_lib.proofs.intervals import exact, shown, surely_above, surely_below
from seirs_lib.proofs.pulsed import Bolarin
from seirs_lib.proofs.waves import cosine

EXAMPLE = avila2017.EXAMPLE_1.model


def holds(interval, value, slack=1e-9):
    return float(interval.a) * (1 - slack) <= value <= float(interval.b) * (1 + slack)


def test_a_decimal_is_enclosed_and_shown_outward():
    tenth = exact(0.1)
    assert Fraction(float(tenth.a)) < Fraction(1, 10) < Fraction(float(tenth.b))
    assert shown(iv.mpf(["0.12349", "0.12351"]), 3) == "[0.123, 0.124]"


@pytest.mark.parametrize("name", ["exp", "cos", "sin"])
def test_a_function_encloses_its_true_value_to_the_last_bit(name):
    for x in -3.5091174906130584, np.pi / 2, np.pi, *np.random.default_rng(0).uniform(-30, 30, 500):
        enclosed = getattr(intervals, name)(iv.mpf(x))
        with mp.workdps(60):
            truth = getattr(mp, name)(x)
            assert float(enclosed.a) < truth < float(enclosed.b) and float(enclosed.delta) < 1e-14 * abs(truth)


def test_an_interval_that_touches_the_limit_proves_nothing():
    for wide in iv.mpf([0.9, 1.1]), iv.mpf(1), iv.mpf([0, "inf"]):
        assert surely_below("x", wide, 1).holds is False and surely_above("x", wide, 1).holds is False


@pytest.mark.parametrize(
    "model",
    [
        EXAMPLE,
        avila2017.EXAMPLE_2.model,
        moneim2005.case(r_mean=0.6, beta_swing=0.6).model,
        sl.PeriodicSEIRS(N=1e6, mu=0.02, sigma=52, gamma=1, beta=1e-5, beta_latent=2e-3, r=sl.Cosine(0.8, 0.7, 2)),
    ],
)
def test_r0_is_enclosed_tightly_and_a_false_statement_fails(model):
    r0, enclosed = model.r0(), periodic.thresholds(model).r0
    assert holds(enclosed, r0) and float(enclosed.delta) < 1e-4 * r0
    assert not surely_below("R₀", enclosed, r0 * (1 - 1e-7)) and not surely_above("R₀", enclosed, r0 * (1 + 1e-7))


def test_constant_rates_give_the_closed_form():
    model = sl.PeriodicSEIRS(N=1000, mu=0.5, sigma=2, gamma=3, beta=0.01, r=0.25)
    by_hand = 2 * 0.01 * (1000 * 0.5 / 0.75) / (2.5 * 3.5)
    assert all(holds(interval, by_hand, 1e-14) for interval in periodic.thresholds(model))


@pytest.mark.parametrize("wrong", ["r0", "onsets", "susceptibles"])
def test_a_solver_that_is_wrong_widens_the_interval_and_never_moves_it_off_the_truth(monkeypatch, wrong):
    truth, onsets, free = EXAMPLE.r0(), periodic._onsets_per_case, sl.PeriodicSEIRS.disease_free
    if wrong == "r0":
        monkeypatch.setattr(sl.PeriodicSEIRS, "r0", lambda self: 0.9872355)  # as printed
    elif wrong == "onsets":
        ripple = 1 + 0.01 * np.cos(np.linspace(0, 2 * np.pi, periodic.SAMPLES, endpoint=False))
        monkeypatch.setattr(periodic, "_onsets_per_case", lambda m, r0: ripple * onsets(m, r0))
    else:
        monkeypatch.setattr(sl.PeriodicSEIRS, "disease_free", lambda m, t: {"S": 0.999 * free(m, t)["S"]})
    enclosed = periodic.thresholds(EXAMPLE).r0
    assert holds(enclosed, truth) and float(enclosed.delta) > 1e-4


def test_rates_that_cannot_be_enclosed_are_refused():
    with pytest.raises(ValueError, match="needs r to be a number or a Cosine"):
        periodic.thresholds(replace(EXAMPLE, r=sl.Steps([0, 0.5], [0.1, 0.2], period=1)))


def test_waves_multiply_and_differentiate_like_functions():
    wave = cosine(exact(2), exact(1), 1, exact(0.3), exact(1))
    assert holds((wave * wave).mean, 4.5) and holds((wave.slope() * wave.slope()).mean, 2 * np.pi**2)
    assert 3 <= wave.bound() < 3.5


@pytest.mark.parametrize("name", ["r_upper", "r_upper_restored", "r_lower", "r_extinction", "r_persistence"])
def test_the_closed_forms_agree_with_their_second_typing(name):
    for case in bolarin2014.GROUND.sample(40, seed=3):
        assert holds(getattr(Bolarin(case.model), name)(), getattr(bolarin2014, name)(case.model), 1e-7)


def test_the_floor_for_shorter_intervals_is_one():
    model = replace(bolarin2014.CASE_D.model, T=0.25)
    floor = Bolarin(model).r_persistence_at_shorter_intervals()
    assert all(floor.b <= bolarin2014.r_persistence(replace(model, T=T)) for T in np.geomspace(1e-6, 0.25, 50))

"""Input that could give a wrong number in silence, and ordinary input that must simply work."""

import math
import tracemalloc
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from examples import CASE_A, FIGURE_2B, HISTORY
from own_models import SIR
from pytest import approx

import seirs_lib as sl
from seirs_lib.chapter import Case

pytestmark = pytest.mark.filterwarnings("error")
M = {"N": 1e6, "mu": 0.02, "sigma": 365 / 9, "gamma": 365 / 4}
DAYS = {"N": 1e6, "mu": 1 / 25550, "sigma": 1 / 9, "gamma": 1 / 4}


def test_a_rate_is_fixed_when_it_is_made():
    rates = []
    for b in 1e-4, 2e-4, 4e-4:
        rates.append(sl.Periodic(lambda t: b * (1 + 0.2 * math.cos(2 * math.pi * t))))  # noqa: B023
    r0s = [sl.PeriodicSEIRS(**M, beta=rate).r0() for rate in rates]
    assert r0s == approx([1.09042414, 2.18084828, 4.36169656], abs=1e-8)
    assert [rate(0) for rate in rates] == approx([1.2e-4, 2.4e-4, 4.8e-4], rel=1e-9)


def test_an_incidence_is_fixed_when_its_model_is_made():
    models = []
    for slope in 1, 2:
        models.append(sl.PeriodicSEIRS(**M, beta=1e-3, incidence=lambda I: slope * I))  # noqa: B023
    assert [model.r0() for model in models] == approx([10.951102, 21.902204], rel=1e-7)


def test_a_function_may_fill_the_same_array_each_time():
    shared = np.zeros((1, 1))

    def F(t):
        shared[:] = 3 if t < 0.5 else 1
        return shared

    assert sl.periodic_r0(F, lambda t: 1, 1) == approx(2, rel=1e-9)


@pytest.mark.parametrize(
    "func",
    [
        lambda t: 3 + math.cos(2 * math.pi * t / 365),
        lambda t: 5.0 if t % 2 < 0.1 else 0.0,
        lambda t: 5.0 if 1.2 < t % 3 < 1.3 else 0.0,
        lambda t: 5.0 if t < 30 else 1.0,
        lambda t: 1 + math.sin(math.pi * t),
        lambda t: 1 + 0.1 * math.cos(2 * math.pi * t) + 0.01 * math.cos(2 * math.pi * t / 4),
        lambda t: math.exp(-(((t % 365 - 180) / 20) ** 2)),
    ],
)
def test_a_forgotten_period_is_refused(func):
    with pytest.raises(ValueError, match="period=365"):
        sl.Periodic(func)
    assert sl.Periodic(func, period=1)(1.05) == approx(func(0.05), abs=1e-9)


def test_a_peak_after_the_default_period_is_refused():
    with pytest.raises(ValueError, match="period=365"):
        sl.Cosine(1, 0.5, peak=200)
    yearly = sl.Periodic(lambda t: 3e-6 * (1 + 0.3 * math.cos(2 * math.pi * t / 365)), period=365)
    assert sl.PeriodicSEIRS(**DAYS, beta=yearly).r0() == approx(11.877451, abs=1e-6)


@pytest.mark.parametrize(
    "func", [lambda t: t, lambda t: math.exp(-3 * t), lambda t: 2 * (t < 0.3), lambda t: t * (1 - t), math.sqrt]
)
def test_a_function_that_is_meant_to_be_cut_is_cut(func):
    assert sl.Periodic(func)(1.25) == approx(func(0.25), rel=1e-9)


FLU = sl.PulsedSEIRS(b=1 / 25550, lam=0.5, gamma=0.25, omega=2, tau=365, T=365, theta=0.3)
TOWN = sl.PulsedSVEIRS(1e5 / 25550, 1 / 25550, 5e-6, 0, 0.1, 0.1, 0.25, 0, omega=2, tau=365, T=365, theta=0.3)


@pytest.mark.parametrize("model, size", [(FLU, 1), (replace(FLU, lam=sl.Cosine(0.5, 0.1, 365)), 1), (TOWN, 1e5)])
def test_a_plain_state_that_makes_too_many_people_is_refused(model, size):
    state = {"S": 0.99 * size, "I": 0.01 * size}
    for run in lambda: model.simulate(state, 1), lambda: Case(model, state).run(1):
        with pytest.raises(ValueError, match="would add up to 1.?9.*Arriving"):
            run()
    arriving = model.simulate(sl.Arriving(state), 800)
    assert sum(arriving.at([0, 400, 800]).values()) == approx(size, rel=1e-6)
    written_out = model.simulate(lambda t: state | {"I": state["I"] * (t == 0)}, 30)
    assert arriving.at(30) == approx(written_out.at(30), rel=1e-7)
    for meant in sl.Always(state), lambda t: state:
        assert sum(model.simulate(meant, 1).at(0).values()) == approx(1.92 * size, rel=0.01)


@pytest.mark.parametrize(
    "model, start, words",
    [
        (FIGURE_2B, {"I": 0.01}, "gives no S"),
        (CASE_A, sl.Arriving(I=0.01), "gives no S"),
        (sl.PeriodicSEIRS(**M, beta=1e-3), {"S": 0.9, "I": 0.1}, "If these are fractions"),
        (sl.PeriodicSEIRS(**M, beta=1e-3), {"S": 99, "I": 1}, "If these are fractions"),
        (sl.PeriodicSEIRS(**M | {"N": 60}, beta=1), {"S": 0.9, "I": 0.1}, "If these are fractions"),
        (sl.PeriodicSEIRS(**M, beta=1e-3), {"S": 5e5, "I": 10, "R": 1e5}, "must add up to N"),
        (replace(CASE_A, A=1e5, beta=1e-6), {"S": 0.9, "I": 0.1}, "If these are fractions"),
    ],
)
def test_a_start_that_is_surely_a_mistake_is_refused(model, start, words):
    with pytest.raises(ValueError, match=words):
        model.simulate(start, 1)


def test_a_long_window_loses_nobody():
    model = sl.PulsedSEIRS(b=0.02, lam=476, gamma=28, omega=0, tau=1e4, T=1, theta=0)
    assert sum(model.simulate({"S": 0.06, "I": 1e-4}, 30).at([0, 3, 30]).values()) == approx(1, rel=1e-7)


@pytest.mark.parametrize("time", [np.datetime64("1970-01-02"), np.timedelta64(1, "D"), "1", True, 1j])
def test_a_value_that_is_not_a_plain_number_is_refused(time):
    run = FIGURE_2B.simulate(HISTORY, 2)
    readers = run.at, FIGURE_2B.disease_free, sl.Cosine(1, 1), sl.Steps([0], [1]), sl.Periodic(abs, 1)
    for read in (*readers, lambda t: FIGURE_2B.simulate(HISTORY, t), lambda t: replace(FIGURE_2B, T=t)):
        with pytest.raises(TypeError):
            read(time)


@pytest.mark.parametrize(
    "F, expected, within",
    [
        (lambda t: abs(math.sin(math.pi * t)) ** 0.5, 0.76275976, 1e-8),
        (lambda t: np.float32(2 + math.cos(2 * math.pi * t)), 2, 1e-7),
        (lambda t: round(2 + math.cos(2 * math.pi * t), 8), 2, 1e-8),
    ],
)
def test_infinite_slopes_and_few_digits(F, expected, within):
    assert sl.periodic_r0(F, lambda t: 1, 1) == approx(expected, abs=within)
    assert SIR(sl.Periodic(F), gamma=1).r0() == approx(expected, abs=within)


def test_numpy_and_other_numbers_act_as_pythons():
    assert sl.PeriodicSEIRS(**M, beta=np.array(1e-3)).r0() == approx(10.951102, abs=1e-6)
    expected = sl.PeriodicSEIRS(100, 100, 100, 100, sl.Cosine(100, 50)).r0()
    for kind in np.int8, np.uint8, np.float32, Fraction, Decimal:
        model = sl.PeriodicSEIRS(*[kind(100)] * 4, sl.Cosine(kind(100), kind(50)))
        assert model.r0() == approx(expected, rel=1e-12)
        assert SIR(kind(100), kind(100), kind(100)).r0() == approx(0.5)


def test_a_run_acts_as_a_mapping_and_takes_a_series():
    class Series:
        """Like pandas's, it is no Mapping, and iterates over its values."""

        def items(self):
            return zip(HISTORY, np.array(list(HISTORY.values())), strict=True)

        def __iter__(self):
            return iter(HISTORY.values())

    run = FIGURE_2B.simulate(Series(), 2)
    assert run.at(2) == FIGURE_2B.simulate(HISTORY, 2).at(2)
    assert "I" in run and "X" not in run and list(dict(run)) == list("SEIR")


def test_the_natural_ends_of_a_range():
    model = sl.PulsedSEIRS(b=0.1, lam=0.3, gamma=0.1, omega=1, tau=1, T=4, theta=0.8)
    assert sl.critical(model, "theta", (0, 1)) == approx(0.13391, abs=5e-6)
    assert replace(model, T=sl.critical(model, "T", (0, 100))).r0() == approx(1, rel=1e-8)
    for everyone in replace(model, theta=1), replace(CASE_A, theta=1):
        run = everyone.simulate(HISTORY, 5)
        assert run["S"][run.t == 4][1] == 0 and 0 < everyone.r0() < 1


def test_a_rate_that_returns_two_values_is_named():
    with pytest.raises(ValueError, match="func must return one number"):
        sl.PeriodicSEIRS(**M, beta=sl.Periodic(lambda t: (1, 2)))
    with pytest.raises(ValueError, match="incidence must return one number"):
        sl.PeriodicSEIRS(**M, beta=1e-3, incidence=lambda I: (I, I))


@pytest.mark.parametrize("delay", [0, 0.3])
def test_a_hundred_equations_fit_in_memory(delay):
    ring = np.roll(np.eye(100), 1, axis=0)
    tracemalloc.start()
    try:
        r0 = sl.periodic_r0(lambda t: (3 + math.cos(2 * math.pi * t)) * ring, lambda t: 2 * np.eye(100), 1, delay)
        assert tracemalloc.get_traced_memory()[1] < 5e8
    finally:
        tracemalloc.stop()
    assert r0 == approx(sl.periodic_r0(lambda t: 3 + math.cos(2 * math.pi * t), lambda t: 2, 1, delay), rel=1e-8)
    with pytest.raises(ValueError, match="at most 120"):
        sl.periodic_r0(lambda t: np.eye(121), lambda t: np.eye(121), 1, delay)

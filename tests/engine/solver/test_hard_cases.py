"""The faults that users report of other solvers, each against a closed form or SciPy."""

import math
from dataclasses import replace

import numpy as np
import pytest
from examples import CASE_A, EXAMPLE_1, EXAMPLE_2, FIGURE_2B, HISTORY, MEASLES, SEED, START, assert_same
from pytest import approx
from scipy.integrate import solve_ivp

import seirs_lib as sl
from seirs_engine.model import analysis
from seirs_engine.second_solver import scipy_run
from seirs_engine.solver.integrate import integrate
from seirs_engine.solver.starts import Start
from seirs_lib.models.comparison_equation import Scalar

HOUR = 1 / 8760


@pytest.mark.parametrize("length", [24 * HOUR, HOUR])
@pytest.mark.parametrize("form", ["steps", "declared", "undeclared", "smooth"])
def test_a_brief_campaign_is_not_stepped_over(length, form):
    def box(t):
        return (0.4 <= t < 0.4 + length) / length

    r = {
        "steps": sl.Steps([0, 0.4, 0.4 + length], [0, 1 / length, 0]),
        "declared": sl.Periodic(box, breakpoints=[0.4, 0.4 + length]),
        "undeclared": sl.Periodic(box),
        "smooth": sl.Periodic(lambda t: math.exp(-(((t - 0.4) / length) ** 2)) / length / math.sqrt(math.pi)),
    }[form]
    model = sl.PeriodicSEIRS(N=1, mu=0.01, sigma=1, gamma=1, beta=0, p=1, r=r)
    assert model.simulate({"S": 1}, 20).log("S", 20) == approx(-20 - 0.2, abs=1e-6)


@pytest.mark.parametrize("model, start", [(MEASLES, SEED), (replace(FIGURE_2B, omega=0.7), HISTORY)])
def test_the_end_time_and_the_output_times_change_nothing(model, start):
    short, long = model.simulate(start, 10.3), model.simulate(start, 77)
    assert short.at(5.5) == long.at(5.5)
    assert long.at(np.linspace(0, 11, 3))["I"][1] == long.at(5.5)["I"]
    assert short.at(10.3) == approx(long.at(10.3), rel=1e-7)


@pytest.mark.parametrize(
    "omega, tau, T",
    [(2, 3, 1), (0.3, 0.7, 0.1), (0.1 + 0.2, 0.6, 0.3), (1 + 1e-13, 1 - 1e-15, 1), (1 + 1e-9, 2, 1), (1.013, 2, 0.05)],
)
def test_no_pulse_is_lost_or_doubled(omega, tau, T):
    model = replace(FIGURE_2B, omega=omega, tau=tau, T=T)
    k = np.arange(1, 301)
    factor = 0.9 * math.exp(-0.2 * T)
    limit = (1 - math.exp(-0.2 * T)) / (1 - factor)
    exact = limit + (0.6 / 0.9 - limit) * factor**k
    assert model.simulate({"S": 0.6}, 300 * T).value("S", (k * T).round(12)) == approx(exact, rel=1e-8)
    t = np.linspace(0.01, 3.97, 30)
    assert_same(model.simulate(HISTORY, 4, 1e-10), scipy_run(model, HISTORY, 4), "SI", t, 1e-7)


def test_history_is_read_from_the_right_side_of_a_pulse():
    """x′ = x(t − 1) from x = 1, halved at t = 1 and 2, has polynomial pieces."""
    run = Scalar(gain=1, delay=1, T=1, theta=0.5).simulate({"x": 1}, 3)
    assert run.value("x", [1, 2, 3]) == approx([2, 2.5, 1.25 + 1 + 1 / 2 + 1 / 6], rel=1e-11)


def test_history_with_a_jump_at_zero():
    """Cases arrive at t = 0, so none becomes infectious before ω."""
    run = FIGURE_2B.simulate(lambda t: {"S": 0.6, "I": 0.1 * (t == 0)}, 3)
    assert run.value("I", [0.5, 1]) == approx(0.1 * np.exp([-0.25, -0.5]), rel=1e-8)
    assert run.value("I", 1.1) > 1.04 * 0.1 * math.exp(-0.55)


def test_history_with_a_jump_inside():
    run = FIGURE_2B.simulate(lambda t: {"S": 0.6, "I": 0.1 * (t > -0.37)}, 1)
    arrivals = 0.7 * math.exp(-0.2) * 0.06 / 0.5 * (1 - math.exp(-0.5 * 0.37))
    assert run.value("I", 1) == approx(0.1 * math.exp(-0.5) + arrivals, rel=1e-8)


def test_a_run_can_be_continued_from_its_own_past():
    whole = FIGURE_2B.simulate(HISTORY, 20, 1e-11)
    rest = FIGURE_2B.simulate(
        lambda t: {n: whole.value(n, 8 + t) * (0.9 if (n, t) == ("S", 0) else 1) for n in "SI"}, 12
    )
    assert rest.at(12) == approx(whole.at(20), rel=1e-7)


@pytest.mark.parametrize("delay", [0, 1e-18, 1e-12, 1e-8])
def test_a_zero_or_tiny_delay_is_the_ode_and_takes_few_steps(delay):
    def slope(t, y):
        return [0.2 - 0.2 * y[0] - 0.7 * y[0] * y[1] + 0.3 * y[1], 0.7 * y[0] * y[1] - 0.5 * y[1]]

    y = np.array([0.6 / 0.9, 0.1])
    for _ in range(10):
        y = solve_ivp(slope, (0, 4), y * [0.9, 1], "DOP853", rtol=1e-12, atol=1e-14).y[:, -1]
    run = replace(FIGURE_2B, omega=delay, tau=delay).simulate(HISTORY, 40)
    assert [run.value(name, 40) for name in "SI"] == approx(y, rel=1e-7)
    assert run.value("E", 39) == approx(0.7 * delay * run.value("S", 39) * run.value("I", 39), rel=1e-6, abs=0)
    assert len(run.t) < 2000


def test_steps_longer_than_the_delay_keep_their_accuracy():
    model = replace(FIGURE_2B, omega=0.02, tau=0.03)
    run = model.simulate(HISTORY, 9)
    assert np.diff(run.t).max() > 0.03
    assert_same(run, scipy_run(model, HISTORY, 9), "SI", np.linspace(0, 9, 50), 1e-7)


@pytest.mark.parametrize("incidence", [sl.Saturating(1, 0.5), sl.Saturating(1, 1.5), lambda I: I / (1 + I**0.5)])
def test_a_long_decline_stays_positive_and_keeps_its_rate(incidence):
    model = replace(EXAMPLE_1, beta=sl.Cosine(0.001, 0.0002), incidence=incidence)
    run = model.simulate(START, 1000)
    assert all(np.isfinite(run.log(name)).all() for name in "SEIR")
    assert (run.log("I", 1000) - run.log("I", 500)) / 500 == approx(model.growth_rate(), rel=1e-8)
    assert run.log("I", 1000) < -10_000


def test_a_delayed_value_far_above_the_present_one_does_not_overflow():
    model = sl.PulsedSEIRS(b=0.02, lam=1, gamma=200, omega=0.01, tau=20, T=1, theta=0.5)
    run = model.simulate({"S": 0.1, "I": 1e-4}, 60)
    assert run.log("I", 19) < -2000 and np.isfinite(run.log("I")).all()
    assert sum(run.at(60).values()) == approx(1, abs=1e-7)


def test_susceptibles_that_underflow_do_not_go_negative():
    run = replace(EXAMPLE_1, p=1, r=10).simulate(START, 200)
    assert all((run[name] >= 0).all() for name in "SEIR") and run.value("S", 200) == 0
    assert run.log("E", 200) - run.log("E", 100) == approx(-3852, rel=1e-8)


@pytest.mark.parametrize("start", [[1e6, 0, 10], [1e6, 10, 0], [0, 0, 10]])
def test_a_start_with_an_empty_compartment(start):
    def slope(t, y):
        new = EXAMPLE_2.beta(t) * y[0] * y[2] / (1 + y[2])
        return [6600 - new - (0.02 + EXAMPLE_2.r(t)) * y[0], new - 38.52 * y[1], 38.5 * y[1] - 100.02 * y[2]]

    expected = solve_ivp(slope, (0, 0.2), start, "Radau", rtol=1e-10, atol=1e-16).y[:, -1]
    run = EXAMPLE_2.simulate(dict(zip("SEI", start, strict=True)), 0.2)
    assert [run.value(name, 0.2) for name in "SEI"] == approx(expected, rel=1e-7)
    assert run["E"].min() >= 0 and run["I"].min() >= 0


@pytest.mark.parametrize("model", [EXAMPLE_2, FIGURE_2B, CASE_A, replace(CASE_A, as_printed=True)])
def test_a_disease_free_start_stays_so(model):
    run = model.simulate({"S": 0.5}, 300)
    assert not run["E"].any() and not run["I"].any() and (run.log("I") == -np.inf).all()


@pytest.mark.parametrize("delay", [0, 1])
def test_order_of_convergence(delay):
    """Fixed steps on x′ = −3x, or on x′ = 3x(t − 1) − 2x, whose solution is known step by step."""
    model = Scalar(gain=3, loss=2, delay=1) if delay else Scalar(loss=3)
    exact = 2.25 - (0.75 + 0.5 * math.exp(-2) + 1.5) * math.exp(-2) if delay else math.exp(-6)
    errors = []
    for h in 1 / 4, 1 / 8:
        run = integrate(analysis(model).system, Start(np.ones(1)), 2, 1e-3, max_step=h)
        assert np.diff(run.steps.edges[run.first :]) == approx(h)
        errors.append(abs(run.end.state[0] - exact))
    assert 7.3 < math.log2(errors[0] / errors[1]) < 9.3


def test_output_between_steps_where_stability_limits_them():
    t = np.linspace(0, 60, 999)
    assert_same(MEASLES.simulate(SEED, 60), scipy_run(MEASLES, SEED, 60, 1e-12), "SEI", t, 1e-6)


@pytest.mark.parametrize("rtol", [1e-5, 1e-8, 1e-11])
def test_error_follows_the_tolerance_between_steps_too(rtol):
    model, t = replace(EXAMPLE_1, beta=0), np.linspace(0.001, 2, 1000)
    exact = 38.5 * (np.exp(-38.52 * t) - np.exp(-100.02 * t)) / 61.5
    assert model.simulate({"E": 1}, 2, rtol).value("I", t) / exact == approx(1, rel=50 * rtol)

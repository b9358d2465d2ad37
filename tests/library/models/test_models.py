"""The models against reference values, closed forms and SciPy."""

import math
import pickle
import subprocess
import sys
from dataclasses import FrozenInstanceError, replace
from functools import partial

import numpy as np
import pytest
import retyped
from examples import CASE_A, CASE_B, EXAMPLE_1, EXAMPLE_2, FIGURE_2B, HISTORY, MEASLES, SEED, START, assert_same, svi
from pytest import approx
from scipy.integrate import quad
from scipy.special import i0

import seirs_lib as sl
from seirs_engine.second_solver import scipy_run
from seirs_lib.models.periodic_seirs import find_cycle


def test_reference_trajectories():
    assert EXAMPLE_2.simulate(START, 100).at(100)["I"] == approx(1.7752801332, rel=1e-8)
    end = FIGURE_2B.simulate(HISTORY, 400).at(400)
    assert (end["S"], end["I"]) == approx((0.9098456591, 0.008645657940), rel=1e-8)
    end = replace(FIGURE_2B, omega=0.7, tau=1.3).simulate(HISTORY, 400).at(400)
    assert (end["S"], end["I"]) == approx((0.8582504072, 0.04145101774), rel=1e-8)


def test_deep_trough_and_the_outbreak_after_it():
    run = MEASLES.simulate(SEED, 6)
    assert run.value("I", 2.75462) / 3.858726e-17 == approx(1, rel=1e-6)
    assert run.value("I", 6) == approx(298.32506055, rel=1e-8)


def test_disease_returns_from_below_the_smallest_float():
    model = replace(MEASLES, mu=2e-4, r=0, p=0)
    run = model.simulate(SEED, 400, rtol=1e-10)
    assert run.log("I").min() < -1000 and run["I"].min() == 0
    assert run["I"][run.t > 50].max() > 100
    assert_same(run, scipy_run(model, SEED, 400, 1e-12), "SEI", np.linspace(0, 240, 25), 1e-5)


@pytest.mark.parametrize(
    "changes",
    [
        {"delta": 0.3, "r": sl.Cosine(0.5, 0.4, period=2, peak=0.3), "beta_latent": sl.Cosine(1e-4, 1e-4, 0.5)},
        {"beta": sl.Steps([0, 0.3, 0.8], [0.006, 0, 0.004]), "incidence": sl.Saturating(0.01, 2)},
        {"r": sl.Periodic(lambda t: math.exp(3 * math.cos(2 * math.pi * t)) / 20), "incidence": sl.Saturating(1, 0.5)},
        {"incidence": lambda I: I * math.exp(-I / 1e5)},
        {"incidence": lambda I: I**0.9},
    ],
)
def test_periodic_model_against_scipy(changes):
    model = replace(EXAMPLE_2, **changes)
    assert_same(model.simulate(START, 5, 1e-10), scipy_run(model, START, 5, 1e-12), "SEIR", np.linspace(0, 5, 77), 1e-7)


@pytest.mark.parametrize("model", [CASE_A, CASE_B, replace(CASE_B, as_printed=True, omega=0.73)])
def test_sveirs_against_scipy(model):
    t = np.linspace(0, 20, 61)
    assert_same(model.simulate(svi(model), 20, 1e-10), scipy_run(model, svi(model), 20), "SVI", t, 1e-7)


@pytest.mark.parametrize(
    "model, start, names, solve",
    [
        (replace(EXAMPLE_2, delta=0.3, beta_latent=1e-4), START, "SEIR", retyped.periodic_seirs),
        (replace(FIGURE_2B, omega=0.75, tau=1.25), HISTORY, "SI", partial(retyped.gao, stretch=0.25)),
        (CASE_A, svi(CASE_A), "SVI", partial(retyped.bolarin, stretch=1)),
        (replace(CASE_B, as_printed=True), svi(CASE_B), "SVI", partial(retyped.bolarin, stretch=1)),
    ],
)
def test_equations_against_a_second_typing(model, start, names, solve):
    run, exact = model.simulate(start, 10, 1e-10), solve(model, start, 10)
    for t in 0.6, 4, 7.3, 10:
        assert [run.value(name, t) for name in names] == approx(exact(t), rel=1e-7)


def test_incidence_that_cancels_for_small_I():
    lossy = replace(EXAMPLE_1, incidence=lambda I: 1 - math.exp(-I))
    sound = replace(EXAMPLE_1, incidence=lambda I: -math.expm1(-I))
    assert lossy.r0() == approx(EXAMPLE_1.r0(), rel=1e-8)
    assert_same(lossy.simulate(START, 120), sound.simulate(START, 120), "I", [1, 120], 1e-5)
    assert replace(EXAMPLE_1, incidence=lambda I: 2 * math.tanh(I)).r0() == approx(2 * EXAMPLE_1.r0(), rel=1e-9)


def test_disease_free_solution():
    assert EXAMPLE_1.disease_free(0.0)["S"] == approx(54999.337096, abs=1e-6)
    assert EXAMPLE_1.disease_free(np.zeros((2, 3)))["R"].shape == (2, 3)
    for model, start in (FIGURE_2B, {"S": 0.2}), (CASE_A, {"S": 1.0}), (EXAMPLE_1, {"S": 1.0}):
        t = 400 + np.array([0, 0.3, 1.7, 2, 4])
        late, free = model.simulate(start, 404).at(t), model.disease_free(t)
        assert all(late[name] == approx(free[name], rel=1e-7) for name in free)


def test_exposed_is_the_integral_and_stays_accurate_as_it_underflows():
    model = replace(FIGURE_2B, theta=0.8, omega=0.7)
    run = model.simulate(HISTORY, 6000, 1e-10)
    for t in 4.3, 5996.3:
        top = run.log("I", t)

        def flow(u, t=t, top=top):
            return model.lam * run.value("S", u) * math.exp(run.log("I", u) - top - model.b * (t - u))

        assert run.log("E", t) == approx(top + math.log(quad(flow, t - 0.7, t, points=[t - 0.3])[0]), abs=1e-7)
    assert run.log("E", 5996.3) < -1000


def test_sveirs_population_follows_its_own_equation():
    run = CASE_B.simulate(svi(CASE_B), 9, 1e-10)
    deaths = quad(lambda u: CASE_B.phi * run.value("I", u) * math.exp(-0.03 * (9 - u)), 0, 9, points=range(9))[0]
    expected = 0.5 / 0.03 + (sum(run.at(0).values()) - 0.5 / 0.03) * math.exp(-0.03 * 9) - deaths
    assert sum(run.at(9).values()) == approx(expected, rel=1e-8)


def test_pulses_are_exact_jumps_shown_twice():
    run = FIGURE_2B.simulate(HISTORY, 10)
    before, after = run["S"][run.t == 8]
    assert after == approx(0.9 * before, rel=1e-11) and run.at(8)["S"] == before
    assert (np.diff(run.t) >= 0).all() and (np.diff(run.t) == 0).sum() == 2


def test_left_out_compartments():
    assert EXAMPLE_1.simulate({"I": 10}, 1).at(0) == {"S": 2.2e6 - 10, "E": 0, "I": 10, "R": 0}
    assert EXAMPLE_1.simulate(START, 1).at(0)["R"] == 2.6e5
    first = FIGURE_2B.simulate(HISTORY, 1).at(0)
    assert first["E"] == approx(0.7 * 0.06 * (1 - math.exp(-0.2)) / 0.2) and sum(first.values()) == approx(1)
    assert FIGURE_2B.simulate(first, 1).at(0) == approx(first)
    assert CASE_A.simulate({"S": 5, "R": 2}, 1).at(0)["R"] == 2


def test_printed_model_warns_when_negative_and_stops_when_it_blows_up():
    printed = replace(CASE_A, as_printed=True)
    with pytest.warns(RuntimeWarning, match="I is negative by t = 3.[78]"):
        assert printed.simulate(svi(printed), 10)["I"].min() < 0
    with pytest.raises(sl.SolverError, match="blows up.*as_printed=False"):
        replace(printed, beta=5).simulate(svi(printed), 500)
    with pytest.raises(ValueError, match="as_printed must be False"):
        printed.r0()


@pytest.mark.parametrize("rho, periods, expected", [(0.3, 1, [236.2066]), (0.5, 2, [28.0192, 367.6388])])
def test_cycles(rho, periods, expected):
    model = replace(MEASLES, p=0, r=sl.Periodic(lambda t: rho * math.exp(3 * math.cos(2 * math.pi * t)) / i0(3)))
    cycle = find_cycle(model, model.simulate({"S": 2.5e4, "E": 300, "I": 100}, 200).at(200), periods=2)
    assert cycle.periods == periods and cycle.stable
    values = scipy_run(model, cycle.start, periods).value("I", np.arange(1, periods + 1))
    assert sorted(values) == approx(expected, abs=1e-3)


def test_multipliers_of_an_equilibrium_are_exponentials_of_its_eigenvalues():
    m = replace(MEASLES, r=0, p=0, beta_latent=0)
    a, b = m.mu + m.sigma, m.mu + m.gamma
    S = a * b / (m.sigma * m.beta)
    I = m.mu * (m.N - S) / (m.beta * S)
    jacobian = [[-m.beta * I - m.mu, 0, -m.beta * S], [m.beta * I, -a, m.beta * S], [0, m.sigma, -b]]
    cycle = find_cycle(m, {"S": 1.01 * S, "E": 2 * I, "I": 1.2 * I})
    assert cycle.start["I"] == approx(I, rel=1e-8)
    assert np.sort(cycle.multipliers) == approx(np.sort(np.exp(np.linalg.eigvals(jacobian))), abs=1e-5)


@pytest.mark.parametrize("model, start", [(EXAMPLE_1, START), (FIGURE_2B, HISTORY), (CASE_A, svi(CASE_A))])
def test_models_are_frozen_and_picklable(model, start):
    assert pickle.loads(pickle.dumps(model)) == model and hash(model) == hash(replace(model))
    run = model.simulate(start, 5)
    assert pickle.loads(pickle.dumps(run)).at(5) == run.at(5)
    with pytest.raises(FrozenInstanceError):
        model.gamma = 1


def test_period_is_the_least_common_one():
    assert replace(EXAMPLE_1, r=sl.Cosine(1, 1, period=1.5)).period == 3
    assert replace(EXAMPLE_1, beta=0.002, r=sl.Steps([0, 0.1], [1, 0], period=math.pi)).period == math.pi
    assert replace(EXAMPLE_1, r=sl.Cosine(1, 1, period=1 / 365)).period == 1


def test_import_loads_no_plotting_or_jupyter():
    heavy = {"matplotlib", "IPython", "papermill", "seirs_tools"}
    code = f"import sys, seirs_lib; assert not {heavy} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("mean, amplitude", [(0.1, 0.004), (3, -3), (3.14, 3.14), (3.15, 3.15), (400, 3), (40, 40)])
def test_disease_free_level_under_a_cosine_matches_quadrature(mean, amplitude):
    r = sl.Cosine(mean, amplitude, period=2, peak=0.3)
    model = sl.PeriodicSEIRS(N=1, mu=0.02, sigma=1, gamma=1, beta=1, r=r)

    def survival(age, t):
        swing = amplitude / np.pi * (np.sin(np.pi * (t - 0.3)) - np.sin(np.pi * (t - age - 0.3)))
        return np.exp(-(0.02 + mean) * age - swing)

    for t in np.linspace(0, 2, 23) - 1e-9:
        inflow = 0.02 * quad(survival, 0, 2, args=(t,), epsabs=0, epsrel=1e-13)[0]
        assert model.disease_free(t)["S"] == approx(inflow / -np.expm1(-2 * (0.02 + mean)), rel=1e-10, abs=0)

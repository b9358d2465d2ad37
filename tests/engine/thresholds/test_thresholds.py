"""R₀ and growth rates against reference values, closed forms and independent methods."""

import math
from dataclasses import replace

import numpy as np
import pytest
from examples import CASE_A, CASE_B, EXAMPLE_1, EXAMPLE_2, FIGURE_2B
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import lambertw, logsumexp

import seirs_lib as sl
from seirs_engine.model import analysis
from seirs_engine.thresholds.floquet import surely_decays, surely_grows

FIGURE_1A = sl.PulsedSEIRS(b=0.1, lam=0.3, gamma=0.1, omega=1, tau=1, T=4, theta=0.8)


@pytest.mark.parametrize(
    "model, expected, within",
    [
        (EXAMPLE_1, 0.98806229772, 1e-10),
        (EXAMPLE_2, 2.74758211, 1e-8),
        (replace(EXAMPLE_1, beta=sl.Cosine(0.0019, 0.00152)), 0.96913299, 1e-8),
        (FIGURE_1A, 0.32084495, 1e-8),
        (replace(FIGURE_1A, theta=0.1), 1.07521035, 1e-8),
        (replace(FIGURE_2B, theta=0.8), 0.44479660, 1e-8),
        (FIGURE_2B, 1.01362792, 1e-8),
        (CASE_A, 0.826614, 1e-6),
        (CASE_B, 2.222864, 1e-6),
    ],
)
def test_reference_values(model, expected, within):
    assert model.r0() == approx(expected, abs=within)


def test_constant_rates_give_the_textbook_formulas():
    model = sl.PeriodicSEIRS(N=1000, mu=0.1, sigma=3, gamma=2, beta=0.01, beta_latent=0.002, p=0.2)
    assert model.r0() == approx(800 * (0.002 + 0.01 * 3 / 2.1) / 3.1, rel=1e-10)
    assert model.growth_rate() == approx(np.linalg.eigvals([[1.6 - 3.1, 8], [3, -2.1]]).real.max(), rel=1e-9)
    assert replace(model, p=1).r0() == 0 and replace(FIGURE_2B, lam=0).r0() == 0
    assert replace(FIGURE_2B, lam=0).growth_rate() == approx(-0.5)
    assert EXAMPLE_1.growth_rate() == approx(-0.33270236, abs=1e-8)


@pytest.mark.parametrize("omega", [1e-6, 0.7, 4, 9.5])
def test_growth_with_a_delay_is_lamberts_w(omega):
    gain = 0.7 * math.exp(-0.2 * omega)
    expected = lambertw(gain * omega * math.exp(0.5 * omega)).real / omega - 0.5
    assert replace(FIGURE_2B, theta=0, omega=omega).growth_rate() == approx(expected, abs=1e-9)


@pytest.mark.parametrize("omega", [0, 0.37, 5.3])
def test_growth_with_pulses_matches_simulation_and_vanishes_at_r0(omega):
    model = replace(FIGURE_2B, theta=0.6, omega=omega)
    for trial, rate in (model, model.growth_rate()), (replace(model, lam=0.7 / model.r0()), 0):
        run = trial.simulate({"S": 0.5, "I": 1e-100}, 800, 1e-11)
        assert (run.log("I", 800) - run.log("I", 400)) / 400 == approx(rate, abs=1e-9)


@pytest.mark.parametrize("delay", [0, 5, 10])
def test_wide_eigenfunction_with_a_delay_of_whole_periods_gives_the_ratio_of_means(delay):
    """The eigenfunction spans 130 orders of magnitude."""
    assert sl.periodic_r0(lambda t: [[300.0 * (t < 2)]], lambda t: [[100]], 5, delay, [2]) == approx(1.2, rel=1e-9)


def test_long_period_at_high_rates_against_a_riccati_equation():
    def contact(t):
        return 150 * (1 + 0.95 * math.cos(2 * math.pi * t / 8))

    def growth(r0):  # u = σE/I, whose mean is the growth rate plus 100
        def slope(t, y):
            return [80 * contact(t) / r0 + 20 * y[0] - y[0] ** 2, y[0] - 100]

        return solve_ivp(slope, (-2, 8), [100, 0], "DOP853", [0, 8], rtol=1e-12, atol=1e-12).y[1] @ [-1, 1]

    expected = brentq(growth, 1, 1.5, xtol=1e-11)
    for delay in 0, 8:
        got = sl.periodic_r0(lambda t: [[0, contact(t)], [0, 0]], lambda t: [[80, 0], [-80, 100]], 8, delay)
        assert got == approx(expected, rel=1e-8)


@pytest.mark.parametrize("delay", [0.25, 2.3, 7.3])
def test_smooth_delay_problem_against_fourier_modes(delay):
    k = np.arange(-150, 151)
    w = 2j * np.pi * k / 5
    times_F = 150 * (np.eye(301) + 0.45 * np.eye(301, k=1) + 0.45 * np.eye(301, k=-1))
    expected = np.linalg.eigvals(times_F * np.exp(-w * delay) / (w + 100)[:, None]).real.max()
    got = sl.periodic_r0(lambda t: [[150 * (1 + 0.9 * math.cos(2 * math.pi * t / 5))]], lambda t: [[100]], 5, delay)
    assert got == approx(expected, rel=1e-8)


@pytest.mark.parametrize("delay", [0.02, 0.37, 5.37])
def test_season_of_transmission_with_a_delay_against_an_exact_series(delay):
    """With u = exp(−100t)·w, a seed w = 1 grows to a sum over generations by the season's end."""
    r0, d = sl.periodic_r0(lambda t: [[300.0 * (t < 2)]], lambda t: [[100]], 5, delay, [2]), delay % 5
    terms = [
        n * (math.log(300 / r0 * (2 - (n - 1) * d)) + 100 * d) - math.lgamma(n + 1)
        for n in range(1000)
        if (n - 1) * d < 2
    ]
    assert logsumexp(terms) == approx(500, abs=1e-8 * len(terms))


def test_without_a_delay_r0_is_the_mean():
    """Here one step can span the period, and its fifth-order error estimate vanishes by chance."""
    for b, gamma, T, theta in [
        (0.13, 0.24, 4, 0.65),
        *np.random.default_rng(0).uniform(0.1, [0.5, 2, 6, 0.9], (400, 4)),
    ]:
        mean = 1 - theta * (1 - math.exp(-b * T)) / (b * T * (1 - (1 - theta) * math.exp(-b * T)))
        assert sl.PulsedSEIRS(b, 1, gamma, 0, 1, T, theta).r0() == approx(mean / (b + gamma), rel=1e-8)


@pytest.mark.parametrize("b, T", [(0.001, 1), (0.03, 4), (0.5, 10)])
def test_pulses_that_reach_everyone_leave_the_newborn(b, T):
    assert sl.PulsedSEIRS(b, 9, 0.7, 0, 1, T, 1).r0() == approx(9 * (1 + math.expm1(-b * T) / (b * T)) / (b + 0.7))


def test_brief_event_and_undeclared_jump():
    hour = 1 / 8760
    brief = sl.periodic_r0(
        lambda t: [[1e4 * (0.3 <= t < 0.3 + hour / 4)]], lambda t: [[2]], 1, 0, [0.3, 0.3 + hour / 4]
    )
    assert brief == approx(1e4 * hour / 8, rel=1e-9)
    assert sl.periodic_r0(lambda t: [[3.0 if t < 0.377 else 1.0]], lambda t: [[4]], 1) == approx(1.754 / 4, rel=1e-9)


def test_separate_groups_take_the_larger_r0():
    assert sl.periodic_r0(lambda t: [[1, 0], [5, 6]], lambda t: np.diag([2, 4]), 1, 0.3) == approx(1.5, rel=1e-9)


def test_critical():
    model = sl.PeriodicSEIRS(N=1000, mu=0.1, sigma=3, gamma=2, beta=0.01)
    assert sl.critical(model, "p", (0, 1)) == approx(1 - 3.1 * 2.1 / 30, rel=1e-9)
    assert sl.critical(FIGURE_1A, "theta", (0, 0.9)) == approx(0.13391, abs=1e-5)


def test_fast_infection_by_the_exposed_is_no_fast_exit():
    """With slow seasons, the growth rate is the mean of the frozen system's largest eigenvalue."""
    rates = {"N": 1e6, "mu": 0.5, "sigma": 38.5, "gamma": 2, "beta_latent": 0.05}
    model = sl.PeriodicSEIRS(**rates, beta=sl.Cosine(0.05, 0.04, 6))
    frozen = [[[5e4 - 39, 1e6 * model.beta(t)], [38.5, -2.5]] for t in np.linspace(0, 6, 64, endpoint=False)]
    assert model.growth_rate() == pytest.approx(np.linalg.eigvals(frozen).max(axis=1).mean(), rel=1e-8)


def test_the_quick_bounds_never_contradict_the_growth_rate():
    models = [replace(FIGURE_2B, lam=lam, theta=theta) for lam in np.geomspace(0.3, 9, 12) for theta in (0.1, 0.7)]
    found = [
        (surely_decays(analysis(m).few_cases), surely_grows(analysis(m).few_cases), m.growth_rate()) for m in models
    ]
    assert all(rate < 0 for decays, _, rate in found if decays) and all(rate > 0 for _, grows, rate in found if grows)
    assert {(decays, grows) for decays, grows, _ in found} == {(True, False), (False, False), (False, True)}

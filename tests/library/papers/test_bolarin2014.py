"""The printed formulas of bolarin2014, and our repairs, against reference values and independent computations."""

from dataclasses import replace
from math import exp

import numpy as np
import pytest
from pytest import approx

from seirs_lib import PulsedSEIRS, PulsedSVEIRS
from seirs_lib.papers import bolarin2014 as paper
from seirs_lib.papers import gao2008
from seirs_lib.papers.bolarin2014 import CASE_A, CASE_B, CASE_C, CASE_D
from seirs_lib.proofs.pulsed import Bolarin

MODELS = [case.model for case in (CASE_A, CASE_B, CASE_C, CASE_D)]
DEFAULTS = {name: getattr(CASE_A.model, name) for name in paper.SYMBOLS}


def test_reference_values():
    assert [m.r0() for m in MODELS] == approx([0.826614, 2.222864, 0.744096, 1.687442], abs=5e-7)
    assert paper.r_upper(CASE_B.model) == approx(0.867984, abs=5e-7)
    assert paper.r_lower(CASE_C.model) == approx(1.071028, abs=5e-7)


@pytest.mark.parametrize("m", MODELS)
def test_r_upper_is_the_formula_as_printed(m):
    r1, r2, r3 = m.mu + m.rho * exp(-m.mu * m.tau), exp(m.mu * m.T) - 1, exp(-(m.mu + m.gamma) * m.T)
    first = r1 * r2 / (m.mu * (r2 + m.theta) + m.alpha * r1 * r2)
    second = m.theta * r1 * r2 * r3 / (m.mu * (r2 + m.theta) * (1 - r3) + m.alpha * m.theta * r1 * r2 * r3)
    assert paper.r_upper(m) == approx(m.A * m.beta * exp(-m.mu * m.omega) / (m.mu + m.phi) * (first + second))


@pytest.mark.parametrize("m", MODELS)
def test_disease_free_formulas_match_the_model(m):
    age = np.linspace(0, m.T, 6)[1:]
    assert paper.s_free(m, age) == approx(m.disease_free(age)["S"])
    assert paper.v_free(m, age) == approx(m.disease_free(age)["V"])
    assert paper.u_star(m.A, m.mu, m.theta, m.T) == approx(paper.s_free(m, 0))


def test_critical_values_solve_one_equation():
    m = replace(CASE_D.model, beta=4, omega=4)
    assert paper.r_corollaries(replace(m, theta=paper.theta_lower(m, m.T)), m.T) == approx(1)
    assert paper.r_corollaries(replace(m, omega=paper.omega_lower(m, m.T)), m.T) == approx(1)
    assert paper.r_corollaries(m, paper.tau_lower(m)) == approx(1)


@pytest.mark.parametrize("m", MODELS)
def test_repaired_numbers_bracket_r0_in_any_units(m):
    assert paper.r_persistence(m) < m.r0() < paper.r_extinction(m)
    other = paper.in_units(m, time=1 / 12, people=100)
    for number in (paper.r_persistence, PulsedSVEIRS.r0, paper.r_extinction):
        assert number(other) == approx(number(m))


def test_repaired_numbers_reduce_to_those_of_gao2008():
    gao = PulsedSEIRS(b=0.1, lam=0.3, gamma=0.1, omega=1, tau=1, T=4, theta=0.8)
    m = PulsedSVEIRS(A=0.1, mu=0.1, beta=0.3, alpha=0, nu=0, gamma=1, rho=0.1, phi=0, omega=1, tau=1, T=4, theta=0.8)
    assert paper.r_extinction(m) == approx(gao2008.r_upper(gao))
    assert paper.r_persistence(m) == approx(gao2008.r_lower(gao))


@pytest.mark.parametrize("case", [CASE_B, paper.as_printed(CASE_B)])
def test_slopes_are_those_of_the_solution(case):
    run, t, h = case.run(6, rtol=1e-11), 5.3, 1e-4
    for name, slope in paper.slopes(case.model, run, t).items():
        assert slope == approx((run.value(name, t + h) - run.value(name, t - h)) / (2 * h), rel=1e-5)


@pytest.mark.parametrize(("name", "value"), [("A", 0), ("theta", 30), ("s0", 0.95), ("v0", -1), ("i0", 0), ("T", 1e9)])
def test_case_names_a_bad_parameter(name, value):
    with pytest.raises(ValueError, match=rf"{name}.* must lie in"):
        paper.case(**DEFAULTS | {name: value})


def test_every_variant_is_a_counterexample_to_theorem_1():
    rng = np.random.default_rng(0)
    for _ in range(300):
        m = PulsedSVEIRS(**paper.variant(rng))
        assert paper.r_upper(m) < 1 < paper.r_persistence(m)
        assert paper.r_continuous(m) > m.nu


@pytest.mark.parametrize("m", MODELS)
def test_in_fractions_r_upper_is_the_restored_number_times_the_recruitment(m):
    fractions = paper.in_fractions(m)
    assert paper.r_upper(fractions) == approx(fractions.A * paper.r_upper_restored(m))


def test_the_printed_system_keeps_above_its_floor_for_h():
    m = replace(CASE_D.model, T=0.02, as_printed=True)
    run = m.simulate({"S": paper.s_free(m, 0), "V": paper.v_free(m, 0), "I": 1e-6}, 40)
    t = np.linspace(1.003, 39.9, 200)
    net = (paper.slopes(m, run, t)["I"] / paper.removal(m) + run.value("I", t)) / run.value("I", t - m.omega)
    shares = np.maximum.accumulate(run.value("I", t)) / (exp(-m.mu * m.omega) * paper.capacity(m))
    floors = [float(Bolarin(m).h_as_printed(share).b) for share in shares]
    assert np.all(floors < net) and floors[0] > 0.9 * net[0]


def test_the_infectious_are_at_most_those_who_outlive_the_latent_period():
    """With no recovery and fast spread, nearly every recruit is infected at once, so the ceiling is nearly met."""
    m = replace(CASE_D.model, beta=500, rho=0.001, phi=0.001, nu=1, omega=10, T=0.5)
    run = m.simulate({"S": paper.s_free(m, 0), "V": paper.v_free(m, 0), "I": 1e-9}, 300)
    share = run.value("I", np.linspace(0, 300, 601)).max() / (exp(-m.mu * m.omega) * paper.capacity(m))
    assert 0.9 < share < 1


def test_case_c_meets_condition_30_only_in_smaller_units():
    assert paper.condition_30(CASE_C.model) == approx(0.0065414, rel=1e-4)
    assert paper.condition_30(paper.in_units(CASE_C.model, people=0.001)) == approx(5.37727, rel=1e-5)


def test_in_fractions_the_papers_numbers_seldom_apply():
    for case in paper.GROUND.sample(200, seed=5):
        m = paper.in_fractions(case.model)
        assert paper.r_lower(m) <= m.mu * paper.r_persistence(m) * (1 + 1e-12)
        if paper.psi(m)[0] >= 1:
            unvaccinated = paper.per_susceptible(m) / (1 + m.alpha)
            c = (1 + m.alpha) * (m.mu + m.phi) / paper.removal(m)
            assert min(c * paper.r_upper_restored(m), paper.r_extinction(m)) >= unvaccinated * (1 - 1e-12)


def test_the_yearly_wave_lasts_although_a_few_cases_fade():
    assert paper.YEARLY_WAVE.model.r0() < 1
    assert paper.YEARLY_WAVE.run(99).value("I", 99) > 1e-3

"""The printed formulas of moneim2021, against reference values and plain quadrature."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from seirs_lib.models.periodic_seirs import find_cycle
from seirs_lib.papers import moneim2021 as paper


@pytest.mark.parametrize(
    ("name", "without", "with_latent"),
    [
        ("chickenpox", 28.228, 51.768),
        ("measles", 17.987, 41.375),
        ("mumps", 24.748, 44.989),
        ("rubella", 22.353, 32.56),
    ],
)
def test_unvaccinated_r0(name, without, with_latent):
    m = paper.disease(name).model
    assert paper.r_unvaccinated(replace(m, beta_latent=0)) == pytest.approx(without, abs=5e-4)
    assert paper.r_unvaccinated(m) == pytest.approx(with_latent, abs=5e-4)
    assert replace(m, p=paper.p_critical(m)).r0() == pytest.approx(1, rel=1e-8)


def test_campaign_has_its_mean():
    assert quad(paper.campaign(0.6, 30, 2), 0, 2)[0] / 2 == pytest.approx(0.6, rel=1e-9)


def test_fixed_point_is_the_disease_free_solution():
    m = paper.disease("mumps", 2.0, p=0.3, kappa=30, T=3).model
    for t in 0, 0.1, 2:
        assert paper.s_star(m, t) == pytest.approx(m.disease_free(t)["S"], rel=1e-7)


def test_definition_1_as_printed():
    m = paper.FIGURE_4.model
    a, phi, t = m.mu + m.sigma, np.linspace(0, 1, 4001), np.linspace(0, 1, 200, endpoint=False)
    weight = a * np.exp(-a * phi) / (1 - np.exp(-a))
    Z = np.array([np.trapezoid(weight * m.disease_free(now - phi)["S"], phi) for now in t])
    assert paper.s_smoothed(m, t) == pytest.approx(Z, rel=1e-4)
    ours = [paper.r_inf(m), paper.r_mean(m), paper.r_sup(m)]
    assert ours == pytest.approx(paper.per_susceptible(m) * np.array([Z.min(), Z.mean(), Z.max()]), rel=2e-4)
    assert np.divide(*paper.sides_of_5_4(m)) == pytest.approx(paper.r_sup(m), rel=1e-6)


@pytest.mark.parametrize(("case", "values"), [(paper.FIGURE_2, [236.2066]), (paper.FIGURE_3, [28.0192, 367.6388])])
def test_reference_cycles(case, values):
    assert sorted(case.run(200).value("I", 200 - np.arange(len(values)))) == pytest.approx(values, abs=1e-4)


def test_three_year_cycle_under_a_yearly_campaign():
    cycle = find_cycle(paper.FIGURE_4.model, paper.FIGURE_4.run(60).at(60), 3)
    assert (paper.FIGURE_4.model.period, cycle.periods, cycle.stable) == (1, 3, True)


@pytest.mark.parametrize("name", paper.DISEASES)
def test_natural_period_and_damping_against_the_jacobian_at_the_steady_state(name):
    m = replace(paper.disease(name, p=0.2).model, r=0.3)
    steady = paper.steady_state(m)
    assert m.simulate(steady, 1).value("I", 1) == pytest.approx(steady["I"], rel=1e-7)
    S = steady["S"]
    force = m.beta * steady["I"] + m.beta_latent * steady["E"]
    jacobian = [
        [-force - m.mu - m.r, -m.beta_latent * S, -m.beta * S],
        [force, m.beta_latent * S - m.mu - m.sigma, m.beta * S],
        [0, m.sigma, -m.mu - m.gamma],
    ]
    swing = max(np.linalg.eigvals(jacobian), key=np.imag)
    assert paper.natural_period(m) == pytest.approx(2 * np.pi / swing.imag, rel=0.02)
    assert paper.damping(m) == pytest.approx(-swing.real, rel=0.003)


def test_generation_time_is_the_mean_age_of_infections():
    m = paper.disease("mumps").model
    stages = np.array([[m.mu + m.sigma, 0], [-m.sigma, m.mu + m.gamma]])
    time_in_each = np.linalg.solve(stages, [1, 0])
    contact = np.array([m.beta_latent, m.beta])
    mean_age = contact @ np.linalg.solve(stages, time_in_each) / (contact @ time_in_each)
    assert paper.generation_time(m) == pytest.approx(mean_age, rel=1e-12)


@pytest.mark.parametrize(
    ("name", "value"), [("rho0", -1), ("kappa", 1e4), ("T", 0), ("p", 60), ("E0", 0), ("S0", 1e6), ("beta_latent", -1)]
)
def test_case_names_a_bad_parameter(name, value):
    with pytest.raises(ValueError, match=f"^{name} .*must lie in"):
        paper.case(**{name: value})


def test_variants_are_valid_and_distinct():
    rng = np.random.default_rng(0)
    drawn = [paper.variant(rng) for _ in range(30)]
    assert len({tuple(given.values()) for given in drawn}) == 30
    assert all(paper.r_inf(paper.case(**given).model) > 1 for given in drawn[:5])

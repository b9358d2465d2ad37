"""The formulas of moneim2005, against reference values, closed forms and SciPy."""

from dataclasses import replace
from math import exp, hypot, log, pi

import numpy as np
import pytest
from scipy.integrate import quad

import seirs_lib as sl
from seirs_engine.second_solver import scipy_run
from seirs_lib.papers import moneim2005 as paper

EXAMPLE_1 = sl.PeriodicSEIRS(
    N=2.2e6, mu=0.02, sigma=38.5, gamma=100, p=0.85, beta=sl.Cosine(0.0018, 0.0002), r=sl.Cosine(0.1, 0.004)
)
ENDEMIC = paper.case().model
STEADY = paper.case(beta_swing=0, r_swing=0).model
A, B = 36.02, 50.02


def test_reference_values():
    got = [number(EXAMPLE_1) for number in (paper.r_inf, paper.r_c, paper.r_sup)]
    assert got == pytest.approx([0.88080995, 0.98928766, 1.09776413], abs=1e-8)
    assert paper.s_star(EXAMPLE_1, 0) == pytest.approx(54999.337096, abs=1e-6)
    assert paper.r_c(replace(EXAMPLE_1, beta=sl.Cosine(0.0019, 0.00152))) == pytest.approx(1.0442437, abs=1e-7)


@pytest.mark.parametrize("rate", [0.01, 3, 5000])
def test_smoothed_cosine(rate):
    t = np.linspace(-1, 3, 17)
    exact = 1 + (rate / (rate + 2j * pi) * np.exp(2j * pi * t)).real
    assert paper.smoothed(sl.Cosine(1, 1), rate, 1, t) == pytest.approx(exact, abs=1e-10)


def test_bounds_with_constant_vaccination():
    m = paper.case(r_swing=0).model
    relative = [number(m) / paper.r_c(m) - 1 for number in (paper.r_min, paper.r_inf, paper.r_sup, paper.r_max)]
    swing = 0.15 * A / hypot(A, 2 * pi)
    assert relative == pytest.approx([-0.15, -swing, swing, 0.15], abs=1e-9)


def test_bounds_with_school_terms():
    m = replace(STEADY, beta=sl.Steps([0, 0.03], [1e-3, 0]))
    peak = paper.per_y(m) * paper.y(m, 0) * (1 - exp(-0.03 * A)) / (1 - exp(-A))
    assert (paper.r_sup(m), paper.r_inf(m)) == pytest.approx((peak, peak * exp(-0.97 * A)), rel=1e-8, abs=0)


def test_constants_with_constant_rates():
    c, R = paper.constants(STEADY), STEADY.r0()
    assert c.r_bar == pytest.approx(R * A / (A + c.lam1))
    assert (A + c.lam1) * (B + c.lam1) == pytest.approx(A * B * (c.r_bar + 1) / 2)
    assert c.beta_sup == pytest.approx(2e-4 * A / (A + c.lam1))
    assert 0 < 2 * c.psi < c.K1 and 0 < c.eps0 < c.K1


def test_a_dip_ends_within_the_time_of_the_proof():
    m = paper.case(mu=0.5, sigma=2, gamma=1, beta_mean=1e-5).model
    eps0 = paper.constants(m).eps0
    t = np.linspace(0, paper.longest_dip(m), 1001)
    I = m.simulate({"S": 0, "I": eps0}, t[-1]).value("I", t)
    assert I[1] < eps0 < I.max()


def test_doses_replace_the_immune_who_are_lost():
    immune = paper.mean(ENDEMIC, lambda t: ENDEMIC.disease_free(t)["R"])
    assert paper.doses_a_year(ENDEMIC) + 0.5 * 0.02 * 1e6 == pytest.approx(0.22 * immune)


def test_the_constants_need_their_hypothesis():
    with pytest.raises(ValueError, match=r"r_inf\(model\) must lie in \(1, inf\)"):
        paper.constants(EXAMPLE_1)


def test_e1_of_both_lemmas():
    h, integral = 230 + 0.02 + 0.54, quad(lambda t: ENDEMIC.beta(t) * exp(-50 * t), 0, 2, epsabs=0)[0]
    assert paper.restart(ENDEMIC, 3) == pytest.approx((4, log(3 * 1e4 / (2 * h) * integral) - 100 - 4 * A))
    m, log_E3 = replace(ENDEMIC, p=1), log(3 * 0.2 * 2e4 / (4 * h * 0.22) * integral) - 200
    assert paper.restart(m, 3) == pytest.approx((6, log_E3 - 6 * A))
    assert paper.restart(m, 3, as_printed=True) == pytest.approx((6, log_E3 - A * log(2) / 0.22))


def test_floors():
    assert exp(paper.log_eta3(ENDEMIC, log(10))) == pytest.approx((1e4 + 500) / 0.22)
    assert paper.log_eta3(replace(ENDEMIC, p=0), -1e6) == pytest.approx(-1e6 + log(50 / 0.22), abs=1e-6)
    assert exp(paper.log_eta4(ENDEMIC, log(1e5))) == pytest.approx(2e4 / 230.56)
    integral = quad(lambda t: ENDEMIC.beta(t) * exp(A * (t - 2)), 0, 2, epsabs=0)[0]
    assert paper.log_e_floor(ENDEMIC, 1, 2) == pytest.approx(3 + log(integral / 2) - 2 * A)


def test_unstable_orbit_closes_under_scipy():
    m = paper.case(beta_swing=0.3).model
    found = paper.orbit(m)
    end = scipy_run(m, found.start, m.period).at(m.period)
    assert not found.stable
    assert {name: end[name] for name in "SEI"} == pytest.approx(found.start, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "value"), [("p", 80), ("beta_swing", 1.5), ("L", 1.5), ("r_mean", -1), ("T", 0), ("gamma", 0), ("i0", 0.9)]
)
def test_case_names_a_bad_parameter(name, value):
    with pytest.raises(ValueError, match=f"{name} must"):
        paper.case(**{name: value})


def test_variants_lie_between_the_bounds():
    rng = np.random.default_rng(0)
    for _ in range(20):
        given = paper.variant(rng)
        mean, swing = given.pop("beta_mean"), given.pop("beta_swing")
        m = sl.PeriodicSEIRS(beta=sl.Cosine(mean, mean * swing), **given)
        assert paper.r_inf(m) < 1 < m.r0() < paper.r_c(m)


def test_lower_bounds_of_a_square_wave():
    m = replace(STEADY, beta=sl.Steps([0, 0.5], [3.6e-4, 0.4e-4]))
    assert paper.r_c(m) / paper.r_root(m) == pytest.approx(4 / (1.8**0.5 + 0.2**0.5) ** 2)
    frozen = [[[-A, paper.y(m, t) / paper.r_slow(m)], [m.sigma, -B]] for t in (0.25, 0.75)]
    assert np.linalg.eigvals(frozen).real.max(axis=1).sum() == pytest.approx(0, abs=1e-9)
    assert paper.r_slow(replace(m, beta=0)) == 0


def test_r0_falls_to_r_slow_as_the_seasons_lengthen():
    models = [paper.case(T=T, L=1, beta_swing=0.6, r_swing=0).model for T in (0.2, 2, 20)]
    gaps = [m.r0() / paper.r_slow(m) - 1 for m in models]
    assert 0 < gaps[2] < 1e-5 < gaps[1] < gaps[0]


def test_the_supremum_is_found_among_six_peaks_of_nearly_one_height():
    rates = {"mu": 0.339, "sigma": 128, "gamma": 92, "delta": 0.257, "p": 0.742, "beta_mean": 0.00016, "r_mean": 0.0876}
    model = paper.case(N=141000, beta_swing=0.55, r_swing=0.461, r_peak=4, T=0.154, L=6, **rates).model
    assert paper.r_sup(model) == pytest.approx(0.18816581, rel=1e-7)  # from the explorer's own grid

"""The printed formulas of Ávila-Vales et al. (2017), against reference values and SciPy."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import expm

import seirs_lib as sl
from seirs_lib.papers import avila2017 as paper

ONE, TWO = paper.EXAMPLE_1.model, paper.EXAMPLE_2.model
WANING = sl.PeriodicSEIRS(
    N=1e6, mu=0.02, sigma=38.5, gamma=100, delta=1, beta=sl.Cosine(0.000363, 0.000363 / 4), r=sl.Cosine(3, 3, peak=0.35)
)


def test_examples_match_the_references():
    assert paper.s_hat(ONE, 0.0) == pytest.approx(54999.337096, abs=1e-6)
    assert paper.r_average(ONE) / 0.0018 == pytest.approx(549.6046245, abs=1e-7)
    assert [ONE.r0(), TWO.r0(), paper.r_average(TWO)] == pytest.approx([0.9880622977, 2.74758211, 2.74802312], abs=1e-8)
    assert paper.EXAMPLE_2.run(100).value("I", 100) == pytest.approx(1.7752801332, rel=1e-7)


def test_the_average_misleads_both_ways():
    stormy = paper.FALSE_ALARM.model
    assert [stormy.r0(), paper.r_average(stormy)] == pytest.approx([0.96913299, 1.0442488], abs=1e-7)
    assert [WANING.r0(), paper.r_average(WANING)] == pytest.approx([1.0055815, 0.9977674], abs=1e-7)
    assert paper.r_product(WANING) > WANING.r0()
    assert paper.r_average(paper.MISTIMED.model) < 1 < paper.MISTIMED.model.r0()


@pytest.mark.parametrize("alpha", [0, 500])
def test_s_hat_is_a_periodic_solution_of_61(alpha):
    m, t = replace(WANING, r=sl.Cosine(3, 2, period=3, peak=0.4)), np.linspace(0, 3, 13)
    S = paper.s_hat(m, t, alpha)

    def slope(t, S):
        return 1.02e6 - 2 * alpha - (m.beta(t) * alpha + 1.02 + m.r(t)) * S

    assert solve_ivp(slope, (0, 3), S[:1], "DOP853", t, rtol=1e-12).y[0] == pytest.approx(S, rel=1e-9)
    assert S[-1] == pytest.approx(S[0], rel=1e-12)


def test_s_hat_does_not_overflow():
    m = paper.case(r_mean=365, r_amplitude=0.001, L=20).model
    assert paper.s_hat(m, 20.0) == pytest.approx(6600 / 365.02, rel=1e-5)


def test_psi_is_a_fundamental_matrix():
    assert paper.psi(ONE, 0.02) == pytest.approx(expm(-0.02 * paper.transitions(ONE)) @ paper.psi(ONE, 0))


def test_taylor_polynomial():
    t = np.linspace(0, 0.1, 5)
    assert paper.taylor(WANING, 25)(t) == pytest.approx(WANING.disease_free(t)["S"], rel=1e-9)
    assert [paper.with_taylor(m, 9).r0() for m in (ONE, TWO)] == pytest.approx([0.98725, 2.74539], abs=5e-6)


@pytest.mark.parametrize(
    ("name", "value"),
    [("N", 0), ("mu", 0), ("sigma", 0), ("gamma", -1), ("p", 85), ("delta", -1), ("beta0", 0), ("beta1", 0.002),
     ("r_mean", -1), ("r_amplitude", 0.2), ("L", 1.5), ("L", 0), ("a", -1), ("S0", 3e6), ("E0", -1), ("I0", np.nan),
     ("r_peak", 1.5)],
)  # fmt: skip
def test_case_names_a_parameter_out_of_range(name, value):
    with pytest.raises(ValueError, match=rf"^{name} .*must .* in [\[(]"):
        paper.case(**{name: value})


def test_case_can_time_the_campaign():
    rates = {"beta0": 0.000363, "beta1": 0.000363 / 4, "r_mean": 3, "r_amplitude": 3, "r_peak": 0.35}
    assert paper.case(N=1e6, p=0, delta=1, a=0, S0=1e5, **rates).model == WANING


def test_every_variant_is_a_false_alarm():
    rng = np.random.default_rng(0)
    for _ in range(30):
        given = paper.variant(rng)
        beta = sl.Cosine(given.pop("beta0"), given.pop("beta1"))
        model = sl.PeriodicSEIRS(beta=beta, incidence=sl.Saturating(given.pop("a")), **given)
        assert model.r0() < 1 < paper.r_average(model)

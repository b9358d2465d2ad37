"""The weights, the floor and the rate κ, against closed forms and the model's equations written out again."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import expm

import seirs_lib as sl
from seirs_lib.chapter import exact_r0, scaled
from seirs_lib.papers import avila2017, moneim2021
from seirs_lib.proofs.weighted_cases import _exponentials, climbs, crowding, floor, kappa, pattern, rate_at, weights

STEADY = sl.PeriodicSEIRS(1e4, 0.1, 8, 20, beta=0.01, r=0.3, p=0.2, delta=0.5, incidence=sl.Saturating(0.002))
MEASLES = moneim2021.disease("measles", 0.5)


def test_the_exponentials_are_scipys():
    matrices = np.array([*np.random.default_rng(1).normal(size=(50, 2, 2)), [[0, 0], [0, 0]], [[1, 5], [0, 1]]])
    assert _exponentials(matrices) == pytest.approx(expm(matrices), rel=1e-10, abs=1e-13)


def test_without_seasons_the_weights_are_a_left_eigenvector():
    w = weights(STEADY)
    assert np.exp(w.log_I) == pytest.approx(1)
    assert np.exp(w.log_E) == pytest.approx(8 / (8.1 + STEADY.growth_rate()))


def test_without_seasons_kappa_has_a_formula():
    m = scaled(STEADY, exact_r0, 1)
    S = m.disease_free(0.0)["S"]
    per_case = 8.1 * 20.1 / 28.2 * (m.beta / 0.9 + 0.002 + 0.5 * (1 + 20.1 / 8) / (0.9 * S))
    w = weights(m)
    assert kappa(m, w) / pattern(m, w)[1] == pytest.approx(per_case, rel=1e-4)


@pytest.mark.parametrize(("f", "k"), [(sl.Saturating(0), 0), (sl.Saturating(3), 3), (sl.Saturating(4, 2), 1)])
def test_crowding(f, k):
    assert crowding(replace(STEADY, incidence=f)) == pytest.approx(k, rel=1e-3)


@pytest.mark.parametrize("case", [avila2017.EXAMPLE_2, avila2017.MISTIMED, MEASLES], ids=lambda case: case.name)
def test_the_potential_climbs_at_random_states(case):
    m = case.model
    bound = floor(m)
    t, S_hat = bound.w.t, bound.S_hat
    w_E, w_I = np.exp([bound.w.log_E, bound.w.log_I])
    beta, latent, r = (rate_at(rate, t) for rate in (m.beta, m.beta_latent, m.r))
    rng = np.random.default_rng(0)
    E, I = np.exp(bound.log_u_star + rng.uniform(-12, 2, (2, 50, len(t))))
    S = S_hat * (1 - np.exp(rng.uniform(-20, 0, E.shape)))

    infections = (beta * m.incidence(I) + latent * E) * S
    w_E_slope = (bound.g + m.mu + m.sigma - latent * S_hat) * w_E - m.sigma * w_I
    w_I_slope = (bound.g + m.mu + m.gamma) * w_I - beta * S_hat * w_E
    U = w_E * E + w_I * I
    U_slope = w_E_slope * E + w_E * (infections - (m.mu + m.sigma) * E)
    U_slope += w_I_slope * I + w_I * (m.sigma * E - (m.mu + m.gamma) * I)
    Y_slope = infections + m.delta * (E + I) - (m.mu + m.delta + r) * (S_hat - S)
    spare = U_slope / U - bound.A * Y_slope / bound.nu - bound.g * (1 - U / np.exp(bound.log_u_star))
    assert -1e-9 < spare.min() / bound.g < 1e-3


def test_climbs_tells_the_bound_from_false_ones():
    bound = floor(MEASLES.model)
    assert climbs(MEASLES, bound)
    for wrong in {"g": 1.01 * bound.g}, {"A": 0}, {"log_u_star": bound.log_u_star + np.log(2)}:
        assert climbs(MEASLES, replace(bound, **wrong)).holds is False


def test_weights_may_swing_beyond_the_range_of_floats():
    case = avila2017.case(beta0=0.3, beta1=0.29, p=0, r_mean=0, r_amplitude=0, mu=1, a=50, gamma=4)
    bound = floor(case.model)
    assert np.ptp(bound.w.log_I) > 710
    assert climbs(case, bound)


def test_refusals_name_their_cause():
    with pytest.raises(ValueError, match="needs R₀ > 1"):
        floor(avila2017.EXAMPLE_1.model)
    with pytest.raises(sl.SolverError, match="so fast a disease"):
        weights(sl.PeriodicSEIRS(1, 0.02, 2000, 100, beta=1e8))

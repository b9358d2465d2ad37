"""Properties that must hold for any parameters. The examples are the same on every run."""

from dataclasses import replace

import numpy as np
from examples import assert_same
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import seirs_lib as sl
from seirs_lib.papers import gao2008, moneim2005

quick = settings(derandomize=True, max_examples=40, deadline=None, database=None)
between = st.floats
delays = st.just(0.0) | between(1e-6, 6)
shares = st.just(0.0) | between(1e-9, 0.3)


def cosines(low, high, period):
    return st.builds(
        lambda m, a, peak: sl.Cosine(m, a * m, period, peak), between(low, high), between(0, 1), between(0, 1)
    )


periodic = st.builds(
    sl.PeriodicSEIRS, N=st.just(1.0), mu=between(0.01, 0.5), sigma=between(1, 100), gamma=between(1, 100),
    beta=cosines(1, 1000, 1), r=cosines(1e-3, 2, 2), p=between(0, 0.99), delta=between(0, 1),
)  # fmt: skip
pulsed = st.builds(
    sl.PulsedSEIRS, b=between(0.02, 0.5), lam=between(0.1, 10), gamma=between(0, 3), omega=delays, tau=delays,
    T=between(0.3, 5), theta=between(0, 0.99),
)  # fmt: skip


@quick
@given(periodic | pulsed, shares, shares)
def test_non_negative_and_conserved(model, S, I):
    run = model.simulate({"S": S, "I": I / 30}, 30)
    values = np.array([run[name] for name in "SEIR"])
    assert values.min() >= 0
    assert np.abs(values.sum(axis=0) - 1).max() < 1e-6


@quick
@given(pulsed, st.sampled_from([1 / 100, 12, 365, 3e7]))
def test_pulsed_model_does_not_depend_on_the_unit_of_time(m, c):
    other = sl.PulsedSEIRS(m.b / c, m.lam / c, m.gamma / c, m.omega * c, m.tau * c, m.T * c, m.theta)
    assert other.r0() == approx(m.r0(), rel=1e-8)
    assert other.growth_rate() * c == approx(m.growth_rate(), abs=1e-8)
    start = {"S": 0.3, "I": 0.01}
    assert other.simulate(start, 10 * c).at(10 * c) == approx(m.simulate(start, 10).at(10), rel=1e-6)


@quick
@given(periodic, st.sampled_from([1 / 100, 365]))
def test_periodic_model_does_not_depend_on_the_unit_of_time(m, c):
    beta, r = (sl.Cosine(x.mean / c, x.amplitude / c, x.period * c, x.peak * c) for x in (m.beta, m.r))
    other = sl.PeriodicSEIRS(1, m.mu / c, m.sigma / c, m.gamma / c, beta, r, m.p, m.delta / c)
    assert other.r0() == approx(m.r0(), rel=1e-8)
    start = {"S": 0.3, "I": 0.01}
    assert other.simulate(start, 2 * c).log("I", 2 * c) == approx(m.simulate(start, 2).log("I", 2), abs=1e-5)


@quick
@given(periodic | pulsed)
def test_r0_minus_one_has_the_sign_of_the_growth_rate(model):
    assert (model.r0() - 1) * model.growth_rate() > -1e-15


@quick
@given(pulsed)
def test_r0_lies_within_gaos_bounds(model):
    assert gao2008.r_lower(model) * (1 - 1e-8) <= model.r0() <= gao2008.r_upper(model) * (1 + 1e-8)


@quick
@given(periodic)
def test_r0_lies_within_moneims_bounds(model):
    assert moneim2005.r_inf(model) * (1 - 1e-6) <= model.r0() <= moneim2005.r_c(model) * (1 + 1e-6)
    assert model.r0() <= moneim2005.r_sup(model) * (1 + 1e-6)


@quick
@given(pulsed, between(0, 2))
def test_sveirs_reduces_to_seirs(m, gamma):
    wide = sl.PulsedSVEIRS(m.b, m.b, m.lam, 0, 0, gamma, m.gamma, 0, m.omega, m.tau, m.T, m.theta)
    start = {"S": 0.3, "I": 0.01}
    assert_same(wide.simulate(start, 20), m.simulate(start, 20), "SI", np.linspace(0, 20, 31), 1e-6)
    assert replace(wide, tau=1).r0() == approx(m.r0(), rel=1e-8)

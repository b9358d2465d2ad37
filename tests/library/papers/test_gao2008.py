"""The numbers that the book adds to gao2008, against closed forms and the second solver."""

from dataclasses import replace
from math import exp, log

import numpy as np
import pytest

from seirs_lib.papers import gao2008 as paper
from seirs_lib.proofs.pulsed import gao_r0


def test_without_latency_the_sharper_number_uses_the_mean_of_the_sawtooth():
    m = replace(paper.FIGURE_2A.model, omega=0)
    survival = exp(-m.b * m.T)
    mean_s = 1 - m.theta * (1 - survival) / (m.b * m.T * (1 - (1 - m.theta) * survival))
    returning = 1 + m.gamma * exp(-m.b * m.tau) / m.b
    assert paper.r_eradication(m) == pytest.approx(returning * m.lam * mean_s / (m.b + m.gamma), rel=1e-8)


def test_the_sharper_number_is_never_above_the_papers():
    for case in paper.GROUND.sample(20, seed=1, quick=lambda m: (m.b + m.gamma) * m.T < 30):
        assert paper.r_eradication(case.model) <= paper.r_upper(case.model) * (1 + 1e-8)


def test_a_large_pulse_takes_i_below_the_printed_floor_and_not_below_the_repaired_one():
    case = paper.LARGE_PULSES
    lowest = replace(case, second_solver=True).run(51, rtol=1e-6).log("I", np.linspace(50, 51, 11)).min()
    assert paper.log_floor_repaired(case.model) < lowest < log(paper.floor_q(case.model))


def test_with_no_infection_and_no_time_hidden_the_ceiling_is_the_top_of_the_sawtooth():
    m = replace(paper.FIGURE_1A.model, lam=0, gamma=1e3, omega=0, tau=0)
    assert paper.unvaccinated_ceiling(m) == pytest.approx(paper.s_free(m, m.T), rel=1e-12)


def test_the_acute_number_lies_between_r0_and_the_number_without_vaccine_and_rises_with_contact():
    for case in paper.GROUND.sample(30, seed=2, quick=lambda m: (m.b + m.gamma) * m.T < 30):
        m = case.model
        assert m.r0() * (1 - 1e-8) <= paper.r_acute(m) <= paper.r_unvaccinated(m) * (1 + 1e-12)
        assert paper.unvaccinated_ceiling(m) <= paper.unvaccinated_ceiling(replace(m, lam=2 * m.lam)) * (1 + 1e-12)


@pytest.mark.parametrize("case", [paper.LINGERING, paper.RECYCLED, paper.ACUTE])
def test_neither_test_passes_a_disease_that_stays_below_the_threshold(case):
    m = case.model
    assert case.start["S"] + case.start["I"] + paper.exposed_and_recovered(m, *case.start.values()) <= 1
    assert case.run(400).value("I", 400) > 1e-4
    assert m.r0() < 1 < min(paper.r_acute(m), paper.r_eradication(m))


def test_any_shape_encloses_r0():
    rng = np.random.default_rng(3)
    for case in paper.SLOW.sample(20, seed=3):
        m = replace(case.model, T=2, omega=int(rng.integers(0, 60)) / 20)
        assert m.r0() in gao_r0(m, rng.uniform(0.9, 1.1, 40))


def test_the_true_shape_encloses_r0_tightly_and_its_mirror_image_does_not():
    m = paper.FIGURE_2A.model
    run = replace(m, lam=m.lam / m.r0()).simulate({"S": paper.s_free(m, 0), "I": 1e-30}, 80)
    shape = run.value("I", 76 + (np.arange(400) + 0.5) / 100)
    assert m.r0() in gao_r0(m, shape)
    assert gao_r0(m, shape).delta < 0.003 < 0.1 < gao_r0(m, shape[::-1]).delta


@pytest.mark.parametrize("shape, cause", [([1] * 6, "whole number of cells"), ([1, 1, 0, 1], "positive")])
def test_a_shape_that_proves_nothing_is_refused(shape, cause):
    with pytest.raises(ValueError, match=cause):
        gao_r0(paper.FIGURE_2A.model, shape)

"""The evidence computes the verdict, and every test can fail."""

from dataclasses import replace

import numpy as np
import pytest
from examples import CASE_A, MEASLES, SEED, svi

import seirs_lib as sl
from seirs_engine.model import analysis
from seirs_engine.thresholds.floquet import surely_decays
from seirs_lib.chapter import claims, evidence
from seirs_lib.chapter.cases import Case, draws
from seirs_lib.chapter.claims import Chapter
from seirs_lib.chapter.comparisons import at_most, below, close, digits, outcome, whether
from seirs_lib.chapter.evidence import check, control, counterexample, misprint, printed, reconstruction, tallied
from seirs_lib.chapter.fates import dies_out, fate, persists
from seirs_lib.chapter.notebook_output import CLAIM
from seirs_lib.papers import gao2008, moneim2005
from seirs_lib.papers.gao2008 import FIGURE_1A, FIGURE_1B

YES, NO, UNSURE = (outcome("test", holds, 0, "words") for holds in (True, False, None))
LOW = {"θ < 0.5": lambda case: case.model.theta < 0.5}


def fails(case):
    return at_most("S", case.run(1).value("S", 1), 0)


@pytest.fixture
def verdict(monkeypatch):
    shown = []
    monkeypatch.setattr(claims, "show", lambda markdown, record: shown.append(record[CLAIM]))
    return lambda *rows: Chapter("paper", FIGURE_1A, [FIGURE_1A]).claim("id", "", *rows) or shown[-1]["verdict"]


@pytest.mark.parametrize(
    "row, expected",
    [
        (check("", YES), "confirmed"),
        (check("", YES & NO), "inconclusive"),
        (control("", NO), "confirmed"),
        (control("", YES), "inconclusive"),
        (control("", UNSURE), "inconclusive"),
        (tallied([YES] * 199 + [NO]), "inconclusive"),
        (tallied([YES] * 199 + [UNSURE]), "inconclusive"),
        (printed("", "0.9843", 0.984298), "confirmed"),
        (printed("", "0.9843", 0.98436), "corrected"),
        (printed("", "2.7456", 2.7476, "2.7457"), "corrected"),
        (misprint("", NO, "", YES), "corrected"),
        (misprint("", YES, "", YES), "inconclusive"),
        (misprint("", NO, "", NO), "inconclusive"),
        (reconstruction("", YES), "reconstructed"),
        (reconstruction("", NO), "inconclusive"),
        (evidence.exception("", NO), "reconstructed"),
        (evidence.exception("", YES), "inconclusive"),
        (evidence.proved("", YES), "confirmed"),
        (evidence.proved("", NO), "inconclusive"),
        (counterexample(fails, FIGURE_1B, LOW, "", ""), "refuted"),
        (counterexample(fails, FIGURE_1A, LOW, "", ""), "inconclusive"),
        (
            counterexample(lambda c: whether(fails(c) or c.second_solver, "", ""), FIGURE_1B, LOW, "", ""),
            "inconclusive",
        ),
    ],
)
def test_verdicts(verdict, row, expected):
    assert verdict(check("", YES), row) == expected


def test_only_a_proof_that_holds_marks_a_refutation_as_proved(monkeypatch):
    shown = []
    monkeypatch.setattr(claims, "show", lambda markdown, record: shown.append(record[CLAIM]["proved"]))
    refuting = counterexample(fails, FIGURE_1B, LOW, "", "")
    for rows in [refuting, evidence.proved("", YES)], [refuting, evidence.proved("", NO)], [refuting]:
        Chapter("paper", FIGURE_1A, [FIGURE_1A]).claim("id", "", *rows)
    assert shown == [True, False, False]


def test_a_readers_case_gets_no_stand_in(verdict):
    examples = [FIGURE_1A, FIGURE_1B]
    assert verdict(Chapter("", FIGURE_1A, examples).worked(persists, LOW)) == "confirmed"
    assert verdict(Chapter("", FIGURE_1A.but(theta=0.7), examples).worked(persists, LOW)) == "not-applicable"
    assert verdict(Chapter("", FIGURE_1A.but(theta=0.4), examples).worked(persists, LOW)) == "inconclusive"


def test_a_sweep_refuses_a_case_outside_its_hypothesis():
    with pytest.raises(ValueError, match="case 1.*misses θ < 0.5"):
        evidence.swept(dies_out, [FIGURE_1B, FIGURE_1A], LOW)


def test_comparisons_fail_beyond_their_tolerance():
    assert close("", 1 + 1e-9, 1, 1e-8) and at_most("", 1 + 1e-9, 1, 1e-8) and below("", 0.99, 1)
    bad = 1 + 1e-7
    assert [close("", bad, 1, 1e-8).holds, at_most("", bad, 1, 1e-8).holds, below("", bad, 1).holds] == [False] * 3
    assert digits(0.125 - 1e-13) == digits(0.125 + 1e-13) == "0.13"


def test_a_deep_trough_is_not_extinction_and_a_slow_decline_is_not_persistence():
    assert fate(Case(replace(MEASLES, mu=0.001, r=0), SEED)).ending == "persists"
    for r0, ending in (0.999, "dies out"), (1.001, "persists"):
        assert fate(Case(replace(MEASLES, p=1 - 0.5 * r0 / MEASLES.r0()), SEED)).ending == ending
    barely = FIGURE_1B.but(lam=0.3 * (1 - 1e-5) / FIGURE_1B.model.r0(), start={"S": 0.7, "I": 1e-6})
    assert fate(barely).ending != "persists"
    assert fate(Case(replace(CASE_A, as_printed=True), svi(CASE_A))).ending == "goes negative"


@pytest.mark.parametrize("own_equations", [False, True])
def test_a_slow_disease_that_is_still_leaving_its_latent_stage_does_not_persist(own_equations):
    class Subclass(sl.PeriodicSEIRS):
        def equations(self, S, E, I, R):
            return super().equations(S, E, I, R)

    kind = Subclass if own_equations else sl.PeriodicSEIRS
    slow = kind(N=1e6, mu=0.006, sigma=0.012, gamma=0.019, beta=1, r=12)
    slow = replace(slow, beta=0.5 / slow.r0())
    assert fate(Case(slow, {"S": 500, "E": 1e4, "I": 1})).ending == "dies out"


def test_a_slow_decay_behind_a_ripple_or_a_rising_s_is_not_persistence():
    rates = {"mu": 0.194748, "sigma": 0.0387355, "gamma": 149.7, "delta": 0.050039, "p": 0.488642, "T": 0.182989}
    rates |= {"beta_swing": 0.0323481, "r_mean": 0.00346752, "r_swing": 0.608201, "L": 4, "r_peak": 0.199958}
    rising = moneim2005.case(**rates, beta_mean=0.00149682, s0=0.880041, i0=3.79868e-07)
    delays = {"omega": 8.25434, "tau": 31.8773, "T": 15.2649, "theta": 0.159625}
    spiky = gao2008.case(b=0.861945, lam=105011, gamma=84.6399, **delays, s0=0.0238541, i0=0.00115943)
    for case in rising, spiky:
        assert case.model.r0() < 1 and fate(case).ending in ("dies out", "undecided")


def test_a_slow_growth_behind_flattening_waves_is_not_extinction():
    delays = {"omega": 2.1712, "tau": 0.0809277, "T": 15.3306, "theta": 0.0012037}
    waves = gao2008.case(b=0.0399516, lam=49.3057, gamma=44.9583, **delays, s0=0.022131, i0=4.19591e-05)
    assert gao2008.r_lower(waves.model) > 1
    assert fate(waves).ending == "persists"


def test_the_quick_bound_never_says_that_a_growing_disease_decays():
    said = []
    for lam in np.geomspace(0.2, 5, 25):
        pulsed = sl.PulsedSEIRS(b=0.2, lam=lam, gamma=0.3, omega=1, tau=1, T=4, theta=0.6)
        seasonal = sl.PeriodicSEIRS(1, 0.02, 38, 100, sl.Cosine(100 * lam, 60 * lam))
        for model in pulsed, seasonal:
            said.append((surely_decays(analysis(model).few_cases), model.growth_rate() < 0))
    assert set(said) == {(True, True), (False, True), (False, False)}


def test_the_quick_bound_is_not_fooled_where_the_average_is():
    mean = 0.95 * (0.2 + 8) * np.exp(0.2 * 0.9)  # the averaged R₀ is 0.95, but a generation lasts about one season
    growing = sl.PulsedSEIRS(b=0.2, lam=sl.Cosine(mean, 0.9 * mean), gamma=8, omega=0.9, tau=0, T=1, theta=0)
    assert growing.growth_rate() > 0
    assert not surely_decays(analysis(growing).few_cases)


def test_draws_are_a_latin_hypercube():
    points = draws(50, 3, x=(0, 50), y=(0, 50))
    assert all(sorted(int(point[name]) for point in points) == list(range(50)) for name in "xy")
    assert [int(point["x"]) for point in points] != [int(point["y"]) for point in points]

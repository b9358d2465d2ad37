"""Evidence says no more than it knows: of signs, slow decays, NaN, and which solver ran."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext
from math import exp, log, nan

import numpy as np
import pytest
from examples import CASE_A, svi

import seirs_lib as sl
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.comparisons import Reason, at_most, below, close, log_at_most, whether
from seirs_lib.chapter.evidence import attempt, control, counterexample, exception, misprint, printed
from seirs_lib.chapter.fates import dies_out, fate, persists
from seirs_lib.models.comparison_equation import Scalar
from seirs_lib.papers import bolarin2014, gao2008
from seirs_lib.papers.gao2008 import FIGURE_1B
from seirs_lib.proofs.intervals import exact, surely_below

both_solvers = pytest.mark.parametrize("second_solver", [False, True])


@dataclass(frozen=True)
class Open(sl.Model):
    """Births and deaths at the rate 1, and recovery at the rate g."""

    beta: float
    g: float = 1.0
    infected = ("I",)
    transmission = ("beta",)

    def equations(self, S, I):
        return {"S": 1 - S - self.beta * S * I, "I": (self.beta * S - self.g) * I}

    def population(self):
        return {"S": 1}


@dataclass(frozen=True)
class Overdrawn(Open):
    """The infected leave S a year late, whether or not they are still there."""

    T: float = 4.0

    def equations(self, S, I):
        onsets = exp(-0.1) * (self.beta * S * I).ago(1)
        return {"S": 0.1 - onsets - 0.1 * S, "I": onsets - I}

    def pulse(self, S):
        return {"S": 0.5 * S}


def named(end):
    name, time = re.fullmatch(r"\$(\w+)\$ goes negative at \$t = (.+)\$", end.words).groups()
    return name, float(time)


@both_solvers
@pytest.mark.parametrize("beta", [10, 30, 300])
def test_a_negative_s_is_named_also_where_the_run_then_fails(beta, second_solver):
    case = Case(Overdrawn(beta), {"S": 0.3, "I": 0.05}, second_solver=second_solver)
    end = fate(case)
    name, time = named(end)
    assert name == "S" and persists(end).holds is False and dies_out(end).holds is False
    before, after = case.run(1.01 * time).value("S", [0.99 * time, 1.01 * time])
    assert before > 0 > after


@both_solvers
@pytest.mark.parametrize("size", [1, 1e-7])
def test_a_compartment_that_nothing_reads_counts_too_however_small(size, second_solver):
    class Leaking(Open):
        def equations(self, S, I, R):
            return super().equations(S, I) | {"R": -size - R}

    end = fate(Case(Leaking(3), {"S": 0.5, "I": 0.1, "R": size}, second_solver=second_solver))
    assert named(end) == ("R", round(log(2), 3))


@both_solvers
def test_a_pulse_that_takes_too_many_is_seen_though_s_soon_recovers(second_solver):
    @dataclass(frozen=True)
    class Greedy(Open):
        T: float = 5.0

        def pulse(self, S):
            return {"S": -0.001 * S}

    assert named(fate(Case(Greedy(3), {"S": 0.5, "I": 0.1}, second_solver=second_solver))) == ("S", 5)


@both_solvers
@pytest.mark.parametrize("I", [0.1, 1e-40])
def test_the_printed_system_goes_negative_at_any_depth(I, second_solver):
    case = Case(replace(CASE_A, as_printed=True), svi(CASE_A) | {"I": I}, second_solver=second_solver)
    assert named(fate(case))[0] == "I"


@both_solvers
@pytest.mark.parametrize("beta, ending", [(0.5, "dies out"), (3, "persists")])
def test_round_off_and_drift_below_zero_do_not_count(beta, ending, second_solver):
    class Noisy(Open):
        def equations(self, S, E, I, Z):
            infections = self.beta * S * I
            onsets = exp(-0.01) * infections.ago(1)
            return {
                "S": 1 - S - infections,
                "E": infections - onsets - 0.01 * E,
                "I": onsets - I,
                "Z": (0.3 - 0.1 - 0.2) * S,
            }

    start = {"S": 0.5, "I": 0.1, "E": beta * 0.05 * -np.expm1(-0.01) / 0.01}
    end = fate(Case(Noisy(beta), start, second_solver=second_solver))
    assert end.ending == ending and end.run["Z"].min() < 0


def test_a_disease_just_below_its_threshold_is_seen_to_die_out():
    model = sl.PulsedSEIRS(b=0.27, lam=4, gamma=0.19, omega=0, tau=200, T=0.52, theta=0.78)
    model = replace(model, lam=model.lam * 0.997 / model.r0())
    end = fate(Case(model, {"S": 0.6, "I": 0.1}))
    assert end.ending == "dies out" and end.rate == pytest.approx(-0.003 * (0.27 + 0.19), rel=1e-3)


def test_the_scalar_equation_is_for_solutions_that_are_not_negative():
    with pytest.raises(ValueError, match=r"initial\['x'\] must lie in"):
        Scalar(gain=0.5, loss=1, delay=1).simulate({"x": -1}, 1)


@pytest.mark.parametrize("g", [1e-5, 1e-7, 1e-10])
@pytest.mark.parametrize("r0", [0.5, 0.99])
def test_a_very_slow_decay_is_not_persistence(g, r0):
    assert fate(Case(Open(r0 * g, g), {"S": 0.9, "I": 0.1})).ending in ("undecided", "dies out")


def test_nor_is_it_in_a_model_that_has_no_threshold():
    class Rooted(Open):
        def equations(self, S, I):
            return {"S": 1 - S, "I": -self.g * S * np.sqrt(I)}

    assert fate(Case(Rooted(0, 1e-9), {"S": 1, "I": 0.1})).ending == "undecided"


@pytest.mark.parametrize(
    "result",
    [
        close("x", nan, 1, 1e-8),
        close("x", 1, 1, 1e-8, scale=nan),
        at_most("x", [0, nan], 1),
        log_at_most("x", 0, nan),
        below("x", nan, 1),
        whether(nan, "yes", "no"),
        surely_below("x", exact(nan), 1),
    ],
)
def test_nan_decides_nothing(result):
    def test(case):
        case.run(1)
        return result

    assert result.holds is None and result.reason is Reason.NAN
    rows = [control("", result), exception("", result), misprint("", result, "", below("x", 0, 1))]
    rows += [counterexample(test, FIGURE_1B, None, "", ""), printed("x", "1.0", nan)]
    assert {row.supports for row in rows} == {"inconclusive"}


@pytest.mark.parametrize("theta", [1e-9, 1e-13])
@pytest.mark.parametrize("b", [0.1, 1e-9])
def test_printed_formulas_keep_their_digits_at_tiny_parameters(theta, b):
    m = FIGURE_1B.but(theta=theta, b=b).model
    assert gao2008.r_upper(replace(m, T=gao2008.t_lower(m))) == pytest.approx(1, rel=1e-12)
    assert gao2008.r_lower(replace(m, T=gao2008.t_upper(m))) == pytest.approx(1, rel=1e-12)
    with localcontext(prec=60):
        kept = (-Decimal(b) * Decimal(m.T)).exp()
        exact = 1 - Decimal(theta) * (-Decimal(b)).exp() / (1 - (1 - Decimal(theta)) * kept)
    assert gao2008.s_free(m, 1) == pytest.approx(float(exact), rel=1e-12)


@pytest.mark.parametrize("theta", [1e-9, 1e-13])
def test_a_tiny_pulse_leaves_the_printed_disease_free_solution(theta):
    m = FIGURE_1B.but(theta=theta).model
    assert gao2008.s_free(m, 1) == pytest.approx(m.disease_free(1)["S"], rel=1e-12)
    with pytest.raises(ValueError, match="forgets its start too slowly"):
        replace(m, b=1e-9).disease_free(1)
    m = replace(CASE_A, theta=theta, mu=0.1)
    assert bolarin2014.s_free(m, 1) == pytest.approx(m.disease_free(1)["S"], rel=1e-12)
    assert bolarin2014.v_free(m, 1) == pytest.approx(m.disease_free(1)["V"], rel=1e-12, abs=0)


def by_the_case(case):
    return at_most("S", case.run(2).value("S", 2), 0.1)


def by_the_model(case):
    return at_most("S", case.model.simulate(case.start, 2).value("S", 2), 0.1)


@pytest.mark.parametrize(
    "test, supports, words",
    [
        (by_the_case, "refuted", "Fails under both"),
        (dies_out, "refuted", "Fails under both"),
        (by_the_model, "inconclusive", "never ran"),
        (lambda case: at_most("R₀", case.model.r0(), 0.1), "inconclusive", "never ran"),
        (lambda case: by_the_case(case) & by_the_model(case), "inconclusive", "some of its runs with our own"),
    ],
)
def test_a_counterexample_names_lsoda_only_for_what_it_solved(test, supports, words):
    row = counterexample(test, Case(Open(3), {"S": 0.5, "I": 0.1}), None, "claimed", "instead")
    assert row.supports == supports and words in row.found
    assert ("LSODA" in row.found) == (supports == "refuted") == bool(row.erratum)


def test_a_limit_is_told_by_its_class_and_not_by_its_words():
    def mistaken(case):
        raise ValueError("until must be given")

    assert attempt(lambda case: case.run(1e9), FIGURE_1B).reason is Reason.LIMITS
    with pytest.raises(ValueError):
        attempt(mistaken, FIGURE_1B)


@pytest.mark.parametrize("lam, ending", [(205, "dies out"), (212.3, "dies out"), (213, "persists")])
def test_a_disease_that_lingers_beyond_a_fold_is_not_taken_to_persist(lam, ending):
    """The cycle ends at λ = 212.35."""
    assert fate(gao2008.ACUTE.but(lam=lam)).ending == ending


@pytest.mark.parametrize("second_solver", [False, True])
@pytest.mark.parametrize("join", [8, 9.3])
def test_a_lengthened_run_is_the_run_to_the_later_time(second_solver, join):
    model = sl.PulsedSEIRS(b=0.2, lam=0.7, gamma=0.3, omega=1, tau=1, T=4, theta=0.4)
    case = Case(model, {"S": 0.6, "I": 0.1}, second_solver=second_solver)
    run = case.lengthened(case.run(join, 1e-10), 21, 1e-10)
    fresh = model.simulate(case.start, 21, 1e-10)
    t = np.linspace(0, 21, 211)
    assert (run.t[0], run.t[-1]) == (0, 21) and (np.diff(run.t) >= 0).all()
    assert run.value("S", t) == pytest.approx(fresh.value("S", t), rel=1e-7)
    assert run["S"][run.t == 8] / fresh.value("S", 8) == pytest.approx([1, 0.6], rel=1e-7)

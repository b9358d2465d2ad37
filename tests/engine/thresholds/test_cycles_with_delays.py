"""Cycles of models with delays, against closed forms, SciPy and a second discretisation."""

import pickle
from dataclasses import dataclass, replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import root
from scipy.special import lambertw

import seirs_lib as sl
from seirs_engine.second_solver import scipy_run
from seirs_lib.papers.gao2008 import FIGURE_2A, FIGURE_2B

BISTABLE = sl.PulsedSEIRS(b=0.03, lam=9, gamma=0.7, omega=0.5, tau=1, T=4, theta=0.85)
FAST = FIGURE_2B.but(b=0.02, lam=60, gamma=25, omega=0.05)


@dataclass(frozen=True)
class Hutchinson(sl.Model):
    rate: float
    delay: float
    infected = ("I",)

    def equations(self, I):
        return {"I": self.rate * I * (1 - I.ago(self.delay))}


@pytest.mark.parametrize("rate, delay", [(1.2, 1), (1.2, 1.7), (0.2, 7.3)])
def test_the_multipliers_of_an_equilibrium_are_lamberts(rate, delay):
    cycle = Hutchinson(rate, delay).cycle({"I": 0.9})
    roots = [lambertw(-rate * delay, branch) / delay for branch in (0, -1, 1, -2)]
    assert cycle.start["I"] == approx(1, rel=1e-9)
    assert np.sort(cycle.multipliers[:4]) == approx(np.sort(np.exp(roots)), abs=1e-6)
    assert cycle.stable == (rate * delay < np.pi / 2)


def test_a_disturbance_is_resolved_that_swings_much_faster_than_the_cycle():
    cycle = Hutchinson(75, 0.021).cycle({"I": 1})
    assert abs(cycle.multipliers[0]) == approx(np.exp(lambertw(-75 * 0.021).real / 0.021), rel=1e-5)


@pytest.mark.parametrize("guess", [{"S": 0.6, "I": 0.01}, lambda t: {"S": 0.8, "I": 0.01}, 40, 41.3])
def test_figure_2b_from_any_kind_of_guess(guess):
    guess = FIGURE_2B.run(guess) if isinstance(guess, int | float) else guess
    cycle = FIGURE_2B.model.cycle(guess)
    assert cycle.multipliers[:2] == approx([0.9820, 0.4034], abs=5e-5)
    assert cycle.start["I"] == approx(0.00738038969, rel=1e-8)


def test_a_run_comes_to_the_cycle_at_the_rate_of_its_multiplier():
    cycle = BISTABLE.cycle(BISTABLE.simulate({"S": 0.1, "I": 0.1}, 40))
    gaps = BISTABLE.simulate({"S": 0.1, "I": 0.1}, 804, rtol=1e-12).value("I", [800, 804]) - cycle.start["I"]
    assert gaps[1] / gaps[0] == approx(cycle.multipliers[0], abs=1e-5)


def test_scipy_goes_round_an_unstable_cycle():
    cycle = pickle.loads(pickle.dumps(BISTABLE.cycle({"S": 0.05, "I": 0.05})))
    assert not cycle.stable
    for run in BISTABLE.simulate(cycle.start, 8, 1e-10), scipy_run(BISTABLE, cycle.start, 8, 1e-10):
        assert run.value("I", [4, 8]) == approx(cycle.start["I"], rel=1e-7)
    through_a_function = BISTABLE.simulate(lambda t: cycle.start(t), 8)
    assert through_a_function.value("I", 8) == approx(cycle.start["I"], rel=1e-6)


def test_every_compartment_starts_on_the_cycle():
    model = sl.PulsedSVEIRS(A=1, mu=0.1, beta=0.6, alpha=0.1, nu=0.2, gamma=0.3, rho=0.8, phi=0.05, omega=1, tau=4,
                            T=2, theta=0.3)  # fmt: skip
    settled = model.simulate(sl.Arriving(S=5, I=1), 600)
    cycle = model.cycle(settled, periods=2)
    assert cycle.periods == 1
    assert model.simulate(cycle.start, 2).at(1.5) == approx(settled.at(599.5), rel=1e-6)


@pytest.mark.parametrize(
    "case, guess", [(FIGURE_2B, {"S": 0.6}), (FAST, {"S": 0.5}), (FIGURE_2A, {"S": 0.2, "I": 1e-4})]
)
def test_the_cycle_without_disease_has_the_growth_rate(case, guess):
    cycle = case.model.cycle(guess)
    assert cycle.start["I"] == 0
    assert cycle.multipliers[0] == approx(np.exp(4 * case.model.growth_rate()), rel=1e-6)


def test_a_total_that_includes_a_fixed_stage_is_refused():
    @dataclass(frozen=True)
    class Closed(sl.Model):
        infected = ("I",)

        def equations(self, S, I):
            return {"S": I.ago(1.5) - 3 * S * I, "I": 3 * S * I - I}

    with pytest.raises(sl.SolverError, match="multiplier of 1"):
        Closed().cycle(Closed().simulate({"S": 0.9, "I": 0.01}, 50))


def coverage_by_trapezia(mean, steps):
    """The θ at which BISTABLE has a cycle with this mean of i: the trapezium rule round one period, solved at once."""
    m = BISTABLE
    h = m.T / steps

    def residuals(unknowns):
        s, i, theta = unknowns[: steps + 1], unknowns[steps + 1 : -1], unknowns[-1]
        i = np.append(i, i[0])
        s_mid, i_mid, infected = ((each[1:] + each[:-1]) / 2 for each in (s, i, m.lam * s * i))
        returning = np.exp(-m.b * m.tau) * m.gamma * np.roll(i_mid, round(m.tau / h))
        ripening = np.exp(-m.b * m.omega) * np.roll(infected, round(m.omega / h))
        return [
            *np.diff(s) / h - (m.b - m.b * s_mid - infected + returning),
            *np.diff(i) / h - (ripening - (m.b + m.gamma) * i_mid),
            s[0] - (1 - theta) * s[-1],
            i_mid.mean() - mean,
        ]

    found = root(residuals, [*np.linspace(0.02, 0.1, steps + 1), *np.full(steps, mean), 0.85], tol=1e-12)
    assert np.abs(found.fun).max() < 1e-10
    return found.x[-1]


def test_the_fold_of_gao2008_and_its_branch_agree_with_the_trapezium_rule():
    run = BISTABLE.simulate({"S": 0.1, "I": 0.1}, 40)
    branch = sl.follow(lambda theta: replace(BISTABLE, theta=theta), 0.85, run, (0.7, 0.99))
    assert branch.folds == approx([0.87510], abs=5e-6) and not branch.doublings
    assert branch.ends == ("it leaves `between`", "I would vanish")
    assert branch.values[-1] == approx(sl.critical(BISTABLE, "theta", (0.5, 0.99)), abs=1e-4)
    fold = branch.values.argmax()
    assert [cycle.stable for cycle in branch.cycles] == [k < fold for k in range(len(branch.values))]
    for k in fold - 5, fold, fold + 5:
        coarse, fine = (coverage_by_trapezia(branch.mean["I"][k], steps) for steps in (40, 80))
        assert (4 * fine - coarse) / 3 == approx(branch.values[k], abs=1e-6)


@pytest.mark.parametrize("name, between", [("T", (3.8, 4.1)), ("omega", (0.45, 0.7))])
def test_a_branch_can_move_the_pulses_or_a_delay(name, between):
    def model_at(value):
        return replace(BISTABLE, **{name: value})

    branch = sl.follow(model_at, getattr(BISTABLE, name), BISTABLE.simulate({"S": 0.1, "I": 0.1}, 40), between)
    (fold,) = branch.folds
    cycle, model = branch.cycles[branch.values.tolist().index(fold)], model_at(fold)
    assert cycle.multipliers[0] == approx(1, abs=1e-5)
    assert scipy_run(model, cycle.start, model.T, 1e-10).value("I", model.T) == approx(cycle.start["I"], rel=1e-7)

"""A reader's own models, against published values, closed forms and SciPy."""

import math
import pickle
from dataclasses import dataclass, replace

import numpy as np
import pytest
from examples import EXAMPLE_1, FIGURE_2B, HISTORY, START, assert_same
from own_models import (
    SEIR,
    SIR,
    ClosedSIRS,
    CountedSIR,
    KermackMcKendrick,
    Malaria,
    PulsedSIR,
    PulsedSIRS,
    TwoStrains,
    YangZhang,
    chain,
    written,
)
from pytest import approx
from retyped import method_of_steps
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

import seirs_lib as sl
from seirs_engine.second_solver import scipy_run
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.fates import fate

pytestmark = pytest.mark.filterwarnings("error")
SEASONAL = PulsedSIRS(beta=sl.Cosine(3, 1), gamma=1, mu=0.2, tau=1.5, theta=0.3, T=0.5)
OUTBREAK = {"S": 0.6, "I": 0.1}


def floquet(matrix, period, size):
    """The growth rate of u′ = matrix(t)·u, by SciPy."""

    def slope(t, y):
        return (np.array(matrix(t)) @ y.reshape(size, size)).ravel()

    end = solve_ivp(slope, (0, period), np.eye(size).ravel(), "DOP853", rtol=1e-12, atol=1e-20).y[:, -1]
    return math.log(np.abs(np.linalg.eigvals(end.reshape(size, size))).max()) / period


def late_growth(model, start, name, until):
    run = model.simulate(start, until, 1e-11)
    return (run.log(name, until) - run.log(name, until / 2)) / (until / 2)


def test_final_size_of_sir():
    model = SIR(beta=2, gamma=0.5)
    assert model.simulate({"S": 1 - 1e-5, "I": 1e-5}, 200, 1e-10).value("R", 200) == approx(0.980172814, abs=1e-9)
    assert (model.r0(), model.growth_rate(), model.period) == approx((4, 1.5, 1))


def test_longest_interval_between_pulses():
    model = PulsedSIR(beta=1800, gamma=100, mu=0.02, theta=0.5, T=1)
    assert sl.critical(model, "T", (0.5, 4)) == approx(1.9569445057, rel=1e-9)


def test_kermack_and_mckendrick_with_delays():
    end = KermackMcKendrick().simulate({"x": 5, "y": 0.1, "z": 1}, 40, 1e-11).at(40)
    assert list(end.values()) == approx([0.0912491206, 0.0202995003, 5.98845138], rel=1e-8)


def test_one_delayed_term_among_several():
    assert YangZhang().r0() == approx(1.60890708, abs=1e-8)
    assert YangZhang().growth_rate() == approx(late_growth(YangZhang(), {"u": 1}, "u", 480), abs=1e-9)


def test_damped_oscillations_about_the_endemic_equilibrium():
    cycle = SEIR(beta=1000, sigma=365 / 8, gamma=73, mu=0.02).cycle({"S": 0.07, "E": 4e-4, "I": 2.5e-4})
    assert cycle.stable and cycle.periods == 1
    assert 2 * math.pi / abs(np.angle(cycle.multipliers[0])) == approx(2.3558907, abs=1e-6)


def test_period_doubling_of_seasonal_seir():
    def least_multiplier(swing):
        model = SEIR(sl.Cosine(1800, 1800 * swing), sigma=35.84, gamma=100, mu=0.02)
        return model.cycle({"S": 0.055, "E": 5e-4, "I": 2e-4}).multipliers.real.min()

    assert brentq(lambda swing: least_multiplier(swing) + 1, 0.05, 0.06, xtol=1e-10) == approx(0.05417262, abs=2e-8)


def test_seasons_with_pulses_and_a_delay():
    def slope(t, y, ago, middle):
        infections = (3 + math.cos(2 * math.pi * t)) * y[0] * y[1]
        return [0.2 - infections - 0.2 * y[0] + math.exp(-0.3) * ago(1.5)[1], infections - 1.2 * y[1]]

    exact = method_of_steps(slope, [0.6, 0.1], 10, 0.5, T=0.5, pulse=lambda y: [0.7 * y[0], y[1]])
    run = SEASONAL.simulate(OUTBREAK, 10, 1e-10)
    for t in 0.3, 1.5, 7.77, 10:
        assert list(run.at(t).values()) == approx(exact(t), rel=1e-8)
    assert_same(run, scipy_run(SEASONAL, OUTBREAK, 10), "SI", [0.3, 1.5, 7.77, 10], 1e-7)

    def free(t):
        return 1 - 0.3 * math.exp(-0.2 * (t % 0.5)) / (1 - 0.7 * math.exp(-0.1))

    assert SEASONAL.disease_free(0.8)["S"] == approx(free(0.8), rel=1e-9)
    mean = quad(lambda t: (3 + math.cos(2 * math.pi * t)) * free(t), 0, 1, points=[0.5])[0]
    assert (SEASONAL.r0(), SEASONAL.growth_rate()) == approx((mean / 1.2, mean - 1.2), rel=1e-9)


def test_accuracy_below_the_smallest_float():
    model = SIR(beta=1, gamma=101, mu=1)
    assert model.simulate({"S": 1, "I": 1e-30}, 100, 1e-11).log("I", 100) == approx(math.log(1e-30) - 10100, abs=1e-6)


@pytest.mark.parametrize("tau", [0, 0.7])
def test_hosts_and_vectors(tau):
    steady = Malaria(bite=0.4, births=300, death=0.5, recovery=0.1, tau=tau)
    assert steady.r0() == approx(math.sqrt(0.4**2 * 6 * math.exp(-0.5 * tau) / (0.5 * 0.1)), rel=1e-9)
    model = replace(steady, bite=sl.Cosine(0.4, 0.3, period=10), births=sl.Cosine(300, 250, period=10, peak=2))
    start = {"S": 100, "X": 600, "I": 1e-250}
    assert late_growth(model, start, "I", 200) == approx(model.growth_rate(), abs=1e-8)
    at_threshold = replace(model, bite=sl.Cosine(0.4 / model.r0(), 0.3 / model.r0(), period=10))
    assert late_growth(at_threshold, start, "I", 200) == approx(0, abs=1e-8)


def test_a_closed_population_keeps_its_size():
    model = ClosedSIRS(beta=3, gamma=1, delta=0.5, N=900)
    assert model.disease_free(0.5) == approx({"S": 900, "I": 0, "R": 0})
    assert model.r0() == approx(3, rel=1e-10)
    cycle = model.cycle({"S": 400, "I": 100, "R": 400})
    assert cycle.start == approx({"S": 300, "I": 200, "R": 400}, rel=1e-8)
    assert cycle.stable and len(cycle.multipliers) == 2


def test_tallies_count_and_disturb_no_threshold():
    model = CountedSIR(beta=3, gamma=1, mu=0.1, theta=0.2, T=2)
    assert model.r0() == approx(PulsedSIR(3, 1, 0.1, 0.2, 2).r0(), rel=1e-9)
    run = model.simulate(OUTBREAK, 7, 1e-10)
    assert run.value("doses", 7) == approx(0.2 * run.value("S", [2, 4, 6]).sum(), rel=1e-9)
    cases = quad(lambda t: 3 * run.value("S", t) * run.value("I", t), 0, 7, points=[2, 4, 6])[0]
    assert run.value("cases", 7) == approx(cases, rel=1e-8)
    assert "doses" not in model.disease_free(0)


def test_the_stronger_of_two_strains_sets_the_threshold():
    model = TwoStrains(sl.Cosine(3, 2), sl.Steps([0, 0.5], [14, 0]))
    assert (model.r0(), model.growth_rate()) == approx((1.5, 2), rel=1e-9)


def test_sixty_compartments():
    model = chain(59)(beta=2, gamma=0.5)
    assert model.r0() == approx(4, rel=1e-9)
    assert model.simulate({"S": 1 - 1e-5, "I0": 1e-5}, 100).value("S", 100) == approx(1 - 0.980172814, rel=1e-6)

    def matrix(t):
        A = 29.5 * (np.eye(59, k=-1) - np.eye(59))
        A[0] += 2 + math.cos(2 * math.pi * t)
        return A

    assert replace(model, beta=sl.Cosine(2, 1)).growth_rate() == approx(floquet(matrix, 1, 59), abs=1e-9)


def test_a_pulse_that_treats_the_infected():
    @dataclass(frozen=True)
    class Treated(PulsedSIR):
        def pulse(self, I, R):
            return {"I": (1 - self.theta) * I, "R": R + self.theta * I}

    model = Treated(beta=3, gamma=1, mu=0.1, theta=0.6, T=2)
    assert model.r0() == approx(3 / (1.1 - math.log(0.4) / 2), rel=1e-9)
    assert replace(model, theta=1).growth_rate() == -math.inf


def test_a_long_season_without_transmission():
    """E falls to exp(−4000) of I, and is needed again."""
    model = SEIR(sl.Steps([0, 10], [900, 0], period=110), sigma=50, gamma=10, mu=1)
    start = {"S": 1, "I": 1e-300}
    quiet = replace(model, beta=sl.Steps([0, 10], [900 / model.r0(), 0], period=110))
    assert quiet.growth_rate() == approx(0, abs=1e-8)
    weak = replace(model, beta=sl.Steps([0, 10], [90, 0], period=110))
    assert weak.growth_rate() == approx(late_growth(weak, start, "I", 440), abs=1e-8)


def test_an_incidence_that_would_cancel():
    @dataclass(frozen=True)
    class Poisson(SIR):
        def equations(self, S, I):
            infections = S * (1 - np.exp(-self.beta * I))
            return {"S": self.mu * (1 - S) - infections, "I": infections - (self.gamma + self.mu) * I}

    model = Poisson(beta=0.5, gamma=1, mu=1)
    assert model.r0() == approx(0.25, rel=1e-9)
    assert late_growth(model, OUTBREAK, "I", 1000) == approx(-1.5, rel=1e-9)


def test_r0_divides_a_parameter_that_does_not_act_in_proportion():
    @dataclass(frozen=True)
    class Squared(SIR):
        def equations(self, S, I):
            return {"S": 1 - S, "I": (self.beta**2 * S - self.gamma) * I}

    assert Squared(beta=3, gamma=4).r0() == approx(1.5, rel=1e-9)


def test_a_subclass_of_a_published_model_uses_its_own_equations():
    @dataclass(frozen=True)
    class Deadly(sl.PeriodicSEIRS):
        alpha: float = 0.0

        def equations(self, S, E, I, R):
            slopes = super().equations(S, E, I, R)
            return slopes | {"S": slopes["S"] - self.alpha * S}

    model = Deadly(N=1000, mu=0.1, sigma=3, gamma=2, beta=0.01, alpha=0.3)
    assert model.disease_free(0)["S"] == approx(250, rel=1e-9)
    assert model.r0() == approx(250 * 0.01 * 3 / (2.1 * 3.1), rel=1e-9)


@pytest.mark.parametrize("model, start", [(SEASONAL, OUTBREAK), (FIGURE_2B, HISTORY), (EXAMPLE_1, START)])
@pytest.mark.parametrize("join", [0.2, 4, 5.3])
def test_carrying_on_gives_the_unbroken_run(model, start, join):
    whole = model.simulate(start, 9, 1e-11)
    second = model.simulate(model.simulate(start, join, 1e-11), 9, 1e-11)
    assert (second.t[0], second.t[-1]) == (join, 9)
    assert_same(second, whole, list(whole), [0.1, join, join + 0.01, 8, 9], 1e-8)


def test_vaccination_that_starts_in_year_30():
    before = SIR(beta=3, gamma=1, mu=0.1).simulate(OUTBREAK, 30)
    after = PulsedSIR(beta=3, gamma=1, mu=0.1, theta=0.4, T=2).simulate(before, 40)
    assert after.value("S", 30) == before.value("S", 30)
    assert after.value("S", 30 + 1e-9) == approx(0.6 * before.value("S", 30), rel=1e-7)


def test_one_lockdown():
    model = SIR(sl.Steps([0, 3, 5], [2, 0, 2], period=math.inf), gamma=0.5)
    run = model.simulate({"S": 1, "I": 1e-40}, 20)
    assert run.log("I", 20) == approx(math.log(1e-40) + 1.5 * 18 - 0.5 * 2, abs=1e-7)
    with pytest.raises(ValueError, match="beta is a Steps with period=inf"):
        model.r0()


def test_a_history_that_varies():
    @dataclass(frozen=True)
    class Lagging(sl.Model):
        def equations(self, x):
            return {"x": x.ago(1)}

    assert Lagging().simulate(lambda t: {"x": t**2}, 1).value("x", 1) == approx(1 / 3, rel=1e-8)


def test_a_delayed_rate_is_read_at_the_earlier_time():
    @dataclass(frozen=True)
    class Echo(sl.Model):
        a: sl.Rate

        def equations(self, x, y):
            return {"x": (self.a * y).ago(0.25), "y": 0}

    run = Echo(sl.Cosine(2, 1)).simulate({"y": 1}, 0.5, 1e-10)
    assert run.value("x", 0.5) == approx(1 + 1 / math.pi, rel=1e-9)


def test_a_local_model_works_in_a_sweep_and_a_module_one_pickles():
    @dataclass(frozen=True)
    class Local(SIR):
        def population(self):
            return {"S": 0.5}

    assert sl.sweep(lambda beta: Local(beta, 1).r0(), [1, 2, 4]) == approx([0.5, 1, 2])
    SEASONAL.r0()
    assert pickle.loads(pickle.dumps(SEASONAL)) == SEASONAL


def test_an_edited_equation_never_runs_stale_code():
    rate = 1

    @dataclass(frozen=True)
    class Decay(sl.Model):
        def equations(self, x):
            return {"x": -rate * x}

    model = Decay()
    assert model.simulate({"x": 1}, 1).log("x", 1) == approx(-1)
    rate = 2
    assert model.simulate({"x": 1}, 1).log("x", 1) == approx(-2)
    Decay.equations = lambda self, x: {"x": -x * x}
    assert model.simulate({"x": 1}, 1).value("x", 1) == approx(0.5)


@pytest.mark.parametrize(
    "model, start, ending",
    [
        (SEASONAL, OUTBREAK, "dies out"),
        (replace(SEASONAL, theta=0.02), OUTBREAK, "persists"),
        (SIR(2, 0.5), OUTBREAK, "dies out"),
        (Malaria(0.4, 300, 0.5, 0.1, 0.7), {"S": 99, "I": 1, "X": 600}, "persists"),
    ],
)
def test_fate_judges_any_model(model, start, ending):
    assert fate(Case(model, start)).ending == ending


def test_plot_draws_each_compartment():
    from matplotlib import pyplot

    run = SEASONAL.simulate(OUTBREAK, 3)
    ax = run.plot()
    assert [line.get_label() for line in ax.lines] == ["S", "I"]
    assert (ax.lines[1].get_ydata() == run["I"]).all()
    pyplot.close(ax.figure)


@pytest.mark.parametrize("delays", [(0.11, 0.47), (0.07, 0.137, 0.291, 0.41, 0.553, 0.73, 0.887, 1.19)])
def test_unrelated_delays_with_a_rate_that_jumps(delays):
    def equations(m, S, I):
        return {"S": 0, "I": sum((m.beta * S * I).ago(delay) for delay in delays) - 6 * I}

    model = written(equations, beta=sl.Steps([0, 0.2, 0.3, 0.8], [2, 0.5, 3, 1]))
    assert model.growth_rate() == approx(late_growth(model, {"S": 1, "I": 1}, "I", 80), abs=1e-8)

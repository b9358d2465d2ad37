"""The stages of a step, and the past and the rates that they read, against closed forms."""

from dataclasses import dataclass
from inspect import Parameter, Signature
from math import exp, factorial, log

import numpy as np
import pytest
from pytest import approx
from scipy.special import lambertw
from scipy.stats import poisson

import seirs_lib as sl
from seirs_engine.second_solver import scipy_run


def chain(length):
    """Each compartment empties into the next, at the rate 1."""
    names = [f"x{i}" for i in range(length)]

    def equations(self, **state):
        inflows = [0, *(state[name] for name in names[:-1])]
        return {name: inflow - state[name] for name, inflow in zip(names, inflows, strict=True)}

    equations.__signature__ = Signature([Parameter(name, Parameter.POSITIONAL_OR_KEYWORD) for name in ["self", *names]])
    return type("Chain", (sl.Model,), {"equations": equations})()


@dataclass(frozen=True)
class Echo(sl.Model):
    """y adds up x and the rate, as they were a delay earlier."""

    fall: float
    delay: float
    rate: sl.Rate | float = 0.0

    def equations(self, x, y):
        return {"x": -self.fall * x, "y": (x + self.rate).ago(self.delay)}


@dataclass(frozen=True)
class Fading(sl.Model):
    delay: float

    infected = ("I",)

    def equations(self, I):
        return {"I": 1e-3 * I.ago(self.delay) - 10 * I}


@pytest.mark.parametrize("length", [1, 3, 4, 5, 8, 9])
def test_any_number_of_compartments(length):
    t = np.array([0.7, 3.3, 6.0])
    found = chain(length).simulate({"x0": 1}, 6, rtol=1e-10).at(t)
    assert len(found) == length
    for i, values in enumerate(found.values()):
        assert values == approx(poisson.pmf(i, t), rel=1e-8)


@pytest.mark.parametrize("delay", [0.01, 0.37, 5])
def test_a_step_reads_a_past_of_shorter_and_of_longer_steps(delay):
    t = np.linspace(delay, 30, 101)
    run = Echo(fall=3, delay=delay).simulate({"x": 1}, 30, rtol=1e-10)
    assert run.value("y", t) == approx(delay - np.expm1(-3 * (t - delay)) / 3, rel=1e-8)


def test_each_stage_reads_a_delayed_rate_on_the_right_side_of_its_jumps():
    rate = sl.Steps([0, 0.1, 0.1 + 1e-9, 0.7], [1, 1e9, 0, 2])
    run = Echo(fall=0, delay=0.3, rate=rate).simulate({}, 20)
    assert run.value("y", 20) == approx(20 * (0.1 + 1 + 0.6), rel=1e-5)  # round-off in t blurs so brief a spike


def test_a_delayed_polynomial_rate_is_integrated_exactly():
    rate = sl.Periodic(lambda t: t**6 / factorial(6), period=2)
    run = Echo(fall=0, delay=0.3, rate=rate).simulate({}, 10)
    assert run.value("y", 10) == approx(5 * 2**7 / factorial(7), rel=1e-10)


@pytest.mark.parametrize("delay", [0.002, 0.31])
def test_the_past_may_change_its_unit_within_a_step(delay):
    growth = lambertw(1e-3 * delay * exp(10 * delay)).real / delay - 10
    logs = Fading(delay).simulate({"I": 1}, 300, rtol=1e-10).log("I", [10, 300])
    assert logs[1] < log(1e-300) * 4 and logs[1] - logs[0] == approx(290 * growth, abs=1e-6)


def test_times_may_be_stored_in_any_way():
    run = chain(1).simulate({"x0": 1}, 6, rtol=1e-10)
    table = np.linspace(0, 6, 24).reshape(4, 6)
    for t in (
        table.T,
        table[::-1, ::2],
        np.broadcast_to(2.0, (3,)),
        table.astype(">f8"),
        table.astype("f2"),
        np.arange(6),
    ):
        assert run.value("x0", t) == approx(np.exp(-t.astype(float)), rel=1e-8)
        assert sl.Periodic(lambda t: t * t, period=7)(t) == approx(t.astype(float) ** 2, abs=1e-9)


def test_both_solvers_take_a_division_by_zero_as_infinity():
    class Capped(sl.Model):
        def equations(self, x, empty):
            return {"x": -np.minimum(x / empty, 2 * x), "empty": 0}

    for run in Capped().simulate({"x": 1}, 1), scipy_run(Capped(), {"x": 1}, 1):
        assert run.value("x", 1) == approx(exp(-2), rel=1e-7)

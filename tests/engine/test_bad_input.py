"""Each error names the argument, its value and its range."""

import math
import random
from dataclasses import replace

import pytest
from examples import CASE_A, EXAMPLE_1, FIGURE_2B, HISTORY, START

import seirs_lib as sl
from seirs_engine.solver import integrate
from seirs_engine.thresholds import collocation


def one(t):
    return [[1.0]]


REFUSALS = {
    "gamma must lie in [0, inf), got -1.": lambda: replace(EXAMPLE_1, gamma=-1),
    "phi must lie in [0, inf), got -1.": lambda: replace(CASE_A, phi=-1),
    "beta must lie in [0, inf) at all times, got -1 at t = 0.5.": lambda: replace(EXAMPLE_1, beta=sl.Cosine(1, 2)),
    "r must lie in [0, inf) at all times, got -2 at t = 0.3": lambda: replace(EXAMPLE_1, r=sl.Steps([0, 0.3], [1, -2])),
    "r must lie in [0, inf) at all times, got -1 at t = 0.41": lambda: replace(
        EXAMPLE_1, r=sl.Periodic(lambda t: -1 if 0.41 < t < 0.411 else 1)
    ),
    "r must lie in [0, inf) at all times, got nan": lambda: replace(EXAMPLE_1, r=sl.Periodic(lambda t: math.nan)),
    "r needs a period": lambda: replace(EXAMPLE_1, r=math.cos),
    "lam must lie in [0, inf), got nan.": lambda: replace(FIGURE_2B, lam=math.nan),
    "amplitude must lie in (-inf, inf), got nan.": lambda: sl.Cosine(1, math.nan),
    "theta must lie in [0, 1], got 80. It is a fraction: for 80% write 0.8.": lambda: replace(FIGURE_2B, theta=80),
    "p must lie in [0, 1], got 85. It is a fraction": lambda: replace(EXAMPLE_1, p=85),
    "T must be a number in (0, inf), got '4'.": lambda: replace(FIGURE_2B, T="4"),
    "times must start at 0 and increase": lambda: sl.Steps([0.1, 0.5], [1, 2]),
    "values must have one entry for each of the 2 times, got 1.": lambda: sl.Steps([0, 0.5], [1]),
    "got 1 for beta and 3.14159265359 for r": lambda: replace(EXAMPLE_1, r=sl.Cosine(1, 1, math.pi)),
    "incidence(1e-150) must lie in [0, inf), got -1e-150": lambda: replace(EXAMPLE_1, incidence=lambda I: -I),
    "finite slope": lambda: replace(EXAMPLE_1, incidence=math.sqrt).r0(),
    "initial has the unknown compartment 'V'. Use S, E, I, R.": lambda: EXAMPLE_1.simulate({"V": 1}, 1),
    "initial has the unknown compartment 'i'": lambda: FIGURE_2B.simulate(lambda t: {"i": 0.1}, 1),
    "initial must add up to N = 2200000, or to less with S or R left out, got 3000000.": lambda: EXAMPLE_1.simulate(
        {"S": 2e6, "I": 1e6}, 1
    ),
    "initial must have S + I in [0, 1], got 1.1": lambda: FIGURE_2B.simulate({"S": 0.9, "I": 0.2}, 1),
    "initial['S'] must lie in [0, 1], got 60. It is a fraction": lambda: FIGURE_2B.simulate({"S": 60}, 1),
    "initial['E'] must be 0.038": lambda: FIGURE_2B.simulate(HISTORY | {"E": 0.2}, 1),
    "initial['R'] must lie in [0.26": lambda: FIGURE_2B.simulate(HISTORY | {"R": 0.9}, 1),
    "until must lie in (0, inf), got 0.": lambda: EXAMPLE_1.simulate(START, 0),
    "rtol must lie in [1e-13, 0.001], got 0.": lambda: EXAMPLE_1.simulate(START, 1, rtol=0),
    "t must lie in [0, 1], the span of this run, got 1.5.": lambda: EXAMPLE_1.simulate(START, 1).at([0.5, 1.5]),
    "t must lie in (-inf, inf), got nan.": lambda: FIGURE_2B.disease_free(math.nan),
    "'V' is not a compartment of this model": lambda: EXAMPLE_1.simulate(START, 1)["V"],
    "got (0.5, 0.9), where R₀ runs from": lambda: sl.critical(FIGURE_2B, "theta", (0.5, 0.9)),
    "name must be one of b, lam": lambda: sl.critical(FIGURE_2B, "beta", (0, 1)),
    "until must lie in (0, 400000], got 1e+09. A run holds at most 100,000": lambda: FIGURE_2B.simulate(HISTORY, 1e9),
    "got 1e+12. A run takes at most 3,000,000 steps": lambda: EXAMPLE_1.simulate(START, 1e12),
    "period must lie in (0, 500] at rates of 100, got 1000.": lambda: replace(
        EXAMPLE_1, beta=sl.Cosine(1, 1, 1000)
    ).r0(),
    "delay must lie in [0, inf), got -1.": lambda: sl.periodic_r0(one, one, 1, -1),
    "F must have entries in [0, inf), got -1": lambda: sl.periodic_r0(lambda t: [[-1]], one, 1),
    "square arrays of one shape, got (1, 2) and (1, 1)": lambda: sl.periodic_r0(lambda t: [[1, 2]], one, 1),
    "V must remove the infected": lambda: sl.periodic_r0(one, lambda t: [[0]], 1),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusal(message):
    with pytest.raises((ValueError, TypeError, KeyError)) as error:
        REFUSALS[message]()
    assert message in error.value.args[0]


def test_a_solver_that_gives_up_says_what_to_try(monkeypatch):
    monkeypatch.setattr(integrate, "MAX_STEPS", 1000)
    with pytest.raises(sl.SolverError, match="passed the limit.*Try a smaller `until`"):
        replace(EXAMPLE_1, beta=1e6).simulate(START, 10)
    monkeypatch.setattr(collocation, "MAX_UNKNOWNS", 10)
    with pytest.raises(sl.SolverError, match="did not converge.*Try"):
        replace(FIGURE_2B).r0()
    with pytest.raises(sl.SolverError, match="too rough.*noisy"):
        replace(EXAMPLE_1, r=sl.Periodic(lambda t: random.random(), period=1))

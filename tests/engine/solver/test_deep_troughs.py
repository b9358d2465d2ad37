"""Far below the smallest float, the quick way to the slopes must agree with wide numbers and with closed forms."""

from dataclasses import dataclass, replace
from math import log

import numpy as np
import pytest
from own_models import SEIR, SIR, PulsedSIRS
from pytest import approx

import seirs_lib as sl
from seirs_engine.equations import program
from seirs_engine.equations import wide_numbers as wide
from seirs_engine.model import analysis, start_of
from seirs_engine.solver.integrate import integrate


@dataclass(frozen=True)
class Decay(sl.Model):
    slope: object
    K: sl.Rate | float = 0.0

    infected = ("I",)

    def equations(self, I, S):
        return {"I": self.slope(I, S, self.K), "S": 0}


@pytest.mark.parametrize(
    "model",
    [
        SIR(sl.Cosine(1, 0.5), 30, 0.1),
        SEIR(beta=sl.Steps([0, 0.5], [0, 20]), sigma=30, gamma=70, mu=0.02),
        PulsedSIRS(beta=1e-3, gamma=30, mu=0.1, tau=0.01, theta=0.5, T=1),
    ],
)
@pytest.mark.parametrize("compiled", [True, False])
def test_lifting_agrees_with_wide_numbers(model, compiled):
    system = replace(analysis(model).record.system)
    start = start_of(model, {"S": 0.5, "I": 0.1})
    if not compiled:  # as for a very large model
        vars(system)["equations"] = system.equations._replace(fast=program.interpreter_of_floats())
    assert system.liftable
    lifted, exact = (wide.logarithm(integrate(s, start, 90, 1e-10).end) for s in (system, replace(system, liftable=())))
    assert lifted.min() < -1500 and lifted == approx(exact, abs=1e-7)


@pytest.mark.parametrize(
    "slope, K, S, log_I",
    [
        (lambda I, S, K: -I, 0, 1, -2000),
        (lambda I, S, K: K - I, 1e-200, 1, log(1e-200)),
        (lambda I, S, K: I * K / (K + I) - 2 * I, 1e-200, 1, -2000 + log(1e-200) / 2),
        (lambda I, S, K: I * I / (K + I) - 2 * I, 0, 1, -2000),
        (lambda I, S, K: I * I / (K + I) - 2 * I, sl.Steps([0, 1e4], [0, 1], period=2e4), 1, -2000),
        (lambda I, S, K: I * I / (S + I) - 2 * I, 0, 0, -2000),
        (lambda I, S, K: np.minimum(I, K) - 2 * I, 1e-200, 1, -2000 + log(1e-200) / 2),
    ],
)
def test_equations_that_lifting_would_get_wrong(slope, K, S, log_I):
    run = Decay(slope, K).simulate({"I": 1, "S": S}, 2000)
    assert run.log("I", 2000) == approx(log_I, abs=0.5)  # the bend at I = K shifts it by up to that

"""A mistake in a model is refused, by the line or the compartment."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from own_models import SIR, PulsedSIRS, chain, written

import seirs_lib as sl

START = {"S": 0.9, "I": 0.1}


def sir_with(equations, **attributes):
    return dataclass(frozen=True)(type("Mine", (SIR,), {"equations": equations, **attributes}))(2, 1)


@pytest.mark.parametrize(
    "equations, words",
    [
        (lambda m, S, I: {"S": 0, "I": I if I > 0.1 else 0}, r"line \d+, `.*if I > 0.1.*`: an `if`"),
        (lambda m, S, I: {"S": 0, "I": max(I, 0.1)}, r"line \d+.*np.minimum or np.maximum"),
        (lambda m, S, I: {"S": 0, "I": math.exp(I)}, r"line \d+.*math.exp"),
        (lambda m, S, I: {"S": 0, "I": np.sin(I)}, r"line \d+.*np.sin cannot"),
        (lambda m, S, I: {"S": 0, "I": I.ago(-1)}, r"line \d+.*a delay must lie in \[0, inf\)"),
        (lambda m, S, I: {"S": 0, "I": I.ago(S)}, r"line \d+.*a delay must be a number"),
        (lambda m, S, I: {"S": 0}, "missing the equation for I"),
        (lambda m, S, I: {"S": 0, "I": 0, "R": 0}, "returns 'R', which is not a compartment"),
        (lambda m, S, I: {"S": 0, "I": None}, "in the equation for I: None is not a number"),
        (lambda m, S, I: [S, I], "must return a dict"),
        (lambda m, S, J: {"S": 0, "J": 0}, "infected names 'I', which is not a compartment"),
    ],
)
def test_equations_that_cannot_be_recorded(equations, words):
    with pytest.raises((TypeError, ValueError), match=words):
        sir_with(equations).simulate(START, 1)


@pytest.mark.parametrize(
    "equations, words",
    [
        (lambda m, S, I: {"S": 0, "I": 1e-9 + m.beta * S * I - I}, "infection appears from nothing in I"),
        (lambda m, S, I: {"S": 0.1 * S, "I": m.beta * S * I - I}, "does not settle.*S keeps"),
        (lambda m, S, I: {"S": 0, "I": m.beta * S * np.sqrt(I) - I}, "equation for I must have a finite slope"),
        (lambda m, S, I: {"S": 0, "I": m.beta * S * I}, "infinite: cases in I do not decay"),
        (lambda m, S, I: {"S": 0, "I": S * I - 2 * I}, "beta, which its equations never read"),
    ],
)
def test_models_without_a_threshold(equations, words):
    with pytest.raises(ValueError, match=words):
        sir_with(equations).r0()


@pytest.mark.parametrize(
    "attributes, words",
    [
        ({"population": None}, "needs a method `population`"),
        ({"population": lambda m: {"S": 1, "I": 0.1}}, "must have no infection"),
        ({"population": lambda m: {"N": 1}}, "unknown compartment 'N'"),
        ({"transmission": ("b",)}, "transmission names 'b', which is not a parameter"),
        ({"transmission": ()}, "transmission must name"),
        ({"infected": ()}, "infected must name"),
        ({"pulse": lambda m, S: {"S": S / 2}}, "needs a field T"),
    ],
)
def test_parts_that_are_missing_or_misnamed(attributes, words):
    with pytest.raises((TypeError, ValueError), match=words):
        sir_with(SIR.equations, **attributes).r0()


def test_a_run_names_the_compartment_that_fails():
    with pytest.raises(sl.SolverError, match="equation for I gives NaN"):
        sir_with(lambda m, S, I: {"S": 0, "I": np.log(I - S)}).simulate(START, 1)
    with pytest.raises(sl.SolverError, match="at t = 10: I blows up"):
        sir_with(lambda m, S, I: {"S": 0, "I": I * I}).simulate(START, 20)


def test_what_is_not_supported_is_refused_by_name():
    delayed = PulsedSIRS(3, 1, 0.2, tau=1.5, theta=0.3, T=0.5)
    with pytest.raises(ValueError, match="at most 200 times as long as the cycle, which is 0.5, got 200"):
        PulsedSIRS(3, 1, 0.2, tau=200, theta=0.3, T=0.5).cycle(START)
    with pytest.raises(ValueError, match="must have its compartments, S, I, R"):
        delayed.simulate(SIR(2, 1).simulate(START, 1), 2)
    with pytest.raises(ValueError, match="from 1 to 200 compartments, got 201"):
        chain(200)(2, 1).simulate({"S": 1}, 1)


@pytest.mark.parametrize(
    "beta", [-2, sl.Cosine(0.3, 0.5), sl.Periodic(lambda t: t - 0.1), np.array([1, -1]), {"a": -1}]
)
def test_transmission_below_zero_is_refused(beta):
    with pytest.raises(ValueError, match="beta is a transmission parameter, but it falls below zero"):
        SIR(beta, 1)
    with pytest.raises(ValueError, match="falls below zero"):
        sir_with(lambda m, S, I: {"S": 0, "I": -I}, __post_init__=lambda m: None).__class__(beta, 1).simulate(START, 1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("beta", [0, sl.Cosine(0.3, 0.3), sl.Periodic(lambda t: math.sin(math.pi * t) ** 2, period=1)])
def test_transmission_may_touch_zero(beta):
    assert SIR(beta, 1).r0() <= 0.5 + 1e-8


def test_a_delayed_model_names_the_rate_that_falls_below_zero():
    model = written(lambda m, S, I: {"S": 0, "I": (m.beta * m.x * I).ago(0.7) - I}, x=sl.Cosine(0.3, 0.5))
    with pytest.raises(ValueError, match="falls below zero: x"):
        model.r0()

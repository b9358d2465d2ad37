"""A run that carries on from an earlier one, with delays."""

import math
from dataclasses import replace

import numpy as np
import pytest
from examples import CASE_B, FIGURE_2B, HISTORY, assert_same, svi
from own_models import PulsedSIRS, written
from pytest import approx

import seirs_lib as sl

pytestmark = pytest.mark.filterwarnings("error")
OWN = PulsedSIRS(beta=3, gamma=1, mu=0.2, tau=1.5, theta=0.1, T=0.5)


@pytest.mark.parametrize("T", [1, 0.1, 0.7])
@pytest.mark.parametrize("rounds", [1, 2])
def test_a_pulse_at_the_join_reads_the_side_before_an_earlier_pulse(T, rounds):
    def pulse(m, S):
        return {"S": 0.5 * S + 0.4 * S.ago(rounds * T)}

    model = written(lambda m, S, I: {"S": 1 - S, "I": 0}, pulse=pulse, T=T)
    history = lambda t: {"S": 0.2 if t == 0 else 0.6}  # noqa: E731
    run = history
    for k in range(1, 8):
        run = model.simulate(run, k * T, 1e-11)
    assert_same(run, model.simulate(history, 7 * T, 1e-11), "S", T * np.arange(0.5, 7), 1e-9)


@pytest.mark.parametrize(
    "model, start, change",
    [
        *(
            (FIGURE_2B, HISTORY, change)
            for change in ({"lam": 0.2}, {"gamma": 0}, {"b": 0.1}, {"omega": 2}, {"tau": 0})
        ),
        (FIGURE_2B, HISTORY, {"omega": 0, "tau": 0}),
        (CASE_B, svi(CASE_B), {"nu": 0.1}),
        (replace(FIGURE_2B, omega=0), HISTORY, {"omega": 1}),
        (replace(FIGURE_2B, omega=0, tau=0), HISTORY, {"tau": 1}),
        (OWN, HISTORY, {"gamma": 2}),
    ],
)
def test_a_change_to_a_delayed_term_is_refused(model, start, change):
    with pytest.raises(ValueError, match="lose or invent people.*Steps"):
        replace(model, **change).simulate(model.simulate(start, 10), 12)


@pytest.mark.parametrize(
    "change",
    [
        {"theta": 0.5, "T": 3},
        {"lam": sl.Steps([0, 10], [0.7, 0.2], math.inf)},
        {"gamma": sl.Steps([0, 10], [0.3, 2], math.inf)},
    ],
)
def test_other_changes_lose_nobody(change):
    run = replace(FIGURE_2B, **change).simulate(FIGURE_2B.simulate(HISTORY, 10), 20)
    assert sum(run.at(np.linspace(0, 20, 41)).values()) == approx(1, rel=1e-7)


def test_a_rate_that_acts_now_may_change():
    assert replace(OWN, beta=1).simulate(OWN.simulate(HISTORY, 10), 12).value("I", 12) > 0
    vectors = written(lambda m, S, I: {"S": 0, "I": m.beta * I.ago(1) * S - I})
    assert replace(vectors, beta=1).simulate(vectors.simulate(HISTORY, 10), 12).value("I", 12) > 0
    wary = written(lambda m, S, I: {"S": 0, "I": m.beta * S * I / (1 + m.x * I.ago(1)) - I}, x=1)
    assert replace(wary, x=2).simulate(wary.simulate(HISTORY, 10), 12).value("I", 12) > 0

"""The ways in which people write a model: arrays, subclasses, conversions, and their own alphabet."""

import math
from dataclasses import asdict, dataclass

import numpy as np
import pytest
from examples import FIGURE_2B, HISTORY
from own_models import SIR, PulsedSIRS, written
from pytest import approx

import seirs_lib as sl

pytestmark = pytest.mark.filterwarnings("error")
CONTACTS = np.array([[4.0, 1.0], [2.0, 3.0]])  # whose largest eigenvalue is 5


def two_groups(force):
    def equations(m, S, I, J):
        new = m.beta * S * force(m, np.array([I, J]), S)
        return {"S": 0, "I": new[0] - I, "J": new[1] - J}

    return written(equations, beta=1, x=CONTACTS.copy(), infected=("I", "J"))


def halved_in_place(m, cases, S):
    contacts = m.x
    contacts /= 2
    return contacts @ cases


def divided_in_place(m, cases, S):
    cases /= 2 * S
    return m.x @ cases


@pytest.mark.parametrize(
    "force",
    [
        halved_in_place,
        divided_in_place,
        lambda m, cases, S: np.array([np.minimum(x, 7) for x in m.x @ cases]) / 2,
        lambda m, cases, S: m.x @ np.minimum(cases, S) / 2,
        lambda m, cases, S: m.x @ -np.expm1(-cases) / 2,
        lambda m, cases, S: m.x @ np.array([x - np.maximum(x - m.beta, 0) for x in cases]) / 2,
        lambda m, cases, S: m.x @ np.array([each.ago(0.3) for each in cases]) / 2,
    ],
)
def test_arrays_of_compartments(force):
    model = two_groups(force)
    assert [model.r0(), model.r0()] == approx([2.5, 2.5], rel=1e-8)
    assert (model.x == CONTACTS).all()


def test_what_arrays_cannot_do_says_how_to_write_it():
    with pytest.raises(TypeError, match=r"line \d+.*call it on each entry"):
        two_groups(lambda m, cases, S: np.minimum(m.x @ cases, [7, 8])).r0()
    with pytest.raises(TypeError, match=r"line \d+.*Write np.array\(\[x.ago\(d\) for x in array\]\)"):
        two_groups(lambda m, cases, S: cases.ago(1)).r0()
    with pytest.raises(TypeError, match=r"Write x = x \* y"):
        two_groups(lambda m, cases, S: m.x.__imul__(S) @ cases).r0()


@dataclass(frozen=True)
class PerDay(SIR):
    def __post_init__(self):
        object.__setattr__(self, "beta", 365 * self.beta)


def test_a_field_is_never_converted_twice():
    assert PerDay(1, 73).r0() == approx(5)
    assert sl.critical(PerDay(1, 73), "beta", (0, 1)) == approx(0.2)
    with pytest.raises(ValueError, match="changes beta each time"):
        sl.critical(PerDay(1, 73), "gamma", (1, 1e6))

    class Squared(PerDay):
        def equations(self, S, I):
            return {"S": 0, "I": self.beta**2 * S * I - I}

    with pytest.raises(ValueError, match="changes beta each time"):
        Squared(1, 73).r0()


def test_a_field_may_be_normalised_again():
    @dataclass(frozen=True)
    class Weighted(SIR):
        weights: tuple = (0.2, 0.7, 0.1)

        def __post_init__(self):
            object.__setattr__(self, "weights", np.divide(self.weights, sum(self.weights)))

    assert sl.critical(Weighted(3, 2), "beta", (0, 9)) == approx(2)


def test_a_default_that_a_dataclass_ignores_is_refused():
    @dataclass(frozen=True)
    class NoAnnotation(SIR):
        mu = 0.5

    class NoDecorator(SIR):
        mu: float = 0.5

    @dataclass(frozen=True)
    class Right(NoDecorator):
        mu: float = 0.5

    class Inherits(NoAnnotation):
        pass

    for kind in NoAnnotation, NoDecorator, Inherits:
        with pytest.raises(TypeError, match="sets mu, but that would be ignored"):
            kind(3, 1)
    assert Right(3, 1).r0() == approx(2)


def test_a_model_that_is_no_dataclass():
    class Forgotten(sl.Model):
        beta: float

    class ByHand(sl.Model):
        infected = ("I",)
        transmission = ("beta",)

        def __init__(self):
            self.beta = 2

        def equations(self, I):
            return {"I": self.beta * I - I}

    assert ByHand().simulate({"I": 1}, 1).value("I", 1) == approx(math.e)
    for ask in lambda: Forgotten(beta=2), ByHand().r0, lambda: sl.critical(ByHand(), "beta", (0, 9)):
        with pytest.raises((TypeError, ValueError), match="it is not a dataclass"):
            ask()


class OwnIncidence(sl.PulsedSEIRS):
    def infections(self, S, I):
        return self.lam * S * I / (1 + 9 * I)


class OwnRecoveries(sl.PulsedSEIRS):
    def recoveries(self, I):
        return self.gamma * I + I * I


class Retyped(sl.PulsedSEIRS):
    def equations(self, S, I, W):
        onset = self.lam * math.exp(-self.b * self.omega) * S.ago(self.omega) * I.ago(self.omega)
        return super().equations(S, I, W) | {"I": onset - self.b * I - self.gamma * I}


class Disguised(sl.PulsedSEIRS):
    def equations(self, S, I, W):
        slopes = super().equations(S, I, W)
        missed = self.infections(S, I) * I / (1 + I)
        onset = math.exp(-self.b * self.omega) * (self.infections(S, I) - missed).ago(self.omega)
        return slopes | {"S": slopes["S"] + missed, "I": onset - (self.b + self.gamma) * I}


@pytest.mark.parametrize("kind", [OwnIncidence, OwnRecoveries, Retyped])
def test_a_subclass_whose_flows_are_known_has_the_right_E_and_R(kind):
    run = kind(**asdict(FIGURE_2B)).simulate(HISTORY, 20)
    assert sum(run.at(np.arange(20)).values()) == approx(1, rel=1e-7)


def test_a_subclass_whose_equations_have_other_flows_has_no_E():
    run = Disguised(**asdict(FIGURE_2B)).simulate(HISTORY, 20)
    assert list(run.at(20)) == ["S", "I", "R"]
    with pytest.raises(KeyError, match="no E.*Override the method"):
        run["E"]


def test_names_that_python_spells_otherwise():
    @dataclass(frozen=True)
    class Typeset(sl.Model):
        βₕ: float
        µ: float
        T: float = 1

        infected = ("Iₕ",)
        transmission = ("βₕ",)

        def equations(self, Sₕ, Iₕ):
            return {"Sₕ": self.µ * (1 - Sₕ), "Iₕ": (self.βₕ * Sₕ - self.µ) * Iₕ}

        def pulse(self, Sₕ):
            return {"Sₕ": Sₕ}

        def population(self):
            return {"Sₕ": 1}

    model = Typeset(3, 2)
    assert model.r0() == approx(1.5) and sl.critical(model, "µ", (1, 9)) == approx(3)
    run = model.simulate({"Sₕ": 1, "Ih": 1}, 1)
    assert [run.at(1)["Iₕ"], run["Iₕ"][-1], run.value("Ih", 1)] == approx([math.e] * 3)
    assert model.disease_free(0)["Sₕ"] == approx(1)


@pytest.mark.parametrize(
    "beta",
    [
        lambda mean: sl.Cosine(mean, 0.6 * mean, peak=0.1),
        lambda mean: sl.Steps([0, 0.5], [2 * mean, 0]),
        lambda mean: sl.Periodic(lambda t: 2 * mean * t),
    ],
)
def test_critical_scales_a_rate_that_varies_as_a_whole(beta):
    def model(mean):
        return sl.PeriodicSEIRS(1e6, 0.02, 45, 73, beta(mean), r=sl.Steps([0, 0.25, 0.27], [0, 60, 0]))

    assert model(sl.critical(model(1e-3), "beta", (0, 0.1))).r0() == approx(1, abs=1e-8)


def test_critical_cannot_vary_the_pulses_under_seasons():
    with pytest.raises(ValueError, match="cannot vary T under seasons.*Scan those that do"):
        sl.critical(PulsedSIRS(sl.Cosine(3, 1), 1, 0.2, tau=0, theta=0.3, T=1), "T", (0.25, 8))


@pytest.mark.parametrize(
    "equations",
    [lambda m, t, S, I: {"S": 0, "I": t * I}, lambda m, t, S, I: {"S": 0, "I": np.cos(t) * I}],
)
def test_equations_that_take_the_time(equations):
    with pytest.raises((TypeError, ValueError), match="the time.*a field"):
        written(equations).simulate({"S": 1}, 1)


@pytest.mark.parametrize(
    "equations",
    [
        lambda m, S, I: {"S": -np.sqrt(S), "I": 0},
        lambda m, S, I: {"S": -0.5, "I": np.sqrt(S)},
        lambda m, S, I: {"S": -0.5, "I": -np.log(S)},
        lambda m, S, I: {"S": -0.25 / S, "I": 0},
    ],
)
def test_a_compartment_that_reaches_zero_where_its_equation_cannot(equations):
    with pytest.raises(sl.SolverError, match="S reaches zero by t = 2,"):
        written(equations).simulate({"S": 1, "I": 1}, 3)

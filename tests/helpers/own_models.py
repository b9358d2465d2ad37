"""Models that are not in the book, written as a reader would write them."""

from dataclasses import dataclass

import numpy as np

import seirs_lib as sl


@dataclass(frozen=True)
class SIR(sl.Model):
    beta: sl.Rate | float
    gamma: float
    mu: float = 0.0

    infected = ("I",)
    transmission = ("beta",)

    def equations(self, S, I, R):
        infections = self.beta * S * I
        return {
            "S": self.mu - infections - self.mu * S,
            "I": infections - (self.gamma + self.mu) * I,
            "R": self.gamma * I - self.mu * R,
        }

    def population(self):
        return {"S": 1}


@dataclass(frozen=True)
class PulsedSIR(SIR):
    theta: float = 0.0
    T: float = 1.0

    def pulse(self, S, R):
        return {"S": (1 - self.theta) * S, "R": R + self.theta * S}


@dataclass(frozen=True)
class CountedSIR(PulsedSIR):
    """With tallies of cases and of doses."""

    def equations(self, S, I, R, cases, doses):
        return super().equations(S, I, R) | {"cases": self.beta * S * I, "doses": 0}

    def pulse(self, S, R, doses):
        return super().pulse(S, R) | {"doses": doses + self.theta * S}


@dataclass(frozen=True)
class ClosedSIRS(sl.Model):
    beta: float
    gamma: float
    delta: float
    N: float

    infected = ("I",)
    transmission = ("beta",)

    def equations(self, S, I, R):
        infections = self.beta * S * I / (S + I + R)
        return {
            "S": self.delta * R - infections,
            "I": infections - self.gamma * I,
            "R": self.gamma * I - self.delta * R,
        }

    def population(self):
        return {"S": self.N}


@dataclass(frozen=True)
class SEIR(sl.Model):
    beta: sl.Rate | float
    sigma: float
    gamma: float
    mu: float

    infected = ("E", "I")
    transmission = ("beta",)

    def equations(self, S, E, I):
        infections = self.beta * S * I
        return {
            "S": self.mu - self.mu * S - infections,
            "E": infections - (self.mu + self.sigma) * E,
            "I": self.sigma * E - (self.mu + self.gamma) * I,
        }

    def population(self):
        return {"S": 1}


@dataclass(frozen=True)
class PulsedSIRS(sl.Model):
    beta: sl.Rate | float
    gamma: float
    mu: float
    tau: float
    theta: float
    T: float

    infected = ("I",)
    transmission = ("beta",)

    def equations(self, S, I):
        infections = self.beta * S * I
        returning = np.exp(-self.mu * self.tau) * (self.gamma * I).ago(self.tau)
        return {
            "S": self.mu - infections - self.mu * S + returning,
            "I": infections - (self.gamma + self.mu) * I,
        }

    def pulse(self, S, I):
        return {"S": (1 - self.theta) * S}

    def population(self):
        return {"S": 1}


@dataclass(frozen=True)
class KermackMcKendrick(sl.Model):
    def equations(self, x, y, z):
        return {"x": -x * y.ago(1) + y.ago(10), "y": x * y.ago(1) - y, "z": y - y.ago(10)}


@dataclass(frozen=True)
class YangZhang(sl.Model):
    """Example 4 of doi 10.3934/dcdsb.2019166."""

    a: sl.Rate = sl.Cosine(0.35, 0.28, period=12)
    b: sl.Rate = sl.Cosine(0.5, 0.4, period=12, peak=3)

    infected = ("u", "v")
    transmission = ("a", "b")

    def equations(self, u, v):
        return {"u": self.a * v - 0.2 * u, "v": self.b * u.ago(1) - 0.3 * v}

    def population(self):
        return {}


@dataclass(frozen=True)
class Malaria(sl.Model):
    """Hosts, and mosquitoes that incubate the parasite for a time tau."""

    bite: sl.Rate | float
    births: sl.Rate | float
    death: float
    recovery: float
    tau: float = 0.0

    infected = ("I", "Y")
    transmission = ("bite",)

    def equations(self, S, I, X, Y):
        to_hosts = self.bite * S * Y / (S + I)
        to_vectors = self.bite * X * I / (S + I)
        return {
            "S": self.recovery * I - to_hosts,
            "I": to_hosts - self.recovery * I,
            "X": self.births - to_vectors - self.death * X,
            "Y": np.exp(-self.death * self.tau) * to_vectors.ago(self.tau) - self.death * Y,
        }

    def population(self):
        return {"S": 100}


@dataclass(frozen=True)
class TwoStrains(sl.Model):
    first: sl.Rate | float
    second: sl.Rate | float

    infected = ("I", "J")
    transmission = ("first", "second")

    def equations(self, S, I, J):
        return {
            "S": 1 - S - S * (self.first * I + self.second * J),
            "I": (self.first * S - 2) * I,
            "J": (self.second * S - 5) * J,
        }

    def population(self):
        return {"S": 1}


def chain(stages):
    """SIR whose infectious period has this many stages, each with the rate stages·gamma."""
    names = [f"I{k}" for k in range(stages)]

    def slopes(self, S, *I):
        flows = [self.beta * S * sum(I), *(stages * self.gamma * stage for stage in I)]
        return {"S": -flows[0]} | {name: flows[k] - flows[k + 1] for k, name in enumerate(names)}

    arguments = ", ".join(["self", "S", *names])

    @dataclass(frozen=True)
    class Chain(SIR):
        infected = tuple(names)
        equations = eval(f"lambda {arguments}: slopes({arguments})", {"slopes": slopes})

    return Chain


def written(equations, beta=2.0, x=0.0, population=None, **attributes):
    """A model with these equations, the transmission parameter beta, and one more parameter x."""

    @dataclass(frozen=True)
    class Mine(sl.Model):
        beta: sl.Rate | float
        x: object

        infected = ("I",)
        transmission = ("beta",)

        def population(self):
            return population or {"S": 1}

    return type("Mine", (Mine,), {"equations": equations, **attributes})(beta, x)

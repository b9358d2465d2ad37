"""The scalar comparison equation behind the lemmas of the two pulse papers."""

from dataclasses import dataclass
from math import inf

from seirs_engine import Model, Term


@dataclass(frozen=True)
class Scalar(Model):
    """x′ = inflow + gain·x(t − delay) − loss·x, with x(kT⁺) = (1 − θ)·x(kT)."""

    inflow: float = 0.0
    gain: float = 0.0
    loss: float = 0.0
    delay: float = 0.0
    T: float = inf
    theta: float = 0.0

    infected = ("x",)
    transmission = ("gain",)

    def equations(self, x: Term) -> dict[str, Term]:
        return {"x": self.inflow + self.gain * x.ago(self.delay) - self.loss * x}

    def pulse(self, x: Term) -> dict[str, Term]:
        return {"x": (1 - self.theta) * x}

    def population(self) -> dict[str, float]:
        return {}

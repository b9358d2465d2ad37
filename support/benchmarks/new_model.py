"""Print the seconds until a reader's own model has run for the first time, and again after an edit."""

from dataclasses import dataclass
from time import perf_counter
from typing import Any

import numpy as np

import seirs_lib as sl


@dataclass(frozen=True)
class PulsedSIRS(sl.Model):
    beta: Any = sl.Cosine(2, 0.5)
    gamma: float = 0.5
    mu: float = 0.1
    tau: float = 1.5
    T: float = 1.0

    infected = ("I",)

    def infections(self, S: Any, I: Any) -> Any:
        return self.beta * S * I

    def equations(self, S: Any, I: Any) -> dict[str, Any]:
        returning = np.exp(-self.mu * self.tau) * (self.gamma * I).ago(self.tau)
        return {
            "S": self.mu - self.infections(S, I) - self.mu * S + returning,
            "I": self.infections(S, I) - (self.gamma + self.mu) * I,
        }

    def pulse(self, S: Any) -> dict[str, Any]:
        return {"S": 0.9 * S}


class Edited(PulsedSIRS):
    def infections(self, S: Any, I: Any) -> Any:
        return self.beta * S * I / (1 + I)


if __name__ == "__main__":
    for kind in PulsedSIRS, Edited:
        began = perf_counter()
        kind().simulate({"S": 0.6, "I": 0.1}, 100).at(100)
        print(perf_counter() - began)

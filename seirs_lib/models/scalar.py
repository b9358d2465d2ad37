"""The scalar comparison equation behind the lemmas of the two pulse papers."""

from dataclasses import dataclass
from math import inf

import numpy as np

from ..numerics.compiled import Pointer, equations
from ..numerics.integrate import System, integrate
from .run import Run


@equations
def _equations(
    t: float, inside: float, unit: float, log_unit: float,
    y: Pointer, past: Pointer, past_scaled: Pointer, c: Pointer, dy: Pointer,
) -> None:  # fmt: skip
    inflow, gain, loss = c[0], c[1], c[2]
    dy[0] = inflow + gain * past_scaled[0] - loss * y[0]


@dataclass(frozen=True)
class Scalar:
    """x′ = inflow + gain·x(t − delay) − loss·x, with x(kT⁺) = (1 − θ)·x(kT)."""

    inflow: float = 0.0
    gain: float = 0.0
    loss: float = 0.0
    delay: float = 0.0
    T: float = inf
    theta: float = 0.0

    def simulate(self, initial: dict[str, float], until: float, rtol: float = 1e-8) -> Run:
        """Solve from the constant history initial["x"]."""
        solution = integrate(self._system, [initial["x"]], until, rtol)
        return Run("x", solution, lambda trajectory, name, t, after: trajectory.component(0, t, after))

    @property
    def _system(self) -> System:
        constants, pulse = [self.inflow, self.gain, self.loss], np.array([[1.0 - self.theta]])
        return System(_equations, constants, [self.inflow == 0], [self.delay], pulse_period=self.T, pulse=pulse)

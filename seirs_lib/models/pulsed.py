"""What the two models with delays and pulse vaccination share.

The stepper follows S, V, I and W, where W holds those who are immune through vaccination. E, and
the rest of R, are integrals over the recent past, found when they are asked for.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import cached_property
from math import exp, expm1, isclose
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.errors import number, positive
from ..numerics.integrate import System, integrate
from ..numerics.piecewise import Array, Piecewise, one_at_a_time, tabulate
from ..numerics.stepper import FUZZ, TERMS
from ..numerics.thresholds import LinearSystem, check_span
from ..numerics.trajectory import Scaled, Trajectory, true_size
from .run import Run, checked_start, checked_times

History = Mapping[str, float] | Callable[[float], Mapping[str, float]]

INFECTED = [False, False, True, False]  # of S, V, I, W


def pulsed_level(inflow: float, outflow: float, theta: float, T: float, age: ArrayLike = 0.0) -> Any:
    """The periodic solution of u′ = inflow − outflow·u, u(kT⁺) = (1 − θ)·u(kT), at `age` after a pulse."""
    after = (1 - theta) * -expm1(-outflow * T) / (theta * exp(-outflow * T) - expm1(-outflow * T))
    return inflow / outflow * (after - (1 - after) * np.expm1(-outflow * np.asarray(age)))


class PulsedModel(ABC):
    """A latent period ω, an immune period τ, and a pulse that vaccinates a fraction θ every T."""

    omega: float
    tau: float
    T: float
    theta: float
    _names: ClassVar[str]
    _total: ClassVar[float | None]  # the size of the population, if it is fixed

    @abstractmethod
    def _system(self, size: float) -> System:
        """The equations, for a population that starts at about `size`."""

    @abstractmethod
    def _infections(self, y: Array) -> Array:
        """The rate of new infections in the states y[..., :] = S, V, I, W."""

    @abstractmethod
    def _exits(self) -> tuple[float, float, float]:
        """The rates of natural death, of recovery, and of leaving I in any way."""

    @abstractmethod
    def _disease_free(self, age: Array) -> dict[str, Any]:
        """The periodic solution without infection, at `age` after a pulse."""

    def _check(self, *non_negative: str) -> None:
        for name in (*non_negative, "omega", "tau"):
            number(name, getattr(self, name), 0)
        positive("T", self.T)
        number("theta", self.theta, 0, 1, "[)")

    @property
    def period(self) -> float:
        """The time between pulses."""
        return float(self.T)

    def disease_free(self, t: ArrayLike) -> dict[str, Any]:
        """The periodic solution without infection. At 0, T, 2T, … it is the value just before the pulse."""
        cycles = checked_times(t) / self.T
        return self._disease_free(self.T * (cycles + 1 - np.ceil(cycles - FUZZ * np.abs(cycles))))

    def r0(self) -> float:
        """The threshold for invasion. R₀ < 1 does not ensure that an established disease dies out."""
        return self._linearised.r0

    def growth_rate(self) -> float:
        """The rate at which a few cases grow: the leading Floquet exponent of the infection."""
        return self._linearised.growth_rate

    def simulate(self, initial: History, until: float, rtol: float = 1e-8) -> Run:
        """Solve from t = 0, with pulses at T, 2T, …, holding each step's relative error to `rtol`.

        `initial` is a constant history, or a function of t ≤ 0 that returns one. Leave E out: it
        is those infected in the last ω. R is those who recovered in the last τ, and also the rest
        of the population if its size is fixed. Give a larger R to add people immune by vaccination.
        """
        start, history = self._start(initial)
        return Run(self._names, integrate(self._system(start.sum()), start, until, rtol, history), self._read)

    @cached_property
    def _linearised(self) -> LinearSystem:
        death, _, removal = self._exits()
        check_span(self.T, removal)

        def rates(age: Array) -> Array:
            free = self._disease_free(age)
            one_case = np.column_stack([free["S"], free.get("V", 0 * age), 1 + 0 * age])
            return np.column_stack([exp(-death * self.omega) * self._infections(one_case), removal + 0 * age])

        # The true factor is delayed by ω too. That only moves the origin of time.
        return LinearSystem.sampled(rates, [0, self.T], self.omega)

    def _start(self, initial: History) -> tuple[Array, Piecewise]:
        def given(t: float) -> dict[str, float]:
            return checked_start(initial(t) if callable(initial) else initial, self._names, self._total or np.inf)

        def state(t: float) -> list[float]:
            values = given(t)
            S, V, I = (values.get(name, 0.0) for name in "SVI")
            if self._total and self._total * (1 + 1e-9) < S + I:
                raise ValueError(f"initial must have S + I in [0, {self._total:g}], got {S + I:.12g} at t = {t:.6g}.")
            return [S, V, I, 0.0]

        now, start = given(0.0), np.array(state(0.0))
        edges = np.array([-max(*self._system(0).delays, 1e-300), 0.0])
        if callable(initial) and edges[0] < -1e-300:
            history = tabulate("initial", one_at_a_time(state), edges, TERMS, probes=1000, floor=1e-9)
        else:
            history = Piecewise(edges, start[None, None].copy())
        if self._total or "E" in now or "R" in now:
            E, R = self._implied(history)
            if not isclose(now.get("E", E), E, rel_tol=1e-6):
                raise ValueError(
                    f"initial['E'] must be {E:.9g}, those infected during this history, got {now['E']:.9g}. "
                    "Leave E out, and it follows from the history."
                )
            rest = max(self._total - start.sum() - E - R, 0.0) if self._total else 0.0
            low, high = (R + rest, R + rest) if self._total else (R, np.inf)
            if not low * (1 - 1e-6) - 1e-9 * rest <= now.get("R", low) <= high * (1 + 1e-6) + 1e-9:
                raise ValueError(
                    f"initial['R'] must lie in [{low:.9g}, {high:.9g}] for this history, got {now['R']:.9g}. "
                    "Leave R out, and it follows from the history."
                )
            start[3] = max(now.get("R", low) - R, 0.0)
        return start, history

    def _implied(self, history: Piecewise) -> tuple[float, float]:
        """Those exposed, and those recovered, at the end of a history."""
        if history.coef.shape[:2] == (1, 1):
            state, (death, recovery, _) = history.coef[0, 0], self._exits()
            exposed, recovered = float(self._infections(state)), recovery * state[2]
            return exposed * -expm1(-death * self.omega) / death, recovered * -expm1(-death * self.tau) / death
        past = Trajectory(history, np.zeros(len(history.coef)), np.array(INFECTED), np.zeros(0))
        E, R = (float(true_size(self._read(past, name, np.zeros(1), False))[0]) for name in "ER")
        return E, R

    def _read(self, trajectory: Trajectory, name: str, t: Array, after: Array | bool) -> Scaled:
        death, recovery, _ = self._exits()
        if name == "E":
            return trajectory.window(self._infections, self.omega, death, t)
        if name == "R":
            recovered = trajectory.window(lambda y: recovery * y[..., 2], self.tau, death, t)
            return true_size(recovered) + trajectory.component(3, t, after)[0], 0 * t
        return trajectory.component("SVI".index(name), t, after)

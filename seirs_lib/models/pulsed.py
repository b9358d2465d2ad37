"""What the two models with delays and pulse vaccination share.

The stepper follows S, I, V if there is one, and W, which holds those who are immune through
vaccination. E, and the rest of R, are integrals over the recent past, found when they are asked for.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from math import exp, expm1, inf, isclose, log1p
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from seirs_engine import (
    Always,
    Array,
    Arriving,
    Coordinates,
    FreeSolution,
    History,
    Model,
    Rate,
    Stage,
    Start,
    System,
    TimeScales,
    checked_state,
    in_stages,
    number,
    phase,
    positive,
    start_from,
    start_of,
    state_at,
)
from seirs_lib.models.periodic_seirs import looks_like_fractions


def pulsed_level(inflow: float, outflow: float, theta: float, T: float, age: ArrayLike = 0.0) -> Any:
    """The periodic solution of u′ = inflow − outflow·u, u(kT⁺) = (1 − θ)·u(kT), at `age` after a pulse."""
    after = (1 - theta) * -expm1(-outflow * T) / (theta * exp(-outflow * T) - expm1(-outflow * T))
    return inflow / outflow * (after - (1 - after) * np.expm1(-outflow * np.asarray(age)))


class Overcrowded(ValueError):
    """A state cannot have held for ever, since the exposed and recovered whom that leaves have no room."""


def held_or_arriving(model: Model, state: dict[str, float]) -> dict[str, float]:
    """The state as a constant history if the population has room for one, and otherwise as cases that arrive now."""
    try:
        start_of(model, state)
    except Overcrowded:
        return Arriving(state)
    return state


class PulsedModel(Model, ABC):
    """A latent period ω, an immune period τ, and a pulse that vaccinates a fraction θ every T.

    A subclass has the methods `infections` and `recoveries`, which are the flows into E and R.
    """

    omega: float
    tau: float
    T: float
    theta: float
    _susceptible: ClassVar[tuple[str, ...]]  # the compartments that can be infected
    _total: ClassVar[float | None]  # the size of the population, if it is fixed

    infected = ("I",)

    @abstractmethod
    def _death_rate(self) -> float:
        """The rate of natural death."""

    @abstractmethod
    def _free_at_age(self, age: Array) -> dict[str, Any]:
        """The periodic solution without infection, at `age` after a pulse."""

    @abstractmethod
    def _forgetting_rate(self, pulse_rate: float) -> float:
        """The slowest rate of the disease-free equations, given the mean rate at which pulses remove S."""

    def _check(self, *non_negative: str) -> None:
        for name in (*non_negative, "omega", "tau"):
            number(name, getattr(self, name), 0)
        positive("T", self.T)
        number("theta", self.theta, 0, 1)
        Model.__post_init__(self)

    @property
    def period(self) -> float:
        """The time between pulses, or with a contact rate that varies their least common period."""
        return float(self.T) if self._is_published() and not self._is_seasonal() else super().period

    def disease_free(self, t: ArrayLike) -> dict[str, Any]:
        """The periodic solution without infection. At 0, T, 2T, … it is the value just before the pulse."""
        free = super().disease_free(t)
        free |= {"E": 0 * free["S"], "R": free["W"]}
        return {name: free[name] for name in self._names(list(free))}

    def _is_seasonal(self) -> bool:
        return any(isinstance(getattr(self, name), Rate) for name in self.transmission)

    def _closed_form(self) -> FreeSolution:
        edges = np.linspace(0, self.period, round(self.period / self.T) + 1)
        return FreeSolution(lambda t: self._free_at_age(phase(t, self.T)), edges)

    def _time_scales(self) -> TimeScales:
        pulse_rate = -log1p(-self.theta) / self.T if self.theta < 1 else 1 / self.T
        return TimeScales(("I",), self._susceptible, 1 / self._forgetting_rate(pulse_rate), self.omega + self.tau)

    def _coordinates(self) -> Coordinates:
        """W comes last. It acts on nobody, so it has no multiplier."""
        free = list(range(len(self._susceptible) + 1))
        return Coordinates(free, lambda values: np.append(values, 0.0), free, passive=(len(free),))

    def _stages(self) -> dict[str, Stage]:
        death = self._death_rate()
        return {"E": Stage("infections", self.omega, death), "R": Stage("recoveries", self.tau, death, also="W")}

    def _names(self, followed: Sequence[str]) -> list[str]:
        """The usual order, and then the compartments that a subclass adds."""
        usual = [name for name in "SVEIR" if name in followed or name in "ER"]
        return usual + [name for name in followed if name not in (*usual, "W")]

    def _start(self, system: System, initial: History) -> Start:
        """E and R follow from the history. Those whom they leave over, or a larger R, are immune by vaccination."""
        now = self._given(system, initial, 0.0)

        def followed(t: float) -> dict[str, float]:
            given = self._given(system, initial, t)
            return {name: value for name, value in given.items() if name in system.names}

        start = start_from(system, followed if callable(initial) else followed(0.0))
        hidden = {"E": 0.0, "R": 0.0} if isinstance(initial, Arriving) else in_stages(self, system, start)
        if not callable(initial) and not isinstance(initial, Always):
            self._check_plain(now, hidden)
        state = start.state[0].copy()
        state[system.names.index("W")] = self._vaccinated(now, **hidden)
        return replace(start, state=(state, start.state[1]))

    def _given(self, system: System, initial: History, t: float) -> dict[str, float]:
        state = checked_state(state_at(initial, t), self._names(system.names), self._total or inf)
        total = state.get("S", 0.0) + state.get("I", 0.0)
        if self._total and total > self._total * (1 + 1e-9):
            raise ValueError(f"initial must have S + I in [0, {self._total:g}], got {total:.12g} at t = {t:.6g}.")
        return state

    def _check_plain(self, now: dict[str, float], hidden: dict[str, float]) -> None:
        size = sum(self.population().values())
        if not now.keys() & {"S", "V", "R"}:
            raise ValueError("initial gives no S, so nobody could be infected. Give S, or S = 0 if that is meant.")
        if looks_like_fractions(now, size):
            raise ValueError(
                f"initial adds up to {sum(now.values()):.6g} people, where the population without disease is {size:g}. "
                "If these are fractions, multiply them by that. If they are people, write sl.Always(...) round them."
            )
        total = sum((hidden | now).values())
        if total > max(size, sum(now.values())) * (1 + 1e-6):
            raise Overcrowded(
                f"initial would add up to {total:.7g}, in a population of {size:g}. A plain state is a constant history, "
                f"which also leaves E = {hidden['E']:.3g} and R = {hidden['R']:.3g}. If the cases arrive at t = 0, "
                "write sl.Arriving(...) round it. Otherwise give a smaller S or I, or a history as a function of time."
            )

    def _vaccinated(self, now: dict[str, float], E: float, R: float) -> float:
        """W at the start, given those whom the history leaves exposed and recovered."""
        if not isclose(now.get("E", E), E, rel_tol=1e-6):
            raise ValueError(
                f"initial['E'] must be {E:.9g}, those infected during this history, got {now['E']:.9g}. "
                "Leave E out, and it follows from the history."
            )
        low = R
        high = inf
        rest = 0.0
        if self._total:
            counted = now.get("S", 0.0) + now.get("I", 0.0) + E + R
            rest = max(self._total - counted, 0.0)
            low = high = R + rest
        if not low * (1 - 1e-6) - 1e-9 * rest <= now.get("R", low) <= high * (1 + 1e-6) + 1e-9:
            raise ValueError(
                f"initial['R'] must lie in [{low:.9g}, {high:.9g}] for this history, got {now['R']:.9g}. "
                "Leave R out, and it follows from the history."
            )
        return max(now.get("R", low) - R, 0.0)

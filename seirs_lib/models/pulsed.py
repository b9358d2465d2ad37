"""What the two models with delays and pulse vaccination share.

Their equations are for S, I, V if there is one, and W, which holds those who are immune through vaccination.
E, and the rest of R, are stages of fixed length: integrals over the recent past, found when they are asked for.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from math import exp, expm1, inf, isclose
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from seirs_engine import (
    Always,
    Arriving,
    History,
    Model,
    Rate,
    Stage,
    Start,
    analysis,
    arguments,
    checked_state,
    in_stages,
    number,
    positive,
    start_from,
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
        model.full_start(state)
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
    _in_fractions: ClassVar[bool]

    infected = ("I",)

    @property
    @abstractmethod
    def death_rate(self) -> float:
        """The rate of natural death."""

    def _check(self, *non_negative: str) -> None:
        for name in (*non_negative, "omega", "tau"):
            number(name, getattr(self, name), 0)
        positive("T", self.T)
        number("theta", self.theta, 0, 1)
        Model.__post_init__(self)

    def fixed_stages(self) -> dict[str, Stage]:
        """E and R."""
        return {
            "E": Stage("infections", self.omega, self.death_rate),
            "R": Stage("recoveries", self.tau, self.death_rate, also="W"),
        }

    def full_start(self, initial: History) -> History | Start:
        """E and R follow from the history. Those whom they leave over, or a larger R, are immune by vaccination."""
        now = self._given(initial, 0.0)
        history = (lambda t: _followed(self._given(initial, t))) if callable(initial) else _followed(now)
        if isinstance(initial, Arriving):
            self._check_is_meant(now, hidden={"E": 0.0, "R": 0.0})
            return Arriving(_followed(now), W=self._vaccinated(now, E=0.0, R=0.0))

        if callable(initial) or any(isinstance(value, Rate) for value in vars(self).values()):
            system = analysis(self).system
            start = start_from(system, history)
            hidden = in_stages(self, start)
        else:
            hidden = {name: self._steady_size(stage, now) for name, stage in self.fixed_stages().items()}
        W = self._vaccinated(now, **hidden)
        if not callable(initial) and not isinstance(initial, Always):
            self._check_is_meant(now, hidden)
        if callable(initial):
            return replace(start, state=np.where(np.equal(system.names, "W"), W, start.state))
        return _followed(now) | {"W": W}

    def _given(self, initial: History, t: float) -> dict[str, float]:
        """The history at one time, checked."""
        names = [name for name in arguments(self, "equations") if name != "W"]
        names.insert(names.index("I"), "E")
        state = checked_state(state_at(initial, t), [*names, "R"], 1 if self._in_fractions else inf)
        total = state.get("S", 0.0) + state.get("I", 0.0)
        if self._in_fractions and total > 1 + 1e-9:
            raise ValueError(f"initial must have S + I in [0, 1], got {total:.12g} at t = {t:.6g}.")
        return state

    def _steady_size(self, stage: Stage, state: Mapping[str, float]) -> float:
        """The size of a stage, if nothing has ever changed."""
        given = {name: state.get(name, 0.0) for name in arguments(self, stage.inflow) or arguments(self, "equations")}
        return float(getattr(self, stage.inflow)(**given)) * -expm1(-stage.death_rate * stage.length) / stage.death_rate

    def _check_is_meant(self, now: dict[str, float], hidden: dict[str, float]) -> None:
        """Refuse a state that would run as something else than it seems."""
        size = sum(self.population().values())
        if not now.keys() & {"S", "V", "R"}:
            raise ValueError("initial gives no S, so nobody could be infected. Give S, or S = 0 if that is meant.")
        if looks_like_fractions(now, size):
            raise ValueError(
                f"initial adds up to {sum(now.values()):.6g} people, where the population without disease is {size:g}. "
                "If these are fractions, multiply them by that. If they are people, write sl.Always(...) round them."
            )
        total = sum((hidden | now).values())
        if total > max(size, 0 if self._in_fractions else sum(now.values())) * (1 + 1e-6):
            raise Overcrowded(
                f"initial would add up to {total:.7g}, in a population of {size:g}. A plain state is a constant "
                f"history, which also leaves E = {hidden['E']:.3g} and R = {hidden['R']:.3g}. If the cases arrive at "
                "t = 0, write sl.Arriving(...) round it. Otherwise give a smaller S or I, or a function of time."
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
        if self._in_fractions:
            rest = max(1 - sum(now.get(name, 0.0) for name in "SI") - E - R, 0.0)
            low = high = R + rest
        if not low * (1 - 1e-6) - 1e-9 * rest <= now.get("R", low) <= high * (1 + 1e-6) + 1e-9:
            raise ValueError(
                f"initial['R'] must lie in [{low:.9g}, {high:.9g}] for this history, got {now['R']:.9g}. "
                "Leave R out, and it follows from the history."
            )
        return max(now.get("R", low) - R, 0.0)


def _followed(state: Mapping[str, float]) -> dict[str, float]:
    """The compartments that have equations."""
    return {name: value for name, value in state.items() if name not in ("E", "R")}

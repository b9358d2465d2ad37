"""What the two models with delays and pulse vaccination share.

The stepper follows S, I, V if there is one, and W, which holds those who are immune through
vaccination. E, and the rest of R, are integrals over the recent past, found when they are asked for.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from math import exp, expm1, inf, isclose
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..numerics import wide
from ..numerics.delayed_flows import delayed_flows, is_among
from ..numerics.errors import doubt, number, positive
from ..numerics.piecewise import Array, Indices
from ..numerics.program import evaluate, inputs_at
from ..numerics.system import Start, System
from ..numerics.trajectory import Trajectory
from ..numerics.wide import WideArray
from ..numerics.windows import Flow, window
from ..numerics.workspace import constant_steps
from ..rates import Rate
from .disease_free import FreeSolution, phase
from .model import Model
from .outlook import Outlook
from .recording import record_flow
from .run import Reader, Run, read_compartment
from .starts import DoubtfulStart, History, checked_state, looks_like_fractions, start_from, state_at


def pulsed_level(inflow: float, outflow: float, theta: float, T: float, age: ArrayLike = 0.0) -> Any:
    """The periodic solution of u′ = inflow − outflow·u, u(kT⁺) = (1 − θ)·u(kT), at `age` after a pulse."""
    after = (1 - theta) * -expm1(-outflow * T) / (theta * exp(-outflow * T) - expm1(-outflow * T))
    return inflow / outflow * (after - (1 - after) * np.expm1(-outflow * np.asarray(age)))


class PulsedModel(Model, ABC):
    """A latent period ω, an immune period τ, and a pulse that vaccinates a fraction θ every T."""

    omega: float
    tau: float
    T: float
    theta: float
    infections: ClassVar[Callable[..., Any]]  # of some compartments
    recoveries: ClassVar[Callable[..., Any]]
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

    def simulate(self, initial: History | Run, until: float, rtol: float = 1e-8) -> Run:
        """Solve as any model does. E and R are found from the methods `infections` and `recoveries`."""
        run = super().simulate(initial, until, rtol)
        if self._is_published() or self._follows_its_flows(run._trajectory):
            return run
        doubt(
            f"This run has no E or R: the delayed terms in {type(self).__name__}.equations are not those of the "
            "methods `infections` and `recoveries`, from which E and R are found. Override those methods instead."
        )
        return run._without("E", "R")

    def disease_free(self, t: ArrayLike) -> dict[str, Any]:
        """The periodic solution without infection. At 0, T, 2T, … it is the value just before the pulse."""
        free = super().disease_free(t)
        free |= {"E": 0 * free["S"], "R": free["W"]}
        return {name: free[name] for name in _with_E_and_R(list(free))}

    def _is_seasonal(self) -> bool:
        return any(isinstance(getattr(self, name), Rate) for name in self.transmission)

    def _closed_form(self) -> FreeSolution:
        edges = np.linspace(0, self.period, round(self.period / self.T) + 1)
        return FreeSolution(lambda t: self._free_at_age(phase(t, self.T)), edges)

    def _outlook(self) -> Outlook:
        if not self._is_published():
            return super()._outlook()
        pulse_rate = -np.log1p(-self.theta) / self.T if self.theta < 1 else 1 / self.T
        fuel = tuple(name for name in "SV" if name in self._analysis().record.system.names)
        return Outlook(("I",), fuel, float(1 / self._forgetting_rate(pulse_rate)), self.omega + self.tau)

    def _names(self, system: System) -> Sequence[str]:
        return _with_E_and_R(system.names)

    def _reader(self) -> Reader:
        return self._read

    def _read(self, trajectory: Trajectory, name: str, t: Array, after: Array | bool) -> WideArray:
        if name == "E":
            return self._survivors(trajectory, "infections", self.omega, t)
        if name == "R":
            recovered = self._survivors(trajectory, "recoveries", self.tau, t)
            return wide.added(recovered, read_compartment(trajectory, "W", t, after))
        return read_compartment(trajectory, name, t, after)

    def _survivors(self, trajectory: Trajectory, flow: str, length: float, t: Array) -> WideArray:
        """Those who passed through a flow in the last `length`, and are still alive."""
        return window(trajectory.pieces, self._flow(trajectory, flow), length, self._death_rate(), t)

    def _flow(self, trajectory: Trajectory, method: str) -> Flow:
        """One of the methods `infections` and `recoveries`, along a run."""
        slots, code = record_flow(self, method)

        def rate(times: Array, steps: Indices) -> WideArray:
            inputs = inputs_at(slots, times)
            powers = np.zeros(inputs.shape, dtype=np.int32)
            inputs[..., : slots.compartments], powers[..., : slots.compartments] = trajectory.states(times, steps)
            values, value_powers = evaluate(code, slots, inputs, powers)
            return values[..., 0], value_powers[..., 0]

        return rate

    def _follows_its_flows(self, trajectory: Trajectory) -> bool:
        """Whether, in a subclass's run, those who leave E and R are the survivors of those who entered."""
        edges = trajectory.steps.edges[trajectory.first :]
        t = edges[:-1] + 0.4 * np.diff(edges)
        flows = delayed_flows(trajectory.system, trajectory.steps, t)
        for method, length in ("infections", self.omega), ("recoveries", self.tau):
            entered = wide.true_size(self._flow(trajectory, method)(t - length, trajectory.pieces.piece(t - length)))
            if length and not is_among(entered * exp(-self._death_rate() * length), flows):
                return False
        return True

    def _start(self, system: System, initial: History) -> Start:
        """E and R follow from the history. Those whom they leave over, or a larger R, are immune by vaccination."""
        now = self._given(system, initial, 0.0)

        def followed(t: float) -> dict[str, float]:
            given = self._given(system, initial, t)
            return {name: value for name, value in given.items() if name in system.names}

        start = start_from(system, followed if callable(initial) else followed(0.0))
        self._doubt_start(now)
        if not (self._total or "E" in now or "R" in now):
            return start
        state = start.state[0].copy()
        state[system.names.index("W")] = self._vaccinated(now, *self._implied(system, start))
        return replace(start, state=(state, start.state[1]))

    def _given(self, system: System, initial: History, t: float) -> dict[str, float]:
        state = checked_state(state_at(initial, t), self._names(system), self._total or inf)
        total = state.get("S", 0.0) + state.get("I", 0.0)
        if self._total and total > self._total * (1 + 1e-9):
            raise ValueError(f"initial must have S + I in [0, {self._total:g}], got {total:.12g} at t = {t:.6g}.")
        return state

    def _doubt_start(self, now: dict[str, float]) -> None:
        size = sum(self.population().values())
        if not now.keys() & {"S", "V", "R"}:
            fate = "everyone else is immune" if self._total else "there is nobody else"
            doubt(f"initial gives no S, so S starts at 0 and {fate}. Give S, or S = 0 if that is meant.", DoubtfulStart)
        elif looks_like_fractions(now, size):
            doubt(
                f"initial adds up to {sum(now.values()):.6g} people, where the population without disease is {size:g}. "
                "If these are fractions, multiply them by that.",
                DoubtfulStart,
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
            if counted > self._total * (1 + 1e-6):
                doubt(
                    f"The fractions add up to {counted:.7g}, not {self._total:g}: a history in which S and I were "
                    f"always as given also leaves E = {E:.3g} and R = {R:.3g}. Give a smaller S or I; or for cases "
                    "that arrive at t = 0, a history such as lambda t: {'S': 0.9, 'I': 0.1 if t == 0 else 0}.",
                    DoubtfulStart,
                )
            rest = max(self._total - counted, 0.0)
            low = high = R + rest
        if not low * (1 - 1e-6) - 1e-9 * rest <= now.get("R", low) <= high * (1 + 1e-6) + 1e-9:
            raise ValueError(
                f"initial['R'] must lie in [{low:.9g}, {high:.9g}] for this history, got {now['R']:.9g}. "
                "Leave R out, and it follows from the history."
            )
        return max(now.get("R", low) - R, 0.0)

    def _implied(self, system: System, start: Start) -> tuple[float, float]:
        """Those exposed, and those recovered, at the end of a history."""
        death = self._death_rate()
        if start.past is None and self._is_published() and not self._is_seasonal():
            state = dict(zip(system.names, start.state[0].tolist(), strict=True))
            del state["W"]
            exposed = self.infections(**state) * -expm1(-death * self.omega) / death
            return exposed, self.recoveries(state["I"]) * -expm1(-death * self.tau) / death
        past = start.past or constant_steps(-system.reach, 0.0, start.state)
        history = Trajectory(system, past, 0, start.state, np.zeros(0), np.zeros(0))
        exposed = self._survivors(history, "infections", self.omega, np.zeros(1))
        recovered = self._survivors(history, "recoveries", self.tau, np.zeros(1))
        return wide.true_size(exposed).item(), wide.true_size(recovered).item()


def _with_E_and_R(names: Sequence[str]) -> list[str]:
    """The compartments that the reader sees, in the usual order, and then those that a subclass adds."""
    usual = [name for name in "SVEIR" if name in names or name in "ER"]
    return usual + [name for name in names if name not in (*usual, "W")]

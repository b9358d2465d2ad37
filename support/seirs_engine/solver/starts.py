"""Where a run starts: from a state, from a history, or on a cycle."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seirs_engine.equations.system import System
from seirs_engine.errors import number, spelt_as_in
from seirs_engine.rates.fitting import one_at_a_time, tabulate
from seirs_engine.rates.piecewise import Array
from seirs_engine.solver.steps import FUZZ, TERMS, Mask, Scaled, Steps, constant_steps

State = Mapping[str, float]
History = State | Callable[[float], State]


class Arriving(dict[str, float]):
    """A state whose cases arrive at t = 0. Before then nobody was infected, and all else was the same.

    Example:
        >>> from seirs_lib import Arriving, PulsedSEIRS
        >>> flu = PulsedSEIRS(b=4e-5, lam=0.5, gamma=0.25, omega=2, tau=365, T=365, theta=0.3)
        >>> float(flu.simulate(Arriving(S=0.99, I=0.01), until=30).value("E", 0))
        0.0
    """


class Always(dict[str, float]):
    """A state that has held at all earlier times. It is taken at its word, however many people that makes."""


@dataclass(frozen=True, eq=False)
class Start:
    """The state at the time where a run begins, and the past before it."""

    state: Array
    scale: float = 0.0  # of the infected
    time: float = 0.0
    past: Steps | None = None  # polynomials that end at `time`; if None, the state has always been the same
    jumps: Array = field(default_factory=lambda: np.zeros(0))  # the times at which the past is not smooth
    pulse_due: bool = False  # whether a pulse that falls at `time` is still to be applied

    def sizes(self, system: System) -> Scaled:
        """The compartments."""
        return Scaled(self.state, np.where(is_infected(system), self.scale, 0.0))

    def history(self, reach: float) -> Steps:
        """The past, for at least this long."""
        return self.past or constant_steps(self.time - reach, self.time, self.state, self.scale)


def is_infected(system: System) -> Mask:
    """Which compartments are infected, and so share the scale."""
    return np.array([i in system.infected for i in range(len(system.names))])


def read_back_to(system: System, t: float) -> float:
    """The earliest time that a run from t reads. A pulse reads the side before a jump, so it is a hair earlier."""
    return t - system.reach - 4 * FUZZ * (t + system.reach)


def checked_state(given: Any, names: Sequence[str], largest: float = np.inf, what: str = "initial") -> dict[str, float]:
    """The given compartments as floats. Each must be one of `names` and lie in [0, largest]."""
    if not hasattr(given, "items"):  # a dict, or a pandas Series
        example = f"{{{names[0]!r}: 0.9}}"
        raise TypeError(f"{what} must map compartments to values, as in {example}, got {given!r}.")
    state = {}
    for spelling, value in given.items():
        name = spelt_as_in(names, spelling)
        if name not in names:
            raise ValueError(f"{what} has the unknown compartment {name!r}. Use {', '.join(names)}.")
        if name in state:
            raise ValueError(f"{what} gives the compartment {name!r} twice.")
        state[name] = number(f"{what}[{name!r}]", value, 0, largest)
    return state


def state_at(initial: History, t: float) -> State:
    """A history at a time t ≤ 0."""
    return initial(t) if callable(initial) else initial


def start_from(system: System, initial: History) -> Start:
    """The start of a run at t = 0. A compartment that `initial` leaves out is zero."""

    def values(t: float) -> list[float]:
        state = checked_state(state_at(initial, t), system.names)
        return [state.get(name, 0.0) for name in system.names]

    now = np.array(values(0.0))
    if isinstance(initial, Arriving) and system.delays:
        return Start(now, past=constant_steps(-system.reach, 0.0, now * ~is_infected(system)))
    if not callable(initial) or not system.delays:
        return Start(now)
    sample = one_at_a_time("initial", values, now.shape)
    history = tabulate("initial", sample, [-system.reach, 0.0], TERMS, probes=1000, floor=1e-9)
    coef = np.zeros((len(history.coef), TERMS, len(now)))
    coef[:, : history.coef.shape[1]] = history.coef
    return Start(now, past=Steps(history.edges, coef, np.zeros(len(coef))), jumps=history.edges[1:-1])


def repeating(system: System, state: Array, scale: float, laps: Steps, jumps: Array) -> Start:
    """A start at t = 0, whose past is one or more laps, repeated. Their edges and jumps are those of one, from 0."""
    if not system.delays:
        return Start(state, scale)
    length = laps.edges[-1]
    count = int(-read_back_to(system, 0) / length) + 1
    edges = np.add.outer(length * np.arange(-count, 0), laps.edges[:-1]).ravel()
    which = np.arange(-len(edges), 0) % len(laps.coef)
    past = Steps(np.append(edges, 0.0), laps.coef[which], laps.scales[which])
    earlier = np.add.outer(length * np.arange(-7 * count, 0), jumps).ravel()
    return Start(state, scale, past=past, jumps=earlier)


class CycleStart(dict[str, float]):
    """The state of a cycle at t = 0. It is also a history: called with a time, it gives the state then."""

    def __init__(self, shown: State, system: System, lap: Steps, jumps: Array) -> None:
        super().__init__(shown)
        self._names = tuple(system.names)
        self._infected = is_infected(system)
        self._lap = lap
        self._jumps = jumps

    def __call__(self, t: float) -> dict[str, float]:
        age = np.array(t % self._lap.edges[-1])
        step = self._lap.step_of(age)
        values = Scaled(self._lap.stored(age, step), self._lap.scales[step] * self._infected).true()
        return {name: float(values[self._names.index(name)]) for name in self}

    def suits(self, system: System) -> bool:
        """Whether a system has the same compartments, and the same of them are infected."""
        return self._names == tuple(system.names) and np.array_equal(self._infected, is_infected(system))

    def start(self, system: System) -> Start:
        """The exact start, for such a system."""
        return repeating(system, self._lap.coef[0, 0], float(self._lap.scales[0]), self._lap, self._jumps)

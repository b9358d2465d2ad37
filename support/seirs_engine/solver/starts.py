"""Where a run starts: from a state, from a history, or on a cycle."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from seirs_engine.equations.wide_numbers import WideArray, true_size
from seirs_engine.errors import number, spelt_as_in
from seirs_engine.rates.fitting import one_at_a_time, tabulate
from seirs_engine.rates.piecewise import Array, Piecewise
from seirs_engine.solver.dop853 import TERMS
from seirs_engine.solver.system import Start, System, start_at
from seirs_engine.solver.workspace import Steps

State = Mapping[str, float]
History = State | Callable[[float], State]


class Arriving(dict[str, float]):
    """A state whose cases arrive at t = 0. Before then nobody was infected, and all else was the same."""


class Always(dict[str, float]):
    """A state that has held at all earlier times. It is taken at its word, however many people that makes."""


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

    start = start_at(values(0.0))
    if not callable(initial) or not system.delays:
        return start
    count = len(system.names)
    sample = one_at_a_time("initial", values, (count,))
    history = tabulate("initial", sample, [-system.reach, 0.0], TERMS, probes=1000, floor=1e-9)
    coef = np.zeros((len(history.coef), TERMS, count))
    coef[:, : history.coef.shape[1]] = history.coef
    past = Steps(history.edges, coef, np.zeros((len(coef), count), dtype=np.int32))
    return Start(start.state, past=past, jumps=history.edges[1:-1])


def repeating(system: System, state: WideArray, laps: Steps, jumps: Array) -> Start:
    """A start at t = 0, whose past is one or more laps, repeated. Their edges and jumps are those of one, from 0."""
    if not system.delays:
        return Start(state)
    length = laps.edges[-1]
    count = int(-system.read_back_to(0) / length) + 1
    edges = np.add.outer(length * np.arange(-count, 0), laps.edges[:-1]).ravel()
    which = np.arange(-len(edges), 0) % len(laps.coef)
    past = Steps(np.append(edges, 0.0), laps.coef[which], laps.power[which])
    earlier = np.add.outer(length * np.arange(-7 * count, 0), jumps).ravel()
    return Start(state, past=past, jumps=earlier)


class CycleStart(dict[str, float]):
    """The state of a cycle at t = 0. It is also a history: called with a time, it gives the state then."""

    def __init__(self, shown: State, names: Sequence[str], lap: Steps, jumps: Array) -> None:
        super().__init__(shown)
        self.names = tuple(names)
        self._lap = lap
        self._jumps = jumps

    def __call__(self, t: float) -> dict[str, float]:
        pieces = Piecewise(self._lap.edges, self._lap.coef)
        age = np.array(t % pieces.edges[-1])
        values = true_size((pieces(age), self._lap.power[pieces.piece(age)]))
        return {name: float(values[self.names.index(name)]) for name in self}

    def start(self, system: System) -> Start:
        """The exact start, for a system with the same compartments."""
        return repeating(system, (self._lap.coef[0, 0], self._lap.power[0]), self._lap, self._jumps)

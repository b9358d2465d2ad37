"""Where a run starts: from a state, or from a history."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from seirs_engine.errors import DoubtfulInput, number, spelt_as_in
from seirs_engine.rates.fitting import one_at_a_time, tabulate
from seirs_engine.solver.dop853 import TERMS
from seirs_engine.solver.system import Start, System, start_at
from seirs_engine.solver.workspace import Steps

State = Mapping[str, float]
History = State | Callable[[float], State]


class DoubtfulStart(DoubtfulInput):
    """A start that can be run, but is probably not what was meant."""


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

"""The periodic solution without infection."""

from collections.abc import Callable, Sequence
from math import inf
from typing import Any, NamedTuple, NoReturn

import numpy as np

from seirs_engine.equations import wide_numbers as wide
from seirs_engine.equations.recording import Record
from seirs_engine.equations.roles import compartments_read
from seirs_engine.rates.piecewise import Array, Piecewise
from seirs_engine.solver.starts import checked_state
from seirs_engine.solver.system import start_at
from seirs_engine.solver.workspace import FUZZ
from seirs_engine.thresholds.settling import Unsettled, settle


class FreeSolution(NamedTuple):
    """The compartments at any times, and the edges within one period between which they are smooth."""

    at: Callable[[Array], dict[str, Any]]
    edges: Array


def phase(t: Array, period: float) -> Array:
    """The time since the last multiple of the period, in (0, period]. A pulse belongs to the period that it ends."""
    cycles = t / period
    return np.asarray(period * (cycles + 1 - np.ceil(cycles - FUZZ * np.abs(cycles))))


def refuse_infection_from_nothing(record: Record, i: int, title: str) -> NoReturn:
    """Refuse a model because its infected compartment i does not stay empty."""
    system = record.system
    holders = system.slots.holders()
    reads = compartments_read(holders, system.slopes)[i] | compartments_read(holders, system.pulse)[i]
    others = ", ".join(system.names[j] for j in sorted(reads - set(record.infected)))
    advice = f" If it comes from one of {others}, add that to `infected`." if others else ""
    raise ValueError(
        f"{title} has no disease-free solution and no threshold: infection appears from nothing in {system.names[i]}, "
        f"whose equation has a term that is not a multiple of an infected compartment.{advice}"
    )


def settled_solution(
    record: Record, population: Any, period: float, watched: Sequence[int], title: str
) -> FreeSolution:
    """Run a population without infection until the watched compartments repeat. Others that do not are left out."""
    system = record.without_infection()
    names = system.names
    state = checked_state(population, names, what=f"{title}.population()")
    for i in record.infected:
        if state.get(names[i]):
            raise ValueError(f"{title}.population() must have no infection, got {names[i]} = {state[names[i]]:g}.")
    try:
        run, steady, gone = settle(system, start_at([state.get(name, 0.0) for name in names]), period, watched)
    except Unsettled as error:
        raise ValueError(
            f"The disease-free solution of {title} does not settle: from population(), {names[error.args[0]]} keeps "
            f"changing, or swings with a period other than {period:g}, or forgets its start too slowly to be followed."
        ) from None

    steps = run.tail(0.0, own=True)
    coef = wide.true_size((steps.coef, np.broadcast_to(steps.power[:, None], steps.coef.shape))) * ~gone
    pieces = Piecewise(steps.edges, coef)
    if system.max_step == system.pulse_period == inf:  # nothing varies, so this is an equilibrium
        pieces = Piecewise(np.array([0, period]), coef[-1:, :1])

    def at(t: Array) -> dict[str, Any]:
        age = phase(t, period) if system.pulse_period < inf else t % period
        values = pieces(age, pieces.piece(age - FUZZ * np.abs(t)))
        return {name: values[..., i][()] for i, name in enumerate(names) if steady[i]}

    return FreeSolution(at, pieces.edges)

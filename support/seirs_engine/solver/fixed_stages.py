"""Stages that last a fixed time, such as a latent period: who is in one, and who leaves it.

Those who leave are a term of the equations that reads only the past. Those who are in it are an integral over the
recent past. A differential equation would find that as a difference of two large numbers, and lose it in a trough.
So it is summed by Gauss's rule, when it is asked for.
"""

from collections.abc import Callable, Mapping, Sequence
from math import exp
from typing import Any, NamedTuple

import numpy as np

from seirs_engine.equations.operations import SUMS, Compartment, Result
from seirs_engine.equations.recording import record_flow
from seirs_engine.equations.system import System, system_of
from seirs_engine.rates.piecewise import Array, Indices
from seirs_engine.solver.starts import Start, is_infected
from seirs_engine.solver.steps import FUZZ, Scaled, Steps

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
PER_RULE = 4  # one Gauss rule covers a fall of the weight by exp(−4), to round-off
MAX_RULES = 20  # in one step. What is older than that has faded by exp(−80).

Flow = Callable[[Array, Indices], Scaled]  # its values at times, given the step that holds each


class Stage(NamedTuple):
    """A compartment with no equation, which holds the survivors of those who entered it within the last `length`.

    Attributes:
        inflow: The name of a method of the model, which takes some compartments and returns the flow into the stage.
        length: The time for which people stay.
        death_rate: The rate at which they die meanwhile.
        also: A compartment of the equations that counts toward the stage, and that no other equation reads.
    """

    inflow: str
    length: float
    death_rate: float
    also: str = ""


def names_with_stages(system: System, stages: Mapping[str, Stage]) -> list[str]:
    """The compartments that a reader sees. A stage takes the place of its `also`, or else comes before the infected."""
    names = list(system.names)
    for name, stage in stages.items():
        if stage.also:
            names[names.index(stage.also)] = name
        else:
            names.insert(names.index(system.names[min(system.infected, default=0)]), name)
    return names


def inflow(model: Any, stage: Stage, steps: Steps) -> Flow:
    """The flow into a stage, during some steps that have their polynomials."""
    system = system_of(record_flow(model, stage.inflow))
    if system.delays:
        raise ValueError(f"{type(model).__name__}.{stage.inflow} is the flow into a stage, and cannot use `ago`.")
    infected = is_infected(system)
    vanishes = system.tape.presumed[system.slopes[0]] == 0  # then it is in proportion to a very small infection

    def flow(t: Array, step: Indices) -> Scaled:
        scales = steps.scales[step]
        states = steps.stored(t, step)
        if not vanishes:
            states = Scaled(states, scales[..., None] * infected).true()
        return Scaled(system.slope_formula(t, list(np.moveaxis(states, -1, 0)))[0], scales * vanishes)

    return flow


def stage_size(model: Any, stage: Stage, steps: Steps, t: Array) -> Scaled:
    """The integral of inflow(u)·exp(−death_rate·(t − u)) over t − length < u < t."""
    if stage.length == 0 or not t.size:
        return Scaled(np.zeros_like(t), np.zeros_like(t))
    flow = inflow(model, stage, steps)
    edges = steps.edges
    decay = stage.death_rate
    last = steps.step_of(t - FUZZ * t - 1e-300)
    first = np.minimum(steps.step_of(t - stage.length), last)

    newest = _within_step(flow, decay, last, t, np.where(first == last, stage.length, t - edges[last]))
    age = np.maximum(t - edges[first + 1], 0)
    width = np.where(first == last, 0, np.maximum(stage.length - age, 0))
    oldest = _within_step(flow, decay, first, edges[first + 1], width).faded(decay * age)
    return newest.plus(oldest).plus(_whole_steps(edges, flow, decay, first + 1, last, t))


def _within_step(flow: Flow, decay: float, step: Indices, end: Array, width: Array) -> Scaled:
    """The integrals over `width` before `end`, each inside one step."""
    total = Scaled(np.zeros(len(step)), np.zeros(len(step)))
    reach = PER_RULE / (decay + 1e-300)
    for rule in range(MAX_RULES):
        rows = np.flatnonzero(width > rule * reach)
        if not len(rows):
            break
        half = np.minimum(width[rows] - rule * reach, reach)[:, None] / 2
        age = rule * reach + half * (1 + _NODES)
        values, scales = flow(end[rows, None] - age, step[rows, None])
        total.values[rows] += (half * values * np.exp(-decay * age)) @ _WEIGHTS
        total.scales[rows] = scales[:, 0]
    return total


def _whole_steps(edges: Array, flow: Flow, decay: float, first: Indices, stop: Indices, t: Array) -> Scaled:
    """The integrals over the steps from `first` up to `stop`, faded to time t.

    A window may hold thousands of steps. So it is put together from blocks of 1, 2, 4, … steps,
    one for each binary digit of their number.
    """
    total = Scaled(np.zeros(len(t)), np.zeros(len(t)))
    count = np.maximum(stop - first, 0)
    if not count.any():
        return total
    used = np.arange(first[count > 0].min(), stop.max())
    ends = edges[used + 1]
    blocks = _within_step(flow, decay, used, ends, ends - edges[used])  # block k starts at step used[k]
    place = first - used[0]
    size = 1
    while size <= count.max():
        rows = np.flatnonzero(count & size)
        part = blocks.only(place[rows]).faded(decay * (t[rows] - ends[place[rows]]))
        total.values[rows], total.scales[rows] = total.only(rows).plus(part)
        place[rows] += size

        older = blocks.only(slice(-size)).faded(decay * (ends[size:] - ends[:-size]))
        blocks = older.plus(blocks.only(slice(size, None)))
        ends = ends[size:]
        size *= 2
    return total


def in_stages(model: Any, start: Start) -> dict[str, float]:
    """Those whom the past leaves in each of a model's stages, without what `also` counts."""
    return {
        name: stage_size(model, stage, start.history(stage.length), np.array([start.time])).true().item()
        for name, stage in model.fixed_stages().items()
    }


def leaving_times(model: Any, stage: Stage, start: Start, people: float) -> Array:
    """When each whole person whom the past leaves in a stage is due to go. They are evenly spread."""
    if not stage.length:
        return np.zeros(0)
    past = start.history(stage.length)
    oldest = start.time - stage.length
    fine = np.linspace(past.edges[:-1], past.edges[1:], 64)
    edges = np.union1d(fine[fine > oldest], np.linspace(oldest, start.time, 10_001))
    t = (edges[1:] + edges[:-1]) / 2
    entering = inflow(model, stage, past)(t, past.step_of(t)).true()
    surviving = people * entering * np.diff(edges) * np.exp(stage.death_rate * (t - start.time))
    alive = np.append(0, np.cumsum(surviving))
    count = round(alive[-1])
    return np.asarray(stage.length + np.interp((np.arange(count) + 0.5) * alive[-1] / max(count, 1), alive, edges))


def unfollowed_stages(model: Any, system: System, steps: Steps, t: Array) -> list[str]:
    """The stages whose survivors, at these times of a run, are not a term of the equations."""
    flows = delayed_flows(system, steps, t)
    unfollowed = []
    for name, stage in model.fixed_stages().items():
        then = t - stage.length
        if stage.length:
            entered = inflow(model, stage, steps)(then, steps.step_of(then)).true()
            if not is_among(entered * exp(-stage.death_rate * stage.length), flows):
                unfollowed.append(name)
    return unfollowed


def delayed_flows(system: System, past: Steps, t: Array) -> Array:
    """Each term that reads only the past and is not always zero, in a row, at times t. Its sign is left out."""
    inputs: list[Any] = [0.0] * len(system.names)
    for delay, i in system.delayed:
        step = past.step_of(t - delay)
        inputs.append(Scaled(past.stored(t - delay, step)[:, i], past.scales[step] * (i in system.infected)).true())
    values = np.abs(system.formula(_delayed_terms(system, system.slopes))(t, inputs))
    return np.asarray(values[values.any(axis=1)])


def _delayed_terms(system: System, entries: Sequence[int]) -> list[int]:
    """The parts of some sums that read only the past. A multiple of a sum counts as a sum."""
    tape = system.tape

    def times_read(index: int) -> set[bool]:
        return {each.delay > 0 for each in tape.read_by([index], Compartment)}

    found = []
    waiting = list(entries)
    while waiting:
        index = waiting.pop()
        entry = tape.entries[index]
        read = times_read(index)
        if read == {True}:
            found.append(index)
        if True in read and type(entry) is Result:
            is_multiple = entry.op == "multiply" and not (times_read(entry.first) and times_read(entry.second))
            if entry.op in SUMS or (is_multiple and False in read):
                waiting += [entry.first, entry.second]
    return found


def is_among(flow: Array, flows: Array) -> bool:
    """Whether a flow is nil, or is one of the rows of `flows`."""
    return not flow.any() or bool(np.isclose(flows, np.abs(flow), rtol=1e-8, atol=1e-250).all(axis=1).any())

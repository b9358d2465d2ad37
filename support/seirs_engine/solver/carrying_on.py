"""Where a model's run starts, which may be at the end of an earlier run."""

from typing import Any

import numpy as np

from seirs_engine.equations.system import System
from seirs_engine.solver.fixed_stages import delayed_flows, is_among
from seirs_engine.solver.run import Run
from seirs_engine.solver.starts import CycleStart, History, Start, read_back_to, start_from
from seirs_engine.solver.steps import FUZZ, Steps, constant_steps, joined
from seirs_engine.solver.trajectory import Trajectory


def start_of(model: Any, system: System, initial: History | Run) -> Start:
    """Where `model.simulate(initial, ...)` starts."""
    if isinstance(initial, Run):
        return _end_of(initial, system)
    if isinstance(initial, CycleStart) and initial.suits(system):
        return initial.start(system)
    full = model.full_start(initial)
    return full if isinstance(full, Start) else start_from(system, full)


def _end_of(run: Run, system: System) -> Start:
    last = run.legs[-1].trajectory
    state = last.end.state[_order(last, system, last.end.scale != 0)]
    past = _recent_past(run, system) if system.delays else None
    _check_same_delayed_flows(last, system, past or last.steps)
    jumps = np.concatenate([leg.trajectory.jumps for leg in run.legs])
    recent = np.unique(jumps[jumps > last.until - 7 * system.reach])
    return Start(state, last.end.scale, last.until, past, recent, pulse_due=True)


def _order(earlier: Trajectory, system: System, is_scaled: bool) -> list[int]:
    """The place of each of a system's compartments in an earlier run."""
    names = earlier.system.names
    if set(system.names) != set(names):
        raise ValueError(
            f"To carry on from a run, a model must have its compartments, {', '.join(names)}; "
            f"this one has {', '.join(system.names)}."
        )
    infected = [names[i] for i in earlier.system.infected]
    if is_scaled and set(infected) != {system.names[i] for i in system.infected}:
        raise ValueError(f"To carry on from so few cases, both models must have infected = {tuple(infected)}.")
    return [names.index(name) for name in system.names]


def _recent_past(run: Run, system: System) -> Steps:
    """As much of a run, and of its history, as a system reads."""
    until = run.legs[-1].trajectory.until
    since = read_back_to(system, until)
    parts = []
    for leg in reversed(run.legs):
        tail = leg.trajectory.tail(since, own=leg is not run.legs[0])
        parts.append(tail._replace(coef=tail.coef[:, :, _order(leg.trajectory, system, bool(tail.scales.any()))]))
        if tail.edges[0] <= since:
            break
    oldest = parts[-1]
    if oldest.edges[0] > since + 5 * FUZZ * (until + system.reach):
        if not run.constant_history:
            raise ValueError(
                f"A delay of {system.reach:g} reads back to t = {since:g}, but the earlier run's history was read "
                f"only from t = {oldest.edges[0]:g}. Make the earlier run longer."
            )
        parts.append(constant_steps(since, oldest.edges[0], oldest.coef[0, 0], oldest.scales[0]))
    return joined(parts[::-1])


def _check_same_delayed_flows(last: Trajectory, system: System, past: Steps) -> None:
    """Refuse if those who entered a stage of fixed length before the join would not be those who leave it after."""
    earlier = last.system
    delays = earlier.delays + system.delays
    if not delays:
        return
    t = last.until + min(delays) * np.linspace(0.01, 0.99, 16)
    before = delayed_flows(earlier, last.steps, t)
    after = delayed_flows(system, past, t)
    if not all(is_among(flow, before) and is_among(flow, after) for flow in (*before, *after)):
        raise ValueError(
            "This model has other delayed terms than that of the earlier run, so carrying on would lose or invent "
            "people. To change a rate of contact or of recovery, use one model with that rate as "
            f"Steps([0, {last.until:g}], [old, new], math.inf). A delay, and the death rate during it, cannot change."
        )

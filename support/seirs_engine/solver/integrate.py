"""Run the stepper: give it room for its steps, and say why it failed."""

from contextlib import suppress
from dataclasses import replace
from math import inf

import numpy as np

from seirs_engine.equations.operations import CHOICES, SUMS, Result
from seirs_engine.equations.system import System
from seirs_engine.errors import SolverError, number
from seirs_engine.rates.piecewise import Array
from seirs_engine.solver import stepper
from seirs_engine.solver.breakpoints import MAX_STEPS, Stops, longest_step, plan_stops
from seirs_engine.solver.problem import call, count_steps, is_worth_compiling, new_work, problem_of
from seirs_engine.solver.starts import Start
from seirs_engine.solver.step_budget import spend
from seirs_engine.solver.stepper import END, Plan, Problem, Work
from seirs_engine.solver.steps import TRACE, Steps
from seirs_engine.solver.trajectory import Trajectory

RTOLS = 1e-13, 1e-3
MAX_BYTES = 10**9  # of stored steps
LEAST_UNSCALED = 1e-150  # the product of two smaller numbers underflows


class _NotInProportion(Exception):
    """A very small infection does not act in proportion to its size, so it cannot have a scale."""


def integrate(
    system: System,
    start: Start,
    until: float,
    rtol: float,
    ceiling: float = inf,
    pulse_at_end: bool = False,
    max_step: float = inf,
) -> Trajectory:
    """Solve from the start until a later time, and keep every step. A compartment beyond `ceiling` has blown up."""
    until = number("until", until, start.time, ends="()")
    rtol = number("rtol", rtol, *RTOLS)
    stops = plan_stops(system, start, until, rtol, pulse_at_end)
    max_stiffness = 3.2 * max(rtol / 1e-8, 1) ** (1 / 16)  # the method is stable up to 6.4
    constants = (system.pulse_formula if system.pulse_period < inf else system.slope_formula).constants
    max_step = min(max_step, longest_step(system))
    first_size = float(stepper.largest(start.state))
    plan = Plan(stops.times, stops.pulsed, constants, rtol, max_step, max_stiffness, first_size, float(ceiling))
    problem = problem_of(system)
    with suppress(_NotInProportion):
        run = _solve(system, problem, plan, start, stops)
        if not (run.steps.scales.any() and _adds_a_tiny_constant(system)):
            return run
    unscaled = problem._replace(scaled=np.zeros_like(problem.scaled))
    return _solve(system, unscaled, plan, start, stops, least=LEAST_UNSCALED)


def _adds_a_tiny_constant(system: System) -> bool:
    """Whether the infected may meet a constant, as in K + I, that is below the size to which they are lifted."""
    tape = system.tape
    sums = [entry for entry in tape.entries if type(entry) is Result and entry.op in SUMS | CHOICES]
    pairs = [(tape.entries[one], other) for _, a, b in sums for one, other in ((a, b), (b, a))]
    return any(type(one) is float and 0 < abs(one) < 1e10 * TRACE and tape.is_sick(other) for one, other in pairs)


def _solve(system: System, problem: Problem, plan: Plan, start: Start, stops: Stops, least: float = 0.0) -> Trajectory:
    """The run is refused if the infected fall below `least`."""
    steps = _past(system, start)
    first = len(steps.scales)
    work = new_work(system)
    scale = _first_scale(problem, start, steps)
    work.y[:] = replace(start, scale=start.scale - scale).sizes(system).true() if start.scale else start.state
    limit = min(MAX_STEPS, MAX_BYTES // (8 * (2 + len(system.names) * steps.coef.shape[1])))
    slopes = system.slope_formula
    formulas = [slopes, system.pulse_formula if system.pulse_period < inf else slopes]

    status = stepper.PAUSED
    count = first
    cautious = longest_step(system) / 4  # the error estimate of a long first step can vanish by chance
    progress = count, 0, cautious, scale, 0
    while status == stepper.PAUSED and count < limit:
        if count == len(steps.scales):
            _resize(steps, min(count + _more_room(steps, first, stops), limit))
        tries = 20_000 if is_worth_compiling(slopes) else 100  # then Python has a turn, and Ctrl-C gets through
        status, progress = call(stepper.advance, formulas, (problem, plan, work, steps, progress, tries))
        spend(progress[0] - count)
        count_steps(slopes, progress[0] - count)
        if least:
            _check_above(least, steps.coef[count : progress[0], 0, list(system.infected)])
        count = progress[0]
    if status == stepper.NOT_IN_PROPORTION:
        raise _NotInProportion
    if status != stepper.FINISHED:
        raise _failure(status, system, work, steps.edges[count], plan.stops[-1], limit)
    _resize(steps, count)
    end = Start(work.y, float(progress[3]), float(plan.stops[-1]))
    return Trajectory(system, problem, steps, first, end, stops.times[stops.pulsed], stops.jumps, work.vanished)


def _check_above(least: float, infected: Array) -> None:
    sizes = np.abs(infected).max(axis=1)
    if ((0 < sizes) & (sizes < least)).any():
        raise SolverError(
            f"The infected fall below {least:g}, and can be followed further only if so few act in proportion to "
            "their number. Look for a tiny constant or a small power beside them, or try a smaller `until`.",
            reason="the infected are too few to follow",
        )


def _past(system: System, start: Start) -> Steps:
    """Storage that holds the past which the equations read, and no step yet."""
    if not system.delays:
        return Steps(np.array([start.time]), np.zeros((0, 1, len(system.names))), np.zeros(0))
    return Steps(*(np.array(each, dtype=float, order="C") for each in start.history(system.reach)))


def _first_scale(problem: Problem, start: Start, past: Steps) -> float:
    """The start's scale, unless the infected of the recent past need a larger one."""
    if not start.scale or not problem.scaled.any():
        return 0.0
    remembered = (past.edges[1:] > start.time - problem.memory) & past.coef[:, :, problem.scaled].any(axis=(1, 2))
    return float(past.scales[remembered].max(initial=start.scale))


def _more_room(steps: Steps, first: int, stops: Stops) -> int:
    """Room for most of the steps that are likely to come. Early steps are short, so this errs on the low side."""
    taken = len(steps.scales) - first
    done = steps.edges[-1] - stops.times[0]
    if done <= 0:
        return 256 + 2 * len(stops.times)
    likely = taken * (stops.times[-1] - steps.edges[-1]) / done
    return 128 + int(min(0.8 * likely, 4 * taken))


def _resize(steps: Steps, count: int) -> None:
    """Make the storage hold `count` steps, in place, so that a long run is never in memory twice."""
    steps.edges.resize(count + 1, refcheck=False)
    steps.coef.resize((count, *steps.coef.shape[1:]), refcheck=False)
    steps.scales.resize(count, refcheck=False)


def _failure(status: int, system: System, work: Work, t: float, until: float, limit: int) -> SolverError:
    """Why a run could not go on."""
    if status == stepper.PAUSED:
        return SolverError(
            f"The run passed the limit of {limit:,} steps at t = {t:.6g} of {until:g}. "
            "Try a smaller `until` or a larger `rtol`, and check that all rates use the same unit of time.",
            reason="the run passed the limit on steps",
        )
    if status == stepper.BLEW_UP:
        return SolverError(
            "The solution blows up or grows without bound: it passes the ceiling, far above the size of the "
            f"population, near t = {t:.6g}. Try `until` just below that time to see it.",
            reason="the solution blows up",
        )
    is_nan = np.isnan(work.slopes[: END + 1]).any()
    for name, value, slope in zip(system.names, work.y.tolist(), work.slopes[0].tolist(), strict=True):
        if 0 < value < -1e-6 * t * slope or (value < 0 and is_nan):
            return SolverError(
                f"{name} reaches zero by t = {t:.6g}, and the equations stop making sense there. Look for a root or "
                f"a logarithm of {name}, or a division by it. Try `until` just below that time to see it.",
                reason=f"{name} reaches zero, where the equations stop making sense",
            )
    if np.isnan(work.slopes[0]).any():
        return SolverError(
            f"The equation for {system.names[np.isnan(work.slopes[0]).argmax()]} gives NaN at t = {t:.6g}. Look for "
            "a division of zero by zero, or for the logarithm or root of a negative number.",
            reason="an equation gives NaN",
        )
    with np.errstate(all="ignore"):
        fastest = int(np.argmax(np.abs(work.slopes[0]) / (np.abs(work.y) + 1e-300)))
    return SolverError(
        f"The step size fell to nothing at t = {t:.6g}: {system.names[fastest]} blows up there, its equation stops "
        "making sense, or a rate is enormous. Try `until` just below that time to see it, or a larger `rtol`.",
        reason="the step size fell to nothing",
    )

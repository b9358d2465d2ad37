"""Set a problem up for the stepper: where it must stop, where it stores steps, and why it failed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from math import ceil, frexp, inf, log10

import numpy as np
from numpy.typing import ArrayLike

from . import stepper
from .compiled import Compiled
from .errors import SolverError, number, positive
from .piecewise import Array, Piecewise
from .stepper import FUZZ, LANES, TERMS
from .trajectory import Trajectory

MAX_STEPS = 3_000_000
MAX_PULSES = 100_000
RTOLS = 1e-13, 1e-3


@dataclass(frozen=True)
class System:
    """Equations, and all that the stepper must know about their jumps."""

    equations: Compiled
    parameters: ArrayLike
    scaled: Sequence[bool]  # the components to keep from underflow; they must enter their equations linearly
    delays: Sequence[float] = ()
    breaks: Sequence[tuple[float, Array]] = ()  # (period, the times within it at which a rate jumps)
    pulse_period: float = inf
    pulse: Array = field(default_factory=lambda: np.zeros((0, 0)))  # y becomes pulse @ y
    max_step: float = inf
    ceiling: float = inf  # a component beyond this has blown up


def integrate(
    system: System, start: ArrayLike, until: float, rtol: float, history: Piecewise | None = None
) -> Trajectory:
    """Solve from y(0) = `start`. With delays the past is `history`, or else constant."""
    until, rtol = positive("until", until), number("rtol", rtol, *RTOLS)
    n, delays = len(system.scaled), np.array(system.delays, dtype=float)
    width = LANES * ceil(n / LANES)
    y, scaled, jump = np.zeros(width), np.zeros(width), np.eye(width)
    y[:n], scaled[:n] = start, system.scaled
    jump[: len(system.pulse), : len(system.pulse)] = system.pulse
    if history is None and delays.any():
        history = Piecewise(np.array([-delays.max(), 0.0]), y[None, None, :n].copy())
    # Each passage through a delay smooths a jump by one derivative. Tighter tolerances feel more of them.
    depth = min(ceil(-0.6 * log10(rtol)), 7)
    stops, pulsed = _stops(system, until, depth, np.zeros(1) if history is None else history.edges[1:])

    k = 0 if history is None else len(history.coef)
    edges, coef, power = np.zeros(k + 1), np.zeros((k, TERMS, width)), np.zeros(k)
    if history is not None:
        edges[:], coef[:, : history.coef.shape[1], :n] = history.edges, history.coef
    exponent = frexp(max(np.abs(y * scaled).max(), np.abs(coef * scaled).max(initial=0)))[1]
    shift = -exponent * scaled.astype(int)
    y, coef, power[:] = np.ldexp(y, shift), np.ldexp(coef, shift), exponent

    state, status = np.array([inf, k, 0, exponent]), stepper.PAUSED
    p = np.array(system.parameters, dtype=float)
    work, past = np.zeros((19, width)), np.zeros((3, len(delays) + 1, width))
    while status == stepper.PAUSED and k < MAX_STEPS:  # Ctrl-C gets through between calls
        if k == len(power):
            likely = 1.1 * k * until / edges[k] if edges[k] > 0 else k + 2 * len(stops)
            room = 256 + int(min(max(likely, 1.25 * k), 64 * k + 4096, MAX_STEPS))
            edges, coef, power = _grown(edges, room + 1), _grown(coef, room), _grown(power, room)
        status = stepper.advance()(
            system.equations(), p, delays, scaled, stops, pulsed, jump, rtol, system.max_step, system.ceiling,
            y, state, edges, coef, power, work, past,
        )  # fmt: skip
        k = int(state[1])
    if status != stepper.FINISHED:
        raise SolverError(_FAILURES[status].format(t=edges[k], until=until))
    return Trajectory(Piecewise(edges[: k + 1], coef[:k]), power[:k], scaled, stops[pulsed > 0])


def _grown(array: Array, length: int) -> Array:
    larger = np.empty((length, *array.shape[1:]))
    larger[: len(array)] = array
    return larger


_FAILURES = {
    stepper.PAUSED: f"The run passed the limit of {MAX_STEPS:,} steps at t = {{t:.6g}} of {{until:g}}. "
    "Try a smaller `until` or a larger `rtol`, and check that all rates use the same unit of time.",
    stepper.STALLED: "The step size fell to nothing at t = {t:.6g}: the solution blows up there, or a rate "
    "is enormous. Try `until` just below that time to see it, or a larger `rtol`.",
    stepper.BLEW_UP: "The solution blows up near t = {t:.6g}. Try `until` just below that time to see it.",
}


@cache
def _passages(delays: int, depth: int) -> Array:
    """Every way to pass through the delays, up to `depth` times in all."""
    return np.array([counts for counts in product(range(depth + 1), repeat=delays) if sum(counts) <= depth], float)


def _stops(system: System, until: float, depth: int, history_jumps: Array) -> tuple[Array, Array]:
    """The times that a step must end on, and which of them are pulses. The last is `until`."""
    if until / system.pulse_period > MAX_PULSES:
        raise ValueError(
            f"until must lie in (0, {MAX_PULSES * system.pulse_period:g}], got {until:g}. "
            f"A run holds at most {MAX_PULSES:,} pulses."
        )
    pulses = system.pulse_period * np.arange(1, until / system.pulse_period)
    lags = np.unique(_passages(len(system.delays), depth) @ system.delays) if system.delays else np.zeros(1)
    needed = sum(len(times) * until / period for period, times in system.breaks) + until / system.max_step
    if needed > MAX_STEPS:
        raise ValueError(
            f"until must lie in (0, {until * MAX_STEPS / needed:.3g}] for these rates, got {until:g}. "
            f"A run takes at most {MAX_STEPS:,} steps."
        )
    breaks = [np.add.outer(period * np.arange(until / period), at).ravel() for period, at in system.breaks]
    times = np.sort(np.add.outer(np.concatenate([history_jumps, pulses, *breaks]), lags), axis=None)

    # Rounding sets apart times that should be equal. Keep one of each cluster: the pulse, if it has one.
    reach = max(system.delays, default=0.0)
    times = times[(times > FUZZ * reach) & (times < until - FUZZ * (until + reach))]
    times = np.concatenate([times, [until]])
    keep = np.concatenate([[True], times[1:] - times[:-1] > FUZZ * (times[1:] + reach)])
    stops, pulsed = times[keep], np.zeros(keep.sum())
    pulses = pulses[pulses < until - FUZZ * (until + reach)]
    cluster = stops.searchsorted(pulses, side="right") - 1
    stops[cluster], pulsed[cluster] = pulses, 1
    return stops, pulsed

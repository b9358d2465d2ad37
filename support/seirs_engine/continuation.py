"""Follow a cycle as a parameter changes, by pseudo-arclength continuation.

A cycle's *place* is the logarithm of its state at t = 0, and the parameter. Each step goes along the
branch's tangent, and Newton's method comes back to the branch at right angles. So a fold is no obstacle.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from math import copysign

import numpy as np
import scipy

from seirs_engine.cycles.branch import Branch
from seirs_engine.cycles.finding import orbit_at, orbit_near, period_map, start_of_a_period
from seirs_engine.cycles.newton import solver
from seirs_engine.cycles.orbits import Orbit
from seirs_engine.cycles.period_map import PeriodMap, first_state
from seirs_engine.errors import SolverError, caution, number
from seirs_engine.model import Model, analysis
from seirs_engine.rates.periods import common_period
from seirs_engine.rates.piecewise import Array
from seirs_engine.solver.run import Run
from seirs_engine.solver.starts import History

LOG_UNIT = 10  # a change of this much in a logarithm is as long as all of `between`
LONGEST, SHORTEST = 0.15, 1e-4  # steps, in that length
WIDEST = 0.04  # the most of `between` that one step crosses
MAX_CYCLES = 500  # each way
_CLOSED, _LEAVES = "it closes on itself", "it leaves `between`"


def follow(
    model_at: Callable[[float], Model],
    value: float,
    guess: History | Run,
    between: tuple[float, float],
    periods: int = 1,
) -> Branch:
    """Follow the cycle of `model_at(value)` near `guess` both ways, round folds, while the value is in `between`.

    `guess` and `periods` are those of `Model.cycle`. The branch also ends where a compartment vanishes, where it
    meets another branch, and where it closes on itself. `ends` says which. If it cannot be continued, there is a
    warning too. Two folds or two doublings within one step, at most 4% of `between`, can be missed.

    Example:
        >>> from seirs_lib import PulsedSEIRS, follow
        >>> def model_at(theta):
        ...     return PulsedSEIRS(b=0.03, lam=9, gamma=0.7, omega=0.5, tau=1, T=4, theta=theta)
        >>> run = model_at(0.87).simulate({"S": 0.1, "I": 0.1}, until=400)
        >>> branch = follow(model_at, 0.87, run, between=(0.86, 0.9))
        >>> print(f"{branch.folds[0]:.5f}")
        0.87510
    """
    if np.shape(between) != (2,) or between[0] == between[1]:
        raise ValueError(f"between must be a pair (low, high) of different numbers, got {between!r}.")
    low, high = sorted(number("between", end) for end in between)
    value = number("value", value, low, high)
    for each in value, low, high:
        if not callable(model_at) or not isinstance(model_at(each), Model):
            raise TypeError("model_at must be a function that returns a model, such as lambda x: replace(model, T=x).")
    first = analysis(model_at(value))
    orbit = orbit_near(first, start_of_a_period(first, guess), periods)
    if orbit.repeats_after() != periods:
        raise SolverError(f"The cycle near this guess has periods={orbit.repeats_after()}, not {periods}.")
    varying = {name for each in (value, low, high) for name in analysis(model_at(each)).system.periods}
    family = _Family(model_at, value, low, high, orbit, varying)
    down, first_end = family.walk(-1)
    up, last_end = ([], first_end) if first_end == _CLOSED else family.walk(1)
    points = down[::-1] + up[1:]
    names = orbit.after.system.names
    sizes = np.transpose([point.orbit.sizes for point in points])
    lowest, mean, highest = ({names[i]: sizes[i, k] for i in orbit.after.coordinates.shown} for k in range(3))
    folds, doublings = ([point.value for point in points if point.kind == kind] for kind in ("fold", "doubling"))
    values = np.array([point.value for point in points])
    cycles = [point.orbit.cycle for point in points]
    return Branch(values, cycles, folds, doublings, (first_end, last_end), lowest, mean, highest)


@dataclass(eq=False)
class _Point:
    """An orbit on the branch. Its tangent has an entry for each unknown, and then one for the parameter."""

    value: float
    orbit: Orbit
    place: Array
    direction: Array  # of the place, with length 1
    tangent: Array
    kind: str = ""

    def orientation(self) -> float:
        """A multiplier passes 1 just where a branch turns back. So this sign changes only on another branch."""
        multipliers = self.orbit.own_multipliers
        return float(np.sign(self.direction[-1]) * (-1) ** (multipliers.real > 1).sum())

    def test(self, kind: str) -> float:
        """A number that passes zero at a fold, at a doubling, or at any change of stability."""
        if kind == "fold":
            return float(self.direction[-1])
        multipliers = self.orbit.multipliers
        if kind == "doubling":
            return float(np.abs(multipliers + 1).min(initial=1) * (-1) ** (multipliers.real < -1).sum())
        return float(np.abs(multipliers).max(initial=0).clip(max=2) - 1)


class _Crossing(SolverError):
    """A step has ended on another branch, or has passed one."""


@dataclass(frozen=True)
class _Family:
    """The models whose cycle is followed, and the orbit to start from."""

    model_at: Callable[[float], Model]
    value: float
    low: float
    high: float
    found: Orbit
    varying: set[str]  # the rates that vary somewhere on the branch. Their periods count even where they are flat.

    @cached_property
    def first(self) -> Orbit:
        """The first orbit. If it is an equilibrium from which seasons grow, it is taken as a cycle of their period."""
        after = self._map(self.value)
        if type(after) is type(self.found.after) and (after.length == self.found.after.length or not self.varying):
            return self.found
        start = self.found.after.start(self.found.after.filled(self.found.x))
        return Orbit(*after.fitted_to(after.lap(start)), self.found.periods)

    def walk(self, way: int) -> tuple[list[_Point], str]:
        """The points that start down (−1) or up (1) in the parameter, and why they end."""
        across = np.append(0 * self.first.after.head(self.first.x), way)
        points = [self._corrected(self.first.after, self.first.x, self.value, across)]
        length = WIDEST / 4
        while not (reason := self._reason_to_end(points)):
            last = points[-1]
            length = min(length, LONGEST, WIDEST / (abs(last.direction[-1]) + 1e-9))
            try:
                point = self._step(last, length)
                points += [*self._special_points(last, point), point]
                turn = np.linalg.norm(point.direction - last.direction)
                length *= 0.15 / max(float(turn), 0.075)
            except (SolverError, np.linalg.LinAlgError) as error:
                length /= 2
                if length < SHORTEST:
                    return points, self._obstacle(last, error)
            if len(points) > MAX_CYCLES:
                return points, self._obstacle(last, SolverError(f"It passes the limit of {MAX_CYCLES} cycles."))
        return points, reason

    def _reason_to_end(self, points: list[_Point]) -> str:
        last = points[-1]
        if self._room(last) == 0:
            return _LEAVES
        if len(points) == 1:
            return ""
        shifts = (np.roll(last.orbit.visits, k, axis=0) for k in range(last.orbit.periods))
        if last.value == self.value and any(np.allclose(each, self.first.visits, 0, 1e-5) for each in shifts):
            return _CLOSED
        highest = [point.orbit.sizes[2] for point in points[-2:]]
        fading = [i for i in last.orbit.after.coordinates.free if highest[1][i] < 0.6 * highest[0][i]]
        if fading and max(abs(point.direction[-1]) for point in points[-2:]) < 1e-4 * LOG_UNIT:
            return " and ".join(last.orbit.after.system.names[i] for i in fading) + " would vanish"
        return ""

    def _obstacle(self, last: _Point, error: Exception) -> str:
        if (shorter := last.orbit.repeats_after(tolerance=0.05)) < last.orbit.periods:
            return f"it joins a cycle with periods={shorter}"
        if self._room(last) < 3 * SHORTEST:  # the end itself is special, as a delay of zero is
            return _LEAVES
        if isinstance(error, _Crossing):
            return "it meets another branch"
        caution(f"The branch cannot be continued beyond {last.value:.6g}. {error}")
        return f"it cannot be continued. {error}"

    def _room(self, last: _Point) -> float:
        """The share of `between` that lies ahead."""
        return abs((self.high if last.direction[-1] > 0 else self.low) - last.value) / (self.high - self.low)

    def _step(self, last: _Point, length: float) -> _Point:
        """The next point. A step stops at an end of `between`, and at the first value, where a loop would close."""
        speed = last.tangent[-1] * (self.high - self.low)
        walls = [wall for wall in (self.low, self.value, self.high) if 0 < (wall - last.value) * speed]
        wall = min(walls, key=lambda each: abs(each - last.value))
        if abs(wall - last.value) <= abs(speed) * length * 1.1:
            length = (wall - last.value) / speed
            across = np.append(0 * last.direction[:-1], np.sign(speed))
            point = self._corrected(last.orbit.after, last.orbit.x + length * last.tangent[:-1], wall, across)
        else:
            point = self._along(last, length)
        miss = np.linalg.norm(point.place - last.place - length * last.direction)
        passed = (last.value - self.value) * (point.value - self.value) < 0
        if passed or miss > 0.2 * length + 1e-6 or point.direction @ last.direction < 0.9:
            raise SolverError("It bends too sharply.")
        if point.orientation() != last.orientation() or point.orbit.repeats_after() != point.orbit.periods:
            raise _Crossing
        return point

    def _along(self, last: _Point, length: float) -> _Point:
        value = last.value + length * last.tangent[-1] * (self.high - self.low)
        return self._corrected(last.orbit.after, last.orbit.x + length * last.tangent[:-1], value, last.direction)

    def _special_points(self, last: _Point, point: _Point) -> list[_Point]:
        """The folds and doublings between two points, or else the place where stability changes."""
        end = float((point.place - last.place) @ last.direction)
        at = cache(lambda length: {0: last, end: point}.get(length) or self._along(last, length))
        found: dict[float, _Point] = {}
        for kind in "fold", "doubling", "other":
            if last.test(kind) * point.test(kind) < 0 and not (kind == "other" and found):
                length = scipy.optimize.brentq(lambda s, kind: at(s).test(kind), 0, end, (kind,), xtol=1e-6 * end)
                found[length] = at(length)
                found[length].kind = kind
        return [found[length] for length in sorted(found) if 0 < length < end]

    def _corrected(self, after: PeriodMap, x: Array, value: float, across: Array) -> _Point:
        """Newton's method from a prediction, at right angles to `across`. The mesh is fitted anew each time."""
        width = self.high - self.low
        for _ in range(7):
            if not self.low <= value <= self.high:
                break
            after, x = self._map(value, like=after).refitted(x)
            if len(after.head(x)) != len(across) - 1:
                raise SolverError("A compartment empties, or starts to fill.")
            residual = after.residual(x)
            solve = self._bordered(after, x, residual, value, across)
            move = solve(np.append(residual, 0))
            if not np.abs(move).max() < 2:
                break
            x = x + move[:-1]
            if across[:-1].any():  # otherwise the value is to stay exactly as it is
                value += move[-1] * width
            if np.abs(move).max() < 1e-6 and self.low <= value <= self.high:
                tangent = solve(np.append(0 * x, 1))
                direction = _place(after, tangent)
                length = np.linalg.norm(direction)
                period = self.model_at(float(value)).period
                orbit = orbit_at(self._map(value, like=after), x, self.found.periods, period)
                place = _place(after, np.append(x, value / width))
                return _Point(float(value), orbit, place, direction / length, tangent / length)
        raise SolverError("Newton's method does not converge.")

    def _bordered(
        self, after: PeriodMap, x: Array, residual: Array, value: float, across: Array
    ) -> Callable[[Array], Array]:
        """The solver of Newton's equations, with one more unknown for the parameter and one more row for `across`."""
        nudge = copysign(1e-6, (self.low + self.high) / 2 - value)
        response = (self._map(value + nudge * (self.high - self.low), like=after).residual(x) - residual) / nudge

        def bordered(z: Array) -> Array:
            return np.append(after.residual(z[:-1]) + response * z[-1], -across @ _place(after, z))

        return solver(bordered, np.append(x, 0), dense=not after.delayed)

    def _map(self, value: float, like: PeriodMap | None = None) -> PeriodMap:
        """The period map at a value, with the unknowns of another."""
        known = analysis(self.model_at(float(value)))
        flat = {name: period for name, period in known.record.flat_periods.items() if name in self.varying}
        length = self.found.periods * common_period(known.system.periods | flat) if self.varying else None
        new = period_map(known, length, first_state(self.found.lap).true())
        if like is None:
            return new
        if new.coordinates.free != like.coordinates.free or new.delayed != like.delayed:
            raise SolverError("The equations gain or lose a delay, or a conserved total.")
        return replace(new, mesh=like.mesh, jumps=like.jumps, present=like.present)


def _place(after: PeriodMap, z: Array) -> Array:
    """The state at t = 0 and the parameter, from all the unknowns and the parameter, in units of length."""
    return np.append(after.head(z) / LOG_UNIT, z[-1])

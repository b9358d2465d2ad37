"""Find the periodic orbit, or the equilibrium, near a guess."""

from math import ceil

import numpy as np

from seirs_engine.cycles.coordinates import conserved, coordinates_near
from seirs_engine.cycles.equilibria import AtRest, Equilibrium
from seirs_engine.cycles.newton import zero_of
from seirs_engine.cycles.orbits import Orbit
from seirs_engine.cycles.period_map import PeriodMap
from seirs_engine.equations.derivatives import own_time
from seirs_engine.errors import BeyondLimits, SolverError, whole
from seirs_engine.rates.piecewise import Array
from seirs_engine.solver.carrying_on import start_of
from seirs_engine.solver.fixed_stages import names_with_stages
from seirs_engine.solver.run import Run
from seirs_engine.solver.starts import History, Start, checked_state, is_infected
from seirs_engine.solver.trajectory import Trajectory
from seirs_engine.thresholds.analysis import Analysis

MAX_LAPS = 200  # that a delay may span
_IN_A_FAMILY = (
    "This orbit has a multiplier of 1, so the guess does not single it out. That happens at a fold, or if the "
    "equations conserve a total that includes a stage of fixed length. Add births and deaths."
)


def start_of_a_period(analysis: Analysis, guess: History | Run) -> Start:
    """A run is carried on to the next whole period. A plain state is only a guess, and need not be a sensible start."""
    model = analysis.model
    system = analysis.system
    if not isinstance(guess, Run) and not callable(guess):
        given = checked_state(guess, names_with_stages(system, model.fixed_stages()), what="guess")
        return Start(np.array([given.get(name, 0.0) for name in system.names]))
    start = start_of(model, system, guess)
    until = analysis.period * ceil(start.time / analysis.period - 1e-9)
    if system.periods and until > start.time * (1 + 1e-12):
        return start_of(model, system, model.simulate(guess, until))
    return start


def period_map(analysis: Analysis, length: float | None, state: Array) -> PeriodMap:
    """A model's map over a lap, or its state at rest if there is no length. Conserved totals are those of `state`."""
    system = analysis.system
    if length is None:
        length = own_time(system, state)
        return AtRest(system, length, coordinates_near(analysis, state, length))
    if system.reach > MAX_LAPS * length:
        raise BeyondLimits(
            f"A delay may be at most {MAX_LAPS} times as long as the cycle, which is {length:g}, got {system.reach:g}."
        )
    return PeriodMap(system, length, coordinates_near(analysis, state, length))


def orbit_at(after: PeriodMap, x: Array, periods: int, period: float) -> Orbit:
    """The orbit of a zero of the map's residual."""
    return Equilibrium(after, x, periods, periods * period) if isinstance(after, AtRest) else Orbit(after, x, periods)


def orbit_near(analysis: Analysis, start: Start, periods: int) -> Orbit:
    """Newton's method, in the logarithms of the compartments."""
    system = analysis.system
    periods = whole("periods", periods, 1)
    guess = start.sizes(system).true()
    after = period_map(analysis, periods * analysis.period if system.periods else None, guess)
    if isinstance(after, AtRest) and system.delays:
        totals = conserved(system, after.coordinates.free, guess + guess.max(), after.length, at_rest=True)
        if len(totals):
            raise SolverError(_IN_A_FAMILY)

    def from_lap(lap: Trajectory) -> Orbit:
        """With delays, the guess's mesh may not suit the orbit. So solve again, on the mesh of what was found."""
        fitted, x = after.fitted_to(lap)
        x = zero_of(fitted.residual, x, dense=not after.delayed)
        for _ in range(2 if after.delayed else 0):
            fitted, x = fitted.refitted(x)
            x = zero_of(fitted.residual, x, dense=False)
        return orbit_at(fitted, x, periods, analysis.period)

    lap = after.lap(start)
    try:
        orbit = from_lap(lap)
    except SolverError as error:
        # Logarithms cannot reach zero. So empty what is small, and see whether that orbit is near, or draws it in.
        small = guess < 0.05 * guess.max()
        orbit = from_lap(after.lap(Start(np.where(small, 0, guess))))
        found = orbit.lap.end.sizes(system).true()
        is_near = np.abs(found - guess)[after.coordinates.shown].max() < 0.1 * guess.max()
        infected = is_infected(system)
        is_fading = lap.end.sizes(system).true()[infected].sum() <= guess[infected].sum()
        if not (is_near or is_fading and orbit.is_stable()):
            raise error from None
    if after.delayed and (np.abs(orbit.own_multipliers - 1) < 1e-6).any():
        raise SolverError(_IN_A_FAMILY)
    return orbit

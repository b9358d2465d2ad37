"""The base of every model: write the equations, and get runs, thresholds and cycles."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from inspect import get_annotations
from math import inf
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from seirs_engine.cycles.finding import orbit_near, start_of_a_period
from seirs_engine.cycles.orbits import Cycle
from seirs_engine.equations.recording import record
from seirs_engine.equations.system import system_of
from seirs_engine.errors import checked_times, plain
from seirs_engine.parameters import NEEDS_DATACLASS, check_parameters, parameter_names
from seirs_engine.solver.carrying_on import start_of
from seirs_engine.solver.fixed_stages import Stage, names_with_stages
from seirs_engine.solver.integrate import integrate
from seirs_engine.solver.run import Leg, Run
from seirs_engine.solver.starts import History, Start
from seirs_engine.thresholds.analysis import Analysis


class Model:
    """A model is its equations. Subclass it as a frozen dataclass, whose fields are the parameters.

    Attributes:
        equations: A method whose arguments name the compartments, and which returns the slope of each.
        pulse: An optional method that returns the compartments which a pulse changes. It acts at T, 2T, …,
            where `T` is a field.
        infected: The compartments whose growth R₀ judges.
        transmission: The parameters that R₀ divides.
        population: A method that returns a population without infection. Only thresholds and `disease_free` need it.

    Example:
        >>> from dataclasses import dataclass
        >>> from seirs_lib import Model
        >>> @dataclass(frozen=True)
        ... class SIR(Model):
        ...     beta: float
        ...     gamma: float
        ...     infected = ("I",)
        ...     transmission = ("beta",)
        ...
        ...     def equations(self, S, I):
        ...         return {"S": -self.beta * S * I, "I": (self.beta * S - self.gamma) * I}
        ...
        ...     def population(self):
        ...         return {"S": 1}
        >>> SIR(beta=2, gamma=0.5).r0()
        4.0
    """

    infected: ClassVar[Sequence[str]] = ()
    transmission: ClassVar[Sequence[str]] = ()
    pulse: ClassVar[Any] = None
    population: ClassVar[Any] = None

    def equations(self, *args: Any, **compartments: Any) -> Mapping[str, Any]:
        """The slope of each compartment. Every model defines its own."""
        raise NotImplementedError

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        for name in get_annotations(cls):
            if name not in ("infected", "transmission") and name[0] != "_" and name in vars(Model):
                raise TypeError(f"{cls.__name__} cannot have a field called {name}, which is a method. Rename it.")

    def __init__(self, *values: object, **named: object) -> None:
        if values or named:  # a dataclass has an __init__ of its own
            raise TypeError(NEEDS_DATACLASS.format(type(self).__name__))

    def __post_init__(self) -> None:
        for name in parameter_names(self):
            object.__setattr__(self, name, plain(getattr(self, name)))
        check_parameters(self)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_kept"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_linearised" in state or "_rates" in state:  # the first release also pickled what it had worked out
            state = {name: value for name, value in state.items() if name != "period" and not name.startswith("_")}
        vars(self).update(state)
        vars(self).pop("_period_of_rates", None)  # the next two kept this much

    @property
    def period(self) -> float:
        """The least common period of the rates and the pulses, or 1 if there is none."""
        return analysis(self).period_or_inf

    def simulate(self, initial: History | Run, until: float, rtol: float = 1e-8, ceiling: float = inf) -> Run:
        """Solve until the given time, holding each step's error to `rtol` of each compartment's size.

        `initial` is the state at t = 0, which is also the history; or a function of t ≤ 0 that
        returns one. What it leaves out is zero. Or it is an earlier run, of any model with the same
        compartments and the same delayed terms, and this one carries on from its end. A pulse due
        at the join is applied. A run in which a compartment passes `ceiling` stops with an error.
        """
        known = analysis(self)
        start = start_of(self, known.system, initial)
        trajectory = integrate(known.system, start, until, rtol, ceiling)
        if trajectory.vanished.any() and not known.system.infected:  # so follow those as if they had been named
            vanished = tuple(np.flatnonzero(trajectory.vanished).tolist())
            trajectory = integrate(system_of(known.record._replace(infected=vanished)), start, until, rtol, ceiling)
        if isinstance(initial, Run):
            return Run([*initial.legs, Leg(self, trajectory)], initial.constant_history)
        return Run([Leg(self, trajectory)], constant_history=not callable(initial))

    def disease_free(self, t: ArrayLike) -> dict[str, Any]:
        """The periodic solution without infection, at a time or an array of times.

        At a pulse it is the value just before. A tally that grows for ever is left out.
        A model that has a formula for it may override this method, and its thresholds then use that.
        """
        known = analysis(self)
        free = known.free.at(checked_times(t))
        stages = self.fixed_stages()
        for name, stage in stages.items():
            free[name] = free.get(stage.also, 0 * np.asarray(t, dtype=float)[()])
        return {name: free[name] for name in names_with_stages(known.system, stages) if name in free}

    def r0(self) -> float:
        """The threshold for invasion: a few cases grow if it is above 1, and dwindle if below.

        R₀ < 1 does not ensure that an established disease dies out.
        """
        return analysis(self).r0

    def growth_rate(self) -> float:
        """The rate at which a few cases grow: the leading Floquet exponent of the infection."""
        return analysis(self).growth_rate

    def cycle(self, guess: History | Run, periods: int = 1) -> Cycle:
        """The orbit near `guess` that repeats after `periods` periods, or an equilibrium, stable or not.

        `guess` is a state, a history, or a run, whose end is used. With delays a run is much the best.
        A total that the equations conserve keeps its value in the guess, and has no multiplier.
        Tallies are left out.
        """
        known = analysis(self)
        return orbit_near(known, start_of_a_period(known, guess), periods).cycle

    def full_start(self, initial: History) -> History | Start:
        """Optional: check a state or a history, and fill in what it leaves out."""
        return initial

    def fixed_stages(self) -> Mapping[str, Stage]:
        """Optional: the compartments that have no equation, because they last a fixed time. Runs then show them."""
        return {}

    def fixed_total(self) -> float | None:
        """Optional: what the compartments always add up to. A cycle then leaves the last one out."""
        return None


def analysis(model: Model) -> Analysis:
    """What has been worked out for a model. Its equations are recorded again each time, so no edit is missed."""
    population = None
    with suppress(Exception):  # a run does not need it, and a threshold reports what is wrong with it
        population = dict(model.population())
    own_formula = type(model).disease_free is not Model.disease_free
    stamp = record(model), population, model.transmission, type(model).disease_free
    kept_stamp, kept = vars(model).get("_kept", (None, None))
    if kept_stamp != stamp:
        check_parameters(model)  # its own __post_init__ may not have
        kept = Analysis(model, stamp[0], model.disease_free if own_formula else None)
        vars(model)["_kept"] = stamp, kept
    return kept  # type: ignore[no-any-return]

"""The base of every model: write the equations, and get runs, thresholds and cycles."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from inspect import get_annotations
from math import inf
from typing import Any, ClassVar

from numpy.typing import ArrayLike

from seirs_engine.errors import checked_times, doubt, plain, spelt_as_in
from seirs_engine.parameters import NEEDS_DATACLASS, doubt_ignored_settings, parameter_names
from seirs_engine.rates.periods import common_period
from seirs_engine.rates.rates import Cosine, is_ever_negative
from seirs_engine.solver.fixed_stages import Stage, is_followed
from seirs_engine.solver.integrate import integrate
from seirs_engine.solver.run import Leg, Run
from seirs_engine.solver.starts import Arriving, CycleStart, History, start_from
from seirs_engine.solver.system import Start, System
from seirs_engine.solver.workspace import constant_steps
from seirs_engine.thresholds.analysis import Analysis
from seirs_engine.thresholds.cycles import Cycle, orbit_near
from seirs_engine.thresholds.disease_free import FreeSolution
from seirs_engine.thresholds.period_map import Coordinates
from seirs_engine.thresholds.time_scales import TimeScales, estimate_time_scales

_RESERVED = ("period", "simulate", "disease_free", "r0", "growth_rate", "cycle", "equations", "pulse", "population")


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
            if name in _RESERVED:
                raise TypeError(f"{cls.__name__} cannot have a field called {name}, which is a method. Rename it.")

    def __init__(self, *values: object, **named: object) -> None:
        if values or named:  # a dataclass has an __init__ of its own
            raise TypeError(NEEDS_DATACLASS.format(type(self).__name__))

    def __post_init__(self) -> None:
        doubt_ignored_settings(self)
        for name in parameter_names(self):
            value = plain(getattr(self, name))
            object.__setattr__(self, name, value)
            if isinstance(value, float) and value != value:
                raise ValueError(f"{name} must be a number, got nan.")
            if is_ever_negative(value) and self._is_transmission(name):
                hint = " A Cosine's amplitude is not a share of its mean." if isinstance(value, Cosine) else ""
                doubt(f"{name} is a transmission parameter, but it falls below zero.{hint}")

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_kept"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_linearised" in state or "_rates" in state:  # the first release also pickled what it had worked out
            state = {name: value for name, value in state.items() if name != "period" and not name.startswith("_")}
        vars(self).update(state)

    @property
    def period(self) -> float:
        """The least common period of the rates and the pulses, or 1 if nothing varies."""
        return common_period(self._analysis().record.periods)

    def simulate(self, initial: History | Run, until: float, rtol: float = 1e-8) -> Run:
        """Solve until the given time, holding each step's error to `rtol` of each compartment's size.

        `initial` is the state at t = 0, which is also the history; or a function of t ≤ 0 that
        returns one. What it leaves out is zero. Or it is an earlier run, of any model with the same
        compartments, and this one carries on from its end. A pulse due at the join is applied.
        If the two models differ in a delayed term, there is a warning: use `Steps` for such a change.
        """
        system = self._analysis().record.system
        start = self._start_of(system, initial)
        leg = Leg(self, integrate(system, start, until, rtol, self._ceiling(start)))
        if isinstance(initial, Run):
            return initial._followed_by(self._readable(leg), leg)
        return Run(self._readable(leg), [leg], constant_history=not callable(initial))

    def disease_free(self, t: ArrayLike) -> dict[str, Any]:
        """The periodic solution without infection, at a time or an array of times.

        At a pulse it is the value just before. A tally that grows for ever is left out.
        """
        times = checked_times(t)
        return self._analysis().free.at(times)

    def r0(self) -> float:
        """The threshold for invasion: a few cases grow if it is above 1, and dwindle if below.

        R₀ < 1 does not ensure that an established disease dies out.
        """
        return self._analysis().r0

    def growth_rate(self) -> float:
        """The rate at which a few cases grow: the leading Floquet exponent of the infection."""
        return self._analysis().growth_rate

    def cycle(self, guess: History | Run, periods: int = 1) -> Cycle:
        """The orbit near `guess` that repeats after `periods` periods, or an equilibrium, stable or not.

        `guess` is a state, a history, or a run, whose end is used. With delays a run is much the best.
        A total that the equations conserve keeps its value in the guess, and has no multiplier.
        Tallies are left out.
        """
        return orbit_near(self._analysis(), guess, periods).cycle

    def _start_of(self, system: System, initial: History | Run) -> Start:
        if isinstance(initial, Run):
            return initial._carried_on(system)
        if isinstance(initial, CycleStart) and initial.names == tuple(system.names):
            return initial.start(system)
        if isinstance(initial, Arriving):
            start = self._start(system, initial)
            healthy = start.state[0] * [name not in self.infected for name in system.names]
            return replace(start, past=constant_steps(-system.reach, 0, (healthy, start.state[1])))
        return self._start(system, initial)

    def _readable(self, leg: Leg) -> Sequence[str]:
        """The compartments of a run. Stages are left out if a subclass's equations do not follow them."""
        names = self._names(leg.trajectory.system.names)
        stages = self._stages()
        if self._is_published() or all(is_followed(self, stage, leg.trajectory) for stage in stages.values()):
            return names
        methods = " and ".join(f"`{stage.inflow}`" for stage in stages.values())
        doubt(
            f"This run has no {' or '.join(stages)}, which are found from the methods {methods}: the delayed terms "
            f"in {type(self).__name__}.equations are not theirs. Override those methods instead."
        )
        return [name for name in names if name not in stages]

    def _analysis(self) -> Analysis:
        """The results so far. The equations are recorded again each time, so that an edit is never missed."""
        fresh = Analysis(self)
        stamp = None if self._is_published() else self._stamp(fresh)
        kept_stamp, kept = vars(self).get("_kept", (None, None))
        if kept is None or kept_stamp != stamp:
            kept = fresh
            vars(self)["_kept"] = stamp, fresh
        return kept  # type: ignore[no-any-return]

    def _stamp(self, analysis: Analysis) -> object:
        population = None
        with suppress(Exception):  # a run does not need it, and a threshold reports what is wrong with it
            population = dict(self.population())
        return analysis.record.fingerprint(), population, self.transmission

    def _is_transmission(self, name: str) -> bool:
        names = self.transmission
        names = [names] if isinstance(names, str) else names
        return spelt_as_in(names, name) in names

    def _has_derived_attributes(self) -> bool:
        """Whether `__post_init__` has stored something besides the parameters."""
        others = vars(self).keys() - {*parameter_names(self), "_kept"}
        return any(not isinstance(getattr(type(self), name, None), cached_property) for name in others)

    def _is_published(self) -> bool:
        kind = type(self)
        return bool(self._published) and all(getattr(kind, name) is own for name, own in self._published.items())

    # Hooks. No model needs them. With these three, one can tell what is known about it and so save work.
    # They are used only while a subclass leaves unchanged all the methods in `_published`.

    _published: ClassVar[Mapping[str, object]] = {}

    def _closed_form(self) -> FreeSolution | None:
        """The disease-free solution."""
        return None

    def _time_scales(self) -> TimeScales | None:
        """What to watch in a long run, and for how long."""
        return None

    def _coordinates(self) -> Coordinates | None:
        """The unknowns of a cycle."""
        return None

    # With these four, it can change how a run starts, what it shows, and when it has blown up.

    def _start(self, system: System, initial: History) -> Start:
        """Check a state or a history, and fill in what it leaves out."""
        return start_from(system, initial)

    def _stages(self) -> Mapping[str, Stage]:
        """The compartments that have no equation, because they last a fixed time."""
        return {}

    def _names(self, followed: Sequence[str]) -> Sequence[str]:
        """The compartments that a reader sees, in order, given those of the equations."""
        return followed

    def _ceiling(self, start: Start) -> float:
        """The size beyond which a compartment has blown up."""
        return inf


def analysis(model: Model) -> Analysis:
    """A model's recorded equations and its disease-free solution, for the layers above."""
    return model._analysis()


def time_scales(model: Model) -> TimeScales:
    """What to watch in a long run of a model, and for how long."""
    known = model._time_scales() if model._is_published() else None
    return known or estimate_time_scales(analysis(model))


def start_of(model: Model, initial: History | Run) -> Start:
    """Where `model.simulate(initial, ...)` would start."""
    return model._start_of(analysis(model).record.system, initial)


def visible_names(model: Model) -> Sequence[str]:
    """The compartments that a model's runs have."""
    return model._names(analysis(model).record.system.names)

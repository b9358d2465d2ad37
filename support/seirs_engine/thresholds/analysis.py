"""What follows from one model's equations: its period, its disease-free solution and its thresholds.

"Free" is short for disease-free. `equations/system.py` defines a tally, and what is upstream of the infection.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from math import exp, inf
from typing import Any

import numpy as np
import scipy

from seirs_engine.equations.recording import Record, record
from seirs_engine.equations.system import System, system_of
from seirs_engine.errors import SolverError
from seirs_engine.parameters import (
    check_is_dataclass,
    has_derived_attributes,
    listed,
    parameter_names,
    scaled_transmission,
)
from seirs_engine.rates.periods import common_period
from seirs_engine.rates.piecewise import Array
from seirs_engine.rates.rates import is_ever_negative
from seirs_engine.thresholds import floquet
from seirs_engine.thresholds.disease_free import FreeSolution, pulse_times, settled_solution, smooth_between
from seirs_engine.thresholds.linear_system import LinearSystem
from seirs_engine.thresholds.linearise import NotProportional, linearise


class Analysis:
    """Each result is worked out when it is first asked for, and then kept."""

    def __init__(self, model: Any, record: Record, own_free: Callable[[Array], dict[str, Any]] | None) -> None:
        """`own_free` is the model's formula for its disease-free solution, if it has one."""
        self.model = model
        self.title = type(model).__name__
        self.record = record
        self.system: System = system_of(record)
        self._own_free = own_free

    @cached_property
    def period_or_inf(self) -> float:
        """The common period. If nothing varies it is that of a rate whose seasons happen to be flat, or else 1."""
        flat = [period for period in self.record.flat_periods.values() if period < inf]
        return common_period(self.system.periods) if self.system.periods else float(max(flat, default=1))

    @cached_property
    def period(self) -> float:
        """The period, which must be finite."""
        if self.period_or_inf == inf:
            name = max(self.system.periods, key=self.system.periods.__getitem__)
            raise ValueError(
                f"{name} is a Steps with period=inf, which never repeats. Thresholds, cycles and the disease-free "
                f"solution need a model that does: give {name} one of its values, or a finite period."
            )
        return self.period_or_inf

    @cached_property
    def free(self) -> FreeSolution:
        """The disease-free solution of every compartment, except tallies that grow for ever."""
        return self._settled([i for i in range(len(self.system.names)) if i not in self.system.roles.tallies])

    @cached_property
    def free_upstream(self) -> FreeSolution:
        """At least as much of it as the infection depends on."""
        if self._own_free:
            given = self._own_free(np.array([self.period]))
            if missing := [self.system.names[i] for i in self.system.roles.fuel if self.system.names[i] not in given]:
                raise ValueError(f"{self.title}.disease_free must give {', '.join(missing)}, which the infected read.")
            return FreeSolution(self._own_free, np.union1d([0, self.period], pulse_times(self.system, self.period)))
        with suppress(ValueError):  # the compartment that does not settle may not matter
            return self.free
        return self._settled(self.system.roles.upstream)

    @cached_property
    def edges(self) -> Array:
        """The times in one period between which the rates and the disease-free solution are all smooth."""
        return smooth_between(self.system, self.free_upstream, self.period)

    @cached_property
    def few_cases(self) -> LinearSystem:
        """The equations of the infected, near the disease-free solution."""
        return linearise(self.system, self.free_upstream, self._infected, self.period, with_factor=False)

    @cached_property
    def growth_rate(self) -> float:
        system = self.few_cases
        for group in system.groups:
            if group.flows.delay.any() and len(group.negative_flows()):
                raise ValueError(
                    f"{self.title} has no threshold that we can find: with delays, no term may take cases out of an "
                    f"infected compartment ({self._infected_names}) except in proportion to that compartment now. "
                    f"{self._advice_on_negative_flows()}"
                )
        return floquet.growth_rate(system)

    @cached_property
    def r0(self) -> float:
        """Find the disease-free solution, linearise near it, and find the threshold of that linear system.

        If new infections are not proportional to the transmission parameters, a slower search divides those.
        """
        try:
            with suppress(NotProportional):
                return floquet.r0(self._proportional_system())
            return self._r0_by_definition()
        except floquet.NeverRemoved:
            raise ValueError(
                f"R₀ of {self.title} is infinite: cases in {self._infected_names} do not decay even without "
                "transmission. Check that `transmission` names every route of infection, and that cases recover or die."
            ) from None

    def _settled(self, watched: list[int]) -> FreeSolution:
        if self.model.population is None:
            raise TypeError(
                f"{self.title} needs a method `population` for thresholds and `disease_free`. "
                "It returns a population without infection, as in {'S': 1}."
            )
        return settled_solution(self.system, self.model.population(), self.period, watched, self.title)

    @property
    def _infected(self) -> list[int]:
        if not self.system.roles.infected:
            raise ValueError(
                f"{self.title}.infected must name the compartments that carry the disease on, as in infected = ('I',)."
            )
        return self.system.roles.infected

    @property
    def _infected_names(self) -> str:
        return ", ".join(self.system.names[i] for i in self._infected)

    def _advice_on_negative_flows(self) -> str:
        names = [name for name in parameter_names(self.model) if is_ever_negative(getattr(self.model, name))]
        if names:
            return f"The cause may be a parameter that falls below zero: {', '.join(names)}."
        return "Write a stage of fixed length as a delay on the flow into the next."

    @cached_property
    def _transmission(self) -> tuple[str, ...]:
        check_is_dataclass(self.model)
        names = listed(self.model, "transmission", parameter_names(self.model), "parameter")
        if not names:
            raise ValueError(
                f"{self.title}.transmission must name the parameters that R₀ divides, as in transmission = ('beta',)."
            )
        return names

    def _proportional_system(self) -> LinearSystem:
        """The usual case, which is quick: new infections are proportional to the transmission parameters."""
        infected = self._infected
        names = self._transmission
        free = self.free_upstream
        if has_derived_attributes(self.model):  # they may hold a copy of a transmission parameter
            raise NotProportional
        try:
            scaled = system_of(record(self.model, names))
        except (TypeError, ValueError):  # the equations need one of them as a plain number
            raise NotProportional from None
        if not scaled.reads_factor([*scaled.slopes, *scaled.pulse]):
            raise ValueError(f"{self.title}.transmission names {', '.join(names)}, which its equations never read.")
        if scaled.infected_from_nothing:  # terms cancel only at the given values, as in 1 − β·exp(−I)
            raise NotProportional
        upstream = [each[i] for each in (scaled.slopes, scaled.pulse) for i in self.system.roles.upstream]
        if scaled.reads_factor(scaled.tape.base[entry] for entry in upstream):  # it acts even without infection
            raise NotProportional
        system = linearise(scaled, free, infected, self.period, with_factor=True)
        if any(len(group.negative_flows()) for group in system.groups):
            raise NotProportional
        return system

    def _r0_by_definition(self) -> float:
        """Divide the transmission parameters, until the growth rate is zero."""

        @cache
        def growth(log_r0: float) -> float:
            return float(scaled_transmission(self.model, exp(-log_r0)).growth_rate())

        direction = 1 if growth(0.0) > 0 else -1
        near = 0.0
        for far in (direction * 0.01 * 2.0 ** np.arange(14)).tolist():
            if growth(far) * growth(0.0) <= 0:
                return exp(scipy.optimize.brentq(growth, near, far, xtol=1e-11))
            if direction < 0 and growth(far) == growth(0.0):
                return 0.0  # transmission changes nothing
            near = far
        if direction > 0:
            raise floquet.NeverRemoved(growth(near))
        raise SolverError(f"{self.title} has no R₀: a few cases decay however large its transmission parameters are.")

"""A model's equations, ready to be solved: their formulas, their delays, and the times at which their rates jump."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import NamedTuple

from seirs_engine.equations.cancellation import cancels, without_cancellation
from seirs_engine.equations.formula import Formula
from seirs_engine.equations.operations import Compartment, Factor, Result, Table, Wave
from seirs_engine.equations.recording import Record
from seirs_engine.equations.tape import Tape
from seirs_engine.equations.terms import Ago
from seirs_engine.equations.turning_points import turning_points
from seirs_engine.rates.periods import Breaks


class Roles(NamedTuple):
    """The part that each compartment plays, from which equations read it. These are lists of their indices."""

    tallies: list[int]  # no equation reads them, other than those of other tallies
    infected: list[int]  # those whose growth R₀ judges, which leaves out tallies
    fuel: list[int]  # the uninfected that the equations of the infected read
    upstream: list[int]  # the fuel, and all the uninfected that it depends on


@dataclass(frozen=True, eq=False)
class System:
    """Equations, and the pulse that acts at every multiple of `pulse_period`."""

    names: Sequence[str]
    infected: Sequence[int]
    tape: Tape
    slopes: Sequence[int]  # the entry of each compartment's slope,
    pulse: Sequence[int]  # and of its value after a pulse
    pulse_period: float
    rate_names: dict[float, str]  # by their periods

    @cached_property
    def read(self) -> list[Compartment | Wave | Table]:
        """The compartments, now and earlier, and the rates, that the slopes or the pulse read."""
        changed = [entry for i, entry in enumerate(self.pulse) if entry != i]
        return self.tape.read_by([*self.slopes, *changed], Compartment, Wave, Table)

    @cached_property
    def delayed(self) -> list[Compartment]:
        """The earlier values that are read, with the shortest delay first."""
        return sorted(each for each in self.read if isinstance(each, Compartment) and each.delay)

    @cached_property
    def inputs(self) -> list[Compartment]:
        """What a formula is given: the compartments now, and then the earlier values."""
        return [Compartment(0.0, i) for i in range(len(self.names))] + self.delayed

    @cached_property
    def delays(self) -> list[float]:
        """The different delays, shortest first."""
        return sorted({each.delay for each in self.delayed})

    @property
    def reach(self) -> float:
        """How far into the past the equations read."""
        return self.delays[-1] if self.delays else 0.0

    @cached_property
    def rates(self) -> list[Wave | Table]:
        """The rates that vary."""
        return [*self.waves, *self.tables]

    @cached_property
    def waves(self) -> list[Wave]:
        """Those of them that are cosines."""
        return [each for each in self.read if isinstance(each, Wave)]

    @cached_property
    def tables(self) -> list[Table]:
        """Those that are given by pieces."""
        return [each for each in self.read if isinstance(each, Table)]

    @cached_property
    def periods(self) -> dict[str, float]:
        """The period of each of those, and of the pulses, by name. If there is none, nothing depends on the time."""
        periods = {self.rate_names[rate.period]: rate.period for rate in self.rates}
        return periods | ({"T": self.pulse_period} if self.pulse_period < inf else {})

    @cached_property
    def breaks(self) -> list[Breaks]:
        """The times that no step may cross: the edges of the rates' pieces, and the short seasons of the equations."""
        edges = [Breaks(table.pieces.edges[:-1] + table.lag, table.period) for table in self.tables]
        return edges + (turning_points(self.tape, self.slopes) if self.rates else [])

    @cached_property
    def slope_formula(self) -> Formula:
        """The function that gives the slopes."""
        return self.formula(self.slopes)

    @cached_property
    def pulse_formula(self) -> Formula:
        """The function that gives the state after a pulse."""
        return self.formula(self.pulse)

    def formula(self, entries: Sequence[int]) -> Formula:
        """The function that gives some entries, from the `inputs` and then any factor on transmission."""
        return Formula(self.tape, entries, self.rates, [*self.inputs, Factor()], self.names)

    def reads_factor(self, entries: Iterable[int]) -> bool:
        """Whether any of these entries depends on the factor on transmission."""
        return bool(self.tape.read_by(entries, Factor))

    @cached_property
    def infected_from_nothing(self) -> list[int]:
        """The infected compartments whose equations do not vanish with the infection."""
        presumed = self.tape.presumed
        return [i for i in self.infected if presumed[self.slopes[i]] != 0 or presumed[self.pulse[i]] != 0]

    def without_infection(self) -> "System":
        """The equations when the infected are held at zero. What only they read, such as a contact rate, drops out."""

        def bases(entries: Sequence[int]) -> list[int]:
            return [self.tape.zero if i in self.infected else self.tape.base[entry] for i, entry in enumerate(entries)]

        return replace(self, infected=(), slopes=bases(self.slopes), pulse=bases(self.pulse))

    def compartments_read(self, i: int) -> set[int]:
        """Those that one compartment's equation or pulse reads. A pulse that adds to a count does not read that."""
        by_slope, by_pulse = (self.tape.read_by([each[i]], Compartment) for each in (self.slopes, self.pulse))
        return {each.number for each in by_slope} | ({each.number for each in by_pulse} - {i})

    @cached_property
    def roles(self) -> Roles:
        """Sort the compartments."""
        everyone = set(range(len(self.names)))
        reads = [self.compartments_read(i) for i in range(len(self.names))]

        def read_by(compartments: Iterable[int]) -> set[int]:
            return set().union(*(reads[i] for i in compartments))

        active = everyone
        while (still_read := read_by(active)) != active:
            active = still_read
        infected = [i for i in self.infected if i in active]
        fuel = read_by(infected) - set(self.infected)
        upstream = fuel
        while (wider := (upstream | read_by(upstream)) - set(self.infected)) != upstream:
            upstream = wider
        return Roles(sorted(everyone - active), infected, sorted(fuel), sorted(upstream))


def system_of(record: Record) -> System:
    """Put a record's notes on a tape. Delays move to what is read, and whatever would cancel is rewritten."""
    tape = Tape([i in record.infected for i in range(len(record.names))])
    entries: list[int] = []  # of each note
    for note in record.notes:
        if type(note) is Result:
            entry = tape.apply(note.op, entries[note.first], entries[note.second])
            entries.append(without_cancellation(tape, entry) if cancels(tape, entry) else entry)
        elif type(note) is Ago:
            entries.append(tape.earlier(entries[note.note], note.delay))
        else:
            entries.append(tape.constant(note) if type(note) is float else tape.input(note))  # type: ignore[arg-type]

    rate_names: dict[float, str] = {}
    for name, period in record.periods.values():
        rate_names.setdefault(period, f"{name} ({period:g})" if name in rate_names.values() else name)
    slopes = [entries[note] for note in record.slopes]
    pulse = [entries[note] for note in record.pulse]
    return System(record.names, record.infected, tape, slopes, pulse, record.pulse_period, rate_names)

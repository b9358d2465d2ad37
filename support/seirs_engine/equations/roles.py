"""The part that each compartment plays, from which equations read it."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from seirs_engine.equations.program import Code, Holders, origins
from seirs_engine.equations.recording import Record


class Roles(NamedTuple):
    """Lists of compartments, by their index."""

    tallies: list[int]  # no equation reads them, other than those of other tallies
    infected: list[int]  # those whose growth R₀ judges, which leaves out tallies
    fuel: list[int]  # the uninfected that the equations of the infected read
    upstream: list[int]  # the fuel, and all the uninfected that it depends on


def roles(record: Record) -> Roles:
    """Sort a model's compartments."""
    system = record.system
    return _roles(system.slots.holders(), system.slopes, system.pulse, record.infected)


@lru_cache(maxsize=256)
def _roles(holders: Holders, slopes: Code, pulse: Code, declared: tuple[int, ...]) -> Roles:
    by_slope = compartments_read(holders, slopes)
    by_pulse = compartments_read(holders, pulse)
    # A pulse that adds to a count of doses reads that count, and it is a tally all the same.
    reads = [by_slope[i] | (by_pulse[i] - {i}) for i in range(len(by_slope))]

    active = set(range(len(reads)))
    while (still_read := _read_by(active, reads)) != active:
        active = still_read
    infected = [i for i in declared if i in active]
    fuel = _read_by(infected, reads) - set(declared)
    upstream = fuel
    while (wider := (upstream | _read_by(upstream, reads)) - set(declared)) != upstream:
        upstream = wider
    return Roles(sorted(set(range(len(reads))) - active), infected, sorted(fuel), sorted(upstream))


def compartments_read(holders: Holders, code: Code) -> list[set[int]]:
    """For each result of the code, the compartments that it depends on, now or earlier."""
    read = origins(code, dict(holders))
    return [set(read[slot]) for slot in code.results]


def _read_by(compartments: Iterable[int], reads: list[set[int]]) -> set[int]:
    return set().union(*(reads[i] for i in compartments))

"""A population of whole people, the ways in which they move, and many random runs of it."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from math import comb, inf
from typing import Any, NamedTuple

import numpy as np

from seirs_engine.chance.gillespie import Arrays, Whole, one_run
from seirs_engine.compiling import compiled
from seirs_engine.errors import SolverError, number, whole
from seirs_engine.rates.fitting import tabulate
from seirs_engine.rates.piecewise import Array, Piecewise
from seirs_engine.rates.rates import Rate, as_rate, profile
from seirs_engine.sweeps import workers
from seirs_engine.sweeps.sweep import progress

MAX_EVENTS = 100_000_000  # in one run
MAX_RUNS = 1_000_000
MAX_LOOKED_UP = 10_000_000  # the most cases for which an incidence function is tabulated


class Move(NamedTuple):
    """Each person in `source` moves to `target` at this rate, times the number in `contact` if there is one."""

    source: str
    target: str
    rate: Rate | float
    contact: str = ""
    incidence: Callable[[Any], Any] | None = None  # a function of that number, to use instead. One move may have one.


class Stay(NamedTuple):
    """A compartment that people leave for `target` a fixed time after they enter it, unless they die first."""

    length: float
    target: str
    leaving: Array  # when each of those who start in it is due to leave


class Pulse(NamedTuple):
    """At `first`, and every `period` after it, each susceptible moves to `target` with the chance `share`."""

    first: float
    period: float
    share: float
    target: str


@dataclass(frozen=True)
class Town:
    """The people in each compartment at the time `since`, and their moves. The susceptibles come first."""

    counts: Mapping[str, int]
    since: float
    infected: Sequence[str]
    moves: Sequence[Move]
    stays: Mapping[str, Stay] = field(default_factory=dict)
    death_rate: float = 0.0  # during a stay. A susceptible baby replaces each of the dead.
    pulse: Pulse | None = None

    def run(self, until: float, runs: int, seed: int) -> tuple[Array, Whole]:
        """When the last infection ends in each run, or inf; and a row of its counts then, or at `until`.

        Each run has random numbers of its own, so it does not matter which core makes it.
        """
        arrays = self._arrays(number("until", until, self.since, ends="()"))
        counts = np.tile(np.array([*self.counts.values()], dtype=np.int64), (whole("runs", runs, 1, MAX_RUNS), 1))
        whole("seed", seed, 0)

        def one(k: int) -> float:
            rng = np.random.default_rng(np.random.SeedSequence(int(seed), spawn_key=(k,)))
            own = counts[k].copy()  # threads that write to neighbouring rows slow each other down
            time: float = compiled(one_run, makes_arrays=True)(arrays, rng, own, MAX_EVENTS)
            counts[k] = own
            if np.isnan(time):
                raise SolverError(
                    f"A run passed the limit of {MAX_EVENTS:,} events, or of {MAX_LOOKED_UP:,} cases at once under "
                    "an incidence function. Try fewer people, or a smaller `until`.",
                    reason="a run passed the limit on events",
                )
            return time

        pool = ThreadPoolExecutor(workers.count())
        try:
            with progress(len(counts), "run") as show:
                times = [one(0)]  # it compiles, and finds a limit before the others start
                for time in pool.map(one, range(1, len(counts))):
                    times.append(time)
                    if len(times) % (len(counts) // 200 + 1) == 0:
                        show(len(times))
        finally:
            pool.shutdown(cancel_futures=True)
        return np.array(times), counts

    def _arrays(self, until: float) -> Arrays:
        names = [*self.counts]

        def numbered(compartments: Any) -> Any:
            return np.array([names.index(name) if name else -1 for name in compartments], dtype=np.int64)

        moves = [move for move in self.moves if move.rate != 0]
        bent = next((k for k, move in enumerate(moves) if move.incidence), -1)
        incidence = moves[bent].incidence
        sizes = np.arange(min(sum(self.counts.values()), MAX_LOOKED_UP) + 1.0 if incidence else 0.0)
        stays = [self.stays.get(name, Stay(inf, "", np.zeros(0))) for name in names]
        pulse = self.pulse or Pulse(inf, inf, 0.0, "")
        return Arrays(
            since=float(self.since),
            until=until,
            infected=numbered(self.infected),
            sources=numbered(move.source for move in moves),
            targets=numbered(move.target for move in moves),
            contacts=numbered(move.contact for move in moves),
            bent=bent,
            incidence=np.array(incidence(sizes) if incidence else sizes, dtype=float),
            **_pieces_of([as_rate("rate", move.rate) for move in moves], self.since),
            stays=np.array([stay.length for stay in stays], dtype=float),
            exits=numbered(stay.target for stay in stays),
            death_rate=float(self.death_rate),
            staying=np.repeat(numbered(names), [len(stay.leaving) for stay in stays]),
            leaving=np.concatenate([stay.leaving for stay in stays]),
            first_pulse=float(pulse.first),
            pulse_period=float(pulse.period),
            pulse_share=float(pulse.share),
            pulse_target=int(numbered([pulse.target])[0]),
        )


def _pieces_of(rates: Sequence[Rate], since: float) -> dict[str, Any]:
    """The polynomial pieces of all the rates in one table, and the piece in which each rate starts."""
    tables = [_polynomials(rate) for rate in rates]
    terms = max(table.coef.shape[1] for table in tables)
    coef = np.vstack([np.pad(table.coef[..., 0], [(0, 0), (0, terms - table.coef.shape[1])]) for table in tables])
    first_pieces, first_ends = [], []
    following: list[int] = []
    for table in tables:
        age = since % table.edges[-1]
        piece = table.piece(np.array(age))
        first_pieces.append(len(following) + piece)
        first_ends.append(since - age + table.edges[piece + 1])
        following += (len(following) + np.roll(np.arange(len(table.coef)), -1)).tolist()
    # A polynomial on [0, 1] never passes the greatest of its coefficients in Bernstein's basis.
    to_bernstein = np.array([[comb(k, j) / comb(terms - 1, j) for k in range(terms)] for j in range(terms)])
    return {
        "first_pieces": np.array(first_pieces, dtype=np.int64),
        "first_ends": np.array(first_ends),
        "lengths": np.concatenate([np.diff(table.edges) for table in tables]),
        "ceilings": (coef @ to_bernstein).max(axis=1).clip(min=0),
        "following": np.array(following, dtype=np.int64),
        "coef": np.ascontiguousarray(coef, dtype=float),
    }


def _polynomials(rate: Rate) -> Piecewise:
    """A rate over one period. If it never repeats, its last piece never ends."""
    known = profile(rate)
    if not known.varies:
        return Piecewise(np.array([0, inf]), np.full((1, 1, 1), known.mean))
    pieces = known.pieces or tabulate("rate", lambda t: rate(t)[:, None], np.linspace(0, rate.period, 9))
    return Piecewise(np.append(pieces.edges[:-1], rate.period), pieces.coef)

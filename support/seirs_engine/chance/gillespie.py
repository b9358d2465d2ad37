"""One random run, by Gillespie's method. It takes no steps in time, and so is exact in distribution.

A rate that varies is *thinned*: events are proposed at a ceiling on it, and each is kept with the chance
rate/ceiling. Whatever has a set time waits in a heap. If that comes before the next random event, the
random one is forgotten, which is exact because its waiting time has no memory.
"""

from heapq import heappop, heappush
from math import inf, nan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seirs_engine.compiling import helper
from seirs_engine.rates.piecewise import Array

Whole = NDArray[np.int64]

# An entry of the heap is (time, source, target), or one of these in place of the source.
END, PULSE, NEW_PIECE = -3, -2, -1


class Arrays(NamedTuple):
    """A town as compiled code reads it. Compartments, moves and the pieces of their rates are numbered."""

    since: float
    until: float
    infected: Whole
    sources: Whole  # of each move
    targets: Whole
    contacts: Whole  # the compartment whose size multiplies its rate, or -1
    bent: int  # the move for which that size is looked up in `incidence`, or -1
    incidence: Array
    first_pieces: Whole
    first_ends: Array  # the time at which that piece ends
    lengths: Array  # of each piece
    ceilings: Array
    following: Whole
    coef: Array
    stays: Array  # the fixed time for which each compartment holds people, or inf
    exits: Whole  # where they go then
    death_rate: float  # during a stay. The dead are replaced by babies in compartment 0.
    staying: Whole  # the compartment of each person who starts within a stay
    leaving: Array  # and the time at which it ends
    first_pulse: float
    pulse_period: float
    pulse_share: float  # of compartment 0
    pulse_target: int


def one_run(town: Arrays, rng: np.random.Generator, counts: Whole, limit: int) -> float:
    """Change `counts` until nobody is infected, and return that time; or inf at the end, or NaN at a limit."""
    t = town.since
    pieces = town.first_pieces.copy()
    ends = town.first_ends.copy()
    heap = [(town.until, END, 0)]
    heappush(heap, (town.first_pulse, PULSE, town.pulse_target))
    for move in range(len(pieces)):
        heappush(heap, (ends[move], NEW_PIECE, move))
    for k in range(len(town.staying)):
        stage = town.staying[k]
        heappush(heap, _end_of_stay(stage, town.exits[stage], town.leaving[k], t + rng.exponential() / town.death_rate))
    at_risk = np.zeros(len(pieces))
    totals = np.zeros(len(pieces))
    ceilings = town.ceilings[pieces]

    for _ in range(limit):
        cases = 0
        for k in range(len(town.infected)):
            cases += counts[town.infected[k]]
        if cases == 0:
            return t

        total = 0.0
        for move in range(len(pieces)):
            people = float(counts[town.sources[move]])
            if move == town.bent:
                if counts[town.contacts[move]] >= len(town.incidence):
                    return nan
                people *= town.incidence[counts[town.contacts[move]]]
            elif town.contacts[move] >= 0:
                people *= counts[town.contacts[move]]
            at_risk[move] = people
            total += people * ceilings[move]
            totals[move] = total

        t += rng.exponential() / total
        if t < heap[0][0]:
            drawn = rng.random() * total
            move = 0
            for k in range(len(pieces) - 1):  # counting is quicker than a search, whose end cannot be foreseen
                move += totals[k] <= drawn
            if ends[move] < inf:  # a piece that never ends is constant
                piece = pieces[move]
                x = 1 - (ends[move] - t) / town.lengths[piece]
                rate = 0.0
                for term in range(town.coef.shape[1] - 1, -1, -1):
                    rate = rate * x + town.coef[piece, term]
                if not totals[move] - drawn < at_risk[move] * rate:
                    continue
            source, target = town.sources[move], town.targets[move]
        else:
            t, source, target = heappop(heap)

        if source == END:
            return inf
        if source == NEW_PIECE:
            pieces[target] = town.following[pieces[target]]
            ends[target] += town.lengths[pieces[target]]
            ceilings[target] = town.ceilings[pieces[target]]
            heappush(heap, (ends[target], NEW_PIECE, target))
        elif source == PULSE:
            reached = rng.binomial(counts[0], town.pulse_share)
            counts[0] -= reached
            counts[target] += reached
            heappush(heap, (t + town.pulse_period, PULSE, target))
        else:
            counts[source] -= 1
            counts[target] += 1
            if town.stays[target] < inf:
                death = t + rng.exponential() / town.death_rate
                heappush(heap, _end_of_stay(target, town.exits[target], t + town.stays[target], death))
    return nan


@helper
def _end_of_stay(stage: int, exit: int, leaving: float, death: float) -> tuple[float, int, int]:
    return (leaving, stage, exit) if leaving < death else (death, stage, 0)

"""Fit a function of time with polynomial pieces, finding its jumps on the way."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from math import comb, sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seirs_engine.errors import SolverError, caution, numbers
from seirs_engine.rates.piecewise import Array, Piecewise

Sampler = Callable[[Array], Array]  # m times -> an (m, n) array of values

PROBES = 10_000  # a user's function is looked at this often: more than hourly, in a year
MAX_PIECES = 20_000
MAX_COEFFICIENTS = 20_000_000
TOLERANCE = 1e-11
NARROWEST = 1e-12  # no piece is halved beyond this share of the whole interval
BATCH = 2**21  # values asked for at one time


class OfArrays:
    """A function of time that also takes an array of times, and so can be sampled quickly."""


def one_at_a_time(name: str, func: Callable[[float], Any], shape: tuple[int, ...] = ()) -> Sampler:
    """Turn a function of one time, which returns a number or an array of this shape, into a function of many."""
    size = int(np.prod(shape))
    if isinstance(func, OfArrays):
        return lambda t: func(t).reshape(len(t), size)

    def sample_numbers(t: Array) -> Array:
        values = []
        for time in t.tolist():
            value = func(time)
            values.append(value if isinstance(value, float) else _checked(name, value, shape, time).item())
        return np.array(values).reshape(-1, 1)

    def sample_arrays(t: Array) -> Array:
        values = np.empty((len(t), size))
        for k, time in enumerate(t.tolist()):
            values[k] = _checked(name, func(time), shape, time)  # a copy: the function may fill the same array again
        return values

    return sample_numbers if size == 1 else sample_arrays


def _checked(name: str, value: Any, shape: tuple[int, ...], time: float) -> Array:
    try:
        array = numbers(f"{name} at t = {time:.6g}", value, truths=True)
    except ValueError:  # rows of different lengths
        array = np.zeros(0)
    if array.shape != shape and not array.size == np.prod(shape) == 1:
        wanted = f"an array of shape {shape}" if shape else "one number"
        raise ValueError(f"{name} must return {wanted}, got {' '.join(repr(value).split())[:80]} at t = {time:.6g}.")
    return array.ravel()


class _Probes(NamedTuple):
    """A function's values at many even times. They reveal brief events, and noise."""

    times: Array
    blends: Array  # the values, or with many components a few weighted sums of them
    weights: Array
    largest: Array  # of each component


@dataclass(frozen=True)
class _Goal:
    """What is to be fitted, and how well."""

    name: str
    func: Sampler
    span: float
    terms: int
    floor: float
    probes: _Probes | None
    tolerance: float = TOLERANCE


def tabulate(
    name: str, func: Sampler, edges: ArrayLike, terms: int = 14, probes: int = 0, floor: float = 1e-3, width: int = 1
) -> Piecewise:
    """Fit `func` between `edges`, splitting every piece whose relative error is above TOLERANCE.

    The fit must also match at `probes` even times. Below `floor` times its largest value, a
    component is held to an absolute error. A function with few digits is fitted to those that it has.
    `width` is roughly the number of components, which sets how many times are asked for at once.
    """
    given = np.asarray(edges, dtype=float)
    span = given[-1] - given[0]
    if not probes:
        return _pieces(_Goal(name, func, span, terms, floor, None), given, width)

    probed = _probe(func, given[0] + span * (np.arange(probes) + sqrt(0.5)) / probes)
    noise = _noise(probed.blends)
    if noise < 0.01 * TOLERANCE:
        return _pieces(_Goal(name, func, span, terms, floor, probed), given)
    if noise > 1e-6:  # it may be a staircase, which can be fitted exactly
        try:
            return _pieces(_Goal(name, func, span, terms, floor, probed), given)
        except SolverError:
            if noise > 1e-3:
                raise
        caution(f"{name} is rough at the level of {noise:.0e} of its size, and is smoothed. Results are no better.")
    # Many short pieces of low degree average the noise out.
    short = np.union1d(given, np.linspace(given[0], given[-1], 257)) if noise > 1e-9 else given
    goal = _Goal(name, func, span, min(terms, 6) if noise > 1e-9 else terms, 1.0, probed, max(30 * noise, TOLERANCE))
    return _pieces(goal, short)


def _probe(func: Sampler, times: Array) -> _Probes:
    width = func(times[:1]).shape[1]
    weights = np.zeros((width, min(width, 32)))
    weights[np.arange(width), np.arange(width) % 32] = 1 + np.sqrt(np.arange(width)) % 1
    blends = []
    largest = np.zeros(width)
    for batch in np.array_split(times, 1 + len(times) * width // BATCH):
        values = func(batch)
        blends.append(values @ weights)
        largest = np.maximum(largest, np.abs(values).max(axis=0))
    return _Probes(times, np.concatenate(blends), weights, largest)


def _noise(values: Array) -> float:
    """How far evenly spaced values stray from a smooth curve, as a share of their size. A few jumps do not count."""
    order = 20
    roughness = np.abs(np.diff(values, order, axis=0)) / sqrt(comb(2 * order, order))
    typical = np.sort(roughness, axis=0)[9 * len(roughness) // 10]
    return float((typical / (np.abs(values).max(axis=0) + 1e-300)).max())


class _Piece(NamedTuple):
    start: float
    end: float
    coef: Array


def _pieces(goal: _Goal, given: Array, width: int = 1) -> Piecewise:
    """Split pieces until all fit."""
    starts = given[:-1]
    ends = given[1:]
    fixed = set(given.tolist())  # edges that must stay
    done: list[_Piece] = []
    width = len(goal.probes.largest) if goal.probes else width
    while len(starts):
        _check_count(goal, len(done) + len(starts), len(given), width)
        coef, good = _fit_in_batches(goal, starts, ends, width)
        if good.all() and len(starts) == len(given) - 1 and not done:
            return Piecewise(given, coef)
        width = coef.shape[2]
        done += map(_Piece, starts[good], ends[good], coef[good])
        starts = starts[~good]
        ends = ends[~good]
        cuts, at_jump = _cuts(goal, starts, ends)
        fixed.update(cuts[at_jump].tolist())
        starts = np.concatenate([starts, cuts])
        ends = np.concatenate([cuts, ends])
    pieces = _rejoined(goal, sorted(done, key=lambda piece: piece.start), fixed)
    edges = np.array([piece.start for piece in pieces] + [given[-1]])
    return Piecewise(edges, np.array([piece.coef for piece in pieces]))


def _check_count(goal: _Goal, count: int, given: int, width: int) -> None:
    if count > MAX_PIECES + given:
        raise SolverError(
            f"{goal.name} is too rough to fit with {MAX_PIECES:,} polynomial pieces. "
            "List its jumps and kinks as breakpoints, and check that it is not random or noisy."
        )
    if count * goal.terms * width > MAX_COEFFICIENTS:
        raise SolverError(
            f"{goal.name} has too many jumps for its size: its {width:,} entries can have at most "
            f"{MAX_COEFFICIENTS // (goal.terms * width):,} polynomial pieces. Use fewer jumps, or fewer compartments."
        )


def _fit_in_batches(goal: _Goal, starts: Array, ends: Array, width: int) -> tuple[Array, NDArray[np.bool_]]:
    size = max(BATCH // (2 * goal.terms * width), 1)
    if len(starts) <= size:
        return _fit(goal, starts, ends)
    fits = [_fit(goal, starts[at : at + size], ends[at : at + size]) for at in range(0, len(starts), size)]
    return np.concatenate([coef for coef, _ in fits]), np.concatenate([good for _, good in fits])


def _fit(goal: _Goal, starts: Array, ends: Array) -> tuple[Array, NDArray[np.bool_]]:
    """The polynomial of each piece, and whether it is good enough."""
    terms = goal.terms
    widths = (ends - starts)[:, None]
    # The nodes keep clear of the edges, where a function may jump.
    inset = np.minimum(0.1 * NARROWEST * goal.span / widths, 1e-3)
    x = inset + (1 - 2 * inset) * _nodes(terms)
    t = starts[:, None] + widths * x
    y = goal.func(t.ravel()).reshape(*t.shape, -1)
    basis = np.vander(x.ravel(), terms, increasing=True).reshape(*t.shape, terms)
    coef = np.linalg.solve(basis[:, :terms], y[:, :terms] - y[:, :1])
    coef[:, 0] += y[:, 0]

    allowed = _allowed(goal, np.abs(y).max(axis=1), widths)
    errors = np.abs(basis[:, terms:] @ coef - y[:, terms:]).max(axis=1)
    good = (errors <= allowed).all(axis=1)
    if goal.probes:
        times, blends, weights, _ = goal.probes
        firsts = times.searchsorted(t[:, 0])
        stops = times.searchsorted(t[:, terms - 1])
        for k in np.flatnonzero(good & (firsts < stops)):
            held = slice(firsts[k], stops[k])
            powers = np.vander((times[held] - starts[k]) / widths[k], terms, increasing=True)
            good[k] = (np.abs(powers @ (coef[k] @ weights) - blends[held]) <= 2 * allowed[k] @ weights).all()
    return coef, good | (widths[:, 0] <= NARROWEST * goal.span)


def _allowed(goal: _Goal, size: Array, widths: Array) -> Array:
    """The error allowed to each component on each piece."""
    least = goal.floor * (goal.probes.largest if goal.probes else size.max(axis=0))
    # Beside an infinite slope, round-off in t spoils the values. A narrow piece adds little to an integral.
    narrowness = 1e-4 * goal.span / widths
    spoilt = np.where(narrowness > 1, TOLERANCE * narrowness * np.maximum(size, 1000 * least), 0)
    return np.asarray(goal.tolerance * np.maximum(size, least) + spoilt + 1e-300)


def _cuts(goal: _Goal, starts: Array, ends: Array) -> tuple[Array, NDArray[np.bool_]]:
    """Where to split each piece, and whether that is a jump. Any other piece is halved."""
    middles = (starts + ends) / 2
    at_jump = np.zeros(len(starts), dtype=bool)
    rows = np.flatnonzero(ends - starts <= goal.span / 16)
    if not goal.probes or not len(rows):
        return middles, at_jump

    # Bisect toward the larger change. Across a jump it does not shrink.
    scale = goal.probes.largest + 1e-300
    margin = 0.1 * NARROWEST * goal.span
    low = starts[rows] + margin
    high = ends[rows] - margin
    at_low = goal.func(low) / scale
    at_high = goal.func(high) / scale
    before = np.abs(at_high - at_low).sum(axis=1)
    for turn in range(1, 65):
        middle = (low + high) / 2
        at_middle = goal.func(middle) / scale
        left = np.abs(at_middle - at_low).sum(axis=1) > np.abs(at_high - at_middle).sum(axis=1)
        high[left] = middle[left]
        at_high[left] = at_middle[left]
        low[~left] = middle[~left]
        at_low[~left] = at_middle[~left]
        if turn % 8 == 0:
            change = np.abs(at_high - at_low).sum(axis=1)
            lasts = change > before / 8
            rows, low, high, at_low, at_high, before = (a[lasts] for a in (rows, low, high, at_low, at_high, change))
            if not len(rows):
                break
    inside = np.minimum(high - starts[rows], ends[rows] - high) > NARROWEST * goal.span
    middles[rows[inside]] = high[inside]
    at_jump[rows[inside]] = True
    return middles, at_jump


def _rejoined(goal: _Goal, pieces: list[_Piece], fixed: set[float]) -> list[_Piece]:
    """Halving leaves a trail of slivers beside a kink. Join those that one polynomial fits."""
    kept = pieces[:1]
    for piece in pieces[1:]:
        last = kept[-1]
        if min(piece.end - piece.start, last.end - last.start) < goal.span / 64 and piece.start not in fixed:
            coef, good = _fit(goal, np.array([last.start]), np.array([piece.end]))
            if good[0]:
                kept[-1] = _Piece(last.start, piece.end, coef[0])
                continue
        kept.append(piece)
    return kept


@cache
def _nodes(terms: int) -> Array:
    """Chebyshev points in [0, 1] to fit at, then the points between them to test at."""
    x = (1 - np.cos(np.pi * np.arange(2 * terms - 1) / (2 * terms - 2))) / 2
    return np.concatenate([x[::2], x[1::2]])

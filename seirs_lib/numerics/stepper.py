"""The compiled stepper: Dormand and Prince's method of order 8, with delays and pulses.

Each step is stored as a polynomial of degree 7, which gives both the output and the delayed
values. The error of every component is held relative to that component's size. The infected
components are stored as a number times a power of two, so they never underflow.
"""

from math import ldexp, log, sqrt
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload
from numpy.polynomial import Polynomial

from .compiled import EQUATIONS, inline, njit, on_first_use
from .piecewise import Array

TERMS = 8  # coefficients in one step's polynomial
LANES = 4  # states are padded to a multiple of this, so that the processor can add four at once
FUZZ = 1e-14  # times closer than this, relative to their size, are the same time
FINISHED, PAUSED, STALLED, BLEW_UP = range(4)


def _tableau() -> tuple[Array, Array]:
    """Weights of the 16 slopes for each stage, both error estimates, and each power of x; and the nodes."""
    from scipy.integrate import DOP853

    method: Any = DOP853
    stages, errors, first, last = np.zeros((16, 16)), np.zeros((2, 16)), np.eye(16)[0], np.eye(16)[12]
    stages[:12, :12], stages[12, :12], stages[13:] = method.A, method.B, method.A_EXTRA
    errors[:, :13] = method.E5, method.E3
    nested = np.vstack([stages[12], first - stages[12], 2 * stages[12] - first - last, method.D])
    x = Polynomial([0, 1])
    basis = [(x ** (j // 2 + 1) * (1 - x) ** ((j + 1) // 2)).coef for j in range(TERMS - 1)]
    dense = np.array([np.pad(row, (0, TERMS - len(row))) for row in basis]).T @ nested
    dense[1] = first
    return np.vstack([stages, errors, dense]), np.concatenate([method.C, [1], method.C_EXTRA])


@overload(_tableau)
def _tableau_as_constants() -> Any:
    """Numba runs this only when it compiles, so a warm start does not wait for SciPy to load."""
    weights, nodes = _tableau()
    return lambda: (weights, nodes)


_ERROR_ROW, _DENSE_ROW = 16, 18


@inline
def _combine(out: Array, slopes: Array, weights: Array, count: int, h: float) -> None:
    """out = h × the first `count` slopes, weighted by one row of the tableau. Unsigned indices are faster."""
    for i in range(0, len(out), LANES):
        a = b = c = d = 0.0
        for j in range(count):
            w, u, v = weights[np.uint64(j)], np.uint64(j), np.uint64(i)
            a += w * slopes[u, v]
            b += w * slopes[u, v + np.uint64(1)]
            c += w * slopes[u, v + np.uint64(2)]
            d += w * slopes[u, v + np.uint64(3)]
        out[i], out[i + 1], out[i + 2], out[i + 3] = h * a, h * b, h * c, h * d


def _advance(
    rhs: Any, p: Array, delays: Array, scaled: Array, stops: Array, pulsed: Array, jump: Array,
    rtol: float, max_step: float, ceiling: float,
    y: Array, state: Array, edges: Array, coef: Array, power: Array, work: Array, past: Array,
) -> int:  # fmt: skip
    """Step on until the last stop, or pause when the storage is full or Python is due a turn.

    `state` holds the next step size, the number of steps stored, the index of the next stop, and
    the power of two in which the `scaled` components of `y` are measured.
    """
    n, h, k, stop, exponent = len(y), state[0], int(state[1]), int(state[2]), int(state[3])
    slopes, stage, end, spare, cursor = work[:16], work[16], work[17], work[18], past[2, :, 0]
    (weights, nodes), shortest, longest, fresh = _tableau(), np.inf, 0.0, True
    for j in range(len(delays)):
        longest = max(longest, delays[j])
        shortest = min(shortest, delays[j]) if delays[j] > 0 else shortest
    unit, true_past, scaled_past = ldexp(1.0, exponent), past[0].ctypes, past[1].ctypes

    for _ in range(20_000):
        state[0], state[1], state[2], state[3] = h, k, stop, exponent
        if stop == len(stops):
            return FINISHED
        if k == len(power):
            return PAUSED
        t, step = edges[k], min(h, max_step)
        if step < FUZZ * t or step < 1e-300:
            return STALLED
        if shortest < step < 6 * shortest:  # a few plain steps cost less than one that must iterate
            step = shortest
        lands = t + 1.01 * step >= stops[stop]
        edges[k + 1] = stops[stop] if lands else t + step
        step, power[k] = edges[k + 1] - t, exponent
        hair = min(3 * FUZZ * (t + step + longest), step / 2)
        for i in range(n):
            end[i] = coef[k, 0, i] = y[i]

        # A step longer than a delay reads its own polynomial, and is repeated until that settles.
        overlaps, change = step - hair > shortest, 0.0
        if longest > 0:
            for m in range(1, TERMS):
                for i in range(n):
                    coef[k, m, i] = 0.0
        for repeat in range(16 if overlaps else 1):
            change = 0.0
            for s in range(0 if fresh or overlaps else 1, 16):
                _combine(stage, slopes, weights[s], s, step)
                for i in range(n):
                    stage[i] += y[i]
                now = t + nodes[s] * step
                inside = min(max(now, t + hair), t + step - hair)
                for j in range(len(delays)):
                    c = int(cursor[j])
                    while c < k and edges[c + 1] <= inside - delays[j]:
                        c += 1
                    while c > 0 and edges[c] > inside - delays[j]:
                        c -= 1
                    cursor[j], then, ratio = c, unit, 1.0
                    if delays[j] > 0 and power[c] != exponent:
                        then, ratio = ldexp(1.0, int(power[c])), ldexp(1.0, min(int(power[c]) - exponent, 900))
                    x = min(max((now - delays[j] - edges[c]) / (edges[c + 1] - edges[c]), 0.0), 1.0)
                    for i in range(n):
                        value = stage[i]
                        if delays[j] > 0:
                            value = 0.0
                            for m in range(TERMS - 1, -1, -1):
                                value = value * x + coef[c, m, i]
                        past[0, j, i] = value * then if scaled[i] else value
                        past[1, j, i] = value * ratio if scaled[i] else value
                rhs(now, inside, unit, exponent * log(2), stage.ctypes, true_past, scaled_past,
                    p.ctypes, slopes[s].ctypes)  # fmt: skip
                if s == 12:
                    for i in range(n):
                        change += abs(stage[i] - end[i]) / (rtol * max(abs(y[i]), abs(stage[i])) + 1e-300)
                        end[i] = stage[i]
            fresh = False
            for m in range(1, TERMS):
                _combine(coef[k, m], slopes, weights[_DENSE_ROW + m], 16, step)
            if repeat > 1 and change < 0.03:
                break

        _combine(stage, slopes, weights[_ERROR_ROW], 13, step)
        _combine(spare, slopes, weights[_ERROR_ROW + 1], 13, step)
        fifth = third = least = 0.0
        for i in range(n):
            allowed = rtol * max(abs(y[i]), abs(end[i])) + 1e-300
            fifth += (stage[i] / allowed) ** 2
            third += (spare[i] / allowed) ** 2
            least += 1e-3 * rtol * (spare[i] / allowed) ** 2 if abs(y[i]) > 0.01 * abs(end[i]) else 0.0
        # The fifth-order estimate can vanish by chance. The square of the third-order one has the
        # same order as their blend, and at this weight is normally a tenth of it or less.
        error = max(fifth / sqrt(fifth + 0.01 * third + 1e-300), least)
        if not error < 1e6 or (overlaps and not change < 0.03):  # also catches NaN
            h = step / 3
            continue
        proposal = step * min(6.0, 0.8 / sqrt(sqrt(sqrt(error + 1e-300))))
        h = max(h, proposal) if step < h and proposal > step else proposal
        if error > 1:
            continue

        k += 1
        for i in range(n):
            y[i], slopes[0, i] = end[i], slopes[12, i]
        if lands:
            if pulsed[stop]:
                for i in range(n):
                    y[i] = 0.0
                    for j in range(n):
                        y[i] += jump[i, j] * end[j]
            stop, fresh = stop + 1, True
        largest = 0.0
        for i in range(n):
            if abs(y[i]) * (unit if scaled[i] else 1.0) > ceiling:
                state[1] = k
                return BLEW_UP
            if 0 < abs(y[i]) < 1e-280:  # underflow, which rescaling keeps the infection far from
                y[i], fresh = 0.0, True
            largest = max(largest, abs(y[i]) * scaled[i])
        if largest > 2.0**64 or 0 < largest < 2.0**-64:
            shift = int(log(largest) / log(2))
            for i in range(n):
                y[i] = ldexp(y[i], -shift) if scaled[i] else y[i]
            exponent, fresh = exponent + shift, True
            unit = ldexp(1.0, exponent)
    state[0], state[1], state[2], state[3] = h, k, stop, exponent
    return PAUSED


_f, _v, _m, _t = types.float64, types.float64[::1], types.float64[:, ::1], types.float64[:, :, ::1]
_SIGNATURE = types.int64(types.FunctionType(EQUATIONS), *[_v] * 5, _m, _f, _f, _f, _v, _v, _v, _t, _v, _m, _t)


def _compiler(**options: Any) -> Any:
    # The stepper allocates nothing, so it needs no reference counts. Calling its one overload
    # directly saves Numba from working out the types of the arguments on every run.
    jit = njit(_SIGNATURE, nogil=True, _nrt=False, fastmath={"contract"}, no_cfunc_wrapper=True, **options)
    return lambda func: jit(func).get_overload(_SIGNATURE)


advance = on_first_use(_advance, _compiler)

"""The periodic solution of u′ = inflow − (loss + r(t))·u, as for the susceptibles without infection."""

from dataclasses import dataclass
from functools import cache, lru_cache
from math import expm1, pi
from typing import Any

import numpy as np

from seirs_engine.equations.recording import record
from seirs_engine.equations.wide_numbers import true_size
from seirs_engine.model import Model
from seirs_engine.rates.piecewise import Piecewise
from seirs_engine.rates.rates import Cosine, Rate, profile
from seirs_engine.solver.integrate import integrate
from seirs_engine.solver.system import start_at

HARMONICS = 16  # of a gentle cosine. Harmonic k is at most 1/(2k − 1) of the one before it.
TERMS = 24  # of the Taylor series on each piece
PIECES = 10  # in each period of the cosine

_SHARES = np.arange(PIECES + 1) / PIECES  # of the period, at the pieces' edges
_TURNS = 2j * pi * np.arange(HARMONICS + 1)


@dataclass(frozen=True)
class _TwoCopies(Model):
    """The equation is linear, so every solution is a blend of two."""

    inflow: float
    loss: float
    r: Any

    def equations(self, u: Any, v: Any) -> dict[str, Any]:
        leaving = self.loss + self.r
        return {"u": self.inflow - leaving * u, "v": self.inflow - leaving * v}


def periodic_level(inflow: float, loss: float, r: Rate, period: float) -> Piecewise:
    """The solution over one period, which is a multiple of that of r."""
    mean_loss = loss + profile(r).mean
    if not profile(r).varies or not inflow:
        return Piecewise(np.array([0, period]), np.full((1, 1, 1), inflow / mean_loss))
    if isinstance(r, Cosine) and r.period == period and abs(r.amplitude) * period <= 2 * pi:
        return _from_fourier_series(inflow, mean_loss, r)
    return _from_a_run(inflow, loss, r, period)


@lru_cache(maxsize=256)
def _from_a_run(inflow: float, loss: float, r: Rate, period: float) -> Piecewise:
    """Models that differ only in their contact rates share this."""
    mean_loss = loss + profile(r).mean
    level = inflow / mean_loss
    run = integrate(record(_TwoCopies(inflow, loss, r)).system, start_at([0, level]), period, 1e-12)
    gained = true_size(run.end)[0]
    share = gained / -expm1(-mean_loss * period) / level  # of the second copy
    edges, coef, power = run.tail(0.0)
    return Piecewise(edges, true_size((coef, power[:, None])) @ np.array([[1 - share], [share]]))


def _from_fourier_series(inflow: float, mean_loss: float, r: Cosine) -> Piecewise:
    """The solution for a gentle cosine, which needs no run."""
    peak = r.peak / r.period % 1
    harmonics = np.array(_harmonics(inflow, mean_loss, r)) * np.exp(-peak * _TURNS)
    at_starts, taylor = _taylor_of_harmonics()
    coef = ((at_starts * harmonics) @ taylor).real
    needed = np.flatnonzero(np.abs(coef).max(axis=0) > 1e-16 * coef[:, 0].min())[-1] + 1
    return Piecewise(r.period * _SHARES, coef[:, :needed, None].copy())


@cache
def _taylor_of_harmonics() -> tuple[Any, Any]:
    """Each harmonic's value at the start of each piece, and the Taylor series that multiplies that on the piece."""
    taylor = np.ones((len(_TURNS), TERMS), dtype=complex)
    taylor[:, 1:] = np.outer(_TURNS / PIECES, 1 / np.arange(1, TERMS)).cumprod(axis=1)
    return np.exp(np.outer(_SHARES[:-1], _TURNS)), taylor


def _harmonics(inflow: float, mean_loss: float, r: Cosine) -> list[complex]:
    """The numbers c[k] for which u is the real part of the sum of c[k]·exp(2πik(t − peak)/period).

    The cosine ties each harmonic to its two neighbours, so their ratios form a continued fraction.
    """
    half = r.amplitude / 2
    ratios = [0j]
    for k in range(HARMONICS, 0, -1):
        ratios.append(-half / (mean_loss + 2j * pi * k / r.period + half * ratios[-1]))
    mean = inflow / (mean_loss + r.amplitude * ratios[-1].real)
    harmonics = [complex(mean), 2 * mean * ratios.pop()]
    while len(ratios) > 1:  # the first is only the zero that began the fraction
        harmonics.append(harmonics[-1] * ratios.pop())
    return harmonics

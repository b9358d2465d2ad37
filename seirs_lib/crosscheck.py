"""A second solver, to confirm counterexamples and to test the first.

It shares no code or method with the stepper: the equations are typed again here, and SciPy's
multistep LSODA solves them, by the method of steps where there are delays. It is about a hundred
times slower, takes only constant histories and positive delays, and follows no E or R with delays.
"""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from itertools import pairwise
from math import exp
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from . import PeriodicSEIRS, PulsedSEIRS, PulsedSVEIRS, SolverError
from .numerics.piecewise import Array


class SciPyRun:
    """A solution from `scipy_run`, read like a `Run`."""

    def __init__(self, names: str, logged: str = "") -> None:
        self.names, self.logged = names, logged
        self.starts: list[float] = []
        self.pieces: list[Any] = []

    def extend(self, rhs: Callable[..., Any], a: float, b: float, y: Array, rtol: float, atol: Any) -> Array:
        """Solve on over [a, b], and return the state at b."""
        result = solve_ivp(rhs, (a, b), y, "LSODA", rtol=rtol, atol=atol, dense_output=True)
        if not result.success:
            raise SolverError(f"SciPy stopped at t = {result.t[-1]:.6g}: {result.message}")
        self.starts.append(a)
        self.pieces.append(result.sol)
        return np.array(result.y[:, -1])

    @property
    def t(self) -> Array:
        return np.concatenate([piece.ts for piece in self.pieces])

    def __getitem__(self, name: str) -> Array:
        values = np.concatenate([piece(piece.ts)[self.names.index(name)] for piece in self.pieces])
        return np.exp(values) if name in self.logged else values

    def value(self, name: str, t: ArrayLike) -> Any:
        return np.exp(self._stored(name, t)) if name in self.logged else self._stored(name, t)

    def log(self, name: str, t: ArrayLike | None = None) -> Any:
        stored = self._stored(name, self.t if t is None else t)
        with np.errstate(invalid="ignore", divide="ignore"):
            return stored if name in self.logged else np.log(stored)

    def at(self, t: ArrayLike) -> dict[str, Any]:
        return {name: self.value(name, t) for name in self.names}

    def _stored(self, name: str, t: ArrayLike) -> Any:
        times = np.ravel(t).astype(float)
        owner, values = np.maximum(np.searchsorted(self.starts, times - 1e-9) - 1, 0), np.empty(len(times))
        for k in np.unique(owner):
            values[owner == k] = self.pieces[k](times[owner == k])[self.names.index(name)]
        return values.reshape(np.shape(t))[()]


def scipy_run(model: Any, initial: Mapping[str, float], until: float, rtol: float = 1e-10) -> SciPyRun:
    """Solve any of the three models with SciPy alone."""
    if isinstance(model, PeriodicSEIRS):
        return _periodic(model, initial, until, rtol)
    if isinstance(model, PulsedSEIRS):
        b, lam, gamma, omega, tau = model.b, model.lam, model.gamma, model.omega, model.tau

        def gao(y: Array, ago: Callable[[float], Array]) -> list[float]:
            (s, i), (s_omega, i_omega) = y, ago(omega)
            returning = gamma * exp(-b * tau) * ago(tau)[1]
            onset = lam * exp(-b * omega) * s_omega * i_omega
            return [b - b * s - lam * s * i + returning, onset - (b + gamma) * i]

        return _by_steps("SI", gao, [[1 - model.theta, 0], [0, 1]], model, initial, until, rtol)
    m: PulsedSVEIRS = model

    def force(y: Array) -> float:
        return float(m.beta * y[2] / (1 + m.alpha * y[0]))

    def bolarin(y: Array, ago: Callable[[float], Array]) -> list[float]:
        (S, V, I), latent = y, ago(m.omega)
        dI = force(latent) * (latent[0] + m.nu * latent[1]) * exp(-m.mu * m.omega) - (m.mu + m.phi + m.rho) * I
        if m.as_printed:
            old = ago(m.omega + m.tau)
            dI -= force(old) * old[0] * exp(-(m.omega + m.tau) * m.mu) * exp(-m.phi * m.tau)
        dS = m.A - force(y) * S - m.mu * S + m.rho * ago(m.tau)[2] * exp(-m.mu * m.tau)
        return [dS, -(m.gamma + m.mu + m.nu * force(y)) * V, dI]

    return _by_steps("SVI", bolarin, [[1 - m.theta, 0, 0], [m.theta, 1, 0], [0, 0, 1]], m, initial, until, rtol)


def _periodic(m: PeriodicSEIRS, initial: Mapping[str, float], until: float, rtol: float) -> SciPyRun:
    """E and I are followed as logarithms, so both must start above zero."""

    def rhs(t: float, y: Array) -> list[float]:
        inside = min(max(t, a + 1e-13), b - 1e-13)
        beta, r, beta_latent = (float(x(inside)) if callable(x) else x for x in (m.beta, m.r, m.beta_latent))
        S, E, I, R = y[0], exp(y[1]), exp(max(y[2], -300)), y[3]
        per_exposed = S * (beta * m.incidence(I) / I * exp(y[2] - y[1]) + beta_latent)
        dS = m.mu * m.N * (1 - m.p) - per_exposed * E - (m.mu + r) * S + m.delta * R
        dR = m.mu * m.N * m.p + r * S + m.gamma * I - (m.mu + m.delta) * R
        return [dS, per_exposed - m.mu - m.sigma, m.sigma * exp(y[1] - y[2]) - m.mu - m.gamma, dR]

    jumps = {0.0, float(until)}
    for rate in (m.beta, m.r, m.beta_latent):
        period = getattr(rate, "period", until)
        for offset in getattr(rate, "times", getattr(rate, "breakpoints", ())):
            jumps |= set(np.arange(offset, until - 1e-9, period).round(12).tolist())
    S, E, I = (initial[name] for name in "SEI")
    run, y = SciPyRun("SEIR", logged="EI"), np.array([S, np.log(E), np.log(I), m.N - S - E - I])
    for a, b in pairwise(sorted(jumps)):
        y = run.extend(rhs, a, b, y, rtol, [1e-6 * rtol * m.N, rtol, rtol, 1e-6 * rtol * m.N])
    return run


def _by_steps(
    names: str, slope: Callable[..., list[float]], pulse: list[list[float]],
    model: PulsedSEIRS | PulsedSVEIRS, initial: Mapping[str, float], until: float, rtol: float,
) -> SciPyRun:  # fmt: skip
    """The method of steps: over a stretch no longer than either delay, the past is already known."""
    omega, tau, T = model.omega, model.tau, model.T
    if min(omega, tau) <= 0:
        raise ValueError(f"The second solver needs omega and tau in (0, inf), got {omega:g} and {tau:g}.")
    lags = [j * omega + k * tau for j in range(4) for k in range(4 - j)]
    marks = np.unique(np.add.outer(np.arange(0, until, T), lags).round(11))
    run, history = SciPyRun(names), np.array([initial.get(name, 0.0) for name in names], dtype=float)

    def rhs(t: float, y: Array) -> list[float]:
        def ago(delay: float) -> Array:
            k = bisect_right(run.starts, min(max(t, a + 1e-10), b - 1e-10) - delay) - 1
            return history if k < 0 else np.array(run.pieces[k](t - delay))

        return slope(y, ago)

    y = history
    for left, right in pairwise([*marks[marks < until - 1e-9], until]):
        for a, b in pairwise(np.linspace(left, right, int(np.ceil((right - left) / min(omega, tau) - 1e-9)) + 1)):
            y = run.extend(rhs, a, b, y, rtol, 1e-3 * rtol * np.abs(y) + 1e-300 + 1e-20 * (y == 0))
        if abs(right / T - round(right / T)) < 1e-10:
            y = np.array(pulse) @ y
    return run

"""R₀ and the growth rate of a periodic linear system, and the parameter at which R₀ = 1."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property
from math import exp, floor, log
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from . import collocation
from .compiled import Pointer, equations
from .errors import SolverError, number, positive
from .integrate import System, integrate
from .piecewise import PROBES, Array, Piecewise, Sampler, locate, one_at_a_time, polynomial, tabulate

MAX_SPAN = 5e4  # the period times the fastest rate in V


def check_span(period: float, fastest: float) -> None:
    """Refuse a period that holds too many generations."""
    if period * fastest > MAX_SPAN:
        raise ValueError(
            f"period must lie in (0, {MAX_SPAN / fastest:.3g}] at rates of {fastest:.3g}, got {period:g}. "
            f"The period times the fastest rate may be at most {MAX_SPAN:,.0f}."
        )


@equations
def _matrix_equation(
    t: float, inside: float, unit: float, log_unit: float,
    y: Pointer, past: Pointer, past_scaled: Pointer, p: Pointer, dy: Pointer,
) -> None:  # fmt: skip
    """Y′ = A(t)·Y for an n×n matrix Y, where p holds n, the period, and a table of A."""
    n, shift = int(p[0]), p[1] * floor(inside / p[1])
    start, x = locate(p, 2, t - shift, inside - shift)
    for i in range(n):
        for k in range(n):
            dy[i * n + k] = 0.0
        for j in range(n):
            a = polynomial(p, 2, start + i * n + j, x)
            for k in range(n):
                dy[i * n + k] += a * y[j * n + k]


@dataclass(frozen=True, eq=False)
class LinearSystem:
    """u′(t) = F(t)·u(t − delay) − V(t)·u(t). `rates` holds the entries of F, then of V, over a period."""

    rates: Piecewise
    delay: float = 0.0

    @classmethod
    def sampled(cls, rates: Sampler, edges: ArrayLike, delay: float = 0.0) -> "LinearSystem":
        """The system whose rates are smooth between `edges`, which run from 0 to the period."""
        return cls(tabulate("The linearised system", rates, edges, terms=10), delay)

    def __post_init__(self) -> None:
        check_span(self.period, np.abs(self._means()[1]).max())

    @property
    def period(self) -> float:
        return float(self.rates.edges[-1])

    @cached_property
    def r0(self) -> float:
        """The number by which F must be divided for the growth rate to be zero."""
        F, V = self._means()
        averaged = float(np.abs(np.linalg.eigvals(np.linalg.solve(V, F))).max())
        if averaged == 0:
            return 0.0
        if self.delay:
            return exp(collocation.solve(self.rates, self._jumps(), self.delay, log(averaged), growth=False))
        # The growth rate is a convex, falling function of log R₀, so the secant method finds its zero.
        # The averaged system gives the first guess and the first slope.
        log_r0, step = log(averaged), 1.0
        growth, slope = self._exponent(1 / averaged), np.linalg.eigvals(F / averaged / 1.01 - V).real.max() / 0.01
        for _ in range(80):
            last, step = step, min(max(-growth / min(slope, -1e-300), -1.0), 1.0)
            log_r0 += step
            if abs(step) < 1e-6 and abs(step * last) < 1e-11:  # the error that is left is of this order
                return exp(log_r0)
            slope, growth = ((new := self._exponent(exp(-log_r0))) - growth) / step, new
        raise SolverError("R₀ is over 1e20 times above or below its average. Check that infection can recur.")

    @cached_property
    def growth_rate(self) -> float:
        """The leading Floquet exponent."""
        if self.delay and self._means()[0].any():
            return float(collocation.solve(self.rates, self._jumps(), self.delay, 0.0, growth=True))
        return self._exponent(1.0)

    def _undelayed(self, weight: float = 1.0) -> System:
        """The matrix equation Y′ = (weight·F − V)·Y."""
        size = self.rates.coef.shape[2] // 2
        table = Piecewise(self.rates.edges, weight * self.rates.coef[..., :size] - self.rates.coef[..., size:])
        p = np.concatenate([[size**0.5, self.period], table.packed()])
        return System(_matrix_equation, p, [True] * size, breaks=[(self.period, self.rates.edges[:-1])])

    def _exponent(self, weight: float) -> float:
        system = self._undelayed(weight)
        n = round(len(system.scaled) ** 0.5)
        # An entry that starts at exactly zero has no size for its error to be relative to.
        solution = integrate(system, np.eye(n).ravel() + 1e-30, self.period, 1e-10)
        monodromy = solution.steps.coef[-1].sum(axis=0)[: n * n].reshape(n, n)
        return float(log(np.abs(np.linalg.eigvals(monodromy)).max()) + log(2) * solution.power[-1]) / self.period

    def _means(self) -> Array:
        mean = self.rates.mean()
        return mean.reshape(2, round((len(mean) / 2) ** 0.5), -1)

    def _jumps(self) -> Array:
        """The edges at which a rate or its slope jumps."""
        coef, widths = self.rates.coef, np.diff(self.rates.edges)[:, None]
        size = np.abs(coef[:, 0]).max(axis=0)
        value = coef[:, 0] - np.roll(coef.sum(axis=1), 1, axis=0)
        slope = coef[:, 1] / widths - np.roll(np.arange(coef.shape[1]) @ coef / widths, 1, axis=0)
        jumps = np.abs(value) + 1e-3 * np.abs(slope) * widths > 1e-9 * size
        return np.compress(jumps.any(axis=1), self.rates.edges[:-1])


def periodic_r0(
    F: Callable[[float], ArrayLike],
    V: Callable[[float], ArrayLike],
    period: float,
    delay: float = 0.0,
    breakpoints: Sequence[float] = (),
) -> float:
    """R₀ of u′(t) = F(t)·u(t − delay) − V(t)·u(t), to a relative error of 1e-8.

    Args:
        F: New infections: a function of time that returns a non-negative square array.
        V: Transfers and removals, of the same shape. No entry off its diagonal may be positive.
        period: The period of both.
        delay: Any length, shorter or longer than the period.
        breakpoints: The times at which F or V jumps. List any event shorter than period/10,000.

    Example:
        >>> F = lambda t: [[3.0 if t < 0.5 else 1.0]]
        >>> round(periodic_r0(F, lambda t: [[4.0]], period=1, breakpoints=[0.5]), 8)
        0.5
    """
    period, delay = positive("period", period), number("delay", delay, 0)
    edges = np.unique([0, period, *(number("breakpoints", t) % period for t in breakpoints)])
    for name, func in ("F", F), ("V", V):
        if not callable(func):
            raise TypeError(f"{name} must be a function of time that returns a square array, got {func!r}.")
    shapes = np.shape(np.atleast_2d(F(period / 3))), np.shape(np.atleast_2d(V(period / 3)))
    n = shapes[0][0]
    if shapes != ((n, n), (n, n)):
        raise ValueError(f"F and V must return square arrays of one shape, got {shapes[0]} and {shapes[1]}.")

    def rates(t: Array) -> Array:
        new, out = one_at_a_time(F)(t), one_at_a_time(V)(t)
        for name, values, allowed, rule in (
            ("F", new, new >= 0, "in [0, inf)"),
            ("V", out, (out <= 0) | (np.eye(n).ravel() > 0), "that are finite, and not positive off the diagonal"),
        ):
            for k, entry in np.argwhere(~(allowed & np.isfinite(values)))[:1]:
                raise ValueError(f"{name} must have entries {rule}, got {values[k, entry]:g} at t = {t[k]:.6g}.")
        return np.hstack([new, out])

    table = tabulate("F or V", rates, edges, terms=10, probes=PROBES, floor=1e-3)
    coef = table.coef.reshape(*table.coef.shape[:2], 2, n, n)
    count, labels = scipy.sparse.csgraph.connected_components(np.abs(coef).sum(axis=(0, 1, 2)) > 0, connection="strong")
    groups = []
    for label in range(count):  # groups that do not infect each other both ways each have their own R₀
        block = coef[..., labels == label, :][..., labels == label]
        groups.append(LinearSystem(Piecewise(table.edges, block.reshape(*coef.shape[:2], -1)), delay))
        if (rate := groups[-1]._exponent(0.0)) > -1e-10 / period:
            raise ValueError(f"V must remove the infected, but u′ = −V·u has growth rate {rate:.3g}, not below 0.")
    return max(group.r0 for group in groups)


def critical(model: Any, name: str, bracket: tuple[float, float]) -> float:
    """The value of the parameter `name`, within `bracket`, at which R₀ = 1.

    A periodic rate such as `r` is replaced by a constant. R₀ is the threshold for invasion:
    in a pulsed model, an established disease can outlast it.

    Example:
        >>> from seirs_lib import PulsedSEIRS
        >>> model = PulsedSEIRS(b=0.1, lam=0.3, gamma=0.1, omega=1, tau=1, T=4, theta=0.8)
        >>> round(critical(model, "theta", (0, 0.9)), 5)
        0.13391
    """
    names = [field.name for field in fields(model) if field.name not in ("incidence", "as_printed")]
    if name not in names:
        raise ValueError(f"name must be one of {', '.join(names)}, got {name!r}.")
    if np.shape(bracket) != (2,):
        raise ValueError(f"bracket must be a pair (low, high), got {bracket!r}.")
    low, high = (number("bracket", end) for end in bracket)
    excess = cache(lambda value: replace(model, **{name: value}).r0() - 1)
    if excess(low) * excess(high) > 0:
        raise ValueError(
            f"bracket must hold a value of {name} with R₀ = 1, got ({low:g}, {high:g}), "
            f"where R₀ runs from {excess(low) + 1:.4g} to {excess(high) + 1:.4g}. Try a wider one."
        )
    return float(scipy.optimize.brentq(excess, low, high, xtol=1e-13 * abs(high - low) + 1e-300, rtol=1e-11))

"""R₀ and the growth rate of a periodic linear system.

One period multiplies a few cases by some matrix. The growth rate, or Floquet exponent, is the logarithm
of its spectral radius, over the period. `monodromy` finds it without delays, and `collocation` with them.
"""

from collections.abc import Callable, Sequence
from math import exp, inf, log

import numpy as np
from numpy.typing import ArrayLike

from seirs_engine.errors import BeyondLimits, number, positive
from seirs_engine.rates.fitting import PROBES, one_at_a_time, tabulate
from seirs_engine.rates.piecewise import Array
from seirs_engine.thresholds import collocation, monodromy
from seirs_engine.thresholds.linear_system import (
    MAX_GAIN,
    Flows,
    LinearSystem,
    abscissa,
    check_equations,
    check_span,
    linear_system,
    radius,
)


class NeverRemoved(ValueError):
    """Cases would last even with no new infections, so R₀ is infinite. The argument is their growth rate."""


def growth_rate(system: LinearSystem) -> float:
    """The leading Floquet exponent."""
    return max(_growth_rate_of_group(group) for group in system.groups)


def r0(system: LinearSystem) -> float:
    """The number by which the new infections must be divided for the growth rate to be zero."""
    return max(_r0_of_group(group) for group in system.groups)


def _growth_rate_of_group(group: LinearSystem) -> float:
    _check_span(group)
    if group.flows.delay.any():
        return collocation.solve(group, 0.0, growth=True)
    return monodromy.growth_rate(group)


def _r0_of_group(group: LinearSystem) -> float:
    _check_span(group)
    _check_removal(group)
    F, V = group.means
    if not F.any():
        return 0.0
    averaged = radius(np.asarray(np.linalg.solve(V, F)))  # the textbook R₀ of the mean rates
    if group.flows.delay.any():
        return exp(collocation.solve(group, log(averaged), growth=False))
    return monodromy.r0(group, averaged)


def _check_span(group: LinearSystem) -> None:
    """A system that does not keep its new infections apart may have a net gain where the others have an exit."""
    exits = group.means[1].diagonal()
    check_span(group.period, float(exits.max()))
    if -exits.min() * group.period > MAX_GAIN:
        raise BeyondLimits(
            f"Cases multiply at the rate {-exits.min():.3g}. The period times that may be at most {MAX_GAIN:,.0f}."
        )


def _check_removal(group: LinearSystem) -> None:
    """Raise NeverRemoved unless cases decay when there are no new infections."""
    old = ~group.flows.new
    coef = group.rates.coef[:, :, old]
    is_constant = not coef[:, 1:].any() and (coef[:, 0] == coef[0, 0]).all()
    if group.pulses is None and (is_constant or group.leaving[old].all()):
        rate = abscissa(-group.means[1])  # a delay changes its size, but not its sign
    else:
        rate = growth_rate(group.with_flows(old))
    if rate >= -1e-12 * group.fastest_exit:
        raise NeverRemoved(rate)


def surely_decays(system: LinearSystem) -> bool:
    """Whether cases would decay even with every rate held at its highest. This is quick, and False settles nothing."""
    return all(group.pulses is None and _bounds_on_growth(group)[1] < 0 for group in system.groups)


def surely_grows(system: LinearSystem) -> bool:
    """Whether they would grow even with every rate held at its lowest."""
    return any(group.pulses is None and _bounds_on_growth(group)[0] > 0 for group in system.groups)


def _bounds_on_growth(group: LinearSystem) -> tuple[float, float]:
    """The growth rates of two constant systems that bound the group. A delay changes neither sign."""
    lowest, highest = group.rates.bounds()
    places = group.flows.target, group.flows.source
    least, most = np.zeros((2, group.size, group.size))
    np.add.at(least, places, lowest)
    np.add.at(most, places, np.where(group.leaving, highest, np.maximum(highest, -lowest)))
    return abscissa(least) if (lowest[~group.leaving] >= 0).all() else -inf, abscissa(most)


def periodic_r0(
    F: Callable[[float], ArrayLike],
    V: Callable[[float], ArrayLike],
    period: float,
    delay: float = 0.0,
    breakpoints: Sequence[float] = (),
) -> float:
    """R₀ of u′(t) = F(t)·u(t − delay) − V(t)·u(t), to a relative error of 1e-8.

    Args:
        F: New infections: a function of time that returns a non-negative square array, of up to 120 rows.
        V: Transfers and removals, of the same shape. No entry off its diagonal may be positive.
        period: The period of both.
        delay: Any length, shorter or longer than the period.
        breakpoints: The times at which F or V jumps. List any event shorter than period/10,000.

    Example:
        >>> from seirs_lib import periodic_r0
        >>> F = lambda t: [[3.0 if t < 0.5 else 1.0]]
        >>> round(periodic_r0(F, lambda t: [[4.0]], period=1, breakpoints=[0.5]), 8)
        0.5
    """
    period = positive("period", period)
    delay = number("delay", delay, 0)
    edges = np.unique([0, period, *(number("breakpoints", t) % period for t in breakpoints)])
    n = _common_size(F, V, period / 3)
    check_equations(n)
    sample_F = one_at_a_time("F", F, (n, n))
    sample_V = one_at_a_time("V", V, (n, n))
    diagonal = np.eye(n, dtype=bool).ravel()

    def rates(t: Array) -> Array:
        new = sample_F(t)
        out = sample_V(t)
        _check_entries("F", new, new >= 0, t, "in [0, inf)")
        _check_entries("V", out, (out <= 0) | diagonal, t, "that are finite, and not positive off the diagonal")
        return np.hstack([new, -out])

    matrix, target, source = np.indices((2, n, n)).reshape(3, -1)
    flows = Flows(target, source, delay * (matrix == 0), new=matrix == 0)
    try:
        return r0(linear_system(n, flows, tabulate("F or V", rates, edges, terms=10, probes=PROBES)))
    except NeverRemoved as error:
        raise ValueError(
            f"V must remove the infected, but u′ = −V·u has growth rate {error.args[0] + 0:.3g}, not below 0."
        ) from None


def _common_size(F: Callable[[float], ArrayLike], V: Callable[[float], ArrayLike], t: float) -> int:
    for name, func in ("F", F), ("V", V):
        if not callable(func):
            raise TypeError(f"{name} must be a function of time that returns a square array, got {func!r}.")
    shapes = [np.atleast_2d(np.array(func(t), dtype=object)).shape for func in (F, V)]
    n = shapes[0][0]
    if shapes != [(n, n), (n, n)]:
        raise ValueError(f"F and V must return square arrays of one shape, got {shapes[0]} and {shapes[1]}.")
    return int(n)


def _check_entries(name: str, values: Array, allowed: np.ndarray, t: Array, rule: str) -> None:
    bad = ~(allowed & np.isfinite(values))
    if bad.any():
        k, entry = np.argwhere(bad)[0]
        raise ValueError(f"{name} must have entries {rule}, got {values[k, entry]:g} at t = {t[k]:.6g}.")

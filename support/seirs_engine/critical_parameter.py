"""The value of a parameter at which R₀ = 1."""

from functools import cache

import numpy as np
import scipy

from seirs_engine.errors import is_number, number, spelt_as_in
from seirs_engine.model import Model
from seirs_engine.parameters import changed, check_is_dataclass, parameter_names
from seirs_engine.rates.periods import NoCommonPeriod
from seirs_engine.rates.rates import Rate, profile, scaled


def critical(model: Model, name: str, bracket: tuple[float, float]) -> float:
    """The value of the parameter `name`, within `bracket`, at which R₀ = 1.

    A rate that varies keeps its shape: it is scaled as a whole, and the value is its mean. The bracket
    may start at 0 even for a parameter that must be above it. R₀ is the threshold for invasion: an
    established disease can outlast it.

    Example:
        >>> from seirs_lib import PulsedSEIRS, critical
        >>> model = PulsedSEIRS(b=0.1, lam=0.3, gamma=0.1, omega=1, tau=1, T=4, theta=0.8)
        >>> round(critical(model, "theta", (0, 1)), 5)
        0.13391
    """
    check_is_dataclass(model)
    names = [field for field in parameter_names(model) if _can_vary(getattr(model, field))]
    name = spelt_as_in(names, name)
    if name not in names:
        raise ValueError(f"name must be one of {', '.join(names)}, got {name!r}.")
    if np.shape(bracket) != (2,):
        raise ValueError(f"bracket must be a pair (low, high), got {bracket!r}.")
    low, high = sorted(number("bracket", end) for end in bracket)
    rate = getattr(model, name)
    varies = isinstance(rate, Rate) and profile(rate, name).varies
    if varies and not (profile(rate).lowest[0] > -1e-14 * profile(rate).mean and low >= 0):
        raise ValueError(f"{name} varies in time, so critical scales it. Neither it nor bracket may be below zero.")

    @cache
    def excess(value: float) -> float:
        try:
            return changed(model, **{name: scaled(rate, value / profile(rate).mean) if varies else value}).r0() - 1
        except NoCommonPeriod as error:
            if name != "T":
                raise
            raise NoCommonPeriod(
                "critical cannot vary T under seasons: R₀ exists only where the pulses and the seasons have a common "
                "period, and most values of T give none. Scan those that do. With yearly seasons, and time in years: "
                "{T: dataclasses.replace(model, T=T).r0() for T in (1/4, 1/3, 1/2, 2/3, 1, 3/2, 2, 3, 4)}"
            ) from error

    excess(high)
    start = low
    if low == 0:
        try:
            excess(low)
        except ValueError:  # zero is just outside the parameter's range, as it is for T
            nearer = [high * 0.25**k for k in range(1, 13)]
            start = next((value for value in nearer if excess(value) * excess(high) <= 0), nearer[-1])
    if excess(start) * excess(high) > 0:
        raise ValueError(
            f"bracket must hold a value of {name} with R₀ = 1, got ({low:g}, {high:g}), "
            f"where R₀ runs from {excess(start) + 1:.4g} to {excess(high) + 1:.4g}. Try a wider one."
        )
    return float(scipy.optimize.brentq(excess, start, high, xtol=1e-13 * (high - low) + 1e-300, rtol=1e-11))


def _can_vary(value: object) -> bool:
    return is_number(value) or isinstance(value, Rate)

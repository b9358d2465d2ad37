"""How a solution is stored: as a polynomial for each step, with one scale for all the infected."""

from collections.abc import Sequence
from math import log
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seirs_engine.rates.piecewise import Array, Indices

FUZZ = 1e-14  # times closer than this, relative to their size, are the same time
TERMS = 8  # coefficients in one step's polynomial
TRACE = 1e-80  # an infection that is smaller than this is stored at about this size

Mask = NDArray[np.bool_]


class Steps(NamedTuple):
    """Step k runs from edges[k] to edges[k + 1]. On it compartment i is the polynomial coef[k, :, i].

    An infected compartment is that times exp(scales[k]). A run without delays keeps only the first coefficient,
    which is the state at the start of the step.
    """

    edges: Array
    coef: Array
    scales: Array

    def step_of(self, t: Array) -> Indices:
        """The step that holds each time. An edge belongs to the step that it starts."""
        return self.edges[1:-1].searchsorted(t, side="right")

    def share(self, t: Array, step: Indices) -> Array:
        """How far each time is through its step, from 0 to 1. That is what the polynomials take."""
        left = self.edges[step]
        return np.asarray(np.minimum(np.maximum((t - left) / (self.edges[step + 1] - left), 0.0), 1.0))

    def stored(self, t: Array, step: Indices) -> Array:
        """The compartments as they are stored, along a last axis, at times t in the given steps."""
        return horner(self.coef[step], self.share(t, step))


class Scaled(NamedTuple):
    """The numbers values·exp(scales), which may be too small for a float."""

    values: Array
    scales: Array

    def true(self) -> Array:
        """As floats, which are zero or infinite beyond their range."""
        if not self.scales.any():
            return self.values
        with np.errstate(over="ignore"):
            return np.asarray(self.values * np.exp(self.scales))

    def logs(self) -> Array:
        """Their logarithms: -inf at zero, and NaN below it."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(np.log(self.values) + self.scales)

    def only(self, which: Any) -> "Scaled":
        """Some of them, by an index."""
        return Scaled(self.values[which], self.scales[which])

    def faded(self, exponent: Array) -> "Scaled":
        """Each times exp(−exponent)."""
        return Scaled(self.values, self.scales - exponent)

    def plus(self, other: "Scaled") -> "Scaled":
        """Their sums with some others."""
        mine = np.where(self.values == 0, other.scales, self.scales)
        theirs = np.where(other.values == 0, mine, other.scales)
        scales = np.maximum(mine, theirs)
        return Scaled(self.values * np.exp(mine - scales) + other.values * np.exp(theirs - scales), scales)


def horner(coef: Array, x: Array) -> Array:
    """The sums of coef[..., j, i]·x**j over j."""
    x = x[..., None]
    values = coef[..., -1, :] * x
    for j in range(TERMS - 2, 0, -1):
        values += coef[..., j, :]
        values *= x
    return np.asarray(values + coef[..., 0, :])


def from_logs(logs: Array, scaled: Mask) -> tuple[Array, Array]:
    """The stored values and the scale of each state, from its logarithms. The last axis runs over the compartments."""
    top = logs.max(axis=-1, where=scaled, initial=-np.inf)
    scales = np.where(top > -np.inf, np.minimum(top - log(TRACE), 0), 0.0)
    return np.exp(logs - scales[..., None] * scaled), scales


def constant_steps(since: float, until: float, state: Array, scale: float = 0.0) -> Steps:
    """A past in which the state did not change."""
    coef = np.zeros((1, TERMS, len(state)))
    coef[0, 0] = state
    return Steps(np.array([since, until]), coef, np.array([scale]))


def joined(parts: Sequence[Steps]) -> Steps:
    """Stretches of steps, each of which starts where the one before it ends, as one."""
    edges = np.concatenate([parts[0].edges[:1], *(part.edges[1:] for part in parts)])
    return Steps(edges, np.concatenate([part.coef for part in parts]), np.concatenate([part.scales for part in parts]))

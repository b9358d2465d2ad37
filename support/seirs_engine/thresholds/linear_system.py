"""A periodic linear system: how a few cases spread, while they are too few to change anything else."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from seirs_engine.errors import BeyondLimits, SolverError
from seirs_engine.rates.piecewise import Array, Indices, Piecewise

MAX_SPAN = 5e4  # the period times the fastest rate of leaving a compartment
MAX_GAIN = 1e7  # the period times the fastest rate at which a compartment feeds itself
MAX_EQUATIONS = 120

_QUARTERS = np.vander(np.linspace(0, 1, 5), 16, increasing=True)  # evaluates a piece at five points


def check_span(period: float, fastest: float) -> None:
    """Refuse a period that holds too many generations."""
    if period * fastest > MAX_SPAN:
        raise BeyondLimits(
            f"period must lie in (0, {MAX_SPAN / fastest:.3g}] at rates of {fastest:.3g}, got {period:g}. "
            f"The period times the fastest rate may be at most {MAX_SPAN:,.0f}."
        )


def check_equations(count: int) -> None:
    """Refuse a system that is too large."""
    if count > MAX_EQUATIONS:
        raise BeyondLimits(f"A threshold can be found for at most {MAX_EQUATIONS} infected compartments, got {count}.")


class Flows(NamedTuple):
    """Flow k adds rate_k(t)·u[source[k]](t − delay[k]) to the slope of u[target[k]]."""

    target: Indices
    source: Indices
    delay: Array
    new: NDArray[np.bool_]  # whether it is new infection, which R₀ divides

    def only(self, which: Any) -> "Flows":
        return Flows(self.target[which], self.source[which], self.delay[which], self.new[which])


@dataclass(frozen=True, eq=False)
class LinearSystem:
    """The flows, with their rates over one period.

    `pulses` may hold matrices. They multiply u in turn, at even intervals, the last at the period's end.
    """

    size: int
    flows: Flows
    rates: Piecewise
    pulses: Array | None = None

    @property
    def period(self) -> float:
        return float(self.rates.edges[-1])

    @property
    def pulse_times(self) -> Array:
        return np.linspace(0, self.period, 1 if self.pulses is None else len(self.pulses) + 1)[1:]

    @cached_property
    def means(self) -> tuple[Array, Array]:
        """The averaged matrices F of new infections and V of all else, with no delays, so that u′ ≈ (F − V)·u."""
        matrices = np.zeros((2, self.size, self.size))
        flows = self.flows
        np.add.at(matrices, (flows.new.astype(int), flows.target, flows.source), self.rates.mean())
        if self.pulses is not None:
            matrices[0] += (self.pulses - np.eye(self.size)).sum(axis=0) / self.period
        return matrices[1], -matrices[0]

    @cached_property
    def fastest_exit(self) -> float:
        """The largest mean rate of leaving a compartment."""
        return float(max(map(abs, self.means[1].diagonal().tolist())))

    @cached_property
    def leaving(self) -> NDArray[np.bool_]:
        """Which flows are a compartment's own exits."""
        flows = self.flows
        return np.asarray((flows.target == flows.source) & (flows.delay == 0) & ~flows.new)

    def negative_flows(self) -> Indices:
        """The flows, other than a compartment's own exits, that are ever below zero."""
        values = _QUARTERS[:, : self.rates.coef.shape[1]] @ self.rates.coef
        if not ((values < 0) & ~self.leaving).any():
            return np.zeros(0, dtype=int)
        # A sliver beside a jump is fitted only roughly, and does not count.
        values = values[np.diff(self.rates.edges) > 1e-6 * self.period]
        negative = values.min(axis=(0, 1)) < -1e-6 * np.abs(values).max(axis=(0, 1))
        return np.flatnonzero(negative & ~self.leaving)

    def with_flows(self, which: NDArray[np.bool_]) -> "LinearSystem":
        """The system with only these of its flows."""
        if which.all():
            return self
        rates = Piecewise(self.rates.edges, self.rates.coef[:, :, which])
        return LinearSystem(self.size, self.flows.only(which), rates, self.pulses)

    @cached_property
    def groups(self) -> list["LinearSystem"]:
        """The groups of compartments that lead to each other both ways. Each has a growth rate of its own."""
        leads_to = np.eye(self.size)
        leads_to[self.flows.target, self.flows.source] = 1
        if self.pulses is not None:
            leads_to += np.abs(self.pulses).sum(axis=0)
        for _ in range((self.size - 1).bit_length()):  # each squaring doubles the length of the paths
            leads_to = np.sign(leads_to @ leads_to)
        if leads_to.all():
            return [self._simplified()]
        labels = (leads_to * leads_to.T).argmax(axis=1)
        return [self._group(labels == label) for label in sorted(set(labels.tolist()))]

    def _group(self, members: NDArray[np.bool_]) -> "LinearSystem":
        inner = self.with_flows(members[self.flows.target] & members[self.flows.source])
        place = members.cumsum() - 1
        flows = inner.flows._replace(target=place[inner.flows.target], source=place[inner.flows.source])
        pulses = None if self.pulses is None else self.pulses[:, members][:, :, members]
        return LinearSystem(int(members.sum()), flows, inner.rates, pulses)._simplified()

    def _simplified(self) -> "LinearSystem":
        """Drop pulses that do nothing. With constant rates any period will do, and that of the fastest does best."""
        if self.pulses is not None and (self.pulses == np.eye(self.size)).all():
            return replace(self, pulses=None)._simplified()
        coef = self.rates.coef
        if self.pulses is not None or coef[:, 1:].any() or (coef[:, 0] != coef[0, 0]).any():
            return self
        exits = np.abs(coef[0, 0, ~self.flows.new]).max(initial=0)
        fastest = exits or np.abs(coef[0, 0]).max(initial=0) or 1.0
        return replace(self, rates=Piecewise(np.array([0, 1 / fastest]), coef[:1, :1]))


def linear_system(size: int, flows: Flows, rates: Piecewise, pulses: Array | None = None) -> LinearSystem:
    """The system of those flows that are not always zero."""
    used = np.asarray(rates.coef.any(axis=(0, 1)))
    return LinearSystem(size, flows, rates, pulses).with_flows(used)


def radius(matrix: Array) -> float:
    """The largest size of an eigenvalue."""
    return float(max(np.hypot(*_eigenvalues(matrix)).tolist()))


def abscissa(matrix: Array) -> float:
    """The largest real part of an eigenvalue."""
    return float(max(_eigenvalues(matrix)[0].tolist()))


def _eigenvalues(matrix: Array) -> tuple[Array, Array]:
    """Their real and imaginary parts. For a small matrix, `np.linalg.eigvals` takes five times as long."""
    if np.isfinite(matrix).all():
        real, imaginary, _, _, failed = scipy.linalg.lapack.dgeev(matrix, compute_vl=False, compute_vr=False)
        if not failed:
            return real, imaginary
    raise SolverError("The linearised system has no eigenvalues that can be found. Look for a rate that is enormous.")

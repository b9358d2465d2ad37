"""A case is a model with a starting point. A sweep draws many."""

from dataclasses import dataclass, replace
from math import ceil, floor, inf
from typing import Any

import numpy as np

from seirs_engine.model import analysis
from seirs_engine.parameters import changed
from seirs_engine.rates.piecewise import Array
from seirs_engine.second_solver import scipy_run
from seirs_engine.solver.run import Run


@dataclass(frozen=True)
class Case:
    """A model, where it starts, and what the text calls it."""

    model: Any
    start: Any
    name: str = ""
    second_solver: bool = False

    def run(self, until: float, rtol: float = 1e-9) -> Any:
        """Simulate this case."""
        solve = scipy_run if self.second_solver else type(self.model).simulate
        return solve(self.model, self.start, until, rtol)

    def lengthened(self, run: Any, until: float, rtol: float) -> Any:
        """One of its runs, carried on at the same tolerance. That is quicker than a new run to the later time."""
        if self.second_solver:
            run.lengthen(until)
            return run
        rest = self.model.simulate(run, until, rtol)
        return Run(rest.legs, rest.constant_history, is_whole=True)

    def but(self, name: str = "", start: Any = None, **parameters: Any) -> "Case":
        """The same case with another start or other parameters."""
        return replace(
            self, model=changed(self.model, **parameters), start=self.start if start is None else start, name=name
        )

    def times(self, first: float, last: float, count: int = 2001) -> Array:
        """Even times, and both sides of every pulse. Unlike `run.t`, they are the same on every machine."""
        t = np.linspace(first, last, count)
        T = analysis(self.model).system.pulse_period
        if T == inf:
            return t
        pulses = T * np.arange(max(ceil(first / T), 1), floor(last / T) + 1)
        t = np.sort(np.concatenate([t, pulses, pulses * (1 + 1e-12)]))
        return t[(first <= t) & (t <= last)]


def in_range(low: float, high: float, share: Any) -> Any:
    """The point a share of the way along a range: in its logarithm, if it is positive and spans a factor of ten."""
    return low * (high / low) ** share if 0 < 10 * low <= high else low + (high - low) * share


def draws(count: int, seed: int, **ranges: tuple[float, float]) -> list[dict[str, float]]:
    """A Latin hypercube of `count` points, spread along each range as `in_range` says."""
    rng = np.random.default_rng(seed).spawn(1)[0]  # the same points as from scipy.stats, which is slow to import
    within_cells = rng.uniform(size=(count, len(ranges))).T
    shares = [(rng.permutation(count) + 1 - within) / count for within in within_cells]
    columns = {name: in_range(*ranges[name], share) for name, share in zip(ranges, shares, strict=True)}
    return [{name: float(f"{column[k]:.6g}") for name, column in columns.items()} for k in range(count)]

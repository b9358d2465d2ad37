"""A family of cycles, as `follow` returns it."""

from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import numpy as np

from seirs_engine.cycles.orbits import Cycle
from seirs_engine.rates.piecewise import Array


@dataclass(frozen=True, eq=False)
class Branch:
    """Cycles that change smoothly into one another as a parameter changes.

    Attributes:
        values: The parameter, in order along the branch. It turns back at a fold.
        cycles: The `Cycle` at each value.
        folds: The values at which the branch turns back.
        doublings: The values at which a multiplier passes −1, where a cycle of twice the period branches off.
        ends: Why the branch stops at its first value, and at its last.
        lowest: For each compartment, its least size on each cycle, as in `branch.lowest["I"]`.
        mean: Its mean.
        highest: Its greatest size.
    """

    values: Array = field(repr=False)
    cycles: list[Cycle] = field(repr=False)
    folds: list[float]
    doublings: list[float]
    ends: tuple[str, str]
    lowest: dict[str, Array] = field(repr=False)
    mean: dict[str, Array] = field(repr=False)
    highest: dict[str, Array] = field(repr=False)

    def plot(self, name: str = "I", measure: str = "highest", ax: Any = None, **style: Any) -> Any:
        """Draw the "lowest", "mean" or "highest" size of a compartment against the parameter, and return the axes.

        Unstable parts are dashed. A dot marks a fold, and a hollow square a doubling. `ax` draws on
        Matplotlib axes of your own, and `style` may hold `color`, `label` and the like.
        """
        if measure not in ("lowest", "mean", "highest"):
            raise ValueError(f"measure must be 'lowest', 'mean' or 'highest', got {measure!r}.")
        if name not in self.mean:
            raise ValueError(f"name must be one of {', '.join(self.mean)}, got {name!r}.")
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(layout="constrained")[1]
            ax.set(xlabel="parameter", ylabel=f"{measure} {name} on the cycle")
        sizes = getattr(self, measure)[name]
        for stable, part in sorted(self._parts(), key=lambda each: not each[0]):  # a solid line takes the label
            (line,) = ax.plot(self.values[part], sizes[part], **style | {"linestyle": "-" if stable else "--"})
            style |= {"color": line.get_color(), "label": "_branch"}
        for values, marker, inside in (self.folds, "o", style["color"]), (self.doublings, "s", "white"):
            if (chosen := np.isin(self.values, values)).any():
                marks = {"color": style["color"], "markerfacecolor": inside, "label": "_branch", "zorder": 3}
                ax.plot(self.values[chosen], sizes[chosen], marker, markersize=5, **marks)
        return ax

    def _parts(self) -> list[tuple[bool, slice]]:
        """The stable and the unstable stretches. They meet at cycles whose largest multiplier has the size 1."""
        largest = np.array([np.abs(cycle.multipliers).max(initial=0) for cycle in self.cycles])
        is_stable = (largest[:-1] + largest[1:] < 2).tolist() or [self.cycles[0].stable]
        parts = []
        first = 0
        for stable, steps in groupby(is_stable):
            last = first + len(list(steps))
            parts.append((stable, slice(first, last + 1)))
            first = last
        return parts

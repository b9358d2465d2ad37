"""How close a bound comes to the truth, and a sweep to the edge of its hypothesis.

A test cannot notice an error that is smaller than the gap.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import log
from typing import Any

import numpy as np
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from numpy.typing import ArrayLike

from seirs_engine.sweeps.sweep import sweep
from seirs_lib.chapter import plots
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.comparisons import Outcome, at_most, factor
from seirs_lib.chapter.evidence import Evidence, tallied
from seirs_lib.chapter.hypotheses import Number, exact_r0
from seirs_lib.chapter.markup import typeset
from seirs_lib.chapter.notebook_output import table


def with_r0(cases: Sequence[Case]) -> list[tuple[Case, float]]:
    """Each case with its exact R₀."""
    return list(zip(cases, sweep(lambda case: case.model.r0(), cases), strict=True))


def beside_r0(name: str, number: Number, known: Sequence[tuple[Case, float]], above: bool) -> Evidence:
    """The row that compares a sufficient condition with the exact R₀, on the cases that `with_r0` gives.

    Both are proportional to the contact rate. So a number that ensures extinction must be at least
    R₀, and one that ensures persistence at most R₀, or some contact rate would break the theorem.
    """
    label = f"$R₀ ≤ {name}$" if above else f"${name} ≤ R₀$"
    bounds = sweep(number, [case.model for case, _ in known])
    exact = [r0 for _, r0 in known]
    pairs = list(zip(exact, bounds, strict=True) if above else zip(bounds, exact, strict=True))
    closest = min(log(high / low) for low, high in pairs if low > 0)
    results = [at_most(label, low, high, tol=1e-7) for low, high in pairs]
    row = tallied(results, f"${name}$ beside the exact $R₀$. The closest differ by a factor of {factor(closest)}")
    return replace(row, role="")


def log_gaps(results: Sequence[Outcome], label: str, logarithms: bool = True) -> list[float]:
    """The logarithm of the ratio of the two sides of one comparison, in each outcome that has it."""
    margins = [each.margin for result in results for each in result.findings if each.label == label]
    return margins if logarithms else [-log(max(1 - margin, 1e-16)) for margin in margins]


def sharpness(gaps: Mapping[str, ArrayLike]) -> None:
    """Show by what factor each bound differs from the truth, given the logarithm of that factor in many cases."""
    rows = []
    for name, logs in gaps.items():
        known = np.asarray(logs)[np.isfinite(logs)]
        rows.append((name, factor(known.min()), factor(float(np.median(known)))))
    table(["Bound", "Factor to spare, in the closest case", "In a typical case"], rows)


_MARKS = {
    True: ("the conclusion held", "o", plots.BLUE),
    False: ("it failed", "x", plots.RED),
    None: ("undecided", "s", plots.GREY),
}


def crowding(row: Evidence, name: str, caption: str, against: Number = exact_r0, height: str = "exact $R₀$") -> None:
    """Draw each case of a sweep: across, the paper's number, which is called `name`; and up, a positive measure."""
    cases, positions, results = zip(*row.points, strict=True)
    numbers = np.array(positions)
    heights = np.array(sweep(against, [case.model for case in cases]))
    ax = plots.panels(height=3.2)
    _mark(ax, numbers, heights, results)
    _shade_outside(ax, farthest=numbers[np.abs(numbers - 1).argmax()])
    if against is exact_r0:
        plots.level(ax)
    ax.set(xlabel=typeset(name), ylabel=typeset(height), yscale="log")
    wide = heights.max() > 100 * heights.min()
    ax.yaxis.set_major_locator(LogLocator(subs=(1,) if wide else (1, 2, 5)))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    plots.show(ax, caption, legend="below")


def _mark(ax: Any, numbers: Any, heights: Any, results: Sequence[Outcome]) -> None:
    for holds, (words, marker, colour) in _MARKS.items():
        chosen = np.array([result.holds is holds for result in results])
        if chosen.any():
            style = {"color": colour, "markersize": 4, "fillstyle": "none", "markeredgewidth": 0.9}
            ax.plot(numbers[chosen], heights[chosen], marker, label=f"{words} ({chosen.sum()})", **style)


def _shade_outside(ax: Any, farthest: float) -> None:
    outside = 1 + 0.12 * (1 - farthest)
    ax.axvspan(1, outside, color="#EEEEEE", zorder=0)
    ax.axvline(1, color="black", linewidth=0.8, gid="guide")
    upright = {"rotation": 90, "ha": "center", "va": "center", "transform": ax.get_xaxis_transform()}
    backing = {"color": "#EEEEEE", "pad": 0}
    ax.text((1 + outside) / 2, 0.5, "outside the hypothesis", color=plots.GREY, bbox=backing, **upright)

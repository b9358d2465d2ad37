"""A chapter's explorer: a still picture, which carries the data for the site's slider."""

import json
from collections.abc import Callable, Mapping, Sequence
from math import log
from typing import Any

import numpy as np

from seirs_lib import sweep
from seirs_lib.chapter import plots
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.comparisons import digits
from seirs_lib.chapter.hypotheses import exact_r0
from seirs_lib.chapter.markup import escaped, plain, typeset

POINTS = 500


def explorer(
    effort: str, values: Sequence[float], case_at: Callable[[float], Case],
    bounds: Mapping[str, Callable[[Any], float]], until: float, caption: str,
    time: str = "time (years)", infected: str = "infectious people",
) -> None:  # fmt: skip
    """Show the exact R₀, the paper's `bounds` and the course of I as the vaccination effort varies.

    `effort` and the names of the bounds may hold mathematics. `values` should be about 30 evenly spaced efforts.
    """
    t = np.linspace(0, until, POINTS + 1)
    numbers = {"exact $R₀$": exact_r0, **bounds}

    def frame(value: float) -> tuple[list[float], Any]:
        case = case_at(value)
        return [number(case.model) for number in numbers.values()], case.run(until).log("I", t)

    thresholds, log_I = map(np.array, zip(*sweep(frame, values), strict=True))
    left, right = plots.panels(2, height=3.4)
    for name, column, dashes in zip(numbers, thresholds.T, ["-", "--", ":", "-."], strict=False):
        left.plot(values, column, dashes, label=escaped(name).replace(r"\*", "*"))
    plots.level(left)
    left.set(xlabel=typeset(effort), ylabel="reproduction number", title="Thresholds")
    crossing = int(np.abs(thresholds[:, 0] - 1).argmin())
    picks = sorted({crossing // 2, min(crossing + 2, len(values) - 1), (crossing + len(values)) // 2})
    for k, colour, dashes in zip(picks, [plots.PURPLE, plots.GREY, plots.ORANGE], ["-", "--", "-."], strict=False):
        label = f"{values[k]:.3g}: $R_0$ = {digits(thresholds[k, 0], 3)}"
        plots.log_curve(right, t, log_I[k], label=label, color=colour, linestyle=dashes)
    right.set(xlabel=time, ylabel=infected, title="Three levels of effort")
    data = {
        "labels": {"effort": plain(effort), "time": time, "infected": infected},
        "values": np.round(values, 8).tolist(),
        "thresholds": dict(zip(map(plain, numbers), thresholds.T.round(4).tolist(), strict=True)),
        "typeset": {"effort": typeset(effort), "thresholds": [typeset(name) for name in numbers]},
        "until": until,
        "log10": (log_I / log(10)).round(2).tolist(),
        "start": picks[0],
    }
    plots.show([left, right], caption, data=json.dumps(data, separators=(",", ":"), allow_nan=False))

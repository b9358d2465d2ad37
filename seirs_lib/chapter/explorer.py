"""What a chapter gives the site's explorer: a still picture to stand in for it, and the cases that it offers."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from itertools import cycle, pairwise
from typing import Any

import numpy as np

from seirs_engine.jupyter import in_a_kernel
from seirs_lib import Arriving, sweep
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.comparisons import digits
from seirs_lib.chapter.hypotheses import exact_r0
from seirs_lib.chapter.markup import escaped, typeset


def explore(
    effort: str, values: Sequence[float], case_at: Callable[[float], Case],
    bounds: Mapping[str, Callable[[Any], float]], until: float, caption: str,
    time: str = "time (years)", infected: str = "infectious people",
) -> None:  # fmt: skip
    """Show the exact R₀, the paper's `bounds` and the course of I as the vaccination effort varies.

    The site puts its explorer in this picture's place. `effort` and the names of the bounds may hold mathematics.
    `values` should be about 30 evenly spaced efforts.
    """
    from seirs_lib.chapter import plots  # it loads Matplotlib

    t = np.linspace(0, until, 501)
    numbers = {"exact $R₀$": exact_r0, **bounds}
    thresholds = np.array(sweep(lambda value: [number(case_at(value).model) for number in numbers.values()], values))

    def log_I(value: float) -> Any:
        return case_at(value).run(until).log("I", t)

    left, right = plots.panels(2, height=3.4)
    for name, column, dashes in zip(numbers, thresholds.T, cycle(["-", "--", ":", "-."]), strict=False):
        left.plot(values, column, dashes, label=escaped(name).replace(r"\*", "*"))
    plots.level(left)
    left.set(xlabel=typeset(effort), ylabel="reproduction number", title="Thresholds")
    crossing = int(np.abs(thresholds[:, 0] - 1).argmin())
    picks = sorted({crossing // 2, min(crossing + 2, len(values) - 1), (crossing + len(values)) // 2})
    for k, colour, dashes in zip(picks, [plots.PURPLE, plots.GREY, plots.ORANGE], ["-", "--", "-."], strict=False):
        label = f"{values[k]:.3g}: $R_0$ = {digits(thresholds[k, 0], 3)}"
        plots.log_curve(right, t, log_I(values[k]), label=label, color=colour, linestyle=dashes)
    right.set(xlabel=time, ylabel=infected, title="Three levels of effort")
    plots.show([left, right], caption, data=json.dumps({"until": until}))


def preset(id: str, case: Case, label: str, until: float) -> None:
    """Offer a case in the site's explorer, run as far as `until`. This shows nothing. `label` is plain text.

    On the site, `<span data-preset="id">some words</span>` in the text becomes a link that loads the case.
    """
    if not in_a_kernel():
        return
    from IPython.display import display

    history = _tabulated(case) if callable(case.start) else {0.0: case.start}
    if isinstance(case.start, Arriving):
        history[-1e-12] = case.start | {"I": 0.0}
    record = {"id": id, "label": label, "until": until, "model": asdict(case.model), "history": sorted(history.items())}
    notes = {"preset": json.dumps(record, default=float)}  # nbval would compare every digit of it in the data
    display({"text/markdown": ""}, metadata=notes, raw=True)


def _tabulated(case: Case) -> dict[float, Mapping[str, float]]:
    """A history, at times so close that straight lines between them follow it to a part in 5,000."""
    delay = case.model.omega + case.model.tau
    times = np.union1d(np.linspace(-delay, 0, 101), -delay * np.geomspace(1e-6, 1, 100)).tolist()
    table = {t: case.start(t) for t in times}
    gaps = list(pairwise(times))
    while gaps:
        first, last = gaps.pop()
        middle = (first + last) / 2
        state = case.start(middle)
        line = [(table[first][name] + table[last][name]) / 2 for name in state]
        if last - first > 1e-9 and not np.allclose(line, list(state.values()), rtol=2e-4, atol=1e-14):
            table[middle] = state
            gaps += [(first, middle), (middle, last)]
    return table

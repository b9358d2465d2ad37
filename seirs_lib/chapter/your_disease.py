"""What happens to the disease in the `parameters` cell: in words, as a picture, and by the theorems."""

from collections.abc import Mapping, Sequence
from math import ceil, inf, log
from typing import Any, NamedTuple

import numpy as np

from seirs_engine.errors import SolverError
from seirs_lib import Arriving
from seirs_lib.chapter import plots
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.comparisons import digits, from_log, real
from seirs_lib.chapter.fates import Fate, fate, forgetting_time, log_cases
from seirs_lib.chapter.hypotheses import Hypothesis, Number, missed
from seirs_lib.chapter.markup import escaped, plain, typeset
from seirs_lib.chapter.notebook_output import THRESHOLDS, YOURS, show
from seirs_lib.chapter.time_scales import time_scales

LONGEST_CYCLE = 8  # in periods of the model


class Promise(NamedTuple):
    """What a theorem says will happen, and under which hypothesis."""

    theorem: str
    given: Hypothesis
    says: str


def your_run(
    case: Case, numbers: Mapping[str, Number], promises: Sequence[Promise], fractions: bool, time: str
) -> None:
    """Say and draw what happens to one case. `numbers` are the thresholds, by name.

    The compartments count people, unless they are `fractions` of the population. `time` is a unit, such as "year".
    """
    unit = "fraction" if fractions else "people"
    values = {name: float(real(name, number(case.model))) for name, number in numbers.items()}
    end = fate(case)
    story = [_what_happens(case, end, unit, time), _invasion(case.model.r0(), end)]
    if isinstance(case.start, Arriving):
        story.append("The first cases arrive at $t = 0$. Nobody was infected before.")
    story += [_whether_it_applies(promise, case) for promise in promises]
    record = {
        YOURS: {"ending": end.ending, "story": [plain(sentence) for sentence in story]},
        THRESHOLDS: {plain(name): f"{value:#.6g}" for name, value in values.items()},
    }
    show("\n".join(f"- {escaped(sentence)}" for sentence in story), record)
    _draw(case, end, values, unit, time)


def _what_happens(case: Case, end: Fate, unit: str, time: str) -> str:
    if end.ending == "dies out" and end.rate == -inf:
        return "Nobody is ever infected in this run."
    if end.ending == "dies out":
        return f"The disease dies out. In the end, the number of cases halves every {_span(log(2) / -end.rate, time)}."
    if end.ending != "persists":
        return f"This run does not show what becomes of the disease: {end.words}."
    period = case.model.period
    late = log_cases(case.model, end.run, np.linspace(end.horizon - 2 * LONGEST_CYCLE * period, end.horizon, 4001))
    low = from_log(late.min())
    high = from_log(late.max())
    subject = "the infectious fraction" if unit == "fraction" else "the number of infectious people"
    level = f"stays near {low}" if low == high else f"ranges from {low} to {high}"
    return f"The disease stays. Late in the run, {subject} {level}{_rhythm(end, period, late, time)}."


def _rhythm(end: Fate, period: float, late: Any, time: str) -> str:
    if np.ptp(late) < 1e-3:
        return ""
    readings = log_cases(end.model, end.run, end.horizon - period * np.arange(3 * LONGEST_CYCLE))
    for count in range(1, LONGEST_CYCLE + 1):
        if np.abs(readings[count:] - readings[:-count]).max() < 0.01 * min(np.ptp(late), 1):
            return f", in a cycle that takes {count * period:.4g} {time}{'' if count * period == 1 else 's'}"
    return f", and has not settled on a short cycle by {time} {end.horizon:g}"


def _span(length: float, time: str) -> str:
    return f"{digits(365 * length)} days" if time == "year" and length <= 0.5 else f"{digits(length)} {time}s"


def _invasion(r0: float, end: Fate) -> str:
    if abs(r0 - 1) < 1e-7:
        return "The exact $R₀$ is 1, to seven digits, so a few cases neither grow nor fade."
    number = f"The exact $R₀$ is {digits(r0, 4 if abs(r0 - 1) > 1e-3 else 8)}"
    if r0 > 1:
        return f"{number}, so a few cases can invade."
    if end.ending == "persists" and r0 < 0.999:
        return f"{number}, so a few cases cannot invade. This outbreak is large enough to sustain itself."
    return f"{number}, so a few cases cannot invade."


def _whether_it_applies(promise: Promise, case: Case) -> str:
    if condition := missed(case, promise.given):
        return f"{promise.theorem} does not apply: it needs {condition}."
    return f"{promise.theorem} applies, since {next(iter(promise.given))}. It says that {promise.says}."


def _draw(case: Case, end: Fate, values: Mapping[str, float], unit: str, time: str) -> None:
    """The first uninfected compartment is drawn too, unless the model has only infected ones, as Ross's has."""
    fuel = time_scales(case.model).fuel
    first, infectious, late, scale = plots.panels(2, 2, height=2.4)
    period = case.model.period
    periods = min(max(ceil(5 * forgetting_time(case.model) / period), 24), 200)
    run, horizon = (end.run, end.horizon) if end.run else _short_run(case, periods * period)
    if run:
        t = case.times(0, min(12 * period, horizon))
        first.plot(t, run.value(fuel[0], t) if fuel else np.exp(log_cases(case.model, run, t)))
        t = case.times(0, min(periods * period, horizon))
        plots.log_curve(infectious, t, log_cases(case.model, run, t), color=plots.RED, linewidth=1)
        t = case.times(max(horizon - 6 * period, 0), horizon)
        plots.log_curve(late, t, log_cases(case.model, run, t), color=plots.RED)
    xlabel = f"time ({time}s)"
    plots.label(first, f"{'susceptible' if fuel else 'infectious'} {unit}", f"The first {time}s", xlabel)
    plots.label(infectious, f"infectious {unit}", "The outbreak", xlabel)
    plots.label(late, f"infectious {unit}", "The end of a long run", xlabel)
    late.locator_params(axis="x", nbins=4)
    _among_thresholds(scale, values)
    plots.show([first, infectious, late, scale], "The disease of the cell above, and its reproduction numbers.")


def _short_run(case: Case, until: float) -> tuple[Any, float]:
    try:
        return case.run(until, 1e-7), until
    except (SolverError, ValueError):
        return None, 0


def _among_thresholds(ax: Any, values: Mapping[str, float]) -> None:
    places = np.arange(len(values))
    bars = ax.barh(places, list(values.values()), height=0.55, color=plots.SKY)
    ax.bar_label(bars, [digits(value, 4) for value in values.values()], padding=4, bbox={"color": "white", "pad": 1})
    ax.axvline(1, color="black", linewidth=0.8, gid="guide", zorder=2)
    ax.set_yticks(places, [typeset(name) for name in values])
    ax.set(xlabel="reproduction number", title="Is it above 1?", xlim=(0, 1.5 * max([1, *values.values()])))
    ax.grid(False)

"""Hold the explorer's JavaScript to seirs_lib, in Chromium, on seeded settings over the sliders' whole ranges.

`make test-site` draws a few settings for each chapter, and `make test-explorer` draws 200.
"""

import os
import warnings
from importlib import import_module

import numpy as np
import pytest
from built_site import NEEDS_SITE

from seirs_lib import SolverError
from seirs_lib.papers import all_keys

pytestmark = NEEDS_SITE

SETTINGS = 200 if os.environ.get("SEIRS_SLOW") else 15
LINE = 0.003  # of a chart's height, where the line that is drawn takes at least 0.007
CHARTED = 0.006  # of a number on the threshold chart, whose logarithmic axis stops at 0.01

# The library's function for each of a paper's own numbers
NUMBERS = {
    "moneim2005": {"inf": "r_inf", "sup": "r_sup", "average": "r_c"},
    "gao2008": {"lower": "r_lower", "upper": "r_upper", "eradication": "r_eradication", "acute": "r_acute"},
    "bolarin2014": {"lower": "r_lower", "upper": "r_upper", "plus": "r_extinction", "minus": "r_persistence"},
    "avila2017": {"average": "r_average"},
    "moneim2021": {"inf": "r_inf", "sup": "r_sup", "average": "r_mean"},
}

LOAD = """async () => {
  const modules = ["answers", "papers/all", "page/state"].map(name => import(`./_static/explorer/${name}.js`));
  window.explorer = Object.assign({}, ...await Promise.all(modules));
}"""
SLIDERS = "key => ['main', 'others', 'starting'].flatMap(group => explorer.PAPERS[key][group])"
IS_ACCEPTED = f"""([key, values]) => ({SLIDERS})(key).every(each => explorer.isAllowed(each, values[each.name]))
  && !explorer.brokenRule(explorer.PAPERS[key], values)"""
ANSWER = """question => {
  const { run, numbers } = explorer.answerCase(question);
  const columns = { t: run.t, log10I: run.log10I, ...run.values };
  return { numbers, stopped: run.stopped, columns: Object.entries(columns).map(([name, x]) => [name, x.join(" ")]) };
}"""


@pytest.fixture(scope="module")
def page(browser, served):
    page = browser.new_page()
    page.goto(f"{served}genindex.html")
    page.evaluate(LOAD)
    return page


def paper(key):
    return import_module(f"seirs_lib.papers.{key}")


def drawn(slider, rng):
    """A position of the slider. One in ten is an end, and the left end of a logarithmic one may be zero."""
    low, high = slider["range"]
    share = rng.choice([rng.uniform(), 0, 1], p=[0.9, 0.05, 0.05])
    if slider["scale"] == "whole":
        return int(rng.integers(low, high + 1))
    if slider["scale"] == "linear":
        return float(f"{low + (high - low) * share:.3g}")
    return 0 if share == 0 and slider["allowed"].startswith("[0,") else float(f"{low * (high / low) ** share:.3g}")


def settings(page, key, count):
    rng = np.random.default_rng(list(key.encode()))
    sliders = page.evaluate(SLIDERS, key)
    found = []
    while len(found) < count:
        values = {slider["name"]: drawn(slider, rng) for slider in sliders}
        if page.evaluate(IS_ACCEPTED, [key, values]):
            found.append((values, float(f"{300 ** rng.uniform():.3g}")))
    return found


def answer(page, key, values, **others):
    found = page.evaluate(ANSWER, {"key": key, "values": values, **others})
    return found | {name: np.array(list(map(float, text.split()))) for name, text in found["columns"]}


def heights(run, t, is_log):
    """The curves that are drawn, on each side of each time, since a pulse has two points."""
    sides = np.clip([t * (1 - 1e-10), t * (1 + 1e-10)], 0, run.t[-1])
    curves = {name: np.array([run.value(name, side) for side in sides]) for name in "SI"}
    return curves | ({"log10I": run.log("I", sides) / np.log(10)} if is_log else {})


def gaps(curve, exact, name):
    """How far a curve lies from the exact one at each point, as a share of the chart's height."""
    finite = exact[np.isfinite(exact)]
    if not finite.any():
        return np.where(np.isfinite(curve) & (np.abs(curve) > 1e-6), np.inf, 0)
    height = max(np.ptp(finite), 1) if name == "log10I" else np.abs(finite).max()
    if name == "log10I":  # a new generation of cases rises as a wall, and any height on it is right
        exact = np.clip(curve, exact.min(axis=0), exact.max(axis=0))[None]
    with np.errstate(invalid="ignore"):
        return np.nan_to_num(np.where(curve == exact, 0, np.abs(curve - exact)).min(axis=0) / height, nan=np.inf)


def run_error(case, found, is_log=True):
    """The largest gap until chaos sets in, and the share of the run before that.

    Chaos has set in once the library's own run shows a change of one part in a million in the start.
    """
    t = found["t"]
    end = t[-1] * (1 + 1e-9)  # the last point may come just after a pulse
    exact = heights(case.run(end, 1e-10), t, is_log)
    errors = np.max([gaps(found[name], exact[name], name) for name in exact], axis=0)
    if errors.max() <= LINE:
        return errors.max(), 1
    nudged = case.but(start=type(case.start)({name: value * (1 - 1e-6) for name, value in case.start.items()}))
    other = heights(nudged.run(end, 1e-10), t, is_log)
    parted = np.max([gaps(other[name][0], exact[name], name) for name in exact], axis=0) > LINE / 2
    before = parted.argmax() if parted.any() else len(t)
    return errors[:before].max(), t[before - 1] / t[-1]


@pytest.mark.parametrize("key", all_keys())
def test_numbers_and_runs_agree_with_the_library(page, key):
    number_errors, run_errors, shares, unanswered, cut_short = [], [], [], [], []
    for values, until in settings(page, key, SETTINGS):
        case = paper(key).case(**values)
        found = answer(page, key, values | {"until": until})
        if found["numbers"]:
            exact = {name: getattr(paper(key), function)(case.model) for name, function in NUMBERS[key].items()}
            exact["r0"] = case.model.r0()
            assert found["numbers"] == pytest.approx(exact, rel=1e-3, abs=1e-300), values
            (charted,) = page.evaluate("explorer.answerThresholds", {"key": key, "settings": [values]})
            assert charted == pytest.approx(exact, rel=CHARTED, abs=0.01 * CHARTED), values
            number_errors += [abs(found["numbers"][name] / exact[name] - 1) for name in exact if exact[name] > 1e-300]
        else:
            unanswered.append(values)
        if found["stopped"]:
            cut_short.append(values)
        error, share = run_error(case, found)
        assert error <= LINE, (values, until)
        run_errors.append(error)
        shares.append(share)
    print(
        f"\n{key}: numbers within {max(number_errors):.1e}, runs within {max(run_errors):.1e} of the height;", end=" "
    )
    print(f"{sum(share < 1 for share in shares)} parted, {len(cut_short)} cut short, {len(unanswered)} without R₀")
    assert len(unanswered) + len(cut_short) <= 1 + SETTINGS / 25, (unanswered, cut_short)
    assert np.mean(shares) > 0.9


def test_the_printed_equations_of_2014_agree_too(page):
    negative = 0
    for values, until in settings(page, "bolarin2014", SETTINGS):
        case = paper("bolarin2014").case(**values).but(as_printed=True)
        found = answer(page, "bolarin2014", values | {"until": until, "as_printed": 1})
        negative += found["I"].min() < 0
        if found["stopped"] == "blow-up":
            with pytest.raises(SolverError), warnings.catch_warnings(action="ignore"):
                case.run(2 * found["t"][-1] + 10)
            before = found["t"] < 0.9 * found["t"][-1]
            found = {name: found[name][before] for name in ("t", "S", "I")}
        with warnings.catch_warnings(action="ignore"):
            assert run_error(case, found, is_log=False)[0] <= LINE, (values, until)
    assert negative > 0


def test_cases_that_arrive_do_not_go_below_zero_between_generations(page):
    values = {"theta": 0.634, "T": 0.219, "beta": 3.23, "nu": 0.16, "alpha": 0.271, "gamma": 0.158, "rho": 63.1}
    values |= {"phi": 0.0603, "omega": 4.91, "tau": 50.1, "A": 0.0321, "mu": 0.519, "s0": 0.549, "v0": 0.217}
    values |= {"i0": 0.00443}
    found = answer(page, "bolarin2014", values | {"until": 60})
    assert np.isfinite(found["log10I"]).all()
    assert run_error(paper("bolarin2014").case(**values), found) == pytest.approx((0, 1), abs=LINE)


def test_cases_from_long_ago_that_reach_a_deep_trough_are_no_blow_up(page):
    values = {"theta": 0.798, "T": 0.304, "beta": 0.189, "nu": 0, "alpha": 0.284, "gamma": 0.143, "rho": 8.93}
    values |= {"phi": 0.00851, "omega": 0.49, "tau": 100, "A": 0.019, "mu": 0.409, "s0": 0.124, "v0": 0.556}
    found = answer(page, "bolarin2014", values | {"i0": 0.0344, "until": 123, "as_printed": 1})
    assert not found["stopped"] and found["t"][-1] == pytest.approx(123)


def test_a_trough_below_the_smallest_float_keeps_its_digits(page):
    values = {"b": 0.02, "lam": 200, "gamma": 100, "omega": 0.01, "tau": 500, "T": 50, "theta": 0}
    values |= {"s0": 0.01, "i0": 1e-3}
    found = answer(page, "gao2008", values | {"until": 300})
    exact = paper("gao2008").case(**values).run(300, 1e-10).log("I", found["t"]) / np.log(10)
    assert exact.min() < -400 and exact[exact.argmin() :].max() > -6
    assert found["log10I"] == pytest.approx(exact, abs=0.01)


@pytest.mark.parametrize("key", all_keys())
def test_the_explorer_refuses_just_what_the_library_does(page, key):
    """So the command that it copies always runs."""
    trials = [-1e4, -1, 0, 1e-120, 1e-7, 5e-4, 0.005, 0.03, 0.5, 1, 1.5, 15, 25, 200, 400, 1500, 3000, 1e6, 1e13]
    for values, _ in settings(page, key, 2):
        changed = [values | {name: value} for name in values for value in trials]
        accepted = page.evaluate(f"([key, all]) => all.map(values => ({IS_ACCEPTED})([key, values]))", [key, changed])
        for setting, is_accepted in zip(changed, accepted, strict=True):
            try:
                with warnings.catch_warnings(action="ignore"):
                    paper(key).case(**setting)
            except ValueError as error:
                assert not is_accepted, error
            else:
                assert is_accepted, setting.items() - values.items()

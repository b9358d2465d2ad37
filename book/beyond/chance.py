# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Would the disease really stay?
#
# The five papers ask whether a disease dies out, and answer with $R_0$. But their equations let a disease return from a
# fraction of a case, and people come whole. When the last case recovers, the disease is gone, whatever $R_0$ may be.
# That is called *fade-out*. This essay measures it. Nothing here counts against the papers, whose models leave chance out.

# %% tags=["hide-input"]
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

from dataclasses import replace
from functools import cache, partial
from random import Random
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.stats import binomtest

import seirs_lib as sl
from seirs_lib.chapter import (
    Case, Chapter, plots, says, table,
    below, dies_out, persists, whether,  # tests
    check, control,  # rows of evidence
)  # fmt: skip
from seirs_lib.papers import avila2017, gao2008, moneim2021


class Share(NamedTuple):
    """A share of random runs, and the ends of its 95% confidence interval."""

    value: float
    low: float
    high: float

    def __str__(self):
        return f"{self.value:.0%} ({self.low:.0%} to {self.high:.0%})"


def gone_by(until, times):
    test = binomtest(int(np.sum(times <= until)), len(times))
    return Share(test.statistic, *test.proportion_ci(method="wilson"))


def clearly_below(one, other):
    """Whether one share is below another, with no overlap of their intervals."""
    words = f"{one} against {other}"
    return whether(one.high < other.low, words, words)


def most(share):
    """Whether all of a share's interval is above a half."""
    return whether(share.low > 0.5, f"gone in {share}", f"gone in {share}")


def few(share):
    """Whether all of it is below a half."""
    return whether(share.high < 0.5, f"gone in {share}", f"gone in {share}")


def draw(ax, x, shares, marker="o-", **style):
    """Shares with their error bars."""
    value, low, high = np.transpose(shares)
    (line,) = ax.plot(x, value, marker, markersize=4, **style)
    ax.vlines(x, low, high, color=line.get_color(), linewidth=1)
    ax.set_ylim(-0.03, 1.03)
    ax.yaxis.set_major_formatter("{x:.0%}")


def lowest(case, until, since=0):
    """The fewest infected people that the equations give in that time."""
    state = case.run(until).at(np.arange(since, until, 0.002))
    return (state["E"] + state["I"]).min()


# %% [markdown]
# Our main example is measles in a town with no visitors. One case would infect 18 people if nobody were immune. It is latent for nine and
# a half days, and infectious for under four. Births replace 2% of the people each year, and contact may `swing` with the seasons.

# %%
def measles(people, swing=0.0, p=0.0):
    beta = sl.Cosine(1800 / people, swing * 1800 / people)
    return sl.PeriodicSEIRS(people, mu=0.02, sigma=38.46, gamma=100, beta=beta, p=p)


def settled(model):
    """Where the equations put the disease after two centuries."""
    start = {"S": model.N / 18, "E": model.N * 2e-4, "I": model.N * 1e-4}
    return model.simulate(start, 200).at(200)


town = measles(100_000)
chapter = Chapter("chance", Case(town, settled(town)))


# %% [markdown]
# ## Whole people
#
# Read each term of the equations as the rate of a random event that moves one person. Wait a random time for the next event,
# and choose which it is in proportion to the rates. This is Gillespie's method. Without seasons or vaccination it is a short loop.

# %%
def one_run(m, start, until, rng):
    """The time of each event, and the number who are infected after it."""
    S, E, I = (round(start[name]) for name in "SEI")
    t, history = 0.0, [(0.0, E + I)]
    while E + I > 0 and t < until:
        events = {  # the change in (S, E, I), and its rate
            (-1, 1, 0): m.beta.mean * S * I,  # an infection
            (0, -1, 1): m.sigma * E,  # a latent period ends
            (0, 0, -1): m.gamma * I,  # a recovery
            (1, 0, 0): m.mu * (m.N - S - E - I),  # a baby replaces an immune person,
            (1, -1, 0): m.mu * E,  # or an exposed one,
            (1, 0, -1): m.mu * I,  # or an infectious one
        }
        total = sum(events.values())
        t += rng.expovariate(total)
        drawn = total * rng.random()
        for (dS, dE, dI), rate in events.items():
            drawn -= rate
            if drawn < 0:
                S, E, I = S + dS, E + dE, I + dI
                break
        history.append((t, E + I))
    return history


# %% tags=["hide-input"]
@chapter.exhibit
def three_runs(people=100_000):
    model = measles(people)
    start = settled(model)
    axes = plots.panels(1, 3, height=1.5, sharex=True, sharey=True)
    ends = []
    for seed, ax in enumerate(axes):
        t, infected = np.transpose(one_run(model, start, 10, Random(seed)))
        ax.plot(t, infected, linewidth=0.8, label="whole people")
        ax.plot(t[-1], infected[-1], "x", color=plots.RED, label="the last case ends")
        plots.line(ax, start["E"] + start["I"], "the equations")
        plots.label(ax, "$E + I$", xlim=(0, 10))
        ends.append(infected[-1])
    plots.show(
        axes,
        "Three runs of one town of 100,000. The equations keep 68 people infected for"
        " ever. Chance sets off waves, and sooner or later a trough reaches zero.",
        legend="below",
    )
    says("The equations keep 68 people", start["E"] + start["I"])
    says("a trough reaches zero", not any(ends))


# %% [markdown]
# `sl.fade_out` does the same far faster, and with seasons, pulses and fixed delays. It returns the time at which each run loses
# the disease. Every share of runs on this page comes with its 95% confidence interval, in brackets or as an error bar.

# %%
times = sl.fade_out(town, settled(town), until=10, runs=1000, seed=1)
rows = [(f"{years} years", str(gone_by(years, times))) for years in (2, 5, 10)]
table(["Measles is gone within", "Share of 1,000 runs"], rows)


# %% [markdown]
# Does it agree with our loop? With few runs any two intervals overlap, so we ask that the whole interval for the *difference* be near zero.

# %% tags=["hide-input"]
def lost_by_the_loop(seed, model, start):
    t, infected = one_run(model, start, 1, Random(seed))[-1]
    return t <= 1 and infected == 0


def agree(one, other):
    """Whether two lists of runs lose the disease equally often, to four points."""
    difference = 100 * (np.mean(one) - np.mean(other))
    variance = np.var(one) / len(one) + np.var(other) / len(other)
    error = 100 * 1.96 * np.sqrt(variance)
    words = f"they differ by {difference:.1f} ± {error:.1f} points"
    return whether(abs(difference) + error < 4, words, words)


@chapter.exhibit
def the_loop_agrees():
    def by_library(model):
        return sl.fade_out(model, settled(model), 1, runs=20_000, seed=1) <= 1

    village = measles(20_000)
    loses = partial(lost_by_the_loop, model=village, start=settled(village))
    loop = sl.sweep(loses, range(4000))
    chapter.claim(
        "open-two-simulators",
        "The library and the loop agree, to four percentage points, on how often a"
        " small town loses measles.",
        check("20,000 people, for a year", agree(by_library(village), loop), 24_000),
        control("the library with 22,000", agree(by_library(measles(22_000)), loop)),
    )


# %% [markdown]
# ## The papers' examples
#
# These four diseases count people, and persist by their equations. Only the first is wholly a paper's own. The 2021 paper prints too few inputs,
# so the vaccination campaigns of the other three are our reconstruction. We start each on its *cycle*: the wave that the equations repeat for ever.

# %% tags=["hide-input"]
@chapter.exhibit
def examples(until=12):
    cases = {  # each with the years of its cycle, and a number of runs
        "2017, Example 2": (avila2017.EXAMPLE_2, 1, 2000),
        "2021, three-year measles": (moneim2021.FIGURE_4, 3, 400),
        "2021, two-year measles": (moneim2021.FIGURE_3, 2, 400),
        "2021, chickenpox": (moneim2021.disease("chickenpox", 0.3), 1, 60),
    }
    ax = plots.panels()
    t = np.linspace(0, until, 241)
    troughs, medians, gone = [], [], []
    for name, (case, years, runs) in cases.items():
        start = case.model.cycle(case.run(240), years).start
        ends = sl.fade_out(case.model, start, until, runs, seed=1)
        value, low, high = 100 * np.transpose([gone_by(each, ends) for each in t])
        (line,) = ax.plot(t, value, label=name)
        ax.fill_between(t, low, high, color=line.get_color(), alpha=0.2, linewidth=0)
        troughs.append(lowest(case.but(start=start), years))
        medians.append(np.median(ends))
        gone.append(gone_by(until, ends))
    plots.label(ax, "runs that have lost it (%)")
    plots.show(ax, "Measles is lost in steps, one for each deep trough.", "below")
    rows = zip(cases, (f"{x:.3g}" for x in troughs), map(str, gone), strict=True)
    table(["Example", "Least $E + I$", f"Lost within {until} years"], list(rows))
    chapter.claim(
        "open-examples-fade",
        "With whole people, most runs of Example 2 of 2017, and of our two measles"
        " cycles for 2021, lose the disease within twelve years. Our chickenpox lasts"
        " that long.",
        *[check(f"{x}, by the equations", persists(cases[x][0])) for x in cases],
        check("Example 2, with whole people", most(gone[0]), 2000),
        check("The three-year cycle", most(gone[1]), 400),
        check("The two-year cycle", most(gone[2]), 400),
        check("Chickenpox", few(gone[3]), 60),
        control("most runs lose chickenpox too", most(gone[3])),
    )
    says("about six infected people", round(troughs[0]) == 6)
    says("a median of four months", round(12 * medians[0]) == 4)
    says("falls to 1.6 infected people, and lasts about 2", troughs[1], medians[1])
    says("hundreds infected even in its trough", 200 < troughs[3] < 1000)
    example = avila2017.EXAMPLE_2.model
    says("R_0 of 2.7", example.r0())
    says("one whole case infects only 1.37", example.r0() * example.incidence(1.0))


# %% [markdown]
# [Example 2 of 2017](../../notebooks/avila2017.ipynb#check-example-2) settles at about six infected people among 2.2 million, and is gone in a median of four months.
# Its $R_0$ of 2.7 is the yield of a vanishing fraction of a case. That paper lets each case infect fewer people as cases mount, and here so steeply that one whole case infects only 1.37 others.
# [The three-year cycle of 2021](../../notebooks/moneim2021.ipynb#check-figure-4) falls to 1.6 infected people, and lasts about 2 years in the median run.
# Chickenpox has hundreds infected even in its trough, and none of its 60 runs lost it. So before you believe that a disease persists, look at its trough, in people.
#
# ## Three thresholds
#
# "How much vaccination is enough?" is really three questions. Take [the disease with two fates](eradication.ipynb#one-model-two-fates) from the
# essay on eradication, where a small outbreak can die out while a large one stays. Every four years, a pulse vaccinates a fraction $\theta$ of the susceptibles.

# %% tags=["hide-input"]
def under_pulses(theta):
    return replace(gao2008.LINGERING.model, theta=theta)


@chapter.exhibit
def three_thresholds(years=200, runs=100):
    outbreak = gao2008.LINGERING.but(theta=0.5).run(400)
    established = under_pulses(0.5).cycle(outbreak).start
    invasion = sl.critical(under_pulses(0.5), "theta", (0.5, 0.99))
    (eradication,) = sl.follow(under_pulses, 0.5, outbreak, (0.5, 0.99)).folds
    thetas = [0.5, 0.6, 0.7, 0.75, 0.8, 0.825, 0.85, 0.875, 0.9, 0.95]
    ax = plots.panels()
    gone = {}
    for people, marker in (30, "o-"), (100, "s-"), (1000, "^-"):
        for theta in thetas:
            ends = sl.fade_out(under_pulses(theta), established, years, runs, 1, people)
            gone[people, theta] = gone_by(years, ends)
        shares = [gone[people, theta] for theta in thetas]
        draw(ax, thetas, shares, marker, label=f"{people:,} people")
    plots.shade(ax, invasion, eradication)
    plots.label(ax, f"lost within {years} years", x="fraction vaccinated $θ$")
    plots.show(
        ax,
        "Each point has 100 runs, which start on the cycle for $θ = 0.5$. The grey band"
        " runs from the threshold of invasion to that of eradication.",
        legend="below",
    )

    def raised_to(theta):
        return Case(under_pulses(theta), established)

    chapter.claim(
        "open-three-thresholds",
        "For this disease eradication takes more vaccination than stopping an invasion."
        " At one $θ$ where it could invade, most groups of 30 lose it within 200 years."
        " At one where it could not, most groups of 1,000 keep it that long.",
        check("The two thresholds", below("invasion < fold", invasion, eradication)),
        check("A run just below the fold, at 0.873", persists(raised_to(0.873))),
        check("A run just above it, at 0.877", dies_out(raised_to(0.877))),
        check("30 people at $θ = 0.75$, where $R₀ > 1$", most(gone[30, 0.75]), 100),
        check("1,000 people at 0.825, where $R₀ < 1$", few(gone[1000, 0.825]), 100),
        control("1,000 people at $θ = 0.75$", most(gone[1000, 0.75])),
    )
    says("Not beyond θ = 0.79488", invasion)
    t = np.arange(1000)
    rare = raised_to(0.9).run(1000).value("I", t) < 1e-3
    says("the equations take 380 years", round(t[rare][0], -1))
    says("Not before θ = 0.87510", eradication)


# %% [markdown]
# | Threshold | Question | Answer for this disease |
# |:--|:--|:--|
# | Invasion | Can a few cases take hold? | Not beyond $θ = 0.79488$, where $R_0 = 1$ |
# | Eradication | Does an established disease die out, by the equations? | Not before $θ = 0.87510$, where its cycle meets an unstable one and both end, at a *fold* |
# | Fade-out | Does a real population lose it? | That depends on its size, and on how long you wait |
#
# The first two belong to the equations. The third is no sharp line, since a population with no visitors loses every disease in the end. But the
# wait grows very fast with its size. Nor does passing the fold end it at once: at $θ = 0.9$ the equations take 380 years to bring it below one case in a thousand people.
# This disease is slow, and infects a large share of the people at once, so chance matters only in a hamlet. Measles is another matter.
#
# ## How large a town keeps measles?
#
# On average, fewer than one person in a thousand has this measles. So it takes a city to keep a chain of cases going.

# %% tags=["hide-input"]
@chapter.exhibit
def size_of_town(swing=0.1, p=0.6):
    sizes = [50, 100, 150, 250, 400, 600, 1000]  # in thousands
    kinds = {
        "no seasons": ({}, "o-"),
        f"contact swings by {swing:.0%}": ({"swing": swing}, "s-"),
        f"no seasons, {p:.0%} of babies vaccinated": ({"p": p}, "^-"),
    }
    ax = plots.panels()
    gone = []
    for name, (changes, marker) in kinds.items():
        models = [measles(1000 * size, **changes) for size in sizes]
        ends = [sl.fade_out(m, settled(m), 10, runs=100, seed=1) for m in models]
        shares = [gone_by(10, each) for each in ends]
        draw(ax, sizes, shares, marker, label=name)
        gone.append(dict(zip(sizes, shares, strict=True)))
    plots.label(ax, "lost within ten years", x="people (thousands)", xscale="log")
    ax.set_xticks(sizes, map(str, sizes))
    ax.minorticks_off()
    plots.show(ax, "Each point has 100 runs, from where the equations settle.", "below")
    plain, seasonal, vaccinated = gone
    chapter.claim(
        "open-town-size",
        "This measles has an even chance of lasting ten years in a town of between"
        " 150,000 and 250,000. Seasons make its loss more likely, and so does"
        " vaccination that leaves $R₀$ far above 1.",
        check("150,000 people", most(plain[150]), 100),
        check("250,000 people", few(plain[250]), 100),
        check("400,000, and seasons", clearly_below(plain[400], seasonal[400]), 200),
        check("Or vaccination", clearly_below(plain[400], vaccinated[400]), 100),
        control("a town of 1,000,000 loses it", most(plain[1000])),
    )
    says("leaves R_0 at 7.2", measles(4e5, p=0.6).r0())
    says("most towns of 400,000 lose", bool(most(vaccinated[400])))


# %% [markdown]
# Seasons and vaccination both move the curve toward larger towns. Vaccinating 60% of babies leaves $R_0$ at 7.2. Even so, most towns of 400,000 lose the disease, until a visitor brings it back.
#
# The size that keeps a disease is called its *critical community size*. From records of measles in the United States,
# [Bartlett (1960)](../about.md#earlier-work) put it at 250,000 to 300,000. His test was whether measles outlasts the trough after a large epidemic, which is not ours, so
# only the order of size can be compared. The number also depends on the model: [Keeling and Grenfell (1997)](../about.md#earlier-work) found that
# it changes with how the length of an infection is distributed.
#
# ## Do pulses do better than their $R_0$ suggests?
#
# A pulse shakes the disease, and a deeper trough is a better chance to lose it. To test that fairly, we hold $R_0$ fixed. A city of 400,000
# has been vaccinating at a constant rate, which brings the $R_0$ of measles down to 3. It now changes to campaigns of one week, just strong enough to keep $R_0 = 3$. Without seasons, the first comes after half an interval.

# %% tags=["hide-input"]
def with_r0_of_three(model, rate_at):
    """The model under the vaccination `rate_at(strength)` that gives R₀ = 3."""

    def model_at(strength):
        return replace(model, r=rate_at(strength))

    return model_at(brentq(lambda strength: model_at(strength).r0() - 3, 0, 100))


@cache
def before_the_change(swing):
    """The model under a constant rate, and where that has left the disease."""
    model = with_r0_of_three(measles(400_000, swing), lambda rate: rate)
    return Case(model, model.cycle(settled(model)).start)


def after_the_change(swing, every, first):
    before = before_the_change(swing)
    week = [0, first, first + 1 / 52]
    model = with_r0_of_three(before.model, lambda r: sl.Steps(week, [0, r, 0], every))
    return Case(model, before.start)


def lost(case, runs):
    return gone_by(10, sl.fade_out(case.model, case.start, 10, runs, seed=2))


@chapter.exhibit
def pulses(gaps=(0.25, 1, 1.5, 2, 3, 4), runs=200):
    constant = before_the_change(0)
    campaigns = {gap: after_the_change(0, gap, gap / 2) for gap in gaps}
    steady = lost(constant, runs)
    by_gap = {gap: lost(case, runs) for gap, case in campaigns.items()}
    ax = plots.panels()
    draw(ax, gaps, list(by_gap.values()), color=plots.RED, label="campaigns")
    ax.axhspan(steady.low, steady.high, color=plots.SKY, alpha=0.3, linewidth=0)
    plots.line(ax, steady.value, "a constant rate")
    plots.label(ax, "lost within ten years", x="years between campaigns")
    plots.show(ax, "Every point has $R₀ = 3$, no seasons, and 200 runs.", "below")
    early, late = (lost(after_the_change(0.1, 1, x), 400) for x in (0.15, 0.65))
    chapter.claim(
        "open-pulses-fade",
        "At the same $R₀$, campaigns can make fade-out much more likely than a constant"
        " rate does. Under seasons, how much depends on their timing.",
        check("Constant, and every two years", clearly_below(steady, by_gap[2]), 400),
        check("Under seasons, at 0.65 and at 0.15", clearly_below(late, early), 800),
        control("constant, and every quarter", clearly_below(steady, by_gap[0.25])),
    )
    says("from about 0.2 to 0.8", steady.value, by_gap[2].value)
    says("half a year later in fewer than half", bool(most(early) & few(late)))
    says("we can see no gain", not clearly_below(steady, by_gap[1]))
    says("from 192 infected", lowest(constant, 10))
    says("to 11 in the first waves", lowest(campaigns[2], 10))
    says("settles at 35", lowest(campaigns[2], 300, since=298))
    turn = np.angle(constant.model.cycle(constant.start).multipliers[0])
    says("own waves are 2.4", 2 * np.pi / turn)

# %% [markdown]
# So they can, and by a great deal. With campaigns every two years, the chance of fade-out rises from about 0.2 to 0.8. The disease's own waves are 2.4 years apart, and such campaigns
# push them nearly in time, like a swing. That is [resonance](rhythms.ipynb). The equations' trough falls from 192 infected people to 11 in the first waves. That is partly the shock of the change, for later it settles at 35. Campaigns every three or four years are harder blows still, and end it in nearly every run.
#
# But it is no law. With yearly campaigns and no seasons, we can see no gain. If contact swings by 10%, their date matters. Held 0.15 of a year after the peak of contact, they end the disease
# in most runs, and half a year later in fewer than half. (We show two of four dates that we tried.) [Khasin, Dykman and Meerson (2010)](../about.md#earlier-work) derived both the resonance and the effect of timing. They also found that a badly timed pulse can delay fade-out, which our runs
# neither show nor rule out.
#
# ## What this leaves out
#
# Our towns have no visitors, so a disease that fades never returns. In a real town it does, if $R_0 > 1$, and finds the susceptibles who were born in the meantime. Fade-out
# ends a disease only if it happens everywhere at once. Everyone here also mixes with everyone else, whatever their age. And the last section is one disease, in one city, for ten years after a change.
# [Methods](../methods.md#whole-people) says how the runs are made and tested.

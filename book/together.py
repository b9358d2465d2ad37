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
# # What the five papers add up to
#
# All five ask when vaccination that comes and goes will end a disease. Their models differ, but their proofs share one idea:
# trap the susceptibles between simpler curves, and see whether one case then replaces itself. The first part of this book checked their answers.
# This part has five essays on the questions that they leave. Each can be read after [the primer](primer.ipynb) and one chapter.

# %% tags=["hide-input"]
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

from functools import cache

import numpy as np

import seirs_lib as sl
from seirs_lib.chapter import exact_r0, plots, says
from seirs_lib.papers import bolarin2014, gao2008, moneim2005, moneim2021


# %% [markdown]
# ## Which threshold can I trust?
#
# The *exact* $R_0$ says whether a few cases can invade. Every other number in these papers is a formula that stands in for it. So here
# is a test that any of them can take. Draw a disease at random, and set its contact rate so that the paper's number is 0.99, just
# inside its promise of extinction. Then the exact $R_0$ had better be below 1. We pass over draws in which 30 or more infectious periods fit in a cycle,
# since their $R_0$ is slow to find.

# %% tags=["hide-input"]
def is_quick(model):
    leaving = max(model.gamma, getattr(model, "rho", 0))
    return leaving * model.period < 30


@cache
def diseases(paper, count, seed):
    """Some random models of a paper, and the exact R₀ of each."""
    models = [case.model for case in paper.GROUND.sample(count, seed, quick=is_quick)]
    return models, np.array(sl.sweep(exact_r0, models))


CONDITIONS = [
    ("2005, Theorem 4.1", moneim2005, moneim2005.r_sup),
    ("2008, Theorem 3.1", gao2008, gao2008.r_upper),
    ("2014, Theorem 1", bolarin2014, bolarin2014.r_upper),
    ("2014, repaired", bolarin2014, bolarin2014.r_extinction),
    ("2021, Theorem 1", moneim2021, moneim2021.r_sup),
]


def promises_of_extinction(count=80, seed=1):
    ax = plots.panels(height=3.6)
    broken = {}
    for row, (name, paper, number) in enumerate(CONDITIONS):
        models, exact = diseases(paper, count, seed)
        r0 = 0.99 * exact / [number(m) for m in models]  # both scale with contact
        broken[name] = np.sum(r0 > 1)
        x = np.clip(r0, 0.01, 100)
        y = row + np.linspace(-0.25, 0.25, count)
        fade = {"color": plots.BLUE, "fillstyle": "none", "label": "a few cases fade"}
        ax.plot(x[r0 < 1], y[r0 < 1], "o", ms=3.5, **fade)
        ax.plot(x[r0 > 1], y[r0 > 1], "x", ms=4, color=plots.RED, label="they invade")
    plots.upright(ax, 1)
    ax.set_yticks(range(len(CONDITIONS)), list(broken))
    ax.set(xscale="log", xlabel="exact $R_0$", ylabel="a promise of extinction")
    ax.invert_yaxis()
    plots.show(
        ax,
        f"Each row holds {count} random diseases that a theorem promises will die out."
        " Three of the four formulas pass this test. With that of 2014,"
        f" {broken['2014, Theorem 1']} of the diseases invade, until we repair it. The"
        " paper of 2017 needs no row, since it uses the exact $R₀$ itself. Values"
        " beyond 0.01 or 100 are drawn at those limits.",
        legend="below",
    )
    failing = [name for name in broken if broken[name]]
    says("Three of the four formulas pass", failing == ["2014, Theorem 1"])


promises_of_extinction()

# %% [markdown]
# The picture shows the price of a formula too. The further a point lies below 1, the more its theorem asks for beyond what would stop an invasion.
# Each paper has its own model and ranges, so the rows do not rank the papers.
# Both rows of 2014 use that paper's model with one stray term deleted. Its chapter also finds [where Theorem 1 is true](../notebooks/bolarin2014.ipynb#where-theorem-1-is-true).
#
# ## The essays
#
# | Essay | Question | Answer |
# |:--|:--|:--|
# | [Threshold](beyond/threshold.ipynb) | Does what stops an invasion also end an established disease? | In the three models without delays, yes. |
# | [Averages](beyond/averages.ipynb) | Is an average below 1 safe? | That depends on what is averaged, and on the latent stage. |
# | [Eradication](beyond/eradication.ipynb) | Is $R_0 < 1$ enough under pulses? | Not always, if immunity wanes after recovery. For the 2008 model we prove two tests that are enough, though both can ask for far too much. |
# | [Rhythms](beyond/rhythms.ipynb) | Does the timing of campaigns matter? | In our runs, yes. Campaigns can also bring rarer but larger outbreaks. At equal doses, pulses can do better or worse than a constant rate. |
# | [Chance](beyond/chance.ipynb) | Would the disease stay among whole people? | It can fade out far above the threshold, and pulses can hasten that. |
#
# ## What is still open?
#
# These are open in this book. Some may have been answered elsewhere.
#
# - **[A sharp condition for eradication](beyond/eradication.ipynb#what-is-still-open)** under pulses.
# - **A floor of practical use.** Above the threshold the disease is proved to stay, in the models of 2005, 2008, 2017 and 2021. But the proved floors can lie far below any real trough.
# - **Which cycle a disease settles on.** In the models without delays, [a periodic solution with the disease present exists if $R_0 > 1$](beyond/threshold.ipynb#above-1-the-disease-stays). It need not be stable, and
#   two stable cycles can share one model. Our account of resonance is an estimate, and our evidence of chaos is numerical.
# - **The 2014 system as printed.** We have [a condition under which one solution stays](../notebooks/bolarin2014.ipynb#a-disease-that-stays-as-printed). We have none that settles the fate of every solution:
#   our repaired theorems need the stray term deleted.
# - **Chance.** We measure fade-out for single towns with no visitors. We have no formula for the wait, no rule for the best interval between pulses, and no runs of the 2014 model.
#
# [Write your own model](own-model.ipynb) shows how to test a conjecture of yours. [Earlier work](about.md#earlier-work) lists what was known before, and
# [Methods](methods.md) says how far to trust the numbers.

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
# # Use your own disease
#
# This page goes from a school calendar and one campaign week to the smallest campaign that gives $R_0 < 1$. The disease is
# an illustration, loosely like measles: put in your own numbers. It needs only the [base install](rerun.md).
#
# The numbers must come from elsewhere, since the library fits nothing to data. Nor has this model any ages: school terms and
# campaigns act on everyone alike.
#
# ## Describe the seasons
#
# Time is in years, from 1 January. `Steps` holds each value from its time until the next, and repeats every year.

# %%
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

import seirs_lib as sl
from seirs_lib.chapter import plots, says, table

# Holidays and terms alternate.
days = np.array([0, 6, 99, 115, 199, 252, 299, 307, 355])
holiday, term = 0.0009, 0.0015  # contacts per pair of people per year
beta = sl.Steps(days / 365, [holiday, term] * 4 + [holiday])


# %% [markdown]
# ## Describe the campaign
#
# Vaccinating at the rate $r$ for one week reaches the fraction $1 - e^{-7r/365}$ of susceptibles. We turn that round, so as
# to work with the fraction.

# %%
def campaign(coverage, first_day=245):
    rate = -np.log(1 - coverage) * 365 / 7
    return sl.Steps([0, first_day / 365, (first_day + 7) / 365], [0, rate, 0])


model = sl.PeriodicSEIRS(N=1e6, mu=0.02, sigma=365 / 9, gamma=365 / 4, p=0.6, beta=beta)
policies = {
    "no vaccination": replace(model, p=0),
    "60% at birth": model,
    "60% at birth, and 5% in a yearly campaign": replace(model, r=campaign(0.05)),
}
table(["Policy", "$R₀$"], [(name, each.r0()) for name, each in policies.items()])

# %% [markdown]
# ## Find the smallest campaign
#
# `sl.critical` solves $R_0 = 1$ for any one argument of a model, such as the coverage at birth. The size of a campaign is
# not an argument, so for that we call SciPy's root finder ourselves.

# %%
needed = brentq(lambda x: replace(model, r=campaign(x)).r0() - 1, 0.001, 0.9)
rows = [
    ("at birth, with no campaign", sl.critical(model, "p", (0, 0.999))),
    ("of susceptibles in each campaign, with 60% at birth", needed),
]
table(["To reach $R₀ = 1$", "Fraction"], rows)

# %% [markdown]
# ## Check it by simulation
#
# Start ten cases in the disease-free population, with a campaign 5% smaller and 5% larger than the threshold. In this
# model, $R_0 < 1$ [also ends a disease that is already established](beyond/threshold.ipynb#at-or-below-1-the-disease-dies-out).

# %%
ax, t = plots.panels(), np.linspace(0, 15, 1501)
for factor, dashes in [(0.95, "--"), (1.05, "-")]:
    trial = replace(model, r=campaign(factor * needed))
    run = trial.simulate({"S": trial.disease_free(0)["S"], "I": 10}, until=15)
    says("the disease stays", (trial.growth_rate() < 0) == (factor > 1))
    label = f"coverage {factor * needed:.2%}: $R_0$ = {trial.r0():.3f}"
    plots.log_curve(ax, t, run.log("I", t), dashes, label=label)
ax.set(xlabel="time (years)", ylabel="infectious people")
plots.show(
    ax,
    "With a campaign that is just too small, the disease stays. With one just large"
    " enough, each year's cases are a fixed fraction of the last.",
)

# %% [markdown]
# ## A linear system of your own
#
# For other equations, [write your own model](own-model.ipynb). If you need only $R_0$, there is a shorter way.
# `sl.periodic_r0` takes any linear system $u' = F(t)\,u - V(t)\,u$ for the infected compartments, where $F$ holds the new
# infections. Here the same disease has a latent period in two stages, which is less variable than one.

# %%
controlled = replace(model, r=campaign(needed))
stage, mu = 2 * model.sigma, model.mu


def F(t):
    return [[0, 0, beta(t) * controlled.disease_free(t)["S"]], [0, 0, 0], [0, 0, 0]]


def V(t):
    return [[stage + mu, 0, 0], [-stage, stage + mu, 0], [0, -stage, model.gamma + mu]]


jumps = [*beta.times, *controlled.r.times]
two_stages = sl.periodic_r0(F, V, period=1, breakpoints=jumps)
rows = [("one stage", controlled.r0()), ("two stages", two_stages)]
table(["Latent period", "$R₀$"], rows)

# %% [markdown]
# ## Map the threshold, and save it
#
# A planner has two levers here: the coverage at birth, and the size of the campaign. `sl.sweep` finds $R_0$ on a grid of both, on all cores.
# `save` writes the figure as a vector drawing, for a thesis or a report. A name that ends in `.csv` would get its numbers.

# %%
births = np.linspace(0.4, 0.95, 7)
campaigns = 0.3 * np.linspace(0, 1, 21) ** 2  # closer together where R₀ changes fast


def r0_along(reached):
    return [replace(model, p=p, r=campaign(reached)).r0() for p in births]


r0 = np.array(sl.sweep(r0_along, campaigns))
ax = plots.panels(height=3.8)
x, y = 100 * births, 100 * campaigns
levels = ax.contour(x, y, r0, [0.25, 0.5, 2, 4], colors=plots.GREY, linewidths=0.8)
threshold = ax.contour(x, y, r0, [1], colors=plots.RED)
for contours in levels, threshold:
    ax.clabel(contours, fmt="$R_0$ = %g")
plots.label(ax, "reached by each campaign (%)", x="vaccinated at birth (%)")
plots.show(
    ax,
    "The exact $R₀$ under each policy. Beyond the thick line, with more of either kind"
    " of vaccination, a few cases cannot invade.",
    save="r0-map.pdf",
)

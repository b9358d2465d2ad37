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
# # A primer
#
# This page gives the ideas that the chapters take for granted. It assumes only that you know what a differential
# equation is.
#
# ## Vaccinate a town
#
# Ten people with measles arrive in a town of a million. If nobody were immune, each would infect about 18 others. But nine
# babies in ten have always been vaccinated here, so each infects only 1.8. That number is called $R_0$, and it is still
# enough for an outbreak. How many babies must be vaccinated for the ten cases to come to nothing?

# %% tags=["hide-input"]
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

from dataclasses import replace

import numpy as np

import seirs_lib as sl
from seirs_lib.chapter import Case, explore, plots, says, table


def town(p, r=0, infects=18):
    N, mu, sigma, gamma = 1e6, 0.02, 38.46, 100
    beta = infects * (mu + sigma) * (mu + gamma) / (sigma * N)
    model = sl.PeriodicSEIRS(N, mu, sigma, gamma, beta, r, p)
    return Case(model, {"S": min(model.disease_free(0)["S"], N - 10), "I": 10})


says("each infects only 1.8", town(0.9).model.r0())
says("at p = 0.944", sl.critical(town(0.9).model, "p", (0, 0.99)))
explore(
    "fraction of babies vaccinated, $p$",
    np.linspace(0.9, 0.97, 15),
    town,
    {},
    3,
    "Measles in the town. On the site this picture has three sliders.",
)

# %% [markdown]
# Not all of them. The outbreak vanishes as $R_0$ passes below 1, at $p = 0.944$: a case then meets too few susceptible people
# to replace itself. Vaccinating older people too, at a rate $r$, lowers that figure. All five papers ask where this
# *threshold* lies when vaccination comes in campaigns.
#
# ## Compartments
#
# Sort a population by its state of health. The *susceptible* ($S$) can catch the disease. The *exposed* ($E$) have caught
# it, but cannot yet pass it on. The *infectious* ($I$) can. The *recovered* ($R$) are immune, until immunity wanes and they
# are susceptible again. That loop gives the model its name, SEIRS.

# %% tags=["hide-input"]
plots.flow(
    {"S": (0, 0), "E": (1, 0), "I": (2, 0), "R": (3, 0)},
    [
        ((-0.6, 0), "S", "births     "),
        ("S", "E", r"   infection, $\beta S I$"),
        ("E", "I", r"onset, $\sigma E$"),
        ("I", "R", r"recovery, $\gamma I$   "),
        ("S", "R", "vaccination", -0.3),
        ("R", "S", r"waning, $\delta R$", -0.3),
    ],
    r"The SEIRS model. Everyone also dies at the rate $\mu$, which balances the"
    r" births.",
)


# %% [markdown]
# Each arrow is a flow of people, and each compartment changes by its inflows less its outflows. For instance,
# $I' = \sigma E - (\gamma + \mu) I$. A rate of $\gamma = 100$ a year means an infectious period of 3.65 days on average.
#
# | Symbol | Meaning |
# |:--|:--|
# | $N$, $\mu$ | The size of the population, and its rate of births and of deaths |
# | $\beta$ | The *contact rate*: one case infects $\beta S$ people a year |
# | $\sigma$, $\gamma$, $\delta$ | The rates of becoming infectious, of recovering, and of losing immunity |
# | $p$, $r$ | The fraction of babies who are vaccinated, and the rate at which other susceptibles are |
#
# The *basic reproduction number* $R_0$ is the number of people that one case infects, in a population that is otherwise
# free of the disease. With constant rates it is a product: the chance of living to become infectious, the rate of infecting
# others, and the time spent doing so.
#
# $$
# R_0 = \frac{\sigma}{\sigma + \mu} \times \beta S \times \frac{1}{\gamma + \mu}.
# $$
#
# If $R_0 > 1$ a few cases grow into an epidemic: the disease *invades*. If $R_0 < 1$ they dwindle. Vaccination works by lowering $S$.
#
# ## Periodic and pulse vaccination
#
# Real vaccination comes in campaigns. *Periodic* vaccination immunises susceptibles at a rate that rises and falls.
# *Pulse* vaccination is its extreme: a fraction of them is immunised in an instant, at regular intervals. Either way, births
# refill $S$ between campaigns. So the population without disease is not at rest. It follows a cycle, the *disease-free
# solution* $\hat S(t)$.

# %% tags=["hide-input"]
def three_schedules(rate=0.2, T=4):
    t = np.linspace(0.001, 3 * T, 1200)
    wave = sl.Cosine(rate, rate, period=T)
    periodic = sl.PeriodicSEIRS(N=1, mu=0.02, sigma=38.5, gamma=100, beta=0, r=wave)
    constant = replace(periodic, r=rate)
    theta = 1 - np.exp(-rate * T)
    pulsed = sl.PulsedSEIRS(b=0.02, lam=0, gamma=100, omega=0, tau=0, T=T, theta=theta)
    ax = plots.panels()
    ax.plot(t, constant.disease_free(t)["S"], ":", color=plots.GREY, label="constant")
    ax.plot(t, periodic.disease_free(t)["S"], "--", color=plots.RED, label="periodic")
    ax.plot(t, pulsed.disease_free(t)["S"], color=plots.BLUE, label="pulse")
    plots.label(ax, r"susceptible fraction $\hat S$", ylim=(0, None))
    plots.show(
        ax,
        "Disease-free solutions under three schedules with the same mean rate of"
        " vaccination, 0.2 a year.",
        legend="below",
    )


three_schedules()


# %% [markdown]
# ## Why an average is not the threshold
#
# Now $\hat S$ changes through the year, and so may the contact rate $\beta$, as schools open and close. The number of people
# that a case infects depends on its date. It is tempting to put the average of $\beta \hat S$ into the formula above.
#
# That fails because of the latent period. So far it ends at a constant rate, so some people leave it almost at once. Hold $\beta \hat S$ still for a moment. A few cases then grow at the rate $z$ that solves
#
# $$(\sigma + \mu + z)(\gamma + \mu + z) = \sigma \beta \hat S.$$
#
# This rate is *concave* in $\beta$: more contact cannot hurry anyone through the latent period. So a bad season costs the
# disease more than an equally good season repays.

# %% tags=["hide-input"]
def frozen(contact):
    """The growth rate when contact is this multiple of its threshold value."""
    model = sl.PeriodicSEIRS(N=1, mu=0.02, sigma=38.5, gamma=100, beta=1)
    return replace(model, beta=contact / model.r0()).growth_rate()


def two_seasons(swing=0.8):
    contacts = np.linspace(0, 2, 41)
    seasons = [1 - swing, 1 + swing]
    low, high = map(frozen, seasons)
    ax = plots.panels()
    rates = [frozen(contact) for contact in contacts]
    ax.plot(contacts, rates, label="growth rate at this contact rate")
    ax.plot(seasons, [low, high], "o--", label="a bad season and a good one")
    ax.plot([1], [(low + high) / 2], "s", color="black", label="their mean")
    plots.level(ax, 0)
    multiple = "contact rate, as a multiple of its threshold value"
    plots.label(ax, "growth rate (per year)", x=multiple)
    plots.show(
        ax,
        "Two seasons whose mean contact rate is exactly at the threshold. In one, cases"
        f" grow at the rate {high:.0f} a year. In the other they fall at the rate"
        f" {-low:.0f}, so over both the disease loses.",
    )


two_seasons()

# %% [markdown]
# The picture is exact for slow seasons, and [in this model that is where the average errs most](beyond/averages.ipynb#by-how-much-does-it-miss).
# Here is a disease with yearly seasons whose average says "epidemic", and which dies out.

# %%
averaged = sl.PeriodicSEIRS(
    N=2.2e6, mu=0.02, sigma=38.5, gamma=100, beta=0.0019, r=0.1, p=0.85
)
seasonal = replace(averaged, beta=sl.Cosine(mean=0.0019, amplitude=0.00152))
rows = [("averaged", averaged.r0()), ("seasonal", seasonal.r0())]
table(["Contact rate", "$R₀$"], rows)


# %% tags=["hide-input"]
def same_mean(until=30):
    start = {"S": seasonal.disease_free(0)["S"], "E": 0.25, "I": 0.1}
    ax = plots.panels()
    for model, name, style in [
        (averaged, "averaged", {"color": plots.RED, "linestyle": "--"}),
        (seasonal, "seasonal", {"color": plots.BLUE}),
    ]:
        label = f"with the {name} contact rate"
        plots.curve(ax, Case(model, start), "I", until, log=True, label=label, **style)
    plots.label(ax, "infectious people")
    plots.show(
        ax,
        "The same small introduction, under two contact rates with the same mean. Under"
        " the averaged rate the disease stays. Under the seasonal one it flares every"
        " year, but each flare is smaller than the last.",
    )


same_mean()
says('whose average says "epidemic"', averaged.r0() > 1)
says("and which dies out", seasonal.r0() < 1)


# %% [markdown]
# The right question is whether a few cases have multiplied or shrunk *after a whole cycle*. The *exact* $R_0$ is defined by
# that: it is the number by which all transmission must be divided for one cycle to leave them unchanged. It seldom has a
# formula, so four of the five papers work with bounds. The definition is due to
# [Bacaër and Guernaoui, and to Wang and Zhao](about.md#earlier-work). [Methods](methods.md) shows how we compute it.
#
# ## With a delay, the average can be too low
#
# Two of the papers give everyone the same latent period, $\omega$. Those who become infectious now were infected exactly $\omega$ ago:
#
# $$I'(t) = e^{-\mu\omega}\,(\beta S I)(t - \omega) - (\gamma + \mu)\,I(t).$$
#
# This is a *delay equation*. It starts from a *history*, the state over the last $\omega$ years, and not from one moment.
#
# A fixed delay keeps each generation of cases together. If one generation takes about a year, it can meet the good season
# every time. Take $\mu = 0.02$, $\gamma = 10$, and a contact rate that swings by half of its mean each year. With
# $\omega = 0.9$, the exact $R_0$ is 1.26 times the averaged number. So the average is no longer on the safe side.
# Where generations are out of step with the seasons, the disease loses instead. [A tutorial draws both](own-model.ipynb#break-another).

# %% tags=["hide-input"]
def new_cases(t):
    """For each case, in a disease whose averaged number is 1."""
    return [[10.02 * (1 + 0.5 * np.cos(2 * np.pi * t))]]


says("is 1.26 times", sl.periodic_r0(new_cases, lambda t: [[10.02]], 1, delay=0.9))

# %% [markdown]
# ## Before you go on
#
# - **A small $I$ is not extinction.** These models count people as real numbers, and $I$ can return from $10^{-17}$. A real
#   disease would have [died in such a trough, by chance](beyond/chance.ipynb#the-papers-examples). The theorems are about the equations, and so are our checks.
# - **$R_0$ is about invasion.** It says whether a few cases grow. Whether an established disease dies out is a second
#   question, and under pulse vaccination [the answer can differ](beyond/eradication.ipynb#one-model-two-fates).
# - **Each chapter keeps its paper's symbols.** In that of 2008, $\beta$ is not the contact rate.
#   [The five models](models.md#the-same-letter-different-things) translates them.
#
# A good first chapter is [Gao and others (2008)](../notebooks/gao2008.ipynb), on pulses: it has two equations, and the
# proof of its [Theorem 3.1](../notebooks/gao2008.ipynb#check-theorem-3.1) takes four steps. For seasons, start with [Moneim and Greenhalgh (2005)](../notebooks/moneim2005.ipynb), whose model is the one drawn above.

# ---
# jupyter:
#   jupytext:
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Pulse vaccination without delays (KEY)
#
# ## In brief
#
# This chapter checks one theorem about a small model. Put your paper's model, formulas and theorems in their place.

# %%
from dataclasses import dataclass

import numpy as np

import seirs_lib as sl
from seirs_lib.chapter import BelowOne, Case, Chapter, Ground, dies_out, plots, says

sweeps = True  # with False, Run All tries only your own parameters

# %% [markdown] tags=["handout"]
# ## The model
#
# The fractions $S$ and $I$ are susceptible and infectious. Everyone else is immune for life. People are born and die at
# the rate $\mu$, make contacts at the rate $\beta$, and recover at the rate $\gamma$. Every $T$ years a pulse vaccinates a
# fraction $\theta$ of the susceptibles.


# %%
@dataclass(frozen=True)
class PulsedSIR(sl.Model):
    mu: float
    beta: float
    gamma: float
    T: float
    theta: float

    infected = ("I",)
    transmission = ("beta",)

    def equations(self, S, I):
        infections = self.beta * S * I
        return {
            "S": self.mu - infections - self.mu * S,
            "I": infections - (self.mu + self.gamma) * I,
        }

    def pulse(self, S, I):
        return {"S": (1 - self.theta) * S}

    def population(self):
        return {"S": 1}


def disease(mu, beta, gamma, T, theta):
    """A case: the model, and where it starts."""
    if not (mu > 0 and gamma >= 0 and beta > 0 and 0 <= theta <= 1):
        raise ValueError("we need mu > 0, gamma ≥ 0, beta > 0 and 0 ≤ theta ≤ 1.")
    return Case(PulsedSIR(mu, beta, gamma, T, theta), {"S": 0.6, "I": 0.1})


def r_pulsed(model):
    """The number R of the theorem."""
    lost = 1 - np.exp(-model.mu * model.T)
    after_pulse = model.theta / (model.theta + (1 - model.theta) * lost)
    mean_s = 1 - after_pulse * lost / (model.mu * model.T)
    return model.beta * mean_s / (model.mu + model.gamma)


# %% [markdown]
# ### Your own disease
#
# Change these values here, or with `seirs run KEY -p theta 0.1`.

# %% tags=["parameters"]
mu = 0.1  # birth and death rate, per year
beta = 3.0  # contacts of one infectious person, per year
gamma = 1.0  # recovery rate, per year
T = 2.0  # time between pulses, in years
theta = 0.5  # fraction of the susceptibles that a pulse vaccinates

# %%
mine = disease(mu, beta, gamma, T, theta)
example = disease(mu=0.1, beta=3, gamma=1, T=2, theta=0.5).but("the example")
too_few = example.but("the example with too few vaccinated", theta=0.1)
chapter = Chapter("KEY", mine, examples=[example, too_few], sweeps=sweeps)

r_below_one = {"$R < 1$": BelowOne(r_pulsed)}
chapter.your_run(
    {"$R$": r_pulsed},
    [("Theorem 1", r_below_one, "the disease dies out")],
    fractions=True,
    time="year",
)

# %% [markdown] tags=["handout"]
# ## When the disease dies out
#
# Without infection, $S$ settles on a sawtooth. Call its mean $\bar S$.
#
# > **Theorem 1.** The disease dies out from every start if $R = \beta \bar S/(\mu + \gamma)$ is below 1.
#
# Infection only lowers $S$, so in the end $S$ is at most the sawtooth, give or take as little as we like. And
# $(\ln I)' = \beta S - (\mu + \gamma)$, whose mean over a cycle is then negative.


# %%
@chapter.theorem("theorem-1", given=r_below_one)
def theorem_1(case):
    return dies_out(case)


# %% [markdown]
# We try it on your disease, and on a *sweep* of 200 random ones that meet the hypothesis. A *control* shows that the
# test can tell: with a tenth of the susceptibles vaccinated, $R$ is 1.79, and the test should reject that case.
# Just below $R = 1$ a disease takes longer to fade than a run may last. So the sweep keeps a gap of at least 2%.

# %%
GROUND = Ground(
    disease,
    ranges={
        "mu": (0.05, 0.5),
        "beta": (0.1, 10),
        "gamma": (0.1, 10),
        "T": (0.5, 5),
        "theta": (0.05, 0.95),
    },
    contact=["beta"],
)
extinct = chapter.sample(GROUND, seed=1, meeting=r_below_one, gaps=(0.02, 0.9))

theorem_1.verdict(
    "If $R < 1$, the disease dies out.",
    theorem_1.sweep(extinct),
    theorem_1.control("too few vaccinated", too_few),
)
says("R is 1.79", r_pulsed(too_few.model))

# %% [markdown]
# ## A figure


# %% tags=["hide-input"]
@chapter.exhibit
def two_fates(beta=3.0, thetas=(0.5, 0.1)):
    left, right = plots.panels(2)
    for theta, dashes in zip(thetas, ["-", "--"], strict=True):
        case = example.but(beta=beta, theta=theta)
        style = {"linestyle": dashes, "label": f"$θ$ = {theta}"}
        plots.curve(left, case, "S", until=30, **style)
        plots.curve(right, case, "I", until=30, log=True, **style)
    plots.label(left, "susceptible fraction $S$")
    plots.label(right, "infectious fraction $I$")
    plots.show([left, right], "Large pulses remove the disease, and small ones do not.")

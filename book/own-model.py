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
# # Write your own model
#
# A model is a class that lists its parameters and its equations. From those, the library works out the runs, the
# disease-free solution and $R_0$. This page starts with the simplest epidemic model, grows it into one that none of the
# five papers has, and tests two conjectures about that. It needs only the [base install](rerun.md).

# %%
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

from dataclasses import dataclass, replace

import numpy as np

import seirs_lib as sl
from seirs_lib.chapter import (
    AboveOne, BelowOne, Case, Ground, exact_r0, fate, plots, says, table,
)  # fmt: skip


# %% [markdown]
# ## One outbreak
#
# In the SIR model, the susceptible fraction $S$ meets the infectious fraction $I$ at the rate $\beta$, and cases recover
# at the rate $\gamma$:
#
# $$
# S' = -\beta S I, \qquad I' = \beta S I - \gamma I, \qquad R' = \gamma I.
# $$
#
# The fields of the class are the parameters. The arguments of `equations` name the compartments, and it returns the slope
# of each.

# %%
@dataclass(frozen=True)
class SIR(sl.Model):
    beta: float
    gamma: float

    infected = ("I",)
    transmission = ("beta",)

    def equations(self, S, I, R):
        infections = self.beta * S * I
        recoveries = self.gamma * I
        return {"S": -infections, "I": infections - recoveries, "R": recoveries}

    def population(self):
        return {"S": 1}


# %% [markdown]
# A compartment that the start leaves out is zero. `run.plot()` makes a figure by itself; here it draws in the book's style.

# %%
flu = SIR(beta=0.5, gamma=0.2)  # per day
run = flu.simulate({"S": 0.9999, "I": 0.0001}, until=150)
ax = run.plot(ax=plots.panels())
ax.set(xlabel="time (days)", ylabel="fraction of the population")
plots.show(ax, "The outbreak ends while a tenth of the people are still susceptible.")

# %% [markdown]
# The rest of the class is there for $R_0$. `population` says where the disease arrives, and `infected` says which
# compartments carry it. $R_0$ is then the number by which the `transmission` parameters must be divided for a few cases
# neither to grow nor to decay.
#
# Test a new model on something that you know. Here $R_0 = \beta/\gamma$. Dividing $S'$ by $R'$ also shows that
# $S = S(0)\,e^{-R_0 R}$ at all times.

# %%
end = run.at(150)
r0 = flu.beta / flu.gamma
rows = [
    ("$R₀$", flu.r0(), r0),
    ("$S$ after 150 days", end["S"], 0.9999 * np.exp(-r0 * end["R"])),
]
table(["", "From the class", "From the formula"], rows)


# %% [markdown]
# ## Add births, seasons, a delay and pulses
#
# Now let people be born and die at the rate $\mu$, and let $\beta$ follow the seasons. Someone who is infected becomes
# infectious exactly $\omega$ later, if still alive. Every $T$ years, a campaign protects the fraction $\theta$ of the
# susceptibles, and immunity is for life:
#
# $$
# \begin{aligned}
# S'(t) &= \mu - \beta(t)\,S(t)\,I(t) - \mu S(t), \\
# I'(t) &= e^{-\mu\omega}\,\beta(t-\omega)\,S(t-\omega)\,I(t-\omega) \\
# &\qquad - (\gamma+\mu)\,I(t), \\
# S(kT^+) &= (1-\theta)\,S(kT), \qquad k = 1, 2, \dots
# \end{aligned}
# $$
#
# The papers have seasons or pulses, but none has both. In the code, `.ago(d)` reads any expression a time `d` earlier, and
# `pulse` returns whatever a campaign changes. No equation reads `cases`, so it is only a tally.

# %%
@dataclass(frozen=True)
class Campaigns(sl.Model):
    beta: sl.Rate | float
    gamma: float
    mu: float
    omega: float
    theta: float
    T: float = 1

    infected = ("I",)
    transmission = ("beta",)

    def equations(self, S, I, cases):
        infections = self.beta * S * I
        onsets = np.exp(-self.mu * self.omega) * infections.ago(self.omega)
        return {
            "S": self.mu - infections - self.mu * S,
            "I": onsets - (self.gamma + self.mu) * I,
            "cases": onsets,
        }

    def pulse(self, S):
        return {"S": (1 - self.theta) * S}

    def population(self):
        return {"S": 1}


# %% [markdown]
# Any parameter may be a `Cosine`, a `Steps` or a `Periodic`, and is then read at the current time. Time is now in years,
# and the disease is an illustration: a month latent, then a month infectious. `sl.critical` finds the campaign that
# gives $R_0 = 1$.

# %%
seasons = sl.Cosine(mean=72, amplitude=14)
before = Campaigns(beta=seasons, gamma=12, mu=0.03, omega=1 / 12, theta=0)
after = replace(before, theta=0.2)
threshold = sl.critical(before, "theta", (0, 1))
rows = [
    ("$R₀$ with no campaigns", before.r0()),
    ("$R₀$ with a yearly campaign that reaches 20%", after.r0()),
    ("the fraction to reach for $R₀ = 1$", threshold),
]
table(["Quantity", "Value"], rows)

# %% [markdown]
# ## Start the campaigns in year 30
#
# Give `simulate` an earlier run in place of a start, and it carries on from there, on the same clock. The earlier run is
# its history.

# %%
endemic = before.simulate({"S": 0.17, "I": 0.002}, until=30)
run = after.simulate(endemic, until=45)

t = np.linspace(20, 45, 2501)
top, bottom = plots.panels(rows=2, height=2.2, sharex=True)
top.plot(t, run.value("S", t))
top.set(ylabel="susceptible")
plots.log_curve(bottom, t, run.log("I", t), color=plots.RED)
bottom.set(xlabel="time (years)", ylabel="infectious")
plots.show([top, bottom], "From year 30, each campaign cuts $S$ by a fifth.")


# %% [markdown]
# Notice that $I$ keeps falling long after less than one person would be left. The library follows it to any depth, even
# below $10^{-308}$, because in these equations a disease can come back from any trough.
#
# ## Test a conjecture
#
# > **Conjecture 1.** In this model, the disease dies out whenever $R_0 < 1$.
#
# One run cannot tell us. A `Ground` spreads 200 cases over wide ranges, and scales $\beta$ to put each $R_0$ below 1, some
# by only 2%. `fate` lengthens a run until it [sees the disease die out or persist](methods.md), and `sl.sweep` shares
# the cases among your cores.

# %%
def disease(swing, peak, **rates):
    model = Campaigns(sl.Cosine(1, swing, peak=peak), **rates)
    return Case(model, {"S": 0.5, "I": 0.1})


def ending(case):
    return fate(case).ending


ranges = {"gamma": (1, 50), "mu": (0.02, 0.5), "omega": (0.02, 1), "theta": (0, 0.9)}
ground = Ground(disease, ranges | {"swing": (0, 1), "peak": (0, 1)})
cases = ground.sample(200, seed=1, meeting=BelowOne(exact_r0), gaps=(0.02, 0.5))
below = sl.sweep(ending, cases)

# %% [markdown]
# A test that cannot fail shows nothing. So we run the same one above the threshold, where it should.

# %%
cases = ground.sample(200, seed=2, meeting=AboveOne(exact_r0), gaps=(0.02, 0.5))
above = sl.sweep(ending, cases)
endings = ["dies out", "persists", "undecided"]
rows = [
    ("$R₀$ from 0.5 to 0.98", *map(below.count, endings)),
    ("$R₀$ from 1.02 to 2", *map(above.count, endings)),
]
table(["Cases", *endings], rows)
says("The conjecture survives", "persists" not in below, "dies out" not in above)


# %% [markdown]
# The conjecture survives, which is a reason to look for a proof. Here is one in outline. Infection only ever takes people
# out of $S$, so in the long run $S$ is at most the disease-free solution $S^*(t)$, plus as little as we like. Then $I$ is
# at most a solution of the linear equation with that in place of $S$, and such solutions decay when $R_0 < 1$. The first
# step needs lifelong immunity. In [the model of Gao and others](../notebooks/gao2008.ipynb) the recovered return to $S$,
# and there the conjecture is false.
#
# ## Break another
#
# > **Conjecture 2.** $R_0$ is the average over a year of $e^{-\mu\omega}\,\beta(t)\,S^*(t)/(\gamma+\mu)$.
#
# With $\omega = 0$ this is true: divide the equation for $I$ by $I$, and integrate over the year. So we vary the delay.

# %%
def averaged_r0(model):
    t = np.linspace(0, 1, 2000, endpoint=False) + 1 / 4000
    contacts = np.mean(model.beta(t) * model.disease_free(t)["S"])
    return np.exp(-model.mu * model.omega) * contacts / (model.gamma + model.mu)


delays = np.linspace(0, 1, 101)
strong_seasons = replace(after, beta=sl.Cosine(mean=72, amplitude=50))
models = [replace(strong_seasons, omega=omega) for omega in delays]

ax = plots.panels()
ax.plot(delays, sl.sweep(Campaigns.r0, models), label="exact $R_0$")
ax.plot(delays, sl.sweep(averaged_r0, models), "--", label="average")
ax.set(xlabel=r"latent period $\omega$ (years)", ylabel="reproduction number")
plots.show(ax, "With a delay, the average can be too high or too low.")

# %% [markdown]
# The conjecture is false. Notice the peak near $\omega = 11/12$. There the delay and the infectious month add up to a
# year, so those who are infected in one high season pass the disease on in the next. The exact $R_0$ then passes 1, while
# the average promises safety.
#
# ## Find a cycle
#
# `cycle` finds the periodic orbit near a guess, whether or not it is stable. The best guess is a run, whose end it uses. A
# *multiplier* is the factor by which one period multiplies a small disturbance.

# %%
cycle = before.cycle(endemic)
rows = [
    ("$S$ at the start of the year", cycle.start["S"]),
    ("$I$ at the start of the year", cycle.start["I"]),
    ("size of the largest multiplier", float(abs(cycle.multipliers[0]))),
    ("stable", "yes" if cycle.stable else "no"),
]
table(["The yearly cycle", "Value"], rows)

# %% [markdown]
# `sl.follow` tracks that cycle as a parameter changes. It would go round any fold, and dash any part that is unstable.

# %%
branch = sl.follow(lambda x: replace(before, theta=x), 0, endemic, between=(0, 0.3))
ax = branch.plot("I", "highest", ax=plots.panels())
ax.set(xlabel="fraction that each campaign reaches", ylabel="highest $I$ in the year")
plots.show(
    ax,
    "The yearly cycle shrinks to nothing just where $R₀ = 1$, with no fold. That agrees"
    " with Conjecture 1.",
)
says("just where R₀ = 1", abs(branch.values[-1] - threshold) < 1e-4)
says("with no fold", not branch.folds)

# %% [markdown]
# ## What equations may contain
#
# The library calls `equations` with objects that record what is done to them, and writes that out as a function. So the method may
# use loops, helper functions and arrays of compartments, but a few things have to be written in another way. Each of these
# is refused, with the line that holds it.
#
# | Instead of | Write |
# |:--|:--|
# | `math.exp(-I)` | NumPy's `exp`, `log`, `sqrt`, `expm1` or `log1p` |
# | `min(I, beds)`, or `if I > beds` | `np.minimum(I, beds)` or `np.maximum` |
# | `np.cos(2 * np.pi * t)`, or `self.beta(t)` | A parameter that holds a `Cosine`, `Steps` or `Periodic` |
# | `if t > 30` | `Steps([0, 30], [old, new], period=math.inf)` |
#
# The [library reference](library.md#your-own-model) has the full rules and what is out of scope, and [Methods](methods.md#limits) the limits.

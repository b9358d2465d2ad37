# %% [markdown]
# # Vaccinating at birth
#
# These exercises ask how many babies must be vaccinated to keep a disease out. Keep at least four significant digits in
# every number.

# %% [markdown] tags=["staff"]
# A cell's tag says where it goes. This one, like any with the tag `staff`, is on no sheet.
#
# | Tag | The cell holds |
# |:--|:--|
# | `variant` | `variant(rng)`, which draws one student's numbers. Nobody else sees it. |
# | `coursework` | `given`, whose values are replaced by those numbers |
# | `handout` | Text or code that every student gets |
# | `exercise` | A statement, or starter code |
# | `solution` | The working. `expect` gives a part a slot, and has it marked. Other parts are marked by hand. |
#
# In any text, a name of `given` between double braces becomes the student's number, as below. A sheet whose exercises all say
# `(pen, ...)` needs no Python. So `--exercises 1` makes a class test of this notebook: print the PDFs.


# %% tags=["variant"]
def variant(rng):
    gamma = int(rng.integers(20, 60))
    return {
        "beta": round(gamma * rng.uniform(4, 12)),
        "gamma": gamma,
        "mu": round(rng.uniform(0.01, 0.04), 3),
        "p": round(rng.uniform(0.2, 0.6), 2),
    }


# %% [markdown] tags=["handout"]
# ## The model
#
# The fractions $S$ and $I$ of a population are susceptible and infectious. People are born and die at the rate $\mu$, make
# contact at the rate $\beta$, and recover at the rate $\gamma$, all per year. A fraction $p$ of babies is vaccinated.
#
# $$S' = \mu(1-p) - \beta SI - \mu S, \qquad I' = \beta SI - (\gamma + \mu) I.$$
#
# Your disease has $\beta = {{ beta }}$, $\gamma = {{ gamma }}$ and $\mu = {{ mu }}$, and $p = {{ p }}$.

# %% tags=["coursework"]
given = {"beta": 300, "gamma": 40, "mu": 0.02, "p": 0.4}

# %% tags=["handout"]
from dataclasses import dataclass

import matplotlib.pyplot as plt
import numpy as np

import seirs_lib as sl

print(f"An infection lasts about {365 / given['gamma']:.1f} days.")

# %% [markdown] tags=["exercise"]
# **Exercise 1** (pen, ★, 10 minutes). The threshold.
#
# **(a)** Show that a few cases grow just when $R_0 = \beta(1-p)/(\gamma+\mu)$ exceeds 1. [2 marks]
#
# **(b)** Find the least $p$ that stops them. For $\beta = 200$, $\gamma = 50$ and $\mu = 0$ you should get 0.75. [1 mark]

# %% [markdown] tags=["solution"]
# **(a)** Without infection $S$ tends to $1-p$ *(1 mark)*. There $I'/I = \beta(1-p) - (\gamma+\mu)$ *(1 mark)*.

# %% tags=["solution", "hide-input"]
from seirs_lib.coursework import expect

leaving = given["gamma"] + given["mu"]
least = 1 - leaving / given["beta"]
expect("1b", least, "the least $p$", working=f"1 − {leaving:g}/{given['beta']}")

# %% [markdown] tags=["exercise"]
# **Exercise 2** (computer, ★★, 20 minutes). The first outbreak.
#
# **(a)** Complete the class below. As a check, `SIR(200, 50, 0.02, 0.5).r0()` should give 1.999. [2 marks]
#
# **(b)** `run = SIR(**given).simulate({"S": 0.5, "I": 0.001}, until=1)` gives a solution, and `run.value("I", t)` reads it at
# an array of times. Plot $I$. [1 mark]
#
# **(c)** Report the highest $I$. [1 mark]


# %% tags=["exercise"]
@dataclass(frozen=True)
class SIR(sl.Model):
    beta: float
    gamma: float
    mu: float
    p: float

    infected = ("I",)
    transmission = ("beta",)

    def equations(self, S, I):
        return {"S": ..., "I": ...}  # the slope of each

    def population(self):  # without infection
        return {"S": 1}


# %% tags=["solution"]
@dataclass(frozen=True)
class SIR(sl.Model):
    beta: float
    gamma: float
    mu: float
    p: float

    infected = ("I",)
    transmission = ("beta",)

    def equations(self, S, I):
        infections = self.beta * S * I
        return {
            "S": self.mu * (1 - self.p) - infections - self.mu * S,
            "I": infections - (self.gamma + self.mu) * I,
        }

    def population(self):
        return {"S": 1}


t = np.linspace(0, 1, 2001)
I = SIR(**given).simulate({"S": 0.5, "I": 0.001}, until=1).value("I", t)
plt.figure(figsize=(6, 2.5))
plt.plot(t, I)
plt.xlabel("time (years)")
plt.ylabel("infectious fraction I")
plt.show()

# %% tags=["solution", "hide-input"]
expect("2c", I.max(), "the highest $I$", tolerance=0.01)

# %% tags=["staff"]
# This runs on every student's numbers, so a bad draw stops the command.
assert 0 < least < 1 and I.max() > I[0]
assert round(SIR(200, 50, 0.02, 0.5).r0(), 3) == 1.999

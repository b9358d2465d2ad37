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
# # Exercises: an infectious latent period (Moneim, 2021)
#
# These go with [the chapter](../../notebooks/moneim2021.ipynb), which states the model and its theorems.

# %% [markdown] tags=["handout"]
# Keep six significant digits in every number. The exercises do not depend on each other. They use the disease below,
# which has $N = 10^6$, $p = 0$, $T = 1$ and $\kappa = 3$.

# %% tags=["coursework"]
given = {
    "mu": 0.02,
    "sigma": 40,
    "gamma": 95,
    "beta": 0.0019,
    "beta_latent": 0.001,
    "rho0": 0.58,
}

# %% tags=["handout"]
from dataclasses import dataclass, replace

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import fsolve
from scipy.special import i0

import seirs_lib as sl


def bump(mean, kappa=3, T=1):
    """A campaign that is proportional to exp(κ·cos(2πt/T)), with this mean."""
    height = mean / i0(kappa)

    def rate(t):
        return height * np.exp(kappa * np.cos(2 * np.pi * t / T))

    return sl.Periodic(rate, T)


rates = dict(given)
rates["r"] = bump(rates.pop("rho0"))
disease = sl.PeriodicSEIRS(N=1e6, **rates)
start = {"S": 30000, "E": 100, "I": 100}

# %% [markdown] tags=["handout"]
# | Call | What it gives |
# |:--|:--|
# | `disease.sigma`, `disease.r(t)`, … | A parameter; the campaign rate at a time |
# | `replace(disease, p=0.5)`, `replace(disease, r=bump(0.4, 30, 2))` | A copy with other parameters. A plain number for `r` is a constant rate. |
# | `disease.r0()` | The exact $R_0$ |
# | `disease.disease_free(t)["S"]` | $\hat S$ at a time, or an array of times |
# | `run = disease.simulate(start, until=200)` | A solution |
# | `run.value("I", t)`, `run.at(t)` | $I$ at a time, or an array of times; all the compartments, by name |
# | `disease.cycle(run.at(200), periods=1)` | The cycle near a guess. It has a `start`, and `multipliers` with the largest first. |

# %% tags=["hide-input", "solution"]
from seirs_lib.coursework import expect

nu, alpha = disease.mu, disease.sigma
while_exposed = disease.beta_latent / (nu + alpha)
while_infectious = alpha / (nu + alpha) * disease.beta / (nu + disease.gamma)
K = while_exposed + while_infectious

# %% [markdown] tags=["exercise"]
# **Exercise 1** (pen, ★, 25 minutes). Two stages of infection.
#
# *Aim:* count the infections that one case causes in each stage.
#
# **(a)** Derive $K$ by following one new case through both stages. [2 marks]
#
# **(b)** Work out $KN$, the $R_0$ of your disease without vaccination. For $\nu = 0$, $\alpha = 40$, $\gamma = 100$, $\beta_1 = 0.002$ and $\beta_2 = 0.001$ you should get 45. [1 mark]
#
# **(c)** What fraction of the infections, between 0 and 1, is caused by the exposed? [1 mark]
#
# **(d)** With no campaign, how many babies a year may go unvaccinated, if the disease is to die out? [1 mark]

# %% [markdown] tags=["solution"]
# **(a)** A case is exposed for $1/(\nu+\alpha)$ years on average, and infects $\beta_2 S$ people a year *(1 mark)*. It lives to become
# infectious with the chance $\alpha/(\nu+\alpha)$, and then infects $\beta_1 S$ a year for $1/(\nu+\gamma)$ years *(1 mark)*.
#
# **(d)** With no campaign $\hat S = N(1-p)$, which must be below $1/K$. So the unvaccinated births $\nu N(1-p)$ must be below $\nu/K$.

# %% tags=["hide-input", "solution"]
stage_1, stage_2 = 1e6 * while_exposed, 1e6 * while_infectious
expect("1b", 1e6 * K, "$KN$", working=f"{stage_1:.3f} + {stage_2:.3f}")
working = f"{stage_1:.3f}/{1e6 * K:.3f}"
expect("1c", while_exposed / K, "the share of the exposed", working=working)
working = f"{nu} × {1 / K:.0f}"
expect("1d", nu / K, "the unvaccinated babies a year", working=working, absolute=1)

# %% [markdown] tags=["exercise"]
# **Exercise 2** (pen, ★★, 40 minutes). Constant vaccination, and doses.
#
# *Aim:* find an endemic equilibrium, and count what a programme costs in doses.
#
# **(a)** Replace the campaign by the constant rate $\rho_0$. Find the equilibrium with $I > 0$. Show that $I$ rises with $\beta_2$, but never passes a ceiling.
# As a check, $I$ should vanish when $K\nu N = \nu + \rho_0$. [3 marks]
#
# **(b)** Evaluate $I$ at the equilibrium, for your disease. [1 mark]
#
# **(c)** Now allow any $p$, and count one dose for each baby or susceptible who is vaccinated. Average the equation for $\hat S$
# over one period. Show that every programme with $\bar R_0 = 1$ uses the same number of doses a year, however
# it splits them between births and campaigns. [2 marks]
#
# **(d)** How many? [1 mark]

# %% [markdown] tags=["solution"]
# **(a)** From $I' = 0$ and $E' = 0$ we get $E = (\nu+\gamma)I/\alpha$ and $S = 1/K$ *(1 mark)*. Adding the equations for $S$ and $E$ then gives *(1 mark)*
#
# $$I = \frac{\alpha\,\bigl(\nu N - (\nu+\rho_0)/K\bigr)}{(\nu+\alpha)(\nu+\gamma)}.$$
#
# $K$ rises with $\beta_2$, and so does $I$. The ceiling is $\alpha\nu N/((\nu+\alpha)(\nu+\gamma))$, the limit as $K \to \infty$, in which every baby is infected *(1 mark)*.
#
# **(c)** The mean of $\hat S'$ is zero, so $\nu Np + \overline{\rho\hat S} = \nu(N - \overline{\hat S})$, where a bar is a mean. The left side counts the
# doses *(1 mark)*. If $\bar R_0 = 1$, the mean of $\hat S$ is $1/K$, and the doses are $\nu(N - 1/K)$ *(1 mark)*.

# %% tags=["hide-input", "solution"]
leaving = (nu + alpha) * (nu + disease.gamma)
removal = nu + given["rho0"]
steady = alpha * (nu * 1e6 - removal / K) / leaving
sum_2b = f"{alpha:g} × ({nu * 1e6:.0f} − {removal:.3f} × {1 / K:.0f})/{leaving:.1f}"
expect("2b", steady, "$I$ at the equilibrium", working=sum_2b, absolute=1)
working = f"{nu} × (1000000 − {1 / K:.0f})"
expect("2d", nu * (1e6 - 1 / K), "the doses a year", 2e-4, working)


# %% [markdown] tags=["exercise"]
# **Exercise 3** (computer, ★★, 30 minutes). Add isolation to the model. The infectious are now also moved, at the rate $q = 50$ a year,
# to a compartment $Q$. There they infect nobody, and recover and die at the same rates as before. Nothing depends on $R$, so leave it out.
#
# *Aim:* write a variation of a model as code.
#
# **(a)** Complete the class below, for $N = 10^6$ and $p = 0$. `equations` returns the slope of each compartment, and `self.r` there is
# already the campaign rate at the current time, so write it without `(t)`. As a check, `Mine(0.02, 40, 100, 0.002, 0.001, bump(0.5)).r0()` should give 1.486. [3 marks]
#
# **(b)** Report the exact $R_0$ of `Mine(**rates)`. [1 mark]
#
# **(c)** Simulate from `start`, and plot $I$ for years 194 to 200, with isolation and with $q = 0$. What is the period with $q = 0$, and what does isolation do to the peaks? [2 marks]
#
# **(d)** Report the highest $I$ in those years with isolation, from at least 1,000 times. [1 mark]

# %% tags=["exercise"]
@dataclass(frozen=True)
class Mine(sl.Model):
    mu: float
    sigma: float
    gamma: float
    beta: float
    beta_latent: float
    r: sl.Rate
    q: float = 50

    infected = ("E", "I")  # R₀ judges the growth of these compartments
    transmission = ("beta", "beta_latent")  # and divides these parameters

    def equations(self, S, E, I, Q):
        infections = ...
        return {"S": ... - infections, "E": ..., "I": ..., "Q": ...}

    def population(self):  # without infection
        return {"S": 1e6}


# %% [markdown] tags=["solution"]
# **(a)** One mark each for the infections, for the four slopes, and for matching the check.
#
# **(c)** One mark for a labelled plot. With $q = 0$ large and small outbreaks alternate, so the period is two years, though the campaign is yearly.
# Isolation lowers the peaks, but the disease stays *(1 mark)*.

# %% tags=["solution"]
class Solved(Mine):
    """The starter class, with its gaps filled."""

    def equations(self, S, E, I, Q):
        infections = (self.beta * I + self.beta_latent * E) * S
        return {
            "S": self.mu * 1e6 - (self.mu + self.r) * S - infections,
            "E": infections - (self.mu + self.sigma) * E,
            "I": self.sigma * E - (self.mu + self.gamma + self.q) * I,
            "Q": self.q * I - (self.mu + self.gamma) * Q,
        }


model = Solved(**rates)
t = np.linspace(194, 200, 3001)
I = model.simulate(start, until=200).value("I", t)
without = replace(model, q=0).simulate(start, until=200).value("I", t)

plt.figure(figsize=(6, 2.5))
plt.plot(t, I, label="with isolation")
plt.plot(t, without, "--", label="without")
plt.legend()
plt.xlabel("time (years)")
plt.ylabel("infectious people I")
plt.show()

# %% tags=["hide-input", "solution"]
expect("3b", model.r0(), "$R₀$")
expect("3d", I.max(), "the highest $I$", 0.005)


# %% [markdown] tags=["exercise"]
# **Exercise 4** (computer, ★★★, 45 minutes). The cycle that you never see.
#
# *Aim:* find a cycle and its stability from a period map.
#
# The *period map* takes $x = (\ln S, \ln E, \ln I)$ at one campaign to $x$ at the
# next. A one-year cycle is a point that it leaves where it is.
#
# **(a)** Complete the two functions below. As a check, two steps of the map should lead from year 198 of a run to year 200. [3 marks]
#
# **(b)** Use `fsolve(function, guess)` to find the one-year cycle. A good guess is the mean of $x$ in years 199 and 200. Report $I$ on it, at a whole year. [2 marks]
#
# **(c)** Its *multipliers* are the eigenvalues of the map's derivative. Report the one of greatest size, with its sign. Compare with `disease.cycle`. [1 mark]
#
# **(d)** What does that multiplier say about a simulation? [2 marks]

# %% tags=["exercise"]
def period_map(x):
    S, E, I = np.exp(x)
    run = disease.simulate({"S": S, "E": E, "I": I}, until=1, rtol=1e-11)
    return ...


def derivative(x, h=1e-5):
    columns = []
    for step in h * np.eye(3):
        columns.append(...)  # a central difference of period_map
    return np.column_stack(columns)


# %% [markdown] tags=["solution"]
# **(a)** One mark for the map, one for its derivative, and one for the check.
#
# **(d)** It is below $-1$, so a disturbance grows *(1 mark)* and changes sign every year. High and low years begin to alternate, and the run ends
# on a two-year cycle *(1 mark)*.

# %% tags=["solution"]
def period_map(x):
    S, E, I = np.exp(x)
    run = disease.simulate({"S": S, "E": E, "I": I}, until=1, rtol=1e-11)
    return np.log([run.value(name, 1) for name in "SEI"])


def derivative(x, h=1e-5):
    columns = []
    for step in h * np.eye(3):
        columns.append((period_map(x + step) - period_map(x - step)) / (2 * h))
    return np.column_stack(columns)


def movement(x):
    return period_map(x) - x


run = disease.simulate(start, until=200)
guess = np.mean(np.log([run.value(name, [199, 200]) for name in "SEI"]), axis=1)
fixed = fsolve(movement, guess, epsfcn=1e-10)
multipliers = np.linalg.eigvals(derivative(fixed))
largest = max(multipliers, key=abs).real
by_library = disease.cycle(run.at(200), periods=1).multipliers[0].real
print(f"By the map: {largest:.3f}. By the library: {by_library:.3f}.")

# %% tags=["hide-input", "solution"]
expect("4b", np.exp(fixed[2]), "$I$ on the one-year cycle", absolute=1)
expect("4c", largest, "its largest multiplier")

# %% [markdown] tags=["exercise"]
# **Exercise 5** (computer, ★★, 30 minutes). A counterexample to "the disease takes off if $\bar R_0 > 1$".
#
# *Aim:* build a counterexample, and explain why it is one.
#
# Keep your $\rho_0$, but hold a sharp campaign ($\kappa = 30$) every five years.
#
# **(a)** Find the $p$ that makes $\bar R_0 = 1.01$. You need no search, since $\hat S$ is proportional to $1 - p$.
# Take its mean over `np.linspace(0, 5, 2000, endpoint=False)`, so that no moment counts twice. [2 marks]
#
# **(b)** Report the exact $R_0$ there. It should be below 1. [1 mark]
#
# **(c)** Why does the average overrate this disease? Think of the growth rate of a few cases among a constant $S$, and ask how it bends as a
# function of $S$. Why is Theorem 2 unharmed? [2 marks]

# %% [markdown] tags=["solution"]
# **(c)** Susceptibles now swing widely. The average credits the good years in full, but each extra susceptible adds less to the
# growth rate than the last, because new cases must pass through the latent stage before they do much of their
# infecting *(1 mark)*. Theorem 2 does not apply, since $R_0^{\mathrm{inf}}$ is far below 1 *(1 mark)*.

# %% tags=["solution"]
seldom = replace(disease, r=bump(given["rho0"], 30, 5))
mean_S = seldom.disease_free(np.linspace(0, 5, 2000, endpoint=False))["S"].mean()
exposed = disease.beta_latent * (disease.mu + disease.gamma)
stages = (disease.mu + disease.sigma) * (disease.mu + disease.gamma)
average = mean_S * (exposed + disease.sigma * disease.beta) / stages
seldom = replace(seldom, p=1 - 1.01 / average)

# %% tags=["hide-input", "solution"]
expect("5a", seldom.p, "$p$", working=f"1 − 1.01/{average:.5f}")
expect("5b", seldom.r0(), "$R₀$", 1e-4)

# %% tags=["hide-input", "staff"]
# The solutions, and the values to check against, must hold for every student's numbers.
from seirs_lib.papers import moneim2021 as paper

assert np.isclose(K, paper.per_susceptible(disease)), "K differs from the library's"
constant = replace(disease, r=given["rho0"]).simulate(start, until=100)
assert np.isclose(constant.value("I", 100), steady), "2b is not where a run settles"
shorter = replace(disease, gamma=disease.gamma + model.q)
assert np.isclose(model.r0(), shorter.r0()), "3b differs from the library's R₀"
assert 1 < I.max() < without.max(), "in 3c, isolation must lower the peaks and no more"
assert np.allclose(without[:2001], without[1000:], 1e-3), "3c has no two-year cycle"
assert np.isclose(largest, by_library, rtol=1e-4), "4c differs from the library's"
assert largest < -1, "4d needs a multiplier below −1"
assert np.isclose(paper.r_mean(seldom), 1.01), "5a does not give the average 1.01"
assert paper.r_inf(seldom) < seldom.r0() < 1, "5b is no counterexample"
checked = Solved(0.02, 40, 100, 0.002, 0.001, bump(0.5))
assert round(checked.r0(), 3) == 1.486, "the check in 3a is wrong"

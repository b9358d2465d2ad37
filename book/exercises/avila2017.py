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
# # Exercises: seasons and general incidence (Ávila-Vales et al., 2017)
#
# These go with [the chapter on the 2017 paper](../../notebooks/avila2017.ipynb), which states the model and its theorems.

# %% [markdown] tags=["handout"]
# These use the disease below, which has $\delta = 0$, a constant $r$, and $f(I) = I/(1+aI)$. Several answers are close to 1, so keep
# at least six significant digits.

# %% tags=["coursework"]
given = {
    "N": 1000000,
    "mu": 0.02,
    "sigma": 30,
    "gamma": 90,
    "p": 0.7,
    "r": 0.1,
    "beta0": 0.00183,
    "beta1": 0.0015,
    "a": 0.05,
}

# %% tags=["handout"]
from dataclasses import dataclass, replace

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import seirs_lib as sl

rates = {name: given[name] for name in ["N", "mu", "sigma", "gamma", "p", "r"]}
rates["beta"] = sl.Cosine(given["beta0"], given["beta1"])
disease = sl.PeriodicSEIRS(**rates, incidence=sl.Saturating(given["a"]))

# %% [markdown] tags=["handout"]
# | Call | What it gives |
# |:--|:--|
# | `sl.Cosine(mean, amplitude, peak=x)` | A yearly rate, highest at the time `x`, or else at 0. Always write `peak=`. A plain number in its place has no seasons. |
# | `disease.sigma`, `disease.beta(t)`, … | A parameter; the contact rate at a time |
# | `replace(disease, p=0.5)` | A copy with other parameters |
# | `disease.r0()`, `disease.growth_rate()` | The exact $R_0$; the exponential rate at which a few cases grow |
# | `disease.disease_free(t)["S"]` | $\hat S$ at a time, or an array of times |
# | `run = disease.simulate(start, until=100)` | A solution, from a `start` with the keys `"S"`, `"E"` and `"I"` |
# | `run.value("I", t)`, `run.log("I", t)` | $I$ and $\ln I$ at a time, or an array of times |

# %% tags=["hide-input", "solution"]
from seirs_lib.coursework import expect

unvaccinated = 1 - disease.p
S_leaving = disease.mu + disease.r
E_leaving = disease.mu + disease.sigma
I_leaving = disease.mu + disease.gamma
S_free = disease.mu * disease.N * unvaccinated / S_leaving
averaged = disease.sigma * given["beta0"] * S_free / (E_leaving * I_leaving)

# %% [markdown] tags=["exercise"]
# **Exercise 1** (pen, ★, 20 minutes). The average.
#
# *Aim:* work out the averaged number by hand, and the coverage that it asks for.
#
# **(a)** Find $\hat S$ when $r$ is constant and $\delta = 0$, and evaluate it. For $N$ = 2,200,000, $\mu = 0.02$, $p = 0.85$ and $r = 0.1$ you should get 55,000. [1 mark]
#
# **(b)** Work out the averaged number $R_0^T$ for your disease. [1 mark]
#
# **(c)** Now double the contact rate. What fraction $p$ of babies must be vaccinated to bring $R_0^T$ down to 1? [2 marks]

# %% [markdown] tags=["solution"]
# **(a)** With constant coefficients the periodic solution is the equilibrium, $\hat S = \mu N(1-p)/(\mu+r)$.
#
# **(b)** The cosine has mean zero and $f'(0) = 1$, so $R_0^T = \sigma\beta_0\hat S/((\mu+\sigma)(\mu+\gamma))$. It is just above 1.
#
# **(c)** $R_0^T$ is proportional to $\beta_0(1-p)$. So the new $p$ is $1 - (1-p)/(2R_0^T)$, in the old values.

# %% tags=["hide-input", "solution"]
working = f"{disease.mu} × {disease.N:.0f} × {unvaccinated:.2f}/{S_leaving:.2f}"
expect("1a", S_free, "$Ŝ$", 1e-4, working, absolute=1)
working = (
    f"{disease.sigma:g} × {given['beta0']:g} × {S_free:.1f}"
    f"/({E_leaving:g} × {I_leaving:g})"
)
expect("1b", averaged, "$R₀^T$", 2e-4, working)
working = f"1 − {unvaccinated:.2f}/(2 × {averaged:.5f})"
expect("1c", 1 - unvaccinated / (2 * averaged), "the coverage $p$", 1e-4, working)

# %% [markdown] tags=["exercise"]
# **Exercise 2** (pen, ★★, 40 minutes). What saturation does.
#
# *Aim:* say what saturation does and does not change.
#
# Take the constant contact rate $\beta = 2\beta_0$. Without seasons $R_0 = R_0^T$.
#
# **(a)** Find the equilibrium with $I > 0$, and show that it exists just when $R_0 > 1$. As a check, for $a = 0$ it should have $S = \hat S/R_0$. [3 marks]
#
# **(b)** Evaluate $I$ at the equilibrium, for your disease. Do not round it to whole people. [1 mark]
#
# **(c)** What does $a$ change, and what does it leave alone? [1 mark]
#
# **(d)** Now take $f(I) = I/(1+aI^2)$. Show that $f(I)/I$ never rises. Where is $f$ largest, and what might that stand for? [2 marks]

# %% [markdown] tags=["solution"]
# **(a)** From $E' = I' = 0$ we get $S = \hat S(1+aI)/R_0$ *(1 mark)*. And $S' = 0$ reads
# $(\mu+r)(\hat S - S) = \beta SI/(1+aI)$ *(1 mark)*. Together they give *(1 mark)*
#
# $$I = \frac{R_0 - 1}{a + \beta/(\mu+r)}.$$
#
# This is positive just when $R_0 > 1$, and then so are $S$ and $E = (\mu+\gamma)I/\sigma$.
#
# **(c)** Saturation lowers the level of the disease, but does not move the threshold *(1 mark)*.
#
# **(d)** $f(I)/I = 1/(1+aI^2)$ falls, and $f'$ has the sign of $1 - aI^2$, so the peak is at $I = 1/\sqrt a$ *(1 mark)*. Beyond it more cases
# cause fewer infections, as when people take fright and stay at home *(1 mark)*.

# %% tags=["hide-input", "solution"]
endemic_level = (2 * averaged - 1) / (given["a"] + 2 * given["beta0"] / S_leaving)
working = (
    f"{2 * averaged - 1:.5f}/({given['a']} + {2 * given['beta0']:g}/{S_leaving:.2f})"
)
expect("2b", endemic_level, "$I$ at the equilibrium", working=working)


# %% [markdown] tags=["exercise"]
# **Exercise 3** (computer, ★★, 30 minutes). Write a variation of the model.
#
# *Aim:* write a seasonal model as code, and see the average raise a false alarm.
#
# Let people take fright, so that $f(I) = I/(1+aI^2)$. And count in fractions of the population: `S`, `E` and `I` now stand for $S/N$, $E/N$
# and $I/N$, while $\beta$ and $a$ keep their values. With $\delta = 0$ nothing depends on $R$, so leave it out.
#
# **(a)** Complete the class below. `equations` returns the slope of each compartment, and `self.beta` there is
# already the contact rate at the current time, so write it without `(t)`. As a check, `Mine(2.2e6, 0.02, 38.5, 100, 0.85, 0.1, sl.Cosine(0.0019, 0.00152), 1).r0()` should give 0.9691. [3 marks]
#
# **(b)** Report the exact $R_0$ of `Mine(**rates, a=given["a"])`. [1 mark]
#
# **(c)** Simulate from the disease-free solution, with ten people exposed and ten infectious. Report the mean slope of $\ln I$ between years 200 and 300, from its two ends or from a line fitted to at least 200 points. Use `run.log`, since $I$ may be too small for a float. [1 mark]
#
# **(d)** Your disease has $R_0^T > 1$. Plot $\ln I$ for the first 20 years, beside a run with the constant contact rate $\beta_0$. What do they show? [2 marks]

# %% tags=["exercise"]
@dataclass(frozen=True)
class Mine(sl.Model):
    N: float
    mu: float
    sigma: float
    gamma: float
    p: float
    r: float
    beta: sl.Rate
    a: float

    infected = ("E", "I")  # R₀ judges the growth of these compartments
    transmission = ("beta",)  # and divides these parameters

    def equations(self, S, E, I):
        infections = ...
        return {"S": ... - infections, "E": ..., "I": ...}

    def population(self):  # without infection
        return {"S": 1}


# %% [markdown] tags=["solution"]
# **(a)** Divide each equation by $N$. The function $f$ still takes a number of people, which is `N * I`. One mark each for the infections, for
# the three slopes, and for matching the check. The check cannot see a mistake in the term with $a$, so read that.
#
# **(b)** It is the same as `disease.r0()`. Neither the unit nor the fright changes what a few cases do.
#
# **(c)** Reading at whole years removes the seasonal ripple, and a fit to many points nearly does. The slope is the growth rate of the linear equations.
#
# **(d)** One mark for a labelled plot. The disease stays under the constant rate, and dies out under the seasonal one with the same
# mean. The average has raised a false alarm *(1 mark)*.

# %% tags=["solution"]
class Solved(Mine):
    """The starter class, with its gaps filled."""

    def equations(self, S, E, I):
        cases = self.N * I
        infections = self.beta * S * cases / (1 + self.a * cases**2)
        births = self.mu * (1 - self.p)
        return {
            "S": births - (self.mu + self.r) * S - infections,
            "E": infections - (self.mu + self.sigma) * E,
            "I": self.sigma * E - (self.mu + self.gamma) * I,
        }


written = Solved(**rates, a=given["a"])
ten = 10 / given["N"]
ten_each = {"S": written.disease_free(0)["S"], "E": ten, "I": ten}
seasonal = written.simulate(ten_each, until=300)
steady = replace(written, beta=given["beta0"]).simulate(ten_each, until=20)
late_slope = (seasonal.log("I", 300) - seasonal.log("I", 200)) / 100

first_years = np.linspace(0, 20, 2000)
plt.figure(figsize=(6, 2.5))
plt.plot(first_years, seasonal.log("I", first_years), label="seasonal")
plt.plot(first_years, steady.log("I", first_years), "--", label="constant")
plt.xlabel("time (years)")
plt.ylabel("ln I")
plt.legend()
plt.show()

# %% tags=["hide-input", "solution"]
expect("3b", written.r0(), "$R₀$", 1e-4)
expect("3c", late_slope, r"the slope of $ln I$", 0.01)


# %% [markdown] tags=["exercise"]
# **Exercise 4** (computer, ★★, 35 minutes). The paper's own method.
#
# *Aim:* find the exact $R_0$ from a monodromy matrix.
#
# The columns of the monodromy matrix are the solutions of the linear
# equations at $t = 1$ that start from $(E, I) = (1, 0)$ and from $(0, 1)$.
#
# **(a)** Complete the function below, which gives the largest multiplier when $\beta$ is divided by `lam`. As a check, `multiplier(disease, disease.r0())` should give 1. [3 marks]
#
# **(b)** Report the multiplier of your disease for `lam = 0.95`. [1 mark]
#
# **(c)** Plot the logarithm of the multiplier for `lam` from 0.9 to 1.1. Why does it cross zero only once? [2 marks]
#
# **(d)** Use `brentq(function, low, high)` to find the `lam` at which a few cases double every year. [1 mark]

# %% tags=["exercise"]
def multiplier(model, lam):
    S = model.disease_free(0)["S"]  # it is constant, since r is

    def slopes(t, x):
        E, I = x
        return [..., ...]

    first = solve_ivp(slopes, (0, 1), [1, 0], "DOP853", rtol=1e-9, atol=1e-30).y[:, -1]
    second = ...
    return ...  # see np.column_stack and np.linalg.eigvals


# %% [markdown] tags=["solution"]
# **(a)** One mark each for the slopes, for the matrix, and for matching the check.
#
# **(c)** One mark for a labelled plot. Less contact lowers every entry of the matrix, and so its largest eigenvalue *(1 mark)*.

# %% tags=["solution"]
def multiplier(model, lam):
    S = model.disease_free(0)["S"]

    def slopes(t, x):
        E, I = x
        infections = model.beta(t) * S * I / lam
        onsets = model.sigma * E
        return [
            infections - onsets - model.mu * E,
            onsets - (model.mu + model.gamma) * I,
        ]

    first = solve_ivp(slopes, (0, 1), [1, 0], "DOP853", rtol=1e-9, atol=1e-30).y[:, -1]
    second = solve_ivp(slopes, (0, 1), [0, 1], "DOP853", rtol=1e-9, atol=1e-30).y[:, -1]
    return np.abs(np.linalg.eigvals(np.column_stack([first, second]))).max()


def above_two(lam):
    return np.log(multiplier(disease, lam) / 2)


doubling = brentq(above_two, 0.8, 1.1, rtol=1e-7)

lams = np.linspace(0.9, 1.1, 5)
plt.figure(figsize=(6, 2.5))
plt.plot(lams, [np.log(multiplier(disease, lam)) for lam in lams], "o-")
plt.axhline(0, color="black")
plt.xlabel("the divisor of β")
plt.ylabel("ln of the multiplier")
plt.show()

# %% tags=["hide-input", "solution"]
expect("4b", multiplier(disease, 0.95), "the multiplier")
expect("4d", doubling, "the divisor for doubling", 1e-4)

# %% [markdown] tags=["exercise"]
# **Exercise 5** (computer, ★★★, 35 minutes). A counterexample to "$R_0^T < 1$ eradicates the disease".
#
# *Aim:* make the average give a false all-clear.
#
# Take $\delta = 1$, $p = 0$,
# $\beta_1 = \beta_0/2$ and the campaign `r=sl.Cosine(3, 3, peak=x)`, and keep the rest.
#
# **(a)** Find the $\beta_0$ that makes $R_0^T = 0.999$. Here $\hat S$ varies, so take its mean over
# `np.linspace(0, 1, 200, endpoint=False)`. As a check, $\beta_0$ should not depend on $x$. [2 marks]
#
# **(b)** Try $x = 0, 0.1, \dots, 0.9$, and report the largest growth rate of a few cases. It is sensitive to $\beta_0$, so do not round that. [1 mark]
#
# **(c)** Why is that campaign the worst, and what becomes of the disease under it? [2 marks]

# %% [markdown] tags=["solution"]
# **(a)** Shifting the campaign shifts $\hat S$ and leaves its mean alone, so one $\beta_0$ serves every $x$.
#
# **(c)** Susceptibles build up while vaccination is slack. The worst campaign lets them peak together with contact *(1 mark)*, which a
# product of two means cannot see. Then $R_0 > 1$, and by Theorem 8 the disease persists *(1 mark)*.

# %% tags=["solution"]
short_immunity = replace(disease, delta=1, p=0, r=sl.Cosine(3, 3))
one_year = np.linspace(0, 1, 200, endpoint=False)
mean_S = short_immunity.disease_free(one_year)["S"].mean()
leaving = (disease.mu + disease.sigma) * (disease.mu + disease.gamma)
mean_contact = 0.999 * leaving / (disease.sigma * mean_S)

just_below = replace(short_immunity, beta=sl.Cosine(mean_contact, mean_contact / 2))
campaigns = [replace(just_below, r=sl.Cosine(3, 3, peak=k / 10)) for k in range(10)]
fastest = max(campaign.growth_rate() for campaign in campaigns)

# %% tags=["hide-input", "solution"]
working = f"0.999 × {leaving:.1f}/({disease.sigma:g} × {mean_S:.0f})"
expect("5a", mean_contact, "$β₀$", working=working)
expect("5b", fastest, "the largest growth rate", 0.02)

# %% tags=["hide-input", "staff"]
from seirs_lib.papers.avila2017 import r_average

# The solutions, and the values to check against, must hold for every student's numbers.
in_people = {"S": S_free, "E": 10, "I": 10}
doubled = replace(disease, beta=2 * given["beta0"]).simulate(in_people, until=300)
frightened = replace(disease, incidence=sl.Saturating(given["a"], 2))
after_a_year = frightened.simulate(in_people, until=1).value("I", 1) / given["N"]
quoted = Solved(2.2e6, 0.02, 38.5, 100, 0.85, 0.1, sl.Cosine(0.0019, 0.00152), 1)
assert np.isclose(averaged, r_average(disease)), "1(b) is not the averaged number"
assert np.isclose(doubled.value("I", 300), endemic_level), "2(b) is not the level"
assert np.isclose(seasonal.value("I", 1) / after_a_year, 1), "3(a) is another model"
assert round(quoted.r0(), 4) == 0.9691, "the check in 3(a) is wrong"
assert np.isclose(written.r0(), disease.r0(), rtol=1e-4), "3(b) is not R₀"
assert np.isclose(late_slope, disease.growth_rate(), rtol=1e-4), "3(c) is not the rate"
assert disease.r0() < 1 < averaged, "3(d) shows no false alarm"
assert np.isclose(multiplier(disease, disease.r0()), 1), "the check in 4(a) is wrong"
assert np.isclose(r_average(campaigns[3]), 0.999), "5(a) misses 0.999"
assert fastest > 0, "5(b) is no counterexample"

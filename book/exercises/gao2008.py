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
# # Exercises: pulse vaccination with delays (Gao et al., 2008)
#
# These go with [the chapter on the paper](../../notebooks/gao2008.ipynb), which states the model and its theorems.

# %% [markdown] tags=["handout"]
# Keep six significant digits in your working, and submit at least four. The exercises do not depend on each other. They use the
# disease below.

# %% tags=["coursework"]
given = {
    "b": 0.15,
    "lam": 1.0,
    "gamma": 0.3,
    "omega": 1.0,
    "tau": 1.5,
    "T": 3,
    "theta": 0.6,
}

# %% tags=["handout"]
from dataclasses import dataclass, replace

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp

import seirs_lib as sl

disease = sl.PulsedSEIRS(**given)

# %% [markdown] tags=["handout"]
# | Call | What it gives |
# |:--|:--|
# | `disease.b`, `disease.theta`, … | A parameter |
# | `replace(disease, theta=0.5)` | A copy with other parameters |
# | `disease.r0()`, `disease.growth_rate()` | The exact $R_0$; the exponential rate at which a few cases grow |
# | `run = disease.simulate({"S": 0.6, "I": 0.1}, until=100)` | A solution, from a constant history |
# | `run.value("I", t)`, `run.log("I", t)` | $i$ and $\ln i$ at a time, or an array of times; at a pulse, just before it |
# | `sl.critical(disease, "T", (low, high))` | The value of a parameter, between two limits, at which $R_0 = 1$ |

# %% tags=["hide-input", "solution"]
from seirs_lib.coursework import expect

survival = np.exp(-disease.b * disease.T)
leaving = disease.b + disease.gamma
unvaccinated = disease.lam * np.exp(-disease.b * disease.omega) / leaving
highest = (1 - survival) / (1 - (1 - disease.theta) * survival)
lowest = (1 - disease.theta) * highest

# %% [markdown] tags=["exercise"]
# **Exercise 1** (pen, ★, 30 minutes). The sawtooth.
#
# *Aim:* derive a disease-free cycle under pulses.
#
# **(a)** Solve $s' = b - bs$ over one interval between pulses, and so derive the formula for $\tilde s$. [3 marks]
#
# **(b)** Find the lowest value of $\tilde s$ for your disease. For $b = 0.1$, $T = 4$ and $\theta = 0.8$ you should get 0.07614. [1 mark]
#
# **(c)** While cases are few, $s = \tilde s$. Show that if $\omega = 0$, then $R_0 = \lambda \bar s/(b+\gamma)$, where $\bar s$ is the
# mean of $\tilde s$ over a cycle. Why does the argument fail with a delay? [3 marks]
#
# **(d)** Evaluate that $R_0$ for your disease with $\omega = 0$. [2 marks]

# %% [markdown] tags=["solution"]
# **(a)** From $s(0^+) = x$ we get $s(t) = 1 - (1-x)e^{-bt}$ *(1 mark)*. The solution is periodic if the next pulse brings it
# back, that is if $(1-\theta)\,[1-(1-x)e^{-bT}] = x$ *(1 mark)*. This gives $1 - x = \theta/(1-(1-\theta)e^{-bT})$, which is the
# formula *(1 mark)*.
#
# **(b)** The lowest value is $x$, just after a pulse.
#
# **(c)** Divide $\lambda$ by $R_0$. Without a delay, $(\ln i)' = \lambda\tilde s/R_0 - (b+\gamma)$ *(1 mark)*. Nothing grows or
# fades over a cycle just when the mean of the right side is zero *(1 mark)*. With a delay, dividing by $i$ leaves the ratio
# $i(t-\omega)/i(t)$, which varies with $\tilde s$ *(1 mark)*.
#
# **(d)** Integrating the sawtooth gives $\bar s = 1 - (1-x)(1-e^{-bT})/(bT)$.

# %% tags=["hide-input", "solution"]
s_bar = 1 - (1 - lowest) * (1 - survival) / (disease.b * disease.T)
working = f"1 − {disease.theta}/(1 − {1 - disease.theta:.3g} × {survival:.5f})"
expect("1b", lowest, "the lowest $s$", working=working)
working = f"{disease.lam} × {s_bar:.5f}/{leaving:.4g}"
expect("1d", disease.lam * s_bar / leaving, "$R₀$ without a delay", working=working)

# %% [markdown] tags=["exercise"]
# **Exercise 2** (pen and computer, ★, 25 minutes). The gap between the theorems.
#
# *Aim:* tell a sufficient condition from a threshold.
#
# **(a)** Work out $R^*$ for your disease, by hand. As a check, for $b = \gamma = 0.1$, $\lambda = 0.3$, $\omega = \tau = 1$, $T = 4$ and $\theta = 0.8$ you should get 0.9843. [1 mark]
#
# **(b)** Work out $R_*$ for your disease. [1 mark]
#
# **(c)** Does either theorem decide what happens? Find the ratio $R^*/R_*$ in general, and say when the gap is narrow. [2 marks]
#
# **(d)** Keep $\theta$. Find by hand the interval $T$ at which $R^* = 1$. [2 marks]
#
# **(e)** Use `sl.critical` to find the interval at which $R_0 = 1$. It lies between 0.5 and 60 years. [1 mark]
#
# **(f)** What is guaranteed if $T$ is below the shorter of these intervals, but not if it is only below the longer? [1 mark]

# %% [markdown] tags=["solution"]
# **(c)** Neither applies, since $R_* < 1 < R^*$ *(1 mark)*. The ratio is $(1+\beta/b)/(1-\theta)$. It is near 1 only when the
# pulses are small and $\beta$ is much less than $b$, as when immunity is long *(1 mark)*.
#
# **(d)** Let $C$ be the product of the first two factors of $R^*$. Setting $R^* = 1$ gives $T = \ln(1 + \theta/(C-1))/b$.
#
# **(f)** Extinction from any history. $R_0 < 1$ says only that a few cases cannot invade *(1 mark)*.

# %% tags=["solution"]
longest = sl.critical(disease, "T", (0.5, 60))

# %% tags=["hide-input", "solution"]
returning = 1 + disease.gamma * np.exp(-disease.b * disease.tau) / disease.b
C = unvaccinated * returning
working = f"{unvaccinated:.4f} × {returning:.4f} × {highest:.5f}"
expect("2a", C * highest, "$R*$", working=working)
working = f"{unvaccinated:.4f} × {lowest:.5f}"
expect("2b", unvaccinated * lowest, "$R_*$", working=working)
safe = np.log(1 + disease.theta / (C - 1)) / disease.b
working = f"ln(1 + {disease.theta}/{C - 1:.4f})/{disease.b}"
expect("2d", safe, "the $T$ that Theorem 3.1 asks for", working=working)
expect("2e", longest, "the $T$ that stops an invasion")


# %% [markdown] tags=["exercise"]
# **Exercise 3** (computer, ★★, 30 minutes). Write a variation of the model.
#
# *Aim:* write a model with delays and pulses as code.
#
# Change the chapter's model in two ways. A fifth of all babies are vaccinated at birth, for life. And only half of those who
# recover become immune: the others are susceptible again at once.
#
# **(a)** Complete the class below for this model. `equations` returns the slope of each compartment, and `x.ago(d)` is any expression `x`
# a time `d` earlier. `pulse` returns the new value of whatever a pulse changes. As a check,
# `Mine(0.2, 0.7, 0.3, 1, 1, 4, 0.1).r0()` should give 0.8109. From the history $s = 0.6$, $i = 0.1$, that model should
# reach $i(20) = 0.01694$. [3 marks]
#
# **(b)** Simulate `Mine(**given)` from the history $s = 0.6$, $i = 0.1$. Report $i$ at the fifth pulse, $t = 5T$. [1 mark]
#
# **(c)** Plot $\ln i$ over 20 pulses, and again over the last two. Explain its trend and its ripple. [2 marks]
#
# **(d)** Now let the vaccine fail in a fifth of those who get it at a pulse. Report the exact $R_0$. [1 mark]

# %% tags=["exercise"]
@dataclass(frozen=True)
class Mine(sl.Model):
    b: float
    lam: float
    gamma: float
    omega: float
    tau: float
    T: float
    theta: float

    infected = ("I",)  # R₀ judges the growth of these compartments
    transmission = ("lam",)  # and divides these parameters

    def equations(self, S, I):
        infections = self.lam * S * I
        return {"S": ... - infections, "I": ...}

    def pulse(self, S, I):
        return {"S": ...}

    def population(self):  # without infection
        return {"S": 1}


# %% [markdown] tags=["solution"]
# **(a)** One mark for the births, $0.8\,b$, and the pulse. One for the two ways back to $s$, which are $\tfrac12\gamma\,i(t)$ and
# $\tfrac12\beta\,i(t-\tau)$. One for the equation for $i$, which is unchanged.
#
# **(c)** One mark for a labelled plot. The trend is a straight line, because once $i$ is small it obeys a linear equation. The
# ripple follows the sawtooth: $i$ falls fastest a latent period after each pulse *(1 mark)*.
#
# **(d)** A pulse then protects the fraction $0.8\,\theta$.

# %% tags=["solution"]
class Solved(Mine):
    """The starter class, with its gaps filled."""

    def equations(self, S, I):
        infections = self.lam * S * I
        onsets = np.exp(-self.b * self.omega) * infections.ago(self.omega)
        waning = np.exp(-self.b * self.tau) * self.gamma * I.ago(self.tau)
        returning = (self.gamma * I + waning) / 2
        return {
            "S": 0.8 * self.b - infections - self.b * S + returning,
            "I": onsets - (self.b + self.gamma) * I,
        }

    def pulse(self, S, I):
        return {"S": (1 - self.theta) * S}


model = Solved(**given)
run = model.simulate({"S": 0.6, "I": 0.1}, until=20 * model.T)
failing = replace(model, theta=0.8 * model.theta)

_, axes = plt.subplots(1, 2, figsize=(7, 2.5), layout="constrained")
for ax, since in zip(axes, [0, 18 * model.T], strict=True):
    t = np.linspace(since, 20 * model.T, 1000)
    ax.plot(t, run.log("I", t))
    ax.set(xlabel="time (years)", ylabel="ln i")
plt.show()

# %% tags=["hide-input", "solution"]
expect("3b", run.value("I", 5 * model.T), "$i$ before the fifth pulse", tolerance=0.005)
expect("3d", failing.r0(), "$R₀$ with the failing vaccine")


# %% [markdown] tags=["exercise"]
# **Exercise 4** (pen and computer, ★★, 45 minutes). The method of steps.
#
# *Aim:* solve a delay equation as a chain of ordinary ones.
#
# Without vaccination, a few cases obey
# $x'(t) = a_1 x(t-\omega) - a_2 x(t)$, with $a_1 = \lambda\alpha$ and $a_2 = b + \gamma$. Take the history $x = 1$.
#
# **(a)** For $0 \le t \le \omega$ the delayed term is known, so this is an ordinary differential equation. Solve it by hand, and report $x(\omega)$. [2 marks]
#
# **(b)** That solution is the history for the next $\omega$ years, and so on. Complete the function below, which returns
# $x(\omega), x(2\omega), \dots$ As a check, `by_steps(1, 0.5, 1, 2)` should give 1.3935 and 1.8125. [3 marks]
#
# **(c)** Report $x(10\omega)$ for your disease. [1 mark]
#
# **(d)** Estimate the growth rate of $x$ from your tenth and eleventh values. Compare it with the library's for $\theta = 0$,
# and explain why it is less than $a_1 - a_2$. [2 marks]

# %% tags=["exercise"]
def by_steps(a1, a2, omega, count):
    def slope(t, x, past):  # t runs from 0 to omega in each step
        return ...

    past = np.polynomial.Polynomial([1.0])  # the history, as a function of t
    ends = [1.0]
    for _ in range(count):
        step = solve_ivp(
            slope, (0, omega), [ends[-1]], args=(past,), dense_output=True, rtol=1e-9
        )
        past = ...  # step.sol is this step's solution, as a function of t
        ends.append(...)  # step.y[0, -1] is its last value
    return ends[1:]


# %% [markdown] tags=["solution"]
# **(a)** $x' = a_1 - a_2 x$ gives $x(t) = a_1/a_2 + (1 - a_1/a_2)\,e^{-a_2 t}$.
#
# **(b)** One mark each for the slope, for passing on the last step as the history, and for matching the check.
#
# **(d)** The two rates agree *(1 mark)*. A growing $x$ was smaller a latent period ago, so the inflow $a_1x(t-\omega)$ is less than
# $a_1x(t)$ *(1 mark)*.

# %% tags=["solution"]
def by_steps(a1, a2, omega, count):
    def slope(t, x, past):
        return a1 * past(t) - a2 * x

    past = np.polynomial.Polynomial([1.0])
    ends = [1.0]
    for _ in range(count):
        step = solve_ivp(
            slope, (0, omega), [ends[-1]], args=(past,), dense_output=True, rtol=1e-9
        )
        past = step.sol
        ends.append(step.y[0, -1])
    return ends[1:]


a1 = disease.lam * np.exp(-disease.b * disease.omega)
a2 = disease.b + disease.gamma
x = by_steps(a1, a2, disease.omega, 11)
rate = np.log(x[10] / x[9]) / disease.omega
by_library = replace(disease, theta=0).growth_rate()
print(f"By steps: {rate:.4f}. By the library: {by_library:.4f}.")

# %% tags=["hide-input", "solution"]
faded = np.exp(-a2 * disease.omega)
first = a1 / a2 + (1 - a1 / a2) * faded
working = f"{a1 / a2:.4f} − {a1 / a2 - 1:.4f} × {faded:.5f}"
expect("4a", first, "$x(ω)$", working=working)
expect("4c", x[9], "$x(10ω)$")

# %% [markdown] tags=["exercise"]
# **Exercise 5** (computer, ★★★, 30 minutes). A counterexample to "$R_0 < 1$ eradicates the disease".
#
# *Aim:* find two fates in one model, and their cause.
#
# Keep your $\omega$, add 0.5 to your $\gamma$, and take $b = 0.02$, $\tau = 1$, $T = 4$ and $\theta = 0.85$.
#
# **(a)** Find the $\lambda$ that makes $R_0 = 0.95$. You need no search. [1 mark]
#
# **(b)** Plot $\ln i$ for 400 years from two constant histories: $(s, i) = (0.01, 10^{-6})$ and $(0.1, 0.1)$. [2 marks]
#
# **(c)** For the outbreak that lasts, report $i$ at $t = 2000$. [1 mark]
#
# **(d)** Compare $s$ just before a late pulse in the two runs, and so explain how that outbreak survives. Why is Theorem 3.1 unharmed? [2 marks]

# %% [markdown] tags=["solution"]
# **(a)** $R_0$ is proportional to $\lambda$, so one division finds it.
#
# **(b)** One mark for each curve, on labelled axes.
#
# **(d)** A pulse finds fewer susceptibles during the large outbreak, so it vaccinates fewer. It misses those who are infected or have just recovered, and they
# refill $s$ as they lose their immunity *(1 mark)*. The theorem needs $R^* < 1$, and here $R^*$ is far above 1 *(1 mark)*.

# %% tags=["solution"]
trial = replace(disease, gamma=disease.gamma + 0.5, b=0.02, tau=1, T=4, theta=0.85)
bistable = replace(trial, lam=trial.lam * 0.95 / trial.r0())
tiny = bistable.simulate({"S": 0.01, "I": 1e-6}, until=2000)
big = bistable.simulate({"S": 0.1, "I": 0.1}, until=2000)
print(f"Before a pulse, s is {big.value('S', 2000):.3f} with the disease", end=" ")
print(f"and {tiny.value('S', 2000):.3f} without.")

t = np.linspace(0, 400, 2000)
plt.figure(figsize=(6, 2.5))
plt.plot(t, big.log("I", t), label="a large outbreak")
plt.plot(t, tiny.log("I", t), "--", label="a small one")
plt.xlabel("time (years)")
plt.ylabel("ln i")
plt.legend()
plt.show()

# %% tags=["hide-input", "solution"]
expect("5a", bistable.lam, "$λ$", working=f"{disease.lam} × 0.95/{trial.r0():.5f}")
expect("5c", big.value("I", 2000), "the lasting $i$", tolerance=0.005)

# %% tags=["hide-input", "staff"]
from seirs_lib.chapter import says
from seirs_lib.papers import gao2008 as paper
from seirs_lib.papers.gao2008 import FIGURE_1A, r_lower, r_upper

# The solutions, and the values to check against, must hold for every student's numbers.
assert np.isclose(lowest, paper.s_free(disease, 0)), "1(b)"
assert np.isclose(disease.lam * s_bar / leaving, replace(disease, omega=0).r0()), "1(d)"
assert np.isclose(C * highest, r_upper(disease)), "2(a)"
assert r_lower(disease) < disease.r0() < 1 < r_upper(disease), "2(c): neither applies"
assert paper.t_lower(disease) < longest, "2(f): the theorem's interval is the shorter"
assert np.isclose(model.r0(), 0.8 * disease.r0()), "3(a)"
assert np.isclose(first, x[0]), "4(a)"
assert np.isclose(rate, by_library, rtol=1e-4), "4(d)"
assert tiny.log("I", 2000) < -30 and r_upper(bistable) > 2, "5(b) and (d)"
assert np.isclose(big.value("I", 2000), big.value("I", 1000), rtol=1e-3), "5(c)"
assert big.value("S", 2000) < tiny.value("S", 2000), "5(d): a pulse finds fewer"
example = Solved(0.2, 0.7, 0.3, 1, 1, 4, 0.1)
says("you should get 0.07614", paper.s_free(FIGURE_1A.model, 0))
says("should give 0.8109", example.r0())
says("= 0.01694", example.simulate({"S": 0.6, "I": 0.1}, 20).value("I", 20))
says("should give 1.3935 and 1.8125", *by_steps(1, 0.5, 1, 2))

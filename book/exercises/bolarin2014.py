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
# # Exercises: a leaky vaccine (Bolarin and Bamigbola, 2014)
#
# These go with [the chapter](../../notebooks/bolarin2014.ipynb), which states the model and both theorems.

# %% [markdown] tags=["handout"]
# Keep six significant digits in your working, and submit at least four. A "person" may be any unit of population, so do not round to whole people.
# The exercises do not depend on each other. They use the consistent model below.

# %% tags=["coursework"]
given = {
    "A": 0.5,
    "mu": 0.05,
    "beta": 0.45,
    "alpha": 0.05,
    "nu": 0.8,
    "gamma": 0.15,
    "rho": 0.2,
    "phi": 0.35,
    "omega": 1.5,
    "tau": 1.0,
    "T": 2,
    "theta": 0.3,
}

# %% tags=["handout"]
from dataclasses import dataclass, replace

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import seirs_lib as sl

disease = sl.PulsedSVEIRS(**given)
size = disease.A / disease.mu
start = {"S": 0.5 * size, "V": 0.1 * size, "I": 0.01 * size}

# %% [markdown] tags=["handout"]
# | Call | What it gives |
# |:--|:--|
# | `disease.mu`, `disease.phi`, … | A parameter, by the name of its Greek letter |
# | `replace(disease, nu=0.5)` | A copy with other parameters |
# | `disease.r0()` | The exact $R_0$ |
# | `disease.disease_free(t)` | The compartments of the disease-free solution, by name; at a pulse, just before it |
# | `run = disease.simulate(start, until=100)` | A solution, from the constant history `start` |
# | `run.value("I", t)`, `run.log("I", t)` | $I$ and $\ln I$ at a time, or an array of times; at a pulse, just before it |

# %% tags=["hide-input", "solution"]
from seirs_lib.coursework import expect

d = disease
k = d.mu + d.phi + d.rho
r1 = d.mu + d.rho * np.exp(-d.mu * d.tau)
r2 = np.exp(d.mu * d.T) - 1
r3 = np.exp(-(d.mu + d.gamma) * d.T)
S_top = size * r2 / (r2 + d.theta)

# %% [markdown] tags=["exercise"]
# **Exercise 1** (pen, ★, 25 minutes). Where the vaccinated go.
#
# *Aim:* find a periodic solution of a pulsed equation by hand.
#
# **(a)** Take $S^*$ as known, and derive the formula for $V^*$. [3 marks]
#
# **(b)** Evaluate $V^*$ just before a pulse, for your disease. As a check, for $A = 1$, $\mu = 0.1$, $\gamma = 0.3$, $T = 2$ and $\theta = 0.3$ you should get 1.039. [1 mark]
#
# **(c)** Beside the right formula, the paper also writes $S^* + V^* = A/\mu$. How many people are missing from that sum, just before a pulse? [1 mark]
#
# **(d)** Where are they? [1 mark]

# %% [markdown] tags=["solution"]
# **(a)** From $V(0^+) = v$ we get $V(a) = v e^{-(\mu+\gamma)a}$ *(1 mark)*. The next pulse adds $\theta S^*(T)$, so the solution repeats if
# $v = v e^{-(\mu+\gamma)T} + \theta S^*(T)$ *(1 mark)*. Solving for $v$ gives the formula *(1 mark)*.
#
# **(d)** In $R$: their vaccine has taken hold *(1 mark)*.

# %% tags=["hide-input", "solution"]
V_bottom = d.theta * S_top * r3 / (1 - r3)
working = f"{d.theta} × {S_top:.4f} × {r3:.5f}/{1 - r3:.5f}"
expect("1b", V_bottom, "$V*(T)$", working=working)
working = f"{size:.4f} − {S_top:.4f} − {V_bottom:.4f}"
expect("1c", size - S_top - V_bottom, "the missing people", working=working)

# %% [markdown] tags=["exercise"]
# **Exercise 2** (pen, ★★, 40 minutes). Two tests that need no computer.
#
# *Aim:* test a formula by its units, and by a limit.
#
# **(a)** Work out $R^*$ for your disease. [2 marks]
#
# **(b)** Count time in months in place of years. What happens to each parameter, and to $R^*$? Use this to show that Theorem 1 would
# make *every* disease die out. [3 marks]
#
# **(c)** Find the limits of $S^*$, $V^*$ and $R_0$ as $T \to 0$, and evaluate the last. As a check, it should be proportional to $\nu$. [2 marks]

# %% [markdown] tags=["solution"]
# **(b)** The rates $A$, $\mu$, $\beta$, $\gamma$, $\rho$ and $\varphi$ are divided by 12, and the times $\omega$, $\tau$ and $T$ are
# multiplied by 12 *(1 mark)*. $\alpha$, $\nu$, $\theta$, $r_2$ and $r_3$ do not change, and $r_1$ is divided by 12, like $\mu$.
# So both fractions stay as they were, and the factor in front is divided by 12 *(1 mark)*.
# A short enough unit gives any disease $R^* < 1$, though the disease has not changed *(1 mark)*.
#
# **(c)** For small $T$, $S^*(T) \approx AT/\theta$, so $S^* \to 0$ and $V^* \to A/(\mu+\gamma)$. With these constant, a few cases neither
# grow nor fade when the inflow to $I$ equals its outflow. Hence $R_0 \to \beta e^{-\mu\omega}\nu A/((\mu+\gamma)k)$.

# %% tags=["hide-input", "solution"]
contact = d.beta * np.exp(-d.mu * d.omega)
of_s = r1 * r2 / (d.mu * (r2 + d.theta) + d.alpha * r1 * r2)
dosed = d.theta * r1 * r2 * r3
of_v = dosed / (d.mu * (r2 + d.theta) * (1 - r3) + d.alpha * dosed)
upper = d.A * contact / (d.mu + d.phi) * (of_s + of_v)
limit = contact * d.nu * d.A / ((d.mu + d.gamma) * k)
working = f"{d.A * contact / (d.mu + d.phi):.5f} × ({of_s:.4f} + {of_v:.4f})"
expect("2a", upper, "$R*$", working=working)
working = f"{contact:.5f} × {d.nu} × {d.A}/({d.mu + d.gamma:.3g} × {k:.3g})"
expect("2c", limit, "the limit of $R₀$", working=working)


# %% [markdown] tags=["exercise"]
# **Exercise 3** (computer, ★★, 40 minutes). A vaccine that can fail.
#
# *Aim:* write a model with delays and pulses as code.
#
# **(a)** Suppose that the vaccine can fail before it takes hold, which sends people from $V$ back to $S$ at the rate $\eta$. Complete the class below, for the consistent model with this flow.
# `equations` returns the slope of each compartment, and `x.ago(d)` is any expression `x` a time `d` earlier. `pulse` returns the new value of whatever a pulse changes. As a check,
# `Mine(1, 0.1, 0.3, 0.1, 0.2, 0.3, 0.8, 0.05, 1, 4, 2, 0.3, eta=0.5).r0()` should give 1.0734. That does not test every
# term, so also compare a short run for $\eta = 0$ with one of `disease`. [3 marks]
#
# **(b)** From here on $\eta = 0$. Report the exact $R_0$ of `Mine(**given)`. [1 mark]
#
# **(c)** Simulate from `start` until $t = 400T$, and report $I$ at that time. [1 mark]
#
# **(d)** Your disease has $R^* < 1$. Plot $\ln I$ over the run, and say what it shows about Theorem 1. [2 marks]
#
# **(e)** `replace(disease, nu=0.1, rho=0.8, phi=0.05, tau=4, as_printed=True)` has the term $X$. Simulate it from `start` for 10 years,
# and expect a warning. The time in the warning is only rough. When does $I$ first reach zero? Find it to within 0.01 years. [2 marks]

# %% tags=["exercise"]
@dataclass(frozen=True)
class Mine(sl.Model):
    A: float
    mu: float
    beta: float
    alpha: float
    nu: float
    gamma: float
    rho: float
    phi: float
    omega: float
    tau: float
    T: float
    theta: float
    eta: float = 0.0

    infected = ("I",)  # R₀ judges the growth of these compartments
    transmission = ("beta",)  # and divides these parameters

    def equations(self, S, V, I):
        F = self.beta * I / (1 + self.alpha * S)
        return {"S": self.A - F * S + ..., "V": ..., "I": ...}

    def pulse(self, S, V, I):
        return {"S": ..., "V": ...}

    def population(self):  # without infection
        return {"S": self.A / self.mu}


# %% [markdown] tags=["solution"]
# **(a)** One mark for $\eta V$ leaving $V$, and one for its entering $S$. One for the rest: both delayed terms with their chances of survival, and the pulse.
#
# **(d)** One mark for a labelled plot. $I$ levels off, as $R_0 > 1$ would suggest, so this disease is a counterexample to Theorem 1 *(1 mark)*.
#
# **(e)** We look for the first change of sign on a grid, and refine it.

# %% tags=["solution"]
class Solved(Mine):
    """The starter class, with its gaps filled."""

    def equations(self, S, V, I):
        F = self.beta * I / (1 + self.alpha * S)
        onsets = np.exp(-self.mu * self.omega) * (F * (S + self.nu * V)).ago(self.omega)
        returning = np.exp(-self.mu * self.tau) * self.rho * I.ago(self.tau)
        return {
            "S": self.A - F * S - self.mu * S + returning + self.eta * V,
            "V": -(self.gamma + self.mu + self.eta + self.nu * F) * V,
            "I": onsets - (self.mu + self.phi + self.rho) * I,
        }

    def pulse(self, S, V, I):
        return {"S": (1 - self.theta) * S, "V": V + self.theta * S}


model = Solved(**given)
run = model.simulate(start, until=400 * model.T)

t = np.linspace(0, 400 * model.T, 4001)
plt.figure(figsize=(6, 2.5))
plt.plot(t, run.log("I", t))
plt.xlabel("time (years)")
plt.ylabel("ln I")
plt.show()

# %% tags=["solution"]
import warnings

with_x = replace(disease, nu=0.1, rho=0.8, phi=0.05, tau=4, as_printed=True)
with warnings.catch_warnings(action="ignore"):
    printed_run = with_x.simulate(start, until=10)


def infectious(t):
    return printed_run.value("I", t)


t = np.linspace(0, 10, 1001)
first_negative = np.argmax(infectious(t) < 0)
zero = brentq(infectious, t[first_negative - 1], t[first_negative])

# %% tags=["hide-input", "solution"]
expect("3b", model.r0(), "$R₀$")
expect("3c", run.value("I", 400 * d.T), "the lasting $I$")
expect("3e", zero, "the first zero of $I$", absolute=0.01)


# %% [markdown] tags=["exercise"]
# **Exercise 4** (computer, ★★, 30 minutes). The period map.
#
# *Aim:* find a periodic solution from a period map.
#
# Without infection, one cycle takes $(S, V)$ just after a pulse to $(S, V)$
# just after the next. That is the *period map*, and a periodic solution is a point that it leaves where it is.
#
# **(a)** Complete the function below. As a check, with $A = 1$, $\mu = 0.1$, $\gamma = 0.3$, $T = 2$ and $\theta = 0.3$
# it should take $(5, 1)$ to $(4.134, 2.221)$. [2 marks]
#
# **(b)** Apply the map three times to $(A/\mu, 0)$, and report $V$. [1 mark]
#
# **(c)** Plot the first 30 points in the $(S, V)$ plane. Explain why $V$ overshoots. [2 marks]
#
# **(d)** Iterate until the first six digits stop changing, and report its $S$. Compare with $(1-\theta)$ times `disease.disease_free(0)["S"]`. [1 mark]

# %% tags=["exercise"]
def period_map(state, A, mu, gamma, T, theta):
    def slopes(t, state):
        S, V = state
        return [..., ...]

    S, V = solve_ivp(slopes, (0, T), state, rtol=1e-10, atol=1e-12).y[:, -1]
    return [..., ...]  # after the pulse


# %% [markdown] tags=["solution"]
# **(a)** One mark for the slopes, and one for the pulse.
#
# **(c)** One mark for a labelled plot. The first pulses draw on a full stock of susceptibles, so they put more into $V$ than the later ones can keep up *(1 mark)*.
#
# **(d)** The two agree, because both are $S^*$ just after a pulse.

# %% tags=["solution"]
def period_map(state, A, mu, gamma, T, theta):
    def slopes(t, state):
        S, V = state
        return [A - mu * S, -(gamma + mu) * V]

    S, V = solve_ivp(slopes, (0, T), state, rtol=1e-10, atol=1e-12).y[:, -1]
    return [(1 - theta) * S, V + theta * S]


numbers = disease.A, disease.mu, disease.gamma, disease.T, disease.theta
points = [[size, 0]]
for _ in range(60):
    points.append(period_map(points[-1], *numbers))
S, V = np.transpose(points)

plt.figure(figsize=(6, 2.5))
plt.plot(S[:30], V[:30], "o-")
plt.xlabel("S just after a pulse")
plt.ylabel("V just after a pulse")
plt.show()

# %% tags=["hide-input", "solution"]
expect("4b", V[3], "$V$ after the third pulse")
expect("4d", S[-1], "$S$ at the fixed point")

# %% [markdown] tags=["exercise"]
# **Exercise 5** (pen and computer, ★★★, 30 minutes). A counterexample to Theorem 2.
#
# *Aim:* build a counterexample from the step that fails.
#
# Set $\alpha = 1$, and multiply $A$ by 1000.
#
# **(a)** Find the $\beta$ that makes $R_0 = 0.8$. You need no search. [1 mark]
#
# **(b)** Work out $R_*$ for that disease. It should be far above 1. [2 marks]
#
# **(c)** Why does a large population break the theorem? [2 marks]

# %% [markdown] tags=["solution"]
# **(a)** $R_0$ is proportional to $\beta$, so one division finds it. With $R_0 < 1$ a small outbreak dies out, which Theorem 2 forbids if $R_* > 1$.
#
# **(c)** When $\alpha S$ is large, the number that one case infects levels off, however large the population *(1 mark)*. But $R_*$
# divides by $1+\alpha$ in place of $1+\alpha S$, so it keeps growing with $A$ *(1 mark)*.

# %% tags=["solution"]
trial = replace(disease, alpha=1, A=1000 * disease.A)
city = replace(trial, beta=trial.beta * 0.8 / trial.r0())

# %% tags=["hide-input", "solution"]
x = np.exp(-(d.nu * city.beta + d.mu + d.gamma) * d.T)
front = (
    d.mu * city.beta * np.exp(-d.mu * d.omega) * (1 - d.theta) * 1000 * S_top / (2 * k)
)
of_s = np.tanh(k * d.tau / 2)
of_v = d.nu * d.theta * x / (1 - x)
expect("5a", city.beta, "$β$", working=f"{d.beta} × 0.8/{trial.r0():.5f}")
working = f"{front:.4f} × ({of_s:.5f} + {of_v:.5f})"
expect("5b", front * (of_s + of_v), "$R_*$", 0.002, working)

# %% tags=["hide-input", "staff"]
# The solutions, and the values to check against, must hold for every student's numbers.
from seirs_lib.papers import bolarin2014 as paper

free = disease.disease_free(0)
by_hand = [S_top, V_bottom, S[-1], upper, limit, model.r0(), front * (of_s + of_v)]
by_library = [free["S"], free["V"], (1 - d.theta) * free["S"], paper.r_upper(d)]
by_library += [paper.r_continuous(d), d.r0(), paper.r_lower(city)]
assert np.allclose(by_hand, by_library), "a solution differs from the library's value"
assert upper < 1 < model.r0(), "3(d): this disease must break Theorem 1"
assert np.isclose(*run.value("I", [200 * d.T, 400 * d.T]), 1e-3), "3(c): I must settle"
assert first_negative > 0, "3(e): I must go negative"
assert V.max() > 1.1 * V[-1], "4(c): V must overshoot"
assert paper.r_lower(city) > 2, "5(b): R_* must be far above 1"
assert round(paper.v_free(paper.CASE_A.model, 2), 3) == 1.039, "the check in 1(b)"
case_a = Solved(1, 0.1, 0.3, 0.1, 0.2, 0.3, 0.8, 0.05, 1, 4, 2, 0.3, eta=0.5)
assert round(case_a.r0(), 4) == 1.0734, "the check in 3(a)"
mapped = period_map([5, 1], 1, 0.1, 0.3, 2, 0.3)
assert np.allclose(mapped, [4.134, 2.221], atol=5e-4), "the check in 4(a)"

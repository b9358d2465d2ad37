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
# # Exercises: periodic vaccination and seasonal contact (Moneim and Greenhalgh, 2005)
#
# These go with [the chapter on that paper](../../notebooks/moneim2005.ipynb), and use its symbols.

# %% [markdown] tags=["handout"]
# Keep six significant digits in your working, and submit at least four. The disease below has a constant vaccination
# rate $r$, so that $\hat S$ is constant too, and the contact rate $\beta(t) = \beta_0(1 + \varepsilon\cos 2\pi t)$.
#
# | Symbol | In code |
# |:--|:--|
# | $\beta_0$ | `beta_mean` |
# | $\varepsilon$ | `beta_swing` |

# %% tags=["coursework"]
given = {
    "N": 1000000,
    "mu": 0.02,
    "sigma": 40,
    "gamma": 52,
    "delta": 0.3,
    "p": 0.6,
    "r": 0.5,
    "beta_mean": 0.00017,
    "beta_swing": 0.5,
}

# %% tags=["handout"]
from dataclasses import dataclass, replace

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import seirs_lib as sl

rates = dict(given)
beta0 = rates.pop("beta_mean")
epsilon = rates.pop("beta_swing")
rates["beta"] = sl.Cosine(beta0, beta0 * epsilon)
disease = sl.PeriodicSEIRS(**rates)

# %% [markdown] tags=["handout"]
# | Call | What it gives |
# |:--|:--|
# | `sl.Cosine(mean, amplitude)` | A yearly rate. A plain number in its place is a constant rate, with no seasons. |
# | `disease.sigma`, `disease.beta(t)`, … | A parameter; the contact rate at a time |
# | `replace(disease, r=0.5)` | A copy with other parameters |
# | `disease.r0()`, `disease.growth_rate()` | The exact $R_0$; the exponential rate at which a few cases grow |
# | `disease.disease_free(0)` | The compartments without infection at a time, by name |
# | `run = disease.simulate(start, until=50)` | A solution. With `start = {"S": 3e5, "I": 100}`, the rest start immune. |
# | `run.value("I", t)`, `run.log("I", t)` | $I$ and $\ln I$ at a time, or an array of times |
# | `sl.critical(disease, "r", (low, high))` | The value of a parameter, between two limits, at which $R_0 = 1$ |

# %% tags=["hide-input", "solution"]
from seirs_lib.coursework import expect

a = disease.mu + disease.sigma
b = disease.mu + disease.gamma
inflow = disease.mu * (1 - disease.p) + disease.delta
outflow = disease.mu + disease.delta + disease.r
s_hat = disease.N * inflow / outflow
average = disease.sigma * beta0 * s_hat / (a * b)

# %% [markdown] tags=["exercise"]
# **Exercise 1** (pen, ★, 20 minutes). The average.
#
# *Aim:* find a disease-free solution, and an averaged threshold.
#
# **(a)** Find $\hat S$ when $r$ is constant, and evaluate it. For $N = 1000$, $\mu = 0.02$, $\delta = 0.1$, $r = 0.13$ and $p = 0.25$ you should get 460. [1 mark]
#
# **(b)** Work out $R_0^c$ for your disease. [1 mark]
#
# **(c)** Work out $R_0^c$ if every baby is vaccinated. [1 mark]
#
# **(d)** Why does that help so little? [1 mark]

# %% [markdown] tags=["solution"]
# **(a)** Setting $S' = 0$ gives $\hat S = N[\mu(1-p)+\delta]/(\mu+\delta+r)$.
#
# **(b)** The cosine has mean zero, so $R_0^c = \sigma\beta_0\hat S/(ab)$.
#
# **(d)** Since $\delta$ is much larger than $\mu$, most susceptibles are not newborn: they have lost their immunity *(1 mark)*.

# %% tags=["hide-input", "solution"]
expect("1a", s_hat, "$Ŝ$", working=f"{disease.N:.0f} × {inflow:.4f}/{outflow:.3g}")
product = f"{disease.sigma:g} × {beta0:g} × {s_hat:.0f}"
expect("1b", average, "$R₀^c$", working=f"{product}/({a:g} × {b:g})")
every_baby = average * disease.delta / inflow
working = f"{average:.4f} × {disease.delta}/{inflow:.4f}"
expect("1c", every_baby, "$R₀^c$ with every baby vaccinated", working=working)

# %% [markdown] tags=["exercise"]
# **Exercise 2** (pen, ★★, 35 minutes). The two bounds.
#
# *Aim:* bound a seasonal threshold by hand. To find $\hat S$, set $S' = 0$ in the equation without infection.
#
# **(a)** Evaluate the integral $Z(t)$ for your contact rate, and so find formulas for $R_0^{\mathrm{sup}}$ and $R_0^{\mathrm{inf}}$. As a check, for a
# very short latent period they should tend to $R_0^c(1 \pm \varepsilon)$. [3 marks]
#
# **(b)** Evaluate $R_0^{\mathrm{sup}}$. [1 mark]
#
# **(c)** Evaluate $R_0^{\mathrm{inf}}$. [1 mark]
#
# **(d)** Find the vaccination rate $r$ that Theorem 4.1 asks for. [2 marks]

# %% [markdown] tags=["solution"]
# **(a)** Write the cosine as the real part of $e^{2\pi i t}$ *(1 mark)*. The integral multiplies that by $a/(a + 2\pi i)$, so $Z$ is a cosine
# with the same mean as $y$, a slight delay and a smaller swing *(1 mark)*. Hence *(1 mark)*
#
# $$R_0^{\mathrm{sup}},\ R_0^{\mathrm{inf}} = R_0^c\left(1 \pm \frac{\varepsilon a}{\sqrt{a^2+4\pi^2}}\right).$$
#
# **(b), (c)** Here $R_0^c = \sigma\beta_0\hat S/(ab)$, with $\hat S = N[\mu(1-p)+\delta]/(\mu+\delta+r)$.
#
# **(d)** Every reproduction number is proportional to $1/(\mu+\delta+r)$. So multiply $\mu+\delta+r$ by $R_0^{\mathrm{sup}}$, and subtract $\mu+\delta$.

# %% tags=["hide-input", "solution"]
swing = epsilon * a / np.hypot(a, 2 * np.pi)
upper = average * (1 + swing)
lower = average * (1 - swing)
losses = disease.mu + disease.delta
safe = upper * outflow - losses
expect("2b", upper, "$R₀^sup$", working=f"{average:.4f} × (1 + {swing:.4f})")
expect("2c", lower, "$R₀^inf$", working=f"{average:.4f} × (1 − {swing:.4f})")
working = f"{upper:.4f} × {outflow:.3g} − {losses:.3g}"
expect("2d", safe, "the $r$ that Theorem 4.1 asks for", working=working)


# %% [markdown] tags=["exercise"]
# **Exercise 3** (computer, ★★, 30 minutes). Vary the model.
#
# *Aim:* write a seasonal model as code, and find its threshold.
#
# In the paper, vaccine and disease give the same immunity. Suppose instead that the vaccinated have a class $V$ of their own, and lose
# their immunity at the rate $\delta$, while the recovered keep theirs for life.
#
# **(a)** Complete the class below for this variation. `equations` returns the slope of each compartment, and `self.beta` there is
# already the contact rate at the current time, so write it without `(t)`. As a check, `Mine(1000, 0.02, 40, 50, 0.1, 0.25, 0.13, sl.Cosine(0.2, 0.1)).r0()` should give 1.779. [3 marks]
#
# **(b)** Report the exact $R_0$ of `Mine(**rates)`. [1 mark]
#
# **(c)** Find the least $r$ that stops a few cases from growing. It is below 10. [1 mark]
#
# **(d)** Plot $\ln I$ for ten years from the disease-free solution with $I = 10^{-30}$, for 0.9 and 1.1 times that $r$. Your model takes a compartment
# that is left out as zero, so give $V$ too. What do the curves show, and why is $R_0$ the same as in the paper's model? [2 marks]

# %% tags=["exercise"]
@dataclass(frozen=True)
class Mine(sl.Model):
    N: float
    mu: float
    sigma: float
    gamma: float
    delta: float
    p: float
    r: float
    beta: sl.Rate

    infected = ("E", "I")  # R₀ judges the growth of these compartments
    transmission = ("beta",)  # and divides these parameters

    def equations(self, S, V, E, I, R):
        infections = self.beta * S * I
        return {"S": ..., "V": ..., "E": infections - ..., "I": ..., "R": ...}

    def population(self):  # without infection
        return {"S": self.N}


# %% [markdown] tags=["solution"]
# **(a)** One mark for $S'$ and $V'$, one for $E'$, $I'$ and $R'$, and one for matching the check.
#
# **(d)** Both curves rise and fall within each year. Only the trend from year to year tells them apart, and it changes sign at
# $R_0 = 1$ *(1 mark, with a labelled plot)*. Without infection nobody has recovered, so $\hat S$ and the linear equations are the paper's *(1 mark)*.

# %% tags=["solution"]
class Solved(Mine):
    """The starter class, with its gaps filled."""

    def equations(self, S, V, E, I, R):
        births = self.mu * self.N
        infections = self.beta * S * I
        net_doses = self.p * births + self.r * S - self.delta * V
        return {
            "S": births - net_doses - infections - self.mu * S,
            "V": net_doses - self.mu * V,
            "E": infections - (self.mu + self.sigma) * E,
            "I": self.sigma * E - (self.mu + self.gamma) * I,
            "R": self.gamma * I - self.mu * R,
        }


model = Solved(**rates)
least = sl.critical(model, "r", (0, 10))

t = np.linspace(0, 10, 1000)
plt.figure(figsize=(6, 2.5))
for share in 0.9, 1.1:
    trial = replace(model, r=share * least)
    run = trial.simulate(trial.disease_free(0) | {"I": 1e-30}, until=10)
    plt.plot(t, run.log("I", t), label=f"{share} times the least r")
plt.xlabel("time (years)")
plt.ylabel("ln I")
plt.legend()
plt.show()

# %% tags=["hide-input", "solution"]
expect("3b", model.r0(), "$R₀$")
expect("3c", least, "the least $r$")


# %% [markdown] tags=["exercise"]
# **Exercise 4** (computer, ★★, 35 minutes). The monodromy matrix.
#
# *Aim:* find the exact $R_0$ with SciPy alone.
#
# One year multiplies the vector $(E, I)$ of the linear equations by a
# matrix, the *monodromy matrix*. Its columns are the solutions at $t = 1$ that start from $(1, 0)$ and from $(0, 1)$.
#
# **(a)** Complete the function below, which gives the largest eigenvalue of that matrix for $y(t) = \bar y(1 + \varepsilon\cos 2\pi t)$. As a check,
# `multiplier(60, 0.5, 40, 41, 50)` should give 18.09. [3 marks]
#
# **(b)** Report the logarithm of that eigenvalue for your disease, whose $\hat S$ is `disease.disease_free(0)["S"]`. Compare it with `disease.growth_rate()`. [1 mark]
#
# **(c)** Use `brentq(function, low, high)` to find the value of $\bar y$ at which the eigenvalue is 1. [2 marks]
#
# **(d)** How does $R_0$ follow from that? Compare with `disease.r0()`. [1 mark]

# %% tags=["exercise"]
def multiplier(y_mean, epsilon, sigma, a, b):
    def slopes(t, x):
        E, I = x
        return [..., ...]

    first = solve_ivp(slopes, (0, 1), [1, 0], "DOP853", rtol=1e-9, atol=1e-30).y[:, -1]
    second = ...
    return ...  # see np.column_stack and np.linalg.eigvals


# %% [markdown] tags=["solution"]
# **(a)** One mark each for the slopes, for the matrix, and for matching the check.
#
# **(b)** Here $\bar y = \beta_0\hat S$, with $\hat S = N[\mu(1-p)+\delta]/(\mu+\delta+r)$.
#
# **(d)** $R_0$ is the number by which $y$ must be divided, so it is $\beta_0\hat S$ over the answer to (c) *(1 mark)*.

# %% tags=["solution"]
def multiplier(y_mean, epsilon, sigma, a, b):
    def slopes(t, x):
        E, I = x
        y = y_mean * (1 + epsilon * np.cos(2 * np.pi * t))
        return [y * I - a * E, sigma * E - b * I]

    first = solve_ivp(slopes, (0, 1), [1, 0], "DOP853", rtol=1e-9, atol=1e-30).y[:, -1]
    second = solve_ivp(slopes, (0, 1), [0, 1], "DOP853", rtol=1e-9, atol=1e-30).y[:, -1]
    return np.abs(np.linalg.eigvals(np.column_stack([first, second]))).max()


def growth(y_mean):
    return np.log(multiplier(y_mean, epsilon, disease.sigma, a, b))


y_mean = beta0 * disease.disease_free(0)["S"]
y_critical = brentq(growth, y_mean / 2, y_mean, rtol=1e-8)
print(
    f"R₀ by the matrix: {y_mean / y_critical:.5f}. By the library: {disease.r0():.5f}."
)

# %% tags=["hide-input", "solution"]
expect("4b", growth(y_mean), "the logarithm of the eigenvalue")
expect("4c", y_critical, "the critical mean of $y$")

# %% [markdown] tags=["exercise"]
# **Exercise 5** (pen and computer, ★★★, 40 minutes). Why the average misses.
#
# *Aim:* derive the gap between the average and the exact $R_0$.
#
# **(a)** Divide $y$ by $R_0$ in the linear equations, and let $u = \sigma E/I$ on their periodic solution. Find the mean of $u$, and a
# differential equation for $u$. Average it, to show that $R_0^c/R_0 = 1 + \operatorname{Var} u/(ab)$.
# Here $\operatorname{Var} u$ is the mean of $(u - \bar u)^2$ over a period. [4 marks]
#
# **(b)** Use that formula and `disease.r0()` to find the standard deviation of $u$ for your disease, whose $\hat S$ is
# `disease.disease_free(0)["S"]`. Carry six digits. [1 mark]
#
# **(c)** You may assume that the disease dies out from every start if $R_0 < 1$, and stays if $R_0 > 1$. Changing only $\beta_0$
# gives a range of counterexamples to the conjecture. Find its lower end. [1 mark]
#
# **(d)** Find its upper end. [1 mark]

# %% [markdown] tags=["solution"]
# **(a)** Since $(\ln I)' = u - b$ and $I$ is periodic, the mean of $u$ is $b$ *(1 mark)*. The quotient rule gives
# $u' = \sigma y/R_0 - (a-b)u - u^2$ *(1 mark)*. Over a period $u'$ has mean zero *(1 mark)*, and $u^2$ has mean $b^2 + \operatorname{Var} u$ *(1 mark)*.
#
# **(c), (d)** We need $R_0 < 1 < R_0^c$. Both numbers are proportional to $\beta_0$, so the range runs from $\beta_0/R_0^c$ to $\beta_0/R_0$.

# %% tags=["hide-input", "solution"]
r0 = disease.r0()
spread = np.sqrt(a * b * (average / r0 - 1))
working = f"√({a:g} × {b:g} × ({average:.5f}/{r0:.5f} − 1))"
expect("5b", spread, "the standard deviation of $u$", 0.01, working)
expect("5c", beta0 / average, "the lower end", working=f"{beta0:g}/{average:.5f}")
expect("5d", beta0 / r0, "the upper end", working=f"{beta0:g}/{r0:.5f}")

# %% tags=["hide-input", "staff"]
from seirs_lib.chapter import exact_r0, says, scaled
from seirs_lib.papers.moneim2005 import r_c, r_inf, r_sup

# The solutions, and the values to check against, must hold for every student's numbers.
numbers = [r_c(disease), r_sup(disease), r_inf(disease)]
assert np.allclose([average, upper, lower], numbers), "1b, 2b and 2c"
assert np.isclose(r_sup(replace(disease, r=safe)), 1), "2d"
assert np.allclose([model.r0(), y_mean / y_critical], r0), "3b and 4c"
assert np.isclose(growth(y_mean), disease.growth_rate()), "4b"
assert lower < 1 < r0 < average, "the disease lies between the bounds"
run = scaled(disease, exact_r0, 1).simulate({"S": s_hat, "I": 1e-100}, until=3)
state = run.at(np.linspace(2, 3, 200, endpoint=False))
assert np.isclose(np.std(disease.sigma * state["E"] / state["I"]), spread), "5b"
small = Solved(1000, 0.02, 40, 50, 0.1, 0.25, 0.13, sl.Cosine(0.2, 0.1))
says("should give 1.779", small.r0())
says("should give 18.09", multiplier(60, 0.5, 40, 41, 50))

# %% [markdown]
# # A first lab: measles
#
# Measles is among the most catching of all diseases. Where nobody is immune, one case infects some 12 to 18 people. How many
# must be vaccinated to keep it out of a town?
#
# Open the book's primer at "Vaccinate a town", which has an explorer. The exercise marked *browser* needs only that, so you
# can begin before you install anything. Note your answers, and put them in the notebook later.


# %% tags=["variant"]
def variant(rng):
    return {
        "n": round(rng.uniform(12, 18), 1),
        "p": round(rng.uniform(0.6, 0.85), 2),
        "e": round(rng.uniform(0.95, 0.99), 3),
    }


# %% [markdown] tags=["handout"]
# ## Your town
#
# A million people live there. They are born and die at the rate $\mu = 0.02$ a year, so there are 20,000 babies a year. Measles
# is latent for 9.5 days and infectious for 3.65, as in Moneim (2021), and then gives immunity for life. These numbers are yours.

# %% tags=["coursework"]
given = {
    "n": 18,  # the people whom one case infects, if nobody is immune
    "p": 0.8,  # the fraction of babies who are vaccinated
    "e": 0.97,  # the fraction of the vaccinated whom a real vaccine protects
}

# %% tags=["solution", "hide-input"]
from seirs_lib.coursework import expect

n, p, e = given["n"], given["p"], given["e"]
mu = 0.02

# %% [markdown] tags=["exercise"]
# **Exercise 1** (browser, ★, 15 minutes). Keep measles out.
#
# *Aim:* find a threshold by experiment.
#
# In the primer's explorer, ten cases arrive in the town, and the vaccine never fails. Type $n = {{ n }}$ and $p = {{ p }}$ into its
# boxes, and leave $r$ at 0.
#
# **(a)** Read off $R_0$, the number of people whom each case now infects. For $n = 18$ and $p = 0.9$ you should see 1.8. [1 mark]
#
# **(b)** Raise $p$ until $R_0$ falls below 1, and watch the outbreak. Find the least such $p$, to four decimal places. [1 mark]
#
# **(c)** Go back to $p = {{ p }}$. A catch-up programme vaccinates susceptibles of any age, at the rate $r$ a year. Find the
# least $r$ that brings $R_0$ below 1, to four decimal places. [1 mark]
#
# **(d)** At your answer to (b), over a thousand babies a year are still not vaccinated. Why is there no epidemic among them? [2 marks]

# %% [markdown] tags=["solution"]
# **(d)** Most of the people whom a case meets are immune *(1 mark)*. So each case infects fewer than one other on average, and the chain
# of infection ends before it reaches most of the unvaccinated *(1 mark)*. This is herd immunity.

# %% tags=["solution", "hide-input"]
r0 = n * (1 - p)
least_p = 1 - 1 / n
least_r = mu * (r0 - 1)
expect("1a", r0, "$R₀$", 0.002, f"{n} × (1 − {p})")
expect("1b", least_p, "the least $p$", 2e-4, f"1 − 1/{n}")
expect("1c", least_r, "the least $r$", working=f"{mu} × ({r0:.4g} − 1)", absolute=2e-4)

# %% [markdown] tags=["exercise"]
# **Exercise 2** (pen, ★, 20 minutes). Where the threshold comes from.
#
# *Aim:* derive a threshold, and use it on a vaccine that can fail.
#
# Without measles, and with a vaccine that never fails, the susceptible fraction $s$ obeys $s' = \mu(1-p) - (\mu + r)s$.
#
# **(a)** Find the value at which $s$ settles. Use it to explain why $R_0 = n\mu(1-p)/(\mu + r)$. [2 marks]
#
# **(b)** A real vaccine protects only the fraction $e = {{ e }}$ of those who get it. With $r = 0$, what fraction of babies must get it, to
# keep measles out? For $n = 10$ and $e = 0.96$ you should get 0.9375. [1 mark]
#
# **(c)** Suppose that a single dose protects 90%. Could one dose for every baby keep measles out of your town? [1 mark]

# %% [markdown] tags=["solution"]
# **(a)** $s$ rises below $\mu(1-p)/(\mu + r)$ and falls above it, so it settles there *(1 mark)*. Of the $n$ people whom a case
# would infect, only that fraction can catch measles *(1 mark)*.
#
# **(b)** The protected fraction is $ep$, so we need $n(1 - ep) < 1$.
#
# **(c)** No. A tenth of the town stays susceptible, so $R_0 = n/10$, which is above 1 *(1 mark)*. That is a reason for a second dose.

# %% tags=["solution", "hide-input"]
expect("2b", least_p / e, "the fraction of babies", 5e-4, working=f"(1 − 1/{n})/{e}")

# %% [markdown] tags=["exercise"]
# **Exercise 3** (computer, ★, 25 minutes). Epidemics that come back.
#
# *Aim:* run a model, and read its plot.
#
# The cell below builds your town with nobody vaccinated, and runs it for ten years. `run.value("I", t)` gives the number of
# infectious people at the times `t`, and `run.value("S", t)` the number of susceptibles.
#
# **(a)** Plot both against time, one above the other, and label the axes. [2 marks]
#
# **(b)** Report the highest number of infectious people. [1 mark]
#
# **(c)** How many years pass between the first two peaks of $I$? The plot is too coarse for this. With `find_peaks` from
# `scipy.signal`, `t[find_peaks(I)[0]]` gives the times of the peaks of an array `I`. [1 mark]
#
# **(d)** This model has no seasons. Use your plot of $S$ to explain why the epidemics come back. [2 marks]

# %% tags=["exercise"]
import matplotlib.pyplot as plt
import numpy as np

import seirs_lib as sl

N, mu, sigma, gamma = 1_000_000, 0.02, 38.46, 100  # the rates are per year
beta = given["n"] * (mu + sigma) * (mu + gamma) / (sigma * N)
town = sl.PeriodicSEIRS(N=N, mu=mu, sigma=sigma, gamma=gamma, beta=beta)
run = town.simulate({"S": 1.1 * N / given["n"], "E": 260, "I": 100}, until=10)
t = np.linspace(0, 10, 3651)  # one time for each day

# To draw: fig, (top, bottom) = plt.subplots(2), and then top.plot(t, ...)

# %% [markdown] tags=["solution"]
# **(a)** One mark for the two curves, and one for the labels.
#
# **(c)** Before vaccination, large cities had an epidemic about every second year.
#
# **(d)** An epidemic uses up susceptibles until $S$ is below $N/n$, where each case infects fewer than one other *(1 mark)*.
# Births then refill $S$, and once it is back above $N/n$ the cases grow again *(1 mark)*.

# %% tags=["solution"]
import matplotlib.pyplot as plt
import numpy as np
from scipy.signal import find_peaks

import seirs_lib as sl

N, mu, sigma, gamma = 1_000_000, 0.02, 38.46, 100
beta = n * (mu + sigma) * (mu + gamma) / (sigma * N)
town = sl.PeriodicSEIRS(N=N, mu=mu, sigma=sigma, gamma=gamma, beta=beta)
run = town.simulate({"S": 1.1 * N / n, "E": 260, "I": 100}, until=10)
t = np.linspace(0, 10, 3651)
I = run.value("I", t)
first, second = t[find_peaks(I)[0][:2]]

fig, (top, bottom) = plt.subplots(2, sharex=True, figsize=(6, 3.5))
top.plot(t, I)
top.set(ylabel="infectious people")
bottom.plot(t, run.value("S", t))
bottom.axhline(N / n, color="grey", linestyle="--", label="N/n")
bottom.set(xlabel="time (years)", ylabel="susceptible people")
bottom.legend(loc="upper right")
plt.show()

# %% tags=["solution", "hide-input"]
expect("3b", I.max(), "the highest $I$", 0.002)
expect("3c", second - first, "the years between the peaks", 0.002, f"{second:.3f} − {first:.3f}")

# %% tags=["staff"]
from dataclasses import replace

assert np.isclose(town.r0(), n) and np.isclose(replace(town, p=p).r0(), r0)
assert np.isclose(replace(town, p=least_p).r0(), 1)
assert np.isclose(replace(town, p=p, r=least_r).r0(), 1)
assert (1 - least_p) * mu * N > 1000 and least_p / e < 1 < n / 10
assert first > 0.1 and 1.8 < second - first < 2.9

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
# # Pulse vaccination with delays (Gao et al., 2008)
#
# S. Gao, L. Chen and Z. Teng, "Analysis of an SEIRS epidemic model with time delays and pulse vaccination",
# *Rocky Mountain Journal of Mathematics* 38(5), 2008, from page 1385.
# [doi:10.1216/RMJ-2008-38-5-1385](https://doi.org/10.1216/RMJ-2008-38-5-1385)
#
# ## In brief
#
# If a fraction of the susceptible people is vaccinated every few years, does the disease die out? The paper answers with
# two estimates of how many people one case infects. The disease dies out if the high estimate, $R^*$, is below 1. It stays
# if the low one, $R_*$, is above 1. Both conclusions held in every trial of ours, and every printed number reproduces.
#
# | Part of the paper | How it fared |
# |:--|:--|
# | Extinction: Theorem 3.1 and its corollaries | Holds |
# | Persistence: Theorems 4.1 and 4.2, and the corollaries | Holds, but we prove that the floor named in the proof can be too high, and give a safe one |
# | The six printed thresholds, and both figures | Reproduced, the figures from a history of our own |
# | That the fractions never add up to more than 1 | Holds under the paper's restriction, which the histories must meet too |
# | One sentence of the discussion | Has $R_*$ for $R^*$, and omits the vaccinated |
#
# The paper adds pulses, [as Agur, Shulgin and d'Onofrio had studied them](../book/about.md#earlier-work), to a model with two delays from Cooke and van den Driessche (1996).

# %% tags=["hide-input", "staff"]
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

from dataclasses import astuple, dataclass, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy import special

import seirs_lib as sl
from seirs_lib.chapter import (
    Case, Chapter, Theorem, explore, plots, preset, says,
    AboveOne, BelowOne, Positive, exact_r0, scaled,  # hypotheses
    Outcome, at_most, below, close, log_at_most, whether,  # comparisons
    dies_out, fate, forgetting_time, persists, settles_on,  # long runs
    check, control, misprint, printed, proved, reconstruction,  # evidence
    beside_r0, with_r0,
)  # fmt: skip
from seirs_lib.models.comparison_equation import Scalar
from seirs_lib.papers import gao2008 as paper
from seirs_lib.papers.gao2008 import FIGURE_1A, FIGURE_1B, FIGURE_2A, FIGURE_2B
from seirs_lib.papers.gao2008 import LARGE_PULSES, RECYCLED, r_lower, r_upper
from seirs_lib.proofs.intervals import exact, exp, least, surely_above, surely_below
from seirs_lib.proofs.pulsed import gao_slope_of_sum

# %%
sweeps = True  # with False, Run All tries only your own parameters

# %% [markdown] tags=["handout"]
# ## The model
#
# People are susceptible ($s$), exposed ($e$), infectious ($i$) or immune ($r$), and each letter is a fraction of the
# population. Someone infected becomes infectious exactly $\omega$ years later, and someone who recovers is immune for
# exactly $\tau$ years. Every $T$ years a *pulse* vaccinates a fraction $\theta$ of the susceptibles, with $0 < \theta < 1$.
# The equations never return them to $s$, so we read the vaccine as lifelong.
#
# | Symbol | In code | Meaning | Unit |
# |:--|:--|:--|:--|
# | $b$ | `b` | birth and death rate | per year |
# | $\lambda$ | `lam` | contacts of one infectious person | per year |
# | $\gamma$ | `gamma` | recovery rate | per year |
# | $\omega$, $\tau$ | `omega`, `tau` | latent period, immune period | years |
# | $T$, $\theta$ | `T`, `theta` | time between pulses, fraction vaccinated | years, none |
# | $\alpha = e^{-b\omega}$ | | chance of surviving the latent period | none |
# | $\beta = \gamma e^{-b\tau}$ | | rate of recovering and then outliving immunity | per year |

# %% tags=["hide-input", "illustration"]
plots.flow(
    {"s": (0, 0), "e": (1, 0), "i": (2, 0), "r": (3, 0)},
    [
        ((-0.5, 0), "s", "$b$   "),
        ("s", "e", "$λsi$"),
        ("e", "i", "after $ω$"),
        ("i", "r", "$γi$"),
        ("s", "r", "pulse: $θs$ every $T$", -0.27),
        ("r", "s", "the recovered, after $τ$", -0.27),
    ],
    "The flows between compartments. Everyone also dies at the rate $b$, which balances"
    " the births.",
)


# %% [markdown] tags=["handout"]
# Neither $e$ nor $r$ acts on the others, so the paper studies two equations. Here $kT^+$ is the moment just after a pulse.
#
# $$
# \begin{aligned}
# s'(t) &= b - b\,s(t) - \lambda\, s(t)\, i(t) + \beta\, i(t-\tau), \\
# i'(t) &= \lambda \alpha\, s(t-\omega)\, i(t-\omega) - (b+\gamma)\, i(t), \\
# s(kT^+) &= (1-\theta)\, s(kT), \qquad k = 1, 2, \dots
# \end{aligned}
# $$
#
# An equation with delays starts from a *history*: the values of $s$ and $i$ over the past $\max(\omega, \tau)$ years.
# Note that the contact rate is $\lambda$ here, and $\beta$ in the other papers.
#
# A *reproduction number* counts the people whom one case infects. Under pulses that depends on when the case occurs, so the *exact* $R_0$ is
# found by trial. While cases are few, they hardly affect $s$, and the equation for $i$ is linear. Divide $\lambda$ by a trial number, and see whether
# $i$ grows or fades from pulse to pulse. $R_0$ is the divisor at which it does neither. So a few cases can invade if $R_0 > 1$, and cannot if $R_0 < 1$.

# %% [markdown]
# Here are the same equations as code, where `x.ago(d)` is `x` a time `d` earlier. The library's `sl.PulsedSEIRS` gives the same run, and also counts $e$ and $r$.

# %%
@dataclass(frozen=True)
class PulsesAndDelays(sl.Model):
    b: float
    lam: float
    gamma: float
    omega: float
    tau: float
    T: float
    theta: float

    def equations(self, s, i):
        alpha = np.exp(-self.b * self.omega)
        beta = self.gamma * np.exp(-self.b * self.tau)
        infections = self.lam * s * i
        return {
            "s": self.b - self.b * s - infections + beta * i.ago(self.tau),
            "i": alpha * infections.ago(self.omega) - (self.b + self.gamma) * i,
        }

    def pulse(self, s):
        return {"s": (1 - self.theta) * s}


# %%
def first_run(lam=0.3, theta=0.1):
    model = PulsesAndDelays(b=0.1, lam=lam, gamma=0.1, omega=1, tau=1, T=4, theta=theta)
    run = model.simulate({"s": 0.6, "i": 0.1}, until=40)
    ax = run.plot(ax=plots.panels(height=2.6))
    plots.label(ax, "fraction")
    plots.show(ax, "Each pulse cuts $s$ by a tenth, and births refill it.")
    says("same run", np.isclose(run.value("i", 40), FIGURE_1B.run(40).value("I", 40)))


first_run()

# %% [markdown]
# ## See the threshold
#
# The paper's $R^*$ and $R_*$ have simple formulas, and lie above and below $R_0$, which has none.
# In the paper's Figure 1a, large pulses end an outbreak. With <span data-preset="a-few-cases">small pulses, a few cases grow</span>.
# From there raise $\theta$, and watch which of the three numbers crosses 1 just as the cases stop growing.

# %% tags=["hide-input"]
few_cases = FIGURE_1A.but(start={"S": 0.9, "I": 1e-6}, theta=0.05)
preset("a-few-cases", few_cases, "A few cases grow under small pulses", until=300)
if sweeps:
    explore(
        "fraction vaccinated $θ$",
        np.linspace(0, 0.9, 37),
        lambda coverage: few_cases.but(theta=coverage),
        {"lower $R_*$": r_lower, "upper $R*$": r_upper},
        300,
        "A few cases of the disease of the paper's Figure 1, as $θ$ varies. The exact"
        " $R₀$ crosses 1 long before $R*$ does.",
        infected="infectious fraction",
    )

# %% [markdown]
# ### Your own disease
#
# To run every check on your own disease, change the notebook's `parameters` cell, or use [`seirs run`](../book/rerun.md). That cell holds the
# disease of the paper's Figure 1a. The paper prints no history, so the constant one, `s0` and `i0`, is ours. If that would
# [hold more people than there are](#solutions-make-sense), the cases arrive at $t = 0$ instead.
# The two tests marked "our" are explained in [the essay on eradication](../book/beyond/eradication.ipynb#a-test-from-the-exact-threshold).

# %% tags=["parameters"]
b = 0.1  # birth and death rate, per year
lam = 0.3  # contacts of one infectious person, per year
gamma = 0.1  # recovery rate, per year
omega = 1.0  # latent period, in years
tau = 1.0  # immune period after recovery, in years
T = 4.0  # time between pulses, in years
theta = 0.8  # those vaccinated at a pulse, as a fraction of the susceptibles
s0 = 0.6  # susceptible throughout the history, as a fraction of the population
i0 = 0.1  # infectious throughout the history, as a fraction of the population

# %% tags=["hide-input"]
mine = paper.case(
    b=b, lam=lam, gamma=gamma, omega=omega, tau=tau, T=T, theta=theta, s0=s0, i0=i0
)

# Until you change the cell above, one of these stands in if it misses a hypothesis.
examples = [FIGURE_1A, FIGURE_1B, FIGURE_1B.but("Figure 1b with $λ = 0.1$", lam=0.1)]
chapter = Chapter("gao2008", mine, examples, sweeps)

pulsed = {"$θ > 0$": Positive("theta")}
endemic = {"$R_* > 1$": AboveOne(r_lower)} | pulsed
eradicating = {"$R* < 1$": BelowOne(r_upper)}
sharper = {"$(1 + β/b)R₀ < 1$": BelowOne(paper.r_eradication)}
acute = {"$BU < 1$": paper.passes_acute_test}
chapter.your_run(
    {
        "$R_*$": r_lower,
        "exact $R₀$": exact_r0,
        "$(1 + β/b)R₀$": paper.r_eradication,
        "$R*$": r_upper,
    },
    [
        ("Theorem 3.1", eradicating, "the disease dies out from any history"),
        ("Theorem 4.1", endemic, "the disease stays"),
        ("Our sharper test", sharper, "the disease dies out from any history"),
        ("Our test for acute diseases", acute, "the disease dies out from any history"),
    ],
    fractions=True,
)

# %% tags=["hide-input"]
sample = partial(chapter.sample, paper.SLOW)
anywhere = sample(seed=1)
extinct = sample(seed=2, meeting=eradicating)


@cache
def wide():
    """Diseases with their exact R₀. That needs no long run, so the ranges are wide."""
    draw = partial(chapter.sample, paper.GROUND)
    return with_r0(draw(seed=11, quick=lambda m: (m.b + m.gamma) * m.T < 100))


def lifelong():
    """The same with a long τ, which has no part in R₀ and makes R* sharpest."""
    return [(case.but(tau=50 / case.model.b), r0) for case, r0 in wide()]


# %% [markdown] tags=["handout"]
# ## When the disease dies out
#
# Without infection, births refill $s$ and each pulse cuts it down. It settles on a sawtooth:
#
# $$
# \begin{gathered}
# \tilde s(t) = 1 - \frac{\theta\, e^{-b(t-kT)}}{1-(1-\theta)e^{-bT}}, \\
# kT < t \le (k+1)T.
# \end{gathered}
# $$
#
# > **Theorem 3.1.** The disease dies out from every history, and $s$ tends to $\tilde s$, if $R^* < 1$, where
# >
# > $$R^* = \frac{\lambda\alpha}{b+\gamma}\left(1+\frac{\beta}{b}\right)\frac{1-e^{-bT}}{1-(1-\theta)e^{-bT}}.$$
#
# The first factor is the number that one case infects when everyone is susceptible. The last is the top of the sawtooth.
# The middle one allows for people who lose their immunity, as if the whole population had been infectious. So $R^*$ is a
# worst case twice over.

# %% [markdown]
# ### Why it is true
#
# The proof puts a ceiling on $s$, and then one on $i$. Each ceiling solves a simpler equation, in which some term has been
# replaced by its worst value. Such a *comparison solution* starts no lower, and wherever the two meet it rises no more slowly. So it stays above.
#
# 1. **A ceiling for the susceptibles.** Infection only lowers $s$, and $i \le 1$. So $s' \le b + \beta - bs$, and $s$ stays
#    below the solution $x$ of $x' = b + \beta - bx$, with the same pulses.
# 2. **That ceiling settles.** Its equation is linear, and each cycle shrinks the effect of the start
#    ([Lemma 2.2](#two-tools)). So $x$ tends to $(1 + \beta/b)\,\tilde s$. Call the top of this taller sawtooth $s^M$.
# 3. **A ceiling for the cases.** In the end $s$ is below $s^M$, give or take as little as we like. So put $s^M$ for $s$
#    in the equation for $i$. Since $R^* = \lambda\alpha s^M/(b+\gamma)$,
#    $i$ stays below a solution of
#
#    $$y'(t) = (b+\gamma)\,[R^* y(t-\omega) - y(t)].$$
#
#    If $R^* < 1$, each generation of $y$ is smaller than the last, and $y \to 0$ ([Lemma 2.3](#two-tools)). So $i \to 0$.
# 4. **Back to the sawtooth.** As $i$ vanishes, the equation for $s$ becomes that without infection. So $s \to \tilde s$.

# %% tags=["hide-input"]
@chapter.exhibit
def ceilings(lam=0.3, theta=0.8):
    case = FIGURE_1A.but(lam=lam, theta=theta)
    m = case.model
    top = r_upper(m) / paper.r_unvaccinated(m)
    x = Scalar(inflow=m.b + paper.beta(m), loss=m.b, T=m.T, theta=m.theta)
    y = Scalar(gain=r_upper(m) * (m.b + m.gamma), loss=m.b + m.gamma, delay=m.omega)
    left, right = plots.panels(2)
    plots.curve(left, case, "S", 20, label="the true $s$ and $i$")
    plots.curve(left, Case(x, {"x": 0.6}), "x", 20, ls="--", label="their ceilings")
    plots.line(left, top, "$s^M$")
    plots.label(left, "susceptible fraction", "Steps 1 and 2")
    plots.curve(right, case, "I", 100)
    plots.curve(right, Case(y, {"x": 0.1}), "x", 100, ls="--")
    plots.label(right, "infectious fraction", "Step 3")
    plots.show(
        [left, right],
        f"Figure 1a, where $R* = {r_upper(m):.3f}$. The ceiling $y$ only just falls."
        " The true $i$ falls far faster, because $s$ is seldom near $s^M$.",
        legend="below",
    )
    s = case.run(100).value("S", case.times(0, 100))
    says("seldom near", s.max() < top, np.mean(s > 0.6 * top) < 0.1)


# %% [markdown]
# ### Does it hold?
#
# Here is the theorem as code. In the text a *case* is always an infected person. In code, `case` is a test case: a model with a history.
# A small $i$ may be only a trough, so `fate` [runs on until the trend is clear, or gives up](../book/methods.md#what-a-numerical-check-can-show).

# %%
@chapter.theorem("theorem-3.1", given=eradicating)
def theorem_3_1(case):
    end = fate(case)
    return dies_out(end) & settles_on(end, "S", paper.s_free)


# %% [markdown]
# We try every theorem on your disease, on a *sweep* of random diseases that meet its hypothesis, and on a *control*, where the test ought to fail.
# This control shows that the middle factor of $R^*$ is needed. Take $b = 0.02$, $\lambda = 40$, $\gamma = 4.6$,
# $\omega = 0.5$, $\tau = 2$, $T = 4$ and $\theta = 0.7$. Without that factor $R^*$ would be 0.911, and yet
# <span data-preset="recycled">a large outbreak persists</span>, on the people who keep losing their immunity. The factor is generous, though: here it is 222.

# %% tags=["hide-input"]
preset("recycled", RECYCLED, "Brief immunity keeps an outbreak going", until=100)


@chapter.exhibit
def extinction():
    outbreaks = paper.brief_immunity(r_upper, 0.999)
    theorem_3_1.verdict(
        "If $R* < 1$, the disease dies out and $s$ tends to the sawtooth.",
        theorem_3_1.sweep(extinct),
        theorem_3_1.sweep(outbreaks, "large outbreaks with brief immunity, at 0.999"),
        beside_r0("R*", r_upper, wide() + lifelong(), above=True),
        theorem_3_1.control("the theorem without its factor $1 + β/b$", RECYCLED),
    )
    theorem_3_1.plot_sweep(
        "The sweep of Theorem 3.1. Even with $R*$ next to 1, the exact $R₀$ is well"
        " below 1 for most of these diseases. The theorem is safe, and cautious."
    )
    factor = 1 + paper.beta(RECYCLED.model) / RECYCLED.model.b
    says("would be 0.911", r_upper(RECYCLED.model) / factor)
    says("here it is 222", factor)


# %% [markdown] tags=["handout"]
# ## When the disease stays
#
# For persistence the paper takes the other extreme: the bottom of the sawtooth, with nobody losing immunity.
#
# > **Theorem 4.1.** There is a floor $q > 0$ that $i$ ends up above, from every positive history, if $R_* > 1$, where
# >
# > $$R_* = \frac{\lambda\alpha}{b+\gamma}\,\frac{(1-\theta)(1-e^{-bT})}{1-(1-\theta)e^{-bT}}.$$
#
# So if one case more than replaces itself even just after a pulse, the disease can never be squeezed out.

# %% [markdown]
# ### Why it is true
#
# The idea is that a dip in $i$ ends itself: while cases are few, susceptibles build up. Two levels matter. One case just
# replaces itself when $s$ equals $s_c = (b+\gamma)/(\lambda\alpha)$. And a *dip* is a time when $i$ is below
# $i^* = b(R_*-1)/\lambda$.
#
# 1. **In a dip, susceptibles build up.** Infection takes fewer of them than it would at $i = i^*$. So $s$ stays above the
#    solution $u$ of $u' = b - (b + \lambda i^*)u$, with the same pulses.
# 2. **They pass $s_c$ within a known time.** $u$ climbs to a sawtooth of its own, and $i^*$ is so small that all of this
#    sawtooth lies above $s_c$. So after a wait $t_1$, which [depends only on the parameters](#the-wait-in-a-dip), $s$ stays above $s_c$.
# 3. **Then the fall stops.** Each case now more than replaces itself. So one latent period later, $i$ reaches no new low.
#    Until then cases leave no faster than at the rate $b+\gamma$. So a dip that starts from $i^*$ stays above
#
#    $$q_0 = i^* e^{-(b+\gamma)(t_1+\omega)}.$$
#
# 4. **Every dip ends.** Here the paper uses a neat tool. Count the infectious together with those of the exposed who will live to join them:
#
#    $$V(t) = i(t) + \lambda\alpha\int_{t-\omega}^{t} s\,i\;dt'.$$
#
#    The delay cancels from its slope, which is $V' = \lambda\alpha\,(s - s_c)\,i$. If a dip went on for ever, $s - s_c$ and $i$
#    would keep away from 0, by steps 2 and 3, and $V$ would grow without limit. But $V$ is a fraction of the population.
#
# A history may begin far below $q_0$. But that first dip ends, and every later one starts from $i^*$. So $i$ ends up above $q_0$.

# %% tags=["hide-input"]
@chapter.exhibit
def a_dip(lam=20, T=4, theta=0.1):
    m = sl.PulsedSEIRS(b=0.02, lam=lam, gamma=5, omega=0.2, tau=500, T=T, theta=theta)
    dip = Case(m, {"S": 0.08, "I": paper.i_star(m)})
    u = Scalar(inflow=m.b, loss=m.b * r_lower(m), T=m.T, theta=m.theta)
    sawtooth = Case(u, {"x": paper.u_star(u.inflow, u.loss, m.theta, m.T)})
    left, right = plots.panels(2)
    plots.curve(left, dip, "S", 45, label="$s$ and $i$")
    plots.curve(left, Case(u, {"x": 0.08}), "x", 35, ls="--", label="$u$")
    plots.curve(left, sawtooth, "x", 35, lw=1, color=plots.GREY, label="its sawtooth")
    plots.line(left, 1 / paper.r_unvaccinated(m), "$s_c$ and $i*$")
    plots.label(left, "susceptible fraction", "Steps 1 and 2")
    plots.curve(right, dip, "I", 45, log=True)
    plots.line(right, np.log(paper.i_star(m)))
    plots.label(right, "infectious fraction", "Steps 3 and 4")
    t = dip.times(1, 45)
    recovered = dip.run(45).value("I", t) > paper.i_star(m)
    plots.shade([left, right], 0, t[recovered][0])
    plots.show(
        [left, right],
        "A dip (shaded) after an outbreak. $s$ stays above $u$, which climbs towards a"
        " sawtooth above $s_c$. Once $s$ has passed $s_c$, the cases turn. Here"
        " $b = 0.02$, $λ = 20$, $γ = 5$, $ω = 0.2$, $τ = 500$, $T = 4$ and $θ = 0.1$.",
        legend="below",
    )


# %% [markdown]
# ### Does it hold?
#
# We run a case until it has settled, and compare the lowest value that $i$ still takes with $q_0$.
#
# The paper names a higher floor, $q = i^* \min(\tfrac12, e^{-(b+\gamma)\omega})$. It has no $t_1$, because it takes $s$ to be built up
# already when a dip begins. After <span data-preset="sharp-outbreaks">a sharp outbreak</span> or <span data-preset="large-pulses">a large pulse</span> that is not so, and
# [we prove that $q$ can fail](#the-floor-that-fails). The theorem survives, since it needs only *some* floor.
#
# We try 200 *slow* diseases, in which an infection lasts from months to years, and even $q$ holds for all of them. Of 200 *fast* ones, with $\gamma$ above 2, about a tenth fall below $q$.
# These can take too long to settle, so we read their lows in years 200 to 400. Even a dying disease may then be above the tiny $q_0$,
# so we also check that $R_0 > 1$, which [rules out dying](../book/beyond/eradication.ipynb#above-the-threshold-the-disease-stays).

# %% tags=["hide-input"]
class Lows(NamedTuple):
    """Whether a disease stays, and the extremes that its run keeps coming back to."""

    stays: Outcome
    log_i: float
    s: float
    total: float  # the highest s + i


def lows_after(case, first, stays=None):
    t = case.times(first, 2 * first)
    run = case.run(2 * first, rtol=1e-8)
    s, log_i = run.value("S", t), run.log("I", t)
    return Lows(stays, log_i.min(), s.min(), np.max(s + np.exp(log_i)))


def late_lows(case):
    """The lows of a run that is long enough for a small i to have grown."""
    m = case.model
    end = fate(case)
    time_to_grow = min(15 / abs(m.growth_rate()), 5000 * m.T)
    settled = max(end.horizon, 20 * forgetting_time(m), time_to_grow)
    return lows_after(case, settled, persists(end))


@chapter.theorem("theorem-4.1", given=endemic)
def theorem_4_1(case, lows=None):
    lows = lows or late_lows(case)
    floor = paper.log_floor_repaired(case.model)
    return lows.stays & log_at_most("$q₀ ≤ i$", floor, lows.log_i)


def faster(m, gap):
    m = replace(m, b=m.b / 3, gamma=2 + 2 * m.gamma, tau=5 * m.tau)
    return scaled(m, r_lower, 1 / (1 - gap))


def lows_of_a_fast_disease(case):
    grows = below("a few cases grow, as $1 < R₀$", 1, case.model.r0())
    return lows_after(case, 200, grows)


# Both theorems of this section share these runs.
slow = sample(seed=8, meeting=endemic)
fast = sample(seed=10, meeting=faster)
slow_lows = sl.sweep(late_lows, slow)
fast_lows = sl.sweep(lows_of_a_fast_disease, fast)


def slow_and_fast(theorem):
    yield theorem.sweep(slow, "slow diseases", known=slow_lows)
    yield theorem.sweep(fast, "fast diseases", known=fast_lows)


def log_q(model):
    return np.log(paper.floor_q(model))


def room_above_q(cases, lows):
    """For each case, the logarithm of the lowest i over q."""
    return np.array([low.log_i for low in lows]) - [log_q(case.model) for case in cases]


def troughs_above(case, log_floor, first):
    holds = lows_after(case, first).log_i > log_floor(case.model)
    floor = f"the floor in years {first} to {2 * first}"
    return whether(holds, f"$i$ stays above {floor}", f"$i$ falls below {floor}")


sharp = paper.case(
    b=0.02, lam=20, gamma=5, omega=0.2, tau=10, T=10, theta=0.1, s0=0.2, i0=0.01
)
preset("sharp-outbreaks", sharp, "Sharp outbreaks fall below the floor q", until=200)
preset("large-pulses", LARGE_PULSES, "Large pulses push i below the floor q", until=160)


def proof_that_q_fails():
    """The numbers of "The floor that fails", in the small print."""
    b, lam, gamma, omega, tau, T, theta = map(exact, astuple(LARGE_PULSES.model))
    contact = lam * exp(-b * omega)
    bottom = (1 - theta) * (1 - exp(-b * T)) / (1 - (1 - theta) * exp(-b * T))
    r = contact / (b + gamma) * bottom
    q = b * (r - 1) / lam * least(exact(0.5), exp(-(b + gamma) * omega))
    rise = b + gamma * exp(-b * tau)
    many = exact(0.2) - exact(0.025)
    few = (1 - theta) * exact(0.2) + exact(0.025)
    growth = many * contact * exp(-20 * omega) - (b + gamma)
    decay = few * contact * exp(20 * omega) - (b + gamma)
    return proved(
        "with large, rare pulses, $i$ is below $q$ within a year of each",
        surely_above("$R_*$", r, 1)
        & surely_below("$b + β$", rise, 0.025)
        & surely_above("the rate with many susceptibles", growth, 20)
        & surely_below("the rate with few", decay, -20)
        & surely_above("$q e^{19.8}$", q * exp(20 * (1 - omega)), 1),
    )


@chapter.exhibit
def persistence():
    above_q = log_at_most("$q ≤ i$", 0, room_above_q(slow, slow_lows))
    in_the_gap = persists(FIGURE_1B.but(theta=0.15))
    by_scipy = troughs_above(replace(sharp, second_solver=True), log_q, 200)
    theorem_4_1.verdict(
        "If $R_* > 1$ the disease persists, but the floor $q$ named in the proof must"
        " allow for the recovery of $s$.",
        *slow_and_fast(theorem_4_1),
        check("The slow diseases, against the paper's $q$", above_q, len(slow)),
        beside_r0("R_*", r_lower, wide(), above=False),
        misprint(
            "the floor for $i$ is $q = i* min(1/2, e^{−(b+γ)ω})$",
            troughs_above(sharp, log_q, 5000),
            "it is $q₀ = i* e^{−(b+γ)(t₁+ω)}$, where $s$ recovers within $t₁$",
            troughs_above(sharp, paper.log_floor_repaired, 5000),
        ),
        proof_that_q_fails(),
        control("the sawtooth's top for its bottom: Figure 1b, $θ = 0.15$", in_the_gap),
        control("the paper's $q$ on sharp outbreaks, by SciPy's LSODA", by_scipy),
    )
    below_q = np.mean(room_above_q(fast, fast_lows) < 0)
    says("about a tenth fall below", 0.07 < below_q < 0.13)
    says("top for its bottom", r_lower(FIGURE_1B.but(theta=0.15).model) > 0.85)
    says("so that $R_* = 1.36$", r_lower(LARGE_PULSES.model))
    says("q = -12.83", log_q(LARGE_PULSES.model))


@chapter.exhibit
def floors(lam=20, T=10, theta=0.1):
    outbreaks = sharp.but(lam=lam, T=T, theta=theta)
    ax = plots.panels()
    plots.curve(ax, outbreaks, "I", 200, log=True, label="$i$")
    plots.line(ax, log_q(outbreaks.model), "the paper's floor $q$", color=plots.RED)
    plots.label(ax, "infectious fraction $i$")
    plots.show(
        ax,
        "The disease of the dip above, with $τ = T = 10$. It has $R_* > 1$ and"
        " persists, but falls far below $q$ after every large outbreak.",
        legend="below",
    )
    says("one in a hundred million", lows_after(sharp, 100).log_i < np.log(1e-8))


# %% [markdown]
# In those troughs fewer than one in a hundred million are infectious, so with whole people the disease would
# [die out by chance](../book/beyond/chance.ipynb). That is not counted against the paper, whose model is deterministic.
#
# ### A floor for the susceptibles too
#
# > **Theorem 4.2.** If $R_* > 1$ the system is *permanent*: in the end $s$ and $i$ keep away from 0, and $s + i$ from 1.
#
# Since $i \le 1$, we have $s' \ge b - (b+\lambda)s$. So $s$ ends above the bottom $p$ of the sawtooth for that equation.
# Theorem 4.1 gives the floor for $i$. And while some are infectious, some have just recovered, which keeps $s + i$ below 1.

# %% tags=["hide-input"]
@chapter.theorem("theorem-4.2", given=endemic)
def theorem_4_2(case, lows=None, p=paper.floor_p):
    lows = lows or late_lows(case)
    floor = at_most("$p ≤ s$", p(case.model), lows.s)
    return lows.stays & floor & below("$s + i < 1$", lows.total, 1)


@chapter.exhibit
def permanence():
    bottom = partial(paper.s_free, age=0)
    theorem_4_2.verdict(
        "If $R_* > 1$, the system is permanent, and $s$ ends above the floor $p$.",
        *slow_and_fast(theorem_4_2),
        beside_r0("R_*", r_lower, wide(), above=False),
        theorem_4_2.control(r"the bottom of $\tilde s$ for $p$", FIGURE_1B, p=bottom),
    )


# %% [markdown]
# ## The paper's figures
#
# Figure 1 shows one disease under each theorem: <span data-preset="figure-1a">large pulses</span> remove it, and <span data-preset="figure-1b">small ones</span> do not.
# In Figure 2 both <span data-preset="figure-2a">panel (a)</span> and <span data-preset="figure-2b">panel (b)</span> have $R_* < 1 < R^*$. The paper says frankly that its theorems cannot decide them,
# and relies on its runs. [We prove that both runs tell the truth](../book/beyond/eradication.ipynb#settling-figure-2).

# %% tags=["hide-input"]
def paper_panels(until, thetas, **disease):
    """s and i under two values of θ. The first i is on a log scale."""
    axes = plots.panels(2, 2, height=2.3)
    rows = zip("ab", axes.reshape(2, 2), thetas, (100, until), strict=True)
    for letter, (left, right), coverage, end in rows:
        case = paper.case(**disease, theta=coverage)
        title = f"({letter}) $θ$ = {coverage}"
        plots.curve(left, case, "S", end, linewidth=1)
        plots.label(left, "susceptible $s$", title, ylim=(0, 1))
        plots.curve(right, case, "I", end, log=letter == "a", color=plots.RED)
        plots.label(right, "infectious $i$", title)
    axes[3].set_ylim(bottom=0)
    return axes


def dies_and_stays(dying, staying):
    history = "the constant history $s = 0.6$, $i = 0.1$"
    yield reconstruction(f"(a) {history}", dies_out(dying))
    yield reconstruction(f"(b) {history}", persists(staying))


preset("figure-1a", FIGURE_1A, "Figure 1a", until=100)
preset("figure-1b", FIGURE_1B, "Figure 1b", until=200)
preset("figure-2a", FIGURE_2A, "Figure 2a", until=100)
preset("figure-2b", FIGURE_2B, "Figure 2b", until=400)


@chapter.exhibit
def figure_1(
    b=0.1, lam=0.3, gamma=0.1, omega=1, tau=1, T=4, thetas=(0.8, 0.1), s0=0.6, i0=0.1
):
    plots.show(
        paper_panels(until=200, **locals()),  # locals() holds the arguments above
        "**Figure 1 of the paper.** $b = 0.1$, $λ = 0.3$, $γ = 0.1$, $ω = τ = 1$,"
        " $T = 4$. Note the log scale in (a).",
    )


@chapter.exhibit
def figure_1_verdict():
    summary = "From our history, the disease dies out in Figure 1a and stays in 1b."
    chapter.claim("figure-1", summary, *dies_and_stays(FIGURE_1A, FIGURE_1B))


@chapter.exhibit
def figure_2(
    b=0.2, lam=0.7, gamma=0.3, omega=1, tau=1, T=4, thetas=(0.8, 0.1), s0=0.6, i0=0.1
):
    plots.show(
        paper_panels(until=400, **locals()),
        "**Figure 2 of the paper.** $b = 0.2$, $λ = 0.7$, $γ = 0.3$, $ω = τ = 1$,"
        " $T = 4$. In (b) the disease falls slowly to a low level, and stays.",
    )


@chapter.exhibit
def figure_2_verdict():
    summary = "From our history, the disease dies out in Figure 2a and stays in 2b."
    chapter.claim("figure-2", summary, *dies_and_stays(FIGURE_2A, FIGURE_2B))


chapter.claim(
    "printed-thresholds",
    "The six values of $R*$ and $R_*$ in the paper's captions all reproduce.",
    printed("$R*$ of Figure 1a", "0.9843", r_upper(FIGURE_1A.model)),
    printed("$R_*$ of Figure 1b", "1.0151", r_lower(FIGURE_1B.model)),
    printed("$R*$ of Figure 2a", "1.5452", r_upper(FIGURE_2A.model)),
    printed("$R_*$ of Figure 2a", "0.1387", r_lower(FIGURE_2A.model)),
    printed("$R*$ of Figure 2b", "2.3612", r_upper(FIGURE_2B.model)),
    printed("$R_*$ of Figure 2b", "0.9538", r_lower(FIGURE_2B.model)),
)


# %% [markdown]
# ## The lemmas and the small print
#
# This part is for the reader who has the paper open.
#
# ### Two tools
#
# > **Lemma 2.2.** Let $u' = a - bu$ between pulses, and $u(kT^+) = (1-\theta)u(kT)$. Every solution tends to one
# > periodic solution, which just after a pulse equals
# >
# > $$u^* = \frac{a}{b}\,\frac{(1-\theta)(1-e^{-bT})}{1-(1-\theta)e^{-bT}}.$$
#
# One cycle shrinks any gap between two solutions by the factor $(1-\theta)e^{-bT}$. We test that over 20 pulses, with $\lambda$ for $a$.
#
# > **Lemma 2.3.** Positive solutions of $x'(t) = a_1 x(t-\omega) - a_2 x(t)$ tend to zero if $a_1 < a_2$, and to infinity if $a_1 > a_2$.
#
# The delay changes how fast, but not which way. Trying $x = e^{zt}$ gives $z = a_1 e^{-z\omega} - a_2$, whose real root
# has the sign of $a_1 - a_2$. We compare that root with the late growth rate of $x$, for $a_1/a_2 = R^*$.

# %% tags=["hide-input"]
@chapter.theorem("lemma-2.2", given=pulsed | {"$λ > 0$": Positive("lam")})
def lemma_2_2(case, error=1.0):
    m = case.model
    equation = Scalar(inflow=m.lam, loss=m.b, T=m.T, theta=m.theta)
    u_star = error * paper.u_star(m.lam, m.b, m.theta, m.T)
    return paper.closes_in(equation, case.start["S"], u_star)


lemma_2_2.verdict(
    "The pulsed linear equation has one periodic solution, which attracts all others.",
    lemma_2_2.sweep(anywhere),
    lemma_2_2.control("a $u*$ that is 1% too large", FIGURE_1A, error=1.01),
)
has_a_side = {"$0 < a₁ ≠ a₂$": lambda case: r_upper(case.model) not in (0, 1)}


@chapter.theorem("lemma-2.3", {"$ω > 0$": Positive("omega")} | has_a_side)
def lemma_2_3(case, threshold=1.0):
    m = case.model
    a2 = m.b + m.gamma
    a1 = r_upper(m) * a2
    # Under a long delay x falls in steps, which smooth out slowly.
    span = (400 if a2 * m.omega < 30 else 1200) * m.omega
    run = Scalar(gain=a1, loss=a2, delay=m.omega).simulate({"x": 1}, 2 * span)
    rate = (run.log("x", 2 * span) - run.log("x", span)) / span
    root = special.wrightomega(np.log(a1 * m.omega) + a2 * m.omega) / m.omega - a2
    side = np.sign(a1 - threshold * a2)
    sign = at_most("the rate has the sign of $a₁ − a₂$", 0, side * rate, scale=a2)
    return sign & close("it equals $z$", rate, root, 1e-3)


lemma_2_3.verdict(
    "The scalar delay equation decays if $a₁ < a₂$ and grows if $a₁ > a₂$.",
    lemma_2_3.sweep(extinct, "$a₁ < a₂$"),
    lemma_2_3.sweep(sample(seed=3, meeting=AboveOne(r_upper)), "$a₁ > a₂$"),
    lemma_2_3.control("a threshold at $a₁ = 0.9a₂$", FIGURE_1A, threshold=0.9),
)


# %% [markdown]
# ### The wait in a dip
#
# This completes step 2 of Theorem 4.1. Since $b + \lambda i^* = bR_*$, the lower bound obeys $u' = b - bR_*u$. By Lemma 2.2 it tends to a
# sawtooth, whose bottom we call $u^*$.
#
# - **That bottom is above $s_c$.** The function $R_*u$ refills towards 1 as $\tilde s$ does, but faster. So its bottom $R_*u^*$ is above that of
#   $\tilde s$, which is $R_*s_c$ by the definition of $R_*$.
# - **$u$ comes near it in a known time.** The sawtooth is below $1/R_*$, so $u$ starts the dip short of it by less than that. The shortfall fades at
#   least as fast as $e^{-bR_*t}$. It is less than $u^* - s_c$ after the time
#
#   $$t_1 = \frac{1}{bR_*}\,\ln\frac{1}{R_*\,(u^* - s_c)}.$$
#
# ### The floor that fails
#
# The paper's proof takes a dip to start so late that $s$ is above $s_c$ throughout it. But $s$ was shown to get there only after a long time
# *within one dip*, and the next dip starts afresh. Here is <span data-preset="large-pulses">a disease</span> for which no choice of "late" will do.
#
# > **Our result.** Take $b = 0.02$, $\lambda = 1000$, $\gamma = 100$, $\omega = 0.01$, $\tau = 500$, $T = 50$ and $\theta = 0.8$, so that $R_* = 1.36$ and
# > $\ln q = -12.83$. Every solution with $s + i \le 1$ is below $q$ at some time within a year of each pulse.
#
# Put a pulse at $t = 0$, and suppose that $q \le i \le 1$ from $t = -1$ to 1. Between pulses $s' \le b + \beta < 0.025$, so $s$ rises by less than 0.025 in
# a year. Either the pulse finds many susceptibles or it finds few.
#
# 1. **If $s(0) \ge 0.2$,** then $s \ge 0.175$ for the whole year before. From $t_0 = \omega - 1$, compare $i$ with $y = q\,e^{20(t - t_0)}$, which is at
#    most $q$ until then. The equation for $i$ would raise $y$ at a relative rate of at least $0.175\,\lambda\alpha e^{-20\omega} - (b+\gamma) = 43.2$. That is more than
#    20, so $i$ stays above $y$. But then $i(0) \ge q\,e^{19.8} > 1$.
# 2. **If $s(0) < 0.2$,** the pulse leaves less than 0.04, and $s \le 0.065$ for the whole year after. From $t = \omega$, compare $i$ with
#    $y = e^{-20(t - \omega)}$, which is at least 1 until then. The equation would change $y$ at a relative rate of at most
#    $0.065\,\lambda\alpha e^{20\omega} - (b+\gamma) = -20.6$. That is less than $-20$, so $i$ stays below $y$. But then $i(1) \le e^{-19.8} < q$.
#
# Both are impossible. ∎ The evidence for [Theorem 4.1](#check-theorem-4.1) encloses these numbers in intervals.
#
# ### Solutions make sense
#
# > **Lemma 2.1.** A solution whose history is non-negative, and positive at $t = 0$, stays non-negative.
#
# Our solver never clips a value at zero, so this is a real test.
#
# > **Invariance (Section 2).** A solution that starts in the triangle $\Omega = \{s \ge 0,\ i \ge 0,\ s + i \le 1\}$ stays
# > there, because $s + e + i + r = 1$.
#
# That is so: the paper restricts its full model (1.3) to this sum. We add two notes. First, its condition (2.1) on histories does not repeat the restriction, and lying in $\Omega$ is not enough. A history also fixes how many
# people are exposed or immune at $t = 0$, and there must be room for them. Take Figure 1b with $\lambda = 5$, and <span data-preset="crowded">a history</span> in $\Omega$ that has
# $(s, i) = (0.5, 0.5)$ at $t = -1$ and $(0.99, 0.01)$ at $t = 0$. Then $s + i = 1$ and $(s + i)' > 0$. This history breaks the paper's restriction, so it shows only that the restriction is needed.
#
# Second, the paper adds the vaccinated to $r$ at each pulse, but its integral for $r$ counts only the recovered. Neither
# point harms the theorems: any excess of people dies off at the rate $b$, and $r$ acts on nothing.

# %% tags=["hide-input"]
@chapter.theorem("lemma-2.1")
def lemma_2_1(case, names="SI"):
    t = case.times(0, 50 * case.model.T)
    run = case.run(t[-1])
    smallest = np.min([run.log(name, t) for name in names])  # NaN if negative
    return whether(not np.isnan(smallest), "none is negative", "a value is negative")


drained = Case(Scalar(inflow=-0.1, loss=0.1, T=4, theta=0.8), {"x": 0.6})
lemma_2_1.verdict(
    "Solutions stay non-negative.",
    lemma_2_1.sweep(anywhere),
    lemma_2_1.control("$s′ = −b − bs$, which drains $s$ at zero", drained, names="x"),
)


def fits(case):
    s, i = case.start["S"], case.start["I"]
    earlier = 0 if isinstance(case.start, sl.Arriving) else i
    return s + i + paper.exposed_and_recovered(case.model, s, earlier) <= 1


def stays_in_omega(case):
    t = case.times(0, 20 * case.model.T)
    run = case.run(t[-1])
    return at_most("$s + i ≤ 1$", run.value("S", t) + run.value("I", t), 1, tol=1e-8)


def adds_up(case, with_vaccinated=True):
    m = case.model
    t = m.tau + 9.5 * m.T
    run = case.run(m.tau + 10 * m.T)
    now = run.at(t)
    if not with_vaccinated:  # the paper's integral for r
        past = np.linspace(t - m.tau, t, 2001)
        still_immune = m.gamma * run.value("I", past) * np.exp(-m.b * (t - past))
        now["R"] = np.trapezoid(still_immune, past)
    return close("$s + e + i + r = 1$", sum(now.values()), 1, 1e-6)


@chapter.theorem("invariance", given={"$s + e + i + r ≤ 1$ at $t = 0$": fits})
def invariance(case):
    return stays_in_omega(case) & adds_up(case)


def falling_sharply(t):
    return {"S": 0.5 + 0.49 * np.exp(20 * t), "I": 0.5 - 0.49 * np.exp(20 * t)}


@chapter.exhibit
def room_for_everyone():
    crowded = FIGURE_1B.but(lam=5, start=falling_sharply)
    preset("crowded", crowded, "A history with more people than there are", until=10)
    now, before = {"S": 0.99, "I": 0.01}, {"S": 0.5, "I": 0.5}
    slope = gao_slope_of_sum(crowded.model, now, before)
    invariance.verdict(
        "$Ω$ is invariant under the paper's restriction, which its histories (2.1) must"
        " also meet. Its integral for $r$ must include the vaccinated.",
        invariance.sweep(anywhere),
        misprint(
            "the histories (2.1) omit the restriction on (1.3)",
            stays_in_omega(crowded),
            "they too need $s + e + i + r ≤ 1$",
            stays_in_omega(crowded.but(start={"S": 0.5, "I": 0.1})),
        ),
        misprint(
            "$r$ is the integral over the recovered",
            adds_up(FIGURE_1A, with_vaccinated=False),
            "$r$ also holds the vaccinated",
            adds_up(FIGURE_1A),
        ),
        proved("the restriction is needed", surely_above("$(s + i)′$", slope, 0)),
        control("the history above", stays_in_omega(crowded)),
    )


# %% [markdown]
# ### The six corollaries
#
# Each solves $R^* = 1$ or $R_* = 1$ for one parameter. Write $B = \lambda\alpha/(b+\gamma)$ and $C = B\,(1+\beta/b)$, which are $R_*$ and $R^*$ without
# vaccination. Here "stays" means that $s$ and $i$ end above one positive floor, whatever the history.
#
# | Corollary | The disease | if | Boundary |
# |:--|:--|:--|:--|
# | 3.1 | dies out | $C \le 1$ | |
# | 3.2 | dies out | $C > 1$ and $\theta > \theta^*$ | $\theta^* = (C-1)(e^{bT}-1)$ |
# | | | or $C > 1$ and $T < T_*$ | $T_* = \frac1b \ln\left(1+\frac{\theta}{C-1}\right)$ |
# | 3.3 | dies out | $R^*/\alpha \le 1$, or $\omega > \omega^*$ | $\omega^* = \frac1b \ln(R^*/\alpha)$ |
# | 4.1 | stays | $B > 1$ and $\theta < \theta_*$ | $\theta_* = \frac{(B-1)(e^{bT}-1)}{B(e^{bT}-1)+1}$ |
# | 4.2 | stays | $B(1-\theta) > 1$ and $T > T^*$ | $T^* = \frac1b \ln\left(1+\frac{\theta}{B(1-\theta)-1}\right)$ |
# | 4.3 | stays | $R_*/\alpha > 1$ and $\omega < \omega_*$ | $\omega_* = \frac1b \ln(R_*/\alpha)$ |
#
# A long latent period helps because fewer of the infected live to become infectious. We check that each printed boundary gives 1, and what the disease does beyond it.

# %% tags=["hide-input"]
def gives_one(number, model, **boundaries):
    """Whether `number` is 1 at each boundary."""
    if min(boundaries.values()) < 0:
        return whether(False, "no boundary is negative", "a boundary is negative")
    if boundaries.get("theta", 0) >= 1:  # no pulse is large enough
        del boundaries["theta"]
    values = [number(replace(model, **{name: x})) for name, x in boundaries.items()]
    # A float near 1 holds few digits of 1 − θ, and the number can be no better.
    scale = max(1, 1e-5 / (1 - boundaries.get("theta", 0)))
    return close("the boundary gives 1", values, 1, 1e-10, scale)


def stays_beyond(case, stays, **boundary):
    stays = persists(case) if stays is None else stays
    return gives_one(r_lower, case.model, **boundary) & stays


def enough_pulses(case):
    m = case.model
    return m.theta > paper.theta_upper(m) or m.T < paper.t_lower(m)


def long_latency(case):
    m = case.model
    return r_upper(m) <= paper.alpha(m) or m.omega > paper.omega_upper(m)


def small_pulses(case):
    m = case.model
    return paper.r_unvaccinated(m) > 1 and m.theta < paper.theta_lower(m)


def rare_pulses(case):
    m = case.model
    return paper.r_unvaccinated(m) * (1 - m.theta) > 1 and m.T > paper.t_upper(m)


def short_latency(case):
    m = case.model
    return r_lower(m) > paper.alpha(m) and m.omega < paper.omega_lower(m)


small_c = {"$C ≤ 1$": lambda case: paper.r_ceiling(case.model) <= 1}
large_c = {"$C > 1$": AboveOne(paper.r_ceiling)}
corollary_3_1 = Theorem(chapter, "corollary-3.1", dies_out, small_c | pulsed)


@chapter.theorem("corollary-3.2", large_c | {"$θ > θ*$ or $T < T_*$": enough_pulses})
def corollary_3_2(case):
    m = case.model
    solved = gives_one(r_upper, m, theta=paper.theta_upper(m), T=paper.t_lower(m))
    return solved & dies_out(case)


@chapter.theorem("corollary-3.3", {"$R*/α ≤ 1$ or $ω > ω*$": long_latency})
def corollary_3_3(case):
    m = case.model
    if r_upper(m) <= paper.alpha(m):
        return dies_out(case)
    return gives_one(r_upper, m, omega=paper.omega_upper(m)) & dies_out(case)


@chapter.theorem("corollary-4.1", {"$B > 1$ and $θ < θ_*$": small_pulses})
def corollary_4_1(case, stays=None):
    return stays_beyond(case, stays, theta=paper.theta_lower(case.model))


@chapter.theorem("corollary-4.2", pulsed | {"$B(1 − θ) > 1$ and $T > T*$": rare_pulses})
def corollary_4_2(case, stays=None):
    return stays_beyond(case, stays, T=paper.t_upper(case.model))


@chapter.theorem("corollary-4.3", {"$R_*/α > 1$ and $ω < ω_*$": short_latency})
def corollary_4_3(case, stays=None):
    return stays_beyond(case, stays, omega=paper.omega_lower(case.model))


def past_theta(m, gap):
    """Put R* between 1 and the top of the sawtooth, where C would be 1."""
    return scaled(m, r_upper, paper.s_free(m, m.T) ** gap)


def past_omega(m, gap):
    return scaled(m, r_upper, paper.alpha(m) ** gap)


def below_alpha(m, gap):
    return scaled(m, r_upper, (1 - gap) * paper.alpha(m))


corollary_3_1.verdict(
    "Corollary 3.1: a disease with $C ≤ 1$ dies out under any pulse vaccination.",
    corollary_3_1.sweep(sample(seed=4, meeting=BelowOne(paper.r_ceiling))),
    beside_r0("C", paper.r_ceiling, wide() + lifelong(), above=True),
    corollary_3_1.control("Figure 1b, where $C > 1$", FIGURE_1B),
)
corollary_3_2.verdict(
    "Corollary 3.2: the disease dies out for $θ > θ*$ or $T < T_*$.",
    corollary_3_2.sweep(sample(seed=5, meeting=past_theta)),
    corollary_3_2.control("Figure 1b, where $θ < θ*$ and $T > T_*$", FIGURE_1B),
)
corollary_3_3.verdict(
    "Corollary 3.3: the disease dies out for $ω > ω*$.",
    corollary_3_3.sweep(sample(seed=6, meeting=past_omega), "$ω > ω*$"),
    corollary_3_3.sweep(sample(seed=7, meeting=below_alpha), "$R*/α ≤ 1$"),
    corollary_3_3.control("Figure 1b, where $ω < ω*$", FIGURE_1B),
)
staying = sample(seed=21, meeting=endemic)  # each must turn out to meet all three
stayed = sl.sweep(persists, staying)
corollary_4_1.verdict(
    "Corollary 4.1: the disease persists for $θ < θ_*$.",
    corollary_4_1.sweep(staying, known=stayed),
    corollary_4_1.control("Figure 1b with $θ = 0.2$", FIGURE_1B.but(theta=0.2)),
)
corollary_4_2.verdict(
    "Corollary 4.2: the disease persists for $T > T*$.",
    corollary_4_2.sweep(staying, known=stayed),
    corollary_4_2.control("Figure 1b with $T = 2$", FIGURE_1B.but(T=2)),
)
corollary_4_3.verdict(
    "Corollary 4.3: the disease persists for $ω < ω_*$.",
    corollary_4_3.sweep(staying, known=stayed),
    corollary_4_3.control("Figure 1b with $ω = 2$", FIGURE_1B.but(omega=2)),
)


# %% [markdown]
# ### One sentence of the discussion
#
# Section 5 says that the infection-free solution $(s, e, i, r) = (\tilde s, 0, 0, 0)$ attracts everything if $R_* < 1$.
# In our copy the star is a subscript. It should be $R^*$, as it is everywhere else: Figure 2b has $R_* < 1$ and persists.
# The last entry should be $1 - \tilde s$, since the vaccinated have to be somewhere.

# %% tags=["hide-input"]
@chapter.exhibit
def discussion():
    age = np.linspace(0, 4, 9)[1:]
    immune = FIGURE_1A.run(404).value("R", 400 + age)
    chapter.claim(
        "discussion",
        "Section 5 has $R_* < 1$ where it means $R* < 1$, and leaves the infection-free"
        " state no immune class.",
        check("Figure 2b meets it", below("$R_* < 1$", r_lower(FIGURE_2B.model), 1)),
        misprint(
            "extinction if $R_* < 1$",
            dies_out(FIGURE_2B),
            "extinction if $R* < 1$",
            dies_out(FIGURE_1A),
        ),
        misprint(
            r"the limit is $(\tilde s, 0, 0, 0)$",
            close("$r$", immune, 0, 1e-6, 1),
            r"the limit is $(\tilde s, 0, 0, 1 - \tilde s)$",
            close("$r$", immune, 1 - paper.s_free(FIGURE_1A.model, age), 1e-6),
        ),
        kind="remark",
    )


# %% [markdown]
# ## Where next
#
# The paper ends with three questions, which the book's essays take up.
#
# - **Is the model globally stable?** That is, do all histories end alike? They do if $R^* < 1$. In the gap they need not. One disease has $R_0 = 0.896$, and
#   <span data-preset="small-outbreak">a small outbreak</span> dies out while <span data-preset="large-outbreak">a large one</span> stays. Another <span data-preset="acute-outbreak">stays with $R_0 = 0.113$</span>.
#   [Eradication](../book/beyond/eradication.ipynb) explains why, and narrows the gap from both sides.
# - **Is there chaos when too few are vaccinated?** For <span data-preset="chaos">a fast disease</span>, [our runs show its marks](../book/beyond/rhythms.ipynb#pulses-can-bring-chaos).
# - **Is a pulse better than a constant rate?** With equal doses, [it can be better or worse](../book/beyond/rhythms.ipynb#is-a-pulse-better-than-a-constant-rate).
#   It is worse for <span data-preset="in-step">a disease whose generations keep step with the pulses</span>.
#
# [Five exercises](../book/exercises/gao2008.ipynb) go with this chapter.

# %% tags=["hide-input"]
childhood = paper.case(
    b=0.02, lam=400, gamma=25, omega=0.03, tau=5000, T=4, theta=0.5, s0=0.06, i0=1e-4
)
in_step = paper.case(
    b=0.02, lam=620, gamma=10, omega=0.9, tau=50, T=1, theta=0.8, s0=0.01, i0=1e-6
)
small_outbreak = paper.LINGERING.but(start={"S": 0.05, "I": 1e-4})
preset("small-outbreak", small_outbreak, "Two fates: a small outbreak dies", until=200)
preset("large-outbreak", paper.LINGERING, "Two fates: a large one stays", until=200)
preset("acute-outbreak", paper.ACUTE, "A disease stays with R₀ = 0.113", until=60)
preset("chaos", childhood, "Pulses make a fast disease chaotic", until=300)
preset("in-step", in_step, "Generations in step with the pulses", until=60)
says("One disease has $R_0 = 0.896$", paper.LINGERING.model.r0())
says("stays with $R_0 = 0.113$", paper.ACUTE.model.r0())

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
# if the low one, $R_*$, is above 1. Both conclusions hold in every case that we tried, and every printed number
# reproduces. The two estimates can be far apart, though, and we show what happens between them.
#
# | Part of the paper | How it fared |
# |:--|:--|
# | Extinction: Theorem 3.1 and its corollaries | Holds |
# | Persistence: Theorems 4.1 and 4.2, and the corollaries | Holds, but the floor named in the proof is too high for some fast diseases |
# | The six printed thresholds, and both figures | Reproduced, the figures from a history of our own |
# | That the fractions never add up to more than 1 | Needs a history that fits in the population |
# | One sentence of the discussion | Has $R_*$ for $R^*$, and omits the vaccinated |
# | Beyond the paper | An established disease can survive where a new one could not start |

# %% tags=["hide-input", "quick", "staff"]
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.integrate import fixed_quad, solve_ivp
from scipy.optimize import brentq

import seirs_lib as sl
from seirs_lib.chapter import plots
from seirs_lib.chapter.cases import Case, draws
from seirs_lib.chapter.claims import Chapter
from seirs_lib.chapter.comparisons import (
    Outcome,
    at_most,
    below,
    close,
    log_at_most,
    outcome,
    whether,
)
from seirs_lib.chapter.evidence import (
    check,
    control,
    misprint,
    printed,
    proved,
    reconstruction,
    swept,
    tallied,
)
from seirs_lib.chapter.explorer import explorer
from seirs_lib.chapter.fates import (
    dies_out,
    fate,
    forgetting_time,
    persists,
    settles_on,
)
from seirs_lib.chapter.hypotheses import (
    AboveOne,
    BelowOne,
    Positive,
    exact_r0,
    meets,
    scaled,
)
from seirs_lib.chapter.notebook_output import table
from seirs_lib.chapter.sharpness import (
    beside_r0,
    crowding,
    log_gaps,
    sharpness,
    with_r0,
)
from seirs_lib.chapter.theorems import Theorem
from seirs_lib.chapter.your_disease import Promise, your_run
from seirs_lib.models.comparison_equation import Scalar
from seirs_lib.papers import gao2008 as paper
from seirs_lib.papers.gao2008 import (
    FIGURE_1A,
    FIGURE_1B,
    FIGURE_2A,
    FIGURE_2B,
    r_lower,
    r_upper,
)
from seirs_lib.proofs.intervals import surely_above
from seirs_lib.proofs.pulsed import gao_slope_of_sum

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
#
# A *reproduction number* counts the people whom one case infects. Under pulses that depends on when the case occurs. The
# *exact* $R_0$ settles the matter: it is the number by which $\lambda$ must be divided for a few cases neither to grow nor
# to fade from pulse to pulse. A few cases can invade if $R_0 > 1$, and cannot if $R_0 < 1$.

# %% [markdown]
# ## See the threshold
#
# $R_0$ has no simple formula, though we can compute it. The paper's $R^*$ and $R_*$ do have formulas, and lie above and
# below it. Move the slider, and watch which of the three decides the fate of the disease.

# %% tags=["hide-input"]
def with_coverage(theta):
    return FIGURE_1A.but(theta=theta)


explorer(
    "fraction vaccinated $θ$",
    np.linspace(0, 0.9, 37),
    with_coverage,
    {"lower $R_*$": r_lower, "upper $R*$": r_upper},
    300,
    "**Explorer.** The disease of the paper's Figure 1, as $θ$ varies. Its fate changes"
    " where the exact $R₀$ crosses 1, long before $R*$ does.",
    infected="infectious fraction",
)

# %% [markdown]
# ### Your own disease
#
# This cell holds the disease of the paper's Figure 1a. The paper prints no history, so the constant one, `s0` and `i0`, is
# ours. Change any value in the notebook, or [with `seirs run`](../book/rerun.md), and the summary below and each theorem's check will use your disease.

# %% tags=["parameters"]
b = 0.1
lam = 0.3
gamma = 0.1
omega = 1.0
tau = 1.0
T = 4.0
theta = 0.8
s0 = 0.6
i0 = 0.1

# %% tags=["hide-input", "quick"]
mine = paper.case(
    b=b, lam=lam, gamma=gamma, omega=omega, tau=tau, T=T, theta=theta, s0=s0, i0=i0
)

# Until you change the cell above, one of these stands in if it misses a hypothesis.
mild = FIGURE_1B.but("Figure 1b with $λ = 0.1$", lam=0.1)
chapter = Chapter("gao2008", mine, examples=[FIGURE_1A, FIGURE_1B, mild])

pulsed = {"$θ > 0$": Positive("theta")}
your_run(
    mine,
    {"$R_*$": r_lower, "exact $R₀$": exact_r0, "$R*$": r_upper},
    [
        Promise(
            "Theorem 3.1",
            {"$R* < 1$": BelowOne(r_upper)},
            "the disease dies out from any history",
        ),
        Promise(
            "Theorem 4.1",
            {"$R_* > 1$": AboveOne(r_lower)} | pulsed,
            "the disease stays",
        ),
    ],
    fractions=True,
)

# %% tags=["hide-input"]
# The sweeps draw from these ranges. Long runs limit them to slow diseases.
RANGES = {
    "b": (0.03, 0.5),
    "lam": (0.2, 5),
    "gamma": (0.05, 2),
    "omega": (0.1, 3),
    "tau": (0.1, 5),
    "T": (0.5, 6),
    "theta": (0.02, 0.95),
    "gap": (0.001, 0.9),
    "s": (0.01, 0.99),
    "share": (0.001, 0.99),
}


def sample(seed, place=None):
    """200 cases. `place(model, gap)` moves each a share `gap` inside a hypothesis."""
    cases = []
    for drawn in draws(200, seed, **RANGES):
        gap = drawn.pop("gap")
        s = drawn.pop("s")
        share = drawn.pop("share")
        model = sl.PulsedSEIRS(**drawn)
        if place:
            model = place(model, gap)
        room = (1 - s) / (1 + paper.exposed_and_recovered(model, s, 1))
        cases.append(Case(model, {"S": s, "I": share * room}))
    return cases


def meeting(condition, seed):
    """200 cases that meet a condition such as R* < 1, many of them only just."""

    def place(model, gap):
        return scaled(model, condition.number, condition.inside(gap))

    return sample(seed, place)


def has_a_quick_r0(model):
    return (model.b + model.gamma) * model.T < 100


anywhere = sample(1)
extinct = meeting(BelowOne(r_upper), seed=2)

# A comparison with the exact R₀ needs no long run, so it gets far wider ranges.
wide = with_r0(paper.GROUND.sample(200, seed=11, quick=has_a_quick_r0))
# τ has no part in R₀, and R* is sharpest if it is long.
lifelong = [(case.but(tau=50 / case.model.b), r0) for case, r0 in wide]

# %% [markdown] tags=["handout"]
# ## When the disease dies out
#
# Without infection, births refill $s$ and each pulse cuts it down. It settles on a sawtooth:
#
# $$
# \tilde s(t) = 1 - \frac{\theta\, e^{-b(t-kT)}}{1-(1-\theta)e^{-bT}}, \qquad kT < t \le (k+1)T.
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
# replaced by its worst case. Such a *comparison solution* starts no lower, and wherever the two meet it rises no more slowly. So it stays above.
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
m = FIGURE_1A.model
ceiling = Scalar(inflow=m.b + paper.beta(m), loss=m.b, T=m.T, theta=m.theta)
s_top = r_upper(m) / paper.r_unvaccinated(m)
generations = Scalar(
    gain=r_upper(m) * (m.b + m.gamma), loss=m.b + m.gamma, delay=m.omega
)
assert FIGURE_1A.run(100).value("S", FIGURE_1A.times(0, 100)).max() < s_top

left, right = plots.panels(2)
plots.curve(left, FIGURE_1A, "S", 20, label="the true $s$ and $i$")
plots.curve(
    left,
    Case(ceiling, {"x": 0.6}),
    "x",
    20,
    linestyle="--",
    label="their ceilings $x$ and $y$",
)
left.plot([0, 20], [s_top, s_top], ":", color="black", label="$s^M$")
left.set(xlabel="time (years)", ylabel="susceptible fraction", title="Steps 1 and 2")
plots.curve(right, FIGURE_1A, "I", 100)
plots.curve(right, Case(generations, {"x": 0.1}), "x", 100, linestyle="--")
right.set(xlabel="time (years)", ylabel="infectious fraction", title="Step 3")
plots.show(
    [left, right],
    f"The argument for Figure 1a, where $R* = {r_upper(m):.3f}$. The ceiling $y$ only"
    " just falls, which is all that the proof needs. The true $i$ falls far faster,"
    " because $s$ is seldom near $s^M$.",
    legend="below",
)

# %% [markdown]
# ### Does it hold?
#
# Here is the theorem as code. There, a `case` is not a person, but a model with a history. A small $i$ proves nothing, since it may be a trough, so
# `fate` runs on until $i$ has either settled, or is below $10^{-12}$ and still falling.

# %% tags=["quick"]
hypothesis = {"$R* < 1$": BelowOne(r_upper)}


def conclusion(case):
    end = fate(case)
    return dies_out(end) & settles_on(end, "S", paper.s_free)


theorem_3_1 = Theorem(chapter, "theorem-3.1", conclusion, hypothesis)

# %% [markdown]
# We try every theorem on your disease, and on a *sweep* of random diseases that meet its hypothesis. We also run a
# *control*, on which the same test ought to fail.
#
# This control asks whether the middle factor of $R^*$ is needed. It is. Take $b = 0.02$, $\lambda = 40$, $\gamma = 4.6$,
# $\omega = 0.5$, $\tau = 2$, $T = 4$ and $\theta = 0.7$. Without that factor $R^*$ would be 0.911, and yet a large outbreak
# persists, on the people who keep losing their immunity. The factor is generous, though: here it is 222.

# %% tags=["hide-input"]
recycled = paper.case(
    b=0.02, lam=40, gamma=4.6, omega=0.5, tau=2, T=4, theta=0.7, s0=0.1, i0=0.05
)
m = recycled.model
assert round(paper.r_unvaccinated(m) * paper.s_free(m, m.T), 3) == 0.911
assert round(1 + paper.beta(m) / m.b) == 222

brief_immunity = []
for immune_years in 0.5, 2, 8:
    for coverage in 0.5, 0.7, 0.9:
        model = replace(m, tau=immune_years, theta=coverage)
        brief_immunity.append(Case(scaled(model, r_upper, 0.999), recycled.start))

sweep = theorem_3_1.sweep(extinct)
theorem_3_1.verdict(
    "If $R* < 1$, the disease dies out and $s$ tends to the sawtooth.",
    sweep,
    theorem_3_1.sweep(
        brief_immunity, "large outbreaks with brief immunity, at $R* = 0.999$"
    ),
    beside_r0("R*", r_upper, wide + lifelong, above=True),
    theorem_3_1.control("the theorem without its factor $1 + β/b$", recycled),
)
crowding(
    sweep,
    "$R*$",
    "The sweep of Theorem 3.1. Even at the very edge, the exact $R₀$ is well below 1"
    " for most of these diseases. The theorem is safe, and cautious.",
)

# %% tags=["hide-input", "illustration"]
left, right = plots.panels(2)
for s_start, i_start, dashes in [
    (0.6, 0.1, "-"),
    (0.05, 0.5, "--"),
    (0.95, 0.001, "-."),
]:
    case = FIGURE_1A.but(start={"S": s_start, "I": i_start})
    style = {"linestyle": dashes, "label": f"history ({s_start}, {i_start})"}
    plots.curve(left, case, "S", 24, **style)
    plots.curve(right, case, "I", 100, log=True, **style)
left.set(xlabel="time (years)", ylabel="susceptible fraction $s$")
right.set(xlabel="time (years)", ylabel="infectious fraction $i$")
plots.show(
    [left, right],
    "Three constant histories $(s, i)$, under the parameters of the paper's Figure 1a,"
    " where $R* < 1$. All reach the same sawtooth, and $i$ then falls at the same"
    " exponential rate.",
    legend="below",
)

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
# 1. **In a dip, susceptibles build up.** With $i < i^*$ we have $s' > b - (b + \lambda i^*)s = b - bR_*s$. So $s$ stays above
#    the solution $u$ of $u' = b - bR_*u$, with the same pulses.
# 2. **They pass $s_c$ within a known time.** By [Lemma 2.2](#two-tools), $u$ tends to a sawtooth of its own, whose bottom
#    we call $u^*$. Now $R_*u$ refills like $\tilde s$, but faster. So its bottom $R_*u^*$ is above that of $\tilde s$, which is
#    $R_*s_c$, and $u^* > s_c$. At the start of the dip, $u$ is short of its sawtooth by at most
#    $1/R_*$, and that shortfall fades at least as fast as $e^{-bR_*t}$. So $s > s_c$ once $e^{-bR_*t}/R_* < u^* - s_c$, which
#    is after the time
#
#    $$t_1 = \frac{1}{bR_*}\,\ln\frac{1}{R_*\,(u^* - s_c)}.$$
#
# 3. **Then the fall stops.** One latent period later, every generation of cases is larger than the last. So $i$ reaches no
#    new low. It may still rise and fall, but its lows climb until the dip is over.
# 4. **Until then it can fall only so far.** Cases leave no faster than at the rate $b+\gamma$. So $i$ stays above
#
#    $$q_0 = i^* e^{-(b+\gamma)(t_1+\omega)}.$$
#
# The paper names another floor, which can be far higher: $q = i^* \min(\tfrac12, e^{-(b+\gamma)\omega})$. It takes $s$ to be built up already when
# the dip begins, and so has no $t_1$. After a sharp outbreak that is not so. The picture shows one, with $b = 0.02$,
# $\lambda = 20$, $\gamma = 5$, $\omega = 0.2$, $\tau = T = 10$ and $\theta = 0.1$. The theorem survives, since it needs only *some* floor.

# %% tags=["hide-input"]
sharp = paper.case(
    b=0.02, lam=20, gamma=5, omega=0.2, tau=10, T=10, theta=0.1, s0=0.2, i0=0.01
)
m = sharp.model
t = sharp.times(0, 60, 6001)
run = sharp.run(60)
s = run.value("S", t)
log_i = run.log("I", t)

# The second dip, which follows a full outbreak.
crossings = np.flatnonzero(np.diff(log_i < np.log(paper.i_star(m))))
dip = slice(crossings[2] + 1, crossings[3])
shown = slice(crossings[1] - 300, crossings[3] + 400)


def lower_sawtooth(t):
    """The periodic solution of u′ = b − bR_*u."""
    loss = m.b * r_lower(m)
    shortfall = m.b / loss - paper.u_star(m.b, loss, m.theta, m.T)
    age = t - m.T * (np.ceil(t / m.T) - 1)
    return m.b / loss - shortfall * np.exp(-loss * age)


began = t[dip][0]
pulses = np.ceil(t[dip] / m.T) - np.ceil(began / m.T)
fading = np.exp(-m.b * r_lower(m) * (t[dip] - began)) * (1 - m.theta) ** pulses
u = lower_sawtooth(t[dip]) + (s[dip][0] - lower_sawtooth(began)) * fading
assert np.all(u <= s[dip] + 1e-12)

left, right = plots.panels(2)
span = t[shown][[0, -1]]
left.plot(t[shown], s[shown], label="$s$ and $i$")
left.plot(t[dip], u, "--", color=plots.GREEN, label="the lower bound $u$")
left.plot(
    span,
    np.full(2, 1 / paper.r_unvaccinated(m)),
    ":",
    color="black",
    label="the levels $s_c$ and $i^*$",
)
plots.log_curve(right, t[shown], log_i[shown])
plots.log_level(right, span, np.log(paper.i_star(m)), linestyle=":", color="black")
plots.log_level(
    right,
    span,
    np.log(paper.floor_q(m)),
    linestyle="--",
    color=plots.RED,
    label="the paper's $q$",
)
for ax in left, right:
    ax.axvspan(began, t[dip][-1], color="#F0F0F0", zorder=0)
left.set(xlabel="time (years)", ylabel="susceptible fraction", title="Steps 1 and 2")
right.set(xlabel="time (years)", ylabel="infectious fraction", title="Steps 3 and 4")
plots.show(
    [left, right],
    "A dip (shaded) after a sharp outbreak. The cases go on falling, far below the"
    " paper's floor $q$, until $s$ has climbed past $s_c$. Then they turn. The late"
    " surge in $s$ is the last outbreak losing its immunity, which the bound $u$ leaves"
    " out. So this dip ends before $u$ has reached $s_c$.",
    legend="below",
)


# %% [markdown]
# ### Does it hold?
#
# `late_lows` runs a case until it has settled, and finds the lowest values that $s$ and $i$ still take. We compare
# logarithms, because $q_0$ can be tiny: for the sharp outbreak it is about $10^{-85}$.

# %% tags=["hide-input", "quick"]
class Lows(NamedTuple):
    """Whether a disease stays, and the extremes that its run keeps coming back to."""

    stays: Outcome
    log_i: float
    s: float
    total: float  # the highest s + i


def lows_between(case, first, last, stays):
    run = case.run(last, rtol=1e-8)
    t = case.times(first, last)
    s = run.value("S", t)
    log_i = run.log("I", t)
    return Lows(stays, log_i.min(), s.min(), np.max(s + np.exp(log_i)))


def late_lows(case):
    """The lows of a run that is long enough for a small i to have grown."""
    m = case.model
    end = fate(case)
    time_to_grow = min(15 / abs(m.growth_rate()), 5000 * m.T)
    settled = max(end.horizon, 20 * forgetting_time(m), time_to_grow)
    return lows_between(case, settled, 2 * settled, persists(end))


# %% tags=["quick"]
hypothesis = {"$R_* > 1$": AboveOne(r_lower), "$θ > 0$": Positive("theta")}


def conclusion(case, lows=None, log_floor=paper.log_floor_repaired):
    lows = lows or late_lows(case)
    return lows.stays & log_at_most("floor $≤ i$", log_floor(case.model), lows.log_i)


theorem_4_1 = Theorem(chapter, "theorem-4.1", conclusion, hypothesis)


# %% [markdown]
# The diseases of our sweep are *slow*: an infection lasts from months to years. The paper's $q$ holds for all of them. So we
# add 200 *fast* ones, with $\gamma$ above 2, and it fails for about a tenth. Their troughs are too deep to wait
# out, and a dying disease would stay above $q_0$ for ages. So for those we check the floor in years 200 to 400, and also that
# $R_0 > 1$. The failure of
# $q$ rests on two solvers, and we know no proof of it.

# %% tags=["hide-input"]
def faster(model, gap):
    fast = replace(model, b=model.b / 3, gamma=2 + 2 * model.gamma, tau=5 * model.tau)
    return scaled(fast, r_lower, 1 / (1 - gap))


def lows_of_a_fast_disease(case):
    grows = below("a few cases grow, as $1 < R₀$", 1, case.model.r0())
    return lows_between(case, 200, 400, grows)


# The theorems of this section and their corollaries share these runs.
slow = meeting(AboveOne(r_lower), seed=8)
fast = sample(10, faster)
slow_lows = sl.sweep(late_lows, slow)
fast_lows = sl.sweep(lows_of_a_fast_disease, fast)


def slow_and_fast(theorem):
    return [
        theorem.tally(
            slow, list(map(theorem.conclusion, slow, slow_lows)), "slow diseases"
        ),
        theorem.tally(
            fast, list(map(theorem.conclusion, fast, fast_lows)), "fast diseases"
        ),
    ]


def log_q(model):
    return np.log(paper.floor_q(model))


def troughs_above(case, log_floor, until):
    lowest = case.run(until, rtol=1e-8).log("I", case.times(until / 2, until)).min()
    when = f"the floor in years {until / 2:g} to {until:g}"
    return whether(
        lowest > log_floor(case.model),
        f"$i$ stays above {when}",
        f"$i$ falls below {when}",
    )


just_cleared = FIGURE_1B.but(theta=0.15)
assert r_lower(just_cleared.model) / (1 - 0.15) > 1
assert round(paper.log_floor_repaired(sharp.model) / np.log(10)) == -85

sweeps = slow_and_fast(theorem_4_1)
against_q = map(partial(theorem_4_1.conclusion, log_floor=log_q), slow, slow_lows)
with_q = tallied(list(against_q), "the slow diseases, against the paper's $q$")
below_q = [
    low.log_i < log_q(case.model) for case, low in zip(fast, fast_lows, strict=True)
]
assert 15 < sum(below_q) < 25
theorem_4_1.verdict(
    "If $R_* > 1$ the disease persists, but the floor $q$ named in the proof must allow"
    " for the recovery of $s$.",
    *sweeps,
    replace(with_q, role=""),  # the same runs, so the verdict does not count them again
    beside_r0("R_*", r_lower, wide, above=False),
    misprint(
        "the floor for $i$ is $q = i* min(1/2, e^{−(b+γ)ω})$",
        troughs_above(sharp, log_q, 10_000),
        "it is $q₀ = i* e^{−(b+γ)(t₁+ω)}$, where $s$ recovers within $t₁$",
        troughs_above(sharp, paper.log_floor_repaired, 10_000),
    ),
    control(
        "the top of the sawtooth in place of its bottom, on Figure 1b with $θ = 0.15$",
        persists(just_cleared),
    ),
    control(
        "the paper's $q$ on the sharp outbreak, by SciPy's LSODA",
        troughs_above(replace(sharp, second_solver=True), log_q, 400),
    ),
)
crowding(
    sweeps[0],
    "$R_*$",
    "The slow diseases in the sweep of Theorem 4.1. At the edge some come close to the"
    " true threshold, and none crosses it.",
)

# %% [markdown]
# ### A floor for the susceptibles too
#
# > **Theorem 4.2.** If $R_* > 1$ the system is *permanent*: in the end $s$ and $i$ keep away from 0, and $s + i$ from 1.
#
# Since $i \le 1$, we have $s' \ge b - (b+\lambda)s$. So $s$ ends above the bottom $p$ of the sawtooth for that equation.
# Theorem 4.1 gives the floor for $i$. And while some are infectious, some have just recovered, which keeps $s + i$ below 1.

# %% tags=["quick"]
hypothesis = theorem_4_1.given


def conclusion(case, lows=None, p=paper.floor_p):
    lows = lows or late_lows(case)
    floor = at_most("$p ≤ s$", p(case.model), lows.s)
    return lows.stays & floor & below("$s + i < 1$", lows.total, 1)


theorem_4_2 = Theorem(chapter, "theorem-4.2", conclusion, hypothesis)

# %% tags=["hide-input"]
theorem_4_2.verdict(
    "If $R_* > 1$, the system is permanent, and $s$ ends above the proof's floor $p$.",
    *slow_and_fast(theorem_4_2),
    beside_r0("R_*", r_lower, wide, above=False),
    theorem_4_2.control(
        "Figure 1b, with the bottom of the disease-free sawtooth for $p$",
        FIGURE_1B,
        p=partial(paper.s_free, age=0),
    ),
)


# %% [markdown]
# How sharp are these floors? The table gives the factor by which the true low exceeds each. No check here could notice an
# error smaller than the factor in the closest case.

# %% tags=["hide-input"]
def room_above(log_floor, cases, lows):
    return [
        low.log_i - log_floor(case.model) for case, low in zip(cases, lows, strict=True)
    ]


permanence = list(map(theorem_4_2.conclusion, slow, slow_lows))
sharpness(
    {
        "$q$, for the slow diseases": room_above(log_q, slow, slow_lows),
        "$q₀$, for the slow diseases": room_above(
            paper.log_floor_repaired, slow, slow_lows
        ),
        "$q₀$, for the fast diseases": room_above(
            paper.log_floor_repaired, fast, fast_lows
        ),
        "$p$, for the slow diseases": log_gaps(permanence, "$p ≤ s$", logarithms=False),
    }
)

left, right = plots.panels(2)
plots.curve(left, FIGURE_1B, "I", 900, log=True, label="$i$")
plots.curve(
    left,
    FIGURE_1B.but(start={"S": 0.6, "I": 1e-5}),
    "I",
    900,
    log=True,
    color=plots.BLUE,
)
plots.curve(right, sharp, "I", 200, log=True)
style = {"linestyle": "--", "color": plots.RED, "label": "the paper's floor $q$"}
plots.log_level(left, (0, 900), log_q(FIGURE_1B.model), **style)
plots.log_level(right, (0, 200), log_q(sharp.model), **style)
left.set(xlabel="time (years)", ylabel="infectious fraction $i$", title="Figure 1b")
right.set(
    xlabel="time (years)", ylabel="infectious fraction $i$", title="Sharp outbreaks"
)
plots.show(
    [left, right],
    "Both diseases have $R_* > 1$ and persist. For the slow one, a solution that starts"
    " below $q$ climbs past it and stays. For the fast one, $i$ falls far below $q$"
    " after every large outbreak.",
    legend="below",
)


# %% [markdown]
# ## The paper's figures
#
# Figure 1 shows one disease under each theorem.

# %% tags=["hide-input"]
def paper_figure(cases, horizons, caption):
    axes = plots.panels(2, 2, height=2.3)
    for case, until, letter, pair in zip(
        cases, horizons, "ab", axes.reshape(2, 2), strict=True
    ):
        left, right = pair
        title = f"({letter}) $θ$ = {case.model.theta}"
        plots.curve(left, case, "S", until, linewidth=1)
        plots.curve(right, case, "I", until, log=letter == "a", color=plots.RED)
        left.set(
            xlabel="time (years)", ylabel="susceptible $s$", ylim=(0, 1), title=title
        )
        right.set(xlabel="time (years)", ylabel="infectious $i$", title=title)
    axes[3].set_ylim(bottom=0)
    plots.show(axes, caption)


paper_figure(
    [FIGURE_1A, FIGURE_1B],
    [100, 200],
    "**Figure 1 of the paper.** $b = 0.1$, $λ = 0.3$, $γ = 0.1$, $ω = τ = 1$, $T = 4$."
    " The disease dies out in (a), on a log scale, and stays in (b).",
)
history = "the constant history $s = 0.6$, $i = 0.1$"
chapter.claim(
    "figure-1",
    "From a history of our choosing, the disease dies out in Figure 1a and is permanent"
    " in Figure 1b.",
    reconstruction(f"(a) {history}", dies_out(FIGURE_1A)),
    reconstruction(f"(b) {history}", persists(FIGURE_1B)),
)

# %% [markdown]
# In Figure 2 both panels have $R_* < 1 < R^*$. The paper says frankly that its theorems cannot decide them.

# %% tags=["hide-input"]
paper_figure(
    [FIGURE_2A, FIGURE_2B],
    [100, 400],
    "**Figure 2 of the paper.** $b = 0.2$, $λ = 0.7$, $γ = 0.3$, $ω = τ = 1$, $T = 4$."
    " The disease dies out in (a), on a log scale. In (b) it falls slowly to a low"
    " level, and stays.",
)
chapter.claim(
    "figure-2",
    "From the same history, the disease dies out in Figure 2a and is permanent in"
    " Figure 2b.",
    reconstruction(f"(a) {history}", dies_out(FIGURE_2A)),
    reconstruction(f"(b) {history}", persists(FIGURE_2B)),
)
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
# ## Beyond the paper
#
# ### What happens in the gap?
#
# While cases are few, $s$ follows the sawtooth, and $i$ obeys a linear equation:
#
# $$
# i'(t) = \lambda\alpha\,\tilde s(t-\omega)\, i(t-\omega) - (b+\gamma)\, i(t).
# $$
#
# The exact $R_0$ is the threshold of this equation, and it explains both panels of Figure 2.

# %% tags=["hide-input"]
rows = []
for case in FIGURE_1A, FIGURE_1B, FIGURE_2A, FIGURE_2B:
    m = case.model
    rows.append((case.name, r_lower(m), m.r0(), r_upper(m), fate(case).ending))
table(["Case", "$R_*$", "exact $R₀$", "$R*$", "What happens"], rows)


def coverage_needed(model):
    return sl.critical(model, "theta", (0, 0.9))


assert round(paper.theta_upper(FIGURE_1A.model), 2) == 0.78
assert round(coverage_needed(FIGURE_1A.model), 3) == 0.134

intervals = np.linspace(0.25, 8, 32)
models = [replace(FIGURE_1A.model, T=interval) for interval in intervals]
upper = [paper.theta_upper(m) for m in models]
lower = [paper.theta_lower(m) for m in models]
ax = plots.panels(height=3.6)
ax.fill_between(
    intervals, lower, upper, color="#EEEEEE", label="the theorems are silent"
)
ax.plot(intervals, upper, "--", color=plots.GREEN, label="$R^* = 1$: dies out above")
ax.plot(
    intervals,
    sl.sweep(coverage_needed, models),
    color=plots.BLUE,
    label="exact $R_0 = 1$",
)
ax.plot(intervals, lower, ":", color=plots.RED, label="$R_* = 1$: persists below")
ax.plot([4, 4], [0.8, 0.1], "ko", label="Figures 1a and 1b")
ax.set(
    xlabel="time between pulses $T$ (years)",
    ylabel="fraction vaccinated $θ$",
    ylim=(0, 1),
    xlim=(0, 8),
)
plots.show(
    ax,
    "The three thresholds for the disease of Figure 1. With a pulse every four years,"
    " Theorem 3.1 asks us to vaccinate 78% of susceptibles, where 13.4% is enough to"
    " stop an invasion.",
    legend="below",
)


# %% tags=["quick"]
def conclusion(case):
    m = case.model
    lower = at_most("$R_* ≤ R₀$", r_lower(m), m.r0(), tol=1e-8)
    return lower & at_most("$R₀ ≤ R*$", m.r0(), r_upper(m), tol=1e-8)


open_gap = Theorem(chapter, "open-gap", conclusion)


# %% tags=["hide-input"]
def decides_invasion(case, number=exact_r0):
    """Whether a trace of infection grows in a run just when the number is above 1."""
    m = case.model
    span = m.T * np.ceil(100 * max(m.omega, m.T, 1 / (m.b + m.gamma)) / m.T)
    run = m.simulate({"S": paper.s_free(m, 0), "I": 1e-250}, 2 * span)
    rate = (run.log("I", 2 * span) - run.log("I", span)) / span
    side = np.sign(number(m) - 1)
    return at_most(
        "a few cases grow just when $R₀ > 1$", 0, side * rate, scale=m.b + m.gamma
    )


def on_either_side(model, gap):
    side = 1 if model.tau > 0.7 else -1
    return scaled(model, exact_r0, 1 + side * gap / 2)


between = open_gap.conclusion


def between_and_decisive(case):
    return between(case) & decides_invasion(case)


open_gap.verdict(
    "The exact $R₀$ lies between $R_*$ and $R*$, decides invasion, and explains both"
    " panels of Figure 2.",
    swept(between_and_decisive, sample(9, on_either_side)),
    check(
        "Figure 2a", below("$R₀ < 1$", FIGURE_2A.model.r0(), 1) & dies_out(FIGURE_2A)
    ),
    check(
        "Figure 2b", below("$1 < R₀$", 1, FIGURE_2B.model.r0()) & persists(FIGURE_2B)
    ),
    control(
        "$R*$ in place of $R₀$, on Figure 2a", decides_invasion(FIGURE_2A, r_upper)
    ),
)

# %% [markdown]
# ### Does $R_0 < 1$ mean eradication?
#
# No. Vaccination protects for life, but recovery protects only for $\tau$ years. A large epidemic keeps people exposed,
# infectious or briefly immune when the pulse comes, so the pulse misses them. They then return to $s$ and feed the
# epidemic. A disease can therefore sustain itself where it could never have started. Such *bistability* is well known
# under constant vaccination: see [Kribs-Zaleta and Velasco-Hernández (2000)](../book/about.md#earlier-work).
#
# Take $b = 0.03$, $\lambda = 9$, $\gamma = 0.7$, $\omega = 0.5$, $\tau = 1$, $T = 4$ and $\theta = 0.85$. Then $R_0 = 0.896$. This
# contradicts none of the paper's theorems, because $R^*$ is far above 1.

# %% tags=["hide-input"]
small = paper.case(
    b=0.03, lam=9, gamma=0.7, omega=0.5, tau=1, T=4, theta=0.85, s0=0.05, i0=1e-4
)
large = small.but(start={"S": 0.1, "I": 0.1})


def settled(case):
    """The mean of i over the last cycle of 2000 years."""
    return case.run(2000).value("I", np.linspace(1996, 2000, 41)[1:]).mean()


fractions = np.linspace(0.5, 0.99, 50)
from_large = sl.sweep(settled, [large.but(theta=x) for x in fractions])
from_small = sl.sweep(settled, [small.but(theta=x) for x in fractions])
left, right = plots.panels(2)
plots.curve(
    left, large, "I", 200, log=True, color=plots.RED, label="history (0.1, 0.1)"
)
plots.curve(
    left,
    small,
    "I",
    200,
    log=True,
    color=plots.BLUE,
    linestyle="--",
    label="history (0.05, 0.0001)",
)
right.plot(fractions, from_large, "o", color=plots.RED, markersize=5, fillstyle="none")
right.plot(fractions, from_small, ".", color=plots.BLUE, markersize=4)
right.axvline(
    sl.critical(small.model, "theta", (0.5, 0.99)),
    color="black",
    linewidth=0.8,
    label="$R_0 = 1$",
)
left.set(xlabel="time (years)", ylabel="infectious fraction $i$", title="$θ$ = 0.85")
right.set(
    xlabel="fraction vaccinated $θ$",
    ylabel="mean $i$ after 2000 years",
    title="Hysteresis",
)
plots.show(
    [left, right],
    "One model, two fates. Right of the vertical line a few cases cannot invade (dots),"
    " but an established disease (circles) stays until $θ$ passes 0.87. Which state the"
    " population is in depends on its past.",
    legend="below",
)

r0 = small.model.r0()
upper = r_upper(small.model)
assert (
    round(r0, 3) == 0.896
    and round(fractions[np.array(from_large) > 1e-3].max(), 2) == 0.87
)
chapter.claim(
    "open-bistability",
    "With $R₀ < 1$, a small outbreak dies out while a large one can persist.",
    check(
        f"$R₀ = {r0:.7f}$ and $R* = {upper:.1f}$",
        below("$R₀ < 1 < R*$", [r0, 1], [1, upper]),
    ),
    check("The small outbreak", dies_out(small)),
    check("The large outbreak", persists(large)),
    check(
        "The small one, by SciPy's LSODA", dies_out(replace(small, second_solver=True))
    ),
    check(
        "The large one, by SciPy's LSODA", persists(replace(large, second_solver=True))
    ),
    control(
        "the large outbreak with lifelong immunity, $τ = 300$",
        persists(large.but(tau=300)),
    ),
)

# %% [markdown]
# ### Is there chaos when too few are vaccinated?
#
# The paper leaves this for future work. We read $i$ just before each pulse, once the start is forgotten. One point for a
# value of $\theta$ means a cycle as long as the pulse interval, two points a cycle twice as long, and so on.
#
# The paper's own diseases are slow, with infections that last for years, and in our runs they show only the simplest
# cycle. So we also try a fast one, more like a childhood infection: $b = 0.02$, $\lambda = 400$, $\gamma = 25$,
# $\omega = 0.03$, $\tau = 50$ and $T = 2$. It has a rhythm of its own, with which the pulses interfere.

# %% tags=["hide-input"]
childhood = paper.case(
    b=0.02, lam=400, gamma=25, omega=0.03, tau=50, T=2, theta=0.3, s0=0.06, i0=1e-4
)


def strobe(case, pulses=300, keep=48):
    """The logarithm of i just before each of the last pulses."""
    t = case.model.T * np.arange(pulses - keep + 1, pulses + 1)
    return case.run(t[-1]).log("I", t)


def bifurcations(ax, case, fractions, title, **style):
    points = sl.sweep(strobe, [case.but(theta=x) for x in fractions])
    plots.log_curve(
        ax,
        np.repeat(fractions, 48),
        np.ravel(points),
        linestyle="",
        marker=".",
        **style,
    )
    ax.set(
        xlabel="fraction vaccinated $θ$", ylabel="$i$ just before a pulse", title=title
    )


left, right = plots.panels(2, height=3.4)
bifurcations(
    left, FIGURE_1B, np.linspace(0, 0.125, 26), "Figure 1's disease", markersize=5
)
bifurcations(
    right,
    childhood,
    np.linspace(0.01, 0.44, 44),
    "A fast disease",
    markersize=1.5,
    gid="chaotic",
)
left.set_ylim(-3, 0)
plots.show(
    [left, right],
    "Bifurcation diagrams, with 48 pulses for each $θ$. For the slow disease they all"
    " coincide. For the fast one they fill whole bands.",
)


# %% [markdown]
# A band shows that $i$ does not repeat, but that need not be chaos: two rhythms that never fall into step also give one.
# The mark of chaos is that nearby solutions part. So we change the history by one part in a million, and watch.

# %% tags=["hide-input"]
def readings(case):
    """The logarithm of i at 600 pulses, and its distance from that of a nudged run."""
    nudged = case.but(start=case.start | {"I": case.start["I"] * (1 + 1e-6)})
    log_i = strobe(case, 600, keep=600)
    return log_i, np.abs(strobe(nudged, 600, keep=600) - log_i)


def chaotic(log_i, distance):
    late = log_i[-48:]
    repeats = any(np.abs(late[k:] - late[:-k]).max() < 0.01 for k in range(1, 17))
    parts = distance[-48:].max() > np.log(2)
    irregular = whether(not repeats, "no cycle of up to 16 pulses", "$i$ repeats")
    return irregular & whether(
        parts, "nearby solutions part", "nearby solutions are still close"
    )


def simple_cycle(case):
    return close(
        "$i$ repeats at every pulse", np.diff(strobe(case, 600)), 0, 1e-4, scale=1
    )


irregular, wild = sl.sweep(readings, [childhood.but(theta=0.1), childhood])
ax = plots.panels(height=2.8)
for (_, distance), label, dashes in [
    (irregular, "$θ$ = 0.1", "--"),
    (wild, "$θ$ = 0.3", "-"),
]:
    furthest = np.minimum(np.maximum.accumulate(distance), 1)
    plots.log_curve(
        ax,
        np.arange(1, 601),
        np.log(furthest),
        linestyle=dashes,
        label=label,
        gid="chaotic",
    )
ax.set(xlabel="number of pulses", ylabel=r"largest gap in $\ln i$ so far")
plots.show(
    ax,
    "Two of those bands. At $θ = 0.3$ the gap grows exponentially, until the two runs"
    " are unrelated; we stop drawing it at 1. At $θ = 0.1$ they are still close after"
    " 600 pulses. That gap creeps up too, so this may be chaos of a far weaker kind.",
)

too_few = [
    case.but(theta=x)
    for case in (FIGURE_1B, FIGURE_2B)
    for x in np.linspace(0, 0.09, 19)
]
chapter.claim(
    "open-bifurcation",
    "Under too little vaccination the paper's diseases follow the pulses, while a fast"
    " disease shows the marks of chaos.",
    swept(
        simple_cycle,
        too_few,
        what="the diseases of Figures 1 and 2, with $θ$ from 0 to 0.09",
    ),
    check("The fast disease with $θ = 0.3$", chaotic(*wild)),
    control("the fast disease with $θ = 0.1$", chaotic(*irregular)),
    control("Figure 1b", chaotic(*readings(FIGURE_1B))),
)


# %% [markdown]
# ### Is a pulse better than constant vaccination?
#
# The paper leaves this for future work too. The answer depends on what is held equal. Vaccinating at a rate $v(t)$ gives $s' = b - bs - v(t)s$ without infection. Average
# this over a cycle, and the doses per year are $b(1 - \bar s)$, where $\bar s$ is the mean of $s$. So **equal doses give the
# same $\bar s$**, whatever their timing. Their values of $R_0$ can differ only through the way the delay meets the sawtooth.
#
# One can instead hold the mean *rate* equal, a pulse counting as $\bar v = -\ln(1-\theta)/T$. Divide the equation by $s$
# before averaging, and the mean of $1/s$ is $1 + \bar v/b$ for every schedule. The mean of $s$ is at least the reciprocal of
# that, with equality only if $s$ is constant. So constant vaccination then leaves the fewest susceptibles, but only because
# it uses more doses. The table adds a *seasonal* rate, proportional to $1 + \cos(2\pi t/T)$.

# %% tags=["hide-input", "quick"]
def mean_rate(m):
    return -np.log1p(-m.theta) / m.T


def over_a_cycle(m, function):
    """The mean of a function of time."""
    return fixed_quad(function, 0, m.T, n=60)[0] / m.T


def seasonal_s(m, rate, t):
    """The infection-free s under the rate v(t) = rate·(1 + cos 2πt/T)."""
    v = sl.Cosine(rate, rate, m.T)
    return sl.PeriodicSEIRS(N=1, mu=m.b, sigma=1, gamma=1, beta=0, r=v).disease_free(t)[
        "S"
    ]


def under_pulses(m):
    """The mean of s, and the doses a year."""
    return (
        over_a_cycle(m, partial(paper.s_free, m)),
        m.theta * paper.s_free(m, m.T) / m.T,
    )


def under_seasons(m, rate):
    """The same under the seasonal rate."""

    def doses(t):
        return sl.Cosine(rate, rate, m.T)(t) * seasonal_s(m, rate, t)

    return over_a_cycle(m, partial(seasonal_s, m, rate)), over_a_cycle(m, doses)


# %% tags=["hide-input"]
def three_schedules(m, constant_rate, seasonal_rate):
    """R₀ under pulses, seasonal vaccination and constant vaccination."""

    def new_cases(t):
        return [[m.lam * paper.alpha(m) * seasonal_s(m, seasonal_rate, t)]]

    def removal(t):
        return [[m.b + m.gamma]]

    seasonal = sl.periodic_r0(new_cases, removal, m.T, delay=m.omega)
    return m.r0(), seasonal, paper.r_unvaccinated(m) * m.b / (m.b + constant_rate)


def spare_doses(rate, m):
    return under_seasons(m, rate)[0] - under_pulses(m)[0]


m = FIGURE_1A.model
equal_rates = three_schedules(m, mean_rate(m), mean_rate(m))
equal_doses = three_schedules(
    m, m.b / under_pulses(m)[0] - m.b, brentq(spare_doses, 0.01, 5, args=(m,))
)
table(
    ["$R₀$ for Figure 1a", "pulse", "seasonal", "constant"],
    [("equal mean rate", *equal_rates), ("equal doses", *equal_doses)],
)

# %% [markdown]
# At equal doses the three are within 1% of each other. But that is one slow disease. Take a fast one, with
# $b = 0.02$, $\lambda = 620$, $\gamma = 10$, $\tau = 50$, $T = 1$ and $\theta = 0.8$, and **a pulse can be better or
# worse**. With $\omega = 0.9$, one generation takes $\omega + 1/\gamma$, which is just the time between pulses. The disease
# can then do its infecting near the top of every sawtooth, and it invades where constant vaccination would have stopped it.

# %% tags=["hide-input"]
by_latency = {}
for latency in 0, 0.1, 0.5, 0.9:
    m = sl.PulsedSEIRS(b=0.02, lam=620, gamma=10, omega=latency, tau=50, T=1, theta=0.8)
    by_latency[latency] = m.r0(), paper.r_unvaccinated(m) * under_pulses(m)[0]
table(
    ["$R₀$ of a fast disease, at equal doses", "pulse", "constant"],
    [(f"$ω = {latency}$", *pair) for latency, pair in by_latency.items()],
)


# %% tags=["quick"]
def conclusion(case):
    m = case.model
    means, doses = np.transpose([under_pulses(m), under_seasons(m, mean_rate(m))])
    # The error is measured against b, since 1 − s̄ loses its digits when θ is tiny.
    counted = close(r"doses $= b(1 − \bar s)$", doses, m.b * (1 - means), 1e-8, m.b)
    constant = m.b / (m.b + mean_rate(m))
    return counted & at_most(
        "a constant rate leaves the fewest", constant, means, tol=1e-10
    )


open_pulse_or_constant = Theorem(chapter, "open-pulse-or-constant", conclusion, pulsed)

# %% tags=["hide-input"]
m = FIGURE_1A.model
pulse, constant = by_latency[0.9]
open_pulse_or_constant.verdict(
    "At equal doses all schedules leave the same mean $s$, but a pulse can give a"
    " higher or a lower $R₀$ than constant vaccination.",
    open_pulse_or_constant.sweep(anywhere),
    check(
        "Figure 1a at equal doses",
        close("the three values of $R₀$ agree", equal_doses, equal_doses[2], 0.01),
    ),
    check(
        "The fast disease with $ω = 0.1$",
        below("the pulse is better", *by_latency[0.1]),
    ),
    check("With $ω = 0.9$", below("constant < 1 < pulse", [constant, 1], [1, pulse])),
    control(
        "doses counted as $θ/T$, as if everyone were susceptible",
        close("doses", m.theta / m.T, m.b * (1 - under_pulses(m)[0]), 1e-8),
    ),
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
# One cycle shrinks any gap between two solutions by the factor $(1-\theta)e^{-bT}$. So we can test more than the limit:
# we compare the solution after each of 20 pulses with $u^*$ plus that shrinking gap. We borrow $\lambda$ for $a$.

# %% tags=["hide-input", "quick"]
def u_after_pulses(m, u0, k):
    equation = Scalar(inflow=m.lam, loss=m.b, T=m.T, theta=m.theta)
    run = equation.simulate({"x": u0}, k[-1] * m.T, rtol=1e-10)
    return (1 - m.theta) * run.value("x", k * m.T)


# %% tags=["quick"]
hypothesis = {"$θ > 0$": Positive("theta"), "$λ > 0$": Positive("lam")}


def conclusion(case, error=1.0):
    m = case.model
    u0 = case.start["S"]
    k = np.arange(1, 21)
    u_star = error * paper.u_star(m.lam, m.b, m.theta, m.T)
    gap = (u0 - u_star) * ((1 - m.theta) * np.exp(-m.b * m.T)) ** k
    return close("$u = u* +$ gap", u_after_pulses(m, u0, k), u_star + gap, 1e-8)


lemma_2_2 = Theorem(chapter, "lemma-2.2", conclusion, hypothesis)

# %% tags=["hide-input"]
lemma_2_2.verdict(
    "The pulsed linear equation has one periodic solution, which attracts all others.",
    lemma_2_2.sweep(anywhere),
    lemma_2_2.control("a $u*$ that is 1% too large", FIGURE_1A, error=1.01),
)


# %% [markdown]
# > **Lemma 2.3.** Positive solutions of $x'(t) = a_1 x(t-\omega) - a_2 x(t)$ tend to zero if $a_1 < a_2$, and to
# > infinity if $a_1 > a_2$.
#
# The delay changes how fast, but not which way. Trying $x = e^{zt}$ gives $z = a_1 e^{-z\omega} - a_2$, whose real root
# has the sign of $a_1 - a_2$. We measure the late growth rate of $x$, and compare it with that root. The equation is
# that of the ceiling $y$ in Theorem 3.1, where $a_1/a_2 = R^*$.

# %% tags=["hide-input", "quick"]
def has_a_side(case):
    return r_upper(case.model) not in (0, 1)


def rate_and_root(a1, a2, omega):
    """The late growth rate of x in a run, and the real root z."""
    # Under a long delay x falls in steps, which smooth out slowly.
    span = (400 if a2 * omega < 30 else 1200) * omega
    run = Scalar(gain=a1, loss=a2, delay=omega).simulate({"x": 1}, 2 * span)
    rate = (run.log("x", 2 * span) - run.log("x", span)) / span
    return rate, special.wrightomega(np.log(a1 * omega) + a2 * omega) / omega - a2


# %% tags=["quick"]
hypothesis = {"$ω > 0$": Positive("omega"), "$0 < a₁ ≠ a₂$": has_a_side}


def conclusion(case, threshold=1.0):
    m = case.model
    a2 = m.b + m.gamma
    a1 = r_upper(m) * a2
    rate, root = rate_and_root(a1, a2, m.omega)
    side = np.sign(a1 - threshold * a2)
    sign = at_most("the rate has the sign of $a₁ − a₂$", 0, side * rate, scale=a2)
    return sign & close("it equals $z$", rate, root, 1e-3)


lemma_2_3 = Theorem(chapter, "lemma-2.3", conclusion, hypothesis)

# %% tags=["hide-input"]
lemma_2_3.verdict(
    "The scalar delay equation decays if $a₁ < a₂$ and grows if $a₁ > a₂$.",
    lemma_2_3.sweep(extinct, "$a₁ < a₂$"),
    lemma_2_3.sweep(meeting(AboveOne(r_upper), seed=3), "$a₁ > a₂$"),
    lemma_2_3.control("a threshold at $a₁ = 0.9a₂$", FIGURE_1A, threshold=0.9),
)


# %% [markdown]
# ### Solutions make sense
#
# > **Lemma 2.1.** A solution whose history is non-negative, and positive at $t = 0$, stays non-negative.
#
# Our solver never clips a value at zero, so this is a real test. The logarithm of a negative value is NaN.

# %% tags=["quick"]
def conclusion(case, names="SI"):
    t = case.times(0, 50 * case.model.T)
    run = case.run(t[-1])
    least = np.min([run.log(name, t) for name in names])
    return whether(not np.isnan(least), "none is negative", "a value is negative")


lemma_2_1 = Theorem(chapter, "lemma-2.1", conclusion)

# %% tags=["hide-input"]
drained = Case(Scalar(inflow=-0.1, loss=0.1, T=4, theta=0.8), {"x": 0.6})
lemma_2_1.verdict(
    "Solutions stay non-negative.",
    lemma_2_1.sweep(anywhere),
    lemma_2_1.control(
        "$s′ = −b − bs$, which drains $s$ even at zero", drained, names="x"
    ),
)


# %% [markdown]
# > **Invariance (Section 2).** A solution that starts in the triangle $\Omega = \{s \ge 0,\ i \ge 0,\ s + i \le 1\}$ stays
# > there, because $s + e + i + r = 1$.
#
# The paper imposes this sum on its full model (1.3), but its histories (2.1) do not enforce it. Two things need care.
# First, a history also fixes how many people are exposed or immune at $t = 0$, and there must be room for them. A history can
# lie in $\Omega$ and still imply more people than there are. They then flow into $s$ and $i$, and carry the solution out.
# Second, the paper adds the vaccinated to $r$ at each pulse, but its integral for $r$ counts only the recovered. Neither
# point harms the theorems, because any excess dies off at the rate $b$.
#
# The first point can be proved. Take Figure 1b with $\lambda = 5$, and a history in $\Omega$ that has $(s, i) = (0.5, 0.5)$ at
# $t = -1$ and $(0.99, 0.01)$ at $t = 0$. It starts on the edge $s + i = 1$, and the equations give $(s + i)' > 0$ there.

# %% tags=["hide-input", "quick"]
def fits(case):
    s = case.start["S"]
    i = case.start["I"]
    return s + i + paper.exposed_and_recovered(case.model, s, i) <= 1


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


# %% tags=["quick"]
hypothesis = {"$s + e + i + r ≤ 1$ at $t = 0$": fits}


def conclusion(case):
    return stays_in_omega(case) & adds_up(case)


invariance = Theorem(chapter, "invariance", conclusion, hypothesis)


# %% tags=["hide-input"]
def falling_sharply(t):
    return {"S": 0.5 + 0.49 * np.exp(20 * t), "I": 0.5 - 0.49 * np.exp(20 * t)}


crowded = FIGURE_1B.but(lam=5, start=falling_sharply)
slope = gao_slope_of_sum(
    crowded.model, now={"S": 0.99, "I": 0.01}, past={"S": 0.5, "I": 0.5}
)
invariance.verdict(
    "$Ω$ is invariant for histories that fit in the population, and $r$ must include"
    " the vaccinated.",
    invariance.sweep(anywhere),
    misprint(
        "$Ω$ is invariant for every history in $Ω$",
        stays_in_omega(crowded),
        "for every history with $s + e + i + r ≤ 1$",
        stays_in_omega(crowded.but(start={"S": 0.5, "I": 0.1})),
    ),
    misprint(
        "$r$ is the integral over the recovered",
        adds_up(FIGURE_1A, with_vaccinated=False),
        "$r$ also holds the vaccinated",
        adds_up(FIGURE_1A),
    ),
    proved(
        "the solution crosses the edge of $Ω$ at $t = 0$",
        surely_above("$(s + i)′$", slope, 0),
    ),
    control("the history above", stays_in_omega(crowded)),
)


# %% [markdown]
# ### The corollaries on extinction
#
# These solve $R^* = 1$ for one parameter at a time. Write $C = \lambda\alpha(1+\beta/b)/(b+\gamma)$ for the
# value of $R^*$ without vaccination.
#
# > **Corollary 3.1.** If $C \le 1$, the disease dies out under any pulse vaccination.
#
# > **Corollary 3.2.** If $C > 1$, it dies out when the pulses are large or frequent enough:
# >
# > $$\theta > \theta^* = (C-1)(e^{bT}-1) \quad\text{or}\quad T < T_* = \frac1b \ln\left(1+\frac{\theta}{C-1}\right).$$
#
# > **Corollary 3.3.** It dies out if $R^*/\alpha \le 1$. Otherwise it does so when the latent period exceeds
# > $\omega^* = \ln(R^*/\alpha)/b$, because then too few of the infected live to become infectious.
#
# We check that each printed boundary gives $R^* = 1$, and that the disease dies out beyond it.

# %% tags=["hide-input", "quick"]
def gives_one(number, model, **boundaries):
    """Whether `number` is 1 at each boundary."""
    if min(boundaries.values()) < 0:
        return outcome("boundary", False, 0, "a boundary is negative")
    if boundaries.get("theta", 0) >= 1:  # no pulse is large enough
        del boundaries["theta"]
    values = [number(replace(model, **{name: x})) for name, x in boundaries.items()]
    # A float near 1 holds few digits of 1 − θ, and the number can be no better.
    scale = max(1, 1e-5 / (1 - boundaries.get("theta", 0)))
    return close("the boundary gives 1", values, 1, 1e-10, scale)


# %% tags=["quick"]
def small_c(case):
    return paper.r_ceiling(case.model) <= 1


hypothesis = {"$C ≤ 1$": small_c} | pulsed
corollary_3_1 = Theorem(chapter, "corollary-3.1", dies_out, hypothesis)

# %% tags=["hide-input"]
corollary_3_1.verdict(
    "A disease with $C ≤ 1$ dies out under any pulse vaccination.",
    corollary_3_1.sweep(meeting(BelowOne(paper.r_ceiling), seed=4)),
    beside_r0("C", paper.r_ceiling, wide + lifelong, above=True),
    corollary_3_1.control("Figure 1b, where $C > 1$", FIGURE_1B),
)


# %% tags=["quick"]
def enough_pulses(case):
    m = case.model
    return m.theta > paper.theta_upper(m) or m.T < paper.t_lower(m)


def conclusion(case):
    m = case.model
    edges = gives_one(r_upper, m, theta=paper.theta_upper(m), T=paper.t_lower(m))
    return edges & dies_out(case)


hypothesis = {
    "$C > 1$": AboveOne(paper.r_ceiling),
    "$θ > θ*$ or $T < T_*$": enough_pulses,
}
corollary_3_2 = Theorem(chapter, "corollary-3.2", conclusion, hypothesis)


# %% tags=["hide-input"]
def past_theta_or_T(model, gap):
    """Put θ*, or for the smaller pulses T, a share `gap` inside its boundary."""
    if model.theta > 0.5:
        C = 1 + (1 - gap) * model.theta / np.expm1(model.b * model.T)
    else:
        C = 1 + model.theta / np.expm1(model.b * model.T / (1 - gap))
    return scaled(model, paper.r_ceiling, C)


def inside_and_true(theorem, cases, what=""):
    """Cases with R* < 1, each of which must turn out to meet the corollary."""
    given = theorem.given
    conclusion = theorem.conclusion

    def test(case):
        return meets(case, given) & conclusion(case)

    return swept(test, cases, what=what)


corollary_3_2.verdict(
    "$θ*$ and $T_*$ solve $R* = 1$, and the disease dies out for $θ > θ*$ or $T <"
    " T_*$.",
    inside_and_true(corollary_3_2, sample(5, past_theta_or_T)),
    corollary_3_2.control("Figure 1b, where $θ < θ*$ and $T > T_*$", FIGURE_1B),
)


# %% tags=["quick"]
def long_latency(case):
    m = case.model
    return r_upper(m) <= paper.alpha(m) or m.omega > paper.omega_upper(m)


def conclusion(case):
    m = case.model
    if r_upper(m) <= paper.alpha(m):
        return dies_out(case)
    return gives_one(r_upper, m, omega=paper.omega_upper(m)) & dies_out(case)


hypothesis = {"$R*/α ≤ 1$ or $ω > ω*$": long_latency}
corollary_3_3 = Theorem(chapter, "corollary-3.3", conclusion, hypothesis)


# %% tags=["hide-input"]
def past_omega(model, gap):
    return scaled(model, r_upper, np.exp(-gap * model.b * model.omega))


def below_alpha(model, gap):
    return scaled(model, r_upper, (1 - gap) * paper.alpha(model))


corollary_3_3.verdict(
    "$ω*$ solves $R* = 1$, and the disease dies out for $ω > ω*$.",
    inside_and_true(corollary_3_3, sample(6, past_omega), "$ω > ω*$"),
    corollary_3_3.sweep(sample(7, below_alpha), "$R*/α ≤ 1$"),
    corollary_3_3.control("Figure 1b, where $ω < ω*$", FIGURE_1B),
)


# %% [markdown]
# ### The corollaries on persistence
#
# Write $B = \lambda\alpha/(b+\gamma)$. Solving $R_* = 1$ gives three more corollaries. *Uniformly persistent* means
# that $s$ and $i$ end above one positive floor, whatever the history.
#
# > **Corollary 4.1.** If $B > 1$, the disease is uniformly persistent when
# > $\theta < \theta_* = (B-1)(e^{bT}-1)/(B(e^{bT}-1)+1)$.
#
# > **Corollary 4.2.** If $B(1-\theta) > 1$, it is uniformly persistent when
# > $T > T^* = \ln[1+\theta/(B(1-\theta)-1)]/b$.
#
# > **Corollary 4.3.** If $R_*/\alpha > 1$, it is uniformly persistent when $\omega < \omega_* = \ln(R_*/\alpha)/b$.
#
# Each hypothesis is $R_* > 1$ in another form, so the cases of Theorem 4.1 serve again. We check that they meet it.

# %% tags=["quick"]
def small_pulses(case):
    m = case.model
    return paper.r_unvaccinated(m) > 1 and m.theta < paper.theta_lower(m)


def conclusion(case, lows=None):
    edge = gives_one(r_lower, case.model, theta=paper.theta_lower(case.model))
    return edge & (lows.stays if lows else persists(case))


hypothesis = {"$B > 1$ and $θ < θ_*$": small_pulses}
corollary_4_1 = Theorem(chapter, "corollary-4.1", conclusion, hypothesis)


# %% tags=["hide-input"]
def on_the_same_runs(corollary):
    """The cases of Theorem 4.1, each of which must turn out to meet the corollary."""
    rows = []
    for what, cases, runs in [
        ("slow diseases", slow, slow_lows),
        ("fast diseases", fast, fast_lows),
    ]:
        results = [
            meets(case, corollary.given) & corollary.conclusion(case, lows)
            for case, lows in zip(cases, runs, strict=True)
        ]
        rows.append(tallied(results, what))
    return rows


corollary_4_1.verdict(
    "$θ_*$ solves $R_* = 1$, and the disease persists for $θ < θ_*$.",
    *on_the_same_runs(corollary_4_1),
    corollary_4_1.control("Figure 1b with $θ = 0.2$", FIGURE_1B.but(theta=0.2)),
)


# %% tags=["quick"]
def rare_pulses(case):
    m = case.model
    return paper.r_unvaccinated(m) * (1 - m.theta) > 1 and m.T > paper.t_upper(m)


def conclusion(case, lows=None):
    edge = gives_one(r_lower, case.model, T=paper.t_upper(case.model))
    return edge & (lows.stays if lows else persists(case))


hypothesis = pulsed | {"$B(1 − θ) > 1$ and $T > T*$": rare_pulses}
corollary_4_2 = Theorem(chapter, "corollary-4.2", conclusion, hypothesis)

# %% tags=["hide-input"]
corollary_4_2.verdict(
    "$T*$ solves $R_* = 1$, and the disease persists for $T > T*$.",
    *on_the_same_runs(corollary_4_2),
    corollary_4_2.control("Figure 1b with $T = 2$", FIGURE_1B.but(T=2)),
)


# %% tags=["quick"]
def short_latency(case):
    m = case.model
    return r_lower(m) > paper.alpha(m) and m.omega < paper.omega_lower(m)


def conclusion(case, lows=None):
    edge = gives_one(r_lower, case.model, omega=paper.omega_lower(case.model))
    return edge & (lows.stays if lows else persists(case))


hypothesis = {"$R_*/α > 1$ and $ω < ω_*$": short_latency}
corollary_4_3 = Theorem(chapter, "corollary-4.3", conclusion, hypothesis)

# %% tags=["hide-input"]
corollary_4_3.verdict(
    "$ω_*$ solves $R_* = 1$, and the disease persists for $ω < ω_*$.",
    *on_the_same_runs(corollary_4_3),
    corollary_4_3.control("Figure 1b with $ω = 2$", FIGURE_1B.but(omega=2)),
)

# %% [markdown]
# ### One sentence of the discussion
#
# Section 5 says that the infection-free solution $(s, e, i, r) = (\tilde s, 0, 0, 0)$ attracts everything if $R_* < 1$.
# In our copy the star is a subscript. It should be $R^*$, as it is everywhere else: Figure 2b has $R_* < 1$ and persists.
# The last entry should be $1 - \tilde s$, since the vaccinated have to be somewhere.

# %% tags=["hide-input"]
age = np.linspace(0, 4, 9)[1:]
immune = FIGURE_1A.run(404).value("R", 400 + age)
vaccinated = 1 - paper.s_free(FIGURE_1A.model, age)
chapter.claim(
    "discussion",
    "Section 5 has $R_* < 1$ where it means $R* < 1$, and leaves the infection-free"
    " state no immune class.",
    check(
        "Figure 2b meets the printed condition",
        below("$R_* < 1$", r_lower(FIGURE_2B.model), 1),
    ),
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
        close("$r$", immune, vaccinated, 1e-6),
    ),
    kind="remark",
)

# %% [markdown] tags=["handout"]
# ## Exercises
#
# After these exercises you will be able to derive a disease-free cycle under pulses, write a model with delays as code,
# solve a delay equation by the method of steps, and tell a sufficient condition from a threshold. Keep six significant digits in your
# working, and submit at least four. The exercises do not depend on each other. They use the disease in the next cell.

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

b, lam, gamma = disease.b, disease.lam, disease.gamma
omega, tau, T, theta = disease.omega, disease.tau, disease.T, disease.theta
survival = np.exp(-b * T)
unvaccinated = lam * np.exp(-b * omega) / (b + gamma)
highest = (1 - survival) / (1 - (1 - theta) * survival)

# %% [markdown] tags=["exercise"]
# **Exercise 1** (pen, ★, 20 minutes). The sawtooth.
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
lowest = (1 - theta) * highest
mean_s = 1 - (1 - lowest) * (1 - survival) / (b * T)
expect(
    "1b",
    lowest,
    "the lowest $s$",
    working=f"1 − {theta}/(1 − {1 - theta:.3g} × {survival:.5f})",
)
expect(
    "1d",
    lam * mean_s / (b + gamma),
    "$R₀$ without a delay",
    working=f"{lam} × {mean_s:.5f}/{b + gamma:.4g}",
)

# %% [markdown] tags=["exercise"]
# **Exercise 2** (pen and computer, ★, 20 minutes). The gap between the theorems.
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
returning = 1 + gamma * np.exp(-b * tau) / b
C = unvaccinated * returning
expect(
    "2a",
    C * highest,
    "$R*$",
    working=f"{unvaccinated:.4f} × {returning:.4f} × {highest:.5f}",
)
expect(
    "2b",
    unvaccinated * (1 - theta) * highest,
    "$R_*$",
    working=f"{unvaccinated:.4f} × {(1 - theta) * highest:.5f}",
)
expect(
    "2d",
    np.log(1 + theta / (C - 1)) / b,
    "the $T$ that Theorem 3.1 asks for",
    working=f"ln(1 + {theta}/{C - 1:.4f})/{b}",
)
expect("2e", longest, "the $T$ that stops an invasion")


# %% [markdown] tags=["exercise"]
# **Exercise 3** (computer, ★★, 30 minutes). Write the model yourself.
#
# **(a)** Complete the class below. `equations` returns the slope of each compartment, and `x.ago(d)` is any expression `x`
# a time `d` earlier. `pulse` returns the new value of whatever a pulse changes. As a check,
# `Mine(0.2, 0.7, 0.3, 1, 1, 4, 0.1).r0()` should give 1.0136. From the history $s = 0.6$, $i = 0.1$, that model should
# reach $i(20) = 0.04134$. [3 marks]
#
# **(b)** Simulate `Mine(**given)` from the history $s = 0.6$, $i = 0.1$. Report $i$ just before the fifth pulse. [1 mark]
#
# **(c)** Plot $\ln i$ over 20 pulses, and again over the last two. Explain its trend and its ripple. [2 marks]
#
# **(d)** Now let the vaccine fail in a fifth of those who get it. Report the exact $R_0$. [1 mark]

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
        return {"S": self.b - infections + ..., "I": ...}

    def pulse(self, S, I):
        return {"S": ...}

    def population(self):  # without infection
        return {"S": 1}


# %% [markdown] tags=["solution"]
# **(a)** One mark for each delayed term with its chance of survival, and one for the pulse.
#
# **(c)** One mark for a labelled plot. The trend is a straight line, because once $i$ is small it obeys a linear equation. The
# ripple follows the sawtooth: $i$ falls fastest a latent period after each pulse *(1 mark)*.
#
# **(d)** A pulse then protects the fraction $0.8\,\theta$.

# %% tags=["solution"]
@dataclass(frozen=True)
class Mine(sl.Model):
    b: float
    lam: float
    gamma: float
    omega: float
    tau: float
    T: float
    theta: float

    infected = ("I",)
    transmission = ("lam",)

    def equations(self, S, I):
        infections = self.lam * S * I
        onsets = np.exp(-self.b * self.omega) * infections.ago(self.omega)
        returning = np.exp(-self.b * self.tau) * self.gamma * I.ago(self.tau)
        return {
            "S": self.b - infections - self.b * S + returning,
            "I": onsets - (self.b + self.gamma) * I,
        }

    def pulse(self, S, I):
        return {"S": (1 - self.theta) * S}

    def population(self):
        return {"S": 1}


# %% tags=["solution"]
model = Mine(**given)
run = model.simulate({"S": 0.6, "I": 0.1}, until=20 * model.T)
failing = replace(model, theta=0.8 * model.theta)

_, axes = plt.subplots(1, 2, figsize=(7, 2.5), layout="constrained")
for ax, since in zip(axes, [0, 18 * model.T], strict=True):
    t = np.linspace(since, 20 * model.T, 1000)
    ax.plot(t, run.log("I", t))
    ax.set(xlabel="time (years)", ylabel="ln i")
plt.show()

# %% tags=["hide-input", "solution"]
expect("3b", run.value("I", 5 * T), "$i$ before the fifth pulse")
expect("3d", failing.r0(), "$R₀$ with the failing vaccine")


# %% [markdown] tags=["exercise"]
# **Exercise 4** (pen and computer, ★★, 40 minutes). The method of steps. Without vaccination, a few cases obey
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
print(
    f"By steps: {rate:.4f}. By the library:"
    f" {replace(disease, theta=0).growth_rate():.4f}."
)

# %% tags=["hide-input", "solution"]
first = a1 / a2 + (1 - a1 / a2) * np.exp(-a2 * omega)
expect(
    "4a",
    first,
    "$x(ω)$",
    working=f"{a1 / a2:.4f} − {a1 / a2 - 1:.4f} × {np.exp(-a2 * omega):.5f}",
)
expect("4c", x[9], "$x(10ω)$")

# %% [markdown] tags=["exercise"]
# **Exercise 5** (computer, ★★★, 30 minutes). A counterexample to "$R_0 < 1$ eradicates the disease". Keep your $\omega$, add 0.5
# to your $\gamma$, and take $b = 0.02$, $\tau = 1$, $T = 4$ and $\theta = 0.85$.
#
# **(a)** Find the $\lambda$ that makes $R_0 = 0.95$. You need no search. [1 mark]
#
# **(b)** Plot $\ln i$ for 400 years from two constant histories: $(s, i) = (0.01, 10^{-6})$ and $(0.1, 0.1)$. [2 marks]
#
# **(c)** For the outbreak that lasts, report $i$ at $t = 2000$. [1 mark]
#
# **(d)** Explain how it survives. Why is Theorem 3.1 unharmed? [2 marks]

# %% [markdown] tags=["solution"]
# **(a)** $R_0$ is proportional to $\lambda$, so one division finds it.
#
# **(b)** One mark for each curve, on labelled axes.
#
# **(d)** The people who are infected or immune at a pulse escape it, and return to $s$ later. A large outbreak so keeps up its own
# supply of susceptibles *(1 mark)*. The theorem needs $R^* < 1$, and here $R^*$ is far above 1 *(1 mark)*.

# %% tags=["solution"]
trial = replace(disease, gamma=disease.gamma + 0.5, b=0.02, tau=1, T=4, theta=0.85)
bistable = replace(trial, lam=trial.lam * 0.95 / trial.r0())
tiny = bistable.simulate({"S": 0.01, "I": 1e-6}, until=2000)
big = bistable.simulate({"S": 0.1, "I": 0.1}, until=2000)

t = np.linspace(0, 400, 2000)
plt.figure(figsize=(6, 2.5))
plt.plot(t, big.log("I", t), label="a large outbreak")
plt.plot(t, tiny.log("I", t), "--", label="a small one")
plt.xlabel("time (years)")
plt.ylabel("ln i")
plt.legend()
plt.show()

# %% tags=["hide-input", "solution"]
expect("5a", bistable.lam, "$λ$", working=f"{lam} × 0.95/{trial.r0():.5f}")
expect("5c", big.value("I", 2000), "the lasting $i$", tolerance=0.005)

# %% tags=["hide-input", "staff"]
# The solutions, and the values to check against, must hold for every student's numbers.
assert np.isclose(lowest, paper.s_free(disease, 0))
assert np.isclose(lam * mean_s / (b + gamma), replace(disease, omega=0).r0())
assert np.isclose(C * highest, r_upper(disease))
assert r_lower(disease) < disease.r0() < 1 < r_upper(disease)
assert paper.t_lower(disease) < longest
assert np.isclose(model.r0(), disease.r0())
assert np.isclose(first, x[0])
assert np.isclose(rate, replace(disease, theta=0).growth_rate(), rtol=1e-4)
assert tiny.log("I", 2000) < -30 and r_upper(bistable) > 2
assert np.isclose(big.value("I", 2000), big.value("I", 1000), rtol=1e-3)
assert round(paper.s_free(FIGURE_1A.model, 0), 5) == 0.07614
example = Mine(0.2, 0.7, 0.3, 1, 1, 4, 0.1)
assert round(example.r0(), 4) == 1.0136
assert round(example.simulate({"S": 0.6, "I": 0.1}, 20).value("I", 20), 5) == 0.04134
assert np.round(by_steps(1, 0.5, 1, 2), 4).tolist() == [1.3935, 1.8125]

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
# # Without delays, one number decides
#
# $R_0$ is defined by what a *few* cases do. Why should it say anything about a great epidemic? [Under pulses and delays](eradication.ipynb) it can mislead.
# But in the models of [2005](../../notebooks/moneim2005.ipynb), [2017](../../notebooks/avila2017.ipynb) and [2021](../../notebooks/moneim2021.ipynb) it decides whether any outbreak lasts:
#
# | If | Every outbreak |
# |:--|:--|
# | $R_0 < 1$ | dies out, exponentially |
# | $R_0 = 1$ | dies out, but only like $1/t$ |
# | $R_0 > 1$ | lasts, above a floor that does not depend on how it began |
#
# For the 2017 model, the first and last lines are that paper's Theorems 6 and 8, which build on [the work of Bai and Zhou](../about.md#earlier-work). The paper leaves
# $R_0 = 1$ open. Here all three lines come from one idea: count each case by the number of cases that it will lead to.
#
# To save time, each result below is swept on 50 to 150 random diseases, and not on [the usual 200](../methods.md). Its evidence gives the count.

# %% tags=["hide-input"]
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

from dataclasses import replace
from functools import partial
from math import ceil

import numpy as np

import seirs_lib as sl
from seirs_lib.chapter import (
    Chapter, Ground, plots, says,
    AboveOne, exact_r0, scaled,  # hypotheses
    check, close,  # comparisons
    dies_out, forgetting_time, stays,  # the fate of a run
)  # fmt: skip
from seirs_lib.papers import avila2017 as paper
from seirs_lib.papers import moneim2005, moneim2021
from seirs_lib.papers.avila2017 import EXAMPLE_1, EXAMPLE_2, FALSE_ALARM, MISTIMED
from seirs_lib.proofs.weighted_cases import (
    climbs, floor, kappa, leverage, pattern, settling_time, weights,
)  # fmt: skip

# %%
sweeps = True  # with False, Run All tries only your own parameters

# %% [markdown]
# ## One model for three papers
#
# We keep the letters of [the primer](../primer.ipynb). A fraction $p$ of babies is vaccinated, and other susceptibles at the rate $r(t)$. Each susceptible is infected at the rate
#
# $$F = \beta(t)\,f(I) + \beta_2 E,$$
#
# the *force of infection*. The 2005 paper has $f(I) = I$ and $\beta_2 = 0$. That of 2017 allows *crowding*, as in $f(I) = I/(1+aI)$: the more cases there are, the fewer people each infects.
# That of 2021 lets the exposed infect too, with a constant $\beta_2 > 0$. The immune are $R = N - S - E - I$, and
#
# $$
# \begin{aligned}
# S' &= \mu N(1-p) + \delta R - (\mu + r + F)\,S, \\
# E' &= FS - (\mu+\sigma)E, \\
# I' &= \sigma E - (\mu+\gamma)I.
# \end{aligned}
# $$
#
# We assume that $\mu$ and $\sigma$ are positive, and that $\beta$ and $r$ are bounded, never negative, and have a common period $T$. The function $f$ has a continuous derivative, and
# $0 < f(I) \le f'(0)I$ for $I > 0$: a case is at its most infectious when it is alone. An outbreak starts with $E + I > 0$, and with no compartment negative.
# Last, $\beta$ is positive for part of each period, and $p < 1$ or $\delta > 0$, so that there is someone to infect.
#
# Without the disease, $S$ settles on a positive cycle $\hat S(t)$. A few cases then obey the *linear equations*, in which $FS$ becomes $(\beta f'(0)I + \beta_2E)\,\hat S$. They follow a trend
# $e^{gt}$ times a seasonal wave, and the *growth rate* $g$ has the sign of $R_0 - 1$.
#
# Each result below is tested on random diseases. Those on the 2017 model are also tested on the disease in the `parameters` cell. That holds Example 1 of 2017, and you can [change it](../rerun.md).

# %% tags=["parameters"]
N = 2200000  # population, in people
mu = 0.02  # birth and death rate, per year
sigma = 38.5  # rate of becoming infectious, per year
gamma = 100.0  # recovery rate, per year
p = 0.85  # fraction vaccinated at birth
delta = 0.0  # rate of losing immunity, per year
beta0 = 0.0018  # mean contact rate, per person per year
beta1 = 0.0002  # its seasonal swing, per person per year
r_mean = 0.1  # mean vaccination rate, per year
r_amplitude = 0.004  # its swing, per year
L = 1  # period of vaccination, in whole years
r_peak = 0.0  # time at which vaccination peaks, in years
a = 1.0  # saturation in f(I) = I/(1 + aI), per person
S0 = 1500000  # susceptible at the start, in people
E0 = 400000  # exposed at the start, in people
I0 = 40000  # infectious at the start, in people

# %% tags=["hide-input"]
mine = paper.case(
    N, mu, sigma, gamma, p, delta, beta0, beta1,
    r_mean, r_amplitude, L, a, S0, E0, I0, r_peak,
)  # fmt: skip
chapter = Chapter("avila2017", mine, [EXAMPLE_1, EXAMPLE_2], sweeps)

MEASLES = moneim2021.disease("measles", 0.8)
of_2021 = Chapter("moneim2021", MEASLES, [MEASLES], sweeps)

# The 2017 sweeps have five kinds of f. One is f(I) = I, which is the 2005 model.
# In those of 2021, the exposed cause from next to none to nearly all of the infections.
DISEASES_2021 = Ground(
    moneim2021.case,
    {
        "mu": (0.02, 0.1),
        "sigma": (4, 100),
        "gamma": (4, 120),
        "beta_latent": (1e-5, 0.05),
        "p": (0, 0.9),
        "rho0": (0.2, 5),
        "kappa": (1, 100),
        "T": (0.5, 4),
        "S0": (1e3, 8e5),
        "E0": (1, 1e5),
        "I0": (1, 1e5),
    },
)
outbreak = {
    "$E(0) + I(0) > 0$": lambda case: case.start["E"] + case.start["I"] > 0,
    "$p < 1$ or $δ > 0$": lambda case: case.model.p < 1 or case.model.delta > 0,
    "a $β$ that is not always zero": lambda case: case.model.beta != 0,
}


def at_r0(case, r0):
    """The case with its contact rates scaled to give this R₀."""
    return replace(case, model=scaled(case.model, exact_r0, r0))


def from_s_hat(case, cases):
    """The case started on Ŝ, with this many exposed and as many infectious."""
    S = min(case.model.disease_free(0.0)["S"], case.model.N - 2 * cases)
    return case.but(start=sl.Always(S=S, E=cases, I=cases))


# %% [markdown]
# ## Weigh the cases
#
# The number of cases rises and falls with the seasons, so it is hard to tell whether the disease is gaining. But a case just before the high season will have
# more descendants than one just after it. So give each exposed person a weight $w_E(t)$, and each infectious one a weight $w_I(t)$, in proportion to their descendants in the far future. Demographers call
# this a *reproductive value*. The *weighted count* is
#
# $$U = w_E E + w_I I.$$
#
# The weights are positive and periodic, and in the linear equations they take the seasons out altogether: $U' = gU$.

# %% tags=["hide-input"]
@chapter.exhibit
def counting_by_weight(beta0=0.0019, beta1=0.00152, a=1.0, years=5):
    case = at_r0(paper.case(beta0=beta0, beta1=beta1, a=a), 1)
    w = weights(case.model)
    t = np.concatenate([year + w.t for year in range(years)])
    axes = plots.panels(2)
    for cases, dashes, label in [
        (1e-3, "-", "the real model"),
        (1e-100, "--", "the linear equations"),
    ]:
        run = from_s_hat(case, cases).run(years)
        log_cases = np.logaddexp(run.log("E", t), run.log("I", t))
        log_U = np.concatenate([w.log_count(run, year) for year in range(years)])
        plots.log_curve(axes[0], t, log_cases - log_cases[0], dashes, label=label)
        axes[1].plot(t, np.exp(log_U - log_U[0]), dashes, label=label)
    plots.label(axes[0], "$E + I$, for each at the start", "Cases")
    plots.label(axes[1], "$U$, as a share of its start", "Weighted", ylim=(0, 1.1))
    plots.show(
        axes,
        "A small outbreak under strong seasons, with $R₀ = 1$ and $S$ starting on $Ŝ$."
        " The cases swing widely. Their weighted count is constant in the linear"
        " equations. In the real model it only falls, fastest when cases peak.",
        legend="below",
    )


# %% [markdown]
# **Where the weights come from.** In the linear equations, the vector $(E, I)$ at the time $T$ is a matrix $\Phi(t)$ times the vector at $t$. Each of $E$ and $I$ feeds the other, so every entry of $\Phi(0)$
# is positive. *Perron's theorem* says that such a matrix has a positive row $v$ with $v\,\Phi(0) = \lambda v$, where $\lambda$ is its largest eigenvalue, here $e^{gT}$. Put $(w_E, w_I) = e^{g(t-T)}\,v\,\Phi(t)$. This is $v$ at both ends of the period, so it can be repeated.
# And $e^{-gt}U$ is $e^{-gT}v$ times the vector at $T$, whatever $t$ is. So it is constant, and $U' = gU$. Any multiple of the weights would do, and we take $w_I(0) = 1$.
#
# **What the real model adds.** It differs from the linear equations only in its new infections, each of which weighs $w_E$. Write $X = S - \hat S$ for the excess of susceptibles. Then
#
# $$
# \begin{aligned}
# U' &= gU + w_E FX \\
# &\quad - w_E\,\beta\hat S\,\bigl(f'(0)I - f(I)\bigr). \quad (1)
# \end{aligned}
# $$
#
# The last term is the cost of crowding, and never helps the disease. The middle one helps only while $X > 0$, and then by at most $AUX$. For $w_EF \le \beta f'(0)\,w_EI + \beta_2w_EE \le AU$, if $A$ is the greatest value that
# $\beta f'(0)\,w_E/w_I$ or $\beta_2$ takes. Now subtract the equation for $\hat S$ from that for $S$, and
#
# $$
# \begin{aligned}
# X' &= -(\mu + r + \delta)\,X \\
# &\quad - FS - \delta\,(E + I). \quad (2)
# \end{aligned}
# $$
#
# So an excess fades by itself, and infection can only lower it. Everything below follows from (1) and (2).
#
# ## At or below 1 the disease dies out
#
# > **Our result.** If $R_0 \le 1$, every solution tends to the disease-free one.
#
# 1. **Any excess of susceptibles fades.** By (2), $X \le De^{-\mu t}$, where $D$ is the excess at the start, or 0 if there is none.
# 2. **So $U$ can gain only a bounded factor.** By (1), $U' \le (g + ADe^{-\mu t})\,U$. Hence
#
#    $$U\exp\bigl(-gt + ADe^{-\mu t}/\mu\bigr)$$
#
#    never rises, as its derivative shows. If $g < 0$, then $U$ falls to zero at least like $e^{gt}$. If $g = 0$, then $U$ has a limit, and we must show that it is zero. In both cases a small outbreak stays small.
# 3. **A positive limit would keep $I$ up.** Then $E + I$ would stay above a positive number, as the weights are bounded. So would $I$, because $I' = \sigma(E + I) - (\mu+\sigma+\gamma)I$
#    is positive whenever $I$ is small. And $I \le N$, so in the end $f(I) \ge f_0$, for some $f_0 > 0$.
# 4. **That would hold $S$ down.** Put $S = \hat S + X$ in (2). It gives $X' \le -(\mu + r + \delta + F)\,X - \beta\hat Sf_0$. The last term takes a fixed amount away in every period, and the first pulls $X$ back to zero only at a bounded
#    rate. So in the end $X \le -\eta$, for some $\eta > 0$.
# 5. **But then $U$ would run out.** By (1), $U' \le -\eta\,w_E\beta f_0$, so $U$ would lose a fixed amount in every period. So the limit is zero. With $E$ and $I$ gone, (2) takes $X$ to zero too. ∎
#
# To test steps 1 and 2, we scale each disease to $R_0 = 1$, compute its weights, and follow $U$ in a simulation. That the limit is zero is tested [below](#at-the-threshold-it-fades-slowly), with its speed.

# %% tags=["hide-input"]
@chapter.theorem("open-threshold-extinction", given=outbreak)
def open_threshold_extinction(case, r0=1, seasonal=True):
    case = at_r0(case, r0)
    m = case.model
    w = weights(m)
    if not seasonal:
        w = replace(w, log_E=w.log_E[0] + 0 * w.t, log_I=0 * w.t)
    trace = w.log_count(from_s_hat(case, 1e-200).run(m.period, 1e-10))
    found = w.repeat() & close("$U$ is constant for a trace", trace, trace[0], 1e-5, 1)
    free = m.disease_free(0.0)["S"]
    for label, S in [("its own start", case.start["S"]), ("$S ≤ Ŝ$", free)]:
        start = sl.Always(case.start | {"S": min(S, case.start["S"])})
        excess = max(start["S"] - free, 0)
        level = w.log_count(case.but(start=start).run(m.period))
        level += leverage(m, w) * excess * np.expm1(-m.mu * w.t) / m.mu
        lowest = np.minimum.accumulate(level)
        found &= close(f"step 2, from {label}", level, lowest, 1e-5, scale=1)
    return found


@chapter.exhibit
def extinction_tried():
    theorem = open_threshold_extinction
    small = from_s_hat(FALSE_ALARM, 1e-3)
    reinforced = small.but(incidence=lambda I: I * (1 + I) / (1 + 0.1 * I**2))
    open_threshold_extinction.verdict(
        "At $R₀ = 1$ the disease dies out: the weighted count $U$ behaves as our proof"
        " says.",
        theorem.sweep(chapter.sample(paper.DISEASES, 6, count=100), "2005 and 2017"),
        theorem.sweep(chapter.sample(DISEASES_2021, 6, count=50), "2021"),
        theorem.control("weights that ignore the seasons", small, seasonal=False),
        theorem.control("$R₀ = 1.0001$", small, r0=1.0001),
        theorem.control("cases that reinforce each other", reinforced),
    )


# %% [markdown]
# ## Above 1 the disease stays
#
# Now a few cases grow. But an epidemic uses up susceptibles, and the cases then fall until those are replaced. Could the troughs get deeper for ever? The idea is to keep accounts. A shortfall of susceptibles is
# a debt, which will cost $U$ some growth before it is repaid. Subtract that cost from $\ln U$ now, and what is left must rise whenever cases are few.
#
# We need a bound on crowding, $f'(0)I - f(I) \le kI^2$. For $I/(1+aI)$ we can take $k = a$, and every $f$ that the 2017 paper allows has some $k$. Let $Y$ be the shortfall $\hat S - S$, or 0 if there is none.
# The proof finds three more constants, $H$, $\nu$ and $B$, which like $A$ do not depend on the start. Maxima are over a period.
#
# > **Our result.** If $R_0 > 1$, let $u^* = g/(AB/\nu + H)$. Then $U$ ends up above any level below the *floor* $u^*\exp(-A\max\hat S/\nu)$, and its long-run mean is at least $u^*$.
#
# 1. **Shortfall and crowding slow the growth.** Divide (1) by $U$, and use $I \le U/w_I$. Then $(\ln U)' \ge g - AY - HU$, where $H = k\max(\beta\hat S\,w_E/w_I^2)$.
# 2. **Only cases add to the shortfall.** Where $Y > 0$ we have $S < \hat S$, and (2) gives $Y' \le -\nu Y + BU$. Here $\nu = \mu + \delta + \min r$ is the slowest rate at which it is repaid, and
#
#    $$B = \max\left(\frac{\beta f'(0)\hat S + \delta}{w_I},\ \frac{\beta_2\hat S + \delta}{w_E}\right).$$
#
# 3. **So charge for it in advance.** A shortfall costs $AY$ a year, for about $1/\nu$ years. So put $V = \ln U - AY/\nu$. In $V'$ the terms in $Y$ cancel, which leaves
#
#    $$V' \ge g\,(1 - U/u^*).$$
#
# 4. **$V$ cannot stay low.** Since $Y \le \max\hat S$, we have $e^V \le U \le e^V\exp(A\max\hat S/\nu)$. So while $e^V$ is below the floor, $U < u^*$ and $V$ rises, at a rate that can fade only as $e^V$ nears the floor.
# 5. **Average step 3** over a long time. $V$ is bounded above, so the left side gives at most zero, and the mean of $U$ is at least $u^*$. ∎

# %% tags=["hide-input"]
@chapter.exhibit
def keeping_accounts(sigma=4, gamma=4, delta=1, beta0=1e-5, beta1=5e-6, years=12):
    rates = {"sigma": sigma, "gamma": gamma, "delta": delta, "p": 0, "a": 0}
    case = paper.case(N=1e6, beta0=beta0, beta1=beta1, S0=0, E0=1, I0=1, **rates)
    bound = floor(case.model)
    run = case.run(years)
    t = np.concatenate([year + bound.w.t for year in range(years)])
    log_U = np.concatenate([bound.w.log_count(run, year) for year in range(years)])
    V = np.concatenate([bound.potential(run, year) for year in range(years)])
    ax = plots.panels(height=3.3)
    plots.log_curve(ax, t, log_U, label="$U$")
    plots.log_curve(ax, t, V, "--", label="$e^V$")
    plots.line(ax, bound.log_u_star, "$u^*$")
    plots.line(ax, bound.log_floor, "the floor", color=plots.GREY, linestyle="-.")
    plots.label(ax, "weighted cases")
    plots.show(
        ax,
        "A slow disease arrives where everyone is immune, but immunity lasts only a"
        " year. $U$ falls at first, but $V$ rises from the start. It can fall only once"
        " $U$ is above $u^*$.",
        legend="below",
    )
    says("falls at first", log_U[1] < log_U[0])
    says("rises from the start", np.diff(V[log_U < bound.log_u_star]).min() > -1e-9)


# %% [markdown]
# **$E$ and $I$ have floors too.** One for $U$ gives one for $I$, as in step 3 of the last proof. Births or waning immunity keep $S$ above a positive level, so every period brings new infections, and that gives $E$ one.
# That is Theorem 8 of 2017, without the general theory that the paper quotes. If $f$ has no $k$, as with $I/(1 + \sqrt I)$, put any bound that tends to 0 with $U$ in place of $HU$. There is still a floor, though not by this formula.
#
# **Some outbreak repeats with the seasons.** Choose a $c$ with $e^c$ below the floor, and take the states at $t = 0$ that have $V \ge c$. By step 4, one period maps this set into itself. It is closed, bounded and not empty.
# It is also *convex*, holding the line between any two of its points, because $\ln U$ and $-Y$ are concave in $(S, E, I)$. *Brouwer's theorem* says that a continuous map of such a set into itself leaves some point where it was.
# That point starts a periodic solution with the disease present. [Example 2 of 2017 settles on one](../../notebooks/avila2017.ipynb#check-figure-4), but in general it need not be stable.
#
# **The floor is no forecast.** For that example it is about $10^{-526}$, while $U$ really settles above 2.8. The bound on the mean is better, 0.19 against 3.9. A run that stays above so low a floor shows
# nothing, so we test step 3, which is nearly an equality when cases are few and $S$ is near $\hat S$.

# %% tags=["hide-input"]
above_one = {"$R₀ > 1$": AboveOne(exact_r0)} | outbreak


@chapter.theorem("open-explicit-floor", given=above_one)
def open_explicit_floor(case, level=1, charge=1):
    bound = floor(case.model)
    log_u_star = bound.log_u_star + np.log(level)
    return climbs(case, replace(bound, log_u_star=log_u_star, A=charge * bound.A))


@chapter.exhibit
def floor_tried():
    theorem = open_explicit_floor
    sample = partial(chapter.sample, seed=7, meeting=above_one, count=50)
    open_explicit_floor.verdict(
        "If $R₀ > 1$, then $V′ ≥ g(1 − U/u^*)$, which gives the cases a floor with a"
        " formula.",
        theorem.sweep(sample(paper.DISEASES), "2005 and 2017"),
        theorem.sweep(sample(DISEASES_2021), "2021"),
        theorem.control("measles with $2u^*$ for $u^*$", at_r0(MEASLES, 2), level=2),
        theorem.control("Example 2 with no charge for shortfall", EXAMPLE_2, charge=0),
    )
    bound = floor(EXAMPLE_2.model)
    late = np.exp(bound.w.log_count(EXAMPLE_2.run(200), since=199))
    says("it is about $10^{-526}$", bound.log_floor / np.log(10))
    says("really settles above 2.8", late.min() > 2.8, late.min())
    says("0.19 against 3.9", np.exp(bound.log_u_star), late.mean())


# %% [markdown]
# ## At the threshold it fades slowly
#
# At $R_0 = 1$ the term $gU$ is gone from (1). What is left is crowding, and the shortfall that the cases cause. Each lowers the growth rate $U'/U$ by an amount in proportion to the number of cases.
# So $U' \approx -\kappa U^2$, and $1/U$ rises at a steady rate $\kappa$. To halve the cases, you must double the time.

# %% tags=["hide-input"]
def mean_i_times_t(m):
    """The limit of t times the mean of I over a period, at R₀ = 1."""
    w = weights(m)
    _, phi_I = pattern(m, w)
    return phi_I[1:].mean() / kappa(m, w)


@chapter.exhibit
def fading_slowly(r0s=(1.001, 1, 0.999), until=2000):
    t = np.unique(np.geomspace(1, until, 150).round())
    ax = plots.panels(height=3.4)
    for r0, dashes in zip(r0s, ["--", "-", "-."], strict=False):
        run = at_r0(EXAMPLE_1, r0).run(until + 1, 1e-8)
        means = run.value("I", t[:, None] + np.arange(32) / 32).mean(axis=1)
        ax.loglog(t[means > 1e-8], means[means > 1e-8], dashes, label=f"$R_0$ = {r0}")
    law = mean_i_times_t(at_r0(EXAMPLE_1, 1).model) / t[20:]
    ax.loglog(t[20:], law, "k:", label="the $1/t$ law")
    plots.label(ax, "yearly mean of $I$ (people)", ylim=(1e-7, 100))
    plots.show(
        ax,
        "Example 1 of 2017 with $β$ scaled to the threshold, and 0.1% to either side."
        " Both axes are logarithmic, so $1/t$ is a straight line. The three agree for"
        " decades, until the excess of susceptibles has gone.",
    )


# %% [markdown]
# To find $\kappa$, let $(\varphi_E, \varphi_I)$ be the seasonal wave of a few cases: the periodic solution of the linear equations that has $U = 1$. Its force of infection is $F_1 = \beta f'(0)\varphi_I + \beta_2\varphi_E$. The shortfall that it causes
# is the periodic solution $x$ of
#
# $$x' = -(\mu + r + \delta)\,x + F_1\hat S + \delta\,(\varphi_E + \varphi_I).$$
#
# > **Our result.** If $R_0 = 1$ and $f''(0)$ exists, then $tU \to 1/\kappa$, and $I$ ends like $\varphi_I(t)/(\kappa t)$. Here $\kappa$ is the mean over a period of
# >
# > $$w_E\,\bigl(F_1x - \tfrac12\beta\hat Sf''(0)\,\varphi_I^2\bigr).$$
#
# It is positive, because $x > 0$ and $f''(0) \le 0$. The proof uses one fact twice. If a linear equation is damped, so that it forgets its start, then terms that tend to zero do not change where it ends.
#
# 1. **$U$ changes ever more slowly.** We know that $U$ and $X$ tend to zero. So by (1), $U'/U \to 0$.
# 2. **The cases take the shape $\varphi$.** Let $z = w_EE/U$ be the share of $U$ that the exposed hold. For $U$ to be constant in the linear equations, $w_E'$ must be
#    $(\mu + \sigma - \beta_2\hat S)\,w_E - \sigma w_I$. With that, and up to terms that tend to zero,
#
#    $$z' = \frac{\beta\hat Sf'(0)\,w_E}{w_I}\,(1 - z) - \frac{\sigma w_I}{w_E}\,z.$$
#
#    This is damped, and $w_E\varphi_E$ solves it. So $E/U - \varphi_E$ and $I/U - \varphi_I$ tend to zero.
# 3. **The shortfall takes the shape $x$.** By (2), $Z = -X/U$ obeys
#
#    $$Z' = -\Bigl(\mu + r + \delta + \frac{U'}{U}\Bigr)Z + \frac{FS + \delta(E+I)}{U}.$$
#
#    By steps 1 and 2, this tends to the equation for $x$, which is damped too. So $Z - x \to 0$.
# 4. **Divide (1) by $-U^2$.** That gives $(1/U)'$, and by steps 2 and 3 it tends to the function in the result above, whose mean is $\kappa$. So $1/U$ grows like $\kappa t$. ∎
#
# The test computes $\kappa$ from this formula, and compares it with the rise of $1/U$ in a simulation. It starts from so few cases that the law applies as soon as the start is forgotten.
# After a large epidemic, the same law can take thousands of years to show.

# %% tags=["hide-input"]
@chapter.theorem("open-critical-case", given=outbreak)
def open_critical_case(case, r0=1, error=1.0):
    """Whether 1/U rises at the rate κ, when the run itself has this R₀."""
    m = at_r0(case, 1).model
    w = weights(m)
    predicted = error * kappa(m, w)
    slowest = max(forgetting_time(m), settling_time(m), m.period)
    infection = 1 / (m.mu + m.sigma) + 1 / (m.mu + m.gamma)
    # The law is a limit. U must change little in the longest of these times.
    U = 1e-3 / (predicted * max(slowest, infection))
    few = U / (1 + np.exp(w.log_E[0]))
    span = m.period * ceil(8 * slowest / m.period)
    run = from_s_hat(at_r0(case, r0), few).run(2 * span + m.period, 1e-10)
    earlier, later = (np.exp(-w.log_count(run, t)[0]) for t in (span, 2 * span))
    rise = (later - earlier) / span
    return close("$1/U$ rises at the rate $κ$", rise, predicted, 0.01)


@chapter.exhibit
def fading_tried():
    critical = at_r0(EXAMPLE_1, 1)
    mean = critical.run(3000, 1e-7).value("I", 2999 + np.arange(32) / 32).mean()
    on_the_law = close("the law", 3000 * mean, mean_i_times_t(critical.model), 0.05)
    open_critical_case.verdict(
        "At $R₀ = 1$ the cases of the 2017 model fade like $1/t$, at the predicted"
        " rate.",
        open_critical_case.sweep(chapter.sample(paper.DISEASES, 4, count=100)),
        check("Example 1 from the paper's start, in year 3000", on_the_law),
        open_critical_case.control("$R₀ = 0.9999$", EXAMPLE_1, r0=0.9999),
        open_critical_case.control("$R₀ = 1.0001$", EXAMPLE_1, r0=1.0001),
        open_critical_case.control("a $κ$ 3% too large", MISTIMED, error=1.03),
    )


@of_2021.theorem("open-threshold", given=outbreak)
def open_threshold(case, **change):
    return open_critical_case(case, **change)


@chapter.exhibit
def fading_tried_2021():
    slow = moneim2021.case(gamma=0.2, rho0=7, T=0.1)
    open_threshold.verdict(
        "At $R₀ = 1$ the cases of the 2021 model, in which the exposed infect too, also"
        " fade like $1/t$.",
        open_threshold.sweep(chapter.sample(DISEASES_2021, 4, count=50)),
        check("A slow disease under frequent campaigns", open_threshold(slow)),
        open_threshold.control("measles with $R₀ = 1.0001$", MEASLES, r0=1.0001),
        open_threshold.control("a $κ$ 3% too large", MEASLES, error=1.03),
    )


# %% [markdown]
# ## Between the bounds
#
# The papers of 2005 and 2021 work with two bounds on $R_0$, which have formulas. Their theorems need the upper one, $R_0^{\mathrm{sup}}$, to be below 1, or the lower one, $R_0^{\mathrm{inf}}$, to be above 1.
# In between they are silent, and under strong seasons that gap is wide. The results above close it.
#
# We draw diseases from both halves of each paper's gap, and follow each outbreak to its end. They lie from 3% to 95% of the way from $R_0 = 1$ to the bound, on a log scale. Nearer to 1, a run can be too slow to decide.

# %% tags=["hide-input"]
def ends_as_predicted(case, number):
    return stays(case) if number(case.model) > 1 else dies_out(case)


def between(bounds):
    """The hypothesis that a case lies between the two bounds of a paper's module."""

    def inside(case):
        return bounds.r_inf(case.model) <= 1 <= bounds.r_sup(case.model)

    return {"$R₀^inf ≤ 1 ≤ R₀^sup$": inside} | outbreak


def in_the_gap(ground, bound, seed):
    """Diseases scaled from R₀ = 1 part of the way to where `bound` is 1."""

    def place(m, depth):
        return scaled(m, exact_r0, (m.r0() / bound(m)) ** depth)

    return chapter.sample(ground, seed, place, count=50, gaps=(0.03, 0.95))


SEASONAL = at_r0(moneim2005.case(beta_swing=0.6), 0.99).but("seasons of 60%")
of_2005 = Chapter("moneim2005", SEASONAL, [SEASONAL], sweeps)


@of_2005.theorem("open-gap", given=between(moneim2005))
def open_gap_2005(case, number=exact_r0):
    return ends_as_predicted(case, number)


@chapter.exhibit
def gap_tried_2005():
    drawn = partial(in_the_gap, moneim2005.DISEASES)
    open_gap_2005.verdict(
        "Between the 2005 paper's two bounds, the disease dies out if the exact $R₀$"
        " is below 1, and persists if it is above.",
        open_gap_2005.sweep(drawn(moneim2005.r_sup, 6), "$R₀ < 1$"),
        open_gap_2005.sweep(drawn(moneim2005.r_inf, 7), "$R₀ > 1$"),
        open_gap_2005.control("the average as judge", SEASONAL, number=moneim2005.r_c),
    )


@of_2021.theorem("open-gap", given=between(moneim2021))
def open_gap_2021(case, number=exact_r0):
    return ends_as_predicted(case, number)


@chapter.exhibit
def gap_tried_2021():
    upper = moneim2021.r_sup
    open_gap_2021.verdict(
        "The same holds between the 2021 paper's two bounds: the exact $R₀$ decides.",
        open_gap_2021.sweep(in_the_gap(DISEASES_2021, upper, 5), "$R₀ < 1$"),
        open_gap_2021.sweep(in_the_gap(DISEASES_2021, moneim2021.r_inf, 6), "$R₀ > 1$"),
        open_gap_2021.control("$R₀^sup$ as judge", at_r0(MEASLES, 0.99), number=upper),
    )

# %% [markdown]
# ## What the number does not decide
#
# Above 1 a disease may return every year, [every second year, or every third](rhythms.ipynb). And a floor of $10^{-526}$ keeps it alive only in the equations: in a town, [chance can end it](chance.ipynb).
#
# Nor need $R_0$ decide in other models. The proofs rest on (2), by which an outbreak never leaves more susceptibles than there would have been without it. In the 2008 model the recovered lose their immunity but the vaccinated do not. There an outbreak can hide people from
# a pulse, and [a disease can stay with $R_0$ far below 1](eradication.ipynb). With a vaccine that protects only in part, one can stay below 1 [even without pulses or delays](../about.md#earlier-work).

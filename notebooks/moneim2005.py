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
# # Periodic vaccination and seasonal contact (Moneim and Greenhalgh, 2005)
#
# I. A. Moneim and D. Greenhalgh, "Use of a periodic vaccination strategy to control the spread of epidemics with
# seasonally varying contact rate", *Mathematical Biosciences and Engineering* 2(3), 2005, pages 591–611.
# [doi:10.3934/mbe.2005.2.591](https://doi.org/10.3934/mbe.2005.2.591)
#
# ## In brief
#
# Contact rises and falls with the seasons, and vaccination comes in waves. When does the disease die out? The paper counts
# the people whom one case infects. The disease dies out if that count is below 1 even in the season that suits it best,
# and stays if it is above 1 even in the worst. Every theorem holds in every case that we tried. The authors also conjecture
# that the plain average over the seasons is the true threshold. That is half right, and it errs on the safe side.
#
# | Part of the paper | How it fared |
# |:--|:--|
# | The disease-free solution, and extinction: Theorem 3.1, Lemma 4.1 and Theorem 4.1 | Hold |
# | Persistence: Theorem 5.1, seven lemmas and two corollaries | Hold, once a misprint in Lemma 5.4 is mended |
# | The periodic solution: Theorem 5.2 | Found in every case, though it can be unstable |
# | Section 7 | Holds, but for two harmless slips: a sign, and the direction of an inequality |
# | The conjecture | An average of at most 1 is enough for extinction, but is not needed |
#
# The paper has no parameter values and no figures, so all of those here are ours.

# %% tags=["hide-input", "staff"]
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.optimize import brentq

import seirs_lib as sl
from seirs_lib.chapter import (
    Case, Chapter, Theorem, explore, plots, preset, says,
    AboveOne, BelowOne, Equals, exact_r0, scaled,  # hypotheses
    at_most, below, close, log_at_most,  # tests
    dies_out, fate, persists, stays,  # long runs
    beside_r0, check, control, counterexample, misprint, proved, with_r0,  # evidence
)  # fmt: skip
from seirs_lib.papers import moneim2005 as paper
from seirs_lib.papers.moneim2005 import r_c, r_inf, r_sup
from seirs_lib.proofs.intervals import surely_above, surely_below
from seirs_lib.proofs.periodic import thresholds

ENDEMIC = paper.case().but("the endemic example")
CONTROLLED = paper.case(r_mean=1.5).but("the controlled example")

# %%
sweeps = True  # with False, Run All tries only your own parameters

# %% [markdown] tags=["handout"]
# ## The model
#
# Each of $N$ people is susceptible ($S$), exposed but not yet infectious ($E$), infectious ($I$) or immune ($R$). A
# fraction $p$ of babies is vaccinated at birth, and susceptibles of all ages are vaccinated at the rate $r(t)$.
# Immunity wears off, whether it came from the vaccine or from the disease.
#
# | Symbol | Meaning | Unit |
# |:--|:--|:--|
# | $\mu$ | birth and death rate | per year |
# | $1/\sigma$, $1/\gamma$, $1/\delta$ | mean latent, infectious and immune periods | years |
# | $\beta(t)$ | contact rate of one pair of people, with period $T$ | per year |
# | $r(t)$ | vaccination rate, with period $LT$ for a whole number $L$ | per year |
# | $a = \mu+\sigma$, $b = \mu+\gamma$ | our shorthand for the rates of leaving $E$ and $I$ | per year |

# %% tags=["hide-input", "illustration"]
plots.flow(
    {"S": (0, 0), "E": (1, 0), "I": (2, 0), "R": (3, 0)},
    [
        ((-0.95, 0), "S", "$μN(1-p)$      "),
        ((3.65, 0), "R", "     $μNp$"),
        ("S", "E", "$β(t) S I$"),
        ("E", "I", "$σE$"),
        ("I", "R", "$γI$"),
        ("S", "R", "vaccination $r(t) S$", -0.36),
        ("R", "S", "loss of immunity $δR$", -0.36),
    ],
    "The flows between compartments. Everyone also dies at the rate $μ$, which balances"
    " the births.",
)


# %% [markdown] tags=["handout"]
# $$
# \begin{aligned}
# S' &= \mu N(1-p) - \beta(t) S I - (\mu + r(t)) S + \delta R, \\
# E' &= \beta(t) S I - aE, \\
# I' &= \sigma E - bI, \\
# R' &= \mu N p + r(t) S + \gamma I - (\mu+\delta) R.
# \end{aligned}
# $$
#
# A *reproduction number* counts the people whom one case infects while the disease is rare. Here that depends on the
# season. The *exact* $R_0$ settles the matter: it is the number by which $\beta$ must be divided for a few cases neither to
# grow nor to fade from one cycle to the next. A few cases can invade if $R_0 > 1$, and cannot if $R_0 < 1$.

# %% [markdown]
# Here are the equations as code, with one run. Contact peaks each year, and vaccination every second year.

# %%
@dataclass(frozen=True)
class SEIRS(sl.Model):
    beta: sl.Rate
    r: sl.Rate
    N: float = 1e6
    mu: float = 0.02
    sigma: float = 36
    gamma: float = 50
    delta: float = 0.2
    p: float = 0.5

    def equations(self, S, E, I, R):
        births = self.mu * self.N
        infections = self.beta * S * I
        net_doses = self.p * births + self.r * S - self.delta * R
        return {
            "S": births - net_doses - infections - self.mu * S,
            "E": infections - (self.mu + self.sigma) * E,
            "I": self.sigma * E - (self.mu + self.gamma) * I,
            "R": net_doses + self.gamma * I - self.mu * R,
        }


# %%
def first_years(beta_swing=0.15, r_mean=0.3):
    beta = sl.Cosine(2e-4, 2e-4 * beta_swing)
    r = sl.Cosine(r_mean, 0.8 * r_mean, period=2, peak=0.5)
    run = SEIRS(beta, r).simulate({"S": 300_000, "I": 1000, "R": 699_000}, until=12)
    axes = plots.panels(2)
    for ax, name in zip(axes, "SI", strict=True):
        plots.label(run.plot(name, ax=ax), "people")
    plots.show(axes, "Each outbreak uses up susceptibles, and the next waits for more.")
    same = np.isclose(run.value("I", 12), ENDEMIC.run(12).value("I", 12))
    says("Here are the equations as code", same)


first_years()


# %% [markdown]
# ## See the threshold
#
# $R_0$ has no simple formula, though we can compute it. The paper works with two simpler numbers,
# $R_0^{\mathrm{inf}}$ and $R_0^{\mathrm{sup}}$, which lie on either side of it. Raise the vaccination rate until the disease
# dies out. Which of the three has just crossed 1? On the site, every parameter can be changed here.

# %% tags=["hide-input"]
def effort_needed(number):
    return brentq(lambda r_mean: number(paper.case(r_mean=r_mean).model) - 1, 0, 3)


preset("endemic", ENDEMIC, "The endemic example", until=30)
preset("controlled", CONTROLLED, "The controlled example", until=30)
if sweeps:
    explore(
        "mean vaccination rate (per year)",
        np.linspace(0, 1.5, 31),
        lambda r_mean: paper.case(r_mean=r_mean),
        {"$R₀^inf$": r_inf, "$R₀^sup$": r_sup},
        30,
        f"The upper bound asks for a mean rate of {effort_needed(r_sup):.2f} a year,"
        f" where {effort_needed(exact_r0):.2f} is enough.",
    )

# %% [markdown]
# ### Your own disease
#
# The paper allows any positive, continuous periodic rates. We take cosines, each with a mean and a relative *swing*:
#
# $$
# \begin{aligned}
# \beta(t) &= \beta_{\text{mean}}\,[1 + \beta_{\text{swing}} \cos(2\pi t/T)], \\
# r(t) &= r_{\text{mean}}\,[1 + r_{\text{swing}} \cos(2\pi (t - r_{\text{peak}})/LT)].
# \end{aligned}
# $$
#
# The run above is our <span data-preset="endemic">*endemic example*</span>. Its latent period is ten days, its infectious period a week and its immunity five years.
# Our <span data-preset="controlled">*controlled example*</span> is the same with `r_mean = 1.5`. To run
# every check on your own disease, change the notebook's `parameters` cell, or [use `seirs run`](../book/rerun.md).

# %% tags=["parameters"]
N = 1000000.0  # population, in people
mu = 0.02  # birth and death rate, per year
sigma = 36.0  # rate of becoming infectious, per year
gamma = 50.0  # recovery rate, per year
delta = 0.2  # rate of losing immunity, per year
p = 0.5  # fraction of babies who are vaccinated
beta_mean = 0.0002  # mean contact rate of one pair of people, per year
beta_swing = 0.15  # seasonal swing of contact, as a fraction of its mean
T = 1.0  # period of the seasons, in years
r_mean = 0.3  # mean vaccination rate, per year
r_swing = 0.8  # swing of vaccination, as a fraction of its mean
r_peak = 0.5  # time at which vaccination peaks, in years
L = 2  # seasons in one cycle of vaccination, a whole number
s0 = 0.3  # fraction susceptible at the start
i0 = 0.001  # fraction infectious at the start; the rest are immune

# %% tags=["hide-input"]
mine = paper.case(
    N, mu, sigma, gamma, delta, p, beta_mean, beta_swing, T,
    r_mean, r_swing, r_peak, L, s0, i0,
)  # fmt: skip

# Until you change the cell above, one of these stands in if it misses a hypothesis.
every_baby = ENDEMIC.but("the endemic example with $p = 1$", p=1.0)
chapter = Chapter("moneim2005", mine, [ENDEMIC, CONTROLLED, every_baby], sweeps)

has_cases = {"$I(0) > 0$": lambda case: case.start["I"] > 0}
sup_below_one = {"$R₀^sup < 1$": BelowOne(r_sup)}
inf_above_one = {"$R₀^inf > 1$": AboveOne(r_inf)}
invaded = inf_above_one | has_cases
can_invade = {"$R₀ > 1$": AboveOne(exact_r0)} | has_cases
cannot_invade = {"$R₀ ≤ 1$": lambda case: case.model.r0() <= 1}
chapter.your_run(
    {
        "$R₀^inf$": r_inf,
        "exact $R₀$": exact_r0,
        "average $R₀^c$": r_c,
        "$R₀^sup$": r_sup,
    },
    [
        ("Theorem 4.1", sup_below_one, "the disease dies out"),
        ("Theorem 5.1", invaded, "the disease stays"),
        ("The sharp form of Theorem 4.1", cannot_invade, "the disease dies out"),
        ("The sharp form of Theorem 5.1", can_invade, "the disease stays"),
    ],
)

# %% [markdown]
# The paper's theorems say nothing when 1 lies between its two numbers. Their *sharp forms* put the exact $R_0$ in place of both,
# and so always apply. They are not in the paper, and [an essay](../book/beyond/threshold.ipynb) proves them.

# %% tags=["hide-input"]
anywhere = chapter.sample(paper.DISEASES, 1)
extinct = chapter.sample(paper.DISEASES, 2, sup_below_one)
endemic = chapter.sample(paper.DISEASES, 3, inf_above_one)

# A comparison with the exact R₀ needs no long run, so it gets far wider ranges.
wide = with_r0(chapter.sample(paper.GROUND, 11))


# %% [markdown] tags=["handout"]
# ## Three reproduction numbers
#
# Without infection $R = N - S$, and one linear equation is left:
#
# $$S' = N[\mu(1-p)+\delta] - (\mu+\delta+r(t))\,S.$$
#
# All its solutions tend to one periodic solution $\hat S(t)$, the *disease-free solution*. That is the paper's Theorem 3.1.
#
# Now add one case. A newly infected person survives the latent period with the chance $\sigma/a$, is then infectious for
# $1/b$ years, and infects others at the rate $y(t) = \beta(t)\hat S(t)$. If $y$ were constant, the reproduction number would be
# $\sigma y/(ab)$. But $y$ varies, so which value should we use?
#
# The paper tries three. One is the mean $\bar y$. The other two are the extremes of $Z(t)$, an average of $y$ over the
# recent past, which forgets at the rate at which people leave $E$:
#
# $$Z(t) = \int_0^\infty a\,e^{-a\zeta}\, y(t-\zeta)\,d\zeta.$$
#
# $$
# \begin{gathered}
# R_0^c = \frac{\sigma\,\bar y}{ab}, \\
# R_0^{\mathrm{sup}} = \frac{\sigma \max Z}{ab}, \qquad
# R_0^{\mathrm{inf}} = \frac{\sigma \min Z}{ab}.
# \end{gathered}
# $$

# %% tags=["hide-input", "illustration"]
def three_numbers(sigma=36, beta_swing=0.15, r_swing=0.8):
    m = paper.case(sigma=sigma, beta_swing=beta_swing, r_swing=r_swing).model
    t = np.linspace(0, 4, 801)
    y = partial(paper.y, m)
    Z = paper.smoothed(y, m.mu + m.sigma, m.period, t)
    ax = plots.panels(height=2.9)
    ax.plot(t, paper.per_y(m) * y(t), "--", color=plots.GREY, label="$σy(t)/(ab)$")
    ax.plot(t, paper.per_y(m) * Z, color=plots.BLUE, label="$σZ(t)/(ab)$")
    for number, name in (r_sup, "sup"), (r_c, "c"), (r_inf, "inf"):
        value = number(m)
        plots.line(ax, value, color=plots.RED)
        ax.text(4.04, value, rf"$R_0^\mathrm{{{name}}}$ = {value:.2f}", va="center")
    plots.label(ax, "new cases per case", xlim=(0, 4))
    plots.show(
        ax,
        "The three numbers for the endemic example. The latent period is short, so $Z$"
        " follows $y$ closely, and the two bounds are far apart.",
        legend="below",
    )


three_numbers()


# %% [markdown] tags=["handout"]
# ## When the disease dies out
#
# > **Theorem 4.1.** If $R_0^{\mathrm{sup}} < 1$, every solution tends to the disease-free one, which is stable.
#
# A disease that cannot replace itself even in its best season cannot last, however large the outbreak.

# %% [markdown]
# ### Why it is true
#
# The proof follows the highest levels $E^\infty$ and $I^\infty$ that $E$ and $I$ keep coming back to.
#
# 1. **Infection never adds susceptibles.** So in the long run $S \le \hat S$ ([Lemma 4.1](#life-without-the-disease)).
# 2. **A ceiling on $I$ gives one on $E$.** The exposed are those infected a time $\zeta$ ago who have not yet moved on, so
#    $E(t) = \int_0^\infty e^{-a\zeta}\,(\beta S I)(t-\zeta)\,d\zeta$. With step 1, that gives $E^\infty \le I^\infty \max Z/a$. This is where $Z$ comes from.
# 3. **A ceiling on $E$ gives one on $I$.** From $I' = \sigma E - bI$ we get $I^\infty \le \sigma E^\infty/b$.
# 4. **Each round lowers the ceiling.** Together they say $I^\infty \le R_0^{\mathrm{sup}} I^\infty$, which leaves only $I^\infty = 0$. With the infection gone, $S$ tends to $\hat S$.
#
# *Stable* also means that a small outbreak stays small. The paper does not spell that out, and [we add it below](#half-of-the-conjecture-holds).
#
# ### Does it hold?
#
# Here is the theorem as code. A *case* is a model with a start. A small $I$ may be only a trough, so `dies_out` [runs on until the trend is clear, or gives up](../book/methods.md#what-a-numerical-check-can-show).

# %%
@chapter.theorem("theorem-4.1", given=sup_below_one)
def theorem_4_1(case):
    stable = at_most("a few cases do not grow", case.model.growth_rate(), 0, scale=1)
    return dies_out(case) & stable


# %% [markdown]
# We try every theorem on your disease, on a *sweep* of random diseases that meet its hypothesis, and on a *control*, where the test ought to fail.

# %% tags=["hide-input"]
theorem_4_1.verdict(
    "If $R₀^sup < 1$, the disease dies out from any start.",
    theorem_4_1.sweep(extinct),
    beside_r0("R₀^sup", r_sup, wide, above=True),
    theorem_4_1.control("the endemic example, where $R₀^sup > 1$", ENDEMIC),
)


# %% [markdown] tags=["handout"]
# ## When the disease stays
#
# > **Theorem 5.1.** If $R_0^{\mathrm{inf}} > 1$, there is a floor $\eta_0 > 0$ that every solution with $I(0) > 0$ ends up
# > above. The floor depends only on the parameters. The time to reach it also depends on $I(0)$, but on nothing else.
#
# A disease that more than replaces itself even in its worst season always comes back from a trough.

# %% [markdown]
# ### Why it is true
#
# Choose a very small number of cases, $\varepsilon_0$, and call any time with $I < \varepsilon_0$ a *dip*. The proof shows that a dip ends itself.

# %% tags=["hide-input"]
@chapter.exhibit
def a_dip(beta_mean=0.0002, r_mean=0.3):
    case = paper.case(beta_mean=beta_mean, r_mean=r_mean)
    m = case.model
    eps0 = paper.constants(m).eps0
    emptied = case.but(start={"S": 0, "E": 0, "I": eps0})
    run = emptied.run(14)
    t = np.linspace(0, 14, 1401)
    back = t[np.argmax(run.value("I", t) > 1.001 * eps0)]
    left, right = axes = plots.panels(2)
    left.plot(t, run.value("S", t) / m.N, label="$S$")
    left.plot(t, m.disease_free(t)["S"] / m.N, "--", color=plots.GREY, label="$Ŝ$")
    plots.label(left, "susceptible fraction $S/N$", "Step 1")
    plots.log_curve(right, t, run.log("I", t), color=plots.RED, label="$I$")
    plots.line(right, np.log(eps0), "$ε₀$")
    plots.label(right, "infectious people $I$", "Steps 2 to 4")
    plots.shade(axes, 0, back)
    plots.show(
        axes,
        "A dip (shaded) in the endemic example, from $S = 0$. While cases are few, $S$"
        f" climbs towards $Ŝ$, and after {back:.1f} years the disease is back.",
    )
    preset("dip", emptied, "A dip, from no susceptibles", until=14)
    longest = paper.longest_dip(m)
    says("allows a dip of 505 years", longest)
    log_eta0 = np.log(eps0) - (m.mu + m.gamma) * longest
    says("10^{-11000}", round(log_eta0 / np.log(10), -3))


# %% [markdown]
# 1. **In a dip, susceptibles build up.** Few are infected, so few are exposed or newly immune, and $S$ climbs almost to $\hat S$.
# 2. **Meanwhile some infection is left.** People leave $E$ and $I$ no faster than at the rates $a$ and $b$, and those in $I$ keep
#    exposing a few susceptibles. So after that wait $E$ and $I$ are tiny, but above levels that we know in advance.
# 3. **Then the infection grows.** Run steps 2 and 3 of Theorem 4.1 with floors in place of ceilings. Each round raises the
#    floor by a factor of nearly $R_0^{\mathrm{inf}}$. So $I$ grows at least at some rate $\lambda_1 > 0$, and is back at
#    $\varepsilon_0$ within a known time $\tilde T$.
# 4. **In that time it can fall only so far.** Since $I' \ge -bI$, it never gets below $\eta_0 = \varepsilon_0 e^{-b\tilde T}$.
#
# In <span data-preset="dip">this dip</span> $I$ is a tiny fraction of one person. A real disease would be gone until someone brought it back.
#
# ### Does it hold?
#
# The paper's floor is there to be positive, not to be accurate. For the endemic example, with our choice of its free constants, the proof allows a dip of 505 years,
# and gives $\eta_0 \approx 10^{-11000}$. No run could fail a test against that. So we test that $I$ keeps coming back and
# does not slide away, and that $R_0^{\mathrm{inf}}$ is never above the exact $R_0$. [The small print](#a-dip-step-by-step) tests steps 1 to 3.

# %% tags=["hide-input"]
theorem_5_1 = Theorem(chapter, "theorem-5.1", stays, invaded)
theorem_5_1.verdict(
    "If $R₀^inf > 1$, the disease stays.",
    theorem_5_1.sweep(endemic),
    beside_r0("R₀^inf", r_inf, wide, above=False),
    theorem_5_1.control("the controlled example, where $R₀^inf < 1$", CONTROLLED),
)


# %% [markdown]
# ## A solution that repeats
#
# > **Theorem 5.2.** If $R_0^{\mathrm{inf}} > 1$, as in all of Section 5, there is a solution of period $LT$ on which the disease is present.
#
# ### Why it is true
#
# 1. The *period map* takes the state at $t = 0$ to the state at $t = LT$. A periodic solution is a fixed point of this map.
# 2. The states with $I \ge \eta_0$ form a closed and bounded set. It is also *convex*: it holds the straight line between any two of
#    its points. By Theorem 5.1, repeating the map brings all nearby states into that set within one fixed number of steps, and keeps them there.
# 3. A continuous map that does so must leave some point of the set where it is. This is Horn's fixed-point theorem, a
#    relative of the fact that a stirred cup of tea has a point that has not moved.
#
# The argument does not say where that point is, or whether it attracts. Each cycle multiplies a small disturbance by the
# eigenvalues of the map's derivative, which are called *multipliers*. The solution is stable if all are less than 1 in size.
# With a swing of 0.3 in the endemic example's $\beta$, the largest multiplier is $-1.58$. A disturbance changes sign with each cycle and grows, so that large
# and small outbreaks take turns, and our run ends on <span data-preset="eight-years">an eight-year cycle</span>.
#
# ### Does it hold?
#
# A simulation finds only stable solutions, so `paper.orbit` looks for the fixed point by Newton's method. We then run the model from there for one period.

# %% tags=["hide-input"]
@chapter.theorem("theorem-5.2", given=inf_above_one)
def theorem_5_2(case, orbit=None):
    orbit = orbit or paper.orbit(case.model)
    t = np.linspace(0, case.model.period, 201)
    run = case.but(start=orbit.start).run(t[-1], rtol=1e-11)
    logs = np.array([run.log(name, t) for name in "SEIR"])
    return close("it repeats after $LT$", logs[:, -1], logs[:, 0], 1e-6, scale=1)


@chapter.exhibit
def judge_theorem_5_2():
    orbits = sl.sweep(paper.orbit, [case.model for case in endemic])
    unstable = sum(not orbit.stable for orbit in orbits)
    stormy = paper.case(beta_swing=0.3)
    orbit = paper.orbit(stormy.model)
    by_scipy = theorem_5_2(replace(stormy, second_solver=True), orbit)
    repels = below("1 < largest multiplier", 1, abs(orbit.multipliers[0]))
    wrong = paper.orbit(ENDEMIC.model)
    theorem_5_2.verdict(
        "If $R₀^inf > 1$, there is a solution of period $LT$ with the disease present."
        " It need not be stable.",
        theorem_5_2.sweep(endemic, f"{unstable} of the orbits are unstable", orbits),
        check("The unstable orbit above, by SciPy's LSODA", by_scipy & repels),
        theorem_5_2.control("the orbit of a smaller swing", stormy, orbit=wrong),
    )
    preset("eight-years", stormy, "An eight-year cycle", until=100)
    says("the largest multiplier is $-1.58", orbit.multipliers[0].real)
    first, second, third = stormy.run(400).log("I", [392, 396, 400])
    says("an eight-year cycle", abs(third - first) < 0.01 < abs(third - second))


# %% [markdown] tags=["handout"]
# ## The conjecture
#
# > **Conjecture (Section 7).** The disease-free solution is stable, and every solution tends to it, if and only if $R_0^c \le 1$.
#
# While cases are few, $S$ follows $\hat S$, and the infection obeys linear equations:
#
# $$E' = y(t)\,I - aE, \qquad I' = \sigma E - bI.$$
#
# These decay if the exact $R_0$ is below 1, and grow if it is above. So the conjecture asks whether $R_0^c$ is $R_0$.

# %% [markdown]
# The authors say clearly that they could not prove it. They had grounds: they cite Shulgin, Stone and Agur (1998), for whom the
# same average decides invasion in a model with no latent period. The answer is not new: by their abstract,
# [Ma and Ma (2006)](../book/about.md#earlier-work) find that with a latent period an average below 1 is sufficient for extinction, and not necessary.
#
# ### Half of the conjecture holds
#
# **The average is never too low.** With a latent period, a bad season costs a disease more than a good one repays.
# [The essay on averages](../book/beyond/averages.ipynb#a-bad-season-costs-more-than-a-good-one-repays) proves in three steps that $R_0 \le R_0^c$, with equality only if $y$ is constant.
#
# **If $R_0 < 1$, the disease dies out.** The linear equations then decay, and still do if $\hat S$ is raised a little. By Lemma 4.1, $S$ ends below
# that raised level. Fewer susceptibles can only mean less of both $E$ and $I$, so these end below a decaying solution. If $S$ starts near
# $\hat S$, it is below that level from the start. So a small outbreak also stays small, which is stability.
#
# **So the "if" holds.** $R_0^c \le 1$ gives $R_0 < 1$, unless $R_0^c = 1$ and $y$ is constant. [The essay on the
# threshold](../book/beyond/threshold.ipynb#at-or-below-1-the-disease-dies-out) covers that last case, where $R_0 = 1$.
#
# **The "only if" fails.** Take the endemic example, <span data-preset="counterexample">double the vaccination</span>, and raise the swing in $\beta$ to 0.6. We
# [enclose both numbers](../book/methods.md#what-is-proved) by interval arithmetic, and find $R_0 < 1 < R_0^c$. So this
# disease dies out from every start, although its average is above 1. With <span data-preset="gap-persists">16% more
# contact</span> it stays. The paper's two theorems apply to neither case.

# %% tags=["hide-input"]
average_at_most_one = {"$R₀^c ≤ 1$": lambda case: r_c(case.model) <= 1}
conjecture = Theorem(chapter, "conjecture", dies_out, average_at_most_one)


@chapter.exhibit
def judge_conjecture():
    m = paper.case(r_mean=0.6, beta_swing=0.6).model
    name = "a mean $r$ of 0.6 and a swing of 0.6 in $β$"
    case = Case(m, {"S": 3e5, "E": 1e3, "I": 1e3}, name)
    enclosed = thresholds(m)
    below_one = chapter.sample(paper.DISEASES, 5, BelowOne(r_c))
    claimed = "conjectured: the disease dies out if and only if $R₀^c ≤ 1$"
    instead = "that is sufficient, but not necessary; the threshold is the exact $R₀$"
    fades = surely_below("$R₀$", enclosed.r0, 1, places=6)
    high = surely_above("$R₀^c$", enclosed.mean_of_product, 1, places=6)
    conjecture.verdict(
        "The conjecture is half true: $R₀^c ≤ 1$ is sufficient for the disease to die"
        " out, but not necessary.",
        conjecture.sweep(below_one, "$R₀^c < 1$ is sufficient"),
        conjecture.control("the endemic example, where $R₀^c > 1$", ENDEMIC),
        counterexample(persists, case, {"$R₀^c > 1$": AboveOne(r_c)}, claimed, instead),
        proved("the same case", fades & high),
        kind="conjecture",
    )
    busier = replace(case, model=scaled(m, r_c, 1.2))
    preset("counterexample", case, "The average is above 1, yet it dies out", 30)
    preset("gap-persists", busier, "Between the bounds, and it stays", until=30)
    says("16% more contact</span> it stays", 1.2 / r_c(m) - 1, bool(stays(busier)))
    says("apply to neither case", r_inf(busier.model) < 1 < r_sup(m))


# %% [markdown]
# ## When is a wave of vaccination better than a constant rate?
#
# > **Section 8.** If the conjecture is true, periodic vaccination has an advantage over constant vaccination. It can eradicate the disease
# > even if at times few are vaccinated, because only the mean of $\beta\hat S$ has to be low.
#
# This needs only the half of the conjecture that holds. To be fair, we give both schedules the same number of doses, which
# [leaves the same mean of $\hat S$](../book/beyond/averages.ipynb#what-a-campaign-saves). But a wave can put the low of $\hat S$ into the season of
# high contact, and so lower the mean of $\beta\hat S$. We take a yearly wave that falls to zero, a swing of 0.5 in $\beta$ and $\delta = 1$, and choose
# $\beta$ so that <span data-preset="constant-rate">constant vaccination</span> just fails, with $R_0 = 1.02$. Then
# <span data-preset="early-wave">a wave three months ahead of the peak of contact</span> succeeds.

# %% tags=["hide-input"]
def wave(constant, month):
    """A yearly wave that peaks in this month, and uses as many doses as `constant`."""
    doses = paper.doses_a_year(constant.model)

    def with_mean(rate):
        return constant.but(r=sl.Cosine(rate, rate, 1, month / 12))

    def extra_doses(rate):
        return paper.doses_a_year(with_mean(rate).model) - doses

    rate = constant.model.r.mean
    return with_mean(brentq(extra_doses, rate / 4, 5 * rate, xtol=1e-10))


@chapter.exhibit
def judge_waves():
    constant = paper.case(delta=1, beta_swing=0.5, r_mean=2, r_swing=0)
    constant = replace(constant, model=scaled(constant.model, exact_r0, 1.02))
    early = wave(constant, -3)
    chapter.claim(
        "periodic-advantage",
        "With the same doses, a well-timed wave of vaccination can eradicate a disease"
        " that a constant rate cannot.",
        check("A constant rate", persists(constant)),
        check("A wave that peaks three months before contact does", dies_out(early)),
        control("a wave that peaks three months late", dies_out(wave(constant, 3))),
        kind="remark",
    )
    preset("constant-rate", constant, "A constant rate just fails", until=50)
    preset("early-wave", early, "The same doses in an early wave", until=50)


# %% [markdown]
# ## Where to go next
#
# - [The essay on the threshold](../book/beyond/threshold.ipynb) proves that the exact $R_0$ decides the cases between the paper's two bounds.
# - [The essay on averages](../book/beyond/averages.ipynb) finds how far $R_0^c$ can miss, and when an average is not safe.
# - [Five exercises](../book/exercises/moneim2005.ipynb) work out the three numbers for one disease, by hand and by computer.
#
# ## The lemmas and the small print
#
# This part is for the reader who has the paper open. Numbers in round brackets are those of its equations.
#
# ### Solutions make sense
#
# > **Invariance (Section 2).** A solution that starts with $S, E, I, R \ge 0$ and $S+E+I+R = N$ stays so.
#
# The total $P$ obeys $P' = \mu N - \mu P$, so it stays at $N$. Every outflow is proportional to the compartment that it leaves,
# so none can fall below zero. Our solver follows all four equations and never clips a value, so both parts are real tests.

# %% tags=["hide-input"]
@chapter.theorem("invariance")
def invariance(case, names="SEIR"):
    N = case.model.N
    t = case.times(0, 20 * case.model.period)
    run = case.run(t[-1])
    values = np.array([run.value(name, t) for name in names])
    total = close("the total is $N$", values.sum(axis=0), N, 1e-8)
    return total & at_most("none is negative", 0, values, 1e-12, scale=N)


invariance.verdict(
    "Solutions stay non-negative, and add up to $N$.",
    invariance.sweep(anywhere),
    invariance.control("a total that leaves out the exposed", ENDEMIC, names="SIR"),
)


# %% [markdown]
# ### Life without the disease
#
# > **Theorem 3.1.** There is exactly one disease-free solution $\hat S(t)$ of period $LT$, and every other solution without
# > infection approaches it.
#
# Between the times $s$ and $t$, a gap between two solutions shrinks by the factor
#
# $$\phi(s,t) = \exp\left(-\int_s^t (\mu+\delta+r(\tau))\,d\tau\right).$$
#
# So each cycle shrinks all gaps, at least by the factor $e^{-\mu LT}$, and such a map has one fixed point. It is formula (9):
#
# $$\hat S(t) = \frac{N[\mu(1-p)+\delta]}{1-\phi(0,LT)} \int_t^{t+LT} \phi(\zeta, t+LT)\,d\zeta.$$
#
# We evaluate (9) by quadrature. Runs from $S = 0$ and from $S = N$ must each equal it, plus a shrinking gap.
#
# > **Lemma 4.1.** In the long run there are no more susceptibles than without the disease: $\limsup\,(S - \hat S) \le 0$.
#
# Infection only takes people away from $S$. We test what the proof gives, that $S(t) - \hat S(t) \le [S(0) - \hat S(0)]\,\phi(0,t)$ at all times.

# %% tags=["hide-input"]
@chapter.theorem("theorem-3.1")
def theorem_3_1(case, error=1.0):
    m = case.model
    t = m.period * np.array([0, 0.3, 1, 2.7, 10])
    s_hat = error * np.array([paper.s_star(m, time) for time in t])
    predicted = [s_hat + (S - s_hat[0]) * paper.fading(m, 0, t) for S in (0, m.N)]
    found = [m.simulate({"S": S}, t[-1], rtol=1e-11).value("S", t) for S in (0, m.N)]
    shrinking = paper.fading(m, 0, m.period)
    enough = at_most("gaps shrink enough", shrinking, np.exp(-m.mu * m.period), 1e-12)
    return close("(9)", found, predicted, 1e-8, m.N) & enough


theorem_3_1.verdict(
    "Formula (9) is the one disease-free periodic solution, and it attracts the rest.",
    theorem_3_1.sweep(anywhere),
    theorem_3_1.control("a formula that is 1% too large", ENDEMIC, error=1.01),
)


@chapter.theorem("lemma-4.1")
def lemma_4_1(case, speed=1):
    m = case.model
    t = case.times(0, 20 * m.period)
    excess = case.run(t[-1], rtol=1e-10).value("S", t) - m.disease_free(t)["S"]
    bound = excess[0] * paper.fading(m, 0, t) ** speed
    return at_most("the bound on $S − Ŝ$", excess, bound, 1e-8, scale=m.N)


crowded = CONTROLLED.but(start={"S": 9e5, "I": 1})
lemma_4_1.verdict(
    "Any excess of $S$ over the disease-free solution fades away.",
    lemma_4_1.sweep(endemic, "the disease persists"),
    lemma_4_1.sweep(extinct, "it dies out"),
    lemma_4_1.control("an excess that fades twice as fast", crowded, speed=2),
)


# %% [markdown]
# ### A dip, step by step
#
# From here to the end of Section 6, the paper assumes $R_0^{\mathrm{inf}} > 1$. Its constants make the four steps of Theorem 5.1 exact.
#
# | Constant | Its job | In the endemic example |
# |:--|:--|:--|
# | $\lambda_1$ | A rate at which a few cases must grow, in step 3 | 2.66 a year, where the true rate is 11.3 |
# | $\varepsilon_0$ | The top of a dip: so few cases that they leave $S$ near $\hat S$ | 28.8 people |
# | $\psi$ | A little slack, for what is left of the start | 14.4 people |
#
# Let $\bar R(\lambda)$ be $R_0^{\mathrm{inf}}$ with $e^{-(a+\lambda)\zeta}$ for $e^{-a\zeta}$. It is smaller, because a growing disease had fewer
# cases in the past. With $S = \hat S$, cases could keep up any rate $\lambda$ for which $b\bar R(\lambda) \ge b + \lambda$. The paper asks for more, to be safe.
#
# > **Definitions 5.1 to 5.3.** Exactly one $\lambda_1 > 0$ satisfies (14),
# >
# > $$(a+\lambda_1)(b+\lambda_1) = ab\,[\bar R(\lambda_1) + 1]/2,$$
# >
# > and there are positive $\varepsilon_0$ and $\psi$, below the paper's limits, that satisfy (15).
#
# Inequality (15) says that the shortfall of $S$ in a dip, $2\psi + C\varepsilon_0$, uses up less than half of the excess of $\bar R$ over 1. Here
# $C = 1 + \beta_{\max}N/a + 2\gamma/(\mu+\delta)$, by the next two lemmas. We take 90% of each of the paper's limits.

# %% tags=["hide-input"]
@chapter.theorem("equation-14", given=inf_above_one)
def equation_14(case, stretch=1):
    m = case.model
    c = paper.constants(m)
    a = m.mu + m.sigma
    b = m.mu + m.gamma
    lam = stretch * c.lam1
    r_bar = np.array([r_inf(m, multiple * lam) for multiple in (0, 1, 2)])
    C = 1 + paper.highest(m, "beta") * m.N / a + 2 * m.gamma / (m.mu + m.delta)
    margin = (c.r_bar - 1) * a * b * (1 - c.eta) / (2 * m.sigma * c.beta_sup)
    return (
        below("the right side falls, so one root", r_bar[1:], r_bar[:-1], by=1e-12)
        & close("(14)", (a + lam) * (b + lam), a * b * (r_bar[1] + 1) / 2, 1e-9)
        & below("$ε₀$ and $ψ$ are positive", 0, [c.eps0, c.psi])
        & below("(15)", 2 * c.psi + C * c.eps0, margin)
        & below("$λ₁$ is below the true rate", lam, m.growth_rate())
    )


@chapter.exhibit
def judge_constants():
    equation_14.verdict(
        "The constants of Definitions 5.1 to 5.3 exist, and satisfy (14) and (15).",
        equation_14.sweep(endemic),
        equation_14.control("a $λ₁$ that is 1% too large", ENDEMIC, stretch=1.01),
    )
    m = ENDEMIC.model
    c = paper.constants(m)
    says("2.66 a year, where the true rate is 11.3", c.lam1, m.growth_rate())
    says("28.8 people", c.eps0)
    says("14.4 people", c.psi)


# %% [markdown]
# **Step 1: few infectious people leave many susceptible.**
#
# > **Lemma 5.1.** If $I(0) = \varepsilon_0$ and $I$ stays at or below $\varepsilon_0$, then after some time $E < \beta_{\max} N \varepsilon_0/a + \psi$.
#
# > **Lemma 5.2.** If $I$ stays at or below $\varepsilon_0$, then after some time $R \le \hat R + 2\gamma\varepsilon_0/(\mu+\delta) + \psi$, where $\hat R = N - \hat S$.
#
# Neither time depends on the start. In both, $\psi$ covers an initial excess that fades, and we test with that excess in its place. No solution stays below $\varepsilon_0$ for ever,
# so we test each bound for as long as $I$ does. A hard case is a *level* disease, with no seasons, no vaccination and $R_0 = 1.001$, whose $I$ stays just under $\varepsilon_0$.

# %% tags=["hide-input"]
def at_the_edge(number, **parameters):
    """A disease whose R₀^inf is this number."""
    case = paper.case(**parameters)
    return replace(case, model=scaled(case.model, r_inf, number))


def while_rare(case):
    """Times from a start at I = ε₀ for as long as I ≤ ε₀, the state then, and ε₀."""
    m = case.model
    eps0 = paper.constants(m).eps0
    start = {"S": min(case.start["S"], m.N - eps0), "E": 0, "I": eps0}
    t = 20 * m.period * np.linspace(0, 1, 2001) ** 2  # closest together at the start
    run = case.but(start=start).run(t[-1], rtol=1e-10)
    rare = np.maximum.accumulate(run.value("I", t)) <= eps0 * (1 + 1e-9)
    return t[rare], run.at(t[rare]), eps0


@chapter.theorem("lemma-5.1", given=inf_above_one)
def lemma_5_1(case, share=1):
    m = case.model
    _, state, eps0 = while_rare(case)
    bound = share * paper.highest(m, "beta") * m.N * eps0 / (m.mu + m.sigma)
    return at_most("the bound on $E$", state["E"], bound)


@chapter.theorem("lemma-5.2", given=inf_above_one)
def lemma_5_2(case, share=1):
    m = case.model
    t, state, eps0 = while_rare(case)
    excess = state["R"] - m.disease_free(t)["R"]
    added = excess - max(excess[0], 0) * paper.fading(m, 0, t)
    bound = share * 2 * m.gamma * eps0 / (m.mu + m.delta)
    solver_error = 1e-8 * m.N
    return at_most("the bound on $R$", added.max(), bound + solver_error)


level = at_the_edge(
    1.001, sigma=100, gamma=0.1, delta=5, p=0, r_mean=0, beta_swing=0, s0=1, i0=0
)
lemma_5_1.verdict(
    "While $I ≤ ε₀$, the exposed stay below the stated bound.",
    lemma_5_1.sweep(endemic),
    check("The level disease", lemma_5_1(level)),
    lemma_5_1.control("a bound 1% lower, on that disease", level, share=0.99),
)
lemma_5_2.verdict(
    "While $I ≤ ε₀$, the immune stay below the stated bound.",
    lemma_5_2.sweep(endemic),
    check("The level disease", lemma_5_2(level)),
    lemma_5_2.control("40% of the bound, on that disease", level, share=0.4),
)

# %% [markdown]
# **Step 2: some infection is left.** Susceptibles leave at a rate of at most $h = \beta_{\max}N + \mu + r_{\max}$. So a steady inflow brings $S$ to half of
# inflow$/h$ within the time $T_3 = (\ln 2)/h$. Also $I(t) \ge \varepsilon_0 e^{-bt}$. Together they keep some people exposed.
#
# > **Lemma 5.3.** Let $p < 1$ and $I(0) = \varepsilon_0$. Let $x$ be the least whole number with $xLT \ge T_3$, and put
# > $T_2 = (x+1)LT$ and $S_1 = \mu N(1-p)/(2h)$. Then $E(T_2) \ge E_1$, where
# >
# > $$E_1 = \varepsilon_0 S_1\, e^{-aT_2}\, e^{-\gamma xLT} \int_0^{LT} \beta(\tau) e^{-\gamma\tau} d\tau.$$
#
# > **Lemma 5.4.** If $p = 1$, susceptibles come only from lost immunity, and $R$ needs the time
# > $T_4 = (\ln 2)/(\mu+\delta)$ to build up. The same bound holds with $xLT \ge T_3 + T_4$, with
# > $\delta\mu N/(4h(\mu+\delta))$ for $S_1$, and with $e^{-aT_4}$ for $e^{-aT_2}$.
#
# That last change is a misprint: the argument gives $e^{-aT_2}$ again, which is smaller. As printed the lemma can fail. In the endemic example, put
# $p = 1$, $\mu = \gamma = 0.1$, $\sigma = 36$, $\delta = 26$, a constant $\beta = 2.03 \times 10^{-7}$, a mean $r$ of 0.03 and $L = 3$. Then $R_0^{\mathrm{inf}} = 1.006$.
# A start from $S = E = 0$ and $I = \varepsilon_0$ gives $E(T_2) = 7.57$, where the printed $E_1$ is 14.21. With $T_2$ the lemma holds, and Theorem 5.1 needs no more.
# Its proof has $T_4$ for $T_2$ too, and our 505 years are worked out with $T_2$.
#
# We start from $S = E = 0$. For most diseases these bounds are many powers of ten too low. They come nearest for a *slow* one, whose stages outlast most lives.

# %% tags=["hide-input"]
slow = at_the_edge(
    1.05, mu=0.5, sigma=0.4, gamma=0.03, r_mean=0.01, p=0.2, delta=0.01, T=0.4, L=1
)


def exposed_and_floor(case, as_printed=False):
    """The logarithms of E(T₂) and of E₁."""
    eps0 = paper.constants(case.model).eps0
    T2, log_E1 = paper.restart(case.model, eps0, as_printed)
    return case.but(start={"S": 0, "E": 0, "I": eps0}).run(T2).log("E", T2), log_E1


@chapter.theorem("lemma-5.3", inf_above_one | {"$p < 1$": lambda c: c.model.p < 1})
def lemma_5_3(case, times=1):
    log_E, log_E1 = exposed_and_floor(case)
    return log_at_most("$E₁ ≤ E(T₂)$", np.log(times) + log_E1, log_E)


@chapter.theorem("lemma-5.4", given=inf_above_one | {"$p = 1$": Equals("p", 1)})
def lemma_5_4(case, as_printed=False):
    log_E, log_E1 = exposed_and_floor(case, as_printed)
    return log_at_most("$E₁ ≤ E(T₂)$", log_E1, log_E)


lemma_5_3.verdict(
    "For $p < 1$, at least $E₁$ people are exposed at the time $T₂$.",
    lemma_5_3.sweep(endemic),
    check("The slow disease", lemma_5_3(slow)),
    lemma_5_3.control("ten times $E₁$, on that disease", slow, times=10),
)


@chapter.exhibit
def judge_lemma_5_4():
    case = paper.case(beta_mean=2.03e-7, beta_swing=0, r_mean=0.03, L=3)
    case = case.but(mu=0.1, gamma=0.1, delta=26, p=1)
    by_scipy = replace(case, second_solver=True)
    lemma_5_4.verdict(
        "For $p = 1$, $E(T₂)$ is at least $E₁$, once $T₂$ replaces $T₄$ in $E₁$.",
        lemma_5_4.sweep(chapter.sample(paper.DISEASES, 4, inf_above_one, p=1)),
        misprint(
            "in Lemma 5.4, $E₁ = E₃ e^{−(μ+σ)T₄}$",
            lemma_5_4(case, as_printed=True),
            "$E₁ = E₃ e^{−(μ+σ)T₂}$",
            lemma_5_4(case),
        ),
        lemma_5_4.control("as printed, by SciPy's LSODA", by_scipy, as_printed=True),
    )
    found = np.exp(exposed_and_floor(case, as_printed=True))
    says("= 1.006", r_inf(case.model))
    says("7.57$, where the printed $E_1$ is 14.21", *found)


# %% [markdown]
# ### What follows from Theorem 5.1
#
# > **Corollary 6.1.** The disease-free solution is unstable.
#
# > **Corollary 6.2.** The states with $I = 0$ are a *uniform strong repeller*: every solution with $I(0) > 0$ ends up away from them.
#
# For the first, we test that a few cases grow. For the second, we follow a run that starts with any $S$ and with $I = 10^{-12}N$.

# %% tags=["hide-input"]
@chapter.theorem("corollary-6.1", given=inf_above_one)
def corollary_6_1(case):
    return at_most("a few cases grow", 0, case.model.growth_rate(), scale=1)


@chapter.theorem("corollary-6.2", given=inf_above_one)
def corollary_6_2(case):
    trace = 1e-12 * case.model.N
    return stays(case.but(start={"S": case.start["S"], "I": trace}))


corollary_6_1.verdict(
    "If $R₀^inf > 1$, the least trace of infection leaves the disease-free solution.",
    corollary_6_1.sweep(endemic),
    corollary_6_1.control("the controlled example", CONTROLLED),
)
corollary_6_2.verdict(
    "If $R₀^inf > 1$, solutions that start near $I = 0$ end up away from it.",
    corollary_6_2.sweep(endemic),
    corollary_6_2.control("the controlled example", CONTROLLED),
)


# %% [markdown]
# A floor for $I$ gives one for $R$, that gives one for $S$, and the floors for $S$ and $I$ give one for $E$. Write
# $R_\infty$ for the lowest level that $R$ keeps coming back to, and so on.
#
# > **Lemma 6.1.** $R_\infty \ge \eta_3 = (\mu N p + \gamma\eta_0)/(\mu+\delta)$.
#
# > **Lemma 6.2.** With $h$ as in step 2, $S_\infty \ge \eta_4$, where
# >
# > $$\eta_4 = \frac{\mu N(1-p) + \tfrac12\delta\eta_3}{h}.$$
#
# > **Lemma 6.3.** $E$ too has a floor that depends only on the parameters. The proof gives
# >
# > $$E_\infty \ge \tfrac12 S_\infty I_\infty\, e^{-aLT} \int_0^{LT} \beta(t)\, e^{a(t-LT)}\,dt.$$
#
# So the disease is *uniformly persistent*: in the end no compartment is near empty. We build each floor from the true lows of a long run, in place of $\eta_0$ and $\eta_3$,
# which is a far harder test, and lower it by 1%, since a run is finite. Each control shows about the least error that its test would notice.

# %% tags=["hide-input"]
def floors_and_lows(case):
    """For R, S and E: the logarithms of the floor, and of the true low."""
    m = case.model
    end = fate(case)
    if end.run is None:
        raise sl.SolverError(end.words, reason=end.reason)
    t = np.linspace(end.horizon / 2, end.horizon, 4001)
    S, E, I, R = (end.run.log(name, t) for name in "SEIR")
    last_quarter = slice(2000, None)
    return {
        "R": (paper.log_eta3(m, I.min()), R[last_quarter].min()),
        "S": (paper.log_eta4(m, R.min()), S[last_quarter].min()),
        "E": (paper.log_e_floor(m, S.min(), I.min()), E[last_quarter].min()),
    }


def above_floor(name, case, known=None, times=1):
    floor, low = (known or floors_and_lows(case))[name]
    return log_at_most(f"the floor for ${name}$", floor + np.log(0.99 * times), low)


def floor_evidence(lemma, times):
    yield lemma.sweep(endemic, known=long_runs)
    yield check("The slow disease", lemma(slow))
    yield lemma.control(f"{times} times the floor, on that disease", slow, times=times)


lemma_6_1 = Theorem(chapter, "lemma-6.1", partial(above_floor, "R"), invaded)
lemma_6_2 = Theorem(chapter, "lemma-6.2", partial(above_floor, "S"), invaded)
lemma_6_3 = Theorem(chapter, "lemma-6.3", partial(above_floor, "E"), invaded)
long_runs = sl.sweep(floors_and_lows, endemic)
lemma_6_1.verdict(
    "If $R₀^inf > 1$, $R$ ends above the stated floor.", *floor_evidence(lemma_6_1, 1.2)
)
lemma_6_2.verdict(
    "If $R₀^inf > 1$, $S$ ends above the stated floor.", *floor_evidence(lemma_6_2, 6)
)
lemma_6_3.verdict(
    "If $R₀^inf > 1$, $E$ ends above the stated floor.", *floor_evidence(lemma_6_3, 20)
)


# %% [markdown]
# ### The order of the numbers
#
# Two cruder numbers need no integral. $R_0^{\mathrm{max}}$ uses $\beta_{\max}\hat S_{\max}$ in place of $y$, and $R_0^{\mathrm{min}}$ uses
# $\beta_{\min}\hat S_{\min}$.
#
# > **Ordering (Section 7).**
# >
# > $$R_0^{\mathrm{min}} \le R_0^{\mathrm{inf}} \le R_0^c \le R_0^{\mathrm{sup}} \le R_0^{\mathrm{max}}.$$
# >
# > The two inner inequalities are strict unless $y = \beta\hat S$ is constant.
#
# An average of $y$ lies between the extremes of $y$, and $Z$ has the same mean as $y$. (The paper's $Z$ is ours, summed as a geometric series.)
# To prove strictness, the paper differentiates $Z$. In our copy the boundary term has a minus sign, so that $Z' = -aZ - ay$.
# Leibniz's rule gives a plus: $Z' = a(y - Z)$. No harm is done, because with either sign a constant $Z$ forces a constant $y$.

# %% tags=["hide-input"]
def one_cycle(model, count=256):
    """Even times over one period of the model, with `count` in each period of β."""
    seasons = max(round(model.period / model.beta.period), 1)
    return np.linspace(0, model.period, count * seasons, endpoint=False)


@chapter.theorem("ordering")
def ordering(case, strict=False):
    m = case.model
    numbers = [paper.r_min(m), r_inf(m), r_c(m), r_sup(m), paper.r_max(m)]
    result = at_most("in order", numbers[:-1], numbers[1:], 1e-10)
    y = paper.y(m, one_cycle(m))
    if strict or np.ptp(y) > 1e-6 * y.max():
        return result & below("strictly", numbers[1:3], numbers[2:4], by=1e-12)
    return result


no_seasons = paper.case(beta_swing=0, r_swing=0)
ordering.verdict(
    "The five numbers are in order. The inner three differ unless $βŜ$ is constant.",
    ordering.sweep(anywhere),
    ordering.control("strictness under constant rates", no_seasons, strict=True),
)


@chapter.theorem("derivative-of-z")
def derivative_of_z(case, sign=+1):
    m = case.model
    a = m.mu + m.sigma
    t = one_cycle(m)
    y = partial(paper.y, m)
    before, Z, after = paper.smoothed(y, a, m.period, [t - 1e-5, t, t + 1e-5])
    slope = (after - before) / 2e-5
    return close("$Z′$", slope, a * (sign * y(t) - Z), 1e-6, scale=a * Z.max())


derivative_of_z.verdict(
    "One sign in the derivative of $Z$ is reversed, with no effect on the ordering.",
    misprint(
        "in Section 7, $Z′(t)$ ends with $− y(t)(f(0) − f(LT))$",
        derivative_of_z(ENDEMIC, sign=-1),
        "$Z′(t)$ ends with $+ y(t)(f(0) − f(LT))$",
        derivative_of_z(ENDEMIC),
    ),
    derivative_of_z.sweep(anywhere, "the corrected sign"),
)


# %% [markdown]
# > **Conditions (21) to (26).** $R_0^{\mathrm{sup}} < 1$ is the same as $\max Z < ab/\sigma$, which is (21), and
# > $R_0^{\mathrm{inf}} > 1$ is the same as $\min Z > ab/\sigma$, which is (22). $R_0^c \le 1$ is the same as (25):
# >
# > $$\frac{\int_0^{LT} \beta \hat S\,dt}{\int_0^{LT} \beta\,dt} \le \frac{ab\,LT}{\sigma \int_0^{LT} \beta\,dt}.$$
# >
# > For a constant $\beta$, dividing by it gives (23), (24) and (26), which are conditions on $\hat S$ alone.
#
# Condition (25) says: keep the mean number of susceptibles, weighted by the contact rate, below a critical level. We evaluate each condition as printed, by a separate method.
# One inequality has slipped. The paper calls (22) necessary for the disease-free solution to be stable. Its
# Corollary 6.1 shows what is meant: (22) is sufficient for *instability*.

# %% tags=["hide-input"]
def printed_ratios(m, divide=False):
    """Left over right in (21), (22) and (25); with `divide`, (23), (24) and (26)."""
    a = m.mu + m.sigma
    t = one_cycle(m, 2048)
    beta = m.beta(t)
    s_hat = m.disease_free(t)["S"]
    limit = a * (m.mu + m.gamma) / m.sigma
    if divide:
        inside = s_hat
        limit = limit / beta[0]
        mean = s_hat.mean() / limit
    else:
        inside = beta * s_hat
        mean = (beta @ s_hat / beta.sum()) / (limit / beta.mean())
    # The printed integral, done on each Fourier mode.
    frequencies = 2 * np.pi * np.fft.rfftfreq(len(t), m.period / len(t))
    Z = np.fft.irfft(np.fft.rfft(inside) * a / (a + 1j * frequencies))
    return [Z.max() / limit, Z.min() / limit, mean]


def restates(label, m, numbers, divide=False):
    values = [number(m) for number in numbers]
    return close(label, printed_ratios(m, divide), values, 1e-4, scale=r_sup(m))


@chapter.theorem("conditions", given={"$R₀^c > 0$": lambda case: r_c(case.model) > 0})
def conditions(case, numbers=(r_sup, r_inf, r_c)):
    flat = replace(case.model, beta=sl.Cosine(case.model.beta.mean, 0))
    general = restates("(21), (22) and (25)", case.model, numbers)
    return general & restates("(23), (24) and (26)", flat, numbers, divide=True)


@chapter.exhibit
def judge_conditions():
    stable = dies_out(CONTROLLED)
    lower = r_inf(CONTROLLED.model)
    crude = paper.r_max, paper.r_min, r_c
    conditions.verdict(
        "(21) to (26) restate the three thresholds, but (22) is sufficient for"
        " instability, not necessary for stability.",
        conditions.sweep(anywhere),
        misprint(
            "(22), $R₀^inf > 1$, is necessary for stability without the disease",
            stable & below("$1 < R₀^inf$", 1, lower),
            "$R₀^inf ≤ 1$ is necessary, and (22) is sufficient for instability",
            stable & at_most("$R₀^inf ≤ 1$", lower, 1),
        ),
        conditions.control("$R₀^max$ and $R₀^min$ as bounds", ENDEMIC, numbers=crude),
    )


# %% [markdown]
# ### Mixing the two kinds of vaccination
#
# > **Section 8.** Vaccinating at birth as well shrinks $\hat S$ and its fluctuations uniformly. Periodic vaccination in
# > turn lowers the coverage needed at birth, which for measles would otherwise be about 91% to 94%.
#
# In (9), $p$ appears only in the factor $\mu(1-p)+\delta$. So it scales the whole curve $\hat S$, and with it every
# reproduction number. If immunity is short, most susceptibles are not newborn, and $p$ does little.
#
# The figures for measles are quoted from the literature, without inputs. With lifelong immunity and $r = 0$, they correspond to an
# unvaccinated $R_0$ of about 11 to 17. We take those two values, $\mu = 0.02$, and a wave that reaches 2% of susceptibles a year.

# %% tags=["hide-input"]
@chapter.theorem("mixed-strategy")
def mixed_strategy(case, waning=1):
    m = case.model
    t = one_cycle(m)
    factor = (m.mu * (1 - m.p) + waning * m.delta) / (m.mu + waning * m.delta)
    shrunk = factor * replace(m, p=0).disease_free(t)["S"]
    return close("$Ŝ$ scales", m.disease_free(t)["S"], shrunk, 1e-8, scale=m.N)


def coverage_needed(r):
    """In per cent, for each of the two values of R₀."""
    unvaccinated = paper.case(delta=0, p=0, r_mean=0)
    measles = [scaled(unvaccinated.model, exact_r0, r0) for r0 in (11, 17)]
    return [100 * sl.critical(replace(m, r=r), "p", (0, 0.99)) for m in measles]


@chapter.exhibit
def judge_mixed_strategy():
    alone = coverage_needed(0)
    mixed = coverage_needed(sl.Cosine(0.02, 0.016, 2))
    mixed_strategy.verdict(
        "Vaccination at birth scales $Ŝ$ down. In our example, a wave takes the"
        f" coverage needed at birth from {alone[0]:.0f}–{alone[1]:.0f}% down to"
        f" {mixed[0]:.0f}–{mixed[1]:.0f}%.",
        mixed_strategy.sweep(anywhere),
        check("The wave, for both values", below("less coverage", mixed, alone), 2),
        mixed_strategy.control("the factor $1 − p$, without $δ$", ENDEMIC, waning=0),
        kind="remark",
    )

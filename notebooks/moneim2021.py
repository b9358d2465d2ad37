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
# # An infectious latent period (Moneim, 2021)
#
# I. A. Moneim, "An SEIR model with infectious latent and a periodic vaccination strategy",
# *Mathematical Modelling and Analysis* 26(2), 2021, 236–252.
# [doi:10.3846/mma.2021.12945](https://doi.org/10.3846/mma.2021.12945)
#
# ## In brief
#
# What can a regular vaccination campaign do against a disease that spreads before its symptoms show? The paper counts the
# people whom one case infects. The disease dies out if that count is below 1 even just before a campaign, and it takes off if
# the count is above 1 even just after. Both theorems hold in every case that we tried. The paper's simulations show cycles of
# one, two and three years. They omit some inputs, but with choices of our own we find all three under a yearly campaign.
#
# | Part of the paper | How it fared |
# |:--|:--|
# | Extinction: Lemma 1 and Theorem 1 | Hold |
# | Taking off: Theorem 2 | Holds; its proof needs a term that it drops |
# | The average of the count as a sharp threshold | Close for the paper's diseases under yearly campaigns, but not exact |
# | 95% coverage at birth | Enough for measles if the exposed infect nobody; otherwise more is needed |
# | Under 60% with a campaign, and the five figures | Reconstructed, with our inputs |
# | Early spread raises the cases, most for chickenpox and mumps | Reconstructed, but both depend on the campaign |
# | Beyond the paper | An exact threshold closes the gap, and one inequality says which way the average errs |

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
    digits,
    outcome,
    whether,
)
from seirs_lib.chapter.evidence import (
    check,
    control,
    counterexample,
    exception,
    misprint,
    proved,
    reconstruction,
    swept,
    tallied,
)
from seirs_lib.chapter.explorer import explorer
from seirs_lib.chapter.fates import (
    dies_out,
    fate,
    persists,
)
from seirs_lib.chapter.hypotheses import (
    AboveOne,
    BelowOne,
    exact_r0,
    scaled,
)
from seirs_lib.chapter.notebook_output import table
from seirs_lib.chapter.sharpness import beside_r0, crowding, with_r0
from seirs_lib.chapter.theorems import Theorem
from seirs_lib.chapter.your_disease import Promise, your_run
from seirs_lib.models.periodic_seirs import find_cycle
from seirs_lib.papers import moneim2021 as paper
from seirs_lib.papers.moneim2021 import (
    DISEASES,
    FIGURE_1,
    FIGURE_2,
    FIGURE_3,
    FIGURE_4,
    campaign,
    r_inf,
    r_mean,
    r_sup,
)
from seirs_lib.proofs.intervals import surely_above, surely_below
from seirs_lib.proofs.periodic import thresholds

# %% [markdown] tags=["handout"]
# ## The model
#
# Each of $N$ people is susceptible ($S$), exposed ($E$), infectious ($I$) or immune for life ($R$). The exposed are not
# yet ill, but here they can already infect others. A fraction $p$ of babies is vaccinated at birth, and a campaign that
# repeats every $T$ years vaccinates susceptibles of all ages at the rate $\rho(t)$.
#
# | Symbol | In code | Meaning | Unit |
# |:--|:--|:--|:--|
# | $\nu$ | `mu` | birth and death rate | per year |
# | $\alpha$ | `sigma` | rate of leaving the latent stage | per year |
# | $\gamma$ | `gamma` | recovery rate | per year |
# | $\beta_1$ | `beta` | contact rate of the infectious | per person per year |
# | $\beta_2$ | `beta_latent` | contact rate of the exposed | per person per year |
# | $\rho(t)$, $\rho_0$ | `r`, `rho0` | campaign rate, and its mean | per year |
# | $\kappa$ | `kappa` | sharpness of the campaign | none |

# %% tags=["hide-input", "illustration"]
plots.flow(
    {"S": (0, 0), "E": (1.35, 0), "I": (2.2, 0), "R": (3, 0)},
    [
        ((-0.95, 0), "S", "$νN(1-p)$     "),
        ("S", "E", r"$(β_1 I + β_2 E)\,S$"),
        ("E", "I", "$αE$"),
        ("I", "R", "$γI$"),
        ("S", "R", r"campaign: $ρ(t)\,S$", 0.3),
        ((3.65, 0), "R", "     $νNp$"),
    ],
    "The flows between compartments. Everyone also dies at the rate $ν$, which balances"
    " the births.",
)

# %% [markdown] tags=["handout"]
# $$
# \begin{aligned}
# S' &= \nu N(1-p) - (\beta_1 I + \beta_2 E)S - (\nu + \rho(t))S, \\
# E' &= (\beta_1 I + \beta_2 E)S - (\nu+\alpha)E, \\
# I' &= \alpha E - (\nu+\gamma)I, \\
# R' &= \nu N p + \rho(t)S + \gamma I - \nu R.
# \end{aligned}
# $$
#
# The paper asks that $\rho$ be positive, continuous, periodic and not constant, and gives no formula. Ours is
# a bump proportional to $e^{\kappa\cos(2\pi t/T)}$, scaled to have the mean $\rho_0$. Unless we say otherwise, $T = 1$ and $\kappa = 3$.
#
# A *reproduction number* counts the people whom one case infects while the disease is rare. Here that depends on the time since
# the last campaign. The *exact* $R_0$ settles the matter: it is the number by which both contact rates must be divided for a few
# cases neither to grow nor to fade from cycle to cycle. A few cases can invade if $R_0 > 1$, and cannot if $R_0 < 1$.

# %% [markdown]
# ## See the threshold
#
# $R_0$ has no simple formula, though we can compute it. The paper works with a lower bound, $R_0^{\mathrm{inf}}$, and an upper
# bound, $R_0^{\mathrm{sup}}$. Move the slider, and watch which of the three decides the fate of measles.

# %% tags=["hide-input"]
explorer(
    "mean campaign rate $ρ₀$ (per year)",
    np.linspace(0.4, 1.3, 31),
    partial(paper.disease, "measles"),
    {"$R₀^inf$": r_inf, "$R₀^sup$": r_sup},
    25,
    "**Explorer.** Measles under a yearly campaign. Its fate changes where the exact"
    " $R₀$ crosses 1, well before $R₀^sup$ does.",
)

# %% [markdown]
# The paper simulates four diseases, with $N = 10^6$ and $\beta_2 = \beta_1/2$. Our copy gives no $\nu$, $p$ or starting
# values. We take $\nu = 0.02$, a year of 365 days and, unless we say otherwise, $p = 0$ and the start $S = 30{,}000$,
# $E = I = 100$.

# %% tags=["hide-input"]
four = {name: paper.disease(name) for name in DISEASES}
rows = []
for name, case in four.items():
    in_print = [f"{value:g}" for value in DISEASES[name]]
    rows.append((name, *in_print, case.but(beta_latent=0).model.r0(), case.model.r0()))
table(
    [
        "Disease",
        "Infectious days",
        "Latent days",
        "$β₁$",
        "$R₀$ unvaccinated, $β₂ = 0$",
        "with $β₂ = β₁/2$",
    ],
    rows,
)

# %% [markdown]
# ### Your own disease
#
# This cell holds measles under a yearly campaign. Change any value in the notebook, or [with `seirs run`](../book/rerun.md), and
# the summary below and each theorem's check will use your disease.

# %% tags=["parameters"]
N = 1000000
mu = 0.02
sigma = 38.46
gamma = 100.0
beta = 0.0018
beta_latent = 0.0009
p = 0.0
rho0 = 0.5
kappa = 3.0
T = 1.0
S0 = 30000
E0 = 100
I0 = 100

# %% tags=["hide-input", "quick"]
mine = paper.case(
    N=N,
    mu=mu,
    sigma=sigma,
    gamma=gamma,
    beta=beta,
    beta_latent=beta_latent,
    p=p,
    rho0=rho0,
    kappa=kappa,
    T=T,
    S0=S0,
    E0=E0,
    I0=I0,
)

# While the cell above is unchanged, better-vaccinated measles stands in where needed.
unchanged = paper.case().but("measles with $ρ₀ = 0.5$")
chapter = Chapter(
    "moneim2021", mine, examples=[unchanged, FIGURE_1, paper.disease("measles", 0.9)]
)


def comes_in_waves(case):
    rho = case.model.r
    return rho(0) > rho(rho.period / 2)


periodic = {"a $ρ$ that is positive and not constant": comes_in_waves}
your_run(
    mine,
    {
        "$R₀^inf$": r_inf,
        "exact $R₀$": exact_r0,
        "the average": r_mean,
        "$R₀^sup$": r_sup,
    },
    [
        Promise(
            "Theorem 1",
            {"$R₀^sup < 1$": BelowOne(r_sup)} | periodic,
            "the disease dies out from any start",
        ),
        Promise(
            "Theorem 2",
            {"$R₀^inf > 1$": AboveOne(r_inf)} | periodic,
            "a few cases take off",
        ),
    ],
)


def near_free(case, share=1e-6):
    """The case started on the disease-free solution, with a few cases added."""
    S = float(case.model.disease_free(0)["S"])
    return case.but(
        case.name, {"S": S * (1 - 2 * share), "E": S * share, "I": S * share}
    )


def stays(case):
    """`persists`, without the troughs, which chaos would vary between machines."""
    end = fate(case)
    words = "the disease persists" if persists(end) else end.words
    return outcome("fate", persists(end).holds, 0, words, end.reason)


# %% tags=["hide-input"]
# The sweeps are hard. The exposed cause from 2% to 98% of the infections, and the
# campaigns run from a faint ripple to a burst that reaches nearly every susceptible.
CAMPAIGNS = [
    campaign(**drawn)
    for drawn in draws(40, 0, rho0=(0.05, 5), kappa=(0.1, 100), T=(0.5, 4))
]


def sample(seed, place, gaps=(0.001, 0.9), count=200):
    """Seeded cases. `place(model, gap)` moves each inside a hypothesis."""

    def build(numbered):
        k, drawn = numbered
        latent = 0.02 + 0.96 * drawn["latent"]  # the share that the exposed cause
        model = sl.PeriodicSEIRS(
            N=1e6,
            mu=drawn["mu"],
            sigma=drawn["sigma"],
            gamma=drawn["gamma"],
            p=drawn["p"],
            r=CAMPAIGNS[k % 40],
            beta=1e-5 * (1 - latent) * (drawn["mu"] + drawn["gamma"]),
            beta_latent=1e-5 * latent * drawn["sigma"],
        )
        infected = 1e6 * (1 - drawn["s"]) * drawn["infected"]
        start = {
            "S": 1e6 * drawn["s"],
            "E": drawn["exposed"] * infected,
            "I": (1 - drawn["exposed"]) * infected,
        }
        return Case(place(model, drawn["gap"]), start)

    points = draws(
        count,
        seed,
        mu=(0.01, 0.1),
        sigma=(4, 100),
        gamma=(4, 120),
        p=(0, 0.9),
        latent=(0, 1),
        gap=gaps,
        s=(0.001, 0.99),
        infected=(1e-6, 0.99),
        exposed=(0.1, 0.9),
    )
    return list(map(build, enumerate(points)))


def on_either_side(model, gap):
    return scaled(model, r_mean, 0.3 + 3 * gap**0.3)


def just_below(model, gap):
    return scaled(model, r_sup, 1 - gap)


def just_above(model, gap):
    return scaled(model, r_inf, 1 + gap)


def on_four(theorem, cases):
    """The row for the paper's four diseases."""
    how = cases[0].name.removeprefix("measles ")
    return replace(theorem.sweep(cases), tried=f"All four diseases, {how}", closest="")


anywhere = sample(1, on_either_side)
known = with_r0(anywhere)
endemic = [paper.disease(name, 0.3) for name in DISEASES]
protected = [paper.disease(name, 0.6, p=0.6) for name in DISEASES]


# %% [markdown] tags=["handout"]
# ## Three reproduction numbers
#
# Without infection, births refill $S$ and each campaign drains it. It settles on a periodic solution $\hat S(t)$, the *disease-free solution*.
#
# Among a steady number $S$ of susceptibles, one new case would infect $KS$ others: some while exposed, and the rest while infectious. Here
#
# $$K = \frac{\beta_2}{\nu+\alpha} + \frac{\alpha}{\nu+\alpha}\,\frac{\beta_1}{\nu+\gamma}.$$
#
# But $\hat S$ varies, so which value should we use? The paper's own number is $K$ times the mean of $\hat S$. The paper writes it $R_0$. We call it the *average*, $\bar R_0$, to tell it from the exact one. The
# paper also smooths $\hat S$ over about one latent period:
#
# $$Z(t) = \int_0^\infty (\nu+\alpha)\,e^{-(\nu+\alpha)\phi}\,\hat S(t-\phi)\,d\phi.$$
#
# Its two bounds are $R_0^{\mathrm{inf}} = K\min Z$ and $R_0^{\mathrm{sup}} = K\max Z$.

# %% tags=["hide-input", "illustration"]
def next_generation(m, t):
    """KZ(t)."""
    return paper.per_susceptible(m) * paper.s_smoothed(m, t)


m = paper.disease("measles", 0.8).model
t = np.linspace(0, 2, 801)
left, right = plots.panels(2, height=2.9)
left.plot(t, m.r(t), color=plots.GREEN, label="$κ$ = 3")
left.plot(t, campaign(0.8, 30)(t), "--", color=plots.PURPLE, label="$κ$ = 30")
left.set(xlabel="time (years)", ylabel="rate $ρ$ (per year)", title="Two campaigns")
right.plot(
    t,
    paper.per_susceptible(m) * m.disease_free(t)["S"],
    color=plots.BLUE,
    label=r"$K\hat S(t)$",
)
right.plot(t, next_generation(m, t), "--", color=plots.RED, label="$KZ(t)$")
for value, name in [
    (r_inf(m), r"$R_0^{\mathrm{inf}}$"),
    (r_mean(m), r"$\bar R_0$"),
    (r_sup(m), r"$R_0^{\mathrm{sup}}$"),
]:
    right.plot([0, 2], [value, value], ":", color=plots.GREY)
    right.text(2.03, value, name, va="center")
right.set(
    xlabel="time (years)",
    ylabel="infections per case",
    title="Measles, $κ$ = 3",
    xlim=(0, 2.35),
)
plots.show(
    [left, right],
    "Yearly campaigns with $ρ₀ = 0.8$. Each cuts down the susceptibles, and births then"
    " restore them. The paper's three numbers are the bottom, mean and top of the"
    " smoothed curve.",
    legend="below",
)

# %% [markdown] tags=["handout"]
# ## When the disease dies out
#
# > **Theorem 1.** If $R_0^{\mathrm{sup}} < 1$, every solution tends to the disease-free one.
#
# A disease that cannot replace itself even when susceptibles are most plentiful cannot last, however large the outbreak.

# %% [markdown]
# ### Why it is true
#
# The proof follows the highest levels $E^\infty$ and $I^\infty$ that $E$ and $I$ keep coming back to.
#
# 1. **Infection never adds susceptibles.** So in the long run $S \le \hat S$ ([Lemma 1](#life-without-the-disease)).
# 2. **A ceiling on $E$ gives one on $I$.** From the equation for $I$ we get $I^\infty \le \alpha E^\infty/(\nu+\gamma)$.
# 3. **Those two give a new ceiling on $E$.** The exposed are those infected a time $\phi$ ago who have not yet moved on, which
#    has the chance $e^{-(\nu+\alpha)\phi}$. Adding up over $\phi$ is where $Z$ comes from:
#
#    $$E^\infty \le \frac{\beta_1 I^\infty + \beta_2 E^\infty}{\nu+\alpha}\,\max Z.$$
#
# 4. **Each round lowers the ceiling.** Together they say $E^\infty \le R_0^{\mathrm{sup}}E^\infty$, which leaves only $E^\infty = 0$.

# %% tags=["hide-input"]
case = paper.disease("measles", 0.6, p=0.5)
m = case.model
left, right = plots.panels(2)
t = np.linspace(0, 8, 801)
plots.curve(left, case, "S", 8, label="a solution")
left.plot(t, m.disease_free(t)["S"], "--", color=plots.GREY, label=r"$\hat S$")
left.set(xlabel="time (years)", ylabel="susceptible people", title="Step 1")

t = np.linspace(0, 0.2, 601)
E = m.simulate({"S": m.disease_free(0)["S"], "E": 1000, "I": 385}, t[-1]).value("E", t)
rounds = np.floor(np.log(E / E.max()) / np.log(r_sup(m)))
right.plot(t, E)
right.plot(
    t, E.max() * r_sup(m) ** rounds, color="black", linewidth=0.9, label="its ceilings"
)
right.set(
    xlabel="time (years)", ylabel="exposed people", title="Steps 2 to 4", ylim=(0, None)
)
plots.show(
    [left, right],
    "The argument for measles with $ρ₀ = 0.6$ and $p = 0.5$. Any excess of"
    " susceptibles fades. In a second run, which starts with no excess, each ceiling"
    f" on $E$ leads to one that is $R₀^sup = {r_sup(m):.2f}$ times as high. Each stair"
    " is drawn from the time when $E$ has come under it.",
    legend="below",
)

# %% [markdown]
# ### Does it hold?
#
# Here is the theorem as code. `| periodic` adds the paper's demand that $\rho$ be positive and not constant. A *case* is a model with a start. A small $I$ proves nothing, since it may be a
# trough. So `dies_out` runs on until $I$ is below $10^{-12}N$ and still falling, while $S$ has settled on $\hat S$.

# %% tags=["quick"]
hypothesis = {"$R₀^sup < 1$": BelowOne(r_sup)} | periodic
theorem_1 = Theorem(chapter, "theorem-1", dies_out, hypothesis)

# %% [markdown]
# We try every theorem on your disease, on the paper's four, and on a *sweep* of random diseases that meet its hypothesis. We
# also run a *control*, on which the same test ought to fail.

# %% tags=["hide-input"]
extinct = sample(2, just_below)
extinctions = theorem_1.sweep(extinct)
theorem_1.verdict(
    "If $R₀^sup < 1$, the disease dies out from every start.",
    on_four(theorem_1, protected),
    extinctions,
    beside_r0("R₀^sup", r_sup, known, above=True),
    theorem_1.control("measles with $ρ₀ = 0.3$, where $R₀^sup > 1$", FIGURE_2),
)
crowding(
    extinctions,
    "$R₀^sup$",
    "The sweep of Theorem 1. At the edge some diseases come close to the true"
    " threshold, and none crosses it.",
)

# %% [markdown] tags=["handout"]
# ## When it takes off
#
# > **Theorem 2.** If $R_0^{\mathrm{inf}} > 1$, the disease-free solution is unstable: a few cases do not die out.

# %% [markdown]
# ### Why it is true
#
# The argument is the mirror image. Suppose that a few cases did die out.
#
# 1. **Then $S$ would tend to $\hat S$.** Wait until it is close, and choose a level $\varepsilon$ so small that for a long time to come
#    $I \ge \varepsilon$ and $E \ge \varepsilon(\nu+\gamma)/\alpha$. These are the two *floors*.
# 2. **$I$ cannot be the first to break its floor.** While $E$ is above its own, $I' \ge (\nu+\gamma)(\varepsilon - I)$.
# 3. **Nor can $E$.** Add up the past infections as for Theorem 1, with floors for ceilings. The floors have held for a long time,
#    so the sum is nearly $KZ(t)$ times the floor of $E$, or more. And $KZ(t) \ge R_0^{\mathrm{inf}} > 1$.
# 4. **So neither floor ever breaks,** and the cases do not die out after all.
#
# In step 3 the paper keeps the infections $\beta_1SI$, and drops $\beta_2SE$. What is left can be too little, as the picture
# shows. The repair is just to keep the term, and [the theorem stands](#a-term-that-the-proof-needs).

# %% tags=["hide-input"]
m = FIGURE_3.model
share = m.sigma * m.beta / (m.beta_latent * (m.mu + m.gamma) + m.sigma * m.beta)
left, right = plots.panels(2)
t = np.linspace(0, 3, 601)
left.plot(t, next_generation(m, t), label="with both terms")
left.plot(t, share * next_generation(m, t), "--", label="without $β_2SE$")
plots.level(left)
left.set(
    xlabel="time (years)",
    ylabel="what holds $E$ up / its floor",
    title="Step 3",
    ylim=(0, None),
)
trace = {"S": m.disease_free(0)["S"], "E": 3e-30, "I": 1e-30}
plots.curve(right, FIGURE_3.but(start=trace), "I", 1.5, log=True)
plots.curve(
    right, FIGURE_3.but(start=trace, beta_latent=0), "I", 1.5, log=True, linestyle="--"
)
plots.log_level(
    right, (0, 1.5), np.log(1e-31), linestyle=":", color="black", label="a floor $ε$"
)
right.set(xlabel="time (years)", ylabel="infectious people $I$", title="Step 4")
plots.show(
    [left, right],
    "Measles with $ρ₀ = 0.5$. With both kinds of infection, $E$ is held above its floor"
    " at all times, and a few cases grow. If the exposed really infected nobody, the"
    " floor would break.",
    legend="below",
)

# %% [markdown]
# The theorem does not say that every case replaces itself. $Z$ looks back from a moment, while a case
# does its infecting afterwards. Mumps with $p = 0.15$, $\rho_0 = 0.6$ and $\kappa = 30$ has $R_0^{\mathrm{inf}} = 1.010$, and yet someone
# infected at the worst moment infects only 0.981 others.
#
# ### Does it hold?
#
# The *growth rate* of a few cases, averaged over a cycle, must be positive. And in the full equations a few cases must not die
# out. The paper's conclusions add that the disease becomes endemic, so a second sweep starts from outbreaks of all sizes.

# %% tags=["quick"]
hypothesis = {"$R₀^inf > 1$": AboveOne(r_inf)} | periodic


def takes_off(case):
    grows = at_most("a few cases grow", 0, case.model.growth_rate(), scale=1)
    return grows & stays(near_free(case))


theorem_2 = Theorem(chapter, "theorem-2", takes_off, hypothesis)

# %% tags=["hide-input"]
m = paper.disease("mumps", 0.6, p=0.15, kappa=30).model
assert round(r_inf(m), 3) == 1.010
assert round(paper.offspring(m, np.linspace(0, 1, 101)).min(), 3) == 0.981

invaded = sample(3, just_above)
sweep = theorem_2.sweep(invaded, "from a few cases")
theorem_2.verdict(
    "If $R₀^inf > 1$, the disease-free solution is unstable and the disease stays.",
    on_four(theorem_2, endemic),
    sweep,
    swept(stays, invaded, what="from outbreaks of all sizes"),
    beside_r0("R₀^inf", r_inf, known, above=False),
    theorem_2.control(
        "measles with $ρ₀ = 0.6$ and $p = 0.6$, where $R₀^inf < 1$", FIGURE_1
    ),
)
crowding(
    sweep,
    "$R₀^inf$",
    "The sweep of Theorem 2. For some diseases the bound is nearly exact, and for"
    " others it is far below $R₀$.",
)

# %% [markdown]
# ## Is the average itself the threshold?
#
# > **The introduction and the conclusions.** The disease dies out if $\bar R_0 < 1$, and the disease-free solution is
# > unstable if $\bar R_0 > 1$.
#
# This says more than the theorems do, and elsewhere the paper more carefully calls its number "conjectured". Neither half is exact.
#
# The first counterexample is measles under a sharp campaign every four years, with $p$ set so that $\bar R_0 = 1.01$. It
# dies out. The second is an invented disease, very contagious for a week and then faintly so for a year, with
# $\bar R_0 = 0.95$. It stays. For the paper's diseases under our yearly campaigns, the average is off by less than 1%.
# [Further on](#which-way-does-the-average-err) we explain which way it errs.
#
# *Proof.* By its definition, a few cases grow if the exact $R_0$ is above 1. Below 1, $S \le \hat S$ keeps every solution under a decaying
# one. So we need one disease with $R_0 < 1 < \bar R_0$, and one with $\bar R_0 < 1 < R_0$.
# We [trap each number between guaranteed bounds](../book/methods.md#what-is-proved). That method needs $\rho$ to be a cosine, so the proof
# uses the same two diseases under cosine campaigns.

# %% tags=["hide-input"]
rare = paper.disease("measles", 0.8, kappa=30, T=4)
over = near_free(
    rare.but(
        "measles with $ρ₀ = 0.8$, $κ = 30$ and $T = 4$", p=1 - 1.01 / r_mean(rare.model)
    ),
    1e-4,
)
early = paper.case(
    sigma=52, gamma=1, beta=1e-5, beta_latent=2e-3, rho0=0.8, kappa=30, T=2
)
under = near_free(
    Case(
        scaled(early.model, r_mean, 0.95),
        None,
        "$α = 52$, $γ = 1$, $β₂ = 200β₁$, $ρ₀ = 0.8$, $κ = 30$ and $T = 2$",
    ),
    1e-3,
)
gentle_over = thresholds(replace(rare.model, r=sl.Cosine(0.8, 0.7, period=5), p=0.106))
gentle_under = thresholds(replace(early.model, r=sl.Cosine(0.8, 0.7, period=2), p=0.19))

yearly = []
for name in DISEASES:
    for effort in 0.3, 0.6, 0.8:
        yearly += [paper.disease(name, effort, kappa=k).model for k in (3, 30)]
first = over.model.r0()
second = under.model.r0()
chapter.claim(
    "averaged-threshold",
    "The average is said to be the threshold. It is close for the paper's diseases"
    " under yearly campaigns, but not exact.",
    counterexample(
        stays,
        over,
        {r"$\bar R₀ > 1$": AboveOne(r_mean)},
        "the disease-free solution is unstable if the averaged $R₀$ is above 1",
        "the disease-free solution is unstable if $R₀^inf$, or the exact $R₀$, is"
        " above 1",
    ),
    counterexample(
        dies_out,
        under,
        {r"$\bar R₀ < 1$": BelowOne(r_mean)},
        "the disease dies out if the averaged $R₀$ is below 1",
        "it dies out if the averaged $R₀$ is below 1 and $β₂(α − γ) ≤ αβ₁$, which the"
        " paper's four diseases meet",
    ),
    proved(
        "measles with $ρ = 0.8 + 0.7 cos(2πt/5)$ and $p = 0.106$",
        surely_above("the average", gentle_over.mean_of_product, 1)
        & surely_below("$R₀$", gentle_over.r0, 1),
    ),
    proved(
        "$α = 52$, $γ = 1$, $β₁ = 0.00001$, $β₂ = 0.002$, $ρ = 0.8 + 0.7 cos(πt)$ and"
        " $p = 0.19$",
        surely_below("the average", gentle_under.mean_of_product, 1)
        & surely_above("$R₀$", gentle_under.r0, 1),
    ),
    check(
        f"The two counterexamples have $R₀ = {first:.4f}$ and {second:.4f}",
        below("they are on the other side of 1", [first, 1], [1, second]),
    ),
    check(
        "The four diseases under yearly campaigns",
        close(
            "the average is $R₀$",
            list(map(r_mean, yearly)),
            list(map(exact_r0, yearly)),
            0.01,
        ),
        len(yearly),
    ),
    kind="remark",
)


# %% [markdown]
# ## The paper's figures and numbers
#
# Our copy has the captions but not the pictures, and the first four captions name neither the disease nor the
# vaccination. So we cannot redraw the same curves. We can ask
# whether the paper's diseases, with inputs that we state, show the behaviour that it describes.
#
# ### Figure 1: extinction

# %% tags=["hide-input", "quick"]
def never_rests(case):
    t = case.model.period * np.linspace(30, 31, 101)
    S = case.run(t[-1]).value("S", t)
    swing = np.ptp(S) / S.max()
    if 1e-8 < swing <= 1e-5:
        return outcome("swing", None, 0, "$S$ swings too little for us to be sure")
    return whether(swing > 1e-5, "$S$ keeps swinging", "$S$ is constant")


# %% tags=["hide-input"]
STYLES = {
    "measles": {"color": plots.BLUE, "linestyle": "-"},
    "mumps": {"color": plots.RED, "linestyle": "--"},
    "chickenpox": {"color": plots.GREEN, "linestyle": "-."},
    "rubella": {"color": plots.PURPLE, "linestyle": ":"},
}


def figure(cases, labels, until, caption, since=0, log=False):
    """S and I against time."""
    left, right = plots.panels(2)
    for case, label, style in zip(cases, labels, STYLES.values(), strict=False):
        plots.curve(left, case, "S", until, since, label=label, **style)
        plots.curve(right, case, "I", until, since, log=log, label=label, **style)
    left.set(xlabel="time (years)", ylabel="susceptible people $S$", title="(a)")
    right.set(xlabel="time (years)", ylabel="infectious people $I$", title="(b)")
    plots.show([left, right], caption, legend="below")


def tightness(finding):
    return bool(finding.holds), finding.margin


def on_each(test, cases):
    """A test on several cases, as one outcome with the tightest of each kind."""
    tightest = {}
    for result in sl.sweep(test, cases):
        for finding in result.findings:
            known = tightest.get(finding.label, finding)
            tightest[finding.label] = min(known, finding, key=tightness)
    return Outcome(tuple(tightest.values()))


def fades_to_a_wave(case):
    return (
        below("the average is below 1", r_mean(case.model), 1)
        & dies_out(case)
        & never_rests(case)
    )


figure(
    protected,
    DISEASES,
    10,
    "**Figure 1.** Our choices: $p = 0.6$, and a yearly campaign with $ρ₀ = 0.6$. Each"
    " disease dies out, and $S$ settles on the same yearly wave $Ŝ$.",
    log=True,
)
chapter.claim(
    "figure-1",
    "Below the threshold, $I$ tends to zero and $S$ to a one-year cycle.",
    reconstruction(
        "all four diseases, with $p = 0.6$ and $ρ₀ = 0.6$",
        on_each(fades_to_a_wave, protected),
        4,
    ),
    control("measles without the vaccination at birth", dies_out(FIGURE_1.but(p=0))),
)


# %% [markdown]
# ### Figure 2: a one-year cycle
#
# A plot cannot establish a period, because a solution may alternate for centuries on its way to a yearly cycle. So we
# find the cycle itself. Newton's method looks for a state that returns after $n$ years, and we check that it does not
# return sooner. Its *multipliers* are the factors by which one lap stretches small disturbances. The cycle is stable if
# all are less than 1 in size. Last, a second solver must follow it back to its start.

# %% tags=["hide-input"]
def has_cycle(case, years):
    m = case.model
    end = case.run(240).at(240)
    cycle = find_cycle(m, end, round(years / m.period))
    back = Case(m, cycle.start, second_solver=True).run(years, 1e-10).at(years)
    size = abs(cycle.multipliers[0])
    least = cycle.periods * m.period
    return (
        outcome("period", least == years, 0, f"its least period is {least:g}")
        & outcome(
            "stable",
            size < 1,
            -size,
            f"its largest multiplier has the size {digits(size)}",
        )
        & close("the run ends on it", end["I"], cycle.start["I"], 1e-4)
        & close("SciPy's LSODA returns", back["I"], cycle.start["I"], 1e-5)
    )


def the_other_three(years):
    """Their cycles, under a campaign with that period."""
    cases = [case.but(r=campaign(0.3, T=years)) for case in endemic[1:]]
    result = on_each(partial(has_cycle, years=years), cases)
    return reconstruction(
        f"the other three diseases, with $ρ₀ = 0.3$ and $T = {years}$", result, 3
    )


figure(
    endemic,
    DISEASES,
    240,
    "**Figure 2.** Our choices: $p = 0$, and a yearly campaign with $ρ₀ = 0.3$. All"
    " four diseases repeat every year.",
    since=236,
)
level = FIGURE_2.run(240).value("I", 240)
chapter.claim(
    "figure-2",
    "Above the threshold there can be a stable one-year cycle.",
    reconstruction(
        f"{FIGURE_2.name}, where $I = {level:.2f}$ at whole years",
        has_cycle(FIGURE_2, 1),
    ),
    the_other_three(1),
    control("measles with $ρ₀ = 0.5$", has_cycle(FIGURE_3, 1)),
)

# %% [markdown]
# ### Figure 3: a two-year cycle
#
# An endemic disease has a rhythm of its own: an outbreak uses up susceptibles, and births take time to replace them.
# Vaccination slows this rhythm. When it takes about two years, a yearly campaign can lock on to it, as a push on every
# second beat keeps a swing going. Measles, the fastest of the four, does so. Since the paper does not give $T$, there is
# also a plainer way: hold the campaign every second year.

# %% tags=["hide-input"]
figure(
    [FIGURE_3],
    ["measles"],
    240,
    "**Figure 3.** Our choices: measles, $p = 0$, and a yearly campaign with $ρ₀ ="
    " 0.5$. Large and small outbreaks alternate.",
    since=232,
)
low, high = sorted(FIGURE_3.run(240).value("I", [239, 240]))
chapter.claim(
    "figure-3",
    "Above the threshold there can be a stable two-year cycle.",
    reconstruction(
        f"{FIGURE_3.name}, where $I$ alternates between {high:.2f} and {low:.2f} at"
        " whole years",
        has_cycle(FIGURE_3, 2),
    ),
    the_other_three(2),
    control(
        "measles with $ρ = 0.5(1 + cos 2πt)$, which only looks biennial",
        has_cycle(FIGURE_3.but(r=sl.Cosine(0.5, 0.5)), 2),
    ),
)


# %% [markdown]
# ### Figure 4: a three-year cycle
#
# This one is harder to find. Newton's method finds unstable cycles as well as stable ones, so we search with it. For each
# disease we try our usual campaign and a sharp one, $\kappa = 30$, which does 95% of its work in
# six weeks. Each has four strengths, from 65% to 80% of the constant rate that would eradicate the disease, because strong
# vaccination slows the disease's own rhythm. Each of these gets six starts.

# %% tags=["hide-input"]
def reaches_three_years(case):
    """Whether Newton's method, after six years of a run, finds a three-year cycle."""
    try:
        return find_cycle(case.model, case.run(6).at(6), 3).periods == 3
    except (sl.SolverError, np.linalg.LinAlgError):
        return False


def starts(name, kappa):
    m = four[name].model
    eradicating = m.mu * (paper.r_unvaccinated(m) - 1)
    cases = []
    for k, drawn in enumerate(draws(24, 4, s=(0.8, 1.2), I=(0.01, 100))):
        effort = round((0.65 + 0.05 * (k % 4)) * eradicating, 2)
        start = {
            "S": drawn["s"] / paper.per_susceptible(m),
            "E": 2 * drawn["I"],
            "I": drawn["I"],
        }
        cases.append(paper.disease(name, effort, kappa=kappa).but(start=start))
    return cases


def searched(name, kappa):
    return (
        "found"
        if any(sl.sweep(reaches_three_years, starts(name, kappa)))
        else "none found"
    )


six_weeks = np.linspace(-21, 21, 421) / 365
assert np.trapezoid(campaign(1.0, 30)(six_weeks), six_weeks) > 0.95
rows = [(name, searched(name, 3), searched(name, 30)) for name in DISEASES]
assert [row for row in rows if "found" in row] == [("measles", "none found", "found")]
table(["Three-year cycle, from 24 starts", "$κ = 3$", "$κ = 30$"], rows)

# %% [markdown]
# So a yearly campaign can give a three-year cycle, but we found one only for measles, and only when the campaign is
# sharp. It shares its parameters with a stable two-year cycle, and the start decides between them. The other three diseases
# have one if the campaign itself comes every third year.

# %% tags=["hide-input"]
other_start = FIGURE_4.but(start={"S": 26000, "E": 100, "I": 40})
figure(
    [FIGURE_4, other_start],
    ["from $S = 30000$, $E = I = 100$", "from $S = 26000$, $E = 100$, $I = 40$"],
    240,
    "**Figure 4.** Our choices: measles, $p = 0$, and a sharp yearly campaign with $ρ₀"
    " = 0.6$ and $κ = 30$. One start gives an outbreak every three years (solid), and"
    " another a two-year cycle (dashed).",
    since=231,
)
chapter.claim(
    "figure-4",
    "Above the threshold there can be a stable three-year cycle, even under a yearly"
    " campaign.",
    reconstruction(FIGURE_4.name, has_cycle(FIGURE_4, 3)),
    check(
        "The same model has a two-year cycle from the second start",
        has_cycle(other_start, 2),
    ),
    reconstruction(
        "measles with $ρ = 0.6(1 + cos(2πt/1.5))$",
        has_cycle(FIGURE_3.but(r=sl.Cosine(0.6, 0.6, 1.5)), 3),
    ),
    the_other_three(3),
    control("measles with $ρ₀ = 0.3$", has_cycle(FIGURE_2, 3)),
)


# %% [markdown]
# ### Where the cycles lie
#
# We now follow each cycle of measles as $\rho_0$ changes, starting Newton's method from the cycle at the last value. The
# diagram shows each by its highest peak.

# %% tags=["hide-input"]
class Branch(NamedTuple):
    """A family of cycles: one case on it, and the step in ρ₀ by which to follow it."""

    case: Case
    kappa: float
    years: int
    step: float


def follow(branch):
    """The ρ₀, highest I and stability of each cycle, until the branch ends."""
    case, kappa, years, step = branch
    guess = case.run(240).at(240)
    effort = round(paper.rho_mean(case.model), 3)
    t = np.linspace(0, years, 200 * years + 1)
    points = []
    while 0.2 <= effort <= 0.8:
        m = replace(case.model, r=campaign(effort, kappa))
        try:
            cycle = find_cycle(m, guess, years)
        except (sl.SolverError, np.linalg.LinAlgError):
            break
        if cycle.periods != years:
            break
        points.append(
            (effort, m.simulate(cycle.start, years).value("I", t).max(), cycle.stable)
        )
        guess = cycle.start
        effort = round(effort + step, 3)
    return points


branches = []
for k in 3, 30:
    branches.append(Branch(paper.disease("measles", 0.3, kappa=k), k, 1, 0.02))
    branches.append(Branch(paper.disease("measles", 0.5, kappa=k), k, 2, 0.01))
branches.append(Branch(FIGURE_4, 30, 3, 0.005))
ups = sl.sweep(follow, branches)
downs = sl.sweep(follow, [branch._replace(step=-branch.step) for branch in branches])

MARKS = {1: ("o", plots.BLUE), 2: ("s", plots.RED), 3: ("^", plots.GREEN)}
left, right = plots.panels(2, height=3.7, sharey=True)
for branch, down, up in zip(branches, downs, ups, strict=True):
    ax = left if branch.kappa == 3 else right
    efforts, peaks, stable = np.transpose(down[:0:-1] + up)
    marker, colour = MARKS[branch.years]
    for chosen, word, fill in [
        (stable == 1, "stable", "full"),
        (stable == 0, "unstable", "none"),
    ]:
        if chosen.any():
            ax.plot(
                efforts[chosen],
                peaks[chosen],
                marker,
                color=colour,
                markersize=4,
                fillstyle=fill,
                label=f"{branch.years}-year cycle, {word}",
            )
    ax.set(xlabel="mean campaign rate $ρ_0$ (per year)", title=f"$κ$ = {branch.kappa}")
left.set(ylabel="highest $I$ on the cycle (people)")
plots.show(
    [left, right],
    "A bifurcation diagram for measles under yearly campaigns. The two-year cycle takes"
    " over where the one-year cycle is unstable. The three-year cycle lies on a short"
    " branch of its own, alongside the others. More vaccination can mean higher peaks.",
    legend="below",
)

# %% [markdown]
# ### Figure 5: the effect of $\beta_2$
#
# > **Section 6.** For all four diseases the number infected rises steadily with $\beta_2$. The effect is greatest for
# > chickenpox and mumps, and least for measles.
#
# On a cycle $I$ has no single value, and the paper does not say which it plots. We take the mean over years 138 to 150,
# for $\beta_2$ from 0 to $\beta_1$, under the campaigns of Figures 2 and 3.

# %% tags=["hide-input"]
RATIOS = np.linspace(0, 1, 25)  # β₂/β₁
PAPERS = 12  # the place of the paper's own ratio, 1/2


def across_ratios(name, effort):
    case = paper.disease(name, effort)
    return [case.but(beta_latent=ratio * case.model.beta) for ratio in RATIOS]


def late_I(case):
    return case.run(150, rtol=1e-8).value("I", np.linspace(138, 150, 481)[1:])


late = {}
for effort in 0.3, 0.5:
    for name in DISEASES:
        late[name, effort] = np.array(sl.sweep(late_I, across_ratios(name, effort)))
mean_I = {key: values.mean(axis=1) for key, values in late.items()}

axes = plots.panels(2, 2, height=2.6)
for ax, letter, name in zip(axes, "abcd", DISEASES, strict=True):
    x = 1000 * RATIOS * four[name].model.beta
    ax.plot(x, mean_I[name, 0.3], "--", color=plots.RED, label="mean, $ρ_0$ = 0.3")
    ax.plot(x, mean_I[name, 0.5], color=plots.BLUE, label="mean, $ρ_0$ = 0.5")
    ax.fill_between(
        x,
        late[name, 0.5].min(axis=1),
        late[name, 0.5].max(axis=1),
        color=plots.SKY,
        alpha=0.25,
        linewidth=0,
        label="trough to peak, $ρ_0$ = 0.5",
    )
    ax.set(
        xlabel="$β_2$ ($10^{-3}$ per person per year)",
        ylabel="infectious people $I$",
        title=f"({letter}) {name}",
        ylim=(0, 720),
    )
plots.show(
    axes,
    "**Figure 5.** Our choices: $p = 0$, and yearly campaigns. The paper's $β₂$ is the"
    " middle of each axis. The means climb once the disease can persist. The peaks of"
    " measles bulge where it has a two-year cycle.",
    legend="below",
)

means = np.array(list(mean_I.values()))
chapter.claim(
    "figure-5",
    "For each disease, $I$ is markedly higher with an infectious latent period.",
    reconstruction(
        "the mean of $I$, with $ρ₀ = 0.3$ and 0.5",
        below("$β₂ = β₁/2$ adds over a quarter", 1.25 * means[:, 0], means[:, PAPERS]),
        8,
    ),
)


# %% [markdown]
# Is the rise steady? With $\rho_0 = 0.3$ it is, at every step and for every disease, just as the paper reports. With
# $\rho_0 = 0.5$ there is one small exception. The mean for measles dips where its strong two-year cycle gives way to a
# much milder one, which infects slightly fewer people. So the paper's observation is easy to reproduce, but it is
# not a law of the model.

# %% tags=["hide-input"]
def rises(names, effort):
    """Whether every step up in β₂ that ends with R₀ > 1 raises the mean of I."""
    before = []
    after = []
    for name in names:
        models = [case.model for case in across_ratios(name, effort)[1:]]
        present = np.array(sl.sweep(exact_r0, models)) > 1
        before += list(mean_I[name, effort][:-1][present])
        after += list(mean_I[name, effort][1:][present])
    return below(
        f"{np.less(before, after).sum()} of {len(before)} steps rise", before, after
    )


def mean_by_scipy(case):
    later = replace(case, start=case.run(138).at(138), second_solver=True)
    return later.run(12).value("I", np.linspace(0, 12, 481)[1:]).mean()


dip = int(np.diff(mean_I["measles", 0.5]).argmin())
before, after = mean_I["measles", 0.5][dip : dip + 2]
again = sl.sweep(mean_by_scipy, across_ratios("measles", 0.5)[dip : dip + 2])
chapter.claim(
    "monotone",
    "The mean of $I$ rises with $β₂$ for all four diseases, apart from one small dip"
    " where the two-year cycle of measles weakens sharply.",
    reconstruction("all four diseases, $ρ₀ = 0.3$", rises(DISEASES, 0.3), 100),
    reconstruction(
        "mumps, chickenpox and rubella, $ρ₀ = 0.5$",
        rises(["mumps", "chickenpox", "rubella"], 0.5),
        75,
    ),
    exception("measles with $ρ₀ = 0.5$", rises(["measles"], 0.5), 25),
    check(
        f"There the mean falls from {before:.2f} to {after:.2f} as $β₂/β₁$ goes from"
        f" {RATIOS[dip]:.3f} to {RATIOS[dip + 1]:.3f}",
        close("SciPy's LSODA agrees", again, [before, after], 1e-4),
        2,
    ),
    kind="example",
)


# %% [markdown]
# The ranking depends on what is measured, and on the campaign. The table gives the change from $\beta_2 = 0$ to the
# paper's $\beta_1/2$. With $\rho_0 = 0.5$ the order is the paper's, though all but chickenpox die out at $\beta_2 = 0$,
# so their rise is simply their final level. With $\rho_0 = 0.3$ rubella overtakes chickenpox, and
# in per cent measles comes first. The last column needs none of our campaigns: $KN$ rises with $\beta_2$ at the rate
# $N/(\nu+\alpha)$, so a longer latent period means a larger effect. That too gives the paper's order.

# %% tags=["hide-input"]
def gains(effort):
    return {
        name: mean_I[name, effort][PAPERS] - mean_I[name, effort][0]
        for name in DISEASES
    }


def papers_order(effect):
    order = sorted(effect, key=effect.get, reverse=True)
    agrees = set(order[:2]) == {"chickenpox", "mumps"} and order[-1] == "measles"
    return outcome("order", agrees, 0, " > ".join(order))


strong = gains(0.5)
weak = gains(0.3)
percent = {name: 100 * weak[name] / mean_I[name, 0.3][0] for name in DISEASES}
slope = {
    name: 1e-4 * case.model.N / (case.model.mu + case.model.sigma)
    for name, case in four.items()
}
assert weak["rubella"] > weak["chickenpox"]
assert max(percent, key=percent.get) == "measles"
rows = []
for name in DISEASES:
    rows.append(
        (name, *(digits(column[name], 3) for column in (strong, weak, percent, slope)))
    )
table(
    [
        "Rise in",
        "mean $I$, $ρ₀ = 0.5$",
        "mean $I$, $ρ₀ = 0.3$",
        "the same, in %",
        "$KN$, per 0.0001 of $β₂$",
    ],
    rows,
)

chapter.claim(
    "ranking",
    "Chickenpox and mumps respond most to $β₂$ and measles least with $ρ₀ = 0.5$, but"
    " not under every campaign.",
    reconstruction("the rise in mean $I$, with $ρ₀ = 0.5$", papers_order(strong), 4),
    check(
        "The rise in the unvaccinated $R₀$ for each unit of $β₂$",
        papers_order(slope),
        4,
    ),
    exception("the weaker campaign, $ρ₀ = 0.3$", papers_order(weak), 4),
    kind="example",
)


# %% [markdown]
# ### How many must be vaccinated?
#
# > **Section 6.** With vaccination at birth alone, the threshold coverage is $p_c = 95\%$. A periodic campaign brings it
# > below 60%.
#
# The paper cites earlier work for these figures. Without a campaign $\hat S = N(1-p)$, so $p_c = 1 - 1/(KN)$, whatever
# the start. With $\beta_2 = 0$ that is just under 95% for measles, but above it for the other three. The paper's own
# $\beta_2$ makes each much more contagious, and 95% then stops none of them.

# %% tags=["hide-input"]
def coverage_and_r0(m):
    return f"{100 * paper.p_critical(m):.1f}", f"{replace(m, p=0.95).r0():.2f}"


rows = []
for name, case in four.items():
    rows.append(
        (
            name,
            *coverage_and_r0(case.but(beta_latent=0).model),
            *coverage_and_r0(case.model),
        )
    )
table(
    [
        "Disease",
        "Coverage needed (%), $β₂ = 0$",
        "$R₀$ at 95%, $β₂ = 0$",
        "Coverage needed (%), $β₂ = β₁/2$",
        "$R₀$ at 95%, $β₂ = β₁/2$",
    ],
    rows,
)

at_95 = [case.but(p=0.95) for case in four.values()]
without_latent = [case.but(beta_latent=0).model.r0() for case in at_95]
needed = np.array([paper.p_critical(case.model) for case in at_95])
at_needed = [case.but(p=p_c) for case, p_c in zip(at_95, needed, strict=True)]
mildest = min(case.model.r0() for case in at_95)
chapter.claim(
    "coverage-95",
    "A coverage of 95% at birth is enough for measles with $β₂ = 0$. The other"
    " diseases, and the paper's own $β₂ = β₁/2$, need more.",
    check("Measles with $β₂ = 0$", below("$R₀ < 1$ at 95%", without_latent[0], 1)),
    check(
        "The other three with $β₂ = 0$",
        below("$1 < R₀$ at 95%", 1, without_latent[1:]),
        3,
    ),
    misprint(
        "with vaccination at birth alone, the threshold coverage is 95%",
        below("$R₀ < 1$ for the mildest disease", mildest, 1),
        f"with the paper's $β₂ = β₁/2$ it is {100 * needed.min():.1f}% to"
        f" {100 * needed.max():.1f}%",
        close("$R₀ = 1$ there", [case.model.r0() for case in at_needed], 1, 1e-7),
    ),
    check("All four diseases at 95%", on_each(stays, at_95), 4),
    check(
        "All four, 0.1 points above their $p_c$",
        on_each(dies_out, [case.but(p=case.model.p + 0.001) for case in at_needed]),
        4,
    ),
    kind="example",
)


# %% [markdown]
# The paper does not say which campaign gives 60%, so we solve for it. The table shows the mean rate $\rho_0$ at which
# $R_0 = 1$ when $p = 0.6$, and the share of susceptibles that this reaches each year, $1 - e^{-\rho_0}$.
#
# The last column is a caution. It counts every dose, at birth or later, for each baby born. The campaign moves doses to a
# later age, but it saves almost none.

# %% tags=["hide-input"]
def campaign_for(name):
    def excess(effort):
        return paper.disease(name, effort, p=0.6).model.r0() - 1

    return brentq(excess, 0.1, 0.6, xtol=1e-7)


def doses_per_birth(m):
    t = np.linspace(0, m.period, 400, endpoint=False)
    return m.p + np.mean(m.r(t) * m.disease_free(t)["S"]) / (m.mu * m.N)


efforts = dict(zip(DISEASES, sl.sweep(campaign_for, DISEASES), strict=True))
doses = []
rows = []
for name, effort in efforts.items():
    doses.append(doses_per_birth(paper.disease(name, effort, p=0.6).model))
    rows.append(
        (
            name,
            f"{effort:.3f}",
            f"{-100 * np.expm1(-effort):.0f}",
            f"{100 * doses[-1]:.1f}",
        )
    )
table(
    [
        "Disease",
        "$ρ₀$ (per year)",
        "Susceptibles reached a year (%)",
        "Doses per 100 births",
    ],
    rows,
)

stronger = [
    paper.disease(name, 1.1 * effort, p=0.59) for name, effort in efforts.items()
]
weaker = paper.disease("measles", 0.9 * efforts["measles"], p=0.59)
chapter.claim(
    "coverage-60",
    "A yearly campaign can bring the coverage needed at birth below 60%, though it"
    " saves almost no doses.",
    reconstruction(
        "$p = 0.59$, and campaigns 10% stronger than the table's",
        on_each(dies_out, stronger),
        4,
    ),
    check(
        "Doses per birth, against vaccination at birth alone",
        close("they are equal", doses, needed, 0.001, 1),
        4,
    ),
    control("measles with $p = 0.59$ and a campaign 10% weaker", dies_out(weaker)),
    kind="example",
)


# %% [markdown]
# ## Beyond the paper
#
# ### What happens between the bounds?
#
# When $R_0^{\mathrm{inf}} \le 1 \le R_0^{\mathrm{sup}}$, neither theorem applies, and the exact $R_0$ decides. Above 1, a few cases grow,
# by its definition. Below 1, $S \le \hat S$ means that $E$ and $I$ eventually grow no faster than a few cases would, and those fade.

# %% tags=["quick"]
def in_the_gap(case):
    return r_inf(case.model) < 1 < r_sup(case.model)


def conclusion(case, number=exact_r0):
    return dies_out(case) if number(case.model) < 1 else stays(case)


gap = {"$R₀^inf < 1 < R₀^sup$": in_the_gap}
open_gap = Theorem(chapter, "open-gap", conclusion, gap)


# %% tags=["hide-input"]
def towards(bound, model, depth):
    """Scale the model from R₀ = 1 part of the way to where `bound` is 1."""
    return scaled(model, exact_r0, (model.r0() / bound(model)) ** depth)


below_one = sample(5, partial(towards, r_sup), (0.1, 0.95), 100)
above_one = sample(6, partial(towards, r_inf), (0.1, 0.95), 100)
open_gap.verdict(
    "Between the paper's two bounds, the disease dies out if the exact $R₀$ is below 1"
    " and stays if it is above.",
    open_gap.sweep(below_one, "$R₀ < 1$"),
    open_gap.sweep(above_one, "$R₀ > 1$"),
    open_gap.control(
        "the average as the judge, on the first counterexample above",
        over,
        number=r_mean,
    ),
)


# %% [markdown]
# ### Which way does the average err?
#
# Divide both contact rates by $R_0$. A few cases then repeat exactly, with $S = \hat S$. The trick is to write $\hat S$ in terms of
# $w = \alpha E/I$, the rate at which new infectious people appear, for each one that there is.
#
# 1. **The mean of $w$ is known.** The equation for $I$ says $(\ln I)' = w - (\nu+\gamma)$. Since $I$ repeats, the mean of $w$ is $\nu+\gamma$.
# 2. **There are two formulas for $(\ln E)'$.** Since $E = wI/\alpha$, it is $w'/w + w - (\nu+\gamma)$. And by the equation for $E$, it is
#    $(\hat S/R_0)(\beta_2 + \alpha\beta_1/w) - (\nu+\alpha)$.
# 3. **Equate them, and solve for $\hat S$:**
#
#    $$\frac{\hat S}{R_0} = \frac{w'}{\beta_2 w + \alpha\beta_1} + g(w), \qquad g(w) = \frac{w\,(w+\alpha-\gamma)}{\beta_2 w + \alpha\beta_1}.$$
#
# 4. **Take the mean.** The first term is the derivative of a function of $w$, which repeats, so its mean is zero. Also $g(\nu+\gamma) = 1/K$. So
#
#    $$\frac{\bar R_0}{R_0} = \frac{\text{the mean of } g(w)}{g(\text{the mean of } w)}.$$
#
# 5. **The bend of $g$ decides.** If a curve bends upward, the mean of its values is at least its value at the mean. That is Jensen's
#    inequality, and the picture shows why. Here $g''$ has the sign of $\alpha\beta_1 - \beta_2(\alpha-\gamma)$.
#
# > **Our result.** $R_0 \le \bar R_0$ if $\beta_2(\alpha-\gamma) \le \alpha\beta_1$, and $R_0 \ge \bar R_0$ otherwise.
#
# This is good news for the paper. Whenever the exposed are no more contagious than the infectious, its average errs on
# the safe side, and $\bar R_0 < 1$ does eradicate the disease.

# %% tags=["hide-input"]
def g(m, w):
    """As a multiple of its value at the mean of w, which is 1/K."""
    return (
        paper.per_susceptible(m)
        * w
        * (w + m.sigma - m.gamma)
        / (m.beta_latent * w + m.sigma * m.beta)
    )


axes = plots.panels(2)
for ax, m, title in [
    (axes[0], over.model, "Measles"),
    (axes[1], under.model, "The invented disease"),
]:
    mean = m.mu + m.gamma
    w = mean * np.linspace(0.05, 1.95, 101)
    ends = w[[0, -1]]
    ax.plot(w, g(m, w), label="$Kg(w)$")
    ax.plot(ends, g(m, ends), "o--", color=plots.RED, label="a low $w$ and a high one")
    ax.plot(
        mean, g(m, ends).mean(), "s", color=plots.RED, label="the mean of their values"
    )
    ax.plot(mean, 1, "ko", label="the value at their mean")
    ax.set(xlabel="$w$ (per year)", ylabel="$Kg(w)$", title=title)
plots.show(
    axes,
    "For measles the curve bends upward, so a swing in $w$ raises the mean of $g$, and"
    " the average is too high. For the second counterexample it bends downward, and the"
    " average is too low.",
    legend="below",
)


# %% tags=["quick"]
def bend(m):
    return m.sigma * m.beta - m.beta_latent * (m.sigma - m.gamma)


def conclusion(case, always_safe=False):
    m = case.model
    if always_safe or bend(m) >= 0:
        return at_most(r"$R₀ ≤ \bar R₀$", m.r0(), r_mean(m), tol=1e-7)
    return at_most(r"$\bar R₀ ≤ R₀$", r_mean(m), m.r0(), tol=1e-7)


open_average = Theorem(chapter, "open-average", conclusion, periodic)

# %% tags=["hide-input"]
m = early.model
balanced = replace(m, beta_latent=m.beta * m.sigma / (m.sigma - m.gamma))
downward = sum(bend(case.model) < 0 for case in anywhere)
open_average.verdict(
    "The average is at least the exact $R₀$ if $β₂(α − γ) ≤ αβ₁$, and at most the exact"
    " $R₀$ otherwise.",
    open_average.sweep(anywhere, f"{downward} of them have $β₂(α − γ) > αβ₁$"),
    check(
        "On the boundary, $β₂(α − γ) = αβ₁$",
        close("the average is $R₀$", balanced.r0(), r_mean(balanced), 1e-7),
    ),
    open_average.control(
        "an average taken as always safe, on the second counterexample",
        under,
        always_safe=True,
    ),
)


# %% [markdown]
# ## The lemmas and the small print
#
# This part is for the reader who has the paper open. Numbers in round brackets are those of its equations.
#
# ### Life without the disease
#
# > **The disease-free solution (Section 3).** With $E = I = 0$ there is exactly one periodic solution $\hat S$, and it has
# > the period of the campaign.
#
# Section 5 also speaks of periods $2T$ and $3T$, but without infection these are only repeats of this one solution.
# The equation is linear, so one period multiplies the gap between any
# two solutions by $c = e^{-(\nu+\rho_0)T} < 1$. A map that shrinks all gaps has one fixed point:
#
# $$
# \hat S(t) = \frac{\nu N(1-p)}{1-c}\int_{t-T}^{t} e^{-\int_\eta^t (\nu+\rho)}\,d\eta.
# $$
#
# Our copy of this formula is garbled, and its denominator could be read as $e\cdot c$. We take $1 - c$, which follows from
# the paper's line before, and try the other reading as the control. The test compares a solution, at the same point of 20
# cycles, with the formula plus the shrinking gap.

# %% tags=["quick"]
def conclusion(case, garbled=False):
    m = case.model
    k = np.arange(21)
    t = (k + 0.3) * m.period
    S = m.simulate({"S": case.start["S"]}, t[-1], rtol=1e-11).value("S", t)
    c = paper.contraction(m)
    s_hat = paper.s_star(m, t[0]) * ((1 - c) / (np.e * c) if garbled else 1)
    return close("$S$", S, s_hat + (S[0] - s_hat) * c**k, 1e-6, scale=S + 1e-9 * m.N)


disease_free = Theorem(chapter, "disease-free", conclusion, periodic)

# %% tags=["hide-input"]
disease_free.verdict(
    "There is one periodic disease-free solution, and it attracts every solution"
    " without infection.",
    on_four(disease_free, endemic),
    disease_free.sweep(anywhere),
    disease_free.control("the denominator read as $e·c$", FIGURE_3, garbled=True),
)


# %% [markdown]
# > **No equilibrium (Section 2).** The system has no constant solution.
#
# A constant solution would need $\rho(t)S$ to be constant, so $S = 0$. Births rule that out, unless every baby is
# vaccinated. We check that $S$ still swings after 30 cycles, by at least one part in $10^5$.

# %% tags=["quick"]
def some_unvaccinated(case):
    return case.model.p < 1


hypothesis = periodic | {"$p < 1$": some_unvaccinated}
no_equilibrium = Theorem(chapter, "no-equilibrium", never_rests, hypothesis)

# %% tags=["hide-input"]
no_equilibrium.verdict(
    "Under a campaign that varies, no solution comes to rest, provided that $p < 1$.",
    no_equilibrium.sweep(anywhere),
    no_equilibrium.control("constant vaccination", FIGURE_1.but(r=1.0)),
)


# %% [markdown]
# > **Lemma 1.** For every solution, $\limsup_{t\to\infty}\,(S - \hat S) \le 0$.
#
# Infection only removes susceptibles, so in the long run there are no more of them than there would be without it. The
# proof gives a rate, which we test over 30 cycles: any excess of $S$ over $\hat S$ shrinks by the factor $c$ in each.

# %% tags=["quick"]
def conclusion(case, share=1.0):
    m = case.model
    t = m.period * np.linspace(0, 30, 1201)
    s_hat = m.disease_free(t)["S"]
    excess = max(case.start["S"] - s_hat[0], 0) * paper.contraction(m) ** np.floor(
        t / m.period
    )
    bound = share * s_hat + excess
    S = case.run(t[-1], 1e-10).value("S", t)
    return at_most("the bound on $S$", S, bound, 1e-7, scale=bound + 1e-6 * m.N)


lemma_1 = Theorem(chapter, "lemma-1", conclusion, periodic)

# %% tags=["hide-input"]
lemma_1.verdict(
    "In the long run $S$ does not exceed the disease-free $Ŝ$.",
    on_four(lemma_1, endemic),
    lemma_1.sweep(anywhere),
    lemma_1.control("an $Ŝ$ that is 1% too small", near_free(FIGURE_1), share=0.99),
)


# %% [markdown]
# ### The order of the numbers
#
# > **The ordering (Section 4).** $R_0^{\mathrm{inf}} \le \bar R_0 \le R_0^{\mathrm{sup}}$.
#
# Smoothing does not change a mean, and a mean lies between the extremes. We ask for more: the exact $R_0$, which is
# computed in a wholly different way, must lie between the bounds too.

# %% tags=["quick"]
def conclusion(case, upper=r_sup):
    m = case.model
    both = [r_mean(m), m.r0()]
    above = at_most("both are at least $R₀^inf$", r_inf(m), both, tol=1e-8)
    return above & at_most("and at most $R₀^sup$", both, upper(m), tol=1e-8)


ordering = Theorem(chapter, "ordering", conclusion, periodic)


# %% tags=["hide-input"]
def spread(model):
    return r_sup(model) / r_inf(model)


def without_latent_contact(model):
    return r_sup(replace(model, beta_latent=0))


widest = max(sl.sweep(spread, [case.model for case in anywhere]))
ordering.verdict(
    "The paper's average lies between its two bounds, and so does the exact $R₀$.",
    on_four(ordering, endemic),
    ordering.sweep(
        anywhere, f"the upper bound is up to {digits(widest)} times the lower"
    ),
    ordering.control(
        "an upper bound that leaves out $β₂$", FIGURE_3, upper=without_latent_contact
    ),
)


# %% [markdown]
# ### A term that the proof needs
#
# Step 3 of Theorem 2 is the paper's (5.3). Without $\beta_2 SE$, it holds $E$ up only to the fraction
#
# $$\frac{\alpha\beta_1}{\beta_2(\nu+\gamma)+\alpha\beta_1}\,R_0^{\mathrm{inf}}$$
#
# of its floor, which can be less than 1. Keep the term, and use the floor for $E$ in it. The fraction
# then becomes $R_0^{\mathrm{inf}}$, and the argument goes through.
#
# Two runs test this. Without the term, (5.3) is just as true of the same disease with $\beta_2 = 0$, so that disease would have to
# take off too; for measles with $\rho_0 = 0.5$, it dies out. With the term, the step says that $E$ stays above $R_0^{\mathrm{inf}}$ times its
# floor. We scale each disease to $R_0 = 1$, where a trace of infection repeats exactly, and measure $E$ and both floors on that run.

# %% tags=["hide-input", "quick"]
def lows_of_a_trace(m):
    """The least E and I over one period, once the start is forgotten."""
    forgotten = np.ceil(20 / (m.mu + min(m.sigma, m.gamma)) / m.period)
    t = m.period * (forgotten + np.linspace(0, 1, 401))
    run = m.simulate({"S": min(m.disease_free(0)["S"], m.N), "I": 1e-40}, t[-1])
    return run.value("E", t).min(), run.value("I", t).min()


def can_spread(case):
    return r_sup(case.model) > 0


spreading = periodic | {"$R₀ > 0$": can_spread}


# %% tags=["quick"]
def conclusion(case, number=r_inf):
    m = scaled(case.model, exact_r0, 1)
    E, I = lows_of_a_trace(m)
    floor = min(E, I * (m.mu + m.gamma) / m.sigma)
    return at_most("$E$ is held up", number(m) * floor, E, tol=1e-6)


theorem_2_proof = Theorem(chapter, "theorem-2-proof", conclusion, spreading)

# %% tags=["hide-input"]
assert r_inf(FIGURE_3.model) > 1
theorem_2_proof.verdict(
    "The proof of Theorem 2 closes once the infections caused by the exposed are kept"
    " in (5.3).",
    misprint(
        "in the proof of Theorem 2, (5.3) bounds $E$ below using $β₁SI$ alone",
        takes_off(FIGURE_3.but(beta_latent=0)),
        "(5.3) needs $β₁SI + β₂SE$, and the theorem stands",
        takes_off(FIGURE_3),
    ),
    theorem_2_proof.sweep(invaded, "the repaired step"),
    theorem_2_proof.control(
        "the step with $R₀^sup$ in place of $R₀^inf$", FIGURE_3, number=r_sup
    ),
)


# %% [markdown]
# ### A condition for the planner
#
# > **Condition (5.4).** A campaign eradicates the disease if
# >
# > $$\frac{\max Z}{\nu+\alpha} < \frac{\nu+\gamma}{\beta_2(\nu+\gamma)+\alpha\beta_1}.$$
#
# The left side is set mostly by the campaign, and the right by the disease. Their ratio should be $R_0^{\mathrm{sup}}$, which
# would make this Theorem 1 again. We compute the left side afresh, from a Fourier series, and reuse that theorem's runs.

# %% tags=["quick"]
def meets_5_4(case):
    left, right = paper.sides_of_5_4(case.model)
    return left < right


def is_theorem_1(case):
    left, right = paper.sides_of_5_4(case.model)
    return close("their ratio is $R₀^sup$", left / right, r_sup(case.model), 1e-5)


def conclusion(case):
    return is_theorem_1(case) & dies_out(case)


condition_5_4 = Theorem(
    chapter, "condition-5.4", conclusion, spreading | {"(5.4)": meets_5_4}
)


# %% tags=["hide-input"]
def same_condition(case):
    return whether(meets_5_4(case), "(5.4) is met", "(5.4) is not met") & is_theorem_1(
        case
    )


endings = [result for _, _, result in extinctions.points]
pairs = zip(sl.sweep(same_condition, extinct), endings, strict=True)
condition_5_4.verdict(
    "Condition (5.4) is the same as $R₀^sup < 1$, and it suffices for eradication.",
    on_four(condition_5_4, protected),
    tallied([same & ending for same, ending in pairs]),
    condition_5_4.control("measles with $ρ₀ = 0.3$", FIGURE_2),
)

# %% [markdown] tags=["handout"]
# ## Exercises
#
# After these exercises you will be able to count the infections from two stages, write a model with a campaign as code, find a cycle
# and its stability from a period map, and build a counterexample. Keep six significant digits in every number. The
# exercises do not depend on each other. They use the disease in the next cell, which has $N = 10^6$, $p = 0$, $T = 1$ and $\kappa = 3$.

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
rho0 = rates.pop("rho0")
rates["r"] = bump(rho0)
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

N, nu, alpha, gamma = disease.N, disease.mu, disease.sigma, disease.gamma
while_exposed = disease.beta_latent / (nu + alpha)
while_infectious = alpha / (nu + alpha) * disease.beta / (nu + gamma)
K = while_exposed + while_infectious

# %% [markdown] tags=["exercise"]
# **Exercise 1** (pen, ★, 20 minutes). Two stages of infection.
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
expect(
    "1b", K * N, "$KN$", working=f"{N * while_exposed:.3f} + {N * while_infectious:.3f}"
)
expect(
    "1c",
    while_exposed / K,
    "the share of the exposed",
    working=f"{N * while_exposed:.3f}/{K * N:.3f}",
)
expect("1d", nu / K, "the unvaccinated babies a year", working=f"{nu} × {1 / K:.0f}")

# %% [markdown] tags=["exercise"]
# **Exercise 2** (pen, ★★, 30 minutes). Constant vaccination, and doses.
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
leaving = (nu + alpha) * (nu + gamma)
steady = alpha * (nu * N - (nu + rho0) / K) / leaving
expect(
    "2b",
    steady,
    "$I$ at the equilibrium",
    working=f"{alpha:g} × ({nu * N:.0f} − {nu + rho0:.3f} × {1 / K:.0f})/{leaving:.1f}",
)
expect(
    "2d", nu * (N - 1 / K), "the doses a year", 2e-4, f"{nu} × ({N:.0f} − {1 / K:.0f})"
)


# %% [markdown] tags=["exercise"]
# **Exercise 3** (computer, ★★, 30 minutes). Write the model yourself. Nothing depends on $R$, so leave it out.
#
# **(a)** Complete the class below, for $N = 10^6$ and $p = 0$. `equations` returns the slope of each compartment, and `self.r` there is
# already the campaign rate at the current time, so write it without `(t)`. As a check, `Mine(0.02, 40, 100, 0.002, 0.001, bump(0.5)).r0()` should give 1.744. [3 marks]
#
# **(b)** Report the exact $R_0$ of `Mine(**rates)`. [1 mark]
#
# **(c)** Simulate from `start`, and plot $I$ for years 194 to 200. What is its period? [2 marks]
#
# **(d)** Report the highest $I$ in those years, from at least 1,000 times. [1 mark]

# %% tags=["exercise"]
@dataclass(frozen=True)
class Mine(sl.Model):
    mu: float
    sigma: float
    gamma: float
    beta: float
    beta_latent: float
    r: sl.Rate

    infected = ("E", "I")  # R₀ judges the growth of these compartments
    transmission = ("beta", "beta_latent")  # and divides these parameters

    def equations(self, S, E, I):
        infections = ...
        return {"S": ... - infections, "E": ..., "I": ...}

    def population(self):  # without infection
        return {"S": 1e6}


# %% [markdown] tags=["solution"]
# **(a)** One mark each for the infections, for the three slopes, and for matching the check.
#
# **(c)** One mark for a labelled plot. Large and small outbreaks alternate, so the period is two years, though the campaign is yearly *(1 mark)*.

# %% tags=["solution"]
@dataclass(frozen=True)
class Mine(sl.Model):
    mu: float
    sigma: float
    gamma: float
    beta: float
    beta_latent: float
    r: sl.Rate

    infected = ("E", "I")
    transmission = ("beta", "beta_latent")

    def equations(self, S, E, I):
        infections = (self.beta * I + self.beta_latent * E) * S
        return {
            "S": self.mu * 1e6 - (self.mu + self.r) * S - infections,
            "E": infections - (self.mu + self.sigma) * E,
            "I": self.sigma * E - (self.mu + self.gamma) * I,
        }

    def population(self):
        return {"S": 1e6}


# %% tags=["solution"]
model = Mine(**rates)
t = np.linspace(194, 200, 3001)
I = model.simulate(start, until=200).value("I", t)

plt.figure(figsize=(6, 2.5))
plt.plot(t, I)
plt.xlabel("time (years)")
plt.ylabel("infectious people I")
plt.show()

# %% tags=["hide-input", "solution"]
expect("3b", model.r0(), "$R₀$")
expect("3d", I.max(), "the highest $I$", 0.005)


# %% [markdown] tags=["exercise"]
# **Exercise 4** (computer, ★★★, 45 minutes). The cycle that you never see. The *period map* takes $x = (\ln S, \ln E, \ln I)$ at one campaign to $x$ at the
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
expect("4b", np.exp(fixed[2]), "$I$ on the one-year cycle")
expect("4c", largest, "its largest multiplier")

# %% [markdown] tags=["exercise"]
# **Exercise 5** (computer, ★★, 25 minutes). A counterexample to "the disease takes off if $\bar R_0 > 1$". Keep your $\rho_0$, but hold a sharp
# campaign ($\kappa = 30$) every five years.
#
# **(a)** Find the $p$ that makes $\bar R_0 = 1.01$. You need no search, since $\hat S$ is proportional to $1 - p$.
# Take its mean over `np.linspace(0, 5, 2000, endpoint=False)`, so that no moment counts twice. [2 marks]
#
# **(b)** Report the exact $R_0$ there. It should be below 1. [1 mark]
#
# **(c)** Why does the average overrate this disease? Hold $S$ fixed, and ask how the growth rate of a few cases bends as $S$
# rises. Why is Theorem 2 unharmed? [2 marks]

# %% [markdown] tags=["solution"]
# **(c)** Susceptibles now swing widely. The average credits the good years in full, but each extra susceptible adds less to the
# growth rate than the last, because new cases must pass through the latent stage before they do much of their
# infecting *(1 mark)*. Theorem 2 does not apply, since $R_0^{\mathrm{inf}}$ is far below 1 *(1 mark)*.

# %% tags=["solution"]
seldom = replace(disease, r=bump(rho0, 30, 5))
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
assert np.isclose(K, paper.per_susceptible(disease))
constant = replace(disease, r=rho0).simulate(start, until=100)
assert np.isclose(constant.value("I", 100), steady)
assert np.isclose(model.r0(), disease.r0())
assert np.isclose(largest, by_library, rtol=1e-4) and largest < -1
assert np.allclose(I[:2001], I[1000:], rtol=1e-3)  # it repeats every two years
assert np.isclose(r_mean(seldom), 1.01) and r_inf(seldom) < seldom.r0() < 1
assert round(Mine(0.02, 40, 100, 0.002, 0.001, bump(0.5)).r0(), 3) == 1.744

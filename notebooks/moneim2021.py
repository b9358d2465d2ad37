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
# What can a regular vaccination campaign do against a disease that spreads before its symptoms show? The paper estimates how many
# people one case infects, at each moment between campaigns. The disease dies out if that count is always below 1, and it takes off if
# the count is always above 1. Both theorems hold in every case that we tried. The paper's simulations show cycles of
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
# | Vaccinate just before a severe peak | [It lowers that peak](../book/beyond/rhythms.ipynb#when-should-an-extra-round-come), and some months earlier lowers it more. A later peak can rise. |

# %% tags=["hide-input", "staff"]
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import product

import numpy as np
from scipy.optimize import brentq

import seirs_lib as sl
from seirs_lib.chapter import (
    Case, Chapter, Ground, Theorem, digits, explore, plots, preset, says, table,
    AboveOne, BelowOne, exact_r0, scaled,  # hypotheses
    at_most, below, close, outcome, whether,  # comparisons
    dies_out, stays,  # long runs
    beside_r0, check, control, counterexample, exception, misprint,  # rows of evidence
    proved, reconstruction, swept, with_r0,
)  # fmt: skip
from seirs_lib.papers import moneim2021 as paper
from seirs_lib.papers.moneim2021 import DISEASES, FIGURE_1, FIGURE_2, FIGURE_3, FIGURE_4
from seirs_lib.papers.moneim2021 import campaign, r_inf, r_mean, r_sup
from seirs_lib.proofs.intervals import surely_above, surely_below
from seirs_lib.proofs.periodic import thresholds

# %%
sweeps = True  # with False, Run All tries only your own parameters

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
# Here are the equations as code, and twenty years of measles. Nothing depends on $R$, so we leave it out. Take care:
# $\beta$, $\alpha$, $\nu$ and $\rho$ all [mean other things](../book/models.md#the-same-letter-different-things) in other chapters.

# %%
@dataclass(frozen=True)
class InfectiousLatent(sl.Model):
    rho: sl.Rate
    N: float = 1e6
    p: float = 0
    nu: float = 0.02
    alpha: float = 365 / 9.49
    gamma: float = 365 / 3.65
    beta1: float = 0.0018
    beta2: float = 0.0009

    infected = ("E", "I")
    transmission = ("beta1", "beta2")

    def equations(self, S, E, I):
        births = self.nu * self.N * (1 - self.p)
        infections = (self.beta1 * I + self.beta2 * E) * S
        return {
            "S": births - infections - (self.nu + self.rho) * S,
            "E": infections - (self.nu + self.alpha) * E,
            "I": self.alpha * E - (self.nu + self.gamma) * I,
        }

    def population(self):
        return {"S": self.N}


# %%
def plain_run(rho0=0.5, kappa=3, beta_latent=0.0009):
    measles = InfectiousLatent(rho=campaign(rho0, kappa), beta2=beta_latent)
    run = measles.simulate({"S": 30000, "E": 100, "I": 100}, until=20)
    ax = run.plot("I", ax=plots.panels(height=2.6))
    plots.label(ax, "infectious people")
    plots.show(ax, "Under this yearly campaign, large and small outbreaks take turns.")
    same_run = np.isclose(run.value("I", 20), FIGURE_3.run(20).value("I", 20), 1e-4)
    same_r0 = np.isclose(measles.r0(), FIGURE_3.model.r0())
    says("Here are the equations as code", same_run, same_r0)


plain_run()

# %% [markdown]
# ## See the threshold
#
# $R_0$ has no simple formula, though we can compute it. The paper works with a lower bound, $R_0^{\mathrm{inf}}$, and an upper
# bound, $R_0^{\mathrm{sup}}$. Measles stays under the campaign with $\rho_0 = 0.5$. Make it stronger, and see which of the three decides when
# measles dies out. On the site, every parameter can be changed here.

# %% tags=["hide-input"]
if sweeps:
    explore(
        "mean campaign rate $ρ₀$ (per year)",
        np.linspace(0.4, 1.3, 31),
        partial(paper.disease, "measles"),
        {"$R₀^inf$": r_inf, "$R₀^sup$": r_sup},
        25,
        "Measles dies out once the exact $R₀$ is below 1, well before $R₀^sup$ is.",
    )


# %% [markdown]
# The paper simulates four diseases, with $N = 10^6$ and $\beta_2 = \beta_1/2$. Our copy gives no $\nu$, $p$ or starting
# values. We take $\nu = 0.02$, a year of 365 days and, unless we say otherwise, $p = 0$ and the start $S = 30{,}000$,
# $E = I = 100$.

# %% tags=["hide-input"]
def four_diseases():
    rows = []
    for name, printed in DISEASES.items():
        m = paper.disease(name).model
        numbers = replace(m, beta_latent=0).r0(), m.r0()
        rows.append((name, *(f"{value:g}" for value in printed), *numbers))
    columns = ["Disease", "Infectious days", "Latent days", "$β₁$"]
    table([*columns, "$R₀$ unvaccinated, $β₂ = 0$", "with $β₂ = β₁/2$"], rows)


four_diseases()

# %% [markdown]
# ### Your own disease
#
# The notebook's `parameters` cell holds measles under a yearly campaign. To run every theorem's check on your own disease,
# change that cell, or use [`seirs run`](../book/rerun.md).

# %% tags=["parameters"]
N = 1000000  # population, people
mu = 0.02  # ν: birth and death rate, per year
sigma = 38.46  # α: rate of leaving the latent stage, per year
gamma = 100.0  # recovery rate, per year
beta = 0.0018  # β₁: contact rate of the infectious, per person per year
beta_latent = 0.0009  # β₂: contact rate of the exposed, per person per year
p = 0.0  # babies vaccinated at birth, a fraction
rho0 = 0.5  # ρ₀: mean rate of the campaign, per year
kappa = 3.0  # sharpness of the campaign, no unit
T = 1.0  # time between campaigns, years
S0 = 30000  # susceptible at the start, people
E0 = 100  # exposed at the start, people
I0 = 100  # infectious at the start, people

# %% tags=["hide-input"]
mine = paper.case(N, mu, sigma, gamma, beta, beta_latent, p, rho0, kappa, T, S0, E0, I0)

# While the cell above is unchanged, better-vaccinated measles stands in where needed.
unchanged = paper.case().but("measles with $ρ₀ = 0.5$")
examples = [unchanged, FIGURE_1, paper.disease("measles", 0.9)]
chapter = Chapter("moneim2021", mine, examples, sweeps)


def comes_in_waves(case):
    rho = case.model.r
    return rho(0) > rho(rho.period / 2)


periodic = {"a $ρ$ that is positive and not constant": comes_in_waves}
spreading = periodic | {"$R₀ > 0$": lambda case: r_sup(case.model) > 0}
sup_below_one = {"$R₀^sup < 1$": BelowOne(r_sup)} | periodic
inf_above_one = {"$R₀^inf > 1$": AboveOne(r_inf)} | periodic
chapter.your_run(
    {
        "$R₀^inf$": r_inf,
        "exact $R₀$": exact_r0,
        "the average": r_mean,
        "$R₀^sup$": r_sup,
    },
    [
        ("Theorem 1", sup_below_one, "the disease dies out from any start"),
        ("Theorem 2", inf_above_one, "a few cases take off"),
        ("Our result", {"$R₀ < 1$": BelowOne(exact_r0)}, "no outbreak can last"),
    ],
)


def near_free(case, share=1e-6):
    """The case started on the disease-free solution, with a few cases added."""
    S = float(case.model.disease_free(0)["S"])
    few = S * share
    return case.but(case.name, {"S": S - 2 * few, "E": few, "I": few})


def never_rests(case):
    t = case.model.period * np.linspace(30, 31, 101)
    S = case.run(t[-1]).value("S", t)
    swing = np.ptp(S) / S.max()
    if 1e-8 < swing <= 1e-5:
        return outcome("swing", None, 0, "$S$ swings too little for us to be sure")
    return whether(swing > 1e-5, "$S$ keeps swinging", "$S$ is constant")


def random_disease(mu, sigma, gamma, p, latent, rho0, kappa, T, s, infected, exposed):
    """The exposed cause the share `latent` of the infections."""
    contact = 1e-5 * (1 - latent) * (mu + gamma), 1e-5 * latent * sigma
    cases = 1e6 * (1 - s) * infected
    start = 1e6 * s, exposed * cases, (1 - exposed) * cases
    return paper.case(1e6, mu, sigma, gamma, *contact, p, rho0, kappa, T, *start)


def on_either_side(model, gap):
    return scaled(model, r_mean, 0.3 + 3 * gap**0.3)


# The campaigns run from a faint ripple to a burst that reaches nearly everyone.
RANGES = {"rho0": (0.05, 5), "kappa": (0.1, 100), "T": (0.5, 4), "p": (0, 0.9)}
RATES = {"mu": (0.01, 0.1), "sigma": (4, 100), "gamma": (4, 120), "latent": (0, 1)}
STARTS = {"s": (0.001, 0.99), "infected": (1e-6, 0.99), "exposed": (0.1, 0.9)}
RANDOM = Ground(random_disease, RANGES | RATES | STARTS)

anywhere = chapter.sample(RANDOM, 1, on_either_side)
known = with_r0(anywhere)
endemic = [paper.disease(name, 0.3) for name in DISEASES]
protected = [paper.disease(name, 0.6, p=0.6) for name in DISEASES]
ENDEMIC = "the paper's diseases, with $ρ₀ = 0.3$"
PROTECTED = "the paper's diseases, with $ρ₀ = 0.6$ and $p = 0.6$"


# %% [markdown] tags=["handout"]
# ## Three reproduction numbers
#
# Without infection, births refill $S$ and each campaign drains it. It settles on a periodic solution $\hat S(t)$, the *disease-free solution*.
#
# Among a steady number $S$ of susceptibles, one new case would infect $KS$ others: some while exposed, and the rest while infectious. Here
#
# $$K = \frac{\beta_2}{\nu+\alpha} + \frac{\alpha}{\nu+\alpha}\,\frac{\beta_1}{\nu+\gamma}.$$
#
# But $\hat S$ varies, so which value should we use? The paper's $R_0$ is $K$ times the mean of $\hat S$. We call it the *average*, $\bar R_0$, to tell it from the exact one. The
# paper also smooths $\hat S$ over about one latent period:
#
# $$Z(t) = \int_0^\infty (\nu+\alpha)\,e^{-(\nu+\alpha)\phi}\,\hat S(t-\phi)\,d\phi.$$
#
# Its two bounds are $R_0^{\mathrm{inf}} = K\min Z$ and $R_0^{\mathrm{sup}} = K\max Z$. Since $Z$ looks back, while a case does its infecting
# afterwards, $KZ(t)$ is only roughly the number whom a case at the time $t$ infects.

# %% tags=["hide-input", "illustration"]
def three_numbers(rho0=0.8):
    m = paper.disease("measles", rho0).model
    K = paper.per_susceptible(m)
    t = np.linspace(0, 2, 801)
    left, right = plots.panels(2, height=2.9)
    left.plot(t, m.r(t), color=plots.GREEN, label="$κ$ = 3")
    left.plot(t, campaign(rho0, 30)(t), "--", color=plots.PURPLE, label="$κ$ = 30")
    plots.label(left, "rate $ρ$ (per year)", "Two campaigns")
    right.plot(t, K * m.disease_free(t)["S"], label=r"$K\hat S(t)$")
    right.plot(t, K * paper.s_smoothed(m, t), "--", color=plots.RED, label="$KZ(t)$")
    names = r"$R_0^{\mathrm{inf}}$", r"$\bar R_0$", r"$R_0^{\mathrm{sup}}$"
    for number, name in zip([r_inf, r_mean, r_sup], names, strict=True):
        right.plot([0, 2], [number(m)] * 2, ":", color=plots.GREY)
        right.text(2.03, number(m), name, va="center")
    plots.label(right, "infections per case", "Measles, $κ$ = 3", xlim=(0, 2.35))
    plots.show(
        [left, right],
        "Yearly campaigns with $ρ₀ = 0.8$. The paper's three numbers are the bottom,"
        " mean and top of the smoothed curve.",
        legend="below",
    )


three_numbers()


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
# 1. **Infection never adds susceptibles.** So any excess of $S$ over $\hat S$ fades away ([Lemma 1](#life-without-the-disease)).
# 2. **A ceiling on $E$ gives one on $I$.** From the equation for $I$ we get $I^\infty \le \alpha E^\infty/(\nu+\gamma)$.
# 3. **Those two give a new ceiling on $E$.** The exposed are those infected a time $\phi$ ago who have not yet moved on, which
#    has the chance $e^{-(\nu+\alpha)\phi}$. Adding up over $\phi$ is where $Z$ comes from:
#
#    $$E^\infty \le \frac{\beta_1 I^\infty + \beta_2 E^\infty}{\nu+\alpha}\,\max Z.$$
#
# 4. **That ceiling is lower than the one we began with.** Steps 2 and 3 say $E^\infty \le R_0^{\mathrm{sup}}E^\infty$, which leaves only $E^\infty = 0$.
#    With the infection gone, $S$ settles on $\hat S$.
#
# ### Does it hold?
#
# Here is the theorem as code. A *case* is a model with a start. A small $I$ may be only a trough, so `dies_out` [runs on until the trend is clear, or gives up](../book/methods.md#what-a-numerical-check-can-show).

# %%
@chapter.theorem("theorem-1", given=sup_below_one)
def theorem_1(case):
    return dies_out(case)


# %% [markdown]
# We try every theorem on your disease, on the paper's four, on a *sweep* of random diseases that meet its hypothesis, and on a *control*, where the test ought to fail.

# %% tags=["hide-input"]
extinct = chapter.sample(RANDOM, 2, theorem_1.given)
extinctions = sl.sweep(theorem_1, extinct)
theorem_1.verdict(
    "If $R₀^sup < 1$, the disease dies out from every start.",
    theorem_1.tally(extinct, extinctions),
    theorem_1.sweep(protected, PROTECTED),
    beside_r0("R₀^sup", r_sup, known, above=True),
    theorem_1.control("measles with $ρ₀ = 0.3$, where $R₀^sup > 1$", FIGURE_2),
)


# %% [markdown]
# ### A condition for the planner
#
# > **Condition (5.4).** A campaign eradicates the disease if
# >
# > $$\frac{\max Z}{\nu+\alpha} < \frac{\nu+\gamma}{\beta_2(\nu+\gamma)+\alpha\beta_1}.$$
#
# The left side is set mostly by the campaign, and the right by the disease. Their ratio should be $R_0^{\mathrm{sup}}$, which
# would make this Theorem 1 again. We compute the left side afresh, from a Fourier series.

# %% tags=["hide-input"]
def meets_5_4(case):
    left, right = paper.sides_of_5_4(case.model)
    return left < right


@chapter.theorem("condition-5.4", given=spreading | {"(5.4)": meets_5_4})
def condition_5_4(case, ending=None):
    left, right = paper.sides_of_5_4(case.model)
    same = close("their ratio is $R₀^sup$", left / right, r_sup(case.model), 1e-5)
    return same & (dies_out(case) if ending is None else ending)


condition_5_4.verdict(
    "Condition (5.4) is the same as $R₀^sup < 1$, and it suffices for eradication.",
    condition_5_4.sweep(extinct, known=extinctions),
    condition_5_4.sweep(protected, PROTECTED),
    condition_5_4.control("measles with $ρ₀ = 0.3$", FIGURE_2),
)


# %% [markdown] tags=["handout"]
# ## When it takes off
#
# > **Theorem 2.** If $R_0^{\mathrm{inf}} > 1$, the disease-free solution is unstable: a few cases do not die out.

# %% [markdown]
# ### Why it is true
#
# The argument is the mirror image. Suppose that a solution with a few cases stayed near the disease-free one for ever, so near that
# $S \ge q\hat S$, for some $q < 1$ with $qR_0^{\mathrm{inf}}$ still above 1.
#
# 1. **Choose two floors.** Since $E' \ge -(\nu+\alpha)E$ and $I' \ge -(\nu+\gamma)I$, neither reaches zero in a finite time. So fix a
#    stretch of very many latent periods. There is an $\varepsilon > 0$, perhaps tiny, with $I > \varepsilon$ and $E > \varepsilon(\nu+\gamma)/\alpha$ all through it.
# 2. **$I$ cannot be the first to break its floor afterwards.** While $E$ is above its own, $I' \ge (\nu+\gamma)(\varepsilon - I)$.
# 3. **Nor can $E$.** Add up the past infections as for Theorem 1, with floors for ceilings. The floors have held for all the time that
#    matters, so the sum is nearly $qKZ(t)$ times the floor of $E$, or more. And $qKZ(t) \ge qR_0^{\mathrm{inf}} > 1$.
# 4. **So neither floor ever breaks,** and the cases do not die out. The paper takes "stable" to mean attracting, so it stops here.
# 5. **The solution cannot even stay near.** Let $E_\infty > 0$ be the lowest level that $E$ keeps coming back to. As for Theorem 1,
#    $E_\infty \ge qR_0^{\mathrm{inf}}E_\infty$, and no finite positive number does that. So at some time $S < q\hat S$.
#
# ### Does it hold?
#
# The *growth rate* of a few cases, averaged over a cycle, must be positive. And in the full equations a few cases must not die
# out. The paper's conclusions add that the disease becomes endemic, so a second sweep starts from outbreaks of all sizes.

# %% tags=["hide-input"]
@chapter.theorem("theorem-2", given=inf_above_one)
def theorem_2(case):
    grows = at_most("a few cases grow", 0, case.model.growth_rate(), scale=1)
    return grows & stays(near_free(case))


invaded = chapter.sample(RANDOM, 3, theorem_2.given, gaps=(0.001, 0.47))


@chapter.exhibit
def verdict_on_theorem_2():
    theorem_2.verdict(
        "If $R₀^inf > 1$, the disease-free solution is unstable and the disease stays.",
        theorem_2.sweep(invaded, "from a few cases"),
        swept(stays, invaded, what="from outbreaks of all sizes"),
        theorem_2.sweep(endemic, ENDEMIC),
        beside_r0("R₀^inf", r_inf, known, above=False),
        theorem_2.control(f"{FIGURE_1.name}, where $R₀^inf < 1$", FIGURE_1),
    )


# %% [markdown]
# ### A term that the proof needs
#
# Step 3 is the paper's (5.3). There it keeps the infections $\beta_1SI$, and drops $\beta_2SE$. The inequality is true, but too weak: it holds $E$ up only to the fraction
#
# $$\frac{\alpha\beta_1}{\beta_2(\nu+\gamma)+\alpha\beta_1}\,R_0^{\mathrm{inf}}$$
#
# of its floor, which can be less than 1. Keep the term, and use the floor for $E$ in it. The fraction
# then becomes $R_0^{\mathrm{inf}}$, and the argument goes through.
#
# Without the term, the argument would serve just as well for the same disease with $\beta_2 = 0$, so that disease would have to
# take off too. For measles with $\rho_0 = 0.5$, it dies out. We test the repaired step on a trace of infection, with each disease scaled to $R_0 = 1$.

# %% tags=["hide-input"]
def lows_of_a_trace(m):
    """The least E and I over one period, once the start is forgotten."""
    forgotten = np.ceil(20 / (m.mu + min(m.sigma, m.gamma)) / m.period)
    t = m.period * (forgotten + np.linspace(0, 1, 401))
    run = m.simulate({"S": min(m.disease_free(0)["S"], m.N), "I": 1e-40}, t[-1])
    return run.value("E", t).min(), run.value("I", t).min()


@chapter.theorem("theorem-2-proof", given=spreading)
def theorem_2_proof(case, number=r_inf):
    m = scaled(case.model, exact_r0, 1)
    E, I = lows_of_a_trace(m)
    floor = min(E, I * (m.mu + m.gamma) / m.sigma)
    return at_most("$E$ is held up", number(m) * floor, E, tol=1e-6)


@chapter.exhibit
def verdict_on_the_proof():
    theorem_2_proof.verdict(
        "The proof of Theorem 2 closes once (5.3) keeps infections by the exposed.",
        misprint(
            "in the proof of Theorem 2, (5.3) bounds $E$ below using $β₁SI$ alone",
            theorem_2(FIGURE_3.but(beta_latent=0)),
            "(5.3) needs $β₁SI + β₂SE$, and the theorem stands",
            theorem_2(FIGURE_3),
        ),
        theorem_2_proof.sweep(invaded, "the repaired step"),
        theorem_2_proof.control("$R₀^sup$ for $R₀^inf$", FIGURE_3, number=r_sup),
    )
    says("so that disease would have to take off too", r_inf(FIGURE_3.model) > 1)


# %% [markdown]
# ## Is the average itself the threshold?
#
# > **The introduction and the conclusions.** The disease dies out if $\bar R_0 \le 1$, and the disease-free solution is
# > unstable if $\bar R_0 > 1$.
#
# The introduction has $\bar R_0 < 1$, and the conclusions add equality, as a summary of the simulations. Both say more than the
# theorems do, and elsewhere the paper more carefully calls its number "conjectured". Neither claim holds for every disease.
#
# The claim of instability fails for <span data-preset="average-too-high">measles under a sharp campaign every four years</span>, with $p$ set so that $\bar R_0 = 1.01$. It
# dies out. The claim of extinction fails for <span data-preset="average-too-low">an invented disease</span>, very contagious for a week and then faintly so for a year, with
# $\bar R_0 = 0.95$. It stays. For the paper's own diseases the claim of extinction [is true](../book/beyond/averages.ipynb#which-way-does-it-err), equality
# included. Under yearly campaigns with $\rho_0$ from 0.3 to 0.8, we found their average off by less than 1%.
#
# **The proof.** By its definition, a few cases grow if the exact $R_0$ is above 1. If it is below 1, pick $q > 1$ with $qR_0 < 1$. By Lemma 1, in the end
# $S \le q\hat S$. From then on $E$ and $I$ stay under a solution of the linear equations with $q\hat S$ for $S$, and that decays.
# So we need one disease with $R_0 < 1 < \bar R_0$, and one with $\bar R_0 < 1 < R_0$.
# We [enclose each number](../book/methods.md#what-is-proved) by interval arithmetic, which needs $\rho$ to be a cosine. So the proof gives the same two diseases cosine campaigns.

# %% tags=["hide-input"]
rare = paper.disease("measles", 0.8, kappa=30, T=4)
over = rare.but(p=1 - 1.01 / r_mean(rare.model))
too_high = near_free(over, 1e-4).but("measles with $ρ₀ = 0.8$, $κ = 30$ and $T = 4$")
early = paper.case(
    sigma=52, gamma=1, beta=1e-5, beta_latent=2e-3, rho0=0.8, kappa=30, T=2
)
EARLY = "$α = 52$, $γ = 1$, $β₂ = 200β₁$"
under = replace(early, model=scaled(early.model, r_mean, 0.95))
too_low = near_free(under, 1e-3).but(f"{EARLY}, $ρ₀ = 0.8$, $κ = 30$ and $T = 2$")


@chapter.exhibit
def verdict_on_the_average():
    high = thresholds(replace(rare.model, r=sl.Cosine(0.8, 0.7, period=5), p=0.106))
    low = thresholds(replace(early.model, r=sl.Cosine(0.8, 0.7, period=2), p=0.19))
    first, second = over.model.r0(), under.model.r0()
    crossed = below("they are on the other side of 1", [first, 1], [1, second])
    campaigns = product(DISEASES, [0.3, 0.6, 0.8], [3, 30])
    yearly = [paper.disease(name, rate, kappa=k).model for name, rate, k in campaigns]
    near = close("the average is $R₀$", [r_mean(m) / m.r0() for m in yearly], 1, 0.01)
    chapter.claim(
        "averaged-threshold",
        "The average is said to be the threshold. It is close for the paper's diseases"
        " under yearly campaigns, but not exact.",
        counterexample(
            stays,
            too_high,
            {r"$\bar R₀ > 1$": AboveOne(r_mean)},
            "the disease-free solution is unstable if the averaged $R₀$ is above 1",
            "it is unstable if $R₀^inf$, or the exact $R₀$, is above 1",
        ),
        counterexample(
            dies_out,
            too_low,
            {r"$\bar R₀ < 1$": BelowOne(r_mean)},
            "the disease dies out if the averaged $R₀$ is below 1",
            "it does if also $β₂(α − γ) ≤ αβ₁$, as in the paper's four diseases",
        ),
        proved(
            "measles with $ρ = 0.8 + 0.7 cos(2πt/5)$ and $p = 0.106$",
            surely_above("the average", high.mean_of_product, 1)
            & surely_below("$R₀$", high.r0, 1),
        ),
        proved(
            f"{EARLY}, $β₁ = 0.00001$, $ρ = 0.8 + 0.7 cos(πt)$ and $p = 0.19$",
            surely_below("the average", low.mean_of_product, 1)
            & surely_above("$R₀$", low.r0, 1),
        ),
        check(f"The counterexamples have $R₀ = {first:.4f}$ and {second:.4f}", crossed),
        check("The four diseases under yearly campaigns", near, len(yearly)),
        kind="remark",
    )
    preset("average-too-high", too_high, "The average is 1.01, yet it dies out", 40)
    preset("average-too-low", too_low, "The average is 0.95, yet it stays", 60)


# %% [markdown]
# ## The paper's figures and numbers
#
# Our copy has the captions but not the pictures, and the first four captions name neither the disease nor the vaccination. So we can only ask
# whether the paper's diseases, with inputs that we state, behave as it describes. We draw measles, and check all four.
#
# ### Figure 1: extinction
#
# We choose <span data-preset="figure-1">enough vaccination</span> to bring the average below 1.

# %% tags=["hide-input"]
def S_and_I(cases, since, until, caption, log=False):
    """Draw each case against time, labelled by its name."""
    axes = plots.panels(2)
    for case, dashes in zip(cases, ["-", "--"], strict=False):
        style = {"label": case.name, "linestyle": dashes}
        plots.curve(axes[0], case, "S", until, since, **style)
        plots.curve(axes[1], case, "I", until, since, log=log, **style)
    plots.label(axes[0], "susceptible people $S$", "(a)")
    plots.label(axes[1], "infectious people $I$", "(b)")
    plots.show(axes, caption, legend="below" if len(cases) > 1 else "inside")


@chapter.exhibit
def figure_1(
    N=1e6, mu=0.02, sigma=38.46, gamma=100, beta=0.0018, beta_latent=0.0009,
    p=0.6, rho0=0.6, kappa=3, T=1, S0=30000, E0=100, I0=100,
):  # fmt: skip
    case = paper.case(**locals())  # locals() holds the arguments above
    caption = "**Figure 1.** Measles, with our $p = 0.6$ and $ρ₀ = 0.6$."
    S_and_I([case], 0, 10, caption, log=True)


def fades_to_a_wave(case):
    is_low = below("the average is below 1", r_mean(case.model), 1)
    return is_low & dies_out(case) & never_rests(case)


@chapter.exhibit
def figure_1_verdict():
    chapter.claim(
        "figure-1",
        "Below the threshold, $I$ tends to zero and $S$ to a one-year cycle.",
        reconstruction(FIGURE_1.name, fades_to_a_wave(FIGURE_1)),
        swept(fades_to_a_wave, protected[1:], what="the other diseases, likewise"),
        control("measles with no vaccination at birth", dies_out(FIGURE_1.but(p=0))),
    )
    preset("figure-1", FIGURE_1, "Figure 1: extinction", 10)


# %% [markdown]
# ### Figure 2: a one-year cycle
#
# A plot cannot establish a period, because a solution may alternate for centuries on its way to a yearly cycle. So we
# find <span data-preset="figure-2">the cycle itself</span>. Newton's method looks for a state that returns after $n$ years, and we check that it does not
# return sooner. Its *multipliers* are the factors by which one lap stretches small disturbances. The cycle is stable if
# all are less than 1 in size. Last, a second solver must follow it back to its start.

# %% tags=["hide-input"]
def has_cycle(case, years):
    m = case.model
    end = case.run(240).at(240)
    cycle = m.cycle(end, round(years / m.period))
    back = Case(m, cycle.start, second_solver=True).run(years, 1e-10).at(years)
    size = abs(cycle.multipliers[0])
    least = cycle.periods * m.period
    stability = f"its largest multiplier has the size {digits(size)}"
    return (
        outcome("period", least == years, 0, f"its least period is {least:g}")
        & outcome("stable", size < 1, -size, stability)
        & close("the run ends on it", end["I"], cycle.start["I"], 1e-4)
        & close("SciPy's LSODA returns", back["I"], cycle.start["I"], 1e-5)
    )


def the_other_three(years):
    """Their cycles, under a campaign with that period."""
    cases = [case.but(r=campaign(0.3, T=years)) for case in endemic[1:]]
    what = f"the other diseases, with $ρ₀ = 0.3$ and $T = {years}$"
    return swept(partial(has_cycle, years=years), cases, what=what)


@chapter.exhibit
def figure_2(
    N=1e6, mu=0.02, sigma=38.46, gamma=100, beta=0.0018, beta_latent=0.0009,
    p=0, rho0=0.3, kappa=3, T=1, S0=30000, E0=100, I0=100,
):  # fmt: skip
    case = paper.case(**locals())
    S_and_I([case], 236, 240, "**Figure 2.** Measles, with our $ρ₀ = 0.3$.")


@chapter.exhibit
def figure_2_verdict():
    level = f"$I = {FIGURE_2.run(240).value('I', 240):.2f}$ at whole years"
    chapter.claim(
        "figure-2",
        "Above the threshold there can be a stable one-year cycle.",
        reconstruction(f"{FIGURE_2.name}, where {level}", has_cycle(FIGURE_2, 1)),
        the_other_three(1),
        control(FIGURE_3.name, has_cycle(FIGURE_3, 1)),
    )
    preset("figure-2", FIGURE_2, "Figure 2: a one-year cycle", 30)


# %% [markdown]
# ### Figure 3: a two-year cycle
#
# Under <span data-preset="figure-3">a stronger yearly campaign</span>, measles repeats only every second year.
# The cause is [resonance](../book/beyond/rhythms.ipynb#two-pushes-to-a-swing). Since the paper does not give $T$, there is
# also a plainer way, which works for the other diseases: hold the campaign every second year.

# %% tags=["hide-input"]
@chapter.exhibit
def figure_3(
    N=1e6, mu=0.02, sigma=38.46, gamma=100, beta=0.0018, beta_latent=0.0009,
    p=0, rho0=0.5, kappa=3, T=1, S0=30000, E0=100, I0=100,
):  # fmt: skip
    case = paper.case(**locals())
    S_and_I([case], 232, 240, "**Figure 3.** Measles, with our $ρ₀ = 0.5$.")


@chapter.exhibit
def figure_3_verdict():
    low, high = sorted(FIGURE_3.run(240).value("I", [239, 240]))
    levels = f"$I$ alternates between {high:.2f} and {low:.2f} at whole years"
    slow_to_settle = has_cycle(FIGURE_3.but(r=sl.Cosine(0.5, 0.5)), 2)
    chapter.claim(
        "figure-3",
        "Above the threshold there can be a stable two-year cycle.",
        reconstruction(f"{FIGURE_3.name}, where {levels}", has_cycle(FIGURE_3, 2)),
        the_other_three(2),
        control("$ρ = 0.5(1 + cos 2πt)$, which only looks biennial", slow_to_settle),
    )
    preset("figure-3", FIGURE_3, "Figure 3: a two-year cycle", 30)


# %% [markdown]
# ### Figure 4: a three-year cycle
#
# Under a yearly campaign, we find one for <span data-preset="figure-4">measles, if the campaign is sharp</span>. It shares its parameters with
# <span data-preset="other-start">a stable two-year cycle</span>, and the start decides between them. The other three diseases
# have one if the campaign itself comes every third year.
#
# On the three-year cycle $I$ falls to 0.44 of a person. With whole people, [chance soon ends it](../book/beyond/chance.ipynb).
# This is no fault in the paper, whose model is deterministic.

# %% tags=["hide-input"]
@chapter.exhibit
def figure_4(
    N=1e6, mu=0.02, sigma=38.46, gamma=100, beta=0.0018, beta_latent=0.0009,
    p=0, rho0=0.6, kappa=30, T=1, S0=(30000, 26000), E0=100, I0=(100, 40),
):  # fmt: skip
    disease = N, mu, sigma, gamma, beta, beta_latent
    cases = [
        paper.case(*disease, p, rho0, kappa, T, S, E0, I).but(f"from S = {S}, I = {I}")
        for S, I in zip(S0, I0, strict=True)
    ]
    S_and_I(cases, 231, 240, "**Figure 4.** Measles, with our $ρ₀ = 0.6$ and $κ = 30$.")


@chapter.exhibit
def figure_4_verdict():
    other_start = FIGURE_4.but(start={"S": 26000, "E": 100, "I": 40})
    chapter.claim(
        "figure-4",
        "There can be a stable three-year cycle, even under a yearly campaign.",
        reconstruction(FIGURE_4.name, has_cycle(FIGURE_4, 3)),
        check("From the second start, a two-year cycle", has_cycle(other_start, 2)),
        the_other_three(3),
        control(FIGURE_2.name, has_cycle(FIGURE_2, 3)),
    )
    last_cycle = FIGURE_4.run(240).value("I", np.linspace(237, 240, 601))
    says("falls to 0.44", last_cycle.min())
    preset("figure-4", FIGURE_4, "Figure 4: a three-year cycle", 45)
    preset("other-start", other_start, "Figure 4, from another start: two years", 45)


# %% [markdown]
# ## The effect of early spread
#
# > **Section 6 and Figure 5.** For all four diseases the number infected rises steadily with $\beta_2$. The effect is greatest for
# > chickenpox and mumps, and least for measles.
#
# On a cycle $I$ has no single value, and the paper does not say which it plots. We take the mean over years 138 to 150,
# for $\beta_2$ from 0 to $\beta_1$, under <span data-preset="figure-5">the campaigns</span> of Figures 2 and 3.

# %% tags=["hide-input"]
RATIOS = np.linspace(0, 1, 25)  # β₂/β₁
PAPERS = 12  # the place of the paper's own ratio, 1/2
LATE = np.linspace(138, 150, 481)[1:]


def across_ratios(m):
    return [replace(m, beta_latent=ratio * m.beta) for ratio in RATIOS]


def late_I(m):
    return m.simulate(FIGURE_3.start, LATE[-1]).value("I", LATE)


@cache
def late_across_ratios(m):
    """A row of late values of I for each ratio."""
    return np.array(sl.sweep(late_I, across_ratios(m)))


def mean_I(name, rho0):
    return late_across_ratios(paper.disease(name, rho0).model).mean(axis=1)


@chapter.exhibit
def figure_5(N=1e6, mu=0.02, p=0, rho0=(0.3, 0.5), kappa=3, T=1):
    axes = plots.panels(2, 2, height=2.6)
    for ax, letter, name in zip(axes, "abcd", DISEASES, strict=True):
        for rate, dashes in zip(rho0, ["--", "-"], strict=True):
            m = replace(paper.disease(name, rate, p, kappa, T).model, N=N, mu=mu)
            means = late_across_ratios(m).mean(axis=1)
            ax.plot(1000 * RATIOS * m.beta, means, dashes, label=f"$ρ_0$ = {rate}")
        across = "$β_2$ ($10^{-3}$ per person per year)"
        plots.label(ax, "mean $I$ (people)", f"({letter}) {name}", across)
    plots.show(
        axes,
        "**Figure 5.** Our choices: $p = 0$, and yearly campaigns. The paper's $β₂$ is"
        " the middle of each axis. The means climb once the disease can persist.",
        legend="below",
    )


@chapter.exhibit
def figure_5_verdict():
    means = np.array([mean_I(*each) for each in product(DISEASES, [0.3, 0.5])])
    without, with_half = means[:, 0], means[:, PAPERS]
    rise = below("$β₂ = β₁/2$ adds over a quarter", 1.25 * without, with_half)
    chapter.claim(
        "figure-5",
        "For each disease, $I$ is markedly higher with an infectious latent period.",
        reconstruction("the mean of $I$, with $ρ₀ = 0.3$ and 0.5", rise, 8),
    )
    preset("figure-5", paper.disease("chickenpox", 0.3), "Figure 5: chickenpox", 30)


# %% [markdown]
# Is the rise steady? We try 25 values of $\beta_2$, and count the steps that end with $R_0 > 1$. With $\rho_0 = 0.3$ all of them rise. With $\rho_0 = 0.5$ the mean for measles dips once, slightly,
# where its strong two-year cycle gives way to a milder one. So the paper's observation is easy to reproduce, but it is not a law of the model.
#
# To rank the diseases, we take the rise in the mean of $I$ from $\beta_2 = 0$ to $\beta_1/2$. With $\rho_0 = 0.5$ that gives the paper's order. With $\rho_0 = 0.3$ rubella overtakes chickenpox.

# %% tags=["hide-input"]
def rises(names, rho0):
    """Whether every step up in β₂ that ends with R₀ > 1 raises the mean of I."""
    before, after = [], []
    for name in names:
        models = across_ratios(paper.disease(name, rho0).model)
        present = np.array(sl.sweep(exact_r0, models[1:])) > 1
        before += list(mean_I(name, rho0)[:-1][present])
        after += list(mean_I(name, rho0)[1:][present])
    count = np.less(before, after).sum()
    return below(f"{count} of {len(before)} steps rise", before, after)


def mean_by_scipy(m):
    later = Case(m, Case(m, FIGURE_3.start).run(138).at(138), second_solver=True)
    return later.run(12).value("I", LATE - 138).mean()


@chapter.exhibit
def verdict_on_the_rise():
    dip = int(np.diff(mean_I("measles", 0.5)).argmin())
    before, after = mean_I("measles", 0.5)[dip : dip + 2]
    again = sl.sweep(mean_by_scipy, across_ratios(FIGURE_3.model)[dip : dip + 2])
    others = rises(["mumps", "chickenpox", "rubella"], 0.5)
    chapter.claim(
        "monotone",
        "The mean of $I$ rises with $β₂$ for all four diseases, apart from one small"
        " dip where the two-year cycle of measles weakens sharply.",
        reconstruction("all four diseases, $ρ₀ = 0.3$", rises(DISEASES, 0.3), 100),
        reconstruction("mumps, chickenpox and rubella, $ρ₀ = 0.5$", others, 75),
        exception("measles with $ρ₀ = 0.5$", rises(["measles"], 0.5), 25),
        check(
            f"There the mean falls from {before:.2f} to {after:.2f} as $β₂/β₁$ goes"
            f" from {RATIOS[dip]:.3f} to {RATIOS[dip + 1]:.3f}",
            close("SciPy's LSODA agrees", again, [before, after], 1e-4),
            2,
        ),
        kind="example",
    )


def papers_order(effect):
    order = sorted(DISEASES, key=effect, reverse=True)
    agrees = set(order[:2]) == {"chickenpox", "mumps"} and order[-1] == "measles"
    return outcome("order", agrees, 0, " > ".join(order))


def rise_in_I(name, rho0):
    return mean_I(name, rho0)[PAPERS] - mean_I(name, rho0)[0]


@chapter.exhibit
def verdict_on_the_ranking():
    strong = papers_order(partial(rise_in_I, rho0=0.5))
    weak = papers_order(partial(rise_in_I, rho0=0.3))
    chapter.claim(
        "ranking",
        "Chickenpox and mumps respond most to $β₂$ and measles least with $ρ₀ = 0.5$,"
        " but not under every campaign.",
        reconstruction("the rise in mean $I$, $ρ₀ = 0.5$", strong, 4),
        exception("the weaker campaign, $ρ₀ = 0.3$", weak, 4),
        kind="example",
    )
    says("rubella overtakes", rise_in_I("rubella", 0.3) > rise_in_I("chickenpox", 0.3))


# %% [markdown]
# ## How many must be vaccinated?
#
# > **Section 6.** With vaccination at birth alone, the threshold coverage is $p_c = 95\%$. A periodic campaign brings it
# > below 60%.
#
# The paper cites earlier work for these figures. Without a campaign $\hat S = N(1-p)$, so $p_c = 1 - 1/(KN)$, whatever
# the start. With $\beta_2 = 0$ that is just under 95% for measles, but above it for the other three. The paper's own
# $\beta_2$ makes each much more contagious, and 95% then stops none of them.

# %% tags=["hide-input"]
@chapter.exhibit
def coverage_at_birth():
    at_95 = [paper.disease(name, p=0.95) for name in DISEASES]
    plain = [case.but(beta_latent=0) for case in at_95]
    needed = [paper.p_critical(case.model) for case in at_95]
    rows = [
        (name, f"{paper.p_critical(case.model):.1%}", f"{p_c:.1%}")
        for name, case, p_c in zip(DISEASES, plain, needed, strict=True)
    ]
    table(["Disease", "Coverage needed, $β₂ = 0$", "with $β₂ = β₁/2$"], rows)

    measles, *others = [case.model.r0() for case in plain]
    mildest = min(case.model.r0() for case in at_95)
    at_needed = [case.but(p=paper.p_critical(case.model)) for case in at_95]
    just_over = [case.but(p=case.model.p + 0.001) for case in at_needed]
    chapter.claim(
        "coverage-95",
        "A coverage of 95% at birth is enough for measles with $β₂ = 0$. The other"
        " diseases, and the paper's own $β₂ = β₁/2$, need more.",
        check("Measles with $β₂ = 0$", below("$R₀ < 1$ at 95%", measles, 1)),
        check("The others with $β₂ = 0$", below("$1 < R₀$ at 95%", 1, others), 3),
        misprint(
            "with vaccination at birth alone, the threshold coverage is 95%",
            below("$R₀ < 1$ for the mildest disease", mildest, 1),
            f"with the paper's $β₂$ it is {min(needed):.1%} to {max(needed):.1%}",
            close("$R₀ = 1$ there", [case.model.r0() for case in at_needed], 1, 1e-7),
        ),
        swept(stays, at_95, what="the paper's diseases at 95%"),
        swept(dies_out, just_over, what="the same, 0.1 points above their $p_c$"),
        kind="example",
    )


# %% [markdown]
# The paper does not say which campaign gives 60%, so we solve for it. The table shows the mean rate $\rho_0$ at which
# $R_0 = 1$ when $p = 0.6$, and the share of susceptibles that this reaches each year, $1 - e^{-\rho_0}$.
# Such a campaign moves doses to a later age, but [it saves almost none](../book/beyond/averages.ipynb#what-a-campaign-saves).

# %% tags=["hide-input"]
def campaign_for(name):
    def excess(effort):
        return paper.disease(name, effort, p=0.6).model.r0() - 1

    return brentq(excess, 0.1, 0.6, xtol=1e-7)


@chapter.exhibit
def coverage_with_a_campaign():
    efforts = dict(zip(DISEASES, sl.sweep(campaign_for, DISEASES), strict=True))
    rows = []
    for name, effort in efforts.items():
        rows.append((name, f"{effort:.3f}", f"{-100 * np.expm1(-effort):.0f}"))
    table(["Disease", "$ρ₀$ (per year)", "Susceptibles reached a year (%)"], rows)

    stronger = [paper.disease(name, 1.1 * efforts[name], p=0.59) for name in DISEASES]
    weaker = paper.disease("measles", 0.9 * efforts["measles"], p=0.59)
    enough = dies_out(stronger[0])
    chapter.claim(
        "coverage-60",
        "A yearly campaign can bring the coverage needed at birth below 60%.",
        reconstruction("measles, $p = 0.59$, and 10% above the table's $ρ₀$", enough),
        swept(dies_out, stronger[1:], what="the other diseases, likewise"),
        control("measles with a campaign 10% weaker", dies_out(weaker)),
        kind="example",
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
# (The periods $2T$ and $3T$ of Section 5 are only repeats of it.) One period multiplies the gap between any
# two solutions by $c = e^{-(\nu+\rho_0)T} < 1$, and a map that shrinks all gaps has one fixed point:
#
# $$
# \hat S(t) = \frac{\nu N(1-p)}{1-c}\int_{t-T}^{t} e^{-\int_\eta^t (\nu+\rho)}\,d\eta.
# $$
#
# Our copy of this formula is garbled, and its denominator could be read as $e\cdot c$. We take $1 - c$, which follows from
# the paper's line before, and try the other reading as the control.
#
# > **No equilibrium (Section 2).** The system has no constant solution.
#
# A constant solution would need $\rho(t)S$ to be constant, so $S = 0$. Births rule that out, unless every baby is vaccinated.
#
# > **Lemma 1.** For every solution, $\limsup_{t\to\infty}\,(S - \hat S) \le 0$.
#
# Infection only removes susceptibles. We test what the proof gives: any excess of $S$ over $\hat S$ shrinks by the factor $c$ in each cycle.

# %% tags=["hide-input"]
@chapter.theorem("disease-free", given=periodic)
def disease_free(case, garbled=False):
    m = case.model
    k = np.arange(21)
    t = (k + 0.3) * m.period
    S = m.simulate({"S": case.start["S"]}, t[-1], rtol=1e-11).value("S", t)
    c = paper.contraction(m)
    s_hat = paper.s_star(m, t[0]) * ((1 - c) / (np.e * c) if garbled else 1)
    return close("$S$", S, s_hat + (S[0] - s_hat) * c**k, 1e-6, scale=S + 1e-9 * m.N)


disease_free.verdict(
    "One periodic solution attracts every solution without infection.",
    disease_free.sweep(anywhere),
    disease_free.sweep(endemic, ENDEMIC),
    disease_free.control("the denominator read as $e·c$", FIGURE_3, garbled=True),
)

some_unvaccinated = periodic | {"$p < 1$": lambda case: case.model.p < 1}
no_equilibrium = Theorem(chapter, "no-equilibrium", never_rests, some_unvaccinated)
no_equilibrium.verdict(
    "Under a campaign that varies, no solution comes to rest, provided that $p < 1$.",
    no_equilibrium.sweep(anywhere),
    no_equilibrium.control("constant vaccination", FIGURE_1.but(r=1.0)),
)


@chapter.theorem("lemma-1", given=periodic)
def lemma_1(case, share=1.0):
    m = case.model
    t = m.period * np.linspace(0, 30, 1201)
    s_hat = m.disease_free(t)["S"]
    excess = max(case.start["S"] - s_hat[0], 0)
    bound = share * s_hat + excess * paper.contraction(m) ** np.floor(t / m.period)
    S = case.run(t[-1], 1e-10).value("S", t)
    return at_most("the bound on $S$", S, bound, 1e-7, scale=bound + 1e-6 * m.N)


lemma_1.verdict(
    "In the long run $S$ does not exceed the disease-free $Ŝ$.",
    lemma_1.sweep(anywhere),
    lemma_1.sweep(endemic, ENDEMIC),
    lemma_1.control("an $Ŝ$ that is 1% too small", near_free(FIGURE_1), share=0.99),
)


# %% [markdown]
# ### The order of the numbers
#
# > **The ordering (Section 4).** $R_0^{\mathrm{inf}} \le \bar R_0 \le R_0^{\mathrm{sup}}$.
#
# Smoothing does not change a mean, and a mean lies between the extremes. We ask for more: the exact $R_0$, which is
# computed in a wholly different way, must lie between the bounds too.

# %% tags=["hide-input"]
@chapter.theorem("ordering", given=periodic)
def ordering(case, upper=r_sup):
    m = case.model
    both = [r_mean(m), m.r0()]
    above = at_most("both are at least $R₀^inf$", r_inf(m), both, tol=1e-8)
    return above & at_most("and at most $R₀^sup$", both, upper(m), tol=1e-8)


def without_latent_contact(model):
    return r_sup(replace(model, beta_latent=0))


ordering.verdict(
    "The paper's average lies between its two bounds, and so does the exact $R₀$.",
    ordering.sweep(anywhere),
    ordering.sweep(endemic, ENDEMIC),
    ordering.control("$R₀^sup$ without $β₂$", FIGURE_3, upper=without_latent_contact),
)

# %% [markdown]
# ## Where to go next
#
# - Between the two bounds neither theorem applies. [The exact $R_0$ decides](../book/beyond/threshold.ipynb#between-the-bounds) there too.
# - One inequality says [which way the average errs](../book/beyond/averages.ipynb#which-way-does-it-err).
# - [Rhythms](../book/beyond/rhythms.ipynb) gives an account of the cycles of two and three years. It also tests the advice in the paper's abstract, to vaccinate just before a severe peak.
# - [Five exercises](../book/exercises/moneim2021.ipynb) go with this chapter.

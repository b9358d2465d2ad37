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
# # Pulse vaccination with a leaky vaccine (Bolarin and Bamigbola, 2014)
#
# G. Bolarin and O. M. Bamigbola, "Pulse Vaccination Strategy in a SVEIRS Epidemic Model with Two-Time Delay and
# Saturated Incidence", Horizon Research Publishing, 2014.
#
# ## In brief
#
# Can pulses of vaccination end a disease if the vaccinated can still be infected for a while? The paper answers with two
# estimates of how many people one case infects: the disease dies out if $R^* < 1$, and stays if $R_* > 1$. Its plan of proof is sound, but both
# theorems have counterexamples, and one printed term lets the number of infectious people go negative.
#
# Much can be saved. Without that term, the same plan gives two conditions that do hold. And in fractions of the population and in years, the paper's
# Theorem 2 is then true, as is its Theorem 1 for many acute diseases. But both then say little: Theorem 1 mostly passes diseases that need no vaccine,
# and Theorem 2 needs an $R_0$ of about 50 or more under vaccination.
#
# | Part of the paper | How it fared |
# |:--|:--|
# | Extinction: Theorem 1, Corollaries 1 and 2 | Counterexamples, with the term and without; Theorem 1 [holds for some diseases](#where-theorem-1-is-true) |
# | Persistence: Theorem 2 | A counterexample, with the term and without, if $S$ counts people; [true in fractions](#where-theorem-2-is-true) without it |
# | The abstract's three ways to eradicate | Long latency works; frequent pulses and long immunity need not |
# | The closing remark on what can make a disease permanent | Holds |
# | Solutions stay non-negative | Not as printed; true without the term |
# | Lemmas 1 to 4 | Hold |
# | The total population, the disease-free solution and Lemma 5 | Hold after small corrections |
#
# At a first reading, skip what is marked *Why* or *Proof*, and stop at the small print.

# %% tags=["hide-input", "staff"]
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

import warnings
from dataclasses import asdict, dataclass, replace
from functools import partial
from itertools import compress

import numpy as np
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

import seirs_lib as sl
from seirs_lib.chapter import (
    Case, Chapter, Theorem, explore, plots, preset, says, table,
    AboveOne, BelowOne, Positive, exact_r0, scaled,  # hypotheses
    Reason, at_most, close, outcome, whether,  # comparisons
    dies_out, fate, forgetting_time, persists,  # how a run ends
    check, control, counterexample, hunted, misprint, proved,  # rows of evidence
    beside_r0, swept, tallied, with_r0,  # rows for sweeps
)  # fmt: skip
from seirs_lib.models.comparison_equation import Scalar
from seirs_lib.papers import bolarin2014 as paper
from seirs_lib.papers.bolarin2014 import (
    CASE_A, CASE_B, CASE_C, CASE_D, as_printed, capacity,
    r_lower, r_upper, r_extinction as r_plus, r_persistence as r_minus,
)  # fmt: skip
from seirs_lib.papers.gao2008 import closes_in
from seirs_lib.proofs.intervals import exact, exp, surely_above, surely_below
from seirs_lib.proofs.pulsed import Bolarin

# %%
sweeps = True  # with False, Run All tries only your own parameters

# %% [markdown] tags=["handout"]
# ## The model
#
# People are susceptible ($S$), vaccinated ($V$), exposed ($E$), infectious ($I$) or immune ($R$). Every $T$ years a
# *pulse* moves a fraction $\theta$ of $S$ to $V$. The vaccine is *leaky*: until it takes hold, its recipients can still be
# infected. The infected become infectious after exactly $\omega$ years, and the recovered are immune for exactly $\tau$.
# In these equations, a vaccine that has taken hold protects for life.
#
# | Symbol | Meaning | Unit |
# |:--|:--|:--|
# | $A$ | recruitment, so that a healthy population has $A/\mu$ people | people per year |
# | $\mu$, $\varphi$ | rates of natural death, and of death from the disease | per year |
# | $\beta$ | contact rate | per person per year |
# | $\alpha$ | saturation: contacts do not keep up with a large $S$ | per person |
# | $\nu$ | susceptibility of $V$, relative to $S$ | none |
# | $\gamma$, $\rho$ | rates at which the vaccine takes hold, and of recovery | per year |
# | $F = \beta I/(1+\alpha S)$ | the rate at which one susceptible is infected | per year |
# | $k = \mu+\varphi+\rho$ | the rate of leaving $I$ | per year |

# %% tags=["hide-input", "illustration"]
plots.flow(
    {"S": (0, 0), "E": (1, 0), "I": (2, 0), "R": (3, 0), "V": (0, -0.75)},
    [
        ((-0.5, 0), "S", "$A$   "),
        ("S", "E", "$FS$"),
        ("E", "I", "after $ω$"),
        ("I", "R", "$ρI$"),
        ("I", "R", "$X$", 0.4),
        ("S", "V", "$θS$"),
        ("V", "E", "$νFV$   "),
        ("V", "R", "$γV$", 0.42),
        ("R", "S", "the recovered, after $τ$", 0.27),
    ],
    "The flows. Two arrows lead from $I$ to $R$, and $X$ is the disputed one. Everyone"
    " also dies at the rate $μ$, and the disease kills at the rate $φ$.",
)


# %% [markdown] tags=["handout"]
# Neither $E$ nor $R$ acts on the others, so three equations are enough. A subscript marks a delay: $I_\tau$ is $I(t-\tau)$.
#
# $$
# \begin{aligned}
# S' &= A - FS - \mu S + \rho e^{-\mu\tau} I_\tau, \\
# V' &= -(\gamma + \mu + \nu F)\,V, \\
# I' &= e^{-\mu\omega} F_\omega\,(S_\omega + \nu V_\omega) - kI - X, \\
# X &= e^{-\mu(\omega+\tau) - \varphi\tau} F_{\omega+\tau}\, S_{\omega+\tau}.
# \end{aligned}
# $$
#
# The term $X$ ends an infection $\tau$ years after its onset, but $\rho I$ has been ending the same infections all along. So
# people recover twice, and $I$ can go negative. We therefore study two forms: the system **as printed**, and the
# **consistent** model, which has $X = 0$. (The authors may have meant $X$ to cap the length of an infection, and the chapter tries that too.) Either starts from a *history*, which gives the values before $t = 0$.
#
# A *reproduction number* counts the people whom one case infects. Our yardstick is the *exact* $R_0$ of the consistent
# model: the number by which $\beta$ must be divided for a few cases neither to grow nor to fade from pulse to pulse.
#
# | Number | Whose | What it says |
# |:--|:--|:--|
# | $R_0$ | exact | A few cases can invade if it is above 1, and cannot if it is below |
# | $R^*$, $R_*$ | the paper's theorems | The disease dies out if $R^* < 1$, and stays if $R_* > 1$ |
# | $R_+$, $R_-$ | our repairs | The same, in the consistent model |

# %% [markdown]
# Here are the equations as code. `x.ago(d)` is the value of `x` a time `d` earlier, and `weight` multiplies $X$.

# %%
@dataclass(frozen=True)
class SVEIRS(sl.Model):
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
    weight: float  # 1 as printed, and 0 in the consistent model

    infected = ("I",)

    def equations(self, S, V, I):
        F = self.beta * I / (1 + self.alpha * S)
        onsets = np.exp(-self.mu * self.omega) * (F * (S + self.nu * V)).ago(self.omega)
        returning = np.exp(-self.mu * self.tau) * self.rho * I.ago(self.tau)
        both = self.omega + self.tau
        X = np.exp(-self.mu * both - self.phi * self.tau) * (F * S).ago(both)
        return {
            "S": self.A - F * S - self.mu * S + returning,
            "V": -(self.gamma + self.mu + self.nu * F) * V,
            "I": onsets - (self.mu + self.phi + self.rho) * I - self.weight * X,
        }

    def pulse(self, S, V):
        return {"S": (1 - self.theta) * S, "V": V + self.theta * S}


# %%
def a_first_run(beta=2.1, theta=0.7):
    model = SVEIRS(
        A=0.11, mu=0.05, beta=beta, alpha=0.05, nu=0.85, gamma=0.2, rho=0.2, phi=0.3,
        omega=0.5, tau=0.5, T=1, theta=theta, weight=0,
    )  # fmt: skip
    run = model.simulate({"S": 1.1, "V": 0.22, "I": 0.022}, until=15)
    ax = run.plot(ax=plots.panels())
    plots.label(ax, "people")
    plots.show(ax, "Each pulse moves most of $S$ to $V$, yet the disease stays.")


a_first_run()


# %% tags=["hide-input"]
def with_weight(model, weight):
    return SVEIRS(*(getattr(model, name) for name in paper.SYMBOLS), weight)


def is_the_librarys(weight):
    ours = with_weight(CASE_D.model, weight).simulate(CASE_D.start, 15)
    library = CASE_D.but(as_printed=bool(weight)).run(15)
    return np.allclose([ours.value(x, 15) / library.value(x, 15) for x in "SVI"], 1)


says("Here are the equations as code", is_the_librarys(0), is_the_librarys(1))


# %% [markdown]
# ## See the threshold
#
# A number that ensures extinction can never lie below $R_0$. But the paper's $R^*$ can, as in
# <span data-preset="yearly-pulses">Case B with yearly pulses</span>. On the site, such a link loads its case here.

# %% tags=["hide-input"]
def with_coverage(theta):
    return CASE_B.but(T=1, theta=theta)


preset("yearly-pulses", with_coverage(0.5), "Case B with yearly pulses", until=200)
if sweeps:
    explore(
        "fraction vaccinated $θ$",
        np.linspace(0.1, 0.9, 33),
        with_coverage,
        {"the paper's $R*$": r_upper},
        200,
        "Case B of the table below, with yearly pulses, in the consistent model. The"
        " disease stays until the exact $R₀$ crosses 1, long after $R*$ has.",
    )


# %% [markdown]
# The paper has no figures, parameter values or units, so all of those here are ours. A "person" can be any unit of population.
# Four *cases*, or models with a history, do most of the work. They test the mathematics, and describe no real disease.
# Each starts just after a pulse, from the constant history $(S, V, I) = (0.5, 0.1, 0.01)\,A/\mu$.
# In this chapter $\beta$ is the contact rate; [the paper of 2008 uses it otherwise](../book/models.md#the-same-letter-different-things).

# %% tags=["hide-input"]
def in_a_row(case):
    values = [f"{getattr(case.model, name):g}" for name in paper.SYMBOLS]
    return case.name[-1], *values, f"{case.model.r0():.2f}"


table(
    ["Case", *(f"${symbol}$" for symbol in "AμβανγρφωτTθ"), "$R₀$"],
    [in_a_row(case) for case in (CASE_A, CASE_B, CASE_C, CASE_D)],
)
preset("case-b", CASE_B, "Case B: R* < 1, yet it stays", until=600)
preset("case-c", CASE_C, "Case C: against Theorem 2", until=60)
preset("case-d", CASE_D, "Case D: against the corollaries", until=40)

# %% [markdown]
# ### Your own disease
#
# To run every check on your own disease, in the consistent model, change the notebook's `parameters` cell or
# [use `seirs run`](../book/rerun.md). The cell holds Case A. If your history implies more people than $A/\mu$, its cases arrive at $t = 0$ instead.

# %% tags=["parameters"]
A = 1.0  # recruitment, in people per year
mu = 0.1  # rate of natural death, per year
beta = 0.3  # contact rate, per person per year
alpha = 0.1  # saturation, per person
nu = 0.2  # susceptibility of the vaccinated, as a fraction of that of S
gamma = 0.3  # rate at which the vaccine takes hold, per year
rho = 0.8  # rate of recovery, per year
phi = 0.05  # rate of death from the disease, per year
omega = 1.0  # latent period, in years
tau = 4.0  # immune period, in years
T = 2.0  # time between pulses, in years
theta = 0.3  # fraction of the susceptibles that a pulse vaccinates
s0 = 0.5  # susceptible in the history, as a fraction of A/μ
v0 = 0.1  # vaccinated in the history, as a fraction of A/μ
i0 = 0.01  # infectious in the history, as a fraction of A/μ

# %% tags=["hide-input"]
mine = paper.case(
    A=A, mu=mu, beta=beta, alpha=alpha, nu=nu, gamma=gamma, rho=rho, phi=phi,
    omega=omega, tau=tau, T=T, theta=theta, s0=s0, v0=v0, i0=i0,
)  # fmt: skip

# Until you change the cell above, one of these stands in if it misses a hypothesis.
mild = CASE_A.but("Case A with $β = 0.15$", beta=0.15)
mildest = CASE_A.but("Case A with $β = 0.05$", beta=0.05)
strong = CASE_C.but("Case C with $β = 9$", beta=9)
faint = CASE_A.but("Case A with $β = 0.01$", beta=0.01)
chapter = Chapter("bolarin2014", mine, [CASE_A, mild, mildest, strong, faint], sweeps)

upper_below_one = {"$R* < 1$": BelowOne(r_upper)}
lower_above_one = {"$R_* > 1$": AboveOne(r_lower)}
plus_below_one = {"$R₊ < 1$": BelowOne(r_plus)}
minus_above_one = {"$R₋ > 1$": AboveOne(r_minus)}
CAUTION = "but it has counterexamples, so do not rely on it"
chapter.your_run(
    {
        "the paper's $R_*$": r_lower,
        "our $R₋$": r_minus,
        "exact $R₀$": exact_r0,
        "our $R₊$": r_plus,
        "the paper's $R*$": r_upper,
    },
    [
        ("Theorem 1", upper_below_one, f"the disease dies out, {CAUTION}"),
        ("Theorem 2", lower_above_one, f"the disease stays, {CAUTION}"),
        ("Our repair of Theorem 1", plus_below_one, "the disease dies out"),
        ("Our repair of Theorem 2", minus_above_one, "the disease stays"),
    ],
)


# %% [markdown]
# ### How we test
#
# We try every theorem on your disease, on a *sweep* of random diseases that meet its hypothesis, and on a *control*, where the test ought to fail.
# A counterexample must fail under two solvers. A small $I$ may be only a trough, so `fate` [runs on until the trend is clear, or gives up](../book/methods.md#what-a-numerical-check-can-show).
# The paper's solutions are non-negative by definition. So a run that goes negative is undecided, and never counts against a theorem or a lemma.

# %%
def ends_so(ending, case):
    end = fate(case)
    if end.ending == "goes negative":
        return outcome("fate", None, 0, end.words, Reason.NEGATIVE)  # undecided
    return ending(end)


extinction = partial(ends_so, dies_out)
persistence = partial(ends_so, persists)

# %% tags=["hide-input"]
sample = partial(chapter.sample, paper.DISEASES)
anywhere = sample(1, lambda m, gap: scaled(m, r_minus, 0.2 - 0.4 * np.log(gap)))
endemic = sample(3, minus_above_one)

CONSISTENT = "the consistent model"
PRINTED = "the system as printed"

recycled = paper.case(
    A=0.02, mu=0.02, beta=40, alpha=0.01, nu=0.001, gamma=2, rho=4.6, phi=0.001,
    omega=0.5, tau=2, T=4, theta=0.7, s0=0.1, v0=0.01, i0=0.05,
).but("a nearly perfect vaccine, and brief natural immunity")  # fmt: skip
preset("perfect-vaccine", recycled, "A very good vaccine, and brief immunity", 200)


def with_a_few_cases(case, I):
    """The same model, from the disease-free S and V just after a pulse."""
    start = {"S": paper.s_free(case.model, 0), "V": paper.v_free(case.model, 0), "I": I}
    return case.but(case.name, start)


def long_run(case):
    """A run of 30 lifetimes, and the times at which to read it."""
    until = min(30 / case.model.mu, 2000 * case.model.T)
    return case.run(until), case.times(0, until, 401)


def both_sweeps(theorem, cases):
    printed = [as_printed(case) for case in cases]
    return theorem.sweep(cases, "consistent"), theorem.sweep(printed, "as printed")


def fails_in_both(test, case, given, claimed="", instead=""):
    """One counterexample, in each form and under each solver."""
    row = partial(counterexample, test, given=given, claimed=claimed, instead=instead)
    consistent, printed = sl.sweep(row, [case, as_printed(case)])
    return consistent, replace(printed, erratum=None)


def both_curves(ax, case, until):
    plots.curve(ax, case, "I", until, log=True, label="consistent")
    plots.curve(ax, as_printed(case), "I", until, log=True, ls="--", label="as printed")
    plots.label(ax, "infectious $I$ (people)", case.name)


def stays_by_proof(case):
    """The repaired theorem on persistence applies."""
    return surely_above("$R₋$", Bolarin(case.model).r_persistence(), 1)


def stays_as_printed(case):
    """Our result on persistence as printed applies."""
    H = Bolarin(case.model).h_as_printed
    at_the_top = surely_above("$H$ at the ceiling of $I$", H(share=1), 0)
    return at_the_top & surely_above("$H(0)$", H(share=0), 1)


rapid = with_a_few_cases(CASE_D.but("Case D with $T = 0.02$", T=0.02), 0.001)
preset("printed-persistence", as_printed(rapid), "As printed: R* < 1, yet it stays", 60)


# %% [markdown] tags=["handout"]
# ## The plan of both proofs
#
# Both proofs start from life without the disease, where the two forms agree. Recruits refill $S$, and each pulse moves some of them to $V$, which then drains
# into $R$. They settle on two *sawtooths*, which at the time $a$ after a pulse are
#
# $$
# \begin{aligned}
# S^*(a) &= \frac{A}{\mu}\left(1 - \frac{\theta\, e^{-\mu a}}{1-(1-\theta)e^{-\mu T}}\right), \\
# V^*(a) &= \frac{\theta\, S^*(T)\, e^{-(\mu+\gamma)a}}{1-e^{-(\mu+\gamma)T}}.
# \end{aligned}
# $$

# %% [markdown]
# If $S$ and $V$ stood still, one case would infect
#
# $$
# h(S, V) = \frac{\beta e^{-\mu\omega}}{k}\,\frac{S+\nu V}{1+\alpha S}
# $$
#
# others, and in the consistent model $I' = k\,(h_\omega I_\omega - I)$. If $h$ stays below some number under 1, each generation is smaller than
# the last, and $I \to 0$. If it stays above some number over 1, $I$ grows ([Lemma 4](#three-tools)). So the plan is to bound $h$.
# Now $h$ rises with $V$, but may rise or fall with $S$, so we must try both ends of the range of $S$. We first carry out the plan ourselves, in the consistent model.
#
# > **Extinction, repaired.** The disease dies out from every history if $R_+ = \max\{h(0, \bar V),\ h(\bar S, \bar V)\} < 1$, where
# >
# > $$\begin{aligned} \bar S &= \min\left\{\frac{A}{\mu},\ \left(1+\frac{\rho e^{-\mu\tau}}{\mu}\right) S^*(T)\right\}, \\
# > \bar V &= \min\left\{\frac{A}{\mu},\ \frac{\theta\,\bar S}{1-e^{-(\mu+\gamma)T}}\right\}. \end{aligned}$$
#
# *Why.* Each bound below holds for large $t$, up to an error as small as we like.
#
# 1. No compartment exceeds $A/\mu$. So $S' \le A(1 + \rho e^{-\mu\tau}/\mu) - \mu S$, and $S$ stays below the sawtooth of that
#    equation. Hence $S \le \bar S$.
# 2. Each pulse adds at most $\theta \bar S$ to $V$, which decays at least at the rate $\mu+\gamma$. A geometric series gives $V \le \bar V$.
# 3. So $h \le R_+ < 1$, and $I \to 0$. Then $S$ and $V$ tend to $S^*$ and $V^*$.
#
# > **Persistence, repaired.** There is a floor $q > 0$ that $I$ ends up above, from every history with $I(0) > 0$, if
# >
# > $$R_- = \min_{a = 0,\,T}\ h(S^*(a), V^*(T)) > 1.$$
#
# *Why.* On the disease-free solution $h \ge R_-$. Pick a number $r$ between 1 and $R_-$.
#
# 1. While cases are few, $S$ and $V$ approach $S^*$ and $V^*$. So there are a level $\eta$ and a time $L$ such that, once $I$ has been below
#    $\eta$ for the time $L$, $h \ge r$. That lasts for as long as $I \le \eta$.
# 2. So $I$ cannot stay below $\eta$ for ever, for it would grow without bound.
# 3. Since $I' \ge -kI$, a dip below $\eta$ stays above $q = \eta\, e^{-k(L+\omega)}$ for its first $L + \omega$ years.
# 4. It cannot cross $q$ later, because at the first crossing $I' \ge k\,(rq - q) > 0$.
#
# We test our repairs like the paper's theorems, and check that the exact $R_0$ lies between them.

# %% tags=["hide-input"]
def decided(case):
    return r_plus(case.model) < 1 or r_minus(case.model) > 1


@chapter.theorem("open-repaired-thresholds", {"$R₊ < 1$ or $R₋ > 1$": decided})
def open_repaired_thresholds(case):
    m = case.model
    between = at_most("$R₋ ≤ R₀ ≤ R₊$", [r_minus(m), m.r0()], [m.r0(), r_plus(m)], 1e-8)
    return between & (dies_out(case) if r_plus(m) < 1 else persists(case))


def under_ceilings(case):
    run, t = long_run(case)
    S, V = (run.value(name, t[t > 0.8 * t[-1]]) for name in "SV")
    highest = [S.max(), V.max(), (S + V).max()]
    ceilings = [*paper.ceilings(case.model), paper.ceiling_of_sum(case.model)]
    return at_most("$S$, $V$ and $S + V$ end under ceilings", highest, ceilings, 1e-7)


def has_a_quick_r0(m):
    return (paper.removal(m) + m.gamma) * m.T < 30


def sweep_of(test, cases, given):
    return hunted(swept(test, cases, given, *given), test, given)


@chapter.exhibit
def verdict_on_our_repairs():
    known = with_r0(chapter.sample(paper.GROUND, 12, quick=has_a_quick_r0))
    ceilings = swept(under_ceilings, [*anywhere, recycled], what="any $R₀$")
    fed = persists(recycled) & at_most("$1 ≤ R₊$", 1, r_plus(recycled.model))
    too_low = at_most("$R₀ ≤ R*$", CASE_B.model.r0(), r_upper(CASE_B.model))
    open_repaired_thresholds.verdict(
        "In the consistent model the disease dies out if $R₊ < 1$ and persists if $R₋ >"
        " 1$, and $R₋ ≤ R₀ ≤ R₊$.",
        sweep_of(extinction, sample(2, plus_below_one), plus_below_one),
        sweep_of(persistence, endemic, minus_above_one),
        hunted(ceilings, under_ceilings),
        check("With a very good vaccine, a disease lasts on lost immunity", fed),
        beside_r0("R₊", r_plus, known, above=True),
        beside_r0("R₋", r_minus, known, above=False),
        control("extinction of that disease, where $R₊ > 1$", dies_out(recycled)),
        control("persistence of Case C, where $R₋ < 1$", persists(CASE_C)),
        control("the paper's $R*$ as the upper number, on Case B", too_low),
    )


# %% [markdown] tags=["handout"]
# ## When does the disease die out?
#
# Let $r_1 = \mu + \rho e^{-\mu\tau}$, $r_2 = e^{\mu T} - 1$ and $r_3 = e^{-(\mu+\gamma)T}$.
#
# > **Theorem 1 (as claimed).** Every solution tends to the disease-free one if $R^* < 1$, where
# >
# > $$\begin{aligned} R^* = {} &\frac{A\beta e^{-\mu\omega}}{\mu+\varphi} \Big[ \frac{r_1 r_2}{\mu(r_2+\theta) + \alpha r_1 r_2} \\
# > &+ \frac{\theta r_1 r_2 r_3}{\mu(r_2+\theta)(1-r_3) + \alpha\theta r_1 r_2 r_3} \Big]. \end{aligned}$$
#
# The two fractions stand for infections of $S$ and of $V$, each at its ceiling.

# %% [markdown]
# ### Where the proof slips
#
# 1. **A ceiling for $S$.** The paper finds
#
#    $$\Psi_1 = \frac{A + \rho e^{-\mu\tau}}{\mu}\,\frac{r_2}{r_2+\theta}.$$
#
#    This is our step 1, except that it bounds $I$ by 1 in place of $A/\mu$, which is right for a population in fractions.
# 2. **A ceiling for $V$.** It takes $\Psi_2 = \theta r_3\Psi_1/(1-r_3)$, the value just before a pulse, when $V$ is lowest. That does no harm:
#    if $I \le 1$, [the sum $\Psi_1 + \Psi_2$ is still a ceiling](#where-theorem-1-is-true) for $S + V$.
# 3. **A ceiling for $h$.** It drops $\nu$, which is safe if $\nu \le 1$, and then needs
#
#    $$\frac{\beta e^{-\mu\omega}}{k}\,\frac{\Psi_1 + \Psi_2}{1+\alpha\Psi_1} < 1,$$
#
#    and says that $R^* < 1$ gives this. **That is the step that fails.** Set $\alpha = 0$ to see why. The first fraction of $R^*$ then
#    stands for an $S$ of $r_1S^*(T)$, where the true ceiling is $r_1S^*(T)/\mu$. A factor $1/\mu$ has been lost.
#    Nor is the left side always a ceiling for $h$: it divides the infections of $V$ by the largest $1+\alpha S$, and not the smallest.

# %% tags=["hide-input"]
@chapter.exhibit
def the_lost_factor(beta=0.5, theta=0.3):
    case = CASE_B.but("Case B", beta=beta, theta=theta)
    m = case.model
    assumed = (m.mu + m.rho * np.exp(-m.mu * m.tau)) * paper.s_free(m, m.T)
    first, second = plots.panels(2)
    plots.curve(first, case, "S", 60, label="$S$")
    plots.line(first, assumed, "the ceiling that $R*$ assumes")
    plots.label(first, "susceptible $S$ (people)", case.name, ylim=(0, 4))
    both_curves(second, case, 600)
    plots.show(
        [first, second],
        f"Case B has $R* = {r_upper(m):.2f}$, but $S$ settles well above the ceiling"
        " that $R*$ assumes, and the disease persists in both forms.",
    )
    psi_1, psi_2 = paper.psi(m)
    needed = paper.per_susceptible(m) * (psi_1 + psi_2) / (1 + m.alpha * psi_1)
    says("That is the step that fails", r_upper(m) < 1 < needed)


# %% [markdown]
# ### Does it hold?
#
# Units give the slip away. A threshold must not depend on them, yet the $R^*$ of <span data-preset="case-b">Case B</span> shrinks twelvefold if time is counted in months.
# Nor does it help to count in fractions: Case B then has $R^* = 0.49$. Could our copy have lost a square on $\mu$? On that reading Case B is
# still a counterexample, if people are counted in hundreds.
#
# *Proof that it fails.* Case B has $R^* < 1 < R_-$, so in the consistent model it persists by the repaired theorem. We
# [enclose both numbers by interval arithmetic](../book/methods.md#what-is-proved), so that round-off cannot be to blame.
# As printed, <span data-preset="printed-persistence">Case D with $T = 0.02$</span> has $R^* = 0.60$, and the next part proves that one of its solutions does not die out.

# %%
@chapter.theorem("theorem-1", given=upper_below_one)
def theorem_1(case):
    return extinction(case)


# %% tags=["hide-input"]
@chapter.exhibit
def verdict_on_theorem_1():
    def applies(case):
        return surely_below("$R*$", Bolarin(case.model).r_upper(), 1)

    claimed = "Theorem 1: the disease dies out if $R* < 1$"
    instead = "it does in the consistent model if $R₊ < 1$, which has true ceilings"
    theorem_1.verdict(
        "$R* < 1$ does not ensure extinction: Case B has $R* ="
        f" {r_upper(CASE_B.model):.6f}$, and persists.",
        *fails_in_both(extinction, CASE_B, theorem_1.given, claimed, instead),
        proved(rapid.name, applies(rapid) & stays_as_printed(rapid), PRINTED),
        proved("Case B", applies(CASE_B) & stays_by_proof(CASE_B), CONSISTENT),
        *both_sweeps(theorem_1, sample(4, theorem_1.given)),
        theorem_1.control(f"{strong.name}, where $R* > 1$", strong),
    )
    says("has R^* = 0.60", r_upper(rapid.model))
    says("Case B then has R^* = 0.49", r_upper(paper.in_fractions(CASE_B.model)))
    in_hundreds = paper.in_units(CASE_B.model, people=100)
    says("if people are counted in hundreds", r_upper(in_hundreds, power=2) < 1)


# %% [markdown]
# ### A disease that stays as printed
#
# To refute a promise of extinction as printed, we need a solution that $X$ never drives below zero. Very frequent pulses give one.
# They keep $S$ small, and $X$ removes only people who were infected in $S$. The disease lives on in $V$. Let $\nu \le 1$, and put
#
# $$H(i) = \frac{\beta e^{-\mu\omega}}{k}\left[\frac{\nu\, u(i)}{1+\alpha\Psi} - e^{\rho\tau}\Psi\right],$$
#
# where $\Psi = r_1S^*(T)/\mu$ and $u(i) = A/(\mu+\gamma+\beta i)$. It will be a floor for $h$, net of $X$, while $I \le i$.
#
# > **Our result.** As printed, one solution has an $I$ that stays positive and does not tend to 0, if $H(0) > 1$ and $H(\bar I) > 0$, where $\bar I = e^{-\mu\omega}A/\mu$.
#
# *Why.* The paper's first pulse is at $t = 0$. So take the constant history $S^*(T)$, $V^*(T)$ and a very small $I > 0$. Suppose that so far $I > 0$ and $I' \ge -kI$, as in the history.
#
# 1. No compartment is negative yet, so the total is at most $A/\mu$, and $S \le \Psi$ as in our repair. Whoever is infectious was already infected $\omega$ years ago, and has survived since. So $I \le \bar I$. For the first $\omega$ years that holds because $I$ starts small.
# 2. A pulse does not change $U = S + V$, and $U' \ge A - (\mu+\gamma+\beta I)\,U$. So $U \ge u(\bar I)$, as in the history. Also $S + \nu V \ge \nu U$.
# 3. $I' \ge -kI$ gives $I_{\omega+\tau} \le e^{k\tau}I_\omega$. So $X \le \beta e^{-\mu\omega} e^{\rho\tau}\Psi I_\omega$.
# 4. Together these give $I' + kI \ge kH(\bar I)\,I_\omega > 0$ for another $\omega$ years. So the supposition holds for those years too, and so for ever.
# 5. If $I$ tended to 0, step 2 would bring $U$ as near to $u(0)$ as we like, or above it. Then $I' \ge k\,(rI_\omega - I)$ for some $r > 1$, and $I$ would grow without bound, by [Lemma 4](#three-tools). That is a contradiction.
#
# Case D with $T = 0.02$ meets both conditions. So it does with any shorter $T$, which only lowers $\Psi$.

# %% tags=["hide-input"]
def often_enough(m, gap):
    """Put the limit of R₀ above 1, and shorten T until both conditions are met."""
    case = Case(scaled(m, paper.r_continuous, 1 / (1 - gap)), None)
    while not stays_as_printed(case):
        case = case.but(T=case.model.T / 2)
    return case.model


def stays_positive(case):
    floor = float(Bolarin(case.model).h_as_printed(0).b)
    trace = with_a_few_cases(as_printed(case), 1e-6 * capacity(case.model))
    return persists(trace) & at_most("$H(0) ≤ R₋$", floor, r_minus(case.model))


@chapter.exhibit
def verdict_on_staying_as_printed():
    # Other values need so many pulses that a run takes seconds.
    quick = {"nu": 0.9, "theta": 0.9, "gamma": 0.2, "omega": 0.5, "tau": 0.25}
    cases = sample(9, often_enough, 40, gaps=(0.1, 0.5), **quick)
    chapter.claim(
        "open-persistence-as-printed",
        "As printed, a disease can stay if $H(0) > 1$ and $H(e^{−μω}A/μ) > 0$.",
        check(rapid.name, stays_as_printed(rapid) & stays_positive(rapid)),
        swept(stays_positive, cases, what="both met; $ν, θ, γ, ω, τ$ are fixed"),
        control("$ν = 0.5$, where $H(0) < 1$", stays_positive(rapid.but(nu=0.5))),
    )


# %% [markdown]
# ### Where Theorem 1 is true
#
# The authors may well have thought of fractions of a population, where $A = \mu$ and the bound $I \le 1$ is right. So count in fractions, and write
#
# $$R_u = \frac{R^*}{\mu} = \frac{\beta e^{-\mu\omega}}{\mu+\varphi}\left[\frac{\Psi_1}{1+\alpha\Psi_1} + \frac{\Psi_2}{1+\alpha\Psi_2}\right].$$
#
# This is $R^*$ with its lost factor restored. The paper has also been cautious: it divides by $\mu + \varphi$ where $k$ would do. That can make up for the loss.
#
# > **Our result.** In the consistent model, in fractions, the disease dies out if $\nu \le 1$ and $cR_u < 1$, where $c = (1+\alpha)(\mu+\varphi)/k$.
# > So $R_u < 1$ is enough if $c \le 1$. And if $c \le \mu$, Theorem 1 is true with the authors' own $R^*$.
#
# In years, a human disease that lasts two weeks and seldom kills has $c \le \mu$, unless saturation is strong.
# The result also covers the printed system's non-negative solutions, since $X$ only removes people.
#
# *Why.* Each bound holds for large $t$.
#
# 1. $S$ and $V$ stay below two sawtooths, which are at $\Psi_1$ and $\Psi_2$ just before a pulse. A pulse does not change their sum.
# 2. Between pulses the slope of the sum is $c_1e^{-\mu a} - c_2e^{-(\mu+\gamma)a}$, with $c_1, c_2 \ge 0$. That can change sign only from minus to plus, so the sum is largest at
#    a pulse. Hence $S + \nu V \le M$, where $M = \min\{1,\ \Psi_1+\Psi_2\}$.
# 3. The function $M/(1+\alpha M)$ rises, and its value at a sum is at most the sum of its values. So it is at most the bracket in $R_u$.
# 4. Since $1 + \alpha M \le 1 + \alpha$, we get $h \le \beta e^{-\mu\omega} M/k \le cR_u$.
#
# Some limit on $\alpha$ is needed: <span data-preset="saturated">Case D with $\alpha = 20$</span>, $\beta = 3$, $\gamma = 0.05$ and $T = 0.25$ has $R_u < 1 < R_-$.
#
# The test is very cautious, though. An acute disease usually has $\Psi_1 \ge 1$. The bracket is then at least $1/(1+\alpha)$, so $cR_u \ge h(1, 0)$, which is $R_0$ without
# vaccination. So it passes the test only if it needs no vaccine. Our $R_+$ has the same weakness, since then $\bar S = 1$.

# %% tags=["hide-input"]
def c_of(m):
    return (1 + m.alpha * capacity(m)) * (m.mu + m.phi) / paper.removal(m)


def c_times_r_u(m):
    return c_of(m) * paper.r_upper_restored(m)


@chapter.theorem(
    "open-theorem-1-in-fractions",
    {"$cR_u < 1$": BelowOne(c_times_r_u), "$ν ≤ 1$": lambda case: case.model.nu <= 1},
)
def open_theorem_1_in_fractions(case):
    m = case.model
    ceiling = paper.per_susceptible(m) * paper.ceiling_of_sum(m)
    return at_most("step 4", ceiling, c_times_r_u(m), 1e-12) & dies_out(case)


def just_acute(m, gap):
    """Recovery just fast enough for c = μ, and R* below 1 in fractions."""
    m = replace(m, alpha=m.alpha / capacity(m), phi=m.phi / 10)
    m = replace(m, rho=paper.removal(m) * c_of(m) / m.mu - m.mu - m.phi)
    return scaled(m, lambda m: r_upper(paper.in_fractions(m)), 1 - gap)


saturated = CASE_D.but("Case D with $α = 20$", alpha=20, beta=3, gamma=0.05, T=0.25)
preset("saturated", saturated, "Strong saturation: it stays in V", until=200)


@chapter.exhibit
def verdict_on_theorem_1_in_fractions():
    theorem = open_theorem_1_in_fractions
    restored = surely_below("$R_u$", Bolarin(saturated.model).r_upper_restored(), 1)
    open_theorem_1_in_fractions.verdict(
        "In the consistent model, in fractions and with $ν ≤ 1$, Theorem 1 is true if"
        " $1 + α ≤ μk/(μ + φ)$. With $R*/μ$ for $R*$, $1 + α ≤ k/(μ + φ)$ is enough.",
        theorem.sweep(sample(8, theorem.given, 100)),
        theorem.sweep(sample(10, just_acute, 100), "$c = μ$ and $R* < 1$"),
        check(saturated.name, restored & stays_by_proof(saturated)),
        theorem.control(f"{saturated.name}, where $R_u < 1 < cR_u$", saturated),
    )
    acute = replace(CASE_A.model, A=0.02, mu=0.02, rho=26)
    says("lasts two weeks and seldom kills", c_of(acute) <= acute.mu)


# %% [markdown] tags=["handout"]
# ## When does the disease stay?
#
# Let $x = e^{-(\nu\beta+\mu+\gamma)T}$.
#
# > **Theorem 2 (as claimed).** In the end $I$ stays above some positive constant if $R_* > 1$, where
# >
# > $$R_* = \frac{\mu\beta e^{-\mu\omega}\, S^*(0)}{(1+\alpha)\,k} \left[\frac{1-e^{-k\tau}}{1+e^{-k\tau}} + \frac{\nu\theta x}{1-x}\right].$$
#
# The two fractions again stand for infections of $S$ and of $V$, this time at their floors. $S^*(0)$ is the value just after a pulse.

# %% [markdown]
# ### Where the proof slips
#
# 1. **Floors for $S$ and $V$.** While $I < \mu(R_*-1)/\beta$, they end above the bottoms $A_1$ and $A_2$ of two sawtooths, a little
#    lower than $S^*$ and $V^*$. This is sound.
# 2. **A floor for $h$.** The paper takes this fraction for one, where $1-e^{-k\tau}$ allows for $X$:
#
#    $$\frac{\beta e^{-\mu\omega}}{k}\,\frac{(1-e^{-k\tau})A_1+\nu A_2}{1+\alpha}.$$
#
#    **That is the step that fails.** The divisor in $h$ is $1 + \alpha S$, so $1 + \alpha$ is safe only if $S \le 1$. That is true of a fraction, but the paper lets $S$ reach $A/\mu$, for any $A$.
# 3. **Growth.** The paper concludes that every dip in $I$ ends. In the consistent model that does follow from a true floor for $h$
#    above 1, as in our repair. As printed it need not, because $X$ can still drive $I$ below zero.
#
# Like $R^*$, $R_*$ also lacks a factor $1/\mu$. If a life lasts over one unit of time, that errs on the safe side.

# %% tags=["hide-input"]
@chapter.exhibit
def the_wrong_divisor(beta=3.1, alpha=1.8):
    case = CASE_C.but("Case C", beta=beta, alpha=alpha)
    first, second = plots.panels(2)
    t = case.times(0, 20)
    first.plot(t, 1 + alpha * case.run(20).value("S", t), label="$1 + αS$")
    plots.line(first, 1 + alpha, "$1 + α$, in the proof")
    plots.label(first, "divisor of the incidence", "Step 2", ylim=(0, None))
    both_curves(second, case, 60)
    plots.show(
        [first, second],
        f"Case C has $R_* = {r_lower(case.model):.2f}$, but saturation holds the"
        " disease back more than the proof allows, and it dies out in both forms.",
    )


# %% [markdown]
# ### Does it hold?
#
# The proof writes the first fraction in the bracket of $R_*$ in other ways too: with $\mu+\varphi$ for $k$, and without its
# denominator. <span data-preset="case-c">Case C</span> has $R_* > 1$ under each. The proof also uses a condition that the theorem does not state, the paper's (30):
#
# $$e^{-\mu\omega}\,\frac{e^{-k\tau}A_1 + \nu A_2}{1+\alpha} > 1.$$
#
# Case C misses it, with 0.0065. But count the same people in thousandths, and the left side is 5.38, while $R_* = 3.0$. So (30) does not save the theorem.
#
# *Proof that it fails.* Case C has $R_+ < 1 < R_*$, so in the consistent model it dies out by the repaired theorem. As printed, take the constant history $S^*(T)$, $V^*(T)$
# and a very small $I > 0$. While $I$ is small, $h$ is between $R_-$ and $R_+$, and $|X| \le kR_+e^{-(\mu+\varphi)\tau}|I_{\omega+\tau}|$, up to errors as small as we like.
# So $I$ stays small and decays, whatever its sign, because Case C has $R_+(1 + e^{-(\mu+\varphi)\tau}) < 1$.
#
# We must also show that $I$ stays positive. The idea is that $I$ never falls fast enough for $X$, which follows its past, to catch up with the inflow.
# Here $k = 1.5$, $\omega = 0.5$, $\tau = 4$ and $\mu + \varphi = 1$. Put $y = e^{t/2}I$.
#
# 1. Suppose that so far $y$ has never been below $e^{-1/2}$ times an earlier value. Then $y_{\omega+\tau} \le e^{1/2}y_\omega$.
# 2. So $y' \ge g\,y_\omega - y$, where $g = ke^{1/4}(R_- - e^{-3/2}R_+)$. That is above 1.02.
# 3. Hence $y$ needs at least $\omega$ years to fall by the factor $e^{-1/2}$, and cannot cross that level later, since $g > 1$. The supposition holds for ever, and $I > 0$.

# %% tags=["hide-input"]
theorem_2 = Theorem(chapter, "theorem-2", persistence, lower_above_one)


def past_one(m, gap):
    """R_* is not a multiple of β, so this needs a search."""
    root = brentq(lambda x: r_lower(replace(m, beta=x)) - 1 / (1 - gap), 0, 1e9)
    return replace(m, beta=root)


@chapter.exhibit
def verdict_on_theorem_2():
    enclosed = Bolarin(CASE_C.model)
    lower = surely_above("the least $R_*$", enclosed.r_lower(without_rho=True), 1)
    plus = surely_below("$R₊$", enclosed.r_extinction(), 1)
    with_x = surely_below("$R₊$ with $X$", enclosed.r_extinction_as_printed(), 1)
    net = enclosed.r_persistence() - exp(exact(-1.5)) * enclosed.r_extinction()
    gain = surely_above("$g$", enclosed.k * exp(exact(0.25)) * net, 1.02)
    recounted = paper.in_units(CASE_C.model, people=0.001)
    thousandths = paper.case(**asdict(recounted)).but("Case C in thousandths")
    with_30 = theorem_2.given | {"(30)": lambda c: paper.condition_30(c.model) > 1}
    claimed = "Theorem 2: the disease persists if $R_* > 1$"
    instead = "it does in the consistent model if $R₋ > 1$, which keeps $1 + αS$"
    theorem_2.verdict(
        "$R_* > 1$ does not ensure persistence: Case C has $R_* ="
        f" {r_lower(CASE_C.model):.6f}$, and dies out.",
        *fails_in_both(persistence, CASE_C, theorem_2.given, claimed, instead),
        proved("Case C", lower & with_x & gain, PRINTED),
        proved("Case C", lower & plus, CONSISTENT),
        *fails_in_both(persistence, thousandths, with_30),
        *both_sweeps(theorem_2, sample(6, past_one)),
        theorem_2.control(f"{mildest.name}, where $R_* < 1$", mildest),
    )
    says("misses it, with 0.0065", paper.condition_30(CASE_C.model))
    says("is 5.38, while R_* = 3.0", paper.condition_30(recounted), r_lower(recounted))


# %% [markdown]
# ### Where Theorem 2 is true
#
# The wrong divisor and the lost factor are both about units. In those that the authors may well have had in mind, they are harmless.
#
# > **Our result.** $R_* \le R_-\,(\mu + \alpha A)/(1 + \alpha)$. So in the consistent model, Theorem 2 is true whenever $\mu + \alpha A \le 1 + \alpha$. That covers every
# > population in fractions ($A = \mu$) whose lifetime is at least one unit of time.
#
# *Why.* The first fraction in the bracket of $R_*$ is below 1, and $x \le e^{-(\mu+\gamma)T}$. So $S^*(0)$ times the bracket is at most $S^*(0) + \nu V^*(T)$.
# And the divisor $1 + \alpha S^*$ in $R_-$ is at most $(\mu + \alpha A)/\mu$.
#
# But it then seldom applies. In fractions $R_* \le \mu R_- \le \mu R_0$. So if people live for 50 years, $R_* > 1$ needs $R_0 > 50$ *under vaccination*.

# %% tags=["hide-input"]
def natural_units(case):
    m = case.model
    return m.mu + m.alpha * m.A <= 1 + m.alpha


@chapter.theorem("open-theorem-2-in-fractions", {"$μ + αA ≤ 1 + α$": natural_units})
def open_theorem_2_in_fractions(case):
    m = case.model
    bound = r_minus(m) * (m.mu + m.alpha * m.A) / (1 + m.alpha)
    sharp = at_most("$R_* ≤$ its bound", r_lower(m), bound, 1e-12)
    return sharp & at_most("$R_* ≤ R₋$", r_lower(m), r_minus(m), 1e-12)


@chapter.exhibit
def verdict_on_theorem_2_in_fractions():
    theorem = open_theorem_2_in_fractions
    wide = chapter.sample(paper.GROUND, 11, count=300)
    long_lived = [case.model for case in wide if case.model.mu <= 1]
    fractions = [paper.case(**asdict(paper.in_fractions(m))) for m in long_lived]
    open_theorem_2_in_fractions.verdict(
        "In the consistent model, Theorem 2 is true whenever $μ + αA ≤ 1 + α$, as it is"
        " for a population in fractions. There $R_* ≤ μR₀$.",
        theorem.sweep(fractions, "populations in fractions"),
        theorem.sweep(list(filter(natural_units, wide)), "other units"),
        theorem.control("Case C, where $μ + αA > 1 + α$", CASE_C),
    )


# %% [markdown]
# ## The abstract's three promises
#
# > **Abstract.** A short time between pulses, a long latent period or a long immune period guarantees eradication.
#
# We read the paper's "short pulse vaccination" as a short $T$. No number is given, so we take the kindest reading: for each disease, *some* value is extreme enough.
#
# **Frequent pulses**, in the limit, vaccinate every recruit at once. Then $S \to 0$ and $V \to A/(\mu+\gamma)$, so that
#
# $$R_0 \to \frac{\beta e^{-\mu\omega}}{k}\,\frac{\nu A}{\mu+\gamma} \quad\text{as } T \to 0.$$
#
# If that is above 1, the disease can invade under all short intervals, as in <span data-preset="frequent-pulses">Case D with $T = 0.25$</span>.
#
# *Proof.* For every $T \le T_0$, $S^*$ is at most its top for $T_0$, and
#
# $$V^* \ge \frac{\theta A\, e^{-(\mu+\gamma)T_0}}{(\mu+\gamma)(e^{\mu T_0} - 1 + \theta)}.$$
#
# For Case D and $T_0 = 0.25$, these give $R_- > 1$ for all such $T$. As printed, for every $T \le 0.02$, [one solution does not die out](#a-disease-that-stays-as-printed).

# %% tags=["hide-input"]
frequent = CASE_D.but("Case D with $T = 0.25$", T=0.25)
preset("frequent-pulses", frequent, "Frequent pulses do not eradicate", until=60)


@chapter.exhibit
def verdict_on_frequent_pulses():
    m = CASE_D.model
    limit = paper.r_continuous(m)
    floor = Bolarin(frequent.model).r_persistence_at_shorter_intervals()
    near = close("$R₀$ is near its limit", replace(m, T=0.01).r0(), limit, 0.01)
    claimed = "a short time between pulses guarantees eradication"
    instead = "not if the vaccinated alone can sustain the disease"
    chapter.claim(
        "pulse-interval",
        "Frequent pulses need not eradicate: "
        f"as $T → 0$, the $R₀$ of Case D tends to {limit:.4f}.",
        *fails_in_both(extinction, frequent, None, claimed, instead),
        proved("Case D, for every $T ≤ 0.02$", stays_as_printed(rapid), PRINTED),
        proved("every $T ≤ 0.25$", surely_above("$R₋$'s floor", floor, 1), CONSISTENT),
        check("Case D with $T = 0.01$", near),
        control("$ν = 0.5$, whose limit is below 1", persists(frequent.but(nu=0.5))),
        kind="remark",
    )


# %% [markdown]
# **A long latent period** does work, because few of the infected live through it. $R_+$ is proportional to $e^{-\mu\omega}$, so
# it falls below 1 once $\omega$ is long enough. As printed, $X$ only removes more people, so every solution that stays non-negative dies out too.

# %% tags=["hide-input"]
def with_long_latency(case):
    m = case.model
    return case.but(omega=np.ceil(m.omega + np.log(r_plus(m)) / m.mu))


@chapter.exhibit
def verdict_on_latency():
    cases = [with_long_latency(case) for case in endemic]
    printed = sl.sweep(extinction, map(as_printed, cases))
    kept = [result for result in printed if result.reason is not Reason.NEGATIVE]
    chapter.claim(
        "latent-period",
        "A long enough latent period eradicates the disease.",
        swept(extinction, cases, plus_below_one, "lasting diseases, with a longer $ω$"),
        tallied(kept, "those of them that stay non-negative as printed"),
        control("Case D, whose latent period is short", extinction(CASE_D)),
        kind="remark",
    )


# %% [markdown]
# **A long immune period** cannot be a guarantee. While cases are few, almost nobody has recovered, so $\tau$ has no part in $R_0$
# or in $R_-$. In the consistent model a disease with $R_- > 1$, such as <span data-preset="long-immunity">Case C with $\beta = 9$</span>, therefore persists for *every* $\tau$.
#
# *Proof, as printed.* A long $\tau$ shrinks $X$ to nothing, so [our proof of persistence](#the-plan-of-both-proofs) carries over, with its $r$, $\eta$, $L$ and $q$, for one solution.
# Start it from $I = \eta$, with $S$, $V$ and $\eta$ so small that the total population is below $A/\mu$ for any $\tau$.
#
# 1. While $I \ge 0$, no compartment exceeds $A/\mu$. So $X \le \delta$, where $\delta = \beta (A/\mu)^2 e^{-\mu\tau}$ tends to 0 as $\tau$ grows.
# 2. The equations of $S$ and $V$ do not contain $X$, and the return to $S$ is at most $\rho e^{-\mu\tau}A/\mu$. So one $\eta$ and one $L$ serve for all long $\tau$.
# 3. Now $I' \ge -kI - \delta$. So for its first $L + \omega$ years, a dip below $\eta$ stays above $q - \delta/k$. That is above $q/2$ if $\tau$ is long enough.
# 4. It cannot cross $q/2$ later. At the first crossing $I' \ge k\,(r-1)\,q/2 - \delta$, which is positive if $\tau$ is long enough.

# %% tags=["hide-input"]
lifelong = strong.but("Case C with $β = 9$ and $τ = 8$, over five lifetimes", tau=8)
preset("long-immunity", lifelong, "Long immunity does not eradicate", until=60)


@chapter.exhibit
def verdict_on_immunity():
    cases = [case.but(tau=np.ceil(4 / case.model.mu)) for case in endemic]
    claimed = "a long immune period guarantees eradication"
    instead = "in the consistent model, a disease with $R₋ > 1$ persists for every $τ$"
    chapter.claim(
        "immune-period",
        "A long immune period need not eradicate: $τ$ has no part in $R₀$ or in $R₋$.",
        *fails_in_both(extinction, lifelong, minus_above_one, claimed, instead),
        proved(f"{strong.name}, for all long $τ$", stays_by_proof(strong), PRINTED),
        proved(f"{strong.name}, for every $τ$", stays_by_proof(strong), CONSISTENT),
        swept(persistence, cases, minus_above_one, "$τ ≥ 4/μ$, and it persists"),
        swept(persistence, [as_printed(case) for case in cases], what="as printed"),
        control(f"{mild.name} and $τ = 40$ persists", persists(mild.but(tau=40))),
        kind="remark",
    )


# %% [markdown]
# > **Section 4.** A smaller vaccination rate, a shorter latent period or a shorter immune period could make the disease permanent.
#
# These are the same three, turned round. The word is *could*, so one example of each is enough. For the third we need an established disease with $R_0 < 1$. <span data-preset="large-outbreak">This large outbreak</span> stays if immunity
# lasts a year, and dies out if it lasts a century. That is the grain of truth in the abstract's third promise.

# %% tags=["hide-input"]
small = paper.case(
    A=0.03, mu=0.03, beta=9.5, alpha=0.1, nu=0.01, gamma=2, rho=0.7, phi=0.01,
    omega=0.5, tau=1, T=4, theta=0.85, s0=0.05, v0=0.05, i0=1e-6,
).but("small outbreak")  # fmt: skip
large = small.but("large outbreak", {"S": 0.1, "V": 0.05, "I": 0.1})
preset("small-outbreak", small, "Two fates: a small outbreak dies out", until=200)
preset("large-outbreak", large, "Two fates: a large outbreak stays", until=200)


def tips_over(words, case, name, before, after):
    gone = dies_out(case.but(**{name: before}))
    stays = persists(case.but(**{name: after}))
    return check(f"{words} falls from {before} to {after}", gone & stays, cases=2)


@chapter.exhibit
def verdict_on_the_closing_remark():
    arriving = large.but(start=sl.Arriving(large.start))  # nobody is immune as yet
    harmless = mildest.but(theta=0.01, omega=0.25, tau=0.25)
    chapter.claim(
        "closing-remark",
        "In the consistent model, less vaccination, a shorter latent period and shorter"
        " immunity can each make a disease stay.",
        tips_over("Case B with $T = 1$, as $θ$", CASE_B.but(T=1), "theta", 0.9, 0.3),
        tips_over("Case D, as $ω$", CASE_D, "omega", 20, 0.5),
        tips_over("The large outbreak, as $τ$", arriving, "tau", 100, 1),
        control(f"all three at once in the mild {mildest.name}", persists(harmless)),
        kind="remark",
    )
    says("of the same disease dies out", small.model.r0() < 1, bool(dies_out(small)))


# %% [markdown]
# ## The lemmas and the small print
#
# This part is for the reader who has the paper open. Numbers in round brackets are those of its equations.
#
# ### The corollaries of Theorem 1
#
# These bring in three critical values. Write $C = A\beta e^{-\mu\omega}/(\mu k)$ and
#
# $$Q = C\,\frac{1-e^{-\mu\tau}}{1-(1-\theta)e^{-\mu\tau}}.$$
#
# Then $\theta_* = (C-1)(e^{\mu\tau}-1)$, $\tau_* = \ln(1+\theta/(C-1))/\mu$ and $\omega_* = \omega + (\ln Q)/\mu$ each solve $Q = 1$.
#
# > **Corollary 1.** The disease dies out if $\theta > \theta_*$ or $\omega > \omega_*$.
#
# > **Corollary 2.** It dies out provided that (i) $C > 1$ and $\tau < \tau_*$; (ii) $\omega_* > 0$ and $\omega > \omega_*$.
#
# The fraction in $Q$ is the top of the sawtooth $S^*$ with $\tau$ in place of $T$, so $T$ was probably meant. Section 4, though, calls $\tau_*$ a limit on the
# infectious period, which is the part that $\tau$ plays in $X$. Our cases meet the hypotheses under *both* readings.
#
# They do not follow from Theorem 1, for $Q$ is not $R^*$. It leaves out two things, and either is enough.
#
# - It counts only infections of $S$. In <span data-preset="case-d">Case D</span>, strong pulses empty $S$ but fill $V$, and the disease lives on there.
# - It forgets those who lose their immunity. In the consistent model they can feed <span data-preset="perfect-vaccine">a large outbreak</span> even when the vaccine hardly leaks, with $\nu = 0.001$.
#
# *Proof that they fail.* Both $\theta > \theta_*$ and $\omega > \omega_*$ say that $Q < 1$, and so does $\tau < \tau_*$ when
# $C > 1$. Also $\omega_* > 0$ says that $Qe^{\mu\omega} > 1$. Case D with $T = 0.01$, $\omega = 110$ and $\beta = 510$ meets all of these at once, on both readings.
# Yet it has $R_- > 1$, and as printed [one of its solutions does not die out](#a-disease-that-stays-as-printed).
#
# For runs we take milder cases: Case D meets Corollary 1, and <span data-preset="both-parts">with $\beta = 4$</span>, $\omega = 4$ and $\tau = 1$ it meets both (i) and (ii).

# %% tags=["hide-input"]
def past_both(case):
    m = case.model
    theta_star = max(paper.theta_lower(m, m.tau), paper.theta_lower(m, m.T))
    omega_star = max(paper.omega_lower(m, m.tau), paper.omega_lower(m, m.T))
    return m.theta > theta_star and m.omega > omega_star


def part_i(case):
    m = case.model
    return paper.r_unvaccinated(m) > 1 and max(m.tau, m.T) < paper.tau_lower(m)


def part_ii(case):
    m = case.model
    return all(0 < paper.omega_lower(m, period) < m.omega for period in (m.tau, m.T))


either_part = {"(i) or (ii)": lambda case: part_i(case) or part_ii(case)}
beyond_both = {"$θ > θ_*$ and $ω > ω_*$": past_both}
corollary_1 = Theorem(chapter, "corollary-1", extinction, beyond_both)
corollary_2 = Theorem(chapter, "corollary-2", extinction, either_part)


def inside_both(m, gap):
    """Make C > 1, and put the larger of the two readings of Q below 1."""
    larger = max(paper.r_corollaries(m, m.tau), paper.r_corollaries(m, m.T))
    top = larger / paper.r_unvaccinated(m)
    return scaled(m, paper.r_unvaccinated, top ** (gap - 1))


slow = CASE_D.but("Case D with $β = 4$, $ω = 4$ and $τ = 1$", beta=4, omega=4, tau=1)
preset("both-parts", slow, "Both parts of Corollary 2, yet it stays", until=200)
far = CASE_D.but("The extreme Case D", T=0.01, omega=110, beta=510)


def both_proofs():
    enclosed = Bolarin(far.model)
    met = surely_above("$C$", enclosed.r_unvaccinated(), 1)
    met &= surely_below("$Q$, on either reading,", enclosed.r_corollaries(), 1)
    met &= surely_above("$Qe^{μω}$", enclosed.r_corollaries_without_latency(), 1)
    printed = proved(far.name, met & stays_as_printed(far), PRINTED)
    return printed, proved(far.name, met & stays_by_proof(far), CONSISTENT)


@chapter.exhibit
def verdict_on_corollary_1():
    claimed = "Corollary 1: the disease dies out if $θ > θ_*$ or $ω > ω_*$"
    instead = "it does in the consistent model if $θ$ or $ω$ is so large that $R₊ < 1$"
    corollary_1.verdict(
        "$θ > θ_*$ and $ω > ω_*$ do not ensure extinction: they ignore infection of the"
        " vaccinated, and the loss of immunity.",
        *fails_in_both(extinction, CASE_D, corollary_1.given, claimed, instead),
        check("The cause in Case D: with $ν = 0$", dies_out(CASE_D.but(nu=0))),
        corollary_1.counterexample(recycled),
        *both_proofs(),
        *both_sweeps(corollary_1, sample(5, inside_both, 100)),
        corollary_1.control(f"{strong.name}, where $Q > 1$", strong),
    )


@chapter.exhibit
def verdict_on_corollary_2():
    claimed = "Corollary 2: the disease dies out if $τ < τ_*$, or $ω > ω_* > 0$"
    instead = "neither is enough, with $τ$ or $T$; $R₊ < 1$ is, in the consistent model"
    both_parts = {"(i)": part_i, "(ii)": part_ii}
    corollary_2.verdict(
        "Neither (i) nor (ii), nor both together, ensures extinction.",
        *fails_in_both(extinction, slow, both_parts, claimed, instead),
        *both_proofs(),
        *both_sweeps(corollary_2, sample(13, inside_both, 100)),
        corollary_2.control(f"{strong.name}, where $Q > 1$", strong),
    )


# %% [markdown]
# ### Do solutions make sense?
#
# > **Positivity (Section 3).** A solution that starts non-negative stays so, because $S' > 0$ where $S = 0$, and $I' = 0$
# > where $I = 0$.
#
# **The step that fails** is the last. With delays, $I'$ depends on the past, and need not vanish when $I$ does. The
# consistent model is safe, because at $I = 0$ only an inflow is left. As printed, $X$ goes on removing people when nobody is left to remove.
#
# *Proof that it fails.* In Case A, take a history with $I = 0$ at $t = 0$ and at $t = -\omega$, and with $(S, I) = (5, 0.1)$ at
# $t = -\omega - \tau$. Then $I'(0) = -X < 0$, so $I$ goes negative at once. Solutions depend continuously on their
# history, so it still does when a small enough constant is added to $I$.
#
# One might blame the constant history of <span data-preset="goes-negative">Case A</span>, but an outbreak that has only just begun goes negative too.
# Such solutions also leave the paper's region $\Theta$, where $S$, $V$ and $I$ are non-negative and their sum and $N$ are at most $A/\mu$.
# (The printed system needs a history of length $\omega + \tau$, where the paper's (7) gives $\max(\omega, \tau)$.)

# %% tags=["hide-input"]
preset("goes-negative", as_printed(CASE_A), "As printed: I goes negative", until=20)


@chapter.exhibit
def below_zero(beta=0.3, tau=4):
    case = CASE_A.but(beta=beta, tau=tau)
    ax = plots.panels(height=2.7)
    plots.curve(ax, case, "I", 20, label="consistent")
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        plots.curve(ax, as_printed(case), "I", 20, ls="--", label="as printed")
    plots.level(ax, 0)
    plots.label(ax, "infectious $I$ (people)")
    plots.show(ax, "Case A. As printed, $X$ takes $I$ below zero.")


@chapter.theorem("positivity")
def positivity(case):
    if case.model.as_printed and fate(case).ending == "goes negative":
        return outcome("sign", False, 0, "$I$ goes negative")
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        run, t = long_run(case)
    values = [run.value(name, t) for name in "SVI"]
    return at_most("none is negative", 0, values, scale=capacity(case.model))


def just_begun(case, rate):
    """The same case, if I has been growing at this rate up to its start."""
    start = case.start
    return case.but(start=lambda t: start | {"I": start["I"] * np.exp(rate * t)})


printed_cases = [as_printed(case) for case in anywhere]
printed_signs = sl.sweep(positivity, printed_cases)
non_negative = list(compress(printed_cases, printed_signs))


@chapter.exhibit
def verdict_on_positivity():
    X = Bolarin(CASE_A.model).second_removal(S=5, I=0.1)
    sudden = as_printed(just_begun(CASE_A, 20))
    positivity.verdict(
        "In the consistent model, solutions stay non-negative. As printed, $I$ can go"
        " negative.",
        positivity.counterexample(
            as_printed(CASE_A),
            "solutions of system (6) stay non-negative, and in the region $Θ$",
            "they stay non-negative without the term of $I′$ delayed by $ω + τ$",
        ),
        proved("$I′(0) < 0$ where $I(0) = 0$", surely_above("$X$", X, 0), PRINTED),
        positivity.sweep(anywhere, "consistent"),
        tallied(printed_signs, "as printed"),
        positivity.control("Case A as printed, only just begun", sudden),
    )


# %% [markdown]
# Deleting $X$ is not the only cure. Multiply it by $e^{-\rho\tau}$, the chance of not having recovered, and it removes only people who are still there.
# The model then caps the infectious period at $\tau$, for those who were infected in $S$. The authors may have meant this: it is what the factor
# $1 - e^{-k\tau}$ in their proof of Theorem 2 counts.
#
# > **Our result.** With $e^{-\rho\tau}X$ for $X$, $I$ stays non-negative if $I(0)$ includes all whom the history leaves infectious.
#
# *Why.* Let $Y$ count those who were infected in $S$, became infectious in the last $\tau$ years, and still are. It is an integral of non-negative terms, and $Y' = e^{-\mu\omega}F_\omega S_\omega - kY - e^{-\rho\tau}X$.
# So $(I - Y)' \ge -k\,(I - Y)$, and $I \ge Y$ stays true.
#
# This cure saves neither theorem. Our proofs for the printed system that Theorems 1 and 2 fail use only a ceiling on the size of $X$, so they hold for any smaller multiple of it.

# %% tags=["hide-input"]
def stays_above_zero(case, capped=True):
    m = case.model
    model = with_weight(m, weight=np.exp(-m.rho * m.tau) if capped else 1)
    rate = m.beta * paper.exposure(m, case.start["S"], 0)  # so that I(0) ≥ Y(0)
    until = 5 * (m.omega + m.tau)
    run = model.simulate(just_begun(case, rate).start, until)
    I = run.value("I", case.times(0, until, 401))
    return whether(I.min() >= 0, "$I$ stays non-negative", "$I$ goes negative")


@chapter.exhibit
def verdict_on_the_cap():
    chapter.claim(
        "open-capped-infection",
        "With $X$ multiplied by $e^{−ρτ}$, $I$ stays non-negative if $I(0) ≥ Y(0)$.",
        swept(stays_above_zero, anywhere, what="outbreaks that have just begun"),
        control("Case A with all of $X$", stays_above_zero(CASE_A, capped=False)),
    )


# %% [markdown]
# ### Is the population bounded?
#
# > **The population, (4) and (5).** The total $N = S+V+E+I+R$ obeys $N' = A - \mu N - \varphi I$. So it ends up between
# > $A/(\mu+\varphi)$ and $A/\mu$.
#
# We test (4) by adding up the five right sides along a run. For (5) we trap $N$ between the solutions for $I = N$ and $I = 0$.
# Three slips turn up. System (6) has $\varphi + \rho$ in $N'$, as if recovery were fatal. In our copy, the infection of the vaccinated enters $E'$ without its factor $V$.
# And the prose swaps the meanings of $\gamma$ and $\rho$. We follow the equations.

# %% tags=["hide-input"]
def total(run, t):
    return sum(run.at(t).values())


def balances(case, factor_v=True, fatal=0):
    m = case.model
    t = m.omega + m.tau + m.T * np.array([0.137, 0.519])
    run = case.run(t[-1])
    slope = m.A - m.mu * total(run, t) - (m.phi + fatal * m.rho) * run.value("I", t)
    added = sum(paper.slopes(m, run, t, factor_v).values())
    return close("the five equations add up to $N′$", added, slope, 1e-9, m.A)


@chapter.theorem("population")
def population(case, with_deaths=True):
    m = case.model
    t = case.times(0, min(10 / m.mu, 200 * m.T), 401)[::25]
    N = total(case.run(t[-1]), t)

    def bound(rate):
        return m.A / rate + (N[0] - m.A / rate) * np.exp(-rate * t)

    low = bound(m.mu + m.phi if with_deaths else m.mu)
    return balances(case) & at_most("(5)", [low, N], [N, bound(m.mu)], 1e-7)


def v_decays_at(rate):
    predicted = CASE_A.start["V"] * np.exp(-CASE_A.model.mu - rate)
    found = CASE_A.but(beta=0).run(1).value("V", 1)
    return close("$V(1)$ without infection", found, predicted, 1e-8)


population.verdict(
    "(4) holds in both forms, and (5) for as long as $I ≥ 0$, after three slips are"
    " corrected.",
    population.sweep(anywhere, "consistent"),
    population.sweep(non_negative, "as printed, where $I ≥ 0$"),
    misprint(
        "$N′ = A − μN − (φ + ρ)I$ in (6)",
        balances(CASE_B, fatal=1),
        "$N′ = A − μN − φI$, as in (4)",
        balances(CASE_B),
    ),
    misprint(
        "$E′$ gains $νβI/(1 + αS)$",
        balances(CASE_B, factor_v=False),
        "$E′$ gains $νβVI/(1 + αS)$",
        balances(CASE_B),
    ),
    misprint(
        "$γ$ is the recovery rate, and the vaccine takes hold at the rate $ρ$",
        v_decays_at(CASE_A.model.rho),
        "$ρ$ is the recovery rate, and the vaccine takes hold at the rate $γ$",
        v_decays_at(CASE_A.model.gamma),
    ),
    population.control("$A/μ$ as the lower bound too", CASE_B, with_deaths=False),
)


# %% [markdown]
# > **Lemma 1.** In the end $S$, $V$ and $I$ are each at most $A/\mu$.
#
# This is true, in both forms, of every solution in the paper's sense: one that stays non-negative. The total is then at most $A/\mu$ in the limit, by (4), and no part can exceed the whole.
# The parts even end strictly below it. For $S' \ge A - (\mu + \beta I)S$ gives $S$ a positive floor, and with $0 < \theta < 1$ the pulses give $V$ one.
#
# Those that start in $\Theta$ also stay there, if $N$ counts the exposed and immune people whom the history implies.
# So we also test $S + V + I \le \max(A/\mu, N(0))$. One sweep triples every history, so that most start outside $\Theta$.

# %% tags=["hide-input"]
@chapter.theorem("lemma-1")
def lemma_1(case, share=1.0):
    run, t = long_run(case)
    limit = capacity(case.model)
    parts = np.array([run.value(name, t) for name in "SVI"])
    each = at_most("each part", parts[:, t > 0.8 * t[-1]], share * limit, tol=1e-7)
    return each & at_most("their sum", parts.sum(0), max(limit, total(run, 0)), 1e-7)


def tripled(case):
    return case.but(start=sl.Always({name: 3 * x for name, x in case.start.items()}))


lemma_1.verdict(
    "In every non-negative solution, $S$, $V$ and $I$ end below $A/μ$.",
    lemma_1.sweep([tripled(case) for case in anywhere], "consistent, and tripled"),
    lemma_1.sweep(non_negative, "as printed, where $I ≥ 0$"),
    lemma_1.control("Case A, with the bound cut to $0.4A/μ$", CASE_A, share=0.4),
)


# %% [markdown]
# ### Three tools
#
# The paper quotes three lemmas about simpler equations, which do not involve $X$. [The chapter on 2008](gao2008.ipynb#two-tools) explains the first and the last.
#
# > **Lemma 2.** Let $u' = a - bu$ between pulses, and let each pulse multiply $u$ by $1-\theta$. There is one positive periodic solution,
# > and it is asymptotically stable. Just after a pulse it equals
# >
# > $$u^* = \frac{a}{b}\,\frac{(1-\theta)(1-e^{-bT})}{1-(1-\theta)e^{-bT}}.$$

# %% tags=["hide-input"]
@chapter.theorem("lemma-2", {"$θ > 0$": Positive("theta")})
def lemma_2(case, error=1.0):
    m = case.model
    equation = Scalar(inflow=m.A, loss=m.mu, T=m.T, theta=m.theta)
    u_star = error * paper.u_star(m.A, m.mu, m.theta, m.T)
    return closes_in(equation, case.start["S"], u_star)


lemma_2.verdict(
    "The pulsed linear equation has one periodic solution, which attracts all others.",
    lemma_2.sweep(anywhere),
    lemma_2.control("a $u*$ that is 1% too large", CASE_A, error=1.01),
)


# %% [markdown]
# > **Lemma 3.** Suppose that $w' \le Pw + g$ between the times $t_n$, and $w(t_n^+) \le d_n w(t_n) + b_n$ with $d_n \ge 0$.
# > Then $w$ stays below the solution of the same problem with equalities, and likewise with $\ge$ throughout:
# >
# > $$\begin{aligned} w(t) \le {} &G(t_0, t)\,w(t_0) + \sum_{t_0 < t_n < t} G(t_n, t)\, b_n \\
# > &+ \int_{t_0}^t G(s, t)\, g(s)\, ds. \end{aligned}$$
#
# Here $G(s, t)$ is the growth from $s$ to $t$: the exponential of $\int_s^t P$, times every $d_n$ with $s < t_n < t$.
# In our copy, all three products run from $t_0$, and so does the integral of $P$ in the sum. That may be the copy's fault, for
# the proof of Theorem 1 starts its product at $s$, as we do. The other reading is our control.
# We take $P = \cos t - \mu$, $g = A(1+\sin t)$, $t_n = n$, $d_n = 1-\theta$ and $b_n = \nu A$, and scale $g$ and $b_n$ by 0.99, 1 and 1.01.

# %% tags=["hide-input"]
@chapter.theorem("lemma-3")
def lemma_3(case, from_start=False):
    m, w0 = case.model, case.start["S"]
    push = m.A * np.array([0.99, 1, 1.01])

    def G(s, first):
        """The growth from s to 3, with the pulses counted from `first`."""
        smooth = np.exp(np.sin(3) - np.sin(s) - m.mu * (3 - s))
        return smooth * (1 - m.theta) ** (2 - np.floor(first))

    def pushed(s):
        return G(s, 0 if from_start else s) * m.A * (1 + np.sin(s))

    def slopes(t, w):
        return (np.cos(t) - m.mu) * w + push * (1 + np.sin(t))

    kicks = 2 * G(0, 0) if from_start else G(1, 1) + G(2, 2)
    integral = quad(pushed, 0, 3, points=[1, 2], epsabs=0)[0]
    bound = G(0, 0) * w0 + kicks * m.nu * m.A + integral
    after = np.full(3, w0)
    for n in range(3):
        w = solve_ivp(slopes, (n, n + 1), after, "DOP853", rtol=1e-10, atol=0).y[:, -1]
        after = (1 - m.theta) * w + m.nu * push
    under, equal, over = w
    sides = at_most("each keeps its side", [under, bound], [bound, over], tol=1e-8)
    return sides & close("equality meets the bound", equal, bound, 1e-7)


lemma_3.verdict(
    "A solution of the impulsive inequality stays on its side of that of the equation.",
    lemma_3.sweep(anywhere),
    lemma_3.control("every product taken from $t₀$", CASE_A, from_start=True),
)

# %% [markdown]
# > **Lemma 4.** Positive solutions of $x'(t) = a_1 x(t-\omega) - a_2 x(t)$ tend to zero if $a_1 < a_2$, and to infinity if $a_1 > a_2$.

# %% tags=["hide-input"]
has_a_side = {"$0 < a₁ ≠ a₂$": lambda case: r_plus(case.model) not in (0, 1)}


@chapter.theorem("lemma-4", {"$ω > 0$": Positive("omega")} | has_a_side)
def lemma_4(case, threshold=1.0):
    delay = case.model.omega
    a2 = paper.removal(case.model)
    a1 = r_plus(case.model) * a2  # as in our proof of extinction
    span = 300 * delay
    run = Scalar(gain=a1, loss=a2, delay=delay).simulate({"x": 1}, 2 * span)
    rate = (run.log("x", 2 * span) - run.log("x", span)) / span
    side = np.sign(a1 - threshold * a2)
    return at_most("the rate has the sign of $a₁ − a₂$", 0, side * rate, scale=a2)


lemma_4.verdict(
    "The scalar delay equation decays if $a₁ < a₂$ and grows if $a₁ > a₂$.",
    lemma_4.sweep(sample(2, plus_below_one, 100), "$a₁ < a₂$"),
    lemma_4.sweep(sample(7, AboveOne(r_plus), 100), "$a₁ > a₂$"),
    lemma_4.control("a threshold at $a₁ = 2a₂$", CASE_A, threshold=2),
)


# %% [markdown]
# ### Life without the disease
#
# > **A bound on $S'$ (Section 3.1.1).** In the end $S' \ge A - [\mu + A\beta/(\mu+\alpha A)]\,S$.
#
# No later step uses this. It says that $F$ is at most its value at $S = I = A/\mu$. But $F$ is largest when $S$ is *small*, so the safe bound is
# $F \le \beta A/\mu$. Case C with $\beta = 9$, $\tau = 8$ and $\rho = \varphi = 0.05$ shows the difference.

# %% tags=["hide-input"]
@chapter.theorem("susceptible-bound")
def susceptible_bound(case, with_alpha=False):
    m = case.model
    until = max(30 / m.mu, 2 * (m.omega + m.tau))
    run = case.run(until)
    t = case.times(0.8 * until, until, 81)[1::9]
    F = m.A * m.beta / (m.mu + m.alpha * m.A if with_alpha else m.mu)
    bound = m.A - (m.mu + F) * run.value("S", t)
    return at_most("the bound on $S′$", bound, paper.slopes(m, run, t)["S"], 1e-9, m.A)


@chapter.exhibit
def verdict_on_the_bound():
    chronic = strong.but(tau=8, rho=0.05, phi=0.05)
    susceptible_bound.verdict(
        "The lower bound on $S′$ holds without its saturation term.",
        misprint(
            "$S′ ≥ A − (μ + Aβ/(μ + αA))S$",
            susceptible_bound(chronic, with_alpha=True),
            "$S′ ≥ A − (μ + Aβ/μ)S$",
            susceptible_bound(chronic),
        ),
        susceptible_bound.control("as printed", as_printed(chronic), with_alpha=True),
        susceptible_bound.sweep(anywhere, "the corrected bound, consistent"),
        susceptible_bound.sweep(non_negative, "as printed, where $I ≥ 0$"),
    )


# %% [markdown]
# Our $S^*$ and $V^*$ are the paper's (12) and (13). Our copy of (13) has $1 - e^{-\mu t}$ where its next line has
# $1 - e^{-\mu T}$, and we read $T$. The paper also writes $V = A/\mu - S$, in (10) and in both corollaries. That
# forgets $R$, but its proof of Theorem 1 and its Lemma 5 use the right $V^*$.
#
# > **Lemma 5.** The infection-free system (9) has one positive periodic solution, $(S^*, V^*, A/\mu)$. Every solution of (6)
# > has $S \to S^*$, $V \to V^*$ and $N \to A/\mu$.
#
# The second sentence must mean solutions of (9), or no disease could ever persist, against the paper's own Theorem 2.
# We start on the formulas to see whether they repeat, and away from them to see whether they attract.

# %% tags=["hide-input"]
def on_the_formulas(case, cycles, v_free=paper.v_free):
    """Whether S and V follow (12) and (13), after this many cycles."""
    m = case.model
    age = np.linspace(0, m.T, 12)[1:]
    run = case.run((cycles + 1) * m.T)
    found = [run.value(name, cycles * m.T + age) for name in "SV"]
    predicted = [paper.s_free(m, age), v_free(m, age)]
    return close("$S$ and $V$", found, predicted, 1e-7, capacity(m))


@chapter.theorem("disease-free")
def disease_free(case, v_free=paper.v_free):
    return on_the_formulas(with_a_few_cases(case, 0), 3, v_free)


def with_t_for_T(m, age):
    t = 3 * m.T + age
    return paper.v_free(m, age) * np.expm1(-m.mu * t) / np.expm1(-m.mu * m.T)


disease_free.verdict(
    "(12) and (13) are the infection-free periodic solution, but $V ≠ A/μ − S$.",
    disease_free.sweep(anywhere),
    misprint(
        "the infection-free $V$ is $A/μ − S*$, by (10)",
        disease_free(CASE_A, lambda m, age: capacity(m) - paper.s_free(m, age)),
        "it is $V*$ of (13), and the rest are in $R$",
        disease_free(CASE_A),
    ),
    disease_free.control("(13) read with $t$ for $T$", CASE_A, v_free=with_t_for_T),
)


@chapter.theorem("lemma-5", lemma_2.given)
def lemma_5(case, infected=False):
    m = case.model
    if not infected:
        case = case.but(start=case.start | {"I": 0})
    t = np.linspace(0, 10 * m.T, 11)
    excess = total(case.run(t[-1]), t) - capacity(m)
    decay = excess[0] * np.exp(-m.mu * t)
    settles = close("$N − A/μ$ decays as $e^{−μt}$", excess, decay, 1e-7, capacity(m))
    return on_the_formulas(case, int(25 * forgetting_time(m) / m.T) + 1) & settles


lemma_5.verdict(
    "The periodic solution attracts every solution without infection, but not every"
    " solution of (6).",
    lemma_5.sweep(anywhere),
    misprint(
        "every solution of (6) tends to $(S*, V*, A/μ)$",
        lemma_5(CASE_D, infected=True),
        "every solution of the infection-free system (9) does",
        lemma_5(CASE_D),
    ),
    lemma_5.control("as printed, infected", as_printed(CASE_D), infected=True),
)

# %% [markdown]
# ## Where next
#
# - The large outbreak above stays, though <span data-preset="small-outbreak">a small one</span> of the same disease dies out. [The essay on eradication](../book/beyond/eradication.ipynb#with-a-leaky-vaccine) says why.
# - [The essay on chance](../book/beyond/chance.ipynb) asks whether a disease that stays by its equations would stay among whole people.
# - [Five exercises](../book/exercises/bolarin2014.ipynb) go with this chapter. Two of them lead to counterexamples of your own.

# %% tags=["hide-input"]
# The explorer's addresses name these two histories, so the ids must stay.
preset("yearly-wave", paper.YEARLY_WAVE, "A yearly wave, with R₀ < 1", until=20)
preset("unbounded", paper.FLOODED, "As printed: after a great epidemic", until=1.5)

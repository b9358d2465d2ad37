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
# estimates of how many people one case infects: the disease dies out if $R^* < 1$, and stays if $R_* > 1$. Its plan of proof is sound, but we find
# counterexamples to both theorems, and one printed equation lets the number of infectious people go negative. We follow the
# same plan to two conditions that do hold, and show where the paper leaves it. In fairness to the authors, once that
# equation is mended their second theorem is true for a human population in fractions, with time in years.
#
# | Part of the paper | How it fared |
# |:--|:--|
# | Extinction: Theorem 1, Corollaries 1 and 2 | Counterexamples, whether or not the equation is mended |
# | Persistence: Theorem 2 | A counterexample in either form. In the mended one it is true for a human population in fractions, with time in years. |
# | The abstract's three ways to eradicate | Long latency works; frequent pulses and long immunity need not |
# | The closing remark on what can make a disease permanent | Holds |
# | Solutions stay non-negative and bounded (Lemma 1) | Not as printed; true once the equation is mended |
# | The total population, the disease-free solution, and Lemmas 2 to 5 | Hold, some after small corrections |
# | Beyond the paper | Both theorems repaired; an established disease can survive where a new one could not start |

# %% tags=["hide-input", "quick", "staff"]
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

import re
import warnings
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import special
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

import seirs_lib as sl
from seirs_lib.chapter import plots
from seirs_lib.chapter.cases import Case, draws
from seirs_lib.chapter.claims import Chapter
from seirs_lib.chapter.comparisons import (
    Reason,
    at_most,
    below,
    close,
    outcome,
)
from seirs_lib.chapter.evidence import (
    check,
    control,
    counterexample,
    hunted,
    misprint,
    proved,
    swept,
    tallied,
)
from seirs_lib.chapter.explorer import explorer
from seirs_lib.chapter.fates import (
    dies_out,
    fate,
    forgetting_time,
    persists,
)
from seirs_lib.chapter.hypotheses import (
    AboveOne,
    BelowOne,
    Positive,
    exact_r0,
    scaled,
)
from seirs_lib.chapter.notebook_output import table
from seirs_lib.chapter.sharpness import beside_r0, crowding, with_r0
from seirs_lib.chapter.theorems import Theorem
from seirs_lib.chapter.your_disease import Promise, your_run
from seirs_lib.models.comparison_equation import Scalar
from seirs_lib.papers import bolarin2014 as paper
from seirs_lib.papers.bolarin2014 import (
    CASE_A,
    CASE_B,
    CASE_C,
    CASE_D,
    as_printed,
    capacity,
    r_lower,
    r_upper,
)
from seirs_lib.papers.bolarin2014 import r_extinction as r_plus
from seirs_lib.papers.bolarin2014 import r_persistence as r_minus
from seirs_lib.proofs.intervals import surely_above, surely_below
from seirs_lib.proofs.pulsed import Bolarin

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
# **consistent** model, which has $X = 0$. Either starts from a *history*, which gives the values before $t = 0$.
#
# A *reproduction number* counts the people whom one case infects. Our yardstick is the *exact* $R_0$ of the consistent
# model: the number by which $\beta$ must be divided for a few cases neither to grow nor to fade from pulse to pulse. A few
# cases can invade if $R_0 > 1$, and cannot if $R_0 < 1$.

# %% [markdown]
# ## See the threshold
#
# A number that ensures extinction can never lie below $R_0$. Move the slider, and see that the paper's $R^*$ does lie below it.

# %% tags=["hide-input"]
def with_coverage(theta):
    return CASE_B.but(T=1, theta=theta)


explorer(
    "fraction vaccinated $θ$",
    np.linspace(0.1, 0.9, 33),
    with_coverage,
    {"the paper's $R*$": r_upper},
    200,
    "**Explorer.** Case B of the table below, with yearly pulses, in the consistent"
    " model. The disease stays until the exact $R₀$ crosses 1, long after $R*$ has.",
)

# %% [markdown]
# The paper has no figures, parameter values or units, so all of those here are ours. A "person" can be any unit of
# population, such as a million people. Four cases do most of the work. They are chosen to test the mathematics, and
# describe no real disease. Each starts from the constant history $(S, V, I) = (0.5, 0.1, 0.01)\,A/\mu$.

# %% tags=["hide-input"]
rows = []
for case in CASE_A, CASE_B, CASE_C, CASE_D:
    values = [f"{getattr(case.model, name):g}" for name in paper.SYMBOLS]
    rows.append((case.name[-1], *values, f"{case.model.r0():.2f}"))
table(["Case", *(f"${symbol}$" for symbol in "AμβανγρφωτTθ"), "$R₀$"], rows)

# %% [markdown]
# ### Your own disease
#
# This cell holds Case A, with the history as fractions of $A/\mu$. Change any value in the notebook, or
# [with `seirs run`](../book/rerun.md), and the summary below and each theorem's check will use your disease, in the consistent model. $R_+$ and $R_-$ are our
# repairs of $R^*$ and $R_*$, which the next section explains.

# %% tags=["parameters"]
A = 1.0
mu = 0.1
beta = 0.3
alpha = 0.1
nu = 0.2
gamma = 0.3
rho = 0.8
phi = 0.05
omega = 1.0
tau = 4.0
T = 2.0
theta = 0.3
s0 = 0.5
v0 = 0.1
i0 = 0.01

# %% tags=["hide-input", "quick"]
mine = paper.case(
    A=A,
    mu=mu,
    beta=beta,
    alpha=alpha,
    nu=nu,
    gamma=gamma,
    rho=rho,
    phi=phi,
    omega=omega,
    tau=tau,
    T=T,
    theta=theta,
    s0=s0,
    v0=v0,
    i0=i0,
)

# Until you change the cell above, one of these stands in if it misses a hypothesis.
mild = CASE_A.but("Case A with $β = 0.15$", beta=0.15)
mildest = CASE_A.but("Case A with $β = 0.05$", beta=0.05)
strong = CASE_C.but("Case C with $β = 9$", beta=9)
chapter = Chapter("bolarin2014", mine, examples=[CASE_A, mild, mildest, strong])

plus_below_one = {"$R₊ < 1$": BelowOne(r_plus)}
minus_above_one = {"$R₋ > 1$": AboveOne(r_minus)}
caution = "but it has counterexamples, so do not rely on it"
your_run(
    mine,
    {
        "the paper's $R_*$": r_lower,
        "our $R₋$": r_minus,
        "exact $R₀$": exact_r0,
        "our $R₊$": r_plus,
        "the paper's $R*$": r_upper,
    },
    [
        Promise(
            "Theorem 1",
            {"$R* < 1$": BelowOne(r_upper)},
            f"the disease dies out, {caution}",
        ),
        Promise(
            "Theorem 2",
            {"$R_* > 1$": AboveOne(r_lower)},
            f"the disease stays, {caution}",
        ),
        Promise(
            "Our repair of Theorem 1",
            plus_below_one,
            "the disease dies out from any history",
        ),
        Promise("Our repair of Theorem 2", minus_above_one, "the disease stays"),
    ],
)


def quietly(case, until, rtol=1e-9):
    """A run without the warning that I has gone negative. The tests look for that."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        return case.run(until, rtol)


def while_positive(case, until=None):
    """A run, times that stop where I goes negative, and whether it never does."""
    m = case.model
    until = until or min(30 / m.mu, 2000 * m.T)
    reached = 0
    horizon = until / 16 if m.as_printed else until
    while True:  # lengthen a printed run by stages, to stop before it runs away
        try:
            run = quietly(case, horizon)
        except sl.SolverError:
            if not m.as_printed or horizon - reached < 1e-6 * until:
                raise
            horizon = (reached + horizon) / 2
            continue
        t = case.times(0, horizon, 401)
        positive = np.logical_and.accumulate(~np.isnan(run.log("I", t)))
        if horizon == until or not positive.all():
            return run, t[positive], positive.all()
        reached = horizon
        horizon = min(4 * horizon, until)


def ending(case):
    """`fate`, without the run, which is too large to keep for a whole sweep."""
    return replace(fate(case), run=None)


def judged(test, end):
    """`dies_out` or `persists`, left undecided by a run that goes negative."""
    if end.ending == "goes negative":
        return outcome("fate", None, 0, end.words, Reason.NEGATIVE)
    return test(end)


# %% tags=["hide-input"]
# The sweeps draw from these ranges.
RANGES = {
    "A": (0.1, 10),
    "mu": (0.05, 0.8),
    "alpha": (0.02, 2),
    "nu": (0.02, 1.0),
    "gamma": (0.1, 2),
    "rho": (0.1, 2),
    "phi": (0.02, 1),
    "omega": (0.25, 2.4),
    "tau": (0.25, 5),
    "T": (1, 5),
    "theta": (0.1, 0.9),
    "gap": (0.001, 0.9),
    "s0": (0.1, 0.7),
    "v0": (0.01, 0.15),
    "i0": (0.001, 0.15),
}
ENDINGS = ["dies out", "persists", "goes negative", "undecided"]
CONSISTENT = "the consistent model"
PRINTED = "the system as printed"


def sample(seed, place):
    """200 cases. `place(model, gap)` moves each a share `gap` inside a hypothesis."""
    cases = []
    for drawn in draws(200, seed, **RANGES):
        gap = drawn.pop("gap")
        for name in (
            "omega",
            "tau",
            "T",
        ):  # whole quarters of a year are quicker to solve
            drawn[name] = round(4 * drawn[name]) / 4
        case = paper.case(beta=1, **drawn)
        cases.append(replace(case, model=place(case.model, gap)))
    return cases


def meeting(condition, seed):
    """200 cases that meet a condition such as R* < 1, many of them only just."""

    def place(model, gap):
        return scaled(model, condition.number, condition.inside(gap))

    return sample(seed, place)


def on_either_side(model, gap):
    return scaled(model, r_minus, 0.2 - 0.4 * np.log(gap))


def endings(cases):
    """How each case ends, in each form."""
    return {
        "consistent": sl.sweep(ending, cases),
        "as printed": sl.sweep(ending, map(as_printed, cases)),
    }


def counted(theorem, test, cases, ends):
    """A row for each form, with a count of the endings unless all are as promised."""
    rows = []
    for form in ends:
        results = [judged(test, end) for end in ends[form]]
        row = theorem.tally(cases, results, form)
        if not all(results):
            kinds = [end.ending for end in ends[form]]
            counts = [
                f"{kind}: {kinds.count(kind)}" for kind in ENDINGS if kind in kinds
            ]
            row = replace(
                row,
                found=f"{row.found.split(' Worst')[0]} Endings: {', '.join(counts)}",
            )
        rows.append(row)
    return rows


def worked_as_printed(theorem):
    conclusion = theorem.conclusion

    def test(case):
        return conclusion(as_printed(case))

    row = chapter.worked(test, theorem.given)
    return replace(row, tried=f"{row.tried}, as printed")


def in_both_forms(theorem, cases):
    """The worked case as printed, and a sweep of each form."""
    return [
        worked_as_printed(theorem),
        theorem.sweep(cases, "consistent"),
        theorem.sweep(list(map(as_printed, cases)), "as printed"),
    ]


def fails_in_both(test, case, given, claimed="", instead=""):
    """One counterexample, in each form and under each solver."""
    attempt = partial(
        counterexample, test, given=given, claimed=claimed, instead=instead
    )
    consistent, printed = sl.sweep(attempt, [case, as_printed(case)])
    return consistent, replace(printed, erratum=None)


def both_curves(ax, case, until):
    plots.curve(ax, case, "I", until, log=True, label="consistent")
    plots.curve(
        ax, as_printed(case), "I", until, log=True, linestyle="--", label="as printed"
    )
    ax.set(xlabel="time (years)", ylabel="infectious $I$ (people)", title=case.name)


def stays_by_proof(case):
    """The repaired theorem on persistence applies."""
    return surely_above("$R₋$", Bolarin(case.model).r_persistence(), 1)


anywhere = sample(1, on_either_side)
extinct = meeting(BelowOne(r_plus), seed=2)
endemic = meeting(AboveOne(r_minus), seed=3)

# %% [markdown] tags=["handout"]
# ## The plan of both proofs
# Both proofs start from life without the disease, where the two forms agree. Recruits refill $S$, and each pulse moves some of them to $V$, which then drains
# into $R$. At the time $a$ after a pulse, they settle on
#
# $$
# \begin{aligned}
# S^*(a) &= \frac{A}{\mu}\left(1 - \frac{\theta\, e^{-\mu a}}{1-(1-\theta)e^{-\mu T}}\right), \\
# V^*(a) &= \frac{\theta\, S^*(T)\, e^{-(\mu+\gamma)a}}{1-e^{-(\mu+\gamma)T}}.
# \end{aligned}
# $$

# %% tags=["hide-input", "illustration"]
healthy = CASE_A.but(start={"S": 5, "V": 1})
t = healthy.times(0, 24)
run = healthy.run(24)
ax = plots.panels(height=2.9)
for name, dashes in [("S", "-"), ("V", "--"), ("R", "-.")]:
    ax.plot(t, run.value(name, t), dashes, label=f"${name}$")
ax.plot(
    t,
    capacity(healthy.model) - run.value("S", t),
    ":",
    color=plots.GREY,
    label="$A/μ - S$",
)
ax.set(xlabel="time (years)", ylabel="people", ylim=(0, None))
plots.show(
    ax,
    "Pulses without infection, for $A/μ = 10$. $S$ and $V$ settle on sawtooths, while"
    " the immune build up in $R$. The dotted line is what the paper takes for $V$.",
    legend="below",
)


# %% [markdown]
# If $S$ and $V$ stood still, one case would infect
#
# $$
# h(S, V) = \frac{\beta e^{-\mu\omega}}{k}\,\frac{S+\nu V}{1+\alpha S}
# $$
#
# others, and in the consistent model $I' = k\,(h_\omega I_\omega - I)$. If $h$ stays below some number under 1, each generation is smaller than
# the last, and $I \to 0$. If it stays above some number over 1, $I$ grows ([Lemma 4](#three-tools)). So the plan is to bound $h$.
# Now $h$ rises with $V$. It may rise or fall with $S$, so we must try both ends of the range of $S$.
#
# We first carry out the plan ourselves, in the consistent model. That gives a standard to hold the paper's two theorems against.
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
# > $$R_- = \min\{h(S^*(0), V^*(T)),\ h(S^*(T), V^*(T))\} > 1.$$
#
# *Why.* On the disease-free solution $h \ge R_-$. Pick a number $r$ between 1 and $R_-$.
#
# 1. While cases are few, $S$ and $V$ approach $S^*$ and $V^*$. So there are a level $\eta$ and a time $L$ such that, once $I$ has been below
#    $\eta$ for the time $L$, $h \ge r$. That lasts for as long as $I \le \eta$.
# 2. So $I$ cannot stay below $\eta$ for ever, for it would grow without bound.
# 3. Since $I' \ge -kI$, a dip below $\eta$ stays above $q = \eta\, e^{-k(L+\omega)}$ for its first $L + \omega$ years.
# 4. It cannot cross $q$ later, because at the first crossing $I' \ge k\,(rq - q) > 0$.

# %% tags=["hide-input"]
def draw_h(ax, case, until):
    m = case.model
    t = case.times(0, until)
    now = case.run(until).at(t)
    ax.plot(
        t,
        paper.per_susceptible(m) * paper.exposure(m, now["S"], now["V"]),
        color=plots.BLUE,
        label="$h$ along a run",
    )
    plots.level(ax)
    ax.set(xlabel="time (years)", ylabel="infections per case")


left, right = plots.panels(2)
draw_h(left, mild, 30)
left.plot(
    [0, 30],
    np.full(2, r_plus(mild.model)),
    "--",
    color=plots.GREEN,
    label="the ceiling $R_+$",
)
left.set(title=mild.name, ylim=(0, 1.1))
draw_h(right, CASE_D.but(start={"S": 0.01, "V": 0.01, "I": 1e-12}), 30)
right.plot(
    [0, 30],
    np.full(2, r_minus(CASE_D.model)),
    ":",
    color=plots.RED,
    label="the floor $R_-$",
)
right.set(title="Case D, in a deep dip", ylim=(0, None))
plots.show(
    [left, right],
    "The two arguments. In the first, $h$ stays under a ceiling that is below 1. In the"
    " second, while cases are few, $h$ climbs past a floor that is above 1.",
    legend="below",
)

# %% [markdown] tags=["handout"]
# ## When does the disease die out?
#
# Let $r_1 = \mu + \rho e^{-\mu\tau}$, $r_2 = e^{\mu T} - 1$ and $r_3 = e^{-(\mu+\gamma)T}$.
#
# > **Theorem 1 (as claimed).** Every solution tends to the disease-free one if $R^* < 1$, where
# >
# > $$\begin{aligned} R^* = \frac{A\beta e^{-\mu\omega}}{\mu+\varphi} \Big[ &\frac{r_1 r_2}{\mu(r_2+\theta) + \alpha r_1 r_2} \\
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
#    This is our step 1, except that it bounds $I$ by 1 in place of $A/\mu$.
# 2. **A ceiling for $V$.** It takes $\Psi_2 = \theta r_3\Psi_1/(1-r_3)$. That is the value just before a pulse, when $V$ is lowest.
# 3. **A ceiling for $h$.** It drops $\nu$, which is safe if $\nu \le 1$, and then needs
#
#    $$\frac{\beta e^{-\mu\omega}}{k}\,\frac{\Psi_1 + \Psi_2}{1+\alpha\Psi_1} < 1,$$
#
#    and says that $R^* < 1$ gives this. **That is the step that fails.** Set $\alpha = 0$ to see why. The first fraction of $R^*$ then
#    stands for an $S$ of $Ar_1r_2/(\mu(r_2+\theta)) = r_1S^*(T)$, where the true ceiling is $r_1S^*(T)/\mu$. A factor $1/\mu$ has been lost.
#
#    Nor is the left side always a ceiling for $h$. It divides the infections of $V$ by the largest $1+\alpha S$, where a ceiling
#    needs the smallest.

# %% tags=["hide-input"]
m = CASE_B.model
psi_1, psi_2 = paper.psi(m)
needed = paper.per_susceptible(m) * (psi_1 + psi_2) / (1 + m.alpha * psi_1)
assumed = (m.mu + m.rho * np.exp(-m.mu * m.tau)) * paper.s_free(m, m.T)
assert r_upper(m) < 1 < needed

left, right = plots.panels(2)
plots.curve(left, CASE_B, "S", 60)
left.plot(
    [0, 60],
    np.full(2, assumed),
    "-.",
    color=plots.PURPLE,
    label="the ceiling that $R^*$ assumes",
)
left.set(
    xlabel="time (years)",
    ylabel="susceptible $S$ (people)",
    title="Case B",
    ylim=(0, 4),
)
left.legend(loc="upper right")
both_curves(right, CASE_B, 600)
plots.show(
    [left, right],
    f"Case B has $R* = {r_upper(m):.2f}$, so Theorem 1 promises extinction. But $S$"
    " settles well above the ceiling that $R*$ assumes, the quantity of step 3 is"
    f" {needed:.2f}, and the disease persists in both forms.",
)

# %% [markdown]
# Units give the slip away. A threshold must not depend on them, yet $R^*$ shrinks twelvefold if time is counted in months.
# Could our copy have lost a square on $\mu$? That reading still depends on the units, because the terms in $\alpha$ also lack
# a factor $A$. Count Case B's people in hundreds, and the same disease is a counterexample to it too.

# %% tags=["hide-input"]
units = {
    "years and people": m,
    "months and people": paper.in_units(m, time=1 / 12),
    "years and hundreds": paper.in_units(m, people=100),
}
assert r_upper(units["years and hundreds"], power=2) < 1
table(
    ["Case B in", "exact $R₀$", "$R*$", "$R*$ read with $μ²$"],
    [
        (name, model.r0(), r_upper(model), r_upper(model, power=2))
        for name, model in units.items()
    ],
)

# %% [markdown]
# The theorem's best defence is to restore both the square and the $A$. That gives a number free of units,
#
# $$\frac{\beta e^{-\mu\omega}}{\mu+\varphi}\left[\frac{\Psi_1}{1+\alpha\Psi_1} + \frac{\Psi_2}{1+\alpha\Psi_2}\right],$$
#
# now with the true ceiling $r_1S^*(T)/\mu$ for $\Psi_1$. It survives Case B, but not Case D with $\alpha = 20$, $\beta = 3$,
# $\gamma = 0.05$ and $T = 0.25$. It lets a large $V$ saturate its own infections, where the model has only $S$ in the divisor.
#
# ### Does it hold?
#
# Here is the theorem as code. A *case* is a model with a history. A small $I$ proves nothing, since it may be a trough, so
# `ending` runs on until $I$ has either settled, or is below $10^{-12}$ of the population and still falling. A printed run
# that goes negative no longer describes an epidemic. We count it as undecided, and never hold it against the theorem.

# %% tags=["quick"]
hypothesis = {"$R* < 1$": BelowOne(r_upper)}


def extinction(case):
    return judged(dies_out, ending(case))


theorem_1 = Theorem(chapter, "theorem-1", extinction, hypothesis)

# %% [markdown]
# We try every theorem on your disease, and on a *sweep* of random diseases that meet its hypothesis. We also run a
# *control*, on which the same test ought to fail. A counterexample must fail under two different solvers.
#
# *Proof that it fails, in the consistent model.* Case B has $R^* < 1 < R_-$, so it persists by the repaired theorem. Both numbers
# have closed forms, which we [enclose by interval arithmetic](../book/methods.md#what-is-proved) so that round-off cannot be to blame.

# %% tags=["hide-input"]
cases = meeting(BelowOne(r_upper), seed=4)
ends = endings(cases)
for case, end in zip(cases, ends["consistent"], strict=True):
    assert end.ending != "undecided" or abs(case.model.r0() - 1) < 0.002

defended = CASE_D.but(
    "Case D with $α = 20$, $β = 3$, $γ = 0.05$ and $T = 0.25$",
    alpha=20,
    beta=3,
    gamma=0.05,
    T=0.25,
)
restored = Bolarin(defended.model).r_upper_restored()
sweeps = counted(theorem_1, dies_out, cases, ends)
theorem_1.verdict(
    "$R* < 1$ does not ensure extinction: Case B has $R* ="
    f" {r_upper(CASE_B.model):.6f}$, and persists.",
    *fails_in_both(
        extinction,
        CASE_B,
        theorem_1.given,
        "Theorem 1: the disease dies out if $R* < 1$",
        "it dies out in the consistent model if $R₊ < 1$, where $R₊$ is built on true"
        " ceilings for $S$ and $V$",
    ),
    proved(
        "Case B",
        surely_below("$R*$", Bolarin(CASE_B.model).r_upper(), 1)
        & stays_by_proof(CASE_B),
        CONSISTENT,
    ),
    proved(
        defended.name,
        surely_below("the restored $R*$", restored, 1) & stays_by_proof(defended),
        CONSISTENT,
    ),
    worked_as_printed(theorem_1),
    *sweeps,
    theorem_1.control(f"{strong.name}, where $R* > 1$", strong),
)
crowding(
    sweeps[0],
    "$R*$",
    "The sweep of Theorem 1, in the consistent model. Case B is no freak: many random"
    " diseases with $R* < 1$ invade and stay. Any that is undecided has $R₀$ within"
    " 0.2% of 1, where everything happens very slowly.",
)

fractions = np.linspace(0.15, 0.99, 43)
models = [replace(CASE_B.model, theta=x) for x in fractions]
assert (
    r_upper(CASE_B.but(theta=0.235).model) > 1 > r_upper(CASE_B.but(theta=0.245).model)
)
assert CASE_B.but(theta=0.95).model.r0() > 1
ax = plots.panels(height=2.7)
ax.plot(fractions, sl.sweep(exact_r0, models), color=plots.GREEN, label="exact $R_0$")
ax.plot(fractions, list(map(r_upper, models)), "-.", color=plots.PURPLE, label="$R^*$")
plots.level(ax)
ax.set(xlabel="fraction vaccinated $θ$", ylabel="reproduction number", ylim=(0, None))
plots.show(
    ax,
    "Case B as $θ$ varies. A planner who trusted $R*$ would stop at $θ = 0.24$, but"
    " over 0.95 is needed.",
)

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
# 1. **Floors for $S$ and $V$.** While $I$ is below the level $\mu(R_*-1)/\beta$, they end above the bottoms $A_1$ and $A_2$ of two sawtooths, a little
#    lower than $S^*$ and $V^*$. This is sound.
# 2. **A floor for $h$.** The paper then needs this fraction to exceed 1, where $1-e^{-k\tau}$ allows for $X$:
#
#    $$\frac{\beta e^{-\mu\omega}}{k}\,\frac{(1-e^{-k\tau})A_1+\nu A_2}{1+\alpha A_1}.$$
#
#    It puts $1 + \alpha$ in the denominator instead, and says that the fraction gets smaller. **That is the step that fails.** It needs $A_1 < 1$, which
#    would be true if $S$ were a fraction. Here $S$ counts people.
# 3. **Growth.** The paper concludes that every dip in $I$ ends. In the consistent model that does follow from a floor for $h$
#    above 1, as in our repair. As printed it need not, because $X$ can still drive $I$ below zero.
#
# Like $R^*$, $R_*$ also lacks a factor $1/\mu$, so its value depends on the unit of time. That slip does harm by itself only
# if $\mu > 1$, when the unit of time is longer than a life.

# %% tags=["hide-input"]
m = CASE_C.model
left, right = plots.panels(2)
t = CASE_C.times(0, 20)
left.plot(
    t,
    1 + m.alpha * CASE_C.run(20).value("S", t),
    color=plots.GREEN,
    label="$1 + αS$, in the model",
)
left.plot(
    [0, 20],
    np.full(2, 1 + m.alpha),
    "-.",
    color=plots.PURPLE,
    label="$1 + α$, in the proof",
)
left.set(
    xlabel="time (years)",
    ylabel="divisor of the incidence",
    ylim=(-0.8, None),
    title="Step 2",
)
left.legend(loc="lower right")
both_curves(right, CASE_C, 60)
plots.show(
    [left, right],
    f"Case C has $R_* = {r_lower(m):.2f}$, so Theorem 2 promises persistence. But"
    " saturation holds the disease back far more than the proof allows, and it dies"
    " out in both forms.",
)

loss = m.mu * r_lower(m)  # μ + βI, at the level of step 1
A1 = paper.u_star(m.A, loss, m.theta, m.T)
x = np.exp(-(m.nu * (loss - m.mu) + m.mu + m.gamma) * m.T)
of_s = 1 - np.exp(-paper.removal(m) * m.tau)
of_v = m.nu * m.theta * x / (1 - x)
top = paper.per_susceptible(m) * A1 * (of_s + of_v)
assert top / (1 + m.alpha * A1) < 1 < top / (1 + m.alpha)
table(
    ["Case C", "Value"],
    [
        ("the floor $A₁$", A1),
        ("the fraction with $1 + αA₁$", top / (1 + m.alpha * A1)),
        ("the same with $1 + α$, which is said to be smaller", top / (1 + m.alpha)),
        ("$R_*$, on its smallest reading", r_lower(m, rate=m.mu + m.phi)),
    ],
)

# %% [markdown]
# The proof writes the first fraction in the bracket of $R_*$ in other ways too: with $\mu+\varphi$ for $k$, and without its
# denominator. Case C is a counterexample under each.
#
# ### Does it hold?

# %% tags=["quick"]
hypothesis = {"$R_* > 1$": AboveOne(r_lower)}


def persistence(case):
    return judged(persists, ending(case))


theorem_2 = Theorem(chapter, "theorem-2", persistence, hypothesis)


# %% [markdown]
# *Proof that it fails.* Case C has $R_+ < 1 < R_*$, so in the consistent model it dies out by the repaired theorem. As printed, take a small outbreak near the
# disease-free solution. To first order in it, the inflow to $I$ is at most $kR_+|I_\omega|$ in size, and $X$ is at most $kR_+e^{-(\mu+\varphi)\tau}|I_{\omega+\tau}|$.
# So $I$ decays, whatever its sign, if $R_+(1 + e^{-(\mu+\varphi)\tau}) < 1$. Case C meets that too.

# %% tags=["hide-input"]
def past_one(model, gap):
    """R_* is not a multiple of β, so this needs a search."""

    def excess(beta):
        return r_lower(replace(model, beta=beta)) - 1 / (1 - gap)

    return replace(model, beta=brentq(excess, 0, 1e9))


# With next to no saturation, step 2 is harmless, and only the missing 1/μ is left.
in_decades = paper.in_units(replace(CASE_C.model, alpha=1e-6, beta=0.4), time=10)
unsaturated = Case(
    in_decades,
    CASE_C.start,
    "Case C with $α = 0.000001$ and $β = 0.4$, converted to decades",
)

cases = sample(6, past_one)
sweeps = counted(theorem_2, persists, cases, endings(cases))
enclosed = Bolarin(CASE_C.model)
theorem_2.verdict(
    "$R_* > 1$ does not ensure persistence: Case C has $R_* ="
    f" {r_lower(CASE_C.model):.6f}$, and dies out.",
    *fails_in_both(
        persistence,
        CASE_C,
        theorem_2.given,
        "Theorem 2: the disease persists if $R_* > 1$",
        "it persists in the consistent model if $R₋ > 1$, where $R₋$ is built on the"
        " disease-free $S*$ and $V*$, and keeps $1 + αS$",
    ),
    proved(
        "Case C",
        surely_above(
            "the smallest reading of $R_*$", enclosed.r_lower(without_rho=True), 1
        )
        & surely_below("$R₊$", enclosed.r_extinction(), 1),
        CONSISTENT,
    ),
    proved(
        "Case C",
        surely_below("$R₊(1 + e^{−(μ+φ)τ})$", enclosed.r_extinction_as_printed(), 1),
        PRINTED,
    ),
    *fails_in_both(persistence, unsaturated, theorem_2.given),
    worked_as_printed(theorem_2),
    *sweeps,
    theorem_2.control(f"{mildest.name}, where $R_* < 1$", mildest),
)
crowding(
    sweeps[0],
    "$R_*$",
    "The sweep of Theorem 2, in the consistent model. Most of these diseases do"
    " persist, because $R_*$ is usually far too small. The lost factor $1/μ$ is one"
    " reason.",
)


# %% [markdown]
# ### Where Theorem 2 is true
#
# Both slips are about units, and in the units that the authors may well have had in mind they are harmless.
#
# > **Our result.** In the consistent model, Theorem 2 is true whenever $\mu + \alpha A \le 1 + \alpha$. That covers every
# > population in fractions ($A = \mu$) whose lifetime is at least one unit of time.
#
# *Why.* It is enough to show that $R_* \le R_-$. The first fraction in the bracket of $R_*$ is below 1, and
# $x \le e^{-(\mu+\gamma)T}$, so $S^*(0)$ times the bracket is at most $S^* + \nu V^*$ at every time. And
# $1 + \alpha S^* \le 1 + \alpha A/\mu$, which is at most $(1+\alpha)/\mu$ by our assumption.

# %% tags=["quick"]
def natural_units(case):
    m = case.model
    return m.mu + m.alpha * m.A <= 1 + m.alpha


def conclusion(case):
    return at_most("$R_* ≤ R₋$", r_lower(case.model), r_minus(case.model), tol=1e-12)


hypothesis = {"$μ + αA ≤ 1 + α$": natural_units}
open_theorem_2_in_fractions = Theorem(
    chapter, "open-theorem-2-in-fractions", conclusion, hypothesis
)


# %% tags=["hide-input"]
def in_fractions(case):
    return replace(case, model=paper.in_units(case.model, people=capacity(case.model)))


wide = paper.GROUND.sample(300, seed=11)
long_lived = [in_fractions(case) for case in wide if case.model.mu <= 1]
open_theorem_2_in_fractions.verdict(
    "In the consistent model, Theorem 2 is true whenever $μ + αA ≤ 1 + α$, as it is for"
    " a population in fractions.",
    open_theorem_2_in_fractions.sweep(long_lived, "populations in fractions"),
    open_theorem_2_in_fractions.sweep(
        list(filter(natural_units, wide)), "in other units"
    ),
    open_theorem_2_in_fractions.control("Case C, where $μ + αA > 1 + α$", CASE_C),
)

# %% [markdown]
# ## The abstract's three promises
#
# > **Abstract.** A short time between pulses, a long latent period or a long immune period guarantees eradication.
#
# The paper's words are "short pulse vaccination", which we read as a short $T$. No number is given, so we
# take the kindest reading: for each disease, *some* value is extreme enough. The exact $R_0$ shows
# what to expect.

# %% tags=["hide-input"]
axes = plots.panels(3, height=2.7, sharey=True)
for ax, name, values, label in [
    (axes[0], "T", np.linspace(0.1, 3, 30), "pulse interval $T$"),
    (axes[1], "omega", np.linspace(0, 20, 21), "latent period $ω$"),
    (axes[2], "tau", np.linspace(0, 100, 11), "immune period $τ$"),
]:
    models = [replace(CASE_D.model, **{name: value}) for value in values]
    ax.plot(values, sl.sweep(exact_r0, models))
    plots.level(ax)
    ax.set(xlabel=f"{label} (years)", xlim=(0, None))
axes[0].set(ylabel="exact $R_0$", ylim=(0, 2.6))
plots.show(
    axes,
    "Case D, with one time changed in each panel. Only a long latent period takes $R₀$"
    " below 1.",
)

# %% [markdown]
# **Frequent pulses**, in the limit, vaccinate every recruit at once. Then $S \to 0$ and $V \to A/(\mu+\gamma)$, so that
#
# $$R_0 \to \frac{\beta e^{-\mu\omega}}{k}\,\frac{\nu A}{\mu+\gamma} \quad\text{as } T \to 0.$$
#
# If that is above 1, the disease can invade under all short intervals. This limit need not even be the best case. In this
# model it is $S$ that saturates the incidence, so emptying $S$ can make a disease *more* contagious. Case D with $\alpha = 5$ and
# $\beta = 1.8$ cannot invade without vaccination, and can under frequent pulses.
#
# *Proof, for the consistent model.* Let $c = \mu+\gamma$, and fix an interval $T_0$. For every $T \le T_0$, $S^*$ is at most its top for $T_0$, and
# $V^* \ge \theta A e^{-cT_0}/[c\,(e^{\mu T_0} - 1 + \theta)]$. For Case D and $T_0 = 0.25$, these give $R_- > 1$ for all such $T$.

# %% tags=["hide-input"]
m = CASE_D.model
frequent = CASE_D.but("Case D with $T = 0.25$", T=0.25)
floor = Bolarin(frequent.model).r_persistence_at_shorter_intervals()
untreated = replace(m, alpha=5, beta=1.8, theta=0).r0()
constantly = replace(m, alpha=5, beta=1.8, T=0.01).r0()
floors = [r_minus(replace(m, T=interval)) for interval in np.geomspace(1e-6, 1, 200)]
chapter.claim(
    "pulse-interval",
    "Frequent pulses need not eradicate: as $T → 0$, the $R₀$ of Case D tends to"
    f" {paper.r_continuous(m):.4f}.",
    *fails_in_both(
        extinction,
        frequent,
        None,
        "a short time between pulses guarantees eradication",
        "not if the vaccinated alone can sustain the disease",
    ),
    proved(
        "Case D, for every $T ≤ 0.25$",
        surely_above("a floor for $R₋$", floor, 1),
        CONSISTENT,
    ),
    check(
        f"With $α = 5$ and $β = 1.8$, $R₀$ is {untreated:.3f} without pulses and"
        f" {constantly:.3f} with $T = 0.01$",
        below("pulses cross 1", [untreated, 1], [1, constantly]),
    ),
    check(
        "Case D with $T = 0.01$",
        close(
            "$R₀$ is near its limit",
            replace(m, T=0.01).r0(),
            paper.r_continuous(m),
            0.01,
        ),
    ),
    check(
        "Case D with 200 values of $T$ from 0.000001 to 1",
        below("$1 < R₋$", 1, floors),
        200,
    ),
    control(
        "Case D with $T = 0.25$ and $ν = 0.5$, whose limit is below 1",
        persistence(frequent.but(nu=0.5)),
    ),
    kind="remark",
)

# %% [markdown]
# **A long latent period** does work, because few of the infected live through it. $R_+$ is proportional to $e^{-\mu\omega}$, so
# it falls below 1 once $\omega$ is long enough. The verdict is for the consistent model. As printed, $X$ only removes more
# people, so $I$ must either die out or go negative. Most of our runs go negative, which decides nothing.

# %% tags=["hide-input"]
fading = endings(extinct)
printed_endings = [end.ending for end in fading["as printed"]]
negative = printed_endings.count("goes negative")
assert negative > 100 and "persists" not in printed_endings

long = np.ceil(np.log(r_plus(replace(m, omega=0))) / m.mu)
chapter.claim(
    "latent-period",
    f"As printed, {negative} of 200 runs go negative and are undecided. In the"
    " consistent model, a long enough latent period eradicates the disease.",
    check(
        f"Case D with $ω = {long:g}$, which just gives $R₊ < 1$",
        extinction(CASE_D.but(omega=long)),
    ),
    tallied(
        list(map(dies_out, fading["consistent"])),
        "$ω$ long enough for $R₊ < 1$, consistent",
    ),
    control("Case D, whose latent period is short", extinction(CASE_D)),
    kind="remark",
)


# %% [markdown]
# **A long immune period** cannot be a guarantee. While cases are few, almost nobody has recovered, so $\tau$ has no part in $R_0$
# or in $R_-$. A disease with $R_- > 1$ therefore persists for *every* $\tau$. As printed, a long $\tau$ also shrinks $X$ to
# nothing, and the two forms come together. Long immunity can still help against an established disease, as the next section shows.

# %% tags=["hide-input"]
def invades_at_one_rate(case):
    """A few cases grow alike, whether immunity is as given or ten times as long."""
    m = case.model
    trace = case.but(
        start={"S": paper.s_free(m, 0), "V": paper.v_free(m, 0), "I": 1e-200}
    )
    t = [10 * m.T, 20 * m.T]
    as_given = np.diff(trace.run(t[1]).log("I", t))
    longer = np.diff(trace.but(tau=10 * m.tau).run(t[1]).log("I", t))
    return close("the same growth", as_given, longer, 1e-5, scale=1)


long_immunity = [case.but(tau=np.ceil(4 / case.model.mu)) for case in endemic]
rows = []
for form, ends in endings(long_immunity).items():
    results = [judged(persists, end) for end in ends]
    rows.append(
        tallied(
            results, f"{form}. With $R₋ > 1$ and $τ ≥ 4/μ$, does the disease persist?"
        )
    )
lifelong = strong.but("Case C with $β = 9$ and $τ = 8$, over five lifetimes", tau=8)
chapter.claim(
    "immune-period",
    "A long immune period need not eradicate: invasion of the consistent model does not"
    " depend on $τ$.",
    *fails_in_both(
        extinction,
        lifelong,
        minus_above_one,
        "a long immune period guarantees eradication",
        "in the consistent model, a disease with $R₋ > 1$ persists for every $τ$",
    ),
    proved(f"{strong.name}, for every $τ$", stays_by_proof(strong), CONSISTENT),
    swept(invades_at_one_rate, extinct, what="$τ$ against $10τ$, consistent"),
    *rows,
    control(
        "$τ$ against $10τ$ in Case D as printed, where $X$ brings $τ$ in",
        invades_at_one_rate(as_printed(CASE_D)),
    ),
    kind="remark",
)


# %% [markdown]
# ## Beyond the paper
#
# ### Do our repairs hold?
#
# They get the same treatment as the paper's theorems. Neither $R_+$ nor $R_-$ depends on the units, and the exact $R_0$ must lie between them.

# %% tags=["quick"]
def decided(case):
    return r_plus(case.model) < 1 or r_minus(case.model) > 1


def conclusion(case):
    m = case.model
    between = at_most("$R₋ ≤ R₀ ≤ R₊$", [r_minus(m), m.r0()], [m.r0(), r_plus(m)], 1e-8)
    return between & (extinction(case) if r_plus(m) < 1 else persistence(case))


hypothesis = {"$R₊ < 1$ or $R₋ > 1$": decided}
open_repaired_thresholds = Theorem(
    chapter, "open-repaired-thresholds", conclusion, hypothesis
)


# %% tags=["hide-input"]
def under_ceilings(case):
    run, t, _ = while_positive(case)
    late = t[t > 0.8 * t[-1]]
    highest = [run.value(name, late).max() for name in "SV"]
    return at_most(
        "$S$ and $V$ end under their ceilings",
        highest,
        paper.ceilings(case.model),
        tol=1e-7,
    )


def has_a_quick_r0(model):
    return (paper.removal(model) + model.gamma) * model.T < 30


def half(conclusion, given, cases, ends, test):
    """The row for one of the two repairs, from runs that are already known."""
    theorem = Theorem(
        chapter, f"the repair for {conclusion.__name__}", conclusion, given
    )
    row = theorem.tally(cases, list(map(test, ends["consistent"])), *given)
    return hunted(row, conclusion, given)


recycled = paper.case(
    A=0.02,
    mu=0.02,
    beta=40,
    alpha=0.01,
    nu=0,
    gamma=2,
    rho=4.6,
    phi=0.001,
    omega=0.5,
    tau=2,
    T=4,
    theta=0.7,
    s0=0.1,
    v0=0.01,
    i0=0.05,
).but("a perfect vaccine, and brief natural immunity")
lasting = endings(endemic)
known = with_r0(paper.GROUND.sample(200, seed=12, quick=has_a_quick_r0))
dying = half(extinction, plus_below_one, extinct, fading, dies_out)
staying = half(persistence, minus_above_one, endemic, lasting, persists)
open_repaired_thresholds.verdict(
    "In the consistent model the disease dies out if $R₊ < 1$ and persists if $R₋ > 1$,"
    " and $R₋ ≤ R₀ ≤ R₊$.",
    dying,
    staying,
    hunted(
        swept(under_ceilings, [*anywhere, recycled], what="any $R₀$"), under_ceilings
    ),
    check(
        "A disease with a perfect vaccine, which lasts on the return of immunity",
        persistence(recycled) & at_most("$1 ≤ R₊$", 1, r_plus(recycled.model)),
    ),
    beside_r0("R₊", r_plus, known, above=True),
    beside_r0("R₋", r_minus, known, above=False),
    control(
        "$R₊$ without the return of immunity, on a disease with a perfect vaccine",
        extinction(recycled),
    ),
    control("$R₋$ with $1 + α$ for $1 + αS$, on Case C", persistence(CASE_C)),
    control(
        "the paper's $R*$ as the upper number, on Case B",
        at_most("$R₀ ≤ R*$", CASE_B.model.r0(), r_upper(CASE_B.model)),
    ),
)
crowding(
    dying,
    "$R₊$",
    "The sweep of our theorem on extinction. Compare it with that of Theorem 1.",
)
crowding(staying, "$R₋$", "The sweep of our theorem on persistence.")

models = [case.model for case in anywhere]
exact = np.array(sl.sweep(exact_r0, models))
left, right = plots.panels(2, height=3.4, sharey=True)
for ax, name, number, marker, colour in [
    (left, "$R^*$", r_upper, "^", plots.RED),
    (left, "$R_*$", r_lower, "o", plots.BLUE),
    (right, "$R_+$", r_plus, "^", plots.RED),
    (right, "$R_-$", r_minus, "o", plots.BLUE),
]:
    ratios = np.array(list(map(number, models))) / exact
    ax.loglog(
        exact,
        ratios,
        marker,
        color=colour,
        markersize=3.5,
        fillstyle="none",
        label=name,
    )
    plots.level(ax)
left.set(
    xlabel="exact $R_0$", ylabel="number divided by $R_0$", title="The paper's numbers"
)
right.set(xlabel="exact $R_0$", title="The repaired numbers")
plots.show(
    [left, right],
    "Two hundred random diseases. A condition for extinction (triangles) must never lie"
    " below the line, and one for persistence (circles) never above it.",
)

# %% [markdown]
# The repairs belong to the consistent model. Here are the same cases in both forms. With $X$ in place, $R_+ < 1$ still rules
# out a lasting epidemic, but $R_- > 1$ promises nothing.

# %% tags=["hide-input"]
rows = []
for name, ends in [("$R₊ < 1$", fading), ("$R₋ > 1$", lasting)]:
    for form in ends:
        kinds = [end.ending for end in ends[form]]
        rows.append((name, form, *map(kinds.count, ENDINGS)))
table(["Cases with", "Form", *ENDINGS], rows)

# %% [markdown]
# ### Can one model have two fates?
#
# Yes, and that is why $R_0 < 1$ cannot replace $R_+ < 1$. A pulse reaches only $S$. A large epidemic hides people from it, in
# $E$, $I$ and $R$, and they come back as susceptibles. So a disease can sustain itself where it could never have started.
# [Kribs-Zaleta and Velasco-Hernández (2000)](../book/about.md#earlier-work) found the same *bistability* under constant vaccination.
#
# The case below has a good vaccine and brief natural immunity. With long immunity the same large outbreak dies out, which is the
# grain of truth in the abstract's third promise. As printed, both of its runs go negative.

# %% tags=["hide-input"]
small = paper.case(
    A=0.03,
    mu=0.03,
    beta=9.5,
    alpha=0.1,
    nu=0.01,
    gamma=2,
    rho=0.7,
    phi=0.01,
    omega=0.5,
    tau=1,
    T=4,
    theta=0.85,
    s0=0.05,
    v0=0.05,
    i0=1e-6,
)
large = small.but(start={"S": 0.1, "V": 0.05, "I": 0.1})
assert (
    ending(as_printed(small)).ending
    == ending(as_printed(large)).ending
    == "goes negative"
)


def settled(case):
    """The mean of I over the last cycle of 2000 years."""
    return case.run(2000).value("I", np.linspace(1996, 2000, 41)[1:]).mean()


r0 = small.model.r0()
targets = np.linspace(0.81, 1.11, 16)
left, right = plots.panels(2)
for case, label, colour, dashes, marker in [
    (large, "large outbreak", plots.RED, "-", "o"),
    (small, "small outbreak", plots.BLUE, "--", "."),
]:
    plots.curve(
        left, case, "I", 200, log=True, color=colour, linestyle=dashes, label=label
    )
    cases = [case.but(beta=case.model.beta * target / r0) for target in targets]
    right.plot(
        targets, sl.sweep(settled, cases), marker, color=colour, fillstyle="none"
    )
right.axvline(1, color="black", linewidth=0.8, gid="guide")
left.set(
    xlabel="time (years)", ylabel="infectious $I$ (people)", title=f"$R_0$ = {r0:.2f}"
)
right.set(
    xlabel="exact $R_0$, as $β$ varies",
    ylabel="mean $I$ after 2000 years",
    title="Hysteresis",
)
plots.show(
    [left, right],
    "One model, two fates, in a population of $A/μ = 1$. Just left of the vertical line"
    " a few cases cannot invade (dots), but an established disease stays (circles).",
    legend="below",
)

upper = r_plus(small.model)
chapter.claim(
    "open-bistability",
    "In the consistent model with $R₀ < 1$, a small outbreak dies out while a large one"
    " can persist.",
    check(
        f"$R₀ = {r0:.6f}$ and $R₊ = {upper:.1f}$",
        below("$R₀ < 1 < R₊$", [r0, 1], [1, upper]),
    ),
    check("A small outbreak, as $R₀ < 1$ predicts", extinction(small)),
    check("A large outbreak", persistence(large)),
    check(
        "The same, by SciPy's LSODA", persistence(replace(large, second_solver=True))
    ),
    control("the large outbreak with $τ = 100$", persistence(large.but(tau=100))),
)


# %% [markdown]
# This example also settles the paper's last remark.
#
# > **Section 4.** A smaller vaccination rate, a shorter latent period or a shorter immune period could make the disease permanent.
#
# The word is *could*, so one example of each is enough. The third needs an established disease, because $\tau$ has no part in $R_0$.

# %% tags=["hide-input"]
def tips_over(words, before, after):
    return check(words, extinction(before) & persistence(after), cases=2)


chapter.claim(
    "closing-remark",
    "In the consistent model, less vaccination, a shorter latent period and shorter"
    " immunity can each make a disease stay.",
    tips_over(
        "Case B with $T = 1$, as $θ$ falls from 0.9 to 0.3",
        with_coverage(0.9),
        with_coverage(0.3),
    ),
    tips_over("Case D, as $ω$ falls from 20 to 0.5", CASE_D.but(omega=20), CASE_D),
    tips_over(
        "The large outbreak above, as $τ$ falls from 100 to 1",
        large.but(tau=100),
        large,
    ),
    control(
        "all three at once in the mild Case A with $β = 0.05$",
        persistence(mildest.but(theta=0.01, omega=0.25, tau=0.25)),
    ),
    kind="remark",
)

# %% [markdown]
# ## The lemmas and the small print
#
# This part is for the reader who has the paper open. Numbers in round brackets are those of its equations. Where $X$ matters, each
# result is tested on both forms.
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
# The fraction in $Q$ is the top of the sawtooth $S^*$ with $\tau$ in place of $T$, so $T$ was probably meant. Otherwise Corollary 2
# would ask for a short $\tau$, where the abstract asks for a long one. Section 4, though, calls $\tau_*$ a limit on the
# infectious period, which is the part that $\tau$ plays in $X$. Our cases meet the hypotheses under *both* readings.
# Case D meets (i). The paper may mean (i) and (ii) to hold together, so we add a case that meets both.
#
# **The step that fails** is the passage from Theorem 1, for $Q$ is not $R^*$. It leaves out two things, and either is enough.
#
# - It counts only infections of $S$, and contains neither $\nu$ nor $\gamma$. In Case D, strong pulses empty $S$ but fill $V$,
#   and the disease lives on there.
# - It forgets those who lose their immunity. They can feed a large outbreak even when the vaccine does not leak at all. Our
#   example has $A = \mu = 0.02$, $\beta = 40$, $\alpha = 0.01$, $\nu = 0$, $\gamma = 2$, $\rho = 4.6$, $\varphi = 0.001$, $\omega = 0.5$,
#   $\tau = 2$, $T = 4$ and $\theta = 0.7$, in the consistent model.
#
# *Proof, for the consistent model.* Both $\theta > \theta_*$ and $\omega > \omega_*$ say that $Q < 1$, and so does $\tau < \tau_*$ when
# $C > 1$. Also $\omega_* > 0$ says that $Qe^{\mu\omega} > 1$. Case D meets all but the last. With $\beta = 4$,
# $\omega = 4$ and $\tau = 1$ it meets that too. Both cases have $R_- > 1$.

# %% tags=["hide-input"]
left, right = plots.panels(2)
both_curves(left, CASE_D, 40)
plots.curve(
    left,
    CASE_D.but(nu=0),
    "I",
    40,
    log=True,
    linestyle=":",
    label="consistent, $ν = 0$",
)
t = CASE_D.times(36, 40)
now = CASE_D.run(40).at(t)
leaky = CASE_D.model.nu * now["V"]
right.plot(t, 100 * leaky / (now["S"] + leaky))
right.set(
    xlabel="time (years)",
    ylabel="infections that strike $V$ (%)",
    ylim=(0, 100),
    title="Who is infected",
)
plots.show(
    [left, right],
    "Case D meets both corollaries and persists. Much of its spread is among the newly"
    " vaccinated, and with a vaccine that does not leak it dies out.",
)


# %% tags=["quick"]
def past_theta_and_omega(case):
    m = case.model
    theta_star = max(paper.theta_lower(m, m.tau), paper.theta_lower(m, m.T))
    omega_star = max(paper.omega_lower(m, m.tau), paper.omega_lower(m, m.T))
    return m.theta > theta_star and m.omega > omega_star


hypothesis = {"$θ > θ_*$ and $ω > ω_*$": past_theta_and_omega}
corollary_1 = Theorem(chapter, "corollary-1", extinction, hypothesis)


# %% tags=["hide-input"]
def inside_both(m, gap):
    """Make C > 1, and put the larger of the two readings of Q below 1."""
    larger = max(paper.r_corollaries(m, m.tau), paper.r_corollaries(m, m.T))
    top = larger / paper.r_unvaccinated(m)
    return scaled(m, paper.r_unvaccinated, top ** (gap - 1))


def persists_below_q(case):
    Q = Bolarin(case.model).r_corollaries()
    return surely_below("$Q$, on either reading,", Q, 1) & stays_by_proof(case)


cases = sample(5, inside_both)
ends = endings(cases)


def shared_by_both(corollary):
    return [
        worked_as_printed(corollary),
        corollary.counterexample(recycled),
        *counted(corollary, dies_out, cases, ends),
        corollary.control(f"{strong.name}, where $Q > 1$", strong),
    ]


corollary_1.verdict(
    "$θ > θ_*$ and $ω > ω_*$ do not ensure extinction: they ignore infection of the"
    " vaccinated, and the loss of immunity.",
    *fails_in_both(
        extinction,
        CASE_D,
        corollary_1.given,
        "Corollary 1: the disease dies out if $θ > θ_*$ or $ω > ω_*$",
        "it dies out in the consistent model if $θ$ or $ω$ is large enough to give $R₊"
        " < 1$, which counts infection of $V$ and lost immunity",
    ),
    proved("Case D", persists_below_q(CASE_D), CONSISTENT),
    check("The cause in Case D: with $ν = 0$", extinction(CASE_D.but(nu=0))),
    *shared_by_both(corollary_1),
)


# %% tags=["quick"]
def part_i(case):
    m = case.model
    return paper.r_unvaccinated(m) > 1 and max(m.tau, m.T) < paper.tau_lower(m)


def part_ii(case):
    m = case.model
    return all(0 < paper.omega_lower(m, period) < m.omega for period in (m.tau, m.T))


def either_part(case):
    return part_i(case) or part_ii(case)


corollary_2 = Theorem(chapter, "corollary-2", extinction, {"(i) or (ii)": either_part})

# %% tags=["hide-input"]
slow = CASE_D.but("Case D with $β = 4$, $ω = 4$ and $τ = 1$", beta=4, omega=4, tau=1)
enclosed = Bolarin(slow.model)
both_parts = surely_above("$C$", enclosed.r_unvaccinated(), 1) & surely_above(
    "$Qe^{μω}$", enclosed.r_corollaries_without_latency(), 1
)
corollary_2.verdict(
    "Neither (i) nor (ii), nor both together, ensures extinction.",
    *fails_in_both(
        extinction,
        CASE_D,
        {"(i)": part_i},
        "Corollary 2: the disease dies out if $τ < τ_*$, or $ω > ω_* > 0$",
        "neither is enough, with $τ$ or with $T$; $R₊ < 1$ is, in the consistent model",
    ),
    *fails_in_both(extinction, slow, {"(i)": part_i, "(ii)": part_ii}),
    proved(slow.name, both_parts & persists_below_q(slow), CONSISTENT),
    *shared_by_both(corollary_2),
)

# %% [markdown]
# ### Do solutions make sense?
#
# > **Positivity (Section 3).** A solution that starts non-negative stays so, because $S' > 0$ where $S = 0$, and $I' = 0$
# > where $I = 0$.
#
# **The step that fails** is the last. With delays, $I'$ depends on the past, and need not vanish when $I$ does. The
# consistent model is safe, because at $I = 0$ only an inflow is left. As printed, $X$ goes on removing people who have
# already recovered, even when nobody is left to remove.

# %% tags=["hide-input"]
runaway = as_printed(CASE_A.but("Case A with $β = 0.6$", beta=0.6))
run = quietly(as_printed(CASE_A), 20)
crossing = brentq(partial(run.value, "I"), 3, 4.5)
left, right = plots.panels(2)
t = CASE_A.times(0, 20)
left.plot(t, CASE_A.run(20).value("I", t), label="consistent")
left.plot(t, run.value("I", t), "--", label="as printed")
plots.level(left, 0)
left.set(xlabel="time (years)", ylabel="infectious $I$ (people)", title="Case A")
t = CASE_A.times(0, 26)
plots.log_curve(right, t, runaway.but(as_printed=False).run(26).log("S", t))
plots.log_curve(right, t, quietly(runaway, 26).log("S", t), linestyle="--")
plots.log_level(
    right,
    (0, 26),
    np.log(capacity(CASE_A.model)),
    linestyle=":",
    color="black",
    label="$A/μ$",
)
right.set(
    xlabel="time (years)",
    ylabel="susceptible $S$ (people)",
    title="Case A with $β$ = 0.6",
)
plots.show(
    [left, right],
    f"As printed, $I$ crosses zero at $t = {crossing:.2f}$. With more contacts it ends"
    " up negative, infection runs backwards, and $S$ grows about exponentially for as"
    " long as we follow it.",
    legend="below",
)


# %% [markdown]
# The printed system also needs a history of length $\omega + \tau$, where the paper's (7) gives $\max(\omega, \tau)$. One
# might blame our constant history, but an outbreak that has only just begun goes negative too.
#
# *Proof that it fails.* In Case A, take a history with $I = 0$ at $t = 0$ and at $t = -\omega$, and with $(S, I) = (5, 0.1)$ at
# $t = -\omega - \tau$. Then $I'(0) = -X < 0$, so $I$ goes negative at once. Solutions depend continuously on their
# history, so it still does when a small enough constant is added to $I$.

# %% tags=["quick"]
def conclusion(case, until=None):
    run, t, stays = while_positive(case, until)
    if not stays:
        return outcome("sign", False, 0, "$I$ goes negative")
    values = [run.value(name, t) for name in "SVI"]
    return at_most("none is negative", 0, values, scale=capacity(case.model))


positivity = Theorem(chapter, "positivity", conclusion)


# %% tags=["hide-input"]
def fits(case):
    return sum(case.start.values()) <= capacity(case.model)


def just_begun(t):
    return {"S": 5, "V": 1, "I": 0.1 * np.exp(20 * t)}


in_theta = {"$S + V + I ≤ A/μ$ at the start": fits}
printed_signs = sl.sweep(positivity.conclusion, map(as_printed, anywhere))
X = Bolarin(CASE_A.model).second_removal(S=5, I=0.1)
positivity.verdict(
    "In the consistent model, solutions stay non-negative. As printed, $I$ can go"
    " negative.",
    counterexample(
        partial(positivity.conclusion, until=6),
        as_printed(CASE_A),
        in_theta,
        "solutions of system (6) stay non-negative",
        "they do once the term of $I′$ delayed by $ω + τ$ is dropped",
    ),
    proved("$I′(0) < 0$ where $I(0) = 0$", surely_above("$X$", X, 0), PRINTED),
    positivity.sweep(anywhere, "consistent"),
    tallied(printed_signs, "as printed"),
    positivity.control(
        "Case A as printed, with almost no cases before $t = 0$",
        as_printed(CASE_A.but(start=just_begun)),
        until=12,
    ),
)


# %% [markdown]
# The library never hides this. A printed run that goes negative gives a warning. One that passes ten thousand times the
# population raises `sl.SolverError`; that ceiling is the library's, and nothing special happens to the solution there.
# Here is what each says, with its time rounded to a whole year.

# %% tags=["hide-input"]
def whole_year(match):
    return f"t ≈ {float(match[1]):.0f}"


def quoted(name, complaint):
    words = re.sub(r"t = (\d+\.?\d+)", whole_year, str(complaint))
    return name, type(complaint).__name__, words


with warnings.catch_warnings(record=True, action="always") as caught:
    as_printed(CASE_A).run(20)
rows = [quoted("Case A", caught[0].message)]
try:
    runaway.run(100)
except sl.SolverError as error:
    rows.append(quoted("Case A with $β = 0.6$", error))
table(["As printed", "Kind", "Message"], rows)


# %% [markdown]
# > **The population, (4) and (5).** The total $N = S+V+E+I+R$ obeys $N' = A - \mu N - \varphi I$. So it ends up between
# > $A/(\mu+\varphi)$ and $A/\mu$.
#
# Only births and deaths change the total. We test (4) by adding up the five right sides, and by measuring the slope of $N$.
# For (5) we trap $N$ between the solutions for $I = N$ and $I = 0$, which is valid for as long as $I \ge 0$.
#
# Three slips turn up. System (6) has $\varphi + \rho$ in $N'$, as if recovery were fatal. In our copy, the infection of the
# vaccinated enters $E'$ without its factor $V$, in both (1) and (2). And the prose calls $\gamma$ the recovery rate and
# $\rho$ the rate at which the vaccine takes hold, while the equations have them the other way round. We follow the equations.

# %% tags=["hide-input", "quick"]
def total(run, t):
    return sum(run.at(t).values())


def balances(case, factor_v=True, fatal=0):
    m = case.model
    h = 1e-5 * m.T
    t = m.omega + m.tau + m.T * np.array([0.137, 0.519])
    run = quietly(case, t[-1] + h, rtol=1e-11)
    I = run.value("I", t)
    slope = m.A - m.mu * total(run, t) - (m.phi + fatal * m.rho) * I
    added = sum(paper.slopes(m, run, t, factor_v).values())
    measured = (total(run, t + h) - total(run, t - h)) / (2 * h)
    size = m.A + np.abs(I)
    return close("the five equations add up to $N′$", added, slope, 1e-9, size) & close(
        "so does a run", measured, slope, 1e-4, size
    )


def trapped(case, with_deaths=True):
    m = case.model
    run, t, _ = while_positive(case, min(10 / m.mu, 200 * m.T))
    t = t[::25]
    N = total(run, t)

    def bound(rate):
        return m.A / rate + (N[0] - m.A / rate) * np.exp(-rate * t)

    low = bound(m.mu + m.phi if with_deaths else m.mu)
    return at_most("(5) while $I ≥ 0$", [low, N], [N, bound(m.mu)], tol=1e-7)


# %% tags=["quick"]
def conclusion(case):
    return balances(case) & trapped(case)


population = Theorem(chapter, "population", conclusion)


# %% tags=["hide-input"]
def v_decays_at(rate):
    predicted = CASE_A.start["V"] * np.exp(-CASE_A.model.mu - rate)
    return close(
        "$V(1)$ without infection",
        CASE_A.but(beta=0).run(1).value("V", 1),
        predicted,
        1e-8,
    )


population.verdict(
    "(4) holds in both forms, and (5) for as long as $I ≥ 0$, after three slips are"
    " corrected.",
    *in_both_forms(population, anywhere),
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
        "$γ$ is the recovery rate, and the vaccinated become immune at the rate $ρ$",
        v_decays_at(CASE_A.model.rho),
        "$ρ$ is the recovery rate, and the vaccinated become immune at the rate $γ$",
        v_decays_at(CASE_A.model.gamma),
    ),
    control(
        "Case B, with $A/μ$ as the lower bound too", trapped(CASE_B, with_deaths=False)
    ),
)


# %% [markdown]
# > **Lemma 1.** In the end $S$, $V$ and $I$ are each at most $A/\mu$. A solution that starts in the region $\Theta$ stays there. In $\Theta$, they are non-negative and
# > both their sum and $N$ are at most $A/\mu$.
#
# No part can exceed the whole. **The step that fails** as printed is $N' \le A - \mu N$, which needs $I \ge 0$. The runaway
# solution in the figure is a counterexample to the lemma and to (5): it grows about exponentially until it meets the
# library's ceiling. No finite run can prove that it never comes back, so this verdict rests on two solvers.
#
# In the consistent model the lemma holds. In $\Theta$, $N$ must count the exposed and immune people that the history
# implies, so we test $S + V + I \le \max(A/\mu, N(0))$. The sweeps triple every history, so that most start outside.

# %% tags=["quick"]
def conclusion(case, share=1.0):
    run, t, stays = while_positive(case)
    if not stays:
        return outcome("sign", None, 0, "$I$ goes negative", Reason.NEGATIVE)
    limit = capacity(case.model)
    parts = np.array([run.value(name, t) for name in "SVI"])
    each = at_most("each part", parts[:, t > 0.8 * t[-1]], share * limit, tol=1e-7)
    return each & at_most("their sum", parts.sum(0), max(limit, total(run, 0)), 1e-7)


lemma_1 = Theorem(chapter, "lemma-1", conclusion)


# %% tags=["hide-input"]
def s_comes_down(case):
    S = quietly(case, 26).value("S", [20, 22, 24, 26]) / capacity(case.model)
    listed = ", ".join(f"{multiple:.0f}" for multiple in S)
    return outcome(
        "S",
        S[-1] <= max(1, S[-2]),
        0,
        f"in years 20, 22, 24 and 26, $μS/A$ is {listed}",
    )


def tripled(case):
    return case.but(start={name: 3 * value for name, value in case.start.items()})


crowded = list(map(tripled, anywhere))
lemma_1.verdict(
    "In the consistent model, $S$, $V$ and $I$ end below $A/μ$. As printed, a solution"
    " can run away to thousands of times $A/μ$.",
    counterexample(
        s_comes_down,
        runaway,
        in_theta,
        "every solution of system (6) ends with $S$, $V$ and $I$ at most $A/μ$",
        "true once the term of $I′$ delayed by $ω + τ$ is dropped",
    ),
    lemma_1.sweep(crowded, "consistent"),
    lemma_1.sweep(list(map(as_printed, crowded)), "as printed"),
    lemma_1.control("Case A, with the bound cut to $0.4A/μ$", CASE_A, share=0.4),
)


# %% [markdown]
# ### Three tools
#
# The paper quotes three lemmas about simpler equations. They do not involve $X$, so one check serves both forms.
#
# > **Lemma 2.** Let $u' = a - bu$ between pulses, and $u(kT^+) = (1-\theta)u(kT)$ at the $k$th. There is one positive periodic solution,
# > and it is asymptotically stable. Just after a pulse it equals
# >
# > $$u^* = \frac{a}{b}\,\frac{(1-\theta)(1-e^{-bT})}{1-(1-\theta)e^{-bT}}.$$
#
# Each cycle shrinks the distance to it by the factor $(1-\theta)e^{-bT}$. We test that over 20 pulses, with $a = A$ and $b = \mu$.

# %% tags=["hide-input", "quick"]
def u_after_pulses(m, u0, k):
    equation = Scalar(inflow=m.A, loss=m.mu, T=m.T, theta=m.theta)
    run = equation.simulate({"x": u0}, k[-1] * m.T, rtol=1e-10)
    return (1 - m.theta) * run.value("x", k * m.T)


pulsed = {"$θ > 0$": Positive("theta")}


# %% tags=["quick"]
def conclusion(case, error=1.0):
    m = case.model
    u0 = case.start["S"]
    k = np.arange(1, 21)
    u_star = error * paper.u_star(m.A, m.mu, m.theta, m.T)
    gap = (u0 - u_star) * ((1 - m.theta) * np.exp(-m.mu * m.T)) ** k
    return close("$u = u* +$ gap", u_after_pulses(m, u0, k), u_star + gap, 1e-8)


lemma_2 = Theorem(chapter, "lemma-2", conclusion, pulsed)

# %% tags=["hide-input"]
lemma_2.verdict(
    "The pulsed linear equation has one periodic solution, which attracts all others.",
    lemma_2.sweep(anywhere),
    lemma_2.control("a $u*$ that is 1% too large", CASE_A, error=1.01),
)


# %% [markdown]
# > **Lemma 3.** Suppose that $w' \le Pw + g$ between the times $t_k$, and $w(t_k^+) \le d_k w(t_k) + b_k$ with $d_k \ge 0$.
# > Then $w$ stays below the solution of the same problem with equalities, and likewise with $\ge$ throughout:
# >
# > $$w(t) \le G(t_0, t)\,w(t_0) + \sum_{t_0 < t_k < t} G(t_k, t)\, b_k + \int_{t_0}^t G(s, t)\, g(s)\, ds.$$
#
# Here $G(s, t)$ is the growth from $s$ to $t$: the exponential of $\int_s^t P$, times every $d_k$ with $s < t_k < t$.
# In our copy, all three products run from $t_0$, and so does the integral of $P$ in the sum. That may be the copy's fault,
# and the proof of Theorem 1 starts its product at $s$, as we do. The other reading is our control.
#
# We take $P = \cos t - \mu$, $g = A(1+\sin t)$, $t_k = k$, $d_k = 1-\theta$ and $b_k = \nu A$, up to $t = 3$. We then scale $g$ and $b_k$ by
# 0.99, 1 and 1.01, to get a solution of each inequality and of the equation.

# %% tags=["hide-input", "quick"]
def the_bound(m, w0, from_start):
    def G(s, first):
        """The growth from s to 3, with the pulses counted from `first`."""
        smooth = np.exp(np.sin(3) - np.sin(s) - m.mu * (3 - s))
        return smooth * (1 - m.theta) ** (2 - np.floor(first))

    def pushed(s):
        return G(s, 0 if from_start else s) * m.A * (1 + np.sin(s))

    kicks = 2 * G(0, 0) if from_start else G(1, 1) + G(2, 2)
    return (
        G(0, 0) * w0
        + kicks * m.nu * m.A
        + quad(pushed, 0, 3, points=[1, 2], epsabs=0)[0]
    )


def three_solutions(m, w0):
    push = m.A * np.array([0.99, 1, 1.01])

    def slopes(t, w):
        return (np.cos(t) - m.mu) * w + push * (1 + np.sin(t))

    w = np.full(3, w0)
    for k in range(3):
        if k:
            w = (1 - m.theta) * w + m.nu * push
        w = solve_ivp(slopes, (k, k + 1), w, "DOP853", rtol=1e-10, atol=0).y[:, -1]
    return w


# %% tags=["quick"]
def conclusion(case, from_start=False):
    bound = the_bound(case.model, case.start["S"], from_start)
    under, equal, over = three_solutions(case.model, case.start["S"])
    sides = at_most("each keeps its side", [under, bound], [bound, over], tol=1e-8)
    return sides & close("equality meets the bound", equal, bound, 1e-7)


lemma_3 = Theorem(chapter, "lemma-3", conclusion)

# %% tags=["hide-input"]
lemma_3.verdict(
    "A solution of the impulsive inequality stays on its side of the solution of the"
    " equation.",
    lemma_3.sweep(anywhere),
    lemma_3.control(
        "the reading with every product taken from $t₀$", CASE_A, from_start=True
    ),
)


# %% [markdown]
# > **Lemma 4.** Positive solutions of $x'(t) = a_1 x(t-\omega) - a_2 x(t)$ tend to zero if $a_1 < a_2$, and to infinity
# > if $a_1 > a_2$.
#
# The delay changes how fast, but not which way. Trying $x = e^{zt}$ gives $z = a_1 e^{-z\omega} - a_2$, whose real root has
# the sign of $a_1 - a_2$. We compare the late growth rate of $x$ with that root. The equation is the one that our repaired
# theorem uses, where $a_2 = k$ and $a_1/a_2 = R_+$.

# %% tags=["hide-input", "quick"]
def has_a_side(case):
    return r_plus(case.model) not in (0, 1)


def rate_and_root(a1, a2, omega):
    """The late growth rate of x in a run, and the real root z."""
    # Under a long delay x falls in steps, which smooth out slowly.
    span = (300 if a2 * omega < 30 else 1200) * omega
    run = Scalar(gain=a1, loss=a2, delay=omega).simulate({"x": 1}, 2 * span)
    rate = (run.log("x", 2 * span) - run.log("x", span)) / span
    return rate, special.wrightomega(np.log(a1 * omega) + a2 * omega) / omega - a2


# %% tags=["quick"]
hypothesis = {"$ω > 0$": Positive("omega"), "$0 < a₁ ≠ a₂$": has_a_side}


def conclusion(case, threshold=1.0):
    a2 = paper.removal(case.model)
    a1 = r_plus(case.model) * a2
    rate, root = rate_and_root(a1, a2, case.model.omega)
    side = np.sign(a1 - threshold * a2)
    sign = at_most("the rate has the sign of $a₁ − a₂$", 0, side * rate, scale=a2)
    return sign & close("it equals $z$", rate, root, 1e-3)


lemma_4 = Theorem(chapter, "lemma-4", conclusion, hypothesis)

# %% tags=["hide-input"]
lemma_4.verdict(
    "The scalar delay equation decays if $a₁ < a₂$ and grows if $a₁ > a₂$.",
    lemma_4.sweep(extinct, "$a₁ < a₂$"),
    lemma_4.sweep(meeting(AboveOne(r_plus), seed=7), "$a₁ > a₂$"),
    lemma_4.control("a threshold at $a₁ = 2a₂$", CASE_A, threshold=2),
)


# %% [markdown]
# ### Life without the disease
#
# Section 3.1.1 opens with a side remark, which no later step uses.
#
# > **A bound on $S'$.** In the end $S' \ge A - [\mu + A\beta/(\mu+\alpha A)]\,S$.
#
# This says that $F$ is at most its value at $S = I = A/\mu$. But $F$ is largest when $S$ is *small*, so the safe bound is
# $F \le \beta A/\mu$. A disease that keeps many people infectious and few susceptible shows the difference.

# %% tags=["hide-input", "quick"]
def late_slopes(case):
    """S and its slope, late in a run."""
    m = case.model
    run, t, _ = while_positive(case, max(30 / m.mu, 2 * (m.omega + m.tau)))
    t = t[t > max(0.8 * t[-1], m.omega + m.tau)][::9]
    return run.value("S", t), paper.slopes(m, run, t)["S"]


# %% tags=["quick"]
def conclusion(case, saturated=False):
    m = case.model
    S, slope = late_slopes(case)
    F = m.A * m.beta / (m.mu + m.alpha * m.A if saturated else m.mu)
    return at_most("the bound on $S′$", m.A - (m.mu + F) * S, slope, 1e-9, scale=m.A)


susceptible_bound = Theorem(chapter, "susceptible-bound", conclusion)


# %% tags=["hide-input"]
def both_bounds(case, words):
    test = susceptible_bound.conclusion
    row = misprint(
        "$S′ ≥ A − (μ + Aβ/(μ + αA))S$",
        test(case, saturated=True),
        "$S′ ≥ A − (μ + Aβ/μ)S$",
        test(case),
    )
    return replace(row, tried=f"{words}. {row.tried}")


chronic = CASE_C.but(beta=9, rho=0.05, phi=0.05, tau=8)
non_negative = [
    as_printed(case)
    for case, stays in zip(anywhere, printed_signs, strict=True)
    if stays
]
susceptible_bound.verdict(
    "The lower bound on $S′$ holds without its saturation term.",
    both_bounds(chronic, "Case C with $β = 9$, $ρ = φ = 0.05$ and $τ = 8$"),
    replace(both_bounds(as_printed(chronic), "The same, as printed"), erratum=None),
    susceptible_bound.sweep(anywhere, "the corrected bound, consistent"),
    susceptible_bound.sweep(non_negative, "as printed, where $I$ stays non-negative"),
)


# %% [markdown]
# Our $S^*$ and $V^*$ are the paper's (12) and (13). Our copy of (13) has $1 - e^{-\mu t}$ where the paper's next line has
# $1 - e^{-\mu T}$. We read $T$, and try $t$ as the control. The paper also writes $V = A/\mu - S$, in (10) and in both corollaries. That
# forgets $R$, and the picture under "The plan of both proofs" shows how far off it is. We start on the formulas, and see whether they repeat.

# %% tags=["hide-input", "quick"]
def on_the_formulas(case, cycles, v_free=paper.v_free):
    """Whether S and V follow (12) and (13), after this many cycles."""
    m = case.model
    age = np.linspace(0, m.T, 12)[1:]
    run = quietly(case, (cycles + 1) * m.T)
    found = [run.value(name, cycles * m.T + age) for name in "SV"]
    return close(
        "$S$ and $V$", found, [paper.s_free(m, age), v_free(m, age)], 1e-7, capacity(m)
    )


def total_settles(case):
    m = case.model
    t = np.linspace(0, 10 * m.T, 11)
    excess = total(quietly(case, t[-1]), t) - capacity(m)
    return close(
        "$N − A/μ$ decays at the rate $μ$",
        excess,
        excess[0] * np.exp(-m.mu * t),
        1e-7,
        capacity(m),
    )


# %% tags=["quick"]
def conclusion(case, v_free=paper.v_free):
    start = {"S": paper.s_free(case.model, 0), "V": paper.v_free(case.model, 0)}
    return on_the_formulas(case.but(start=start), 3, v_free)


disease_free = Theorem(chapter, "disease-free", conclusion)


# %% tags=["hide-input"]
def all_the_rest(m, age):
    return capacity(m) - paper.s_free(m, age)


def with_t_for_T(m, age):
    return (
        paper.v_free(m, age) * np.expm1(-m.mu * (3 * m.T + age)) / np.expm1(-m.mu * m.T)
    )


repeats = disease_free.conclusion
disease_free.verdict(
    "(12) and (13) are the infection-free periodic solution, but $V$ is not $A/μ − S$.",
    *in_both_forms(disease_free, anywhere),
    misprint(
        "the infection-free $V$ is $A/μ − S*$, by (10)",
        repeats(CASE_A, all_the_rest),
        "it is $V*$ of (13), and the rest are in $R$",
        repeats(CASE_A),
    ),
    disease_free.control("(13) read with $t$ for $T$", CASE_A, v_free=with_t_for_T),
)


# %% [markdown]
# > **Lemma 5.** The infection-free system (9) has one positive periodic solution, $(S^*, V^*, A/\mu)$. Every solution of (6)
# > has $S \to S^*$, $V \to V^*$ and $N \to A/\mu$.
#
# The second sentence must mean solutions of (9), or no disease could ever persist. We start away from the formulas, and see whether they attract.

# %% tags=["quick"]
def conclusion(case, infected=False):
    if not infected:
        case = case.but(start=case.start | {"I": 0})
    cycles = int(25 * forgetting_time(case.model) / case.model.T) + 1
    return on_the_formulas(case, cycles) & total_settles(case)


lemma_5 = Theorem(chapter, "lemma-5", conclusion, pulsed)

# %% tags=["hide-input"]
attracts = lemma_5.conclusion
lemma_5.verdict(
    "The periodic solution attracts every solution without infection, but not every"
    " solution of (6).",
    *in_both_forms(lemma_5, anywhere),
    misprint(
        "every solution of (6) tends to $(S*, V*, A/μ)$",
        attracts(CASE_D, infected=True),
        "every solution of the infection-free system (9) does",
        attracts(CASE_D),
    ),
    lemma_5.control(
        "Case D as printed, with its infection", as_printed(CASE_D), infected=True
    ),
)

# %% [markdown] tags=["handout"]
# ## Exercises
#
# After these exercises you will be able to test a formula by its units, write a model with delays and pulses as code, find a
# periodic solution from a period map, and build a counterexample. Keep six significant digits in your working, and submit at least four. The
# exercises do not depend on each other. They use the consistent model of the next cell, and its constant history `start`.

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
# | `run = disease.simulate(start, until=100)` | A solution, from a constant history |
# | `run.value("I", t)`, `run.log("I", t)` | $I$ and $\ln I$ at a time, or an array of times; at a pulse, just before it |

# %% tags=["hide-input", "solution"]
from seirs_lib.coursework import expect

A, mu, beta, alpha = disease.A, disease.mu, disease.beta, disease.alpha
nu, gamma, rho, phi = disease.nu, disease.gamma, disease.rho, disease.phi
omega, tau, T, theta = disease.omega, disease.tau, disease.T, disease.theta
k = mu + phi + rho
r1 = mu + rho * np.exp(-mu * tau)
r2 = np.exp(mu * T) - 1
r3 = np.exp(-(mu + gamma) * T)
S_top = size * r2 / (r2 + theta)

# %% [markdown] tags=["exercise"]
# **Exercise 1** (pen, ★, 20 minutes). Where the vaccinated go.
#
# **(a)** Take $S^*$ as known, and derive the formula for $V^*$. [3 marks]
#
# **(b)** Evaluate $V^*$ just before a pulse, for your disease. As a check, for $A = 1$, $\mu = 0.1$, $\gamma = 0.3$, $T = 2$ and $\theta = 0.3$ you should get 1.039. [1 mark]
#
# **(c)** The paper says that $S^* + V^* = A/\mu$. How many people are missing from that sum, just before a pulse? [1 mark]
#
# **(d)** Where are they? [1 mark]

# %% [markdown] tags=["solution"]
# **(a)** From $V(0^+) = v$ we get $V(a) = v e^{-(\mu+\gamma)a}$ *(1 mark)*. The next pulse adds $\theta S^*(T)$, so the solution repeats if
# $v = v e^{-(\mu+\gamma)T} + \theta S^*(T)$ *(1 mark)*. Solving for $v$ gives the formula *(1 mark)*.
#
# **(d)** In $R$: their vaccine has taken hold *(1 mark)*.

# %% tags=["hide-input", "solution"]
V_bottom = theta * S_top * r3 / (1 - r3)
expect(
    "1b", V_bottom, "$V*(T)$", working=f"{theta} × {S_top:.4f} × {r3:.5f}/{1 - r3:.5f}"
)
expect(
    "1c",
    size - S_top - V_bottom,
    "the missing people",
    working=f"{size:.4f} − {S_top:.4f} − {V_bottom:.4f}",
)

# %% [markdown] tags=["exercise"]
# **Exercise 2** (pen, ★★, 30 minutes). Two tests that need no computer.
#
# **(a)** Work out $R^*$ for your disease. What Theorem 1 predicts is tested in Exercise 3. [2 marks]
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
contact = beta * np.exp(-mu * omega)
of_s = r1 * r2 / (mu * (r2 + theta) + alpha * r1 * r2)
dosed = theta * r1 * r2 * r3
of_v = dosed / (mu * (r2 + theta) * (1 - r3) + alpha * dosed)
upper = A * contact / (mu + phi) * (of_s + of_v)
limit = contact * nu * A / ((mu + gamma) * k)
expect(
    "2a",
    upper,
    "$R*$",
    working=f"{A * contact / (mu + phi):.5f} × ({of_s:.4f} + {of_v:.4f})",
)
expect(
    "2c",
    limit,
    "the limit of $R₀$",
    working=f"{contact:.5f} × {nu} × {A}/({mu + gamma:.3g} × {k:.3g})",
)


# %% [markdown] tags=["exercise"]
# **Exercise 3** (computer, ★★, 40 minutes). Write the model yourself.
#
# **(a)** Complete the class below, for the consistent model. `equations` returns the slope of each compartment, and `x.ago(d)` is any
# expression `x` a time `d` earlier. `pulse` returns the new value of whatever a pulse changes. As a check,
# `Mine(1, 0.1, 0.3, 0.1, 0.2, 0.3, 0.8, 0.05, 1, 4, 2, 0.3).r0()` should give 0.8266. That does not test every
# term, so also compare a short run with one of `disease`. [3 marks]
#
# **(b)** Report the exact $R_0$ of `Mine(**given)`. [1 mark]
#
# **(c)** Simulate from `start` for 400 pulses, and report $I$ just before the last. [1 mark]
#
# **(d)** Your disease has $R^* < 1$. Plot $\ln I$ over the run, and say what it shows about Theorem 1. [2 marks]
#
# **(e)** `replace(disease, nu=0.1, rho=0.8, phi=0.05, tau=4, as_printed=True)` has the term $X$. Simulate it from `start` for 10 years,
# and expect a warning. The time in the warning is only rough. When does $I$ first reach zero? [2 marks]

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
# **(a)** One mark for each delayed term with its chance of survival, and one for the pulse.
#
# **(d)** One mark for a labelled plot. $I$ levels off, as $R_0 > 1$ would suggest, so this disease is a counterexample to Theorem 1 *(1 mark)*.
#
# **(e)** We look for the first change of sign on a grid, and refine it.

# %% tags=["solution"]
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

    infected = ("I",)
    transmission = ("beta",)

    def equations(self, S, V, I):
        F = self.beta * I / (1 + self.alpha * S)
        onsets = np.exp(-self.mu * self.omega) * (F * (S + self.nu * V)).ago(self.omega)
        returning = np.exp(-self.mu * self.tau) * self.rho * I.ago(self.tau)
        return {
            "S": self.A - F * S - self.mu * S + returning,
            "V": -(self.gamma + self.mu + self.nu * F) * V,
            "I": onsets - (self.mu + self.phi + self.rho) * I,
        }

    def pulse(self, S, V, I):
        return {"S": (1 - self.theta) * S, "V": V + self.theta * S}

    def population(self):
        return {"S": self.A / self.mu}


# %% tags=["solution"]
model = Mine(**given)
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
expect("3c", run.value("I", 400 * T), "the lasting $I$")
expect("3e", zero, "the first zero of $I$")


# %% [markdown] tags=["exercise"]
# **Exercise 4** (computer, ★★, 30 minutes). The period map. Without infection, one cycle takes $(S, V)$ just after a pulse to $(S, V)$
# just after the next. That is the *period map*, and a periodic solution is a point that it leaves where it is.
#
# **(a)** Complete the function below. As a check, with $A = 1$, $\mu = 0.1$, $\gamma = 0.3$, $T = 2$ and $\theta = 0.3$
# it should take $(5, 1)$ to $(4.134, 2.221)$. [2 marks]
#
# **(b)** Start from $(A/\mu, 0)$, and report $V$ just after the third pulse. [1 mark]
#
# **(c)** Plot the first 30 points in the $(S, V)$ plane. Explain why $V$ overshoots. [2 marks]
#
# **(d)** Iterate until the point stops moving, and report its $S$. Compare with $(1-\theta)$ times `disease.disease_free(0)["S"]`. [1 mark]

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
# **Exercise 5** (pen and computer, ★★★, 25 minutes). A counterexample to Theorem 2. Set $\alpha = 1$, and multiply $A$ by 1000.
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
x = np.exp(-(nu * city.beta + mu + gamma) * T)
front = mu * city.beta * np.exp(-mu * omega) * (1 - theta) * 1000 * S_top / (2 * k)
of_s = np.tanh(k * tau / 2)
of_v = nu * theta * x / (1 - x)
expect("5a", city.beta, "$β$", working=f"{beta} × 0.8/{trial.r0():.5f}")
expect(
    "5b",
    front * (of_s + of_v),
    "$R_*$",
    0.002,
    f"{front:.4f} × ({of_s:.5f} + {of_v:.5f})",
)

# %% tags=["hide-input", "staff"]
# The solutions, and the values to check against, must hold for every student's numbers.
free = disease.disease_free(0)
assert np.allclose(
    [S_top, V_bottom, S[-1]], [free["S"], free["V"], (1 - theta) * free["S"]]
)
assert np.allclose([upper, limit], [r_upper(disease), paper.r_continuous(disease)])
assert np.isclose(model.r0(), disease.r0()) and upper < 1 < model.r0()
assert np.isclose(run.value("I", 200 * T), run.value("I", 400 * T), rtol=1e-3)
assert first_negative > 0 and V.max() > 1.1 * V[-1]
assert np.isclose(front * (of_s + of_v), r_lower(city)) and r_lower(city) > 2
assert round(paper.v_free(CASE_A.model, 2), 3) == 1.039
assert (
    round(Mine(1, 0.1, 0.3, 0.1, 0.2, 0.3, 0.8, 0.05, 1, 4, 2, 0.3).r0(), 4) == 0.8266
)
assert np.allclose(period_map([5, 1], 1, 0.1, 0.3, 2, 0.3), [4.134, 2.221], atol=5e-4)

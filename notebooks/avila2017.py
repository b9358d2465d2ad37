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
# # Seasons and general incidence (Ávila-Vales et al., 2017)
#
# E. Ávila-Vales, E. Rivero-Esquivel and G. E. García-Almeida, "Global Dynamics of a Periodic SEIRS Model with General
# Incidence Rate", *International Journal of Differential Equations* 2017, article 5796958.
# [doi:10.1155/2017/5796958](https://doi.org/10.1155/2017/5796958)
#
# ## In brief
#
# When contact and vaccination both change with the seasons, does one number still decide whether a disease stays? The
# paper proves that it does, for a wide family of infection laws. That number, $R_0$, measures how many people one case
# infects. The disease dies out if $R_0 < 1$, and persists if
# $R_0 > 1$. Every theorem and lemma holds in every case that we tried. The two printed values of $R_0$ are low by less
# than 0.1%, which changes neither example's outcome, and one closing suggestion about averages needs a repair.
#
# | Part of the paper | How it fared |
# |:--|:--|
# | Extinction: Theorems 1, 2 and 6, Lemmas 3 to 5 | Holds |
# | Persistence: Lemma 7, Theorem 8, Appendix B | Holds |
# | An infection law for people who take fright | Misses one assumption, but Theorem 8 survives |
# | The numbers of Examples 1 and 2 | Slightly off; one average belongs to another contact rate |
# | All five figures | Redrawn from their captions, and they behave as described |
# | The suggestion that an average overestimates $R_0$ | Not always; it does if it is taken in another way |
# | Beyond the paper | The average can mislead either way, and in our runs at $R_0 = 1$ cases fade very slowly |

# %% tags=["hide-input", "quick", "staff"]
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

from dataclasses import replace
from math import ceil, expm1, log1p

import numpy as np
from scipy.integrate import odeint, solve_ivp
from scipy.linalg import expm
from scipy.optimize import brentq

import seirs_lib as sl
from seirs_lib.chapter import plots
from seirs_lib.chapter.cases import Case, draws
from seirs_lib.chapter.claims import Chapter
from seirs_lib.chapter.comparisons import (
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
    counterexample,
    misprint,
    printed,
    proved,
    swept,
    tallied,
)
from seirs_lib.chapter.explorer import explorer
from seirs_lib.chapter.fates import (
    dies_out,
    forgetting_time,
    persists,
)
from seirs_lib.chapter.hypotheses import (
    AboveOne,
    BelowOne,
    exact_r0,
)
from seirs_lib.chapter.notebook_output import table
from seirs_lib.chapter.sharpness import crowding
from seirs_lib.chapter.theorems import Theorem
from seirs_lib.chapter.your_disease import Promise, your_run
from seirs_lib.models.comparison_equation import Scalar
from seirs_lib.papers import avila2017 as paper
from seirs_lib.papers.avila2017 import EXAMPLE_1, EXAMPLE_2, r_average, s_hat
from seirs_lib.proofs.intervals import surely_above, surely_below
from seirs_lib.proofs.periodic import thresholds

one = EXAMPLE_1.model
two = EXAMPLE_2.model

# %% [markdown] tags=["handout"]
# ## The model
#
# Each of $N$ people is susceptible ($S$), exposed but not yet infectious ($E$), infectious ($I$) or immune ($R$). A
# fraction $p$ of babies is vaccinated at birth, and susceptibles of any age are vaccinated at the rate $r(t)$.
#
# | Symbol | Meaning | Unit |
# |:--|:--|:--|
# | $\mu$ | birth and death rate | per year |
# | $\sigma$, $\gamma$, $\delta$ | rates of moving on from $E$, $I$ and $R$ | per year |
# | $\beta(t)$ | contact rate, with period $T$ | per person per year |
# | $r(t)$ | vaccination rate, with period $LT$ for a whole number $L$ | per year |
# | $f(I)$ | the *incidence function*: the effective number of infectious people | people |

# %% tags=["hide-input", "illustration"]
plots.flow(
    {"S": (0, 0), "E": (1.15, 0), "I": (2.1, 0), "R": (3, 0)},
    [
        ((-0.95, 0), "S", "$μN(1-p)$      "),
        ("S", "E", "$β(t) S f(I)$"),
        ("E", "I", "$σE$"),
        ("I", "R", "$γI$"),
        ((3.65, 0), "R", "     $μNp$"),
        ("S", "R", "vaccination: $r(t) S$", -0.4),
        ("R", "S", "loss of immunity: $δR$", -0.3),
    ],
    "The flows between compartments. Everyone also dies at the rate $μ$, which balances"
    " the births.",
)


# %% [markdown] tags=["handout"]
# $$
# \begin{aligned}
# S' &= \mu N(1-p) - \beta(t) S f(I) - (\mu + r(t))\,S + \delta R, \\
# E' &= \beta(t) S f(I) - (\mu+\sigma) E, \\
# I' &= \sigma E - (\mu+\gamma) I, \\
# R' &= \mu N p + r(t) S + \gamma I - (\mu+\delta) R.
# \end{aligned}
# $$
#
# The simplest law is $f(I) = I$. The paper allows almost any $f$ for which $f(I)/I$ never rises, so that a case is at its
# most infectious when it is alone. Its examples take $f(I) = I/(1+aI)$, which *saturates*: as cases mount, each adds less to the
# risk. They also take $T = 1$ year and $\beta(t) = \beta_0 + \beta_1\cos 2\pi t$.
#
# The *basic reproduction number* $R_0$ is the number by which $\beta$ must be divided for a few cases neither to grow nor to
# fade from one period to the next. We call it *exact*, to tell it from a common shortcut that averages over the seasons.

# %% [markdown]
# ## See the threshold
#
# Move the slider. The fate of the disease changes just where the exact $R_0$ crosses 1, and not where the average does.

# %% tags=["hide-input"]
def with_effort(rate):
    return EXAMPLE_2.but(beta=sl.Cosine(0.005, 0.004), r=sl.Cosine(rate, 0.004))


explorer(
    "vaccination rate (per year)",
    np.linspace(0.1, 0.5, 33),
    with_effort,
    {"averaged number": r_average},
    100,
    "**Explorer.** The paper's Example 2 with strong seasons, $β₁ = 0.8β₀$, as the mean"
    " vaccination rate varies. The run starts with more cases and susceptibles than can"
    " last, so the cases fall at first. Watch whether they level off.",
)

# %% [markdown]
# ### Your own disease
#
# This cell holds the paper's Example 1. Its Example 2 is the same with `beta0 = 0.005`. The vaccination rate is
# `r_mean` + `r_amplitude` $\cdot\cos(2\pi t/L)$, and whoever is not in `S0`, `E0` or `I0` starts immune. Change any value in the
# notebook, or [with `seirs run`](../book/rerun.md), and the summary below and each theorem's check will use your disease.

# %% tags=["parameters"]
N = 2200000
mu = 0.02
sigma = 38.5
gamma = 100.0
p = 0.85
delta = 0.0
beta0 = 0.0018
beta1 = 0.0002
r_mean = 0.1
r_amplitude = 0.004
L = 1
a = 1.0
S0 = 1500000
E0 = 400000
I0 = 40000

# %% tags=["hide-input", "quick"]
mine = paper.case(
    N=N,
    mu=mu,
    sigma=sigma,
    gamma=gamma,
    p=p,
    delta=delta,
    beta0=beta0,
    beta1=beta1,
    r_mean=r_mean,
    r_amplitude=r_amplitude,
    L=L,
    a=a,
    S0=S0,
    E0=E0,
    I0=I0,
)

# While the cell above is unchanged, Example 2 stands in where R₀ > 1 is needed.
chapter = Chapter("avila2017", mine, examples=[EXAMPLE_1, EXAMPLE_2])


def has_cases(case):
    return case.start["E"] > 0 and case.start["I"] > 0


def has_susceptibles(case):
    return paper.inflow(case.model) > 0


infected = {"$E(0) > 0$ and $I(0) > 0$": has_cases}
supplied = {"$p < 1$ or $δ > 0$": has_susceptibles}
your_run(
    mine,
    {"exact $R₀$": exact_r0, "averaged number": r_average},
    [
        Promise(
            "Theorem 6",
            {"$R₀ < 1$": BelowOne(exact_r0)},
            "the disease dies out from any start",
        ),
        Promise(
            "Theorem 8",
            {"$R₀ > 1$": AboveOne(exact_r0)} | infected,
            "the disease stays",
        ),
    ],
)

TRACE = 1e-290


def traced(m, E, I, until):
    """A run from the disease-free solution, with traces of E and I added."""
    S = min(m.disease_free(0.0)["S"], m.N)
    return m.simulate({"S": S, "E": E * TRACE, "I": I * TRACE}, until, rtol=1e-10)


def leading(m):
    """The logarithm of the largest multiplier of (E, I), and its eigenvector."""
    runs = traced(m, 1, 0, m.period), traced(m, 0, 1, m.period)
    logs = np.array(
        [[run.log(name, m.period) for run in runs] for name in "EI"]
    ) - np.log(TRACE)
    values, vectors = np.linalg.eig(np.exp(logs - logs.max()))
    vector = vectors[:, values.real.argmax()].real  # the matrix is positive
    return np.log(values.real.max()) + logs.max(), vector / vector.sum()


def stays_a_trace(case):
    return case.model.growth_rate() * case.model.period < 300


few = supplied | {"a trace that stays small for two periods": stays_a_trace}

# %% tags=["hide-input"]
# The sweeps go well beyond the paper's examples: five kinds of f, L from 1 to 3,
# waning immunity in three cases out of four, and seasons that swing by up to 90%.
RANGES = {
    "N": (1e3, 1e7),
    "mu": (0.02, 0.5),
    "sigma": (4, 60),
    "gamma": (4, 120),
    "p": (0, 0.9),
    "delta": (0.02, 2),
    "r": (0.02, 2),
    "season": (0, 0.9),
    "campaign": (0, 0.9),
    "peak": (0, 1),
    "crowding": (0.1, 1e5),
    "c": (0.3, 2),
    "q": (1.05, 4),
    "gap": (0.001, 0.9),
    "s": (0.01, 0.99),
    "share": (1e-6, 0.99),
    "latent": (0.11, 0.9),
}


def families(a, c=1.0):
    """Five incidence functions, each with its f″(0). The last three have f′(0) = c."""

    def levelling(I):
        return -c * expm1(-a * I) / a

    def logarithmic(I):
        return c * log1p(a * I) / a

    def humped(I):
        return c * I * np.exp(-a * I)

    return {
        "$I$": (sl.Saturating(0), 0),
        "$I/(1 + aI)$": (sl.Saturating(a), -2 * a),
        "$c(1 − e^{−aI})/a$": (levelling, -c * a),
        "$c·ln(1 + aI)/a$": (logarithmic, -c * a),
        "$cIe^{−aI}$": (humped, -2 * c * a),
    }


def one_of_five(k, drawn):
    crowding = drawn["crowding"]
    if k % 5 == 4:  # so that exp(−aI) stays above zero
        crowding = min(crowding, 100)
    f, _ = list(families(crowding / drawn["N"], drawn["c"]).values())[k % 5]
    return f


def sample(seed, condition=None, incidence=one_of_five):
    """200 cases that meet a condition on R₀, many only just. Without one, R₀ = 1."""

    def build(numbered):
        k, drawn = numbered
        N = drawn["N"]
        L = 1 + k % 3
        r = sl.Cosine(drawn["r"], drawn["r"] * drawn["campaign"], L, L * drawn["peak"])
        model = sl.PeriodicSEIRS(
            N,
            drawn["mu"],
            drawn["sigma"],
            drawn["gamma"],
            sl.Cosine(1, drawn["season"]),
            r,
            drawn["p"],
            drawn["delta"] if k % 4 else 0.0,
        )
        f = incidence(k, drawn)
        r0 = condition.inside(drawn["gap"]) if condition else 1
        model = paper.times_beta(model, r0 / model.r0() / paper.slope(f))
        cases = N * (1 - drawn["s"]) * drawn["share"]
        start = {
            "S": N * drawn["s"],
            "E": cases * drawn["latent"],
            "I": cases * (1 - drawn["latent"]),
        }
        return Case(replace(model, incidence=f), start)

    return sl.sweep(build, enumerate(draws(200, seed, **RANGES)))


extinct = sample(1, BelowOne(exact_r0))
endemic = sample(2, AboveOne(exact_r0))
anywhere = extinct[:100] + endemic[:100]


# %% [markdown] tags=["handout"]
# ## What becomes of a few cases
#
# Without infection $R = N - S$, and one linear equation is left:
#
# $$
# S' = N(\mu(1-p)+\delta) - (\mu + r(t) + \delta)\,S.
# $$
#
# All its solutions tend to one periodic solution $\hat S(t)$, the *disease-free solution*. While cases are few, $S$ stays near it and $f(I)$ is nearly $f'(0)I$. So the infection obeys
# the *linear equations*
#
# $$E' = \beta(t)\hat S(t) f'(0)\,I - (\mu+\sigma)E, \qquad I' = \sigma E - (\mu+\gamma)I.$$
#
# One period, of length $LT$, multiplies the vector $(E, I)$ by a fixed matrix, the *monodromy matrix*. Its eigenvalues are the *multipliers*.
# Divide $\beta$ by $R_0$, and the largest multiplier is 1. The shortcut instead replaces $\beta$
# and $\hat S$ by their means, written $[\beta]$ and $[\hat S]$. This gives the *averaged number*
#
# $$
# R_0^T = \frac{\sigma f'(0)\,[\beta]\,[\hat S]}{(\mu+\sigma)(\mu+\gamma)}.
# $$

# %% [markdown]
# The exact $R_0$ is due to [Bacaër and Guernaoui, and to Wang and Zhao](../book/about.md#earlier-work), as the paper says.
#
# > **Theorem 2.** The disease-free solution is stable if $R_0 < 1$, in that small disturbances fade. It is unstable if $R_0 > 1$.
#
# ### Why it is true
#
# 1. Each of $E$ and $I$ feeds the other, so every entry of the monodromy matrix is positive. Its largest multiplier is then
#    a positive number, with a positive eigenvector.
# 2. Start on that eigenvector, and each period repeats the last, scaled by the multiplier. So an outbreak is a steady
#    trend $e^{gt}$ times a seasonal pattern ([Lemma 3](#the-tools-for-extinction)), and $g$ is its *growth rate*.
# 3. More contact means a larger multiplier. It is 1 when $\beta$ is divided by $R_0$. So $g < 0$ if $R_0 < 1$, and $g > 0$ if $R_0 > 1$.
# 4. A disturbance of $S$ alone always fades, at the rate $\mu + r + \delta$. So the sign of $g$ decides.

# %% tags=["hide-input"]
def at_r0(value):
    return replace(EXAMPLE_1, model=paper.times_beta(one, value / one.r0()))


t = np.linspace(0, 4, 801)
ax = plots.panels(height=3)
for value, colour in [(1.02, plots.RED), (1, plots.GREY), (0.98, plots.BLUE)]:
    m = at_r0(value).model
    log_I = traced(m, *leading(m)[1], 4).log("I", t)
    plots.log_curve(ax, t, log_I - log_I[0], color=colour, label=f"$R_0$ = {value}")
    plots.log_curve(
        ax, t, m.growth_rate() * t, color=colour, linestyle=":", linewidth=1
    )
ax.set(xlabel="time (years)", ylabel="cases, for each at the start")
plots.show(
    ax,
    "A few cases in Example 1, with $β$ scaled to three values of $R₀$. Each outbreak"
    " is a straight trend (dotted) times a yearly wave.",
    legend="below",
)


# %% [markdown]
# ### Does it hold?
#
# Here is the theorem as code. A *case* is a model with a start. `leading` measures the monodromy matrix on the full
# nonlinear model, by adding a trace of $E$ or of $I$ and waiting one period.

# %% tags=["hide-input", "quick"]
def s_recovers(m):
    """Whether one period shrinks a disturbance of S as the paper's (24) says."""
    S = s_hat(m, 0.0)
    later = m.simulate({"S": S / 2}, m.period, rtol=1e-11).value("S", m.period)
    predicted = np.exp(-paper.exponent(m, m.period))
    return close(
        "a disturbance of $S$ fades", (S - later) / (S / 2), predicted, 1e-8, scale=1
    )


def off_the_threshold(case):
    return abs(case.model.r0() - 1) > 1e-8


# %% tags=["quick"]
hypothesis = {"$R₀ ≠ 1$": off_the_threshold} | few


def conclusion(case, error=1.0):
    log_multiplier, _ = leading(case.model)
    side = np.sign(error * case.model.r0() - 1)
    agrees = log_at_most(
        "the multiplier is on the same side of 1", 0, side * log_multiplier
    )
    return agrees & s_recovers(case.model)


theorem_2 = Theorem(chapter, "theorem-2", conclusion, hypothesis)


# %% [markdown]
# We try every theorem on your disease, and on a *sweep* of random diseases that meet its hypothesis. These have five kinds
# of $f$, and seasons that swing by up to 90%. We also run a *control*, on which the same test ought to fail.

# %% tags=["hide-input"]
def matrix_27(case):
    """The paper's (27) is diagonal in the basis of eigenvectors that its (26) uses.

    In the coordinates (E, I) it is triangular, with the same eigenvalues.
    """
    m = case.model
    V = paper.transitions(m)
    true = expm(-V * m.period)
    basis = paper.psi(m, 0)
    diagonal = np.diag(np.exp(-np.diag(V) * m.period))
    solves = close(
        "(26) is a solution",
        paper.psi(m, m.period),
        true @ basis,
        1e-8,
        scale=true.max(),
    )
    return solves & close(
        "(27), in that basis",
        np.linalg.solve(basis, true @ basis),
        diagonal,
        1e-8,
        scale=true.max(),
    )


fading = sl.sweep(theorem_2.conclusion, extinct)
growing = sl.sweep(theorem_2.conclusion, endemic)
theorem_2.verdict(
    "The disease-free solution is stable if $R₀ < 1$ and unstable if $R₀ > 1$.",
    tallied(fading, "$R₀ < 1$"),
    tallied(growing, "$R₀ > 1$"),
    swept(matrix_27, anywhere, what="the matrices in the proof"),
    theorem_2.control(
        "an $R₀$ that is 2% too large in Example 1", EXAMPLE_1, error=1.02
    ),
)

r0s = np.array(sl.sweep(exact_r0, [case.model for case in extinct + endemic]))
log_multipliers = np.sign(r0s - 1) * [
    result.findings[0].margin for result in fading + growing
]
near = np.abs(r0s - 1) < 0.05
ax = plots.panels(height=3)
plots.log_curve(
    ax,
    r0s[near],
    log_multipliers[near],
    linestyle="",
    marker="o",
    markersize=4,
    fillstyle="none",
)
ax.axvline(1, color="black", linewidth=0.8, gid="guide")
plots.level(ax, 0)
ax.set(xlabel="$R_0$", ylabel="largest multiplier, as measured")
plots.show(
    ax,
    f"The {near.sum()} diseases of the sweep that are nearest the threshold. They crowd"
    " into the crossing from two corners, and the other two are empty.",
)

# %% [markdown] tags=["handout"]
# ## When the disease dies out
#
# > **Theorem 6.** If $R_0 < 1$, every solution tends to the disease-free one, however large the outbreak.

# %% [markdown]
# Theorem 2 spoke only of a few cases. This says that many cases do no better.
#
# ### Why it is true
#
# 1. **Crowding never helps the disease.** Since $f(I)/I$ never rises, $f(I) \le f'(0)I$.
# 2. **Infection never adds susceptibles.** Since $R \le N - S$, $S'$ is at most what the equation without infection gives.
#    So in the long run $S$ is at most $\hat S$, plus as little as we like.
# 3. **From then on, the real outbreak stays below a linear one,** with $\hat S$ slightly raised. Its new infections are never more, and more infections now can only
#    mean more later.
# 4. **The linear one fades,** because its $R_0$ is still below 1. With $E$ and $I$ gone, $S$ returns to $\hat S$.

# %% tags=["hide-input"]
left, right = plots.panels(2)
I = np.linspace(0, 3, 151)
left.plot(I, one.incidence(I), label="the real model")
left.plot(I, I, "--", label="the linear equations")
left.set(xlabel="infectious people $I$", ylabel="$f(I)$ (people)", title="Step 1")
t = np.linspace(0, 12, 1201)
real = one.simulate({"S": s_hat(one, 0.0), "E": 26, "I": 10}, 12).log("I", t)
linear = traced(one, 26, 10, 12).log("I", t) - np.log(TRACE)
assert np.all(real <= linear + 1e-9)
plots.log_curve(right, t, real)
plots.log_curve(right, t, linear, linestyle="--")
right.set(xlabel="time (years)", ylabel="infectious people $I$", title="Steps 3 and 4")
plots.show(
    [left, right],
    "The argument for Example 1. The real outbreak drops below the linear one while"
    " cases crowd each other, and then both fade at the same rate.",
    legend="below",
)

# %% [markdown]
# ### Does it hold?
#
# A small $I$ proves nothing, since it may be a trough. So `dies_out` runs on until $I$ is below $10^{-12}N$ and still
# falling, while $S$ has settled on $\hat S$. The control shows that step 1 earns its place. It keeps the $R_0$ of
# Example 1, but lets cases reinforce each other, and a large outbreak then sustains itself.

# %% tags=["quick"]
hypothesis = {"$R₀ < 1$": BelowOne(exact_r0)}
theorem_6 = Theorem(chapter, "theorem-6", dies_out, hypothesis)


# %% tags=["hide-input"]
def reinforcing(I):
    return I * (1 + I) / (1 + 0.1 * I**2)


def speed(model):
    return abs(model.growth_rate())


reinforced = EXAMPLE_1.but(incidence=reinforcing)
assert abs(reinforced.model.r0() - one.r0()) < 1e-8
extinctions = theorem_6.sweep(extinct)
theorem_6.verdict(
    "If $R₀ < 1$, the disease dies out from every start.",
    extinctions,
    theorem_6.control("Example 1 with $f(I) = I(1 + I)/(1 + 0.1I²)$", reinforced),
    theorem_6.control("Example 2, where $R₀ > 1$", EXAMPLE_2),
)
crowding(
    extinctions,
    "$R₀$",
    "The sweep of Theorem 6. Towards the edge the disease fades ever more slowly. The"
    " theorem has nothing to spare, because $R₀$ is the true threshold.",
    speed,
    "rate of fading (per year)",
)

# %% [markdown] tags=["handout"]
# ## When the disease stays
#
# > **Theorem 8.** If $R_0 > 1$, there is an $\varepsilon > 0$ such that every solution that starts with $E > 0$ and $I > 0$
# > ends up with $E \ge \varepsilon$ and $I \ge \varepsilon$.

# %% [markdown]
# This is *uniform* persistence: one floor serves all starts.
#
# ### Why it is true
#
# Choose a very small level $\alpha$, and suppose that $E$ and $I$ stayed below it for ever.
#
# 1. **Susceptibles would recover.** So few cases hardly touch $S$, and it would climb almost to $\hat S$ ([Appendix B](#the-tools-for-persistence)).
# 2. **The cases would not crowd each other.** For so small an $I$, $f(I)$ is almost $f'(0)I$.
# 3. **So they would grow.** They would stay above a solution of the linear equations with slightly less contact. Its
#    $R_0$ is still above 1, so it grows without bound. That contradicts what we supposed.
# 4. **So the infection keeps returning to $\alpha$.** A general theorem on persistence, which the paper quotes, turns this into one floor for
#    all starts. Roughly, every dip below $\alpha$ lasts a bounded time, in which $E$ and $I$ can fall only so far.

# %% tags=["hide-input"]
depleted = EXAMPLE_2.but(start={"S": 10000, "E": 1e-3, "I": 1e-3})
left, right = plots.panels(2)
t = np.linspace(0, 8, 801)
plots.curve(left, depleted, "S", 8, label="the real model")
left.plot(t, two.disease_free(t)["S"], "--", color=plots.GREY, label=r"$\hat S$")
left.set(
    xlabel="time (years)", ylabel="susceptible people", title="Step 1", ylim=(0, None)
)
plots.curve(right, depleted, "I", 8, log=True)
plots.log_level(
    right, (0, 8), np.log(1e-2), linestyle=":", color="black", label="a level $α$"
)
right.set(xlabel="time (years)", ylabel="infectious people $I$", title="Steps 3 and 4")
plots.show(
    [left, right],
    "Example 2 from too few susceptibles. The cases fall at first, but that lets $S$"
    " climb, and they cannot stay below $α$.",
    legend="below",
)


# %% [markdown]
# ### Does it hold?
#
# The paper gives no value for $\varepsilon$, so we look for two signs of a common floor. The disease must stop
# falling. And an outbreak that starts a million times smaller should not end a million times lower. We ask that its late floor be
# within a factor of 1000. If it is not, the case is undecided: irregular outbreaks can go on for millennia, with troughs of very
# different depths, and the theorem allows that.

# %% tags=["hide-input", "quick"]
def log_floors(case):
    """The least log E and log I, once I has had time to climb from wherever it fell."""
    m = case.model
    slowest = max(forgetting_time(m), 1, 1 / (m.mu + min(m.sigma, m.gamma)))
    settle = m.period * ceil(15 * slowest / m.period)
    depth = np.log(m.N) - case.run(settle, 1e-6).log("I", settle)
    until = 3 * settle + m.period * ceil(depth / m.growth_rate() / m.period)
    run = case.run(until, 1e-6)
    t = case.times(until - settle, until)
    return np.array([run.log(name, t).min() for name in "EI"])


def fainter(case):
    return case.but(start=case.start | {name: 1e-6 * case.start[name] for name in "EI"})


# %% tags=["quick"]
hypothesis = {"$R₀ > 1$": AboveOne(exact_r0)} | infected


def persists_uniformly(case):
    stays = persists(case)
    if not stays:
        return stays
    apart = np.abs(log_floors(case) - log_floors(fainter(case))).max()
    if apart > np.log(1000):
        return outcome("floors", None, 0, "it stays, but the two floors differ")
    return outcome("floors", True, 0, "it stays, above one floor")


theorem_8 = Theorem(chapter, "theorem-8", persists_uniformly, hypothesis)

# %% tags=["hide-input"]
sweep = theorem_8.sweep(endemic)
theorem_8.verdict(
    "If $R₀ > 1$, $E$ and $I$ stay above a floor that does not depend on the start.",
    sweep,
    theorem_8.control("Example 1, where $R₀ < 1$", EXAMPLE_1),
)
crowding(
    sweep,
    "$R₀$",
    "The sweep of Theorem 8. Near the edge the test takes patience: a first wave can"
    " leave $I$ in a trough from which it needs centuries to climb.",
    speed,
    "growth rate (per year)",
)

# %% tags=["hide-input", "illustration"]
left, right = plots.panels(2, height=2.8, sharey=True)
for ax, case, until in [(left, EXAMPLE_1, 12), (right, EXAMPLE_2, 2)]:
    for power, dashes in [(4, "-"), (-2, "--"), (-8, "-.")]:
        outbreak = case.but(start={"S": 55000, "E": 10.0**power, "I": 10.0**power})
        plots.curve(
            ax,
            outbreak,
            "I",
            until,
            log=True,
            linestyle=dashes,
            label=f"from $10^{{{power}}}$",
        )
    ax.set(xlabel="time (years)", title=f"{case.name}: $R_0$ = {case.model.r0():.3f}")
left.set(ylabel="infectious people $I$")
plots.show(
    [left, right],
    "Outbreaks of three sizes in each of the paper's two examples, from $S$ = 55,000"
    " and $E = I$. Below the threshold all fall at the same rate, with a yearly ripple."
    " Above it, all end on the same yearly cycle.",
    legend="below",
)

# %% [markdown]
# ## The paper's figures and numbers
#
# The paper prints every parameter and the start. Our copy is text only. It keeps the captions but few of the axes, so the spans of time
# are ours.
#
# ### Figure 1, and a polynomial that strays
#
# [The formula for $\hat S$](#solutions-make-sense) has an integral with no closed form. So the paper replaces $\hat S$ by its Taylor polynomial about $t = 0$, "of order
# $t^{10}$". That may mean degree 9, with a remainder of that order, or degree 10.

# %% tags=["hide-input"]
t = np.linspace(0, 1, 201)
wave = s_hat(one, t)
ninth = paper.taylor(one, 9)(t)
tenth = paper.taylor(one, 10)(t)
left, right = plots.panels(2)
left.plot(t, wave, color=plots.BLUE)
right.plot(t, wave, color=plots.BLUE, label=r"$\hat S$")
right.plot(t, ninth, "--", color=plots.RED, label="degree 9")
right.plot(t, tenth, "-.", color=plots.GREEN, label="degree 10")
left.set(xlabel="time (years)", ylabel="susceptible people", title=r"(a) $\hat S(t)$")
right.set(
    xlabel="time (years)",
    ylabel="susceptible people",
    title="(b) its Taylor polynomial",
)
plots.show(
    [left, right],
    "**Figure 1 of the paper.** The disease-free solution over one year, and its Taylor"
    " polynomial under both readings of the order. Note the two scales: the"
    " polynomial's error at $t = 1$ is several times the whole wave, though under 1% of"
    " $Ŝ$.",
)

assert min(ninth.min(), tenth.min()) > 53800
peak = below(
    "the peak is between 55,030 and 55,040", [55030, wave.max()], [wave.max(), 55040]
)
follows = close("the polynomial is $Ŝ$ up to $t = 0.25$", ninth[:51], wave[:51], 1e-6)
chapter.claim(
    "figure-1",
    "$Ŝ$ is a small yearly wave about 55,000, which its Taylor polynomial follows at"
    " first and then falls far below.",
    check("(a)", close("$Ŝ(1) = Ŝ(0)$", wave[-1], wave[0], 1e-10) & peak),
    check("(b)", follows & below("it ends below 54,800", ninth[-1], 54800)),
)

# %% [markdown]
# The tick labels that survive in our copy seem to run from 55,000 to 55,030 in (a), and from 53,800 to 54,800 in (b). So the
# paper's polynomial also falls far below the true curve. Its axis reaches lower than either of ours does, which is a
# sign that its polynomial is not quite ours.
#
# ### Figures 2 and 3: the disease dies out

# %% tags=["hide-input"]
WORDS = {"S": "susceptible", "E": "exposed", "I": "infectious", "R": "immune"}


def paper_figure(case, names, caption, close_up=True):
    """Two compartments over 100 years, and a close-up of years 197 to 200."""
    axes = plots.panels(2, 2, height=2.4) if close_up else plots.panels(2)
    for k, ax in enumerate(axes):
        name = names[k % 2]
        since, until = (0, 100) if k < 2 else (197, 200)
        if name in "EI":
            plots.curve(
                ax, case, name, until, since, log=k < 2, color=plots.RED, linewidth=1.2
            )
        else:
            t = case.times(since, until)
            plots.curve(ax, case, name, until, since, label="solution")
            ax.plot(
                t,
                case.model.disease_free(t)[name],
                "--",
                color="black",
                linewidth=1,
                label="disease-free",
            )
        title = f"({'ab'[k % 2]})" + ("" if k < 2 else ", close up")
        ax.set(xlabel="time (years)", ylabel=f"{WORDS[name]} ${name}$", title=title)
    plots.show(axes, caption, legend="inside" if "E" in names else "below")


def fades_at_its_rate(name):
    run = EXAMPLE_1.run(300)
    slope = (run.log(name, 300) - run.log(name, 200)) / 100
    return close(
        "it ends at the growth rate $g$", slope, one.growth_rate(), 1e-5
    ) & below("$g < 0$", one.growth_rate(), 0)


paper_figure(
    EXAMPLE_1,
    "EI",
    "**Figure 2 of the paper.** $E$ and $I$ in Example 1, on a log scale. The first"
    " wave is over in months. A few cases linger for decades, while susceptibles are"
    " still in excess, and then they die out.",
    close_up=False,
)
chapter.claim(
    "figure-2",
    "In Example 1, $E$ and $I$ tend to zero.",
    check("(a) $E$", fades_at_its_rate("E")),
    check("(b) $I$", fades_at_its_rate("I")),
)

# %% tags=["hide-input"]
paper_figure(
    EXAMPLE_1,
    "SR",
    "**Figure 3 of the paper,** with our close-ups. $S$ and $R$ in Example 1 end"
    " exactly on the disease-free solution. Vaccination and deaths drain $S$, far more"
    " than infection does.",
)
late = np.linspace(199, 200, 41)
end = EXAMPLE_1.run(200).at(late)
free = s_hat(one, late - 199)
chapter.claim(
    "figure-3",
    "In Example 1, $S$ tends to $Ŝ$, between 54,000 and 56,000, and $R$ tends to $N"
    " − Ŝ$.",
    check(
        "(a) In year 200",
        close("$S = Ŝ$", end["S"], free, 1e-7)
        & below("above 54,000", 54000, end["S"])
        & below("below 56,000", end["S"], 56000),
    ),
    check("(b) In year 200", close("$R = N − Ŝ$", end["R"], one.N - free, 1e-7)),
)

# %% [markdown]
# ### Figures 4 and 5: the disease stays
#
# It persists, but with only about two people infectious in over two million. The reason is $a = 1$: then $f(I) < 1$,
# so any number of cases together infect less than a single case would without saturation. That is also why Figures 3
# and 5 look alike until you come close.

# %% tags=["hide-input"]
run = EXAMPLE_2.run(200)
by_scipy = replace(EXAMPLE_2, second_solver=True).run(100)
end = run.at(late)
assert round(end["I"].mean()) == 2


def settles(name):
    repeats = close(
        f"${name}$ repeats yearly", end[name], run.value(name, late - 1), 1e-6
    )
    value = run.value(name, 100)
    return repeats & close(
        f"both solvers give {value:.7g} at $t = 100$",
        value,
        by_scipy.value(name, 100),
        1e-6,
    )


paper_figure(
    EXAMPLE_2,
    "EI",
    "**Figure 4 of the paper,** with our close-ups. $E$ and $I$ in Example 2. Both"
    " settle on a yearly cycle.",
)
chapter.claim(
    "figure-4",
    "In Example 2, $E$ and $I$ persist on a yearly cycle.",
    check("(a)", settles("E") & below("$1 < E$", 1, end["E"])),
    check("(b)", settles("I") & persists(EXAMPLE_2)),
)
paper_figure(
    EXAMPLE_2,
    "SR",
    "**Figure 5 of the paper,** with our close-ups. In Example 2 the disease keeps $S$"
    " below the disease-free solution, and $R$ above it.",
)
chapter.claim(
    "figure-5",
    "In Example 2, $S$ and $R$ settle on a yearly cycle, with $S$ below $Ŝ$.",
    check("(a)", settles("S") & below("$S < Ŝ$", end["S"], free)),
    check("(b)", settles("R")),
)


# %% [markdown]
# ### The printed values of $R_0$
#
# > **Example 1.** $R_0^T = 0.9894064741$ and $R_0 \approx 0.9872355$, so the disease dies out.
#
# > **Example 2.** $R_0^T = 3.298021580$ and $2.7456 < R_0 < 2.7457$, so it persists.
#
# The paper finds $R_0$ as we do: it divides $\beta$ by a trial number $\lambda$, and looks for the $\lambda$ at which the largest
# multiplier is 1. Our values differ from the printed ones, so we confirm each with a second solver, which shares no code
# with the first. We also prove the difference: [an enclosure](../book/methods.md#what-is-proved) by interval arithmetic holds the
# true $R_0$, and lies wholly above the printed one. The average in Example 2 is a separate slip: it belongs to $\beta_0 = 0.006$. For $\beta_0 = 0.005$ it is 2.7480, only just above $R_0$.

# %% tags=["hide-input"]
def multiplier(m, lam):
    """The largest multiplier with β divided by λ, by SciPy alone."""

    def slopes(state, t):
        S = state[0]
        F = np.array([[0, m.beta(t) * S / lam], [0, 0]])
        matrix = (F - paper.transitions(m)) @ state[1:].reshape(2, 2)
        return [paper.inflow(m) - (m.mu + m.r(t) + m.delta) * S, *matrix.ravel()]

    start = [s_hat(m, 0.0), 1, 0, 0, 1]
    end = odeint(slopes, start, [0, m.period], rtol=1e-12, atol=1e-14, mxstep=10**5)[-1]
    return np.abs(np.linalg.eigvals(end[1:].reshape(2, 2))).max()


def second_opinion(m):
    return check(
        "Our $R₀$, by SciPy's LSODA",
        close("the multiplier is 1 at $λ = R₀$", multiplier(m, m.r0()), 1, 1e-7),
    )


def excludes(m, r0, average):
    enclosed = thresholds(m)
    too_low = surely_above("$R₀$", enclosed.r0, r0, places=6)
    too_high = surely_below(
        "the averaged number", enclosed.product_of_means, average, places=6
    )
    return proved(
        "the printed $R₀$ is too low, and the printed average too high",
        too_low & too_high,
    )


chapter.claim(
    "example-1",
    f"$R₀$ is below 1 in Example 1, as printed, but its value is {one.r0():.7f}.",
    printed("$R₀$ of Example 1", "0.9872355", one.r0()),
    second_opinion(one),
    excludes(one, "0.9873", "0.9894"),
    printed("The averaged number of Example 1", "0.9894064741", r_average(one)),
    printed(
        "The multiplier of Example 1 at $λ = 0.9872$ (to five places)",
        "1.00120",
        multiplier(one, 0.9872),
    ),
    printed(
        "The multiplier of Example 1 at $λ = 0.9873$ (to five places)",
        "0.99783",
        multiplier(one, 0.9873),
    ),
    check(
        "The conclusion",
        below("$R₀ < R₀^T < 1$", [one.r0(), r_average(one)], [r_average(one), 1])
        & dies_out(EXAMPLE_1),
    ),
)
chapter.claim(
    "example-2",
    f"$R₀$ is above 1 in Example 2, as printed, but its value is {two.r0():.5f}, and"
    " its average belongs to $β₀ = 0.006$.",
    printed("$R₀$ of Example 2", "2.7456", two.r0(), upper="2.7457"),
    second_opinion(two),
    excludes(two, "2.7457", "3.298"),
    printed("The averaged number of Example 2", "3.298021580", r_average(two)),
    check(
        "The printed average",
        close(
            "the paper's formula at $β₀ = 0.006$",
            549.6702634 * 0.006,
            3.298021580,
            1e-9,
        ),
    ),
    check(
        "The conclusion",
        below("$1 < R₀ < R₀^T$", [1, two.r0()], [two.r0(), r_average(two)])
        & persists(EXAMPLE_2),
    ),
)


# %% [markdown]
# Where does the difference come from? We put the Taylor polynomial of each degree up to 30 in place of $\hat S$.

# %% tags=["hide-input"]
def with_degree(n):
    return [paper.with_taylor(m, n).r0() for m in (one, two)]


degrees = np.arange(1, 31)
by_degree = np.array(sl.sweep(with_degree, degrees))
exact = np.array([one.r0(), two.r0()])
in_print = np.array([0.9872355, 2.74565])  # the middle of Example 2's interval
assert degrees[np.abs(by_degree / in_print - 1).sum(axis=1).argmin()] == 9
assert np.all(in_print / exact > 0.999)
assert np.abs(by_degree[-1] / exact - 1).max() < 1e-7
assert max(paper.taylor(one, n).integ()(1) for n in (9, 10)) < 55000

axes = plots.panels(2)
for k, ax in enumerate(axes):
    ax.plot(
        degrees,
        by_degree[:, k],
        "o-",
        markersize=3.5,
        linewidth=1,
        color=plots.BLUE,
        label="with the polynomial",
    )
    ax.plot(
        [1, 30], exact[[k, k]], ":", color="black", label=r"with the exact $\hat S$"
    )
    ax.plot([1, 30], in_print[[k, k]], "--", color=plots.RED, label="printed")
    ax.annotate(
        "degree 9",
        (9, by_degree[8, k]),
        (14, -22),
        textcoords="offset points",
        arrowprops={"arrowstyle": "-", "color": plots.GREY},
    )
    ax.set(
        xlabel="degree of the Taylor polynomial",
        ylabel="$R_0$",
        title=f"Example {k + 1}",
    )
plots.show(
    axes,
    "$R₀$ against the Taylor degree. It swings about the exact value before it settles,"
    " and degree 9 lands nearest to the printed numbers.",
    legend="below",
)

rows = [("printed", "0.9872355", "2.7456 to 2.7457")]
for name, values in [
    *((f"Taylor degree {n}", by_degree[n - 1]) for n in (9, 10, 20, 30)),
    ("exact $Ŝ$", exact),
]:
    rows.append((name, f"{values[0]:.7f}", f"{values[1]:.7f}"))
table(["$R₀$", "Example 1", "Example 2"], rows)

# %% [markdown]
# Degree 9 gives nearly the printed error in both examples, so the polynomial is the likely cause. The match is not
# exact, and we could not recover the remaining digits.
#
# > **Equation (79).** $R_0^T = 549.6702634\,\beta_0$, which exceeds 1 when $\beta_0 > 0.001819272510$.
#
# A hand calculation comes close. The vaccination rate hardly varies, so $[\hat S]$ is very nearly $\mu N(1-p)/(\mu + [r]) = 6600/0.12 = 55{,}000$,
# and $38.5 \times 55{,}000/(38.52 \times 100.02) = 549.60$. The printed factor is about 0.01% too large. The polynomial does not
# explain this: under both readings its mean is too low.

# %% tags=["hide-input"]
factor = r_average(one) / 0.0018
by_hand = 38.5 * 55000 / (38.52 * 100.02)
assert round(by_hand, 2) == 549.60
assert round(549.6702634 / factor - 1, 4) == 0.0001
by_quadrature = by_hand * s_hat(one, paper.grid(one)).mean() / 55000
chapter.claim(
    "equation-79",
    "The averaged number is proportional to $β₀$, with a factor slightly below the"
    " printed one.",
    printed("The factor of $β₀$ in (79)", "549.6702634", factor),
    printed("The $β₀$ at which the averaged number is 1", "0.001819272510", 1 / factor),
    check(
        "The factor again, by quadrature",
        close("the factor", by_quadrature, factor, 1e-10),
    ),
)

# %% [markdown]
# ## Does the average overestimate $R_0$?
#
# > **Section 5.** In both examples $R_0^T > R_0$, which suggests that the averaged number overestimates the threshold.
#
# The paper offers this as a suggestion, not a theorem, and it is true of both examples. If it were always true, then
# $R_0^T < 1$ would be a safe test for eradication. It is not. The averaged number multiplies two means, and so it misses
# whether susceptibles are plentiful *at the same time* as contact is high.
#
# For that to matter, $\hat S$ must swing widely. So let immunity last a year, and let a yearly campaign peak at the wrong
# time, about four months after contact does. We change Example 1 to $N = 10^6$, $\delta = 1$, $p = 0.01$,
# $r = 3 + 2.97\cos 2\pi(t - 0.35)$ and $\beta = 0.000363\,(1 + 0.25\cos 2\pi t)$. Interval arithmetic, which bounds all round-off,
# then proves that $R_0^T < 1 < R_0$. The later pictures and checks use a rounder case, with $p = 0$ and
# $r = 3 + 3\cos 2\pi(t - 0.35)$, which behaves in the same way. That an average can
# err either way is not new: [Wang and Zhao](../book/about.md#earlier-work) show it for periodic models in general.

# %% tags=["hide-input"]
m = sl.PeriodicSEIRS(
    N=1e6,
    mu=0.02,
    sigma=38.5,
    gamma=100,
    delta=1,
    beta=sl.Cosine(0.000363, 0.25 * 0.000363),
    r=sl.Cosine(3, 3, peak=0.35),
)
mistimed = Case(
    m,
    {"S": 250000, "E": 100, "I": 50},
    "a campaign that peaks 0.35 years after contact does",
)
within_rules = mistimed.but(
    "the same with $r(t) > 0$ and $p > 0$, as the paper requires",
    p=0.01,
    r=sl.Cosine(3, 2.97, peak=0.35),
)
enclosed = thresholds(within_rules.model)
assert round(r_average(two), 4) == 2.7480
chapter.claim(
    "average-overestimates",
    "The paper suggests that the averaged number overestimates $R₀$, but it can lie"
    " below 1 while the disease persists.",
    check(
        "Both of the paper's examples",
        below("$R₀ < R₀^T$", exact, [r_average(one), r_average(two)]),
        cases=2,
    ),
    check(
        f"The rounder case has $R₀^T = {r_average(m):.7f}$ and $R₀ = {m.r0():.7f}$",
        below("$R₀^T < 1 < R₀$", [r_average(m), 1], [1, m.r0()]),
    ),
    second_opinion(m),
    counterexample(
        dies_out,
        within_rules,
        {"$R₀^T < 1$": BelowOne(r_average)},
        claimed="Section 5 suggests that the averaged number (77) overestimates $R₀$",
        instead=(
            "It can lie on either side of $R₀$. It is an upper bound if the mean of"
            " $βŜ$ replaces the product of the two means"
        ),
    ),
    proved(
        "that case",
        surely_below("$R₀^T$", enclosed.product_of_means, 1, places=6)
        & surely_above("$R₀$", enclosed.r0, 1, places=6),
    ),
    kind="suggestion",
)


# %% [markdown]
# ## Beyond the paper
#
# ### An average that is always safe
#
# The suggestion can be repaired. Write $k_E = \mu+\sigma$ and $k_I = \mu+\gamma$.
#
# 1. Divide $\beta$ by $R_0$, so that the linear equations have a positive periodic solution, and eliminate $E$:
#
#    $$I'' + (k_E+k_I)\,I' + k_E k_I\,I = \frac{\sigma f'(0)\,\beta\hat S}{R_0}\,I.$$
#
# 2. Put $u = I'/I$, so that $I''/I = u' + u^2$. Divide the equation by $I$.
# 3. Take the mean over a period. The means of $u$ and $u'$ vanish, because $\ln I$ and $u$ are periodic. What is left is
#
#    $$R_0 = \frac{\sigma f'(0)\,[\beta\hat S]}{k_E k_I + [u^2]}.$$
#
# Since $[u^2] \ge 0$, **with $[\beta\hat S]$ in place of $[\beta][\hat S]$, the averaged number is never below $R_0$**. The more the cases swing with
# the seasons, the more it overestimates. If $\beta$ or $r$ is constant, then $[\beta\hat S] = [\beta][\hat S]$, and the
# paper's suggestion is a theorem. Its examples have an almost constant $\hat S$.

# %% tags=["hide-input", "quick"]
def u_at_the_threshold(m):
    """I′/I over one period, in a run with β divided by R₀."""
    level = paper.times_beta(m, 1 / m.r0())
    t = paper.grid(m)
    run = traced(level, *leading(level)[1], m.period)
    return m.sigma * np.exp(run.log("E", t) - run.log("I", t)) - (m.mu + m.gamma)


# %% tags=["quick"]
def conclusion(case, average=paper.r_product):
    m = case.model
    k_E, k_I = np.diag(paper.transitions(m))
    formula = average(m) / (1 + np.mean(u_at_the_threshold(m) ** 2) / (k_E * k_I))
    safe = at_most("$R₀$ is at most the average", m.r0(), average(m), tol=1e-9)
    return safe & close("the formula", formula, m.r0(), 1e-6)


open_average_bound = Theorem(chapter, "open-average-bound", conclusion, supplied)

# %% tags=["hide-input"]
open_average_bound.verdict(
    "With the mean of the product $βŜ$, the averaged number is never below $R₀$.",
    open_average_bound.sweep(anywhere),
    open_average_bound.control(
        "the product of the means, under the mistimed campaign",
        mistimed,
        average=r_average,
    ),
)


# %% [markdown]
# ### Can the average raise a false alarm?
#
# The paper asks for a case with $R_0 < 1 < R_0^T$, and predicts that the disease will die out in it. The formula above
# says where to look: make the seasons strong. Example 1 with $\beta(t) = 0.0019\,(1 + 0.8\cos 2\pi t)$ will do, and the
# prediction is right. The mistimed campaign gave a false all-clear. So the average can mislead in both directions.

# %% tags=["hide-input"]
def three_numbers(ax, x, models, marked, case):
    ax.plot(x, list(map(exact_r0, models)), color=plots.BLUE, label="exact $R_0$")
    ax.plot(
        x,
        list(map(r_average, models)),
        "--",
        color=plots.RED,
        label=r"with $[β][\hat S]$",
    )
    ax.plot(
        x,
        list(map(paper.r_product, models)),
        ":",
        color=plots.GREEN,
        label=r"with $[β\hat S]$",
    )
    ax.plot(marked, case.model.r0(), "ko", markersize=5)
    plots.level(ax)


def small_outbreak(ax, case, start, until):
    plots.curve(
        ax, case.but(start=start), "I", until, log=True, color=plots.GREY, linewidth=0.8
    )
    ax.set(
        xlabel="time (years)", ylabel="infectious people $I$", title="At the black dot"
    )


stormy = EXAMPLE_1.but("strong seasons", beta=sl.Cosine(0.0019, 0.8 * 0.0019))
axes = plots.panels(2, 2, height=2.6)
shares = np.linspace(0, 1, 21)
three_numbers(
    axes[0],
    shares,
    [replace(one, beta=sl.Cosine(0.0019, 0.0019 * x)) for x in shares],
    0.8,
    stormy,
)
axes[0].set(
    xlabel="strength of the seasons $β_1/β_0$",
    ylabel="reproduction number",
    title="A false alarm",
)
small_outbreak(axes[1], stormy, {"S": 55000, "E": 1, "I": 1}, 20)
peaks = np.linspace(0, 1, 41)
three_numbers(
    axes[2],
    peaks,
    [replace(mistimed.model, r=sl.Cosine(3, 3, peak=x)) for x in peaks],
    0.35,
    mistimed,
)
axes[2].set(
    xlabel="peak of the campaign (years)",
    ylabel="reproduction number",
    title="A false all-clear",
)
small_outbreak(axes[3], mistimed, {"S": 250000, "E": 1e-3, "I": 1e-3}, 100)
plots.show(
    axes,
    "The averaged number sees neither the strength of the seasons nor the timing of the"
    " campaign. Each outbreak does what $R₀$ says, and the opposite of what the average"
    " says.",
    legend="below",
)

averages = sl.sweep(r_average, [case.model for case in extinct])
false_alarms = [
    result
    for (_, _, result), average in zip(extinctions.points, averages, strict=True)
    if average > 1
]
m = stormy.model
chapter.claim(
    "open-average-misleads",
    "The averaged number can be above 1 while the disease dies out, and below 1 while"
    " it persists.",
    check(
        f"Strong seasons: $R₀ = {m.r0():.7f}$ and $R₀^T = {r_average(m):.7f}$",
        below("$R₀ < 1 < R₀^T$", [m.r0(), 1], [1, r_average(m)]) & dies_out(stormy),
    ),
    check("The same, by SciPy's LSODA", dies_out(replace(stormy, second_solver=True))),
    tallied(false_alarms, "those of Theorem 6 whose average is above 1"),
    check(
        "The mistimed campaign",
        below("$R₀^T < 1$", r_average(mistimed.model), 1)
        & persists_uniformly(mistimed),
    ),
    control(
        "the same mean $β$ without seasons",
        dies_out(stormy.but(beta=sl.Cosine(0.0019, 0))),
    ),
)


# %% [markdown]
# ### What happens at $R_0 = 1$?
#
# The paper leaves this open. The linear equations then neither grow nor decay, so the small nonlinear terms decide, and they
# all work against the disease. Leave out the seasons, and let $I$ be small and slowly changing.
#
# 1. **Count the infected as one.** The sum $U = E + k_E I/\sigma$ is changed only by infection and recovery. Since $R_0 = 1$,
#
#    $$U' = \frac{k_Ek_I}{\sigma}\,I\left(\frac{S}{\hat S}\,\frac{f(I)}{f'(0)I} - 1\right).$$
#
#    When change is slow, $E \approx k_I I/\sigma$, so $U \approx (k_E+k_I)I/\sigma$.
# 2. **Cases use up susceptibles.** With $\nu = \mu + r + \delta$, the equation for $S$ balances when $\nu(\hat S - S) = \beta\hat Sf'(0)I + \delta(E+I)$.
# 3. **Cases crowd each other.** To first order, $f(I)/(f'(0)I) = 1 + f''(0)I/(2f'(0))$.
#
# Both effects are proportional to $I$. Together they give $I' \approx -KI^2$, where
#
# $$
# K = \frac{k_E k_I}{k_E+k_I}\left(\frac{\beta f'(0)}{\nu} + \frac{\delta\,(1 + k_I/\sigma)}{\nu\hat S} - \frac{f''(0)}{2f'(0)}\right).
# $$
#
# So $I \approx 1/(Kt)$: the disease dies out, but not exponentially. This is an argument, not a proof. To test it we scale
# $\beta$ until $R_0 = 1$, and see whether $I$ halves as time doubles. The sweep starts near $\hat S$, with an outbreak small enough
# to avoid a deep trough, from which $I$ would take ages to join its final course.

# %% tags=["hide-input"]
def rough_k(m):
    """K, from the means of the rates."""
    k_E, k_I = np.diag(paper.transitions(m))
    slope = paper.slope(m.incidence)
    S = s_hat(m, paper.grid(m)).mean()
    using_up = (
        m.beta.mean * slope + m.delta * (1 + k_I / m.sigma) / S
    ) * forgetting_time(m)
    h = 1e-11 * m.N
    crowding = (1 - m.incidence(h) / (slope * h)) / h
    return k_E * k_I / (k_E + k_I) * (using_up + crowding)


def gently(case):
    """Start at Ŝ, with too few cases for their first peak to use up S."""
    m = case.model
    swell = traced(m, 1, 1, m.period).value("I", paper.grid(m)).max() / TRACE
    size = 1 / (rough_k(m) * max(forgetting_time(m), 1) * swell)
    return case.but(start={"S": m.disease_free(0.0)["S"], "E": size, "I": size})


def like_one_over_t(case):
    """Lengthen the run until two successive doublings of t give the same power."""
    case = gently(case)
    period = case.model.period
    first = period * ceil(40 * max(forgetting_time(case.model), 1) / period)
    for span in first, 3 * first, 9 * first:
        log_I = case.run(4 * span, 1e-6).log("I", [span, 2 * span, 4 * span])
        earlier, later = np.diff(log_I) / np.log(2)
        if abs(later - earlier) < 0.02:
            break
    return close("$I$ goes like $t^{−1}$", later, -1, 0.05)


edge = at_r0(1)
K = rough_k(edge.model)
years = np.unique(np.geomspace(1, 2000, 150).round())
ax = plots.panels(height=3.4)
for value, colour, dashes in [
    (1.001, plots.RED, "--"),
    (1, plots.BLUE, "-"),
    (0.999, plots.GREEN, "-."),
]:
    t = years[:, None] + paper.grid(one)[::8]
    means = at_r0(value).run(2001, 1e-8).value("I", t).mean(axis=1)
    ax.loglog(
        years[means > 1e-8],
        means[means > 1e-8],
        dashes,
        color=colour,
        label=f"$R_0$ = {value}",
    )
ax.loglog(years[20:], 1 / (K * years[20:]), ":", color="black", label="$1/(Kt)$")
ax.set(xlabel="time (years)", ylabel="yearly mean of $I$ (people)", ylim=(1e-7, 100))
plots.show(
    ax,
    "Example 1 with $β$ scaled to the threshold, and 0.1% to either side. Both axes are"
    " logarithmic, so $1/t$ is a straight line. The three agree for decades, until the"
    " excess of susceptibles has gone.",
)

yearly_mean = edge.run(3000, 1e-7).value("I", 2999 + paper.grid(one)).mean()
chapter.claim(
    "open-critical-case",
    "At $R₀ = 1$ the disease died out in all our runs, but only like $1/t$.",
    check(
        "Example 1 scaled to $R₀ = 1$, from the paper's start, in year 3000",
        close("mean $I = 1/(Kt)$", yearly_mean, 1 / (K * 3000), 0.05),
    ),
    swept(like_one_over_t, sample(4), what="$R₀ = 1$"),
    control("Example 1 scaled to $R₀ = 0.9999$", like_one_over_t(at_r0(0.9999))),
    control("Example 1 scaled to $R₀ = 1.0001$", like_one_over_t(at_r0(1.0001))),
)


# %% [markdown]
# ## The lemmas and the small print
#
# This part is for the reader who has the paper open. Numbers in round brackets are those of its equations. The paper takes all
# rates to be positive, but its own examples have $\delta = 0$, so our sweeps allow that too.
#
# ### Which incidence functions are allowed?
#
# > **Assumptions.** (A1) $f$ has a continuous derivative. (A2) $f(0) = 0$, $f'(0) > 0$, and $f(I) > 0$ for $I > 0$.
# > (A3) $f(I) \ge I f'(I)$. (A4) $f''(0) \le 0$. (A5) For all small $I$,
# >
# > $$f(I) \ge f'(0)\,I + \tfrac12 f''(0)\,I^2.$$
#
# (A3) is the one that says that $f(I)/I$ never rises. Our copy does not tell $<$ from $\le$. We read (A4) and (A5) as above,
# because the paper counts $f(I) = I$ as allowed, and the strict reading would exclude it. For $I/(1+aI)$ with $a > 0$ both
# readings hold. The test takes derivatives by differences, over six powers of ten around the size of $I$ at which $f$ bends.

# %% tags=["hide-input", "quick"]
def above_parabola(f, curvature, I):
    return at_most("(A5)", paper.slope(f) * I + curvature * I**2 / 2, f(I), tol=1e-12)


def allowed(f, curvature, size):
    """(A1) to (A5), for an f that bends near `size` and claims f″(0) = `curvature`."""
    slope = paper.slope(f)
    f = np.vectorize(f)
    I = size * np.geomspace(1e-4, 100, 61)
    h = 1e-6
    left = (f(I) - f(I - h * I)) / (h * I)
    right = (f(I + h * I) - f(I)) / (h * I)
    bend = 2 * (f(h * size) / (h * size) - slope) / (h * size)
    positive = f(0.0) == 0 and slope > 0 and f(I).min() > 0
    return (
        close("(A1)", left, right, 1e-4, scale=slope + np.abs(right))
        & whether(positive, "(A2): holds", "(A2): fails")
        & at_most("(A3)", I * (left + right) / 2, f(I), tol=1e-8)
        & close("$f″(0)$", bend, curvature, 1e-4, scale=slope / size)
        & at_most("(A4)", curvature, 0)
        & above_parabola(f, curvature, I[:21])
    )


# %% tags=["quick"]
def conclusion(case):
    f = case.model.incidence  # its k is the paper's a
    return allowed(f, curvature=-2 * f.k, size=1 / max(f.k, 1e-12))


assumptions = Theorem(chapter, "assumptions", conclusion)


# %% tags=["hide-input"]
def convex(I):
    return I * (1 + I)


saturating = [
    EXAMPLE_1.but(incidence=sl.Saturating(a)) for a in np.geomspace(1e-8, 1e4, 200)
]
others = list(families(0.01, 1.5).items())[2:]
assumptions.verdict(
    "The incidence $I/(1 + aI)$ meets (A1) to (A5).",
    assumptions.sweep(saturating, "$a$ from $10^{−8}$ to $10^4$"),
    *(
        check(f"Also in our sweeps: {name}", allowed(f, curvature, size=100))
        for name, (f, curvature) in others
    ),
    control("$f(I) = I(1 + I)$", allowed(convex, 2, 1)),
)

# %% [markdown]
# **Does it hold when people take fright?** The introduction and the conclusion both count $f(I) = I/(1+kI^q)$ among the allowed functions. For $q > 1$ it rises
# and then falls, as when news of an epidemic keeps people at home. But then $f''(0) = 0$, so (A5) asks for
# $f(I) \ge I$, and that is false for every $I > 0$. As printed, Theorem 8 does not cover $q > 1$.

# %% tags=["hide-input"]
fright = sl.Saturating(k=1, q=2)
I = np.linspace(0, 4, 201)
left, right = plots.panels(2)
for ax, f, parabola, title in [
    (left, sl.Saturating(1), I - I**2, "$q = 1$"),
    (right, fright, I, "$q = 2$"),
]:
    ax.plot(I, I, color=plots.GREY, linewidth=1, label="tangent $f'(0)I$")
    ax.plot(I, f(I), color=plots.BLUE, label="$f(I)$")
    ax.plot(I[:51], parabola[:51], "--", color=plots.RED, label="parabola of (A5)")
    ax.set(
        xlabel="infectious people $I$",
        ylabel="$f(I)$ (people)",
        title=title,
        xlim=(0, 3),
        ylim=(0, 1),
    )
plots.show(
    [left, right],
    "$f(I) = I/(1+I^q)$. (A5) asks $f$ to lie between the parabola and the tangent near"
    " zero. For $q = 2$ the parabola is the tangent, and no room is left.",
    legend="below",
)


# %% [markdown]
# The repair is easy. Appendix D uses (A4) and (A5) only to show that $f(I)/I$ is nearly $f'(0)$ when $I$ is small, and
# that is what a derivative means. For any $\eta > 0$ we have $f(I) \ge (1-\eta)f'(0)I$ once $I$ is small enough, here for
# $kI^q \le \eta$. So the proof goes through with (A1) to (A3) alone. (In our copy, the last line of (D.4) has $\mu+\sigma$.
# We read $\mu+\gamma$, as in the model and in (71).)

# %% tags=["hide-input", "quick"]
def under_tangent(f, N):
    I = N * np.geomspace(1e-12, 1, 121)
    return at_most("$f(I) ≤ f′(0)I$", list(map(f, I)), paper.slope(f) * I, tol=1e-12)


# %% tags=["hide-input"]
def nearly_linear(f, eta=0.01):
    I = (eta / f.k) ** (1 / f.q) * np.geomspace(1e-6, 1, 61)
    return at_most(
        "$f(I) ≥ 0.99f′(0)I$ near zero", (1 - eta) * paper.slope(f) * I, f(I)
    )


def frightened(k, drawn):
    return sl.Saturating((drawn["crowding"] / drawn["N"]) ** drawn["q"], drawn["q"])


def proof_goes_through(case):
    f = case.model.incidence
    return under_tangent(f, case.model.N) & nearly_linear(f) & persists_uniformly(case)


chapter.claim(
    "incidence-family",
    "For $q > 1$ the incidence $I/(1 + kI^q)$ misses (A5), but the conclusion of"
    " Theorem 8 still holds.",
    misprint(
        "$I/(1 + kI^q)$ with $q > 1$ meets (A5)",
        above_parabola(fright, 0, np.geomspace(1e-5, 1e-3, 21)),
        "it meets $f(I) ≥ (1 − η)f′(0)I$ for small $I$, which is all that Theorem 8"
        " needs",
        nearly_linear(fright),
    ),
    check(
        "Example 2 with $f(I) = I/(1 + I²)$",
        persists_uniformly(EXAMPLE_2.but(incidence=fright)),
    ),
    swept(
        proof_goes_through,
        sample(3, AboveOne(exact_r0), frightened),
        theorem_8.given,
        "$q$ from 1.05 to 4",
    ),
    control(
        "Example 1 with the same $f$",
        persists_uniformly(EXAMPLE_1.but(incidence=fright)),
    ),
)


# %% [markdown]
# ### Solutions make sense
#
# > **Theorem 1.** A solution that starts non-negative stays non-negative, and $S + E + I + R$ stays equal to $N$.
#
# Our solver follows all four equations and never clips a value at zero, so both parts are real tests. The control
# "vaccinates" 120% of babies, which drains $S$ at a rate that does not stop at zero.

# %% tags=["quick"]
def conclusion(case, names="SEIR"):
    run = case.run(30)
    values = np.array([run.value(name, case.times(0, 30)) for name in names])
    N = values[:, 0].sum()
    return at_most("none is negative", 0, values, scale=N) & close(
        "the sum is $N$", values.sum(axis=0), N, 1e-7
    )


theorem_1 = Theorem(chapter, "theorem-1", conclusion)

# %% tags=["hide-input"]
drained = Case(Scalar(inflow=-8800, loss=0.12), {"x": 55000})
theorem_1.verdict(
    "Solutions stay non-negative, and the population stays constant.",
    theorem_1.sweep(anywhere),
    theorem_1.control("the equation for $S$ with $p = 1.2$", drained, names="x"),
)


# %% [markdown]
# > **Equations (10) and (11).** Let $c = N(\mu(1-p)+\delta)$, and let $P(t)$ be the integral of $\mu + r + \delta$ from 0
# > to $t$. Then $0 < \hat S < N$, and
# >
# > $$\hat S(t) = e^{-P(t)}\left(\hat S(0) + c\int_0^t e^{P(s)}\,ds\right),$$
# >
# > $$\hat S(0) = \frac{c}{e^{P(LT)}-1}\int_0^{LT} e^{P(s)}\,ds.$$
#
# We evaluate the integrals by quadrature. Then we start the full model at that $\hat S(0)$, and see whether it follows the
# formula twice round. Equation (81) prints the constants for Example 1. Its $\hat S(0)$ is off by only four parts in a billion.

# %% tags=["quick"]
def conclusion(case, formula=s_hat):
    m = case.model
    t = case.times(0, m.period, 41)
    S = formula(m, t)
    run = m.simulate({"S": min(S[0], m.N)}, 2 * m.period, rtol=1e-11)
    follows = close("(10)", run.value("S", [t, t + m.period]), [S, S], 1e-8)
    return follows & below("$0 < Ŝ$", 0, S) & at_most("$Ŝ ≤ N$", S, m.N, tol=1e-12)


disease_free = Theorem(chapter, "disease-free", conclusion, supplied)


# %% tags=["hide-input"]
def constant(m, t):
    return np.full(len(t), 55000)


assert round(1 - 54999.33689 / s_hat(one, 0.0), 9) == 4e-9
sine = paper.exponent(one, 0.25) - paper.exponent(one, 1) / 4
disease_free.verdict(
    "Formulas (10) and (11) are right as printed. Only the last digits of $Ŝ(0)$ in"
    " (81) differ.",
    disease_free.sweep(anywhere),
    printed("$Ŝ(0)$ in (81)", "54999.33689", s_hat(one, 0.0)),
    printed("The factor $c$ in (81)", "6600.0", paper.inflow(one)),
    printed("The factor of the sine in (81)", "0.0006366197724", sine),
    disease_free.control(
        "the constant 55,000 in place of $Ŝ$", EXAMPLE_1, formula=constant
    ),
)


# %% [markdown]
# ### The tools for extinction
#
# The proof of Theorem 2 needs the multipliers of the linear equations without new infections, and (27) shows them in a
# diagonal matrix. That is right in the basis of eigenvectors that (26) uses, which exists if $\gamma \ne \sigma$. In the
# coordinates $(E, I)$, which the paper's Note 1 then adopts, the matrix is triangular. The eigenvalues are the same, and the proof
# uses nothing else.
#
# > **Lemma 3.** Let $A(t)$ be a continuous periodic matrix that is *cooperative* (no negative entry off the diagonal) and
# > *irreducible* (each component feeds every other, perhaps indirectly). Then $x' = A(t)x$ has a solution $e^{gt}v(t)$ with $v$
# > positive and periodic, where $g$ is the logarithm of the largest multiplier, divided by the period.
#
# We test the matrix of the linear equations. We start on the measured eigenvector, divide out the trend that
# `growth_rate()` predicts, and see whether the rest repeats.

# %% tags=["quick"]
def conclusion(case, g=None):
    m = case.model
    t = case.times(0, 2 * m.period, 41)
    _, v0 = leading(m)
    run = traced(m, *np.abs(v0), t[-1])
    log_v = np.array([run.log("E", t), run.log("I", t)]) - (g or m.growth_rate()) * t
    repeats = close("$v$ repeats", log_v[:, 20:], log_v[:, :21], 1e-6, scale=1)
    return below("$0 < v(0)$", 0, v0) & repeats


lemma_3 = Theorem(chapter, "lemma-3", conclusion, few)

# %% tags=["hide-input"]
infections = [[0, one.beta.mean * s_hat(one, paper.grid(one)).mean()], [0, 0]]
averaged_rate = np.linalg.eigvals(infections - paper.transitions(one)).real.max()
lemma_3.verdict(
    "The linear equations have a solution that is an exponential times a positive"
    " periodic function.",
    swept(lemma_3.conclusion, anywhere),
    lemma_3.control(
        "the growth rate of the averaged equations, in Example 1",
        EXAMPLE_1,
        g=averaged_rate,
    ),
)


# %% [markdown]
# > **Lemma 4.** $f(I) \le f'(0)\,I$ for all $I \ge 0$.

# %% tags=["quick"]
def conclusion(case):
    return under_tangent(case.model.incidence, case.model.N)


lemma_4 = Theorem(chapter, "lemma-4", conclusion)

# %% tags=["hide-input"]
lemma_4.verdict(
    "The incidence function lies under its tangent at zero.",
    lemma_4.sweep(anywhere),
    control("$f(I) = I(1 + I)$, which misses (A3)", under_tangent(convex, 1)),
)


# %% [markdown]
# > **Lemma 5.** In the long run $S$ does not exceed $\hat S$. More exactly, by (32),
# >
# > $$S(t) - \hat S(t) \le (S(0) - \hat S(0))\,e^{-P(t)}.$$

# %% tags=["quick"]
def conclusion(case, speed=1):
    m = case.model
    t = case.times(0, 10 * forgetting_time(m))
    excess = case.run(t[-1], rtol=1e-10).value("S", t) - m.disease_free(t)["S"]
    bound = excess[0] * np.exp(-speed * paper.exponent(m, t))
    return at_most("(32)", excess, bound, tol=1e-8, scale=m.N)


lemma_5 = Theorem(chapter, "lemma-5", conclusion)

# %% tags=["hide-input"]
lemma_5.verdict(
    "Any excess of $S$ over $Ŝ$ decays at least as fast as (32) says.",
    lemma_5.sweep(anywhere),
    lemma_5.control("a decay that is 10% faster, in Example 1", EXAMPLE_1, speed=1.1),
)


# %% [markdown]
# ### The tools for persistence
#
# > **Lemma 7.** If $E$ and $I$ start positive, they stay positive. Indeed $E(t) \ge E(0)e^{-(\mu+\sigma)t}$ and
# > $I(t) \ge I(0)e^{-(\mu+\gamma)t}$.
#
# The bounds are what would be left if nobody new came in. We compare logarithms, which our solver follows however small
# $E$ and $I$ become.

# %% tags=["quick"]
def conclusion(case, speed=1):
    m = case.model
    t = case.times(0, 20)[1:]
    run = case.run(20)
    E = np.log(case.start["E"]) - speed * (m.mu + m.sigma) * t
    I = np.log(case.start["I"]) - speed * (m.mu + m.gamma) * t
    return log_at_most("the bounds", [E, I], [run.log("E", t), run.log("I", t)], 1e-6)


lemma_7 = Theorem(chapter, "lemma-7", conclusion, infected)

# %% tags=["hide-input"]
lemma_7.verdict(
    "$E$ and $I$ stay positive, above the bounds (53) and (55).",
    lemma_7.sweep(anywhere),
    lemma_7.control(
        "bounds that decay a tenth as fast, in Example 1", EXAMPLE_1, speed=0.1
    ),
)


# %% [markdown]
# > **Equation (56).** The only solutions that keep $E = 0$ or $I = 0$ for ever are those with no infection at all.
#
# We empty one of the two compartments, and look again after one period.

# %% tags=["quick"]
def conclusion(case, emptied=("E", "I")):
    logs = []
    for names in emptied:
        run = case.but(start=case.start | dict.fromkeys(names, 0)).run(
            case.model.period
        )
        logs += [run.log(name, case.model.period) for name in "EI"]
    return whether(min(logs) > -np.inf, "both are positive", "one is still zero")


equation_56 = Theorem(chapter, "equation-56", conclusion, infected | supplied)

# %% tags=["hide-input"]
equation_56.verdict(
    "A solution that starts with only $E$ or only $I$ soon has both.",
    equation_56.sweep(anywhere),
    equation_56.control("a start with neither", EXAMPLE_1, emptied=["EI"]),
)


# %% [markdown]
# If $E$ and $I$ stay below $\alpha$, then $S$ stays above the solution of equation (61):
#
# $$
# S' = c - 2\delta\alpha - (\beta(t) f'(0)\,\alpha + \mu + r(t) + \delta)\,S.
# $$
#
# > **Appendix B.** Equation (61) has one periodic solution $\hat S(t, \alpha)$, given by (62) and (63). It is positive,
# > it attracts all others as (B.13) says, and it tends to $\hat S(t)$ as $\alpha \to 0$.
#
# It is positive only while $2\delta\alpha < c$, as the control shows. The proof takes $\alpha$ small, so this does no
# harm. We solve (61) with SciPy, and check that the distance from $\hat S$ shrinks in proportion to $\alpha$.

# %% tags=["hide-input", "quick"]
def small_alpha(m):
    depletion = m.beta.mean * paper.slope(m.incidence) * forgetting_time(m)
    return 0.2 / (depletion + 2 * m.delta / paper.inflow(m))


def attracts(case, t, alpha):
    m = case.model
    force = paper.slope(m.incidence) * alpha

    def slope(S, t):
        return (
            paper.inflow(m, alpha) - (m.beta(t) * force + m.mu + m.r(t) + m.delta) * S
        )

    S0 = case.start["S"]
    solved = odeint(slope, S0, t, rtol=1e-10, atol=1e-12 * m.N, mxstep=10**5)[:, 0]
    cycle = s_hat(m, t, alpha)
    predicted = cycle + (S0 - cycle[0]) * np.exp(-paper.exponent(m, t, alpha))
    return close("(B.13)", solved, predicted, 1e-7, scale=m.N)


def tends_to_s_hat(m, t, alpha):
    far, near = (
        np.abs(s_hat(m, t, alpha / k) - s_hat(m, t)).max() for k in (100, 1000)
    )
    return close("a tenth of $α$ leaves a tenth of the distance", near, far / 10, 0.01)


# %% tags=["quick"]
def conclusion(case, alpha=None):
    m = case.model
    alpha = alpha or small_alpha(m)
    t = case.times(0, m.period, 21)
    cycle = s_hat(m, t, alpha)
    periodic = close("periodic", cycle[-1], cycle[0], 1e-9) & below(
        "positive", 0, cycle
    )
    return periodic & attracts(case, t, alpha) & tends_to_s_hat(m, t, alpha)


appendix_b = Theorem(chapter, "appendix-b", conclusion, supplied)

# %% tags=["hide-input"]
waning = EXAMPLE_1.but(delta=1, beta=sl.Cosine(1e-6, 0))
appendix_b.verdict(
    "For small $α$, equation (61) has one positive periodic solution, which attracts"
    " all others and tends to $Ŝ$.",
    appendix_b.sweep(anywhere),
    appendix_b.control(
        "$δ = 1$ and $α = 0.6N$, so that $2δα > c$", waning, alpha=0.6 * one.N
    ),
)

# %% [markdown] tags=["handout"]
# ## Exercises
#
# After these exercises you will be able to write a seasonal model as code, find the exact $R_0$ from a monodromy matrix, say what
# saturation does and does not change, and make an average mislead in either direction. Several answers are close to 1, so keep
# at least six significant digits. Exercise 2 needs $\hat S$ and $R_0^T$, which Exercise 1 works out. All use the disease in the next cell, which has
# $\delta = 0$, a constant $r$, and $f(I) = I/(1+aI)$.

# %% tags=["coursework"]
given = {
    "N": 1000000,
    "mu": 0.02,
    "sigma": 30,
    "gamma": 90,
    "p": 0.7,
    "r": 0.1,
    "beta0": 0.00183,
    "beta1": 0.0015,
    "a": 0.05,
}

# %% tags=["handout"]
from dataclasses import dataclass, replace

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import seirs_lib as sl

rates = dict(given)
a = rates.pop("a")
beta0 = rates.pop("beta0")
beta1 = rates.pop("beta1")
rates["beta"] = sl.Cosine(beta0, beta1)
disease = sl.PeriodicSEIRS(**rates, incidence=sl.Saturating(a))

# %% [markdown] tags=["handout"]
# | Call | What it gives |
# |:--|:--|
# | `sl.Cosine(mean, amplitude, peak=x)` | A yearly rate, highest at the time `x`, or else at 0. Always write `peak=`. A plain number in its place has no seasons. |
# | `disease.sigma`, `disease.beta(t)`, … | A parameter; the contact rate at a time |
# | `replace(disease, p=0.5)` | A copy with other parameters |
# | `disease.r0()`, `disease.growth_rate()` | The exact $R_0$; the exponential rate at which a few cases grow |
# | `disease.disease_free(t)["S"]` | $\hat S$ at a time, or an array of times |
# | `run = disease.simulate(start, until=100)` | A solution, from a `start` with the keys `"S"`, `"E"` and `"I"` |
# | `run.value("I", t)`, `run.log("I", t)` | $I$ and $\ln I$ at a time, or an array of times |

# %% tags=["hide-input", "solution"]
from seirs_lib.coursework import expect

N, mu, sigma, p, r = disease.N, disease.mu, disease.sigma, disease.p, disease.r
k_E = mu + sigma
k_I = mu + disease.gamma
S_free = mu * N * (1 - p) / (mu + r)
average = sigma * beta0 * S_free / (k_E * k_I)

# %% [markdown] tags=["exercise"]
# **Exercise 1** (pen, ★, 15 minutes). The average.
#
# **(a)** Find $\hat S$ when $r$ is constant and $\delta = 0$, and evaluate it. For $N$ = 2,200,000, $\mu = 0.02$, $p = 0.85$ and $r = 0.1$ you should get 55,000. [1 mark]
#
# **(b)** Work out the averaged number $R_0^T$ for your disease. [1 mark]
#
# **(c)** Now double the contact rate. What fraction $p$ of babies must be vaccinated to bring $R_0^T$ down to 1? [2 marks]

# %% [markdown] tags=["solution"]
# **(a)** With constant coefficients the periodic solution is the equilibrium, $\hat S = \mu N(1-p)/(\mu+r)$.
#
# **(b)** The cosine has mean zero and $f'(0) = 1$, so $R_0^T = \sigma\beta_0\hat S/((\mu+\sigma)(\mu+\gamma))$. It is just above 1.
#
# **(c)** $R_0^T$ is proportional to $\beta_0(1-p)$. So the new $p$ is $1 - (1-p)/(2R_0^T)$, in the old values.

# %% tags=["hide-input", "solution"]
expect("1a", S_free, "$Ŝ$", 1e-4, f"{mu} × {N:.0f} × {1 - p:.2f}/{mu + r:.2f}")
expect(
    "1b",
    average,
    "$R₀^T$",
    1e-4,
    f"{sigma:g} × {beta0:g} × {S_free:.1f}/({k_E:g} × {k_I:g})",
)
expect(
    "1c",
    1 - (1 - p) / (2 * average),
    "the coverage $p$",
    1e-4,
    f"1 − {1 - p:.2f}/(2 × {average:.5f})",
)

# %% [markdown] tags=["exercise"]
# **Exercise 2** (pen, ★★, 30 minutes). What saturation does. Take the constant contact rate $\beta = 2\beta_0$, for which $R_0$ is twice the $R_0^T$ of your disease.
#
# **(a)** Find the equilibrium with $I > 0$, and show that it exists just when $R_0 > 1$. As a check, for $a = 0$ it should have $S = \hat S/R_0$. [3 marks]
#
# **(b)** Evaluate $I$ at the equilibrium, for your disease. [1 mark]
#
# **(c)** What does $a$ change, and what does it leave alone? [1 mark]
#
# **(d)** Now take $f(I) = I/(1+aI^2)$. Show that $f(I)/I$ never rises. Where is $f$ largest, and what might that stand for? [2 marks]

# %% [markdown] tags=["solution"]
# **(a)** From $E' = I' = 0$ we get $S = \hat S(1+aI)/R_0$ *(1 mark)*. And $S' = 0$ reads
# $(\mu+r)(\hat S - S) = \beta SI/(1+aI)$ *(1 mark)*. Together they give *(1 mark)*
#
# $$I = \frac{R_0 - 1}{a + \beta/(\mu+r)}.$$
#
# This is positive just when $R_0 > 1$, and then so are $S$ and $E = (\mu+\gamma)I/\sigma$.
#
# **(c)** Saturation lowers the level of the disease, but does not move the threshold *(1 mark)*.
#
# **(d)** $f(I)/I = 1/(1+aI^2)$ falls, and $f'$ has the sign of $1 - aI^2$, so the peak is at $I = 1/\sqrt a$ *(1 mark)*. Beyond it more cases
# cause fewer infections, as when people take fright and stay at home *(1 mark)*.

# %% tags=["hide-input", "solution"]
level = (2 * average - 1) / (a + 2 * beta0 / (mu + r))
expect(
    "2b",
    level,
    "$I$ at the equilibrium",
    working=f"{2 * average - 1:.5f}/({a} + {2 * beta0:g}/{mu + r:.2f})",
)


# %% [markdown] tags=["exercise"]
# **Exercise 3** (computer, ★★, 30 minutes). Write the model yourself. With $\delta = 0$ nothing depends on $R$, so leave it out.
#
# **(a)** Complete the class below. `equations` returns the slope of each compartment, and `self.beta` there is
# already the contact rate at the current time, so write it without `(t)`. As a check, `Mine(2.2e6, 0.02, 38.5, 100, 0.85, 0.1, sl.Cosine(0.0019, 0.00152), 1).r0()` should give 0.9691. [3 marks]
#
# **(b)** Report the exact $R_0$ of `Mine(**rates, a=a)`. [1 mark]
#
# **(c)** Simulate from $S = \hat S$ and $E = I = 10$. Report the slope of $\ln I$ between years 200 and 300. [1 mark]
#
# **(d)** Your disease has $R_0^T > 1$. Plot $\ln I$ for the first 20 years, beside a run with the constant contact rate $\beta_0$. What do they show? [2 marks]

# %% tags=["exercise"]
@dataclass(frozen=True)
class Mine(sl.Model):
    N: float
    mu: float
    sigma: float
    gamma: float
    p: float
    r: float
    beta: sl.Rate
    a: float

    infected = ("E", "I")  # R₀ judges the growth of these compartments
    transmission = ("beta",)  # and divides these parameters

    def equations(self, S, E, I):
        infections = ...
        return {"S": ... - infections, "E": ..., "I": ...}

    def population(self):  # without infection
        return {"S": self.N}


# %% [markdown] tags=["solution"]
# **(a)** One mark each for the infections, for the three slopes, and for matching the check.
#
# **(c)** Reading at whole years removes the seasonal ripple. The slope is the growth rate of the linear equations.
#
# **(d)** One mark for a labelled plot. The disease stays under the constant rate, and dies out under the seasonal one with the same
# mean. The average has raised a false alarm *(1 mark)*.

# %% tags=["solution"]
@dataclass(frozen=True)
class Mine(sl.Model):
    N: float
    mu: float
    sigma: float
    gamma: float
    p: float
    r: float
    beta: sl.Rate
    a: float

    infected = ("E", "I")
    transmission = ("beta",)

    def equations(self, S, E, I):
        infections = self.beta * S * I / (1 + self.a * I)
        births = self.mu * self.N * (1 - self.p)
        return {
            "S": births - (self.mu + self.r) * S - infections,
            "E": infections - (self.mu + self.sigma) * E,
            "I": self.sigma * E - (self.mu + self.gamma) * I,
        }

    def population(self):
        return {"S": self.N}


# %% tags=["solution"]
model = Mine(**rates, a=a)
start = {"S": model.disease_free(0)["S"], "E": 10, "I": 10}
seasonal = model.simulate(start, until=300)
steady = replace(model, beta=beta0).simulate(start, until=20)
slope = (seasonal.log("I", 300) - seasonal.log("I", 200)) / 100

t = np.linspace(0, 20, 2000)
plt.figure(figsize=(6, 2.5))
plt.plot(t, seasonal.log("I", t), label="seasonal")
plt.plot(t, steady.log("I", t), "--", label="constant")
plt.xlabel("time (years)")
plt.ylabel("ln I")
plt.legend()
plt.show()

# %% tags=["hide-input", "solution"]
expect("3b", model.r0(), "$R₀$", 1e-4)
expect("3c", slope, r"the slope of $ln I$")


# %% [markdown] tags=["exercise"]
# **Exercise 4** (computer, ★★, 35 minutes). The paper's own method. The columns of the monodromy matrix are the solutions of the linear
# equations at $t = 1$ that start from $(E, I) = (1, 0)$ and from $(0, 1)$.
#
# **(a)** Complete the function below, which gives the largest multiplier when $\beta$ is divided by `lam`. As a check, it should give 1 when `lam` is `model.r0()`. [3 marks]
#
# **(b)** Report the multiplier of your disease for `lam = 0.95`. [1 mark]
#
# **(c)** Plot the logarithm of the multiplier for `lam` from 0.9 to 1.1. Why does it cross zero only once? [2 marks]
#
# **(d)** Use `brentq(function, low, high)` to find the `lam` at which a few cases double every year. [1 mark]

# %% tags=["exercise"]
def multiplier(model, lam):
    S = model.disease_free(0)["S"]  # it is constant, since r is

    def slopes(t, x):
        E, I = x
        return [..., ...]

    first = solve_ivp(slopes, (0, 1), [1, 0], "DOP853", rtol=1e-9, atol=1e-30).y[:, -1]
    second = ...
    return ...  # see np.column_stack and np.linalg.eigvals


# %% [markdown] tags=["solution"]
# **(a)** One mark each for the slopes, for the matrix, and for matching the check.
#
# **(c)** One mark for a labelled plot. Less contact lowers every entry of the matrix, and so its largest eigenvalue *(1 mark)*.

# %% tags=["solution"]
def multiplier(model, lam):
    S = model.disease_free(0)["S"]

    def slopes(t, x):
        E, I = x
        infections = model.beta(t) * S * I / lam
        onsets = model.sigma * E
        return [
            infections - onsets - model.mu * E,
            onsets - (model.mu + model.gamma) * I,
        ]

    first = solve_ivp(slopes, (0, 1), [1, 0], "DOP853", rtol=1e-9, atol=1e-30).y[:, -1]
    second = solve_ivp(slopes, (0, 1), [0, 1], "DOP853", rtol=1e-9, atol=1e-30).y[:, -1]
    return np.abs(np.linalg.eigvals(np.column_stack([first, second]))).max()


def above_two(lam):
    return np.log(multiplier(disease, lam) / 2)


doubling = brentq(above_two, 0.8, 1.1, rtol=1e-7)

lams = np.linspace(0.9, 1.1, 5)
plt.figure(figsize=(6, 2.5))
plt.plot(lams, [np.log(multiplier(disease, lam)) for lam in lams], "o-")
plt.axhline(0, color="black")
plt.xlabel("the divisor of β")
plt.ylabel("ln of the multiplier")
plt.show()

# %% tags=["hide-input", "solution"]
expect("4b", multiplier(disease, 0.95), "the multiplier")
expect("4d", doubling, "the divisor for doubling", 1e-4)

# %% [markdown] tags=["exercise"]
# **Exercise 5** (computer, ★★★, 30 minutes). A counterexample to "$R_0^T < 1$ eradicates the disease". Take $\delta = 1$, $p = 0$,
# $\beta_1 = \beta_0/2$ and the campaign `r=sl.Cosine(3, 3, peak=x)`, and keep the rest.
#
# **(a)** Find the $\beta_0$ that makes $R_0^T = 0.999$. Here $\hat S$ varies, so take its mean over
# `np.linspace(0, 1, 200, endpoint=False)`. As a check, $\beta_0$ should not depend on $x$. [2 marks]
#
# **(b)** Try $x = 0, 0.1, \dots, 0.9$, and report the largest growth rate of a few cases. [1 mark]
#
# **(c)** Why is that campaign the worst, and what becomes of the disease under it? [2 marks]

# %% [markdown] tags=["solution"]
# **(a)** Shifting the campaign shifts $\hat S$ and leaves its mean alone, so one $\beta_0$ serves every $x$.
#
# **(c)** Susceptibles build up while vaccination is slack. The worst campaign lets them peak together with contact *(1 mark)*, which a
# product of two means cannot see. Then $R_0 > 1$, and by Theorem 8 the disease persists *(1 mark)*.

# %% tags=["solution"]
trial = replace(disease, delta=1, p=0, r=sl.Cosine(3, 3))
mean_S = trial.disease_free(np.linspace(0, 1, 200, endpoint=False))["S"].mean()
leaving = (trial.mu + trial.sigma) * (trial.mu + trial.gamma)
contact = 0.999 * leaving / (trial.sigma * mean_S)

trial = replace(trial, beta=sl.Cosine(contact, contact / 2))
campaigns = [replace(trial, r=sl.Cosine(3, 3, peak=k / 10)) for k in range(10)]
fastest = max(campaign.growth_rate() for campaign in campaigns)

# %% tags=["hide-input", "solution"]
expect(
    "5a", contact, "$β₀$", working=f"0.999 × {leaving:.1f}/({sigma:g} × {mean_S:.0f})"
)
expect("5b", fastest, "the largest growth rate", 0.005)

# %% tags=["hide-input", "staff"]
# The solutions, and the values to check against, must hold for every student's numbers.
assert np.isclose(average, r_average(disease)) and disease.r0() < 1 < average
assert np.allclose(
    [model.r0(), slope], [disease.r0(), disease.growth_rate()], rtol=1e-4
)
doubled = replace(disease, beta=2 * beta0).simulate(start, until=300)
assert np.isclose(doubled.value("I", 300), level)
assert np.isclose(multiplier(disease, disease.r0()), 1)
assert np.isclose(r_average(campaigns[3]), 0.999) and fastest > 0
assert (
    round(
        Mine(2.2e6, 0.02, 38.5, 100, 0.85, 0.1, sl.Cosine(0.0019, 0.00152), 1).r0(), 4
    )
    == 0.9691
)

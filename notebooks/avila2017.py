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
# infects. The disease dies out if $R_0 < 1$, and persists if $R_0 > 1$. Every theorem and lemma holds in every case that we
# tried. The two printed values of $R_0$ are low by less than 0.1%, which changes neither example's outcome, and one closing
# suggestion about averages needs a repair.
#
# | Part of the paper | How it fared |
# |:--|:--|
# | Extinction: Theorems 1, 2 and 6, Lemmas 3 to 5 | Holds |
# | Persistence: Lemma 7, Theorem 8, Appendix B | Holds |
# | An infection law for people who take fright | Misses one assumption, but Theorem 8 survives |
# | The numbers of Examples 1 and 2 | Slightly off; one average belongs to another contact rate |
# | All five figures | Redrawn from their captions, and they behave as described |
# | The suggestion that an average overestimates $R_0$ | Not always; it does if it is taken in another way |

# %% tags=["hide-input", "staff"]
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

from dataclasses import dataclass, replace

import numpy as np
from scipy.integrate import odeint
from scipy.linalg import expm

import seirs_lib as sl
from seirs_lib.chapter import (
    Case, Chapter, Theorem, explore, plots, preset, says,
    AboveOne, BelowOne, exact_r0,  # hypotheses
    at_most, below, close, log_at_most, whether,  # comparisons
    dies_out, forgetting_time, persists, stays,  # the fate of a run
    check, control, counterexample, misprint, printed, proved, swept,  # evidence
)  # fmt: skip
from seirs_lib.models.comparison_equation import Scalar
from seirs_lib.papers import avila2017 as paper
from seirs_lib.papers.avila2017 import DISEASES, EXAMPLE_1, EXAMPLE_2, r_average, s_hat
from seirs_lib.proofs.intervals import surely_above, surely_below
from seirs_lib.proofs.periodic import thresholds
from seirs_lib.proofs.weighted_cases import climbs, floor

one = EXAMPLE_1.model
two = EXAMPLE_2.model

# %%
sweeps = True  # with False, Run All tries only your own parameters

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
# S' &= \mu N(1-p) - \beta(t) S f(I) \\
# &\quad - (\mu + r(t))\,S + \delta R, \\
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
# Here are the same equations as code, with the numbers of the paper's Example 2. [Figure 4](#check-figure-4) draws this run.

# %%
@dataclass(frozen=True)
class SeasonalSEIRS(sl.Model):
    N: float = 2_200_000
    mu: float = 0.02
    sigma: float = 38.5
    gamma: float = 100
    delta: float = 0
    p: float = 0.85
    a: float = 1
    beta: sl.Rate = sl.Cosine(0.005, 0.0002)
    r: sl.Rate = sl.Cosine(0.1, 0.004)

    infected = ("E", "I")

    def equations(self, S, E, I, R):
        births = self.mu * self.N
        infections = self.beta * S * I / (1 + self.a * I)
        net_doses = self.p * births + self.r * S - self.delta * R
        return {
            "S": births - net_doses - infections - self.mu * S,
            "E": infections - (self.mu + self.sigma) * E,
            "I": self.sigma * E - (self.mu + self.gamma) * I,
            "R": net_doses + self.gamma * I - self.mu * R,
        }


# %%
first_start = {"S": 1_500_000, "E": 400_000, "I": 40_000, "R": 260_000}
first_run = SeasonalSEIRS().simulate(first_start, until=60)

# %% tags=["hide-input"]
same = np.isclose(first_run.value("I", 60), EXAMPLE_2.run(60).value("I", 60))
says("the same equations", same)

# %% [markdown]
# ## See the threshold
#
# Here is the paper's Example 1, whose $R_0$ is 0.988. Lower its mean vaccination rate from 0.1 to 0.09 a year, and $R_0$ rises to 1.08. The
# cases then level off instead of dying out. On the site, every parameter can be changed here.

# %% tags=["hide-input"]
if sweeps:
    explore(
        "mean vaccination rate (per year)",
        np.linspace(0.08, 0.115, 29),
        lambda r_mean: paper.case(r_mean=r_mean),
        {"averaged number": r_average},
        100,
        "Example 1 as vaccination varies. The outbreak is too large to last, so the"
        " cases fall at first. These seasons are mild, and the average is near $R₀$.",
    )
    says("whose $R_0$ is 0.988", one.r0())
    says("rises to 1.08", paper.case(r_mean=0.09).model.r0())

# %% [markdown]
# ### Your own disease
#
# To run every check on your own disease, change the notebook's `parameters` cell, or [use `seirs run`](../book/rerun.md). The cell holds the
# paper's Example 1, and Example 2 is the same with `beta0 = 0.005`. Whoever is not in `S0`, `E0` or `I0` starts immune.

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

# While the cell above is unchanged, Example 2 stands in where R₀ > 1 is needed.
chapter = Chapter("avila2017", mine, examples=[EXAMPLE_1, EXAMPLE_2], sweeps=sweeps)

infected = {"$E(0) > 0$ and $I(0) > 0$": lambda c: min(c.start["E"], c.start["I"]) > 0}
supplied = {"$p < 1$ or $δ > 0$": lambda case: paper.inflow(case.model) > 0}
below_one = {"$R₀ < 1$": BelowOne(exact_r0)}
above_one = {"$R₀ > 1$": AboveOne(exact_r0)} | infected
chapter.your_run(
    {"exact $R₀$": exact_r0, "averaged number": r_average},
    [
        ("Theorem 6", below_one, "the disease dies out from any start"),
        ("Theorem 8", above_one, "the disease stays"),
    ],
)

# What the sections share: random diseases, and runs from a trace of infection
extinct = chapter.sample(DISEASES, 1, meeting=below_one)
endemic = chapter.sample(DISEASES, 2, meeting=above_one)
anywhere = extinct[:100] + endemic[:100]

TRACE = 1e-290


def stays_a_trace(case):
    return case.model.growth_rate() * case.model.period < 300


few = supplied | {"a trace that stays small for two periods": stays_a_trace}


def traced(m, E, I, until):
    """A run from the disease-free solution, with traces of E and I added."""
    S = min(m.disease_free(0.0)["S"], m.N)
    return m.simulate({"S": S, "E": E * TRACE, "I": I * TRACE}, until, rtol=1e-10)


def leading(m):
    """The logarithm of the largest multiplier of (E, I), and its eigenvector."""
    runs = traced(m, 1, 0, m.period), traced(m, 0, 1, m.period)
    logs = np.array([[run.log(name, m.period) for run in runs] for name in "EI"])
    values, vectors = np.linalg.eig(np.exp(logs - logs.max()))
    vector = vectors[:, values.real.argmax()].real  # the matrix is positive
    return np.log(values.real.max()) + logs.max() - np.log(TRACE), vector / vector.sum()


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
# $$
# \begin{aligned}
# E' &= \beta(t)\hat S(t) f'(0)\,I - (\mu+\sigma)E, \\
# I' &= \sigma E - (\mu+\gamma)I.
# \end{aligned}
# $$
#
# One period, of length $LT$, multiplies the vector $(E, I)$ by a fixed matrix, the *monodromy matrix*. Its eigenvalues are the *multipliers*.
# Divide $\beta$ by $R_0$, and the largest multiplier is 1. The shortcut instead replaces $\beta$
# and $\hat S$ by their means, written $[\beta]$ and $[\hat S]$. This gives the *averaged number*
#
# $$
# R_0^T = \frac{\sigma f'(0)\,[\beta]\,[\hat S]}{(\mu+\sigma)(\mu+\gamma)}.
# $$

# %% [markdown]
# The paper takes the exact $R_0$ from [Bacaër and Guernaoui, and Wang and Zhao](../book/about.md#earlier-work). With $f(I) = I$ its model is that of
# [the 2005 paper](moneim2005.ipynb), and it credits Bai and Zhou with the threshold for that case. It adapts their arguments to any allowed $f$.
#
# > **Theorem 2.** The disease-free solution is stable if $R_0 < 1$, in that small disturbances fade. It is unstable if $R_0 > 1$.
#
# ### Why it is true
#
# 1. Each of $E$ and $I$ feeds the other, so every entry of the monodromy matrix is positive. *Perron's theorem* says of any such
#    matrix that its largest eigenvalue is a positive number, with a positive eigenvector.
# 2. Start on that eigenvector, and each period repeats the last, scaled by the multiplier. So an outbreak is a steady
#    trend $e^{gt}$ times a seasonal pattern ([Lemma 3](#the-tools-for-extinction)), and $g$ is its *growth rate*.
# 3. More contact means a larger multiplier. It is 1 when $\beta$ is divided by $R_0$. So $g < 0$ if $R_0 < 1$, and $g > 0$ if $R_0 > 1$.
# 4. A disturbance of $S$ alone always fades, at the rate $\mu + r + \delta$. So the sign of $g$ decides.
#
# ### Does it hold?
#
# Here is the theorem as code. A *case* is a model with a start. `leading` measures the monodromy matrix on the full
# nonlinear model, from a trace of $E$ or of $I$. `s_recovers` tests step 4. An `error` other than 1 gives the test a wrong $R_0$.

# %% tags=["hide-input"]
def s_recovers(m):
    """Whether one period shrinks a disturbance of S as the paper's (24) says."""
    S = s_hat(m, 0.0)
    later = m.simulate({"S": S / 2}, m.period, rtol=1e-11).value("S", m.period)
    left = (S - later) / (S / 2)
    predicted = np.exp(-paper.exponent(m, m.period))
    return close("a disturbance of $S$ fades", left, predicted, 1e-8, scale=1)


off_the_threshold = {"$R₀ ≠ 1$": lambda case: abs(case.model.r0() - 1) > 1e-8} | few


# %%
@chapter.theorem("theorem-2", given=off_the_threshold)
def theorem_2(case, error=1.0):
    log_multiplier, _ = leading(case.model)
    if error * case.model.r0() < 1:
        agrees = log_at_most("the multiplier is below 1", log_multiplier, 0)
    else:
        agrees = log_at_most("the multiplier is above 1", 0, log_multiplier)
    return agrees & s_recovers(case.model)


# %% [markdown]
# We try every theorem on your disease, on a *sweep* of random diseases that meet its hypothesis, and on a *control*, where the test ought to fail.
# The sweeps have five kinds of $f$, and seasons that swing by up to 90%.

# %% tags=["hide-input"]
def matrix_27(case):
    """The paper's (27) is diagonal in the basis of eigenvectors that its (26) uses."""
    m = case.model
    V = paper.transitions(m)
    true = expm(-V * m.period)
    moved = true @ paper.psi(m, 0)
    in_basis = np.linalg.solve(paper.psi(m, 0), moved)
    diagonal = np.diag(np.exp(-np.diag(V) * m.period))
    size = true.max()
    solves = close("(26) is a solution", paper.psi(m, m.period), moved, 1e-8, size)
    return solves & close("(27), in that basis", in_basis, diagonal, 1e-8, size)


@chapter.exhibit
def theorem_2_tried():
    theorem_2.verdict(
        "The disease-free solution is stable if $R₀ < 1$ and unstable if $R₀ > 1$.",
        theorem_2.sweep(extinct, "$R₀ < 1$"),
        theorem_2.sweep(endemic, "$R₀ > 1$"),
        swept(matrix_27, anywhere, what="the matrices in the proof"),
        theorem_2.control("an $R₀$ 2% too large in Example 1", EXAMPLE_1, error=1.02),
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
#
# ### Does it hold?
#
# A small $I$ may be only a trough, so `dies_out` [runs on until the trend is clear, or gives up](../book/methods.md#what-a-numerical-check-can-show).
# The first control breaks step 1. It keeps the $R_0$ of Example 1, but lets cases reinforce each other, and a large outbreak then sustains itself.

# %% tags=["hide-input"]
theorem_6 = Theorem(chapter, "theorem-6", dies_out, below_one)


@chapter.exhibit
def theorem_6_tried():
    reinforced = EXAMPLE_1.but(incidence=lambda I: I * (1 + I) / (1 + 0.1 * I**2))
    # Only where Ŝ swings widely can a test tell R₀ from an average that is too low.
    swings = {"L": 1, "r": 3, "campaign": 0.9, "delta": 1, "waning": 1, "season": 0.25}
    swinging = chapter.sample(DISEASES, 5, meeting=below_one, count=50, **swings)
    theorem_6.verdict(
        "If $R₀ < 1$, the disease dies out from every start.",
        theorem_6.sweep(extinct),
        theorem_6.sweep(swinging, "strong yearly campaigns, and short immunity"),
        theorem_6.control("Example 1 with $f(I) = I(1 + I)/(1 + 0.1I²)$", reinforced),
        theorem_6.control("Example 2, where $R₀ > 1$", EXAMPLE_2),
    )
    says("It keeps the $R_0$ of", abs(reinforced.model.r0() - one.r0()) < 1e-8)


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
# 4. **So the infection keeps returning to $\alpha$, and cannot sink far in between.** Even with no new infections, $E$ and $I$ fall no
#    faster than people leave them ([Lemma 7](#the-tools-for-persistence)). Step 1 takes at most a fixed time, from any $S$, and then the cases grow again. A fall of
#    bounded speed for a bounded time has a bounded depth, and that depth gives $\varepsilon$.
#
# Step 4 is the idea only. The paper completes it by quoting the *acyclicity theorem* on uniform persistence, which gives no value for $\varepsilon$.

# %% tags=["hide-input", "illustration"]
def three_sizes(S0=55000, powers=(4, -2, -8)):
    axes = plots.panels(2, height=2.8, sharey=True)
    for ax, case, until in [(axes[0], EXAMPLE_1, 12), (axes[1], EXAMPLE_2, 2)]:
        for power, dashes in zip(powers, ["-", "--", "-."], strict=False):
            outbreak = case.but(start={"S": S0, "E": 10.0**power, "I": 10.0**power})
            style = {"linestyle": dashes, "label": f"from $10^{{{power}}}$"}
            plots.curve(ax, outbreak, "I", until, log=True, **style)
        title = f"{case.name}: $R₀$ = {case.model.r0():.3f}"
        plots.label(ax, "infectious people $I$", title)
    plots.show(
        axes,
        "Outbreaks of three sizes, from $S$ = 55,000 and $E = I$. Below the threshold"
        " all fall at the same rate. Above it, all end on the same yearly cycle.",
        legend="below",
    )


three_sizes()


# %% [markdown]
# ### Does it hold?
#
# The disease must stop falling, in a long run. But no run can show that one floor serves all starts. So `climbs` also tests, from nine starts of each disease, the key step of
# [our own proof of the theorem](../book/beyond/threshold.ipynb#above-1-the-disease-stays): while a weighted count of the cases is below a level $u^*$, a measure of the outbreak must rise.
# The second control shows that in Example 2 it would notice a level three times too high.

# %% tags=["hide-input"]
@chapter.theorem("theorem-8", given=above_one)
def theorem_8(case, level=1):
    if case.model.growth_rate() <= 0:  # as in a control: there is no floor to test
        return stays(case)
    bound = floor(case.model)
    bound = replace(bound, log_u_star=bound.log_u_star + np.log(level))
    return stays(case) & climbs(case, bound)


theorem_8.verdict(
    "If $R₀ > 1$, $E$ and $I$ stay above a floor that does not depend on the start.",
    theorem_8.sweep(endemic),
    theorem_8.control("Example 1, where $R₀ < 1$", EXAMPLE_1),
    theorem_8.control("Example 2 with $3u^*$ for $u^*$", EXAMPLE_2, level=3),
)


# %% [markdown]
# ## The paper's figures and numbers
#
# The paper prints every parameter and the start. Our copy has the captions but few of the axes, so the spans of time are ours.
#
# ### Figure 1, and a polynomial that strays
#
# [The formula for $\hat S$](#solutions-make-sense) has an integral with no closed form. So the paper replaces $\hat S$ by its Taylor polynomial about $t = 0$, "of order
# $t^{10}$". That may mean degree 9, with a remainder of that order, or degree 10.

# %% tags=["hide-input"]
@chapter.exhibit
def figure_1(N=2200000, mu=0.02, p=0.85, delta=0.0, r_mean=0.1, r_amplitude=0.004):
    r = sl.Cosine(r_mean, r_amplitude)
    m = replace(one, N=N, mu=mu, p=p, delta=delta, r=r)
    t = np.linspace(0, 1, 201)
    axes = plots.panels(2)
    for ax, title in [(axes[0], "(a) $Ŝ(t)$"), (axes[1], "(b) its Taylor polynomial")]:
        ax.plot(t, s_hat(m, t), label=r"$\hat S$")
        plots.label(ax, "susceptible people", title)
    for degree, dashes in [(9, "--"), (10, "-.")]:
        axes[1].plot(t, paper.taylor(m, degree)(t), dashes, label=f"degree {degree}")
    plots.show(
        axes,
        "**Figure 1 of the paper,** under both readings of the order. The error at"
        " $t = 1$ is several times the whole wave, though under 1% of $Ŝ$.",
    )


@chapter.exhibit
def figure_1_verdict():
    t = np.linspace(0, 1, 201)
    wave = s_hat(one, t)
    ninth = paper.taylor(one, 9)(t)
    tenth = paper.taylor(one, 10)(t)
    top = wave.max()
    peak = below("the peak is between 55,030 and 55,040", [55030, top], [top, 55040])
    follows = close("it is $Ŝ$ up to $t = 0.25$", ninth[:51], wave[:51], 1e-6)
    chapter.claim(
        "figure-1",
        "$Ŝ$ is a small yearly wave about 55,000, which its Taylor polynomial follows"
        " at first and then falls far below.",
        check("(a)", close("$Ŝ(1) = Ŝ(0)$", wave[-1], wave[0], 1e-10) & peak),
        check("(b)", follows & below("it ends below 54,800", ninth[-1], 54800)),
    )
    says("reaches lower than either of ours", min(*ninth, *tenth) > 53800)


# %% [markdown]
# The tick labels that survive in our copy seem to run from 55,000 to 55,030 in (a), and from 53,800 to 54,800 in (b). So the
# paper's polynomial also strays. Its axis reaches lower than either of ours does, so it may not be quite ours.
#
# ### Figures 2 and 3: the disease dies out
#
# Both show <span data-preset="example-1">Example 1</span>, whose $R_0$ is just below 1.

# %% tags=["hide-input"]
WORDS = {"S": "susceptible", "E": "exposed", "I": "infectious", "R": "immune"}
YEAR_200 = np.linspace(199, 200, 41)
preset("example-1", EXAMPLE_1, "Example 1 (Figures 1 to 3)", until=100)
preset("example-2", EXAMPLE_2, "Example 2 (Figures 4 and 5)", until=100)


def two_compartments(names, rows=2, **parameters):
    """Panels of two compartments over 100 years, and then their close-ups."""
    case = paper.case(**parameters)
    axes = plots.panels(2, rows, height=2.4 if rows == 2 else 3.1)
    for k, ax in enumerate(axes):
        name = names[k % 2]
        since, until = (0, 100) if k < 2 else (197, 200)
        if name in "EI":
            plots.curve(ax, case, name, until, since, log=k < 2, color=plots.RED, lw=1)
        else:
            t = case.times(since, until)
            plots.curve(ax, case, name, until, since, label="solution")
            free = case.model.disease_free(t)[name]
            ax.plot(t, free, "k--", linewidth=1, label="disease-free")
        title = f"({'ab'[k % 2]})" + ("" if k < 2 else ", close up")
        plots.label(ax, f"{WORDS[name]} ${name}$", title)
    return axes


def fades_at_its_rate(name):
    run = EXAMPLE_1.run(300)
    slope = (run.log(name, 300) - run.log(name, 200)) / 100
    g = one.growth_rate()
    falls = below("$g < 0$", g, 0)
    return close("it ends at the growth rate $g$", slope, g, 1e-5) & falls


@chapter.exhibit
def figure_2(
    N=2200000, mu=0.02, sigma=38.5, gamma=100.0, p=0.85, delta=0.0,
    beta0=0.0018, beta1=0.0002, r_mean=0.1, r_amplitude=0.004, L=1, a=1.0,
    S0=1500000, E0=400000, I0=40000,
):  # fmt: skip
    plots.show(
        two_compartments("EI", rows=1, **locals()),  # locals() holds the arguments
        "**Figure 2 of the paper,** on a log scale. The first wave is over in months."
        " A few cases linger for decades, while susceptibles are still in excess.",
    )


chapter.claim(
    "figure-2",
    "In Example 1, $E$ and $I$ tend to zero.",
    check("(a) $E$", fades_at_its_rate("E")),
    check("(b) $I$", fades_at_its_rate("I")),
)


@chapter.exhibit
def figure_3(
    N=2200000, mu=0.02, sigma=38.5, gamma=100.0, p=0.85, delta=0.0,
    beta0=0.0018, beta1=0.0002, r_mean=0.1, r_amplitude=0.004, L=1, a=1.0,
    S0=1500000, E0=400000, I0=40000,
):  # fmt: skip
    plots.show(
        two_compartments("SR", **locals()),
        "**Figure 3 of the paper,** with our close-ups. Vaccination and deaths drain"
        " $S$, far more than infection does.",
        legend="below",
    )


@chapter.exhibit
def figure_3_verdict():
    end = EXAMPLE_1.run(200).at(YEAR_200)
    free = s_hat(one, YEAR_200 - 199)
    within = below("it is within 1,000 of 55,000", abs(end["S"] - 55000), 1000)
    chapter.claim(
        "figure-3",
        "In Example 1, $S$ tends to $Ŝ$, which is about 55,000, and $R$ to $N − Ŝ$.",
        check("(a) In year 200", close("$S = Ŝ$", end["S"], free, 1e-7) & within),
        check("(b) In year 200", close("$R = N − Ŝ$", end["R"], one.N - free, 1e-7)),
    )


# %% [markdown]
# ### Figures 4 and 5: the disease stays
#
# In <span data-preset="example-2">Example 2</span> it persists, but with only about two people infectious in over two million. The reason is $a = 1$: then $f(I) < 1$,
# so any number of cases together infect less than a single case would without saturation. That is also why Figures 3
# and 5 look alike until you come close. With whole people, [chance would soon end such an infection](../book/beyond/chance.ipynb).
# That is no fault in the paper, whose model is deterministic.

# %% tags=["hide-input"]
def settles(name):
    """Whether a compartment of Example 2 ends on a yearly cycle."""
    last, before = EXAMPLE_2.run(200).value(name, [YEAR_200, YEAR_200 - 1])
    return close(f"${name}$ repeats yearly", last, before, 1e-6)


@chapter.exhibit
def figure_4(
    N=2200000, mu=0.02, sigma=38.5, gamma=100.0, p=0.85, delta=0.0,
    beta0=0.005, beta1=0.0002, r_mean=0.1, r_amplitude=0.004, L=1, a=1.0,
    S0=1500000, E0=400000, I0=40000,
):  # fmt: skip
    axes = two_compartments("EI", **locals())
    plots.show(axes, "**Figure 4 of the paper,** with our close-ups.")


@chapter.exhibit
def figure_4_verdict():
    end = EXAMPLE_2.run(200).at(YEAR_200)
    by_scipy = replace(EXAMPLE_2, second_solver=True).run(20).at(20)
    ours = [EXAMPLE_2.run(200).value(name, 20) for name in by_scipy]
    chapter.claim(
        "figure-4",
        "In Example 2, $E$ and $I$ persist on a yearly cycle.",
        check("(a)", settles("E") & below("$1 < E$", 1, end["E"])),
        check("(b)", settles("I") & persists(EXAMPLE_2)),
        check("By SciPy", close("year 20", ours, list(by_scipy.values()), 1e-6)),
    )
    says("only about two people infectious", round(end["I"].mean()) == 2)


@chapter.exhibit
def figure_5(
    N=2200000, mu=0.02, sigma=38.5, gamma=100.0, p=0.85, delta=0.0,
    beta0=0.005, beta1=0.0002, r_mean=0.1, r_amplitude=0.004, L=1, a=1.0,
    S0=1500000, E0=400000, I0=40000,
):  # fmt: skip
    plots.show(
        two_compartments("SR", **locals()),
        "**Figure 5 of the paper,** with our close-ups.",
        legend="below",
    )


@chapter.exhibit
def figure_5_verdict():
    end = EXAMPLE_2.run(200).at(YEAR_200)
    free = s_hat(two, YEAR_200 - 199)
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
# multiplier is 1. Our values differ in the later digits, so we confirm each with a second solver, and [enclose it](../book/methods.md#what-is-proved) by interval arithmetic. Both of the paper's
# conclusions stand. The average in Example 2 is a separate slip: it belongs to $\beta_0 = 0.006$. For $\beta_0 = 0.005$ it is 2.7480, only just above $R_0$.

# %% tags=["hide-input"]
# The averaged number is this factor times β₀. Quadrature gives all the printed digits.
factor = 38.5 * s_hat(one, paper.grid(one)).mean() / (38.52 * 100.02)


def by_lsoda(m, lam):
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
    agrees = close("the multiplier is 1 at $λ = R₀$", by_lsoda(m, m.r0()), 1, 1e-7)
    return check("Our $R₀$, by SciPy's LSODA", agrees)


def excludes(m, r0, average):
    enclosed = thresholds(m)
    return proved(
        "the printed $R₀$ is too low, and the printed average too high",
        surely_above("$R₀$", enclosed.r0, r0, 6)
        & surely_below("the averaged number", enclosed.product_of_means, average, 6),
    )


def in_order(label, least, middle, greatest):
    return below(label, [least, middle], [middle, greatest])


@chapter.exhibit
def example_1():
    at = "The multiplier of Example 1 at $λ = {}$ (to five places)"
    order = in_order("$R₀ < R₀^T < 1$", one.r0(), r_average(one), 1)
    chapter.claim(
        "example-1",
        f"$R₀$ is below 1 in Example 1, as printed, but its value is {one.r0():.7f}.",
        printed("$R₀$ of Example 1", "0.9872355", one.r0()),
        second_opinion(one),
        excludes(one, "0.9873", "0.9894"),
        printed("The averaged number of Example 1", "0.9894064741", factor * 0.0018),
        printed(at.format(0.9872), "1.00120", by_lsoda(one, 0.9872)),
        printed(at.format(0.9873), "0.99783", by_lsoda(one, 0.9873)),
        check("The conclusion", order & dies_out(EXAMPLE_1)),
    )


@chapter.exhibit
def example_2():
    slip = close("(79) at $β₀ = 0.006$", 549.6702634 * 0.006, 3.298021580, 1e-9)
    order = in_order("$1 < R₀ < R₀^T$", 1, two.r0(), r_average(two))
    chapter.claim(
        "example-2",
        f"$R₀$ is above 1 in Example 2, as printed, but its value is {two.r0():.5f},"
        " and its average belongs to $β₀ = 0.006$.",
        printed("$R₀$ of Example 2", "2.7456", two.r0(), upper="2.7457"),
        second_opinion(two),
        excludes(two, "2.7457", "3.298"),
        printed("The averaged number of Example 2", "3.298021580", factor * 0.005),
        check("The printed average", slip),
        check("The conclusion", order & persists(EXAMPLE_2)),
    )
    says("it is 2.7480", r_average(two))


# %% [markdown]
# The Taylor polynomial is the likely cause. With degree 9 in place of $\hat S$ we get 0.98725 and 2.7454, which have nearly, but not exactly, the printed errors. With degree 30 the error is gone.
#
# > **Equation (79).** $R_0^T = 549.6702634\,\beta_0$, which exceeds 1 when $\beta_0 > 0.001819272510$.
#
# By hand, $[\hat S]$ is very nearly $\mu N(1-p)/(\mu + [r]) = 55{,}000$, so the factor is $38.5 \times 55{,}000/(38.52 \times 100.02)$, which is 549.60.
# The printed factor is about 0.01% too large. The polynomial does not explain this: under both readings its mean is too low.

# %% tags=["hide-input"]
@chapter.exhibit
def equation_79():
    again = r_average(one) / 0.0018
    chapter.claim(
        "equation-79",
        "The averaged number is $β₀$ times a factor slightly below the printed one.",
        printed("The factor of $β₀$ in (79)", "549.6702634", factor),
        printed("The $β₀$ at which $R₀^T = 1$", "0.001819272510", 1 / factor),
        check("Again, from the solver's $Ŝ$", close("the factor", again, factor, 1e-8)),
    )
    means = [paper.taylor(one, degree).integ()(1) for degree in (9, 10)]
    says("which is 549.60", 38.5 * 55000 / (38.52 * 100.02))
    says("about 0.01% too large", 549.6702634 / factor - 1)
    says("under both readings its mean is too low", max(means) < 55000)
    ninth = [paper.with_taylor(m, 9).r0() for m in (one, two)]
    says("we get 0.98725 and 2.7454", *ninth)
    says("the error is gone", abs(paper.with_taylor(one, 30).r0() - one.r0()) < 1e-7)
    says("low by less than 0.1%", min(0.9872355 / one.r0(), 2.7456 / two.r0()) > 0.999)


# %% [markdown]
# ## Does the average overestimate $R_0$?
#
# > **Section 5.** In both examples $R_0^T > R_0$, which suggests that the averaged number overestimates the threshold.
#
# The paper offers this as a suggestion, not a theorem, and it is true of both examples. If it were always true, then
# $R_0^T < 1$ would be a safe test for eradication, and it is not. The averaged number multiplies two means, and so it misses
# whether susceptibles are plentiful *at the same time* as contact is high.
#
# For that to matter, $\hat S$ must swing widely. So let immunity last a year, and let a yearly campaign
# <span data-preset="mistimed">peak at the wrong time</span>, about four months after contact does. We change Example 1 to $N = 10^6$, $a = 0$, $\delta = 1$, $p = 0.01$,
# $r = 3 + 2.97\cos 2\pi(t - 0.35)$ and $\beta = 0.000363\,(1 + 0.25\cos 2\pi t)$. Interval arithmetic
# then proves that $R_0^T < 1 < R_0$: they are 0.996 and 1.004. By Theorem 8 the disease stays.

# %% tags=["hide-input"]
preset("mistimed", paper.MISTIMED, "A mistimed campaign", until=100)
preset("false-alarm", paper.FALSE_ALARM, "A false alarm", until=20)


@chapter.exhibit
def the_suggestion():
    enclosed = thresholds(paper.MISTIMED.model)
    both = below("$R₀ < R₀^T$", [one.r0(), two.r0()], [r_average(one), r_average(two)])
    low = surely_below("$R₀^T$", enclosed.product_of_means, 1, places=6)
    grows = surely_above("$R₀$", enclosed.r0, 1, places=6)
    all_clear = {"$R₀^T < 1$": BelowOne(r_average)}
    claimed = "Section 5 suggests that the averaged number (77) overestimates $R₀$"
    instead = "It can lie on either side. With the mean of $βŜ$ it is an upper bound"
    chapter.claim(
        "average-overestimates",
        "The paper suggests that the averaged number overestimates $R₀$, but it can lie"
        " below 1 while the disease persists.",
        check("Both of the paper's examples", both, cases=2),
        counterexample(dies_out, paper.MISTIMED, all_clear, claimed, instead),
        proved("that case", low & grows),
        kind="suggestion",
    )
    mistimed, alarm = paper.MISTIMED.model, paper.FALSE_ALARM
    says("they are 0.996 and 1.004", r_average(mistimed), mistimed.r0())
    says("gives 0.969 and 1.044", alarm.model.r0(), r_average(alarm.model))
    says("and the disease does die out", bool(dies_out(alarm)))


# %% [markdown]
# That an average can err either way is not new: [Wang and Zhao](../book/about.md#earlier-work) show it for periodic models in general. Much of the
# suggestion survives. It is true whenever $\beta$ or $r$ is constant, and always if [the product $\beta\hat S$ is averaged](../book/beyond/averages.ipynb#average-the-product).
#
# The paper also asks for a case with $R_0 < 1 < R_0^T$, and predicts that the disease will die out in it. Example 1 with
# <span data-preset="false-alarm">strong seasons</span>, $\beta = 0.0019\,(1 + 0.8\cos 2\pi t)$, gives 0.969 and 1.044, and the disease does die out.
#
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
# (A3) says that $f(I)/I$ never rises. Our copy does not tell $<$ from $\le$. We read (A4) and (A5) as above,
# because the paper counts $f(I) = I$ as allowed. The test takes derivatives by differences, over six powers of ten.

# %% tags=["hide-input"]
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


@chapter.theorem("assumptions")
def assumptions(case):
    f = case.model.incidence  # its k is the paper's a
    return allowed(f, curvature=-2 * f.k, size=1 / max(f.k, 1e-12))


def under_tangent(f, N):
    I = N * np.geomspace(1e-12, 1, 121)
    return at_most("$f(I) ≤ f′(0)I$", list(map(f, I)), paper.slope(f) * I, tol=1e-12)


def convex(I):
    return I * (1 + I)


@chapter.exhibit
def assumptions_tried():
    laws = map(sl.Saturating, np.geomspace(1e-8, 1e4, 200))
    saturating = [EXAMPLE_1.but(incidence=f) for f in laws]
    assumptions.verdict(
        "The incidence $I/(1 + aI)$ meets (A1) to (A5).",
        assumptions.sweep(saturating, "$a$ from $10^{−8}$ to $10^4$"),
        *(
            check(f"Also in our sweeps: {name}", allowed(f, curvature, size=100))
            for name, (f, curvature) in list(paper.incidences(0.01, 1.5).items())[2:]
        ),
        control("$f(I) = I(1 + I)$", allowed(convex, 2, 1)),
    )


# %% [markdown]
# **Does it hold when people take fright?** The introduction and the conclusion both count $f(I) = I/(1+kI^q)$ among the allowed functions. For $q > 1$ it rises
# and then falls, as when news of an epidemic keeps people at home. But then $f''(0) = 0$, so (A5) asks for
# $f(I) \ge I$, and that is false for every $I > 0$. As printed, Theorem 8 does not cover $q > 1$.
#
# The repair is easy. Appendix D uses (A4) and (A5) only to show that $f(I)/I$ is nearly $f'(0)$ when $I$ is small, and
# that is what a derivative means. For any $\eta > 0$ we have $f(I) \ge (1-\eta)f'(0)I$ once $I$ is small enough.
# So the proof goes through with (A1) to (A3) alone. (In our copy, the last line of (D.4) has $\mu+\sigma$ for $\mu+\gamma$.)

# %% tags=["hide-input"]
def nearly_linear(f):
    I = (0.01 / f.k) ** (1 / f.q) * np.geomspace(1e-6, 1, 61)
    return at_most("$f(I) ≥ 0.99f′(0)I$ near zero", 0.99 * paper.slope(f) * I, f(I))


def proof_goes_through(case):
    m = case.model
    bounded = under_tangent(m.incidence, m.N) & nearly_linear(m.incidence)
    return bounded & stays(case) & climbs(case, floor(m))


@chapter.exhibit
def taking_fright():
    f = sl.Saturating(k=1, q=2)
    frightened = chapter.sample(DISEASES, 3, meeting=above_one, count=100, kind=5)
    chapter.claim(
        "incidence-family",
        "For $q > 1$ the incidence $I/(1 + kI^q)$ misses (A5), but the conclusion of"
        " Theorem 8 still holds.",
        misprint(
            "$I/(1 + kI^q)$ with $q > 1$ meets (A5)",
            above_parabola(f, 0, np.geomspace(1e-5, 1e-3, 21)),
            "it meets $f(I) ≥ (1 − η)f′(0)I$ for small $I$, which is enough",
            nearly_linear(f),
        ),
        check("Example 2 with $f(I) = I/(1 + I²)$", stays(EXAMPLE_2.but(incidence=f))),
        swept(proof_goes_through, frightened, above_one, "$q$ from 1.05 to 4"),
        control("Example 1 with the same $f$", stays(EXAMPLE_1.but(incidence=f))),
    )


# %% [markdown]
# ### Solutions make sense
#
# > **Theorem 1.** A solution that starts non-negative stays non-negative, and $S + E + I + R$ stays equal to $N$.
#
# Our solver follows all four equations and never clips a value at zero, so both parts are real tests.

# %% tags=["hide-input"]
@chapter.theorem("theorem-1")
def theorem_1(case, names="SEIR"):
    run = case.run(30)
    values = np.array([run.value(name, case.times(0, 30)) for name in names])
    N = values[:, 0].sum()
    signs = at_most("none is negative", 0, values, scale=N)
    return signs & close("the sum is $N$", values.sum(axis=0), N, 1e-7)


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
# We start the full model at that $\hat S(0)$, and see whether it follows the formula. Equation (81) prints the constants for Example 1. Its $\hat S(0)$ is off by only four parts in a billion.

# %% tags=["hide-input"]
@chapter.theorem("disease-free", given=supplied)
def disease_free(case, formula=s_hat):
    m = case.model
    t = case.times(0, m.period, 41)
    S = formula(m, t)
    run = m.simulate({"S": min(S[0], m.N)}, 2 * m.period, rtol=1e-11)
    follows = close("(10)", run.value("S", [t, t + m.period]), [S, S], 1e-8)
    return follows & below("$0 < Ŝ$", 0, S) & at_most("$Ŝ ≤ N$", S, m.N, tol=1e-12)


def flat(m, t):
    return np.full_like(t, 55000)


@chapter.exhibit
def disease_free_tried():
    sine = paper.exponent(one, 0.25) - paper.exponent(one, 1) / 4
    disease_free.verdict(
        "(10) and (11) are right. Only the last digits of $Ŝ(0)$ in (81) differ.",
        disease_free.sweep(anywhere),
        printed("$Ŝ(0)$ in (81)", "54999.33689", s_hat(one, 0.0)),
        printed("The factor $c$ in (81)", "6600.0", paper.inflow(one)),
        printed("The factor of the sine in (81)", "0.0006366197724", sine),
        disease_free.control("the constant 55,000 for $Ŝ$", EXAMPLE_1, formula=flat),
    )
    says("four parts in a billion", round(1 - 54999.33689 / s_hat(one, 0.0), 9) == 4e-9)


# %% [markdown]
# ### The tools for extinction
#
# The proof of Theorem 2 gives the matrix (27) as diagonal. That is right in the basis of eigenvectors that (26) uses, which exists if $\gamma \ne \sigma$.
# In the coordinates $(E, I)$ it is triangular, with the same eigenvalues, and the proof uses nothing else.
#
# > **Lemma 3.** Let $A(t)$ be a continuous periodic matrix that is *cooperative* (no negative entry off the diagonal) and
# > *irreducible* (each component feeds every other, perhaps indirectly). Then $x' = A(t)x$ has a solution $e^{gt}v(t)$ with $v$
# > positive and periodic, where $g$ is the logarithm of the largest multiplier, divided by the period.
#
# We start the linear equations on the measured eigenvector, divide out the trend, and see whether the rest repeats.
#
# > **Lemma 4.** $f(I) \le f'(0)\,I$ for all $I \ge 0$.
#
# > **Lemma 5.** In the long run $S$ does not exceed $\hat S$. More exactly, by (32),
# >
# > $$S(t) - \hat S(t) \le (S(0) - \hat S(0))\,e^{-P(t)}.$$

# %% tags=["hide-input"]
@chapter.theorem("lemma-3", given=few)
def lemma_3(case, g=None):
    m = case.model
    t = case.times(0, 2 * m.period, 41)
    _, v0 = leading(m)
    run = traced(m, *np.abs(v0), t[-1])
    log_v = np.array([run.log("E", t), run.log("I", t)]) - (g or m.growth_rate()) * t
    repeats = close("$v$ repeats", log_v[:, 20:], log_v[:, :21], 1e-6, scale=1)
    return below("$0 < v(0)$", 0, v0) & repeats


@chapter.exhibit
def lemma_3_tried():
    F = [[0, one.beta.mean * s_hat(one, paper.grid(one)).mean()], [0, 0]]
    g = np.linalg.eigvals(F - paper.transitions(one)).real.max()
    lemma_3.verdict(
        "The linear equations have a solution $e^{gt}v(t)$, with a periodic $v > 0$.",
        lemma_3.sweep(anywhere),
        lemma_3.control("the growth rate of Example 1, once averaged", EXAMPLE_1, g=g),
    )


@chapter.theorem("lemma-4")
def lemma_4(case, f=None):
    return under_tangent(f or case.model.incidence, case.model.N)


lemma_4.verdict(
    "The incidence function lies under its tangent at zero.",
    lemma_4.sweep(anywhere),
    lemma_4.control("$f(I) = I(1 + I)$, which misses (A3)", EXAMPLE_1, f=convex),
)


@chapter.theorem("lemma-5")
def lemma_5(case, speed=1):
    m = case.model
    t = case.times(0, 10 * forgetting_time(m))
    excess = case.run(t[-1], rtol=1e-10).value("S", t) - m.disease_free(t)["S"]
    bound = excess[0] * np.exp(-speed * paper.exponent(m, t))
    return at_most("(32)", excess, bound, tol=1e-8, scale=m.N)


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
# The bounds are what would be left if nobody new came in.
#
# > **Equation (56).** The only solutions that keep $E = 0$ or $I = 0$ for ever are those with no infection at all.

# %% tags=["hide-input"]
@chapter.theorem("lemma-7", given=infected)
def lemma_7(case, speed=1):
    m = case.model
    t = case.times(0, 20)[1:]
    run = case.run(20)
    E = np.log(case.start["E"]) - speed * (m.mu + m.sigma) * t
    I = np.log(case.start["I"]) - speed * (m.mu + m.gamma) * t
    return log_at_most("the bounds", [E, I], [run.log("E", t), run.log("I", t)], 1e-6)


lemma_7.verdict(
    "$E$ and $I$ stay positive, above the bounds (53) and (55).",
    lemma_7.sweep(anywhere),
    lemma_7.control("a decay a tenth as fast, in Example 1", EXAMPLE_1, speed=0.1),
)


@chapter.theorem("equation-56", given=infected | supplied)
def equation_56(case, emptied=("E", "I")):
    period = case.model.period
    logs = []
    for names in emptied:
        run = case.but(start=case.start | dict.fromkeys(names, 0)).run(period)
        logs += [run.log(name, period) for name in "EI"]
    return whether(min(logs) > -np.inf, "both are positive", "one is still zero")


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
# It is positive only while $2\delta\alpha < c$, as the control shows. The proof takes $\alpha$ small, so this does no harm.

# %% tags=["hide-input"]
def attracts(case, t, alpha):
    m = case.model
    force = paper.slope(m.incidence) * alpha

    def slope(S, t):
        loss = m.beta(t) * force + m.mu + m.r(t) + m.delta
        return paper.inflow(m, alpha) - loss * S

    S0 = case.start["S"]
    solved = odeint(slope, S0, t, rtol=1e-10, atol=1e-12 * m.N, mxstep=10**5)[:, 0]
    cycle = s_hat(m, t, alpha)
    predicted = cycle + (S0 - cycle[0]) * np.exp(-paper.exponent(m, t, alpha))
    return close("(B.13)", solved, predicted, 1e-7, scale=m.N)


@chapter.theorem("appendix-b", given=supplied)
def appendix_b(case, alpha=None):
    m = case.model
    depletion = m.beta.mean * paper.slope(m.incidence) * forgetting_time(m)
    alpha = alpha or 0.2 / (depletion + 2 * m.delta / paper.inflow(m))
    t = case.times(0, m.period, 21)
    cycle = s_hat(m, t, alpha)
    far, near = (abs(s_hat(m, t, alpha / k) - s_hat(m, t)).max() for k in (100, 1000))
    return (
        close("periodic", cycle[-1], cycle[0], 1e-9)
        & below("positive", 0, cycle)
        & attracts(case, t, alpha)
        & close("a tenth of $α$ leaves a tenth of the distance", near, far / 10, 0.01)
    )


short_lived = EXAMPLE_1.but(delta=1, beta=sl.Cosine(1e-6, 0))
appendix_b.verdict(
    "For small $α$, (61) has one positive periodic solution, which attracts all others"
    " and tends to $Ŝ$.",
    appendix_b.sweep(anywhere),
    appendix_b.control("$δ = 1$ and $α = 0.6N$", short_lived, alpha=0.6 * one.N),
)

# %% [markdown]
# ## Where next
#
# - The paper asks what happens at $R_0 = 1$. [The essay on the threshold](../book/beyond/threshold.ipynb) proves that the disease dies out there too, though
#   only like $1/t$, and proves Theorem 8 with a formula for the floor.
# - [The essay on averages](../book/beyond/averages.ipynb) says which average is safe, and by how much it misses.
# - [Five exercises](../book/exercises/avila2017.ipynb) have you find $R_0$ by the paper's own method, and make the average mislead.

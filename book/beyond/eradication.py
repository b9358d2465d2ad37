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
# # Eradication: when R₀ < 1 is not enough
#
# $R_0 < 1$ says that a few cases cannot start an epidemic. It is tempting to conclude that a campaign which brings $R_0$ below 1 will end one.
# Under pulses that is false, and not by a little: we show a disease that stays with $R_0 = 0.113$. This essay explains how it survives, and asks
# what *is* enough. It uses the model of [Gao and others (2008)](../../notebooks/gao2008.ipynb), and at the end that of
# [Bolarin and Bamigbola (2014)](../../notebooks/bolarin2014.ipynb).
#
# | If | Then |
# |:--|:--|
# | $R_0 > 1$ | The disease stays, from any start ([proved](#above-the-threshold-the-disease-stays)). |
# | $R_0 < 1$ | A few cases fade, but an established disease may stay ([computed examples](#one-model-two-fates)). |
# | $(1 + \beta/b)R_0 < 1$ | It dies out from any start ([proved](#a-test-from-the-exact-threshold)). This test suits long immunity. |
# | $BU < 1$ | It dies out from any start ([proved](#a-test-for-acute-diseases)). This test suits acute diseases. |
#
# Here $\beta/b$ measures the loss of immunity, $B$ is the reproduction number with no vaccine, and $U$ is a ceiling on the share who are unvaccinated.
# The proofs rest on [one quoted fact](#the-shape-of-a-few-cases) about linear equations, and on a lemma of the paper.

# %% tags=["hide-input"]
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

from dataclasses import asdict, dataclass, replace
from functools import partial

import numpy as np
from scipy import optimize

import seirs_lib as sl
from seirs_lib.chapter import (
    Case, Chapter, Ground, digits, plots, says,
    AboveOne, BelowOne, exact_r0, scaled,  # hypotheses
    at_most, below, close, log_at_most, whether,  # comparisons
    dies_out, fate, persists, settles_on,  # long runs
    check, control, proved, swept,  # evidence
)  # fmt: skip
from seirs_lib.models.comparison_equation import Scalar
from seirs_lib.papers import bolarin2014
from seirs_lib.papers import gao2008 as paper
from seirs_lib.papers.gao2008 import ACUTE, FIGURE_1A, FIGURE_2A, FIGURE_2B, LINGERING
from seirs_lib.papers.gao2008 import r_eradication, r_lower, r_unvaccinated, r_upper
from seirs_lib.proofs.intervals import exact, exp, surely_above, surely_below
from seirs_lib.proofs.pulsed import gao_r0

sweeps = True  # with False, Run All tries only your own parameters

# %% [markdown]
# ## The model
#
# The susceptible and the infectious are the fractions $s$ and $i$. Every $T$ years a pulse vaccinates a fraction $\theta < 1$ of the susceptibles, for life.
# Immunity from the disease itself lasts only $\tau$ years, and the latent period is $\omega$. The rates of birth and death, of contact and of recovery are $b$, $\lambda$ and $\gamma$.
#
# $$
# \begin{aligned}
# s'(t) &= b - b\,s(t) - \lambda\, s(t)\, i(t) + \beta\, i(t-\tau), \\
# i'(t) &= \lambda \alpha\, s(t-\omega)\, i(t-\omega) - (b+\gamma)\, i(t).
# \end{aligned}
# $$
#
# Here $\alpha = e^{-b\omega}$ and $\beta = \gamma e^{-b\tau}$ allow for deaths during the two delays. Without the disease, $s$ settles on a sawtooth $\tilde s(t)$.
# Without the vaccine, one case would infect $B = \lambda\alpha/(b+\gamma)$ others. With it, the paper has a low and a high estimate, $R_*$ and $R^*$. It proves that the disease stays if $R_* > 1$,
# and dies out if $R^* < 1$. *In the end* will mean: at all late times, give or take as little as we like.
#
# This is our first example. If you change it, the results that have a hypothesis are tried on your disease.

# %% tags=["parameters"]
b = 0.03  # birth and death rate, per year
lam = 9.0  # contacts of one infectious person, per year
gamma = 0.7  # recovery rate, per year
omega = 0.5  # latent period, in years
tau = 1.0  # immune period after recovery, in years
T = 4.0  # time between pulses, in years
theta = 0.85  # those vaccinated at a pulse, as a fraction of the susceptibles
s0 = 0.1  # susceptible throughout the history, as a fraction of the population
i0 = 0.1  # infectious throughout the history, as a fraction of the population

# %% tags=["hide-input"]
mine = paper.case(
    b=b, lam=lam, gamma=gamma, omega=omega, tau=tau, T=T, theta=theta, s0=s0, i0=i0
)

# Until you change the cell above, one of these stands in if it misses a hypothesis.
milder = ACUTE.but("the acute disease with $λ = 75$", lam=75)
examples = [LINGERING.but("the first example"), milder, FIGURE_2A, FIGURE_2B]
chapter = Chapter("gao2008", mine, examples, sweeps)
sample = partial(chapter.sample, paper.SLOW)


def vaccinated(m, found):
    """The mean share who are vaccinated, if every pulse finds this s."""
    return m.theta * found / (m.b * m.T)


def with_b(m, B):
    """The model whose λ gives this B."""
    return scaled(m, r_unvaccinated, B)


# %% [markdown]
# ## One model, two fates
#
# That example has $R_0 = 0.896$, and <span data-preset="gao2008/small-outbreak">a small outbreak</span> dies out. Yet <span data-preset="gao2008/large-outbreak">a large one</span> stays.
# This is called *bistability*. It contradicts none of the paper's theorems, because their $R^*$ is far above 1.
#
# The disease that stays settles on a *cycle*, which repeats from pulse to pulse. A cycle is *stable* if small disturbances of it fade. We can follow
# the cycle as $\theta$ rises, until it meets an unstable cycle and both vanish. That point is called a *fold*.

# %% tags=["hide-input"]
small = LINGERING.but(start={"S": 0.05, "I": 1e-4})


@chapter.exhibit
def hysteresis(lam=9, tau=1, theta=0.85, thetas=(0.7, 0.95)):
    large = LINGERING.but(lam=lam, tau=tau, theta=theta)
    weakest = large.but(theta=thetas[0])
    run = weakest.run(400)
    branch = sl.follow(lambda x: large.but(theta=x).model, thetas[0], run, thetas)
    falling = np.linspace(thetas[1], thetas[0], 26)
    r0s = [large.but(theta=x).model.r0() for x in falling]
    invasion = np.interp(1, r0s, falling)  # or the nearer end, if R₀ is never 1
    left, right = plots.panels(2)
    few = large.but(start=small.start)
    plots.curve(left, few, "I", 200, log=True, label="a small outbreak")
    plots.curve(left, large, "I", 200, log=True, color=plots.RED, label="a large one")
    plots.label(left, "infectious fraction $i$", f"Two starts, with $θ$ = {theta}")
    branch.plot("I", "mean", right, color=plots.RED)
    right.plot([thetas[0], invasion], [0, 0], "--", color=plots.BLUE)
    right.plot([invasion, thetas[1]], [0, 0], color=plots.BLUE)
    if persists(weakest):
        plots.shade(right, invasion, max([invasion, *branch.values]))
    plots.label(right, "mean $i$ on a cycle", "The cycles", "fraction vaccinated $θ$")
    plots.show(
        [left, right],
        "One model, two fates. Stable cycles are solid, and unstable ones dashed. A few"
        " cases cannot invade beyond $θ = 0.795$, where $R₀ = 1$. But an established"
        " disease keeps its cycle until the fold (dot) at $θ = 0.875$. In the shaded"
        " range, the population's state depends on its past.",
        legend="below",
    )
    says("beyond $θ = 0.795$", invasion)
    says("at $θ = 0.875$", *branch.folds)


# %% [markdown]
# **The disease hides people from the vaccine.** A pulse reaches only the susceptible. It misses whoever is exposed, infectious or briefly immune,
# and they become susceptible again after it has passed. Here each pulse finds $s = 0.092$, where without the disease it would find 0.130.
#
# That difference adds up. On a cycle, the doses $\theta s$ of one pulse just replace the vaccinated who die in $T$ years. So the vaccinated are on average a share
# $\theta s/(bT)$ of the population: 92% without the disease, and only 65% with it. $R_0$ is worked out for the first population, and the disease lives in the second.

# %% tags=["hide-input"]
@chapter.exhibit
def bistability():
    m = LINGERING.model
    chapter.claim(
        "open-bistability",
        "With $R₀ < 1$, a small outbreak dies out while a large one can persist.",
        check("The thresholds", below("$R₀ < 1 < R*$", [m.r0(), 1], [1, r_upper(m)])),
        check("The small outbreak", dies_out(small)),
        check("The large outbreak", persists(LINGERING)),
        check("By SciPy's LSODA", persists(replace(LINGERING, second_solver=True))),
        check("Before the fold, at $θ = 0.875$", persists(LINGERING.but(theta=0.875))),
        control("just past it, at $θ = 0.876$", persists(LINGERING.but(theta=0.876))),
        control(
            "long immunity, $τ = 300$, from the history $s = 0.1$, $i = 0.03$",
            persists(LINGERING.but(tau=300, start={"S": 0.1, "I": 0.03})),
        ),
    )
    found, free = LINGERING.run(400).value("S", 400), paper.s_free(m, m.T)
    says("has $R_0 = 0.896$", m.r0())
    says("0.092$, where without the disease it would find 0.130", found, free)
    says("92% without the disease", vaccinated(m, free))
    says("only 65% with it", vaccinated(m, found))


# %% [markdown]
# ## How low can it go?
#
# An acute disease can hide nearly everyone, if it strikes just before each pulse. Take $b = 0.02$, $\lambda = 213$, $\gamma = 26$, $\omega = 0.1$ and $\tau = 0.5$: people
# are infectious for two weeks, and then immune for six months. Vaccinate 80% of the susceptibles every year. That takes the reproduction number from $B = 8.17$ down to
# $R_0 = 0.113$. And yet <span data-preset="gao2008/acute-outbreak">an outbreak from the history $s = 0.5$, $i = 0.018$</span> comes back every year.

# %% tags=["hide-input"]
@chapter.exhibit
def hiding(lam=213, tau=0.5, theta=0.8):
    case = ACUTE.but(lam=lam, tau=tau, theta=theta, start=sl.Always(**ACUTE.start))
    t = case.times(300, 302)
    run = case.run(302)
    left, right = plots.panels(2)
    left.plot(t - 300, run.value("S", t), color=plots.RED, label="with the disease")
    left.plot(t - 300, case.model.disease_free(t)["S"], "--", label="without it")
    plots.label(left, "susceptible fraction $s$", x="years after a late pulse")
    right.plot(t - 300, run.value("I", t), color=plots.RED)
    plots.label(right, "infectious fraction $i$", x="years after a late pulse")
    for ax in left, right:
        plots.upright(ax, 1, "a pulse")
    plots.show(
        [left, right],
        "A disease that stays with $R₀ = 0.113$. Each outbreak empties $s$ just before"
        " the pulse. Its patients lose their immunity in time for the next outbreak.",
        legend="below",
    )


# %% [markdown]
# The pulse finds only $s = 0.0035$, so just 14% of people are vaccinated, in place of 99%. The disease has undone most of the campaign.
# If we lower $\lambda$, this cycle ends in a fold at $\lambda = 212.35$, where $R_0 = 0.1129$. Just past it, outbreaks recur for centuries before they stop, so we judge a run at year 1,000.
#
# We chose this disease to be extreme, and the cycle is computed, not proved. It also takes the right start: from $i = 0.001$ the outbreak dies out.
# Its troughs are not deep, though. More than one person in 10,000 is always infectious.

# %% tags=["hide-input"]
def still_cycling(case):
    """Whether a run repeats after 1,000 years."""
    earlier, later = case.run(1000).log("I", [999, 1000])
    repeats = abs(later - earlier) < 1e-4
    return whether(repeats, "year 1000 repeats year 999", "$i$ does not repeat")


def stable_cycle(case):
    if not (repeats := still_cycling(case)):
        return repeats
    largest = abs(case.model.cycle(case.run(300)).multipliers[0])
    return repeats & below("each year shrinks a small disturbance", largest, 1)


@chapter.exhibit
def deep_bistability():
    m = ACUTE.model
    ours = ACUTE.run(300).value("I", 100)
    by_scipy = replace(ACUTE, second_solver=True).run(100).value("I", 100)
    chapter.claim(
        "open-acute-bistability",
        "An acute disease can stay on a stable yearly cycle with $R₀ = 0.113$.",
        check("The threshold", below("$R₀ < 0.114$", m.r0(), 0.114)),
        check("The outbreak", stable_cycle(ACUTE)),
        check("By SciPy's LSODA", close("year 100 agrees", by_scipy, ours, 1e-4)),
        check("Before the fold, at $λ = 212.6$", still_cycling(ACUTE.but(lam=212.6))),
        control("just past it, at $λ = 212.1$", still_cycling(ACUTE.but(lam=212.1))),
        control("from $i = 0.001$", persists(ACUTE.but(start={"S": 0.5, "I": 0.001}))),
    )
    run = ACUTE.run(300)
    found, free = run.value("S", 300), paper.s_free(m, m.T)
    says("from $B = 8.17$ down to $R_0 = 0.113$", r_unvaccinated(m), m.r0())
    says("finds only $s = 0.0035$", found)
    says("just 14% of people are vaccinated", vaccinated(m, found))
    says("in place of 99%", vaccinated(m, free))
    says("recur for centuries", ACUTE.but(lam=212.1).run(300).value("I", 300) > 1e-4)
    says("one person in 10,000", run.value("I", ACUTE.times(299, 300)).min() > 1e-4)


# %% [markdown]
# ## The shape of a few cases
#
# To prove anything, we need to know what $R_0$ does say. While cases are few, $s = \tilde s$, and the equation for $i$ is linear. Divide $\lambda$ by $R_0$, and they neither grow nor fade.
# There is then a positive solution $\psi$ that repeats with the pulses:
#
# $$\psi'(t) = \frac{\lambda\alpha}{R_0}\,\tilde s(t-\omega)\,\psi(t-\omega) - (b+\gamma)\,\psi(t).$$
#
# That such a $\psi$ exists is the fact that we quote. It follows from the theorem of Krein and Rutman, which extends Perron's theorem on positive matrices. It has two consequences.
#
# **$R_0$ is a weighted mean.** Integrate from one pulse to the next, and the left side vanishes. So $R_0 = B\int\tilde s\psi/\!\int\psi$. The paper's $R_*$ is $B$ times the bottom of the sawtooth, and
# its $R^*$ is at least $B$ times the top. Hence $R_* \le R_0 \le R^*$.
#
# **$\psi$ is a yardstick for any number of cases.** Suppose that $s \le \kappa\tilde s$ from some time on, where $\kappa R_0 < 1$. The equation for $i$ then has less inflow than
# that of $\psi$, by a fixed share. So if $r > 0$ is small, that equation would make $\psi e^{-rt}$ fall faster than it does. Take a multiple of it that is above $i$ for $\omega$ years.
# Then $i$ can never catch up with it, and $i \to 0$. In the same way, while $s \ge \kappa\tilde s$ with $\kappa R_0 > 1$, $i$ stays above a multiple of $\psi e^{rt}$, which grows.

# %% tags=["hide-input"]
@chapter.theorem("open-gap")
def open_gap(case):
    m = case.model
    lower = at_most("$R_* ≤ R₀$", r_lower(m), m.r0(), tol=1e-8)
    return lower & at_most("$R₀ ≤ R*$", m.r0(), r_upper(m), tol=1e-8)


def decides_invasion(case, number=exact_r0):
    """Whether a trace of infection grows in a run just when the number is above 1."""
    m = case.model
    span = m.T * np.ceil(100 * max(m.omega, m.T, 1 / (m.b + m.gamma)) / m.T)
    run = m.simulate({"S": paper.s_free(m, 0), "I": 1e-250}, 2 * span)
    rate = (run.log("I", 2 * span) - run.log("I", span)) / span
    agreement = np.sign(number(m) - 1) * rate
    return at_most("cases grow just when $R₀ > 1$", 0, agreement, scale=m.b + m.gamma)


@chapter.exhibit
def the_gap():
    near_one = partial(sample, seed=9, gaps=(0.001, 0.3))
    cases = near_one(meeting=BelowOne(exact_r0)) + near_one(meeting=AboveOne(exact_r0))
    open_gap.verdict(
        "The exact $R₀$ lies between $R_*$ and $R*$, and decides invasion.",
        swept(lambda case: open_gap(case) & decides_invasion(case), cases),
        control("$R*$ for $R₀$, on Figure 2a", decides_invasion(FIGURE_2A, r_upper)),
    )


# %% [markdown]
# ## A test from the exact threshold
#
# [The paper's proof of Theorem 3.1](../../notebooks/gao2008.ipynb#when-the-disease-dies-out) begins with a ceiling on $s$. Since $i \le 1$, we have $s' \le b + \beta - bs$, and so
# $s \le (1 + \beta/b)\,\tilde s$ in the end. The paper then replaces the sawtooth by its top. With our yardstick there is no need to.
#
# > **Our result.** The disease dies out from every history, and $s$ tends to $\tilde s$, if $(1 + \beta/b)\,R_0 < 1$.
#
# Take $\kappa$ a little above $1 + \beta/b$, so that $\kappa R_0$ is still below 1. Then $i \to 0$, and the equation for $s$ becomes that without infection. ∎
#
# For the slow disease of the paper's Figure 1, Theorem 3.1 asks us to vaccinate 78%, and this test 49%, while 13% stops an invasion. As immunity becomes lifelong, $\beta \to 0$ and
# the test becomes $R_0 < 1$. So in this model, two fates need immunity that wanes.

# %% tags=["hide-input"]
eradicated = {"$(1 + β/b)R₀ < 1$": BelowOne(r_eradication)}


@chapter.theorem("open-eradication", given=eradicated)
def open_eradication(case):
    end = fate(case)
    return dies_out(end) & settles_on(end, "S", paper.s_free)


@chapter.exhibit
def eradication():
    outbreaks = paper.brief_immunity(r_eradication, 0.999)
    open_eradication.verdict(
        "If $(1 + β/b)R₀ < 1$, the disease dies out.",
        open_eradication.sweep(sample(seed=12, meeting=eradicated)),
        open_eradication.sweep(outbreaks, "large outbreaks with brief immunity"),
        open_eradication.control("$R₀ < 1$ alone, on the first example", LINGERING),
    )
    m = FIGURE_1A.model
    factor = 1 + paper.beta(m) / m.b
    says("vaccinate 78%", paper.theta_upper(m))
    says("this test 49%", sl.critical(replace(m, lam=factor * m.lam), "theta", (0, 1)))
    says("while 13%", sl.critical(m, "theta", (0, 1)))
    says("it is 16", r_eradication(replace(LINGERING.model, theta=1)))
    says("and 87", r_eradication(replace(ACUTE.model, theta=1)))
    says("if $B < 0.056$", r_unvaccinated(ACUTE.model) / r_eradication(ACUTE.model))


# %% [markdown]
# **But this test is of no use for our two examples.** Its ceiling supposes that everyone is infectious all the time, and $\beta/b$ is huge if infections and immunity are short.
# Even with $\theta = 1$ the number is far above 1: it is 16 for the first example, and 87 for the acute one. Under that acute disease's campaign, the test is passed
# only if $B < 0.056$. Yet any disease with $B < 1$ dies out with no vaccine at all.
#
# ## A test for acute diseases
#
# The disease survives by hiding people from the vaccine, so let us bound how well it can hide them. Let $u$ be the share of people who have never been vaccinated, whatever their health.
# Infection does not change $u$. Between pulses $u' = b - bu$, and each pulse takes $\theta s$ from it. Call the time from one pulse to the next a *round*.
#
# Suppose that in the end $u \le \bar u$ just after each pulse. That is true of $\bar u = 1$. We shall turn any such ceiling into a lower one.
#
# 1. **Few are unvaccinated.** Throughout a round, $s + i \le u \le U$, where $U = 1 - (1 - \bar u)e^{-bT}$.
# 2. **So the risk of infection is limited.** A susceptible person escapes infection for a round with chance $e^{-\int\lambda i}$. By step 1, $\int\lambda i \le \lambda TU$. For an acute disease there is a better bound. At most
#    $\bar u + bT$ unvaccinated people take part in the round, counting the babies. Each one's infectious spells are at least $\omega + \tau$ apart, so there are at most $m$ of them, where $m$ is $T/(\omega+\tau)$ rounded up. Each lasts at most
#    $1/(b+\gamma)$ on average. So $\int\lambda i$ is at most
#
#    $$\Lambda = \lambda\,\min\left(TU,\ \frac{m\,(\bar u + bT)}{b+\gamma}\right).$$
#
# 3. **So nobody can hide for ever.** Follow an unvaccinated person who lives through $n$ rounds, where $nT > \omega + \tau$. At worst they have just been infected. They are susceptible again before the last pulse
#    if they are infectious for less than $nT - \omega - \tau$ years. Then they need only escape infection until the next pulse, and be reached by it. So they are vaccinated with a chance of at least
#
#    $$c = \left(1 - e^{-\gamma(nT-\omega-\tau)}\right)e^{-\Lambda}\,\theta.$$
#
#    These chances are exact shares of a group, because once $i(t)$ is given, every flow is proportional to the group that it leaves.
# 4. **So fewer are unvaccinated.** A share $d = e^{-bnT}$ of people live through the $n$ rounds, and the rest are replaced by babies. So $u$ goes to at most $(1 - d) + (1 - c)\,d\,u$. Repeating this leads to
#
#    $$\frac{1-d}{1-(1-c)\,d}.$$
#
#    Choose the $n$ that makes this least. If it is below $\bar u$, it is the new $\bar u$, and we begin again.
#
# > **Our result.** The disease dies out from every history if $BU < 1$ at any stage.
#
# For then $s \le U$ in the end, so each generation of cases is smaller than the last ([Lemma 2.3](../../notebooks/gao2008.ipynb#check-lemma-2.3) of the paper). ∎
#
# Take the acute disease with $\lambda = 75$, so that $B = 2.9$. The first stage gives only $U = 0.90$. But each gain lowers the risk of infection, which brings a further gain, and $U$ falls to 0.052.
# So $BU = 0.15$, and the disease dies out, although $(1 + \beta/b)R_0 = 51$. The function `r_acute` of `seirs_lib.papers.gao2008` gives $BU$ after at most 200 stages, trying 100 values of $n$ at each.
#
# A cautious test can hide a mistake, since the disease dies out anyway. So we also check steps 2 and 4 on every round of a run, where they can be nearly exact.

# %% tags=["hide-input"]
def largest_passed(m, tolerance=1e-6):
    """The largest B for which BU < 1, since U never falls as λ rises."""

    def excess(log_b):
        return paper.r_acute(with_b(m, np.exp(log_b))) - 1

    return np.exp(optimize.bisect(excess, -1, 10, xtol=tolerance))


@chapter.theorem("open-acute-eradication", {"$BU < 1$": paper.passes_acute_test})
def open_acute_eradication(case):
    return dies_out(case)


def steps_hold(case, cycles=12, error=1.0):
    """Steps 2 and 4 on each round of a run, with the u and the ∫λi that it really has."""
    m = case.model
    run = case.run(cycles * m.T)
    t = m.T * (np.arange(cycles)[:, None] + np.linspace(0, 1, 801))
    exposure = m.lam * np.trapezoid(run.value("I", t), t)
    s, i = case.start["S"], case.start["I"]
    u = [s + i + paper.exposed_and_recovered(m, s, i)]
    for found in run.value("S", t[:, -1]):
        u.append(paper.unvaccinated_top(m, u[-1]) - m.theta * found)
    u = np.array(u)
    most = [paper.most_exposure(m, share) for share in u[:-1]]
    reached, allowed = [], []
    for n in range(1, cycles):
        worst = [exposure[k : k + n].max() for k in range(cycles - n + 1)]
        c = np.array([paper.least_vaccinated(m, error * each, n) for each in worst])
        d = np.exp(-m.b * n * m.T)
        reached.extend(u[n:])
        allowed.extend(1 - d + (1 - c) * d * u[:-n])
    return at_most("step 2", exposure, most) & at_most("step 4", reached, allowed, 1e-7)


def acute_case(B, s, share, **parameters):
    m = with_b(sl.PulsedSEIRS(lam=1, **parameters), B)
    return paper.fitting(s, share, **asdict(m))


ACUTE_DISEASES = Ground(
    acute_case,
    ranges={
        "B": (1, 30),
        "b": (0.01, 0.05),
        "gamma": (5, 50),
        "omega": (0.01, 0.3),
        "tau": (0.1, 3),
        "T": (0.5, 4),
        "theta": (0.3, 0.95),
        "s": (0.05, 0.95),
        "share": (0.01, 0.99),
    },
)


def just_passing(case):
    """A disease at 99% of the largest B that passes, in a large outbreak."""
    m = with_b(case.model, 0.99 * largest_passed(case.model, tolerance=0.005))
    return paper.fitting(case.start["S"], 0.9, **asdict(m))


@chapter.exhibit
def acute_eradication():
    diseases = chapter.sample(ACUTE_DISEASES, seed=14)
    passing = sl.sweep(just_passing, diseases)
    open_acute_eradication.verdict(
        "If $BU < 1$, the disease dies out.",
        open_acute_eradication.sweep(passing, "acute diseases that only just pass"),
        swept(steps_hold, diseases, what="the proof's steps, with $B$ from 1 to 30"),
        open_acute_eradication.control("the acute disease with $λ = 213$", ACUTE),
        control("step 4 as if nobody were infected again", steps_hold(ACUTE, error=0)),
    )
    m = milder.model
    first = paper.unvaccinated_top(m, paper.unvaccinated_ceiling(m, stages=1))
    says("so that $B = 2.9$", r_unvaccinated(m))
    says("gives only $U = 0.90$", first)
    says("falls to 0.052", paper.r_acute(m) / r_unvaccinated(m))
    says("So $BU = 0.15$", paper.r_acute(m))
    says("R_0 = 51", r_eradication(m))


# %% [markdown]
# ### Both tests, and the fold
#
# Keep the campaign of each example, and vary how contagious the disease is. How large a $B$ can the campaign defeat? We have four answers.

# %% tags=["hide-input"]
def proved_limits(m):
    """The largest B that each test passes."""
    return r_unvaccinated(m) / r_eradication(m), largest_passed(m)


def at_the_fold(case):
    """The model in which this disease's cycle ends, as λ falls."""
    m = case.model
    between = m.lam / 2, m.lam
    branch = sl.follow(lambda x: replace(m, lam=x), m.lam, case.run(400), between)
    return replace(m, lam=min(branch.folds))


def four_limits(ax, case, title):
    m = case.model
    first, second = proved_limits(m)
    fold, invasion = r_unvaccinated(at_the_fold(case)), r_unvaccinated(m) / m.r0()
    answers = [
        ("$R_0 = 1$", invasion, plots.RED),
        ("the fold", fold, plots.ORANGE),
        ("$BU = 1$", second, plots.BLUE),
        ("$(1 + β/b)R_0 = 1$", first, plots.BLUE),
    ]
    backing = {"color": "white", "pad": 1}
    for row, (_, B, colour) in enumerate(answers):
        ax.plot([0.02, B], [row, row], color=colour, lw=9, solid_capstyle="butt")
        ax.text(1.15 * B, row, digits(B, 3), va="center", bbox=backing, zorder=9)
    plots.shade(ax, max(first, second), fold)
    plots.upright(ax, 1)
    ax.set_yticks(range(4), [words for words, _, _ in answers])
    ax.set(xscale="log", xlim=(0.02, 500), ylim=(-0.5, 3.5))
    plots.label(ax, "limit", title, x="$B$, the reproduction number with no vaccine")
    ax.grid(False)
    return second, fold, invasion


@chapter.exhibit
def two_tests_and_the_fold(lams=(9, 213), thetas=(0.85, 0.8)):
    upper, lower = plots.panels(1, 2, height=2.1)
    four_limits(upper, LINGERING.but(lam=lams[0], theta=thetas[0]), "The first example")
    acute = ACUTE.but(lam=lams[1], theta=thetas[1])
    second, fold, invasion = four_limits(lower, acute, "The acute disease")
    plots.show(
        [upper, lower],
        "How contagious a disease each campaign defeats. Up to the end of a blue bar,"
        " the disease is proved to die out. At the fold it can stay, and beyond"
        " $R₀ = 1$ it must. So the true limit lies in the shaded band. Left of the line"
        " at $B = 1$, no vaccine is needed.",
    )
    at_fold = with_b(acute.model, fold)
    says("= 212.35$, where $R_0 = 0.1129$", at_fold.lam, at_fold.r0())
    says("at least eightfold", invasion / fold > 8)
    says("within a factor of three", fold / second < 3)
    says("reaches $B = 2.2$, and the second only 1.1", *proved_limits(FIGURE_1A.model))


# %% [markdown]
# For the acute disease the second test is within a factor of three of the truth, while $R_0$ overrates the campaign at least eightfold. For the first example it is the other way round: the fold is
# near $R_0 = 1$, and both tests stop far short of it. And under the campaign of the paper's Figure 1a the first test reaches $B = 2.2$, and the second only 1.1. So try both.
#
# ## Above the threshold, the disease stays
#
# On the other side of 1 there is no such surprise. The paper proves that the disease stays if $R_* > 1$, and its idea works for $R_0$ too: while cases are few, the susceptibles build up.
#
# > **Our result.** If $R_0 > 1$, there is a floor $q > 0$ that $i$ ends up above, from every history with $i(0) > 0$.
#
# Pick $\varepsilon > 0$ so that $(1 - \varepsilon)R_0 > 1$. Write $\sigma$ for the bottom of the sawtooth. A *dip* is a time when $i$ is below $\eta = \varepsilon b\sigma/(2\lambda)$.
#
# 1. **In a dip, $s$ nears the sawtooth.** The shortfall $D = \tilde s - s$ starts at 1 or less. While it is positive $D' \le \lambda\eta - bD$, and pulses shrink it. So after
#    $L = \ln(2/(\varepsilon\sigma))/b$ years of a dip, $D \le \varepsilon\sigma$, and so $s \ge (1 - \varepsilon)\,\tilde s$.
# 2. **Until then, $i$ cannot fall too far,** since $i' \ge -(b+\gamma)\,i$. A dip that starts from $\eta$ stays above $\eta\,e^{-(b+\gamma)(L+\omega)}$ for $L + \omega$ years.
# 3. **Then it grows.** By [the yardstick](#the-shape-of-a-few-cases), $i$ stays above a multiple of $\psi e^{rt}$, so the dip ends. On the way, $i$ can lose at most the ratio of the bottom of $\psi$ to its top.
#    That is at least $e^{-(b+\gamma)T}$, since $\psi$ too falls no faster than at the rate $b + \gamma$.
#
# The first dip may start lower, but it ends in the same way. Every later one starts from $\eta$. So $q = \eta\,e^{-(b+\gamma)(L+\omega+T)}$ will do. ∎
#
# This floor is far too low for a run to test. And just above $R_0 = 1$ a run may not settle in 10,000 years, so our whole runs have $R_0 \ge 1.05$. Nearer to 1 we test the steps. We try step 1 on the worst that a dip can do,
# where $s$ starts at 0 and $i$ stays at $\eta$. And we start each disease deep in a dip, to see it turn upward.

# %% tags=["hide-input"]
def dip(m):
    """ε, λη and L. The size of ε serves for a control with R₀ < 1 too."""
    epsilon = abs(1 - 1 / m.r0()) / 2
    bottom = paper.s_free(m, 0)
    return epsilon, epsilon * m.b * bottom / 2, np.log(2 / (epsilon * bottom)) / m.b


def refills_in_time(m, wait=1.0):
    epsilon, force, L = dip(m)
    worst = Scalar(inflow=m.b, loss=m.b + force, T=m.T, theta=m.theta)
    t = wait * L + np.linspace(0, m.T, 50)
    s = worst.simulate({"x": 0}, t[-1]).value("x", t)
    return at_most("step 1", 1 - s / paper.s_free(m, t % m.T), epsilon)


def turns_upward(case):
    """Whether a dip has ended, or i is growing, well after the wait."""
    m = case.model
    _, force, L = dip(m)
    eta = force / m.lam
    span = m.T * np.ceil((L + 50 * m.omega) / m.T)
    run = case.but(start=case.start | {"I": eta / 1000}).run(2 * span)
    ended = run["I"].max() > eta
    grows = run.log("I", 2 * span) > run.log("I", span)
    return whether(ended or grows, "the dip turns upward", "the dip deepens")


invading = {"$R₀ > 1$": AboveOne(exact_r0)}


@chapter.theorem("open-persistence", given=invading)
def open_persistence(case):
    return refills_in_time(case.model) & turns_upward(case)


@chapter.exhibit
def persistence():
    just_below = replace(FIGURE_2B, model=scaled(FIGURE_2B.model, exact_r0, 0.99))
    settling = sample(seed=17, meeting=invading, gaps=(0.05, 0.9))
    open_persistence.verdict(
        "If $R₀ > 1$, the disease persists.",
        open_persistence.sweep(sample(seed=15, meeting=invading)),
        swept(persists, settling, what="whole runs, with $R₀$ from 1.05 to 10"),
        open_persistence.control("Figure 2b, with $λ$ cut to $R₀ = 0.99$", just_below),
        control("a third of the wait", refills_in_time(FIGURE_2B.model, wait=1 / 3)),
    )


# %% [markdown]
# A floor has to be low. The paper names one that leaves out the wait $L$, and
# [the chapter proves](../../notebooks/gao2008.ipynb#the-floor-that-fails) that under <span data-preset="gao2008/large-pulses">large, rare pulses</span> every solution falls below it.

# %% tags=["hide-input"]
def dips_at_each_pulse(case):
    m = case.model
    t = m.T * np.array([[1], [2], [3]]) + np.linspace(-1, 1, 41)
    lows = case.run(t.max(), 1e-7).log("I", t).min(axis=1)
    return log_at_most("$i ≤ q$ near three pulses", lows, np.log(paper.floor_q(m)))


@chapter.exhibit
def floor_that_fails():
    large_pulses = paper.LARGE_PULSES
    histories = sample(seed=13, **asdict(large_pulses.model))
    chapter.claim(
        "open-floor",
        "Large, rare pulses can take $i$ below the paper's floor again and again.",
        swept(dips_at_each_pulse, histories, what="constant histories"),
        control("$θ = 0.01$", dips_at_each_pulse(large_pulses.but(theta=0.01))),
    )


# %% [markdown]
# ## Settling Figure 2
#
# The paper's theorems cannot decide [its Figure 2](../../notebooks/gao2008.ipynb#check-figure-2). Ours can, if we are sure of $R_0$, and a computed number is not yet a proof. So we trap it between two bounds.
#
# Take any positive $p(t)$ that repeats with the pulses, and think of it as one generation of cases. The next generation is the repeating solution $z$ of
#
# $$z'(t) = \lambda\alpha\,\tilde s(t-\omega)\,p(t-\omega) - (b+\gamma)\,z(t).$$
#
# > **Our tool.** $R_0$ lies between the least and the greatest value of $z/p$.
#
# If $p = \psi$, then $z = R_0\psi$. For any other $p$, let $a\psi$ be the least multiple of $\psi$ that is nowhere below $p$. More cases infect more, so $z \le R_0\,a\psi$. Where
# $a\psi$ touches $p$, this gives $z/p \le R_0$. The greatest multiple that is nowhere above $p$ gives the other bound. ∎ For matrices, this is the bound of Collatz and Wielandt.
#
# We take $p$ constant on each of 2,000 short steps, with values copied from a computed $\psi$. An error there can only widen the bounds. On each step $\tilde s$ lies between its two end values, and with either
# of them $z$ has a formula. We evaluate it in *interval arithmetic*, which rounds every lower bound down and every upper bound up.
#
# - **Figure 2a** has $0.4445 < R_0 < 0.4451$. So $(1 + \beta/b)R_0 < 0.992$, and the disease dies out from every history.
# - **Figure 2b** has $1.0135 < R_0 < 1.0137$. So the disease stays, as the authors saw.

# %% tags=["hide-input"]
def enclosed_r0(m, steps=2000):
    at_threshold = replace(m, lam=m.lam / m.r0())
    run = at_threshold.simulate({"S": paper.s_free(m, 0), "I": 1e-30}, 20 * m.T)
    middles = (np.arange(steps) + 0.5) / steps
    return gao_r0(m, run.value("I", m.T * (19 + middles)))


def surely_between(low, r0, high):
    return surely_above("$R₀$", r0, low) & surely_below("it", r0, high)


@chapter.exhibit
def figure_2_settled():
    m = FIGURE_2A.model
    dying, staying = enclosed_r0(m), enclosed_r0(FIGURE_2B.model)
    factor = 1 + exact(m.gamma) * exp(-exact(m.b) * exact(m.tau)) / exact(m.b)
    test = surely_below("$(1 + β/b)R₀$", factor * dying, 0.992)
    rough = factor * enclosed_r0(m, steps=4)
    chapter.claim(
        "open-figure-2",
        "From every positive history, the disease of Figure 2a dies out, and that of"
        " Figure 2b stays.",
        proved("Figure 2a", surely_between(0.4445, dying, 0.4451) & test),
        proved("Figure 2b", surely_between(1.0135, staying, 1.0137)),
        control("only four steps", surely_below("$(1 + β/b)R₀$", rough, 1)),
    )


# %% [markdown]
# ## With a leaky vaccine
#
# In the model of 2014 the vaccinated first enter a class $V$, where they can still be infected, at $\nu$ times the usual rate. It too has two fates. Give it the numbers of our first example, nearly, and a good
# vaccine with $\nu = 0.01$. With $R_0 = 0.93$, <span data-preset="bolarin2014/large-outbreak">a large outbreak stays</span>, and for the same reason: each pulse finds $S = 0.089$ in place of 0.130.
# Here and below we use that chapter's symbols, and its [consistent model](../../notebooks/bolarin2014.ipynb#the-model). So $\beta$ is now the contact rate, $A$ counts births, and $\mu$, $\varphi$ and $\rho$ are the rates of
# natural death, death from the disease and recovery. People leave $V$ at the rate $\gamma$, immune for life.

# %% tags=["hide-input"]
leaky = bolarin2014.case(
    A=0.03, mu=0.03, beta=9.5, alpha=0.1, nu=0.01, gamma=2, rho=0.7, phi=0.01,
    omega=0.5, tau=1, T=4, theta=0.85, s0=0.1, v0=0.05, i0=0.1,
)  # fmt: skip
of_2014 = Chapter("bolarin2014", leaky, [leaky], sweeps)


@chapter.exhibit
def bistability_2014():
    m = leaky.model
    few = leaky.but(start={"S": 0.05, "V": 0.05, "I": 1e-6})
    long_immunity = leaky.but(tau=100, start={"S": 0.1, "V": 0.05, "I": 0.03})
    of_2014.claim(
        "open-bistability",
        "In the consistent model with $R₀ < 1$, a small outbreak dies out while a large"
        " one can persist.",
        check("The threshold", below("$R₀ < 1$", m.r0(), 1)),
        check("A small outbreak", dies_out(few)),
        check("A large outbreak", persists(leaky)),
        control("long immunity, $τ = 100$, from $I = 0.03$", persists(long_immunity)),
    )
    says("With $R_0 = 0.93$", m.r0())
    says("finds $S = 0.089$", leaky.run(400).value("S", 400))
    says("in place of 0.130", bolarin2014.s_free(m, m.T))


# %% [markdown]
# ### Would a constant rate be safe?
#
# Vaccinate at a constant rate $v$ instead, with contacts in proportion to $S$ ($\alpha = 0$ in that chapter), and look for an equilibrium in which susceptibles are infected at the rate $F = \beta I > 0$.
#
# 1. $V$ gains $vS$ and loses $(\mu + \gamma + \nu F)V$. These balance, so $S + \nu V = Sg$, where $g = 1 + \nu v/(\mu + \gamma + \nu F)$. So $FSg$ people are infected each year.
# 2. A share $p = \rho\,e^{-\mu(\omega+\tau)}/(\mu+\varphi+\rho)$ of them live to be susceptible again. So $S$ gains $A + pFSg$ and loses $(\mu + v + F)S$, which gives
#
#    $$S + \nu V = G(F) = \frac{Ag}{\mu + v + F - pFg}.$$
#
# 3. One case infects a number that is proportional to $S + \nu V$. That number is $R_0$ when $F = 0$, and must be 1 at an equilibrium. So $G(F) = G(0)/R_0$, where $\beta$ sets $R_0$ and has no part in $G$.
#
# With $R_0 < 1$, then, the disease must *raise* $G$. If the vaccine is perfect, as in 2008, then $g = 1$, and $G$ only falls. There is no such equilibrium.
# But a leaky vaccine lets the disease take people from $V$, and hand them back to $S$ when their immunity ends. Put $q = \nu v/(\mu+\gamma)$.
#
# > **Our result.** There are at least two equilibria with $I > 0$, for every $R_0$ in some range just below 1, if
# >
# > $$p\,(1+q) - 1 > \frac{q\,\nu\,(\mu+v)}{(1+q)(\mu+\gamma)}.$$
#
# The condition says that $G'(0) > 0$. The divisor of $G$ is at least $\mu + (1-p)F$, so $G \to 0$ as $F$ grows. It therefore takes every value a little above $G(0)$ at least twice. ∎
#
# So $R_0 < 1$ does not ensure eradication here either. [Kribs-Zaleta and Velasco-Hernández (2000)](../about.md#earlier-work) found this effect of a leaky vaccine in a model without delays.
# Our result does not say that either equilibrium is stable. One seems to be, with $A = \mu = 0.02$, $v = \gamma = \tau = 1$, $\nu = 0.5$, $\rho = 2$, $\varphi = 0.001$, $\omega = 0.02$ and $R_0 = 0.8$: a run from 10% below it returns to $I = 0.24$.
#
# Nor does a perfect vaccine make a constant rate safe, since the delays can supply a rhythm of their own. Change that example to $\nu = \varphi = 0$, $\beta = 1400$, $\rho = 30$, $\omega = 1$ and $\tau = 0.9$, for which $R_0 = 0.90$.
# A large outbreak goes on in waves. Those who recover in one wave lose their immunity just before the next, and few are vaccinated in between. But $I$ falls to about $10^{-9}$ between waves, which is less than one person in any town.

# %% tags=["hide-input"]
@dataclass(frozen=True)
class ConstantRate(sl.Model):
    """The consistent model of 2014, with A = μ, α = 0 and vaccination at the rate v."""

    mu: float = 0.02
    beta: float = 1
    nu: float = 0.5
    gamma: float = 1
    rho: float = 2
    phi: float = 0.001
    omega: float = 0.02
    tau: float = 1
    v: float = 1

    def equations(self, S, V, I):
        force = self.beta * I
        infections = force * (S + self.nu * V)
        onsets = np.exp(-self.mu * self.omega) * infections.ago(self.omega)
        returning = np.exp(-self.mu * self.tau) * self.rho * I.ago(self.tau)
        return {
            "S": self.mu - (self.mu + self.v + force) * S + returning,
            "V": self.v * S - (self.mu + self.gamma + self.nu * force) * V,
            "I": onsets - (self.mu + self.phi + self.rho) * I,
        }


def years_infectious(m):
    """The mean time that one infected person will spend in I."""
    return np.exp(-m.mu * m.omega) / (m.mu + m.phi + m.rho)


def share_returning(m):
    return years_infectious(m) * m.rho * np.exp(-m.mu * m.tau)


def has_two_equilibria(m):
    p = share_returning(m)
    q = m.nu * m.v / (m.mu + m.gamma)
    return p * (1 + q) - 1 > q * m.nu * (m.mu + m.v) / ((1 + q) * (m.mu + m.gamma))


def at_risk(m, F):
    """G(F), which is S + νV at an equilibrium."""
    g = 1 + m.nu * m.v / (m.mu + m.gamma + m.nu * F)
    return m.mu * g / (m.mu + m.v + F - share_returning(m) * F * g)


def constant_r0(m):
    return m.beta * years_infectious(m) * at_risk(m, 0)


def equilibria(m, r0):
    """Each equilibrium with I > 0, as a case, when β is chosen to give this R₀."""
    m = replace(m, beta=m.beta * r0 / constant_r0(m))

    def excess(F):
        return at_risk(m, F) - at_risk(m, 0) / r0

    grid = np.geomspace(1e-9, 1e5, 1000)
    for k in np.flatnonzero(np.diff(np.sign(excess(grid)))):
        F = optimize.brentq(excess, grid[k], grid[k + 1], xtol=1e-20)
        ratio = m.v / (m.mu + m.gamma + m.nu * F)  # V/S
        S = at_risk(m, F) / (1 + m.nu * ratio)
        yield Case(m, {"S": S, "V": ratio * S, "I": F / m.beta})


def two_below_one(case):
    """Whether G has two roots at an R₀ below 1, and the model itself rests at both."""
    m = case.model
    rise = at_risk(m, np.geomspace(1e-9, 1e5, 1000)).max() / at_risk(m, 0)
    found = list(equilibria(m, r0=2 / (1 + rise))) if rise > 1 else []
    result = whether(len(found) == 2, "two equilibria", "$G$ never rises")
    for each in found:
        later = [each.run(1).value(name, 1) for name in each.start]
        result &= close("a run stays there", later, list(each.start.values()), 1e-6)
    return result


def comes_back(case):
    nudged = case.but(start=case.start | {"I": 0.9 * case.start["I"]})
    late = nudged.run(1000).value("I", 1000)
    return close("$I$ returns", late, case.start["I"], 1e-4)


def waves_last(model, first_cases):
    """Whether the peaks of I are as high after 400 years as after 200."""
    run = model.simulate({"S": 0.1, "V": 0, "I": first_cases}, 400)
    decade = np.linspace(-10, 0, 10_001)
    earlier, later = (run.log("I", end + decade).max() for end in (200, 400))
    return whether(later > earlier - 0.01, "the waves keep their height", "$I$ fades")


LEAKY_VACCINES = Ground(
    lambda **parameters: Case(ConstantRate(**parameters), {}),
    ranges={
        "nu": (0.05, 1),
        "v": (0.3, 3),
        "gamma": (0.3, 3),
        "rho": (1, 30),
        "tau": (0.5, 20),
    },
)


@chapter.exhibit
def constant_rate():
    meeting = of_2014.sample(LEAKY_VACCINES, 16, quick=has_two_equilibria)
    lower, upper = equilibria(ConstantRate(), r0=0.8)
    waves = ConstantRate(nu=0, phi=0, beta=1400, rho=30, omega=1, tau=0.9)
    of_2014.claim(
        "open-constant-rate",
        "Under a constant rate of vaccination too, a disease can stay with $R₀ < 1$.",
        swept(two_below_one, meeting, what="leaky vaccines that meet the condition"),
        control("a perfect vaccine", two_below_one(Case(ConstantRate(nu=0), {}))),
        check("The example's upper equilibrium", comes_back(upper)),
        control("its lower one", comes_back(lower)),
        check("The threshold of the waves", below("$R₀ < 1$", constant_r0(waves), 1)),
        check("The waves", waves_last(waves, 1e-3)),
        control("the waves, from a small outbreak", waves_last(waves, 1e-9)),
        control("the waves, with $τ = 0.5$", waves_last(replace(waves, tau=0.5), 1e-3)),
    )
    says("returns to $I = 0.24$", upper.start["I"])
    says("for which $R_0 = 0.90$", constant_r0(waves))
    run = waves.simulate({"S": 0.1, "V": 0, "I": 1e-3}, 200)
    says("falls to about", 5e-10 < run.value("I", np.linspace(198, 200)).min() < 5e-9)

# %% [markdown]
# ## What is still open
#
# We know no sharp condition for eradication. Our tests are sufficient, and a fold shows only where one cycle ends: we have no proof that nothing else persists beyond it.
# And all of this counts people as real numbers. With whole people, [chance can end a disease before the fold](chance.ipynb#three-thresholds).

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
# # Rhythms
#
# Campaigns that fall short of ending a disease still shake it, and a disease has a rhythm of its own. This essay asks what happens when
# the two meet. A yearly campaign can bring outbreaks every second or third year, and pulses can bring chaos. Timing matters too: for an extra
# round of doses, and for the choice between pulses and a constant rate.
#
# Most of what follows is estimated or measured, and not proved. We start with [the model of 2021](../../notebooks/moneim2021.ipynb#the-model), in which contact has no
# seasons and immunity lasts for life. That paper studies measles, mumps, chickenpox and rubella. These are its letters, with time in years.
#
# | Symbol | Meaning |
# |:--|:--|
# | $\nu$, $\alpha$, $\gamma$ | The rates of birth and death, of leaving the latent stage, and of recovery |
# | $\beta_1$, $\beta_2$ | The contact rates of the infectious and of the exposed |
# | $K$ | Among $S$ susceptibles, one case infects $KS$ others. The population is $N$, and here no baby is vaccinated at birth. |
# | $\rho(t)$, $\rho_0$ | The rate at which a campaign vaccinates susceptibles, and its mean |
# | $T$, $\kappa$ | The time between campaigns, and their sharpness: $\rho$ is proportional to $e^{\kappa\cos(2\pi t/T)}$ |

# %% tags=["hide-input"]
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

from dataclasses import asdict, dataclass, fields, replace
from functools import cache, partial

import numpy as np
from scipy.integrate import fixed_quad
from scipy.optimize import brentq
from scipy.signal import argrelmax

import seirs_lib as sl
from seirs_lib.chapter import (
    Case, Chapter, Ground, digits, plots, says, scaled, table,
    at_most, below, close, whether,  # comparisons
    check, control, swept, tallied,  # rows of evidence
)  # fmt: skip
from seirs_lib.papers import gao2008
from seirs_lib.papers import moneim2021 as paper
from seirs_lib.papers.moneim2021 import DISEASES, FIGURE_2, FIGURE_3, FIGURE_4
from seirs_lib.papers.moneim2021 import campaign, disease, steady_state
from seirs_lib.papers.moneim2021 import damping, generation_time, natural_period

chapter = Chapter("moneim2021", paper.case())
of_2008 = Chapter("gao2008", gao2008.FIGURE_1A, [gao2008.FIGURE_1A])


def acute_disease(sigma, gamma, KN, ratio, effort, kappa):
    """Yearly campaigns, at the share `effort` of the rate that would eradicate it."""
    case = paper.case(sigma=sigma, gamma=gamma, beta_latent=0.0018 * ratio)
    m = scaled(case.model, paper.r_unvaccinated, KN)
    return Case(replace(m, r=campaign(effort * m.mu * (KN - 1), kappa)), case.start)


RATES = {"sigma": (20, 40), "gamma": (30, 100), "KN": (30, 55), "ratio": (0, 1)}
ACUTE = Ground(acute_disease, RATES | {"effort": (0.1, 0.65), "kappa": (0.5, 3)})


# %% [markdown]
# ## A disease is a pendulum
#
# Vaccinate at the constant rate $\rho_0$, too slowly to end the disease. There is then an equilibrium at which each case just replaces itself, so
# $KS = 1$. Add a few susceptibles, and the cases grow. They use up the surplus and overshoot, and then dwindle until births have made good the loss.
#
# Two numbers measure the swing. The surplus is $x = KS - 1$. The rate at which a susceptible is infected is $\lambda e^y$, where $\lambda$ is its value at the equilibrium.
# So $y$ follows the logarithm of the number of cases, and $x = y = 0$ at rest.
#
# 1. **Cases use up susceptibles.** Multiply $S' = \nu N - (\nu + \rho + \lambda e^y)S$ by $K$, and put $B = \nu KN$. At rest this gives $\lambda = B - \nu - \rho_0$, and near it
#    $x' \approx -\lambda(e^y - 1) - Bx - (\rho - \rho_0)$.
# 2. **Susceptibles breed cases.** Each generation multiplies the cases by $1 + x$. If it takes a short time $G$, then $y' \approx x/G$.
# 3. **Together they make a pendulum,** which the campaign pushes:
#
#    $$y'' + By' + \frac{\lambda}{G}(e^y - 1) \approx -\frac{\rho - \rho_0}{G}.$$
#
# For a small swing $e^y - 1 \approx y$. So the disease has the *natural period* $P = 2\pi\sqrt{G/\lambda}$. Vaccination lowers $\lambda$, and slows the swing.
#
# How fast does a swing fade? The pendulum says at the rate $B/2$, but step 2 is too rough for this. Generations lag behind the surplus, and the lag feeds the swing.
# With $c$ the standard deviation of a generation's length over its mean, the *damping* is
#
# $$D \approx \frac{B}{2} - \frac{\lambda(1 - c^2)}{4}.$$
#
# **Why** (you can skip this). Put $a = \nu+\alpha$ and $b = \nu+\gamma$, and let the infectious cause the share $f$ of the infections. A generation is one stage of mean $1/a$ and, with the chance $f$,
# a second of mean $1/b$. So $G = 1/a + f/b$ and $c^2G^2 = 1/a^2 + f(2-f)/b^2$. Now try a small swing proportional to $e^{zt}$. New infections are in proportion to $S$ times the force of infection, so they
# swing like $x + y$. Today's force comes from those of one generation ago, so $y = M(x + y)$, where $M$ is the mean of $e^{-z \times \text{length}}$. Step 1 says $(z + B)x = -\lambda y$. Hence $(z + B)(1/M - 1) + \lambda = 0$.
# For short generations $1/M - 1 \approx Gz\,(1 + (1 - c^2)Gz/2)$, which leaves $z^2 + 2Dz + \lambda/G \approx 0$.
#
# We time the swings of 200 random diseases like the paper's. They have $\nu = 0.02$, $\alpha$ from 20 to 40, $\gamma$ from 30 to 100, $KN$ from 30 to 55 and $\beta_2/\beta_1$ from 0 to 1.
# The rate $\rho_0$ is 10% to 65% of the one that would end the disease. The limits below are accuracies that we measured there, and no bounds for other diseases.

# %% tags=["hide-input"]
def timed_swing(m):
    """The period and damping of a small swing, in a run under the constant rate ρ₀."""
    steady = steady_state(m)
    nudged = steady | {"S": 1.0001 * steady["S"]}
    t = np.linspace(0, 2 * natural_period(m), 4001)
    run = replace(m, r=paper.rho_mean(m)).simulate(nudged, t[-1], 1e-11)
    y = run.log("I", t) - np.log(steady["I"])
    first, second, *_ = (k for k in argrelmax(y)[0] if y[k] > 1e-8)
    period = t[second] - t[first]
    return period, np.log(y[first] / y[second]) / period


def swings_as_estimated(case, fading=damping):
    m = case.model
    period, rate = timed_swing(m)
    timed = close("the period is $P$", natural_period(m), period, 0.03)
    return timed & close("it fades at the estimated rate", fading(m), rate, 0.01)


def half_of_B(m):
    return m.mu * paper.r_unvaccinated(m) / 2


@chapter.exhibit
def verdict_on_the_swing():
    four = [disease(name, 0.3) for name in DISEASES]
    chapter.claim(
        "open-damping",
        "On our sample, a small swing has the period $P$ to within 3%, and fades at"
        " the rate $D$ to within 1%.",
        swept(swings_as_estimated, chapter.sample(ACUTE, 7)),
        swept(swings_as_estimated, four, what="the paper's diseases, $ρ₀ = 0.3$"),
        control("$B/2$ for $D$, on mumps", swings_as_estimated(four[1], half_of_B)),
    )


# %% [markdown]
# ## Two pushes to a swing
#
# A child on a swing can build it up by standing and squatting twice in each period. Campaigns do the same if $T = P/2$. This is *parametric resonance*, which
# [a study of an SIR model](https://pmc.ncbi.nlm.nih.gov/articles/PMC5473521) proposes as the cause of the two-year cycles of measles under seasonal contact.
#
# 1. **The campaigns make a ripple.** Write $\Omega = 2\pi/P$, and keep only the first cosine of the campaign, $\rho - \rho_0 = \rho_1\cos 2\Omega t$. Without damping, the pendulum
#    answers with $y = A\cos 2\Omega t$, where $A = \rho_1/(3\lambda)$. This is the cycle that repeats with every campaign.
# 2. **The ripple stiffens and slackens the pendulum.** While $A$ is small, a disturbance $u$ of that cycle obeys $u'' + 2Du' + \Omega^2(1 + A\cos 2\Omega t)\,u = 0$.
# 3. **That feeds a swing of twice the length.** Try $u = e^{gt}\cos(\Omega t + \pi/4)$, with a small $g$. The terms in $\sin(\Omega t + \pi/4)$ balance if $g = A\Omega/4 - D$.
#
# Call $A\Omega/4 = \rho_1T/(12\pi G)$ the *push*. If it beats the damping, we expect large and small outbreaks to alternate. The exact test is the cycle's *multiplier*, the factor
# by which one lap stretches a disturbance. Below $-1$, the disturbance grows and changes sign at each lap, and the period *doubles*.
#
# In the table, each of the paper's diseases gets the yearly campaign, with $\kappa = 3$, that makes $P = 2$ years.

# %% tags=["hide-input"]
def push(m):
    t = np.linspace(0, m.period, 400, endpoint=False)
    rho_1 = 2 * np.mean(m.r(t) * np.cos(2 * np.pi * t / m.period))
    return rho_1 * m.period / (12 * np.pi * generation_time(m))


def multiplier(m):
    """The largest, on the cycle that repeats with every campaign."""
    return m.cycle(steady_state(m)).multipliers[0].real


def with_period_two(name):
    """The disease, with the ρ₀ that makes its natural period two years."""
    m = disease(name).model
    rho0 = brentq(lambda rate: natural_period(replace(m, r=rate)) - 2, 0, 0.6)
    return disease(name, round(rho0, 3)).model


@chapter.exhibit
def four_diseases():
    rows = []
    for name in DISEASES:
        m = with_period_two(name)
        numbers = paper.rho_mean(m), push(m), damping(m), multiplier(m)
        days = digits(365 * generation_time(m))
        rows.append((name, days, *(f"${x:.2f}$" for x in numbers)))
        says("Only for measles", (push(m) > damping(m)) == (name == "measles"))
        says("only its cycle doubles", (numbers[-1] < -1) == (name == "measles"))
    columns = ["$G$ (days)", "$ρ₀$ for $P = 2$", "Push", "Damping", "Multiplier"]
    table(["Disease", *columns], rows)


# %% [markdown]
# Only for measles, whose generations are shortest, does the push win, and only its cycle doubles.
# That is <span data-preset="moneim2021/figure-3">the two-year cycle</span> of the chapter. To score the rule, we give each of our random diseases
# a campaign every $P/2$ years, with $\kappa$ from 0.5 to 3.

# %% tags=["hide-input"]
def on_the_beat(pushes, **drawn):
    case = acute_disease(**drawn)
    m = case.model
    T = natural_period(m) / pushes
    return case.but(r=campaign(paper.rho_mean(m), drawn["kappa"], T))


def forecast(case):
    """The push over the damping, and the exact multiplier."""
    return push(case.model) / damping(case.model), multiplier(case.model)


def is_foreseen(ratio, exact):
    """Between 1 and 1.25 the rule is unsure, and either result passes."""
    if exact < -1:
        return below("where it doubles, the push wins", 1, ratio)
    return below("where it does not, the push is under $1.25D$", ratio, 1.25)


@cache
def forecasts(pushes, kappas):
    ground = Ground(partial(on_the_beat, pushes), ACUTE.ranges | {"kappa": kappas})
    return sl.sweep(forecast, chapter.sample(ground, 7))


@chapter.exhibit
def push_against_multiplier(pushes=2, kappas=(0.5, 3)):
    ratio, exact = np.transpose(forecasts(pushes, kappas))
    ax = plots.panels()
    ax.plot(ratio, exact, "o", markersize=3.5, fillstyle="none")
    plots.level(ax, -1)
    plots.upright(ax, 1)
    plots.label(ax, "exact multiplier", x="push / damping")
    wins, doubles = ratio > 1, exact < -1
    plots.show(
        ax,
        f"The push wins for {wins.sum()} of 200 diseases, and {sum(wins & doubles)} of"
        " those really double. The rule misses no doubling, but it gives false"
        " alarms where the push wins narrowly.",
    )
    says("misses no doubling", wins[doubles].all())


@chapter.exhibit
def verdict_on_resonance():
    measles = {"sigma": 38.46, "gamma": 100, "KN": 41.4, "ratio": 0.5, "kappa": 3}
    off_beat = on_the_beat(pushes=2.6, effort=0.63, **measles)
    chapter.claim(
        "open-resonance",
        "On our sample, with two campaigns to a swing, the period doubles only if the"
        " push beats the damping, and always if it does so by a quarter.",
        tallied([is_foreseen(*each) for each in forecasts(2, (0.5, 3))], "$T = P/2$"),
        control("measles, with no push", is_foreseen(0, multiplier(FIGURE_3.model))),
        control("measles, 2.6 campaigns to a swing", is_foreseen(*forecast(off_beat))),
    )
    says("for measles $A$ is near 1", 0.9 < 4 * push(FIGURE_3.model) / np.pi < 1.1)


# %% [markdown]
# We read that quarter off the picture, so it describes this sample and promises nothing. Step 2 needs a small ripple, and for measles $A$ is near 1.
#
# ## Where the cycles lie
#
# Beyond small swings we need the computer. `sl.follow` tracks three cycles of measles, stable or not, as a sharp yearly campaign grows.
# At a *fold* a stable cycle meets an unstable one, and both vanish.

# %% tags=["hide-input"]
def sharp(rho0, kappa=30):
    return disease("measles", rho0, kappa=kappa).model


@cache
def branch_of(years, rho0, kappa):
    """The cycle of this many years, followed from a ρ₀ at which a run finds it."""
    run = sharp(rho0, kappa).simulate(FIGURE_4.start, 240)
    return sl.follow(partial(sharp, kappa=kappa), rho0, run, (0.2, 0.8), years)


@chapter.exhibit
def bifurcation_diagram(kappa=30, rho0s=(0.3, 0.5, 0.6)):
    branches = [branch_of(years, rho0, kappa) for years, rho0 in enumerate(rho0s, 1)]
    ax = plots.panels(height=3.7)
    for years, branch in enumerate(branches, 1):
        colour = [plots.BLUE, plots.RED, plots.GREEN][(years - 1) % 3]
        branch.plot(ax=ax, color=colour, label=f"{years}-year cycle", gid="guide")
    plots.label(ax, "highest $I$ (people)", x="mean campaign rate $ρ₀$ (per year)")
    plots.show(
        ax,
        "Measles with $κ = 30$. Unstable cycles are dashed, squares mark doublings, and"
        " dots mark folds. The two-year cycle joins the one-year cycle at both ends,"
        " and the three-year cycle lies on a closed loop of its own.",
        legend="below",
    )
    says("joins the one-year", all("periods=1" in end for end in branches[1].ends))
    says("a closed loop of its own", "closes" in branches[2].ends[0])


# %% [markdown]
# Notice that more vaccination can mean higher peaks, and that two stable cycles can share one campaign. [Choisy, Guégan and Rohani](http://eco.confex.com/eco/2007/techprogram/P4624.HTM) report
# such perverse effects of resonance under pulses.
#
# Why three years, when <span data-preset="moneim2021/figure-4">measles with $\rho_0 = 0.6$</span> has $P = 2.4$? **A large swing is slower than a small one.** In a trough the
# pendulum's restoring force never exceeds $\lambda/G$, however deep the trough is. So a swing of the right size keeps time with every third campaign. Without push or
# damping, $y'^2/2 + (\lambda/G)(e^y - y)$ is constant, which gives the period of a swing of any size. We compare that with each cycle on the loop, after taking out its yearly ripple.
# The 5% below is what we measured. This accounts for the size of the cycle, though not for how sharp a campaign it needs.

# %% tags=["hide-input"]
def slowing(depth):
    """How many times P an undamped swing takes, if y has this range."""
    angle = np.pi * (np.arange(100) + 0.5) / 100
    rise = depth * (1 - np.cos(angle)) / 2  # of y, above its lowest value
    speed = np.sqrt(2 * (rise - depth * np.expm1(rise) / np.expm1(depth)))
    return np.mean(depth * np.sin(angle) / (2 * speed))


def keeps_time(case):
    years = case.run(3).log("I", np.arange(600) / 200).reshape(3, 200)
    depth = np.ptp(years - years.mean(axis=0))
    period = natural_period(case.model) * slowing(depth)
    return close("a free swing takes three years", period, 3, 0.05)


@chapter.exhibit
def verdict_on_three_years():
    branch = branch_of(3, 0.6, 30)
    loop = zip(branch.values, branch.cycles, strict=True)
    cases = [Case(sharp(rho0), cycle.start) for rho0, cycle in loop]
    P = natural_period(FIGURE_4.model)
    chapter.claim(
        "open-three-year-cycle",
        "Measured on the three-year cycles of measles with $κ = 30$, a free swing of"
        " the same size takes three years, to 5%.",
        replace(swept(keeps_time, cases), tried="All round the loop", cases=1, role=""),
        control("a small swing", close("it takes three years", P, 3, 0.05)),
    )
    says("has P = 2.4", P)


# %% [markdown]
# ## When should an extra round come?
#
# > **The abstract of 2021** advises giving a suitable dose of vaccine just before a severe peak of infection.
#
# The paper runs no test of this. Its regular campaign cannot be moved ahead of the peaks. Nothing else in the model keeps a calendar, so if every campaign comes a month
# earlier, the same cycles are there, a month earlier too. So we read the advice as one about an *extra* round.
#
# The pendulum makes a forecast. A round that lowers the surplus by $d$ does not cut the cases at once: it changes how fast they grow. A time $t$ later, it has lowered $y$ by
# about $(d/G)\sin(\Omega t)/\Omega$, where $\Omega = 2\pi/P$. That is nothing at first, and greatest after **a quarter of the natural period**. After half a period it changes sign.
#
# To test this we give the same number of doses, in one week, at different times before the highest peak of a run. They reach 5% of the $1/K$ susceptibles of the equilibrium, which for
# measles is 1,208 people. We then read the highest $I$ within half a year of the old peak, so the verdict is about that peak alone. To save time, this sweep has 100 diseases, and not the usual 200.

# %% tags=["hide-input"]
WEEK = 1 / 52
MONTH = 1 / 12


@dataclass(frozen=True)
class WithExtraDoses(sl.PeriodicSEIRS):
    doses: sl.Rate = 0  # a year

    def equations(self, S, E, I, R):
        slopes = super().equations(S, E, I, R)
        return slopes | {"S": slopes["S"] - self.doses, "R": slopes["R"] + self.doses}


def before_a_peak(case):
    """The case restarted after a century, and the time of its highest peak."""
    settled = case.but(start=case.run(100).at(100))
    t = np.linspace(2.5, 6.5, 2001)
    return settled, t[settled.run(t[-1]).value("I", t).argmax()]


def with_a_round(case, when, share):
    m = case.model
    rate = share / paper.per_susceptible(m) / WEEK
    doses = sl.Steps([0, when - WEEK / 2, when + WEEK / 2], [0, rate, 0], np.inf)
    parameters = {field.name: getattr(m, field.name) for field in fields(m)}
    return Case(WithExtraDoses(**parameters, doses=doses), case.start)


def height(case, peak):
    """The highest I within half a year of a time."""
    t = peak + np.linspace(-0.5, 0.5, 501)
    return case.run(t[-1]).value("I", t).max()


def cuts(case, leads, share=0.05):
    """The share of the peak that a round takes off, for each time ahead of it."""
    settled, peak = before_a_peak(case)
    left = [height(with_a_round(settled, peak - lead, share), peak) for lead in leads]
    return 1 - np.array(left) / height(settled, peak)


@chapter.exhibit
def extra_round(rho0=0.5, kappa=3, share=0.05):
    case = disease("measles", rho0, kappa=kappa)
    settled, peak = before_a_peak(case)
    course, gain = plots.panels(2)
    t = np.linspace(-1, 1, 401)
    course.plot(t, settled.run(peak + 1).value("I", peak + t), label="no extra round")
    for months, dashes in (1, "--"), (6, "-."):
        run = with_a_round(settled, peak - months * MONTH, share).run(peak + 1)
        label = f"a round in month −{months}"
        course.plot(t, run.value("I", peak + t), dashes, label=label)
    plots.label(course, "infectious people $I$", x="years after the peak")
    months = np.linspace(0, 12, 25)
    gain.plot(months, 100 * cuts(case, months * MONTH, share), color="black")
    plots.label(gain, "cut in the peak (%)", x="months before the peak")
    plots.show(
        [course, gain],
        "The large outbreak of measles on its two-year cycle, where $P/4$ is six"
        " months. The same doses do far more for the peak if they come early. For this"
        " large swing, the best time is earlier still.",
        legend="below",
    )


# %% tags=["hide-input"]
def earlier_is_better(case, swings=0.25):
    """No digits are shown, since some of these runs may be chaotic."""
    late, early = cuts(case, [MONTH, swings * natural_period(case.model)])
    helps = whether(late > 0, "a month ahead helps", "a month ahead does not help")
    return helps & whether(early > late, "earlier helps more", "earlier helps less")


@chapter.exhibit
def verdict_on_timing():
    wider = ACUTE.ranges | {"effort": (0.1, 0.8), "kappa": (0.5, 30)}
    cases = chapter.sample(replace(ACUTE, ranges=wider), 8, count=100)
    tried = "yearly campaigns with $κ ≤ 30$, at up to 80% of the rate that would end it"
    chapter.claim(
        "open-timing",
        "On our sample, an extra round a month before a peak lowers it. The same doses"
        " a quarter of the natural period before it lower it more.",
        swept(earlier_is_better, cases, what=tried),
        swept(earlier_is_better, [FIGURE_2, FIGURE_3, FIGURE_4], what="Figures 2 to 4"),
        control("Figure 2, $3P/4$ ahead", earlier_is_better(FIGURE_2, 0.75)),
    )
    says("measles is 1,208", 0.05 / paper.per_susceptible(FIGURE_3.model))
    late, early = cuts(FIGURE_3, [MONTH, 6 * MONTH])
    says("takes 9% off the peak, and one six months ahead 26%", late, early)
    settled, peak = before_a_peak(FIGURE_2)
    rounds = [with_a_round(settled, peak - k * MONTH, 0.05) for k in (1, 6)]
    rises = [height(case, peak + 1) / height(settled, peak + 1) - 1 for case in rounds]
    says("a year later by 10% and 13%", *rises)


# %% [markdown]
# So the advice lowered its peak in every run, and coming some months earlier lowered it more. In the picture a round one month ahead takes 9% off the peak, and one six months ahead 26%. But a round
# also sets the pendulum swinging. On <span data-preset="moneim2021/figure-2">the one-year cycle of measles</span>, those same rounds raise the peak a year later by 10% and 13%. The worst outbreak is then worse than with no round.
# Real measles has seasons too. [Thakkar and others (2019)](https://pmc.ncbi.nlm.nih.gov/articles/PMC6561209) fit a campaign's timing to them, and to recent outbreaks, for Pakistan.
#
# ## Pulses can bring chaos
#
# We now turn to [the model of 2008](../../notebooks/gao2008.ipynb#the-model), which has letters of its own. A pulse vaccinates the share $\theta$ of the susceptibles every $T$ years. The fractions $s$ and $i$ are
# susceptible and infectious. The rates of birth, contact and recovery are $b$, $\lambda$ and $\gamma$. The latent period is $\omega$, and immunity after recovery lasts for $\tau$.
#
# That paper asks whether too little vaccination can bring chaos. Its own diseases are slow, with infections that last for years, and in our 38 runs they simply follow the pulses.
# So we also try <span data-preset="gao2008/chaos">a fast one</span>: $b = 0.02$, $\lambda = 400$, $\gamma = 25$, $\omega = 0.03$ and $T = 4$, with $\tau = 5000$ for lifelong immunity.
# We read $i$ just before each pulse, once the start is forgotten. One point means a cycle of one pulse, two points a cycle of two, and so on.

# %% tags=["hide-input"]
FAST = gao2008.case(
    b=0.02, lam=400, gamma=25, omega=0.03, tau=5000, T=4, theta=0.5, s0=0.06, i0=1e-4
)


def before_pulses(case, pulses=300):
    """The logarithm of i just before each of the last 48 pulses."""
    t = case.model.T * np.arange(pulses - 47, pulses + 1)
    return case.run(t[-1]).log("I", t)


@chapter.exhibit
def road_to_chaos(lam=400, T=4):
    thetas = np.linspace(0, 0.6, 41)
    cases = [FAST.but(lam=lam, T=T, theta=theta) for theta in thetas]
    points = np.ravel(sl.sweep(before_pulses, cases))
    ax = plots.panels(height=3.4)
    plots.log_curve(ax, np.repeat(thetas, 48), points, ".", ms=2.5, gid="chaotic")
    plots.label(ax, "$i$ just before a pulse", x="fraction vaccinated $θ$")
    plots.show(ax, "The fast disease. Larger pulses spread the 48 readings into bands.")


# %% [markdown]
# A band need not be chaos: two rhythms that never fall into step also give one. The mark of chaos is that nearby solutions part. The *Lyapunov exponent* is the
# mean growth, for each pulse, in the logarithm of a tiny gap between two solutions. We estimate it from pulse 20 to pulse 60, as a mean over 20 starts. In a longer run,
# round-off would grow until no two machines agreed.

# %% tags=["hide-input"]
@dataclass(frozen=True)
class WithGap(sl.Model):
    """The 2008 model, with the tiny gap (ds, di) between two of its solutions."""

    b: float
    lam: float
    gamma: float
    omega: float
    tau: float
    T: float
    theta: float

    def flows(self, births, infections, s, i):
        onsets = gao2008.alpha(self) * infections.ago(self.omega)
        returns = gao2008.beta(self) * i.ago(self.tau)
        susceptible = births - self.b * s - infections + returns
        return susceptible, onsets - (self.b + self.gamma) * i

    def equations(self, s, i, ds, di):
        solution = self.flows(self.b, self.lam * s * i, s, i)
        gap = self.flows(0, self.lam * (ds * i + s * di), ds, di)
        return {"s": solution[0], "i": solution[1], "ds": gap[0], "di": gap[1]}

    def pulse(self, s, ds):
        return {"s": (1 - self.theta) * s, "ds": (1 - self.theta) * ds}


def lyapunov(case):
    model = WithGap(**asdict(case.model))
    t = model.T * np.array([20, 60])
    exponents = []
    for i in case.start["I"] * np.geomspace(0.1, 1, 20):
        run = model.simulate({"s": case.start["S"], "i": i, "di": i}, t[-1], 1e-10)
        now = run.at(t)
        first, last = np.hypot(now["ds"] / now["s"], now["di"] / now["i"])
        exponents.append(np.log(last / first) / 40)
    return np.mean(exponents)


def chaotic(case):
    """A positive exponent, and two long runs that show it to last."""
    exponent = lyapunov(case)
    words = f"the exponent is {digits(exponent, 1)} a pulse"
    neighbour = case.but(start=case.start | {"I": 1.000001 * case.start["I"]})
    late, other = before_pulses(case, 600), before_pulses(neighbour, 600)
    repeats = any(abs(late[k:] - late[:-k]).max() < 0.01 for k in range(1, 17))
    parted = abs(other - late).max() > np.log(2)
    return (
        whether(exponent > 0, words, words)
        & whether(not repeats, "no cycle of up to 16 pulses", "$i$ repeats")
        & whether(parted, "nearby solutions part", "nearby solutions stay close")
    )


def follows_the_pulses(case):
    changes = np.diff(before_pulses(case, 600))
    return close("$i$ repeats at every pulse", changes, 0, 1e-4, scale=1)


@chapter.exhibit
def verdict_on_chaos():
    slow = gao2008.FIGURE_1B, gao2008.FIGURE_2B
    too_few = [case.but(theta=x) for case in slow for x in np.linspace(0, 0.09, 19)]
    of_2008.claim(
        "open-bifurcation",
        "Under too little vaccination the paper's diseases follow the pulses, while a"
        " fast disease that would otherwise settle shows the marks of chaos.",
        swept(follows_the_pulses, too_few, what="Figures 1 and 2, with $θ ≤ 0.09$"),
        check("The fast disease with $θ = 0.5$", chaotic(FAST)),
        control("the fast disease with $θ = 0$", chaotic(FAST.but(theta=0))),
    )
    late = FAST.run(1200).log("I", np.linspace(600, 1200, 6001))
    says("one case in ten million", late.min() < np.log(1e-7))


# %% [markdown]
# The deepest troughs have fewer than one case in ten million people. With whole people, [chance](chance.ipynb) would soon end such a disease unless new cases arrived.
#
# ## Is a pulse better than a constant rate?
#
# The 2008 paper asks this too, "at the same average value". That could mean equal doses, or an equal mean rate. Without infection, vaccinating at the rate $v(t)$ gives $s' = b - bs - vs$. Average this over a cycle, and the doses
# a year are $b(1 - \bar s)$, where $\bar s$ is the mean of $s$. So **equal doses leave the same mean of $s$**, whatever their timing.
#
# Now hold the mean *rate* equal instead, a pulse counting as $\bar v = -\ln(1-\theta)/T$. Divide the equation by $s$ before averaging, and the mean of $1/s$ is $1 + \bar v/b$
# for every schedule. The mean of $s$ is at least the reciprocal of that, with equality only if $s$ is constant. So a constant rate then leaves the fewest susceptibles, but only because it uses more doses.
#
# With equal doses, timing can gain only by putting the susceptibles where the disease cannot use them. Take $b = 0.02$, $\lambda = 620$, $\gamma = 10$, $\tau = 50$, $T = 1$ and $\theta = 0.8$, and vary the latent period.

# %% tags=["hide-input"]
def mean_s(m):
    return fixed_quad(partial(gao2008.s_free, m), 0, m.T, n=60)[0] / m.T


def pulse_and_constant(m):
    """R₀ under pulses, and under the constant rate with as many doses."""
    return m.r0(), gao2008.r_unvaccinated(m) * mean_s(m)


@chapter.exhibit
def pulses_over_constant(b=0.02, gamma=10, T=1, theta=0.8):
    omegas = np.linspace(0, 1.2, 49)
    lam, tau = 620, 50  # the ratio depends on neither
    models = [sl.PulsedSEIRS(b, lam, gamma, omega, tau, T, theta) for omega in omegas]
    pulse, constant = np.transpose(sl.sweep(pulse_and_constant, models))
    ax = plots.panels()
    ax.plot(omegas, pulse / constant)
    plots.level(ax)
    plots.label(ax, "$R₀$: pulses / constant rate", x="latent period $ω$ (years)")
    plots.show(
        ax,
        "Yearly pulses, against a constant rate with as many doses. Below the line,"
        " pulses do better. With no latent period the two are equal.",
    )


# %% [markdown]
# Here pulses do worst when <span data-preset="gao2008/in-step">one generation</span>, $\omega + 1/\gamma$, takes about as long as the time between them. The disease can then do its infecting
# just before every pulse, when susceptibles are most plentiful. With $\omega = 0.9$ it invades where a constant rate would have stopped it.

# %% tags=["hide-input"]
@of_2008.theorem("open-pulse-or-constant")
def open_pulse_or_constant(case, age=1.0):
    """A pulse finds the susceptibles at the end of a cycle, where `age` is 1."""
    m = case.model
    doses = m.theta * gao2008.s_free(m, age * m.T) / m.T
    # The error is measured against b, since 1 − s̄ loses its digits when θ is tiny.
    counted = close("the count of doses", doses, m.b * (1 - mean_s(m)), 1e-8, m.b)
    fewest = m.b / (m.b - np.log1p(-m.theta) / m.T)
    return counted & at_most("an equal rate leaves fewer", fewest, mean_s(m), 1e-10)


@chapter.exhibit
def verdict_on_pulses():
    m = sl.PulsedSEIRS(b=0.02, lam=620, gamma=10, omega=0, tau=50, T=1, theta=0.8)
    short = pulse_and_constant(replace(m, omega=0.1))
    pulse, constant = pulse_and_constant(replace(m, omega=0.9))
    only_pulses_fail = below("constant < 1 < pulse", [constant, 1], [1, pulse])
    slow = pulse_and_constant(gao2008.FIGURE_1A.model)
    open_pulse_or_constant.verdict(
        "At equal doses all schedules leave the same mean $s$, but a pulse can give a"
        " higher or a lower $R₀$ than constant vaccination.",
        open_pulse_or_constant.sweep(of_2008.sample(gao2008.GROUND, 1)),
        check("With $ω = 0$", close("pulse = constant", *pulse_and_constant(m), 1e-7)),
        check("With $ω = 0.1$", below("pulse < constant", *short)),
        check("With $ω = 0.9$", only_pulses_fail),
        check("The paper's Figure 1a", close("the two agree", *slow, 0.01)),
        open_pulse_or_constant.control(
            "doses counted from $s$ in mid-cycle", gao2008.FIGURE_1A, age=0.5
        ),
    )

# %% [markdown]
# For the disease of the paper's Figure 1a, the two are within 1% of each other. Where contact has seasons, timing has more to work with:
# [a wave that comes a little before the high season](../../notebooks/moneim2005.ipynb#check-periodic-advantage) can beat a constant rate. None of these models counts the
# cost or the ease of reaching people, which may matter more.

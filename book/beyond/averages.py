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
# # When an average misleads
#
# The formula for $R_0$ with constant rates is easy. When the rates have seasons, it is tempting to put their averages into it.
# The papers of [2005](../../notebooks/moneim2005.ipynb), [2017](../../notebooks/avila2017.ipynb) and
# [2021](../../notebooks/moneim2021.ipynb) each form such an average. The first and the last take it for the threshold, as a conjecture. That of 2017
# uses the exact $R_0$, and suggests only that the average of earlier authors overestimates it.
#
# An average can fail in two ways. A *false alarm* is an average above 1 for a disease that dies out, and it wastes vaccine. A *false
# all-clear* is an average below 1 for a disease that stays, which is worse. This essay finds which averages can do which. In these three models
# [the exact $R_0$ decides the disease's fate](threshold.ipynb), so we need only compare each average with it.
#
# That an average can err either way is known from [Wang and Zhao (2008)](../about.md#earlier-work). [Ma and Ma (2006)](../about.md#earlier-work) report that with
# a latent period an average below 1 is sufficient for extinction, and not necessary.

# %% tags=["hide-input"]
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

from dataclasses import replace

import numpy as np

import seirs_lib as sl
from seirs_lib.chapter import (
    Chapter, plots, says,
    AboveOne, exact_r0, scaled,  # hypotheses
    at_most, below, close, outcome,  # tests
    dies_out, persists,  # long runs
    check, control, swept,  # evidence
)  # fmt: skip
from seirs_lib.papers import avila2017, moneim2021
from seirs_lib.papers import moneim2005 as paper
from seirs_lib.papers.moneim2005 import r_c

# %%
sweeps = True  # with False, Run All tries only your own parameters

# %% [markdown]
# ## The letters
#
# We use the letters of the primer and of the 2005 chapter. People leave $E$ at the rate $a = \mu+\sigma$, and $I$ at the rate $b = \mu+\gamma$.
# While the disease is rare, one case infects others at the rate $y(t) = \beta(t)\hat S(t)$, and
#
# $$E' = y(t)\,I - aE, \qquad I' = \sigma E - bI.$$
#
# Square brackets stand for the mean over a cycle. The *average* of the 2005 paper is $R_0^c = \sigma[y]/(ab)$. Our *endemic example*, in the cell below, is latent for ten days and infectious for a week. You can [put your own disease there](../rerun.md).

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
i0 = 0.001  # fraction infectious at the start

# %% tags=["hide-input"]
mine = paper.case(
    N, mu, sigma, gamma, delta, p, beta_mean, beta_swing, T,
    r_mean, r_swing, r_peak, L, s0, i0,
)  # fmt: skip
chapter = Chapter("moneim2005", mine, [paper.case().but("the endemic example")], sweeps)
of_2017 = Chapter("avila2017", avila2017.EXAMPLE_1, [avila2017.EXAMPLE_1], sweeps)
of_2021 = Chapter("moneim2021", moneim2021.FIGURE_1, [moneim2021.FIGURE_1], sweeps)
can_spread = {"$R₀ > 0$": lambda case: case.model.r0() > 0}

seasonal = chapter.sample(paper.DISEASES, 1, kind=1)  # all with seasons in β
campaigns = of_2021.sample(moneim2021.GROUND, 2)


def invented_disease():
    contact = {"beta": 1e-5, "beta_latent": 2e-3}
    return moneim2021.case(sigma=52, gamma=1, rho0=0.8, kappa=30, T=2, **contact)


def bend(m):
    """For the 2021 model: +1 if its curve g bends upward, and −1 if downward."""
    return np.sign(m.beta * (m.sigma * m.beta - m.beta_latent * (m.sigma - m.gamma)))


# %% [markdown]
# ## A bad season costs more than a good one repays
#
# Follow $u = \sigma E/I$: the rate at which new infectious people appear, for each one that there is. Divide $y$ by $R_0$, so that a few cases
# repeat exactly from cycle to cycle.
#
# 1. The equation for $I$ says $(\ln I)' = u - b$. Since $I$ repeats, $[u] = b$.
# 2. The two equations together give $u' = \sigma y/R_0 - (a-b)\,u - u^2$.
# 3. Take the mean. That of $u'$ is zero, and that of $u^2$ is $b^2$ plus the variance of $u$. So
#
# $$\frac{R_0^c}{R_0} = 1 + \frac{\operatorname{Var} u}{ab}.$$
#
# The square in step 2 is the latent period at work: to double $u$, contact must more than double. So the disease pays for every swing, and
# **this average can raise a false alarm, but never gives a false all-clear**.
#
# The variance is zero only if $u$ is constant, and then so is $y$. So any swing at all puts $R_0^c$ above $R_0$. Both are proportional to
# $\beta$, and some scale of $\beta$ puts 1 between them. [The counterexample](../../notebooks/moneim2005.ipynb#check-conjecture) to the 2005 conjecture is
# therefore no freak: **every $y$ that varies gives one**, though the range of $\beta$ may be very narrow.
#
# To test both statements, we measure $u$ in a run with a trace of infection. The solver knows nothing of the formula.

# %% tags=["hide-input"]
def onsets(m):
    """Times over one cycle, and u at them, from a run with y divided by R₀."""
    forgotten = m.period * np.ceil(40 / ((m.sigma + m.gamma + 2 * m.mu) * m.period))
    t = np.linspace(0, m.period, 1024, endpoint=False)
    start = {"S": np.clip(m.disease_free(0)["S"], 0, m.N), "I": 1e-250}
    run = scaled(m, exact_r0, 1).simulate(start, forgotten + m.period, rtol=1e-11)
    log_I = run.log("I", forgotten + t)
    if log_I.max() > -50:
        raise sl.SolverError("the seasons are so long that a trace becomes an outbreak")
    return t, m.sigma * np.exp(run.log("E", forgotten + t) - log_I)


def variance_term(m):
    _, u = onsets(m)
    return u.var() / ((m.mu + m.sigma) * (m.mu + m.gamma))


@chapter.theorem("open-exact-threshold", given=can_spread)
def open_exact_threshold(case, weight=1):
    m = case.model
    return close("the formula", r_c(m) / m.r0(), 1 + weight * variance_term(m), 1e-7)


def y_varies(case):
    y = paper.y(case.model, np.linspace(0, case.model.period, 1001))
    return np.ptp(y) > 1e-9 * y.max()


@chapter.theorem("open-every-swing", given={"a $βŜ$ that varies": y_varies})
def open_every_swing(case, share=0.95):
    gap = variance_term(case.model)
    if gap < 1e-7:
        return outcome("gap", None, 0, "the two numbers are too close to tell apart")
    rate = scaled(case.model, r_c, 1 + share * gap).growth_rate()
    return at_most("$R₀^c > 1$, and yet a few cases fade", rate, 0, scale=1)


open_exact_threshold.verdict(
    "The average $R₀^c$ exceeds the exact $R₀$ by just what the variance of $u$ says.",
    open_exact_threshold.sweep(seasonal),
    open_exact_threshold.control("no variance", paper.case(), weight=0),
)
open_every_swing.verdict(
    "Whenever $βŜ$ varies, some scale of $β$ gives a false alarm.",
    open_every_swing.sweep(seasonal, "95% of the way across that range of $β$"),
    open_every_swing.control("105% of the way across", paper.case(), share=1.05),
)


# %% [markdown]
# ## By how much does it miss?
#
# **Mild seasons.** Let $y = [y](1 + \varepsilon\cos\omega t)$, with a small swing $\varepsilon$ and the period $2\pi/\omega$. Then $v = u - b$ is small, and its equation is nearly
# $v' = ab\,\varepsilon\cos\omega t - (a+b)\,v$. Its periodic solution is a cosine, whose variance gives
#
# $$\frac{R_0^c}{R_0} \approx 1 + \frac{\varepsilon^2}{2}\,\frac{ab}{(a+b)^2+\omega^2}.$$
#
# The last fraction is below $1/4$, so the miss is about $\varepsilon^2/8$ at most: half a percent for a swing of 0.2.
# [Bacaër (2007)](../about.md#earlier-work) finds the same limit for vector-borne diseases. Note that $\varepsilon$ is the swing of $\beta\hat S$,
# and a strong campaign makes $\hat S$ swing even when $\beta$ does not.
#
# **Strong seasons.** The formula suggests that slow seasons, with a small $\omega$, are the worst. When they are very slow, the disease has time to settle into
# each. At every moment it then grows at the rate $z$ that it would have if $y$ stood still, where $(a+z)(b+z) = \sigma y$. So it is at its threshold when $[z] = 0$.
# Call the number by which $y$ must be divided for that $R_0^{\mathrm{slow}}$. It is a floor for $R_0$ under seasons of any speed and shape, and has a simple floor of its own:
#
# $$\frac{\sigma}{ab}\,[\sqrt y]^2 \le R_0^{\mathrm{slow}} \le R_0 \le R_0^c.$$

# %% tags=["hide-input"]
@chapter.exhibit
def slow_seasons(sigma=36, gamma=50, beta_swing=0.8):
    rates = {"sigma": sigma, "gamma": gamma, "beta_swing": beta_swing, "r_swing": 0}
    periods = np.geomspace(0.01, 10, 31)
    models = [paper.case(T=T, L=1, **rates).model for T in periods]
    m = models[0]  # the two floors and the average do not depend on the period
    ax = plots.panels(height=2.9)
    ax.plot(periods, [each.r0() / r_c(m) for each in models], label="exact $R_0$")
    plots.level(ax)
    plots.line(ax, paper.r_slow(m) / r_c(m), "$R₀^slow$", linestyle="--")
    plots.line(ax, paper.r_root(m) / r_c(m), "the simple floor")
    across = "period of the seasons (years)"
    plots.label(ax, "share of the average $R₀^c$", x=across, xscale="log")
    ax.set_ylim(paper.r_root(m) / r_c(m) - 0.01, 1.01)
    plots.show(
        ax,
        f"Seasons with a swing of {beta_swing}, from fast to slow. The disease averages"
        " fast seasons for itself. For an infection that lasts a few weeks, a year is"
        " already slow.",
        legend="below",
    )


# %% [markdown]
# So two means trap $R_0$, with no equation to solve. Take a square wave with $\varepsilon = 0.8$, a stark picture of school terms. The trap allows
# the average to be 25% too high, and for our example under constant vaccination it is 22% too high.
#
# **Why the floors hold.** Put $c = (a-b)/2$, so that $z = \sqrt{c^2 + \sigma y} - (a+b)/2$.
#
# 1. Complete the square in the equation for $u$. Then $w = u + c$ has the mean $(a+b)/2$, and $w' = q - w^2$, where $q = c^2 + \sigma y/R_0$.
# 2. $w$ is positive. If $c \ge 0$, that is because $u$ is. If $c < 0$, then $w' = q > 0$ wherever $w = 0$, so $w$ can cross zero only
#    upwards. Being periodic, it never does, and its mean is positive.
# 3. Divide by $w$, and take the mean. That of $w'/w$ is zero, so $[q/w] = [w] = (a+b)/2$.
# 4. A geometric mean is at most the arithmetic one, so $\sqrt q \le (q/w + w)/2$. Hence $[\sqrt q] \le (a+b)/2$, which says that $[z] \le 0$
#    when $y$ is divided by $R_0$. Since $z$ rises with $y$, it follows that $R_0^{\mathrm{slow}} \le R_0$.
# 5. Put $x = \sqrt{\sigma y/R_0^{\mathrm{slow}}}$. The mean of $\sqrt{c^2 + x^2}$ is $(a+b)/2$, and this function of $x$ bends upward.
#    So $c^2 + [x]^2 \le (a+b)^2/4$, which is $[x]^2 \le ab$. That is the simple floor.

# %% tags=["hide-input"]
@chapter.theorem("open-lower-bound", given=can_spread)
def open_lower_bound(case, floor=paper.r_slow):
    m = case.model
    slow = floor(m)
    first = at_most("the simple floor", paper.r_root(m), slow, 1e-7)
    return first & at_most("$R₀^slow ≤ R₀$", slow, m.r0(), 1e-7)


@chapter.exhibit
def judge_floors():
    terms = paper.case().but(beta=sl.Steps([0, 0.5], [3.6e-4, 0.4e-4]), r=0.3)
    open_lower_bound.verdict(
        "The exact $R₀$ is at least $R₀^slow$, which is at least the simple floor.",
        open_lower_bound.sweep(chapter.sample(paper.GROUND, 11)),
        check("A square wave with a swing of 0.8", open_lower_bound(terms)),
        open_lower_bound.control(
            "the limit for a mild square wave, $ε^2/4$, on this strong one",
            terms,
            floor=lambda m: r_c(m) / (1 + 0.8**2 / 4),
        ),
    )
    m = terms.model
    says("to be 25% too high", r_c(m) / paper.r_root(m) - 1)
    says("it is 22% too high", r_c(m) / m.r0() - 1)


# %% [markdown]
# ## Average the product
#
# The average that the 2017 paper examines, $R_0^T$, treats contact and susceptibles separately. It has $[\beta][\hat S]$ where $R_0^c$ has $[\beta\hat S]$.
# So it cannot see whether susceptibles are plentiful *at the same time* as contact is high. If they are, it is below $R_0^c$, and may be below $R_0$.

# %% tags=["hide-input"]
@chapter.exhibit
def mistimed_campaign(beta_swing=0.25):
    m = avila2017.MISTIMED.model
    beta = sl.Cosine(m.beta.mean, beta_swing * m.beta.mean)
    months = np.linspace(0, 12, 49)
    models = [replace(m, beta=beta, r=replace(m.r, peak=lag / 12)) for lag in months]
    ax = plots.panels(height=2.9)
    for number, dashes, label in [
        (exact_r0, "-", "exact $R_0$"),
        (avila2017.r_average, "--", r"with $[β][\hat S]$"),
        (avila2017.r_product, ":", r"with $[β\hat S]$"),
    ]:
        ax.plot(months, [number(each) for each in models], dashes, label=label)
    plots.level(ax)
    across = "peak of vaccination (months after that of contact)"
    plots.label(ax, "reproduction number", x=across, xlim=(0, 12))
    plots.show(
        ax,
        "One campaign, differently timed. The product of the means (dashed) stays below"
        " 1, even where the exact number is above it. The mean of the product (dotted)"
        " never falls below the exact number.",
        legend="below",
    )


# %% [markdown]
# Under <span data-preset="avila2017/false-alarm">strong seasons</span>, $R_0^T$ raises the false alarm that we have already met. The paper asks for such a
# case, and rightly predicts that the disease dies out in it. Under <span data-preset="avila2017/mistimed">a campaign four months after the peak of
# contact</span>, it gives a false all-clear.
#
# The repair is to multiply first and average afterwards. That paper has $\beta S f(I)$ new infections a year, but for a few cases this only multiplies $y$ by $f'(0)$, so the variance formula
# holds as it stands. If $\beta$ or the vaccination rate is constant, the two averages are equal, and $R_0^T$ is safe too.

# %% tags=["hide-input"]
@of_2017.theorem("open-average-bound", given=can_spread)
def open_average_bound(case, average=avila2017.r_product):
    m = case.model
    return at_most("$R₀$ is at most the average", m.r0(), average(m), 1e-7)


open_average_bound.verdict(
    "With the mean of the product $βŜ$, the averaged number is never below $R₀$.",
    open_average_bound.sweep(of_2017.sample(avila2017.GROUND, 3)),
    open_average_bound.control(
        "the product of the means, under the mistimed campaign",
        avila2017.MISTIMED,
        average=avila2017.r_average,
    ),
)


def with_swing(swing):
    case = avila2017.FALSE_ALARM
    return case.but(beta=sl.Cosine(case.model.beta.mean, swing * case.model.beta.mean))


@chapter.exhibit
def judge_both_ways():
    alarming = {"$R₀^T > 1$": AboveOne(avila2017.r_average)}
    stormy = [with_swing(swing) for swing in np.linspace(0.8, 1, 11)]
    mistimed = avila2017.MISTIMED
    all_clear = below("$R₀^T < 1$", avila2017.r_average(mistimed.model), 1)
    of_2017.claim(
        "open-average-misleads",
        "The product of the means can be above 1 while the disease dies out, and below"
        " 1 while it persists.",
        swept(dies_out, stormy, alarming, "swings from 0.8 to 1, with $R₀^T > 1$"),
        check("The mistimed campaign", all_clear & persists(mistimed)),
        control("the same mean $β$ without seasons", dies_out(with_swing(0))),
    )


# %% [markdown]
# ## Which way does it err?
#
# So far the latent stage has only delayed the disease. In the 2021 model the exposed infect too, with the contact rate $\beta_2$, beside the $\beta_1$ of the
# infectious. Both are constant, and only $\hat S$ swings. Among $S$ susceptibles one case infects $KS$ others, where $K = (\beta_2 b + \sigma\beta_1)/(ab)$.
# The paper's average is $\bar R_0 = K[\hat S]$. It writes $\alpha$ for our $\sigma$.
#
# Follow $u$ again, with both contact rates divided by $R_0$, and with $\beta_1 > 0$. Its mean is still $b$, and its equation is now
#
# $$
# \begin{gathered}
# \frac{\hat S}{R_0} = \frac{u'}{\beta_2 u + \sigma\beta_1} + g(u), \\
# g(u) = \frac{u\,(u+\sigma-\gamma)}{\beta_2 u + \sigma\beta_1}.
# \end{gathered}
# $$
#
# The term with $u'$ is the derivative of a function of $u$, which repeats, so its mean is zero. Also $g(b) = 1/K$. So
#
# $$\frac{\bar R_0}{R_0} = \frac{[g(u)]}{g([u])}.$$
#
# If a curve bends upward, the mean of its values is above its value at the mean. If it bends downward, the mean is below, as in
# [the primer's picture of a bad season and a good one](../primer.ipynb#why-an-average-is-not-the-threshold). That is Jensen's inequality.
#
# The sign of $g''$ is that of $\sigma\beta_1 - \beta_2(\sigma-\gamma)$. So **the average is safe whenever the exposed are no more contagious than the
# infectious**, as in all four of the paper's diseases. It can give <span data-preset="moneim2021/average-too-low">a false all-clear</span> only if the first stage is the
# shorter one, and also the more contagious. Our *invented disease* is very contagious for a week, and then faintly so for a year.
#
# If $\sigma\beta_1 = \beta_2(\sigma-\gamma)$, $g$ is a straight line and the average is exact. It is also exact if $\beta_1 = 0$, since $E$ then obeys one equation of its own.
# Otherwise, as long as $\hat S$ swings, the two numbers differ, and some scale of contact puts 1 between them.

# %% tags=["hide-input"]
@of_2021.theorem("open-average", given=can_spread)
def open_average(case, always_safe=False):
    m = case.model
    average = moneim2021.r_mean(m)
    if always_safe or bend(m) >= 0:
        return at_most("the average is not too low", m.r0(), average, 1e-7)
    return at_most("the average is not too high", average, m.r0(), 1e-7)


@chapter.exhibit
def judge_bend():
    invented = invented_disease()
    straight = [
        invented.but(sigma=20, gamma=10, beta_latent=2 * invented.model.beta).model,
        invented.but(beta=0).model,
    ]
    ratios = [moneim2021.r_mean(m) / m.r0() for m in straight]
    downward = sum(bend(case.model) < 0 for case in campaigns)
    open_average.verdict(
        "The average is at least the exact $R₀$ if $β₂(σ − γ) ≤ σβ₁$, and at most the"
        " exact $R₀$ otherwise.",
        open_average.sweep(campaigns, f"in {downward} the curve bends downward"),
        check("Both straight lines", close("it is exact", ratios, 1, 1e-7), 2),
        open_average.control(
            "the average as safe, for the invented disease", invented, always_safe=True
        ),
    )


# %% [markdown]
# ## What a campaign saves
#
# Averages are just right for one job: counting doses. Over a cycle without disease, the doses given must replace the immune who die or lose their immunity:
#
# $$\mu Np + [r\hat S] = (\mu+\delta)\,(N - [\hat S]).$$
#
# So **equal doses leave equal $[\hat S]$**, whatever the schedule. This counts only doses that reach a susceptible, so it flatters a campaign that cannot tell who is immune.
#
# Now let contact be constant. Equal doses then give equal averages, and all that a schedule can gain is the error of the average.
# In the 2005 model that error comes from the variance of $u$, which is zero only for a constant rate. So every wave has a lower $R_0$ than the constant rate with the same doses and the same $p$.
#
# It is the doses that must be equal, and not the mean rate. In the endemic example, put $\sigma = 38.5$, $\gamma = 100$, $\delta = 1$, $p = 0$ and a constant $\beta = 0.0004$. The wave
# $r = 3 + 3\cos 2\pi t$ gives $R_0 = 1.082$. The constant with the same doses is $r = 2.69$, and gives 1.099. But $r = 3$ gives 1.014, because it uses more.

# %% tags=["hide-input"]
def same_doses(m):
    """The constant rate that uses as many doses as the model's own."""
    doses = paper.doses_a_year(m)
    inflow = m.N * (m.mu * (1 - m.p) + m.delta)
    return doses * (m.mu + m.delta) / (inflow - doses)


@chapter.theorem("open-equal-doses", given=can_spread)
def open_equal_doses(case, rate=same_doses):
    wave = replace(case.model, beta=case.model.beta.mean)
    constant = replace(wave, r=rate(wave))
    equal = close("the averages are equal", r_c(wave), r_c(constant), 1e-7)
    return equal & at_most("the wave does no worse", wave.r0(), constant.r0(), 1e-8)


@chapter.exhibit
def judge_equal_doses():
    case = paper.case(beta_mean=0.0004, beta_swing=0, r_mean=3, r_swing=1, L=1)
    case = case.but(sigma=38.5, gamma=100, delta=1, p=0)
    m = case.model
    constant = replace(m, r=same_doses(m))
    open_equal_doses.verdict(
        "Under constant contact, a wave of vaccination has a lower $R₀$ than the"
        " constant rate with the same doses.",
        open_equal_doses.sweep(seasonal, "each with its mean contact rate"),
        check("That wave, strictly", below("it does better", m.r0(), constant.r0())),
        open_equal_doses.control("the same mean rate", case, rate=lambda m: m.r.mean),
    )
    says("gives $R_0 = 1.082", m.r0())
    says("2.69$, and gives 1.099", constant.r, constant.r0())
    says("gives 1.014", replace(m, r=3).r0())


# %% [markdown]
# The gain can be counted in doses too. In the 2021 model immunity is for life, so a schedule uses $1 - [\hat S]/N = 1 - \bar R_0/(KN)$ doses for each birth.
# Vaccination at birth alone reaches the threshold with $1 - 1/(KN)$. So a campaign that just reaches $R_0 = 1$ saves
#
# $$\frac{\bar R_0 - 1}{KN} \quad\text{doses for each birth.}$$
#
# That is little for a very contagious disease, whose $KN$ is large. For 100 births, measles needs 97.58 doses at birth alone, and 97.51 if a short campaign helps every four years. That counts both kinds of dose, with just enough at birth for $R_0 = 1$.
# It is a loss if $g$ bends downward: the invented disease needs 97.93 at birth alone, and 98.30 with a campaign every two years.

# %% tags=["hide-input"]
def doses_per_birth(m):
    return m.p + paper.doses_a_year(m) / (m.mu * m.N)


def doses_needed(case):
    """For 100 births: at birth alone, and by a campaign topped up at birth to R₀ = 1."""
    m = replace(case.model, p=1 - 1 / case.model.r0())
    return 100 * moneim2021.p_critical(m), 100 * doses_per_birth(m)


@of_2021.theorem("open-doses-saved", given=can_spread)
def open_doses_saved(case, weight=1):
    m = scaled(case.model, exact_r0, 1)
    saved = moneim2021.p_critical(m) - doses_per_birth(m)
    formula = weight * (moneim2021.r_mean(m) - 1) / moneim2021.r_unvaccinated(m)
    sign = at_most("the bend of $g$ gives its sign", 0, bend(m) * saved, 1e-7, scale=1)
    return close("the saving", saved, formula, 1e-7, scale=1) & sign


@chapter.exhibit
def judge_doses():
    open_doses_saved.verdict(
        "Against vaccination at birth alone, a campaign that brings $R₀$ to 1 saves"
        " doses in proportion to the error of the average.",
        open_doses_saved.sweep(campaigns),
        open_doses_saved.control("no saving at all", moneim2021.FIGURE_1, weight=0),
    )
    measles = moneim2021.disease("measles", 0.8, kappa=30, T=4)
    says("97.58 doses at birth alone, and 97.51", *doses_needed(measles))
    says("97.93 at birth alone, and 98.30", *doses_needed(invented_disease()))

# %% [markdown]
# ## Which average is safe?
#
# | The average | A false alarm? | A false all-clear? |
# |:--|:--|:--|
# | The mean of $\beta\hat S$, if the exposed infect nobody | Possible, whenever $\beta\hat S$ varies | Never |
# | The mean of $\beta$ times the mean of $\hat S$ | Possible | Possible, if both vary |
# | The mean of $\hat S$, if contact is constant and the exposed infect too | Only if $g$ bends upward | Only if $g$ bends downward |
#
# All of this needs a latent stage that people leave at a constant rate. If it has a fixed length, the generations of cases can keep step with the seasons, and even the
# mean of the product [can be too low](../primer.ipynb#with-a-delay-the-average-can-be-too-low). [Generations can keep step with pulses too](rhythms.ipynb#is-a-pulse-better-than-a-constant-rate). When in doubt, compute the exact number: it is `model.r0()`.

"""Gao, Chen and Teng (2008): an SEIRS model with time delays and pulse vaccination.

The paper's upper and lower stars are written here as `upper` and `lower`.
"""

from dataclasses import asdict, replace
from math import ceil, exp, expm1, inf, log, log1p
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seirs_engine.errors import number
from seirs_engine.thresholds.linear_system import MAX_SPAN
from seirs_lib import Always, PulsedSEIRS
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.comparisons import Outcome, close
from seirs_lib.chapter.hypotheses import Number
from seirs_lib.chapter.sampling import Ground
from seirs_lib.models.comparison_equation import Scalar
from seirs_lib.models.pulsed import held_or_arriving


def case(s0: float = 0.6, i0: float = 0.1, **parameters: float) -> Case:
    """System (1.4) from the constant history (s0, i0), which (2.1) requires to be positive.

    If that history would hold more people than there are, the cases arrive at t = 0 instead.
    """
    number("s0", s0, 0, 1, "()")
    number("s0 + i0", s0 + number("i0", i0, 0, 1, "()"), high=1)
    number("theta", parameters.get("theta", 0), 0, 1, "[)")  # the paper's range
    model = PulsedSEIRS(**parameters)
    for name in "omega", "tau":  # 100 lifetimes, beyond which the printed formulas overflow
        number(name, parameters[name], 0, 100 / model.b)
    number("T", model.T, 0, min(100 / model.b, MAX_SPAN / (model.b + model.gamma)), "(]")
    return Case(model, held_or_arriving(model, {"S": s0, "I": i0}))


FIGURE_1A = case(b=0.1, lam=0.3, gamma=0.1, omega=1, tau=1, T=4, theta=0.8).but("Figure 1a")
FIGURE_1B = FIGURE_1A.but("Figure 1b", theta=0.1)
FIGURE_2A = FIGURE_1A.but("Figure 2a", b=0.2, lam=0.7, gamma=0.3)
FIGURE_2B = FIGURE_2A.but("Figure 2b", theta=0.1)

# Three diseases of ours that stay although R₀ < 1. Each starts from an outbreak that is large enough.
LINGERING = case(b=0.03, lam=9, gamma=0.7, omega=0.5, tau=1, T=4, theta=0.85, s0=0.1, i0=0.1)
RECYCLED = case(b=0.02, lam=40, gamma=4.6, omega=0.5, tau=2, T=4, theta=0.7, s0=0.1, i0=0.05)
ACUTE = case(b=0.02, lam=213, gamma=26, omega=0.1, tau=0.5, T=1, theta=0.8, s0=0.5, i0=0.018)

# A disease of ours whose troughs are below the paper's floor q
LARGE_PULSES = case(b=0.02, lam=1000, gamma=100, omega=0.01, tau=500, T=50, theta=0.8, s0=0.1, i0=1e-4)


def alpha(m: PulsedSEIRS) -> float:
    """The chance of surviving the latent period."""
    return exp(-m.b * m.omega)


def beta(m: PulsedSEIRS) -> float:
    """The recovery rate times the chance of surviving the immune period."""
    return m.gamma * exp(-m.b * m.tau)


def exposed_and_recovered(m: PulsedSEIRS, s: float, i: float) -> float:
    """The sizes of e(0) and r(0) together, which the constant history (s, i) implies."""
    exposed = m.lam * s * i * -expm1(-m.b * m.omega) / m.b
    recovered = m.gamma * i * -expm1(-m.b * m.tau) / m.b
    return exposed + recovered


def _forgotten(b: float, theta: float, T: float) -> float:
    """1 − (1 − θ)e^(−bT), in a form that keeps its digits when θ and bT are tiny."""
    return theta * exp(-b * T) - expm1(-b * T)


def u_star(a: float, b: float, theta: float, T: float) -> float:
    """u* of Lemma 2.2: the periodic solution of u′ = a − bu just after a pulse."""
    return a / b * (1 - theta) * -expm1(-b * T) / _forgotten(b, theta, T)


def closes_in(equation: Scalar, start: float, limit: float) -> Outcome:
    """The test of Lemma 2.2, which is Lemma 2 of 2014: each of 20 cycles shrinks the gap to u* by (1 − θ)e^(−bT)."""
    k = np.arange(1, 21)
    T, kept = equation.T, 1 - equation.theta
    after_pulses = kept * equation.simulate({"x": start}, k[-1] * T, rtol=1e-10).value("x", k * T)
    gap = (start - limit) * (kept * exp(-equation.loss * T)) ** k
    return close("$u = u* +$ gap", after_pulses, limit + gap, 1e-8)


def s_free(m: PulsedSEIRS, age: ArrayLike) -> Any:
    """The infection-free solution (3.2), at age = t − kT in (0, T], as a sum in which nothing cancels."""
    refilled = m.theta / _forgotten(m.b, m.theta, m.T) * -np.expm1(-m.b * np.asarray(age))
    return u_star(m.b, m.b, m.theta, m.T) + refilled


def r_unvaccinated(m: PulsedSEIRS) -> float:
    """λα/(b + γ): the number that one case infects when everyone is susceptible."""
    return m.lam * alpha(m) / (m.b + m.gamma)


def r_ceiling(m: PulsedSEIRS) -> float:
    """λα(1 + β/b)/(b + γ), which Corollaries 3.1 and 3.2 compare with 1. It is R* at θ = 0."""
    return r_unvaccinated(m) * (1 + beta(m) / m.b)


def r_upper(m: PulsedSEIRS) -> float:
    """R* of Theorem 3.1."""
    return r_ceiling(m) * -expm1(-m.b * m.T) / _forgotten(m.b, m.theta, m.T)


def r_lower(m: PulsedSEIRS) -> float:
    """R_* of Theorem 4.1: the reproduction number just after a pulse, when susceptibles are fewest."""
    return r_unvaccinated(m) * u_star(m.b, m.b, m.theta, m.T)


def r_eradication(m: PulsedSEIRS) -> float:
    """(1 + β/b)·R₀. This number is ours: it is at most R*, and the disease dies out if it is below 1."""
    return (1 + beta(m) / m.b) * m.r0()


def unvaccinated_top(m: PulsedSEIRS, u: float) -> float:
    """U: the unvaccinated share at the end of a cycle that starts with the share u."""
    return u - (1 - u) * expm1(-m.b * m.T)


def most_exposure(m: PulsedSEIRS, u: float) -> float:
    """Λ: a ceiling on ∫λi over a cycle that starts with the share u unvaccinated."""
    apart = m.omega + m.tau
    spells = ceil(m.T / apart) if apart else inf
    return m.lam * min(m.T * unvaccinated_top(m, u), spells * (u + m.b * m.T) / (m.b + m.gamma))


def least_vaccinated(m: PulsedSEIRS, exposure: float, cycles: ArrayLike) -> Any:
    """c: the least chance that an unvaccinated person who lives through these cycles is vaccinated in them."""
    time_to_recover = np.maximum(np.multiply(cycles, m.T) - m.omega - m.tau, 0)
    return m.theta * exp(-exposure) * -np.expm1(-m.gamma * time_to_recover)


def unvaccinated_ceiling(m: PulsedSEIRS, stages: int = 200) -> float:
    """ū: in the end, at most this share is unvaccinated just after a pulse. Every stage gives a true ceiling."""
    cycles = ceil((m.omega + m.tau) / m.T) + np.arange(100)
    cycles = cycles[cycles > 0]
    newborn = -np.expm1(-m.b * m.T * cycles)  # 1 − d
    u = 1.0
    for _ in range(stages):
        c = least_vaccinated(m, most_exposure(m, u), cycles)
        lower = float(np.min(newborn / (newborn + c * (1 - newborn))))
        if lower >= u:
            break
        u = lower
    return u


def r_acute(m: PulsedSEIRS) -> float:
    """BU. This number is ours: the disease dies out if it is below 1. It is not proportional to λ."""
    return r_unvaccinated(m) * unvaccinated_top(m, unvaccinated_ceiling(m))


def passes_acute_test(case: Case) -> bool:
    """Whether BU < 1."""
    return r_acute(case.model) < 1


def theta_upper(m: PulsedSEIRS) -> float:
    """θ* of Corollary 3.2."""
    return (r_ceiling(m) - 1) * expm1(m.b * m.T)


def t_lower(m: PulsedSEIRS) -> float:
    """T_* of Corollary 3.2."""
    return log1p(m.theta / (r_ceiling(m) - 1)) / m.b


def omega_upper(m: PulsedSEIRS) -> float:
    """ω* of Corollary 3.3."""
    return log(m.lam * (1 + beta(m) / m.b) * float(s_free(m, m.T)) / (m.b + m.gamma)) / m.b


def theta_lower(m: PulsedSEIRS) -> float:
    """θ_* of Corollary 4.1."""
    growth, contact = expm1(m.b * m.T), m.lam * alpha(m)
    return (contact - (m.b + m.gamma)) * growth / (contact * growth + m.b + m.gamma)


def t_upper(m: PulsedSEIRS) -> float:
    """T* of Corollary 4.2."""
    return log1p(m.theta / (r_unvaccinated(m) * (1 - m.theta) - 1)) / m.b


def omega_lower(m: PulsedSEIRS) -> float:
    """ω_* of Corollary 4.3."""
    return log(m.lam * u_star(m.b, m.b, m.theta, m.T) / (m.b + m.gamma)) / m.b


def i_star(m: PulsedSEIRS) -> float:
    """The level i* below which, by the proof of Theorem 4.1, i cannot stay."""
    return m.b * (r_lower(m) - 1) / m.lam


def floor_q(m: PulsedSEIRS) -> float:
    """The floor q for i, from the proof of Theorem 4.1."""
    return i_star(m) * min(0.5, exp(-(m.b + m.gamma) * m.omega))


def log_floor_repaired(m: PulsedSEIRS) -> float:
    """The logarithm of a floor for i that allows for the time t₁ in which s recovers after an outbreak."""
    outflow = m.b * r_lower(m)  # b + λi*
    slow, fast = (_forgotten(rate, m.theta, m.T) for rate in (m.b, outflow))
    apart = (1 - m.theta) * exp(-m.b * m.T) * -expm1((m.b - outflow) * m.T)  # fast − slow
    spare = m.theta * apart / (slow * fast)  # R_*·(u* − (b + γ)/(λα)), without cancellation
    t1 = -log(spare) / outflow
    return log(i_star(m)) - (m.b + m.gamma) * (t1 + m.omega)


def floor_p(m: PulsedSEIRS) -> float:
    """The floor p for s, from the proof of Theorem 4.2, with ε₀ = 0."""
    return u_star(m.b, m.b + m.lam, m.theta, m.T)


def fitting(s: float, share: float, **parameters: float) -> Case:
    """A constant history, whose infection fills a `share` of the room that s leaves.

    A sweep that then raises λ can overfill it. Condition (2.1) allows that, and the excess dies off.
    """
    model = PulsedSEIRS(**parameters)
    room = (1 - s) / (1 + exposed_and_recovered(model, s, 1))
    return Case(model, Always(S=s, I=share * room))


# Where the book's sweeps draw from. Their long runs limit them to slow diseases.
SLOW = Ground(
    fitting,
    ranges={
        "b": (0.03, 0.5),
        "lam": (0.2, 5),
        "gamma": (0.05, 2),
        "omega": (0.1, 3),
        "tau": (0.1, 5),
        "T": (0.5, 6),
        "theta": (0.02, 0.95),
        "s": (0.01, 0.99),
        "share": (0.001, 0.99),
    },
)


def brief_immunity(number: Number, value: float) -> list[Case]:
    """Nine large outbreaks like RECYCLED, with λ scaled so that a reproduction number has this value."""
    models = [replace(RECYCLED.model, tau=tau, theta=theta) for tau in (0.5, 2, 8) for theta in (0.5, 0.7, 0.9)]
    return [fitting(0.1, 0.9, **asdict(model) | {"lam": model.lam * value / number(model)}) for model in models]


def _hunted(share: float, **drawn: float) -> dict[str, float]:
    """The parameters for one draw of a hunt. The hunt then scales λ."""
    return drawn | {"lam": 1.0, "i0": share * (1 - drawn["s0"])}


# Where `seirs run --hunt` looks for counterexamples
GROUND = Ground(
    case,
    ranges={
        "b": (1e-3, 3),
        "gamma": (0.01, 300),
        "omega": (0.01, 10),
        "tau": (0.01, 100),
        "T": (0.1, 30),
        "theta": (0, 0.999),
        "s0": (1e-3, 0.99),
        "share": (1e-6, 0.99),  # of those who are not susceptible, the infectious
    },
    parameters=_hunted,
    contact=["lam"],
    number=r_lower,
)


def variant(rng: np.random.Generator) -> dict[str, float]:
    """Numbers for the exercises: a disease that the paper's two theorems leave undecided."""
    b, gamma, omega = (round(rng.uniform(*span), 2) for span in [(0.1, 0.2), (0.2, 0.4), (0.5, 1.5)])
    lam = round(rng.uniform(1.7, 2.1) * (b + gamma) * exp(b * omega), 2)
    tau, T, theta = round(rng.uniform(0.5, 2), 1), int(rng.integers(2, 4)), round(rng.uniform(0.6, 0.75), 2)
    return {"b": b, "lam": lam, "gamma": gamma, "omega": omega, "tau": tau, "T": T, "theta": theta}

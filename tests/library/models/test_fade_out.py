"""Runs with whole people, against the master equation, branching processes and the deterministic run."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.linalg import expm

import seirs_lib as sl
from seirs_engine.chance import town
from seirs_lib.models.fade_out import town_of

MEASLES = sl.PeriodicSEIRS(N=1e5, mu=0.02, sigma=40, gamma=100, beta=sl.Cosine(0.018, 0.001))
START = {"S": 5500, "E": 50, "I": 20}
PULSED = sl.PulsedSEIRS(b=0.2, lam=sl.Cosine(5, 2), gamma=0.7, omega=0.3, tau=1.2, T=0.5, theta=0.1)


def agrees(times, at, chances):
    """Whether the shares that have ended by some times are within four standard errors of these chances."""
    chances = np.asarray(chances)
    shares = (times[:, None] <= at).mean(axis=0)
    return bool((np.abs(shares - chances) < 4 * np.sqrt(chances * (1 - chances) / len(times))).all())


def master_equation(m, start, at):
    """The chance that a tiny population is free of infection, from the rates of all its states."""
    states = [state for state in product(range(m.N + 1), repeat=4) if sum(state) == m.N]
    rates = np.zeros((len(states), len(states)))
    unit = dict(zip("SEIR", np.eye(4, dtype=int), strict=True))
    for row, (S, E, I, R) in enumerate(states):
        flows = [("S", "E", S * (m.beta * m.incidence(I) + m.beta_latent * E)), ("E", "I", m.sigma * E)]
        flows += [("I", "R", m.gamma * I), ("S", "R", m.r * S), ("R", "S", m.delta * R)]
        for dead, size in zip("SEIR", states[row], strict=True):
            flows += [(dead, "S", m.mu * (1 - m.p) * size), (dead, "R", m.mu * m.p * size)]
        for source, target, rate in flows:
            if rate:
                rates[row, states.index(tuple(states[row] - unit[source] + unit[target]))] += rate
                rates[row, row] -= rate
    free = [state[1] + state[2] == 0 for state in states]
    return [expm(rates * t)[states.index(start)] @ free for t in at]


def test_five_people_follow_the_master_equation():
    model = sl.PeriodicSEIRS(5, 0.4, 2, 1, 1.5, r=0.5, p=0.3, delta=0.8, beta_latent=0.2, incidence=sl.Saturating(1, 2))
    times = sl.fade_out(model, {"S": 3, "I": 2}, until=9, runs=20_000, seed=1)
    at = [0.5, 1, 2, 4, 8]
    assert agrees(times, at, master_equation(model, (3, 0, 2, 0), at))
    assert not agrees(times, at, master_equation(replace(model, incidence=sl.Saturating(1)), (3, 0, 2, 0), at))


def branching(m, beta, since, until):
    """The chance that the line of one infectious person has ended, while everyone else is susceptible."""

    def slopes(t, chances):
        E, I = chances
        return [
            -m.sigma * (I - E) - m.mu * (1 - E),
            -(m.gamma + m.mu) * (1 - I) - beta(t) * m.N * (E * I - I),
        ]

    return solve_ivp(slopes, (until, since), [0, 0], rtol=1e-8, atol=1e-10, max_step=0.01).y[1, -1]


@pytest.mark.parametrize(
    "beta",
    [
        sl.Cosine(6e-9, 0),
        sl.Cosine(6e-9, 6e-9, period=0.7, peak=0.3),
        sl.Steps([0, 0.2, 0.3], [0, 3e-8, 2e-9], period=0.6),
        sl.Steps([0, 0.4], [1e-8, 1e-9], period=np.inf),
        sl.Periodic(lambda t: 3e-8 * t**3, period=0.9),
    ],
)
def test_one_case_is_a_branching_process(beta):
    model = sl.PeriodicSEIRS(N=1e9, mu=0.1, sigma=5, gamma=4, beta=beta)
    times = sl.fade_out(model, {"I": 1}, until=2, runs=10_000, seed=2)
    at = [0.1, 0.3, 0.8, 2]
    assert agrees(times, at, [branching(model, beta, 0, t) for t in at])
    if np.ptp(beta(at)):
        average = beta(np.linspace(0, 2, 999)).mean()
        assert not agrees(times, at, [branching(model, lambda t: average, 0, t) for t in at])


def branching_under_pulses(m, until, h=0.001):
    """The same with a fixed latent period, by Euler's method backwards. Everyone is susceptible at first."""
    t = np.arange(0, until, h)
    S = m.simulate({"S": 1}, until).value("S", t + h / 2)
    lag = round(m.omega / h)
    I = np.zeros(len(t) + lag + 2)
    for k in reversed(range(len(t))):
        latent = min(m.omega, until - t[k])
        E = 1 - np.exp(-m.b * latent) * (1 - I[k + lag])
        I[k] = I[k + 1] + h * ((m.gamma + m.b) * (1 - I[k + 1]) + m.lam(t[k] + h / 2) * S[k] * (E - 1) * I[k + 1])
    return I[0]


def test_one_case_under_pulses_and_a_fixed_latent_period():
    model = replace(PULSED, gamma=2, theta=0.4, b=0.01)
    history = lambda t: {"S": 1 - 1e-4 * (t == 0), "I": 1e-4 * (t == 0)}  # noqa: E731
    times = sl.fade_out(model, history, until=4, runs=10_000, seed=3, people=10_000)
    at = [0.25, 1, 2, 4]
    assert agrees(times, at, [branching_under_pulses(model, t) for t in at])
    assert not agrees(times, at, [branching_under_pulses(replace(model, omega=0.6), t) for t in at])


@pytest.mark.parametrize("since", [0, 1.5, 1.7])
@pytest.mark.parametrize("changes", [{}, {"omega": 0, "tau": 0}])
def test_many_people_under_pulses_follow_the_equations(since, changes):
    model = replace(PULSED, **changes)
    start = sl.Always(S=0.5, I=0.05)
    start = model.simulate(start, since) if since else start
    _, counts = town_of(model, start, 2e5).run(since + 0.9, runs=2, seed=4)
    S, I, W, E, R = counts.mean(axis=0) / 2e5
    assert {"S": S, "E": E, "I": I, "R": R + W} == approx(model.simulate(start, since + 0.9).at(since + 0.9), abs=0.004)


def test_many_people_under_seasons_follow_the_equations():
    model = sl.PeriodicSEIRS(2e5, 0.3, 4, 2, sl.Cosine(6e-5, 5e-5), sl.Steps([0, 0.2], [2, 0], 0.5), 0.4, 0.5, 1e-5,
                             lambda I: I / (1 + 2e-5 * I))  # fmt: skip
    run = model.simulate({"S": 1e5, "I": 2e4}, 1.35)
    _, counts = town_of(model, run, None).run(3, runs=4, seed=5)
    assert counts.mean(axis=0) == approx([*model.simulate(run, 3).at(3).values()], abs=600)


def test_a_seed_gives_the_same_times_on_any_number_of_cores(monkeypatch):
    found = []
    for cores, runs in (1, 20), (5, 30):
        monkeypatch.setattr(town.workers, "count", lambda cores=cores: cores)
        found.append(sl.fade_out(MEASLES, START, until=3, runs=runs, seed=6)[:20].tolist())
    assert found[0] == found[1] != sl.fade_out(MEASLES, START, until=3, runs=20, seed=7).tolist()
    assert np.inf in found[0] and min(found[0]) < 3


def test_the_limit_on_events(monkeypatch):
    monkeypatch.setattr(town, "MAX_EVENTS", 100)
    with pytest.raises(sl.SolverError, match="limit of 100 events"):
        sl.fade_out(MEASLES, START, until=3, runs=5, seed=1)


def test_progress_shows_on_a_terminal(capsys, monkeypatch):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    sl.fade_out(MEASLES, START, until=0.1, runs=7, seed=1)
    assert "0/7" in capsys.readouterr().err


def test_less_than_half_a_case_is_refused():
    with pytest.raises(ValueError, match="nobody exposed or infectious"):
        sl.fade_out(MEASLES, {"S": 5000, "I": 0.4}, until=1, runs=2, seed=1)


def test_one_case_has_no_hidden_exposed_people():
    model = sl.PulsedSEIRS(b=0.02, lam=1000, gamma=73, omega=8 / 365, tau=0, T=1, theta=0)
    times = sl.fade_out(model, {"S": 0.15, "I": 1e-5}, 0.25, runs=1000, seed=1, people=1e5)
    assert agrees(times, [0.25], [73.02 / 150])


@dataclass(frozen=True)
class Changed(sl.PulsedSEIRS):
    def recoveries(self, I):
        return 2 * self.gamma * I


@pytest.mark.parametrize(
    "model, changes, message",
    [
        (sl.PulsedSVEIRS(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1), {}, "got PulsedSVEIRS"),
        (Changed(1, 1, 1, 1, 1, 1, 1), {"people": 100}, "Changed has changed"),
        (PULSED, {}, "give `people`"),
        (MEASLES, {"people": 100}, "Leave `people` out"),
        (replace(MEASLES, N=1), {}, "N, which counts whole people"),
        (MEASLES, {"runs": 0}, "runs must lie"),
        (MEASLES, {"runs": 1e9}, r"runs must lie in \[1, 1000000\]"),
        (MEASLES, {"seed": 0.5}, "seed must be a whole number"),
        (MEASLES, {"until": 0}, "until must lie"),
    ],
)
def test_bad_input(model, changes, message):
    with pytest.raises((TypeError, ValueError), match=message):
        sl.fade_out(model, **{"start": START, "until": 1, "runs": 2, "seed": 1} | changes)


def test_a_run_of_another_population_is_refused():
    with pytest.raises(ValueError, match="must hold 200,000 people"):
        sl.fade_out(replace(MEASLES, N=2e5), MEASLES.simulate(START, 1), until=2, runs=2, seed=1)

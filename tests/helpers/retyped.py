"""The papers' equations, typed a second time and solved by SciPy. Nothing here reads a model's `equations`."""

from bisect import bisect_right
from itertools import pairwise
from math import exp

import numpy as np
from scipy.integrate import solve_ivp


def method_of_steps(slope, history, until, stretch, T=None, pulse=None, rtol=1e-12, max_step=np.inf):
    """Solve y′ = slope(t, y, ago, middle), and return y as a function.

    Delays, jumps and T are multiples of `stretch`. A rate that jumps is to be read at the stretch's `middle`.
    """
    starts, pieces = [], []
    y = np.array(history, dtype=float)

    def solution(t, side):
        k = bisect_right(starts, side) - 1
        return np.array(history, dtype=float) if k < 0 else pieces[k](t)

    for a, b in pairwise(stretch * np.arange(round(until / stretch) + 1)):

        def rhs(t, y, middle=(a + b) / 2):
            return slope(t, y, lambda delay: solution(t - delay, middle - delay) if delay else y, middle)

        atol = 1e-16 * np.abs(y) + 1e-25
        result = solve_ivp(rhs, (a, b), y, "DOP853", rtol=rtol, atol=atol, max_step=max_step, dense_output=True)
        starts.append(a)
        pieces.append(result.sol)
        y = result.y[:, -1]
        if T and abs(b / T - round(b / T)) < 1e-9:
            y = np.array(pulse(y))
    return lambda t: solution(t, max(t - 1e-9, 0))


def periodic_seirs(m, start, until):
    def slope(t, y, ago, middle):
        S, E, I, R = y
        beta, r, beta_latent = (float(x(t)) if callable(x) else x for x in (m.beta, m.r, m.beta_latent))
        new = beta * S * I / (1 + m.incidence.k * I**m.incidence.q) + beta_latent * S * E
        return [
            m.mu * m.N * (1 - m.p) - new - (m.mu + r) * S + m.delta * R,
            new - (m.mu + m.sigma) * E,
            m.sigma * E - (m.mu + m.gamma) * I,
            m.mu * m.N * m.p + r * S + m.gamma * I - (m.mu + m.delta) * R,
        ]

    S, E, I = (start[name] for name in "SEI")
    return method_of_steps(slope, [S, E, I, m.N - S - E - I], until, until)


def gao(m, start, until, stretch):
    def slope(t, y, ago, middle):
        s, i = y
        s_omega, i_omega = ago(m.omega)
        returning = m.gamma * exp(-m.b * m.tau) * ago(m.tau)[1]
        onset = m.lam * exp(-m.b * m.omega) * s_omega * i_omega
        return [m.b - m.b * s - m.lam * s * i + returning, onset - (m.b + m.gamma) * i]

    return method_of_steps(slope, [start["S"], start["I"]], until, stretch, m.T, lambda y: [(1 - m.theta) * y[0], y[1]])


def bolarin(m, start, until, stretch):
    def force(y):
        return m.beta * y[2] / (1 + m.alpha * y[0])

    def slope(t, y, ago, middle):
        S, V, I = y
        latent = ago(m.omega)
        dI = force(latent) * (latent[0] + m.nu * latent[1]) * exp(-m.mu * m.omega) - (m.mu + m.phi + m.rho) * I
        if m.as_printed:
            old = ago(m.omega + m.tau)
            dI -= force(old) * old[0] * exp(-(m.omega + m.tau) * m.mu) * exp(-m.phi * m.tau)
        dS = m.A - force(y) * S - m.mu * S + m.rho * ago(m.tau)[2] * exp(-m.mu * m.tau)
        return [dS, -(m.gamma + m.mu + m.nu * force(y)) * V, dI]

    def pulse(y):
        return [(1 - m.theta) * y[0], y[1] + m.theta * y[0], y[2]]

    return method_of_steps(slope, [start[name] for name in "SVI"], until, stretch, m.T, pulse)

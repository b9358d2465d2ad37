"""The four workloads, solved through the public interface and by each peer.

A solver is a function of a tolerance that returns the one number to be checked. Whatever a peer
can compile or set up once is left out of the time; our models are built anew in every call.
"""

import warnings
from collections.abc import Callable
from contextlib import chdir
from importlib.util import find_spec
from math import cos, exp, log, pi
from tempfile import gettempdir
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import seirs_lib as sl

Solver = Callable[[float], float]

# N, mu, sigma, gamma, p, beta's mean and amplitude, r's mean and amplitude, beta_latent, k
W1 = np.array([2.2e6, 0.02, 38.5, 100, 0.85, 0.005, 0.0002, 0.1, 0.004, 0, 1]), [1.5e6, 4e5, 4e4], 100.0
W2 = np.array([1e6, 0.02, 365 / 9.49, 100, 0.5, 0.0018, 0, 0.05, 0.05, 0.0009, 0]), [5e5, 10, 10], 200.0


def periodic(c: Any) -> sl.PeriodicSEIRS:
    beta, r = sl.Cosine(c[5], c[6]), sl.Cosine(c[7], c[8])
    return sl.PeriodicSEIRS(c[0], c[1], c[2], c[3], beta, r, c[4], beta_latent=c[9], incidence=sl.Saturating(c[10]))


def pulsed() -> sl.PulsedSEIRS:
    return sl.PulsedSEIRS(b=0.2, lam=0.7, gamma=0.3, omega=1, tau=1, T=4, theta=0.1)


# W1 and W3, as functions of the horizon. At 100 they have their usual length.
HORIZONS: dict[str, Callable[[float], object]] = {
    "W1": lambda until: periodic(W1[0].tolist()).simulate({"S": 1.5e6, "E": 4e5, "I": 4e4}, until),
    "W3": lambda until: pulsed().simulate({"S": 0.6, "I": 0.1}, 4 * until),
}


def _slope(dy: Any, t: float, y: Any, c: Any) -> None:
    season = cos(2 * pi * t)
    infections = y[0] * ((c[5] + c[6] * season) * y[2] / (1 + c[10] * y[2]) + c[9] * y[1])
    dy[0] = c[1] * c[0] * (1 - c[4]) - infections - (c[1] + c[7] + c[8] * season) * y[0]
    dy[1] = infections - (c[1] + c[2]) * y[1]
    dy[2] = c[2] * y[1] - (c[1] + c[3]) * y[2]


def ode(c: Any, start: list[float], until: float) -> dict[str, Solver]:
    """W1 and W2: I at the end. The peers get no absolute tolerance, which would lose the troughs."""
    constants = c.tolist()

    def slope(t: float, y: Any) -> list[float]:
        dy = [0.0] * 3
        _slope(dy, t, y.tolist(), constants)
        return dy

    def ours(tol: float) -> float:
        return float(periodic(constants).simulate(dict(zip("SEI", start, strict=True)), until, tol).value("I", until))

    def scipy(tol: float) -> float:
        return float(solve_ivp(slope, (0, until), start, "DOP853", rtol=tol, atol=1e-300).y[2, -1])

    solvers: dict[str, Solver] = {"seirs_lib": ours}
    if find_spec("CyRK"):
        from CyRK import nb_diffeq_addr, nbsolve2_ivp

        address = nb_diffeq_addr(_slope)

        def cyrk(tol: float) -> float:
            result = nbsolve2_ivp(
                address, (0.0, until), np.array(start, float), "DOP853", args=c, rtol=tol, atol=1e-300
            )
            value = float(result.y[2, -1])
            result.free()
            return value

        solvers["CyRK DOP853"] = cyrk
    return solvers | {"solve_ivp DOP853": scipy}


def delayed() -> dict[str, Solver]:
    """W3: i(400) for Figure 2b of gao2008."""
    solvers: dict[str, Solver] = {
        "seirs_lib": lambda tol: float(pulsed().simulate({"S": 0.6, "I": 0.1}, 400, tol).value("I", 400))
    }
    if find_spec("jitcdde"):
        from jitcdde import jitcdde, t, y

        ds = 0.2 - 0.2 * y(0) - 0.7 * y(0) * y(1) + 0.3 * exp(-0.2) * y(1, t - 1)
        dde = jitcdde([ds, 0.7 * exp(-0.2) * y(0, t - 1) * y(1, t - 1) - 0.5 * y(1)], max_delay=1.0, verbose=False)
        with chdir(gettempdir()):  # its setuptools would read this project's pyproject.toml
            dde.compile_C(simplify=False)

        def peer(tol: float) -> float:
            with warnings.catch_warnings(action="ignore"):
                dde.purge_past()
                dde.constant_past([0.6, 0.1])
                dde.set_integration_parameters(rtol=tol, atol=tol / 1000, min_step=1e-14)
                dde.adjust_diff(1e-9)
                for pulse in range(4, 400, 4):
                    dde.jump(np.array([-0.1 * dde.integrate(pulse)[0], 0]), pulse, width=1e-9)
                return float(dde.integrate(400)[1])

        solvers["jitcdde"] = peer
    return solvers


def threshold() -> dict[str, Solver]:
    """W4: R₀ of Example 1 of avila2017. Neither solver is tuned: the peer's rtol is 1e-9."""

    def free(t: float, S: Any) -> Any:
        return 6600 - (0.12 + 0.004 * cos(2 * pi * t)) * S

    def growth(r0: float, S: float) -> float:
        def slope(t: float, y: Any) -> list[float]:
            S, e1, e2, i1, i2 = y.tolist()
            F = (0.0018 + 0.0002 * cos(2 * pi * t)) * S / r0
            return [
                free(t, S),
                F * i1 - 38.52 * e1,
                F * i2 - 38.52 * e2,
                38.5 * e1 - 100.02 * i1,
                38.5 * e2 - 100.02 * i2,
            ]

        end = solve_ivp(slope, (0, 1), [S, 1, 0, 0, 1], "DOP853", rtol=1e-9, atol=1e-14).y[1:, -1]
        return log(np.abs(np.linalg.eigvals(end.reshape(2, 2))).max())

    def peer(_: float) -> float:
        S = solve_ivp(free, (0, 1), [0], "DOP853", rtol=1e-9).y[0, -1] / (1 - exp(-0.12))
        return float(brentq(growth, 0.5, 2, args=(S,), xtol=1e-9))

    example_1 = [*W1[0][:5].tolist(), 0.0018, *W1[0][6:].tolist()]
    return {"seirs_lib": lambda _: periodic(example_1).r0(), "brentq around DOP853": peer}

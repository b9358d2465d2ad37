"""The four workloads, solved through the public interface and by each peer.

Each function here sets one solver up, and imports only what that needs. It returns a function of a
tolerance, which gives the one number to be checked. Our models are built anew in every call.
"""

import warnings
from collections.abc import Callable
from contextlib import chdir
from functools import partial
from importlib.util import find_spec
from itertools import count
from math import cos, exp, log, pi
from tempfile import gettempdir
from typing import Any, NamedTuple

import numpy as np

Solver = Callable[[float], float]


class Seasonal(NamedTuple):
    """A run of the periodic model."""

    constants: list[float]  # N, mu, sigma, gamma, p, beta's mean and amplitude, r's mean and amplitude, beta_latent, k
    start: list[float]  # S, E and I
    until: float


EXAMPLE_1 = [2.2e6, 0.02, 38.5, 100, 0.85, 0.0018, 0.0002, 0.1, 0.004, 0, 1]
EXAMPLE_2 = Seasonal([2.2e6, 0.02, 38.5, 100, 0.85, 0.005, 0.0002, 0.1, 0.004, 0, 1], [1.5e6, 4e5, 4e4], 100.0)
MEASLES = Seasonal([1e6, 0.02, 365 / 9.49, 100, 0.5, 0.0018, 0, 0.05, 0.05, 0.0009, 0], [5e5, 10, 10], 200.0)


def periodic(c: list[float]) -> Any:
    """The library's model for these constants."""
    import seirs_lib as sl

    beta, r = sl.Cosine(c[5], c[6]), sl.Cosine(c[7], c[8])
    return sl.PeriodicSEIRS(c[0], c[1], c[2], c[3], beta, r, c[4], beta_latent=c[9], incidence=sl.Saturating(c[10]))


def our_run(run: Seasonal) -> Solver:
    """W1 and W2: I at the end."""
    start = dict(zip("SEI", run.start, strict=True))
    return lambda tol: float(periodic(run.constants).simulate(start, run.until, tol).value("I", run.until))


def _slope(dy: Any, t: float, y: Any, c: Any) -> None:
    season = cos(2 * pi * t)
    infections = y[0] * ((c[5] + c[6] * season) * y[2] / (1 + c[10] * y[2]) + c[9] * y[1])
    dy[0] = c[1] * c[0] * (1 - c[4]) - infections - (c[1] + c[7] + c[8] * season) * y[0]
    dy[1] = infections - (c[1] + c[2]) * y[1]
    dy[2] = c[2] * y[1] - (c[1] + c[3]) * y[2]


def scipy_run(run: Seasonal) -> Solver:
    """The peers get no absolute tolerance, which would lose the troughs."""
    from scipy.integrate import solve_ivp

    def slope(t: float, y: Any) -> list[float]:
        dy = [0.0] * 3
        _slope(dy, t, y.tolist(), run.constants)
        return dy

    return lambda tol: float(solve_ivp(slope, (0, run.until), run.start, "DOP853", rtol=tol, atol=1e-300).y[2, -1])


def cyrk_run(run: Seasonal) -> Solver:
    from CyRK import nb_diffeq_addr, nbsolve2_ivp

    address = nb_diffeq_addr(_slope)
    constants = np.array(run.constants, float)

    def solve(tol: float) -> float:
        start = np.array(run.start, float)
        result = nbsolve2_ivp(address, (0.0, run.until), start, "DOP853", args=constants, rtol=tol, atol=1e-300)
        value = float(result.y[2, -1])
        result.free()
        return value

    return solve


def our_delayed_run(until: float = 400) -> Solver:
    """W3: i at the end, for Figure 2b of gao2008."""
    import seirs_lib as sl

    def solve(tol: float) -> float:
        model = sl.PulsedSEIRS(b=0.2, lam=0.7, gamma=0.3, omega=1, tau=1, T=4, theta=0.1)
        return float(model.simulate({"S": 0.6, "I": 0.1}, until, tol).value("I", until))

    return solve


def jitcdde_run() -> Solver:
    from jitcdde import jitcdde, t, y

    ds = 0.2 - 0.2 * y(0) - 0.7 * y(0) * y(1) + 0.3 * exp(-0.2) * y(1, t - 1)
    dde = jitcdde([ds, 0.7 * exp(-0.2) * y(0, t - 1) * y(1, t - 1) - 0.5 * y(1)], max_delay=1.0, verbose=False)
    with chdir(gettempdir()):  # its setuptools would read this project's pyproject.toml
        dde.compile_C(simplify=False)

    def solve(tol: float) -> float:
        with warnings.catch_warnings(action="ignore"):
            dde.purge_past()
            dde.constant_past([0.6, 0.1])
            dde.set_integration_parameters(rtol=tol, atol=tol / 1000, min_step=1e-14)
            dde.adjust_diff(1e-9)
            for pulse in range(4, 400, 4):
                dde.jump(np.array([-0.1 * dde.integrate(pulse)[0], 0]), pulse, width=1e-9)
            return float(dde.integrate(400)[1])

    return solve


def our_r0() -> Solver:
    """W4: R₀ of Example 1 of avila2017. Neither solver has a tolerance to tune.

    N differs in its last digits each time, so that the disease-free solution is found anew, as SciPy's is.
    """
    people = count(EXAMPLE_1[0], 1e-9)
    return lambda _: float(periodic([next(people), *EXAMPLE_1[1:]]).r0())


def scipy_r0() -> Solver:
    from scipy.integrate import solve_ivp
    from scipy.optimize import brentq

    def free(t: float, S: Any) -> Any:
        return 6600 - (0.12 + 0.004 * cos(2 * pi * t)) * S

    def growth(r0: float, S: float) -> float:
        def slope(t: float, y: Any) -> list[float]:
            S, e1, e2, i1, i2 = y.tolist()
            F = (0.0018 + 0.0002 * cos(2 * pi * t)) * S / r0
            exposed = [F * i1 - 38.52 * e1, F * i2 - 38.52 * e2]
            return [free(t, S), *exposed, 38.5 * e1 - 100.02 * i1, 38.5 * e2 - 100.02 * i2]

        end = solve_ivp(slope, (0, 1), [S, 1, 0, 0, 1], "DOP853", rtol=1e-9, atol=1e-14).y[1:, -1]
        return log(np.abs(np.linalg.eigvals(end.reshape(2, 2))).max())

    def solve(_: float) -> float:
        S = solve_ivp(free, (0, 1), [0], "DOP853", rtol=1e-9).y[0, -1] / (1 - exp(-0.12))
        return float(brentq(growth, 0.5, 2, args=(S,), xtol=1e-9))

    return solve


def _runs(run: Seasonal) -> dict[str, Callable[[], Solver]]:
    return {"seirs_lib": partial(our_run, run), "CyRK": partial(cyrk_run, run), "SciPy": partial(scipy_run, run)}


_ALL: dict[str, dict[str, Callable[[], Solver]]] = {
    "W1": _runs(EXAMPLE_2),
    "W2": _runs(MEASLES),
    "W3": {"seirs_lib": our_delayed_run, "jitcdde": jitcdde_run},
    "W4": {"seirs_lib": our_r0, "SciPy": scipy_r0},
}


def solvers(workload: str) -> dict[str, Callable[[], Solver]]:
    """How to set up each solver of a workload that is installed. Ours is the first."""
    return {name: set_up for name, set_up in _ALL[workload].items() if name == "SciPy" or find_spec(name)}

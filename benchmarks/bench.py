"""`make bench`: time the library beside its peers, and print Markdown tables."""

import os
import platform
import subprocess
import sys
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

import loky
import numpy as np
import workloads
from workloads import W1, W2, Solver

import seirs_lib as sl

TOLERANCES = 10 ** np.arange(-4, -13.1, -0.5)


def rounds(*works: Callable[[], object], repeats: int) -> np.ndarray:
    """The wall time of each, in each round. They take turns, so that a busy moment slows all alike."""
    times = np.zeros((repeats, len(works)))
    for row in times:
        for k, work in enumerate(works):
            work()
            began = perf_counter()
            work()
            row[k] = perf_counter() - began
    return times


def timed(*works: Callable[[], object], repeats: int) -> list[float]:
    """The median wall time of each."""
    return [float(median(column)) for column in rounds(*works, repeats=repeats).T]


def tuned(solver: Solver, exact: float) -> tuple[float, float]:
    """The loosest tolerance that gives an error below 1e-8, as does the next one; and that error."""
    errors: list[float] = []
    for k, tol in enumerate(TOLERANCES):
        errors.append(abs(solver(tol) / exact - 1))
        if k and max(errors[-2:]) < 1e-8:
            return TOLERANCES[k - 1], errors[-2]
    return TOLERANCES[np.argmin(errors)], min(errors)


def peers() -> None:
    w1, w2 = workloads.ode(*W1), workloads.ode(*W2)
    print("| Workload | Solver | Tolerance | Error | Time (ms) | Time ÷ ours | Its quartiles |")
    print("|:--|:--|--:|--:|--:|--:|--:|")
    for name, solvers, exact in [
        ("W1", w1, w1["solve_ivp DOP853"](1e-13)),
        ("W2", w2, w2["solve_ivp DOP853"](1e-13)),
        ("W3", workloads.delayed(), 0.008645657940),
        ("W4", workloads.threshold(), 0.98806229772),
    ]:
        settings = [tuned(solver, exact) for solver in solvers.values()]
        works = [partial(solver, tol) for solver, (tol, _) in zip(solvers.values(), settings, strict=True)]
        times = rounds(*works, repeats=25)
        for label, (tol, error), own in zip(solvers, settings, times.T, strict=True):
            shown = "fixed" if name == "W4" else f"{tol:.0e}"
            low, ratio, high = np.percentile(own / times[:, 0], [25, 50, 75])  # within each round
            speed = f"{1e3 * median(own):.3g} | {ratio:.3g} | {low:.3g}–{high:.3g}"
            print(f"| {name} | {label} | {shown} | {error:.0e} | {speed} |", flush=True)


def first_result() -> None:
    code = "import seirs_lib as sl; sl.PeriodicSEIRS(1, 0.02, 38, 100, sl.Cosine(500, 50)).simulate({'I': 1e-4}, 100)"
    with TemporaryDirectory() as cache:
        start = partial(
            subprocess.run, [sys.executable, "-c", code], env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True
        )
        began = perf_counter()
        start()
        print(f"| First result in a new process, cold cache | {perf_counter() - began:.1f} s |")
        print(f"| The same, warm cache | {timed(start, repeats=3)[0]:.2f} s |")


def new_model() -> None:
    """Each trial is a new process, in which nothing has been run yet."""
    command = [sys.executable, str(Path(__file__).with_name("new_model.py"))]
    trials = [subprocess.check_output(command, text=True).split() for _ in range(5)]
    first, edited = np.median(np.array(trials, dtype=float), axis=0)
    print(f"| A new model's first run, after the import, with the stepper cached | {first:.2f} s |")
    print(f"| Its first run after an edit to its equations | {edited:.2f} s |")


def sweeps() -> None:
    models = [replace(workloads.periodic(W1[0].tolist()), p=p) for p in np.linspace(0.5, 0.85, 400)]

    def work(model: sl.PeriodicSEIRS) -> float:
        return float(model.simulate({"S": 1.5e6, "I": 4e4}, 100).value("I", 100))

    one, every = timed(lambda: [work(model) for model in models], lambda: sl.sweep(work, models), repeats=3)
    print(f"| `sweep` of 400 runs on {loky.cpu_count()} cores, against a plain loop | {one / every:.2f}× as fast |")


def scaling() -> None:
    for name, run in workloads.HORIZONS.items():
        short, long = timed(partial(run, 100), partial(run, 1000), repeats=25)
        peaks = []
        for until in 100, 1000:
            tracemalloc.start()
            run(until)
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        print(
            f"| {name} at ten times the horizon | {long / short:.1f}× the time, {peaks[1] / peaks[0]:.1f}× the memory |"
        )


if __name__ == "__main__":
    print(f"{platform.platform()}, {loky.cpu_count()} cores, Python {platform.python_version()}\n")
    peers()
    print("\n| Measure | Result |\n|:--|:--|")
    first_result()
    new_model()
    sweeps()
    scaling()

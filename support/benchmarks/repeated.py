"""`make bench`, second part: the time of one more result, once everything is loaded and compiled."""

import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from statistics import median
from time import perf_counter

import loky
import numpy as np
import workloads
from workloads import EXAMPLE_2, Solver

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
    print("| Workload | Solver | Tolerance | Error | Time (ms) | Time ÷ ours | Its quartiles |")
    print("|:--|:--|--:|--:|--:|--:|--:|")
    references = {
        "W1": workloads.scipy_run(EXAMPLE_2)(1e-13),
        "W2": workloads.scipy_run(workloads.MEASLES)(1e-13),
        "W3": 0.008645657940,
        "W4": 0.98806229772,
    }
    for name, exact in references.items():
        solvers = {label: set_up() for label, set_up in workloads.solvers(name).items()}
        settings = [tuned(solver, exact) for solver in solvers.values()]
        works = [partial(solver, tol) for solver, (tol, _) in zip(solvers.values(), settings, strict=True)]
        rounds(works[0], repeats=200)  # enough work for ours to be compiled
        times = rounds(*works, repeats=25)
        for label, (tol, error), own in zip(solvers, settings, times.T, strict=True):
            shown = "fixed" if name == "W4" else f"{tol:.0e}"
            low, ratio, high = np.percentile(own / times[:, 0], [25, 50, 75])  # within each round
            speed = f"{1e3 * median(own):.3g} | {ratio:.3g} | {low:.3g}–{high:.3g}"
            print(f"| {name} | {label} | {shown} | {error:.0e} | {speed} |", flush=True)


def sweeps() -> None:
    models = [replace(workloads.periodic(EXAMPLE_2.constants), p=p) for p in np.linspace(0.5, 0.85, 400)]

    def work(model: sl.PeriodicSEIRS) -> float:
        return float(model.simulate({"S": 1.5e6, "I": 4e4}, 100).value("I", 100))

    one, every = timed(lambda: [work(model) for model in models], lambda: sl.sweep(work, models), repeats=3)
    print(f"| `sweep` of 400 runs on {loky.cpu_count()} cores, against a plain loop | {one / every:.2f}× as fast |")


def scaling() -> None:
    pairs = {
        "W1": [workloads.our_run(EXAMPLE_2._replace(until=until)) for until in (100, 1000)],
        "W3": [workloads.our_delayed_run(until) for until in (400, 4000)],
    }
    for name, pair in pairs.items():
        short, long = timed(*(partial(solver, 1e-8) for solver in pair), repeats=25)
        peaks = []
        for solver in pair:
            tracemalloc.start()
            solver(1e-8)
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        print(
            f"| {name} at ten times the horizon | {long / short:.1f}× the time, {peaks[1] / peaks[0]:.1f}× the memory |"
        )


if __name__ == "__main__":
    peers()
    print("\n| Measure | Result |\n|:--|:--|")
    sweeps()
    scaling()

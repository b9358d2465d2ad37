"""`make bench`, first part: what a person waits for, from the start of a new process to its result."""

import os
import platform
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

import workloads

HERE = Path(__file__).parent
REPEATS = 3


def seconds(code: str, cache: str) -> float:
    """The time that a new Python takes over some code, with Numba's cache in the given folder."""
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    began = perf_counter()
    subprocess.run([sys.executable, "-c", code], cwd=HERE, env=environment, capture_output=True, check=True)
    return perf_counter() - began


def show(task: str, solver: str, code: str) -> None:
    """Print a row, with the time for an empty cache and the median of those that follow."""
    with TemporaryDirectory() as cache:
        first, *later = [seconds(code, cache) for _ in range(1 + REPEATS)]
    print(f"| {task} | {solver} | {first:.1f} | {median(later):.1f} |", flush=True)


def solving(workload: str, solver: str) -> str:
    return f"import workloads; workloads.solvers({workload!r})[{solver!r}]()(1e-8)\n"


def main() -> None:
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Task | Solver | The first time (s) | Later (s) |\n|:--|:--|--:|--:|")
    for workload in "W1", "W3", "W4":
        for solver in workloads.solvers(workload):
            show(workload, solver, solving(workload, solver))
    show("W1, and then W4", "seirs_lib", solving("W1", "seirs_lib") + solving("W4", "seirs_lib"))
    with TemporaryDirectory() as out:
        words = ["run", "gao2008", "--quick", "--out", out]
        show("`seirs run gao2008 --quick`", "seirs_lib", f"from seirs_tools.cli import main; exit(main({words}))")
    print()


if __name__ == "__main__":
    main()

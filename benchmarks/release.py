"""`make bench`, second part: memory and the chapters' running times, beside those of the first release."""

import os
import subprocess
import sys
import zipfile
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from seirs_lib.papers import KEYS

ROOT = Path(__file__).parents[1]
COMMIT = "7f08839"
REPEATS = 3

MEMORY = """
import sys, tracemalloc
sys.path.append({folder!r})
from workloads import HORIZONS
run = HORIZONS[{name!r}]
run(1)
tracemalloc.start()
run({until})
print(tracemalloc.get_traced_memory()[1])
"""

CHAPTER = """
from seirs_lib.publish.execute import execute, read
execute(read({file!r}))
"""


def python_in(root: Path, code: str) -> str:
    """What some code prints, when it imports the library that is in `root`."""
    environment = os.environ | {"PYTHONPATH": str(root)}
    return subprocess.check_output([sys.executable, "-c", code], cwd=root, env=environment, text=True)


def megabytes(root: Path, name: str, until: float) -> float:
    """The most memory that one run holds at any time."""
    return int(python_in(root, MEMORY.format(folder=str(ROOT / "benchmarks"), name=name, until=until))) / 1e6


def seconds(root: Path, notebook: Path) -> float:
    """The time that one notebook takes."""
    began = perf_counter()
    python_in(root, CHAPTER.format(file=str(notebook)))
    return perf_counter() - began


def show(measure: str, then: float, now: float) -> None:
    print(f"| {measure} | {then:.3g} | {now:.3g} | {now / then:.2f} |", flush=True)


def compare(release: Path) -> None:
    print("\n| Measure | First release | Now | Ratio |\n|:--|--:|--:|--:|")
    for name in "W1", "W3":
        show(f"{name} at ten times the horizon, MB", megabytes(release, name, 1000), megabytes(ROOT, name, 1000))
    for key in KEYS:
        # They take turns. The best time counts, so that compiling for the first time does not.
        notebook = release / "notebooks" / f"{key}.ipynb"  # the same work for both
        turns = [(seconds(release, notebook), seconds(ROOT, notebook)) for _ in range(REPEATS)]
        show(f"{key}, seconds", min(then for then, _ in turns), min(now for _, now in turns))


if __name__ == "__main__":
    archive = subprocess.check_output(["git", "archive", "--format=zip", COMMIT], cwd=ROOT)
    with TemporaryDirectory() as folder:
        zipfile.ZipFile(BytesIO(archive)).extractall(folder)
        compare(Path(folder))

"""`make hunt`: hunt every chapter and essay, and count the cases.

The arguments are the cases for a main theorem, and a seed. Every other test gets a fifth as many.
Each result is added to _build/hunt.jsonl as soon as it is known.
A sample of the cases that needed too many steps is then tried again, with a far larger budget.
"""

import json
import random
import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from seirs_lib import sweep
from seirs_lib.chapter.comparisons import Outcome, Reason
from seirs_tools.hunt import search
from seirs_tools.hunt.hunt import Quarry, collect, hunt_all, is_huntable
from seirs_tools.notebooks import pages

RESULTS = Path("_build/hunt.jsonl")
RETRIES = 10  # for each notebook
RETRY_STEPS = 20 * search.STEPS
MAIN = {
    "moneim2005": ["theorem-4.1", "theorem-5.1"],
    "gao2008": ["theorem-3.1", "theorem-4.1"],
    "bolarin2014": ["open-repaired-thresholds"],
    "avila2017": ["theorem-6", "theorem-8"],
    "moneim2021": ["theorem-1", "theorem-2"],
}
# The hunted test of each of these is the statement that the book refutes.
KNOWN_FALSE = {"bolarin2014": ["theorem-1", "corollary-1", "corollary-2", "theorem-2"]}


def hunt_notebook(key: str, count: int, seed: int) -> Counter[str]:
    """Hunt one chapter or essay, save each test's entry, and return the counts."""
    tests = {test.name: test for test in collect(key, pages.read(key)) if test.id not in KNOWN_FALSE.get(key, [])}
    total: Counter[str] = Counter()
    entries = []
    for test in tests.values():
        cases = count if test.id in MAIN.get(key, []) else count // 5
        for entry in hunt_all(key, [test], cases, seed):
            with RESULTS.open("a") as file:
                print(json.dumps(entry), file=file)
            total.update(entry["why_undecided"], tests=1, held=entry["held"], failed=entry["failed"])
            entries.append(entry)
    total.update(f"retried and {word}" for word in retried(tests, entries, seed))
    return total


def retried(tests: Mapping[str, Quarry], entries: Sequence[dict[str, Any]], seed: int) -> Iterator[str]:
    """What comes of each case in a sample of those that needed too many steps. One that fails is printed."""
    slow = [
        (entry["test"], case["parameters"])
        for entry in entries
        for case in entry["undecided_cases"]
        if case["reason"] == Reason.STEPS
    ]
    sample = random.Random(seed).sample(slow, min(RETRIES, len(slow)))

    def again(chosen: tuple[str, dict[str, float]]) -> Outcome:
        name, values = chosen
        return search.judged(tests[name].trial, tests[name].ground.case(**values), RETRY_STEPS)

    for (name, values), result in zip(sample, sweep(again, sample), strict=True):
        if result.holds is False:
            print(f"{name} fails with {values}: {result}")
        yield {True: "held", False: "failed", None: "undecided"}[result.holds]


def main(count: int, seed: int) -> int:
    """Print the counts for each notebook. Fail if any case does."""
    RESULTS.parent.mkdir(exist_ok=True)
    RESULTS.write_text("")
    failed = 0
    for key in pages.all_keys():
        if not is_huntable(pages.read(key)):
            continue
        total = hunt_notebook(key, count, seed)
        print(f"{key}: {', '.join(f'{what} {number}' for what, number in total.items())}", flush=True)
        failed += total["failed"] + total["retried and failed"]
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), int(sys.argv[2])))

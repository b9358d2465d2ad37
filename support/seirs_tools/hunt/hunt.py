"""`seirs run --hunt`: try new cases on each theorem of a notebook, and report the tightest or failing ones."""

import json
import pickle
import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from nbformat.v4 import new_code_cell

from seirs_lib.chapter.evidence import Trial
from seirs_lib.chapter.markup import plain
from seirs_lib.chapter.notebook_output import CLAIM, records
from seirs_lib.chapter.sampling import Ground
from seirs_lib.papers import all_keys
from seirs_tools import safe_writing
from seirs_tools.errors import Refusal
from seirs_tools.hunt import search
from seirs_tools.notebooks import pages, slicing
from seirs_tools.notebooks.execute import execute
from seirs_tools.notebooks.kernels import side_by_side
from seirs_tools.notebooks.parameters import nearest

MAX_CASES = 1_000_000

_HAND_OVER = """
import cloudpickle, pathlib, seirs_lib.chapter.claims
_ = globals().get("GROUND"), seirs_lib.chapter.claims.TRIALS
_ = pathlib.Path({path!r}).write_bytes(cloudpickle.dumps(_))
"""


class Quarry(NamedTuple):
    """One test of a claim, and where its cases come from. A claim's second test is named ID-2, and so on."""

    paper: str
    id: str
    name: str
    verdict: str
    trial: Trial
    ground: Ground


def hunt(key: str, count: int, seed: int, only: Sequence[str], address: str | None, out: Path) -> None:
    """Hunt, print what was found, and write it to KEY.hunt.json and to parameter files in the folder KEY.hunt."""
    if not 1 <= count <= MAX_CASES:
        raise Refusal(f"--hunt must lie in [1, {MAX_CASES:,}], got {count}.")
    if seed < 0:
        raise Refusal(f"--seed must lie in [0, inf), got {seed}.")
    notebook = pages.read(key)
    if not is_huntable(notebook):
        raise Refusal(f"{key} states no theorem that can be tried on a new case, so there is nothing to hunt.")
    _check_names(only, [claim["id"] for claim in records(notebook, CLAIM)])
    earlier = [name for name in safe_writing.ours(out) if name.startswith(f"{key}.hunt/")]
    safe_writing.check_free(out, [f"{key}.hunt.json", *earlier])

    with _cluster(address) as executor:
        print(f"Running {key}, to collect its tests. This takes a minute or so.", file=sys.stderr, flush=True)
        tests = collect(key, notebook)
        _check_names(only, [test.id for test in tests])
        chosen = [test for test in tests if not only or test.id in only]
        entries = list(hunt_all(key, chosen, count, seed, executor))

    files = {name: content for entry in entries for name, content in _parameter_files(entry)}
    files[f"{key}.hunt.json"] = json.dumps(entries, indent=1).encode() + b"\n"
    safe_writing.write_all(out, files, replacing=earlier)
    _report(key, entries, out, pages.paper(notebook))


def is_huntable(notebook: Any) -> bool:
    """Whether any of its claims has a worked case, or a row that is marked for a hunt."""
    called = {name.rpartition(".")[2] for statement in slicing.Code(notebook).statements for name in statement.called}
    return bool(called & {"verdict", "worked", "hunted"})


def collect(key: str, notebook: Any) -> list[Quarry]:
    """Run a notebook, for the tests of its claims. Each draws on the GROUND of its paper, or else the notebook's."""
    with TemporaryDirectory() as folder, side_by_side(1) as pool:
        path = Path(folder, "trials")
        notebook.cells.append(new_code_cell(_HAND_OVER.format(path=str(path))))
        done = pool.submit(execute, notebook, progress=key).result()
        own_ground, trials = pickle.loads(path.read_bytes())
    if not trials:
        raise Refusal(f"{key} gave no verdict on a theorem, so there is nothing to hunt. Is its `sweeps` False?")
    verdicts = {(claim["paper"], claim["id"]): claim["verdict"] for claim in records(done, CLAIM)}
    tests: list[Quarry] = []
    for paper, id in trials:
        module = import_module(f"seirs_lib.papers.{paper}") if paper in all_keys() else None
        ground = getattr(module, "GROUND", own_ground)
        if not isinstance(ground, Ground):
            raise Refusal(f"{key} cannot be hunted, because it has no GROUND to draw cases from.")
        for trial in trials[paper, id]:
            earlier = sum(test.id == id for test in tests)
            name = f"{id}-{earlier + 1}" if earlier else id
            tests.append(Quarry(paper, id, name, verdicts[paper, id], trial, ground))
    return tests


def hunt_all(
    key: str, tests: Sequence[Quarry], count: int, seed: int, executor: Executor | None = None
) -> Iterator[dict[str, Any]]:
    """One entry of KEY.hunt.json for each test."""
    for place, (paper, id, name, verdict, trial, ground) in enumerate(tests, 1):
        print(f"Hunting {name} ({place} of {len(tests)})", file=sys.stderr, flush=True)
        found = search.hunt(ground, trial, count, seed, name, executor)
        tightest = found.tightest
        failed = found.having(False)
        undecided = found.having(None)
        yield {
            "paper": paper,
            "id": id,
            "test": name,
            "verdict": verdict,
            "seed": seed,
            "drawn": len(found.drawn),
            "optimised": len(found.pushed),
            "held": len(found.having(True)),
            "failed": len(failed),
            "undecided": len(undecided),
            "why_undecided": dict(Counter(find.result.reason for find in undecided).most_common()),
            "found": tightest and plain(str(tightest.result)),
            "second_solver": search.second_opinion(ground, trial, failed[0]) if failed else None,
            "parameters": tightest and tightest.parameters,
            "file": tightest and f"{key}.hunt/{name}.yml",
            "failures": [_described(find) for find in failed],
            "undecided_cases": [
                _described(find) | {"reason": find.result.reason, "file": f"{key}.hunt/undecided/{name}.{k}.yml"}
                for k, find in enumerate(undecided, 1)
            ],
        }


def _described(find: search.Find) -> dict[str, Any]:
    return {"found": plain(str(find.result)), "parameters": find.parameters}


def _check_names(only: Sequence[str], known: Sequence[str]) -> None:
    for id in only:
        if known and id not in known:
            raise Refusal(f"--only: there is no claim {id!r} to hunt. {nearest(id, known)}")


@contextmanager
def _cluster(address: str | None) -> Iterator[Executor | None]:
    """The executor of a Dask cluster, or None for this machine's cores."""
    if address is None:
        yield None
        return
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise Refusal('--dask needs Dask. Install it with: pip install ".[dask]"') from None
    try:
        client = distributed.Client(address, timeout=5)
    except (OSError, ValueError) as error:
        raise Refusal(f"--dask: no scheduler answers at {address!r}: {error}") from None
    with client:
        if not client.nthreads():
            raise Refusal(f"--dask: the cluster at {address!r} has no workers.")
        yield client.get_executor(pure=False)


def _parameter_files(entry: Mapping[str, Any]) -> Iterator[tuple[str, bytes]]:
    """The name and contents of a file for one test's failing or tightest case, and for each undecided one."""
    cases = [("A failing case" if entry["failed"] else "The tightest case", entry)] if entry["file"] else []
    cases += [(f"An undecided case ({case['reason']})", case) for case in entry["undecided_cases"]]
    for kind, case in cases:
        lines = [f"# {kind} of {entry['paper']}, {entry['test']}, from a hunt with the seed {entry['seed']}"]
        lines += [f"{name}: {value!r}" for name, value in case["parameters"].items()]
        yield case["file"], "\n".join([*lines, ""]).encode()


def _report(key: str, entries: Sequence[Mapping[str, Any]], out: Path, paper: str) -> None:
    """An essay's parameters are those of one `paper`. A case of another can be run in that one's chapter."""

    def advice(entry: Mapping[str, Any], file: str, purpose: str) -> str:
        if entry["paper"] != paper and entry["paper"] in all_keys():
            return f"To see one's model run, without this test: seirs run {entry['paper']} -f {out / file}"
        return f"{purpose}: seirs run {key} -f {out / file}"

    width = max((len(entry["test"]) for entry in entries), default=4)
    print(f"\n{'Test':{width}}     Held   Failed  Undecided  Tightest or failing case")
    for entry in entries:
        counts = f"{entry['held']:7}  {entry['failed']:7}  {entry['undecided']:9}"
        print(f"{entry['test']:{width}}  {counts}  {entry['found'] or 'none was decided'}")
    print()
    for entry in entries:
        if entry["failed"]:
            known = ", as the book says" if entry["verdict"] == "refuted" else ", which the book does not expect"
            print(f"{entry['test']} failed{known}; {entry['second_solver']}.")
    if example := next((entry for entry in sorted(entries, key=lambda e: -e["failed"]) if entry["file"]), None):
        print(f"Each test's case is in {out / f'{key}.hunt'}. {advice(example, example['file'], 'To run one again')}")
    if undecided := [case | {"paper": entry["paper"]} for entry in entries for case in entry["undecided_cases"]]:
        reasons = Counter(case["reason"] for case in undecided).most_common()
        print(f"Undecided: {', '.join(f'{reason} ({count})' for reason, count in reasons)}.")
        print(f"Each has a file. {advice(undecided[0], undecided[0]['file'], 'To run one with no budget')}")
    print(f"All counts, and every failing or undecided case: {out / f'{key}.hunt.json'}")

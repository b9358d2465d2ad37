"""`make neighbours`: make each theorem false in turn, in a copy of the library, and see whether its verdict changes.

The folder `neighbours` has a list for each chapter and essay. An entry stands under the paper of its `claims`, and
replaces the text `old` by `new` in one file: that paper's module, unless `file` says "notebook" or gives a path.
The arguments choose neighbours by their notebook or by a claim, such as `threshold` or `gao2008:theorem-3.1`.
"""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import jupytext

from seirs_lib.chapter.notebook_output import CLAIM, records
from seirs_tools.notebooks import pages, slicing
from seirs_tools.notebooks.execute import read
from seirs_tools.notebooks.without_prose import without_prose

ROOT = Path(__file__).parents[2]

PRINT_VERDICTS = """
from seirs_lib.chapter import claims
claims.show = lambda text, shown: print("verdict {paper} {id} {verdict}".format(**shown[claims.CLAIM]))
"""


class Neighbour(NamedTuple):
    """A false statement, made by replacing some text in a file."""

    notebook: Path
    paper: str
    claims: list[str]
    change: str
    file: str
    old: str
    new: str


def neighbours() -> list[Neighbour]:
    """All those in the lists."""
    found = []
    for listed in sorted(Path(__file__).with_suffix("").glob("*.toml")):
        notebook = pages.place(ROOT, listed.stem).with_suffix(".py")
        for paper, entries in tomllib.loads(listed.read_text("utf-8")).items():
            files = {"paper": f"seirs_lib/papers/{paper}.py", "notebook": notebook.as_posix()}
            for entry in entries:
                file = entry.pop("file", "paper")
                found.append(Neighbour(notebook, paper, file=files.get(file, file), **entry))
    return found


def changed_text(neighbour: Neighbour) -> str:
    """The file with the change made."""
    text = (ROOT / neighbour.file).read_text("utf-8")
    if text.count(neighbour.old) != 1:
        raise ValueError(
            f"{neighbour.file} must hold {neighbour.old!r} once, and holds it {text.count(neighbour.old)}."
        )
    return text.replace(neighbour.old, neighbour.new)


def verdicts(neighbour: Neighbour) -> dict[str, str]:
    """The verdict on each of a neighbour's claims, or the error that stopped it from being reached."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        for part in "seirs_lib", "support/seirs_engine", neighbour.notebook.parent:  # the copy keeps the compiled code
            shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("*.ipynb", "*.pyc"))
        (folder / neighbour.file).write_text(changed_text(neighbour), "utf-8")
        code = slicing.Code(jupytext.read(folder / neighbour.notebook))
        judging = [statement for id in neighbour.claims for statement in code.claims[id]]
        script = "\n".join(without_prose(statement.text) for statement in code.needed(judging))
        path = os.pathsep.join([name, str(folder / "support")])
        done = subprocess.run(
            [sys.executable, "-c", PRINT_VERDICTS + script],
            cwd=folder,
            env=os.environ
            | {"PYTHONPATH": path, "SEIRS_WORKERS": "1", "OPENBLAS_NUM_THREADS": "1", "MPLBACKEND": "agg"},
            capture_output=True,
            encoding="utf-8",
        )
    found = dict(re.findall(rf"(?m)^verdict {neighbour.paper} (\S+) (\S+)$", done.stdout))
    error = f"error: {done.stderr.strip().splitlines()[-1][:100]}" if done.returncode else "error: no verdict"
    return {id: found.get(id, error) for id in neighbour.claims}


def _names(neighbour: Neighbour) -> set[str]:
    key = neighbour.notebook.stem
    return {key, *(f"{key}:{id}" for id in neighbour.claims)}


def main(chosen: set[str]) -> int:
    """Print a row for each false statement. Fail unless every verdict changes."""
    tried = [neighbour for neighbour in neighbours() if not chosen or chosen & _names(neighbour)]
    if not tried:
        sys.exit(f"There is no neighbour of {', '.join(chosen)}.")
    caught = []
    print("| Paper | Claim | Change | Verdict | Caught |\n|:--|:--|:--|:--|:--|")
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        for neighbour, found in zip(tried, pool.map(verdicts, tried), strict=True):
            book = read(ROOT / neighbour.notebook.with_suffix(".ipynb"))
            before = {(claim["paper"], claim["id"]): claim["verdict"] for claim in records(book, CLAIM)}
            for id, verdict in found.items():
                caught.append(verdict != before[neighbour.paper, id] and not verdict.startswith("error"))
                print(f"| {neighbour.paper} | {id} | {neighbour.change} | {verdict} | {caught[-1]} |", flush=True)
    print(f"\n{sum(caught)} of {len(caught)} false statements changed their verdict.")
    return 0 if all(caught) else 1


if __name__ == "__main__":
    sys.exit(main(set(sys.argv[1:])))

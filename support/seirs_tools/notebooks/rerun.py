"""`seirs run`: re-run a chapter or an essay on the reader's parameters."""

import json
import sys
from base64 import b64decode
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from textwrap import fill
from typing import Any

from nbformat.v4 import new_code_cell

from seirs_lib.chapter.markup import plain
from seirs_lib.chapter.notebook_output import CLAIM, SYMBOLS, THRESHOLDS, WORKED, YOURS, records
from seirs_tools import safe_writing
from seirs_tools.errors import Refusal
from seirs_tools.notebooks import one_result, pages, parameters, slicing
from seirs_tools.notebooks.execute import execute, text
from seirs_tools.notebooks.kernels import side_by_side

FIELDS = ("paper", "id", "verdict", "summary", "cases", "kind", "proved", "proved_for")

_WORKED_CASES = "from seirs_tools.notebooks.worked_cases import show_worked_cases\n\nshow_worked_cases(chapter)"


def claims_json(claims: Iterable[Mapping[str, Any]]) -> bytes:
    """The contents of a claims.json file."""
    entries = [{name: claim[name] for name in FIELDS if name in claim} for claim in claims]
    return json.dumps(entries, indent=1).encode() + b"\n"


def run(
    key: str,
    pairs: Sequence[Sequence[str]],
    file: Path | None,
    out: Path,
    quick: bool = False,
    only: Sequence[str] = (),
) -> None:
    """Check the parameters, run the notebook, its `quick` part or `only` some results, and write and print them."""
    notebook = pages.read(key)
    paper = pages.paper(notebook) if pages.is_essay(key) else key
    values = parameters.gather(key, parameters.defaults(notebook), file, pairs, paper)
    if only:
        one_result.run(key, notebook, only, values, out)
        return
    if quick:
        notebook = quick_part(notebook)
    names = [f"{key}.quick.json"] if quick else [f"{key}.ipynb", f"{key}.claims.json"]
    safe_writing.check_free(out, [*names, f"{key}.png"])
    changes = ", ".join(f"{name} = {value:.12g}" for name, value in values.items()) or "the book's parameters"
    wait = "a few seconds" if quick else "a minute or so; --only and --quick take seconds"
    with side_by_side(1) as pool:  # in a thread, so that Ctrl-C reaches us and not papermill
        print(f"Running {key} with {changes}. This takes {wait}.", file=sys.stderr, flush=True)
        notebook = pool.submit(execute, notebook, values, progress=key).result()

    claims = list(records(notebook, CLAIM))
    contents = [_quick_json(notebook, values)] if quick else [text(notebook), claims_json(claims)]
    pictures = {f"{key}.png": png} if (png := _picture(notebook)) else {}
    earlier = [name for name in safe_writing.ours(out) if name == f"{key}.png"]
    safe_writing.write_all(out, dict(zip(names, contents, strict=True)) | pictures, replacing=earlier)

    _print_your_run(notebook)
    if quick:
        _print_worked_cases(notebook)
    else:
        _print_verdicts(claims)
    print()
    labels = ["These results"] if quick else ["Executed notebook", "Verdicts"]
    for label, name in zip([*labels, "Picture"], [*names, *pictures], strict=False):
        print(f"{label}: {out / name}")


def quick_part(notebook: Any) -> Any:
    """What tells the fate of the reader's disease and states the theorems, and a last cell that works each on it."""
    code = slicing.Code(notebook)
    trying = [*(each for each in code.statements if each.theorem), *code.making("your_run")]
    if not (trying and code.parameters):
        raise Refusal("--quick needs a `parameters` cell, and a theorem to try on it. For one result, use --only.")
    part = code.cut([*trying, *(each for each in code.statements if "Chapter" in each.called)])
    part.cells.append(new_code_cell(_WORKED_CASES))
    return part


def _quick_json(notebook: Any, values: Mapping[str, float]) -> bytes:
    found: dict[str, Any] = {"parameters": parameters.defaults(notebook) | dict(values)}
    for record in records(notebook, YOURS):
        found |= record
    found["thresholds"] = _thresholds(notebook)
    found["worked_cases"] = next(records(notebook, WORKED))["cases"]
    return json.dumps(found, indent=1).encode() + b"\n"


def _picture(notebook: Any) -> bytes | None:
    """The figure of the cell that tells what happens to the reader's disease."""
    for cell in notebook.cells:
        alone = {"cells": [cell]}
        if any(records(alone, YOURS)):
            return next(map(b64decode, records(alone, "image/png")), None)
    return None


def _thresholds(notebook: Any) -> dict[str, str]:
    return {plain(name): value for record in records(notebook, THRESHOLDS) for name, value in record.items()}


def _print_your_run(notebook: Any) -> None:
    for record in records(notebook, YOURS):
        print("\nWhat happens with these parameters")
        for sentence in record["story"]:
            print(fill(sentence, 100, initial_indent="  ", subsequent_indent="    "))
    if thresholds := _thresholds(notebook):
        print("\nThresholds for these parameters")
    for name, value in thresholds.items():
        print(f"  {name:{max(map(len, thresholds))}}  {value}")


def _print_worked_cases(notebook: Any) -> None:
    rows = next(records(notebook, WORKED))["cases"]
    if not rows:
        print("\nNo statement here can be tried on one case alone. For the verdicts, leave out --quick.")
        return
    width = max(len(row["id"]) for row in rows)
    print("\nEach statement, tried on these parameters alone")
    for row in rows:
        why = "" if row["result"] == "holds here" else f": {row['found']}"
        print(f"  {row['id']:{width}}  {row['result']}{why}")
    print("\nOne case is no verdict on a theorem. For the verdicts, leave out --quick.")


def _print_verdicts(claims: Sequence[Mapping[str, Any]]) -> None:
    if not claims:
        print("\nThis copy gave no verdicts. Is its `sweeps` False?")
        return
    width = max(len(claim["id"]) for claim in claims)
    print(f"\n{'Claim':{width}}  {'Verdict':16}  Cases")
    for claim in claims:
        print(f"{claim['id']:{width}}  {SYMBOLS[claim['verdict']]} {claim['verdict']:14}  {claim['cases']:5}")
    print("\nTheorems are worked on these parameters. Sweeps, figures and printed numbers keep their own.")

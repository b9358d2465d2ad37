"""`seirs run --only`: make some verdicts and figures alone, and leave a script for each."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from traceback import extract_tb
from typing import Any

from seirs_tools import safe_writing
from seirs_tools.errors import Refusal
from seirs_tools.notebooks.execute import NotebookFailed
from seirs_tools.notebooks.parameters import nearest
from seirs_tools.notebooks.scripts import Scripts

LABELS = {".py": "Script", ".pdf": "Figure", ".csv": "Data"}


def run(key: str, notebook: Any, ids: Sequence[str], values: Mapping[str, float], out: Path) -> None:
    """Run the scripts of these results, which print their verdicts, and write them with their figures."""
    scripts = Scripts(key, notebook, values)
    ids = list(dict.fromkeys(_known(id, scripts) for id in ids))
    files = {f"{key}.{id}.py": scripts.script(id).encode() for id in ids}
    figures = [f"{key}.{id}.{form}" for id in ids if id in scripts.code.figures for form in ("pdf", "csv")]
    safe_writing.check_free(out, [*files, *figures])
    with TemporaryDirectory() as folder:
        for id in ids:
            print(f"Running {key}, {id}", file=sys.stderr, flush=True)
            _execute(scripts.script(id, Path(folder)), f"{key}.{id}.py")
            if values and not scripts.takes_parameters(id):
                print(f"{id} keeps the book's values, whatever the worked case. To change them, edit its script.\n")
        if missing := [name for name in figures if not Path(folder, name).is_file()]:
            raise Refusal(f"nothing was drawn for {missing[0]}. Does the notebook skip that figure?")
        files |= {name: Path(folder, name).read_bytes() for name in figures}
    safe_writing.write_all(out, files)
    for name in files:
        print(f"{LABELS[Path(name).suffix]}: {out / name}")


def _execute(script: str, name: str) -> None:
    """Run a script in this process. Starting a kernel would take longer than most figures do."""
    sys.path.insert(0, "")  # a notebook can import the reader's modules from the current folder
    try:
        exec(compile(script, name, "exec"), {"__name__": "__main__"})
    except (Exception, SystemExit) as error:
        line = [frame.lineno for frame in extract_tb(error.__traceback__) if frame.filename == name][-1] or 1
        cause = " ".join(f"{type(error).__name__}: {error}".split()).rstrip(":.")
        raise NotebookFailed(f"{cause}, at `{script.splitlines()[line - 1].strip()}`") from error
    finally:
        sys.path.remove("")


def _known(id: str, scripts: Scripts) -> str:
    """A figure that has its claim's id also answers to the name of its function."""
    named = {each.function: known for known, each in scripts.code.figures.items() if each.function}
    found = id if id in scripts.ids else named.get(id.replace("-", "_"))
    if not found:
        choices = nearest(id, scripts.ids) if scripts.ids else "It has none that can be run alone."
        raise Refusal(f"--only: {scripts.key} has no claim or figure {id!r}. {choices}")
    return found

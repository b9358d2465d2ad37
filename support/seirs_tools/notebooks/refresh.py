"""`make refresh`: run each notebook's .py file, and rewrite both files of its pair."""

import sys
from pathlib import Path
from time import monotonic

import jupytext

from seirs_lib.chapter.notebook_output import CLAIM, records
from seirs_tools.errors import Refusal
from seirs_tools.notebooks import tagging
from seirs_tools.notebooks.execute import NotebookFailed, execute, text
from seirs_tools.notebooks.pairs import PAIRING
from seirs_tools.notebooks.sources import FOLDERS


def refresh(script: Path) -> None:
    """Rewrite one pair from its .py file."""
    key, began = _name(script), monotonic()
    notebook = jupytext.read(script)
    tagging.check(notebook, str(script))
    notebook = execute(notebook, progress=key)
    notebook.metadata["jupytext"] = dict(PAIRING)
    script.write_bytes(jupytext.writes(notebook, "py:percent").encode())
    script.with_suffix(".ipynb").write_bytes(text(notebook))
    verdicts = [claim["verdict"] for claim in records(notebook, CLAIM)]
    tally = ", ".join(f"{verdicts.count(verdict)} {verdict}" for verdict in sorted(set(verdicts)))
    print(f"{key}: {tally or 'no claims'}, in {monotonic() - began:.0f} s")


def _name(script: Path) -> str:
    """A page of exercises has the file name of its chapter."""
    return f"exercises/{script.stem}" if script.parent.name == "exercises" else script.stem


if __name__ == "__main__":
    scripts = {_name(script): script for folder in FOLDERS for script in sorted(Path(folder).glob("*.py"))}
    for name in sys.argv[1:] or scripts:
        if name not in scripts:
            sys.exit(f"There is no notebook {name!r}. The choices are {', '.join(scripts)}.")
        try:
            refresh(scripts[name])
        except Refusal as error:
            sys.exit(str(error))
        except NotebookFailed as error:
            sys.exit(f"{error.__cause__}\n{name}: {error}")

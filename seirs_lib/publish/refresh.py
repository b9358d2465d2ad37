"""`make refresh`: run notebooks/KEY.py and rewrite both files of its pair."""

import sys
from pathlib import Path
from time import monotonic

import jupytext

from ..chapter.report import CLAIM, records
from ..papers import KEYS
from .execute import NotebookFailed, execute, text


def refresh(key: str) -> None:
    """Rewrite one pair from its .py file."""
    script, began = Path("notebooks", f"{key}.py"), monotonic()
    notebook = execute(jupytext.read(script), progress=key)
    notebook.metadata["jupytext"] = {"formats": "ipynb,py:percent", "notebook_metadata_filter": "-jupytext.text_representation"}
    script.write_bytes(jupytext.writes(notebook, "py:percent").encode())
    script.with_suffix(".ipynb").write_bytes(text(notebook))
    verdicts = [claim["verdict"] for claim in records(notebook, CLAIM)]
    tally = ", ".join(f"{verdicts.count(verdict)} {verdict}" for verdict in sorted(set(verdicts)))
    print(f"{key}: {tally}, in {monotonic() - began:.0f} s")


if __name__ == "__main__":
    for name in sys.argv[1:] or KEYS:
        try:
            refresh(name)
        except NotebookFailed as error:
            sys.exit(f"{error.__cause__}\n{name}: {error}")

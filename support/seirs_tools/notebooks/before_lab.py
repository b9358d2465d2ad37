"""`make lab` runs this first. JupyterLab would give a linked .ipynb the cells of its .py, and so lose an edit."""

import sys
from pathlib import Path

from seirs_tools.errors import Refusal
from seirs_tools.notebooks import pairs


def check(root: Path) -> None:
    """Refuse if the two files of any pair differ."""
    for name in pairs.names(root):
        script = name.with_suffix(".py")
        files = [file for file in (name, script) if (root / file).is_file()]
        if len({pairs.fingerprint(pairs.parse((root / file).read_bytes(), file)) for file in files}) > 1:
            raise Refusal(
                f"{script} and {name} differ, and JupyterLab would overwrite one of them.\n"
                f"To keep the .ipynb: .venv/bin/jupytext --to py:percent {name}\n"
                f"To keep the .py:    .venv/bin/jupytext --to ipynb --update {script}"
            )


if __name__ == "__main__":
    try:
        check(Path.cwd())
    except Refusal as error:
        sys.exit(str(error))

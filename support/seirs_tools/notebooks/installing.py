"""The cell with which a notebook that leaves the book finds its library: on Colab, it installs it."""

import os
from copy import deepcopy
from typing import Any

from nbformat.v4 import new_code_cell

from seirs_tools.errors import Refusal
from seirs_tools.notebooks import sources
from seirs_tools.notebooks.execute import tags, tidy

VARIABLE = "SEIRS_REPOSITORY"
TAG = "seirs-install"

# The book's own notebooks do not know the repository's address. Their first code cell starts with this.
# After `pip uninstall`, Numba's cache is left in a folder that Python imports as an empty package, with no origin.
CHECK = """\
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    raise ModuleNotFoundError(
        "Install seirs_lib first: %pip install PATH, the book's clone or wheel."
    )

"""

_INSTALL = """\
# On Colab, this cell installs the book's library, as it was when this notebook was made.
import os
import subprocess
import sys
from importlib import invalidate_caches
from importlib.util import find_spec

if not getattr(find_spec("seirs_lib"), "origin", None):
    source = {source!r}
    if "google.colab" not in sys.modules and "COLAB_RELEASE_TAG" not in os.environ:
        raise ModuleNotFoundError(f"Install seirs_lib first: %pip install {{source}}")
    pip = subprocess.run([sys.executable, "-m", "pip", "install", source], capture_output=True, text=True)
    if pip.returncode:
        raise RuntimeError(f"pip could not install {{source}}:\\n{{pip.stderr}}")
    invalidate_caches()"""


def repository(given: str | None = None) -> str:
    """The repository's address: the one `given`, or else the environment's, or else nothing."""
    address = (given or os.environ.get(VARIABLE, "")).removesuffix("/").removesuffix(".git")
    if address and (not address.startswith("https://") or set(address) & set('"<> ()\n')):
        raise Refusal(f"the repository must be a plain https:// address, got {address!r}.")
    if address and not commit():
        raise Refusal(
            "this copy of the library does not know its Git commit, so no notebook could install the same one from "
            f"{address}. Install it from a clone, or give no repository and hand out its wheel."
        )
    return address


def commit() -> str:
    """The commit of this library. A notebook installs just that one, so later releases cannot break it."""
    return sources.full_commit(sources.shipped()).removesuffix("-dirty")


def requirement(address: str) -> str:
    """What pip is to install from the repository at `address`."""
    return f"git+{address}@{commit()}"


def without_check(notebook: Any) -> Any:
    """A copy with nothing about installing."""
    notebook = deepcopy(notebook)
    notebook.cells = [cell for cell in notebook.cells if TAG not in tags(cell)]
    for cell in notebook.cells:
        cell.source = cell.source.removeprefix(CHECK)
    return notebook


def with_install(notebook: Any, address: str) -> Any:
    """A copy whose first code cell installs the library from `address`, or says how to if there is none."""
    notebook = without_check(notebook)
    source = _INSTALL.format(source=requirement(address)) if address else CHECK.strip()
    first = next((k for k, cell in enumerate(notebook.cells) if cell.cell_type == "code"), len(notebook.cells))
    notebook.cells.insert(first, new_code_cell(source, metadata={"tags": [TAG]}))
    return tidy(notebook)

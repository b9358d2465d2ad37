"""Tell whether this process is a notebook's kernel, and whether a person is at it."""

import sys
from typing import Any


def _kernel() -> Any:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return getattr(shell, "kernel", None)


def in_a_kernel() -> bool:
    """Whether a notebook is running this code."""
    return _kernel() is not None


def in_a_live_notebook() -> bool:
    """Only a front end with a person at it offers to answer input(). papermill and nbval do not."""
    return in_a_kernel() and bool(_kernel().get_parent().get("content", {}).get("allow_stdin"))

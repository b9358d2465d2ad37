"""What the `seirs` command tells its user when it cannot go on."""

import platform
import sys
from importlib.util import find_spec


class Refusal(Exception):
    """A problem that the user can mend. The command prints it without a traceback."""


def need_book_extra(*modules: str) -> None:
    """Refuse unless these parts of the `book` extra are installed."""
    if not all(find_spec(module) for module in modules):
        if (sys.platform, platform.machine()) == ("win32", "ARM64"):
            raise Refusal("this needs the book extra, whose pandoc has no wheel for ARM. Install it in an x64 Python.")
        raise Refusal(
            'this needs the book extra: run pip install "SOURCE[book]", where SOURCE is the clone or the wheel.'
        )

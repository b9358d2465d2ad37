"""Stop `make` early, with one line, on a Python or a machine that the pinned packages have no wheels for."""

import platform
import sys

OLDEST = (3, 11)
NEWEST = (3, 14)


def objection(version: "tuple[int, int]", system: str, machine: str) -> str:
    """Why `make` cannot work here, or nothing."""
    if not OLDEST <= version <= NEWEST:
        wanted = f"{OLDEST[0]}.{OLDEST[1]} to {NEWEST[0]}.{NEWEST[1]}"
        return (
            f"make needs Python {wanted}, and this is {version[0]}.{version[1]}. "
            "Remove .venv if there is one, and name another Python: make PYTHON=python3.13"
        )
    if (system, machine) == ("Darwin", "x86_64") and version > (3, 13):
        return "On Intel Macs, Numba needs Python 3.11 to 3.13. Name one: make PYTHON=python3.13"
    if system == "Windows":
        return 'The Makefile does not work on Windows. Use the seirs command, after: pip install ".[book]"'
    return ""


if __name__ == "__main__":
    sys.exit(objection((sys.version_info.major, sys.version_info.minor), platform.system(), platform.machine()) or 0)

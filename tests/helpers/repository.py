"""Where the repository is, and a copy of its library to experiment on."""

import shutil
from pathlib import Path

ROOT = Path(__file__).parents[2]


def copy_library(folder, with_cache=True):
    """Put seirs_lib and seirs_engine side by side in a folder, as a wheel would."""
    ignore = None if with_cache else shutil.ignore_patterns("__pycache__")
    for package in ROOT / "seirs_lib", ROOT / "support" / "seirs_engine":
        shutil.copytree(package, folder / package.name, ignore=ignore)

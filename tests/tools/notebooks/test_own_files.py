"""A wheel, and the site, hold only the book's own files."""

import shutil
from io import BytesIO
from types import SimpleNamespace
from zipfile import ZipFile

import downloads
import pytest
import released
from hatchling.builders.wheel import WheelBuilder
from repository import ROOT
from sphinx.util.matching import Matcher

from seirs_tools.notebooks import repacking, sources

SECRET = b"A lecturer's " + b"secret"
STRAYS = [
    "notebooks/exam.py",
    "notebooks/exam.ipynb",
    "book/class.csv",
    "book/exam.md",
    "book/exercises/exam.py",
    "book/templates/exam.py",
    "book/week-1/staff/scheme.json",
    "book/_static/exam [1].pdf",
]


def tracked(*paths):
    return released.git("ls-files", "-z", *paths).decode().split("\0")[:-1]


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A copy of the repository, in which a lecturer keeps things."""
    root = tmp_path_factory.mktemp("clone")
    for name in [*tracked(":!tests"), *STRAYS]:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        if name in STRAYS:
            (root / name).write_bytes(SECRET)
        else:
            shutil.copy(ROOT / name, root / name)
    return root


def test_every_file_of_the_book_is_known_as_its_own(clone):
    """If this fails for a new file, list it in _toc.yml or in sources.py."""
    expected = tracked("_config.yml", "_toc.yml", "LICENSE", "book", "notebooks")
    assert {file.as_posix() for file in sources.own_files(clone)} == set(expected)


def test_neither_pips_wheel_nor_the_sites_holds_a_stray(clone, tmp_path, monkeypatch):
    (built,) = WheelBuilder(str(clone)).build(directory=str(tmp_path), versions=["standard"])
    monkeypatch.setattr(sources, "shipped", lambda: clone)
    for wheel in ZipFile(built), ZipFile(BytesIO(repacking.wheel())):
        assert "seirs_tools/_sources/notebooks/gao2008.ipynb" in wheel.namelist()
        assert [name for name in wheel.namelist() if SECRET in wheel.read(name)] == []


def test_the_site_leaves_out_a_stray_among_its_static_files(clone, monkeypatch):
    monkeypatch.setattr(downloads, "ROOT", clone)
    config = SimpleNamespace(exclude_patterns=[])
    downloads.keep_strays_back(None, config)
    is_left_out = Matcher(config.exclude_patterns)
    assert is_left_out("exam [1].pdf") and not is_left_out("book.css")

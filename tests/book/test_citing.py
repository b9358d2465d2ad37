"""A citation names the version and the commit whose verdicts it means."""

import re
import subprocess
import sys
import zipfile
from runpy import run_path

import nbformat
import pytest
import released
import yaml
from hatchling.builders.wheel import WheelBuilder
from released import ROOT

from seirs_lib import __version__
from seirs_tools.notebooks import book, sources

HEAD = released.git("rev-parse", "HEAD").decode()[:12]


def about(root):
    fill = run_path(ROOT / "book" / "_ext" / "generated.py")["fill"]
    return fill((root / "book" / "about.md").read_text("utf-8"), root)


def test_the_citation_file_is_valid_and_current():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.citation-file-format"]
    subprocess.run([*command, "--force-filetype", "yaml", ROOT / "CITATION.cff"], check=True)
    assert yaml.safe_load((ROOT / "CITATION.cff").read_bytes())["version"] == __version__


@pytest.mark.parametrize("commit", [released.FIRST, released.SECOND])
def test_the_version_is_not_that_of_the_first_releases(commit):
    assert f'"{__version__}"' not in released.files(commit)["seirs_lib/__init__.py"].decode()


def test_the_entry_names_the_commit_and_any_chapter_that_was_edited(tmp_path, monkeypatch):
    monkeypatch.delenv("SEIRS_REPOSITORY", raising=False)
    book.init(tmp_path)
    page = about(tmp_path)
    assert re.search(rf"note = {{Version {__version__}, commit {HEAD}(-dirty)?}}", page) and "url =" not in page

    notebook = nbformat.read(tmp_path / "notebooks" / "gao2008.ipynb", 4)
    del notebook.cells[-1]
    nbformat.write(notebook, tmp_path / "notebooks" / "gao2008.ipynb")
    assert "with this copy's own gao2008}" in about(tmp_path)


def test_a_wheel_knows_its_commit(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(tmp_path)
    assert sources.commit(tmp_path / "seirs_tools" / "_sources").startswith(HEAD)


def test_no_commit_is_taken_from_a_repository_around_the_sources(monkeypatch):
    assert sources.commit(ROOT / "book") == ""
    monkeypatch.setenv("PATH", "")
    assert sources.commit(ROOT) == ""

"""Install the wheel in a new environment, and use it from outside the checkout."""

import json
import os
import re
import subprocess
import sys

import pytest
from repository import ROOT

pytestmark = pytest.mark.skipif(not os.environ.get("SEIRS_SLOW"), reason="takes minutes: `make test-wheel` runs it")


def test_wheel(tmp_path, monkeypatch):
    def run(*command, cwd=tmp_path, status=0):
        done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done

    run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT)
    run(sys.executable, "-m", "venv", "env")
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    (wheel,) = tmp_path.glob("*.whl")
    install, seirs = [scripts / "pip", "install", "--constraint", ROOT / "requirements.txt"], scripts / "seirs"

    run(*install, wheel)
    run(seirs, "run", "gao2008", "-p", "theta", "0.3", "--quick")  # the unpinned tests run a whole chapter
    cases = json.loads((tmp_path / "seirs-output" / "gao2008.quick.json").read_bytes())["worked_cases"]
    assert {case["id"]: case["result"] for case in cases}["theorem-3.1"] == "does not apply"
    run(seirs, "init", "mon livre é")
    book = tmp_path / "mon livre é"
    assert "[book]" in run(seirs, "book", cwd=book, status=2).stderr

    run(*install, f"{wheel}[book]")
    (book / "class.csv").write_text("id\n1\n")
    run(seirs, "handout", "primer", "--class", "class.csv", "--out", tmp_path / "lab", cwd=book)
    assert "Marks to give: 5. Final totals: 0 of 1." in run(seirs, "mark", "lab", "lab/students").stdout
    # From the committed outputs, which is quick.
    monkeypatch.setenv("SEIRS_REPOSITORY", "https://github.com/OWNER/NAME")
    run(scripts / "jupyter-book", "build", "--warningiserror", book)
    page = (book / "_build/html/notebooks/gao2008.html").read_text("utf-8")
    assert "v2/gh/OWNER/NAME/main" in page and "find_spec" not in page
    commit = run("git", "rev-parse", "HEAD", cwd=ROOT).stdout[:12]
    assert f"commit {commit}" in (book / "_build/html/book/about.html").read_text("utf-8")
    on_colab = re.findall(r'github/OWNER/NAME/blob/colab/([^"]+)', page)
    assert on_colab == ["gao2008.ipynb", "gao2008-student.ipynb"]
    for name in on_colab:
        notebook = (book / "_build/html/downloads" / name).read_text("utf-8")
        assert f"git+https://github.com/OWNER/NAME@{commit}" in notebook
    run(scripts / "papermill", book / "_build/html/downloads/gao2008-student.ipynb", "sheet.ipynb")

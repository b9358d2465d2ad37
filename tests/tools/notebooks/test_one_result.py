"""`seirs run --only`: one verdict or one figure, and a script that makes it again."""

import csv
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

import seirs_lib as sl
from seirs_tools.cli import main


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def last_point(file):
    """Of the curve of i in the second row of Figure 2."""
    names, *rows = csv.reader(Path(file).read_text("utf-8-sig").splitlines())
    assert names[-3].startswith("time (years)") and names[-1].startswith("infectious i")
    last = [row for row in rows if row[-1]][-1]
    return float(last[-3]), float(last[-1])


def test_a_figure_comes_with_its_data_and_a_script_whose_values_can_be_edited(capsys):
    assert main(["run", "gao2008", "--only", "figure-2,lemma-2.2,theorem-4.2", "-p", "theta", "0.7", "--out", "a"]) == 0
    out = capsys.readouterr().out
    assert "≈ reconstructed" in out and "✓ confirmed" in out and "Worked case: your parameters" in out
    assert "These parameters do not meet" in out and out.count("keeps the book's values") == 1
    names = ["figure-2.csv", "figure-2.pdf", "figure-2.py", "lemma-2.2.py", "theorem-4.2.py"]
    assert sorted(os.listdir("a")) == [".seirs-files.json", *(f"gao2008.{name}" for name in names)]
    (page,) = PdfReader("a/gao2008.figure-2.pdf").pages
    assert "time (years)" in page.extract_text() and not page.images
    assert {font["/Subtype"] for font in page["/Resources"]["/Font"].values()} == {"/Type0"}

    script = Path("a/gao2008.figure-2.py")
    script.write_text(script.read_text("utf-8").replace("\nlam = 0.7", "\nlam = 0.9"), "utf-8")
    subprocess.run([sys.executable, script], check=True)
    for file, lam in ("a/gao2008.figure-2.csv", 0.7), ("gao2008.figure-2.csv", 0.9):
        t, i = last_point(file)
        model = sl.PulsedSEIRS(b=0.2, lam=lam, gamma=0.3, omega=1, tau=1, T=4, theta=0.1)
        np.testing.assert_allclose(i, model.simulate({"S": 0.6, "I": 0.1}, t).value("I", t), rtol=1e-5)
    assert main(["run", "gao2008", "--only", "figure-2", "--out", "a"]) == 2, "the edited script is not replaced"


@pytest.mark.parametrize(
    "words, message",
    [
        ("gao2008 --only figure-9", "figure-2, "),
        ("gao2008 --only figure-2,", "no claim or figure ''"),
        ("gao2008 --only figure-2 --quick", "cannot be used together"),
        ("chance --hunt 5", "nothing to hunt"),
        ("chance --quick", "needs a `parameters` cell"),
        ("eradication --only open-gap -p theta 80", "theta must lie in"),
    ],
)
def test_refused_before_anything_runs(capsys, words, message):
    assert main(["run", *words.split()]) == 2
    assert message in capsys.readouterr().err and not os.listdir()


def test_a_readers_chapter_gives_one_result_and_a_failure_gives_its_line(capsys):
    assert main(["init", "."]) == main(["new", "smith2020"]) == 0
    chapter = Path("notebooks/smith2020.py")
    chapter.write_text(chapter.read_text("utf-8").replace("seed=1,", "seed=1, count=20,"), "utf-8")
    assert main(["run", "smith2020", "--only", "theorem-1,two_fates"]) == 0
    assert "✓ confirmed" in capsys.readouterr().out and Path("seirs-output/smith2020.two_fates.pdf").is_file()
    assert main(["run", "smith2020", "--only", "theorem-1", "-p", "theta", "2", "--out", "none"]) == 1
    assert "0 ≤ theta ≤ 1, at `raise ValueError(" in capsys.readouterr().err and not Path("none").exists()

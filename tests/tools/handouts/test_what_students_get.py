"""Pen sheets, numbers in the prose, text alternatives, and the students' wheel."""

import json
import re
import subprocess
import sys
import unicodedata
from base64 import b64encode
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from coursework_class import pages
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from pdf_alternatives import alternatives
from PIL import Image

from seirs_tools.cli import main
from seirs_tools.errors import Refusal
from seirs_tools.handouts import exercises, lecturer_notebook, numbers_in_prose, pdf, scheme, sheet
from seirs_tools.notebooks import repacking

GIVEN = {"beta": 300, "p": 0.4, "n": 2, "tiny": 1e-05, "cases": [3, -5], "town": "A*B"}


def tagged(tag, source, new=new_markdown_cell):
    return new(source, metadata={"tags": [tag]})


def test_the_template_gives_a_class_test(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SEIRS_SITE_ADDRESS", "https://example.org/book")
    Path("class.csv").write_text("id\n1\n")
    assert main(["template", "mine.py"]) == 0
    assert main(["handout", "mine.py", "--exercises", "1", "--class", "class.csv", "--out", "test"]) == 0
    (page,) = pages("test/students/1.pdf")
    page = unicodedata.normalize("NFKC", page).replace(" ", "")
    given = scheme.read(Path("test")).entries[0].given
    assert f"β={given['beta']},γ={given['gamma']}" in page and "https://example.org/book" in page
    assert not re.search(r"Python|pip|import|given|submit\(|\{", page)


def test_a_pen_sheet_with_no_slots_has_no_code_at_all():
    notebook = new_notebook()
    notebook.cells = [
        tagged("coursework", 'given = {"lam": 1.5, "mu": 2}', new_code_cell),
        tagged("handout", "import seirs_lib as sl\ndisease = sl.PulsedSEIRS(**given)", new_code_cell),
        tagged("handout", "| Symbol | In code |\n|--|--|\n| $\\nu$ | `mu` |"),
        tagged("exercise", "**Exercise 1** (pen). Derive it."),
    ]
    owner = sheet.Owner("Student 1", "0123456789abcdef")
    content = sheet.files(notebook, notebook, notebook, sheet.Options(), owner)["student.ipynb"].decode()
    assert {cell["cell_type"] for cell in json.loads(content)["cells"]} == {"markdown"}
    assert r"$\\lambda = 1.5$, $\\nu = 2$" in content and sheet.STAMP.format(owner.token) in content
    assert not re.search("install|seirs_lib", content)


def test_an_exercise_with_no_heading_gets_its_number():
    notebook = new_notebook(cells=[tagged("exercise", "Derive it.")])
    made = sheet.files(notebook, notebook, notebook, sheet.Options(), sheet.Owner())
    assert b"**Exercise 1**" in made["student.ipynb"] and b"**Exercise 1**" in made["solutions.ipynb"]


@pytest.mark.parametrize(
    "heading, with_code, by_pen",
    [
        ("(pen, ★)", True, True),
        ("(Pen and paper)", True, True),
        ("(pen and computer, ★)", False, False),
        ("(browser)", False, False),
        ("(pendulum)", True, False),
        ("", False, True),
    ],
)
def test_which_exercises_are_by_pen(heading, with_code, by_pen):
    code = [tagged("solution", "1 + 1", new_code_cell)] if with_code else []
    (exercise,) = exercises.find([tagged("exercise", f"**Exercise 1** {heading}"), *code])
    assert exercise.is_by_pen == by_pen


@pytest.mark.parametrize(
    "text, expected",
    [
        ("Take {{ beta }}, {{p}} and {{ tiny }}.", "Take 300, 0.4 and 0.00001."),
        (r"$\frac{{beta}}{2} + x^{{ n }}$, $p = {{p}}$", r"$\frac{300}{2} + x^{2}$, $p = {0.4}$"),
        (r"$\frac{{dS}}{{dt}} = x^{{n}}$", r"$\frac{{dS}}{{dt}} = x^{{n}}$"),
        ("{{ cases }} in {{ town }}: `f({{ p }}, {{ other }})`", r"3, −5 in A\*B: `f(0.4, {{ other }})`"),
    ],
)
def test_numbers_go_into_the_prose(text, expected):
    assert numbers_in_prose.filled(text, GIVEN) == expected


@pytest.mark.parametrize(
    "source", ['given = {"bta": 1}', 'given = {"beta": 2 * x}', 'given = {"beta": 1}\ngiven["beta"] *= 2']
)
def test_a_number_that_the_prose_would_get_wrong_is_refused(source):
    given = numbers_in_prose.given_in([tagged("coursework", source, new_code_cell)])
    with pytest.raises(Refusal, match="no plain value named 'beta'"):
        numbers_in_prose.filled("{{ beta }}", given)


def test_formulas_and_pictures_are_put_into_words(tmp_path):
    png = BytesIO()
    Image.new("RGB", (9, 4), "red").save(png, "png")
    formulas = {
        r"\frac{a + b}{c} \le \sqrt{x}": "( ( a plus b ) over c ) is at most square root of x",
        r"R_0^{\mathrm{sup}} = \hat S'": "R sub 0 to the power sup equals S hat prime",
        r"\newcommand{\R}{R^*} \R": "R star",
        r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}": "matrix with rows 1 , 2 ; 3 , 4 end of matrix",
    }
    cell = new_markdown_cell(" ".join(f"${tex}$.a" for tex in formulas))
    cell.source += f"""\n\n<img alt='A "red" [box]' src="data:image/png;base64,{b64encode(png.getvalue()).decode()}">"""
    lecturer_notebook.embed_pictures(cell, tmp_path, "here")
    found = [alt for _, alt in alternatives(pdf.typeset(new_notebook(cells=[cell])))]
    assert found == [*formulas.values(), 'A "red" box']


def test_a_plot_is_described_by_its_labels_and_its_data(class_set):
    found = alternatives(Path("set/staff/solutions/007.pdf").read_bytes())
    (alt,) = [alt for kind, alt in found if kind == "/Figure"]
    assert alt.startswith("A plot of infectious fraction I against time (years). A curve goes from 0.001 to")


def test_the_students_wheel_runs_a_sheet_and_holds_nothing_of_the_book(class_set):
    wheel = ZipFile(Path("set/students", repacking.NAME))
    assert {name.split("/")[0].partition("-")[0] for name in wheel.namelist()} == {"seirs_lib", "seirs_engine"}
    assert not [name for name in wheel.namelist() if name.endswith((".ipynb", ".md", "entry_points.txt"))]
    assert not [name for name in wheel.namelist() if b'"solution"' in wheel.read(name)]
    wheel.extractall("unpacked")
    code = "import sys; sys.modules['seirs_tools'] = None; import seirs_lib.coursework as c; print(c.__file__)"
    assert "unpacked" in subprocess.check_output([sys.executable, "-c", code], cwd="unpacked", text=True)

"""Set work for a class, from a lecturer's own notebook."""

import json
import os
import re
import subprocess
import sys
from base64 import b64encode
from contextlib import nullcontext
from decimal import Decimal
from fractions import Fraction
from io import BytesIO
from pathlib import Path

import mpmath
import nbformat
import pytest
from coursework_class import ODD_NAME, TITLE, marks, pages, right_1b
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image
from pypdf import PdfReader

from seirs_lib import coursework
from seirs_tools.cli import main
from seirs_tools.errors import Refusal
from seirs_tools.handouts import (
    exercises,
    pandoc_markdown,
    pdf,
    scheme,
    sheet,
    student_numbers,
)
from seirs_tools.handouts.students import Student
from seirs_tools.notebooks import installing, repacking
from seirs_tools.notebooks.execute import execute, read


def test_the_students_folder_can_be_handed_out_whole(class_set):
    assert sorted(path.name for path in Path("set").iterdir()) == ["staff", "students"]
    names = sorted(path.name for path in Path("set/students").iterdir())
    assert names == [f"{id}.{kind}" for id in ("007", "b%2F2", "c3") for kind in ("ipynb", "pdf")] + [repacking.NAME]
    sheet = " ".join(pages("set/students/007.pdf")) + Path("set/students/007.ipynb").read_text("utf-8")
    solutions = " ".join(pages("set/staff/solutions/007.pdf"))
    for secret in f"{right_1b('007'):.4f}", "infections = self", "Without infection":
        assert secret in solutions and secret not in sheet
    assert not re.search("rng|assert", sheet + solutions)
    assert "An infection lasts about" in sheet and "the slope of each" in sheet


def test_names_and_titles_stay_text(class_set):
    sheet = pages("set/students/b%2F2.pdf")
    assert len(sheet) > 1 and all(f"Student b/2, {ODD_NAME}" in page for page in sheet)
    assert TITLE in sheet[0] and sheet[0].replace("’", "'").count(ODD_NAME) == 2
    assert PdfReader("set/students/007.pdf").pages[0].mediabox.width == 612
    assert f"'{ODD_NAME}" in Path("set/staff/answers.csv").read_text("utf-8-sig")
    assert marks()["b/2"]["name"] == f"'{ODD_NAME}"


def test_a_change_to_the_class_leaves_the_others_alone(class_set, capsys):
    before = Path("set/students/c3.ipynb").read_bytes()
    Path("class.csv").write_text("id,name\nnew,Di\nc3,Cy\n")
    assert main(["handout", "mine.ipynb", "--class", "class.csv", "--title", TITLE, "--out", "set"]) == 0
    assert Path("set/students/c3.ipynb").read_bytes() == before and not Path("set/students/007.pdf").exists()
    assert right_1b("new") != right_1b("c3") and "Warning" not in capsys.readouterr().err


def test_parts_are_told_from_mentions_and_inner_lists():
    words = "**Exercise 4.**\n\n(a) Do\n(i) this\n(ii) that. [2 marks]\n\n**(b)** Use **(a)**. (1.5 points)"
    (exercise,) = exercises.find([new_markdown_cell(words, metadata={"tags": ["exercise"]})])
    assert [(part.id, part.marks) for part in exercises.parts(exercise)] == [("4a", 2), ("4b", 1.5)]


def test_only_the_numbers_of_the_coursework_cell_are_replaced():
    source = "%precision 3\né = 2; given = dict(a=1,\n    extra=é * 2)  # mine\nafter = given['a']"
    names = {}
    exec(student_numbers.written_into(source, {"a": 5}).partition("\n")[2], names)
    assert names["given"] == {"a": 5, "extra": 4} and names["after"] == 5
    commented = 'given = {\n    "k": 1,  # per day\n    "n": 2,\n}'
    assert student_numbers.written_into(commented, {"n": 30, "k": 0.5}) == commented.replace("1", "0.5").replace(
        "2", "30"
    )


@pytest.mark.parametrize(
    "old, new, flags, status, message",
    [
        ("", "", "--exercises 3", 2, "no exercise 3. The choices are 1, 2"),
        ("", "", "--exercises one", 2, "such as 1,3"),
        ("", "", "--class class.csv --variants 2", 2, "together"),
        ('["variant"]', '["staff"]', "--class class.csv", 2, "the tag 'variant'"),
        ('"gamma": gamma', '"gama": gamma', "--class class.csv", 2, "'gama', which `given` does not have"),
        ("rng.uniform(4, 12)", "__import__('random').random() * 1e6", "--variants 2", 1, "from rng"),
        ("365 /", "np.random.rand() /", "", 2, "would not repeat"),
        ("365 /", "bool(variant) /", "", 1, "without the staff's cells"),
        ('["variant"]', '["handout", "Staff"]', "", 2, "Write exactly 'staff'"),
        ("# **(c)** Report", "# **Exercise 3** Report", "", 2, "two exercises"),
        ("# Your disease", "# $\\nosuch{x}$ Your disease", "", 2, "nosuch"),
        ('["solution", "hide-input"]\nexpect', "[]\nexpect", "", 2, "has no tag"),
        ('["staff"]\n# This runs', '["illustration"]\n# This runs', "", 1, "drawn without the solutions"),
        ('expect("2c"', 'expect("2d"', "", 2, "2d, a part that it lacks"),
        ('["solution", "hide-input"]\nfrom', '["handout"]\nfrom', "", 2, "`expect` shows an answer"),
    ],
)
def test_mistakes_in_setting_are_named(class_set, capsys, old, new, flags, status, message):
    main(["template", "mine.py"])
    Path("mine.py").write_text(Path("mine.py").read_text("utf-8").replace(old, new), "utf-8")
    assert main(["handout", "mine.py", *flags.split(), "--out", "new"]) == status
    assert message in capsys.readouterr().err and not Path("new").exists()


def test_all_of_a_lecturers_content_is_in_the_pdf(class_set):
    png = BytesIO()
    Image.new("RGB", (90, 40), "red").save(png, "png")
    Path("beside.png").write_bytes(png.getvalue())
    words = "![a](attachment:a.png) ![b](beside.png)\n\n\\begin{align} x &= 4321 \\end{align}\n\n<div>Boxed</div>"
    words += "\n\n$\\newcommand{\\R}{8765}$ One<br>two 10<sup>-3</sup>(x) $\\R$ $$y \\tag{99}$$ <!-- secret -->"
    words += "\n\n| a | b |\n|--|--|\n| $P(A|B)$ | last cell |"
    attached = {"a.png": {"image/png": b64encode(png.getvalue()).decode()}}
    notebook = read(Path("mine.ipynb"))
    notebook.cells += [
        new_markdown_cell(words, attachments=attached, metadata={"tags": ["handout"]}),
        new_code_cell("print('a ``` fence'.upper())\n111 * 111", metadata={"tags": ["handout"]}),
        new_markdown_cell("Exercise 3. It has no solution.", metadata={"tags": ["exercise"]}),
        new_code_cell("left = for you", metadata={"tags": ["exercise", "skip-execution"]}),
    ]
    nbformat.write(notebook, "mine.ipynb")
    assert main(["handout", "mine.ipynb", "--exercises", "1,3", "--out", "new"]) == 0
    sheet = " ".join(pages("new/student.pdf"))
    assert all(part in sheet for part in ("4321", "Boxed", "A ``` FENCE", "12321", "left = for you"))
    assert all(part in sheet for part in ("8765", "One two", "(99)", "last cell")) and "$" not in sheet
    assert "secret" not in Path("new/student.ipynb").read_text("utf-8")
    assert "begin" not in sheet and "Exercise 2" not in sheet
    assert sum(len(page.images) for page in PdfReader("new/student.pdf").pages) >= 1
    cells = read(Path("new/student.ipynb")).cells
    assert cells[-3].source == "" and "**3.**" in cells[-2].source and json.dumps(cells).count("data:image/png") == 2


@pytest.mark.parametrize("value", ["0.5", [1, 2], True, 1j, float("nan")])
def test_a_slot_takes_one_real_number(value):
    with pytest.raises((TypeError, ValueError), match="The answer to 1b must be"):
        coursework.submit("1b", value)


@pytest.mark.parametrize("value", [Fraction(3, 8), Decimal("0.375"), mpmath.mpf(3) / 8, mpmath.mpc(0.375, 0)])
def test_a_slot_takes_an_exact_number(value, capsys):
    coursework.submit("1b", value)
    assert capsys.readouterr().out == "Answer 1b: 0.375\n"


def test_the_last_cell_says_whose_sheet_it_is_and_what_is_left_to_do(class_set, capsys):
    def last_cell_after(first, second):
        coursework.submit("1b", first)
        coursework.submit("2c", second)
        capsys.readouterr()
        exec(read(Path("set/students/b%2F2.ipynb")).cells[-1].source, {})
        return capsys.readouterr().out

    said = last_cell_after(0.857, None)
    assert ODD_NAME in said and "not run: 2c." in said and "If you rounded 0.857, give at least 4." in said
    said = last_cell_after(0.8571, 0.178)
    assert "Every slot has a number" in said and "digits" not in said
    assert last_cell_after(123.4, 9.87) == said, "it must not tell right from wrong"


def test_set_work_is_not_replaced_unasked(class_set, capsys):
    command = ["handout", "mine.ipynb", "--class", "class.csv", "--title", TITLE, "--out", "set"]
    before = Path("set/students/007.ipynb").read_bytes()
    Path("class.csv").write_text("id,name\n7,Ann\n")
    for flags in ["--exercises", "1"], ["--seed", "5"], ["--id-column", "name"]:
        assert main([*command, *flags]) == 2 and "--replace" in capsys.readouterr().err
    assert main(command) == 0 and "7 is taken for 007" in capsys.readouterr().out
    assert Path("set/students/007.ipynb").read_bytes() == before
    assert main([*command, "--exercises", "1", "--replace"]) == 0
    assert sorted(path.name for path in Path("set/students").iterdir()) == ["7.ipynb", "7.pdf", repacking.NAME]


@pytest.mark.parametrize("words", ["[5 Marks]", "(5 POINTS)", "[5marks]", "[ 5 pts. ]", "[2,5 marks] [2.5 marks]"])
def test_marks_as_people_write_them(words):
    (exercise,) = exercises.find([new_markdown_cell(f"**(a)** Do. {words}", metadata={"tags": ["exercise"]})])
    assert [part.marks for part in exercises.parts(exercise)] == [5]


@pytest.mark.parametrize(
    "statement, message",
    [
        ("**(a)** Use Exercise 1.", "mentions Exercise 1"),
        ("**(a)** Do. [five marks]", "the marks of 2a"),
        ("**(a)** Do, for 3 marks.", "the marks of 2a"),
        ("Do. (½ mark)", "the marks of 2,"),
        ("[10 marks] **(a)** Do. **(b)** Do.", "has 10 marks, and its parts add up to 2"),
        ("[3 marks] **(a)** Mark the peak (a fixed point). **(b)** Do. [2 marks]", None),
    ],
)
def test_a_sheet_that_would_not_say_what_was_meant_is_refused(statement, message):
    statements = ["**Exercise 1** Do.", f"**Exercise 2** {statement}"]
    cells = [new_markdown_cell(words, metadata={"tags": ["exercise"]}) for words in statements]
    exercises.check(cells, [1])
    with pytest.raises(Refusal, match=message) if message else nullcontext():
        exercises.check(cells, [2])


def test_no_output_on_a_students_sheet_comes_from_a_solution_or_from_staff(tmp_path):
    cells = [
        ("staff", "private = 1111 * 5"),
        ("exercise", "def least():\n    return 0"),
        ("solution", "def least():\n    return 1234 * 7\nfound = least()"),
        ("staff", "assert found"),
        ("exercise", "print('starter', least())"),
        ("exercise", "print(found)"),
        ("exercise", "print(private)"),
        ("handout", "print('handout', least())"),
        ("illustration", "print('illustration', least())"),
    ]
    statement = new_markdown_cell("**Exercise 1** Do.", metadata={"tags": ["exercise"]})
    code = [new_code_cell(source, metadata={"tags": [tag]}) for tag, source in cells]
    nbformat.write(new_notebook(cells=[statement, *code]), tmp_path / "mine.ipynb")
    assert main(["handout", str(tmp_path / "mine.ipynb"), "--out", str(tmp_path)]) == 0
    sheet = " ".join(pages(tmp_path / "student.pdf"))
    assert all(f"{kind} 0" in sheet for kind in ("starter", "handout", "illustration"))
    assert not re.search("8638|5555|NameError", sheet + (tmp_path / "student.ipynb").read_text("utf-8"))
    assert "handout 8638" in " ".join(pages(tmp_path / "solutions.pdf"))


HTML = [
    "<details><summary>Hint</summary>\nKEPT $\\beta$\n</details>",
    "<details>\n<summary>Hint</summary>\n\n**KEPT**\n\n</details>",
    "<blockquote>KEPT $\\beta_1$</blockquote>",
    "<pre>\nKEPT\n  more</pre>",
    "Above\n<hr>\nKEPT",
    "Above\n\n---\n\nKEPT",
    "<div><div>Inner</div>\nKEPT</div>",
    "<font color='red'>\nKEPT\n</font>",
    "<section>KEPT</section>",
    "- <aside>KEPT</aside>",
    "<table><tr><td rowspan=2><p>KEPT</p><p>too</p></td><td>a</td></tr><tr><td>b</td></tr></table>",
    "<video src='a.mp4'></video>\nKEPT",
    "<style>p { color: red }</style>\nKEPT",
    '<span data-preset="a">KEPT</span> and so on',
    "KEPT $ \\alpha $ and $\\beta $ and $a<b$, $c>d$",
]


def test_no_text_is_lost_to_html_or_left_as_tex():
    cells = [new_markdown_cell(words.replace("KEPT", f"kept{k}x")) for k, words in enumerate(HTML)]
    sheet = " ".join(pages(BytesIO(pdf.typeset(new_notebook(cells=cells)))))
    assert [words for k, words in enumerate(HTML) if f"kept{k}x" not in sheet] == []
    assert not re.search(r"[$\\*]|</|color", sheet)
    assert pandoc_markdown.for_pandoc("$5 or $6, for $ x $") == "$5 or $6, for $x$"
    assert pandoc_markdown.for_pandoc("$$\n<k> = <p>\n$$") == "$$\n< k> = < p>\n$$"


@pytest.mark.skipif(os.name != "posix", reason="the other pandoc is a shell script")
def test_a_newer_pandoc_on_the_path_is_not_used(tmp_path):
    (tmp_path / "pandoc").write_text("#!/bin/sh\necho pandoc 99.0\n")
    (tmp_path / "pandoc").chmod(0o755)
    env = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}", "PYPANDOC_PANDOC": ""}
    del env["PYPANDOC_PANDOC"]
    code = "from seirs_tools.handouts.pandoc_markdown import from_html; print(from_html('<b>ours</b>'))"
    assert subprocess.check_output([sys.executable, "-c", code], env=env, text=True).strip() == "**ours**"


@pytest.mark.parametrize(
    "address, source",
    [("", "-py3-none-any.whl"), ("https://github.com/OWNER/NAME", f"NAME/archive/{installing.commit()[:12]}.zip")],
)
def test_a_student_installs_in_an_environment_of_their_own_and_without_git(address, source):
    words = sheet._how_to_start(sheet.Options(address=address))
    assert "python3 -m venv .venv\n.venv/bin/python -m pip install" in words
    assert f"{source}\n" in words and "git+" not in words


def test_the_first_lab_takes_an_hour_and_begins_with_no_code(tmp_path, monkeypatch):
    """The lab's last cell checks its solutions."""
    monkeypatch.chdir(tmp_path)
    Path("class.csv").write_text("id\n1\n")
    assert main(["handout", "primer", "--class", "class.csv", "--out", "lab"]) == 0
    notebook = read(Path("lab/students/1.ipynb"))
    before_pen = " ".join(pages("lab/students/1.pdf")).partition("Exercise 2")[0]
    assert "about 60 minutes" in before_pen and "explorer" in before_pen and "import" not in before_pen
    assert "Empty, or not run: 1a, 1b, 1c, 2b, 3b, 3c." in execute(notebook).cells[-1].outputs[0].text
    (entry,) = scheme.read(Path("lab")).entries
    parts = {part.id: part for part in entry.parts}
    n, p = entry.given["n"], entry.given["p"]
    steps = [k / 10_000 for k in range(10_000)]  # as a student searches in the explorer
    assert scheme.is_right(next(x for x in steps if n * (1 - x) < 1), parts["1b"])
    assert scheme.is_right(next(r for r in steps if n * 0.02 * (1 - p) / (0.02 + r) < 1), parts["1c"])


def test_an_answer_that_may_be_round_off_needs_an_absolute_tolerance():
    def check(value, absolute=0):
        part = exercises.Part("1a", 1, value=value, tolerance=1e-3, absolute=absolute)
        scheme.check_answers([scheme.Entry(Student("1"), "token", {}, [part])])

    with pytest.raises(Refusal, match="1a is 3e-16, which may be round-off"):
        check(3e-16)
    for value, absolute in (3e-16, 1e-9), (0, 0), (1e-40, 0), (1e-6, 0):
        check(value, absolute)


def test_a_changed_answer_is_not_put_in_place_unasked(class_set, capsys):
    Path("class.csv").write_text("id,name\n007,Ann\n")
    Path("mine.ipynb").write_text(Path("mine.ipynb").read_text("utf-8").replace("I.max(), ", "2 * I.max(), "), "utf-8")
    assert main(["handout", "mine.ipynb", "--class", "class.csv", "--out", "set"]) == 2
    assert "the answer to 2c has changed" in capsys.readouterr().err


def entry_with(value, tolerance, id="1"):
    return scheme.Entry(Student(id), "token", {}, [exercises.Part("3c", 1, value=value, tolerance=tolerance)])


def test_a_sheet_is_marked_by_the_tolerance_that_it_states():
    before = scheme.Scheme(0, [entry_with(2.0, 0.05)], None, "")
    assert scheme.still_in_force(before, [entry_with(2.0, 0.002)], is_the_books=True) == {"1": before.entries[0]}
    assert scheme.still_in_force(before, [entry_with(2.0, 0.1)], is_the_books=False) == {}
    with pytest.raises(Refusal, match="the tolerance of 3c has changed"):
        scheme.still_in_force(before, [entry_with(2.0, 0.002)], is_the_books=False)


def test_answers_that_could_be_copied_are_named():
    def warnings(tolerance):
        return list(scheme.easily_copied([entry_with(100 + k, tolerance).parts for k in range(5)]))

    assert "answer to 3c would be marked right 40% of the time" in warnings(0.015)[0]
    assert not warnings(0.005)

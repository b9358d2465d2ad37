"""Set work for a class, answer it as students do, and mark it."""

import csv
import json
import re
import shutil
from base64 import b64encode
from io import BytesIO
from pathlib import Path

import nbformat
import pytest
import released
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from PIL import Image
from pypdf import PdfReader

from seirs_lib import coursework
from seirs_lib.chapter.notebook_output import ANSWER, EXPECTED
from seirs_tools.cli import main
from seirs_tools.errors import Refusal
from seirs_tools.handouts import exercises, scheme, student_numbers, students
from seirs_tools.marking import submissions
from seirs_tools.notebooks.execute import execute, read

ODD_NAME = r"=Zoë *O'Neil* #x $a$ <b> [y](z) \ @k // _u_"
TITLE = "Week 3: $5 & #1 *not bold* <i>"
CLASS = f'ID;Name;Group\n007;Ann;A\n;;\nb/2;"{ODD_NAME}";B\nc3;Cy;A\n'


@pytest.fixture(scope="module")
def set_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("coursework")
    (folder / "class.csv").write_text(CLASS, "cp1252")
    assert main(["template", str(folder / "mine.ipynb")]) == 0
    flags = ["--class", str(folder / "class.csv"), "--seed", "4", "--title", TITLE, "--paper", "Letter"]
    assert main(["handout", str(folder / "mine.ipynb"), *flags, "--out", str(folder / "set")]) == 0
    return folder


@pytest.fixture
def course(set_once, tmp_path, monkeypatch):
    shutil.copytree(set_once, tmp_path, dirs_exist_ok=True)
    (tmp_path / "returned").mkdir()
    monkeypatch.chdir(tmp_path)


def pages(file):
    return [" ".join(page.extract_text().split()) for page in PdfReader(file).pages]


def right_1b(id):
    """From the exercise's formula, and the numbers on the student's own sheet."""
    (cell,) = [cell for cell in read(Path(f"set/students/{id}.ipynb")).cells if cell.source.startswith("given =")]
    numbers = student_numbers.typed_in(cell.source)
    return 1 - (numbers["gamma"] + numbers["mu"]) / numbers["beta"]


def hand_in(id, file, answers, saved=True):
    """Fill the slots, and give them the output that running them would."""
    notebook = read(Path(f"set/students/{id}.ipynb"))
    for cell in notebook.cells:
        if slot := re.match(r'submit\("(\w+)", None', cell.source):
            value = answers.get(slot[1])
            cell.source = cell.source.replace("None", "None" if value is None else "x" if saved else str(value))
            if saved:
                words = "not given yet" if value is None else value
                cell.outputs = [new_output("stream", text=f"Answer {slot[1]}: {words}\n")]
    Path("returned", file).parent.mkdir(exist_ok=True)
    nbformat.write(notebook, Path("returned", file))
    return Path("returned", file)


def marks(delimiter=","):
    assert main(["mark", "set", "returned", "--out", "out"]) == 0
    rows = csv.DictReader(Path("out/marks.csv").read_text("utf-8-sig").splitlines(), delimiter=delimiter)
    return {row["id"]: {name.split()[0]: cell for name, cell in row.items()} for row in rows}


def test_the_students_folder_can_be_handed_out_whole(course):
    assert sorted(path.name for path in Path("set").iterdir()) == ["staff", "students"]
    names = sorted(path.name for path in Path("set/students").iterdir())
    assert names == [f"{id}.{kind}" for id in ("007", "b%2F2", "c3") for kind in ("ipynb", "pdf")]
    sheet = " ".join(pages("set/students/007.pdf")) + Path("set/students/007.ipynb").read_text("utf-8")
    solutions = " ".join(pages("set/staff/solutions/007.pdf"))
    for secret in f"{right_1b('007'):.4f}", "infections = self", "Without infection":
        assert secret in solutions and secret not in sheet
    assert not re.search("rng|assert", sheet + solutions)
    assert "An infection lasts about" in sheet and "the slope of each" in sheet


def test_names_and_titles_stay_text(course):
    sheet = pages("set/students/b%2F2.pdf")
    assert len(sheet) > 1 and all(f"Student b/2, {ODD_NAME}" in page for page in sheet)
    assert TITLE in sheet[0] and sheet[0].replace("’", "'").count(ODD_NAME) == 2
    assert PdfReader("set/students/007.pdf").pages[0].mediabox.width == 612
    assert f"'{ODD_NAME}" in Path("set/staff/answers.csv").read_text("utf-8-sig")
    assert marks()["b/2"]["name"] == f"'{ODD_NAME}"


def test_a_change_to_the_class_leaves_the_others_alone(course, capsys):
    before = Path("set/students/c3.ipynb").read_bytes()
    Path("class.csv").write_text("id,name\nnew,Di\nc3,Cy\n")
    assert main(["handout", "mine.ipynb", "--class", "class.csv", "--title", TITLE, "--out", "set"]) == 0
    assert Path("set/students/c3.ipynb").read_bytes() == before and not Path("set/students/007.pdf").exists()
    assert right_1b("new") != right_1b("c3") and "Warning" not in capsys.readouterr().err


def test_a_student_who_does_the_work_gets_the_marks_and_their_code_is_not_run(course):
    notebook = read(Path("set/students/007.ipynb"))
    work = """
from scipy.integrate import solve_ivp
beta, gamma, mu, p = (given[name] for name in ("beta", "gamma", "mu", "p"))
def slopes(t, x):
    return [mu * (1 - p) - beta * x[0] * x[1] - mu * x[0], (beta * x[0] - gamma - mu) * x[1]]
top = solve_ivp(slopes, (0, 1), [0.5, 0.001], rtol=1e-9, atol=1e-12, max_step=1e-3).y[1].max()
open("ran", "w").close()
"""
    next(cell for cell in notebook.cells if not cell.source).source = work
    for cell in notebook.cells:
        cell.source = cell.source.replace('"1b", None', '"1b", 1 - (gamma + mu) / beta')
        cell.source = cell.source.replace('"2c", None', '"2c", top')
    nbformat.write(execute(notebook), "returned/final (2).txt")
    Path("ran").unlink()
    row = marks()["007"]
    assert [row[name] for name in ("1a", "1b", "2a", "2c", "total", "status")] == ["", "1", "", "1", "2", "ok"]
    assert not Path("ran").exists()


def test_right_wrong_and_blank(course):
    hand_in("007", "c3.ipynb", {"1b": right_1b("007") * 1.0009, "2c": 7})
    hand_in("c3", "inner/a.ipynb", {"1b": right_1b("c3") * 1.0011})
    rows = marks()
    assert [[row[name] for name in ("1b", "2c", "total")] for row in rows.values()] == [
        ["1", "0", "1"],
        ["", "", ""],
        ["0", "0", "0"],
    ]
    assert rows["b/2"]["status"] == "missing"
    feedback = Path("out/feedback/c3.txt").read_text("utf-8")
    assert re.search(r"1b .* wrong", feedback) and re.search(r"2c .* blank", feedback)


def test_each_bad_file_is_named_and_stops_nothing(course, capsys, monkeypatch):
    monkeypatch.setattr(submissions, "MAX_BYTES", 100_000)
    hand_in("007", "unrun.ipynb", {"1b": right_1b("007"), "2c": "top"}, saved=False)
    cut_short = hand_in("b%2F2", "cut.ipynb", {})
    cut_short.write_bytes(cut_short.read_bytes()[:-200])
    big = hand_in("b%2F2", "big.ipynb", {})
    big.write_bytes(big.read_bytes() + b" " * 100_000)
    hand_in("c3", "one.ipynb", {"1b": right_1b("c3")})
    hand_in("c3", "two.ipynb", {"1b": 0.1})
    hand_in("007", ".ipynb_checkpoints/unrun-checkpoint.ipynb", {})
    others = {"deep.ipynb": '{"cells":' + "[" * 9000, "odd.ipynb": '{"cells": [1]}', "empty.ipynb": "", "a.pdf": "%PDF"}
    for name, content in others.items():
        Path("returned", name).write_text(content)
    rows = marks()
    printed = capsys.readouterr().out
    assert all(name in printed for name in [*others, "unrun.ipynb", "cut.ipynb", "big.ipynb", "one.ipynb", "two.ipynb"])
    assert (rows["007"]["1b"], rows["007"]["2c"]) == ("1", "") and rows["007"]["status"].startswith("not run")
    assert rows["b/2"]["status"].startswith("oversized") and "damaged" in rows["b/2"]["status"]
    assert rows["c3"]["status"].startswith("duplicated") and rows["c3"]["total"] == ""


def test_a_notebook_is_found_by_its_numbers_but_never_taken_from_other_coursework(course, capsys):
    for id, stamp in ("007", ""), ("c3", "seirs sheet 0123456789abcdef"):
        file = hand_in(id, f"{id}.ipynb", {"1b": right_1b(id)})
        file.write_text(re.sub(r"seirs sheet \w+", stamp, file.read_text("utf-8")), "utf-8")
    rows = marks()
    assert rows["007"]["1b"] == "1" and rows["c3"]["status"] == "missing"
    assert "c3.ipynb: not marked; from other coursework" in capsys.readouterr().out


def test_typed_marks_survive_a_spreadsheet_and_a_late_submission(course):
    hand_in("007", "a.ipynb", {"1b": 0.1, "2c": 7})
    marks()
    header, ann, zoe, cy = csv.reader(Path("out/marks.csv").read_text("utf-8-sig").splitlines())
    ann[0], ann[2], ann[3] = "7", "1,5", "0,5"  # the id as a spreadsheet saves it, a hand part, and a mark overruled
    with open("out/marks.csv", "w", encoding="cp1252", newline="") as file:
        csv.writer(file, delimiter=";").writerows(
            [[*header, "Comment"], cy, [*ann, "café"], zoe, ["guest", "Gus", "2"]]
        )
    Path("out/feedback/b%2F2.txt").write_text("See me.")
    hand_in("c3", "late.ipynb", {"1b": right_1b("c3")})
    for _ in range(2):
        rows = marks(";")
        assert [rows["007"][name] for name in ("1a", "1b", "total", "Comment")] == ["1,5", "0,5", "2", "café"]
        assert rows["c3"]["total"] == "1" and rows["c3"]["status"] == "ok" and rows["guest"]["1a"] == "2"
    assert Path("out/feedback/b%2F2.txt").read_text() == "See me."
    assert "Total: 2 of 7" in Path("out/feedback/007.txt").read_text("utf-8")


def test_marks_that_were_not_typed_stay_ours_when_a_student_leaves_and_returns(course):
    hand_in("007", "a.ipynb", {"1b": right_1b("007")})
    assert marks()["007"]["1b"] == "1"
    whole = scheme.read(Path("set"))
    Path("set", scheme.FILE).write_bytes(scheme.written(scheme.Scheme(whole.seed, whole.entries[1:])))
    assert marks()["007"]["1b"] == "1"
    Path("set", scheme.FILE).write_bytes(scheme.written(whole))
    hand_in("007", "a.ipynb", {"1b": 0.1})
    assert marks()["007"]["1b"] == "0"


def test_a_reworded_column_still_counts_and_a_second_answer_is_named(course):
    file = hand_in("007", "a.ipynb", {"1b": right_1b("007")})
    notebook = read(file)
    notebook.cells.append(new_code_cell("submit('1b', 0.1)"))
    nbformat.write(notebook, file)
    marks()
    table = Path("out/marks.csv").read_text("utf-8-sig")
    Path("out/marks.csv").write_text(
        table.replace("1a (of 2, by hand)", "1a proof").replace("Ann,,", "Ann,2,"), "utf-8"
    )
    row = marks()["007"]
    assert row["total"] == "3" and row["status"].startswith("more than one answer to 1b")


@pytest.mark.parametrize(
    "value, options, shown, words, right, wrong",
    [
        (11001, {"tolerance": 0}, "11001", "exactly", 11001, 11002),
        (0, {}, "0", "within 0.1%", -0.0009, 0.002),
        (3.6e-14, {"absolute": 1e-6}, "3.600e-14", "within 0.1% or 1e-06", 0, 1e-5),
        (-2e-30, {}, "-2.000e-30", "within 0.1%", -2.001e-30, 0),
    ],
)
def test_tolerances(monkeypatch, value, options, shown, words, right, wrong):
    records = []
    monkeypatch.setattr(coursework, "show", lambda _, record: records.append(record))
    coursework.expect("1a", value, "x", **options)
    part = exercises.Part(records[0][EXPECTED].pop("part"), 1, **records[0][EXPECTED])
    assert records[0][ANSWER] == {"1a: x": shown} and exercises.precision(part) == words
    assert scheme.is_right(right, part) and not scheme.is_right(wrong, part)


def test_marks_of_other_work_are_left_alone(course, capsys):
    Path("out").mkdir()
    Path("out/marks.csv").write_text("id,essay\n007,61\n")
    assert main(["mark", "set", "returned", "--out", "out"]) == 2 and "does not hold" in capsys.readouterr().err
    assert Path("out/marks.csv").read_text() == "id,essay\n007,61\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac_roman"])
@pytest.mark.parametrize("mark", ",;\t")
def test_class_lists_as_spreadsheets_save_them(tmp_path, encoding, mark):
    lines = ["Term 1", "", " NAME |Email|Id", '"Müller, Zoë"|z@|007', "||", "José Ávila||7 ", ""]
    (tmp_path / "class.csv").write_bytes("\r\n".join(lines).replace("|", mark).encode(encoding))
    assert students.read(tmp_path / "class.csv") == [
        students.Student("007", "Müller, Zoë"),
        students.Student("7", "José Ávila"),
    ]


@pytest.mark.parametrize(
    "content, message",
    [
        ("id\na1\n\nb\nA1\n", "line 5: the id 'A1' is repeated. It is also on line 2"),
        ("id,name\n,Ann\n", "line 2: the id is empty"),
        ("id,name\n1,Lee, Ann\n", "line 2: it has more cells"),
        ('id,name\n1,"Ann\n2,Bo\n', "line 2: a quotation mark"),
        ("id\n1.23E+11\n", "rounded"),
        ("student,name\n1,Ann\n", "column 'id'"),
        ("id\n", "lists 0"),
        ("PK\x03\x04", "Save it as CSV"),
    ],
)
def test_bad_class_lists_are_refused(tmp_path, content, message):
    (tmp_path / "class.csv").write_text(content)
    with pytest.raises(Refusal, match=message):
        students.read(tmp_path / "class.csv")


def test_any_id_makes_a_file_of_its_own():
    ids = ["../x", "a/b", "a%2Fb", "a\\b", "CON", "con.1", ".", "x.", "a:b"]
    files = [students.Student(id).file for id in ids]
    assert len(set(files)) == len(ids) and not any(re.search(r"[/\\:]|^\.|\.$|^con", file, re.I) for file in files)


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
        ("# These are", "# $\\nosuch{x}$ These are", "", 2, "nosuch"),
        ('expect("2c"', 'expect("2d"', "", 2, "2d, a part that it lacks"),
        ('["solution", "hide-input"]\nfrom', '["handout"]\nfrom', "", 2, "`expect` shows an answer"),
    ],
)
def test_mistakes_in_setting_are_named(course, capsys, old, new, flags, status, message):
    main(["template", "mine.py"])
    Path("mine.py").write_text(Path("mine.py").read_text("utf-8").replace(old, new), "utf-8")
    assert main(["handout", "mine.py", *flags.split(), "--out", "new"]) == status
    assert message in capsys.readouterr().err and not Path("new").exists()


def test_all_of_a_lecturers_content_is_in_the_pdf(course):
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
    assert cells[-2].source == "" and "**3.**" in cells[-1].source and json.dumps(cells).count("data:image/png") == 2


def test_a_released_chapter_can_be_set_and_marked(tmp_path, monkeypatch):
    monkeypatch.chdir(released.init(tmp_path / "book"))
    Path("returned").mkdir()
    Path("class.csv").write_text("id\n1\n")
    assert main(["handout", "gao2008", "--class", "class.csv", "--exercises", "2", "--out", "set"]) == 0
    (row,) = csv.DictReader(Path("set/staff/answers.csv").read_text("utf-8-sig").splitlines())
    hand_in("1", "a.ipynb", {"2a": row["2: R*"], "2b": row["2: R*"]})
    assert [marks()["1"][part] for part in ("2a", "2b")] == ["1", "0"]
    assert [part.id for part in scheme.read(Path("set")).entries[0].parts] == ["2a", "2b"]


@pytest.mark.parametrize("value", ["0.5", [1, 2], True, 1j, float("nan")])
def test_a_slot_takes_one_real_number(value):
    with pytest.raises((TypeError, ValueError), match="The answer to 1b must be"):
        coursework.submit("1b", value)

"""Student sheets, solutions and variants."""

import csv
import json
import re
from io import BytesIO
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_notebook
from pdf_alternatives import alternatives
from pypdf import PdfReader

from seirs_lib.chapter.notebook_output import EXPECTED, records
from seirs_lib.papers import all_keys
from seirs_tools.cli import main
from seirs_tools.handouts import exercises, handout, solving, student_numbers
from seirs_tools.handouts.sheet import Owner
from seirs_tools.handouts.students import Student
from seirs_tools.notebooks.execute import execute, tags

AS_RELEASED = json.loads(Path(__file__).with_name("as_released.json").read_bytes())


def words(text):
    return " ".join(re.findall("[a-z]+", text.lower()))


def pdf_text(content):
    return "\n".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages)


def draw(key, count, seed):
    return student_numbers.draw(new_notebook(), key, [[seed]], count)


@pytest.mark.parametrize("key", all_keys())
def test_student_files_run_alone_and_hold_no_solution(key):
    source = handout.load(key)
    chapter = source.notebook
    (made,) = solving.make(source, [Owner()], draw(key, 1, seed=5))
    files = made.files
    student, solutions = (nbformat.reads(files[f"{kind}.ipynb"].decode(), 4) for kind in ("student", "solutions"))
    assert "not given yet" in json.dumps(execute(student)) and not list(records(student, EXPECTED))
    assert any("data:image/png" in cell.source for cell in student.cells)
    code = "\n".join(cell.source for cell in student.cells if cell.cell_type == "code")
    assert set(re.findall(r"(?:from|import) (seirs_lib\S*)", code)) == {"seirs_lib", "seirs_lib.coursework"}
    assert list(records(execute(solutions), EXPECTED)) == list(records(solutions, EXPECTED)), "they run alone too"

    sheet, answers = pdf_text(files["student.pdf"]), pdf_text(files["solutions.pdf"])
    for name in "student.pdf", "solutions.pdf":
        found = list(alternatives(files[name]))
        assert {kind for kind, _ in found} == {"/Formula", "/Figure"}
        assert all(alt and alt != "The figure that this code draws" for _, alt in found)
    assert not re.search(r"(?<!Scripts)\\[a-z]+|\$|\*\*[A-Z(]|<span", sheet + answers), "raw markup"
    seen = words(sheet + " ".join(cell.source + json.dumps(cell.get("outputs")) for cell in student.cells))
    public = words(" ".join(cell.source for cell in chapter.cells if {"handout", "exercise"} & set(tags(cell))))
    public += words(" ".join(record["name"] for record in records(solutions, EXPECTED)))  # the slots bear these
    secrets = [words(line) for cell in solutions.cells if "solution" in tags(cell) for line in cell.source.splitlines()]
    secrets = [line for line in secrets if len(line) > 25 and line not in public]
    assert sum(line in words(answers) for line in secrets) > 5, "the search must be able to find a solution"
    assert not [line for line in [*secrets, "assert"] if line in seen]


@pytest.mark.parametrize("key", all_keys())
def test_variants_differ_and_follow_the_seed(key):
    drawn = draw(key, 100, seed=1)
    assert len({json.dumps(given) for given in drawn}) == 100
    assert draw(key, 30, seed=1) == drawn[:30] != draw(key, 30, seed=2)


@pytest.mark.parametrize("key", AS_RELEASED)
def test_a_students_numbers_parts_and_marks_are_those_of_release_2570375(key):
    """So a class that was set then can be set again, and its returned sheets still count."""
    notebook, expected = handout.load(key).notebook, AS_RELEASED[key]
    seeds = [Student("007").seed(0), Student("zoë@example.org").seed(4), [1]]
    assert student_numbers.draw(notebook, key, seeds) == expected["numbers"]
    parts = [part for exercise in exercises.find(notebook.cells) for part in exercises.lettered(exercise)]
    assert " ".join(f"{part.id}:{part.marks:g}" for part in parts) == expected["marks"]


@pytest.mark.parametrize("key", all_keys())
def test_any_exercise_of_a_chapter_can_be_set_alone(key):
    cells = handout.load(key).notebook.cells
    assert [exercise.number for exercise in exercises.find(cells)] == [1, 2, 3, 4, 5]
    for number in range(1, 6):
        exercises.check(cells, [number])


def test_variants_come_with_matching_answers_and_repeat_exactly(tmp_path):
    out, command = tmp_path / "class é", ["handout", "gao2008", "--seed", "1", "--out"]
    assert main([*command, str(out), "--variants", "2"]) == 0
    assert sorted(path.name for path in (out / "students").iterdir())[:4] == [
        "01.ipynb",
        "01.pdf",
        "02.ipynb",
        "02.pdf",
    ]
    assert sorted(path.name for path in out.glob("[!.]*")) == ["staff", "students"]
    rows = list(csv.DictReader((out / "staff/answers.csv").read_text("utf-8-sig").splitlines()))
    assert [row["variant"] for row in rows] == ["01", "02"] and rows[0]["2a: R*"] != rows[1]["2a: R*"]
    for row in rows:
        name = f"{row['variant']}.pdf"
        sheet = pdf_text((out / "students" / name).read_bytes())
        shown = f"{float(row['2a: R*']):#.4g}"
        assert shown in pdf_text((out / "staff/solutions" / name).read_bytes())
        assert row["lam"].removesuffix(".0") in sheet and shown not in sheet
    first = {path: path.read_bytes() for path in out.rglob("01.*")}
    assert main([*command, str(out), "--variants", "1"]) == 0
    assert len(first) == 4 and first == {path: path.read_bytes() for path in first}
    assert not (out / "students/02.pdf").exists()

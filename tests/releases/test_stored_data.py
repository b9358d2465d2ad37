"""What people stored with a release opens whole: their notebooks, their class's marks, their models and links.

Each release's own `store.py` made the classes and pickles in `stored/`, with that release's library.
"""

import csv
import json
import pickle
import shutil
from pathlib import Path

import explorers
import pytest
import released
import store
from released import seirs
from repository import ROOT

from seirs_tools import safe_writing
from seirs_tools.handouts import scheme
from seirs_tools.notebooks import pairs

STORED = Path(__file__).parent / "stored"


@pytest.mark.parametrize("commit", released.COMMITS)
def test_both_files_of_a_released_notebook_give_the_same_cells(commit):
    files = [Path("notebooks/gao2008.py"), Path("notebooks/gao2008.ipynb")]
    script, notebook = (pairs.parse(released.files(commit)[file.as_posix()], file) for file in files)
    assert len(script.cells) > 50 and pairs.fingerprint(script) == pairs.fingerprint(notebook)


@pytest.fixture
def course(tmp_path):
    return shutil.copytree(STORED / released.SECOND / "class", tmp_path / "class")


@pytest.fixture
def canvas_course(tmp_path):
    return shutil.copytree(STORED / released.THIRD / "class", tmp_path / "class")


def table(file, key):
    return {row[key]: row for row in csv.DictReader(file.read_text("utf-8-sig").splitlines())}


def marks(course, folder="marks"):
    return table(course / folder / "marks.csv", "id")


def uploaded_totals(course):
    rows = table(course / "set/staff/marks/gradebook.csv", "ID")
    return [rows[id]["Week 3 (4411)"] if id in rows else "" for id in ("5501", "5502", "5503")]


def test_marking_again_keeps_every_cell_and_takes_in_late_work(course):
    before, feedback = marks(course), course / "marks" / "feedback"
    edited = (feedback / "007.txt").read_bytes()
    assert before["007"]["remark"] == "très bien" and before["b2"]["2c (of 1)"] == "0.5" and "x9" in before
    seirs("mark", "set", "returned", "--out", "marks", cwd=course)
    after = marks(course)
    assert list(after) == list(before) and all(before[id].items() <= after[id].items() for id in before)

    shutil.move(course / "late" / "sorry.ipynb", course / "returned")
    seirs("mark", "set", "returned", "--out", "marks", cwd=course)
    late = {"1b (of 1)": "0", "2c (of 1)": "1", "total": "1", "status": "ok", "file": "sorry.ipynb"}
    now = marks(course)
    assert now == after | {"c3": after["c3"] | late | {"version": now["c3"]["version"]}}
    assert [file.read_bytes() for file in (course / "marks" / "edited").iterdir()] == [edited]
    assert "Total: 1 of 7" in (feedback / "c3.txt").read_text("utf-8")


def test_late_work_alone_leaves_the_marks_of_the_second_release(course):
    before = marks(course)
    for _ in range(2):
        seirs("mark", "set", "late", "--out", "marks", cwd=course)
        after = marks(course)
        assert after["c3"]["total"] == "1" and all(before[id].items() <= after[id].items() for id in ("007", "b2"))


def test_setting_the_work_again_gives_each_student_the_same_sheet(course):
    """As when someone joins the class. The notebooks that were handed out before can still be marked."""
    with (course / "class.csv").open("a") as file:
        file.write("d4,Di\n")
    seirs("handout", "mine.py", "--class", "class.csv", "--out", "set", cwd=course)
    before = marks(course)
    seirs("mark", "set", "returned", "--out", "marks", cwd=course)
    after = marks(course)
    assert all(before[id].items() <= after[id].items() for id in before) and after["d4"]["status"] == "missing"


def test_late_work_alone_leaves_the_typed_cells_and_the_kept_work(canvas_course):
    before = marks(canvas_course, "set/staff/marks")
    assert (before["5501"]["feedback"], before["5501"]["remark"]) == ("Très bien.", "ask her to tutor")
    seirs("mark", "set", "late", cwd=canvas_course)
    after = marks(canvas_course, "set/staff/marks")
    assert all(before[id].items() <= after[id].items() for id in ("5501", "5502"))
    assert (after["5503"]["1b (of 1)"], after["5503"]["2c (of 1)"]) == ("0", "1")
    assert uploaded_totals(canvas_course) == ["6.5", "", ""]
    assert "examplezoe_5501_80412_scan.pdf" in after["5501"]["file"]


def test_an_old_spreadsheet_gives_what_was_typed_in_it_and_undoes_nothing_later(canvas_course):
    file = canvas_course / "set/staff/marks/marks.csv"
    old = file.read_text("utf-8").replace(",,1,,,0,1,ok", ",2,1,,,0.5,4,ok")
    file.write_text(old, "utf-8")
    seirs("mark", "set", cwd=canvas_course)
    bo = marks(canvas_course, "set/staff/marks")["5502"]
    assert (bo["1a (of 2, by hand)"], bo["overrule 2c"], bo["overrule total"]) == ("2", "0.5", "4")
    file.write_text(file.read_text("utf-8").replace(",2,1,1.5,", ",2,1,0.5,"), "utf-8")
    seirs("mark", "set", cwd=canvas_course)
    file.write_text(old, "utf-8")
    seirs("mark", "set", cwd=canvas_course)
    assert uploaded_totals(canvas_course) == ["5.5", "4", ""]


def test_marks_that_the_page_saved_reach_the_feedback_and_the_platforms_list(canvas_course):
    seirs("mark", "set", "review-marks.json", cwd=canvas_course)
    assert uploaded_totals(canvas_course) == ["6.5", "3.5", ""]
    assert "Where are the deaths?" in (canvas_course / "set/staff/marks/feedback/5502.txt").read_text("utf-8")
    file = canvas_course / "set/staff/marks/marks.csv"
    file.write_text(file.read_text("utf-8").replace("Where are the deaths?", ""), "utf-8")
    seirs("mark", "set", "review-marks.json", cwd=canvas_course)
    assert "deaths" not in file.read_text("utf-8")


def test_a_platforms_list_gives_each_student_the_same_numbers_again(canvas_course):
    def sheets():
        entries = json.loads((canvas_course / "set/staff/scheme.json").read_bytes())["entries"]
        return [(entry["student"], entry["token"], entry["given"]) for entry in entries]

    before = sheets()
    seirs("handout", "mine.py", "--class", "canvas.csv", "--title", "Week 3", "--out", "set", cwd=canvas_course)
    assert sheets() == before and (canvas_course / "set/students/5501.pdf").is_file()


def test_a_newcomer_leaves_the_answers_to_a_chapters_exercise_as_they_were_set(tmp_path):
    """Exercise 3 of gao2008 now asks for another model, but this student has the sheet of 2570375."""
    shutil.copytree(STORED / released.THIRD / "chapter-class", tmp_path / "set")
    (tmp_path / "class.csv").write_text("id\n007\nnew\n")
    before = scheme.read(tmp_path / "set").entries[0]
    checksum = safe_writing.checksums(tmp_path / "set", scheme.LEDGER)["students/007.ipynb"]
    seirs("handout", "gao2008", "--exercises", "3", "--class", "class.csv", "--out", "set", cwd=tmp_path)
    kept, newcomer = scheme.read(tmp_path / "set").entries
    assert kept == before
    assert safe_writing.checksums(tmp_path / "set", scheme.LEDGER)["students/007.ipynb"] == checksum
    assert (tmp_path / "set/students/new.pdf").is_file() and newcomer.version != kept.version
    assert "0.03412" in (tmp_path / "set/staff/answers.csv").read_text("utf-8-sig")


def test_an_address_of_the_explorer_still_means_the_same_case():
    """It holds only what differs from the opening case, and names a preset whose start is its own."""
    for key, before in json.loads((STORED / released.THIRD / "explorer.json").read_bytes()).items():
        now = explorers.chapter(ROOT / "notebooks" / f"{key}.ipynb")
        assert before["defaults"].items() <= now["defaults"].items()
        assert set(before["histories"]) <= set(now["histories"])


@pytest.mark.parametrize("state", ["new", "used"])
@pytest.mark.parametrize("commit", released.COMMITS)
def test_pickled_models_give_the_same_numbers(commit, state):
    models = pickle.loads((STORED / commit / f"{state}.pickle").read_bytes())
    expected = json.loads((STORED / commit / "numbers.json").read_bytes())
    assert len(models) >= 4
    for name, model in models.items():
        assert store.numbers(model) == pytest.approx(expected[name], rel=1e-6), name

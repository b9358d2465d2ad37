"""Answer a sheet as students do, and mark it."""

import csv
import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import nbformat
import pytest
from coursework_class import feedback, hand_in, marks, right_1b, type_in
from nbformat.v4 import new_code_cell

from seirs_lib import coursework
from seirs_lib.chapter.notebook_output import EXPECTED
from seirs_tools.cli import main
from seirs_tools.handouts import (
    exercises,
    scheme,
)
from seirs_tools.marking import returned
from seirs_tools.notebooks.execute import execute, read


def test_a_student_who_does_the_work_gets_the_marks_and_their_code_is_not_run(class_set):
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


def test_right_wrong_and_blank(class_set):
    hand_in("007", "week 3.ipynb", {"1b": right_1b("007") * 1.0009, "2c": 7})
    hand_in("c3", "inner/a.ipynb", {"1b": right_1b("c3") * 1.0011})
    rows = marks()
    assert [[row[name] for name in ("1b", "2c", "total")] for row in rows.values()] == [
        ["1", "0", "1"],
        ["", "", ""],
        ["0", "0", "0"],
    ]
    assert rows["b/2"]["status"] == "missing"
    told = Path("out/feedback/c3.txt").read_text("utf-8")
    assert re.search(r"1b .* wrong", told) and re.search(r"2c .* blank", told)


def test_each_bad_file_is_named_and_stops_nothing(class_set, capsys, monkeypatch):
    monkeypatch.setattr(returned, "MAX_BYTES", 100_000)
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
    assert "oversized" in rows["b/2"]["status"] and "damaged" in rows["b/2"]["status"]
    assert rows["c3"]["status"].startswith("duplicated") and rows["c3"]["total"] == ""


def test_a_notebook_is_found_by_its_numbers_but_never_taken_from_other_coursework(class_set, capsys):
    for id, stamp in ("007", ""), ("c3", "seirs sheet 0123456789abcdef"):
        file = hand_in(id, f"{id}.ipynb", {"1b": right_1b(id)})
        file.write_text(re.sub(r"seirs sheet \w+", stamp, file.read_text("utf-8")), "utf-8")
    rows = marks()
    assert rows["007"]["1b"] == "1" and rows["c3"]["status"] == "missing"
    assert "c3.ipynb: not marked; from other coursework" in capsys.readouterr().out


def test_typed_marks_survive_a_spreadsheet_and_a_late_submission(class_set):
    hand_in("007", "a.ipynb", {"1b": 0.1, "2c": 7})
    marks()
    header, ann, zoe, cy = csv.reader(Path("out/marks.csv").read_text("utf-8-sig").splitlines(), delimiter=";")
    ann[0], ann[2], ann[3] = "7", "1,5", "0,5"  # the id as a spreadsheet saves it, a hand part, and a mark overruled
    with open("out/marks.csv", "w", encoding="cp1252", newline="") as file:
        csv.writer(file, delimiter=";").writerows(
            [[*header, "Comment"], cy, [*ann, "see me"], zoe, ["guest", "Gus", "2"]]
        )
    Path("out/feedback/b%2F2.txt").write_text("See me.")
    hand_in("c3", "late.ipynb", {"1b": right_1b("c3")})
    for _ in range(2):
        rows = marks()
        assert [rows["007"][name] for name in ("1a", "1b", "total", "Comment")] == ["1,5", "0,5", "2", "see me"]
        assert rows["c3"]["total"] == "1" and rows["c3"]["status"] == "ok" and rows["guest"]["1a"] == "2"
    assert [file.read_text() for file in Path("out/edited").iterdir()] == ["See me."] and "Total" in feedback("b%2F2")
    assert "Total: 2 of 7" in Path("out/feedback/007.txt").read_text("utf-8")


def test_marks_that_were_not_typed_stay_ours_when_a_student_leaves_and_returns(class_set):
    hand_in("007", "a.ipynb", {"1b": right_1b("007")})
    assert marks()["007"]["1b"] == "1"
    whole = scheme.read(Path("set"))
    Path("set", scheme.FILE).write_bytes(scheme.written(replace(whole, entries=whole.entries[1:])))
    assert marks()["007"]["1b"] == "1"
    Path("set", scheme.FILE).write_bytes(scheme.written(whole))
    hand_in("007", "a.ipynb", {"1b": 0.1})
    assert marks()["007"]["1b"] == "0"


def test_a_reworded_column_and_a_second_answer_are_named(class_set, capsys):
    file = hand_in("007", "a.ipynb", {"1b": right_1b("007")})
    notebook = read(file)
    notebook.cells.append(new_code_cell("submit('1b', 0.1)"))
    nbformat.write(notebook, file)
    marks()
    table = Path("out/marks.csv").read_text("utf-8-sig")
    Path("out/marks.csv").write_text(
        table.replace("1a (of 2, by hand)", "1a proof").replace("Ann;;", "Ann;2;"), "utf-8"
    )
    row = marks()["007"]
    assert "no column for 1a" in capsys.readouterr().out and (row["1a"], row["1a proof"]) == ("", "2")
    assert row["1b"] == "1" and row["status"].startswith("more than one answer to 1b")


@pytest.mark.parametrize(
    "value, options, shown, words, right, wrong",
    [
        (11001, {"tolerance": 0}, "11001", "exactly", 11001, 11002),
        (0, {}, "0", "within 0.1%", -0.0009, 0.002),
        (3.6e-14, {"absolute": 1e-6}, "3.600e-14", "within 0.1% or ±1e-06", 0, 1e-5),
        (-2e-30, {}, "-2.000e-30", "within 0.1%", -2.001e-30, 0),
    ],
)
def test_tolerances(monkeypatch, value, options, shown, words, right, wrong):
    records = []
    monkeypatch.setattr(coursework, "show", lambda *shown: records.append(shown))
    coursework.expect("1a", value, "x", **options)
    ((printed, record),) = records
    part = exercises.Part(record[EXPECTED].pop("part"), 1, **record[EXPECTED])
    assert printed.replace("−", "-").endswith(f"x = {shown}") and exercises.precision(part) == words
    assert scheme.is_right(right, part) and not scheme.is_right(wrong, part)


def test_marks_of_other_work_are_left_alone(class_set, capsys):
    Path("out").mkdir()
    Path("out/marks.csv").write_text("id,essay\n007,61\n")
    assert main(["mark", "set", "returned", "--out", "out"]) == 2 and "does not hold" in capsys.readouterr().err
    assert Path("out/marks.csv").read_text() == "id,essay\n007,61\n"


def test_work_on_a_classmates_sheet_is_marked_for_neither(class_set):
    hand_in("007", "c3.ipynb", {"1b": right_1b("007")})
    rows = marks()
    for id in "007", "c3":
        assert rows[id]["1b"] == "" and "the file name of c3, the numbers of 007" in rows[id]["status"]
    assert "007" not in feedback("c3") and "c3" not in feedback("007")


def test_a_classmates_sheet_with_ones_own_numbers_is_named_and_spares_its_owner(class_set):
    ann, _, cy = scheme.read(Path("set")).entries
    hand_in("007", "a.ipynb", {"1b": right_1b("007")})
    file = hand_in("c3", "b.ipynb", {"1b": right_1b("c3")})
    file.write_text(file.read_text("utf-8").replace(cy.token, ann.token), "utf-8")
    rows = marks()
    assert (rows["007"]["1b"], rows["c3"]["1b"]) == ("1", "")
    assert all("the numbers of c3, the sheet of 007" in rows[id]["status"] for id in ("007", "c3"))


def test_the_feedback_on_a_paper_that_was_marked_by_hand_does_not_call_it_missing(class_set):
    marks()
    type_in("007", {"1a": "2", "1b": "1", "2a": "2", "2b": "1", "2c": "0"})
    assert marks()["007"]["total"] == "6"
    assert feedback("007").count("marked by hand") == 5 and not re.search("missing|not ", feedback("007"))


def test_only_staff_are_told_of_a_copy(class_set):
    shutil.copy(hand_in("007", "mine.ipynb", {"1b": right_1b("007")}), "returned/Cy's work.ipynb")
    assert "Cy's work" in marks()["007"]["status"]
    assert not re.search("Cy|duplicate", feedback("007"))


def test_late_work_alone_leaves_the_others_and_the_first_folder_does_not_undo_it(class_set, capsys):
    hand_in("007", "a.ipynb", {"1b": right_1b("007")})
    hand_in("c3", "b.ipynb", {"1b": 0.1})
    first = marks()
    shutil.move("returned", "first")
    hand_in("c3", "again.ipynb", {"1b": right_1b("c3")})
    late = marks()
    assert late["007"] == first["007"] and (first["c3"]["1b"], late["c3"]["1b"]) == ("0", "1")
    assert marks("first") == late and "their later work stays" in capsys.readouterr().out
    shutil.rmtree("out/work/c3")
    assert marks("first")["c3"]["1b"] == "0"


@pytest.mark.parametrize("kind, opening", [("markdown", ""), ("markdown", "# "), ("raw", "")])
def test_a_slot_that_became_text_is_marked_or_named(class_set, kind, opening):
    file = hand_in("007", "a.ipynb", {"1b": right_1b("007"), "2c": "top"}, saved=False)
    notebook = json.loads(file.read_bytes())
    for cell in notebook["cells"]:
        if "slot" in cell["metadata"].get("tags", []):
            cell.update(cell_type=kind, source=opening + "".join(cell["source"]), metadata={})
    file.write_text(json.dumps(notebook))
    row = marks()["007"]
    assert (row["1b"], row["2c"]) == ("1", "") and "no result was saved for 2c" in row["status"]


def test_the_status_says_which_of_two_answers_is_marked(class_set):
    file = hand_in("007", "a.ipynb", {"1b": right_1b("007")})
    notebook = read(file)
    notebook.cells.append(new_code_cell("submit('1b', 0.1)"))
    for cell in notebook.cells:
        cell.metadata = {}
    nbformat.write(notebook, file)
    row = marks()["007"]
    assert row["1b"] == "0" and "of which 0.1 is marked" in row["status"]


def test_a_row_keeps_its_student_when_a_spreadsheet_makes_a_date_of_the_id(class_set, capsys):
    marks()
    type_in("c3", {"id": "03-Mar", "1a": "2"})
    Path("out/marks.xlsx").touch()
    rows = marks()
    assert len(rows) == 3 and rows["c3"]["1a"] == "2" and "marks.xlsx is not read" in capsys.readouterr().out


@pytest.mark.parametrize(
    "answer, words",
    [
        (0.86, "only rounded too far"),
        (85.645, "percentage"),
        (86, "percentage"),
        (0.87, "not right"),
        (0, "not right"),
        (0.9, "not right"),
    ],
)
def test_feedback_tells_a_slip_from_a_wrong_answer_and_gives_no_answer(class_set, answer, words):
    assert right_1b("007") == pytest.approx(0.85645, abs=1e-5)
    hand_in("007", "a.ipynb", {"1b": answer})
    assert marks()["007"]["1b"] == "0" and words in feedback("007") and "0.856" not in feedback("007")


def test_a_comment_in_an_old_code_page_is_refused_and_left_as_it_is(class_set, capsys):
    marks()
    Path("out/marks.csv").write_bytes(saved := "id;1a;feedback\n007;2;Très bien\n".encode("cp1252"))
    assert main(["mark", "set", "returned", "--out", "out"]) == 2
    assert "line 2" in (said := capsys.readouterr().err) and "CSV UTF-8" in said
    assert Path("out/marks.csv").read_bytes() == saved

"""From a platform's zip file to its gradebook."""

import re
from pathlib import Path
from zipfile import ZIP_BZIP2

import pytest
from coursework_class import feedback, hand_in, marks, relist, right_1b, type_in, zipped

from seirs_tools.cli import main
from seirs_tools.marking import returned

CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Week 2 (4410),Week 3 (4411),Current Score
    Points Possible,,,,,10,7,(read only)
"Example, Ann",007,001,ann,M1,9,,90
"Other, Cy",c3,002,cy,M1,8,,80
"Student, Test",5599,,a1b2c3,M1,,,
"""
WORKSHEET = """Identifier,Full name,ID number,Grade,Maximum Grade,Last modified (grade),Feedback comments
Participant 9001,Ann Example,007,,100.00,-,
Participant 9002,Cy Other,c3,,100.00,-,
"""
MOODLE = """First name,Last name,ID number,Email address
Ann,Example,007,ann@example.org
Cy,Other,c3,cy@example.org
"""
BLACKBOARD = """Last Name,First Name,Username,Last Access,Essay [Total Pts: 7 Score] |81
Example,Ann,007,,6
Other,Cy,c3,,
"""

MOODLE_FILES = "Ann Example_9001_assignsubmission_file/", "Cy Other_9002_assignsubmission_file_"
LAYOUTS = [
    (CANVAS, "exampleann_007_80412_", "othercy_LATE_5502_80413_"),
    (WORKSHEET, "Participant_9001_assignsubmission_file_/", "Participant_9002_assignsubmission_file_/"),
    (MOODLE, *MOODLE_FILES),
    (BLACKBOARD, "Week_3_007_attempt_2026-10-01-09-00-00_", "Week_3_c3_attempt_2026-10-01-10-00-00_"),
]


def notebook_of(id):
    return hand_in(id, "scratch.ipynb", {"1b": right_1b(id)}).read_bytes()


def marks_from(files):
    Path("all.zip").write_bytes(zipped(files))
    return marks("all.zip")


@pytest.mark.parametrize("listed, ann, cy", LAYOUTS)
def test_a_platforms_zip_with_a_scan_and_a_students_own_zip(class_set, listed, ann, cy):
    relist(listed)
    own = zipped({"w/a.ipynb": notebook_of("c3"), "__MACOSX/w/._a.ipynb": "", "w/.ipynb_checkpoints/a.ipynb": "{"})
    rows = marks_from({f"{ann}a.ipynb": notebook_of("007"), f"{ann}scan.pdf": "%PDF", f"{cy}mine.zip": own})
    assert [(row["1b"], row["status"][:4]) for row in rows.values()] == [
        ("1", "ok"),
        ("1", "late" if "LATE" in cy else "ok"),
    ]
    assert [file.read_text() for file in Path("out/work/007").glob("*.pdf")] == ["%PDF"]


@pytest.mark.parametrize("listed, ann, cy", LAYOUTS)
def test_the_platform_shows_who_handed_in_a_classmates_notebook(class_set, listed, ann, cy):
    relist(listed)
    rows = marks_from({f"{ann}a.ipynb": notebook_of("007"), f"{cy}007.ipynb": notebook_of("007")})
    assert (rows["007"]["1b"], rows["c3"]["1b"]) == ("1", "")
    assert all("mixed up" in row["status"] for row in rows.values())
    assert not re.search("c3|Cy|cy|mixed", feedback("007"))


def test_a_sender_whom_the_list_lacks_is_named(class_set):
    relist(MOODLE)
    stranger = "Di Stranger_9003_assignsubmission_file/"
    rows = marks_from({f"{MOODLE_FILES[0]}a.ipynb": notebook_of("007"), f"{stranger}a.ipynb": notebook_of("c3")})
    assert rows["007"]["status"] == "ok" and "Di Stranger" in rows["c3"]["status"]


def test_namesakes_are_in_the_list(class_set):
    relist(MOODLE.replace("Cy,Other", "Ann,Example") + "Bo,Third,b/2,bo@example.org\n")
    senders = {"007": "Ann Example_1", "c3": "Ann Example_2", "b%2F2": "Bo Third_3"}
    rows = marks_from({f"{name}_assignsubmission_file/a.ipynb": notebook_of(id) for id, name in senders.items()})
    assert {row["status"] for row in rows.values()} == {"ok"}


@pytest.mark.parametrize(
    "listed, names",
    [
        (CANVAS, ["anon_x7Yq2_80412_a.pdf"]),
        (CANVAS, ["LATE_anon_x7Yq2_80412_a.pdf"]),
        (CANVAS, ["badgers1_007_80412_a.pdf", "otters_5502_80413_a.pdf"]),
        (MOODLE, ["Participant_9001_assignsubmission_file/a.pdf"]),
        (WORKSHEET, ["Group A-Ann Example_9001_assignsubmission_file/a.pdf"]),
        (WORKSHEET, ["Badgers_9001_assignsubmission_file/a.pdf", "Otters_9002_assignsubmission_file/a.pdf"]),
    ],
)
def test_a_download_of_groups_or_without_names_is_refused(class_set, capsys, listed, names):
    relist(listed)
    Path("all.zip").write_bytes(zipped(dict.fromkeys(names, "%PDF")))
    assert main(["mark", "set", "all.zip"]) == 2 and "group work, or an anonymous" in capsys.readouterr().err


def test_a_bad_zip_stops_nothing_and_nothing_is_written_outside_the_marks(class_set, monkeypatch, capsys):
    monkeypatch.setattr(returned, "STUDENT_ZIP", (5, 1_000_000))
    files = {
        "../../up/007.ipynb": notebook_of("007"),
        "/c3/..\\..\\page.html": "<script></script>",
        "large.zip": zipped({"a": bytes(600_000), "b": bytes(600_000)}),
        "many.zip": zipped({str(k): "" for k in range(6)}),
        "deep.zip": zipped({"deeper.zip": zipped({"a": ""})}),
        "cut.zip": zipped({"a": "text"})[:-9],
        "rare.zip": zipped({"a": "text"}, ZIP_BZIP2),
    }
    before = set(Path().rglob("*"))
    assert marks_from(files)["007"]["1b"] == "1"
    assert {path.parts[0] for path in set(Path().rglob("*")) - before} == {"all.zip", "out", "set"}
    assert not Path("../up").exists() and [file.suffix for file in Path("out/work/c3").iterdir()] == [".txt"]
    said = capsys.readouterr().out
    for words in "large.zip.*oversized", "many.zip.*oversized", "deeper.zip.*too many", "cut.zip.*damaged", "rare.zip":
        assert re.search(words, said)


def test_odd_file_names_do_not_make_a_status_look_typed(class_set):
    files = {f"007/{k}{'x' * 900}.pdf": "" for k in range(200)} | {"007/Zoe\u0308\r.ipynb": "{"}
    assert marks_from(files)["007"]["status"] == "damaged: 007/Zoë?.ipynb"
    assert marks_from({"a.ipynb": notebook_of("007")})["007"]["status"] == "ok"


def test_a_class_zip_that_is_too_large_or_cut_short_is_refused(class_set, monkeypatch, capsys):
    monkeypatch.setattr(returned, "CLASS", (2, 1000))
    for content, words in (zipped({"a": bytes(1001)}), "in parts"), (zipped({"a": "b"})[:-9], "Download it again"):
        Path("all.zip").write_bytes(content)
        assert main(["mark", "set", "all.zip", "--out", "out"]) == 2 and words in capsys.readouterr().err
    assert not Path("out").exists()


def gradebook(listed, *flags, title="Week 3"):
    """Ann is marked in full, and gets 5.5. Cy still lacks a mark by hand."""
    relist(listed, title)
    for id in "007", "c3":
        hand_in(id, f"{id}.ipynb", {"1b": right_1b(id)})
    Path("out").mkdir()
    Path("out/marks.csv").write_text("id;1a;2a;2b\n007;2;1,5;1\nc3;2;2;\n")
    marks("returned", *flags)
    return Path("out/gradebook.csv").read_text("utf-8-sig").splitlines()


def test_canvas_gets_its_own_column_and_only_final_totals(class_set):
    assert gradebook(CANVAS) == [
        "Student,ID,SIS User ID,SIS Login ID,Section,Week 3 (4411)",
        '"Example, Ann",007,001,ann,M1,5.5',
    ]
    assert "not final" in feedback("c3") and "not final" not in feedback("007")


def test_canvas_gets_a_new_assignment_if_none_has_the_title(class_set):
    header, points, ann, *_ = gradebook(CANVAS, title="Lab")
    assert header.endswith("Section,Lab") and points.endswith(",7") and ann.endswith(",5.5")


def test_a_lone_empty_assignment_needs_no_name(class_set):
    lines = gradebook(BLACKBOARD.replace(",6", ",Needs Grading"))
    assert lines[0].endswith('Username","Essay [Total Pts: 7 Score] |81"') and lines[1].endswith('"007","5.5"')


@pytest.mark.parametrize(
    "flags, heading", [([], "Week 3"), (["--grade-column", "essay"], "Essay [Total Pts: 7 Score] |81")]
)
def test_an_assignment_that_has_marks_is_overwritten_only_by_name(class_set, flags, heading):
    assert gradebook(BLACKBOARD, *flags)[:2] == [
        f'"Last Name","First Name","Username","{heading}"',
        '"Example","Ann","007","5.5"',
    ]


@pytest.mark.parametrize("delimiter, point", [",.", ";.", ";,"])
def test_moodles_worksheet_gets_totals_on_its_scale_and_in_the_form_of_its_numbers(class_set, delimiter, point):
    def local(text):
        return text.replace(",", delimiter).replace(".", point)

    assert gradebook(local(WORKSHEET.replace("m Grade", "m grade"))) == [
        local("Identifier,Full name,ID number,Maximum grade,Last modified (grade),Grade"),
        local("Participant 9001,Ann Example,007,100.00,-,78.57"),
    ]


def uploaded(*words):
    assert main(["mark", "set", *words]) == 0
    return Path("out/gradebook.csv").read_text("utf-8-sig").splitlines()


def test_a_fresh_worksheet_gives_its_dates_and_is_remembered(class_set):
    gradebook(WORKSHEET)
    Path("fresh.csv").write_text(WORKSHEET.replace(",,100.00,-", ',60.00,14.00,"Friday, 1 January 2027, 9:00 AM"'))
    assert uploaded("fresh.csv")[1].endswith('14.00,"Friday, 1 January 2027, 9:00 AM",11')
    assert uploaded()[1].endswith(",11") and main(["mark", "set", "out/marks.csv"]) == 2


def test_a_student_whom_a_newer_export_excuses_is_left_out(class_set):
    gradebook(CANVAS)
    Path("fresh.csv").write_text(CANVAS.replace("9,,90", "9,EX,90"))
    assert len(uploaded("fresh.csv")) == 1


def test_a_lone_assignment_is_still_found_when_it_has_marks_and_another_maximum(class_set):
    gradebook(BLACKBOARD.replace(",6", ","))
    Path("fresh.csv").write_text(BLACKBOARD.replace("Pts: 7", "Pts: 14"))
    header, ann = uploaded("fresh.csv")
    assert header.endswith('14 Score] |81"') and ann.endswith('"11"')


def test_the_folder_remembers_its_flags_and_replaces_an_edited_gradebook(class_set):
    lines = gradebook(CANVAS, "--grade-column", "Lab 1", "--out-of", "14")
    assert lines[0].endswith(",Lab 1") and lines[1].endswith(",14") and lines[2].endswith(",11")
    Path("out/gradebook.csv").write_text("old")
    assert uploaded() == lines and not Path("set/staff/marks").exists()


@pytest.mark.parametrize(
    "listed, cause",
    [
        (WORKSHEET.replace("Maximum Grade", "Scale"), "'Scale'"),
        (BLACKBOARD.replace("Essay", "Week 3").replace("Score", "Letter"), "--out-of"),
        (MOODLE.replace("address", "address,Assignment: Week 3 (Real)"), "--out-of"),
    ],
)
def test_an_unknown_scale_gives_marks_and_no_gradebook(class_set, capsys, listed, cause):
    relist(listed)
    assert main(["mark", "set", "--out", "out"]) == 2 and cause in capsys.readouterr().err
    assert Path("out/marks.csv").exists() and not Path("out/gradebook.csv").exists()


@pytest.mark.parametrize(
    "cells, total",
    [
        ({"2b": "1.00E+00"}, "6"),
        ({"2b": "１"}, "6"),
        ({"2b": "n/a"}, ""),
        ({"2b": "15"}, ""),
        ({"2b": "-1"}, ""),
        ({"overrule total": "4"}, "4"),
        ({"overrule total": "70"}, ""),
        ({"overrule total": "#REF!"}, ""),
    ],
)
def test_only_numbers_make_a_total_final(class_set, cells, total):
    gradebook("id;name\n007;Ann\nc3;Cy\n")
    type_in("c3", cells)
    marks()
    assert Path("out/gradebook.csv").read_text("utf-8").endswith(f"c3;Cy;{total}\n")


def test_a_plain_list_keeps_its_separator(class_set):
    assert gradebook("name;id\nAnn;007\nCy;c3\n") == ["name;id;total", "Ann;007;5,5", "Cy;c3;"]

"""Class lists, as platforms export them and spreadsheets save them."""

import csv
import re

import openpyxl
import pytest

from seirs_tools.errors import Refusal
from seirs_tools.handouts import (
    class_list,
    students,
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
@pytest.mark.parametrize("mark", ",;\t")
def test_class_lists_as_spreadsheets_save_them(tmp_path, encoding, mark):
    lines = ["Term 1", "", " NAME |Email|Id", '"Müller, Zoë"|z@|007', "||", "José Ávila||7 ", ""]
    (tmp_path / "class.csv").write_bytes("\r\n".join(lines).replace("|", mark).encode(encoding))
    assert class_list.read(tmp_path / "class.csv")[0] == [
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
        ("pupil,name\n1,Ann\n", "column 'id'"),
        ("id\n", "lists 0"),
        ("PK\x03\x04", "Save it as CSV"),
    ],
)
def test_bad_class_lists_are_refused(tmp_path, content, message):
    (tmp_path / "class.csv").write_text(content)
    with pytest.raises(Refusal, match=message):
        class_list.read(tmp_path / "class.csv")


def test_any_id_makes_a_file_of_its_own():
    ids = ["../x", "a/b", "a%2Fb", "a\\b", "CON", "con.1", ".", "x.", "a:b"]
    files = [students.Student(id).file for id in ids]
    assert len(set(files)) == len(ids) and not any(re.search(r"[/\\:]|^\.|\.$|^con", file, re.I) for file in files)


MOODLE = """"First name","Last name","ID number","Email address"
Example,One,00123,one@example.org
"""
WORKSHEET = """Identifier,"Full name","Email address",Status,Grade,"Maximum Grade","Grade can be changed"
"Participant 9001","Example One",one@example.org,"No submission",,20.00,Yes
"""
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Week 3 (4411)
,,,,,Manual Posting
    Points Possible,,,,,20
"One, Example",5501,00123,eone,MATH301,
"Student, Test",5599,,a1b2c3,MATH301,
"""
BLACKBOARD = """"Last Name","First Name","Username","Student ID","Last Access","Availability"
"One","Example","eone","00123","2026-10-01 09:00:00","Yes"
"Staff_PreviewUser","A","astaff_previewuser","","","Yes"
"""


def as_workbook(text, file):
    """Whole numbers become numbers, with a format that shows their zeros. The list is on the second sheet."""
    workbook = openpyxl.Workbook()
    sheet = workbook.create_sheet()
    for row, cells in enumerate(csv.reader(text.splitlines()), 1):
        for column, words in enumerate(cells, 1):
            cell = sheet.cell(row, column, int(words) if words.isdecimal() else words or None)
            if words.startswith("0"):
                cell.number_format = "0" * len(words)
    workbook.save(file)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".xls"])
@pytest.mark.parametrize(
    "text, column, student, left_out",
    [
        (MOODLE, "ID number", ("00123", "Example One"), []),
        (MOODLE.replace("00123", ""), "Email address", ("one@example.org", "Example One"), []),
        (WORKSHEET, "Identifier", ("Participant 9001", "Example One"), []),
        (f"{WORKSHEET}Total,,,,,20", "Identifier", ("Participant 9001", "Example One"), ["Total"]),
        (
            CANVAS.replace("5501", "5500.0"),
            "ID",
            ("5500", "One, Example"),
            ["Manual Posting", "Points Possible", "Student, Test"],
        ),
        ("ID,Student\n,Points Possible\n5501,One", "ID", ("5501", "One"), ["Points Possible"]),
        (CANVAS, "ID", ("5501", "One, Example"), ["Manual Posting", "Points Possible", "Student, Test"]),
        (BLACKBOARD, "Username", ("eone", "Example One"), ["A Staff_PreviewUser"]),
    ],
)
def test_lists_as_platforms_export_them(tmp_path, capsys, suffix, text, column, student, left_out):
    file = tmp_path / f"class{suffix}"
    if suffix == ".xlsx":
        as_workbook(text, file)
    elif suffix == ".xls":  # what Blackboard calls so is text, with tabs
        file.write_text("\n".join("\t".join(cells) for cells in csv.reader(text.splitlines())), "utf-16")
    else:
        file.write_text(text, "utf-8-sig")
    assert class_list.read(file)[0] == [students.Student(*student)]
    said = capsys.readouterr().out
    assert f"its column {column!r}" in said and re.findall("left out: '(.*)'", said) == left_out


@pytest.mark.parametrize("last", ["Total,", "Total,1", "Total:,1", ",Total", "Class average,5.5"])
def test_a_row_of_totals_is_no_student(tmp_path, last):
    (tmp_path / "class.csv").write_text(f"id,name\n7,Mean Sok\n{last}\n")
    assert class_list.read(tmp_path / "class.csv")[0] == [students.Student("7", "Mean Sok")]


def test_letters_that_excel_lost_are_put_back_or_refused(tmp_path):
    (tmp_path / "class.csv").write_bytes("id,first name,last name\n7,Łukasz,Wałek\n".encode("cp1252", "replace"))
    known = [students.Student("7", "Łukasz Wałek")]
    found, listed = class_list.read(tmp_path / "class.csv", known=known)
    assert found == known and listed.rows == [["7", "Łukasz", "Wałek"]]
    with pytest.raises(Refusal, match="line 2: .*lost letters"):
        class_list.read(tmp_path / "class.csv")


def test_the_id_column_can_be_named(tmp_path):
    (tmp_path / "class.csv").write_text(CANVAS)
    assert class_list.read(tmp_path / "class.csv", "sis user id")[0] == [students.Student("00123", "One, Example")]
    with pytest.raises(Refusal, match="column 'number'.*SIS User ID"):
        class_list.read(tmp_path / "class.csv", "Number")


def test_a_list_that_was_tidied_for_the_second_release_gives_the_same_ids(tmp_path):
    (tmp_path / "class.csv").write_text('Student,Username,ID\n"One, Example",eone,5501\n"Student, Test",a1,5599\n')
    assert [student.id for student in class_list.read(tmp_path / "class.csv")[0]] == ["5501", "5599"]


@pytest.mark.parametrize(
    "name, encoding",
    [("Zoë", "cp1252"), ("Zoë", "mac_roman"), ("Jiří", "cp1250"), ("Ayşe Yılmaz", "cp1254"), ("王芳", "gbk")],
)
def test_no_code_page_is_guessed(tmp_path, name, encoding):
    (tmp_path / "class.csv").write_text(f"name,id\nAl,1\n{name},2\n", encoding)
    with pytest.raises(Refusal, match="line 3: .*CSV UTF-8.*xlsx"):
        class_list.read(tmp_path / "class.csv")
    (tmp_path / "class.csv").write_text(f"id,name\n2,{name}\n", "utf-8")
    assert class_list.read(tmp_path / "class.csv")[0][0].name == name


@pytest.mark.parametrize(
    "ours, saved, expected",
    [
        ("007", "7", True),
        ("21E045", "2.10E+46", True),
        ("21E045", "2,1E+46", True),
        ("12E3", "12000", True),
        ("123456789012", "1.23457E+11", True),
        ("1.10", "1.1", True),
        ("21E045", "2.20E+46", False),
        ("12345678901234567", "12345678901234568", False),
        ("21E400", "22E400", False),
        ("a007", "a7", False),
    ],
)
def test_what_a_spreadsheet_makes_of_an_id(ours, saved, expected):
    assert students.same_id(ours, saved) == expected

"""A class of three, set the template's exercises once, and what its students and their lecturer do."""

import csv
import io
import re
import shutil
from dataclasses import replace
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import nbformat
import pytest
from nbformat.v4 import new_output
from pypdf import PdfReader

from seirs_tools.cli import main
from seirs_tools.handouts import class_list, scheme, student_numbers
from seirs_tools.notebooks.execute import read

ODD_NAME = r"=Zoë *O'Neil* #x $a$ <b> [y](z) \ @k // _u_"
TITLE = "Week 3: $5 & #1 *not bold* <i>"
CLASS = f'ID;Name;Group\n007;Ann;A\n;;\nb/2;"{ODD_NAME}";B\nc3;Cy;A\n'


@pytest.fixture(scope="session")
def set_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("coursework")
    (folder / "class.csv").write_text(CLASS, "utf-8")
    assert main(["template", str(folder / "mine.ipynb")]) == 0
    flags = ["--class", str(folder / "class.csv"), "--seed", "4", "--title", TITLE, "--paper", "Letter"]
    assert main(["handout", str(folder / "mine.ipynb"), *flags, "--out", str(folder / "set")]) == 0
    return folder


@pytest.fixture
def class_set(set_once, tmp_path, monkeypatch):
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
    Path("returned", file).parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, Path("returned", file))
    return Path("returned", file)


def marks(returned="returned", *flags):
    assert main(["mark", "set", str(returned), "--out", "out", *flags]) == 0
    text = Path("out/marks.csv").read_text("utf-8-sig")
    rows = csv.DictReader(io.StringIO(text), delimiter=text[len("id")])
    return {row["id"]: {name.partition(" (")[0]: cell for name, cell in row.items()} for row in rows}


def type_in(id, cells):
    """Edit marks.csv, as in a spreadsheet."""
    rows = table()
    (row,) = [row for row in rows if row["id"] == id]
    headings = {heading.partition(" (")[0]: heading for heading in row}
    row |= {headings[column]: value for column, value in cells.items()}
    save(rows)


def table(file="out/marks.csv"):
    return list(csv.DictReader(io.StringIO(Path(file).read_text("utf-8-sig")), delimiter=";"))


def save(rows):
    """Save these rows over marks.csv, as a spreadsheet that holds them would."""
    with open("out/marks.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter=";")
        writer.writeheader()
        writer.writerows(rows)


def feedback(id):
    return Path(f"out/feedback/{id}.txt").read_text("utf-8")


def relist(text, title="Week 3"):
    """As if the work had been set from this list, whose students have the same ids. It saves solving it again."""
    Path("other.csv").write_text(text, "utf-8")
    students, listed = class_list.read(Path("other.csv"))
    before = {entry.student.id: entry for entry in scheme.read(Path("set")).entries}
    entries = [replace(before[student.id], student=student) for student in students]
    Path("set", scheme.FILE).write_bytes(scheme.written(scheme.Scheme(4, entries, listed, title)))


def zipped(files, method=ZIP_DEFLATED):
    stream = io.BytesIO()
    with ZipFile(stream, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()

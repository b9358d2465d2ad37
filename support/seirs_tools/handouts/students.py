"""A class list, and what each student's id gives: a file name and a seed."""

import re
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from seirs_tools.errors import Refusal
from seirs_tools.handouts import csv_files

MAX_STUDENTS = 1000
MAX_ID = 60  # characters, so that any id makes a file name

_RESERVED = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9])(\.|$)", re.IGNORECASE)  # on Windows


@dataclass(frozen=True)
class Student:
    id: str
    name: str = ""

    @property
    def label(self) -> str:
        return f"Student {self.id}, {self.name}" if self.name else f"Student {self.id}"

    @property
    def file(self) -> str:
        """The id, with %XX for each character that some system forbids in a file's name."""
        safe = re.sub(r'[%/\\:*?"<>|]|^\.|\.$', lambda found: f"%{ord(found[0]):02X}", self.id)
        return f"%{ord(safe[0]):02X}{safe[1:]}" if _RESERVED.match(safe) else safe

    def seed(self, shared: int) -> list[int]:
        """It depends on the id alone, so nobody's numbers depend on who else is in the class."""
        return [shared, int.from_bytes(sha256(self.id.encode()).digest()[:16])]


def read(file: Path) -> list[Student]:
    """The students in a CSV file with the columns id and, optionally, name."""
    table = csv_files.read(file, "id")
    header = [column.casefold() for column in table.header]
    for column in "id", "name":
        if header.count(column) > 1:
            raise Refusal(f"{file} has two columns called {column!r}.")
    students = []
    seen: dict[str, int] = {}
    for line, cells in table.rows:
        if [cell.casefold() for cell in cells] == header:  # two lists were joined
            continue
        where = f"{file}, line {line}"
        if any(cells[len(header) :]):
            raise Refusal(f"{where}: it has more cells than the header. Put a name with a comma in quotation marks.")
        row = {column: _one_line(cell) for column, cell in zip(header, cells, strict=False)}
        student = Student(row.get("id", ""), row.get("name", ""))
        _check_id(student.id, where)
        if (first := seen.setdefault(student.id.casefold(), line)) != line:
            raise Refusal(f"{where}: the id {student.id!r} is repeated. It is also on line {first}.")
        students.append(student)
    if not 1 <= len(students) <= MAX_STUDENTS:
        raise Refusal(f"{file} must list from 1 to {MAX_STUDENTS} students, and lists {len(students)}.")
    return students


def _one_line(cell: str) -> str:
    return " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", cell).split())


def _check_id(id: str, where: str) -> None:
    if not id:
        raise Refusal(f"{where}: the id is empty.")
    if len(id) > MAX_ID:
        raise Refusal(f"{where}: the id is longer than {MAX_ID} characters.")
    if re.fullmatch(r"[0-9][.,][0-9]+E\+[0-9]+", id, re.IGNORECASE):
        raise Refusal(f"{where}: a spreadsheet has rounded the id to {id}. Format that column as text, and save again.")
    if set(id) & set(";`\ufffd"):
        raise Refusal(f"{where}: the id {id!r} cannot be read. Save the list again, as CSV in UTF-8.")

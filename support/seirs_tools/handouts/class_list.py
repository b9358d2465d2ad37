"""Read a class list, as a platform exports it or as a lecturer types it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from seirs_tools.errors import Refusal
from seirs_tools.handouts import platforms, tables
from seirs_tools.handouts.students import Student, same_id

MAX_STUDENTS = 1000
MAX_ID = 60  # characters, so that any id makes a file name

_SUMMARY = re.compile(r"(grand |class |overall )?(totals?|average|mean)( students)?[\W\d]*", re.IGNORECASE)


@dataclass(frozen=True)
class ClassList:
    """The whole list, which the gradebook is made from. Some of its rows may be no student's."""

    header: list[str]
    rows: list[list[str]]
    id_column: int = 0
    delimiter: str = ","

    @property
    def platform(self) -> platforms.Platform:
        return platforms.recognise(self.header)


def read(
    file: Path, id_column: str | None = None, known: Sequence[Student] = (), known_column: str = ""
) -> tuple[list[Student], ClassList]:
    """The students and their list. Say which column is the id, and which rows are left out.

    If the work was set before, the `known` students keep their ids, and these are still read from `known_column`.
    """
    choices = [id_column.strip().casefold()] if id_column else [known_column.casefold(), *platforms.IDS]
    choices = list(dict.fromkeys(filter(None, choices)))
    table = tables.read(file, choices, "Name the column of ids with --id-column.")
    for where, cells in ("its header", table.header), *((f"line {line}", cells) for line, cells in table.rows.items()):
        tables.check_legible(cells, f"{file}, {where}", '"CSV UTF-8" or .xlsx')
    header = [column.casefold() for column in table.header]
    rows = _tidied(table)
    names = {line: _name(header, cells) for line, cells in rows.items()}
    lines = _student_lines(header, rows, names)
    column = _id_column(header, [rows[line] for line in lines], choices, file)
    if not 1 <= len(lines) <= MAX_STUDENTS:
        raise Refusal(f"{file} must list from 1 to {MAX_STUDENTS} students, and lists {len(lines)}.")
    if all(re.fullmatch(r"[0-9]+[.,]0+", rows[line][column]) for line in lines):  # saved as numbers, with decimals
        for line in lines:
            rows[line][column] = rows[line][column].rstrip("0")[:-1]
    _check_ids({line: rows[line][column] for line in lines}, file)

    print(f"{file} is {platforms.recognise(header).name}. The id is its column {table.header[column]!r}.")
    if not any(names.values()):
        print("It has no column called 'name', so the sheets show only ids.")
    for line in sorted(set(rows) - set(lines)):
        print(f"Line {line} is no student, and is left out: {names[line] or next(filter(None, rows[line]), '')!r}.")
    _restore_ids([rows[line] for line in lines], column, known)
    students = [_student(header, rows[line], column, known, f"{file}, line {line}") for line in lines]
    return students, ClassList(table.header, list(rows.values()), column, table.delimiter)


def _tidied(table: tables.Table) -> dict[int, list[str]]:
    """The rows, each cell on one line. Where two lists were joined, the second header is left out."""
    rows = {}
    for line, cells in table.rows.items():
        if [cell.casefold() for cell in cells] != [column.casefold() for column in table.header]:
            rows[line] = [" ".join(re.sub(r"[\x00-\x1f\x7f]", " ", cell).split()) for cell in cells]
    return rows


def _name(header: Sequence[str], cells: Sequence[str]) -> str:
    columns = next((columns for columns in platforms.NAMES if set(columns) <= set(header)), ())
    return " ".join(cells[header.index(column)] for column in columns).strip()


def _student(header: Sequence[str], cells: list[str], column: int, known: Sequence[Student], where: str) -> Student:
    """A row's student. Excel's plain CSV puts ? for each letter that it lacks, but a known student keeps their name."""
    id, name = cells[column], _name(header, cells)
    if "?" not in name:
        return Student(id, name)
    for student in known:
        if student.id == id and tables.same_text(name, student.name):
            for k, cell in enumerate(cells):
                if "?" in cell and (start := name.find(cell)) >= 0:
                    cells[k] = student.name[start : start + len(cell)]
            return student
    raise Refusal(f'{where}: the name {name!r} has lost letters. Mend it, and save the list as "CSV UTF-8" or .xlsx.')


def _student_lines(header: Sequence[str], rows: dict[int, list[str]], names: dict[int, str]) -> list[int]:
    """The lines that are students. A list with an `id` in every row has been tidied, and is taken whole."""
    rows = {line: cells for line, cells in rows.items() if not _SUMMARY.fullmatch(" ".join(cells).strip())}
    if "id" in header and all(cells[header.index("id")] for cells in rows.values()):
        return list(rows)
    keys = [k for k, column in enumerate(header) if column in platforms.IDS]
    lines = []
    for line, cells in rows.items():
        is_nobody = any(names.values()) and not names[line] and not any(cells[k] for k in keys)
        if not (is_nobody or platforms.POINTS_ROW in cells or platforms.TEST_STUDENT.fullmatch(names[line])):
            lines.append(line)
    return lines


def _id_column(header: Sequence[str], rows: Sequence[Sequence[str]], choices: Sequence[str], file: Path) -> int:
    """The first of the choices that every student has. The very first is never passed over."""
    columns = [header.index(choice) for choice in choices if choice in header]
    column = next((k for k in columns if header[k] == choices[0] or all(cells[k] for cells in rows)), columns[0])
    for name in header[column], "name":
        if header.count(name) > 1:
            raise Refusal(f"{file} has two columns called {name!r}.")
    return column


def _check_ids(ids: dict[int, str], file: Path) -> None:
    seen: dict[str, int] = {}
    for line, id in ids.items():
        where = f"{file}, line {line}"
        if not id:
            raise Refusal(f"{where}: the id is empty. Fill it in, or name another column with --id-column.")
        if len(id) > MAX_ID:
            raise Refusal(f"{where}: the id is longer than {MAX_ID} characters.")
        if re.fullmatch(r"[0-9][.,][0-9]+E\+[0-9]+", id, re.IGNORECASE):
            raise Refusal(
                f"{where}: a spreadsheet has rounded the id to {id}. Format that column as text, and save again."
            )
        if set(id) & set(";`"):
            raise Refusal(f"{where}: the id {id!r} cannot be read. Save the list again, as CSV in UTF-8.")
        if (first := seen.setdefault(id.casefold(), line)) != line:
            raise Refusal(f"{where}: the id {id!r} is repeated. It is also on line {first}.")


def _restore_ids(rows: Sequence[list[str]], column: int, known: Sequence[Student]) -> None:
    """Where a spreadsheet has made 7 of a known 007, put the 007 back."""
    listed = {cells[column] for cells in rows}
    new = listed - {student.id for student in known}
    unlisted = [student.id for student in known if student.id not in listed]
    for cells in rows:
        fitting = [id for id in unlisted if cells[column] in new and same_id(id, cells[column])]
        if len(fitting) == 1:
            print(f"The id {cells[column]} is taken for {fitting[0]}, as the work was set before.")
            cells[column] = fitting[0]
            unlisted.remove(fitting[0])

"""Read CSV and .xlsx files as spreadsheets save them, and write CSV files that they can open."""

import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from seirs_tools.decoding import decode
from seirs_tools.errors import Refusal, need_book_extra

MAX_BYTES = 5_000_000
TITLE_LINES = 50  # the most that may stand above a header
DELIMITERS = ",;\t|"

_FORMULA = ("=", "+", "-", "@")


@dataclass(frozen=True)
class Table:
    """A header, and the rows under it that are not empty, by their lines. Each is as wide as the header."""

    header: list[str]
    rows: dict[int, list[str]]
    delimiter: str = ","


def read(file: Path, columns: Sequence[str], advice: str = "") -> Table:
    """The table whose header has one of these columns, in any letter case. Titles may stand above it."""
    with file.open("rb") as stream:
        data = stream.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise Refusal(f"{file} is larger than {MAX_BYTES // 1_000_000} MB, the limit for a table.")
    is_workbook = data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))
    texts = _sheets(data, file) if is_workbook else [decode(data, errors="replace").rstrip("\x1a\0")]
    for text in texts:
        lines = re.sub(r"\r+\n?", "\n", text).split("\n")
        for k, line in enumerate(lines[:TITLE_LINES]):
            splits = {mark: [clean(cell) for cell in _cells(line, mark)] for mark in DELIMITERS}
            fitting = [mark for mark, cells in splits.items() if set(columns) & set(map(str.casefold, cells))]
            if fitting:
                delimiter = max(fitting, key=lambda mark: len(splits[mark]))
                header = splits[delimiter]
                return Table(header, _rows(file, lines, k + 1, delimiter, len(header)), delimiter)
    first = "".join(texts).strip().partition("\n")[0].strip()
    check_legible([first], str(file))
    message = f"{file} needs a header with the column {columns[0]!r}. Its first line is {first[:100]!r}. {advice}"
    raise Refusal(message.strip())


def check_legible(cells: Iterable[str], where: str, formats: str = '"CSV UTF-8"') -> None:
    """Refuse text that was not in Unicode. `read` leaves that to its caller, who may not need such a cell."""
    for cell in cells:
        if "\ufffd" in cell:
            raise Refusal(f"{where}: {cell[:60]!r} is not in UTF-8, so its letters are unknown. Save it as {formats}.")


def _sheets(data: bytes, file: Path) -> list[str]:
    """Each visible sheet of a workbook, as the text of a CSV file."""
    need_book_extra("openpyxl")
    import openpyxl

    try:
        if sum(member.file_size for member in ZipFile(io.BytesIO(data)).infolist()) > 10 * MAX_BYTES:
            raise ValueError("it unpacks to too much")
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [_as_csv(sheet) for sheet in workbook.worksheets if sheet.sheet_state == "visible"]
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise Refusal(f"{file} cannot be read as an .xlsx workbook. Save it as CSV UTF-8.") from error


def _as_csv(sheet: Any) -> str:
    sheet.reset_dimensions()  # some programs state too few rows
    stream = io.StringIO()
    csv.writer(stream).writerows([_shown(cell) for cell in row] for row in sheet.iter_rows())
    return stream.getvalue()


def _shown(cell: Any) -> str:
    """A cell as the spreadsheet shows it. The format 00000 gives a number its leading zeros."""
    if isinstance(cell.value, int | float) and cell.value == int(cell.value):
        return str(int(cell.value)).zfill(len(cell.number_format) if set(cell.number_format) == {"0"} else 0)
    return "" if cell.value is None else str(cell.value)


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _rows(file: Path, lines: Sequence[str], skipped: int, delimiter: str, width: int) -> dict[int, list[str]]:
    reader = csv.reader((f"{line}\n" for line in lines[skipped:]), delimiter=delimiter, skipinitialspace=True)
    rows = {}
    start = skipped + 1
    try:
        for cells in reader:
            if skipped + reader.line_num == len(lines) and start < len(lines) and cells[-1].endswith("\n"):
                raise csv.Error("a quotation mark is never closed")
            cells = [clean(cell) for cell in cells] + [""] * width
            if any(cells[width:]):
                raise csv.Error("it has more cells than the header. Put a text with a comma in quotation marks")
            if any(cells):
                rows[start] = cells[:width]
            start = skipped + reader.line_num + 1
    except csv.Error as error:
        raise Refusal(f"{file}, line {start}: {error}.") from None
    return rows


def clean(cell: str) -> str:
    """A cell's text, without the marks that keep it text in a spreadsheet."""
    cell = unicodedata.normalize("NFC", re.sub("[\ufeff\u200b]", "", cell)).strip()
    if quoted := re.fullmatch(r'="([^"]*)"', cell):
        return quoted[1]
    return cell[1:] if re.match(r"'[=+\-@0-9]", cell) else cell


def same_text(saved: str, ours: str) -> bool:
    """Whether a spreadsheet could have saved our text so. In an old code page, Łukasz becomes ?ukasz."""
    if len(saved) != len(ours):
        return saved == clean(ours)
    return all(a == b or (a in "?\ufffd" and not b.isascii()) for a, b in zip(saved, ours, strict=True))


def written(rows: Iterable[Sequence[object]], delimiter: str = ",", quoted: bool = False) -> bytes:
    """A CSV file. Its byte-order mark lets a spreadsheet read Greek letters, and no text in it is a formula."""
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, quoting=csv.QUOTE_ALL if quoted else csv.QUOTE_MINIMAL)
    writer.writerows([_as_text(cell) for cell in row] for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def _as_text(cell: object) -> object:
    is_number = isinstance(cell, str) and re.fullmatch(r"-[0-9.,]*(e[+-]?[0-9]+)?", cell)
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA) and not is_number else cell

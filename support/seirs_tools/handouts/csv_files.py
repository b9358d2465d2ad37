"""Read and write CSV files, as spreadsheets save and open them."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from seirs_tools.decoding import decode
from seirs_tools.errors import Refusal

MAX_BYTES = 5_000_000
DELIMITERS = ",;\t|"

_FORMULA = ("=", "+", "-", "@")


@dataclass(frozen=True)
class Table:
    """A header, and the rows under it that are not empty, each with its line."""

    header: list[str]
    rows: list[tuple[int, list[str]]]
    delimiter: str = ","


def read(file: Path, column: str) -> Table:
    """The table whose header has this column, in any letter case. Titles may stand above it."""
    with file.open("rb") as stream:
        data = stream.read(MAX_BYTES + 1)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise Refusal(f"{file} is a spreadsheet's own file. Save it as CSV.")
    if len(data) > MAX_BYTES:
        raise Refusal(f"{file} is larger than {MAX_BYTES // 1_000_000} MB, the limit for a table.")
    text = decode(data).rstrip("\x1a\0")
    lines = re.sub(r"\r+\n?", "\n", text).split("\n")
    for k, line in enumerate(lines[:50]):
        splits = {mark: [_clean(cell) for cell in _cells(line, mark)] for mark in DELIMITERS}
        fitting = [mark for mark, cells in splits.items() if column in map(str.casefold, cells)]
        if fitting:
            delimiter = max(fitting, key=lambda mark: len(splits[mark]))
            return Table(splits[delimiter], _rows(file, lines, k + 1, delimiter), delimiter)
    first = next((line for line in lines if line.strip()), "")
    raise Refusal(f"{file} needs a header with the column {column!r}. Its first line is {first[:60]!r}.")


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _rows(file: Path, lines: Sequence[str], skipped: int, delimiter: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader((f"{line}\n" for line in lines[skipped:]), delimiter=delimiter, skipinitialspace=True)
    rows = []
    start = skipped + 1
    try:
        for cells in reader:
            if skipped + reader.line_num == len(lines) and start < len(lines) and cells[-1].endswith("\n"):
                raise csv.Error("a quotation mark is never closed")
            if any(map(_clean, cells)):
                rows.append((start, [_clean(cell) for cell in cells]))
            start = skipped + reader.line_num + 1
    except csv.Error as error:
        raise Refusal(f"{file}, line {start}: {error}.") from None
    return rows


def _clean(cell: str) -> str:
    """A cell's text, without the marks that keep it text in a spreadsheet."""
    cell = unicodedata.normalize("NFC", re.sub("[\ufeff\u200b]", "", cell)).strip()
    if quoted := re.fullmatch(r'="([^"]*)"', cell):
        return quoted[1]
    return cell[1:] if re.match(r"'[=+\-@0-9]", cell) else cell


def written(rows: Iterable[Sequence[object]], delimiter: str = ",") -> bytes:
    """A CSV file. Its byte-order mark lets a spreadsheet read Greek letters, and no text in it is a formula."""
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows([_as_text(cell) for cell in row] for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def _as_text(cell: object) -> object:
    is_number = isinstance(cell, str) and re.fullmatch(r"-[0-9.,]+(e[+-]?[0-9]+)?", cell)
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA) and not is_number else cell

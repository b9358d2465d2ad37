"""Find the files that were handed in, in folders and zip files. A zip file is read in memory, and never unpacked."""

import io
import re
import unicodedata
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from seirs_tools.errors import Refusal
from seirs_tools.marking import submissions
from seirs_tools.marking.submissions import Submission

MB = 1_000_000
MAX_BYTES = 20 * MB  # of one file
STUDENT_ZIP = 500, 100 * MB  # files, and bytes once they are unpacked
CLASS = 20_000, 2000 * MB

Opener = Callable[[], IO[bytes]]

_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)  # the last is for a password
# What systems and editors leave behind, such as .ipynb_checkpoints, and the wheel that came with the sheet
_CLUTTER = re.compile(r"(^|/)(\.[^./][^/]*/|__MACOSX/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)|\.whl$|/$")


def read(returned: Path, skipping: Path) -> list[Submission]:
    """Every file in a folder or a zip file, except those in `skipping`, if that is a folder within it."""
    if not returned.exists():
        raise Refusal(f"{returned} does not exist. Name the zip file or the folder that holds the students' work.")
    try:
        if returned.suffix.lower() == ".zip" and returned.is_file():
            with ZipFile(returned) as archive:
                return _read_all(_members(archive, ""), CLASS)
        return _read_all(_on_disk(returned, skipping.resolve()), CLASS)
    except OverflowError as error:
        raise Refusal(f"{returned} holds {error}. Mark it in parts.") from None
    except BadZipFile:
        raise Refusal(f"{returned} is not a whole zip file. Download it again.") from None


def _on_disk(returned: Path, skipping: Path) -> Iterator[tuple[str, Opener]]:
    if returned.is_file():
        yield returned.name, partial(io.FileIO, returned)
    holds_it = skipping.is_relative_to(returned.resolve())
    for file in sorted(returned.rglob("*")):
        if file.is_file() and not (holds_it and file.resolve().is_relative_to(skipping)):
            yield file.relative_to(returned).as_posix(), partial(io.FileIO, file)


def _members(archive: ZipFile, prefix: str) -> Iterator[tuple[str, Opener]]:
    def opened(member: ZipInfo) -> IO[bytes]:
        if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise BadZipFile("Python would unpack the other kinds with no limit.")
        return archive.open(member)

    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        yield prefix + member.filename.replace("\\", "/"), partial(opened, member)


def _read_all(files: Iterable[tuple[str, Opener]], limit: tuple[int, int]) -> list[Submission]:
    """It raises OverflowError as soon as there are too many files, or too many bytes."""
    most_files, most_bytes = limit
    found = []
    size = 0
    for name, opener in files:
        if _CLUTTER.search(name):
            continue
        for each in _read_one(printable(name), opener):
            found.append(each)
            size += MAX_BYTES if each.fault.startswith("oversized") else len(each.data)
        if len(found) > most_files or size > most_bytes:
            raise OverflowError(f"over {most_files:,} files or {most_bytes // MB:,} MB")
    return found


def _read_one(name: str, opener: Opener) -> list[Submission]:
    """The file itself or, if it is a student's zip file, those in it."""
    is_zip = name.lower().endswith(".zip")
    largest = STUDENT_ZIP[1] if is_zip else MAX_BYTES
    if is_zip and ".zip/" in name.lower():
        return [submissions.read(name, fault="zipped too many times")]
    try:
        with opener() as stream:
            data = stream.read(largest + 1)
        if len(data) > largest:  # its start may say whose it is
            return [submissions.read(name, data[:MB], f"oversized (over {largest // MB} MB)")]
        if is_zip:
            return _read_all(_members(ZipFile(io.BytesIO(data)), f"{name}/"), STUDENT_ZIP)
    except OverflowError as error:
        return [submissions.read(name, fault=f"oversized ({error})")]
    except _DAMAGE:
        return [submissions.read(name, fault="damaged, locked, or zipped by a rare method")]
    return [submissions.read(name, data)]


def printable(name: str) -> str:
    """A text that a terminal or marks.csv leaves as it is. A Mac keeps a letter and its accent apart."""
    return "".join(each if each.isprintable() else "?" for each in unicodedata.normalize("NFC", name)).strip()

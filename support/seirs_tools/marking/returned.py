"""Find the files that were handed in, in folders and zip files. A zip file is read in memory, and never unpacked."""

import io
import os
import unicodedata
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from seirs_tools.errors import Refusal

MB = 1_000_000
MAX_BYTES = 20 * MB  # of one file
MAX_DEPTH = 2  # a student's zip file, inside the platform's
STUDENT_ZIP = 500, 100 * MB  # files, and bytes once they are unpacked
CLASS = 20_000, 2000 * MB

_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)  # the last is for a password


@dataclass(frozen=True)
class File:
    """`name` is a path with slashes, which is only ever shown. A file with a `fault` may lack some of its `data`."""

    name: str
    data: bytes = b""
    fault: str = ""


def read(returned: Path, skipping: Path) -> list[File]:
    """Every file in a folder or a zip file, except hidden ones and those in the folder `skipping`."""
    if not returned.exists():
        raise Refusal(f"{returned} does not exist. Name the zip file or the folder that holds the students' work.")
    try:
        if returned.is_dir():
            return _within(CLASS, _in_folder(returned, skipping))
        if not _is_zip(returned.name):
            return _within(CLASS, _from_disk(returned, returned.name))
        with ZipFile(returned) as archive:
            return _within(CLASS, _unzipped(archive, "", depth=1))
    except OverflowError as error:
        raise Refusal(f"{returned} holds {error}. Mark it in parts.") from None
    except _DAMAGE:
        raise Refusal(f"{returned} is not a whole zip file. Download it again.") from None


def _within(limit: tuple[int, int], found: Iterator[File]) -> list[File]:
    """The files, with printable names. It raises OverflowError as soon as there are too many, or too many bytes."""
    files = []
    size = 0
    for file in found:
        files.append(replace(file, name=_printable(file.name)))
        size += MAX_BYTES if file.fault.startswith("oversized") else len(file.data)
        if len(files) > limit[0] or size > limit[1]:
            raise OverflowError(f"over {limit[0]:,} files or {limit[1] // MB:,} MB")
    return files


def _in_folder(folder: Path, skipping: Path) -> Iterator[File]:
    for parent, folders, names in os.walk(folder):
        shown = [name for name in folders if not _is_hidden(f"{name}/")]
        folders[:] = sorted(name for name in shown if Path(parent, name).resolve() != skipping.resolve())
        for name in sorted(names):
            if not _is_hidden(name):
                file = Path(parent, name)
                yield from _from_disk(file, file.relative_to(folder).as_posix())


def _from_disk(file: Path, name: str) -> Iterator[File]:
    if not file.is_file():
        yield File(name, fault="not a file")
        return
    try:
        with file.open("rb") as stream:
            data = stream.read(_largest(name) + 1)
    except OSError as error:
        yield File(name, fault=f"unreadable ({error.strerror})")
    else:
        yield from _opened(name, data, depth=0)


def _opened(name: str, data: bytes, depth: int) -> Iterator[File]:
    """The file itself or, if it is a student's zip file, those in it. `depth` counts the zip files around it."""
    if len(data) > _largest(name):
        yield File(name, data[:MB], f"oversized (over {_largest(name) // MB} MB)")  # its start may say whose it is
    elif not _is_zip(name):
        yield File(name, data)
    elif depth >= MAX_DEPTH:
        yield File(name, fault="zipped too many times")
    else:
        try:
            yield from _within(STUDENT_ZIP, _unzipped(ZipFile(io.BytesIO(data)), f"{name}/", depth + 1))
        except OverflowError as error:
            yield File(name, fault=f"oversized ({error})")
        except _DAMAGE:
            yield File(name, fault="damaged")


def _unzipped(archive: ZipFile, prefix: str, depth: int) -> Iterator[File]:
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        name = member.filename.replace("\\", "/")
        if name.endswith("/") or _is_hidden(name):
            continue
        try:
            if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                raise BadZipFile("Python would unpack the other kinds with no limit.")
            with archive.open(member) as stream:
                data = stream.read(_largest(name) + 1)
        except _DAMAGE:
            yield File(prefix + name, fault="damaged, or zipped with a password or a rare method")
        else:
            yield from _opened(prefix + name, data, depth)


def _printable(name: str) -> str:
    """A name that comes back from marks.csv as it went in. A Mac keeps a letter and its accent apart."""
    return "".join(each if each.isprintable() else "?" for each in unicodedata.normalize("NFC", name)).strip()


def _largest(name: str) -> int:
    return STUDENT_ZIP[1] if _is_zip(name) else MAX_BYTES


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def _is_hidden(path: str) -> bool:
    """What systems and editors leave behind, such as .ipynb_checkpoints, and the wheel that came with the sheet."""
    *folders, name = path.split("/")
    in_hidden = any(folder.startswith((".", "__MACOSX")) and folder.strip(".") for folder in folders)
    return (
        in_hidden or name.startswith("._") or name.endswith(".whl") or name in (".DS_Store", "Thumbs.db", "desktop.ini")
    )

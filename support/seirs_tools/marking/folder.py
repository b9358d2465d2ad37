"""The marks folder. Every command takes in what was typed, and then writes marks.csv and the reports afresh."""

import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from seirs_tools import safe_writing
from seirs_tools.errors import Refusal
from seirs_tools.handouts import scheme
from seirs_tools.marking import feedback, gradebook, kept, upgrade, work
from seirs_tools.marking.home import FILE, Home
from seirs_tools.marking.marks import Marks
from seirs_tools.marking.marksheet import Marksheet
from seirs_tools.marking.owners import Owners
from seirs_tools.marking.returned import printable
from seirs_tools.marking.submissions import Submission, checksum

POINTER = "staff/.seirs-marks-folder"


def find(course: Path, out: Path | None) -> Path:
    """The folder that is named, or else the one that was last used."""
    usual = course / "staff" / "marks"
    if out or not (course / POINTER).exists():
        return out or usual
    last = (course / (course / POINTER).read_text("utf-8")).resolve()
    if not last.is_dir() and last != usual.resolve():
        raise Refusal(f"the marks were in {last}, which is gone. Name their folder with --out.")
    return last


@contextmanager
def opened(course: Path, out: Path, arrived: Sequence[Submission] = ()) -> Iterator["Folder"]:
    """The marks, once these files have arrived. They are saved on leaving, and other commands wait meanwhile."""
    work_set = scheme.read(course)
    try:
        home = Home(out)
        with closing(home.db):
            folder = Folder(out, work_set, home, arrived)
            yield folder
            folder.save()
    except sqlite3.Error as error:
        raise Refusal(f"{out / FILE} cannot be used: {error}.") from None
    course, out = course.resolve(), out.resolve()
    place = os.fsencode(os.path.relpath(out, course) if out.drive == course.drive else out)
    if _contents(course / POINTER) != place:
        (course / POINTER).write_bytes(place)


class Folder:
    """A class's work and marks, with what was typed in marks.csv."""

    def __init__(self, out: Path, work_set: scheme.Scheme, home: Home, arrived: Sequence[Submission]) -> None:
        self.out, self.work_set, self.home = out, work_set, home
        self.sheet = Marksheet(out / "marks.csv", work_set, home)
        upgrade.take_folder(out, home, work_set, self.sheet.overruling)
        tokens = home.recall("tokens") or {}
        for entry in work_set.entries:
            if tokens.setdefault(entry.student.id, entry.token) != entry.token:
                raise Refusal(f"{out} holds the marks of other coursework. Choose another --out.")
        home.remember("tokens", tokens)

        owners = Owners(work_set)
        owned, self.notes = owners.sort_out(arrived)
        self.works = {}
        for entry in work_set.entries:
            self.notes += kept.add(out, home, entry, owned[entry.student.id])
            self.works[entry.student.id] = work.Work(entry, kept.files(out, home, entry))
        work.examine(self.works, owners)
        self.as_read = _contents(self.sheet.file)
        if self.as_read:
            self.notes += self.sheet.take(self.works)
        for id, each in self.works.items():
            upgrade.use_earlier_marks(home, id, each)
        self.no_gradebook = ""
        self.on_gradebook: list[str] = []

    def progress(self) -> str:
        """What is worth knowing, and how much is left to do."""
        waiting = sum(len(each.waiting) for each in self.marks.values())
        final = sum(each.is_final for each in self.marks.values())
        counts = f"Marks to give: {waiting}. Final totals: {final} of {len(self.marks)}."
        return "\n".join(map(printable, [*self.notes, self.no_gradebook, counts])).strip()

    def save(self) -> None:
        """Write it all. Wherever this is killed, nothing typed is lost, and no old gradebook is left to upload."""
        self.marks = {id: Marks(each, self.home) for id, each in self.works.items()}
        marks = list(self.marks.values())
        table = self.sheet.written(marks)
        reports = {f"feedback/{each.student.file}.txt": feedback.written(each).encode() for each in marks}
        for name in safe_writing.edited(self.out, reports):
            edited = (self.out / name).read_bytes()
            aside = f"edited/{Path(name).stem}-{checksum([edited])}.txt"
            self._write({aside: edited})
            self.notes.append(f"your edited {name} is now {aside}. Type comments on the page, or in marks.csv")
        try:
            reports[gradebook.FILE], self.on_gradebook = gradebook.written(self.work_set, marks, self.home)
        except Refusal as error:
            self.no_gradebook = f"there is no gradebook, since {error}"
        (self.out / gradebook.FILE).unlink(missing_ok=True)
        self.home.db.commit()
        self._write(reports)
        try:
            if _contents(self.sheet.file) == self.as_read:  # or it was saved just now, and is read next time
                self._write({self.sheet.file.name: table})
        except PermissionError:
            self.notes.append(f"{self.sheet.file} is locked, so it does not show the latest marks. They are safe")

    def _write(self, files: dict[str, bytes]) -> None:
        changed = {name: content for name, content in files.items() if _contents(self.out / name) != content}
        safe_writing.write_all(self.out, changed, merged=changed)


def _contents(file: Path) -> bytes:
    return file.read_bytes() if file.is_file() else b""

"""The marks folder. Every command takes in what was typed, and then writes marks.csv and the reports afresh."""

import os
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from hashlib import sha256
from pathlib import Path

from seirs_tools.errors import Refusal
from seirs_tools.handouts import scheme
from seirs_tools.handouts.scheme import Scheme
from seirs_tools.marking import feedback, gradebook, upgrade
from seirs_tools.marking.home import FILE, Home, Row
from seirs_tools.marking.kept import Kept
from seirs_tools.marking.marks import Marks
from seirs_tools.marking.marksheet import Marksheet
from seirs_tools.marking.owners import Owners
from seirs_tools.marking.submissions import Submission
from seirs_tools.marking.work import Work, examine

POINTER = "staff/.seirs-marks-folder"


def find(course: Path, out: Path | None = None) -> Path:
    """The folder that is named, or else the one that was last used."""
    if out or not (course / POINTER).exists():
        return out or course / "staff" / "marks"
    last = (course / (course / POINTER).read_text("utf-8")).resolve()
    if not last.is_dir() and last != (course / "staff" / "marks").resolve():
        raise Refusal(f"the marks were in {last}, which is gone. Name their folder with --out.")
    return last


@contextmanager
def opened(course: Path, out: Path, arrived: Sequence[Submission] = ()) -> Iterator["Folder"]:
    """The marks of the work that was set in `course`, once these files have arrived. Other commands wait meanwhile."""
    work_set = scheme.read(course)
    try:
        home = Home(out)
        with closing(home.db):
            yield Folder(course, out, work_set, home, arrived)
    except sqlite3.Error as error:
        raise Refusal(f"{out / FILE} cannot be used: {error}.") from None


class Folder:
    """A class's work and marks, with what was typed in marks.csv. Nothing reaches the disk before `save`."""

    def __init__(self, course: Path, out: Path, work_set: Scheme, home: Home, arrived: Sequence[Submission]) -> None:
        self.course, self.out, self.work_set, self.home = course, out, work_set, home
        self.owners = Owners(work_set)
        self.sheet = Marksheet(out, work_set)
        self.kept = Kept(out, home.settings.setdefault("work", upgrade.index(out)))
        if "tokens" not in home.settings and (out / upgrade.RECORD).exists():
            upgrade.take_folder(out, home, self.sheet, self._examine({}))
        tokens = home.settings.setdefault("tokens", {})
        if any(tokens.setdefault(entry.student.id, entry.token) != entry.token for entry in work_set.entries):
            raise Refusal(f"{out} holds the marks of other coursework. Choose another --out.")
        owned, strays = self.owners.sort_out(arrived)
        self.works = self._examine(owned)
        self._add_up()
        typed = self.sheet.take(home, {work.entry.student.id: work.checksums for work in self.works})
        self.notes = [*strays, *self.kept.notes, *typed]
        for work in self.works:
            upgrade.recall(home, work)
        self._add_up()
        self.no_gradebook = ""
        self.on_gradebook: list[str] = []

    def progress(self) -> str:
        marks = self.marks.values()
        waiting, final = sum(len(each.waiting) for each in marks), sum(each.is_final for each in marks)
        return f"Marks to give: {waiting}. Final totals: {final} of {len(marks)}."

    def save(self) -> None:
        """Write it all. Wherever this is killed, nothing typed is lost, and no old gradebook is left to upload."""
        table = self.sheet.written(self._add_up())
        try:
            upload, self.on_gradebook = gradebook.written(self.work_set, [*self.marks.values()], self.home.settings)
        except Refusal as error:
            upload, self.no_gradebook = b"", f"there is no gradebook, since {error}"
        if _contents(self.out / gradebook.FILE) != upload:
            (self.out / gradebook.FILE).unlink(missing_ok=True)
        for name, content in self.kept.new.items():
            _write(self.out / name, content)
        course, out = self.course.resolve(), self.out.resolve()
        _write(course / POINTER, os.fsencode(os.path.relpath(out, course) if out.drive == course.drive else out))
        self.home.commit()
        (self.out / upgrade.RECORD).unlink(missing_ok=True)
        try:
            if _contents(self.sheet.file) == self.sheet.as_read:  # or it was saved just now, and is read next time
                _write(self.sheet.file, table)
        except PermissionError:
            self.notes.append(f"{self.sheet.file} is locked, so it does not show the latest marks. They are safe")
        for each in self.marks.values():
            self._write_feedback(f"feedback/{each.student.file}.txt", feedback.written(each).encode())
        if upload:
            _write(self.out / gradebook.FILE, upload)
        self.home.commit()

    def _examine(self, arrived: Mapping[str, Sequence[Submission]]) -> list[Work]:
        files = {e.student.id: self.kept.update(e, arrived.get(e.student.id, [])) for e in self.work_set.entries}
        return examine(files, self.owners)

    def _add_up(self) -> list[Row]:
        """Work out the `marks`, and return the rows of marks.csv."""
        self.marks = {work.entry.student.id: Marks(work, self.home) for work in self.works}
        return [m.row() | {"version": self.home.show(id, m.row(), m.work.checksums)} for id, m in self.marks.items()]

    def _write_feedback(self, name: str, content: bytes) -> None:
        """A file that the lecturer has edited is first put aside."""
        sums = self.home.settings.setdefault("feedback", {})
        old = _contents(self.out / name)
        if old and old != content and (found := sha256(old).hexdigest()) != sums.get(name):
            aside = self.out / "edited" / f"{Path(name).stem}-{found[:8]}.txt"
            _write(aside, old)
            self.notes.append(f"your edited {name} is now {aside}. Type comments on the page, or in marks.csv")
        _write(self.out / name, content)
        sums[name] = sha256(content).hexdigest()


def _contents(file: Path) -> bytes | None:
    return file.read_bytes() if file.is_file() else None


def _write(file: Path, content: bytes) -> None:
    """Whole or not at all."""
    if _contents(file) != content:
        file.parent.mkdir(parents=True, exist_ok=True)
        draft = file.with_name(".seirs-draft")
        draft.write_bytes(content)
        draft.replace(file)

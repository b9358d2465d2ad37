"""`seirs mark`: compare the answers that students saved with their marking scheme."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from seirs_lib.chapter.markup import plain
from seirs_tools import safe_writing
from seirs_tools.errors import Refusal
from seirs_tools.handouts import scheme
from seirs_tools.handouts.exercises import Part, precision
from seirs_tools.handouts.scheme import Entry
from seirs_tools.marking import marksheet, submissions
from seirs_tools.marking.marksheet import Row
from seirs_tools.marking.submissions import Submission


@dataclass
class Work:
    """What one student handed in: the file that is marked, if there is one, and what was amiss."""

    entry: Entry
    files: list[str]
    marked: Submission | None = None
    faults: list[str] = field(default_factory=list)


def mark(folder: Path, returned: Path, out: Path) -> None:
    """Write marks.csv and each student's feedback, and say what needs the lecturer's eye."""
    entries = scheme.read(folder).entries
    if not returned.is_dir():
        raise Refusal(f"{returned} is not a folder. Put the returned notebooks in one, and unpack any archive.")
    if out.resolve() == returned.resolve() or out.resolve().is_relative_to((folder / "students").resolve()):
        raise Refusal(f"the marks must not go among the students' files in {out}. Choose another --out.")
    typed = marksheet.typed_in(out, entries)
    owned, notes = _sort_out(list(submissions.read_all(returned, skipping=out)), entries)
    works = [_work(entry, owned[entry.token]) for entry in entries]
    rows = [_row(work, typed.cells.get(work.entry.student.id, {})) for work in works]

    files = marksheet.files(entries, rows, typed)
    for work, row in zip(works, rows, strict=True):
        student = work.entry.student
        notes += [f"{student.label}: {note}" for note in (*work.faults, *_doubtful(row, work.entry.parts))]
        name = f"feedback/{student.file}.txt"
        if safe_writing.is_free(out, name):
            files[name] = _feedback(work, row).encode()
        else:
            notes.append(f"{out / name} was edited, so it is left as it is")
    notes += [f"the row {row.get('id', '')!r} of marks.csv is not in the class, and is kept" for row in typed.rows]
    notes += [f"marks.csv had no column for {id}, so it has a new one" for id in typed.lost_columns]
    safe_writing.write_all(out, files, merged=[marksheet.FILE, marksheet.RECORD])

    for note in notes:
        print("".join(character if character.isprintable() else "?" for character in note))
    print(f"Marked {sum(work.marked is not None for work in works)} of {len(works)} students.")
    if kept := sum(map(len, typed.cells.values())):
        print(f"Kept {kept} cells that you typed.")
    if by_hand := [part.id for part in entries[0].parts if part.value is None]:
        print(f"Type in the marks for {', '.join(by_hand)}. Then run this again, to add them to the totals.")
    print(f"Marks: {out / marksheet.FILE}\nFeedback: {out / 'feedback'}")


def _sort_out(found: Sequence[Submission], entries: Sequence[Entry]) -> tuple[dict[str, list[Submission]], list[str]]:
    """Each sheet's files, and a note on each file that is nobody's."""
    owned: dict[str, list[Submission]] = {entry.token: [] for entry in entries}
    notes = []
    for each in found:
        owners = [entry for entry in entries if entry.token in each.tokens]
        if not each.tokens:  # the student deleted that line, but their numbers tell
            owners = [entry for entry in entries if _has_numbers(each, entry)]
        if len(owners) == 1:
            owned[owners[0].token].append(each)
        elif owners:
            notes.append(f"{each.file}: not marked, as it fits {' and '.join(entry.student.id for entry in owners)}")
        else:
            why = (
                "from other coursework, or from someone not in the class"
                if each.tokens
                else "it does not show whose it is"
            )
            notes.append(f"{each.file}: not marked; {each.fault or why}")
    return owned, notes


def _has_numbers(found: Submission, entry: Entry) -> bool:
    return all(found.given.get(name) == value for name, value in entry.given.items())


def _work(entry: Entry, found: Sequence[Submission]) -> Work:
    work = Work(entry, [each.file for each in found])
    work.faults = [f"{each.fault}: {each.file}" for each in found if each.fault] if found else ["missing"]
    sound = [each for each in found if not each.fault]
    if not sound:
        return work
    if len(sound) > 1:
        names = ", ".join(each.file for each in sound)
        if any(each.answers != sound[0].answers for each in sound):
            work.faults.append(f"duplicated, with different answers: {names}. None is marked until only one is left")
            return work
        work.faults.append(f"duplicated, with the same answers: {names}")
    work.marked = sound[0]
    unsaved = [part.id for part in entry.parts if work.marked.answers.get(part.id, 0) is None]
    if not work.marked.was_run:
        work.faults.append(f"not run: {work.marked.file}. Only numbers that were typed into their slots are marked")
    if unsaved:
        work.faults.append(f"no result was saved for {', '.join(unsaved)}")
    if conflicts := [part.id for part in entry.parts if part.id in work.marked.conflicts]:
        work.faults.append(f"more than one answer to {', '.join(conflicts)}. The one in the slot is marked")
    if work.marked.given and not _has_numbers(work.marked, entry):
        work.faults.append("the numbers in `given` were changed. It is marked against those that were set")
    return work


def _judged(work: Work, part: Part) -> tuple[str, str]:
    """A part's mark, and a word on it. The mark is empty where the lecturer must decide."""
    if part.value is None:
        return "", "marked by hand"
    if work.marked is None:
        return "", "not marked"
    if part.id not in work.marked.answers:
        return "0", "blank"
    answer = work.marked.answers[part.id]
    if answer is None:
        return "", "no result was saved: the cell was not run, or it failed"
    if scheme.is_right(answer, part):
        return f"{part.marks:g}", "right"
    return "0", f"wrong: {answer:.8g} is not right ({precision(part)})"


def _row(work: Work, typed: Row) -> Row:
    student = work.entry.student
    row = {"id": student.id, "name": student.name}
    row |= {part.id: _judged(work, part)[0] for part in work.entry.parts}
    row |= {"status": "; ".join(work.faults) or "ok", "file": "; ".join(work.files)}
    row |= typed
    row.setdefault("total", marksheet.total(row, work.entry.parts))
    return row


def _doubtful(row: Row, parts: Sequence[Part]) -> Iterator[str]:
    """Typed cells that may be slips. They stay as they are."""
    for part in parts:
        given = marksheet.number(row[part.id])
        if row[part.id] and given is None:
            yield f"{row[part.id]!r} under {part.id} is not a number, and is not in the total"
        elif given is not None and not 0 <= given <= part.marks:
            yield f"{row[part.id]} under {part.id} lies outside 0 to {part.marks:g}"
    if row["total"] != (added := marksheet.total(row, parts)):
        yield f"your total, {row['total']}, is kept. The marks add up to {added or 0}"


def _feedback(work: Work, row: Row) -> str:
    parts = work.entry.parts
    lines = [work.entry.student.label, *(f"Note: {fault}." for fault in work.faults), ""]
    for part in parts:
        found, words = _judged(work, part)
        if part.value is not None and row[part.id] != found:
            words += "; the mark was set by hand"
        name = f" ({plain(part.name)})" if part.name else ""
        lines.append(f"{part.id:4}{row[part.id] or '–':>4} of {part.marks:g}   {words}{name}")
    waiting = sum(part.marks for part in parts if not row[part.id])
    lines += ["", f"Total: {row['total'] or '–'} of {sum(part.marks for part in parts):g}"]
    if waiting:
        lines.append(f"Parts worth {waiting:g} have no mark yet.")
    return "\n".join(lines) + "\n"

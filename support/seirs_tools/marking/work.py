"""What each student handed in, what was amiss with it, and whether its numbers are right."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

from seirs_tools.handouts import platforms, scheme
from seirs_tools.handouts.exercises import Part, precision
from seirs_tools.handouts.scheme import Entry
from seirs_tools.marking import pieces
from seirs_tools.marking.owners import Owners, has_numbers
from seirs_tools.marking.submissions import Submission, checksum

TOTAL = "overrule total"


def column(part: Part) -> str:
    """Where a part's mark is typed."""
    return part.id if part.value is None else f"overrule {part.id}"


@dataclass
class Work:
    """One student's files, and the one that is marked, if there is one."""

    entry: Entry
    files: list[Submission]
    marked: Submission | None = None
    status: list[str] = field(default_factory=list)  # for staff alone: it names files, and other students
    told: list[str] = field(default_factory=list)  # for the student
    earlier: Mapping[str, str] = field(default_factory=dict)  # the row, if it was marked when no copies were kept

    @property
    def handed_in(self) -> list[Submission]:
        """It leaves out text files, since Blackboard's receipts change from one download to the next."""
        return [each for each in self.files if each.cells or not each.name.endswith(".txt")]

    @cached_property
    def checksums(self) -> dict[str, str]:
        """For each column of typed marks, a checksum of the work that it rests on. A scan may bear on any part."""
        parts = self.entry.parts
        scans = [each.checksum.encode() for each in self.handed_in if not each.cells]
        notebooks = [list(_contents(each, parts)) for each in self.files if each.cells]
        sums = {column(part): checksum([*scans, *(each[k] for each in notebooks)]) for k, part in enumerate(parts)}
        return sums | {TOTAL: checksum(map(str.encode, sums.values()))}

    def note(self, fault: str, file: str = "") -> None:
        """A fault that the student is told of too, without the file's name."""
        self.told.append(fault)
        self.status.append(f"{fault}: {file}" if file else fault)


def _contents(notebook: Submission, parts: Sequence[Part]) -> Iterator[bytes]:
    """For each part: what stands under it, and whatever in its exercise or before the first names no part."""
    cut = list(pieces.cut(notebook.cells, [part.id for part in parts], {}))
    for part in parts:
        near = [each for each in cut if each.exercise in (0, pieces.exercise_of(part.id))]
        own = [each.source for each in near if each.part == part.id]
        is_blank = own and not any(own)  # then its answer may be under another prompt
        found = [each.contents for each in near if each.source and (is_blank or each.part in ("", part.id))]
        yield json.dumps([found, notebook.answers.get(part.id)]).encode()


def examine(files: Mapping[str, list[Submission]], owners: Owners) -> list[Work]:
    """Everyone's work, from their files by id. A notebook that points to two students is marked for neither."""
    works = {entry.student.id: Work(entry, files[entry.student.id]) for entry in owners.entries}
    mixed_up = []
    for work in works.values():
        sound = []
        for each in work.files:
            clues = owners.clues(each)
            involved = dict.fromkeys(id for ids in clues.values() for id in ids)
            if len(involved) > 1:
                words = ", ".join(f"{clue} of {' and '.join(ids)}" for clue, ids in clues.items())
                mixed_up += [(id, f"mixed up: {each.name} has {words}, and is not marked") for id in involved]
            elif each.cells:
                sound.append(each)
        _choose(work, sound)
    for id, words in mixed_up:
        works[id].status.append(words)
    _name_strangers(list(works.values()), owners)
    return list(works.values())


def _choose(work: Work, sound: Sequence[Submission]) -> None:
    for each in work.files:
        if each.fault:
            work.note(each.fault, each.name)
    if not work.files:
        work.note("missing")
    elif not any(each.cells or each.fault for each in work.files):
        work.note("no notebook with answers was handed in")
    if any(platforms.is_late(each.name) for each in work.files):
        work.status.append("late, by Canvas's name for the file. Nothing is taken off")
    if len(sound) > 1:
        names = ", ".join(each.name for each in sound)
        if any(each.answers != sound[0].answers for each in sound):
            work.status.append(f"duplicated, with different answers: {names}. None is marked until you choose one")
            return
        work.status.append(f"duplicated, with the same answers: {names}")
    if sound:
        work.marked = sound[0]
        _check_answers(work, sound[0])


def _check_answers(work: Work, marked: Submission) -> None:
    ids = [part.id for part in work.entry.parts]
    if not marked.was_run and any(part.value is not None for part in work.entry.parts):
        work.note("not run, so only numbers that were typed into their slots are marked", marked.name)
    if unsaved := [id for id in ids if marked.answers.get(id, 0) is None]:
        work.note(f"no result was saved for {', '.join(unsaved)}")
    for id in ids:
        if id in marked.conflicts and marked.answers[id] is not None:
            work.note(f"more than one answer to {id}, of which {marked.answers[id]:.8g} is marked")
    if marked.given and not has_numbers(marked, work.entry):
        work.note("the numbers in `given` were changed. It is marked against those that were set")
    elif not marked.given and not marked.tokens:
        work.note("it is not on the sheet that was set")


def _name_strangers(works: Sequence[Work], owners: Owners) -> None:
    """If the list accounts for the platform's other names, then one that it lacks may be somebody else's."""
    named = [(work, work.marked.name) for work in works if work.marked and platforms.sender(work.marked.name)]
    unknown = [(work, name) for work, name in named if not owners.knows(platforms.sender(name))]
    if len(unknown) < len(named):
        for work, name in unknown:
            work.status.append(f"handed in under a name that the list does not have: {name}")


def judged(work: Work, part: Part) -> tuple[str, str]:
    """A part's mark, and a word on it. The mark is empty where the lecturer must decide."""
    if part.value is None:
        return "", "marked by hand"
    if mark := work.earlier.get(part.id):
        return mark, "right" if mark == f"{part.marks:g}" else "wrong or blank"
    if not work.marked:
        return "", "not marked"
    if part.id not in work.marked.answers:
        return "0", "blank"
    answer = work.marked.answers[part.id]
    if answer is None:
        return "", "no result was saved: the cell was not run, or it failed"
    if scheme.is_right(answer, part):
        return f"{part.marks:g}", "right"
    if _is_rounded(answer, part):
        return "0", f"wrong: {answer:.8g} is only rounded too far. It must be right {precision(part)}"
    if part.value and (scheme.is_right(answer / 100, replace(part, absolute=0)) or _is_rounded(answer / 100, part)):
        return "0", f"wrong: {answer:.8g} looks like a percentage. Divide it by 100"
    return "0", f"wrong: {answer:.8g} is not right ({precision(part)})"


def _is_rounded(answer: float, part: Part) -> bool:
    """Whether the right value, rounded to as many digits as the answer has, is the answer. It must also be near."""
    if not scheme.is_right(answer, replace(part, tolerance=0.05)):
        return False
    written = Decimal(f"{answer:.12g}").normalize()
    return Decimal(f"{part.value:.{len(written.as_tuple().digits)}g}") == written

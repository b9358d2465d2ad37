"""What each student handed in, what was amiss with it, and whether its numbers are right."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from seirs_tools.handouts import platforms
from seirs_tools.handouts.exercises import Part, precision
from seirs_tools.handouts.scheme import Entry, is_right
from seirs_tools.marking import pieces
from seirs_tools.marking.owners import Owners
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
    earlier: dict[str, str] = field(default_factory=dict)  # the row, if it was marked when no copies were kept

    @property
    def handed_in(self) -> list[Submission]:
        """It leaves out text files, since Blackboard's receipts change from one download to the next."""
        return [each for each in self.files if each.cells or not each.name.endswith(".txt")]

    @cached_property
    def checksums(self) -> dict[str, str]:
        """For each column of typed marks, a checksum of the work that it rests on. A scan may bear on any part."""
        scans = [each.checksum.encode() for each in self.handed_in if not each.cells]
        contents = {column(part): list(scans) for part in self.entry.parts}
        for notebook in (each for each in self.files if each.cells):
            cut = list(pieces.cut(notebook.cells, self.entry.parts))
            for part in self.entry.parts:
                texts = [*pieces.behind(part, cut), notebook.answers.get(part.id)]
                contents[column(part)].append(json.dumps(texts).encode())
        sums = {name: checksum(each) for name, each in contents.items()}
        return sums | {TOTAL: checksum(map(str.encode, sums.values()))}

    def note(self, fault: str, file: str = "") -> None:
        """A fault that the student is told of too, without the file's name."""
        self.told.append(fault)
        self.status.append(f"{fault}: {file}" if file else fault)

    def judged(self, part: Part) -> tuple[str, str]:
        """A part's mark, and a word on it. The mark is empty where the lecturer must decide."""
        if part.value is None:
            return "", "marked by hand"
        if mark := self.earlier.get(part.id):
            return mark, "right" if mark == f"{part.marks:g}" else "wrong or blank"
        if not self.marked:
            return "", "not marked"
        if part.id not in self.marked.answers:
            return "0", "blank"
        answer = self.marked.answers[part.id]
        if answer is None:
            return "", "no result was saved: the cell was not run, or it failed"
        if is_right(answer, part):
            return f"{part.marks:g}", "right"
        if _is_rounded(answer, part):
            return "0", f"wrong: {answer:.8g} is only rounded too far. It must be right {precision(part)}"
        if part.value and (is_right(answer / 100, replace(part, absolute=0)) or _is_rounded(answer / 100, part)):
            return "0", f"wrong: {answer:.8g} looks like a percentage. Divide it by 100"
        return "0", f"wrong: {answer:.8g} is not right ({precision(part)})"


def _is_rounded(answer: float, part: Part) -> bool:
    """Whether the answer is the right value to fewer digits. It must also be near."""
    roundings = [float(f"{part.value:.{digits}g}") for digits in range(1, 12)]
    return float(f"{answer:.12g}") in roundings and is_right(answer, replace(part, tolerance=0.05))


def examine(works: dict[str, Work], owners: Owners) -> None:
    """Choose each student's notebook, and note what is amiss. One that points to two students is marked for neither."""
    for work in works.values():
        sound = []
        for each in work.files:
            clues = owners.clues(each)
            involved = {id for ids in clues.values() for id in ids}
            if len(involved) > 1:
                words = ", ".join(f"{clue} of {' and '.join(ids)}" for clue, ids in clues.items())
                for id in involved:
                    works[id].status.append(f"mixed up: {each.name} has {words}, and is not marked")
            elif each.cells:
                sound.append(each)
                if (keys := platforms.sender(each.name)) and not owners.is_plain and not owners.known_as(keys):
                    work.status.append(f"handed in under a name that the list does not have: {each.name}")
        _choose(work, sound)


def _choose(work: Work, sound: Sequence[Submission]) -> None:
    for each in work.files:
        if each.fault:
            work.note(each.fault, each.name)
    if not any(each.cells or each.fault for each in work.files):
        work.status.append("no notebook with answers" if work.files else "missing")
    if any(platforms.is_late(each.name) for each in work.files):
        work.status.append("late, by Canvas's name for the file. Nothing is taken off")
    names = ", ".join(each.name for each in sound)
    if any(each.answers != sound[0].answers for each in sound):
        work.status.append(f"duplicated, with different answers: {names}. None is marked until you choose one")
    elif sound:
        if len(sound) > 1:
            work.status.append(f"duplicated, with the same answers: {names}")
        work.marked = sound[0]
        _check_answers(work, sound[0])


def _check_answers(work: Work, marked: Submission) -> None:
    ids = [part.id for part in work.entry.parts if part.value is not None]
    if ids and not any("Answer " in cell.printed for cell in marked.cells):
        work.note("not run, so only numbers that were typed into their slots are marked", marked.name)
    if unsaved := [id for id in ids if marked.answers.get(id, 0) is None]:
        work.note(f"no result was saved for {', '.join(unsaved)}")
    for id in ids:
        if id in marked.conflicts and id not in unsaved:
            work.note(f"more than one answer to {id}, of which {marked.answers[id]:.8g} is marked")
    if marked.given and not marked.has_numbers(work.entry.given):
        work.note("the numbers in `given` were changed. It is marked against those that were set")
    elif not marked.given and not marked.tokens:
        work.note("it is not on the sheet that was set")

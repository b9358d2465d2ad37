"""The marking scheme of a class: `seirs handout --class` writes it, and `seirs mark` reads it."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from hashlib import sha256
from itertools import permutations
from pathlib import Path
from typing import Any

from seirs_lib import __version__
from seirs_tools.errors import Refusal
from seirs_tools.handouts.class_list import ClassList
from seirs_tools.handouts.exercises import Part
from seirs_tools.handouts.pdf import needs_other_fonts
from seirs_tools.handouts.student_numbers import Given
from seirs_tools.handouts.students import Student

FILE = "staff/scheme.json"
LEDGER = "staff/.seirs-files.json"
COPIED = 0.1  # the share of classmates' answers that may pass, before the lecturer is told
SOLUTIONS = "staff/solutions"
FORMAT = 1


@dataclass(frozen=True)
class Entry:
    """One student's sheet, and the version of seirs that set it."""

    student: Student
    token: str
    given: Given
    parts: list[Part]
    version: str = __version__


@dataclass(frozen=True)
class Scheme:
    """All the sheets of a class, and the list that they were made from."""

    seed: int
    entries: list[Entry]
    listed: ClassList
    title: str


def token(student: Student, given: Given, exercises: Sequence[int]) -> str:
    """What tells this sheet from the student's other sheets. Rewording an exercise does not change it."""
    return sha256(json.dumps([student.id, given, exercises], sort_keys=True).encode()).hexdigest()[:16]


def is_right(answer: float, part: Part) -> bool:
    """Whether an answer lies within the part's tolerance."""
    assert part.value is not None
    return abs(answer - part.value) <= _allowed(part) + 1e-12 * abs(part.value)


def _allowed(part: Part) -> float:
    return max(part.tolerance * (abs(part.value or 0) or 1), part.absolute)


def check_answers(entries: Sequence[Entry]) -> None:
    """Refuse answers by which right work would be marked wrong."""
    if len({tuple((part.id, part.value is None) for part in entry.parts) for entry in entries}) > 1:
        raise Refusal("the solutions call `expect` for different parts on different sheets. Each must have the same.")
    for part in (part for entry in entries for part in entry.parts):
        if part.value and 1e-19 < abs(part.value) < 1e-11 and not part.absolute:
            raise Refusal(
                f"an answer to {part.id} is {part.value:.3g}, which may be round-off that no student could match. "
                "Give its `expect` an `absolute`: 1e-9 if it stands for zero, or 1e-30 if it is truly so small."
            )


def written(scheme: Scheme) -> bytes:
    """The file's contents."""
    contents = {"format": FORMAT, **asdict(scheme)}
    for entry in contents["entries"]:
        for part in entry["parts"]:
            del part["words"]
    return json.dumps(contents, indent=1, ensure_ascii=False).encode() + b"\n"


def read(folder: Path) -> Scheme:
    """The scheme in a folder that `seirs handout --class` wrote."""
    file = folder / FILE
    if not file.is_file():
        raise Refusal(f"{folder} has no {FILE}. Name the folder that `seirs handout --class` wrote.")
    try:
        contents = json.loads(file.read_bytes())
        if contents["format"] > FORMAT:
            raise Refusal(f"{file} was written by a later version of seirs. Upgrade this one.")
        entries = [_entry(**each) for each in contents["entries"]]
        if "listed" in contents:
            listed = ClassList(**contents["listed"])
        else:  # version 1.0 kept no list
            listed = ClassList(["id", "name"], [[entry.student.id, entry.student.name] for entry in entries])
        return Scheme(int(contents["seed"]), entries, listed, contents.get("title", ""))
    except (ValueError, TypeError, KeyError):
        raise Refusal(f"{file} is damaged. Set the work again in a new folder, with the same seed.") from None


def _entry(student: dict[str, str], token: str, given: Given, parts: list[Any], version: str = "") -> Entry:
    return Entry(Student(**student), token, given, [Part(**part) for part in parts], version)


def check_kept(before: Scheme, tokens: Mapping[str, str], folder: Path) -> None:
    """Refuse new sheets, given by id and token, against which those handed out before could not be marked."""
    staying = [entry for entry in before.entries if entry.student.id in tokens]
    changed = [entry for entry in staying if entry.token != tokens[entry.student.id]]
    if changed or not staying:
        what = f"other numbers or exercises for {len(changed)} of these students" if changed else "other students"
        raise Refusal(
            f"{folder} holds sheets with {what}, and they could no longer be marked. "
            "Choose another --out, or add --replace if they were never handed out."
        )


def still_in_force(before: Scheme, entries: Sequence[Entry], is_the_books: bool) -> dict[str, Entry]:
    """By id, the earlier sheets whose answers the new `entries` would mark wrong.

    If a release has changed one of the book's exercises since, the students keep what they were given. Any other change
    is refused: it may correct a solution, or ask a new question, and only the lecturer knows which. A tighter
    tolerance is a change too, since each sheet states its own.
    """
    new = {entry.student.id: entry for entry in entries}
    kept = {}
    for old in before.entries:
        entry = new.get(old.student.id)
        if entry is None:
            continue
        moved, tightened = _changes(old, entry)
        if not (moved or tightened):
            continue
        has_same_parts = [part.id for part in old.parts] == [part.id for part in entry.parts]
        if not (is_the_books and has_same_parts and (old.version != __version__ or not moved)):
            what = f"answer to {moved[0]}" if moved else f"tolerance of {tightened[0]}"
            raise Refusal(
                f"the {what} has changed since this class was set. Add --replace if you corrected a "
                "solution, or if the sheets were never handed out. Otherwise choose another --out."
            )
        kept[old.student.id] = replace(old, student=entry.student)
    return kept


def _changes(old: Entry, new: Entry) -> tuple[list[str], list[str]]:
    """The parts whose old answer would now be wrong, and those whose tolerance is tighter."""
    was = {part.id: part for part in old.parts if part.value is not None}
    pairs = [(was[part.id], part) for part in new.parts if part.value is not None and part.id in was]
    moved = [now.id for then, now in pairs if not is_right(then.value or 0, now)]
    return moved, [now.id for then, now in pairs if _allowed(replace(now, value=then.value)) < _allowed(then)]


def warnings(entries: Sequence[Entry]) -> Iterator[str]:
    """What a lecturer should know before handing out the sheets."""
    if foreign := [entry.student.id for entry in entries if needs_other_fonts(entry.student.label)]:
        yield f"look at the PDFs of {', '.join(foreign)}. Their names show only if this machine has a font for them."
    sharing = defaultdict(list)
    for entry in entries:
        sharing[json.dumps(entry.given)].append(entry.student.id)
    for ids in sharing.values():
        if len(ids) > 1:
            yield f"these students drew the same numbers: {', '.join(ids)}."
    yield from easily_copied([entry.parts for entry in entries])


def easily_copied(sheets: Sequence[Sequence[Part]]) -> Iterator[str]:
    """A warning for each part whose answers lie so close together that a copied one would often be marked right."""
    by_id = defaultdict(list)
    for part in (part for parts in sheets for part in parts if part.value is not None):
        by_id[part.id].append(part)
    for id, parts in by_id.items():
        passes = [is_right(theirs.value or 0, mine) for mine, theirs in permutations(parts, 2)]
        if sum(passes) > max(2, COPIED * len(passes)):  # a single pair may be close by chance
            yield (
                f"a classmate's answer to {id} would be marked right {sum(passes) / len(passes):.0%} of the time. "
                "Tighten its tolerance, or let variant(rng) move it further."
            )

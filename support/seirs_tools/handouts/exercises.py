"""Find the exercises of a notebook, with their parts, marks and answers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import isclose
from string import ascii_lowercase
from typing import Any

from seirs_lib.chapter.notebook_output import EXPECTED, records
from seirs_tools.errors import Refusal
from seirs_tools.notebooks.execute import tags

RUN_BY_STUDENTS = {"handout", "coursework", "exercise"}
HIDDEN = {"staff", "variant"}

HEADING = re.compile(r"\W*(?:Exercise|Question|Problem)\s+([0-9]+)", re.IGNORECASE)
_LETTER = re.compile(r"\*\*\(([a-z])\)\*\*|^\s*\(([a-z])\)\s", re.MULTILINE)
_MARKS = re.compile(r"[\[(]\s*([0-9]*[.,]?[0-9]+)\s*(?:mark|point|pt)s?\.?\s*[\])]", re.IGNORECASE)
_MARKS_IN_OTHER_WORDS = re.compile(r"[\[(][^\[\]()]*\bmarks?\W*[\])]|[0-9]\s*marks?\b", re.IGNORECASE)
_KIND = re.compile(r"\(((?:pen|pencil|computer|browser)\b[^,;()]*)", re.IGNORECASE)
_MENTION = re.compile(r"\bExercises? ([0-9]+)")


@dataclass(frozen=True)
class Part:
    """One thing that earns marks. If it has no `value`, it is marked by hand."""

    id: str
    marks: float
    words: str = ""
    name: str = ""
    value: float | None = None
    tolerance: float = 0.0
    absolute: float = 0.0

    @property
    def exercise(self) -> int:
        return int(self.id.rstrip(ascii_lowercase))


@dataclass
class Exercise:
    """An exercise's own cells: its statement, its starter code and its solution."""

    number: int
    cells: list[Any] = field(default_factory=list)

    @property
    def statement(self) -> str:
        stated = [cell for cell in self.cells if role(cell) == "exercise" and cell.cell_type == "markdown"]
        return "\n\n".join(cell.source for cell in stated)

    @property
    def is_by_pen(self) -> bool:
        """Whether it needs no computer. Its heading says so, as in "(pen, ★)", or else it has no code at all."""
        kind = _KIND.search(self.statement.partition("\n")[0])
        if not kind:
            return all(cell.cell_type != "code" for cell in self.cells)
        return bool(re.fullmatch(r"pen(cil)?( (and|&) paper)? *", kind[1], re.IGNORECASE))


def role(cell: Any) -> str:
    """What a cell is for. The more private of two tags wins, and a cell with none has the role ""."""
    order = "solution", "variant", "staff", "coursework", "exercise", "illustration", "handout"
    return next((tag for tag in order if tag in tags(cell)), "")


def find(cells: Sequence[Any]) -> list[Exercise]:
    """The exercises, in order. A solution that comes before the first belongs to none."""
    found: list[Exercise] = []
    for cell in cells:
        if role(cell) == "exercise" and (not found or _starts_another(cell, found[-1])):
            numbered = HEADING.match(cell.source)
            following = found[-1].number + 1 if found else 1
            found.append(Exercise(int(numbered[1]) if numbered else following))
        if found and role(cell) in ("exercise", "solution"):
            found[-1].cells.append(cell)
    return found


def _starts_another(cell: Any, current: Exercise) -> bool:
    if cell.cell_type != "markdown" or _LETTER.match(cell.source):
        return False
    if numbered := HEADING.match(cell.source):
        return int(numbered[1]) != current.number or role(current.cells[-1]) == "solution"
    return role(current.cells[-1]) == "solution"


def choose(found: Sequence[Exercise], wanted: str | None) -> tuple[int, ...]:
    """The numbers that --exercises names, as in "1,3" or "2-4". No choice means all."""
    numbers = [exercise.number for exercise in found]
    if wanted is None:
        return tuple(numbers)
    chosen: set[int] = set()
    for piece in wanted.split(","):
        span = re.fullmatch(r"\s*([0-9]{1,4})\s*(?:-\s*([0-9]{1,4})\s*)?", piece)
        if not span or int(span[2] or span[1]) < int(span[1]):
            raise Refusal(f"--exercises takes numbers with commas between them, such as 1,3, got {wanted!r}.")
        chosen |= set(range(int(span[1]), int(span[2] or span[1]) + 1))
    if missing := sorted(chosen - set(numbers)):
        raise Refusal(f"there is no exercise {missing[0]}. The choices are {', '.join(map(str, numbers)) or 'none'}.")
    return tuple(number for number in numbers if number in chosen)


def check(cells: Sequence[Any], chosen: Sequence[int]) -> None:
    """Refuse a sheet that refers to an exercise which is left off it, or whose marks would not be those it states."""
    found = find(cells)
    left_out = {each.number for each in found} - set(chosen)
    found = [each for each in found if each.number in chosen]
    shown = [cell.source for cell in cells if role(cell) == "handout"] + [each.statement for each in found]
    if missing := left_out & set(map(int, _MENTION.findall(" ".join(shown)))):
        raise Refusal(f"the sheet mentions Exercise {min(missing)}. Add it to --exercises, or reword the sheet.")
    for exercise in found:
        _check_marks(exercise)


def _check_marks(exercise: Exercise) -> None:
    stated = lettered(exercise)
    for part in stated or [Part(str(exercise.number), 1, exercise.statement)]:
        if _marks(part.words, default=-1) < 0 and (unread := _MARKS_IN_OTHER_WORDS.search(part.words)):
            raise Refusal(f"the marks of {part.id}, {unread[0]!r}, cannot be read. Write them like this: [2 marks].")
    if stated:
        opening = exercise.statement[: _openings(exercise.statement)[0].start()]
        total = sum(part.marks for part in stated)
        if not isclose(promised := _marks(opening, default=total), total):
            raise Refusal(
                f"Exercise {exercise.number} has {promised:g} marks, and its parts add up to {total:g}. "
                "End each part with its own, like this: [2 marks]."
            )


def states_marks(exercise: Exercise) -> bool:
    """Whether its statement gives any marks."""
    return bool(_MARKS.search(exercise.statement))


def parts(exercise: Exercise) -> list[Part]:
    """The parts of an exercise that has been run, each with its answer if the solution gives one."""
    expected = list(records({"cells": exercise.cells}, EXPECTED))
    stated = lettered(exercise)
    if not stated:
        ids = list(dict.fromkeys(record["part"] for record in expected)) or [str(exercise.number)]
        total = _marks(exercise.statement, default=len(ids))
        stated = [Part(id, round(total / len(ids), 2)) for id in ids]
    by_id = {part.id: part for part in stated}
    for record in expected:
        id = record["part"]
        if id not in by_id or by_id[id].exercise != exercise.number:
            raise Refusal(
                f"the solution of Exercise {exercise.number} expects an answer to {id}, a part that it lacks."
            )
        if by_id[id].value is not None:
            raise Refusal(f"part {id} has two answers. Give each number a lettered part of its own.")
        by_id[id] = replace(by_id[id], **{key: value for key, value in record.items() if key != "part"})
    return list(by_id.values())


def lettered(exercise: Exercise) -> list[Part]:
    """The parts that the statement gives letters to."""
    text = exercise.statement
    letters = _openings(text)
    ends = [letter.start() for letter in letters[1:]] + [len(text)]
    found = []
    for letter, end in zip(letters, ends, strict=False):
        words = text[letter.end() : end].strip()
        found.append(Part(f"{exercise.number}{letter[1] or letter[2]}", _marks(words, default=1), words))
    return found


def _openings(text: str) -> list[re.Match[str]]:
    """Where each part starts. A mention of an earlier part starts none, nor does the (i) of an inner list."""
    found = []
    last = -1
    for match in _LETTER.finditer(text):
        place = ascii_lowercase.index(match[1] or match[2])
        if place == last + 1 or (match[1] and place > last):
            found.append(match)
            last = place
    return found


def _marks(words: str, default: float) -> float:
    stated = _MARKS.findall(words) or re.findall(r"\s\[([0-9]+)\]\s*\Z", words)
    return sum(float(marks.replace(",", ".")) for marks in stated) if stated else default


def precision(part: Part) -> str:
    """How close an answer must be, in words that say nothing of its value."""
    limits = [f"{100 * part.tolerance:g}%"] if part.tolerance else []
    limits += [f"±{part.absolute:g}"] if part.absolute else []
    return f"within {' or '.join(limits)}" if limits else "exactly"

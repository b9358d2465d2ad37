"""What Moodle, Canvas and Blackboard put in their class lists, and in the names of the files that were handed in."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

# Columns, in lower case. Any that is filled for everyone can be the id, and the first is taken.
IDS = ("id", "username", "id number", "student id", "student number", "identifier", "email address", "email")
NAMES = (
    ("name",),
    ("full name",),
    ("student",),
    ("first name", "last name"),
    ("first name", "surname"),
    ("firstname", "lastname"),
)

POINTS_ROW = "Points Possible"  # Canvas has it under the header
TEST_STUDENT = re.compile(r"Student, Test|Test Student|.*_PreviewUser", re.IGNORECASE)


@dataclass(frozen=True)
class Platform:
    """One kind of list, by patterns for its headings: those it always has, an assignment's, and those to upload."""

    name: str
    columns: tuple[str, ...]
    assignment: str
    keys: str
    advice: str = ""


WORKSHEET = Platform(
    "Moodle's grading worksheet",
    ("identifier", "grade"),
    r"(?i)(Grade)",
    r"identifier|full name|maximum grade|last modified \(grade\)",  # its importer needs the date
    "Moodle skips a grade that was modified after the worksheet was downloaded. "
    "So before each upload, download it again and give it to `seirs mark`.",
)
CANVAS = Platform(
    "a Canvas gradebook",
    ("student|lastname", "id", "section"),
    r"(.*) \([0-9]+\)",
    "student|lastname|firstname|id|sis user id|sis login id|integration id|root account|section",
)
BLACKBOARD = Platform(
    "a Blackboard gradebook",
    ("username", "last access"),
    r"(.*) \[Total Pts: .*\] *\|[0-9]+",
    "last name|first name|username",
)
MOODLE = Platform(
    "a Moodle list",
    ("first name", "email address"),
    r"[^:]+: (.*) \(Real\)",
    "first name|last name|surname|username|id number|email address",
    "Map it to a grade item with that maximum, or give the item's own with --out-of.",
)
PLAIN = Platform("a plain list", (), r"(total)", ".*")

UNNAMED = re.compile(r"anon$|participant |group|team", re.IGNORECASE)  # in place of a student's name

_MOODLE_FILE = re.compile(r"([^/]*)_([0-9]+)_assignsubmission_")  # Ada Example_9001_assignsubmission_file/
_BLACKBOARD_FILE = re.compile(r"([^/]*)_attempt_[0-9]{4}(?:-[0-9]{2}){5}")  # Week 3_aexample_attempt_2026-10-01-…
_CANVAS_FILE = re.compile(r"(?:^|/)([^/_0-9]+)_(LATE_)?([0-9]+)_[0-9]{3,}_")  # exampleada_5501_80412_work.ipynb
_CANVAS_NAME = re.compile(r"(?:^|/)(?:LATE_)?([^/_]+)_(?:LATE_)?(?:[0-9]+|(?<=anon_)\w{5})_[0-9]{3,}_")


def recognise(header: Sequence[str]) -> Platform:
    """Where a list with this header comes from."""
    for each in WORKSHEET, CANVAS, BLACKBOARD, MOODLE:
        if all(any(re.fullmatch(wanted, column.casefold()) for column in header) for wanted in each.columns):
            return each
    return PLAIN


def sender(path: str) -> tuple[str, ...]:
    """What a platform's name for a file says of the student who handed it in, the surest first."""
    if found := _MOODLE_FILE.search(path):
        return f"Participant {found[2]}", found[1]
    if found := _BLACKBOARD_FILE.search(path):
        words = found[1].split("_")  # the assignment's title and the username may both hold underscores
        return tuple("_".join(words[k:]) for k in range(1, len(words)))
    if found := _CANVAS_FILE.search(path):
        return found[3], found[1]
    return ()


def named_after(path: str) -> str:
    """Whom Moodle or Canvas has named a file after. It may be a group, whose number is no student's."""
    if found := _MOODLE_FILE.search(path):
        return f"Participant {found[2]}" if found[1].startswith("Participant") else found[1]
    return found[1] if (found := _CANVAS_NAME.search(path)) else ""


def is_late(path: str) -> bool:
    """Whether Canvas has marked a file as late."""
    return bool((found := _CANVAS_FILE.search(path)) and found[2])

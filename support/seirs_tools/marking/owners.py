"""Whose a file is. Its name, the line that the sheet came with, and its numbers each give a clue."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from seirs_tools.errors import Refusal
from seirs_tools.handouts import platforms
from seirs_tools.handouts.scheme import Scheme
from seirs_tools.marking.submissions import Submission

SHORTEST_ID = 3  # inside a longer name. The 3 of "week 3.ipynb" is nobody's id.

_KEYS = (*platforms.IDS, "sis user id", "sis login id")


class Owners:
    """The students of a class, by all that a file may know them by."""

    def __init__(self, work_set: Scheme) -> None:
        self.entries, listed = work_set.entries, work_set.listed
        self.is_plain = listed.platform is platforms.PLAIN
        self.by_key: dict[str, set[str]] = defaultdict(set)
        rows = {cells[listed.id_column]: cells for cells in listed.rows}
        columns = [k for k, column in enumerate(listed.header) if column.casefold() in _KEYS]
        for student in (entry.student for entry in self.entries):
            for key in student.id, student.name, *(rows[student.id][k] for k in columns):
                self.by_key[_squeezed(key)].add(student.id)

    def known_as(self, keys: Iterable[str]) -> set[str]:
        """The ids of those who go by the first of these keys that anyone does."""
        return next((self.by_key[key] for key in map(_squeezed, keys) if key and key in self.by_key), set())

    def sender(self, path: str) -> str:
        """The id of the student whom a file's path names, if it names just one."""
        if keys := platforms.sender(path):
            return _only(self.known_as(keys))
        pieces = posixpath.splitext(path)[0].casefold().split("/")
        words = [word for piece in pieces for word in re.split(r"[\W_]+", piece) if len(word) >= SHORTEST_ID]
        students = (entry.student for entry in self.entries)
        return _only({each.id for each in students if each.file.casefold() in [*pieces, *words]})

    def clues(self, found: Submission) -> dict[str, list[str]]:
        """The ids that each clue points to, the weightiest first."""
        stamped = [entry.student.id for entry in self.entries if entry.token in found.tokens]
        numbered = [entry.student.id for entry in self.entries if found.has_numbers(entry.given)]
        sender = self.sender(found.name)
        if len(numbered) > 1:  # they drew the same numbers
            numbered = [id for id in numbered if id in stamped] or [id for id in numbered if id == sender]
        clues = {"the file name": [sender] if sender else [], "the numbers": numbered, "the sheet": stamped}
        return {clue: ids for clue, ids in clues.items() if ids}

    def sort_out(self, found: Sequence[Submission]) -> tuple[dict[str, list[Submission]], list[str]]:
        """Each student's files by id, and a note on each file that is nobody's."""
        self._refuse_groups(found)
        tokens = {entry.token for entry in self.entries}
        holders = [next((ids[0] for ids in self.clues(each).values()), "") for each in found]
        together = defaultdict(set)
        for each, holder in zip(found, holders, strict=True):
            together[_bundle(each.name)].add(holder)
        owned = defaultdict(list)
        notes = []
        for each, holder in zip(found, holders, strict=True):
            if not holder and not each.answers and _bundle(each.name):  # a scan goes with the notebook beside it
                holder = _only(together[_bundle(each.name)] - {""})
            if each.tokens and not each.tokens & tokens:
                notes.append(f"{each.name}: not marked; from other coursework, or from someone not in the class")
            elif holder:
                owned[holder].append(each)
            else:
                notes.append(f"{each.name}: not marked; {each.fault or 'it does not show whose it is'}")
        return owned, notes

    def _refuse_groups(self, found: Sequence[Submission]) -> None:
        names = {platforms.named_after(each.name) for each in found} - {""}
        is_telling = (len(names) > 1 and not self.is_plain) or all(map(platforms.UNNAMED.match, names))
        if names and is_telling and not self.known_as(names):
            raise Refusal(
                f"no file is named after a student in the list, and one is from {min(names)!r}. A download of group "
                "work, or an anonymous one, cannot be marked. Download each student's work under their own name."
            )


def _bundle(path: str) -> str:
    """What the files that were handed in together share. Loose files share nothing."""
    return " ".join(platforms.sender(path)) or posixpath.dirname(path)


def _only(ids: set[str]) -> str:
    return min(ids) if len(ids) == 1 else ""


def _squeezed(key: str) -> str:
    """Canvas makes "exampleada" of "Example, Ada"."""
    return re.sub(r"[\W_]", "", key.casefold())

"""A theorem is a hypothesis and a conclusion. This joins them to a chapter's cases and to its verdict."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from seirs_engine.sweeps.sweep import sweep
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.claims import Chapter
from seirs_lib.chapter.comparisons import Outcome
from seirs_lib.chapter.evidence import Evidence, Trial, attempt, control, counterexample, tallied
from seirs_lib.chapter.hypotheses import AboveOne, BelowOne, Hypothesis, missed
from seirs_lib.chapter.markup import plain
from seirs_lib.chapter.notebook_output import WORKED, show


class Theorem:
    """A statement that can be tried on any case: a theorem, a lemma, or a result of our own.

    `conclusion` is a function of a case, which returns an Outcome. `given` is the hypothesis.
    """

    def __init__(
        self, chapter: Chapter, id: str, conclusion: Callable[..., Outcome], given: Hypothesis | None = None
    ) -> None:
        self.chapter = chapter
        self.id = id
        self.conclusion = conclusion
        self.given = given or {}
        chapter.stated[id] = Trial(conclusion, given)

    def sweep(self, cases: Sequence[Case], what: str = "") -> Evidence:
        """Try the conclusion on every case, in parallel. All must meet the hypothesis, and none is dropped."""
        given = self.given
        conclusion = self.conclusion
        found = sweep(lambda case: (_position(case, given), attempt(conclusion, case)), cases)
        positions, results = zip(*found, strict=True)
        return self._row(cases, positions, results, what)

    def tally(self, cases: Sequence[Case], results: Sequence[Outcome], what: str = "") -> Evidence:
        """The same for outcomes that are already known, so that theorems can share their runs."""
        given = self.given
        return self._row(cases, sweep(lambda case: _position(case, given), cases), results, what)

    def control(self, tried: str, case: Case, **change: Any) -> Evidence:
        """Try the conclusion where it must fail: outside the hypothesis, or with a `change` that makes it false."""
        return control(tried, self.conclusion(case, **change))

    def counterexample(self, case: Case, claimed: str = "", instead: str = "") -> Evidence:
        """A case that meets the hypothesis and breaks the conclusion. The words go on the errata page."""
        return counterexample(self.conclusion, case, self.given, claimed, instead)

    def verdict(self, summary: str, *evidence: Evidence, kind: str | None = None) -> None:
        """Show the verdict that follows from the worked case and from this evidence."""
        worked = self.chapter.worked(self.conclusion, self.given)
        self.chapter.claim(self.id, summary, worked, *evidence, kind=kind)

    def _row(
        self, cases: Sequence[Case], positions: Sequence[float], results: Sequence[Outcome], what: str
    ) -> Evidence:
        points = tuple(zip(cases, positions, results, strict=True))
        row = replace(tallied(results, what), points=points)
        if words := _edge(self.given):
            nearest = min(positions, key=lambda number: abs(number - 1))
            places = 3 if abs(nearest - 1) > 5e-4 else 6
            return replace(row, closest=re.sub(r"[<>] 1", f"= {nearest:.{places}f}", words))
        return row


def show_worked_cases(chapter: Chapter) -> None:
    """Try every theorem on the reader's own case alone, for `seirs run --quick`. This gives no verdict."""
    case = chapter.cases[0]
    rows = []
    for id, (conclusion, given) in chapter.stated.items():
        if condition := missed(case, given):
            rows.append({"id": id, "result": "does not apply", "found": f"it needs {plain(condition)}"})
            continue
        found = attempt(conclusion, case)
        result = {True: "holds here", False: "fails here", None: "undecided"}[found.holds]
        rows.append({"id": id, "result": result, "found": plain(str(found))})
    show(f"{len(rows)} statements were tried on these parameters.", {WORKED: {"cases": rows}})


def _edge(given: Hypothesis) -> str:
    """The words of the condition that compares a reproduction number with 1, if there is one."""
    return next((words for words, condition in given.items() if isinstance(condition, AboveOne | BelowOne)), "")


def _position(case: Case, given: Hypothesis) -> float:
    """That number, for a case that must meet the hypothesis."""
    if condition := missed(case, given):
        raise ValueError(f"a swept case must meet the hypothesis, but this one misses {plain(condition)}.")
    numbers = [each.number for each in given.values() if isinstance(each, AboveOne | BelowOne)]
    return float(numbers[0](case.model)) if numbers else float("nan")

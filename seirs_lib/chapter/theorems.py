"""A theorem is a hypothesis and a conclusion. This joins them to a chapter's cases and to its verdict."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from math import nan
from typing import TYPE_CHECKING, Any

from seirs_engine.sweeps.sweep import sweep
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.comparisons import Outcome, outcome
from seirs_lib.chapter.evidence import SKIPPED, Evidence, Trial, attempt, control, counterexample, tallied
from seirs_lib.chapter.hypotheses import Hypothesis, Number, exact_r0, missed, threshold
from seirs_lib.chapter.markup import escaped
from seirs_lib.chapter.notebook_output import show

if TYPE_CHECKING:
    from seirs_lib.chapter.claims import Chapter


class Theorem:
    """A statement that can be tried on any case: a theorem, a lemma, or a result of our own.

    `conclusion` is a function of a case, which returns an Outcome. Calling the theorem calls it. `given` is the
    hypothesis. If the chapter's sweeps are off, the theorem says at once how it fares on the reader's case, and
    its methods do nothing.
    """

    def __init__(
        self, chapter: "Chapter", id: str, conclusion: Callable[..., Outcome], given: Hypothesis | None = None
    ) -> None:
        self.chapter = chapter
        self.id = id
        self.conclusion = conclusion
        self.given = given or {}
        self.evidence: Sequence[Evidence] = ()
        chapter.stated[id] = Trial(conclusion, given)
        if not chapter.sweeps:
            result, found = on_one_case(chapter.stated[id], chapter.cases[0])
            show(f"On your parameters, `{id}` **{result}**: {escaped(found)}. One case is no verdict.")

    def __call__(self, case: Case, *known: Any, **change: Any) -> Outcome:
        return self.conclusion(case, *known, **change)

    def __getstate__(self) -> dict[str, Any]:
        """A worker needs none of the evidence."""
        return vars(self) | {"evidence": ()}

    def sweep(
        self, cases: Sequence[Case], what: str = "", known: Sequence[Any] | None = None, **change: Any
    ) -> Evidence:
        """Try the conclusion on every case, in parallel. One that misses the hypothesis is undecided.

        Args:
            cases: None of them is dropped.
            what: Words for the table of evidence.
            known: For each case, a second argument of the conclusion, so that theorems can share their runs.
            change: Further arguments of the conclusion.
        """
        if not self.chapter.sweeps:
            return SKIPPED
        return self._row(cases, what, partial(self.conclusion, **change), known)

    def tally(self, cases: Sequence[Case], results: Sequence[Outcome], what: str = "") -> Evidence:
        """The same row for outcomes that are already known."""
        return self._row(cases, what, lambda _, result: result, results) if self.chapter.sweeps else SKIPPED

    def control(self, tried: str, case: Case, **change: Any) -> Evidence:
        """Try the conclusion where it must fail: outside the hypothesis, or with a `change` that makes it false."""
        return control(tried, self.conclusion(case, **change)) if self.chapter.sweeps else SKIPPED

    def counterexample(self, case: Case, claimed: str = "", instead: str = "") -> Evidence:
        """A case that meets the hypothesis and breaks the conclusion. The words go on the errata page."""
        return counterexample(self.conclusion, case, self.given, claimed, instead) if self.chapter.sweeps else SKIPPED

    def verdict(self, summary: str, *evidence: Evidence, kind: str | None = None) -> None:
        """Show the verdict that follows from the worked case and from this evidence. See `Chapter.claim`."""
        self.evidence = evidence
        if self.chapter.sweeps:
            worked = self.chapter.worked(self.conclusion, self.given)
            self.chapter.claim(self.id, summary, worked, *evidence, kind=kind)

    def plot_sweep(self, caption: str, against: Number = exact_r0, height: str = "exact $R₀$") -> None:
        """Draw the first sweep of the verdict: across, the number that the hypothesis compares with 1; up, another."""
        from seirs_lib.chapter.sweep_plot import crowding  # it loads Matplotlib

        if not self.chapter.sweeps:
            return
        words, _ = threshold(self.given)
        rows = [row for row in self.evidence if row.points]
        if not (words and rows):
            raise ValueError("plot_sweep needs a verdict with a sweep, and a hypothesis with BelowOne or AboveOne.")
        crowding(rows[0], re.sub(r" *[<>] 1", "", words), caption, against, height)

    def _row(self, cases: Sequence[Case], what: str, test: Callable[..., Outcome], known: Any) -> Evidence:
        given = self.given
        words, edge = threshold(given)

        def tried(arguments: tuple[Any, ...]) -> tuple[float, Outcome]:
            case, *extra = arguments
            position = float(edge.number(case.model)) if edge else nan
            if condition := missed(case, given):
                return position, outcome("hypothesis", None, 0, f"a case misses the hypothesis {condition}")
            return position, attempt(lambda case: test(case, *extra), case)

        found = sweep(tried, zip(cases) if known is None else zip(cases, known, strict=True))
        points = tuple((case, *pair) for case, pair in zip(cases, found, strict=True))
        row = replace(tallied([result for _, result in found], what), points=points)
        if not edge:
            return row
        nearest = min((position for position, _ in found), key=lambda number: abs(number - 1))
        places = 3 if abs(nearest - 1) > 5e-4 else 6
        return replace(row, closest=re.sub(r"[<>] 1", f"= {nearest:.{places}f}", words))


def on_one_case(trial: Trial, case: Case) -> tuple[str, str]:
    """How a statement fares, and why."""
    if condition := missed(case, trial.given):
        return "does not apply", f"it needs {condition}"
    found = attempt(trial.test, case)
    return {True: "holds here", False: "fails here", None: "undecided"}[found.holds], str(found)

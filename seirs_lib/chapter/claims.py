"""A chapter's claims: the verdict that the evidence for each computes, and that verdict in words."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.comparisons import Outcome
from seirs_lib.chapter.evidence import (
    Evidence,
    Test,
    Trial,
    attempt,
    check,
    hunted,
)
from seirs_lib.chapter.hypotheses import Hypothesis, Number, missed
from seirs_lib.chapter.markup import escaped, plain
from seirs_lib.chapter.notebook_output import CLAIM, KINDS, basis, claim_badge, markdown_table, show
from seirs_lib.chapter.sampling import Ground
from seirs_lib.chapter.theorems import Theorem

# The first of these that any piece of evidence supports is the verdict.
PRECEDENCE = ("refuted", "not-applicable", "inconclusive", "corrected", "reconstructed", "confirmed")

TRIALS: dict[
    tuple[str, str], list[Trial]
] = {}  # of each claim shown so far, by its paper and id, for `seirs run --hunt`


class Chapter:
    """One paper's claims, worked on the case that the `parameters` cell describes.

    One case cannot meet every hypothesis. So while that cell is unchanged, a claim is worked on
    the first of `examples` that meets its hypothesis. Once it is changed, only on the reader's.

    Args:
        paper: The key of the paper, which is the name of its chapter's file. An essay has a `Chapter` for each paper.
        mine: The case of the `parameters` cell.
        examples: The first is that case as the cell stands in the book.
        sweeps: If False, each theorem is tried on `mine` alone, and nothing gets a verdict.
    """

    def __init__(self, paper: str, mine: Case, examples: Sequence[Case] = (), sweeps: bool = True) -> None:
        unchanged = examples and (mine.model, mine.start) == (examples[0].model, examples[0].start)
        self.paper = paper
        self.cases = list(examples) if unchanged else [replace(mine, name="your parameters")]
        self.sweeps = sweeps
        self.stated: dict[str, Trial] = {}  # each Theorem, by its id

    def __getstate__(self) -> dict[str, Any]:
        """A test that calls a theorem takes its chapter to a worker. The other theorems stay behind."""
        return vars(self) | {"stated": {}}

    def your_run(
        self,
        numbers: Mapping[str, Number],
        promises: Sequence[tuple[str, Hypothesis, str]],
        fractions: bool = False,
        time: str = "year",
    ) -> None:
        """Say and draw what happens to the case of the `parameters` cell.

        Args:
            numbers: Reproduction numbers, by name. Each is a function of a model.
            promises: For each theorem to mention: its name, its hypothesis, and what it says will happen.
            fractions: Whether the compartments are fractions of the population, and not people.
            time: The unit of time of the model's rates, in the singular.
        """
        from seirs_lib.chapter.your_disease import Promise, your_run  # it loads Matplotlib

        your_run(self.cases[0], numbers, [Promise(*each) for each in promises], fractions, time)

    def theorem(self, id: str, given: Hypothesis | None = None) -> Callable[[Callable[..., Outcome]], Theorem]:
        """A decorator that makes a `Theorem` of a test. `given` maps the words of each condition to its function."""
        return partial(Theorem, self, id, given=given)

    def sample(self, ground: Ground, seed: int, meeting: Any = None, count: int = 200, **options: Any) -> list[Case]:
        """Draw cases for a sweep, or none if the sweeps are off.

        Args:
            ground: Where to draw them from.
            seed: The same seed gives the same cases.
            meeting: A `BelowOne` or `AboveOne`, or a hypothesis that holds one. The contact rates are scaled
                to meet it with a `gap` of 0.1% to 90%, and many meet it only just. It may also be a function
                `place(model, gap)` that returns the moved model.
            count: How many.
            options: Values to use in place of those drawn. With `quick`, a function of a model, draws for
                which it is false are passed over. `gaps` sets another range for the gap.
        """
        return ground.sample(count, seed, meeting=meeting, **options) if self.sweeps else []

    def exhibit(self, function: Callable[[], None]) -> Callable[[], None]:
        """A decorator for a function that shows a figure, a table or a verdict. It runs now, if the sweeps are on."""
        if self.sweeps:
            function()
        else:
            show("*Skipped, because `sweeps` is `False`.*", {})
        return function

    def worked(self, test: Test, given: Hypothesis | None = None) -> Evidence:
        """The worked case of a theorem."""
        for case in self.cases:
            if not missed(case, given):
                return hunted(check(f"Worked case: {case.name}", attempt(test, case)), test, given)
        case = self.cases[0]
        condition = missed(case, given)
        row = Evidence(f"Worked case: {case.name}", f"– Not met: {condition}", "not-applicable", 0, missed=condition)
        return hunted(row, test, given)

    def claim(self, id: str, summary: str, *evidence: Evidence, kind: str | None = None) -> None:
        """Show a claim with its evidence and verdict. `summary` is one sentence, with any mathematics in `$…$`.

        `kind` is "result", "example", "remark", "suggestion", "conjecture" or "ours". By default it follows from
        the id: "open-" starts a result of our own, and "figure-", "example-" or "printed-" an example.
        """
        if not self.sweeps:
            return
        kind = kind or _kind_of(id)
        if kind not in KINDS:
            raise ValueError(f"kind must be one of {', '.join(KINDS)}, got {kind!r}.")
        verdict = min((row.supports for row in evidence), key=PRECEDENCE.index)
        forms = list(dict.fromkeys(row.proves for row in evidence if row.proves))
        record = {
            "paper": self.paper,
            "id": id,
            "verdict": verdict,
            "summary": plain(summary),
            "markup": summary,
            "cases": sum(row.cases for row in evidence),
            "errata": [row.erratum for row in evidence if row.erratum],
            "kind": kind,
            "proved": bool(forms) and verdict in ("refuted", "corrected"),
        }
        if record["proved"]:
            record["proved_for"] = forms
        if trials := [row.trial for row in evidence if row.trial]:
            TRIALS[self.paper, id] = trials
        show(_in_words(record, evidence), {CLAIM: record})


def _kind_of(id: str) -> str:
    if id.startswith("open-"):
        return "ours"
    return "example" if id.startswith(("figure-", "example-", "printed-")) else "result"


def _in_words(record: Mapping[str, Any], evidence: Sequence[Evidence]) -> str:
    """A claim as Markdown. The fold is plain HTML, which JupyterLab, GitHub and the site all show."""
    badge = claim_badge(record, f"check-{record['id']}")
    rows = markdown_table(["What we tried", "What we found"], [(row.tried, row.found) for row in evidence])
    fold = f'<details class="evidence"><summary>Evidence for <code>{record["id"]}</code></summary>'
    return f"{badge} {escaped(' '.join(_sentences(record, evidence)).strip())}\n\n{fold}\n\n{rows}\n\n</details>"


def _sentences(record: Mapping[str, Any], evidence: Sequence[Evidence]) -> list[str]:
    """What is said follows from the evidence, so that it stays true on a reader's parameters."""
    verdict = record["verdict"]
    summary = record["markup"]
    decisive = next(row for row in evidence if row.supports == verdict)
    if verdict == "not-applicable":
        return [f"These parameters do not meet {decisive.missed or 'the hypothesis'}. The claim is:", summary]
    if verdict == "inconclusive":
        return [f"One test failed or could not decide ({decisive.tried}). The claim is:", summary]
    if verdict == "refuted":
        return [summary, basis(record)]
    return [sentence for sentence in (summary, _how_often(verdict, evidence), basis(record)) if sentence]


def _how_often(verdict: str, evidence: Sequence[Evidence]) -> str:
    sweeps = [row for row in evidence if row.role == "sweep"]
    if not sweeps or verdict == "reconstructed":
        return ""
    subject = "In this form it" if verdict == "corrected" else "It"
    closest = next((f", some as close to the limit as {row.closest}" for row in sweeps if row.closest), "")
    return f"{subject} passed all {sum(row.cases for row in sweeps)} trials{closest}."

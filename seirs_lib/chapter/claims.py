"""A chapter's claims: the verdict that the evidence for each computes, and that verdict in words."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.comparisons import real
from seirs_lib.chapter.evidence import (
    Evidence,
    Test,
    Trial,
    attempt,
    check,
    control,
    counterexample,
    hunted,
    misprint,
    printed,
    reconstruction,
    swept,
    tallied,
)
from seirs_lib.chapter.hypotheses import Hypothesis, missed
from seirs_lib.chapter.markup import escaped, plain
from seirs_lib.chapter.notebook_output import CLAIM, KINDS, THRESHOLDS, basis, claim_badge, markdown_table, show, table

# The notebooks of the first release import the rows of evidence from here.
__all__ = ["TRIALS", "Chapter", "Evidence", "check", "control", "counterexample", "misprint", "printed"]
__all__ += ["reconstruction", "swept", "tallied"]

# The first of these that any piece of evidence supports is the verdict.
PRECEDENCE = ("refuted", "not-applicable", "inconclusive", "corrected", "reconstructed", "confirmed")

TRIALS: dict[str, list[Trial]] = {}  # of each claim that has been shown, for `seirs run --hunt`


class Chapter:
    """One paper's claims, worked on the case that the `parameters` cell describes.

    One case cannot meet every hypothesis. So while that cell is unchanged, a claim is worked on
    the first of `examples` that meets its hypothesis. Once it is changed, only on the reader's.
    """

    def __init__(self, paper: str, mine: Case, examples: Sequence[Case]) -> None:
        unchanged = (mine.model, mine.start) == (examples[0].model, examples[0].start)
        self.paper = paper
        self.cases = list(examples) if unchanged else [replace(mine, name="your parameters")]
        self.stated: dict[str, Trial] = {}  # each Theorem, by its id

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
        """Show a claim with its evidence and verdict. `summary` is one sentence, with any mathematics in $…$.

        `kind` is one of KINDS. By default it follows from the id: "open-" starts a result of our own.
        """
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
            TRIALS[id] = trials
        show(_in_words(record, evidence), {CLAIM: record})

    def thresholds(self, values: Mapping[str, Callable[[Any], float]]) -> None:
        """Show the threshold numbers of the worked case. Each value is a function of a model."""
        case = self.cases[0]
        shown = {name: f"{float(real(name, value(case.model))):#.6g}" for name, value in values.items()}
        table([f"Thresholds for {case.name}", "Value"], list(shown.items()), {THRESHOLDS: shown})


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
    sentences = [summary, _how_often(verdict, evidence), _that_it_can_fail(evidence), basis(record)]
    return [sentence for sentence in sentences if sentence]


def _how_often(verdict: str, evidence: Sequence[Evidence]) -> str:
    sweeps = [row for row in evidence if row.role == "sweep"]
    if not sweeps or verdict == "reconstructed":
        return ""
    subject = "In this form it" if verdict == "corrected" else "It"
    closest = next((f", some as near the edge as {row.closest}" for row in sweeps if row.closest), "")
    return f"{subject} passed all {sum(row.cases for row in sweeps)} trials{closest}."


def _that_it_can_fail(evidence: Sequence[Evidence]) -> str:
    controls = [row.tried.removeprefix("Control: ") for row in evidence if row.role == "control"]
    return f"The test can fail, and does for {controls[0]}." if controls else ""

"""The rows of evidence for a claim. Each says what was tried, and which verdict that supports."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from math import isnan
from sys import maxsize
from typing import NamedTuple

from seirs_engine.errors import BeyondLimits, SolverError
from seirs_engine.solver.step_budget import Budget, limited_to
from seirs_engine.sweeps.sweep import sweep
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.comparisons import Finding, Outcome, Reason, outcome, real
from seirs_lib.chapter.hypotheses import Hypothesis, missed

Test = Callable[[Case], Outcome]


class Trial(NamedTuple):
    """A conclusion, and the hypothesis under which it should hold for any case."""

    test: Test
    given: Hypothesis | None


@dataclass(frozen=True)
class Evidence:
    """One row of a claim's table: what was tried, what came of it, and the verdict that it supports."""

    tried: str
    found: str
    supports: str
    cases: int = 1
    erratum: tuple[str, str] | None = None  # as printed, and corrected
    proves: str = ""  # the form of the model for which this row is a proof
    trial: Trial | None = None
    role: str = ""  # "sweep", if the verdict's words are to count its cases
    missed: str = ""  # the condition that a worked case does not meet
    closest: str = ""  # how near a sweep comes to the edge of the hypothesis
    points: tuple[tuple[Case, float, Outcome], ...] = ()  # a sweep's cases, their reproduction numbers and outcomes


SKIPPED = Evidence("Nothing", "The sweeps are off", "inconclusive", 0)


def check(tried: str, result: Outcome, cases: int = 1) -> Evidence:
    """A comparison on fixed parameters, which must hold."""
    word = {True: "✓ Holds", False: "✗ Fails", None: "? Undecided"}[result.holds]
    return Evidence(tried, f"{word}: {result}", "confirmed" if result else "inconclusive", cases)


def control(tried: str, result: Outcome) -> Evidence:
    """The same test where it must fail: outside the hypothesis, or against a wrong bound."""
    if result.holds is False:
        failures = Outcome(tuple(finding for finding in result.findings if finding.holds is False))
        return Evidence(f"Control: {tried}", f"✓ Fails, as it should: {failures}", "confirmed")
    word = "✗ Does not fail" if result else "? Undecided"
    return Evidence(f"Control: {tried}", f"{word}: {result}", "inconclusive")


def swept(test: Test, cases: Sequence[Case], given: Hypothesis | None = None, what: str = "") -> Evidence:
    """Run a test on every case, in parallel. All must meet the hypothesis, and none is dropped."""

    def checked(case: Case) -> Outcome:
        if condition := missed(case, given):
            raise ValueError(f"a swept case must meet the hypothesis, but this one misses {condition}.")
        return attempt(test, case)

    return tallied(sweep(checked, cases), what)


def tallied(results: Sequence[Outcome], what: str = "") -> Evidence:
    """The row for a sweep whose outcomes are already known, so that claims can share their runs."""
    if not results:
        raise ValueError("a sweep needs at least one case, got none.")
    holds = [result.holds for result in results]
    tightest: dict[str, Finding] = {}
    for finding in (finding for result in results for finding in result.findings):
        known = tightest.setdefault(finding.label, finding)
        tightest[finding.label] = min(known, finding, key=lambda f: (f.holds is not False, bool(f.holds), f.margin))
    mark = "✓" if all(holds) else "✗" if False in holds else "?"
    counts = f"{holds.count(False)} failed, {holds.count(None)} undecided. Worst"
    found = f"{mark} {'All held. At the tightest' if all(holds) else counts}: {Outcome(tuple(tightest.values()))}"
    tried = f"Sweep of {len(results)} cases" + (what and f": {what}")
    return Evidence(tried, found, "confirmed" if all(holds) else "inconclusive", len(results), role="sweep")


def printed(name: str, text: str, computed: float, upper: str = "") -> Evidence:
    """A printed number, which must agree to its printed digits, or a printed interval up to `upper`."""
    computed = float(real(name, computed))
    if isnan(computed):
        return Evidence(f"{name}, printed as {text}", "? Computed NaN", "inconclusive")
    places = -int(Decimal(text).as_tuple().exponent)
    if upper:
        agrees, text, places = float(text) <= computed <= float(upper), f"{text} to {upper}", places + 1
    else:
        agrees = abs(computed - float(text)) <= 0.5 * 10.0**-places
    ours = f"{computed:.{places}f}"
    if agrees:
        return Evidence(f"{name}, printed as {text}", f"✓ Computed {ours}", "confirmed")
    erratum = f"{name}: {text}", f"{name}: {ours}"
    return Evidence(f"{name}, printed as {text}", f"✎ Computed {ours}", "corrected", erratum=erratum)


def misprint(as_printed: str, fails: Outcome, corrected: str, holds: Outcome) -> Evidence:
    """A printed formula that must fail a test, beside the correction that must pass it."""
    tried = f"Printed: {as_printed}. Corrected: {corrected}"
    if fails.holds is False and holds:
        found = f"✎ The printed form fails ({fails}). The corrected form holds ({holds})"
        return Evidence(tried, found, "corrected", erratum=(as_printed, corrected))
    return Evidence(tried, f"? Printed form: {fails}. Corrected form: {holds}", "inconclusive")


def counterexample(test: Test, case: Case, given: Hypothesis | None, claimed: str, instead: str) -> Evidence:
    """A case that must meet the hypothesis and fail the test, under both solvers.

    The test must make its runs with `case.run` or `fate`, since `case.model.simulate` is always our own solver.
    `claimed` and `instead` go on the errata page: what is printed, and what does hold. They may be empty.
    """
    tried = f"Counterexample: {case.name}" + (f". It meets {' and '.join(given)}" if given else "")
    if condition := missed(case, given):
        return Evidence(f"Counterexample: {case.name}", f"? It misses {condition}", "inconclusive")
    ours = attempt(test, replace(case, second_solver=False))
    second, flaw = second_attempt(test, case, Budget(maxsize, maxsize))
    if flaw:
        return Evidence(tried, f"? Our solver: {ours}. There is no second opinion: {flaw}", "inconclusive")
    found = f"Our solver: {ours}. SciPy's LSODA: {second}"
    if ours.holds is False and second.holds is False:
        erratum = (claimed, instead) if claimed else None
        return Evidence(tried, f"✗ Fails under both. {found}", "refuted", erratum=erratum)
    return Evidence(tried, f"? Does not fail under both. {found}", "inconclusive")


def reconstruction(choices: str, result: Outcome, cases: int = 1) -> Evidence:
    """Inputs that the paper omits and we choose, which must give the behaviour that it describes."""
    row = check(f"Our choice: {choices}", result, cases)
    return replace(row, supports="reconstructed") if result else row


def exception(tried: str, result: Outcome, cases: int = 1) -> Evidence:
    """Inputs of ours on which an observation fails, where the paper does not say what its own inputs were."""
    if result.holds is False:
        return Evidence(f"Exception: {tried}", f"✗ Does not hold here: {result}", "reconstructed", cases)
    return Evidence(f"Exception: {tried}", f"? It is not one. {result}", "inconclusive", cases)


def proved(tried: str, enclosures: Outcome, form: str = "the paper's model") -> Evidence:
    """The numbers of a proof that the chapter gives in words, each enclosed by interval arithmetic."""
    if enclosures:
        return Evidence(f"Proof, for {form}: {tried}", f"∎ {enclosures}", "confirmed", 0, proves=form)
    return Evidence(f"Proof, for {form}: {tried}", f"? Not proved. {enclosures}", "inconclusive", 0)


def hunted(row: Evidence, test: Test, given: Hypothesis | None = None) -> Evidence:
    """A row whose test a hunt may try on new cases. That of a worked case always may be."""
    return replace(row, trial=Trial(test, given))


def attempt(test: Test, case: Case) -> Outcome:
    """The outcome of a test, which is undecided if the solver cannot finish."""
    try:
        return test(case)
    except SolverError as error:
        reason = error.reason if isinstance(error.reason, Reason) else Reason.SOLVER  # a test may name its own
        return outcome("solver", None, 0, f"the solver stopped: {error}", reason)
    except BeyondLimits as error:
        return outcome("solver", None, 0, f"the case is beyond the solver's limits: {error}", Reason.LIMITS)


def second_attempt(test: Test, case: Case, budget: Budget) -> tuple[Outcome, str]:
    """The outcome when the second solver is asked for, and what keeps it from being that solver's own, if anything."""
    before = replace(budget)
    with limited_to(budget):
        result = attempt(test, replace(case, second_solver=True))
    if budget.slopes == before.slopes:
        return result, "the second solver never ran"
    if budget.steps < before.steps:
        return result, "the test makes some of its runs with our own solver"
    return result, ""

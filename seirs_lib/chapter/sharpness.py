"""How close a bound comes to the truth. A test cannot notice an error that is smaller than the gap."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import log

import numpy as np
from numpy.typing import ArrayLike

from seirs_engine.sweeps.sweep import sweep
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.comparisons import Outcome, at_most, factor
from seirs_lib.chapter.evidence import SKIPPED, Evidence, tallied
from seirs_lib.chapter.hypotheses import Number
from seirs_lib.chapter.notebook_output import table


def with_r0(cases: Sequence[Case]) -> list[tuple[Case, float]]:
    """Each case with its exact R₀."""
    return list(zip(cases, sweep(lambda case: case.model.r0(), cases), strict=True))


def beside_r0(name: str, number: Number, known: Sequence[tuple[Case, float]], above: bool) -> Evidence:
    """The row that compares a sufficient condition with the exact R₀, on the cases that `with_r0` gives.

    Both are proportional to the contact rate. So a number that ensures extinction must be at least
    R₀, and one that ensures persistence at most R₀, or some contact rate would break the theorem.
    """
    if not known:  # a chapter draws no cases while its sweeps are off
        return SKIPPED
    label = f"$R₀ ≤ {name}$" if above else f"${name} ≤ R₀$"
    bounds = sweep(number, [case.model for case, _ in known])
    exact = [r0 for _, r0 in known]
    pairs = list(zip(exact, bounds, strict=True) if above else zip(bounds, exact, strict=True))
    closest = min(log(high / low) for low, high in pairs if low > 0)
    results = [at_most(label, low, high, tol=1e-7) for low, high in pairs]
    row = tallied(results, f"${name}$ beside the exact $R₀$. The closest differ by a factor of {factor(closest)}")
    return replace(row, role="")


def log_gaps(results: Sequence[Outcome], label: str, logarithms: bool = True) -> list[float]:
    """The logarithm of the ratio of the two sides of one comparison, in each outcome that has it."""
    margins = [each.margin for result in results for each in result.findings if each.label == label]
    return margins if logarithms else [-log(max(1 - margin, 1e-16)) for margin in margins]


def slackness(gaps: Mapping[str, ArrayLike]) -> None:
    """Show by what factor each bound differs from the truth, given the logarithm of that factor in many cases."""
    rows = []
    for name, logs in gaps.items():
        known = np.asarray(logs)[np.isfinite(logs)]
        rows.append((name, factor(known.min()), factor(float(np.median(known)))))
    table(["Bound", "Factor to spare, in the closest case", "In a typical case"], rows)

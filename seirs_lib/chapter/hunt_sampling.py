"""Draw cases for a hunt. The ranges themselves are the `GROUND` in each paper's module."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from seirs_lib.chapter.cases import Case, draws
from seirs_lib.chapter.hypotheses import Number

# S0 as a share of N, E0 as a share of the rest, and I0 as a share of what is then left
START_RANGES = {"S0": (1e-3, 0.99), "E0": (1e-6, 0.99), "I0": (1e-6, 0.99)}


@dataclass(frozen=True)
class Ground:
    """Where to hunt in one paper."""

    case: Callable[..., Case]  # of the values in the `parameters` cell
    ranges: Mapping[str, tuple[float, float]]  # of what is drawn
    parameters: Callable[..., dict[str, float]]  # turns a draw into those values, with contact rates of any size
    contact: Sequence[str]  # the values that are scaled, to put a reproduction number where it is wanted
    number: Number  # the one to use if the hypothesis names none

    def sample(self, count: int, seed: int, quick: Callable[[Any], bool] | None = None) -> list[Case]:
        """Cases over all the ranges, with contact rates of no particular size.

        A draw is passed over if `case` refuses it, or if `quick` is given and is not true of its model.
        """
        cases = []
        for drawn in draws(3 * count, seed, **self.ranges):
            with suppress(ValueError):
                case = self.case(**self.parameters(**drawn))
                cases += [case] if quick is None or quick(case.model) else []
            if len(cases) == count:
                return cases
        raise ValueError(f"Only {len(cases)} of {3 * count} draws could be used, and {count} are wanted.")


def shares_of_population(N: float, drawn: Mapping[str, float]) -> dict[str, float]:
    """The start in people, from a draw over START_RANGES."""
    start = {}
    left = N
    for name in START_RANGES:
        start[name] = drawn[name] * left
        left -= start[name]
    return start

"""The hypothesis of a theorem: its conditions, each in words and as a function of a case.

Any function of a case will do. Those made here also tell a hunt how to meet them.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from seirs_engine import Model
from seirs_engine.parameters import scaled_transmission
from seirs_lib.chapter.cases import Case

Hypothesis = Mapping[str, Callable[[Case], Any]]
Number = Callable[[Any], float]  # of a model. It is proportional to the contact rates, or nearly so.


@dataclass(frozen=True)
class BelowOne:
    """The condition that a reproduction number is below 1."""

    number: Number

    def __call__(self, case: Case) -> bool:
        return self.number(case.model) < 1

    def inside(self, gap: float) -> float:
        """The value that meets the condition with this share to spare."""
        return 1 - gap


@dataclass(frozen=True)
class AboveOne:
    """The condition that a reproduction number is above 1."""

    number: Number

    def __call__(self, case: Case) -> bool:
        return self.number(case.model) > 1

    def inside(self, gap: float) -> float:
        """The value that meets the condition with this share to spare."""
        return 1 / (1 - gap)


@dataclass(frozen=True)
class Equals:
    """The condition that a parameter has one value."""

    name: str
    value: float

    def __call__(self, case: Case) -> bool:
        return bool(getattr(case.model, self.name) == self.value)


@dataclass(frozen=True)
class Positive:
    """The condition that a parameter is above zero."""

    name: str

    def __call__(self, case: Case) -> bool:
        return bool(getattr(case.model, self.name) > 0)


def exact_r0(model: Model) -> float:
    """`model.r0()`, as a function like the papers' own reproduction numbers."""
    return model.r0()


def scaled(model: Model, number: Number, target: float) -> Model:
    """The model with its contact rates scaled so that `number`, which is proportional to them, equals `target`."""
    return scaled_transmission(model, target / number(model))


def threshold(given: Hypothesis) -> tuple[str, BelowOne | AboveOne | None]:
    """The first condition that compares a reproduction number with 1, and its words."""
    found = ((words, each) for words, each in given.items() if isinstance(each, AboveOne | BelowOne))
    return next(found, ("", None))


def missed(case: Case, given: Hypothesis | None) -> str:
    """The first condition that a case does not meet, or "" if it meets all."""
    return next((words for words, condition in (given or {}).items() if not condition(case)), "")

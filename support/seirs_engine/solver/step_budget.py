"""A limit on the work of many runs together. It counts steps and not seconds, so it is the same on every machine."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


class OverBudget(Exception):
    """The budget is used up. It is no SolverError, so that nothing takes it for a property of the model."""


@dataclass
class Budget:
    steps: int  # that are left to the stepper
    slopes: int  # the evaluations of the equations that are left to the second solver


_CURRENT: ContextVar[Budget | None] = ContextVar("budget", default=None)


@contextmanager
def limited_to(budget: Budget) -> Iterator[None]:
    """Charge every run in this block to the budget."""
    token = _CURRENT.set(budget)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def spend(steps: int = 0, slopes: int = 0) -> None:
    """Charge some work to the budget, if there is one."""
    if budget := _CURRENT.get():
        budget.steps -= steps
        budget.slopes -= slopes
        if min(budget.steps, budget.slopes) < 0:
            raise OverBudget

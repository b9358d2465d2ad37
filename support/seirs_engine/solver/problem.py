"""Hand a system's equations to the stepper, as they stand or compiled."""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from seirs_engine import compiling
from seirs_engine.equations.formula import Formula, in_machine_code, on_numbers
from seirs_engine.equations.operations import Compartment, Table
from seirs_engine.equations.system import System
from seirs_engine.solver import stepper
from seirs_engine.solver.starts import is_infected
from seirs_engine.solver.stepper import STAGES, Problem, Tables, Work

# Python takes this many steps in about the time that Numba needs
TO_LOAD = 300  # to load the stepper from disk, and compile some equations
TO_COMPILE = 15_000  # to compile the stepper too

_STEPS_IN_PYTHON: Counter[str] = Counter()  # by the source of the equations


@lru_cache(maxsize=8)
def problem_of(system: System) -> Problem:
    """The numbers that go with a system's equations. The infected get a scale only if nothing else feeds them."""
    among_infected = system.tape.read_by([system.slopes[i] for i in system.infected], Compartment)
    return Problem(
        constants=system.slope_formula.constants,
        waves=np.array(system.waves, dtype=float).reshape(-1, 2),
        tables=_side_by_side(tuple(system.tables)),
        scaled=is_infected(system) & (not system.infected_from_nothing),
        delays=np.array([each.delay for each in system.delayed], dtype=float),
        sources=np.array([each.number for each in system.delayed], dtype=np.intp),
        reach=system.reach,
        memory=max((each.delay for each in among_infected if each.number in system.infected), default=0.0),
    )


@lru_cache(maxsize=8)
def _side_by_side(tables: tuple[Table, ...]) -> Tables:
    """The pieces of some rates in one list, with zeros for the terms that a polynomial lacks."""
    fits = [table.pieces for table in tables]
    firsts = np.cumsum([0, *(len(fit.coef) for fit in fits)])
    spans = np.zeros((firsts[-1], 2))
    coef = np.zeros((firsts[-1], max((fit.coef.shape[1] for fit in fits), default=0)))
    for fit, (first, stop) in zip(fits, pairwise(firsts), strict=True):
        spans[first:stop] = np.column_stack([fit.edges[:-1], fit.edges[1:]])
        coef[first:stop, : fit.coef.shape[1]] = fit.coef[..., 0]
    periods = np.array([table.period for table in tables], dtype=float)
    lags = np.array([table.lag for table in tables], dtype=float)
    least = np.array([table.least for table in tables], dtype=float)
    return Tables(firsts, spans, coef, periods, lags, least)


def new_work(system: System) -> Work:
    """Room to work in, with a state of zero."""
    count = len(system.names)
    width = len(system.inputs) + len(system.rates)
    return Work(
        y=np.zeros(count),
        times=np.zeros(STAGES),
        inputs=np.zeros((STAGES, width)),
        slopes=np.zeros((STAGES, count)),
        true_inputs=np.zeros((STAGES, width)),
        true_slopes=np.zeros((STAGES, count)),
        cosines=np.zeros(STAGES),
        cursors=np.zeros(len(system.delayed), dtype=np.intp),
        direction=np.ones(count),
        responses=np.zeros(2),
        vanished=np.zeros(count, dtype=bool),
    )


def call(task: Callable[..., Any], formulas: list[Formula], arguments: tuple[Any, ...]) -> Any:
    """Call a function of the stepper on some formulas. Either way it gives the same numbers, to the last bit."""
    if is_worth_compiling(formulas[0]):
        return compiling.call_compiled(task, (*(in_machine_code(each.source) for each in formulas), *arguments))
    with np.errstate(all="ignore"):
        return task(*(on_numbers(each.source) for each in formulas), *arguments)


def count_steps(formula: Formula, steps: int) -> None:
    """Note some work on these equations."""
    _STEPS_IN_PYTHON[formula.source] += steps


def is_worth_compiling(formula: Formula) -> bool:
    """Whether Python has spent as long on these equations as compiling them would take."""
    steps = _STEPS_IN_PYTHON[formula.source]
    if steps < TO_LOAD or not compiling.is_switched_on():
        return False
    if steps < TO_COMPILE and compiling.is_on_disk(stepper.advance):
        count_steps(formula, TO_COMPILE)
    return _STEPS_IN_PYTHON[formula.source] >= TO_COMPILE

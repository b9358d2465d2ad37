"""A model's equations as a list of operations on numbered slots, and the two ways to run them.

The slots hold, in order: the compartments; the inputs, which the
stepper fills in for each time (waves, tables, delayed values); the constants; and the result of each
operation. Ordinary numbers go through machine code made for the model. Numbers that are too small
for a float go through `interpret`, which does the same operations on wide numbers.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from hashlib import sha256
from math import floor, inf, prod
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from seirs_engine.compiled import (
    Formula,
    Int,
    IntVector,
    Vector,
    call,
    entry_point,
    formula,
    inline,
    model_formula,
    offset,
)
from seirs_engine.equations import wide_numbers as wide
from seirs_engine.equations.operations import RULES, Op
from seirs_engine.equations.wide_numbers import Wide, WideArray
from seirs_engine.rates.piecewise import Array, Piecewise, fitted_ratio

MAX_COMPILED = 1500  # operations; a longer list takes Numba longer than it saves, and is interpreted


class Operation(NamedTuple):
    """slot[target] = op(slot[first], slot[second]). A function of one number ignores the second."""

    op: Op
    target: int
    first: int
    second: int


class Code(NamedTuple):
    """Operations in order, and the slots that then hold the results."""

    operations: tuple[Operation, ...]
    results: tuple[int, ...]


class Breaks(NamedTuple):
    """Times that come round again in every period, unless that is infinite."""

    times: Array
    period: float

    def between(self, since: float, until: float) -> Array:
        """All of them that lie strictly between two times."""
        times = self.times
        if self.period < inf:
            cycles = np.arange(floor(since / self.period), until / self.period)
            times = np.add.outer(self.period * cycles, times % self.period).ravel()
        return times[(since < times) & (times < until)]


class Wave(NamedTuple):
    """The input cos(2π(t − peak)/period)."""

    period: float
    peak: float

    @property
    def is_curved(self) -> bool:
        return True


class Table(NamedTuple):
    """The input that is given by `pieces`, read `lag` earlier, repeated, and not below `least`."""

    pieces: Piecewise
    period: float
    lag: float = 0.0
    least: float = -np.inf

    @property
    def is_curved(self) -> bool:
        return bool(self.pieces.coef[:, 1:].any())

    def breaks(self) -> Breaks:
        """The times at which it moves to its next piece."""
        return Breaks(self.pieces.edges[:-1] + self.lag, self.period)


class Delayed(NamedTuple):
    """The input that holds a compartment's value `delay` earlier."""

    delay: float
    compartment: int


Holders = tuple[tuple[int, int], ...]


@dataclass(frozen=True, eq=False)
class Slots:
    """What the slots hold."""

    compartments: int
    waves: Sequence[Wave]
    tables: Sequence[Table]
    delayed: Sequence[Delayed]  # in order of delay
    rest: Array  # the constants, room for results, and the tables of fitted functions

    @property
    def rates(self) -> Sequence[Wave | Table]:
        return [*self.waves, *self.tables]

    @cached_property
    def first_delayed(self) -> int:
        return self.compartments + len(self.waves) + len(self.tables)

    @property
    def first_constant(self) -> int:
        return self.first_delayed + len(self.delayed)

    def holders(self) -> Holders:
        """Each slot that holds a compartment, now or earlier, and that compartment."""
        now = [(i, i) for i in range(self.compartments)]
        earlier = [(slot, past.compartment) for slot, past in enumerate(self.delayed, self.first_delayed)]
        return (*now, *earlier)

    def blank(self) -> Array:
        """All the slots, with only the constants filled in."""
        return np.concatenate([np.zeros(self.first_constant), self.rest])


@lru_cache(maxsize=256)
def needed(code: Code, results: tuple[int, ...]) -> Code:
    """The part of the code that leads to some of its slots, with those as its results."""
    wanted = set(results)
    kept = []
    for operation in reversed(code.operations):
        if operation.target in wanted:
            wanted.update((operation.first, operation.second))
            kept.append(operation)
    return Code(tuple(reversed(kept)), results)


def equations_of(code: Code, compartments: Sequence[int]) -> Code:
    """The part of the code that gives its results for some compartments."""
    return needed(code, tuple(code.results[i] for i in compartments))


_Mark = TypeVar("_Mark", bound=Hashable)


def origins(code: Code, marks: Mapping[int, _Mark]) -> Mapping[int, frozenset[_Mark]]:
    """For each slot, the marks of all the marked slots that it depends on."""
    found = defaultdict(frozenset, {slot: frozenset([mark]) for slot, mark in marks.items()})
    for _, target, first, second in code.operations:
        found[target] = found[first] | found[second]
    return found


@lru_cache(maxsize=256)
def slots_read(code: Code) -> frozenset[int]:
    """Every slot that the code reads or returns."""
    operands = [slot for operation in code.operations for slot in (operation.first, operation.second)]
    return frozenset([*code.results, *operands])


def source(code: Code) -> str:
    """The code as a Python function."""
    targets = {operation.target for operation in code.operations}
    lines = [f"x{slot} = values[{slot}]" for slot in sorted(slots_read(code) - targets)]
    for op, target, first, second in code.operations:
        lines.append(f"x{target} = " + RULES[op].source.format(f"x{first}", f"x{second}"))
    lines += [f"results[{k}] = x{slot}" for k, slot in enumerate(code.results)]
    return "\n    ".join(["def equations(code, values, powers, results, result_powers):", *lines])


def python_function(code: Code, fitted: Callable[..., float]) -> Callable[..., None]:
    """The function that `source` describes."""
    names: dict[str, Any] = {"np": np, "fitted": fitted, "__name__": __name__}
    exec(compile(source(code), __file__, "exec"), names)  # Numba caches only what claims to come from a file
    function: Callable[..., None] = names["equations"]
    return function


@cache
def machine_code(code: Code) -> Formula:
    """The compiled function. It is looked up by the operations themselves, so it cannot be stale."""
    if len(code.operations) > MAX_COMPILED:
        return interpreter_of_floats()
    function = python_function(code, _fitted)
    function.__name__ = f"equations_{sha256(source(code).encode()).hexdigest()[:32]}"
    return model_formula(function)


@lru_cache(maxsize=256)
def packed(code: Code) -> IntVector:
    """The flat form that `interpret` reads."""
    flat = [number for operation in code.operations for number in operation]
    return np.array([len(code.operations), len(code.results), *flat, *code.results], dtype=np.int32)


@inline
def _fitted(values: Vector, x: float, at: float) -> float:
    return x * fitted_ratio(offset(values, int(at)), np.log(abs(x))) if x else 0.0


@inline
def _function(op: int, x: Wide, y: Wide, values: Vector) -> Wide:
    """Any operation but the four of arithmetic."""
    if op == Op.POWER:
        return wide.power(x, wide.in_unit(y, 0))
    if op == Op.MINIMUM:
        return wide.minimum(x, y)
    if op == Op.MAXIMUM:
        return wide.maximum(x, y)
    if op == Op.EXP:
        return wide.exp(wide.in_unit(x, 0))
    if op == Op.LOG:
        return wide.log(x), 0
    if op == Op.EXPM1:
        return wide.expm1(x)
    if op == Op.LOG1P:
        return wide.log1p(x)
    if x[0] == 0:
        return x
    return x[0] * fitted_ratio(offset(values, int(y[0])), wide.log((abs(x[0]), x[1]))), x[1]


@inline
def interpret(code: IntVector, values: Vector, powers: IntVector, results: Vector, result_powers: IntVector) -> None:
    """Run packed code on wide numbers."""
    end = 2 + 4 * code[0]
    for at in range(2, end, 4):
        op = code[at]
        x = wide.load(values, powers, code[at + 2])
        y = wide.load(values, powers, code[at + 3])
        if op == Op.MULTIPLY:
            result = wide.multiply(x, y)
        elif op == Op.ADD:
            result = wide.add(x, y)
        elif op == Op.SUBTRACT:
            result = wide.subtract(x, y)
        elif op == Op.DIVIDE:
            result = wide.divide(x, y)
        else:
            result = _function(op, x, y, values)
        values[code[at + 1]], powers[code[at + 1]] = result
    for k in range(code[1]):
        results[k], result_powers[k] = wide.load(values, powers, code[end + k])


@formula
def interpreter(code: IntVector, values: Vector, powers: IntVector, results: Vector, result_powers: IntVector) -> None:
    interpret(code, values, powers, results, result_powers)


@formula
def interpreter_of_floats(
    code: IntVector, values: Vector, powers: IntVector, results: Vector, result_powers: IntVector
) -> None:
    interpret(code, values, powers, results, result_powers)
    for k in range(code[1]):
        results[k] = wide.in_unit((results[k], result_powers[k]), 0)


class Trials(NamedTuple):
    """Other numbers to put in some slots: a row of values, and one of their powers, for each trial."""

    slots: Sequence[int]
    values: Array
    powers: ArrayLike


class _Rows(NamedTuple):
    """Wide numbers, with a row for each evaluation."""

    length: Int
    width: Int
    values: Vector
    powers: IntVector


@entry_point
def _interpret_rows(
    exact: Formula, code: IntVector, slots: _Rows, inputs: _Rows, changed: IntVector, trials: _Rows, results: _Rows
) -> None:
    for row in range(inputs.length):
        for slot in range(inputs.width):
            slots.values[slot] = inputs.values[row * inputs.width + slot]
            slots.powers[slot] = inputs.powers[row * inputs.width + slot]
        for trial in range(trials.length):
            for k in range(trials.width):
                slots.values[changed[k]] = trials.values[trial * trials.width + k]
                slots.powers[changed[k]] = trials.powers[trial * trials.width + k]
            at = (row * trials.length + trial) * results.width
            call(exact, code, slots.values, slots.powers, offset(results.values, at), offset(results.powers, at))


def _rows(values: Array, powers: ArrayLike = 0) -> _Rows:
    *others, width = values.shape
    return _Rows(prod(others), width, np.ascontiguousarray(values, float), np.full(values.shape, powers, np.int32))


def evaluate(code: Code, slots: Slots, inputs: Array, powers: ArrayLike = 0, trials: Trials | None = None) -> WideArray:
    """The code's results for many sets of inputs. The last axis runs over the slots, from the first on.

    With `trials`, each set is run once for each trial, and the results have an axis more.
    """
    changed, values, their_powers = trials or Trials([], np.zeros((1, 0)), 0)
    shape = (*inputs.shape[:-1], *([len(values)] if trials else []), len(code.results))
    results = _rows(np.empty(shape))
    which = np.array(changed, dtype=np.int32)
    blank = _rows(slots.blank())
    _interpret_rows(
        interpreter(), packed(code), blank, _rows(inputs, powers), which, _rows(values, their_powers), results
    )
    return results.values, results.powers


def inputs_at(slots: Slots, t: Array) -> Array:
    """For each time, the slots up to the first constant, with the waves and tables filled in."""
    inputs = np.zeros((*t.shape, slots.first_constant))
    slot = slots.compartments
    for wave in slots.waves:
        inputs[..., slot] = np.cos(2 * np.pi * (t - wave.peak) / wave.period)
        slot += 1
    for table in slots.tables:
        then = t - table.lag if table.period == np.inf else (t - table.lag) % table.period
        inputs[..., slot] = np.maximum(table.pieces(then)[..., 0], table.least)
        slot += 1
    return inputs

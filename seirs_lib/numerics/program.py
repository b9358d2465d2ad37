"""A model's equations as a list of operations on numbered slots, and the two ways to run them.

The slots hold, in order: the compartments, padded to a multiple of four; the inputs, which the
stepper fills in for each time (waves, tables, delayed values); the constants; and the result of each
operation. Ordinary numbers go through machine code made for the model. Numbers that are too small
for a float go through `interpret`, which does the same operations on wide numbers.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from . import wide
from .compiled import (
    Formula,
    IntMatrix,
    IntVector,
    Matrix,
    Pointer,
    Vector,
    call,
    compile_formula,
    entry_point,
    formula,
    helper,
    inline,
)
from .lanes import padded
from .piecewise import Array, Piecewise, fitted_ratio
from .wide import Wide, WideArray

MAX_COMPILED = 1500  # operations; a longer list takes Numba longer than it saves, and is interpreted


class Op(IntEnum):
    ADD = 0
    SUBTRACT = 1
    MULTIPLY = 2
    DIVIDE = 3
    POWER = 4
    MINIMUM = 5
    MAXIMUM = 6
    EXP = 7
    LOG = 8
    EXPM1 = 9
    LOG1P = 10
    FITTED = 11  # a function of the first operand, whose table starts at the slot that the second names


PYTHON = {
    Op.ADD: "{} + {}",
    Op.SUBTRACT: "{} - {}",
    Op.MULTIPLY: "{} * {}",
    Op.DIVIDE: "{} / {}",
    Op.POWER: "np.power({}, {})",
    Op.MINIMUM: "np.minimum({}, {})",
    Op.MAXIMUM: "np.maximum({}, {})",
    Op.EXP: "np.exp({})",
    Op.LOG: "np.log({})",
    Op.EXPM1: "np.expm1({})",
    Op.LOG1P: "np.log1p({})",
    Op.FITTED: "fitted(values, {}, {})",
}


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


class Wave(NamedTuple):
    """The input cos(2π(t − peak)/period)."""

    period: float
    peak: float


class Table(NamedTuple):
    """One input for each component of `pieces`, read `lag` earlier, repeated, and not below `least`."""

    pieces: Piecewise
    period: float
    lag: float = 0.0
    least: float = -np.inf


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

    @cached_property
    def first_delayed(self) -> int:
        return padded(self.compartments) + len(self.waves) + sum(table.pieces.coef.shape[2] for table in self.tables)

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
def needed(code: Code, which: tuple[int, ...]) -> Code:
    """The part of the code that leads to some of its results."""
    results = [code.results[i] for i in which]
    wanted = set(results)
    kept = []
    for operation in reversed(code.operations):
        if operation.target in wanted:
            wanted.update((operation.first, operation.second))
            kept.append(operation)
    return Code(tuple(reversed(kept)), tuple(results))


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
        lines.append(f"x{target} = " + PYTHON[op].format(f"x{first}", f"x{second}"))
    lines += [f"results[{k}] = x{slot}" for k, slot in enumerate(code.results)]
    return "\n    ".join(["def equations(code, values, powers, results, result_powers):", *lines])


def python_function(code: Code, fitted: Callable[..., float]) -> Callable[..., None]:
    """The function that `source` describes."""
    names: dict[str, Any] = {"np": np, "fitted": fitted, "__name__": __name__}
    exec(source(code), names)
    function: Callable[..., None] = names["equations"]
    return function


@cache
def machine_code(code: Code) -> Formula:
    """The compiled function. It is looked up by the operations themselves, so it cannot be stale."""
    if len(code.operations) > MAX_COMPILED:
        return interpreter_of_floats()
    return compile_formula(python_function(code, _fitted))


@lru_cache(maxsize=256)
def packed(code: Code) -> IntVector:
    """The flat form that `interpret` reads."""
    flat = [number for operation in code.operations for number in operation]
    return np.array([len(code.operations), len(code.results), *flat, *code.results], dtype=np.int32)


@inline
def _fitted(values: Pointer, x: float, at: float) -> float:
    return x * fitted_ratio(values, int(at), np.log(abs(x))) if x else 0.0


@helper
def _function(op: int, x: Wide, y: Wide, values: Pointer) -> Wide:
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
    return x[0] * fitted_ratio(values, int(y[0]), wide.log((abs(x[0]), x[1]))), x[1]


@inline
def interpret(code: Pointer, values: Pointer, powers: Pointer, results: Pointer, result_powers: Pointer) -> None:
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
def interpreter(code: Pointer, values: Pointer, powers: Pointer, results: Pointer, result_powers: Pointer) -> None:
    interpret(code, values, powers, results, result_powers)


@formula
def interpreter_of_floats(
    code: Pointer, values: Pointer, powers: Pointer, results: Pointer, result_powers: Pointer
) -> None:
    interpret(code, values, powers, results, result_powers)
    for k in range(code[1]):
        results[k] = wide.in_unit((results[k], result_powers[k]), 0)


@entry_point
def _interpret_rows(
    exact: Formula,
    code: IntVector,
    values: Vector,
    powers: IntVector,
    inputs: Matrix,
    input_powers: IntMatrix,
    results: Matrix,
    result_powers: IntMatrix,
) -> None:
    for row in range(len(inputs)):
        for slot in range(inputs.shape[1]):
            values[slot] = inputs[row, slot]
            powers[slot] = input_powers[row, slot]
        call(exact, code, values, powers, results[row], result_powers[row])


def evaluate(code: Code, slots: Slots, inputs: Array, powers: Any = 0) -> WideArray:
    """The code's results for many sets of inputs. The last axis runs over the slots, from the first on."""
    shape = (*inputs.shape[:-1], len(code.results))
    input_powers = np.empty(inputs.shape, dtype=np.int32)
    input_powers[...] = powers
    rows = np.ascontiguousarray(inputs, dtype=float).reshape(-1, inputs.shape[-1])
    results = np.empty((len(rows), shape[-1]))
    result_powers = np.empty(results.shape, dtype=np.int32)
    values = slots.blank()
    blank_powers = np.zeros(len(values), dtype=np.int32)
    input_powers = input_powers.reshape(rows.shape)
    _interpret_rows(interpreter(), packed(code), values, blank_powers, rows, input_powers, results, result_powers)
    return results.reshape(shape), result_powers.reshape(shape)


def inputs_at(slots: Slots, t: Array) -> Array:
    """For each time, the slots up to the first constant, with the waves and tables filled in."""
    inputs = np.zeros((*t.shape, slots.first_constant))
    slot = padded(slots.compartments)
    for wave in slots.waves:
        inputs[..., slot] = np.cos(2 * np.pi * (t - wave.peak) / wave.period)
        slot += 1
    for table in slots.tables:
        then = t - table.lag if table.period == np.inf else (t - table.lag) % table.period
        width = table.pieces.coef.shape[2]
        inputs[..., slot : slot + width] = np.maximum(table.pieces(then), table.least)
        slot += width
    return inputs

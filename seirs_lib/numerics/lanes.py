"""Four floats that compiled code treats as one number, so that one instruction serves four compartments.

Numba has no such type, and LLVM, which it compiles with, has one on every processor. This module
joins the two. The results are those that four plain floats would give.
"""

from typing import Any

import numba.extending
from llvmlite import ir
from numba import types

from .compiled import intrinsic

LANES = 4
Lanes = Any  # for annotations

_extending: Any = numba.extending  # its type hints are incomplete
_LANES_IN_LLVM = ir.VectorType(ir.DoubleType(), LANES)
_MAY_FUSE = ("contract",)  # a product and a sum may become one instruction


class _LanesType(types.Type):
    """The type, as Numba sees it."""


_lanes = _LanesType("Lanes")


@_extending.register_model(_LanesType)
class _LanesModel(_extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _LANES_IN_LLVM)


def padded(count: int) -> int:
    """The least multiple of LANES that is at least `count`."""
    return -(-count // LANES) * LANES


@intrinsic
def filled(_: Any, number: Any) -> Any:
    """Four copies of a float."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        copies = _LANES_IN_LLVM(ir.Undefined)
        for lane in range(LANES):
            copies = builder.insert_element(copies, arguments[0], ir.IntType(32)(lane))
        return copies

    return _lanes(types.float64), generate


@intrinsic
def load(_: Any, vector: Any, at: Any) -> Any:
    """vector[at : at + 4], which must all exist."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, vector, arguments), align=8)

    return _lanes(vector, types.intp), generate


@intrinsic
def store(_: Any, vector: Any, at: Any, value: Any) -> Any:
    """vector[at : at + 4] = value."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, vector, arguments), align=8)
        return context.get_dummy_value()

    return types.void(vector, types.intp, _lanes), generate


@intrinsic
def multiply_add(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a × b + c, lane by lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        product = builder.fmul(arguments[0], arguments[1], flags=_MAY_FUSE)
        return builder.fadd(product, arguments[2], flags=_MAY_FUSE)

    return _lanes(_lanes, _lanes, _lanes), generate


def _address(context: Any, builder: Any, kind: Any, arguments: Any) -> Any:
    """Where vector[at] is in memory. The vector and `at` are the first two arguments."""
    data = context.make_array(kind)(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _LANES_IN_LLVM.as_pointer())

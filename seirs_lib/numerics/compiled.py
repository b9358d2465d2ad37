"""Compile with Numba on first use, through a cache that is optional and never stale."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from hashlib import sha256
from inspect import signature
from pathlib import Path
from typing import Annotated, Any, TypeVar, cast

import numba
import numba.extending
import numpy as np
from llvmlite import ir
from numba import types
from numpy.typing import NDArray

# Each name carries the type that Numba is to compile for. Arrays must be contiguous.
Float = Annotated[float, types.float64]
Int = Annotated[int, types.int64]
Vector = Annotated[NDArray[np.float64], types.float64[::1]]
Matrix = Annotated[NDArray[np.float64], types.float64[:, ::1]]
Stack = Annotated[NDArray[np.float64], types.float64[:, :, ::1]]
AnyStack = Annotated[NDArray[np.float64], types.float64[:, :, :]]  # it alone may be a slice
IntVector = Annotated[NDArray[np.int32], types.int32[::1]]
LongVector = Annotated[NDArray[np.int64], types.int64[::1]]
IntMatrix = Annotated[NDArray[np.int32], types.int32[:, ::1]]
Pointer = Any  # a C array, as compiled code sees it

# A formula is a function f(code, values, powers, results, result_powers) of C arrays. See program.py.
_floats = types.CPointer(types.float64)
_ints = types.CPointer(types.int32)
_FORMULA = types.void(_ints, _floats, _ints, _floats, _ints)
Formula = Int  # the address of its machine code
_KEPT: list[object] = []  # so that every address stays good

# Numba's type hints lack the low-level options, and describe a function as it is defined and not as it is called.
njit: Any = numba.njit
intrinsic: Callable[..., Callable[..., Any]] = numba.extending.intrinsic
register_jitable: Any = numba.extending.register_jitable  # unlike njit, it does not compile anew for each constant
_Function = TypeVar("_Function", bound=Callable[..., Any])

# Division by zero gives inf or NaN. Nothing allocates, so nothing needs reference counts.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True, "fastmath": {"contract"}}


def inline(func: _Function) -> _Function:
    """Make a helper that compiled code can call, at no cost for the call."""
    return cast(_Function, register_jitable(forceinline=True, **_OPTIONS)(func))


def helper(func: _Function) -> _Function:
    """Make a helper that compiled code calls seldom, and that is kept out of its loops."""
    return cast(_Function, register_jitable(forceinline=False, **_OPTIONS)(func))


def entry_point(func: _Function) -> _Function:
    """Make a compiled function for Python to call. Its annotations give its types, which are not checked."""
    compiled = _on_first_use(func, partial(_compile_entry_point, func))
    return cast(_Function, lambda *arguments: compiled()(*arguments))


def formula(func: Callable[..., None]) -> Callable[[], Formula]:
    """Make a formula of the library's own. Call the result to get its machine code."""
    return _on_first_use(func, partial(compile_formula, func))


def compile_formula(func: Callable[..., None], cached: bool = False) -> Formula:
    """The machine code of a formula."""
    _need_numba()
    compiled = numba.cfunc(_FORMULA, cache=cached, error_model="numpy", fastmath={"contract"})(func)
    _KEPT.append(compiled)
    return cast(int, compiled.address)


@intrinsic
def call(_: Any, address: Any, code: Any, values: Any, powers: Any, results: Any, result_powers: Any) -> Any:
    """Call a formula on five arrays, from compiled code. Numba's own way costs as much as a small model's equations."""
    arrays = code, values, powers, results, result_powers

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(arrays, arguments[1:], strict=True)
        pointers = [context.make_array(kind)(context, builder, array).data for kind, array in pairs]
        function = ir.FunctionType(ir.VoidType(), [pointer.type for pointer in pointers])
        builder.call(builder.inttoptr(arguments[0], function.as_pointer()), pointers)
        return context.get_dummy_value()

    return types.void(address, *arrays), generate


def _compile_entry_point(func: Callable[..., Any], cached: bool) -> Any:
    _need_numba()
    arguments = tuple(_numba_type(parameter.annotation) for parameter in signature(func).parameters.values())
    # Calling the one overload directly saves Numba from working out the types on every call.
    return njit(arguments, cache=cached, nogil=True, **_OPTIONS)(func).get_overload(arguments)


def _numba_type(annotation: Any) -> Any:
    if hasattr(annotation, "_fields"):
        members = [_numba_type(member) for member in annotation.__annotations__.values()]
        return types.BaseTuple.from_types(members, annotation)
    return annotation.__metadata__[0]


def _need_numba() -> None:
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        raise RuntimeError("seirs_lib cannot solve models with Numba switched off. Unset NUMBA_DISABLE_JIT.")


def _on_first_use(func: Callable[..., Any], compiler: Callable[..., Any]) -> Callable[[], Any]:
    @cache
    def compiled() -> Any:
        # Numba watches only the file that defines a function, and not the files of those it calls.
        # It names cache entries after the function, so this name ties them to all the sources.
        func.__qualname__ = f"{func.__name__}_{_SOURCE_DIGEST}"
        with suppress(Exception):
            return compiler(cached=True)
        with suppress(Exception):  # a damaged entry can raise anything
            njit(cache=True)(func).recompile()  # this empties the function's cache
            return compiler(cached=True)
        return compiler(cached=False)  # no cache folder can be written

    return compiled


def _digest() -> str:
    files = sorted(Path(__file__).parent.glob("*.py"))
    return sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]


_SOURCE_DIGEST = _digest()  # now, so that it describes the code that was imported and not a later edit

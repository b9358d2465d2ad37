"""Numba makes the stepper and the equations faster, and changes none of their numbers.

Compiling takes seconds, so it is put off until some equations have had enough work to repay it.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

_Function = TypeVar("_Function", bound=Callable[..., Any])

# A division by zero gives inf or NaN, as in NumPy. The stepper makes no arrays, so it needs no reference counts.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_VECTOR = numba.float64[::1]
_MACHINE_CODE: dict[Callable[..., Any], Callable[..., Any]] = {}


def helper(function: _Function) -> _Function:
    """Let compiled code call a function. Python still calls it as it stands."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


@cache
def compiled(function: _Function, makes_arrays: bool = False) -> _Function:
    """A function that Numba compiles when it is first called, unless it finds that on disk."""
    options: dict[str, Any] = _OPTIONS | {"_nrt": makes_arrays, "nogil": True}
    return cast(_Function, numba.njit(cache=_can_cache(), **options)(function))


def call_compiled(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Call such a function, whose arguments always have the same types. Numba is slow to work those out each time."""
    if function not in _MACHINE_CODE:
        dispatcher: Any = compiled(function)
        _MACHINE_CODE[function] = dispatcher.compile(tuple(map(numba.typeof, arguments)))
    return _MACHINE_CODE[function](*arguments)


def compiled_equations(function: _Function) -> _Function:
    """A function of three arrays, compiled now, which compiled code can take as an argument."""
    signature = numba.void(_VECTOR, _VECTOR, _VECTOR)
    return cast(_Function, numba.cfunc(signature, cache=_can_cache(), error_model="numpy")(function))


def is_switched_on() -> bool:
    """Whether Numba may be used. NUMBA_DISABLE_JIT=1 switches it off."""
    return not numba.config.DISABLE_JIT  # type: ignore[attr-defined]


def is_on_disk(function: Callable[..., Any]) -> bool:
    """Whether a function has been compiled before, so that it would only have to be loaded."""
    dispatcher: Any = compiled(function)
    return _can_cache() and any(Path(dispatcher.stats.cache_path).glob(f"*.{function.__name__}-*.nbi"))


@cache
def _can_cache() -> bool:
    """Whether there is a folder in which Numba can keep what it compiles."""
    try:
        numba.njit(cache=True)(helper)
    except RuntimeError:
        return False
    return True

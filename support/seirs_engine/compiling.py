"""Numba makes the stepper and the equations faster, and changes none of their numbers.

Compiling takes seconds, so it is put off until some equations have had enough work to repay it. So is the import.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])

# A division by zero gives inf or NaN, as in NumPy. The stepper makes no arrays, so it needs no reference counts.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_HELPERS: list[Callable[..., Any]] = []
_MACHINE_CODE: dict[Callable[..., Any], Callable[..., Any]] = {}


def helper(function: _Function) -> _Function:
    """Let compiled code call a function. Python still calls it as it stands."""
    _HELPERS.append(function)
    return function


@cache
def _numba() -> Any:
    """The module, once it knows the helpers."""
    import numba.extending

    for function in _HELPERS:
        numba.extending.register_jitable(forceinline=True, **_OPTIONS)(function)
    return numba


@cache
def compiled(function: _Function, makes_arrays: bool = False) -> _Function:
    """A function that Numba compiles when it is first called, unless it finds that on disk."""
    options: dict[str, Any] = _OPTIONS | {"_nrt": makes_arrays, "nogil": True}
    return cast(_Function, _numba().njit(cache=_can_cache(), **options)(function))


def call_compiled(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Call such a function, whose arguments always have the same types. Numba is slow to work those out each time."""
    if function not in _MACHINE_CODE:
        dispatcher: Any = compiled(function)
        _MACHINE_CODE[function] = dispatcher.compile(tuple(map(_numba().typeof, arguments)))
    return _MACHINE_CODE[function](*arguments)


def compiled_equations(function: _Function) -> _Function:
    """A function of three arrays, compiled now, which compiled code can take as an argument."""
    signature = "void(float64[::1], float64[::1], float64[::1])"
    return cast(_Function, _numba().cfunc(signature, cache=_can_cache(), error_model="numpy")(function))


def is_switched_on() -> bool:
    """Whether Numba may be used. NUMBA_DISABLE_JIT=1 switches it off."""
    return not _numba().config.DISABLE_JIT


def is_on_disk(function: Callable[..., Any]) -> bool:
    """Whether a function has been compiled before, so that it would only have to be loaded."""
    dispatcher: Any = compiled(function)
    return _can_cache() and any(Path(dispatcher.stats.cache_path).glob(f"*.{function.__name__}-*.nbi"))


@cache
def _can_cache() -> bool:
    """Whether there is a folder in which Numba can keep what it compiles."""
    try:
        _numba().njit(cache=True)(helper)
    except RuntimeError:
        return False
    return True

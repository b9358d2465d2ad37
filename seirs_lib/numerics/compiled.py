"""Compile with Numba on first use, through a cache that is optional and never stale."""

from collections.abc import Callable
from functools import cache, partial
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba import types

Pointer = Any  # a C array of doubles, as compiled code sees it
Compiled = Callable[[], Any]  # returns the machine code, compiling it on the first call

_pointer = types.CPointer(types.float64)
EQUATIONS = types.void(*[types.float64] * 4, *[_pointer] * 5)

njit: Any = numba.njit  # its type hints lack the low-level options
_Function = TypeVar("_Function", bound=Callable[..., Any])


def inline(func: _Function) -> _Function:
    """Make a helper that compiled code can call."""
    return cast(_Function, njit(error_model="numpy", forceinline=True, _nrt=False, no_cpython_wrapper=True,
                                      no_cfunc_wrapper=True, fastmath={"contract"})(func))  # fmt: skip


def equations(func: Callable[..., None]) -> Compiled:
    """Make `func(t, inside, unit, log_unit, y, past, past_scaled, p, dy)` a right-hand side.

    The function writes y′ into `dy`, given the parameters `p`.

    - `inside` is `t` moved a hair into the current step. It tells which side of a jump is meant.
    - The infected components of `y` and `dy` are measured in `unit`, which follows their size.
      `unit` may underflow to zero; its logarithm `log_unit` does not.
    - `past[j * n + i]` is component i of n at the j-th delay, at its true size.
      `past_scaled` is the same with the infected components measured in `unit`.
    """
    return on_first_use(func, partial(numba.cfunc, EQUATIONS))


def on_first_use(func: Callable[..., Any], compiler: Callable[..., Any]) -> Compiled:
    """Put off `compiler(func)` until it is needed."""

    @cache
    def compiled() -> Any:
        # Numba watches only the file that defines a function, and not the files of those it calls.
        # It names cache entries after the function, so this name ties them to all the sources.
        func.__qualname__ = f"{func.__name__}_{_source_digest()}"
        try:
            return compiler(cache=True, error_model="numpy")(func)
        except (RuntimeError, OSError):  # no cache folder can be written
            return compiler(error_model="numpy")(func)

    return compiled


@cache
def _source_digest() -> str:
    package = Path(__file__).parents[1]
    patterns = "numerics/*.py", "models/*.py", "rates.py", "incidence.py"
    files = sorted(file for pattern in patterns for file in package.glob(pattern))
    return sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]


_source_digest()  # now, so that it describes the code that was imported and not a later edit

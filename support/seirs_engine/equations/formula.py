"""Write some entries of a tape as a Python function. This is the only way in which equations are evaluated.

For I′ = β·S·I − γ·I the function is as below. `p` holds the constants. `x` holds the compartments,
then any delayed values, and at its end any rates that vary.

    def equations(x, p, out):
        v0 = x[0]  # S
        v1 = x[1]  # I
        v3 = p[0]
        v4 = v3 * v0
        v5 = v4 * v1
        v6 = p[1]
        v7 = v6 * v1
        v8 = v5 - v7
        out[0] = v8

The stepper calls it on numbers, as it stands or compiled. All else calls it on arrays, for many times at once.
"""

import linecache
import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from hashlib import sha256
from typing import Any

import numpy as np

from seirs_engine.compiling import compiled_equations, helper
from seirs_engine.equations.operations import FUNCTIONS, OPERATORS, Compartment, Entry, Factor, Result, Table, Wave
from seirs_engine.equations.tape import Tape
from seirs_engine.rates.piecewise import Array, Piecewise

Function = Callable[[Any, Array, Array], None]

_SYMBOLS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/"}
_NUMPYS = {name: getattr(np, name) for name in FUNCTIONS | OPERATORS}


class Formula:
    """The source of the function that gives some entries from `inputs` and `rates`, and its constants."""

    def __init__(
        self,
        tape: Tape,
        results: Sequence[int],
        rates: Sequence[Wave | Table],
        inputs: Sequence[Compartment | Factor] = (),
        names: Sequence[str] = (),
    ) -> None:
        self.size = len(results)
        self._rates = rates
        self._inputs = inputs
        self._names = names
        self._numbers: list[float] = []
        self._fits: dict[int, Array] = {}  # by the constant that says where each starts
        lines = ["def equations(x, p, out):"]
        lines += [f"v{index} = {self._code(tape.entries[index])}" for index in tape.ancestors(results)]
        lines += [f"out[{k}] = v{index}" for k, index in enumerate(results)] or ["pass"]
        self.source = "\n    ".join(lines) + "\n"
        self.constants = np.array(self._numbers, dtype=float)
        for at, fit in self._fits.items():
            self.constants[at] = len(self.constants)
            self.constants = np.append(self.constants, fit)

    def __call__(self, t: Array, inputs: Sequence[Any], side: Array | None = None) -> Array:
        """The results, along a first axis. Each input is a number or an array, and they are broadcast together."""
        shapes = {getattr(each, "shape", ()) for each in (t, *inputs)}
        out = np.empty((self.size, *np.broadcast_shapes(*shapes)), np.result_type(t, *inputs[:1]))
        rates = [rate.at(t, t if side is None else side) for rate in self._rates]
        with np.errstate(all="ignore"):
            on_arrays(self.source)([*inputs, *rates], self.constants, out)
        return out

    def _code(self, entry: Entry) -> str:
        """The expression for one entry."""
        if type(entry) is Result:
            return _operation(*entry)
        match entry:
            case float():
                return self._constant(entry)
            case Compartment(delay, number):
                name = self._names[number] + (", earlier" if delay else "")
                return f"x[{self._inputs.index(entry)}]  # {name}"
            case Factor():
                return f"x[{len(self._inputs) - 1}]  # the factor on transmission"
            case Wave() | Table():
                return f"x[{self._rates.index(entry) - len(self._rates)}]  # a rate"
        assert isinstance(entry, Piecewise)
        self._fits[len(self._numbers)] = entry.packed()  # it goes last, so that its length does not change the source
        return self._constant(0.0)

    def _constant(self, value: float) -> str:
        self._numbers.append(value)
        return f"p[{len(self._numbers) - 1}]"


def _operation(op: str, first: int, second: int) -> str:
    if op in _SYMBOLS:
        return f"v{first} {_SYMBOLS[op]} v{second}"
    if op == "look up":
        return f"look_up(p, v{second}, v{first})"
    return f"{op}(v{first})" if op in FUNCTIONS else f"{op}(v{first}, v{second})"


@helper
def look_up(p: Array, start: float, t: float) -> float:
    """The value at t of the packed `Piecewise` at p[start]."""
    pieces = int(p[int(start)])
    pairs = int(p[int(start) + 1]) // 2
    edges = int(start) + 2
    low, high = 0, pieces
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if p[edges + middle] <= t else (low, middle)
    x = min(max((t - p[edges + low]) / (p[edges + low + 1] - p[edges + low]), 0.0), 1.0)
    coef = edges + pieces + 1 + 2 * pairs * low
    value = 0.0
    for pair in range(pairs - 1, -1, -1):  # two terms at a time, which halves the processor's wait
        value = value * (x * x) + (p[coef + 2 * pair] + p[coef + 2 * pair + 1] * x)
    return value


def _look_up_arrays(p: Array, start: float, t: Any) -> Any:
    """The same for arrays. They are complex where a derivative is being taken."""
    pieces = Piecewise.unpacked(p[int(start) :])
    piece = pieces.piece(np.real(t))
    values = pieces(np.real(t), piece)[..., 0]
    if not np.iscomplexobj(t):
        return values
    is_inside = (pieces.edges[0] < t.real) & (t.real < pieces.edges[-1])
    return values + 1j * t.imag * is_inside * pieces(t.real, piece, derivative=1)[..., 0]


@lru_cache(maxsize=1024)
def on_arrays(source: str) -> Function:
    """The function that a source describes, with NumPy's exp, log and so on."""
    return _defined(source, _NUMPYS | {"look_up": _look_up_arrays}, _readable_file(source))


@lru_cache(maxsize=1024)
def on_numbers(source: str) -> Function:
    """The same with Python's. Unlike NumPy's, they round just as those of compiled code do."""
    pythons = FUNCTIONS | {"power": math.pow}
    functions = {name: _without_errors(function, _NUMPYS[name]) for name, function in pythons.items()}
    return _defined(source, _NUMPYS | functions, _readable_file(source))


@lru_cache(maxsize=1024)
def in_machine_code(source: str) -> Function:
    """The same, compiled. Numba keeps it on disk under a name that is made from the source, so it cannot be stale."""
    function = _defined(source, _NUMPYS, __file__)  # it keeps only what comes from a file
    function.__qualname__ = _name(source)
    return compiled_equations(function)


def _defined(source: str, functions: Mapping[str, Any], file: str) -> Function:
    names = {"look_up": look_up, "__name__": __name__, **functions}
    exec(compile(source, file, "exec"), names)
    function: Function = names["equations"]
    return function


def _name(source: str) -> str:
    return f"equations_{sha256(source.encode()).hexdigest()[:24]}"


def _readable_file(source: str) -> str:
    """A name under which a debugger, or a traceback, can show the source."""
    file = f"<{_name(source)}>"
    linecache.cache[file] = len(source), None, source.splitlines(keepends=True), file
    return file


def _without_errors(pythons: Callable[..., float], numpys: Callable[..., float]) -> Callable[..., float]:
    """Python's function, but with NumPy's inf or NaN where that would raise an error."""

    def function(*operands: float) -> float:
        try:
            return np.float64(pythons(*operands))
        except (ArithmeticError, ValueError):
            return numpys(*operands)

    return function

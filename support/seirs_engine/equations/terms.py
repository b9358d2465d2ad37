"""What a model's `equations` are given in place of numbers: objects that record what is done to them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from threading import RLock
from typing import Any, NoReturn

import numpy as np

from seirs_engine.equations.cancellation import cancels, without_cancellation
from seirs_engine.equations.operations import Op
from seirs_engine.equations.program import Table, Wave
from seirs_engine.equations.tape import Fitted, Tape
from seirs_engine.errors import is_number, number
from seirs_engine.rates.piecewise import Array
from seirs_engine.rates.rates import Cosine, Rate, least_value, profile

FUNCTIONS = "exp, log, sqrt, expm1, log1p, minimum and maximum"

_ONE_AT_A_TIME = RLock()


class Unsupported(TypeError):
    """The equations do something that cannot be recorded."""


class Comparison(Unsupported):
    """The equations compare terms. NumPy's minimum and maximum of an array do so too."""


class Recorder(Tape):
    """A tape that also notes the period of each rate on it, and each fitted function."""

    def __init__(self, infected: list[bool]) -> None:
        super().__init__(infected)
        self.periods: dict[int, tuple[str, float]] = {}  # by entry: the name and period of a rate
        self.functions: dict[int, Callable[[float], float]] = {}

    def entry(self, value: Any) -> int:
        """The entry of a term, a number or a rate."""
        if type(value) is Term:
            if value.tape is not self:
                raise Unsupported("a term was kept from an earlier call of the equations. Work it out afresh.")
            return value.index
        if isinstance(value, (float, int, np.bool_)) or is_number(value):
            if value != value:
                raise Unsupported("a number in the equations is NaN.")
            return self.constant(value)
        if isinstance(value, Rate):
            return self.entry(self.rate(type(value).__name__, value))
        if callable(value):
            raise Unsupported(f"{value!r} is a function. For a rate that varies, write Periodic(func, period).")
        raise Unsupported(f"{value!r} is not a number, a rate or a compartment.")

    def rate(self, name: str, rate: Rate) -> "Term | Parameter":
        """A rate at the current time."""
        shape = profile(rate, name)
        if not shape.varies:
            return Parameter(shape.mean)
        if isinstance(rate, Cosine):
            wave = Term(self, self.input(Wave(rate.period, rate.peak)))
            term: Term = Parameter(rate.mean) + Parameter(rate.amplitude) * wave
        else:
            assert shape.pieces
            term = Term(self, self.input(Table(shape.pieces, rate.period, least=least_value(rate))))
        self.periods[term.index] = name, rate.period
        return term

    def combine(self, op: Op, first: Any, second: Any) -> Any:
        """The term for an operation, or an array of terms if an operand is an array."""
        if type(first) is np.ndarray and first.ndim or type(second) is np.ndarray and second.ndim:
            return np.frompyfunc(partial(self.combine, op), 2, 1)(_as_array(first), _as_array(second))
        index = self.apply(op, self.entry(first), self.entry(second))
        if cancels(self, index):
            index = without_cancellation(self, index)
        return Term(self, index)


def _as_array(value: Any) -> Any:
    return value if type(value) is np.ndarray else np.array(value, dtype=object)


def _operator(op: Op, reflected: bool = False) -> Callable[["Term", "Term | float | Rate"], "Term"]:
    if reflected:
        return lambda self, other: self.tape.combine(op, other, self)
    return lambda self, other: self.tape.combine(op, self, other)


def _function(op: Op) -> Callable[["Term"], "Term"]:
    return lambda self: self.tape.combine(op, self, self)


def _refuse_choice(*_: object) -> NoReturn:
    raise Comparison(
        "an `if`, a comparison, or Python's min or max, cannot depend on a compartment or on a rate that varies. "
        "Use np.minimum or np.maximum, written so, on two terms or two arrays."
    )


def _refuse_number(*_: object) -> NoReturn:
    raise Unsupported(
        "math.exp, the rest of the math module, and float(), cannot take a compartment or a rate that varies. "
        f"Use NumPy's {FUNCTIONS}. For an array of compartments, write np.array([...])."
    )


class Term:
    """A compartment, a rate that varies, or an expression in them."""

    __slots__ = ("index", "tape")

    def __init__(self, tape: Recorder, index: int) -> None:
        self.tape = tape
        self.index = index

    def ago(self, delay: float) -> "Term":
        """This expression, a time `delay` earlier."""
        return Term(self.tape, self.tape.earlier(self.index, _checked_delay(delay)))

    def through(self, function: Callable[[float], float], table: Array) -> "Term":
        """A fitted function of this expression."""
        fitted = self.tape.input(Fitted(table))
        self.tape.functions[fitted] = function
        return Term(self.tape, self.tape.apply(Op.FITTED, self.index, fitted))

    __add__ = _operator(Op.ADD)
    __sub__ = _operator(Op.SUBTRACT)
    __mul__ = _operator(Op.MULTIPLY)
    __truediv__ = _operator(Op.DIVIDE)
    __radd__ = _operator(Op.ADD, reflected=True)
    __rsub__ = _operator(Op.SUBTRACT, reflected=True)
    __rmul__ = _operator(Op.MULTIPLY, reflected=True)
    __rtruediv__ = _operator(Op.DIVIDE, reflected=True)
    __rpow__ = _operator(Op.POWER, reflected=True)

    # NumPy calls these on each element of an array of terms.
    exp = _function(Op.EXP)
    log = _function(Op.LOG)
    expm1 = _function(Op.EXPM1)
    log1p = _function(Op.LOG1P)

    def __pow__(self, power: Any) -> Any:
        if is_number(power) and power in (1, 2):
            return self if power == 1 else self * self
        return self.tape.combine(Op.POWER, self, power)

    def sqrt(self) -> Any:
        return self**0.5

    def __neg__(self) -> Any:
        return -1.0 * self

    def __pos__(self) -> "Term":
        return self

    def __abs__(self) -> Any:
        return self.tape.combine(Op.MAXIMUM, self, -self)

    __bool__ = __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __ne__ = _refuse_choice
    __float__ = __int__ = __index__ = __round__ = __floor__ = __ceil__ = _refuse_number

    def __call__(self, *_: object) -> NoReturn:
        raise Unsupported("a rate or a compartment is already read at the current time. For the past, write x.ago(d).")

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        name = ufunc.__name__
        if method == "__call__" and list(options) == ["out"]:  # as in `array /= term`
            (out,) = options["out"]
            if out.dtype != object:
                raise Unsupported(
                    "an array of numbers cannot be changed in place by a term. Write x = x * y, not x *= y."
                )
            out[...] = ufunc(*inputs)
            return out
        if method == "__call__" and not options:
            if name.upper() in Op.__members__:
                return self.tape.combine(Op[name.upper()], inputs[0], inputs[-1])
            if name in _SPELT_OTHERWISE:
                return _SPELT_OTHERWISE[name](self)
        if name in ("less", "less_equal", "greater", "greater_equal", "equal", "not_equal"):
            _refuse_choice()
        raise Unsupported(f"np.{name} cannot take a compartment or a rate that varies. Use NumPy's {FUNCTIONS}.")


_SPELT_OTHERWISE: dict[str, Callable[[Term], Any]] = {
    "sqrt": Term.sqrt,
    "negative": Term.__neg__,
    "absolute": abs,
    "square": lambda x: x * x,
}


class _ElementByElement:
    """Stands in for np.minimum or np.maximum. On an array of terms, NumPy's own would compare them."""

    def __init__(self, ufunc: np.ufunc) -> None:
        self.ufunc = ufunc

    def __call__(self, *inputs: Any, **options: Any) -> Any:
        if not any(np.asarray(x).dtype == object for x in inputs):
            return self.ufunc(*inputs, **options)
        return np.frompyfunc(self.ufunc, 2, 1)(*(np.asarray(x, dtype=object) for x in inputs), **options)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.ufunc, name)


@contextmanager
def extremes_of_arrays() -> Iterator[None]:
    """For a moment, let np.minimum and np.maximum take arrays of terms. NumPy offers no other way in."""
    with _ONE_AT_A_TIME:
        originals = {"minimum": np.minimum, "maximum": np.maximum}
        vars(np).update({name: _ElementByElement(ufunc) for name, ufunc in originals.items()})
        try:
            yield
        finally:
            vars(np).update(originals)


def _checked_delay(delay: Any) -> float:
    if isinstance(delay, Term):
        raise Unsupported("a delay must be a number. It cannot depend on a compartment or on a rate that varies.")
    return number("a delay", delay, 0)


class _Fixed:
    """A number that also has `ago`, so that equations read alike whether a parameter varies or not."""

    __slots__ = ()

    def ago(self, delay: float) -> Any:
        _checked_delay(delay)
        return self

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        ordinary = [x.real if isinstance(x, _Fixed) else x for x in inputs]  # type: ignore[attr-defined]
        return fixed(getattr(ufunc, method)(*ordinary, **options))


class Parameter(_Fixed, float):
    """A parameter that does not vary. Arithmetic on such numbers is done once, and not in every step."""

    __slots__ = ()


class WholeParameter(_Fixed, int):
    """The same for a whole number, which may also count stages or groups."""

    __slots__ = ()


def fixed(value: Any) -> Any:
    """A number as a parameter. Anything else is left as it is."""
    if isinstance(value, float):
        return Parameter(value)
    return WholeParameter(value) if type(value) is int else value


def _keep_ago(kind: type, base: type, name: str) -> None:
    """Make an operator of `kind` return a parameter."""
    method = getattr(base, name)
    setattr(kind, name, lambda *operands: fixed(method(*operands)))


for _name in "add", "sub", "mul", "truediv", "pow", "radd", "rsub", "rmul", "rtruediv", "rpow", "neg":
    _keep_ago(Parameter, float, f"__{_name}__")
    _keep_ago(WholeParameter, int, f"__{_name}__")

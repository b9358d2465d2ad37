"""What a model's `equations` are given in place of numbers: terms, which note down what is done to them."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, NoReturn

import numpy as np

from seirs_engine.equations.operations import FUNCTIONS, OPERATORS, Entry, Result, Table, Wave
from seirs_engine.errors import is_number, number
from seirs_engine.rates.rates import Cosine, Rate, least_value, profile

ALLOWED = f"{', '.join(FUNCTIONS)}, sqrt, minimum and maximum"


class Unsupported(TypeError):
    """The equations do something that cannot be recorded."""


class Ago(NamedTuple):
    """An earlier note, as it was a time `delay` before."""

    note: int
    delay: float


class Notes:
    """All that one call of some equations did, in order. Each note is known by its index."""

    def __init__(self) -> None:
        self.notes: list[Entry | Ago] = []
        self.periods: dict[int, tuple[str, float]] = {}  # by note: the name and period of a rate
        self.flat_periods: dict[str, float] = {}  # of the rates that happen not to vary
        self._numbers: dict[int, tuple[int, object]] = {}

    def add(self, note: Entry | Ago) -> "Term":
        """Note something down, and return its term."""
        self.notes.append(note)
        return Term(self, len(self.notes) - 1)

    def index(self, value: Any) -> int:
        """The note of a term, a number or a rate."""
        if type(value) is Term:
            if value.notes is not self:
                raise Unsupported("a term was kept from an earlier call of the equations. Work it out afresh.")
            return value.index
        if isinstance(value, (float, int, np.bool_)) or is_number(value):
            return self._number(value)
        if isinstance(value, Rate):
            return self.index(self.rate(type(value).__name__, value))
        if callable(value):
            raise Unsupported(f"{value!r} is a function. For a rate that varies, write Periodic(func, period).")
        raise Unsupported(f"{value!r} is not a number, a rate or a compartment.")

    def rate(self, name: str, rate: Rate) -> "Term | Parameter":
        """A rate at the current time."""
        shape = profile(rate, name)
        if not shape.varies:
            self.flat_periods[name] = rate.period
            return Parameter(shape.mean)
        if isinstance(rate, Cosine):
            term = self.add(Wave(rate.period, rate.peak))
            self.periods[term.index] = name, rate.period
            return Parameter(rate.mean) + Parameter(rate.amplitude) * term
        assert shape.pieces
        term = self.add(Table(shape.pieces, rate.period, least=least_value(rate)))
        self.periods[term.index] = name, rate.period
        return term

    def combine(self, op: str, first: Any, second: Any) -> Any:
        """The term for an operation, or an array of terms if an operand is an array."""
        if type(first) is np.ndarray and first.ndim or type(second) is np.ndarray and second.ndim:
            return np.frompyfunc(partial(self.combine, op), 2, 1)(_as_array(first), _as_array(second))
        return self.add(Result(op, self.index(first), self.index(second)))

    def _number(self, value: Any) -> int:
        """One object has one note. Two that are merely equal stay apart, so the code is the same for any values."""
        if value != value:
            raise Unsupported("a number in the equations is NaN.")
        if id(value) not in self._numbers:
            self._numbers[id(value)] = len(self.notes), value  # it is kept, or another could take its id
            self.notes.append(float(value))
        return self._numbers[id(value)][0]


def _as_array(value: Any) -> Any:
    return value if type(value) is np.ndarray else np.array(value, dtype=object)


def _operator(op: str, reflected: bool = False) -> Callable[["Term", "Term | float | Rate"], "Term"]:
    if reflected:
        return lambda self, other: self.notes.combine(op, other, self)
    return lambda self, other: self.notes.combine(op, self, other)


def _refuse_choice(*_: object) -> NoReturn:
    raise Unsupported(
        "an `if`, a comparison, or Python's min or max, cannot depend on a compartment or on a rate that varies. "
        "Use np.minimum or np.maximum. For arrays, call it on each entry: np.array([np.minimum(x, 1) for x in a])."
    )


def _refuse_number(*_: object) -> NoReturn:
    raise Unsupported(
        "math.exp, the rest of the math module, and float(), cannot take a compartment or a rate that varies. "
        f"Use NumPy's {ALLOWED}. For an array of compartments, write np.array([...])."
    )


class Term:
    """A compartment, a rate that varies, or an expression in them."""

    __slots__ = ("index", "notes")

    def __init__(self, notes: Notes, index: int) -> None:
        self.notes = notes
        self.index = index

    def ago(self, delay: float) -> "Term":
        """This expression, a time `delay` earlier."""
        return self.notes.add(Ago(self.index, _checked_delay(delay)))

    __add__ = _operator("add")
    __sub__ = _operator("subtract")
    __mul__ = _operator("multiply")
    __truediv__ = _operator("divide")
    __radd__ = _operator("add", reflected=True)
    __rsub__ = _operator("subtract", reflected=True)
    __rmul__ = _operator("multiply", reflected=True)
    __rtruediv__ = _operator("divide", reflected=True)
    __rpow__ = _operator("power", reflected=True)

    def __pow__(self, power: Any) -> Any:
        if is_number(power) and power in (1, 2):
            return self if power == 1 else self * self
        return self.notes.combine("power", self, power)

    def sqrt(self) -> Any:
        return self**0.5

    def __neg__(self) -> Any:
        return -1.0 * self

    def __pos__(self) -> "Term":
        return self

    def __abs__(self) -> Any:
        return self.notes.combine("maximum", self, -self)

    __bool__ = __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __ne__ = _refuse_choice
    __float__ = __int__ = __index__ = __round__ = __floor__ = __ceil__ = _refuse_number

    def __call__(self, *_: object) -> NoReturn:
        raise Unsupported("a rate or a compartment is already read at the current time. For the past, write x.ago(d).")

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        """NumPy calls this when one of its functions is given a term."""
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
            if name in FUNCTIONS or name in OPERATORS:
                return self.notes.combine(name, inputs[0], inputs[-1])
            if name in _SPELT_OTHERWISE:
                return _SPELT_OTHERWISE[name](self)
        if name in ("less", "less_equal", "greater", "greater_equal", "equal", "not_equal"):
            _refuse_choice()
        raise Unsupported(f"np.{name} cannot take a compartment or a rate that varies. Use NumPy's {ALLOWED}.")


def _method(name: str) -> Callable[[Term], Term]:
    return lambda self: self.notes.combine(name, self, self)


for _name in FUNCTIONS:  # given an array of terms, np.exp calls the method `exp` of each
    setattr(Term, _name, _method(_name))

_SPELT_OTHERWISE: dict[str, Callable[[Term], Any]] = {
    "sqrt": Term.sqrt,
    "negative": Term.__neg__,
    "absolute": abs,
    "square": lambda x: x * x,
}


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

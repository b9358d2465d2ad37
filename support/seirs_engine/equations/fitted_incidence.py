"""Any Python function f(I), fixed as it was when a model was made, in a form that equations can use.

It is recorded like an equation if it can be. One that uses `if` or the math module is fitted with polynomials.
"""

from collections.abc import Callable
from functools import cached_property
from math import exp, inf, isclose, log
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seirs_engine.equations.formula import Formula
from seirs_engine.equations.operations import Compartment, Result
from seirs_engine.equations.recording import Record
from seirs_engine.equations.system import system_of
from seirs_engine.equations.terms import Notes, Term
from seirs_engine.errors import number, numbers
from seirs_engine.rates.fitting import one_at_a_time, tabulate
from seirs_engine.rates.piecewise import Array, Piecewise

Incidence = Callable[[float], float]

_SMALL = 1e-150  # below this I, a fitted f(I)/I is continued as a power of I


class FittedIncidence:
    """A Python function of I, as it was when a model was made from it. It is good for I up to `largest`."""

    largest_fitted = inf  # one that was recorded is good for any

    def __init__(self, func: Incidence, largest: float) -> None:
        self.func = func
        self.largest = largest
        for I in _SMALL, *(largest * np.geomspace(1e-12, 1, 25)).tolist():
            _checked(func(I), I)
        try:
            self._note_down(func)
        except (TypeError, ValueError, AttributeError):
            self.largest_fitted = largest
            self._note_down(_as_terms(*_fit(func, largest)))

    def _note_down(self, func: Callable[[Any], Any]) -> None:
        notes = Notes()
        self._result = notes.index(func(notes.add(Compartment(0.0, 0))))
        self._notes = notes.notes

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_ratio" in state:  # earlier releases pickled the fit itself
            self.largest_fitted = self.largest
            self._note_down(_as_terms(state["_ratio"], state["_power"]))

    def __call__(self, I: ArrayLike) -> Any:
        if isinstance(I, Term):
            return self._again(I)
        cases = numbers("I", I)
        values = self._formula(np.zeros(()), [cases])[0, ...]
        beyond = (cases < 0) | (cases > self.largest_fitted)
        values[beyond] = [self.func(x) for x in cases[beyond].tolist()]
        return values[()]

    def _again(self, I: Term) -> Term:
        """Do to a term what the function did to its argument."""
        terms = [I]
        for note in self._notes[1:]:
            if type(note) is Result:
                note = Result(note.op, terms[note.first].index, terms[note.second].index)
            terms.append(I.notes.add(note))
        return terms[self._result]

    @cached_property
    def _formula(self) -> Formula:
        return system_of(Record(("I",), (0,), self._notes, [self._result], [], inf, {}, {})).slope_formula

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "func":
            raise AttributeError(name)
        return getattr(self.func, name)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, FittedIncidence):
            cases = min(self.largest, other.largest) * np.geomspace(1e-12, 1, 50)
            return self.func == other.func and np.allclose(self(cases), other(cases), 1e-6, 1e-9 * self(cases).max())
        return self.func == other

    def __hash__(self) -> int:
        return hash(self.func)

    def __repr__(self) -> str:
        return repr(self.func)


def fitted_incidence(f: Incidence, largest: float) -> Incidence:
    """An incidence that equations can use for I up to `largest`, and that will not change."""
    if isinstance(f, FittedIncidence) and largest <= f.largest_fitted:
        return f
    if not callable(f):
        raise TypeError(f"incidence must be a function of I, such as Saturating(k), got {f!r}.")
    if not isinstance(f, FittedIncidence):
        return FittedIncidence(f, largest)
    wider = FittedIncidence(f.func, largest)
    if wider != f:
        raise ValueError(
            "incidence must be read again for the larger N, and has changed since the model was made. Give it anew."
        )
    return wider


def _as_terms(ratio: Piecewise, power: float) -> Callable[[Term], Any]:
    """The function that a fit describes, written as an equation is."""

    def fitted(I: Any) -> Any:
        log_I = np.log(abs(I))
        per_case = I.notes.combine("look up", log_I, I.notes.add(ratio))
        if power:
            per_case = per_case * np.exp(power * np.minimum(np.maximum(log_I, -745) - log(_SMALL), 0))
        return I * per_case

    return fitted


def _fit(f: Incidence, largest: float) -> tuple[Piecewise, float]:
    """f(I)/I against log I, and the power of I that it follows below that range."""

    def per_case(I: float) -> float:
        return _checked(f(I), I) / I

    cut, parabola = _patch(per_case, largest)

    def ratio(log_I: float) -> float:
        I = exp(log_I)
        return float(np.polyval(parabola, I / cut)) if I < cut else per_case(I)

    edges = np.unique([log(_SMALL), log(cut or _SMALL), *(log(largest) - np.arange(0, 60, 2))])
    pieces = tabulate("incidence", one_at_a_time("incidence", ratio), edges, probes=1000, floor=1e-12)
    low = ratio(log(_SMALL))
    higher = ratio(log(_SMALL) + 1)
    is_level = low * higher == 0 or isclose(low, higher, rel_tol=1e-9)
    return pieces, 0.0 if is_level else log(higher / low)


def _checked(value: Any, I: float) -> float:
    """What an incidence function returned for I, as a float."""
    if isinstance(value, float) and 0 <= value < inf:
        return float(value)
    name = f"incidence({I:.6g})"
    array = numbers(name, value, truths=True)
    if array.size != 1:
        raise ValueError(f"incidence must return one number, got {array.tolist()} at I = {I:.6g}.")
    return number(name, array.item(), 0)


def _patch(per_case: Callable[[float], float], largest: float) -> tuple[float, Array]:
    """A formula such as 1 − exp(−I) loses its digits as I falls, and ends at exactly zero.

    Return the I below which it has lost too many, and a parabola through three sound values of f(I)/I.
    """
    if per_case(_SMALL) == 0:
        zero = next(I for I in largest * 0.5 ** np.arange(2000.0) if I <= _SMALL or per_case(I) == 0)
        sound = zero * 2.0**41
        if 3 * sound < largest and isclose(per_case(sound), per_case(sound / 1024), rel_tol=0.01):
            return sound, np.polyfit([1, 2, 3], [per_case(sound * j) for j in (1, 2, 3)], 2)
    return 0.0, np.zeros(3)

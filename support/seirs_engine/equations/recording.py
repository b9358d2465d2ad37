"""Call a model's `equations` and `pulse` once, on terms that note what is done to them, and check what comes back."""

import inspect
import traceback
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, lru_cache, partial
from math import inf
from typing import Any, NamedTuple

import numpy as np

from seirs_engine.equations.operations import Compartment, Entry, Factor
from seirs_engine.equations.terms import Ago, Notes, Term, Unsupported, fixed
from seirs_engine.errors import in_library, is_number, plain, positive, spelt_as_in
from seirs_engine.parameters import each_number, listed, parameter_names
from seirs_engine.rates.rates import Rate

MAX_COMPARTMENTS = 200


class Record(NamedTuple):
    """A model's equations, with its parameters' values in them. Two records that are equal have the same solutions."""

    names: tuple[str, ...]  # of the compartments, which are the first notes
    infected: tuple[int, ...]
    notes: list[Entry | Ago]
    slopes: list[int]  # the note of each compartment's slope,
    pulse: list[int]  # and of its value after a pulse
    pulse_period: float
    periods: dict[int, tuple[str, float]]  # by note: the name and period of a rate
    flat_periods: dict[str, float]  # of the rates that happen not to vary


def record(model: Any, scaled: Sequence[str] = ()) -> Record:
    """Record a model. The parameters in `scaled` are multiplied by a `Factor`."""
    notes, state, stand_in = _prepare(model, scaled)
    slopes = _results(stand_in, "equations", state, notes, complete=True)
    names = tuple(spelt_as_in(slopes, name) for name in state)  # as the model's own strings have them
    pulse = list(range(len(names)))
    pulse_period = inf
    if model.pulse is not None:
        for name, index in _results(stand_in, "pulse", state, notes, complete=False).items():
            pulse[names.index(spelt_as_in(names, name))] = index
        pulse_period = _pulse_period(model)
    in_order = [slopes[name] for name in names]
    return Record(
        names, _infected(model), notes.notes, in_order, pulse, pulse_period, notes.periods, notes.flat_periods
    )


def record_flow(model: Any, method: str) -> Record:
    """Record a method that turns some compartments into one number, as if that were the only slope."""
    notes, state, stand_in = _prepare(model, ())
    flow = notes.index(_call(stand_in, method, state))
    return Record(tuple(state), _infected(model), notes.notes, [flow], [], inf, notes.periods, {})


def compartments(model: Any) -> tuple[str, ...]:
    """The arguments of a model's `equations`."""
    names = arguments(model, "equations")
    if not 1 <= len(names) <= MAX_COMPARTMENTS:
        raise ValueError(
            f"{type(model).__name__}.equations must take from 1 to {MAX_COMPARTMENTS} compartments, got {len(names)}. "
            "Name each as an argument, as in `def equations(self, S, I, R)`."
        )
    return names


def _infected(model: Any) -> tuple[int, ...]:
    names = compartments(model)
    return tuple(names.index(name) for name in listed(model, "infected", names, "compartment"))


def _prepare(model: Any, scaled: Sequence[str]) -> tuple[Notes, dict[str, Term], Any]:
    """Fresh notes, a term for each compartment, and a copy of the model whose parameters can be recorded."""
    notes = Notes()
    state = {name: notes.add(Compartment(0.0, i)) for i, name in enumerate(compartments(model))}
    factors = dict.fromkeys(scaled, notes.add(Factor()))
    kind = type(model)
    stand_in = object.__new__(kind)
    for name in dict.fromkeys([*parameter_names(model), *vars(model)]):
        if not isinstance(getattr(kind, name, None), cached_property):  # it forgets what the model had cached
            object.__setattr__(stand_in, name, _recordable(notes, name, factors.get(name), getattr(model, name)))
    return notes, state, stand_in


def _recordable(notes: Notes, name: str, factor: Term | None, value: Any) -> Any:
    """A parameter as the equations see it."""
    if type(value) in (float, int):
        result = fixed(value)
    elif type(value) in (tuple, list, dict):
        return each_number(value, partial(_recordable, notes, name, factor))
    elif isinstance(value, np.ndarray) and value.ndim:
        result = value.copy()  # the equations may change it in place
    else:
        result = notes.rate(name, value) if isinstance(value, Rate) else fixed(plain(value))
    return result if factor is None else factor * result


def _results(stand_in: Any, method: str, state: Mapping[str, Term], notes: Notes, complete: bool) -> dict[str, int]:
    """The note that `equations` or `pulse` gives to each compartment."""
    where = f"{type(stand_in).__name__}.{method}"
    results = _call(stand_in, method, state)
    if not isinstance(results, Mapping):
        raise TypeError(
            f"{where} must return a dict with compartments as its keys, as in {{{next(iter(state))!r}: ...}}, "
            f"got {type(results).__name__}."
        )
    for name in results:
        if spelt_as_in(state, name) not in state:
            raise ValueError(f"{where} returns {name!r}, which is not a compartment. Use {', '.join(state)}.")
    if complete and len(results) < len(state):
        missing = [name for name in state if spelt_as_in(results, name) not in results]
        if missing[0] in ("t", "time"):
            raise ValueError(
                f"{where} takes only compartments, and not the time {missing[0]}. "
                "For a rate that varies, put a Cosine, Steps or Periodic in a field."
            )
        raise ValueError(
            f"{where} is missing the equation for {', '.join(missing)}. Give 0 to a compartment that stays the same."
        )
    indices = {}
    for name, value in results.items():
        try:
            indices[name] = notes.index(value)
        except Unsupported as error:
            raise Unsupported(f"{where}, in the equation for {name}: {error}") from None
    return indices


def _call(stand_in: Any, method: str, state: Mapping[str, Term]) -> Any:
    """Call a method on the compartments that it names. If it cannot be recorded, say at which line."""
    where = f"{type(stand_in).__name__}.{method}"
    names = arguments(stand_in, method) or tuple(state)
    for name in names:
        if name not in state:
            raise ValueError(f"{where} takes {name!r}, which is not a compartment. Use {', '.join(state)}.")
    try:
        return getattr(stand_in, method)(**{name: state[name] for name in names})
    except AttributeError as error:
        if error.name != "ago" or not isinstance(error.obj, np.ndarray):
            raise
        advice = "an array has no `ago`. Write np.array([x.ago(d) for x in array])."
        raise Unsupported(f"{where}{_line(error)}: {advice}") from None
    except (TypeError, ValueError, ArithmeticError) as error:
        cause = error.__cause__ if isinstance(error.__cause__, Unsupported) else error  # NumPy wraps some
        kind = next((kind for kind in (Unsupported, TypeError) if isinstance(cause, kind)), ValueError)
        hint = " If t is the time, leave it out: a rate that varies goes in a field." if "t" in names else ""
        raise kind(f"{where}{_line(error)}: {cause}{hint}") from error


def _line(error: BaseException) -> str:
    """The last line of the reader's own code that an error came through."""
    frames = zip(traceback.walk_tb(error.__traceback__), traceback.extract_tb(error.__traceback__), strict=True)
    modules = [(frame.f_globals.get("__name__", ""), summary) for (frame, _), summary in frames]
    own = [summary for module, summary in modules if not in_library(module) and not module.startswith("numpy.")]
    if not own:
        return ""
    return f", line {own[-1].lineno}" + (f", `{own[-1].line}`" if own[-1].line else "")


def arguments(model: Any, method: str) -> tuple[str, ...]:
    """The named arguments of a method. One that takes only `**state` has none."""
    bound = getattr(model, method)
    function = getattr(bound, "__func__", None)
    if function is None:
        return _named(bound)
    return _named_after_self(function, function.__code__)


@lru_cache(maxsize=256)
def _named_after_self(function: Callable[..., Any], code: object) -> tuple[str, ...]:
    """`code` is part of the key, because reloading a module can change a function's code in place."""
    return _named(function)[1:]


def _named(function: Callable[..., Any]) -> tuple[str, ...]:
    parameters = inspect.signature(function).parameters.values()
    return tuple(p.name for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD))


def _pulse_period(model: Any) -> float:
    if not hasattr(model, "T"):
        raise TypeError(f"{type(model).__name__} has a pulse, so it needs a field T: the time between pulses.")
    return inf if is_number(model.T) and model.T == inf else positive("T", model.T)

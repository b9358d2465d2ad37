"""Call a model's `equations` and `pulse` once, on terms that record them, and check what comes back."""

import inspect
import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property, lru_cache, partial
from math import inf
from typing import Any

import numpy as np

from ..numerics.errors import in_library, is_number, plain, positive
from ..numerics.layout import lay_out
from ..numerics.lifting import can_lift
from ..numerics.program import Code, Slots
from ..numerics.system import System
from ..rates import Rate
from .terms import Recorder, Term, Unsupported, fixed

MAX_COMPARTMENTS = 200


@dataclass(frozen=True, eq=False)
class Record:
    """A model's equations, with its parameters' values in them."""

    system: System
    infected: tuple[int, ...]
    periods: dict[str, float]  # of each rate that varies, and of the pulses
    conjured: tuple[int, ...]  # the infected compartments that can change when there is no infection
    functions: dict[int, Callable[[float], float]]  # the fitted ones, by the slot at which their table starts
    factor: int | None  # the slot of a number that multiplies the transmission parameters

    def fingerprint(self) -> tuple[object, ...]:
        """Two records with the same fingerprint have the same solutions."""
        system = self.system
        slots = system.slots
        inputs = slots.waves, slots.tables, slots.delayed, slots.rest.tobytes()
        return system.names, system.slopes, system.pulse, system.pulse_period, inputs, self.infected


def record(model: Any, scaled: Sequence[str] = ()) -> Record:
    """Record a model. The parameters in `scaled` are multiplied by a constant that can be changed afterwards."""
    names = compartments(model)
    infected = _infected(model, names)
    tape = Recorder([name in infected for name in names])
    factor = Term(tape, tape.constant(float("1")))  # a new object, so that it shares its slot with no other 1
    stand_in = _stand_in(model, tape, dict.fromkeys(scaled, factor))
    state = _state(tape, names)

    slopes = _results(stand_in, "equations", state, tape, complete=True)
    after_pulse = {name: term.index for name, term in state.items()}
    periods = {}
    if model.pulse is not None:
        after_pulse |= _results(stand_in, "pulse", state, tape, complete=False)
        periods["T"] = _pulse_period(model)
    slots, codes, slot_of = lay_out(tape, [slopes[name] for name in names], list(after_pulse.values()))

    rates = _periods_used(tape, slots)
    max_step = min(rates.values(), default=inf) / 4
    indices = tuple(names.index(name) for name in infected)
    conjured = tuple(i for i in indices if tape.healthy[slopes[names[i]]] or tape.healthy[after_pulse[names[i]]])
    is_for_runs = not scaled  # a scaled record is only linearised
    liftable = indices if is_for_runs and not conjured and can_lift(tape) else ()
    system = System(names, slots, codes[0], codes[1], periods.get("T", inf), max_step, liftable=liftable)
    # A single pulse period of infinity means no pulses at all.
    periods = rates | {name: period for name, period in periods.items() if period < inf}
    functions = {int(slots.blank()[slot_of[entry]]): f for entry, f in tape.functions.items() if entry in slot_of}
    return Record(system, indices, periods, conjured, functions, slot_of.get(factor.index))


def record_flow(model: Any, method: str) -> tuple[Slots, Code]:
    """Record a method of a model that turns some compartments into one number."""
    names = compartments(model)
    tape = Recorder([name in _infected(model, names) for name in names])
    flow = _call(_stand_in(model, tape, {}), method, _state(tape, names))
    slots, codes, _ = lay_out(tape, [tape.entry(flow)])
    return slots, codes[0]


def compartments(model: Any) -> tuple[str, ...]:
    """The arguments of a model's `equations`."""
    names = _arguments(model, "equations")
    if not 1 <= len(names) <= MAX_COMPARTMENTS:
        raise ValueError(
            f"{type(model).__name__}.equations must take from 1 to {MAX_COMPARTMENTS} compartments, got {len(names)}. "
            "Name each as an argument, as in `def equations(self, S, I, R)`."
        )
    return names


def parameter_names(model: Any) -> tuple[str, ...]:
    """The fields that a model is made from."""
    return _field_names(type(model))  # type: ignore[arg-type]


@lru_cache(maxsize=256)
def _field_names(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind) if field.init) if is_dataclass(kind) else ()


def listed(model: Any, attribute: str, known: Sequence[str], kind: str) -> tuple[str, ...]:
    """The names in `infected` or `transmission`. ("I") for ("I",) is an easy slip, and is taken as meant."""
    value = getattr(model, attribute)
    names = (value,) if isinstance(value, str) else tuple(dict.fromkeys(value))
    for name in names:
        if name not in known:
            raise ValueError(
                f"{type(model).__name__}.{attribute} names {name!r}, which is not a {kind}. Use {', '.join(known)}."
            )
    return names


def each_number(value: Any, change: Callable[[Any], Any]) -> Any:
    """Change a parameter, or everything in it if it is a tuple, a list or a dict."""
    if type(value) in (tuple, list):
        return type(value)(each_number(item, change) for item in value)
    if type(value) is dict:
        return {key: each_number(item, change) for key, item in value.items()}
    return change(value)


def _infected(model: Any, names: Sequence[str]) -> tuple[str, ...]:
    return listed(model, "infected", names, "compartment")


def _state(tape: Recorder, names: Sequence[str]) -> dict[str, Term]:
    return {name: Term(tape, i) for i, name in enumerate(names)}


def _stand_in(model: Any, tape: Recorder, factors: Mapping[str, Term]) -> Any:
    """A copy of the model whose parameters can be recorded. It has forgotten what the model had cached."""
    kind = type(model)
    stand_in = object.__new__(kind)
    for name in dict.fromkeys([*parameter_names(model), *vars(model)]):
        value = getattr(model, name)
        if not isinstance(getattr(kind, name, None), cached_property):
            object.__setattr__(stand_in, name, _recordable(tape, name, factors.get(name), value))
    return stand_in


def _recordable(tape: Recorder, name: str, factor: Term | None, value: Any) -> Any:
    """A parameter as the equations see it."""
    if type(value) in (float, int):
        result = fixed(value)
    elif type(value) in (tuple, list, dict):
        return each_number(value, partial(_recordable, tape, name, factor))
    else:
        result = tape.rate(name, value) if isinstance(value, Rate) else fixed(plain(value))
    return result if factor is None else factor * result


def _results(stand_in: Any, method: str, state: Mapping[str, Term], tape: Recorder, complete: bool) -> dict[str, int]:
    """The entry that `equations` or `pulse` gives to each compartment."""
    where = f"{type(stand_in).__name__}.{method}"
    results = _call(stand_in, method, state)
    if not isinstance(results, Mapping):
        raise TypeError(
            f"{where} must return a dict with compartments as its keys, as in {{{next(iter(state))!r}: ...}}, "
            f"got {type(results).__name__}."
        )
    for name in results:
        if name not in state:
            raise ValueError(f"{where} returns {name!r}, which is not a compartment. Use {', '.join(state)}.")
    if complete and len(results) < len(state):
        missing = ", ".join(name for name in state if name not in results)
        raise ValueError(f"{where} is missing the equation for {missing}. Give 0 to a compartment that stays the same.")
    entries = {}
    for name, value in results.items():
        try:
            entries[name] = tape.entry(value)
        except Unsupported as error:
            raise Unsupported(f"{where}, in the equation for {name}: {error}") from None
    return entries


def _call(stand_in: Any, method: str, state: Mapping[str, Term]) -> Any:
    """Call a method on the compartments that it names. If it cannot be recorded, say at which line."""
    where = f"{type(stand_in).__name__}.{method}"
    names = _arguments(stand_in, method) or tuple(state)
    for name in names:
        if name not in state:
            raise ValueError(f"{where} takes {name!r}, which is not a compartment. Use {', '.join(state)}.")
    try:
        return getattr(stand_in, method)(**{name: state[name] for name in names})
    except (TypeError, ValueError, ArithmeticError) as error:
        cause = error.__cause__ if isinstance(error.__cause__, Unsupported) else error  # NumPy wraps some
        kind = next(
            kind for kind in (Unsupported, TypeError, ValueError) if isinstance(cause, kind) or kind is ValueError
        )
        raise kind(f"{where}{_line(error)}: {cause}") from error


def _line(error: BaseException) -> str:
    """The last line of the reader's own code that an error came through."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if not in_library(frame.filename) and np.__path__[0] not in frame.filename]
    if not own:
        return ""
    return f", line {own[-1].lineno}" + (f", `{own[-1].line}`" if own[-1].line else "")


def _arguments(model: Any, method: str) -> tuple[str, ...]:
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


def _periods_used(tape: Recorder, slots: Slots) -> dict[str, float]:
    """The name and period of each rate that the equations read."""
    used = {wave.period for wave in slots.waves} | {table.period for table in slots.tables}
    periods: dict[str, float] = {}
    for name, period in tape.periods.values():
        if period in used:
            periods[name if periods.get(name, period) == period else f"{name} ({period:g})"] = period
    return periods

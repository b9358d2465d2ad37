"""Call a model's `equations` and `pulse` once, on terms that record them, and check what comes back."""

import inspect
import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np

from seirs_engine.equations.program import Code, Slots
from seirs_engine.equations.tape_to_program import lay_out
from seirs_engine.equations.terms import Comparison, Recorder, Term, Unsupported, extremes_of_arrays, fixed
from seirs_engine.errors import in_library, is_number, plain, positive, spelt_as_in
from seirs_engine.parameters import each_number, listed, parameter_names
from seirs_engine.rates.rates import Rate
from seirs_engine.solver.deep_troughs import can_lift
from seirs_engine.solver.system import System

if TYPE_CHECKING:
    from seirs_engine.model import Model

MAX_COMPARTMENTS = 200


@dataclass(frozen=True, eq=False)
class Record:
    """A model's equations, with its parameters' values in them."""

    system: System
    infected: tuple[int, ...]
    periods: dict[str, float]  # of each rate that varies, and of the pulses
    functions: dict[int, Callable[[float], float]]  # the fitted ones, by the slot at which their table starts
    factor: int | None  # the slot of a number that multiplies the transmission parameters
    tape: Recorder
    entries: tuple[list[int], list[int]]  # on the tape: each compartment's slope, and its value after a pulse

    @property
    def stays_free(self) -> bool:
        """Whether the equations alone show that without infection there never is any."""
        return _stays_free(self.tape, self.entries, self.infected)

    def infected_from_nothing(self) -> list[int]:
        """The infected compartments whose equations do not vanish with the infection."""
        return [i for i in self.infected if any(self.tape.presumed[each[i]] != 0 for each in self.entries)]

    def without_infection(self) -> System:
        """The equations when the infected are held at zero. What only they read, such as a contact rate, drops out."""
        tape = self.tape
        bases = [
            [tape.zero if i in self.infected else tape.base[entry] for i, entry in enumerate(each)]
            for each in self.entries
        ]
        slots, (slopes, pulse), _ = lay_out(tape, *bases)
        return System(self.system.names, slots, slopes, pulse, self.system.pulse_period, _max_step(slots))

    def fingerprint(self) -> tuple[object, ...]:
        """Two records with the same fingerprint have the same solutions."""
        system = self.system
        slots = system.slots
        inputs = slots.waves, slots.tables, slots.delayed, slots.rest.tobytes()
        return system.names, system.slopes, system.pulse, system.pulse_period, inputs, self.infected


def record(model: "Model", scaled: Sequence[str] = ()) -> Record:
    """Record a model. The parameters in `scaled` are multiplied by a constant that can be changed afterwards."""
    try:
        return _record(model, scaled)
    except Comparison:
        with extremes_of_arrays():
            return _record(model, scaled)


def _record(model: "Model", scaled: Sequence[str]) -> Record:
    in_code = compartments(model)
    infected = tuple(in_code.index(name) for name in _infected(model, in_code))
    tape = Recorder([i in infected for i in range(len(in_code))])
    factor = Term(tape, tape.variable(1.0))
    stand_in = _stand_in(model, tape, dict.fromkeys(scaled, factor))
    state = _state(tape, in_code)

    slopes = _results(stand_in, "equations", state, tape, complete=True)
    names = tuple(spelt_as_in(slopes, name) for name in in_code)  # as the model's own strings have them
    after_pulse = list(range(len(names)))
    pulse_period = inf
    if model.pulse is not None:
        for name, entry in _results(stand_in, "pulse", state, tape, complete=False).items():
            after_pulse[names.index(spelt_as_in(names, name))] = entry
        pulse_period = _pulse_period(model)
    entries = [slopes[name] for name in names], after_pulse
    slots, codes, slot_of = lay_out(tape, *entries)

    is_for_runs = not scaled  # a scaled record is only linearised
    liftable = infected if is_for_runs and _stays_free(tape, entries, infected) and can_lift(tape) else ()
    system = System(names, slots, codes[0], codes[1], pulse_period, _max_step(slots), liftable)
    periods = _periods_used(tape, slots) | ({"T": pulse_period} if pulse_period < inf else {})
    functions = {int(slots.blank()[slot_of[entry]]): f for entry, f in tape.functions.items() if entry in slot_of}
    return Record(system, infected, periods, functions, slot_of.get(factor.index), tape, entries)


def _stays_free(tape: Recorder, entries: Sequence[list[int]], infected: Sequence[int]) -> bool:
    return all(tape.base[each[i]] == tape.zero for each in entries for i in infected)


def _max_step(slots: Slots) -> float:
    return min((rate.period for rate in slots.rates), default=inf) / 4


def record_flow(model: "Model", method: str) -> tuple[Slots, Code]:
    """Record a method of a model that turns some compartments into one number."""
    names = compartments(model)
    tape = Recorder([name in _infected(model, names) for name in names])
    flow = _call(_stand_in(model, tape, {}), method, _state(tape, names))
    slots, codes, _ = lay_out(tape, [tape.entry(flow)])
    return slots, codes[0]


def compartments(model: "Model") -> tuple[str, ...]:
    """The arguments of a model's `equations`."""
    names = arguments(model, "equations")
    if not 1 <= len(names) <= MAX_COMPARTMENTS:
        raise ValueError(
            f"{type(model).__name__}.equations must take from 1 to {MAX_COMPARTMENTS} compartments, got {len(names)}. "
            "Name each as an argument, as in `def equations(self, S, I, R)`."
        )
    return names


def _infected(model: "Model", names: Sequence[str]) -> tuple[str, ...]:
    return listed(model, "infected", names, "compartment")


def _state(tape: Recorder, names: Sequence[str]) -> dict[str, Term]:
    return {name: Term(tape, i) for i, name in enumerate(names)}


def _stand_in(model: "Model", tape: Recorder, factors: Mapping[str, Term]) -> Any:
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
    elif isinstance(value, np.ndarray) and value.ndim:
        result = value.copy()  # the equations may change it in place
    else:
        result = tape.rate(name, value) if isinstance(value, Rate) else fixed(plain(value))
    return result if factor is None else factor * result


def _results(
    stand_in: "Model", method: str, state: Mapping[str, Term], tape: Recorder, complete: bool
) -> dict[str, int]:
    """The entry that `equations` or `pulse` gives to each compartment."""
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
    entries = {}
    for name, value in results.items():
        try:
            entries[name] = tape.entry(value)
        except Unsupported as error:
            raise Unsupported(f"{where}, in the equation for {name}: {error}") from None
    return entries


def _call(stand_in: "Model", method: str, state: Mapping[str, Term]) -> Any:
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
        kind = next((kind for kind in (Comparison, Unsupported, TypeError) if isinstance(cause, kind)), ValueError)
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


def arguments(model: "Model", method: str) -> tuple[str, ...]:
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


def _pulse_period(model: "Model") -> float:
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

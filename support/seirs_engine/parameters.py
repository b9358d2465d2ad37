"""A model's fields: what they are, and how to make a copy with some of them changed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from functools import cached_property, lru_cache
from inspect import get_annotations
from typing import Any, TypeVar

import numpy as np

from seirs_engine.errors import is_number, spelt_as_in
from seirs_engine.rates.rates import Cosine, Rate, is_ever_negative, scaled

NEEDS_DATACLASS = (
    "{} has no parameters, because it is not a dataclass. "
    "Write @dataclass(frozen=True) above the class, and each parameter as a field, as in `beta: float`."
)

_Model = TypeVar("_Model")


def parameter_names(model: object) -> tuple[str, ...]:
    """The fields that a model is made from."""
    return _field_names(type(model))  # type: ignore[arg-type]


@lru_cache(maxsize=256)
def _field_names(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind) if field.init) if is_dataclass(kind) else ()


def check_is_dataclass(model: object) -> None:
    """Refuse a model whose parameters cannot be varied."""
    if not is_dataclass(model):
        raise ValueError(NEEDS_DATACLASS.format(type(model).__name__))


def check_parameters(model: Any) -> None:
    """Refuse NaN, transmission below zero, and a value that a subclass sets in a way that a dataclass ignores."""
    for owner, name in _ignored_settings(type(model)):  # type: ignore[arg-type]
        if not _is_same(vars(owner)[name], getattr(model, name)):
            raise TypeError(
                f"{owner.__name__} sets {name}, but that would be ignored. To change a field's default, give it an "
                f"annotation, as in `{name}: float = …`, and write @dataclass(frozen=True) above the class."
            )
    transmission = [model.transmission] if isinstance(model.transmission, str) else model.transmission
    for name in parameter_names(model):
        value = getattr(model, name)
        if isinstance(value, float) and value != value:
            raise ValueError(f"{name} must be a number, got nan.")
        if _falls_below_zero(value) and spelt_as_in(transmission, name) in transmission:
            hint = " A Cosine's amplitude is not a share of its mean." if isinstance(value, Cosine) else ""
            raise ValueError(f"{name} is a transmission parameter, but it falls below zero.{hint}")


def _falls_below_zero(value: Any) -> bool:
    if type(value) is dict:
        value = list(value.values())
    if type(value) is np.ndarray:
        value = value.tolist()
    return any(map(_falls_below_zero, value)) if type(value) in (tuple, list) else is_ever_negative(value)


def has_derived_attributes(model: object) -> bool:
    """Whether `__post_init__` has stored something besides the parameters."""
    others = vars(model).keys() - {*parameter_names(model), "_kept"}
    return any(not isinstance(getattr(type(model), name, None), cached_property) for name in others)


@lru_cache(maxsize=256)
def _ignored_settings(kind: type) -> list[tuple[type, str]]:
    ignored = []
    for name in _field_names(kind):
        for owner in kind.__mro__:
            if "__dataclass_fields__" in vars(owner) and name in get_annotations(owner):
                break
            if name in vars(owner):
                ignored.append((owner, name))
    return ignored


def changed(model: _Model, **values: object) -> _Model:
    """A copy with other values in some fields. A model that would convert the rest a second time is refused."""
    copy: _Model = replace(model, **values)  # type: ignore[type-var]
    _check_kept(copy, {name: getattr(model, name) for name in parameter_names(model) if name not in values})
    return copy


def scaled_transmission(model: _Model, factor: float) -> _Model:
    """A copy in which every parameter that `transmission` names is multiplied by a positive number."""

    def multiplied(value: object) -> object:
        if isinstance(value, Rate):
            return scaled(value, factor)
        if not is_number(value) and not isinstance(value, np.ndarray):
            raise TypeError(f"{type(model).__name__}.transmission must name numbers or rates, got {value!r}.")
        return factor * value  # type: ignore[operator]

    names = listed(model, "transmission", parameter_names(model), "parameter")
    values = {name: each_number(getattr(model, name), multiplied) for name in names}
    copy = changed(model, **values)
    _check_kept(copy, values)
    return copy


def _check_kept(copy: object, values: Mapping[str, object]) -> None:
    for name, value in values.items():
        if not _is_same(getattr(copy, name), value):
            raise ValueError(
                f"{type(copy).__name__}.__post_init__ changes {name} each time that it runs, so a copy of the model "
                f"would convert it twice. Leave {name} as it is given, and convert it in `equations` or in a property."
            )


def _is_same(first: object, second: object) -> bool:
    """Whether two values of a field agree. Numbers may differ by round-off, as after normalising twice."""
    if first is second or np.array_equal(np.array(first, dtype=object), np.array(second, dtype=object)):
        return True
    try:
        return np.allclose(np.array(first, dtype=float), np.array(second, dtype=float), rtol=1e-13, atol=0)
    except (TypeError, ValueError):
        return False


def listed(model: object, attribute: str, known: Sequence[str], kind: str) -> tuple[str, ...]:
    """The names in `infected` or `transmission`. ("I") for ("I",) is an easy slip, and is taken as meant."""
    value = getattr(model, attribute)
    names = tuple(dict.fromkeys(spelt_as_in(known, name) for name in ([value] if isinstance(value, str) else value)))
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

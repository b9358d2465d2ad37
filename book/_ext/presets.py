"""Turn the cases that a notebook offers with `preset` into values for its `parameters` cell."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from importlib import import_module
from typing import Any

import numpy as np
from scipy.special import i0e
from sphinx.errors import ConfigError

from seirs_lib import Arriving

Fields = dict[str, Any]  # a model, as `dataclasses.asdict` gives it

# The names that set the start, in the order of the explorer's compartments
STARTS: dict[str, dict[str, str]] = {
    "moneim2005": {"S": "s0", "E": "", "I": "i0"},
    "gao2008": {"S": "s0", "I": "i0"},
    "bolarin2014": {"S": "s0", "V": "v0", "I": "i0"},
    "avila2017": {"S": "S0", "E": "E0", "I": "I0"},
    "moneim2021": {"S": "S0", "E": "E0", "I": "I0"},
}


@dataclass(frozen=True)
class Preset:
    """A case, as the explorer takes it.

    `history` is empty if the values describe the start. Otherwise each of its rows is a time, and
    then the compartments as shares of the population.
    """

    id: str
    label: str
    values: dict[str, float]
    history: list[list[float]]


def is_preset(output: Any) -> bool:
    """Whether an output is the record that `preset` leaves."""
    return "preset" in output.get("metadata", {})


def presets(key: str, notebook: Any, defaults: dict[str, float]) -> Iterator[Preset]:
    """A chapter's presets. Each is checked, by building its model again from its values."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    for output in filter(is_preset, outputs):
        record = json.loads(output.metadata["preset"])
        try:
            yield _preset(key, record, defaults)
        except (ValueError, TypeError, KeyError) as error:
            raise ConfigError(f"the explorer of {key} cannot hold the preset {record['id']!r}: {error}") from None


def _preset(key: str, record: dict[str, Any], defaults: dict[str, float]) -> Preset:
    case = import_module(f"seirs_lib.papers.{key}").case
    model = record["model"]
    population = model["A"] / model["mu"] if "A" in model else model.get("N", 1)
    found = model | _of_rates(key, model)
    values = {name: _rounded(found.get(name, default)) for name, default in defaults.items()}

    def start(shares: list[float]) -> dict[str, float]:
        named = zip(STARTS[key].values(), shares, strict=True)
        return {name: _rounded(share * (1 if name.islower() else population)) for name, share in named if name}

    history = [[t, *(state.get(name, 0) / population for name in STARTS[key])] for t, state in record["history"]]
    values |= start(history[-1][1:])
    is_described = _starts_so(case, values, [state for _, state in record["history"]])
    if not is_described and not _is_allowed(case, values):
        values |= start([0.5, 0.001, 0.001][: len(STARTS[key])])
    rebuilt = asdict(case(**values).model)
    for name in model.keys() - {"as_printed"}:
        if not np.allclose(_sampled(rebuilt[name]), _sampled(model[name]), rtol=1e-9, atol=0):
            raise ValueError(f"no values of the parameters cell give its {name}, which is {model[name]}.")
    values |= {"until": record["until"]} | ({"as_printed": 1} if model.get("as_printed") else {})
    return Preset(record["id"], record["label"], values, [] if is_described else history)


def _rounded(value: float) -> float:
    return float(f"{value:.12g}")


def _is_allowed(case: Any, values: dict[str, float]) -> bool:
    try:
        case(**values)
    except ValueError:
        return False
    return True


def _starts_so(case: Any, values: dict[str, float], history: list[dict[str, float]]) -> bool:
    """A constant history has one state. Cases that arrive have two: just before, and now."""
    if not _is_allowed(case, values):
        return False
    start = case(**values).start
    is_same = all(np.isclose(start.get(name, 0), history[-1].get(name, 0), rtol=1e-9, atol=0) for name in "SVEI")
    return is_same and len(history) == (2 if isinstance(start, Arriving) else 1)


def _of_rates(key: str, model: Fields) -> dict[str, float]:
    """The parameters that are not fields of the model, but describe its rates."""
    if key == "moneim2021":
        bump = model["r"]["func"] if isinstance(model["r"], dict) else {"height": model["r"], "kappa": 0, "T": 1}
        return {"rho0": bump["height"] * i0e(bump["kappa"]), "kappa": bump["kappa"], "T": bump["T"]}
    if key not in ("moneim2005", "avila2017"):
        return {}
    beta = _cosine(model["beta"], period=1)
    r = _cosine(model["r"], period=beta["period"])
    shared = {"r_mean": r["mean"], "r_peak": r["peak"], "L": r["period"] / beta["period"]}
    if key == "avila2017":
        amplitudes = {"beta1": beta["amplitude"], "r_amplitude": r["amplitude"]}
        return shared | amplitudes | {"beta0": beta["mean"], "a": model["incidence"]["k"]}
    swings = {"beta_swing": beta["amplitude"] / (beta["mean"] or 1), "r_swing": r["amplitude"] / (r["mean"] or 1)}
    return shared | swings | {"beta_mean": beta["mean"], "T": beta["period"]}


def _cosine(rate: Any, period: float) -> dict[str, float]:
    return rate if isinstance(rate, dict) else {"mean": rate, "amplitude": 0, "period": period, "peak": 0}


def _sampled(field: Any) -> Any:
    """A field at a few times, so that a constant rate equals a cosine of no amplitude."""
    t = np.arange(1, 6) ** 0.6 / 1.1
    if not isinstance(field, dict):
        return field
    if "amplitude" in field:
        return field["mean"] + field["amplitude"] * np.cos(2 * np.pi * (t - field["peak"]) / field["period"])
    if "func" in field:
        bump = field["func"]
        return bump["height"] * np.exp(bump["kappa"] * (np.cos(2 * np.pi * t / bump["T"]) - 1))
    return list(field.values())

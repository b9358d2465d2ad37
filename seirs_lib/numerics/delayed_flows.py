"""The terms of a model's equations that read only the past, such as those who now end a latent period."""

import numpy as np

from .operations import SUMS
from .piecewise import Array, Piecewise
from .program import evaluate, inputs_at, needed, origins
from .system import System
from .wide import true_size
from .workspace import Steps


def delayed_flows(system: System, past: Steps, t: Array) -> Array:
    """Each such term that is not always zero, in a row, at times t. Its sign is left out."""
    slots = system.slots
    code = system.slopes
    read = origins(code, {slot: slot >= slots.first_delayed for slot, _ in slots.holders()})
    terms = {slot for op, _, first, second in code.operations if op in SUMS for slot in (first, second)}
    flows = tuple(slot for slot in sorted(terms.union(code.results)) if read[slot] == {True})

    inputs = inputs_at(slots, t)
    pieces = Piecewise(past.edges, past.coef)
    for slot, (delay, i) in enumerate(slots.delayed, slots.first_delayed):
        inputs[:, slot] = true_size((pieces(t - delay)[:, i], past.power[pieces.piece(t - delay), i]))
    values = np.abs(true_size(evaluate(needed(code, flows), slots, inputs))).T
    return np.asarray(values[values.any(axis=1)])


def is_among(flow: Array, flows: Array) -> bool:
    """Whether a flow is nil, or is one of the rows of `flows`."""
    return not flow.any() or bool(np.isclose(flows, np.abs(flow), rtol=1e-8, atol=1e-250).all(axis=1).any())

"""Turn a tape into a program: give each entry that is needed a slot."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from seirs_engine.equations.program import Code, Delayed, Operation, Slots, Table, Wave
from seirs_engine.equations.tape import Fitted, Result, Tape, ancestors

KINDS = Wave, Table, Delayed, float, Fitted, Result  # in the order of their slots


class _Layout(NamedTuple):
    """All that depends only on which operations were done. A sweep over parameters works it out once."""

    codes: list[Code]
    slot_of: dict[int, int]
    used: dict[type, list[int]]  # the entries of each kind


def lay_out(tape: Tape, *groups: Sequence[int]) -> tuple[Slots, Sequence[Code], Mapping[int, int]]:
    """The slots, the code for each group of entries, and the slot of every entry that is used."""
    entries: list[Any] = tape.entries
    compartments = len(tape.infected)
    shapes: tuple[Any, ...] = tuple([entry if type(entry) is Result else type(entry) for entry in entries])
    delayed = [index for index in range(compartments, len(entries)) if shapes[index] is Delayed]
    delayed.sort(key=entries.__getitem__)
    codes, slot_of, used = _layout(compartments, shapes, tuple(delayed), tuple(map(tuple, groups)))

    rest = [entries[index] for index in used[float]]
    tables = [entries[index].table for index in used[Fitted]]
    start = len(slot_of)
    for table in tables:  # its slot says where it starts, after all the other slots
        rest.append(start)
        start += len(table)
    rest += [0.0] * len(used[Result])
    slots = Slots(
        compartments,
        waves=[entries[index] for index in used[Wave]],
        tables=[entries[index] for index in used[Table]],
        delayed=[entries[index] for index in used[Delayed]],
        rest=np.concatenate([rest, *tables]),
    )
    return slots, codes, slot_of


@lru_cache(maxsize=256)
def _layout(
    compartments: int, shapes: tuple[Any, ...], delayed: tuple[int, ...], groups: tuple[tuple[int, ...], ...]
) -> _Layout:
    """`shapes` has each operation, and the type of each other entry. `delayed` is in order of delay."""
    orders = [ancestors(shapes, group) for group in groups]
    needed = set().union(*orders) - set(range(compartments))
    used: dict[type, list[int]] = {kind: [] for kind in KINDS}
    for index in sorted(needed):
        used[Result if isinstance(shapes[index], Result) else shapes[index]].append(index)
    used[Delayed].sort(key=delayed.index)

    slot_of = {index: index for index in range(compartments)}
    in_order = [index for kind in KINDS for index in used[kind]]
    slot_of |= {index: slot for slot, index in enumerate(in_order, compartments)}

    codes = []
    for group, order in zip(groups, orders, strict=True):
        operations = []
        for index in order:
            if isinstance(shapes[index], Result):
                op, first, second = shapes[index]
                operations.append(Operation(op, slot_of[index], slot_of[first], slot_of[second]))
        codes.append(Code(tuple(operations), tuple(slot_of[index] for index in group)))
    return _Layout(codes, slot_of, used)

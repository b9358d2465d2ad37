"""A figure as a file: its drawing in any of Matplotlib's formats, or its data as CSV."""

import csv
from collections.abc import Iterator
from io import StringIO
from itertools import zip_longest
from math import floor, isfinite, isnan
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.ticker import FixedLocator

from seirs_engine.rates.piecewise import Array
from seirs_lib.chapter.figure_data import Series, series
from seirs_lib.chapter.markup import for_a_terminal

Columns = dict[str, list[str]]


def write(figure: Any, file: Path, columns: Columns | None = None) -> None:
    """The name's ending chooses the format. `columns` are the data, if they cannot be read from the panels."""
    form = file.suffix[1:].lower()
    if form == "csv":
        file.write_bytes(_csv(columns or _columns(figure)))
    elif form in figure.canvas.get_supported_filetypes():
        undated = {"metadata": {"CreationDate": None}} if form == "pdf" else {}
        figure.savefig(file, dpi=300, facecolor="white", **undated)
    else:
        endings = ", ".join(["csv", *figure.canvas.get_supported_filetypes()])
        raise ValueError(f"cannot save a figure as {file.name!r}. The name must end in one of {endings}.")


def _csv(columns: Columns) -> bytes:
    """Excel needs the mark at the start to read UTF-8, and would take a name such as "-log I" for a formula."""
    text = StringIO()
    table = csv.writer(text)
    table.writerow(f"({name})" if name.startswith(("=", "+", "-", "@")) else name for name in columns)
    table.writerows(zip_longest(*columns.values(), fillvalue=""))
    return text.getvalue().encode("utf-8-sig")


def _columns(figure: Any) -> Columns:
    """Each series follows the column of its x, which it shares with those before it if it can."""
    panels = [ax for ax in figure.axes if ax.get_label() != "<colorbar>"]
    columns: Columns = {}
    last_x: tuple[str, list[str]] | None = None
    for number, ax in enumerate(panels, 1):
        title = (ax.get_title("left") or ax.get_title()) if len(panels) > 1 else ""
        earlier = set(columns)
        for each in series(ax):
            for axis, name, values in _coordinates(ax, each):
                if axis == "x" and (name, values) == last_x:
                    continue
                if axis == "x":
                    last_x = name, values
                whose = [title, each.label or each.look] if axis != "x" or name in columns else []
                heading = ", ".join(filter(None, [name, *map(_words, whose)]))
                columns[_unused(f"{heading}, panel {number}" if heading in earlier else heading, columns)] = values
    return columns


def _coordinates(ax: Any, each: Series) -> Iterator[tuple[str, str, list[str]]]:
    """A line across the whole panel has only one coordinate, and one value of it."""
    for axis, values in ("x", each.x), ("y", each.y):
        if axis in each.axes and len(values):
            scale = getattr(ax, f"{axis}axis")
            name = _words(scale.get_label_text()) or axis
            yield axis, name, _true_values(scale, values if each.axes == "xy" else np.unique(values))
    if each.z is not None:
        yield "z", "value", [_number(value) for value in each.z]


def _true_values(axis: Any, values: Array) -> list[str]:
    """As the axis is read: a power of ten is its number, and a named place, as of a bar, is its name."""
    if axis.get_gid() == "powers":
        return [_power_of_ten(value) for value in values]
    if isinstance(axis.get_major_locator(), FixedLocator):
        names = dict(
            zip(axis.get_ticklocs(), (_words(tick.get_text()) for tick in axis.get_ticklabels()), strict=False)
        )
        is_named = any(character.isalpha() for character in "".join(names.values()))
        if is_named and all(np.round(value) in names and abs(value - np.round(value)) < 0.45 for value in values):
            return [names[np.round(value)] for value in values]
    return [_number(value) for value in values]


def _power_of_ten(power: float) -> str:
    """Written out in full even if it is too small for a float."""
    if isfinite(power) and abs(power) > 300:
        return f"{10 ** (power - floor(power)):.9f}e{floor(power)}"
    return _number(10.0**power)


def _number(value: float) -> str:
    return "" if isnan(value) else f"{value:.13g}"


def _words(label: str) -> str:
    return " ".join(for_a_terminal(label).split())


def _unused(name: str, columns: Columns) -> str:
    return next(each for each in [name, *(f"{name} ({k})" for k in range(2, len(columns) + 3))] if each not in columns)

"""The numbers behind a figure, read back from its panels.

nbval cannot compare pictures, so each gets a summary of these numbers as its plain text. The summary is the same on
every machine, because it is only a little finer than the picture: round-off has no place in it.
"""

from collections.abc import Iterator
from math import floor, log10
from typing import Any, NamedTuple

import numpy as np
from matplotlib.collections import PathCollection, QuadMesh
from matplotlib.colors import same_color
from matplotlib.contour import ContourSet

from seirs_engine.rates.piecewise import Array
from seirs_lib.chapter.markup import unmarked


class Series(NamedTuple):
    """The points of one curve, set of marks, band or set of bars. A map has a value `z` at each."""

    label: str
    gid: str
    x: Array
    y: Array
    z: Array | None = None
    look: str = ""
    axes: str = "xy"  # those along which it has values. It spans the panel along any other.


def series(ax: Any) -> Iterator[Series]:
    """All that a panel shows, but for the guides across it. An axis of powers of ten gives those powers."""
    for line in ax.lines:
        if line.get_gid() != "guide" or _axes(line) == "xy":
            yield _series(line, line.get_xydata())._replace(look=_look(line))
    for shape in ax.collections:
        if isinstance(shape, QuadMesh):
            corners = np.asarray(shape.get_coordinates())
            centres = (corners[:-1, :-1] + corners[1:, 1:]) / 2
            yield _series(shape, centres)._replace(z=np.ma.asarray(shape.get_array(), float).filled(np.nan).ravel())
        elif isinstance(shape, ContourSet):
            for level, path in zip(shape.levels, shape.get_paths(), strict=False):
                yield _series(shape, path.vertices)._replace(label=f"contour at {level:g}", gid="contour")
        elif isinstance(shape, PathCollection):
            yield _series(shape, shape.get_offsets())
        else:
            yield _series(shape, [point for path in shape.get_paths() for point in path.vertices])
    for bars in ax.containers:
        if getattr(bars, "orientation", None) == "vertical":
            yield _series(bars, [(bar.get_center()[0], bar.get_height()) for bar in bars])
        elif getattr(bars, "orientation", None) == "horizontal":
            yield _series(bars, [(bar.get_width(), bar.get_center()[1]) for bar in bars])


def _series(shape: Any, points: Any) -> Series:
    x, y = np.asarray(points, float).reshape(-1, 2).T
    label = shape.get_label() or "_"
    gid = shape.get_gid() if hasattr(shape, "get_gid") else None
    return Series("" if label.startswith("_") else label, gid or "", x, y, axes=_axes(shape))


def _look(line: Any) -> str:
    """How to find a curve that has no label in the picture."""
    twins = [other.get_label() for other in line.axes.lines if same_color(other.get_color(), line.get_color())]
    colour = next((f"coloured as {label}" for label in twins if not label.startswith("_")), "")
    style = {"--": "dashed", ":": "dotted", "-.": "dash-dotted", "None": "marks"}.get(line.get_linestyle(), "")
    return ", ".join(filter(None, [style, colour]))


def _axes(shape: Any) -> str:
    if not hasattr(shape, "axes") or isinstance(shape, PathCollection):
        return "xy"
    spanning = {"x": shape.axes.get_xaxis_transform(), "y": shape.axes.get_yaxis_transform()}
    return next((axis for axis, transform in spanning.items() if shape.get_transform() is transform), "xy")


def summary(ax: Any, panel: int) -> list[str]:
    """For each series: its span, ends, extremes and the means of its halves.

    One with gid="chaotic" is left out, since no two machines agree on it. Nor do they on the times of `run.plot`,
    or on where a label breaks a contour.
    """
    drawn = []
    for k, each in enumerate((each for each in series(ax) if each.gid != "guide"), 1):
        x = _as_drawn(ax.xaxis, each.x)
        y = _as_drawn(ax.yaxis, each.y) if each.z is None else each.z
        seen = np.isfinite(x) & np.isfinite(y)
        if seen.any() and each.gid != "chaotic":
            drawn.append((unmarked(each.label) or f"curve {k}", each.gid, x[seen], y[seen]))
    x_places = _places(ax.xaxis, [x for _, _, x, _ in drawn])
    y_places = _places(ax.yaxis, [y for _, _, _, y in drawn])
    lines = []
    for name, gid, x, y in drawn:
        ends = {"first": y[0], "last": y[-1]}
        extremes = {"least": y.min(), "most": y.max()}
        halves = {"mean of first half": y[: (len(y) + 1) // 2].mean(), "of second": y[len(y) // 2 :].mean()}
        values = ends if gid.startswith("run-") else extremes if gid == "contour" else ends | extremes | halves
        span = f"x from {_rounded(x.min(), x_places)} to {_rounded(x.max(), x_places)}"
        listed = ", ".join(f"{key} {_rounded(value, y_places)}" for key, value in values.items())
        lines.append(f"Panel {panel}, {name}{' (log10)' if _is_logarithmic(ax.yaxis) else ''}: {span}; {listed}")
    return lines


def _is_logarithmic(axis: Any) -> bool:
    return bool(axis.get_scale() == "log" or axis.get_gid() == "powers")


def _as_drawn(axis: Any, values: Array) -> Array:
    return np.log10(np.maximum(values, 1e-300)) if axis.get_scale() == "log" else values


def _places(axis: Any, curves: list[Array]) -> int:
    """The decimal places that give the largest value along an axis four digits. All its values get as many."""
    largest = max((np.abs(values).max() for values in curves), default=0)
    size = max(largest, 1) if _is_logarithmic(axis) else largest or 1
    return 3 - floor(log10(size * 1.0137))  # the odd factor keeps a round size, such as 1, away from the edge


def _rounded(value: float, places: int) -> str:
    """A tie, such as 0.0625 to three places, rounds one way whatever its round-off."""
    return f"{floor(value * 10.0**places + 0.5137) / 10.0**places:.6g}"

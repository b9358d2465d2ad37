"""A text alternative for a figure that a notebook draws with Matplotlib, from its labels and its data."""

from typing import Any

import numpy as np

from seirs_lib.chapter.markup import unmarked

OPENING = "A plot"
SWITCH_ON = f"__import__('importlib').import_module({__name__!r}).switch_on(get_ipython())"  # it leaves no name behind


def switch_on(shell: Any) -> None:
    """From now on, this kernel gives each figure its description as its plain text."""
    formatter = shell.display_formatter.mimebundle_formatter
    formatter.for_type_by_name("matplotlib.figure", "Figure", lambda figure: {"text/plain": described(figure)})


def described(figure: Any) -> str:
    """What each panel shows."""
    panels = [_panel(axes) for axes in figure.axes] or [f"{OPENING}."]
    return unmarked(" ".join([*panels, figure.get_suptitle()]).strip())


def _panel(axes: Any) -> str:
    across = next(filter(None, (each.get_xlabel() for each in axes.get_shared_x_axes().get_siblings(axes))), "x")
    sentences = [f"{OPENING} of {axes.get_ylabel() or 'y'} against {axes.get_xlabel() or across}", axes.get_title()]
    sentences += [_curve(line) for line in axes.lines[:6]]
    return " ".join(f"{sentence}." for sentence in sentences if sentence)


def _curve(line: Any) -> str:
    """Rounded, so that it tells about as much as the picture does."""
    points = line.get_xydata()
    heights = points[np.isfinite(points).all(axis=1), 1]
    name = "A curve" if line.get_label().startswith("_") else f"The curve {line.get_label()}"
    if len(heights) < 3:  # a rule across the panel has no heights of its own
        return "" if line.get_label().startswith("_") else f"It marks {line.get_label()}"
    landmarks = heights[0], heights[-1], heights.min(), heights.max()
    first, last, least, most = (f"{float(f'{y:.2g}'):g}" for y in landmarks)
    return f"{name} goes from {first} to {last}, and stays between {least} and {most}"

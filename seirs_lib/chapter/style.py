"""The look of the book's figures, which does not depend on the reader's Matplotlib settings."""

from typing import Any
from weakref import WeakSet

import matplotlib as mpl
from cycler import cycler
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
BLUE = "#0072B2"
RED = "#D55E00"
GREEN = "#009E73"
ORANGE = "#E69F00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
GREY = "#555555"

DPI = 150

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE, SKY]),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.grid": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.formatter.useoffset": False,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-4, 6),
    "grid.color": "#E8E8E8",
    "font.size": 11,
    "legend.fontsize": 9.5,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "none",
    "lines.linewidth": 1.6,
    "pdf.fonttype": 42,  # TrueType, which a reader can search and a publisher accepts
    "ps.fonttype": 42,
}

mpl.rcParams.update(STYLE)  # so that figures which a reader makes by hand match the chapter's

_unfinished: WeakSet[Figure] = WeakSet()
_set_aside: dict[Any, Any] = {}  # the reader's own settings, while a figure is unfinished


def new_figure(height: float, width: float = 7.4) -> Figure:
    """A figure, by default as wide as the page. The book's settings hold until it is finished.

    Matplotlib reads its settings whenever a curve or a label is added, so they must hold globally.
    """
    impose()
    figure = Figure(figsize=(width, height), dpi=DPI, layout="constrained")
    FigureCanvasAgg(figure)  # without a canvas, Matplotlib makes a new renderer whenever it measures a panel
    _unfinished.add(figure)
    return figure


def impose() -> None:
    """Set the reader's settings aside, for Matplotlib's defaults and the book's style."""
    before = _settings()
    mpl.rcdefaults()
    mpl.rcParams.update(STYLE)
    after = _settings()
    _set_aside.update({name: value for name, value in before.items() if value != after[name]})


def finish(figure: Figure) -> None:
    """Give the reader's settings back, unless another figure is still being drawn."""
    _unfinished.discard(figure)
    if not _unfinished:
        mpl.rcParams.update(_set_aside)
        _set_aside.clear()


def _settings() -> dict[Any, Any]:
    return {name: mpl.rcParams[name] for name in mpl.rcParams if name != "backend"}  # reading that one loads pyplot

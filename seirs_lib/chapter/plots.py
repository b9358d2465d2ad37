"""One visual style, and the few plot shapes that the chapters share.

`show` gives each picture a summary of its data, which nbval compares and no reader sees. Plot on fixed grids, never
on `run.t`, so that the summary is the same on every machine.
"""

import json
import os
from base64 import b64encode
from collections.abc import Mapping, Sequence
from hashlib import sha256
from io import BytesIO
from math import ceil, log
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.patches import FancyArrowPatch

from seirs_engine.jupyter import in_a_kernel
from seirs_lib.chapter import figure_data, figure_files, notebook_output
from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.comparisons import real
from seirs_lib.chapter.log_axis import use_powers_of_ten
from seirs_lib.chapter.markup import typeset, unmarked
from seirs_lib.chapter.style import BLUE, DPI, GREEN, GREY, ORANGE, PURPLE, RED, SKY, finish, impose, new_figure

__all__ = ["BLUE", "GREEN", "GREY", "ORANGE", "PURPLE", "RED", "SKY"]
__all__ += ["curve", "flow", "label", "level", "line", "log_curve", "panels", "shade", "show", "upright"]
__all__ += ["save_next"]

_next_files: list[Path] = []


def panels(columns: int = 1, rows: int = 1, height: float = 3.1, **options: Any) -> Any:
    """One set of axes, or a flat array of them."""
    figure = new_figure(height * rows, 7.4 if columns > 1 else 5.6)  # one narrow panel can still be read on a phone
    axes = figure.subplots(rows, columns, squeeze=False, **options).ravel()
    return axes[0] if len(axes) == 1 else axes


def curve(ax: Any, case: Case, name: str, until: float, since: float = 0, log: bool = False, **style: Any) -> None:
    """Plot one compartment of a case against time. The log scale reaches below 1e-308."""
    t, run = case.times(since, until, 3001), case.run(until)
    if log:
        log_curve(ax, t, run.log(name, t), **style)
    else:
        ax.plot(t, run.value(name, t), **style)


def log_curve(ax: Any, x: Any, natural_log: Any, *form: str, **style: Any) -> None:
    """Plot a quantity on a log scale, given its natural logarithm. `form` is as in Matplotlib, such as "o"."""
    if ax.yaxis.get_gid() != "powers" and any(each.get_gid() == "line" for each in ax.lines):
        raise ValueError("this panel has a `line` at a height that is no logarithm. Draw it after the `log_curve`.")
    ax.plot(x, real("the logarithm", natural_log) / log(10), *form, **style)
    use_powers_of_ten(ax.yaxis)


def label(ax: Any, y: str, title: str = "", x: str = "time (years)", **settings: Any) -> None:
    """Label a panel. `settings` go to `ax.set`."""
    ax.set(xlabel=typeset(x), ylabel=typeset(y), title=typeset(title), **settings)


def line(ax: Any, y: float, label: str = "", **style: Any) -> None:
    """A dotted line at the height y, across a panel. If that has a `log_curve`, y is a natural logarithm."""
    height = y / log(10) if ax.yaxis.get_gid() == "powers" else y
    ax.axhline(height, label=typeset(label), **{"color": "black", "linestyle": ":", "gid": "line"} | style)


def upright(ax: Any, x: float, label: str = "") -> None:
    """A thin upright line."""
    ax.axvline(x, color="black", linewidth=0.8, gid="guide", label=typeset(label))


def shade(axes: Any, first: float, last: float) -> None:
    """Shade a span of the x axis, in one panel or in several."""
    for ax in np.ravel(axes):
        ax.axvspan(first, last, color="#F0F0F0", zorder=0)


def level(ax: Any, y: float = 1.0) -> None:
    """A thin line across the axes, such as the threshold R₀ = 1."""
    ax.axhline(y, color="black", linewidth=0.8, gid="guide")


def show(axes: Any, caption: str = "", legend: str = "inside", data: str = "", save: str | Path = "") -> None:
    """Show a figure, its caption (Markdown), and the summary of its data.

    Labelled curves get a legend, "inside" each panel or once "below" them all. A curve with
    gid="chaotic" is left out of the summary, since no two machines agree on it. `save` names a file for the figure,
    in any format of Matplotlib's, such as "map.pdf". One that ends in .csv gets the figure's data.
    """
    impose()
    axes = list(np.ravel(axes))
    entries: dict[str, Any] = {}
    for ax in axes:
        _stand_alone(ax)
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
        if labels and legend == "inside" and not ax.get_legend():
            ax.legend()
    if legend == "below":
        _legend_below(axes[0].figure, entries)
    described = [f"{ax.get_title('left')} {ax.get_ylabel()} against {ax.get_xlabel()}".strip() for ax in axes]
    curves = f" Curves: {', '.join(entries)}." if entries else ""
    summary = [line for k, ax in enumerate(axes) for line in figure_data.summary(ax, k + 1)]
    _picture(axes[0].figure, f"Chart. {'; '.join(described)}.{curves}", caption, summary, save=save, explorer=data)


def save_next(*files: str | Path) -> None:
    """Save the next figure to these files, as `show` can, and do not show it. Any function may draw that figure."""
    _next_files[:] = map(Path, files)


def _stand_alone(ax: Any) -> None:
    """Give a panel its own labels, even if it shares an axis. On a phone, the site puts each on a line of its own."""
    xlabel = next(filter(None, (each.get_xlabel() for each in ax.get_shared_x_axes().get_siblings(ax))), "")
    ylabel = next(filter(None, (each.get_ylabel() for each in ax.get_shared_y_axes().get_siblings(ax))), "")
    if not xlabel:
        raise ValueError("every x axis needs a label.")
    ax.set(xlabel=ax.get_xlabel() or xlabel, ylabel=ax.get_ylabel() or ylabel)
    ax.tick_params(labelleft=True, labelbottom=True)


def _legend_below(figure: Any, entries: Mapping[str, Any]) -> None:
    """One legend for all the panels, narrow enough for a phone."""
    longest = max((len(unmarked(label)) for label in entries), default=1)
    columns = max(1, min(len(entries), 4, 68 // (longest + 7)))
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)
    figure.set_figheight(figure.get_figheight() + 0.2 * (ceil(len(entries) / columns) - 1))


def flow(boxes: Mapping[str, tuple[float, float]], arrows: Sequence[tuple[Any, ...]], caption: str) -> None:
    """A flow diagram. Boxes one unit apart suit four in a row.

    An arrow is (from, to, label) or (from, to, label, bend). Each end is a box's name or a point.
    """
    ends = np.array([*boxes.values(), *(end for a in arrows for end in a[:2] if not isinstance(end, str))], float)
    ax = new_figure(4).subplots()
    style = {"boxstyle": "round,pad=0.55", "facecolor": "#E3F0F8", "edgecolor": BLUE}
    drawn = {n: ax.text(*xy, n, ha="center", va="center", fontsize=17, bbox=style) for n, xy in boxes.items()}
    for source, target, label, *bend in arrows:
        a, b = (np.array(boxes.get(end, end), float) for end in (source, target))
        patches = [drawn[end].get_bbox_patch() if end in drawn else None for end in (source, target)]
        ax.add_artist(
            FancyArrowPatch(tuple(a), tuple(b), patchA=patches[0], patchB=patches[1], arrowstyle="-|>", zorder=4,
                            mutation_scale=14, color=GREY, connectionstyle=f"arc3,rad={sum(bend)}")
        )  # fmt: skip
        middle = (a + b) / 2 + sum(bend) / 2 * np.array([b[1] - a[1], a[0] - b[0]])
        ends, upright = np.vstack([ends, middle]), abs(b[0] - a[0]) < abs(b[1] - a[1])
        if upright and not (source in drawn and target in drawn):
            middle += 0.15 * (b - a) * (1 if source in drawn else -1)
        hangs = not upright and middle[1] < min(a[1], b[1]) - 0.05  # a label goes under an arrow that sags
        place = {"ha": "left", "va": "center"} if upright else {"ha": "center", "va": "top" if hangs else "bottom"}
        offset = (5, 0) if upright else (0, -4 if hangs else 4)
        ax.annotate(label, (middle[0], middle[1]), offset, textcoords="offset points", fontsize=13, **place)  # type: ignore[arg-type]
    low, high = ends.min(axis=0) - 0.2, ends.max(axis=0) + 0.2
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    ax.figure.set_figheight(7.4 * (high[1] - low[1]) / (high[0] - low[0]))  # type: ignore[union-attr]
    moves = ", ".join(f"{a[0]} to {a[1]}" for a in arrows if a[0] in drawn and a[1] in drawn)
    named = [
        [end if end in drawn else "outside" for end in arrow[:2]] + [unmarked(arrow[2]).strip()] for arrow in arrows
    ]
    columns = {name: [row[k] for row in named] for k, name in enumerate(["from", "to", "flow"])}
    plan = json.dumps([dict(boxes), arrows], default=float)  # from which the site draws it upright, for a phone
    _picture(ax.figure, f"Flow diagram, with arrows from {moves}.", caption, columns=columns, flow=plan)


def _picture(
    figure: Any,
    alt: str,
    caption: str,
    summary: Sequence[str] = (),
    save: str | Path = "",
    columns: figure_files.Columns | None = None,
    **for_site: str,
) -> None:
    """Show a figure in a notebook or a window, and write any files that were asked for."""
    instead = _next_files[:]
    _next_files.clear()
    files = [*instead, Path(save)] if save else instead
    try:
        if in_a_kernel() and not instead:
            png = _display(figure, unmarked(alt), summary, for_site)
            if folder := os.environ.get(notebook_output.FIGURES_VARIABLE):
                figure.set_layout_engine(None)  # it has just been laid out
                files = [*files, *(Path(folder, f"{sha256(png).hexdigest()}.{form}") for form in ("pdf", "csv"))]
        for file in files:
            figure_files.write(figure, file, columns)
    finally:
        finish(figure)
    if caption and not instead:
        notebook_output.show(f'<span class="figure-caption"></span>{typeset(caption)}')
    if not (in_a_kernel() or files):
        _open_window(figure)


def _display(figure: Any, alt: str, summary: Sequence[str], for_site: Mapping[str, str]) -> bytes:
    """Show the picture in a notebook, with notes for the site, and return it."""
    from IPython.display import display

    png = BytesIO()
    figure.savefig(png, format="png", dpi=DPI, facecolor="white", metadata={"Software": None})
    notes: dict[str, Any] = {"alt": alt, "width": round(100 * figure.get_figwidth())}
    notes |= {name: note for name, note in for_site.items() if note}
    if len(figure.axes) > 1 and "explorer" not in notes:
        notes["panels"] = [_box(figure, part) for part in [*figure.axes, *figure.legends]]
    forms = {"image/png": b64encode(png.getvalue()).decode(), "text/plain": "\n".join([alt, *summary])}
    display(forms, metadata={"image/png": notes}, raw=True)
    return png.getvalue()


def _open_window(figure: Any) -> None:
    """Show a figure as pyplot shows its own."""
    from matplotlib import pyplot

    window = pyplot.figure(FigureClass=lambda **_: figure)  # type: ignore[arg-type]
    pyplot.show()
    if not pyplot.isinteractive():
        pyplot.close(window)


def _box(figure: Any, part: Any) -> list[int]:
    """The left, top, right and bottom of a panel or a legend, in the picture's pixels."""
    left, bottom, right, top = part.get_tightbbox().padded(3).extents
    height = figure.bbox.height
    return [max(round(edge), 0) for edge in (left, height - top, right, height - bottom)]

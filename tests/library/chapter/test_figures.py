"""A figure's summary tells a changed curve, and holds nothing that depends on the processor."""

import numpy as np
import pytest

from seirs_lib.chapter import figure_data, plots

X = np.linspace(0, 1, 101)


def summary(*curves, draw=lambda ax, y: ax.plot(X, y)):
    ax = plots.panels()
    for y in curves:
        draw(ax, y)
    return figure_data.summary(ax, 1)


def test_a_changed_curve_changes_its_summary():
    hump = np.exp(-100 * (X - 0.45) ** 2)
    assert summary(hump) != summary(1.01 * hump)
    assert summary(hump) != summary(np.exp(-100 * (X - 0.46) ** 2))


@pytest.mark.parametrize("draw", [lambda ax, y: ax.bar(X, y), lambda ax, y: ax.pcolormesh([0, 1], X, np.c_[y, y])])
def test_bars_and_maps_are_summarised_too(draw):
    assert summary(X, draw=draw) != summary(1.01 * X, draw=draw)


@pytest.mark.parametrize("level", [0, 1, 0.0625, 1.0005, -0.1235, 10, 999.95, 2.5e-7])
def test_round_off_does_not_show_at_zero_at_a_tie_or_at_a_power_of_ten(level):
    rng = np.random.default_rng(0)
    size = abs(level) or 1
    found = {tuple(summary(size * X, level + 1e-10 * size * rng.normal(size=101))) for _ in range(4)}
    assert len(found) == 1


def test_a_logarithm_that_is_zero_but_for_round_off_is_zero_even_alone():
    def draw(ax, y):
        plots.log_curve(ax, X, y)

    assert summary(-4.432e-13 * X, draw=draw) == summary(0 * X, draw=draw)


def test_a_chaotic_curve_leaves_no_number_and_does_not_set_the_scale():
    ax = plots.panels()
    ax.plot(X, X)
    ax.plot(X, 99 * X, gid="chaotic")
    assert figure_data.summary(ax, 1) == summary(X)


def test_a_line_cannot_be_drawn_before_its_axis_is_logarithmic():
    ax = plots.panels()
    plots.line(ax, np.log(5))
    with pytest.raises(ValueError, match="Draw it after"):
        plots.log_curve(ax, X, X)


def saved(ax, file):
    plots.label(ax, "-log $I$", x="$t$")
    plots.show(ax, save=file)
    return file.read_text("utf-8-sig").splitlines()


def test_the_data_are_saved_at_their_true_values(tmp_path):
    ax = plots.panels()
    plots.log_curve(ax, [0, 1, 2], [np.log(0.5), np.log(2) - 400 * np.log(10), -np.inf], label="$θ = 1$", gid="guide")
    plots.line(ax, np.log(0.25), "floor")
    plots.upright(ax, 1)
    assert saved(ax, tmp_path / "a.csv") == [
        't,"(-log I, θ = 1)","(-log I, floor)"',
        "0,0.5,0.25",
        "1,2.000000000e-400,",
        "2,0,",
    ]


def test_a_figure_is_saved_in_any_known_format_and_in_no_other(tmp_path):
    ax = plots.panels()
    ax.plot(X, X)
    assert "<svg" in "".join(saved(ax, tmp_path / "a.svg"))
    for name in "a.docx", "a":
        with pytest.raises(ValueError, match="must end in one of csv, .*pdf"):
            plots.show(ax, save=tmp_path / name)


def test_a_bar_is_saved_under_its_name(tmp_path):
    ax = plots.panels()
    ax.barh([0, 1], [2.5, 0.5])
    ax.set_yticks([0, 1], [r"$R_0^{\mathrm{sup}}$", "exact"])
    assert saved(ax, tmp_path / "a.csv")[1:] == ["2.5,R_0^sup", "0.5,exact"]

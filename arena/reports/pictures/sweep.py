"""Plot the results of a sweep: the ratio against the size, with the claimed bounds."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from arena.reports.pictures.style import COLOURS, GREY, clipped, new_figure, styled

_MARKERS = "osDvPX"
_MOST_LABELS = 24
# Values that differ by more than this factor get a logarithmic axis.
_WIDE = 30
# Beyond this, matplotlib's own arithmetic on an axis overflows.
_HUGE = 1e100


class Series(NamedTuple):
    """One line of the plot.

    Attributes:
        label: Its name in the legend.
        points: Pairs of a size and the measured ratio, which may be infinite.
        bound: Pairs of a size and the claimed bound.
    """

    label: str
    points: list[tuple[float, float]]
    bound: list[tuple[float, float]]


@styled()
def sweep_figure(
    series: Sequence[Series], *, title: str, x_label: str = "size", y_label: str = "ALG / OPT"
) -> Figure:
    """Plot the series. If the bounds dwarf the ratios, another panel shows the ratios alone."""
    ratios = [y for each in series for _, y in each.points if abs(y) < _HUGE]
    bounds = [y for each in series for _, y in each.bound if abs(y) < _HUGE]
    two_panels = bool(ratios and bounds) and max(bounds) > 4 * max(ratios)
    figure = new_figure(4.6 + 0.2 * (min(len(series), _MOST_LABELS) // 2 + 1), title)
    panels = figure.subplots(1, 2 if two_panels else 1, squeeze=False)[0]
    sizes = [x for each in series for x, _ in (*each.points, *each.bound)]
    for axes in panels:
        with_bounds = axes is panels[-1]
        for index, each in enumerate(series):
            _draw(axes, each, _series_style(index), with_bounds)
        _scale(axes, "x", sizes)
        _scale(axes, "y", ratios + bounds if with_bounds else ratios)
        axes.set(xlabel=clipped(x_label, 60), ylabel=clipped(y_label, 45))
        subtitle = "with the claimed bounds" if with_bounds else "measured"
        axes.set_title(subtitle if two_panels else "", pad=12)
        axes.grid()
    if not sizes:
        panels[0].text(0.5, 0.5, "no results", ha="center", color=GREY)

    shown = series[:_MOST_LABELS]
    legend = [
        (Line2D([], [], **_series_style(i)), clipped(each.label, 60))
        for i, each in enumerate(shown)
    ]
    if len(series) > len(shown):
        legend.append((Line2D([], [], ls=""), f"and {len(series) - len(shown)} more"))
    if bounds:
        legend.append((Line2D([], [], color=GREY, ls="--"), "claimed bound, marked like its line"))
    if any(y >= _HUGE for each in series for _, y in each.points):
        legend.append((Line2D([], [], color=GREY, ls="", marker="^"), "infinite, or above 1e100"))
    if legend:
        handles, labels = zip(*legend, strict=True)
        figure.legend(handles, labels, loc="outside lower center", ncols=2)
    return figure


def _series_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": _MARKERS[index % len(_MARKERS)]}


def _draw(axes: Any, series: Series, style: dict[str, Any], with_bound: bool) -> None:
    """Draw one series. Infinite or huge ratios become triangles on the top edge."""

    def line(points: list[tuple[float, float]], **more: Any) -> None:
        ordered = sorted(points)
        heights = [y if abs(y) < _HUGE else math.nan for _, y in ordered]
        axes.plot([x for x, _ in ordered], heights, markevery=len(points) // 30 + 1, **style | more)

    line(series.points, ms=5, lw=1.8)
    if with_bound:
        line(series.bound, ls="--", lw=1.2, ms=5, mfc="white")
    if infinite := [x for x, y in series.points if y >= _HUGE]:
        top = {"transform": axes.get_xaxis_transform(), "clip_on": False}
        axes.plot(infinite, [1] * len(infinite), "^", ms=9, color=style["color"], **top)


def _scale(axes: Any, which: str, values: list[float]) -> None:
    """Set up the "x" or "y" axis, which is logarithmic if the values span a wide range."""
    axis = getattr(axes, f"{which}axis")
    if values and min(values) > 0 and max(values) > _WIDE * min(values):
        axes.set(**{f"{which}scale": "log"})
        if max(values) < 1000 * min(values):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_minor_formatter(NullFormatter())
    elif which == "x" and all(value % 1 == 0 for value in values):
        axis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    # The default labels of a logarithmic axis need math text, which our style turns off.
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.7g}"))

"""Ratio against size, with the claimed bounds."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from arena.reports.pictures.style import COLOURS, GREY, clipped, sheet, styled

_MARKERS = "osDvPX"
_MOST_LABELS = 24
# Values that differ by more than this factor get a logarithmic axis.
_WIDE = 30
# Beyond this, matplotlib's own arithmetic on an axis overflows.
_HUGE = 1e100


class Series(NamedTuple):
    """Pairs of a size and a ratio, which may be infinite, and of a size and the claimed bound."""

    label: str
    points: list[tuple[float, float]]
    bound: list[tuple[float, float]]


@styled()
def sweep_figure(
    series: Sequence[Series], *, title: str, x_label: str = "size", y_label: str = "ALG / OPT"
) -> Figure:
    """Where bounds would flatten the ratios, a second panel shows the ratios alone."""
    ratios = [y for each in series for _, y in each.points if abs(y) < _HUGE]
    bounds = [y for each in series for _, y in each.bound if abs(y) < _HUGE]
    apart = bool(ratios and bounds) and max(bounds) > 4 * max(ratios)
    figure = sheet(4.6 + 0.2 * (min(len(series), _MOST_LABELS) // 2 + 1), title)
    panels = figure.subplots(1, 1 + apart, squeeze=False)[0]
    sizes = [x for each in series for x, _ in (*each.points, *each.bound)]
    for axes in panels:
        with_bounds = axes is panels[-1]
        for index, each in enumerate(series):
            _draw(axes, each, _look(index), with_bounds)
        _scale(axes, "x", sizes)
        _scale(axes, "y", ratios + bounds * with_bounds)
        axes.set(xlabel=clipped(x_label, 60), ylabel=clipped(y_label, 45))
        axes.set_title(("measured", "with the claimed bounds")[with_bounds] * apart, pad=12)
        axes.grid()
    if not sizes:
        panels[0].text(0.5, 0.5, "no results", ha="center", color=GREY)

    shown = series[:_MOST_LABELS]
    legend = [(Line2D([], [], **_look(i)), clipped(each.label, 60)) for i, each in enumerate(shown)]
    if len(series) > len(shown):
        legend.append((Line2D([], [], ls=""), f"and {len(series) - len(shown)} more"))
    if bounds:
        legend.append((Line2D([], [], color=GREY, ls="--"), "claimed bound, marked like its line"))
    if any(y >= _HUGE for each in series for _, y in each.points):
        legend.append((Line2D([], [], color=GREY, ls="", marker="^"), "infinite, or above 1e100"))
    if legend:
        figure.legend(*zip(*legend, strict=True), loc="outside lower center", ncols=2)
    return figure


def _look(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": _MARKERS[index % len(_MARKERS)]}


def _draw(axes: Any, series: Series, look: dict[str, Any], with_bound: bool) -> None:
    def line(points: list[tuple[float, float]], **more: Any) -> None:
        ordered = sorted(points)
        heights = [y if abs(y) < _HUGE else math.nan for _, y in ordered]
        axes.plot([x for x, _ in ordered], heights, markevery=len(points) // 30 + 1, **look | more)

    line(series.points, ms=5, lw=1.8)
    if with_bound:
        line(series.bound, ls="--", lw=1.2, ms=5, mfc="white")
    if endless := [x for x, y in series.points if y >= _HUGE]:
        top = {"transform": axes.get_xaxis_transform(), "clip_on": False}
        axes.plot(endless, [1] * len(endless), "^", ms=9, color=look["color"], **top)


def _scale(axes: Any, which: str, values: list[float]) -> None:
    axis = getattr(axes, f"{which}axis")
    if values and min(values) > 0 and max(values) > _WIDE * min(values):
        axes.set(**{f"{which}scale": "log"})
        if max(values) < 1000 * min(values):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_minor_formatter(NullFormatter())
    elif which == "x" and all(value % 1 == 0 for value in values):
        axis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    # The usual labels of a logarithmic axis are formulas.
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.7g}"))

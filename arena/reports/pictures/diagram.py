"""The space-time diagram of ALG beside OPT, above their costs so far."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from arena.base.numbers import ZERO
from arena.reports.drawing import marks_of
from arena.reports.ledger import arrival
from arena.reports.marks import Marks, Spot, shifts_of
from arena.reports.pictures.costs import ROLE_COLOURS, draw_costs
from arena.reports.pictures.lanes import MOST_LABELS, Lanes
from arena.reports.pictures.style import GREY, INK, ORANGE, sheet, styled
from arena.reports.replayed_witness import ReplayedWitness, Run
from arena.reports.scales import BEYOND, Scale, short

# With more marks than this, an SVG holds them as one embedded bitmap.
_MOST_VECTORS = 3000
# More links than this would hide everything else, so they fade.
_MOST_LINKS = 200
_VIEW = -0.04, 1.06

# What has no colour here takes that of its run.
_SQUARE = {"marker": "s", "ms": 10, "mfc": "white", "mew": 1.8, "zorder": 4}
_DOTS: dict[str, dict[str, Any]] = {
    "request": {"marker": "o", "ms": 5, "color": INK, "mew": 0, "zorder": 6},
    "kill": {"marker": "x", "ms": 7, "color": INK, "mew": 1.6, "zorder": 6},
    "deadline": {"marker": "|", "ms": 10, "color": INK, "mew": 1.6, "zorder": 5},
    "transmission": _SQUARE | {"marker": "D", "ms": 7},
    "lease bought": _SQUARE | {"ms": 5, "mew": 1.4},
    **dict.fromkeys(("opening", "purchase", "action"), _SQUARE),
}
_LASTING = {"lw": 2.2, "alpha": 0.55, "zorder": 2.5}
_LINK = {"lw": 1.5, "zorder": 3}
_LINES: dict[str, dict[str, Any]] = {
    "waiting": {"lw": 4.5, "color": "#b9b9b9", "zorder": 2},
    "time until the deadline": {"lw": 1, "color": GREY, "ls": ":", "zorder": 1.8},
    "leased": _LASTING | {"lw": 4},
    "match": _LINK | {"lw": 2},
    **dict.fromkeys(("server", "player", "open facility", "bought"), _LASTING),
    **dict.fromkeys(("move", "connection", "transmitted edge"), _LINK),
    **dict.fromkeys(("covered by", "edge between bought nodes"), _LINK | {"lw": 1, "ls": "--"}),
}
_ARROWS = ("move", "connection")


@styled()
def diagram(replayed: ReplayedWitness, *, headed: bool = True) -> Figure:
    """A page has the heading as text of its own."""
    instance, runs = replayed.instance, replayed.runs
    shifts = shifts_of(instance, [run.ledger for run in runs])
    marks = [marks_of(instance, run.ledger, shifts) for run in runs]
    lanes = Lanes(instance, set().union(*(each.lanes() for each in marks)))
    clock, unit = _clock(replayed), "time" if instance.problem.has_times else "request"

    upper = 1.3 + max(1.5, 0.19 * min(lanes.top, MOST_LABELS), 0.4 * min(lanes.top, 7))
    figure = sheet(upper + 2.6, replayed.title, replayed.lines()) if headed else sheet(upper + 2.6)
    grid = figure.add_gridspec(3, len(runs), height_ratios=(0.3, upper - 0.8, 1.7))
    legend: dict[str, Line2D] = {}
    ticks = lanes.ticks()
    for column, (run, drawn) in enumerate(zip(runs, marks, strict=True)):
        axes = figure.add_subplot(grid[1, column])
        _panel(axes, run, drawn, clock, lanes, legend)
        axes.set_yticks(list(ticks), [""] * len(ticks) if column else list(ticks.values()))
        clock.label(axes.xaxis, unit, (12, 7, 4)[len(runs) - 1])
        axes.set_title(_heading(run), color=ROLE_COLOURS[run.role])
    key = figure.add_subplot(grid[0, :])
    key.set_axis_off()
    if legend:
        key.legend(
            legend.values(), legend, loc="center left", ncols=7, borderaxespad=0, borderpad=0
        )
    costs = figure.add_subplot(grid[2, :])
    draw_costs(costs, replayed, clock)
    clock.label(costs.xaxis, unit, 10)
    costs.set_xlim(*_VIEW)
    return figure


def _clock(replayed: ReplayedWitness) -> Scale:
    instance, timed = replayed.instance, replayed.instance.problem.has_times
    moments = {arrival(instance, count + 1) for count in range(len(instance.requests))}
    for run in replayed.runs:
        moments.update(entry.moment for entry in run.ledger.entries)
        moments.update([run.ledger.objection.moment] if run.ledger.objection else ())
    if not timed:
        return Scale([ZERO, *moments], whole=True)
    if instance.problem.referee.timed and moments:
        # A deadline long after the last action would squeeze everything else.
        horizon = max(moments) + (max(moments) - min(moments)) / 2
        due = {request.deadline for request in instance.requests} - {None}
        moments.update(t for t in due if t <= horizon or len(moments) == 1)
    return Scale(moments, may_bend=True)


def _heading(run: Run) -> str:
    paid = f"pays {short(run.ledger.total)}" + " until its fault" * bool(run.ledger.objection)
    return f"{run.head}{',' * (run.mean is not None)} {paid}"


def _panel(
    axes: Axes, run: Run, marks: Marks, clock: Scale, lanes: Lanes, legend: dict[str, Line2D]
) -> None:
    def place(spot: Spot) -> tuple[float, float]:
        return float(BEYOND) if spot.moment is None else clock(spot.moment), lanes(spot)

    count = sum(map(len, marks.dots.values())) + sum(map(len, marks.lines.values()))
    size = max(0.3, min(1, (60 / (len(marks.instance.requests) + 1)) ** 0.5, 45 / (lanes.top + 1)))
    shared: dict[str, Any] = {"color": ROLE_COLOURS[run.role], "rasterized": count > _MOST_VECTORS}

    for name, spots in marks.dots.items():
        if spots:
            look = shared | _DOTS[name]
            legend.setdefault(name, Line2D([], [], ls="", **look | _neutral(_DOTS[name])))
            look |= {"ms": look["ms"] * size, "mew": look["mew"] * size}
            axes.plot(*zip(*map(place, spots), strict=True), ls="", **look)
    for name, pairs in marks.lines.items():
        look = shared | _LINES[name]
        arrow: dict[str, Any] = {"marker": ">", "ms": 5} if name in _ARROWS else {}
        legend.setdefault(name, Line2D([], [], **look | arrow | _neutral(_LINES[name])))
        ends = np.array([(place(start), place(end)) for start, end in pairs])
        link, crowd = look["zorder"] == _LINK["zorder"], len(pairs) > _MOST_LINKS
        paths = _arcs(ends, lanes.top, size) if link and not crowd else ends
        look["lw"] *= size if crowd else max(size, 0.7)
        if link and crowd:
            look["alpha"], arrow = max(0.04, 0.6 * _MOST_LINKS / len(pairs)), {}
        axes.add_collection(LineCollection(list(paths), **look))
        rise = ends[:, 1, 1] - ends[:, 0, 1]
        for marker, chosen in (("^", rise > 0.5), ("v", rise < -0.5)) if arrow else ():
            middles = paths[chosen, paths.shape[1] // 2]
            axes.plot(*middles.T, ls="", marker=marker, ms=5 * size, zorder=3, **shared)
        if name == "match":
            axes.plot(*ends.reshape(-1, 2).T, "o", ms=8 * size, mfc="white", zorder=4, **shared)

    if objection := run.ledger.objection:
        line = axes.axvline(clock(objection.moment), color=ORANGE, lw=2.5, ls="-.", zorder=1.5)
        legend["the run stops"] = line
    for border in lanes.borders if len(lanes.borders) < MOST_LABELS else ():
        axes.axhline(border, color=GREY, lw=0.6)
    if not marks.instance.requests:
        axes.text(0.5, 0.5, "no requests", ha="center", color=GREY, transform=axes.transAxes)
    margin = 0.02 * lanes.top
    axes.set(xlim=_VIEW, ylim=(-0.5 - margin, lanes.top + 0.8 + margin))
    axes.grid(axis="y")


def _neutral(look: dict[str, Any]) -> dict[str, Any]:
    """One legend serves all runs, so it has none of their colours."""
    return {"color": look.get("color", "#555555")}


def _arcs(ends: Any, height: float, size: float) -> Any:
    """Links of one instant would hide each other. So they bow: the longer the more, up or down."""
    share = np.linspace(0, 1, 13)[None, :, None]
    paths = ends[:, :1] * (1 - share) + ends[:, 1:] * share
    rise = ends[:, 1, 1] - ends[:, 0, 1]
    bow = 0.03 * size * np.sign(rise) * np.sqrt(np.abs(rise) / (height + 1))
    paths[:, :, 0] += bow[:, None] * (4 * share * (1 - share))[:, :, 0]
    return paths

"""Draw the space-time diagram of a witness: a panel for each solution, above their costs."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from arena.base.numbers import ZERO
from arena.reports.drawing import marks_of
from arena.reports.folded_scale import FoldedScale, bands_of
from arena.reports.ledger import arrival, first_stop
from arena.reports.loops import requests_lines
from arena.reports.marks import Marks, Spot, shifts_of
from arena.reports.pictures.costs import ROLE_COLOURS, draw_costs
from arena.reports.pictures.lanes import MOST_LABELS, Lanes
from arena.reports.pictures.mark_styles import ARROWS, MarkStyles, Style, is_link
from arena.reports.pictures.style import FAINT, GREY, ORANGE, clipped, new_figure, styled
from arena.reports.replayed_witness import ReplayedWitness, Run
from arena.reports.scales import BEYOND, Scale, short

# With more marks than this, an SVG holds them as one embedded bitmap.
_MOST_VECTORS = 3000
# Up to so many requests are drawn one by one, even if they repeat.
_MOST_UNFOLDED = 80
# With more bands than these, their labels would overlap, or they would be mere stripes.
_MOST_BAND_LABELS, _MOST_BANDS = 12, 100
# More links than this would hide everything else, so they fade.
_MOST_LINKS = 200
# The number of ticks on a panel's time axis, by the number of panels.
_TICKS_PER_PANEL = {1: 12, 2: 7, 3: 4}
# The visible range of the time axis, in positions of a `Scale`.
_VIEW = -0.04, 1.06

# The sample to show in the legend, by kind ("dot" or "line") and name. One name may be of both.
_Legend = dict[tuple[str, str], Line2D]


@styled()
def diagram(replayed: ReplayedWitness, *, headed: bool = True) -> Figure:
    """Draw the witness. `headed=False` omits the title and summary, which a page shows as text."""
    instance, runs = replayed.instance, replayed.runs
    shifts = shifts_of(instance, [run.ledger for run in runs])
    marks = [marks_of(instance, run.ledger, shifts) for run in runs]
    whole_clock = _clock(replayed)
    clock, lines = _folded(whole_clock, replayed), replayed.lines()
    if isinstance(clock, FoldedScale):
        lines += requests_lines(instance)
        for each in marks:
            _hide_folded(each, clock)
    lanes = Lanes(instance, set().union(*(each.lanes() for each in marks)))
    styles = MarkStyles(marks)
    unit = "time" if instance.problem.has_times else "request"

    upper = 1.3 + max(1.5, 0.19 * min(lanes.top, MOST_LABELS), 0.4 * min(lanes.top, 7))
    height = upper + 2.6
    figure = new_figure(height, replayed.title, lines) if headed else new_figure(height)
    grid = figure.add_gridspec(3, len(runs), height_ratios=(0.3, upper - 0.8, 1.7))
    legend: _Legend = {}
    ticks = lanes.ticks()
    for column, (run, drawn) in enumerate(zip(runs, marks, strict=True)):
        axes = figure.add_subplot(grid[1, column])
        _Panel(axes, run, drawn, clock, lanes, legend).draw(styles)
        axes.set_yticks(list(ticks), [""] * len(ticks) if column else list(ticks.values()))
        clock.label(axes.xaxis, unit, _TICKS_PER_PANEL[len(runs)])
        axes.set_title(_heading(run), color=ROLE_COLOURS[run.role])
    key = figure.add_subplot(grid[0, :])
    key.set_axis_off()
    if legend:
        labels = [clipped(name, 30) for _, name in legend]
        key.legend(
            legend.values(), labels, loc="center left", ncols=7, borderaxespad=0, borderpad=0
        )
    costs = figure.add_subplot(grid[2, :])
    draw_costs(costs, replayed, whole_clock)
    whole_clock.label(costs.xaxis, unit, 10)
    costs.set_xlim(*_VIEW)
    return figure


def _clock(replayed: ReplayedWitness) -> Scale:
    """Return the time axis, which covers all arrivals, actions and faults, and nearby deadlines."""
    instance, timed = replayed.instance, replayed.instance.problem.has_times
    moments = {arrival(instance, count + 1) for count in range(len(instance.requests))}
    for run in replayed.runs:
        moments.update(entry.moment for entry in run.ledger.entries)
        if run.ledger.objection:
            moments.add(run.ledger.objection.moment)
    if not timed:
        return Scale([ZERO, *moments], whole=True)
    if instance.problem.referee.timed and moments:
        # A deadline long after the last action would squeeze everything else.
        horizon = max(moments) + (max(moments) - min(moments)) / 2
        due = {request.deadline for request in instance.requests} - {None}
        moments.update(t for t in due if t <= horizon or len(moments) == 1)
    return Scale(moments, allow_ordinal=True)


def _folded(clock: Scale, replayed: ReplayedWitness) -> Scale:
    """Return the time axis with the later rounds of each loop squeezed, if the input is long."""
    instance = replayed.instance
    if len(instance.requests) <= _MOST_UNFOLDED:
        return clock
    bands = bands_of(instance, first_stop(run.ledger for run in replayed.runs))
    return FoldedScale(clock, bands) if 0 < len(bands) <= _MOST_BANDS else clock


def _hide_folded(marks: Marks, clock: FoldedScale) -> None:
    """Remove the dots and lines that lie within one band."""

    def is_hidden(start: Spot, end: Spot) -> bool:
        band = clock.band_at(start.moment)
        return band is not None and band is clock.band_at(end.moment)

    for name, spots in marks.dots.items():
        marks.dots[name] = [spot for spot in spots if not is_hidden(spot, spot)]
    for name, pairs in marks.lines.items():
        marks.lines[name] = [pair for pair in pairs if not is_hidden(*pair)]


def _heading(run: Run) -> str:
    subject = run.heading if run.mean is None else f"{run.heading},"
    title = f"{subject} pays {short(run.ledger.total)}"
    return f"{title} until its fault" if run.ledger.objection else title


class _Panel:
    """Draws the marks of one run, and adds their samples to the legend that all panels share."""

    def __init__(
        self, axes: Axes, run: Run, marks: Marks, clock: Scale, lanes: Lanes, legend: _Legend
    ) -> None:
        self.axes, self.run, self.marks = axes, run, marks
        self.clock, self.lanes, self.legend = clock, lanes, legend
        # Marks shrink by this factor when there are many requests or many lanes.
        requests = len(marks.instance.requests)
        if isinstance(clock, FoldedScale):
            moments = (arrival(marks.instance, count + 1) for count in range(requests))
            requests = sum(clock.band_at(moment) is None for moment in moments)
        self.size = max(0.3, min(1, (60 / (requests + 1)) ** 0.5, 45 / (lanes.top + 1)))
        count = sum(map(len, marks.dots.values())) + sum(map(len, marks.lines.values()))
        self.base: Style = {"color": ROLE_COLOURS[run.role], "rasterized": count > _MOST_VECTORS}

    def draw(self, styles: MarkStyles) -> None:
        axes, lanes = self.axes, self.lanes
        for name, spots in self.marks.dots.items():
            if spots:
                self._dots(name, spots, styles.dots[name])
        for name, pairs in self.marks.lines.items():
            if pairs:
                self._lines(name, pairs, styles.lines[name])

        if isinstance(self.clock, FoldedScale):
            self._bands(self.clock)
        if stop := self.run.ledger.objection:
            line = axes.axvline(self.clock(stop.moment), color=ORANGE, lw=2.5, ls="-.", zorder=1.5)
            self.legend["line", "the run stops"] = line
        if len(lanes.borders) < MOST_LABELS:
            for border in lanes.borders:
                axes.axhline(border, color=GREY, lw=0.6)
        if not self.marks.instance.requests:
            axes.text(0.5, 0.5, "no requests", ha="center", color=GREY, transform=axes.transAxes)
        margin = 0.02 * lanes.top
        axes.set(xlim=_VIEW, ylim=(-0.5 - margin, lanes.top + 0.8 + margin))
        axes.grid(axis="y")

    def _bands(self, clock: FoldedScale) -> None:
        """Cover the folded rounds, and say how many they are and what this run pays in them."""
        paid = dict.fromkeys(clock.bands, ZERO)
        for entry in self.run.ledger.entries:
            if band := clock.band_at(entry.moment):
                paid[band] += entry.cost
        for band in clock.bands:
            left, right = clock(band.low), clock(band.high)
            self.axes.axvspan(left, right, color=FAINT, lw=0, zorder=7)
            if len(clock.bands) <= _MOST_BAND_LABELS:
                self.axes.text(
                    (left + right) / 2,
                    0.5,
                    f"{band.label}: pays {short(paid[band])}",
                    transform=self.axes.get_xaxis_transform(),
                    rotation=90,
                    ha="center",
                    va="center",
                    size=9,
                    zorder=8,
                )
        self.legend["line", "folded"] = Line2D([], [], color=FAINT, lw=8)

    def _position(self, spot: Spot) -> tuple[float, float]:
        x = float(BEYOND) if spot.moment is None else self.clock(spot.moment)
        return x, self.lanes(spot)

    def _dots(self, name: str, spots: list[Spot], own: Style) -> None:
        style = self.base | own
        self.legend.setdefault(("dot", name), Line2D([], [], ls="", **style | _neutral(own)))
        style |= {"ms": style["ms"] * self.size, "mew": style["mew"] * self.size}
        xs, ys = zip(*map(self._position, spots), strict=True)
        self.axes.plot(xs, ys, ls="", **style)

    def _lines(self, name: str, pairs: list[tuple[Spot, Spot]], own: Style) -> None:
        style, size = self.base | own, self.size
        arrow: Style = {"marker": ">", "ms": 5} if name in ARROWS else {}
        self.legend.setdefault(("line", name), Line2D([], [], **style | arrow | _neutral(own)))

        ends = np.array([(self._position(start), self._position(end)) for start, end in pairs])
        crowded = len(pairs) > _MOST_LINKS
        style["lw"] *= size if crowded else max(size, 0.7)
        paths = ends
        if is_link(style) and crowded:
            style["alpha"] = max(0.04, 0.6 * _MOST_LINKS / len(pairs))
        elif is_link(style):
            paths = _arcs(ends, self.lanes.top, size)
        self.axes.add_collection(LineCollection(list(paths), **style))

        if arrow and not crowded:
            rise = ends[:, 1, 1] - ends[:, 0, 1]
            for marker, chosen in (("^", rise > 0.5), ("v", rise < -0.5)):
                xs, ys = paths[chosen, paths.shape[1] // 2].T
                self.axes.plot(xs, ys, ls="", marker=marker, ms=5 * size, zorder=3, **self.base)
        if name == "match":
            xs, ys = ends.reshape(-1, 2).T
            self.axes.plot(xs, ys, "o", ms=8 * size, mfc="white", zorder=4, **self.base)


def _neutral(style: Style) -> Style:
    """Return the colour for the legend, which serves all runs and so has none of their colours."""
    return {"color": style.get("color", "#555555")}


def _arcs(ends: Any, height: float, size: float) -> Any:
    """Bend straight links into arcs, since links at the same moment would hide each other.

    A longer link bends more. Upward links bend to the right, and downward ones to the left. `ends`
    has the shape (links, 2, 2), and the result (links, 13, 2).
    """
    share = np.linspace(0, 1, 13)[None, :, None]
    paths = ends[:, :1] * (1 - share) + ends[:, 1:] * share
    rise = ends[:, 1, 1] - ends[:, 0, 1]
    bow = 0.03 * size * np.sign(rise) * np.sqrt(np.abs(rise) / (height + 1))
    paths[:, :, 0] += bow[:, None] * (4 * share * (1 - share))[:, :, 0]
    return paths

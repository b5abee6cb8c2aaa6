"""Lay out the rows of a space-time diagram: their order, their heights and their labels."""

from collections.abc import Iterable
from itertools import groupby, pairwise
from typing import Any

from arena.model.instance import Instance
from arena.model.metrics import Line, Tree
from arena.reports.drawing import drawing_of
from arena.reports.marks import Lane, Spot
from arena.reports.pictures.style import clipped
from arena.reports.scales import short

MOST_LABELS = 28


class Lanes:
    """The vertical axis of a diagram. Calling it maps a `Spot` to its height.

    Neighbouring lanes are at least 1 apart. The points of a line metric are drawn to scale if there
    is enough room.

    Attributes:
        order: The lanes from bottom to top.
        height: The height of each lane.
        borders: The heights of the lines that separate groups of lanes.
        top: The height of the top lane, including any padding.
    """

    def __init__(self, instance: Instance, lanes: Iterable[Lane]) -> None:
        self._names, self._drawing = instance.names, drawing_of(instance.problem)
        setting = instance.setting
        self.setting, self.metric = setting, getattr(setting, "metric", None)
        tree = self.metric if isinstance(self.metric, Tree) else None
        self._preorder = {node: place for place, node in enumerate(tree.preorder if tree else ())}
        self._weighted = tree is not None and any(weight != 1 for _, _, weight in tree.edges)
        self.order = sorted(set(lanes), key=self._rank)
        self.height: dict[Lane, float] = {}
        self.borders: list[float] = []
        top = 0.0
        groups = [list(group) for _, group in groupby(self.order, self._drawing.lane_group)]
        for group in groups:
            if top:
                self.borders.append(top - 0.65)
            # Stretch a small group, so that it stays visible beside one with far more lanes.
            stretch = max(1, len(self.order) / len(groups) / 4 / len(group))
            offsets = [(offset + 0.5) * stretch - 0.5 for offset in self._offsets(group)]
            self.height |= {lane: top + offset for lane, offset in zip(group, offsets, strict=True)}
            top += offsets[-1] + stretch / 2 + 0.9
        self.top = max(top - 1.4, 0)

    def _rank(self, lane: Lane) -> tuple[Any, ...]:
        """Return a sort key. Points go by coordinate on a line, and by preorder on a tree."""
        place = 0
        if lane.kind == "point" and isinstance(self.metric, Line):
            return False, lane.kind, self.metric.points[lane.key], lane.key
        if lane.kind == "point":
            place = -self._preorder.get(lane.key, 0)
        return lane.kind in self._drawing.upper_lanes, lane.kind, place, lane.key

    def _offsets(self, group: list[Lane]) -> list[float]:
        """Return the height of each lane of a group above the group's first lane."""
        if group[0].kind == "point" and isinstance(self.metric, Line) and len(group) > 1:
            places = [self.metric.points[lane.key] for lane in group]
            gap = min(b - a for a, b in pairwise(places))
            if gap and places[-1] - places[0] <= gap * (MOST_LABELS - 8):
                return [float((place - places[0]) / gap) for place in places]
        return list(range(len(group)))

    def __call__(self, spot: Spot) -> float:
        return self.height[spot.lane] + 0.4 * spot.shift

    def ticks(self) -> dict[float, str]:
        """Return the labels by height, skipping lanes where labels would overlap."""
        ticks: dict[float, str] = {}
        room, last = self.top / (MOST_LABELS + 2), None
        for lane in self.order:
            if last is None or self.height[lane] - last >= room:
                last = self.height[lane]
                ticks[last] = clipped(self._name(lane), 30)
        return ticks

    def _name(self, lane: Lane) -> str:
        metric = self.metric
        kind, key = lane
        if kind == "point" and self._names:
            return f"{clipped(self._names[key], 20)} ({key})"
        if kind == "point" and isinstance(metric, Line):
            return f"point {key} (x = {short(metric.points[key])})"
        if kind == "point" and isinstance(metric, Tree):
            if key == metric.root:
                return f"root {key}"
            edge = f" (edge {short(metric.weight[key])})" if self._weighted else ""
            return f"{key}, under {metric.parent[key]}{edge}"
        return self._drawing.lane_label(self.setting, lane)

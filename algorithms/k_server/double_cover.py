"""Double cover on lines (Chrobak et al. 1991) and trees (Chrobak and Larmore 1991)."""

from collections.abc import Callable
from typing import NamedTuple

from arena import Unsupported
from arena.base.numbers import ZERO, Number
from arena.problems import k_server

Dist = Callable[[int, int], Number]


class Spot(NamedTuple):
    """The place at distance `along` from point `start`, on the way to point `end`."""

    start: int
    end: int
    along: Number


class DoubleCover(k_server.Algorithm):
    """Move every server that has a clear way to the request, at one speed, until one arrives.

    These servers are virtual, and halt between points. A real one follows only to serve a miss.
    It pays at most k OPT plus the distances between the pairs of start points. A uniform metric
    counts as a star. O(k^2) distances a request.
    """

    designed_for = {"metric": ("line", "tree", "star", "uniform")}

    def start(self, view: k_server.View) -> None:
        kind = view.setting.metric.kind
        if kind not in ("line", "tree", "uniform"):
            raise Unsupported(f"double-cover needs a line, tree or uniform metric, not {kind}")
        self.real = list(view.setting.servers)
        self.virtual = [Spot(point, point, ZERO) for point in self.real]

    def on_event(self, view: k_server.View) -> None:
        at = view.request.at
        self.virtual, first = cover(self.virtual, at, view.dist)
        view.trace("virtual servers", spots=tuple(self.virtual))
        if not view.covers(at):
            view.move(self.real[first], at)
            self.real[first] = at


def cover(servers: list[Spot], at: int, dist: Dist) -> tuple[list[Spot], int]:
    """Where the servers are once one has reached `at`, and which one that is."""
    spots, moved = [seen_from(at, spot, dist) for spot in servers], list(servers)
    nearest_first = sorted(range(len(spots)), key=lambda server: spots[server].along)
    for place, server in enumerate(nearest_first):
        spot = spots[server]
        # It moves until a nearer server steps onto its way, or, if there is none, all the way.
        until_blocked = [
            max(ZERO, spots[other].along - fork(at, spot.end, spots[other].end, dist))
            for other in nearest_first[:place]
        ]
        along = spot.along - min(until_blocked, default=spot.along)
        moved[server] = Spot(at, spot.end if along else at, along)
    return moved, nearest_first[0]


def fork(origin: int, a: int, b: int, dist: Dist) -> Number:
    """How far the ways from `origin` to a and to b run together, in a tree."""
    return (dist(origin, a) + dist(origin, b) - dist(a, b)) / 2


def seen_from(point: int, spot: Spot, dist: Dist) -> Spot:
    """The same place, measured from `point`."""
    turn = fork(spot.start, spot.end, point, dist)
    away = dist(spot.start, point) - turn + abs(spot.along - turn)
    return Spot(point, spot.end if spot.along > turn else spot.start, away)

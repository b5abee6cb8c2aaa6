"""Double cover on lines (Chrobak et al. 1991) and trees (Chrobak and Larmore 1991)."""

from collections.abc import Callable
from typing import NamedTuple

from arena import Unsupported
from arena.base.numbers import ZERO, Number
from arena.problems import k_server

Dist = Callable[[int, int], Number]


class Spot(NamedTuple):
    """A position in a tree, which may be inside an edge.

    It lies at distance `along` from point `start`, on the path to point `end`.
    """

    start: int
    end: int
    along: Number


class DoubleCover(k_server.Algorithm):
    """Move every server with no other on its path towards the request, until one arrives.

    The servers move at equal speed. They are virtual, and may stop between points; a real server
    follows its virtual one only to serve a miss.

    It pays at most k OPT plus the sum of the distances between all pairs of start points. It needs
    a line, a tree or a uniform metric, which it treats as a star. A request computes O(k^2)
    distances.

    References:
        Chrobak et al. 1991 for lines, and Chrobak and Larmore 1991 for trees.

    Examples:
        Each request between the servers draws the far one closer, until it takes over a point.

        >>> import arena
        >>> setting = {"metric": {"kind": "line", "points": [0, 1, 4]}, "servers": [0, 2]}
        >>> requests = [{"at": point} for point in [1, 0] * 5]
        >>> data = {"problem": "k-server", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "double-cover")
        >>> print(result.alg, result.opt)
        9 3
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
    """Move the servers towards `at`. Return their new positions, and the one that arrives."""
    spots, moved = [seen_from(at, spot, dist) for spot in servers], list(servers)
    nearest_first = sorted(range(len(spots)), key=lambda server: spots[server].along)
    for place, server in enumerate(nearest_first):
        spot = spots[server]
        # It stops when a nearer server enters its path. The nearest server goes all the way.
        until_blocked = [
            max(ZERO, spots[other].along - shared_length(at, spot.end, spots[other].end, dist))
            for other in nearest_first[:place]
        ]
        along = spot.along - min(until_blocked, default=spot.along)
        moved[server] = Spot(at, spot.end if along else at, along)
    return moved, nearest_first[0]


def shared_length(origin: int, a: int, b: int, dist: Dist) -> Number:
    """Return the length of the common part of the tree paths from `origin` to `a` and to `b`."""
    return (dist(origin, a) + dist(origin, b) - dist(a, b)) / 2


def seen_from(point: int, spot: Spot, dist: Dist) -> Spot:
    """Return the same position as `spot`, described with `point` as its start."""
    # The path to `point` leaves the path from start to end at this distance from the start.
    turn = shared_length(spot.start, spot.end, point, dist)
    away = dist(spot.start, point) - turn + abs(spot.along - turn)
    return Spot(point, spot.end if spot.along > turn else spot.start, away)

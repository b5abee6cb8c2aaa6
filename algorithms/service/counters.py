"""The edge counters of the preemptive service algorithm (Azar et al. 2017, section 2.1)."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from algorithms.aggregation.exploration import surplus
from algorithms.saturation import Gain, first_saturation
from algorithms.service.major_edges import MajorPaths
from arena.base.numbers import ZERO, Number
from arena.model.pending import Pending
from arena.problems import service

# For each edge, the part of its counter that each request (by id) has contributed.
Contributions = dict[int, dict[int, Number]]

_BY_DELAY = -1


class Saturation(NamedTuple):
    """The moment at which an edge's counter reaches the length of the edge.

    A request with a deadline adds nothing until it is due, and then saturates its whole path. At
    equal times, delay comes first and the deadlines follow one at a time, by id.

    Attributes:
        time: When the edge is saturated.
        cause: The id of the request whose deadline saturates it, or -1 if delay does.
    """

    time: Number
    cause: int


class Counters:
    """One server's counters, one for each edge.

    Each request adds its delay to the nearest unsaturated edge on its path to the server. The
    counters are therefore not stored: they follow from each request's delay so far, minus the part
    that was on edges which have been reset.
    """

    def __init__(self) -> None:
        self.removed: dict[int, Number] = {}  # By request id, the delay that resets have removed.

    def saturation(
        self, paths: MajorPaths, edge: int, requests: list[Pending], now: Number
    ) -> Saturation:
        """Return when `requests`, which lie behind `edge`, saturate it if no others arrive."""
        delayed = [q for q in requests if q.deadline is None]

        def excess(delay: dict[int, Gain]) -> Gain:
            """The delay that reaches the edge, minus the edge's length."""
            left = {id: gain.plus(Gain(-self.removed.get(id, ZERO))) for id, gain in delay.items()}
            return surplus(paths.path, paths.length, edge, delayed, left)

        moments = [Saturation(q.deadline, q.id) for q in requests if q.deadline is not None]
        if delayed:
            moments.append(Saturation(first_saturation(excess, delayed, now), _BY_DELAY))
        return min(moments)

    def contributions(self, view: service.View, paths: MajorPaths) -> Contributions:
        """Return the current counters, split by the request that contributed each part."""
        parts: Contributions = defaultdict(dict)
        room = dict(paths.length)
        for request in view.pending:
            left = view.gathered(request) - self.removed.get(request.id, ZERO)
            for edge in reversed(paths.path[request.at]):
                if part := min(left, room[edge]):
                    parts[edge][request.id] = part
                    room[edge] -= part
                    left -= part
        return parts

    def reset(self, view: service.View, edges: Iterable[int], before: Contributions) -> None:
        """Set the counters of `edges` to 0, and forget the requests that have been served.

        `before` is the result of `contributions` from before the server moved.
        """
        removed = self.removed
        for edge in edges:
            for id, part in before[edge].items():
                removed[id] = removed.get(id, ZERO) + part
        self.removed = {q.id: removed[q.id] for q in view.pending if q.id in removed}

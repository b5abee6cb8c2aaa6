"""Which edges a serving phase walks (Azar et al. 2017, section 2.2 and Figure 6)."""

from collections.abc import Mapping
from itertools import accumulate, groupby

from algorithms.aggregation.exploration import by_edge, surplus
from algorithms.saturation import Gain, first_saturation
from algorithms.service.outlook import Outlook
from arena.base.numbers import ZERO, Number
from arena.model.pending import Pending
from arena.problems import service

# When an edge fills, and the request whose deadline fills it. Delay comes first, as -1.
Moment = tuple[Number, int]


def saturation(
    outlook: Outlook, edge: int, requests: list[Pending], spent: Mapping[int, Number], now: Number
) -> Moment:
    """When these requests under the edge fill its counter. `spent` is delay that resets took."""

    def unspent(delay: dict[int, Gain]) -> Gain:
        left = {id: gain.plus(Gain(-spent.get(id, ZERO))) for id, gain in delay.items()}
        return surplus(*outlook, edge, delayed, left)

    moments = [(q.deadline, q.id) for q in requests if q.deadline is not None]
    if delayed := [q for q in requests if q.deadline is None]:
        moments.append((first_saturation(unspent, delayed, now), -1))
    return min(moments)


class RelevantSubtree:
    """The requests behind one saturated major edge, and the order in which their edges fill."""

    def __init__(
        self, view: service.View, outlook: Outlook, major: int, spent: Mapping[int, Number]
    ) -> None:
        self.view, self.major, (self.way, self.length) = view, major, outlook
        self.requests = {major: by_edge(self.way, view.pending, 0)[major]}
        self.children: dict[int, list[int]] = {}
        self.above: dict[int, tuple[int, ...]] = {major: (major,)}
        self._grow(major)
        self.fills = {
            edge: saturation(outlook, edge, below, spent, view.now)
            for edge, below in self.requests.items()
        }
        self.saturated = {edge for edge, when in self.fills.items() if when <= self.fills[major]}

    def _grow(self, edge: int) -> None:
        groups = by_edge(self.way, self.requests[edge], len(self.above[edge]))
        # Section 4 asks for the shorter siblings first.
        self.children[edge] = sorted(groups, key=lambda child: (self.length[child], child))
        for child in self.children[edge]:
            self.requests[child], self.above[child] = groups[child], (*self.above[edge], child)
            self._grow(child)

    def total(self, edges: list[int]) -> Number:
        return sum((self.length[edge] for edge in edges), ZERO)

    def cut_below(self, edge: int, full: set[int]) -> list[int]:
        """The longest cut of the full edges below this one, depth first. It is G(e)."""
        return [e for child in self.children[edge] if child in full for e in self.cut(child, full)]

    def cut(self, edge: int, full: set[int]) -> list[int]:
        """The same, or the edge itself if it is not over-saturated by its children."""
        below = self.cut_below(edge, full)
        return below if self.total(below) >= self.length[edge] else [edge]

    def critical(self, edge: int, full: set[int]) -> list[Pending]:
        """The requests that full edges connect to this one."""
        depth = len(self.above[edge])
        return [q for q in self.requests[edge] if full.issuperset(self.way[q.at][depth:])]

    def over_saturated(self, edge: int, full: set[int]) -> bool:
        by_children = self.total(self.cut_below(edge, full)) >= self.length[edge]
        return by_children or len(self.critical(edge, full)) == len(self.requests[edge])

    def forward(self, edge: int, full: set[int], *, literal: bool) -> set[int]:
        """The edges to walk below a service edge, if `full` are saturated so far."""
        later = [e for e, above in self.above.items() if edge in above and e not in full]
        later.sort(key=lambda e: (self.fills[e], -len(self.above[e])))
        before = full
        # As printed, all that fills at one time counts. The repair takes one edge at a time.
        for _, edges in groupby(later, key=lambda e: self.fills[e] if literal else e):
            if self.over_saturated(edge, full):
                break
            before, full = full, full.union(edges)

        length, cut = self.length[edge], self.cut_below(edge, full)
        critical = self.critical(edge, full)
        recurse = len(critical) < len(self.requests[edge])
        if not literal and 2 * self.total(cut) > 3 * length:
            # The last edge to fill has attached more than this edge can pay for.
            self.view.trace("repair", edge=edge)
            critical, recurse = self.critical(edge, before), True
            sums = accumulate(self.length[e] for e in cut)
            cut = cut[: 1 + sum(total < length for total in sums)]

        chosen: list[int] = []
        for e in sorted(cut, key=lambda e: -self.length[e]) if recurse else ():
            chosen += [e] * (self.total([*chosen, e]) <= length)
        self.view.trace(
            "forwarded", edge=edge, length=length, cut=self.total(cut), chosen=self.total(chosen)
        )
        walked = {e for request in critical for e in self.way[request.at]}
        for e in chosen:
            self.view.trace("recursion", edge=e)
            walked |= {*self.above[e], *self.forward(e, full, literal=literal)}
        return walked

    def tour(self, edge: int, walked: set[int]) -> list[int]:
        """The nodes of a depth-first tour from the far end of the edge and back."""
        below = (child for child in self.children[edge] if child in walked)
        return [node for child in below for node in (child, *self.tour(child, walked), edge)]

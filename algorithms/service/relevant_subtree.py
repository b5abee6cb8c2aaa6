"""The relevant subtree of a major edge, and the terms defined on it (Azar et al. 2017, 2.2)."""

from collections.abc import Iterable

from algorithms.aggregation.exploration import by_edge
from algorithms.service.counters import Counters
from algorithms.service.major_edges import MajorPaths
from arena.base.numbers import ZERO, Number
from arena.model.pending import Pending
from arena.problems import service


class RelevantSubtree:
    """R_e for a saturated major edge e, restricted to the edges that lead to pending requests.

    The major edge is treated as the parent of the top layer of R_e, even where it is their sibling
    in the HST (Figure 7). So the paper's X_e is always the part below e. The methods take the set
    of saturated edges as an argument, so that they also apply to a future time.

    Attributes:
        major: The major edge.
        path: For each requested point, the edges from its major edge down to it.
        length: The length of each edge.
        path_to: For each edge, the edges from the major edge down to it, both included.
        children: The child edges of each edge, shortest first, as section 4.1 requires.
        requests: The pending requests below each edge.
        saturation: When each edge is saturated, if no further requests arrive.
        saturated: The edges that are saturated no later than the major edge.
    """

    def __init__(
        self, view: service.View, paths: MajorPaths, major: int, counters: Counters
    ) -> None:
        self.major, self.path, self.length = major, paths.path, paths.length
        self.path_to: dict[int, tuple[int, ...]] = {major: (major,)}
        self.children: dict[int, list[int]] = {}
        self.requests = {major: by_edge(self.path, view.pending, 0)[major]}
        self._add_descendants(major)
        self.saturation = {
            edge: counters.saturation(paths, edge, below, view.now)
            for edge, below in self.requests.items()
        }
        self.saturated = {
            edge for edge, when in self.saturation.items() if when <= self.saturation[major]
        }

    def _add_descendants(self, edge: int) -> None:
        groups = by_edge(self.path, self.requests[edge], len(self.path_to[edge]))
        self.children[edge] = sorted(groups, key=lambda child: (self.length[child], child))
        for child in self.children[edge]:
            self.requests[child] = groups[child]
            self.path_to[child] = (*self.path_to[edge], child)
            self._add_descendants(child)

    def total_length(self, edges: Iterable[int]) -> Number:
        return sum((self.length[edge] for edge in edges), ZERO)

    def key_edges(self) -> list[int]:
        """Return the longest cut of the critical subtree, in depth-first order."""
        return self.longest_cut(self.major, self.saturated)

    def longest_cut(self, edge: int, saturated: set[int]) -> list[int]:
        """Return the longest cut of saturated edges at or below `edge`. Its length is f(e)."""
        below = self.longest_cut_below(edge, saturated)
        return below if self.total_length(below) >= self.length[edge] else [edge]

    def longest_cut_below(self, edge: int, saturated: set[int]) -> list[int]:
        """Return G(e): the longest cut of saturated edges below `edge`, in depth-first order.

        G(e) passes only through edges that are over-saturated by their children. Under the paper's
        wider definition every saturated leaf edge is over-saturated, and G(e) is empty on a star.
        """
        cut = []
        for child in self.children[edge]:
            if child in saturated:
                cut += self.longest_cut(child, saturated)
        return cut

    def critical_requests(self, edge: int, saturated: set[int]) -> list[Pending]:
        """Return the requests below `edge` that are connected to it by saturated edges."""
        depth = len(self.path_to[edge])
        return [q for q in self.requests[edge] if saturated.issuperset(self.path[q.at][depth:])]

    def all_critical(self, edge: int, saturated: set[int]) -> bool:
        """Return whether every request below `edge` is critical."""
        return len(self.critical_requests(edge, saturated)) == len(self.requests[edge])

    def is_over_saturated(self, edge: int, saturated: set[int]) -> bool:
        """Return whether G(e) is at least as long as `edge`, or all its requests are critical."""
        cut = self.longest_cut_below(edge, saturated)
        return self.total_length(cut) >= self.length[edge] or self.all_critical(edge, saturated)

    def depth_first_tour(self, edge: int, edges: set[int]) -> list[int]:
        """Return the nodes of a tour of `edges` below `edge`, from its far end and back there."""
        tour = []
        for child in self.children[edge]:
            if child in edges:
                tour += [child, *self.depth_first_tour(child, edges), edge]
        return tour

"""A facility-client graph whose costs are 0 or powers of two (Schmidt 2021, section 2.1.4)."""

from collections.abc import Container, Iterable, Mapping, Sequence

from arena.base.numbers import Number, ceil_log
from arena.base.states import Shared

Edge = tuple[int, int, int]  # A client, a facility and the cost.


class Graph(Shared):
    """`distances` is T: 0, and each power of two from the least positive distance to the largest.

    The level of a distance is its place in T.
    """

    def __init__(self, opening: Mapping[int, int], clients: int, edges: Sequence[Edge]) -> None:
        self.opening, self.clients, self.edges = opening, clients, edges
        powers = {cost.bit_length() - 1 for _, _, cost in edges if cost}
        between = range(min(powers), max(powers) + 1) if powers else ()
        self.distances = (0, *(2**power for power in between))
        level = {distance: index for index, distance in enumerate(self.distances)}
        # The level of each edge, seen from its client and from its facility.
        self.reach: dict[int, dict[int, int]] = {}
        self.reached_by: dict[int, dict[int, int]] = {facility: {} for facility in opening}
        for client, facility, cost in sorted(edges):
            self.reach.setdefault(client, {})[facility] = level[cost]
            self.reached_by[facility][client] = level[cost]

    def distance(self, client: int, facility: int) -> int:
        return self.distances[self.reach[client][facility]]

    def closest(self, client: int, opened: Container[int]) -> int:
        """Of equally close facilities it is the first."""
        reach = self.reach[client]
        return min((facility for facility in reach if facility in opened), key=reach.__getitem__)


def rounded(
    opening: Sequence[Number], clients: int, edges: Iterable[tuple[int, int, Number]]
) -> Graph:
    """Divide by the least positive cost, and round up to powers of two."""
    edges = list(edges)
    unit = min(filter(None, (*opening, *(cost for _, _, cost in edges))), default=Number(1))

    def up(cost: Number) -> int:
        return 1 << ceil_log(cost / unit) if cost else 0

    return Graph(
        dict(enumerate(map(up, opening))),
        clients,
        [(client, facility, up(cost)) for client, facility, cost in edges],
    )

"""A facility-client graph whose costs are 0 or powers of two (Schmidt 2021, section 2.1.4)."""

from collections.abc import Container, Iterable, Mapping, Sequence

from arena.base.numbers import Number, ceil_log
from arena.base.states import Shared

Edge = tuple[int, int, int]  # A client, a facility and the cost.


class Graph(Shared):
    """A bipartite graph of facilities and clients, with integer costs.

    Attributes:
        opening: The opening cost of each facility.
        clients: The number of clients.
        edges: The edges, each a client, a facility and a cost.
        distances: The thesis's set T: 0, and each power of two from the least positive distance to
            the largest. The level of a distance is its index in T.
        reach: For each client, the level of its edge to each adjacent facility.
        reached_by: For each facility, the level of its edge to each adjacent client.
    """

    def __init__(self, opening: Mapping[int, int], clients: int, edges: Sequence[Edge]) -> None:
        self.opening, self.clients, self.edges = opening, clients, edges
        powers = {cost.bit_length() - 1 for _, _, cost in edges if cost}
        between = range(min(powers), max(powers) + 1) if powers else ()
        self.distances = (0, *(2**power for power in between))
        level = {distance: index for index, distance in enumerate(self.distances)}
        self.reach: dict[int, dict[int, int]] = {}
        self.reached_by: dict[int, dict[int, int]] = {facility: {} for facility in opening}
        for client, facility, cost in sorted(edges):
            self.reach.setdefault(client, {})[facility] = level[cost]
            self.reached_by[facility][client] = level[cost]

    def distance(self, client: int, facility: int) -> int:
        return self.distances[self.reach[client][facility]]

    def closest(self, client: int, opened: Container[int]) -> int:
        """Return the open facility closest to the client. A tie goes to the lowest number."""
        reach = self.reach[client]
        return min((facility for facility in reach if facility in opened), key=reach.__getitem__)


def rounded(
    opening: Sequence[Number], clients: int, edges: Iterable[tuple[int, int, Number]]
) -> Graph:
    """Return the graph with all costs divided by the least positive one and rounded up to 2^i."""
    edges = list(edges)
    costs = [*opening, *(cost for _, _, cost in edges)]
    unit = min((cost for cost in costs if cost), default=Number(1))

    def up(cost: Number) -> int:
        return 1 << ceil_log(cost / unit) if cost else 0

    return Graph(
        dict(enumerate(map(up, opening))),
        clients,
        [(client, facility, up(cost)) for client, facility, cost in edges],
    )

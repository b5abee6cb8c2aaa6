"""The input of non-metric facility location: the graph and the requests."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import Mapper, Number, text
from arena.model import problem
from arena.toolkit.covering.prices import repairer
from arena.toolkit.covering.tables import MAX_ROWS, Sparse

# Shrinking removes items one at a time only if there are at most this many facilities and edges.
MAX_PARTS = 300


class Request(NamedTuple):
    """A demand to connect a client to an open facility.

    Attributes:
        client: The number of the client. It must have at least one edge.

    Examples:
        >>> from arena.problems.nonmetric_facility import Request
        >>> Request(client=2).to_json()
        {'client': 2}
    """

    client: int

    def to_json(self) -> dict[str, Any]:
        """Return the request in the form that an instance file has."""
        return {"client": self.client}


def read_index(data: Field, count: int, what: str) -> int:
    """Read an integer from 0 to `count - 1`. `what` names the kind of item, for the error."""
    if not count:
        raise data.error(f"the setting has no {what}")
    return data.point(count)


def renumbered(index: int, gone: int) -> int:
    """Return the new index of an item after the item with the index `gone` is removed."""
    return index - 1 if index > gone else index


@dataclass(frozen=True)
class Setting(problem.Setting):
    """What the algorithm knows in advance: the graph of facilities and clients, with its costs.

    Facilities and clients are each numbered from 0. A bound may use the sizes `F` (facilities), `C`
    (clients), `m` (requests) and `rho` (the largest opening cost).

    Attributes:
        opening: The opening cost of each facility.
        clients: The number of clients.
        edges: The edges, each as (client, facility, cost).
        reach: For each client, a dict from its adjacent facilities to the costs of the edges.

    Examples:
        >>> import arena
        >>> setting = arena.Instance.from_json({
        ...     "problem": "nonmetric-facility",
        ...     "setting": {"opening": [3, 5], "clients": 2, "edges": [[0, 0, 1], [0, 1, 2]]},
        ...     "requests": [],
        ... }).setting
        >>> for facility, cost in setting.reach[0].items():
        ...     print(facility, setting.opening[facility], cost)
        0 3 1
        1 5 2
        >>> setting.reach[1]
        {}
    """

    opening: tuple[Number, ...]
    clients: int
    edges: tuple[tuple[int, int, Number], ...]

    sizes_for_bounds = {
        "F": lambda setting, requests: len(setting.opening),
        "C": lambda setting, requests: setting.clients,
        "m": lambda setting, requests: len(requests),
        "rho": lambda setting, requests: max(setting.opening, default=0),
    }

    @cached_property
    def reach(self) -> Sparse[dict[int, Number]]:
        """For each client, a dict from its adjacent facilities to the costs of the edges."""
        rows: dict[int, dict[int, Number]] = {}
        for client, facility, cost in self.edges:
            rows.setdefault(client, {})[facility] = cost
        return Sparse(self.clients, rows, {})

    @classmethod
    def read(cls, data: Field) -> Self:
        """Read a setting from its JSON form, or raise `InputError`."""
        data.only("opening", "clients", "edges")
        opening = tuple(price.number(least=0) for price in data["opening"].items())
        clients, edges = data["clients"].whole(0, MAX_ROWS), []
        first: dict[tuple[int, int], int] = {}
        for index, edge in enumerate(data["edges"].items()):
            client, facility, cost = edge.items(length=3)
            ends = (
                read_index(client, clients, "client"),
                read_index(facility, len(opening), "facility"),
            )
            if first.setdefault(ends, index) != index:
                raise edge.error(
                    f"client {ends[0]} and facility {ends[1]} are joined by "
                    f"edges[{first[ends]}] already; keep one of the two"
                )
            edges.append((*ends, cost.number(least=0)))
        return cls(opening, clients, tuple(edges))

    def to_json(self) -> dict[str, Any]:
        """Return the setting in the form that an instance file has."""
        return {
            "opening": list(map(text, self.opening)),
            "clients": self.clients,
            "edges": [[client, facility, text(cost)] for client, facility, cost in self.edges],
        }

    def read_request(self, data: Field) -> Request:
        """Read one request from its JSON form, or raise `InputError`."""
        return Request(read_index(data.only("client")["client"], self.clients, "client"))

    def check(self, requests: Sequence[Request]) -> None:
        """Raise `InputError` if a requested client has no edge."""
        for index, (client,) in enumerate(requests):
            if client not in self.reach.filled:
                place = f"requests[{index}]: " if len(requests) > 1 else ""
                raise InputError(f"{place}client {client} has no edge, so nothing can serve it")

    def price_places(self, count: int) -> Iterable[int]:
        """Every number of the setting is a price."""
        return range(count)

    def map_numbers(self, change: Mapper) -> Self:
        """Return the setting with `change` applied to every cost."""
        opening = tuple(map(change, self.opening))
        edges = tuple((client, facility, change(cost)) for client, facility, cost in self.edges)
        return type(self)(opening, self.clients, edges)

    def conditions(self) -> Iterable[Number]:
        """Return the amounts that must not be negative, which are all the costs."""
        return [*self.opening, *(cost for _, _, cost in self.edges)]

    def repaired(self) -> Self:
        """Return the setting with negative costs made positive, and tiny ones set to 0."""
        return self.map_numbers(repairer(self.conditions()))

    def reduced(
        self, requests: Sequence[Request], fixed: Collection[str]
    ) -> Iterator[tuple[Self, list[Request]]]:
        """Yield valid inputs with fewer clients, facilities or edges, for shrinking.

        The sizes that `fixed` names do not change.
        """
        asked = dict.fromkeys(request.client for request in requests)
        small = len(self.opening) + len(self.edges) <= MAX_PARTS
        known = list(self.reach.filled)
        choices = [list(asked), known]
        if small:
            unrequested = [client for client in known if client not in asked]
            choices += [[c for c in known if c != gone] for gone in unrequested]
        if "clients" not in fixed:
            for kept in choices:
                number = {client: new for new, client in enumerate(kept)}
                edges = tuple((number[c], f, cost) for c, f, cost in self.edges if c in number)
                moved = [Request(number[request.client]) for request in requests]
                yield type(self)(self.opening, len(kept), edges), moved
        if small:
            for setting in self._with_one_removed(fixed):
                if asked.keys() <= setting.reach.filled.keys():
                    yield setting, list(requests)

    def _with_one_removed(self, fixed: Collection[str]) -> Iterator[Self]:
        """Yield the setting without each single facility, and then without each single edge."""
        if "facilities" not in fixed:
            for gone in range(len(self.opening)):
                opening = self.opening[:gone] + self.opening[gone + 1 :]
                edges = ((c, renumbered(f, gone), cost) for c, f, cost in self.edges if f != gone)
                yield type(self)(opening, self.clients, tuple(edges))
        for gone in range(len(self.edges)):
            yield type(self)(self.opening, self.clients, self.edges[:gone] + self.edges[gone + 1 :])

"""The graph of facilities and clients, and a request."""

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

# Shrinking tries to drop single parts only from a setting with at most this many.
MAX_PARTS = 300


class Request(NamedTuple):
    client: int

    def to_json(self) -> dict[str, Any]:
        return {"client": self.client}


def member(data: Field, count: int, what: str) -> int:
    if not count:
        raise data.error(f"the setting has no {what}")
    return data.point(count)


@dataclass(frozen=True)
class Setting(problem.Setting):
    opening: tuple[Number, ...]
    clients: int
    edges: tuple[tuple[int, int, Number], ...]  # A client, a facility and a cost.

    sizes_for_bounds = {
        "F": lambda setting, requests: len(setting.opening),
        "C": lambda setting, requests: setting.clients,
        "m": lambda setting, requests: len(requests),
        "rho": lambda setting, requests: max(setting.opening, default=0),
    }

    @cached_property
    def reach(self) -> Sparse[dict[int, Number]]:
        """For each client, the cost of its edge to each facility that it has one to."""
        rows: dict[int, dict[int, Number]] = {}
        for client, facility, cost in self.edges:
            rows.setdefault(client, {})[facility] = cost
        return Sparse(self.clients, rows, {})

    @classmethod
    def read(cls, data: Field) -> Self:
        data.only("opening", "clients", "edges")
        opening = tuple(price.number(least=0) for price in data["opening"].items())
        clients, edges = data["clients"].whole(0, MAX_ROWS), []
        first: dict[tuple[int, int], int] = {}
        for index, edge in enumerate(data["edges"].items()):
            client, facility, cost = edge.items(length=3)
            ends = member(client, clients, "client"), member(facility, len(opening), "facility")
            if first.setdefault(ends, index) != index:
                raise edge.error(
                    f"client {ends[0]} and facility {ends[1]} are joined by "
                    f"edges[{first[ends]}] already; keep one of the two"
                )
            edges.append((*ends, cost.number(least=0)))
        return cls(opening, clients, tuple(edges))

    def to_json(self) -> dict[str, Any]:
        return {
            "opening": list(map(text, self.opening)),
            "clients": self.clients,
            "edges": [[client, facility, text(cost)] for client, facility, cost in self.edges],
        }

    def read_request(self, data: Field) -> Request:
        return Request(member(data.only("client")["client"], self.clients, "client"))

    def check(self, requests: Sequence[Request]) -> None:
        for index, (client,) in enumerate(requests):
            if client not in self.reach.filled:
                place = f"requests[{index}]: " * (len(requests) > 1)
                raise InputError(f"{place}client {client} has no edge, so nothing can serve it")

    def map_numbers(self, change: Mapper) -> Self:
        opening = tuple(map(change, self.opening))
        edges = tuple((client, facility, change(cost)) for client, facility, cost in self.edges)
        return type(self)(opening, self.clients, edges)

    def conditions(self) -> Iterable[Number]:
        return [*self.opening, *(cost for _, _, cost in self.edges)]

    def repaired(self) -> Self:
        return self.map_numbers(repairer(self.conditions()))

    def reduced(
        self, requests: Sequence[Request], fixed: Collection[str]
    ) -> Iterator[tuple[Self, list[Request]]]:
        """Valid inputs with fewer clients, facilities or edges. The `fixed` sizes stay."""
        asked = dict.fromkeys(request.client for request in requests)
        small = len(self.opening) + len(self.edges) <= MAX_PARTS
        known = list(self.reach.filled)
        choices = [list(asked), known]
        choices += [
            [c for c in known if c != gone] for gone in known if small and gone not in asked
        ]
        for kept in () if "clients" in fixed else choices:
            number = {client: new for new, client in enumerate(kept)}
            edges = tuple((number[c], f, cost) for c, f, cost in self.edges if c in number)
            moved = [Request(number[request.client]) for request in requests]
            yield type(self)(self.opening, len(kept), edges), moved
        for setting in self._thinner(fixed) if small else ():
            if asked.keys() <= setting.reach.filled.keys():
                yield setting, list(requests)

    def _thinner(self, fixed: Collection[str]) -> Iterator[Self]:
        for gone in () if "facilities" in fixed else range(len(self.opening)):
            edges = tuple((c, f - (f > gone), cost) for c, f, cost in self.edges if f != gone)
            yield type(self)(self.opening[:gone] + self.opening[gone + 1 :], self.clients, edges)
        for gone in range(len(self.edges)):
            yield type(self)(self.opening, self.clients, self.edges[:gone] + self.edges[gone + 1 :])

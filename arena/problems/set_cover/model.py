"""The family of sets, and a request."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import ZERO, Mapper, Number, text
from arena.model import problem
from arena.problems.nonmetric_facility import model as facility
from arena.toolkit.covering.prices import repairer
from arena.toolkit.covering.tables import MAX_ROWS, Sparse

_AS_FACILITY = {"sets": "facilities", "elements": "clients"}


class Request(NamedTuple):
    element: int

    def to_json(self) -> dict[str, Any]:
        return {"element": self.element}


class Set(NamedTuple):
    cost: Number
    elements: frozenset[int]


@dataclass(frozen=True)
class Setting(problem.Setting):
    elements: int
    sets: tuple[Set, ...]

    sizes_for_bounds = {
        "n": lambda setting, requests: setting.elements,
        "S": lambda setting, requests: len(setting.sets),
        "m": lambda setting, requests: len(requests),
        "rho": lambda setting, requests: max(setting.conditions(), default=0),
    }

    @cached_property
    def holding(self) -> Sparse[tuple[int, ...]]:
        """For each element, the numbers of the sets that hold it, in rising order."""
        rows: dict[int, list[int]] = {}
        for number, (_, elements) in enumerate(self.sets):
            for element in elements:
                rows.setdefault(element, []).append(number)
        return Sparse(self.elements, {element: tuple(row) for element, row in rows.items()}, ())

    @cached_property
    def graph(self) -> facility.Setting:
        """The same as facility location: sets are facilities, with free edges to their elements."""
        edges = ((e, number, ZERO) for e, row in self.holding.filled.items() for number in row)
        return facility.Setting(tuple(cost for cost, _ in self.sets), self.elements, tuple(edges))

    @classmethod
    def of_graph(cls, graph: facility.Setting) -> Self:
        """The costs of the edges are dropped."""
        members: list[list[int]] = [[] for _ in graph.opening]
        for client, number, _ in graph.edges:
            members[number].append(client)
        return cls(graph.clients, tuple(map(Set, graph.opening, map(frozenset, members))))

    @classmethod
    def read(cls, data: Field) -> Self:
        count, sets = data.only("elements", "sets")["elements"].whole(0, MAX_ROWS), []
        for entry in data["sets"].items():
            listed = entry.only("cost", "elements")["elements"].items()
            elements = frozenset(facility.member(item, count, "element") for item in listed)
            sets.append(Set(entry["cost"].number(least=0), elements))
        return cls(count, tuple(sets))

    def to_json(self) -> dict[str, Any]:
        sets = [{"cost": text(cost), "elements": sorted(elements)} for cost, elements in self.sets]
        return {"elements": self.elements, "sets": sets}

    def read_request(self, data: Field) -> Request:
        return Request(facility.member(data.only("element")["element"], self.elements, "element"))

    def check(self, requests: Sequence[Request]) -> None:
        for index, (element,) in enumerate(requests):
            if element not in self.holding.filled:
                place = f"requests[{index}]: " * (len(requests) > 1)
                raise InputError(f"{place}element {element} is in no set, so nothing can cover it")

    def map_numbers(self, change: Mapper) -> Self:
        return type(self)(self.elements, tuple(Set(change(c), held) for c, held in self.sets))

    def conditions(self) -> Iterable[Number]:
        return [cost for cost, _ in self.sets]

    def repaired(self) -> Self:
        return self.map_numbers(repairer(self.conditions()))

    def reduced(
        self, requests: Sequence[Request], fixed: Collection[str]
    ) -> Iterator[tuple[Self, list[Request]]]:
        """Valid inputs with fewer elements, fewer sets or smaller ones. The `fixed` sizes stay."""
        clients = [facility.Request(request.element) for request in requests]
        for graph, moved in self.graph.reduced(clients, [_AS_FACILITY[name] for name in fixed]):
            yield self.of_graph(graph), [Request(request.client) for request in moved]

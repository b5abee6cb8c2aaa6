"""The input of online set cover: the family of sets and the requests."""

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

# The name of each size in the equivalent facility location problem.
_AS_FACILITY = {"sets": "facilities", "elements": "clients"}


class Request(NamedTuple):
    """A demand to cover an element.

    Attributes:
        element: The number of the element. It must lie in at least one set.

    Examples:
        >>> from arena.problems.set_cover import Request
        >>> Request(element=2).to_json()
        {'element': 2}
    """

    element: int

    def to_json(self) -> dict[str, Any]:
        """Return the request in the form that an instance file has."""
        return {"element": self.element}


class Set(NamedTuple):
    """One set of the family.

    Attributes:
        cost: The price of buying the set.
        elements: The elements that it contains.

    Examples:
        >>> from arena import exact
        >>> 2 in Set(cost=exact(3), elements=frozenset({0, 2})).elements
        True
    """

    cost: Number
    elements: frozenset[int]


@dataclass(frozen=True)
class Setting(problem.Setting):
    """What a set cover algorithm knows in advance: the elements and the family of sets.

    Elements and sets are each numbered from 0. A bound may use the sizes `n` (elements), `S`
    (sets), `m` (requests) and `rho` (the largest cost of a set).

    Attributes:
        elements: The number of elements.
        sets: The sets, each with its `cost` and its `elements`.
        holding: For each element, the numbers of the sets that contain it.
        graph: The same setting as one of non-metric facility location.

    Examples:
        >>> import arena
        >>> sets = [{"cost": 2, "elements": [0]}, {"cost": 3, "elements": [0, 1]}]
        >>> setting = arena.Instance.from_json({
        ...     "problem": "set-cover", "setting": {"elements": 2, "sets": sets}, "requests": []
        ... }).setting
        >>> print(setting.holding[0], setting.holding[1], setting.sets[1].cost)
        (0, 1) (1,) 3
    """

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
        """For each element, the numbers of the sets that contain it, in increasing order."""
        rows: dict[int, list[int]] = {}
        for number, (_, elements) in enumerate(self.sets):
            for element in elements:
                rows.setdefault(element, []).append(number)
        return Sparse(self.elements, {element: tuple(row) for element, row in rows.items()}, ())

    @cached_property
    def graph(self) -> facility.Setting:
        """The equivalent setting of non-metric facility location.

        Each set is a facility with a free edge to each of its elements, which are the clients.
        """
        edges = ((e, number, ZERO) for e, row in self.holding.filled.items() for number in row)
        return facility.Setting(tuple(cost for cost, _ in self.sets), self.elements, tuple(edges))

    @classmethod
    def of_graph(cls, graph: facility.Setting) -> Self:
        """Convert a setting of non-metric facility location to one of set cover.

        Args:
            graph: The facilities and clients. The costs of its edges are ignored.

        Returns:
            A setting with a set for each facility, which contains its adjacent clients.
        """
        members: list[list[int]] = [[] for _ in graph.opening]
        for client, number, _ in graph.edges:
            members[number].append(client)
        return cls(graph.clients, tuple(map(Set, graph.opening, map(frozenset, members))))

    @classmethod
    def read(cls, data: Field) -> Self:
        """Read a setting from its JSON form, or raise `InputError`."""
        count, sets = data.only("elements", "sets")["elements"].whole(0, MAX_ROWS), []
        for entry in data["sets"].items():
            listed = entry.only("cost", "elements")["elements"].items()
            elements = frozenset(facility.read_index(item, count, "element") for item in listed)
            sets.append(Set(entry["cost"].number(least=0), elements))
        return cls(count, tuple(sets))

    def to_json(self) -> dict[str, Any]:
        """Return the setting in the form that an instance file has."""
        sets = [{"cost": text(cost), "elements": sorted(elements)} for cost, elements in self.sets]
        return {"elements": self.elements, "sets": sets}

    def read_request(self, data: Field) -> Request:
        """Read one request from its JSON form, or raise `InputError`."""
        return Request(
            facility.read_index(data.only("element")["element"], self.elements, "element")
        )

    def check(self, requests: Sequence[Request]) -> None:
        """Raise `InputError` if a requested element lies in no set."""
        for index, (element,) in enumerate(requests):
            if element not in self.holding.filled:
                place = f"requests[{index}]: " if len(requests) > 1 else ""
                raise InputError(f"{place}element {element} is in no set, so nothing can cover it")

    def price_places(self, count: int) -> Iterable[int]:
        """Every number of the setting is a price."""
        return range(count)

    def map_numbers(self, change: Mapper) -> Self:
        """Return the setting with `change` applied to every cost."""
        return type(self)(self.elements, tuple(Set(change(c), held) for c, held in self.sets))

    def conditions(self) -> Iterable[Number]:
        """Return the amounts that must not be negative, which are the costs of the sets."""
        return [cost for cost, _ in self.sets]

    def repaired(self) -> Self:
        """Return the setting with negative costs made positive, and tiny ones set to 0."""
        return self.map_numbers(repairer(self.conditions()))

    def reduced(
        self, requests: Sequence[Request], fixed: Collection[str]
    ) -> Iterator[tuple[Self, list[Request]]]:
        """Yield valid inputs with fewer elements, fewer sets or smaller sets, for shrinking.

        The sizes that `fixed` names do not change.
        """
        clients = [facility.Request(request.element) for request in requests]
        for graph, moved in self.graph.reduced(clients, [_AS_FACILITY[name] for name in fixed]):
            yield self.of_graph(graph), [Request(request.client) for request in moved]

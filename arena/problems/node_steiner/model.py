"""The input of the node-weighted Steiner tree problem: the graph and the requests."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple, Self

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import ZERO, Mapper, Number, text
from arena.model import problem
from arena.toolkit.covering.prices import repairer

# Shrinking removes nodes and edges one at a time only if there are at most this many in all.
MAX_PARTS = 300


class Request(NamedTuple):
    """A demand to connect a node, the new terminal, to the earlier terminals.

    Attributes:
        at: The number of the node. All terminals of an input must lie in one component.

    Examples:
        >>> from arena.problems.node_steiner import Request
        >>> Request(at=2).to_json()
        {'at': 2}
    """

    at: int

    def to_json(self) -> dict[str, Any]:
        """Return the request in the form that an instance file has."""
        return {"at": self.at}


@dataclass(frozen=True)
class Setting(problem.Setting):
    """What the algorithm knows in advance: an undirected graph with weights on its nodes.

    Nodes are numbered from 0, and the graph need not be connected. A bound may use the sizes `n`
    (nodes), `k` (distinct terminals), `m` (requests) and `W` (the terminals' total weight).

    Attributes:
        weights: The price of each node.
        edges: The edges, as pairs of nodes.
        n: The number of nodes.
        neighbours: For each node, its adjacent nodes.
        component: For each node, a label of its connected component.

    Examples:
        >>> import arena
        >>> setting = arena.Instance.from_json({
        ...     "problem": "node-steiner",
        ...     "setting": {"weights": [0, 5, 0, 1], "edges": [[0, 1], [1, 2]]},
        ...     "requests": [],
        ... }).setting
        >>> print(setting.n, setting.weights[1], setting.neighbours[1])
        4 5 (0, 2)
        >>> setting.joins(0, 2), setting.joins(0, 3)
        (True, False)
    """

    weights: tuple[Number, ...]
    edges: tuple[tuple[int, int], ...]

    sizes_for_bounds = {
        "n": lambda setting, requests: setting.n,
        "k": lambda setting, requests: len(set(requests)),
        "m": lambda setting, requests: len(requests),
        "W": lambda setting, requests: sum((setting.weights[r.at] for r in set(requests)), ZERO),
    }

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.weights)

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """For each node, its neighbours in increasing order. Loops and repeats are ignored."""
        rows: list[set[int]] = [set() for _ in self.weights]
        for u, v in self.edges:
            rows[u].add(v)
            rows[v].add(u)
        return tuple(tuple(sorted(row - {node})) for node, row in enumerate(rows))

    @cached_property
    def component(self) -> tuple[int, ...]:
        """For each node, the lowest-numbered node of its connected component."""
        label: dict[int, int] = {}
        for start in range(self.n):
            stack = [start]
            while stack:
                if (node := stack.pop()) not in label:
                    label[node] = start
                    stack += self.neighbours[node]
        return tuple(label[node] for node in range(self.n))

    @classmethod
    def read(cls, data: Field) -> Self:
        """Read a setting from its JSON form, or raise `InputError`."""
        listed = data.only("weights", "edges")["weights"].items(least=1)
        weights = tuple(weight.number(least=0) for weight in listed)
        ends = (edge.items(length=2) for edge in data["edges"].items())
        return cls(weights, tuple((u.point(len(weights)), v.point(len(weights))) for u, v in ends))

    def to_json(self) -> dict[str, Any]:
        """Return the setting in the form that an instance file has."""
        return {"weights": list(map(text, self.weights)), "edges": list(map(list, self.edges))}

    def read_request(self, data: Field) -> Request:
        """Read one request from its JSON form, or raise `InputError`."""
        return Request(data.only("at")["at"].point(self.n))

    def joins(self, a: int, b: int) -> bool:
        """Return whether the graph has a path between two nodes.

        Args:
            a: A node.
            b: Another node.

        Returns:
            True if they lie in the same connected component.
        """
        return self.component[a] == self.component[b]

    def check(self, requests: Sequence[Request]) -> None:
        """Raise `InputError` unless all terminals lie in one connected component."""
        for index, (at,) in enumerate(requests):
            if not self.joins(at, requests[0].at):
                raise InputError(
                    f"requests[{index}].at: no path joins node {at} to the first terminal, "
                    f"node {requests[0].at}"
                )

    def price_places(self, count: int) -> Iterable[int]:
        """Every number of the setting is a price."""
        return range(count)

    def map_numbers(self, change: Mapper) -> Self:
        """Return the setting with `change` applied to every weight."""
        return type(self)(tuple(map(change, self.weights)), self.edges)

    def conditions(self) -> Iterable[Number]:
        """Return the amounts that must not be negative, which are the weights."""
        return self.weights

    def repaired(self) -> Self:
        """Return the setting with negative weights made positive, and tiny ones set to 0."""
        return self.map_numbers(repairer(self.conditions()))

    def only(self, nodes: Iterable[int], requests: Sequence[Request]) -> tuple[Self, list[Request]]:
        """Restrict an input to the subgraph that some nodes induce.

        Args:
            nodes: The nodes to keep. They are renumbered from 0 in this order.
            requests: The requests. Those at other nodes are dropped.

        Returns:
            The new setting and the renumbered requests.
        """
        number = {node: new for new, node in enumerate(nodes)}
        edges = tuple((number[u], number[v]) for u, v in self.edges if u in number and v in number)
        moved = [Request(number[request.at]) for request in requests if request.at in number]
        return type(self)(tuple(self.weights[node] for node in number), edges), moved

    def without(
        self, gone: int, requests: Sequence[Request], *, bridged: bool
    ) -> tuple[Self, list[Request]]:
        """Remove one node from an input.

        Args:
            gone: The node to remove. Higher nodes are renumbered.
            requests: The requests. Those at the removed node are dropped.
            bridged: Whether to add edges between all neighbours of the removed node.

        Returns:
            The new setting and the renumbered requests.
        """
        pairs = combinations(self.neighbours[gone] if bridged else (), 2)
        bridges = ((u, v) for u, v in pairs if v not in self.neighbours[u])
        whole = type(self)(self.weights, (*self.edges, *bridges))
        return whole.only((node for node in range(self.n) if node != gone), requests)

    def reduced(
        self, requests: Sequence[Request], fixed: Collection[str]
    ) -> Iterator[tuple[Self, list[Request]]]:
        """Yield valid inputs with one node or one edge fewer, for shrinking.

        The sizes that `fixed` names do not change.
        """
        if self.n + len(self.edges) > MAX_PARTS:
            return
        options = []
        if self.n > 1 and "n" not in fixed:
            for bridged in (False, True):
                options += [self.without(gone, requests, bridged=bridged) for gone in range(self.n)]
        for gone in range(len(self.edges)):
            edges = self.edges[:gone] + self.edges[gone + 1 :]
            options.append((type(self)(self.weights, edges), list(requests)))
        for setting, moved in options:
            if all(setting.joins(request.at, moved[0].at) for request in moved):
                yield setting, moved

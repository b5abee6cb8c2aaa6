"""The graph with its node weights, and a request."""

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

# Shrinking tries to drop single parts only from a graph with at most this many.
MAX_PARTS = 300


class Request(NamedTuple):
    at: int

    def to_json(self) -> dict[str, Any]:
        return {"at": self.at}


@dataclass(frozen=True)
class Setting(problem.Setting):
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
        return len(self.weights)

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """For each node, in rising order. Loops and repeated edges mean nothing."""
        rows: list[set[int]] = [set() for _ in self.weights]
        for u, v in self.edges:
            rows[u].add(v)
            rows[v].add(u)
        return tuple(tuple(sorted(row - {node})) for node, row in enumerate(rows))

    @cached_property
    def component(self) -> tuple[int, ...]:
        """For each node, the least node that it is connected to."""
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
        listed = data.only("weights", "edges")["weights"].items(least=1)
        weights = tuple(weight.number(least=0) for weight in listed)
        ends = (edge.items(length=2) for edge in data["edges"].items())
        return cls(weights, tuple((u.point(len(weights)), v.point(len(weights))) for u, v in ends))

    def to_json(self) -> dict[str, Any]:
        return {"weights": list(map(text, self.weights)), "edges": list(map(list, self.edges))}

    def read_request(self, data: Field) -> Request:
        return Request(data.only("at")["at"].point(self.n))

    def joins(self, a: int, b: int) -> bool:
        return self.component[a] == self.component[b]

    def check(self, requests: Sequence[Request]) -> None:
        for index, (at,) in enumerate(requests):
            if not self.joins(at, requests[0].at):
                raise InputError(
                    f"requests[{index}].at: no path joins node {at} to the first terminal, "
                    f"node {requests[0].at}"
                )

    def map_numbers(self, change: Mapper) -> Self:
        return type(self)(tuple(map(change, self.weights)), self.edges)

    def conditions(self) -> Iterable[Number]:
        return self.weights

    def repaired(self) -> Self:
        return self.map_numbers(repairer(self.conditions()))

    def only(self, nodes: Iterable[int], requests: Sequence[Request]) -> tuple[Self, list[Request]]:
        """The input on these nodes, numbered in this order."""
        number = {node: new for new, node in enumerate(nodes)}
        edges = tuple((number[u], number[v]) for u, v in self.edges if u in number and v in number)
        moved = [Request(number[request.at]) for request in requests if request.at in number]
        return type(self)(tuple(self.weights[node] for node in number), edges), moved

    def without(
        self, gone: int, requests: Sequence[Request], *, bridged: bool
    ) -> tuple[Self, list[Request]]:
        """Without a node. If it is `bridged`, its neighbours are joined to each other."""
        pairs = combinations(self.neighbours[gone] if bridged else (), 2)
        bridges = ((u, v) for u, v in pairs if v not in self.neighbours[u])
        whole = type(self)(self.weights, (*self.edges, *bridges))
        return whole.only((node for node in range(self.n) if node != gone), requests)

    def reduced(
        self, requests: Sequence[Request], fixed: Collection[str]
    ) -> Iterator[tuple[Self, list[Request]]]:
        """Valid inputs with fewer nodes or edges. The `fixed` sizes stay."""
        if self.n + len(self.edges) > MAX_PARTS:
            return
        options = [
            self.without(gone, requests, bridged=bridged)
            for bridged in (False, True)
            for gone in range(self.n if self.n > 1 and "n" not in fixed else 0)
        ]
        for gone in range(len(self.edges)):
            edges = self.edges[:gone] + self.edges[gone + 1 :]
            options.append((type(self)(self.weights, edges), list(requests)))
        for setting, moved in options:
            if all(setting.joins(request.at, moved[0].at) for request in moved):
                yield setting, moved

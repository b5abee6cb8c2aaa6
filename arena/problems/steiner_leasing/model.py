"""The metric, the root and the lease types of a leasing input, and a request."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple, Self

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.numbers import Number, power_below, text
from arena.model import problem
from arena.model.metrics import Graph, Line, Metric, Tree, read_metric
from arena.problems.steiner_leasing import pruning

MODELS = ("interval", "standard")
PERMIT = "parking-permit"  # As a value of `metric`: one edge.


class Request(NamedTuple):
    t: Number
    at: int

    def to_json(self) -> dict[str, Any]:
        return {"t": text(self.t), "at": self.at}


class Lease(NamedTuple):
    """Leasing an edge costs `cost` times its length."""

    duration: Number
    cost: Number

    def end(self, time: Number, model: str) -> Number:
        """The first time that it does not cover, if it is bought at this one."""
        start = time // self.duration * self.duration if model == "interval" else time
        return start + self.duration


@dataclass(frozen=True)
class Setting(problem.OnMetric):
    metric: Metric
    root: int
    leases: tuple[Lease, ...]
    model: str

    sizes_for_bounds = {
        "n": lambda setting, requests: setting.metric.n,
        "m": lambda setting, requests: len(requests),
        "k": lambda setting, requests: len({setting.root, *(r.at for r in requests)}),
        "L": lambda setting, requests: len(setting.leases),
        "D": lambda setting, requests: setting.metric.diameter,
    }

    def length(self, u: int, v: int) -> Number | None:
        """Of the edge between two points. Only a `graph` lacks some, and then it is None."""
        metric = self.metric
        return metric.weight(u, v) if isinstance(metric, Graph) else metric.dist(u, v)

    def route(self, a: int, b: int) -> list[tuple[int, int]]:
        """The edges of a shortest way, each with its lower point first."""
        path = self.metric.path(a, b) if isinstance(self.metric, Graph) else [a, b]
        return [(min(edge), max(edge)) for edge in pairwise(path) if edge[0] != edge[1]]

    @classmethod
    def read(cls, data: Field) -> Self:
        metric = read_metric(data.only("metric", "root", "leases", "model")["metric"])
        model, leases = data["model"].one_of(MODELS), []
        for lease in data["leases"].items(least=1):
            duration = lease.only("duration", "cost")["duration"].number(above=0)
            if model == "interval" and duration != power_below(duration):
                raise lease["duration"].error(
                    f"{quote(duration)} is no power of two, so the periods would not nest; "
                    'round it, or use "model": "standard"'
                )
            leases.append(Lease(duration, lease["cost"].number(least=0)))
        return cls(metric, data["root"].point(metric.n), tuple(leases), model)

    def to_json(self) -> dict[str, Any]:
        return {
            "metric": self.metric.to_json(),
            "root": self.root,
            "leases": [{"duration": text(d), "cost": text(cost)} for d, cost in self.leases],
            "model": self.model,
        }

    def read_request(self, data: Field) -> Request:
        return Request(data.only("t", "at")["t"].number(least=0), data["at"].point(self.metric.n))

    def check(self, requests: Sequence[Request]) -> None:
        for index, (earlier, later) in enumerate(pairwise(requests), 1):
            if later.t <= earlier.t:
                raise InputError(
                    f"requests[{index}].t: times must rise strictly, but {quote(later.t)} "
                    f"follows {quote(earlier.t)}"
                )

    def repeated(self, requests: Sequence[Any], loop: Sequence[Any], times: int) -> list[Any]:
        """Each copy starts after every lease has run out."""
        longest = max(lease.duration for lease in self.leases)
        period = (requests[-1].t // longest + 2) * longest
        copies = (r._replace(t=r.t + n * period) for n in range(1, times + 1) for r in loop)
        return [*requests, *copies]

    def own_points(self) -> Sequence[int]:
        return (self.root,)

    def with_own_points(self, points: Sequence[int]) -> Self:
        return replace(self, root=points[0])

    def fits(self, shapes: object) -> bool:
        if shapes == PERMIT:
            return isinstance(self.metric, Line) and self.metric.n == 2
        return super().fits(shapes)

    def trimmed(self, requests: Sequence[Any], *, merge: bool = False) -> tuple[Self, list[Any]]:
        """A graph or a tree stays one, and keeps the nodes at which ways fork."""
        if not isinstance(self.metric, Graph | Tree):
            return super().trimmed(requests, merge=merge)
        used = {self.root, *(request.at for request in requests)}
        return self._renumbered(*pruning.pruned(self.metric, used, merge=merge), requests)

    def without_dead_ends(self, requests: Sequence[Any]) -> tuple[Self, list[Any]]:
        """Without the unused points that surely cannot help OPT."""
        used = {self.root, *(request.at for request in requests)}
        if len(used) == self.metric.n or self.metric.kind in ("points", "matrix"):
            return self, list(requests)
        setting, moved = self.trimmed(requests)
        return (setting, moved) if setting.metric.n < self.metric.n else (self, list(requests))

    def smaller(self, requests: Sequence[Any]) -> Iterator[tuple[Self, list[Any]]]:
        yield from super().smaller(requests)
        if isinstance(self.metric, Graph):
            yield from ((self.on(graph), list(requests)) for graph in pruning.thinned(self.metric))
        elif self.metric.kind in ("points", "matrix") and self.metric.n <= pruning.MAX_TRIES:
            points = range(self.metric.n)
            for gone in sorted({*points} - {self.root, *(request.at for request in requests)}):
                number = {point: point - (point > gone) for point in points if point != gone}
                yield self._renumbered(self.metric.restricted(list(number)), number, requests)

    def _renumbered(
        self, metric: Metric, number: dict[int, int], requests: Sequence[Any]
    ) -> tuple[Self, list[Any]]:
        setting = replace(self, metric=metric, root=number[self.root])
        return setting, [Request(t, number[at]) for t, at in requests]

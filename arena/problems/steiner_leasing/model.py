"""The input of Steiner tree leasing: its setting, its kinds of lease, and its requests."""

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
PERMIT = "parking-permit"  # The value of the option `metric` that means a single edge.


class Request(NamedTuple):
    """A demand to connect a point to the root at one moment.

    Attributes:
        t: The arrival time. Times increase strictly within an input.
        at: The point to connect.

    Examples:
        >>> from arena.problems.steiner_leasing import Request
        >>> from arena import exact
        >>> Request(exact("3/2"), at=2).to_json()
        {'t': '3/2', 'at': 2}
    """

    t: Number
    at: int

    def to_json(self) -> dict[str, Any]:
        """Return the request in the form that an instance file has."""
        return {"t": text(self.t), "at": self.at}


class Lease(NamedTuple):
    """A kind of lease.

    Attributes:
        duration: How long the lease lasts. In the interval model it is a power of two.
        cost: The price per unit of length: leasing an edge costs `cost` times its length.

    Examples:
        >>> from arena import exact
        >>> lease = Lease(duration=exact(4), cost=exact(3))
        >>> print(lease.end(exact(5), "interval"), lease.end(exact(5), "standard"))
        8 9
    """

    duration: Number
    cost: Number

    def end(self, time: Number, model: str) -> Number:
        """Return the time at which the lease expires.

        Args:
            time: The time at which it is bought.
            model: "interval" or "standard", as in `Setting.model`.

        Returns:
            The first time that the lease does not cover.
        """
        start = time // self.duration * self.duration if model == "interval" else time
        return start + self.duration


@dataclass(frozen=True)
class Setting(problem.OnMetric):
    """What a leasing algorithm knows in advance: the metric, the root and the kinds of lease.

    A bound may use the sizes `n` (points), `m` (requests), `k` (distinct requested points, counting
    the root), `L` (kinds of lease) and `D` (the diameter).

    Attributes:
        metric: The metric space. Its points are the integers from 0 to `metric.n - 1`.
        root: The point to which every request must be connected.
        leases: The kinds of lease, in any order. A kind is named by its index here.
        model: "standard" if a lease starts when it is bought. "interval" if a lease of duration d
            covers the period [i * d, (i + 1) * d) in which it is bought.

    Examples:
        >>> import arena
        >>> setting = arena.Instance.from_json({
        ...     "problem": "steiner-leasing",
        ...     "setting": {
        ...         "metric": {"kind": "graph", "edges": [[0, 1, 2], [1, 2, 3]]},
        ...         "root": 0,
        ...         "leases": [{"duration": 1, "cost": 1}, {"duration": 8, "cost": 2}],
        ...         "model": "interval",
        ...     },
        ...     "requests": [],
        ... }).setting
        >>> setting.route(2, setting.root)
        [(1, 2), (0, 1)]
        >>> print(setting.length(1, 2), setting.length(0, 2))
        3 None
    """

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
        """Return the length of the edge between two points.

        Args:
            u: One end of the edge.
            v: The other end.

        Returns:
            In a `graph` metric, the edge's weight, or None if there is no such edge. In any
            other metric, the distance between the points.
        """
        metric = self.metric
        return metric.weight(u, v) if isinstance(metric, Graph) else metric.dist(u, v)

    def route(self, a: int, b: int) -> list[tuple[int, int]]:
        """Return the edges of a shortest path between two points.

        Args:
            a: The point where the path starts.
            b: The point where it ends.

        Returns:
            The edges in order from `a` to `b`, each with its lower-numbered point first. Unless
            the metric is a `graph`, that is the direct edge alone. It is empty if `a == b`.
        """
        path = self.metric.path(a, b) if isinstance(self.metric, Graph) else [a, b]
        return [(min(edge), max(edge)) for edge in pairwise(path) if edge[0] != edge[1]]

    @classmethod
    def read(cls, data: Field) -> Self:
        """Read a setting from its JSON form, or raise `InputError`."""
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
        """Return the setting in the form that an instance file has."""
        return {
            "metric": self.metric.to_json(),
            "root": self.root,
            "leases": [{"duration": text(d), "cost": text(cost)} for d, cost in self.leases],
            "model": self.model,
        }

    def read_request(self, data: Field) -> Request:
        """Read one request from its JSON form, or raise `InputError`."""
        return Request(data.only("t", "at")["t"].number(least=0), data["at"].point(self.metric.n))

    def check(self, requests: Sequence[Request]) -> None:
        """Raise `InputError` unless the arrival times increase strictly."""
        for index, (earlier, later) in enumerate(pairwise(requests), 1):
            if later.t <= earlier.t:
                raise InputError(
                    f"requests[{index}].t: times must rise strictly, but {quote(later.t)} "
                    f"follows {quote(earlier.t)}"
                )

    def repeated(self, requests: Sequence[Any], loop: Sequence[Any], times: int) -> list[Any]:
        """Return the requests followed by `times` copies of `loop`.

        Each copy is shifted so that it starts after every earlier lease has expired.
        """
        longest = max(lease.duration for lease in self.leases)
        period = (requests[-1].t // longest + 2) * longest
        copies = (r._replace(t=r.t + n * period) for n in range(1, times + 1) for r in loop)
        return [*requests, *copies]

    def own_points(self) -> Sequence[int]:
        """Return the points that the setting names, which is only the root."""
        return (self.root,)

    def with_own_points(self, points: Sequence[int]) -> Self:
        """Return the setting with `points[0]` as its root."""
        return replace(self, root=points[0])

    def fits(self, shapes: object) -> bool:
        """Return whether this value of the option `metric` allows the setting."""
        if shapes == PERMIT:
            return isinstance(self.metric, Line) and self.metric.n == 2
        return super().fits(shapes)

    def trimmed(self, requests: Sequence[Any], *, merge: bool = False) -> tuple[Self, list[Any]]:
        """Return the setting and the requests without the unused points.

        A graph remains a graph and a tree remains a tree, and both keep the nodes at which paths
        branch. With `merge`, points at distance 0 become one.
        """
        if not isinstance(self.metric, Graph | Tree):
            return super().trimmed(requests, merge=merge)
        used = {self.root, *(request.at for request in requests)}
        return self._renumbered(*pruning.pruned(self.metric, used, merge=merge), requests)

    def without_dead_ends(self, requests: Sequence[Any]) -> tuple[Self, list[Any]]:
        """Return the setting and the requests without the unused points that cannot help OPT."""
        used = {self.root, *(request.at for request in requests)}
        if len(used) == self.metric.n or self.metric.kind in ("points", "matrix"):
            return self, list(requests)
        setting, moved = self.trimmed(requests)
        return (setting, moved) if setting.metric.n < self.metric.n else (self, list(requests))

    def smaller(self, requests: Sequence[Any]) -> Iterator[tuple[Self, list[Any]]]:
        """Yield the same input with fewer points or edges, for shrinking. Costs may change."""
        yield from super().smaller(requests)
        if isinstance(self.metric, Graph):
            yield from ((self.on(graph), list(requests)) for graph in pruning.thinned(self.metric))
        elif self.metric.kind in ("points", "matrix") and self.metric.n <= pruning.MAX_TRIES:
            points = range(self.metric.n)
            for gone in sorted({*points} - {self.root, *(request.at for request in requests)}):
                kept = [point for point in points if point != gone]
                number = {point: new for new, point in enumerate(kept)}
                yield self._renumbered(self.metric.restricted(kept), number, requests)

    def _renumbered(
        self, metric: Metric, number: dict[int, int], requests: Sequence[Any]
    ) -> tuple[Self, list[Any]]:
        """Move the input to a new metric. `number` maps old points to new ones."""
        setting = replace(self, metric=metric, root=number[self.root])
        return setting, [Request(t, number[at]) for t, at in requests]

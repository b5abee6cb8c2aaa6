"""The rules of Steiner tree leasing: the algorithm's view, its base class, and the referee."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Self

from arena.base.numbers import ZERO, Number
from arena.model import view
from arena.model.referee import Action, Foul, Referee, check_index, plain
from arena.problems.steiner_leasing.model import Request, Setting

Edge = tuple[int, int]  # The lower point first.


class View(view.View):
    """What a leasing algorithm sees and does.

    Attributes:
        setting: The metric, the root, the kinds of lease and the model.
        request: The current request.
        now: The current time.
        leased: The expiry time of each edge that is leased now.
        connected: The points that are connected to the root now.
        coin: The source of randomness for a randomized algorithm.

    Examples:
        >>> import arena
        >>> from arena.problems.steiner_leasing import Algorithm
        >>> class Direct(Algorithm):
        ...     def on_event(self, view):
        ...         view.lease(view.setting.root, view.request.at, 0)
        ...         assert view.connected == {0, 2}
        ...         assert view.leased == {(0, 2): view.now + 4}
        >>> instance = arena.Instance.from_json({
        ...     "problem": "steiner-leasing",
        ...     "setting": {
        ...         "metric": {"kind": "line", "points": [0, 1, 5]},
        ...         "root": 0,
        ...         "leases": [{"duration": 4, "cost": 1}],
        ...         "model": "standard",
        ...     },
        ...     "requests": [{"t": 3, "at": 2}],
        ... })
        >>> result = arena.run(instance, Direct)
        >>> print(result.alg, result.fault)
        5 None
    """

    _referee: "LeasingReferee"

    @property
    def setting(self) -> Setting:
        """The metric, the root, the kinds of lease and the model."""
        return self._referee.setting

    @property
    def request(self) -> Request:
        """The current request, whose point must be connected to the root."""
        return self._referee.request

    @property
    def now(self) -> Number:
        """The arrival time of the current request."""
        return self._referee.request.t

    @property
    def leased(self) -> dict[Edge, Number]:
        """Each edge that is leased now, as `(u, v)` with the lower point first, and its expiry.

        The expiry is the first time at which the edge is no longer leased.
        """
        return dict(self._referee.until)

    @property
    def connected(self) -> frozenset[int]:
        """The points that leased edges connect to the root now, including the root."""
        return frozenset(reach(self.setting, self._referee.until))

    def dist(self, a: int, b: int) -> Number:
        """Return the distance between two points.

        Args:
            a: A point.
            b: Another point.

        Returns:
            The exact distance in the setting's metric. In a graph, that of a shortest path.
        """
        return self._referee.setting.metric.dist(a, b)

    def lease(self, u: int, v: int, kind: int) -> None:
        """Lease an edge now, and pay the lease's cost times the edge's length.

        The price is paid even if the edge is already leased. If the edge or the kind does not
        exist, the run ends with an "illegal action" fault. In a graph, `setting.route` gives the
        edges between two points.

        Args:
            u: One end of the edge.
            v: The other end.
            kind: The index of the lease in `setting.leases`.
        """
        self._game.act(("lease", plain(u), plain(v), plain(kind)))


class Algorithm(view.Algorithm):
    """The base class of algorithms for Steiner tree leasing.

    Define `on_event(self, view)`, which receives a `View` and is called for each request. When it
    returns, leased edges must connect the request's point to the root. Points at distance 0 from
    each other count as connected.

    Examples:
        This algorithm always buys the first kind of lease, along a shortest path.

        >>> import arena
        >>> from arena.problems.steiner_leasing import Algorithm
        >>> class FirstKind(Algorithm):
        ...     def on_event(self, view):
        ...         for edge in view.setting.route(view.request.at, view.setting.root):
        ...             if edge not in view.leased:
        ...                 view.lease(*edge, 0)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "steiner-leasing",
        ...     "setting": {
        ...         "metric": {"kind": "line", "points": [0, 1]},
        ...         "root": 0,
        ...         "leases": [{"duration": 1, "cost": 1}, {"duration": 8, "cost": 2}],
        ...         "model": "interval",
        ...     },
        ...     "requests": [{"t": t, "at": 1} for t in range(5)],
        ... })
        >>> result = arena.run(instance, FirstKind)
        >>> print(result.alg, result.opt)
        5 2
    """


def reach(setting: Setting, edges: Iterable[Edge]) -> set[int]:
    """Return the points that these edges connect to the root.

    A path may also jump between points at distance 0, without an edge.
    """
    neighbours = defaultdict(list)
    for u, v in edges:
        neighbours[u].append(v)
        neighbours[v].append(u)
    reached: set[int] = set()
    stack = [setting.root]
    while stack:
        if (point := stack.pop()) not in reached:
            reached.add(point)
            stack += neighbours.pop(point, ())
        if not stack:
            stack = [u for u in neighbours if any(not setting.metric.dist(u, v) for v in reached)]
    return reached


class LeasingReferee(Referee):
    """Charges leases, and checks that each request is connected to the root at its time."""

    view = View
    setting: Setting

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.until: dict[Edge, Number] = {}  # The expiry of each edge that is leased now.
        self.request = Request(ZERO, setting.root)

    def arrive(self, request: Request) -> bool:
        self.request = request
        self.until = {edge: end for edge, end in self.until.items() if end > request.t}
        return True

    def apply(self, action: Action) -> None:
        setting = self.setting
        if len(action) != 4 or action[0] != "lease":
            raise Foul(f"the only action is lease U V KIND, not {action}")
        u, v = sorted(check_index(end, setting.metric.n, "point") for end in action[1:3])
        lease = setting.leases[check_index(action[3], len(setting.leases), "kind of lease")]
        if (length := setting.length(u, v)) is None:
            raise Foul(f"the graph has no edge between {u} and {v}; see setting.route(a, b)")
        self.cost += lease.cost * length
        end = lease.end(self.request.t, setting.model)
        self.until[u, v] = max(end, self.until.get((u, v), end))

    def settle(self) -> None:
        at, reached = self.request.at, reach(self.setting, self.until)
        if at not in reached and all(self.setting.metric.dist(at, point) for point in reached):
            raise Foul(f"no leased path joins point {at} to the root", "request never served")

    def position(self) -> Hashable:
        return tuple(sorted(self.until.items()))

    def key(self) -> Hashable:
        return self.request.t, self.position()

    def clone(self) -> Self:
        twin = super().clone()
        twin.until = dict(self.until)
        return twin

    def describe_effect(self, action: Action, served: Sequence[int]) -> str:
        lease = self.setting.leases[action[3]]
        return f"until {lease.end(self.request.t, self.setting.model)}"

    @staticmethod
    def describe(action: Action) -> str:
        return f"lease {action[1]}-{action[2]}, kind {action[3]}"

"""The rules of Steiner tree leasing."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Self

from arena.base.numbers import ZERO, Number
from arena.model import view
from arena.model.referee import Action, Foul, Referee, check_index, plain
from arena.problems.steiner_leasing.model import Request, Setting

Edge = tuple[int, int]  # The lower point first.


class View(view.View):
    _referee: "LeasingReferee"

    @property
    def setting(self) -> Setting:
        return self._referee.setting

    @property
    def request(self) -> Request:
        return self._referee.request

    @property
    def now(self) -> Number:
        return self._referee.request.t

    @property
    def leased(self) -> dict[Edge, Number]:
        """Each edge that is leased now, and the first time at which it no longer is."""
        return dict(self._referee.until)

    @property
    def connected(self) -> frozenset[int]:
        """The points that leased edges join to the root now."""
        return frozenset(reach(self.setting, self._referee.until))

    def dist(self, a: int, b: int) -> Number:
        return self._referee.setting.metric.dist(a, b)

    def lease(self, u: int, v: int, kind: int) -> None:
        """Lease the edge with `setting.leases[kind]`. It is paid even if the edge is leased."""
        self._game.act(("lease", plain(u), plain(v), plain(kind)))


class Algorithm(view.Algorithm):
    """`on_event` is called for each request. Afterwards its point must be joined to the root."""


def reach(setting: Setting, edges: Iterable[Edge]) -> set[int]:
    """What these edges join to the root. Points at distance 0 from each other need no edge."""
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
    view = View
    setting: Setting

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.until: dict[Edge, Number] = {}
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

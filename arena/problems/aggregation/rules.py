"""The rules of multilevel aggregation."""

from collections.abc import Iterable

from arena.base.numbers import Number
from arena.model import view
from arena.model.referee import Action, Foul, check_index, plain
from arena.model.timed import TimedReferee, TimedView
from arena.problems.aggregation.model import Setting


class View(TimedView):
    _referee: "AggregationReferee"

    @property
    def setting(self) -> Setting:
        return self._referee.setting

    def dist(self, a: int, b: int) -> Number:
        return self._referee.setting.metric.dist(a, b)

    def transmit(self, nodes: Iterable[int]) -> None:
        """Pay for the subtree that reaches these nodes from the root, and serve its leaves."""
        self._game.act(("transmit", *dict.fromkeys(map(plain, nodes))))


class Algorithm(view.Algorithm):
    """`on_event` is called once for the arrivals of an instant, and at each timer and deadline."""


class AggregationReferee(TimedReferee):
    view = View
    setting: Setting

    def apply(self, action: Action) -> None:
        tree, (verb, *nodes) = self.setting.metric, action
        if verb != "transmit":
            raise Foul(f"the only action is transmit NODE..., not {action}")
        reached = {tree.root}
        for node in [check_index(node, tree.n, "node") for node in nodes]:
            while node not in reached:
                reached.add(node)
                self.cost += tree.weight[node]
                node = tree.parent[node]
        for request in [request for request in self.pending.values() if request.at in reached]:
            self.release(request)

    @staticmethod
    def describe(action: Action) -> str:
        return "transmit to " + " ".join(map(str, action[1:]))

"""The rules of multilevel aggregation."""

from collections.abc import Iterable

from arena.base.numbers import Number
from arena.model import view
from arena.model.referee import Action, Foul, check_index, plain
from arena.model.timed import TimedReferee, TimedView
from arena.problems.aggregation.model import Setting


class View(TimedView):
    """What an aggregation algorithm sees and does. It is the argument of `on_event`.

    The methods `wake_at`, `wake_when`, `is_pending`, `is_due` and `gathered` are common to all
    problems with a clock, and are inherited from `TimedView`.

    Attributes:
        setting: The setting, whose `metric` is the tree.
        now: The current time.
        pending: The requests that have arrived and are not yet served, oldest first. Each has an
            `id`, an arrival time `t`, a point `at`, a `delay` function and a `deadline`.
        arrived: The requests that have arrived since the previous call.
        coin: The source of randomness for a randomized algorithm.

    Examples:
        >>> import arena
        >>> from arena.problems.aggregation import Algorithm
        >>> class Demo(Algorithm):
        ...     def on_event(self, view):
        ...         assert [request.at for request in view.pending] == [2, 3]
        ...         assert view.dist(view.setting.metric.root, 2) == 5
        ...         view.transmit([2, 3])
        ...         assert view.pending == []
        >>> edges = [[0, 1, 4], [1, 2, 1], [1, 3, 1]]
        >>> instance = arena.Instance.from_json({
        ...     "problem": "aggregation",
        ...     "setting": {"metric": {"kind": "tree", "root": 0, "edges": edges}},
        ...     "requests": [{"t": 0, "at": 2}, {"t": 0, "at": 3}],
        ... })
        >>> print(arena.run(instance, Demo).alg)
        6
    """

    _referee: "AggregationReferee"

    @property
    def setting(self) -> Setting:
        """The setting, whose `metric` is the tree."""
        return self._referee.setting

    def dist(self, a: int, b: int) -> Number:
        """Return the distance between two nodes.

        Args:
            a: A node.
            b: Another node, or the same one.

        Returns:
            The total weight of the path between them.
        """
        return self._referee.setting.metric.dist(a, b)

    def transmit(self, nodes: Iterable[int]) -> None:
        """Transmit a subtree, pay its weight, and serve all pending requests in it.

        Args:
            nodes: The nodes to reach. The subtree is the union of their paths from the root.

        Raises:
            Foul: If one of them is not a node of the tree. The run then ends with a fault.
        """
        self._game.act(("transmit", *dict.fromkeys(map(plain, nodes))))


class Algorithm(view.Algorithm):
    """The base class of algorithms for multilevel aggregation.

    Subclass it and define `on_event(self, view)`. It is called with a `View` once for all arrivals
    of an instant, at each timer that it has set, and at each deadline of a pending request.

    Examples:
        The classic rule for TCP acknowledgement transmits when the delay equals the edge's weight.

        >>> import arena
        >>> from arena.problems.aggregation import Algorithm
        >>> class Balance(Algorithm):
        ...     def on_event(self, view):
        ...         weight = view.setting.metric.weight[1]
        ...         if sum(view.gathered(request) for request in view.pending) >= weight:
        ...             view.transmit([1])
        ...         else:
        ...             view.wake_when(view.pending, weight)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "aggregation",
        ...     "setting": {"metric": {"kind": "tree", "root": 0, "edges": [[0, 1, 4]]}},
        ...     "requests": [{"t": 0, "at": 1}, {"t": 1, "at": 1}],
        ... })
        >>> result = arena.run(instance, Balance)
        >>> print(result.alg, result.opt)
        8 5
    """


class AggregationReferee(TimedReferee):
    """Checks each transmission, and charges its weight and the requests' delay."""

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

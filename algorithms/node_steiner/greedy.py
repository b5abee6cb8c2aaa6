"""The greedy rule, which is O(log k)-competitive with weights on edges, but not on nodes."""

from algorithms.node_steiner.paths import buy_path, cheapest_path
from arena.problems import node_steiner


class Greedy(node_steiner.Algorithm):
    """Buy each terminal and a cheapest path from it to the tree.

    With k terminals it is (k - 1)-competitive and no better, because it can overlook one node that
    joins them all. A request takes O(E + n log n) time on a graph with n nodes and E edges. It is a
    baseline: the rule of Imase and Waxman, applied to node weights.

    Examples:
        It joins the two terminals through the cheaper of two nodes.

        >>> import arena
        >>> setting = {"weights": [0, 0, 2, 3], "edges": [[0, 2], [2, 1], [0, 3], [3, 1]]}
        >>> requests = [{"at": 0}, {"at": 1}]
        >>> data = {"problem": "node-steiner", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "greedy")
        >>> print(result.alg, result.opt)
        2 2
    """

    def on_event(self, view: node_steiner.View) -> None:
        terminal, tree = view.request.at, view.tree
        if terminal in tree:
            return
        view.buy(terminal)
        if tree:
            buy_path(view, cheapest_path(view.setting, terminal, tree))

"""Facility location on any metric, by an algorithm for trees (Azar and Touitou 2019, II.3)."""

from dataclasses import replace

from algorithms.on_a_tree import OnATree
from arena import Unsupported
from arena.base.numbers import ZERO
from arena.engine.factory import AlgorithmSpec, load_algorithm
from arena.model.metrics.embedding import Embedding
from arena.model.referee import Action
from arena.problems import facility


class Embedded(OnATree, facility.Algorithm):
    """Run a tree algorithm on a random HST, and open each facility at a real point.

    Each node of the hierarchically separated tree (HST) stands for a point of the metric. The real
    cost is never above the tree's, and the tree's optimum is at most 32 H(n) times the real one in
    expectation, where H is the harmonic number. All points must have the same opening cost. Drawing
    the tree takes O(n^2) time, and an event takes the time of the tree algorithm.

    Args:
        algorithm: The facility algorithm to run on the tree: a name, `"file.py:Class"` or a class.

    References:
        Azar and Touitou 2019, Theorem II.3.

    Examples:
        The two points are far apart, so each request gets a facility of its own.

        >>> import arena
        >>> setting = {"metric": {"kind": "line", "points": [0, 8]}, "opening": 1}
        >>> requests = [{"t": 0, "at": 0, "deadline": 1}, {"t": 0, "at": 1, "deadline": 1}]
        >>> data = {"problem": "facility", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "embedded")
        >>> print(result.alg, result.opt)
        2 2
    """

    designed_for = {"opening": "same", "metric": "line", "n": 4}

    def __init__(self, algorithm: AlgorithmSpec = "explore") -> None:
        self.inner = load_algorithm("facility", algorithm)

    def tree_setting(self, view: facility.View, embedding: Embedding) -> facility.Setting:
        setting = view.setting
        if any(setting.price(point) != setting.price(0) for point in range(setting.metric.n)):
            raise Unsupported(
                "opening costs may differ only on an HST, and must never fall towards its leaves"
            )
        return replace(setting, metric=embedding.tree, opening=setting.price(0) or ZERO)

    def copy(self, view: facility.View, action: Action) -> None:
        point = self.embedding.home[action[-1]]
        if action[0] == "open":
            view.open(point)
        else:
            view.connect(action[1], point)

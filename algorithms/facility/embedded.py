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

    The tree takes O(n^2) to draw, and an event the time of the tree algorithm.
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

"""Service on any metric, by an algorithm for HSTs (Azar et al. 2017, Theorems 1 and 3)."""

from typing import Any, Self

from algorithms.on_a_tree import OnATree
from arena.engine.factory import AlgorithmSpec, load_algorithm
from arena.model.metrics import Uniform
from arena.model.metrics.embedding import Embedding, as_tree
from arena.model.referee import Action
from arena.problems import service


class Embedded(OnATree, service.Algorithm):
    """Run a tree algorithm on a random HST. A real server follows whenever one reaches a leaf.

    A uniform metric is a star, so it needs no chance. Any other tree takes O(n^2) to draw, and an
    event the time of the tree algorithm.
    """

    designed_for = {"metric": "line", "n": 4, "k": 1}

    def __init__(self, algorithm: AlgorithmSpec = "preemptive") -> None:
        self.inner = load_algorithm("service", algorithm)

    @classmethod
    def around(cls, algorithm: type[service.Algorithm], **params: Any) -> Self:
        wrapper = cls("immediate")
        wrapper.inner = load_algorithm("service", algorithm, params)
        return wrapper

    def draw_tree(self, view: service.View) -> Embedding:
        metric = view.setting.metric
        if isinstance(metric, Uniform) and (star := as_tree(metric)):
            return Embedding(star, (*range(metric.n), 0))
        return super().draw_tree(view)

    def start(self, view: service.View) -> None:
        self.virtual, self.real = list(view.setting.servers), list(view.setting.servers)
        super().start(view)

    def copy(self, view: service.View, action: Action) -> None:
        _, source, node = action
        server = self.virtual.index(source)
        self.virtual[server] = node
        if node < view.setting.metric.n and node != self.real[server]:
            view.move(self.real[server], node)
            self.real[server] = node

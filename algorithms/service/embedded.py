"""Service on any metric, by an algorithm for HSTs (Azar et al. 2017, Theorems 1 and 3)."""

from typing import Any, Self

from algorithms.on_a_tree import OnATree
from arena.engine.factory import AlgorithmSpec, load_algorithm
from arena.model.metrics import Uniform
from arena.model.metrics.embedding import Embedding, as_tree
from arena.model.referee import Action
from arena.problems import service


class Embedded(OnATree, service.Algorithm):
    """Run a tree algorithm on a random HST, and follow its servers whenever they reach a leaf.

    The points of the metric are the leaves of the hierarchically separated tree (HST). The real
    servers never pay more than the tree's, and the tree's optimum is at most 32 H(n) times the real
    one in expectation, where H is the harmonic number. So the ratio of the tree algorithm grows by
    at most that factor.

    A uniform metric is embedded as a star, without randomness. Drawing any other tree takes O(n^2)
    time, and an event takes the time of the tree algorithm.

    Args:
        algorithm: The service algorithm to run on the tree: a name, `"file.py:Class"` or a class.

    References:
        Azar, Ganesh, Ge and Panigrahi 2017, Theorems 1 and 3.

    Examples:
        On a uniform metric, one move serves the request.

        >>> import arena
        >>> setting = {"metric": {"kind": "uniform", "n": 3}, "servers": [0]}
        >>> requests = [{"t": 0, "at": 1, "deadline": 2}]
        >>> data = {"problem": "service", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "embedded")
        >>> print(result.alg, result.opt)
        1 1
    """

    designed_for = {"metric": "line", "n": 4, "k": 1}

    def __init__(self, algorithm: AlgorithmSpec = "preemptive") -> None:
        self.inner = load_algorithm("service", algorithm)

    @classmethod
    def around(cls, algorithm: type[service.Algorithm], **params: Any) -> Self:
        """Wrap a tree algorithm that takes parameters, which the constructor cannot pass on."""
        wrapper = cls("immediate")  # A placeholder, replaced on the next line.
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
        # The nodes from n on are inner nodes of the tree, and not points of the metric.
        if node < view.setting.metric.n and node != self.real[server]:
            view.move(self.real[server], node)
            self.real[server] = node

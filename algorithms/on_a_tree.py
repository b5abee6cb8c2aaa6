"""The wrapper that makes any algorithm for trees a randomized one for all metrics."""

from typing import Any

from algorithms.simulation import Simulation
from arena.engine.factory import AlgorithmFactory
from arena.model.metrics.embedding import Embedding, embed
from arena.model.referee import Action
from arena.model.view import Algorithm


class OnATree(Algorithm):
    """Embed the metric in a random HST, run the tree algorithm there, and copy what it does.

    An action at a node happens at the node's home, a real point. That never costs more than in the
    tree, whose OPT is at most 32 H(n) times the real one in expectation. A problem's subclass says
    how its setting and its actions carry over.
    """

    inner: AlgorithmFactory

    def draw_tree(self, view: Any) -> Embedding:
        embedding = embed(view.setting.metric, view.coin)
        view.trace("embedding", embedding=embedding)
        return embedding

    def tree_setting(self, view: Any, embedding: Embedding) -> Any:
        return view.setting.on(embedding.tree)

    def copy(self, view: Any, action: Action) -> None:
        raise NotImplementedError

    def start(self, view: Any) -> None:
        self.embedding = self.draw_tree(view)
        referee = self.inner.problem.referee(self.tree_setting(view, self.embedding))
        self.simulation = Simulation(self.inner.name, referee, self.inner.new(), view.coin)

    def on_event(self, view: Any) -> None:
        for action in self.simulation.catch_up(view):
            self.copy(view, action)
        view.trace("tree cost", cost=self.simulation.game.cost)

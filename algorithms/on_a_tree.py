"""A base class that turns an algorithm for trees into a randomized algorithm for any metric."""

from typing import Any

from algorithms.simulation import Simulation
from arena.engine.factory import AlgorithmFactory
from arena.model.metrics.embedding import Embedding, embed
from arena.model.referee import Action
from arena.model.view import Algorithm


class OnATree(Algorithm):
    """Embed the metric in a random HST, run the tree algorithm there, and copy its actions.

    Each node of the hierarchically separated tree (HST) has a home, a point of the real metric,
    where the actions at that node are carried out. They never cost more than in the tree, and the
    tree's optimum is at most 32 H(n) times the real one in expectation. Each problem has a subclass
    that says how its setting and its actions are translated.

    Attributes:
        inner: Creates the tree algorithm. The subclass sets it.
    """

    inner: AlgorithmFactory

    def draw_tree(self, view: Any) -> Embedding:
        """Draw the random embedding."""
        embedding = embed(view.setting.metric, view.coin)
        view.trace("embedding", embedding=embedding)
        return embedding

    def tree_setting(self, view: Any, embedding: Embedding) -> Any:
        """Return the setting in which the tree algorithm runs."""
        return view.setting.on(embedding.tree)

    def copy(self, view: Any, action: Action) -> None:
        """Carry out an action of the tree algorithm in the real metric."""
        raise NotImplementedError

    def start(self, view: Any) -> None:
        self.embedding = self.draw_tree(view)
        referee = self.inner.problem.referee(self.tree_setting(view, self.embedding))
        self.simulation = Simulation(self.inner.name, referee, self.inner.new(), view.coin)

    def on_event(self, view: Any) -> None:
        for action in self.simulation.catch_up(view):
            self.copy(view, action)
        view.trace("tree cost", cost=self.simulation.game.cost)

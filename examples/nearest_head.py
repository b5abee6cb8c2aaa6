"""A Hydra player. Theorem 5.2 turns it into an algorithm for generalized k-server:

arena play generalized-k-server --algorithm hydra-reduction \\
    --param player=examples/nearest_head.py:NearestHead --adversary antipode
"""

from arena.problems import hydra


class NearestHead(hydra.Algorithm):
    """Climb to the nearest node of positive rank, and then descend at random."""

    def on_event(self, view: hydra.View) -> None:
        node = view.position
        # The rank of a node is the number of leaves below it that are not dead.
        while view.rank(node) == 0:
            parent = view.parent(node)
            if parent is None:
                break
            node = parent
        while view.is_dead(node):
            node = view.coin.choice([child for child in view.children(node) if view.rank(child)])
        view.move(node)

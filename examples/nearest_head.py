"""A Hydra player. Theorem 5.2 turns it into an algorithm for generalized k-server:

arena play generalized-k-server --algorithm hydra-reduction \\
    --param player=examples/nearest_head.py:NearestHead --adversary antipode
"""

from arena.problems import hydra


class NearestHead(hydra.Algorithm):
    """Climb until something below is left, then go down at random."""

    def on_event(self, view: hydra.View) -> None:
        node = view.position
        while not view.rank(node) and (parent := view.parent(node)) is not None:
            node = parent
        while view.is_dead(node):
            node = view.coin.choice([child for child in view.children(node) if view.rank(child)])
        view.move(node)

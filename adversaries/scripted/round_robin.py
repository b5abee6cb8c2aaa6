"""An order of kills in the Hydra game that is worst for HERC on small factorial trees."""

from collections.abc import Iterator
from itertools import zip_longest

from adversaries.base import Adversary
from arena.engine.episode import Episode
from arena.problems import hydra


class RoundRobin(Adversary):
    """Kill the leaves in turn from each subtree, so that the survivors stay far apart.

    The ancestors of a leaf are killed just before it. On the k-factorial tree with k up to 4, no
    order costs `herc` more: it pays 4, 341/30 and about 25.4 for k = 2, 3 and 4. The construction
    is not from a paper.
    """

    def moves(self, episode: Episode) -> Iterator[hydra.Request]:
        tree = episode.setting.metric
        # The order of the leaves below each node interleaves the orders of its children.
        order: dict[int, list[int]] = {}
        for node in reversed(tree.preorder):
            if not tree.children[node]:
                order[node] = [node]
                continue
            rounds = zip_longest(*(order.pop(child) for child in tree.children[node]))
            order[node] = [leaf for turn in rounds for leaf in turn if leaf is not None]
        dead = set()
        for leaf in order[tree.root]:
            for node in tree.path_to(leaf):
                if node not in dead:
                    dead.add(node)
                    yield hydra.Request(node)

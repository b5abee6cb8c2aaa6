"""A worst order of kills for HERC on the factorial trees up to k = 4."""

from collections.abc import Iterator
from itertools import zip_longest

from adversaries.base import Adversary
from arena.engine.episode import Episode
from arena.problems import hydra


class RoundRobin(Adversary):
    """Kill the leaves in turn from each subtree, so that the survivors stay far apart."""

    def moves(self, episode: Episode) -> Iterator[hydra.Request]:
        tree = episode.setting.metric
        order: dict[int, list[int]] = {}
        for node in reversed(tree.preorder):
            rounds = zip_longest(*(order.pop(child) for child in tree.children[node]))
            order[node] = [leaf for turn in rounds for leaf in turn if leaf is not None] or [node]
        dead = set()
        for leaf in order[tree.root]:
            for node in tree.path_to(leaf):
                if node not in dead:
                    dead.add(node)
                    yield hydra.Request(node)

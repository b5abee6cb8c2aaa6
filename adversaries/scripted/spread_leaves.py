"""The lower bound for every Hydra player (Schmidt 2021, section 5.5)."""

from collections.abc import Iterator

from adversaries.base import Adversary
from arena.engine.episode import Episode
from arena.problems import hydra


class SpreadLeaves(Adversary):
    """Spare one leaf below each node of the middle level, then kill the likeliest leaf each time.

    All other nodes are killed first. The spared leaves are far apart, so every further move is
    expensive. On the k-factorial tree, with j = floor(k/2), the expected cost of any player is at
    least k + 2(j + 1)(H(k!/j!) - 1) (Schmidt 2021, section 5.5).
    """

    def moves(self, episode: Episode) -> Iterator[hydra.Request]:
        tree = episode.setting.metric
        middle = tree.level[tree.root] // 2
        # The first leaf of each maximal subtree whose height is at most `middle`, by its root.
        spared: dict[int, int] = {}
        for leaf in tree.leaves:
            top = next(node for node in tree.path_to(leaf) if tree.level[node] <= middle)
            spared.setdefault(top, leaf)
        alive = list(spared.values())
        keep = set(alive)
        yield from (hydra.Request(node) for node in tree.preorder if node not in keep)
        while True:
            chance = episode.distribution()
            likeliest = max(alive, key=lambda leaf: chance.get(leaf, 0))
            alive.remove(likeliest)
            yield hydra.Request(likeliest)

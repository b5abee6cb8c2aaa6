"""The worst game on a large tree, for a player whose cost follows from the order of the leaves.

If the player also treats like subtrees alike, a state is the set of dead leaves up to symmetry: 715
of them on the 4-factorial tree, which has 10^12 boards.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterator
from itertools import pairwise

from arena.base.errors import InputError
from arena.base.numbers import ZERO, Number
from arena.engine.episode import Episode
from arena.engine.factory import AlgorithmFactory
from arena.engine.worst_case import FaultFound, Progress, over_the_limit
from arena.io.configuration import configure_episode
from arena.model.metrics import Tree
from arena.problems import hydra
from arena.problems.hydra.longest_play import longest_play
from arena.toolkit.generators import SearchRandom

CHECKS = 200

_State = tuple[Episode, frozenset[int]]


class _Shapes:
    """Numbers that are equal just for subtrees that look alike, dead leaves included."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self._numbers: dict[Hashable, int] = {}

    def of(self, dead: frozenset[int]) -> dict[int, int]:
        shapes: dict[int, int] = {}
        for node in reversed(self.tree.preorder):
            look = (
                tuple(sorted([shapes[child] for child in self.tree.children[node]])) or node in dead
            )
            shapes[node] = self._numbers.setdefault(look, len(self._numbers))
        return shapes

    def whole(self, dead: frozenset[int]) -> int:
        return self.of(dead)[self.tree.root]

    def count(self, limit: int) -> int:
        """The sets of leaves up to symmetry, or some number above the limit."""
        shapes, ways = self.of(frozenset()), dict[int, int]()
        for node in reversed(self.tree.preorder):
            alike = Counter(shapes[child] for child in self.tree.children[node])
            mixes = (math.comb(ways[shape] + times - 1, times) for shape, times in alike.items())
            ways[shapes[node]] = min(limit + 1, math.prod(mixes)) if alike else 2
        return ways[shapes[self.tree.root]]


def worst_order_of_leaves(
    factory: AlgorithmFactory, setting: hydra.Setting, limit: int, progress: Progress
) -> tuple[Number, list[int], int, str | None]:
    """The last part says what is assumed, unless the player's class vouches for it."""
    tree, config = setting.metric, configure_episode(factory, {"setting": setting})
    shapes = _Shapes(tree)
    if shapes.count(limit) > limit:
        raise over_the_limit(limit)
    price: dict[tuple[int, int], Number] = {}

    def played(episode: Episode, kills: list[int]) -> Episode:
        episode = episode.clone()
        for node in kills:
            episode.step(node)
            if episode.fault:
                raise FaultFound(episode.instance(), factory)
        if not episode.exact:
            raise InputError(f"the coin of {factory.name} has too many branches to follow")
        return episode

    def moves(state: _State) -> Iterator[tuple[list[int], Number, _State]]:
        episode, dead = state
        left, shape = [leaf for leaf in tree.leaves if leaf not in dead], shapes.whole(dead)
        killed = {request.kill for request in episode.requests}
        for leaf in left if len(left) > 1 else ():
            if (edge := (shape, shapes.whole(dead | {leaf}))) not in price:
                way = tree.path_to(leaf)
                if len(left) == 2:  # The game ends with the way down to the other one.
                    way += tree.path_to(left[left[0] == leaf])[:-1]
                kills = [node for node in dict.fromkeys(way) if node not in killed]
                after = played(episode, kills)
                price[edge] = after.cost - episode.cost
                yield kills, price[edge], (after, dead | {leaf})

    start: _State = Episode(config), frozenset()
    cost, kills, states = longest_play(start, lambda s: shapes.whole(s[1]), moves, limit, progress)

    rng = SearchRandom(0)
    for _ in range(CHECKS):
        progress(states)
        board, order = setting.board, []
        while not board.over:
            order.append(rng.choice(list(board.walk_alive())))
            board = board.after(order[-1])
        leaves = [node for node in order if not tree.children[node]]
        looks = [shapes.whole(frozenset(leaves[:count])) for count in range(len(leaves) + 1)]
        if played(start[0], order).cost != sum(map(price.__getitem__, pairwise(looks)), ZERO):
            raise InputError(
                f"the cost of {factory.name} depends on more than the order of the leaves, so "
                f"{over_the_limit(limit)}"
            )
    if vars(factory.algorithm).get("_order_of_leaves_decides"):
        return cost, kills, states, None
    assumes = f"only the order of the leaves matters, up to symmetry, as in {CHECKS} random games"
    return cost, kills, states, assumes

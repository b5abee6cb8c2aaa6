"""The worst game on a large tree, for a player whose cost depends only on the order of leaves.

If the player also treats isomorphic subtrees alike, a state is the set of dead leaves up to
symmetry. The 4-factorial tree has 715 such states, but 10^12 boards.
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

# The number of random games on which that assumption is tested.
CHECKS = 200

# An episode, and the leaves that are dead in it.
_State = tuple[Episode, frozenset[int]]


class _Shapes:
    """Numbers subtrees up to isomorphism, where a dead leaf differs from any other leaf."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self._numbers: dict[Hashable, int] = {}

    def of(self, dead: frozenset[int]) -> dict[int, int]:
        """Return the number of each node's subtree, when these leaves are dead."""
        shapes: dict[int, int] = {}
        for node in reversed(self.tree.preorder):
            signature: Hashable
            if children := self.tree.children[node]:
                signature = tuple(sorted([shapes[child] for child in children]))
            else:
                signature = node in dead
            shapes[node] = self._numbers.setdefault(signature, len(self._numbers))
        return shapes

    def whole(self, dead: frozenset[int]) -> int:
        """Return the number of the whole tree, when these leaves are dead."""
        return self.of(dead)[self.tree.root]

    def count(self, limit: int) -> int:
        """Count the sets of leaves up to symmetry. Any result above `limit` means too many."""
        shapes, ways = self.of(frozenset()), dict[int, int]()
        for node in reversed(self.tree.preorder):
            alike = Counter(shapes[child] for child in self.tree.children[node])
            mixes = (math.comb(ways[shape] + times - 1, times) for shape, times in alike.items())
            ways[shapes[node]] = min(limit + 1, math.prod(mixes)) if alike else 2
        return ways[shapes[self.tree.root]]


def worst_order_of_leaves(
    factory: AlgorithmFactory, setting: hydra.Setting, limit: int, progress: Progress
) -> tuple[Number, list[int], int, str | None]:
    """Return the worst cost, the kills, the number of states, and the assumption.

    The assumption is a sentence for the report. It is None if the player's own class sets
    `_order_of_leaves_decides`, and so guarantees it. Raises InputError if there are more than
    `limit` states or a random game contradicts the assumption, and FaultFound if the player breaks
    the rules.
    """
    tree, config = setting.metric, configure_episode(factory, {"setting": setting})
    shapes = _Shapes(tree)
    if shapes.count(limit) > limit:
        raise over_the_limit(limit)
    # The cost of killing one leaf, by the shapes of the tree before and after.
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
        if len(left) <= 1:
            return
        killed = {request.kill for request in episode.requests}
        for leaf in left:
            if (edge := (shape, shapes.whole(dead | {leaf}))) not in price:
                path = tree.path_to(leaf)
                if len(left) == 2:  # The game ends by killing the surviving leaf's ancestors.
                    survivor = left[1] if leaf == left[0] else left[0]
                    path += tree.path_to(survivor)[:-1]
                kills = [node for node in dict.fromkeys(path) if node not in killed]
                after = played(episode, kills)
                price[edge] = after.cost - episode.cost
                yield kills, price[edge], (after, dead | {leaf})

    start: _State = Episode(config), frozenset()
    cost, kills, states = longest_play(start, lambda s: shapes.whole(s[1]), moves, limit, progress)

    # Test the assumption: each random game must cost what the table of prices predicts.
    rng = SearchRandom(0)
    for _ in range(CHECKS):
        progress(states)
        board, order = setting.board, []
        while not board.over:
            order.append(rng.choice(list(board.walk_alive())))
            board = board.after(order[-1])
        leaves = [node for node in order if not tree.children[node]]
        visited_shapes = [
            shapes.whole(frozenset(leaves[:count])) for count in range(len(leaves) + 1)
        ]
        if played(start[0], order).cost != sum(
            map(price.__getitem__, pairwise(visited_shapes)), ZERO
        ):
            raise InputError(
                f"the cost of {factory.name} depends on more than the order of the leaves, so "
                f"{over_the_limit(limit)}"
            )
    if vars(factory.algorithm).get("_order_of_leaves_decides"):
        return cost, kills, states, None
    assumes = f"only the order of the leaves matters, up to symmetry, as in {CHECKS} random games"
    return cost, kills, states, assumes

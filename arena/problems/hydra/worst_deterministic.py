"""The worst game of a deterministic Hydra player, found by deciding kills lazily.

A kill that the player does not observe changes nothing, and can be postponed. So the adversary only
has to decide, whenever the player asks about an alive node, whether that node has just been killed.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from arena.base.numbers import Number
from arena.engine.factory import AlgorithmFactory
from arena.engine.game import Game
from arena.engine.worst_case import FaultFound, Progress, over_the_limit
from arena.model.coin import Coin, all_outcomes, was_tossed
from arena.model.events import Signal
from arena.model.instance import Instance
from arena.problems import hydra
from arena.problems.hydra.board import Board, TreeBoard
from arena.problems.hydra.longest_play import longest_play


class Randomized(Exception):
    """Raised if the player tosses its coin, because this method then does not apply.

    Different outcomes of the coin would ask about different nodes, and an oblivious adversary may
    not adapt to them.
    """


class _LazyBoard(Board):
    """A board that decides whether an alive node is killed when it is first asked about.

    `choices` makes the decisions, and `own` is the player's node. `others` lists the nodes that
    were killed in this way.
    """

    def __init__(self, board: TreeBoard, own: int, choices: Coin) -> None:
        self.board, self.choices = board, choices
        self.root, self.size = board.root, board.size
        self.others: list[int] = []
        # The player's own node is killed last, so its children cannot have been killed yet.
        self._spared = set(board.children(own))

    def after(self, kill: int) -> "_LazyBoard":
        self.board = self.board.after(kill)
        return self

    def _decide(self, nodes: Sequence[int]) -> TreeBoard:
        """Kill or spare each of these nodes that is alive. Ancestors must come first."""
        for node in nodes:
            if self.board.is_alive(node) and node not in self._spared:
                last = not self.children(node) and self.board.rank(self.root) == 1
                if not last and self.choices.below(2):
                    self.after(node)
                    self.others.append(node)
                else:
                    self._spared.add(node)
        return self.board

    def _decide_subtree(self, node: int) -> TreeBoard:
        """Decide the node's ancestors, and every alive node in its subtree."""
        self._decide(self.board.tree.path_to(node))
        stack = [node]
        while stack:
            top = stack.pop()
            if self._decide([top]).is_dead(top):
                stack += self.children(top)
        return self.board

    def children(self, node: int) -> Sequence[int]:
        return self.board.children(node)

    def parent(self, node: int) -> int:
        return self.board.parent(node)

    def level(self, node: int) -> int:
        return self.board.level(node)

    def dist(self, a: int, b: int) -> Number:
        return self.board.dist(a, b)

    def is_alive(self, node: int) -> bool:
        return self._decide(self.board.tree.path_to(node)).is_alive(node)

    def is_dead(self, node: int) -> bool:
        return self._decide(self.board.tree.path_to(node)).is_dead(node)

    def rank(self, node: int) -> int:
        return self._decide_subtree(node).rank(node)

    def count_alive(self, node: int) -> int:
        return self._decide_subtree(node).count_alive(node)

    def walk_alive(self) -> Iterator[int]:
        for node in self.board.tree.preorder:
            if self._decide([node]).is_alive(node):
                yield node


def worst_for_deterministic(
    factory: AlgorithmFactory, setting: hydra.Setting, limit: int, progress: Progress
) -> tuple[Number, list[int], int]:
    """Return the player's worst cost, the kills, and the number of states.

    Raises Randomized if the player tosses its coin, FaultFound if some game makes it break the
    rules, and InputError beyond `limit` states or ten times as many moves.
    """
    State = tuple[Game, list[int]]  # A game, and the kills that led to it.
    plays = 0

    def check(game: Game, kills: list[int]) -> None:
        if was_tossed(game.coin):
            raise Randomized
        if game.fault:
            requests = tuple(map(hydra.Request, kills))
            raise FaultFound(Instance(hydra.PROBLEM, setting, requests), factory)

    def moves(state: State) -> Iterator[tuple[list[int], Number, State]]:
        """Yield each way to kill the player's node, with other kills first."""
        nonlocal plays
        before, history = state
        referee: Any = before.referee
        node, known = referee.node, referee.board
        if not known.children(node) and known.rank(known.root) == 1:
            return  # The player stands on the last leaf, which cannot be killed.

        def play(choices: Coin) -> tuple[Game, list[int]]:
            game = before.clone()
            copied_referee: Any = game.referee
            board = copied_referee.board = _LazyBoard(known, node, choices)
            game.step(hydra.Request(node))
            copied_referee.board = board.board
            return game, [*board.others, node]

        for _, (game, kills) in all_outcomes(play):
            plays += 1
            if plays > 10 * limit:
                raise over_the_limit(10 * limit, "moves")
            check(game, history + kills)
            yield kills, game.cost - before.cost, (game, history + kills)

    start = factory.game(setting, Coin())
    start.step(Signal.START)
    check(start, [])
    first: State = start, []
    return longest_play(first, lambda state: state[0].key(), moves, limit, progress)

"""The worst game of a deterministic Hydra player, with each kill put off until it is looked at.

A kill that the player does not see changes nothing, and can be made later. So the adversary need
only decide, whenever the player asks about an alive node, whether it has just died.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from arena.base.numbers import Number
from arena.engine.factory import AlgorithmFactory
from arena.engine.game import Game
from arena.engine.worst_case import FaultFound, Progress, over_the_limit
from arena.model.coin import Coin, every_way, was_tossed
from arena.model.events import Signal
from arena.model.instance import Instance
from arena.problems import hydra
from arena.problems.hydra.board import Board, TreeBoard
from arena.problems.hydra.longest_play import longest_play


class Randomized(Exception):
    """Its branches would look at different nodes, which the adversary may not follow."""


class _Undecided(Board):
    """A board on which `choices` decides each alive node when it is first looked at."""

    def __init__(self, board: TreeBoard, own: int, choices: Coin) -> None:
        self.board, self.choices = board, choices
        self.root, self.size = board.root, board.size
        self.others: list[int] = []
        # The player's own node dies last, so its children have had no time to die.
        self._spared = set(board.children(own))

    def after(self, kill: int) -> "_Undecided":
        self.board = self.board.after(kill)
        return self

    def _look(self, nodes: Sequence[int]) -> TreeBoard:
        """Decide these nodes, which come after their ancestors."""
        for node in nodes:
            if self.board.is_alive(node) and node not in self._spared:
                last = not self.children(node) and self.board.rank(self.root) == 1
                if not last and self.choices.below(2):
                    self.after(node).others.append(node)
                else:
                    self._spared.add(node)
        return self.board

    def _look_below(self, node: int) -> TreeBoard:
        self._look(self.board.tree.path_to(node))
        stack = [node]
        while stack:
            if self._look([top := stack.pop()]).is_dead(top):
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
        return self._look(self.board.tree.path_to(node)).is_alive(node)

    def is_dead(self, node: int) -> bool:
        return self._look(self.board.tree.path_to(node)).is_dead(node)

    def rank(self, node: int) -> int:
        return self._look_below(node).rank(node)

    def count_alive(self, node: int) -> int:
        return self._look_below(node).count_alive(node)

    def walk_alive(self) -> Iterator[int]:
        for node in self.board.tree.preorder:
            if self._look([node]).is_alive(node):
                yield node


def worst_for_deterministic(
    factory: AlgorithmFactory, setting: hydra.Setting, limit: int, progress: Progress
) -> tuple[Number, list[int], int]:
    State = tuple[Game, list[int]]
    plays = 0

    def check(game: Game, kills: list[int]) -> None:
        if was_tossed(game.coin):
            raise Randomized
        if game.fault:
            requests = tuple(map(hydra.Request, kills))
            raise FaultFound(Instance(hydra.PROBLEM, setting, requests), factory)

    def moves(state: State) -> Iterator[tuple[list[int], Number, State]]:
        nonlocal plays
        before, history = state
        referee: Any = before.referee
        node, known = referee.node, referee.board
        last = not known.children(node) and known.rank(known.root) == 1

        def play(choices: Coin) -> tuple[Game, list[int]]:
            game = before.clone()
            judge: Any = game.referee
            board = judge.board = _Undecided(known, node, choices)
            game.step(hydra.Request(node))
            judge.board = board.board
            return game, [*board.others, node]

        for _, (game, kills) in () if last else every_way(play):
            if (plays := plays + 1) > 10 * limit:
                raise over_the_limit(10 * limit, "moves")
            check(game, history + kills)
            yield kills, game.cost - before.cost, (game, history + kills)

    start = factory.game(setting, Coin())
    start.step(Signal.START)
    check(start, [])
    first: State = start, []
    return longest_play(first, lambda state: state[0].key(), moves, limit, progress)

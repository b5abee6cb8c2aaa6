"""The worst expected cost of a Hydra player, by the first of three methods that is in reach."""

import math
from collections.abc import Hashable, Iterator

from arena.base.errors import InputError
from arena.base.numbers import Number
from arena.engine.branches import Branches, Explorer
from arena.engine.distributions import FaultyRun, TooLarge
from arena.engine.evaluation import evaluate
from arena.engine.factory import AlgorithmFactory
from arena.engine.worst_case import FaultFound, Progress, WorstGame, unfaithful
from arena.model.events import Signal
from arena.model.instance import Instance
from arena.problems import hydra
from arena.problems.hydra.board import TreeBoard
from arena.problems.hydra.longest_play import longest_play
from arena.problems.hydra.worst_deterministic import Randomized, worst_for_deterministic
from arena.problems.hydra.worst_leaf_order import worst_order_of_leaves


def solve_hydra(
    factory: AlgorithmFactory, setting: hydra.Setting, limit: int, progress: Progress
) -> WorstGame:
    """Find the order of kills that costs the player most.

    A deterministic player has a method of its own. For a randomized one, every order is tried if
    the tree has few enough boards, and otherwise only orders of the leaves, under a stated
    assumption.
    """
    assumes = None
    try:
        cost, kills, states = worst_for_deterministic(factory, setting, limit, progress)
    except Randomized:
        if _boards(setting, limit) <= limit:
            cost, kills, states = _every_order(factory, setting, limit, progress)
        else:
            cost, kills, states, assumes = worst_order_of_leaves(factory, setting, limit, progress)
    result = evaluate(Instance(hydra.PROBLEM, setting, tuple(map(hydra.Request, kills))), factory)
    if result.alg != cost or not result.exact:
        raise unfaithful(factory)
    return WorstGame(result, states, assumes)


def _boards(setting: hydra.Setting, limit: int) -> int:
    """The number of possible sets of dead nodes, or some number above the limit."""
    tree = setting.metric
    count: dict[int, int] = {}
    for node in reversed(tree.preorder):
        count[node] = min(limit, math.prod(count.pop(child) for child in tree.children[node])) + 1
    return count[tree.root]


def _every_order(
    factory: AlgorithmFactory, setting: hydra.Setting, limit: int, progress: Progress
) -> tuple[Number, list[int], int]:
    """Try every order of kills.

    A state is a board with the player's whole distribution, so this is exact for any player.
    """
    State = tuple[TreeBoard, Branches, tuple[int, ...]]

    def stepped(runs: Branches, kills: tuple[int, ...]) -> Branches:
        runs = runs.clone()
        try:
            runs.step(hydra.Request(kills[-1]) if kills else Signal.START)
        except FaultyRun:
            requests = tuple(map(hydra.Request, kills))
            raise FaultFound(Instance(hydra.PROBLEM, setting, requests), factory) from None
        except TooLarge:
            raise InputError(
                f"the coin of {factory.name} has too many branches to follow"
            ) from None
        return runs

    def key(state: State) -> Hashable:
        return state[0], frozenset(state[1].mass.items())

    def moves(state: State) -> Iterator[tuple[list[int], Number, State]]:
        board, runs, kills = state
        if board.over:
            return
        for node in board.walk_alive():
            after = stepped(runs, (*kills, node))
            yield [node], after.cost - runs.cost, (board.after(node), after, (*kills, node))

    start: State = setting.board, stepped(Branches(Explorer(factory, setting)), ()), ()
    return longest_play(start, key, moves, limit, progress)

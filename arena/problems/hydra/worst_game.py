"""The worst expected cost of a Hydra player, by the first of three methods that is in reach."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

from adversaries.exact.game_graph import Progress, unfaithful
from adversaries.search.objective import Faulted
from arena.base.errors import InputError
from arena.base.numbers import Number, text
from arena.engine.branches import Automaton, Branches
from arena.engine.distributions import Broken, TooLarge
from arena.engine.evaluation import Result, evaluate
from arena.engine.factory import Entrant
from arena.engine.game import Signal
from arena.model.instance import Instance
from arena.problems import hydra
from arena.problems.hydra.board import TreeBoard
from arena.problems.hydra.longest_play import longest_play
from arena.problems.hydra.worst_deterministic import Randomized, worst_for_deterministic
from arena.problems.hydra.worst_leaf_order import worst_order_of_leaves


@dataclass(frozen=True)
class WorstGame:
    """`result` is the worst game. `assumes` is anything unproved that the method rests on."""

    result: Result
    states: int
    assumes: str | None = None

    @property
    def cost(self) -> Number | None:
        return self.result.alg

    def to_json(self) -> dict[str, Any]:
        return {
            "cost": text(self.cost),
            "exact": self.assumes is None,
            "assumes": self.assumes,
            "states": self.states,
            "kills": [request.kill for request in self.result.instance.requests],
        }


def solve_hydra(
    entrant: Entrant, setting: hydra.Setting, limit: int, progress: Progress
) -> WorstGame:
    assumes = None
    try:
        cost, kills, states = worst_for_deterministic(entrant, setting, limit, progress)
    except Randomized:
        if _boards(setting, limit) <= limit:
            cost, kills, states = _every_order(entrant, setting, limit, progress)
        else:
            cost, kills, states, assumes = worst_order_of_leaves(entrant, setting, limit, progress)
    result = evaluate(Instance(hydra.PROBLEM, setting, tuple(map(hydra.Request, kills))), entrant)
    if result.alg != cost or not result.exact:
        raise unfaithful(entrant)
    return WorstGame(result, states, assumes)


def _boards(setting: hydra.Setting, limit: int) -> int:
    """How many sets of dead nodes there are, or some number above the limit."""
    tree = setting.metric
    count: dict[int, int] = {}
    for node in reversed(tree.preorder):
        count[node] = min(limit, math.prod(count.pop(child) for child in tree.children[node])) + 1
    return count[tree.root]


def _every_order(
    entrant: Entrant, setting: hydra.Setting, limit: int, progress: Progress
) -> tuple[Number, list[int], int]:
    """A state is a board with the player's whole law, so this holds for any player."""
    State = tuple[TreeBoard, Branches, tuple[int, ...]]

    def stepped(law: Branches, kills: tuple[int, ...]) -> Branches:
        law = law.clone()
        try:
            law.step(hydra.Request(kills[-1]) if kills else Signal.START)
        except Broken:
            requests = tuple(map(hydra.Request, kills))
            raise Faulted(Instance(hydra.PROBLEM, setting, requests), entrant) from None
        except TooLarge:
            raise InputError(
                f"the coin of {entrant.name} has too many branches to follow"
            ) from None
        return law

    def key(state: State) -> Hashable:
        return state[0], frozenset(state[1].mass.items())

    def moves(state: State) -> Iterator[tuple[list[int], Number, State]]:
        board, law, kills = state
        for node in () if board.over else board.walk_alive():
            after = stepped(law, (*kills, node))
            yield [node], after.cost - law.cost, (board.after(node), after, (*kills, node))

    start: State = setting.board, stepped(Branches(Automaton(entrant, setting)), ()), ()
    return longest_play(start, key, moves, limit, progress)

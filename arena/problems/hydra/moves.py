"""The adversary's moves in the Hydra game."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from arena.base.numbers import pretty
from arena.model.moves import Distribution, Mask, Moves
from arena.problems.hydra.model import Request, Setting

_MOST_LINES = 70


class HydraMoves(Moves):
    """Action v kills node v, which must be alive.

    The observation gives, for each node, the probability that the player is there, and then, for
    each node, whether it is alive.
    """

    prompt = "an alive node to kill"

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.board = setting.board
        self.count = setting.metric.n

    def horizon(self, requests: object) -> int:
        whole_game = self.count - 1
        return whole_game if requests is None else min(whole_game, super().horizon(requests))

    def allows(self, action: int) -> bool:
        return self.board.is_alive(action)

    def mask(self) -> Mask:
        mask = np.zeros(self.count, np.int8)
        mask[list(self.board.walk_alive())] = 1
        return mask

    def choose(self, action: int) -> Request:
        return Request(action)

    def encode(self, request: Request) -> list[int]:
        return [request.kill]

    def record(self, request: Request) -> None:
        self.board = self.board.after(request.kill)

    def observe(self, distribution: Distribution, requests: Sequence[Any]) -> list[float]:
        values = [0.0] * (2 * self.count)
        for node, chance in distribution.items():
            values[node] = float(chance)
        for node in self.board.walk_alive():
            values[self.count + node] = 1
        return values

    def key(self) -> Hashable:
        return self.board

    def render(self, distribution: Distribution) -> str:
        board, tree, lines = self.board, self.board.tree, []
        for node in tree.preorder:
            label = f"{'  ' * tree.depth[node]}{node}"
            if board.is_alive(node):
                chance = distribution.get(node, 0)
                here = f", player here with probability {pretty(chance)}" if chance else ""
                lines.append(f"{label} alive, rank {board.rank(node)}{here}")
            elif board.is_dead(node) and board.rank(node):
                lines.append(f"{label} dead")
        hidden = len(lines) - _MOST_LINES
        if hidden > 0:
            lines = [*lines[:_MOST_LINES], f"and {hidden} more nodes"]
        return "\n".join(lines)

    def parse(self, words: list[Any]) -> dict[str, Any]:
        return {"kill": self._expect(words, 1)[0]}

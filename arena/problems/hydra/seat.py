"""The observations and actions of a learning agent that plays the algorithm's side."""

import numpy as np

from arena.model.moves import Mask
from arena.model.seat import Observation, Seat
from arena.problems.hydra.model import Setting
from arena.problems.hydra.rules import View


class HydraSeat(Seat):
    """Action v moves the player to node v.

    The observation has three rows, each with an entry for every node: whether the player is there,
    whether it is alive, and, if so, its rank as a fraction of the root's.
    """

    def __init__(self, setting: Setting) -> None:
        self.actions = setting.board.size
        self.observed = 3 * self.actions

    def observe(self, view: View) -> tuple[Observation, Mask]:
        rows, alive = np.zeros((3, self.actions), np.float32), list(view.alive)
        rows[0, view.position] = rows[1, alive] = 1
        rows[2, alive] = [view.rank(node) / view.rank(view.root) for node in alive]
        return rows.ravel(), rows[1].astype(np.int8)

    def act(self, view: View, action: int) -> None:
        view.move(action)

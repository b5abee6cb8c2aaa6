"""The observations and actions of a learning agent that plays the algorithm's side."""

import numpy as np

from arena.model.moves import Mask
from arena.model.seat import RECENCY_DECAY, Observation, Seat
from arena.problems.generalized_k_server.model import Setting
from arena.problems.generalized_k_server.rules import View


class GeneralizedSeat(Seat):
    """On a miss, action i moves server i to its requested point.

    The observation has a row for each server: its point and its requested point, both one-hot, and
    how recently it moved.
    """

    def __init__(self, setting: Setting) -> None:
        self.actions, self.width = setting.k, max(setting.sizes)
        self.observed = self.actions * (2 * self.width + 1)
        self.recent: tuple[int, ...] = ()  # The distinct servers that have moved, latest first.

    def observe(self, view: View) -> tuple[Observation, Mask] | None:
        if view.covers(view.request.at):
            return None
        rows = np.zeros((self.actions, 2 * self.width + 1), np.float32)
        servers = range(self.actions)
        rows[servers, view.servers] = rows[servers, np.add(view.request.at, self.width)] = 1
        rows[list(self.recent), -1] = RECENCY_DECAY ** np.arange(len(self.recent))
        return rows.ravel(), np.ones(self.actions, np.int8)

    def act(self, view: View, action: int) -> None:
        self.recent = (action, *(server for server in self.recent if server != action))
        view.move(action, view.request.at[action])

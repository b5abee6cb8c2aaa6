"""What a learning agent observes and does as the algorithm."""

import numpy as np

from arena.model.moves import Mask
from arena.model.seat import RECENCY_DECAY, Observation, Seat
from arena.problems.generalized_k_server.model import Setting
from arena.problems.generalized_k_server.rules import View


class GeneralizedSeat(Seat):
    """An action is the server that goes. It sees servers, the request and who moved lately."""

    def __init__(self, setting: Setting) -> None:
        self.actions, self.width = setting.k, max(setting.sizes)
        self.observed = self.actions * (2 * self.width + 1)
        self.recent: tuple[int, ...] = ()

    def hear(self, view: View) -> tuple[Observation, Mask] | None:
        if view.covers(view.request.at):
            return None
        rows, servers = (
            np.zeros((self.actions, 2 * self.width + 1), np.float32),
            range(self.actions),
        )
        rows[servers, view.servers] = rows[servers, np.add(view.request.at, self.width)] = 1
        rows[list(self.recent), -1] = RECENCY_DECAY ** np.arange(len(self.recent))
        return rows.ravel(), np.ones(self.actions, np.int8)

    def act(self, view: View, action: int) -> None:
        self.recent = (action, *(server for server in self.recent if server != action))
        view.move(action, view.request.at[action])

"""The observations and actions of a learning agent that plays the algorithm's side."""

import numpy as np

from arena.model.moves import Mask
from arena.model.seat import RECENCY_DECAY, Observation, Seat
from arena.problems.k_server.model import Setting
from arena.problems.k_server.rules import View


class ServerSeat(Seat):
    """On a miss, action p moves the server from point p to the request.

    The observation has three rows, each with an entry for every point: whether it has a server,
    whether it is requested, and how recently it was requested.
    """

    def __init__(self, setting: Setting) -> None:
        self.actions = setting.metric.n
        self.observed = 3 * self.actions
        self.recent: tuple[int, ...] = ()  # The distinct requested points, latest first.

    def observe(self, view: View) -> tuple[Observation, Mask] | None:
        at = view.request.at
        self.recent = (at, *(point for point in self.recent if point != at))
        if view.covers(at):
            return None
        rows = np.zeros((3, self.actions), np.float32)
        rows[0, list(view.servers)] = rows[1, at] = 1
        rows[2, list(self.recent)] = RECENCY_DECAY ** np.arange(len(self.recent))
        return rows.ravel(), rows[0].astype(np.int8)

    def act(self, view: View, action: int) -> None:
        view.move(action, view.request.at)

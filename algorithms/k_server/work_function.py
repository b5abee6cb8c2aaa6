"""The work function algorithm (Koutsoupias and Papadimitriou 1995)."""

import math

from algorithms.k_server.work_values import WorkAssignment, WorkTable
from arena.problems import k_server

# Up to this many configurations the work function is kept as a table.
MAX_TABLE = 1000


class WorkFunction(k_server.Algorithm):
    """Move the server that minimizes the work function afterwards, plus the way there.

    The work function of a configuration is the least cost of serving the requests so far and
    ending in it. A tie goes to the lowest point. It pays at most (4k - 2) OPT on any metric
    (Emek, Fraigniaud, Korman and Rosen 2010). A request takes O(k) for each configuration if they
    are few, or else one shortest-path search over the requests so far.
    """

    def start(self, view: k_server.View) -> None:
        setting = view.setting
        few = math.comb(setting.metric.n + setting.k - 1, setting.k) <= MAX_TABLE
        self.work = WorkTable(setting) if few else WorkAssignment(setting)

    def on_event(self, view: k_server.View) -> None:
        at = server = view.request.at
        if not view.covers(at):
            work = self.work.after_moving(view.servers, at)
            server = min(view.servers, key=lambda server: work[server] + view.dist(server, at))
            view.move(server, at)
        self.work.record(server, at)

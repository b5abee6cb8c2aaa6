"""The work function algorithm (Koutsoupias and Papadimitriou 1995)."""

import math

from algorithms.k_server.work_values import WorkAssignment, WorkTable
from arena.problems import k_server

# Up to this many configurations the work function is kept as a table.
MAX_TABLE = 1000


class WorkFunction(k_server.Algorithm):
    """Move the server that minimizes the work function after the move plus the distance moved.

    The work function of a configuration is the least cost of serving the requests so far and ending
    in that configuration. A tie goes to the server at the lowest point.

    It pays at most (4k - 2) OPT on any metric. If there are few configurations, a request takes
    O(k) time for each. Otherwise it takes one shortest-path search over the requests so far.

    References:
        Koutsoupias and Papadimitriou 1995. The bound without an additive constant is from Emek,
        Fraigniaud, Korman and Rosen 2010.

    Examples:
        The near server shuttles for a while, and then the far server comes to help.

        >>> import arena
        >>> setting = {"metric": {"kind": "line", "points": [0, 1, 4]}, "servers": [0, 2]}
        >>> requests = [{"at": point} for point in [1, 0] * 5]
        >>> data = {"problem": "k-server", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "work-function")
        >>> print(result.alg, result.opt)
        9 3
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

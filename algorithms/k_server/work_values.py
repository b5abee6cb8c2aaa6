"""Two representations of the work function of a k-server input, with the same interface.

`after_moving(servers, at)` returns, for each server, the work function of the configuration in
which that server has moved to `at`. All values may be off by the same constant. These
configurations contain `at`, so the new request does not change their values. `record(server, at)`
then adds the request at `at`, which the server at point `server` has served.
"""

from collections import deque
from functools import cache
from itertools import combinations_with_replacement
from typing import Any

from arena.base.numbers import ZERO, Number
from arena.base.states import shallow
from arena.problems.k_server import Setting

Servers = tuple[int, ...]


def _moved(servers: Servers, source: int, to: int) -> Servers:
    """Return the sorted configuration after one server moves from `source` to `to`."""
    place = servers.index(source)
    return tuple(sorted((*servers[:place], to, *servers[place + 1 :])))


class WorkTable:
    """The work function as a table of all configurations, shifted so that its minimum is 0.

    With that shift, a finite metric has only finitely many tables.
    """

    def __init__(self, setting: Setting) -> None:
        self.metric = metric = setting.metric
        # Before any request, a value is the cost of the cheapest matching from the start to the
        # configuration. Compute it by adding the servers one at a time.
        self.values: dict[Servers, Number] = {(): ZERO}
        for count, start in enumerate(setting.servers, 1):
            self.values = {
                servers: min(
                    self.values[servers[:i] + servers[i + 1 :]] + metric.dist(start, point)
                    for i, point in enumerate(servers)
                )
                for servers in combinations_with_replacement(range(metric.n), count)
            }

    def after_moving(self, servers: Servers, at: int) -> dict[int, Number]:
        return {server: self.values[_moved(servers, server, at)] for server in servers}

    def record(self, server: int, at: int) -> None:
        old, new = self.values, {}
        distance = [self.metric.dist(at, point) for point in range(self.metric.n)]
        for servers, value in old.items():
            if at in servers:
                new[servers] = value
            else:
                new[servers] = min(old[_moved(servers, s, at)] + distance[s] for s in servers)
        least = min(new.values())
        self.values = {servers: value - least for servers, value in new.items()}

    def __deepcopy__(self, memo: dict[int, Any]) -> "WorkTable":
        # `record` replaces the table instead of changing it, so copies can share it.
        return shallow(self)


class WorkAssignment:
    """The work function, from one optimal solution that ends in the algorithm's configuration.

    The solution is kept as an assignment of stops to goals. A stop is a start position or a
    request. From each stop a server leaves for one goal, which is a later request or a point of the
    final configuration; the stop is said to supply that goal. Replacing one final point by another
    changes the optimal assignment along one shortest alternating path.
    """

    def __init__(self, setting: Setting) -> None:
        self.metric = setting.metric
        self.starts = range(setting.k)
        self.stops = list(setting.servers)  # The point of each stop.
        self.goals = list(setting.servers)  # The point of each goal.
        self.goal_of = list(self.starts)  # The goal that each stop supplies.
        # For each goal, the stops that may supply it, or None if it is final.
        self.suppliers: list[Servers | None] = [None] * setting.k
        # The latest stop at each point. Some optimal solution moves only on a miss, so earlier
        # stops at the point are not needed.
        self.latest: dict[int, int] = {}
        # For each final point, the (stop, goal) pairs to reassign if its server is the one to move.
        self.path_to: dict[int, list[tuple[int, int]]] = {}

    def after_moving(self, servers: Servers, at: int) -> dict[int, Number]:
        dist, open_stops = cache(self.metric.dist), (*self.starts, *self.latest.values())
        new = len(self.goals)
        goals, suppliers = [*self.goals, at], [*self.suppliers, None]
        # Bellman-Ford: extra[goal] is the least increase in cost if `new` is supplied and this goal
        # no longer is.
        extra, taken_by = {new: ZERO}, {}
        queue, queued = deque([new]), {new}
        while queue:
            goal = queue.popleft()
            queued.remove(goal)
            for stop in suppliers[goal] or open_stops:
                displaced, point = self.goal_of[stop], self.stops[stop]
                rise = extra[goal] + dist(point, goals[goal]) - dist(point, goals[displaced])
                if displaced not in extra or rise < extra[displaced]:
                    extra[displaced], taken_by[displaced] = rise, (stop, goal)
                    if displaced not in queued:
                        queued.add(displaced)
                        queue.append(displaced)

        final = {goals[goal]: goal for goal in range(new) if suppliers[goal] is None}
        self.path_to = {}
        for point, goal in final.items():
            self.path_to[point] = path = [taken_by[goal]]
            while path[-1][1] != new:
                path.append(taken_by[path[-1][1]])
        return {point: extra[goal] for point, goal in final.items()}

    def record(self, server: int, at: int) -> None:
        if server == at:
            served = next(
                goal
                for goal in reversed(range(len(self.goals)))
                if self.suppliers[goal] is None and self.goals[goal] == at
            )
        else:
            # The new goal reuses the index of the final point that the server leaves.
            served = self.goal_of[self.path_to[server][0][0]]
            for stop, goal in self.path_to[server]:
                self.goal_of[stop] = served if goal == len(self.goals) else goal
            self.goals[served] = at
        # Goal `served` stands for the request from here on. The request is also a new stop, which
        # supplies a new final goal at the same point.
        self.suppliers[served] = (*self.starts, *self.latest.values())
        self.latest[at] = len(self.stops)
        self.stops.append(at)
        self.goal_of.append(len(self.goals))
        self.goals.append(at)
        self.suppliers.append(None)

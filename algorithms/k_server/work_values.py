"""Two ways to keep the work function of a k-server input.

`after_moving(servers, at)` gives, for each server, the work function of the configuration in which
it has moved to `at`, all up to one constant. `record(server, at)` then takes in the request, which
that server served. The configurations hold `at`, so the request does not change their values.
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
    place = servers.index(source)
    return tuple(sorted((*servers[:place], to, *servers[place + 1 :])))


class WorkTable:
    """Every value, less the smallest. On a finite metric there are finitely many such tables."""

    def __init__(self, setting: Setting) -> None:
        self.metric = metric = setting.metric
        # Before any request, it is the cheapest way there. Add the servers one at a time.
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
        old, way = self.values, [self.metric.dist(at, point) for point in range(self.metric.n)]
        new = {
            servers: value
            if at in servers
            else min(old[_moved(servers, s, at)] + way[s] for s in servers)
            for servers, value in old.items()
        }
        least = min(new.values())
        self.values = {servers: value - least for servers, value in new.items()}

    def __deepcopy__(self, memo: dict[int, Any]) -> "WorkTable":
        return shallow(self)


class WorkAssignment:
    """One optimal solution that ends in the algorithm's configuration, as an assignment.

    A stop is a start or a request. From each stop a server leaves for one goal: a later request, or
    a point of the final configuration. Swapping one final point for another changes the optimal
    assignment along one shortest alternating path.
    """

    def __init__(self, setting: Setting) -> None:
        self.metric = setting.metric
        self.starts = range(setting.k)
        self.stops = list(setting.servers)  # The point of each stop.
        self.goals = list(setting.servers)  # The point of each goal.
        self.goal_of = list(self.starts)  # For each stop.
        # For each goal, the stops that may supply it, or None if it is final.
        self.suppliers: list[Servers | None] = [None] * setting.k
        # Some optimal solution moves only on a miss, so earlier stops at a point are not needed.
        self.latest: dict[int, int] = {}
        self.path_to: dict[int, list[tuple[int, int]]] = {}

    def after_moving(self, servers: Servers, at: int) -> dict[int, Number]:
        dist, open_stops = cache(self.metric.dist), (*self.starts, *self.latest.values())
        new = len(self.goals)
        goals, suppliers = [*self.goals, at], [*self.suppliers, None]
        # extra[goal] is the least rise in cost if `new` is supplied and this goal no longer is.
        extra, taken_by = {new: ZERO}, {}
        queue, queued = deque([new]), {new}
        while queue:
            queued.remove(goal := queue.popleft())
            for stop in suppliers[goal] or open_stops:
                loser, point = self.goal_of[stop], self.stops[stop]
                rise = extra[goal] + dist(point, goals[goal]) - dist(point, goals[loser])
                if loser not in extra or rise < extra[loser]:
                    extra[loser], taken_by[loser] = rise, (stop, goal)
                    if loser not in queued:
                        queued.add(loser)
                        queue.append(loser)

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
            # The final point that is given up lends its number to the new goal.
            served = self.goal_of[self.path_to[server][0][0]]
            for stop, goal in self.path_to[server]:
                self.goal_of[stop] = served if goal == len(self.goals) else goal
            self.goals[served] = at
        # That goal becomes the request, and the request a stop that supplies the final point.
        self.suppliers[served] = (*self.starts, *self.latest.values())
        self.latest[at] = len(self.stops)
        self.stops.append(at)
        self.goal_of.append(len(self.goals))
        self.goals.append(at)
        self.suppliers.append(None)

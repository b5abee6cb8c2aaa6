"""The offline optimum, by a dynamic program over the configurations."""

import math
from collections.abc import Sequence
from operator import eq

import numpy as np

from arena.base.numbers import Number
from arena.model.solutions import Act, Plan
from arena.problems.generalized_k_server.model import Configuration, Request, Setting

# The limits of the dynamic program. A cell is a configuration at one request, and takes a byte.
MAX_CELLS = 400_000_000
MAX_CONFIGURATIONS = 5_000_000

# In the table of choices: the configuration already covers the request.
_STAY = -1
# The budget of the lower bound's search, for each segment of requests.
_SEARCH_STEPS = 20_000


def solve(setting: Setting, requests: Sequence[Request]) -> Plan:
    """Return an optimal solution or, if the table is too large, a good one and a lower bound.

    The exact method takes time O(k * requests * configurations), where configurations use only the
    start points and the points that are requested.
    """
    targets = [request.at for request in requests]
    # The start comes first in each space, so it is configuration (0, ..., 0).
    spaces = [list(dict.fromkeys(column)) for column in zip(setting.start, *targets, strict=True)]
    if any(len(space) == 1 for space in spaces):
        return Plan([])  # That server covers every request without moving.
    states = math.prod(map(len, spaces))
    if states > MAX_CONFIGURATIONS or states * len(targets) > MAX_CELLS:
        return Plan(_furthest_reach(setting, targets), _forced_moves(setting, targets))
    numbers = [{point: index for index, point in enumerate(space)} for space in spaces]
    coded = [tuple(n[point] for n, point in zip(numbers, at, strict=True)) for at in targets]
    servers = _serving_servers([len(space) for space in spaces], coded)
    return Plan(_lazy_moves(setting, targets, servers))


def _serving_servers(shape: list[int], targets: list[Configuration]) -> list[int]:
    """Return, for each request, a server that covers it in an optimal solution.

    `work[c]` is the work function: the least cost of serving the requests so far and ending in
    configuration c. It is unchanged if c covers the next request. Otherwise one server stands on
    its requested point, and then moves to its point in c at a cost of 1.
    """
    work = np.zeros(shape, np.int32)
    for axis in range(len(shape)):
        work[(slice(None),) * axis + (slice(1, None),)] += 1
    choices = []
    for at in targets:
        # Plane i holds the configurations in which server i covers the request.
        planes = [(slice(None),) * axis + (slice(p, p + 1),) for axis, p in enumerate(at)]
        best, choice = np.full(shape, 2**30, np.int32), np.empty(shape, np.int8)
        for axis, plane in enumerate(planes):
            through = work[plane] + 1
            choice[through < best] = axis
            np.minimum(best, through, out=best)
        for plane in planes:
            best[plane], choice[plane] = work[plane], _STAY
        work = best
        choices.append(choice)

    # Trace the choices back from the cheapest final configuration.
    where = [int(point) for point in np.unravel_index(work.argmin(), shape)]
    servers = []
    for at, choice in zip(reversed(targets), reversed(choices), strict=True):
        if (axis := int(choice[tuple(where)])) != _STAY:
            where[axis] = at[axis]
        servers.append(list(map(eq, where, at)).index(True))
    return servers[::-1]


def _lazy_moves(setting: Setting, targets: list[Configuration], servers: list[int]) -> list[Act]:
    """Return the moves that serve each request with its given server."""
    where, acts = list(setting.start), []
    for after, (at, server) in enumerate(zip(targets, servers, strict=True), 1):
        if where[server] != at[server]:
            where[server] = at[server]
            acts.append(Act(after, None, ("move", server, at[server])))
    return acts


def _furthest_reach(setting: Setting, targets: list[Configuration]) -> list[Act]:
    """Return a heuristic solution: on a miss, the move that delays the next miss most."""
    where, acts = list(setting.start), []

    def next_miss(index: int, server: int) -> int:
        moved = [*where[:server], targets[index][server], *where[server + 1 :]]
        later = range(index, len(targets))
        return next((j for j in later if not any(map(eq, moved, targets[j]))), len(targets))

    for index, at in enumerate(targets):
        if not any(map(eq, where, at)):
            server = max(range(setting.k), key=lambda server: next_miss(index, server))
            where[server] = at[server]
            acts.append(Act(index + 1, None, ("move", server, at[server])))
    return acts


def _forced_moves(setting: Setting, targets: list[Configuration]) -> Number:
    """Return a lower bound on OPT.

    It cuts the requests into consecutive segments, and counts those that no single configuration
    covers. Each of them forces a move.
    """
    forced, start = 0, 0
    fixed: list[tuple[int | None, ...]] = [setting.start]
    while start < len(targets):
        # A depth-first search over partial configurations, in which None is a server that is not
        # placed yet. Each is stacked with the index up to which it covers the requests.
        stack, furthest, steps = [(start, pattern) for pattern in fixed], start, 0
        while stack and furthest < len(targets) and steps < _SEARCH_STEPS:
            index, pattern = stack.pop()
            steps += 1
            while index < len(targets) and any(map(eq, pattern, targets[index])):
                index += 1
            furthest = max(furthest, index)
            if index == len(targets):
                break
            for server, point in enumerate(pattern):
                if point is None:
                    chosen = (*pattern[:server], targets[index][server], *pattern[server + 1 :])
                    stack.append((index, chosen))
        if stack:  # A search that is cut short proves nothing about its segment.
            start = max(furthest, start + 1)
        else:
            if furthest < len(targets):
                forced += 1
            start = furthest
        fixed = [(None,) * setting.k]
    return Number(forced)

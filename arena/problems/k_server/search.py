"""How the search varies a k-server input, and the work function for the exact solver."""

import math
from collections.abc import Mapping, Sequence
from random import Random
from typing import Any

import numpy as np

from arena.base.errors import InputError
from arena.base.numbers import ONE, ZERO, Number, scaled
from arena.model.instance import Instance
from arena.model.metrics import Uniform
from arena.model.problem import Search
from arena.model.work_functions import Work
from arena.problems.k_server.model import Request, Setting
from arena.toolkit.mutations import spaces
from arena.toolkit.mutations.parent import Parent
from arena.toolkit.mutations.sequences import sequence_mutations

# The optimum on a metric that is not uniform is a flow, which is slow with many servers.
_MAX_SCALE_OF_ANY_METRIC = 12
_MAX_SCALE_OF_A_FLOW = 16


def _new_request(parent: Parent, place: int) -> Request:
    """Choose a request to put at index `place`.

    It is the point that a server of the algorithm last left, an uncovered point, or any point.
    """
    rng, servers, vacated = parent.rng, list(parent.setting.servers), []
    for after, _, (_, source, to) in parent.acts:
        if after <= place:
            servers[servers.index(source)] = to
            vacated = [source]
    points = [rng.integer(0, parent.setting.metric.n - 1) for _ in range(8)]
    uncovered = [point for point in points if point not in servers]
    return Request(rng.choice([*vacated, *vacated, *uncovered[:1], points[0]]))


def _request_elsewhere(parent: Parent) -> Instance | None:
    """Insert or replace one request, at a point that may be new to the metric."""
    requests, place = list(parent.requests), parent.random_index()
    metric, at = spaces.choose_point(parent, parent.setting.metric, requests[place].at)
    requests[place : place + parent.rng.integer(0, 1)] = [Request(at)]
    return spaces.tidy(parent, metric, requests)


def _copy_at_another_scale(parent: Parent) -> Instance | None:
    """Append a block of requests again, on a scaled copy of its points."""
    start, end = parent.block()
    points = [request.at for request in parent.requests[start:end]]
    anchor = parent.rng.choice(parent.requests).at
    metric, moved = spaces.with_copy(parent, parent.setting.metric, points, parent.factor(), anchor)
    return spaces.tidy(parent, metric, parent.requests + [Request(moved[at]) for at in points])


def _move_a_start(parent: Parent) -> Instance | None:
    """Move the start of one server to a point where no other starts."""
    servers, rng = list(parent.setting.servers), parent.rng
    point = rng.integer(0, parent.setting.metric.n - 1)
    if not parent.may_change() or point in servers:
        return None
    servers[rng.integer(0, len(servers) - 1)] = point
    return parent.child(parent.requests, parent.setting.with_own_points(servers))


def first_visits(setting: Setting, requests: Sequence[Request]) -> Number:
    """Return a lower bound on OPT that is cheap to compute.

    When a point is first requested, a server must come to it from a start point or from a point
    that was requested earlier.
    """
    seen, total = set(setting.servers), ZERO
    for request in requests:
        if request.at not in seen:
            total += min(setting.metric.dist(point, request.at) for point in seen)
            seen.add(request.at)
    return total


def work(setting: Setting, cells: int) -> Work:
    """Build the work function's table over the configurations that lazy algorithms reach.

    A lazy algorithm moves only on a miss. Raises InputError if the table would have more than
    `cells` entries.
    """
    n, k = setting.metric.n, setting.k
    if math.comb(n, min(n, k)) * n * k > cells or n * n > cells:
        raise InputError(f"{k} servers on {n} points have too many configurations to solve")
    scale, *lengths = scaled(
        [ONE, *(setting.metric.dist(a, b) for a in range(n) for b in range(n))]
    )
    # A breadth-first search numbers the configurations: `found` grows while the loop runs.
    start = tuple(sorted(setting.servers))
    found, number = [start], {start: 0}
    sources, extras = [], []
    for servers in found:
        for at in range(n):
            for i, point in enumerate(servers):
                if at in servers:
                    covering, length = servers, 0
                else:
                    covering = tuple(sorted((*servers[:i], at, *servers[i + 1 :])))
                    length = lengths[point * n + at]
                if covering not in number:
                    number[covering] = len(found)
                    found.append(covering)
                sources.append(number[covering])
                extras.append(length)
        if len(sources) > cells:
            raise InputError(f"{k} servers on {n} points have too many configurations to solve")
    dtype = np.int64 if 4 * k * max(lengths) < 2**62 else object
    source = np.array(sources, np.intp).reshape(len(found), n, k).swapaxes(0, 1)
    extra = np.array(extras, dtype).reshape(len(found), n, k).swapaxes(0, 1)

    # The initial work function is the distance from the start, found by Bellman-Ford.
    values = np.full(len(found), 2 * k * max(lengths), dtype)
    values[0] = 0
    while True:
        relaxed = values.copy()
        np.minimum.at(relaxed, source, values[None, :, None] + extra)
        if (relaxed == values).all():
            return Work([Request(at) for at in range(n)], values, source, extra, Number(1, scale))
        values = relaxed


def larger_sizes(rng: Random, scale: int, fixed: Mapping[str, Any]) -> dict[str, Any] | None:
    """Return `scale` servers, mostly on one point more. If k is fixed, add points instead."""
    sizes: dict[str, Any] = {}
    metric = fixed.get("metric", "any")
    if scale > _MAX_SCALE_OF_ANY_METRIC and metric == "any":
        sizes["metric"] = metric = "uniform"
    if scale > _MAX_SCALE_OF_A_FLOW and metric != "uniform":
        return None
    if "k" in fixed:
        return None if "n" in fixed else sizes | {"n": fixed["k"] + scale}
    if "n" in fixed:
        return sizes | {"k": scale} if scale < fixed["n"] else None
    return sizes | {"k": scale, "n": scale + rng.choice((1, 1, 1, 2, scale // 2, scale + 2))}


def opt_work(setting: Setting, requests: int) -> int:
    """Belady's rule is linear, while the flow makes k passes over all its arcs."""
    if isinstance(setting.metric, Uniform):
        return requests
    return requests * (2 + (setting.metric.n + setting.k) * setting.k // 5)


# A mutation that is listed twice is chosen twice as often.
SEARCH = Search(
    [
        *sequence_mutations(_new_request),
        spaces.change_distance,
        spaces.change_distance,
        _request_elsewhere,
        _copy_at_another_scale,
        _move_a_start,
        spaces.change_kind_or_scale,
    ],
    lower_bound=first_visits,
    work=work,
    larger_sizes=larger_sizes,
    is_served=lambda servers, request: request.at in servers,
    opt_work=opt_work,
)

"""How the search varies a k-server input, and the work function for the exact solver."""

import math
from collections.abc import Sequence

import numpy as np

from arena.base.errors import InputError
from arena.base.numbers import ONE, ZERO, Number, scaled
from arena.model.instance import Instance
from arena.model.problem import Search
from arena.model.work_functions import Work
from arena.problems.k_server.model import Request, Setting
from arena.toolkit.mutations import spaces
from arena.toolkit.mutations.parent import Parent
from arena.toolkit.mutations.sequences import sequence_mutations


def _fresh(parent: Parent, place: int) -> Request:
    """The point that a server last left, one that none stands on, or any."""
    rng, servers, left = parent.rng, list(parent.setting.servers), []
    for after, _, (_, source, to) in parent.acts:
        if after <= place:
            servers[servers.index(source)] = to
            left = [source]
    points = [rng.integer(0, parent.setting.metric.n - 1) for _ in range(8)]
    uncovered = [point for point in points if point not in servers]
    return Request(rng.choice([*left, *left, *uncovered[:1], points[0]]))


def _request_elsewhere(parent: Parent) -> Instance | None:
    requests, place = list(parent.requests), parent.place()
    metric, at = spaces.some_point(parent, parent.setting.metric, requests[place].at)
    requests[place : place + parent.rng.integer(0, 1)] = [Request(at)]
    return spaces.tidy(parent, metric, requests)


def _copy_at_another_scale(parent: Parent) -> Instance | None:
    start, end = parent.block()
    points = [request.at for request in parent.requests[start:end]]
    anchor = parent.rng.choice(parent.requests).at
    metric, moved = spaces.with_copy(parent, parent.setting.metric, points, parent.factor(), anchor)
    return spaces.tidy(parent, metric, parent.requests + [Request(moved[at]) for at in points])


def _move_a_start(parent: Parent) -> Instance | None:
    servers, rng = list(parent.setting.servers), parent.rng
    point = rng.integer(0, parent.setting.metric.n - 1)
    if not parent.may_change() or point in servers:
        return None
    servers[rng.integer(0, len(servers) - 1)] = point
    return parent.child(parent.requests, parent.setting.with_own_points(servers))


def first_visits(setting: Setting, requests: Sequence[Request]) -> Number:
    """A lower bound on OPT: some server comes to each new point, from one seen before."""
    seen, total = set(setting.servers), ZERO
    for request in requests:
        if request.at not in seen:
            total += min(setting.metric.dist(point, request.at) for point in seen)
            seen.add(request.at)
    return total


def work(setting: Setting, cells: int) -> Work:
    """Over the configurations that moving only on a miss can reach."""
    n, k = setting.metric.n, setting.k
    if math.comb(n, min(n, k)) * n * k > cells or n * n > cells:
        raise InputError(f"{k} servers on {n} points have too many configurations to solve")
    whole, *lengths = scaled(
        [ONE, *(setting.metric.dist(a, b) for a in range(n) for b in range(n))]
    )
    found, number = [tuple(sorted(setting.servers))], {tuple(sorted(setting.servers)): 0}
    sources, extras = [], []
    for servers in found:
        for at in range(n):
            for i, point in enumerate(servers):
                covers = (
                    servers
                    if at in servers
                    else tuple(sorted((*servers[:i], at, *servers[i + 1 :])))
                )
                if number.setdefault(covers, len(found)) == len(found):
                    found.append(covers)
                sources.append(number[covers])
                extras.append(0 if at in servers else lengths[point * n + at])
        if len(sources) > cells:
            raise InputError(f"{k} servers on {n} points have too many configurations to solve")
    kind = np.int64 if 4 * k * max(lengths) < 2**62 else object
    source = np.array(sources, np.intp).reshape(len(found), n, k).swapaxes(0, 1)
    extra = np.array(extras, kind).reshape(len(found), n, k).swapaxes(0, 1)

    # At the start it is the cheapest way to each configuration.
    values = np.full(len(found), 2 * k * max(lengths), kind)
    values[0] = 0
    while True:
        nearer = values.copy()
        np.minimum.at(nearer, source, values[None, :, None] + extra)
        if (nearer == values).all():
            return Work([Request(at) for at in range(n)], values, source, extra, Number(1, whole))
        values = nearer


SEARCH = Search(
    [
        *sequence_mutations(_fresh),
        *[spaces.change_distance] * 2,
        *[_request_elsewhere, _copy_at_another_scale, _move_a_start],
        spaces.change_kind_or_scale,
    ],
    lower_bound=first_visits,
    work=work,
)

"""How the search varies a generalized k-server input, and the work function for the solver."""

import math
from collections.abc import Mapping
from itertools import product
from random import Random
from typing import Any

import numpy as np

from arena.base.errors import InputError
from arena.base.numbers import ONE
from arena.model.instance import Instance
from arena.model.problem import Search
from arena.model.work_functions import Work
from arena.problems.generalized_k_server.model import Configuration, Request, Setting
from arena.toolkit.mutations.parent import Parent
from arena.toolkit.mutations.sequences import sequence_mutations

# The optimum is exponential in k.
_MAX_GROWN_K = 8


def _other_point(parent: Parent, space: int, point: int) -> int:
    """Choose a random point of the space that differs from `point`."""
    size: int = parent.setting.sizes[space]
    return (point + parent.rng.integer(1, size - 1)) % size


def _new_request(parent: Parent, place: int) -> Request:
    """Choose a request for index `place`: mostly one that the algorithm's servers miss."""
    if parent.rng.random() < 0.3:
        return Request(tuple(parent.rng.integer(0, size - 1) for size in parent.setting.sizes))
    servers = list(parent.setting.start)
    for after, _, (_, server, to) in parent.acts:
        if after <= place:
            servers[server] = to
    return Request(tuple(_other_point(parent, space, point) for space, point in enumerate(servers)))


def _change_one_point(parent: Parent) -> Instance | None:
    """Change one request's point in one space."""
    requests, place = list(parent.requests), parent.random_index()
    at, space = list(requests[place].at), parent.rng.integer(0, parent.setting.k - 1)
    at[space] = _other_point(parent, space, at[space])
    requests[place] = Request(tuple(at))
    return parent.child(requests)


def _resize(parent: Parent) -> Instance | None:
    """Add a point to one space, or remove its last point."""
    sizes, space = list(parent.setting.sizes), parent.rng.integer(0, parent.setting.k - 1)
    sizes[space] += parent.rng.choice((-1, 1))
    if not parent.may_change("n") or not 2 <= sizes[space] <= 4:
        return None

    def fitted(points: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(point % size for point, size in zip(points, sizes, strict=True))

    setting = Setting(tuple(sizes), fitted(parent.setting.start))
    return parent.child([Request(fitted(request.at)) for request in parent.requests], setting)


def work(setting: Setting, cells: int) -> Work:
    """Build the work function's table over all configurations.

    Raises InputError if the table would have more than `cells` entries.
    """
    if math.prod(setting.sizes) ** 2 * setting.k > cells:
        raise InputError(f"spaces of sizes {list(setting.sizes)} are too large to solve")
    points = list(product(*map(range, setting.sizes)))
    table = np.array(points)
    stride = np.array([math.prod(setting.sizes[i + 1 :]) for i in range(setting.k)])
    # Indexed by request, configuration and server: the requested point minus the server's point.
    offsets = table[:, None, :] - table[None, :, :]
    missed = (offsets != 0).all(axis=2, keepdims=True)
    sources = np.arange(len(points))[None, :, None] + offsets * stride * missed
    values = (table != setting.start).sum(axis=1)
    return Work(list(map(Request, points)), values, sources, missed * np.ones_like(offsets), ONE)


def larger_sizes(rng: Random, scale: int, fixed: Mapping[str, Any]) -> dict[str, Any] | None:
    """Return `scale` servers, on spaces of two points unless their size is fixed."""
    if "k" in fixed or scale > _MAX_GROWN_K:
        return None
    return {"k": scale, "n": fixed.get("n", 2)}


def is_served(servers: Configuration, request: Request) -> bool:
    return any(server == point for server, point in zip(servers, request.at, strict=True))


def opt_work(setting: Setting, requests: int) -> int:
    """Each request updates a table with an entry for every configuration."""
    return requests * setting.k * (2 + math.prod(setting.sizes) // 500)


SEARCH = Search(
    [*sequence_mutations(_new_request), _change_one_point, _resize],
    work=work,
    larger_sizes=larger_sizes,
    is_served=is_served,
    opt_work=opt_work,
)

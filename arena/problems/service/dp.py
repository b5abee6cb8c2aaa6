"""The exact optimum: a DP over the arrival instants, on pending requests and server positions."""

import math
import time
from array import array
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from arena.base.numbers import ZERO, Number
from arena.model.solutions import Act
from arena.problems.service.dp_step import play_instant
from arena.problems.service.windows import Window, WindowInstance, nearest
from arena.toolkit.compiled import Compiled

_PLAY = Compiled(play_instant)
# How many steps of the budget are taken by a step on big integers, and by a number in a table.
_BIG_STEP = 4
_TABLE_STEP = 12
# More steps than a second holds, compiled or on big integers.
_STEPS_A_SECOND = 100_000_000
_MAX_TRAIL = 30_000_000
_MAX_PAIRS = 200_000


class _Trail(NamedTuple):
    """What is kept of an instant, to trace the solution back."""

    spots: list[int]
    targets: list[int]
    kept: Sequence[int]
    origins: Sequence[int]


def by_states(
    task: WindowInstance, budget: float, stop: float, ceiling: Number | None = None
) -> list[Act] | None:
    """An optimal solution, or None after `budget` steps or at the time `stop`.

    `ceiling` is a cost that some solution does not exceed.
    """
    points = {window.at for window in task.windows}
    if min(len(task.servers), len(points)) * len(points) > _MAX_PAIRS:
        return None
    # No two servers that serve end on one point, so the nearest few are enough.
    servers = [task.servers[i] for i in nearest(task, task.servers, points, len(points))]
    ceiling = _greedy_cost(task, servers) if ceiling is None else ceiling
    arriving: dict[int, list[Window]] = defaultdict(list)
    for window in task.windows:
        arriving[window.first].append(window)
    twins = _twins(task, points, servers)

    k, spots = len(servers), sorted(set(servers))
    bits, standing, scale = len(spots).bit_length(), spots, 1
    keys = [sum(spots.index(at) << place * bits for place, at in enumerate(sorted(servers)))]
    costs = [0]
    # At each point the requests that may be pending, newest first, with what they have cost.
    queues: dict[int, list[tuple[Window, Number]]] = {}
    layout: dict[int, tuple[int, int]] = {}
    trails: list[_Trail] = []
    room = _MAX_TRAIL
    for instant in range(len(task.times)):
        fresh: dict[int, list[tuple[Window, Number]]] = defaultdict(list)
        for window in arriving.get(instant, ()):
            fresh[window.at].append((window, ZERO))
        for at, queue in fresh.items():
            queues[at] = queue + queues.get(at, [])
        targets, old_spots, old_bits, old_layout = sorted(queues), spots, bits, layout
        spots = sorted({*standing, *targets})
        if len(spots) * len(targets) > _MAX_PAIRS:
            return None
        place = {at: spot for spot, at in enumerate(spots)}
        bits, layout = len(spots).bit_length(), {}

        fields: list[int] = []
        charges: list[Number | None] = []
        width = k * bits
        latest_twin: dict[int, int] = {}
        for target, at in enumerate(targets):
            size = len(queues[at]).bit_length()
            layout[at], width = (width, (1 << size) - 1), width + size
            fields += place[at], *layout[at], *old_layout.get(at, (0, 0))
            fields += len(fresh.get(at, ())), len(charges), latest_twin.get(twins[at], -1)
            latest_twin[twins[at]] = target
            charges += _wait(task, queues[at], instant)
            if not queues[at]:
                del queues[at]
        lengths = [task.dist(spot, at) for spot in spots for at in targets]

        finer = math.lcm(scale, *{int(x.denominator) for x in (*lengths, *charges) if x})
        if finer != scale:
            costs, scale = [cost * (finer // scale) for cost in costs], finer
        most = int(ceiling * scale)
        tables = (
            keys,
            costs,
            [place.get(at, 0) for at in old_spots],
            fields,
            [most + 1 if x is None or x > ceiling else int(x * scale) for x in charges],
            [most + 1 if x > ceiling else int(x * scale) for x in lengths],
        )
        # The last instant's keys are read here too.
        fits = (
            max(width, max(keys).bit_length(), ((most + 1) * (len(targets) + 2)).bit_length()) < 63
        )
        weight = 1 if fits else _BIG_STEP + (width + most.bit_length()) // 1000
        budget -= (len(lengths) + len(charges)) * (_TABLE_STEP + weight)
        limit = min(budget, (stop - time.monotonic()) * _STEPS_A_SECOND) / weight
        sizes = k, old_bits, bits, len(spots), most
        steps, keys, costs, kept, used, origins = _play(tables, sizes, int(limit), fits)
        budget, room = budget - steps * weight, room - len(origins) - len(kept)
        if steps > limit or room < 0:
            return None
        standing = [at for at, taken in zip(spots, used, strict=True) if taken]
        trails.append(_Trail(spots, targets, array("q", kept), array("q", origins)))
    return _traced(task, trails, costs.index(min(costs)))


def _play(tables: Sequence[list[int]], sizes: Sequence[int], limit: int, fits: bool) -> Any:
    """Both ways give the same answer in the same number of steps."""
    if not fits:
        return _PLAY.plain(*tables, *sizes, limit)
    if patience := _PLAY.patience:
        outcome = _PLAY.plain(*tables, *sizes, min(limit, patience))
        _PLAY.plain_steps += outcome[0]
        if outcome[0] <= patience or limit <= patience:
            return outcome
    return _PLAY(*(np.array(table, np.int64) for table in tables), *sizes, limit)


def _wait(
    task: WindowInstance, queue: list[tuple[Window, Number]], instant: int
) -> list[Number | None]:
    """Take a queue to the next instant, and say what that costs if 0, 1, ... of it are pending.

    None stands for a count that may not go on waiting.
    """
    total = ZERO
    charges: list[Number | None] = [total]
    for place, (window, paid) in enumerate(queue):
        if window.last == instant:
            charges += [None] * (len(queue) - place)
            del queue[place:]
            break
        if window.delay is not None:
            due = task.waiting(window, instant + 1)
            total, queue[place] = total + due - paid, (window, due)
        charges.append(total)
    return charges


def _greedy_cost(task: WindowInstance, servers: Sequence[int]) -> Number:
    """Of sending the nearest server to each request at once."""
    standing, total = list(servers), ZERO
    for window in task.windows:
        away = [task.dist(at, window.at) for at in standing]
        total += (least := min(away))
        standing[away.index(least)] = window.at
    return total


def _twins(task: WindowInstance, points: set[int], servers: Sequence[int]) -> dict[int, int]:
    """For each point, one that stands for all with the same requests and the same distances.

    Where two twins have the same requests pending, it is enough to try the first.
    """
    requests = defaultdict(list)
    for window in task.windows:
        requests[window.at].append(window[1:])
    twins = {at: at for at in points}
    if len(points) ** 2 > _MAX_PAIRS:
        return twins
    kinds: dict[object, list[int]] = defaultdict(list)
    everywhere, dist = points.union(servers), task.dist
    for at, listed in requests.items():
        kind = kinds[tuple(listed)]
        for other in kind:
            if all(dist(at, to) == dist(other, to) for to in everywhere if to not in (at, other)):
                twins[at] = other
                break
        else:
            kind.append(at)
    return twins


def _traced(task: WindowInstance, trails: list[_Trail], best: int) -> list[Act]:
    acts = []
    for instant, (spots, targets, kept, origins) in reversed(list(enumerate(trails))):
        origin = origins[kept[best]]
        while origin >= 0:
            rest, target = divmod(origin, len(targets))
            state, spot = divmod(rest, len(spots))
            acts.append(task.move(instant, spots[spot], targets[target]))
            origin = origins[state]
        best = -1 - origin
    return acts[::-1]

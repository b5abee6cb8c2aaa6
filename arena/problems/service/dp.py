"""Computes the exact optimum by a dynamic program (DP) over the arrival instants.

A state consists of the positions of the servers and the number of pending requests at each point.
This module turns each instant into tables of integers, passes them to `dp_step`, and at the end
traces an optimal solution back. `dp_step` defines the terms spot and target.
"""

import math
from array import array
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from arena.base.numbers import ZERO, Number
from arena.base.time_limits import solver_clock
from arena.model.solutions import Act
from arena.problems.service.dp_step import dp_step
from arena.problems.service.windows import Window, WindowInstance, nearest
from arena.toolkit.compiled import Compiled

_STEP = Compiled(dp_step)
# What the budget is charged for one step on big integers, and for one entry of a table.
_BIG_STEP = 4
_TABLE_STEP = 12
# An overestimate of the budget that one second uses up, compiled or on big integers.
_STEPS_A_SECOND = 100_000_000
# Limits on memory: the numbers kept for tracing back, and the entries of a distance table.
_MAX_RECORDED = 30_000_000
_MAX_PAIRS = 200_000


class _Record(NamedTuple):
    """What is kept of one instant, to trace the solution back."""

    spots: list[int]
    targets: list[int]
    kept: Sequence[int]
    origins: Sequence[int]


def by_states(
    instance: WindowInstance, budget: float, stop: float, upper: Number | None = None
) -> list[Act] | None:
    """Return an optimal solution, or None if the DP gives up.

    It gives up after `budget` steps, at the time `stop` of `solver_clock`, or when it would need
    too much memory. `upper` is an upper bound on OPT, used for pruning. By default it is the cost
    of a greedy solution.
    """
    points = {window.at for window in instance.windows}
    if min(len(instance.servers), len(points)) * len(points) > _MAX_PAIRS:
        return None
    # No two servers that move need to end on the same point. So at most len(points) servers move,
    # and it is enough to keep that many of the nearest to each point.
    servers = [
        instance.servers[i] for i in nearest(instance, instance.servers, points, len(points))
    ]
    if upper is None:
        upper = _greedy_cost(instance, servers)
    arriving: dict[int, list[Window]] = defaultdict(list)
    for window in instance.windows:
        arriving[window.first].append(window)
    twins = _twins(instance, points, servers)

    k, spots = len(servers), sorted(set(servers))
    bits, occupied, scale = len(spots).bit_length(), spots, 1
    keys = [sum(spots.index(at) << place * bits for place, at in enumerate(sorted(servers)))]
    costs = [0]
    # For each point, the requests that may be pending, newest first, with their delay so far.
    queues: dict[int, list[tuple[Window, Number]]] = {}
    # For each target, the shift and the mask that extract its pending count from a state's key.
    layout: dict[int, tuple[int, int]] = {}
    records: list[_Record] = []
    room = _MAX_RECORDED
    for instant in range(len(instance.times)):
        arrivals: dict[int, list[tuple[Window, Number]]] = defaultdict(list)
        for window in arriving.get(instant, ()):
            arrivals[window.at].append((window, ZERO))
        for at, queue in arrivals.items():
            queues[at] = queue + queues.get(at, [])
        targets, old_spots, old_bits, old_layout = sorted(queues), spots, bits, layout
        spots = sorted({*occupied, *targets})
        if len(spots) * len(targets) > _MAX_PAIRS:
            return None
        place = {at: spot for spot, at in enumerate(spots)}
        bits, layout = len(spots).bit_length(), {}

        # Describe each target by the eight numbers that `dp_step` expects.
        fields: list[int] = []
        charges: list[Number | None] = []
        width = k * bits
        latest_twin: dict[int, int] = {}
        for target, at in enumerate(targets):
            size = len(queues[at]).bit_length()
            layout[at], width = (width, (1 << size) - 1), width + size
            fields += place[at], *layout[at], *old_layout.get(at, (0, 0))
            fields += len(arrivals.get(at, ())), len(charges), latest_twin.get(twins[at], -1)
            latest_twin[twins[at]] = target
            charges += _advance_queue(instance, queues[at], instant)
            if not queues[at]:
                del queues[at]
        lengths = [instance.dist(spot, at) for spot in spots for at in targets]

        # Scale all costs to integers. Whatever exceeds the upper bound is capped just above it.
        new_scale = math.lcm(scale, *{int(x.denominator) for x in (*lengths, *charges) if x})
        if new_scale != scale:
            costs, scale = [cost * (new_scale // scale) for cost in costs], new_scale
        scaled_upper = int(upper * scale)
        tables = (
            keys,
            costs,
            [place.get(at, 0) for at in old_spots],
            fields,
            [scaled_upper + 1 if x is None or x > upper else int(x * scale) for x in charges],
            [scaled_upper + 1 if x > upper else int(x * scale) for x in lengths],
        )
        # The compiled step needs every number to fit in int64, including the previous keys.
        largest_cost = (scaled_upper + 1) * (len(targets) + 2)
        fits = max(width, max(keys).bit_length(), largest_cost.bit_length()) < 63
        weight = 1 if fits else _BIG_STEP + (width + scaled_upper.bit_length()) // 1000
        budget -= (len(lengths) + len(charges)) * (_TABLE_STEP + weight)
        limit = min(budget, (stop - solver_clock()) * _STEPS_A_SECOND) / weight
        sizes = k, old_bits, bits, len(spots), scaled_upper
        steps, keys, costs, kept, used, origins = _run_step(tables, sizes, int(limit), fits)
        budget, room = budget - steps * weight, room - len(origins) - len(kept)
        if steps > limit or room < 0:
            return None
        occupied = [at for at, taken in zip(spots, used, strict=True) if taken]
        records.append(_Record(spots, targets, array("q", kept), array("q", origins)))
    return _trace_back(instance, records, costs.index(min(costs)))


def _run_step(tables: Sequence[list[int]], sizes: Sequence[int], limit: int, fits: bool) -> Any:
    """Run `dp_step`, compiled if its numbers fit in int64 and the work justifies compiling.

    The compiled and the plain version give the same answer in the same number of steps.
    """
    if not fits:
        return _STEP.plain(*tables, *sizes, limit)
    if plain_limit := _STEP.plain_step_limit:
        outcome = _STEP.plain(*tables, *sizes, min(limit, plain_limit))
        _STEP.plain_steps += outcome[0]
        if outcome[0] <= plain_limit or limit <= plain_limit:
            return outcome
    return _STEP(*(np.array(table, np.int64) for table in tables), *sizes, limit)


def _advance_queue(
    instance: WindowInstance, queue: list[tuple[Window, Number]], instant: int
) -> list[Number | None]:
    """Advance a point's queue to the next instant, in place, and return the cost of waiting.

    Entry c of the result is the cost if the c newest requests are pending. It is None if one of
    them may not wait any longer.
    """
    total = ZERO
    charges: list[Number | None] = [total]
    for place, (window, paid) in enumerate(queue):
        if window.last == instant:
            charges += [None] * (len(queue) - place)
            del queue[place:]
            break
        if window.delay is not None:
            due = instance.waiting(window, instant + 1)
            total, queue[place] = total + due - paid, (window, due)
        charges.append(total)
    return charges


def _greedy_cost(instance: WindowInstance, servers: Sequence[int]) -> Number:
    """Return the cost of sending the nearest server to each request as it arrives."""
    occupied, total = list(servers), ZERO
    for window in instance.windows:
        away = [instance.dist(at, window.at) for at in occupied]
        least = min(away)
        total += least
        occupied[away.index(least)] = window.at
    return total


def _twins(instance: WindowInstance, points: set[int], servers: Sequence[int]) -> dict[int, int]:
    """Map each point to a representative of its twins.

    Points are twins if they have the same requests and the same distances to all other points. If
    two twins have the same requests pending, the DP only needs to try a move to the first.
    """
    requests = defaultdict(list)
    for window in instance.windows:
        requests[window.at].append(window[1:])
    twins = {at: at for at in points}
    if len(points) ** 2 > _MAX_PAIRS:
        return twins
    classes: dict[object, list[int]] = defaultdict(list)
    everywhere, dist = points.union(servers), instance.dist
    for at, listed in requests.items():
        candidates = classes[tuple(listed)]
        for other in candidates:
            if all(dist(at, to) == dist(other, to) for to in everywhere if to not in (at, other)):
                twins[at] = other
                break
        else:
            candidates.append(at)
    return twins


def _trace_back(instance: WindowInstance, records: list[_Record], best: int) -> list[Act]:
    """Return the moves that lead to the final state with index `best`."""
    acts = []
    for instant, (spots, targets, kept, origins) in reversed(list(enumerate(records))):
        origin = origins[kept[best]]
        while origin >= 0:
            rest, target = divmod(origin, len(targets))
            state, spot = divmod(rest, len(spots))
            acts.append(instance.move(instant, spots[spot], targets[target]))
            origin = origins[state]
        best = -1 - origin
    return acts[::-1]

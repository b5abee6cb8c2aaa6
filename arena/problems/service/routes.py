"""A good solution: a route for each server, annealed by taking requests out and putting them back.

A server serves each request of its route at the latest arrival among those so far.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from arena.model.solutions import Act
from arena.problems.service.tables import NEVER, Integers, tables_of
from arena.problems.service.windows import Window, WindowInstance, nearest
from arena.toolkit.compiled import Compiled

_MOST_REMOVED = 14
_NEAR_SERVERS = 4


def by_routes(
    task: WindowInstance, block: Sequence[Window], servers: list[int], effort: int
) -> list[Act]:
    """Serve the block by its last arrival. `servers` is updated to where they then stand."""
    count = len(block)
    movers = nearest(task, servers, {window.at for window in block}, _NEAR_SERVERS)
    lengths, waits, _, _ = tables_of(task, block, [servers[mover] for mover in movers])
    # Requests are related if they are close, and can be served together.
    apart = lengths[:count] + waits[:, :count] + waits[:, :count].T
    related = np.argsort(apart, axis=1, kind="stable").astype(np.int64)
    rounds = min(effort // (count + len(movers)), 40 * count**2)
    rng = np.random.default_rng(0).random((1 + rounds, 6 + _MOST_REMOVED))

    acts, instant, mover = [], 0, 0
    for stop in _ANNEAL(lengths, waits, related, rng).tolist():
        if stop >= count:
            instant, mover = 0, movers[stop - count]
            continue
        instant, to = max(instant, block[stop].first), block[stop].at
        if servers[mover] != to:
            acts.append(task.move(instant, servers[mover], to))
            servers[mover] = to
    return sorted(acts, key=lambda act: act.after)


def at_once(task: WindowInstance, block: Sequence[Window], servers: list[int]) -> list[Act]:
    """For when no time is left: the first server goes wherever none stands."""
    acts, parked = [], set(servers[1:])
    for window in block:
        if window.at != servers[0] and window.at not in parked:
            acts.append(task.move(window.first, servers[0], window.at))
            servers[0] = window.at
    return acts


def _anneal(
    lengths: Integers, waits: Integers, related: Integers, rng: NDArray[np.float64]
) -> Integers:
    """The routes one after another, each led by its start. Requests are numbered by arrival."""
    size, count = lengths.shape
    tour, held, best = np.arange(size), np.arange(size), np.arange(size)
    clock, out = np.zeros(size, np.int64), np.zeros(size, np.int64)
    removed, held_cost, best_cost = np.arange(count), NEVER, NEVER
    for turn in range(len(rng)):
        roll, filled, taken = rng[turn], 0, count
        if turn == 0:
            for start in range(count, size):
                tour[filled] = start
                filled += 1
        else:
            for place in range(size):
                tour[place] = held[place]
            seed, centre = int(roll[0] * count), 0
            while tour[centre] != seed:
                centre += 1

            # Putting back single requests rarely turns a stretch round, or trades routes' ends.
            if roll[1] < 0.3:
                low, high = centre, centre
                while high + 1 < size and tour[high + 1] < count and high - low < roll[2] * 25:
                    high += 1
                for place in range(low, high + 1):
                    tour[place] = held[low + high - place]
            elif roll[1] < 0.5 and size > count + 1:
                other = 0
                while tour[other] != count + int(roll[2] * (size - count)):
                    other += 1
                while other + 1 < size and tour[other + 1] < seed:
                    other += 1
                low, high = min(centre, other + 1), max(centre, other + 1)
                low_end, high_end = low, high
                while low_end < size and tour[low_end] < count:
                    low_end += 1
                while high_end < size and tour[high_end] < count:
                    high_end += 1
                if low_end < high:
                    place = low
                    for begin, end in ((high, high_end), (low_end, high), (low, low_end)):
                        for source in range(begin, end):
                            tour[place] = held[source]
                            place += 1

            taken = min(count, 1 + int(roll[3] * _MOST_REMOVED))
            for rank in range(taken):
                if roll[4] < 0.5:
                    out[related[seed, rank]] = turn
                else:
                    out[tour[(centre + size - taken // 2 + rank) % size]] = turn
            taken = 0
            for place in range(size):
                stop = tour[place]
                if stop < count and out[stop] == turn:
                    swap = int(roll[6 + taken] * (taken + 1))
                    removed[taken] = removed[swap]
                    removed[swap] = stop
                    taken += 1
                else:
                    tour[filled] = stop
                    filled += 1

        for rank in range(taken):
            request, latest = removed[rank], 0
            for place in range(filled):
                stop = tour[place]
                latest = 0 if stop >= count else max(latest, stop)
                clock[place] = latest
            # `held_up` is what the rest of a route pays for waiting until this request is there.
            least, chosen, held_up, following = 1 << 62, 0, 0, count
            for place in range(filled - 1, -1, -1):
                stop = tour[place]
                added = lengths[stop, request] + waits[request, clock[place]] + held_up
                if following < count:
                    added += lengths[request, following] - lengths[stop, following]
                if added < least:
                    least, chosen = added, place
                following = stop
                if stop >= count:
                    held_up = 0
                elif clock[place] < request:
                    held_up += waits[stop, request] - waits[stop, clock[place]]
            for place in range(filled, chosen + 1, -1):
                tour[place] = tour[place - 1]
            tour[chosen + 1] = request
            filled += 1

        cost, latest = 0, 0
        for place in range(size):
            stop = tour[place]
            latest = 0 if stop >= count else max(latest, stop)
            if stop < count:
                cost += lengths[tour[place - 1], stop] + waits[stop, latest]
        heat = best_cost / count * 0.02 ** (turn / len(rng))
        if cost < NEVER and cost <= held_cost - heat * np.log(1 - roll[5]):
            held_cost = cost
            for place in range(size):
                held[place] = tour[place]
            if cost < best_cost:
                best_cost = cost
                for place in range(size):
                    best[place] = tour[place]
    return best


_ANNEAL = Compiled(_anneal)

"""Finds a good solution, as a route for each server, by simulated annealing.

Each iteration removes some requests from the routes and reinserts each where it costs least. A
server visits the requests of its route in order, each as soon as that request and all before it on
the route have arrived.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from arena.model.solutions import Act
from arena.problems.service.tables import NEVER, Integers, cost_tables
from arena.problems.service.windows import Window, WindowInstance, nearest
from arena.toolkit.compiled import Compiled

# The most requests that one iteration removes.
_MOST_REMOVED = 14
# A server gets a route only if it is among this many nearest to some request.
_NEAR_SERVERS = 4


def by_routes(
    instance: WindowInstance, block: Sequence[Window], servers: list[int], effort: int
) -> list[Act]:
    """Return moves that serve the block by its last arrival.

    `servers` is updated in place to the final positions. `effort` limits the iterations.
    """
    count = len(block)
    movers = nearest(instance, servers, {window.at for window in block}, _NEAR_SERVERS)
    lengths, waits, _, _ = cost_tables(instance, block, [servers[mover] for mover in movers])
    # Requests are related if they are close, and can be served together.
    apart = lengths[:count] + waits[:, :count] + waits[:, :count].T
    related = np.argsort(apart, axis=1, kind="stable").astype(np.int64)
    rounds = min(effort // (count + len(movers)), 40 * count**2)
    uniforms = np.random.default_rng(0).random((1 + rounds, 6 + _MOST_REMOVED))

    acts, instant, mover = [], 0, 0
    for stop in _ANNEAL(lengths, waits, related, uniforms).tolist():
        if stop >= count:
            instant, mover = 0, movers[stop - count]
            continue
        instant, to = max(instant, block[stop].first), block[stop].at
        if servers[mover] != to:
            acts.append(instance.move(instant, servers[mover], to))
            servers[mover] = to
    return sorted(acts, key=lambda act: act.after)


def serve_on_arrival(
    instance: WindowInstance, block: Sequence[Window], servers: list[int]
) -> list[Act]:
    """Serve each uncovered request on arrival with the first server, and update `servers`.

    This is the fallback when no time is left.
    """
    acts, parked = [], set(servers[1:])
    for window in block:
        if window.at != servers[0] and window.at not in parked:
            acts.append(instance.move(window.first, servers[0], window.at))
            servers[0] = window.at
    return acts


def _anneal(
    lengths: Integers, waits: Integers, related: Integers, uniforms: NDArray[np.float64]
) -> Integers:
    """Return the best routes found, concatenated, each preceded by its server's start.

    Requests are numbered by arrival from 0 to `count - 1`, and the higher numbers are the starts.
    `lengths` and `waits` are as in `Tables`. Row r of `related` lists the requests from the most to
    the least related to r. `uniforms` has a row of random numbers in [0, 1) for each iteration.
    """
    size, count = lengths.shape
    tour, current, best = np.arange(size), np.arange(size), np.arange(size)
    served_with, removed_in = np.zeros(size, np.int64), np.zeros(size, np.int64)
    removed, current_cost, best_cost = np.arange(count), NEVER, NEVER
    for iteration in range(len(uniforms)):
        draws, filled, taken = uniforms[iteration], 0, count
        if iteration == 0:
            # Begin with empty routes, and insert all requests.
            for start in range(count, size):
                tour[filled] = start
                filled += 1
        else:
            for place in range(size):
                tour[place] = current[place]
            seed, centre = int(draws[0] * count), 0
            while tour[centre] != seed:
                centre += 1

            # Reinsertion alone rarely achieves the next two changes, so they are tried directly.
            if draws[1] < 0.3:
                # Reverse a segment of one route.
                low, high = centre, centre
                while high + 1 < size and tour[high + 1] < count and high - low < draws[2] * 25:
                    high += 1
                for place in range(low, high + 1):
                    tour[place] = current[low + high - place]
            elif draws[1] < 0.5 and size > count + 1:
                # Exchange the tails of two routes.
                other = 0
                while tour[other] != count + int(draws[2] * (size - count)):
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
                            tour[place] = current[source]
                            place += 1

            # Remove the requests most related to `seed`, or those around it in the tour. They are
            # shuffled on the way into `removed`.
            taken = min(count, 1 + int(draws[3] * _MOST_REMOVED))
            for rank in range(taken):
                if draws[4] < 0.5:
                    removed_in[related[seed, rank]] = iteration
                else:
                    removed_in[tour[(centre + size - taken // 2 + rank) % size]] = iteration
            taken = 0
            for place in range(size):
                stop = tour[place]
                if stop < count and removed_in[stop] == iteration:
                    swap = int(draws[6 + taken] * (taken + 1))
                    removed[taken] = removed[swap]
                    removed[swap] = stop
                    taken += 1
                else:
                    tour[filled] = stop
                    filled += 1

        # Insert each removed request where it adds the least cost.
        for rank in range(taken):
            request, latest = removed[rank], 0
            for place in range(filled):
                stop = tour[place]
                latest = 0 if stop >= count else max(latest, stop)
                served_with[place] = latest
            # `added_delay` is what the rest of a route pays for waiting until `request` arrives.
            least, chosen, added_delay, following = 1 << 62, 0, 0, count
            for place in range(filled - 1, -1, -1):
                stop = tour[place]
                added = lengths[stop, request] + waits[request, served_with[place]] + added_delay
                if following < count:
                    added += lengths[request, following] - lengths[stop, following]
                if added < least:
                    least, chosen = added, place
                following = stop
                if stop >= count:
                    added_delay = 0
                elif served_with[place] < request:
                    added_delay += waits[stop, request] - waits[stop, served_with[place]]
            for place in range(filled, chosen + 1, -1):
                tour[place] = tour[place - 1]
            tour[chosen + 1] = request
            filled += 1

        # Evaluate the new routes, and accept them by the Metropolis rule.
        cost, latest = 0, 0
        for place in range(size):
            stop = tour[place]
            latest = 0 if stop >= count else max(latest, stop)
            if stop < count:
                cost += lengths[tour[place - 1], stop] + waits[stop, latest]
        temperature = best_cost / count * 0.02 ** (iteration / len(uniforms))
        if cost < NEVER and cost <= current_cost - temperature * np.log(1 - draws[5]):
            current_cost = cost
            for place in range(size):
                current[place] = tour[place]
            if cost < best_cost:
                best_cost = cost
                for place in range(size):
                    best[place] = tour[place]
    return best


_ANNEAL = Compiled(_anneal)

"""The offline optimum: Belady's rule on a uniform metric, and a minimum-cost flow on any other."""

import heapq
import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, combinations

from arena.base.numbers import ZERO, scaled
from arena.base.time_limits import solver_clock
from arena.model.metrics import Uniform
from arena.model.solutions import Act, Plan, as_acts
from arena.problems.k_server.model import Request, Setting

# The flow is computed only up to this many arcs, and up to this product of arcs and servers.
MAX_ARCS = 3_000_000
MAX_WORK = 60_000_000
_NEVER = 1e8  # A time limit that only Ctrl-C reaches.


def solve(setting: Setting, requests: Sequence[Request], *, seconds: float = math.inf) -> Plan:
    """Return an optimal solution or, if the flow takes too long, Belady's and a lower bound."""
    stop = solver_clock() + min(seconds, _NEVER)
    targets = [request.at for request in requests]
    if isinstance(setting.metric, Uniform):
        return Plan(belady(setting.servers, targets))
    arcs = len(targets) * (len(set(targets)) + setting.k)
    if arcs <= MAX_ARCS and arcs * setting.k <= MAX_WORK:
        with suppress(TimeoutError):
            return Plan(_by_flow(setting, targets, stop))
    # No solution makes fewer moves than Belady's, and no move is shorter than the least distance.
    fewest, points = belady(setting.servers, targets), {*targets, *setting.servers}
    pairs = combinations(points, 2) if len(points) ** 2 <= MAX_ARCS else ()
    closest = min((setting.metric.dist(a, b) for a, b in pairs), default=ZERO)
    return Plan(fewest, closest * len(fewest))


def belady(servers: Sequence[int], pages: list[int]) -> list[Act]:
    """Evict the page whose next request is furthest away (Belady 1966). O(m log m)."""
    never = len(pages)
    upcoming: dict[int, int] = {}
    next_use = [never] * len(pages)
    for index in reversed(range(len(pages))):
        next_use[index] = upcoming.get(pages[index], never)
        upcoming[pages[index]] = index

    # A second server on the same page is never needed there, so it is moved before any other.
    cached: set[int] = set()
    # A heap entry is `page - next use * base`. It sorts like (-next use, page), only faster.
    base = max(chain(servers, pages)) + 1
    spare, heap = [], []
    for page in servers:
        if page in cached:
            spare.append(page)
        else:
            cached.add(page)
            heap.append(page - upcoming.get(page, never) * base)
    heapq.heapify(heap)

    moves = []
    for index, page in enumerate(pages):
        if page not in cached:
            # A hit leaves a stale entry in the heap. Its next use is past, so it is never on top.
            if spare:
                victim = spare.pop()
            else:
                victim = heapq.heappop(heap) % base
                cached.remove(victim)
            cached.add(page)
            moves.append((index + 1, None, ("move", victim, page)))
        heapq.heappush(heap, page - next_use[index] * base)
    return as_acts(moves)


def _by_flow(setting: Setting, targets: list[int], until: float = math.inf) -> list[Act]:
    """Find an optimal solution as a minimum-cost flow, with one unit for each server.

    A stop is a start point or a request. The flow gives each request a predecessor: the stop from
    which its server comes. This is the network of Chrobak, Karloff, Payne and Vishwanathan (1991),
    in which a server earns a large reward for each request on its path. Some optimal solution moves
    only on a miss, so a request needs arcs only from the start points and from the latest request
    at each point. It raises TimeoutError once `solver_clock` passes `until`.
    """
    k, points = setting.k, [*setting.servers, *targets]
    latest: dict[int, int] = {}
    arcs: list[tuple[int, int]] = []
    for stop in range(k, len(points)):
        arcs += [(earlier, stop) for earlier in (*range(k), *latest.values())]
        latest[points[stop]] = stop
    pairs = list({(points[a], points[b]) for a, b in arcs})
    length = dict(zip(pairs, scaled(setting.metric.dist(*pair) for pair in pairs), strict=True))
    reward = 1 + max(length.values(), default=0) * len(targets)

    # Stop i is entered at node 2i + 1 and left at 2i + 2, which is a topological order.
    source, sink = 0, 2 * len(points) + 1
    residual: list[dict[int, int]] = [{} for _ in range(sink + 1)]
    for stop in range(len(points)):
        residual[2 * stop + 1][2 * stop + 2] = 0 if stop < k else -reward
        residual[2 * stop + 2][sink] = 0
    residual[source] = {2 * start + 1: 0 for start in range(k)}
    for a, b in arcs:
        residual[2 * a + 2][2 * b + 1] = length[points[a], points[b]]
    _send_flow(residual, k, until)

    acts = []
    for stop in range(k, len(points)):
        # The arc that the flow took into a stop is now reversed, and is the only way out of it.
        (previous,) = residual[2 * stop + 1]
        origin = points[previous // 2 - 1]
        if origin != points[stop]:
            acts.append(Act(stop - k + 1, None, ("move", origin, points[stop])))
    return acts


def _send_flow(residual: list[dict[int, int]], units: int, until: float) -> None:
    """Send `units` of flow at least cost from the first node of a network to the last.

    `residual[u][v]` is the cost of the arc from u to v, and is updated in place. The nodes must be
    in topological order, and every arc has capacity 1. The method is successive shortest paths,
    with Dijkstra's algorithm and node potentials. networkx's general solvers do not exploit that
    only a few units are sent.
    """
    # The first potentials are the distances from the source, which allow for negative costs.
    reached = {0: 0}
    for node, arcs in enumerate(residual):
        for head, cost in arcs.items():
            if head not in reached or reached[node] + cost < reached[head]:
                reached[head] = reached[node] + cost
    potential = [reached[node] for node in range(len(residual))]

    sink = len(residual) - 1
    for _ in range(units):
        if solver_clock() > until:
            raise TimeoutError
        best, came_from, heap = {0: 0}, {}, [(0, 0)]
        while (top := heapq.heappop(heap))[1] != sink:
            distance, node = top
            if distance > best[node]:
                continue
            distance += potential[node]
            for head, cost in residual[node].items():
                further = distance + cost - potential[head]
                if head not in best or further < best[head]:
                    best[head], came_from[head] = further, node
                    heapq.heappush(heap, (further, head))
        for node in range(len(residual)):
            potential[node] += min(best.get(node, best[sink]), best[sink])
        node = sink
        while node:
            residual[node][came_from[node]] = -residual[came_from[node]].pop(node)
            node = came_from[node]

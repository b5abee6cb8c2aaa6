"""Solves a small subproblem exactly by A* search.

A window is the run of consecutive requests that one lease covers (`blocks.Window`). Two windows
cross if they overlap and neither contains the other. Unlike `nested`, this method allows that.
"""

from heapq import heappop, heappush
from itertools import count
from operator import getitem, mul

from arena.problems.steiner_leasing.blocks import BlockInstance, Purchase
from arena.problems.steiner_leasing.partitions import Lattice

MAX_NODES, MAX_REQUESTS = 8, 40

# For each request that is still to be served, the partition of the nodes into the components that
# the leases bought so far form at its time. Partitions are numbered as in `Lattice`.
State = tuple[int, ...]


def by_search(instance: BlockInstance, known: list[Purchase], steps: int) -> list[Purchase] | None:
    """Return an optimal solution, which may be the `known` one.

    Returns None if the subproblem is too large, or the search takes more than `steps` steps. A
    lease can be postponed until a request first needs it. So each move of the search leases a link
    that leaves the component of the first unserved request.
    """
    if instance.n > MAX_NODES or len(instance.points) > MAX_REQUESTS:
        return None
    lattice, points, total = Lattice(instance), instance.points, len(instance.points)
    joined, labels, lengths = (
        a.tolist() for a in (lattice.joined, lattice.labels, lattice.lengths)
    )
    rows = {point: lattice.tree([point]).tolist() for point in set(points)}
    distances = [rows[point] for point in points]
    prices = {w.kind: cost for w, cost in zip(instance.windows, lattice.costs, strict=True)}
    # A window that began earlier can be bought now as well, and then lasts at least as long.
    options = [
        {w.kind: w.end - index for w in instance.windows if w.start <= index < w.end}
        for index in range(total)
    ]
    shares = [
        _shares(instance, lattice.costs, first, [d[-1] for d in distances])
        for first in range(total)
    ]
    cheapest = min(lattice.costs)

    # Only solutions that are cheaper than the known one are searched for.
    unit = instance.windows[0].cost / lattice.costs[0] * instance.links[0][2] / lengths[0]
    limit = int(instance.cost(known) / unit)
    start: State = (lattice.alone,) * total
    best_cost, came_from = {start: 0}, dict[State, tuple[State, Purchase]]()
    heap, tie_breaker = [(0, 0, 0, start)], count(1)
    while heap:
        _, paid, _, state = heappop(heap)
        paid = -paid
        if not state:
            purchases = []
            while state != start:
                state, purchase = came_from[state]
                purchases.append(purchase)
            return purchases
        if paid > best_cost[state]:
            continue
        index, label = total - len(state), labels[state[0]]
        own = label[points[index]]
        for link, (u, v, _) in enumerate(instance.links):
            if (label[u] == own) == (label[v] == own):
                continue
            steps -= len(options[index])
            if steps < 0:
                return None
            for kind, span in options[index].items():
                if (cost := paid + lengths[link] * prices[kind]) >= limit:
                    continue
                after = (*map(joined[link].__getitem__, state[:span]), *state[span:])
                # The length that each remaining request still needs to reach the root.
                gaps = list(map(getitem, distances[index:], after))
                served = next((i for i, gap in enumerate(gaps) if gap), len(gaps))
                child = after[served:]
                if cost < best_cost.get(child, limit):
                    best_cost[child] = cost
                    if rest := gaps[served:]:
                        shared = sum(map(mul, shares[index + served], rest))
                        estimate = cost + max(shared, cheapest * max(rest))
                    else:
                        estimate = limit = cost
                    if estimate < limit or not rest:
                        came_from[child] = state, Purchase(link, index, kind)
                        heappush(heap, (estimate, -cost, next(tie_breaker), child))
    return known


def _shares(
    instance: BlockInstance, costs: list[int], first: int, distances: list[int]
) -> list[int]:
    """Return a cost per unit of length for each request from `first` on, for the A* heuristic.

    The shares within a window add up to at most its cost, so they form a feasible dual solution.
    They are assigned greedily, beginning with the request furthest from the root.
    """
    left, shares = list(costs), [0] * len(distances)
    for index in sorted(range(first, len(distances)), key=lambda index: -distances[index]):
        over = [
            i for i, window in enumerate(instance.windows) if window.start <= index < window.end
        ]
        shares[index] = min(left[i] for i in over)
        for i in over:
            left[i] -= shares[index]
    return shares[first:]

"""The optimum of a few requests on a few nodes where windows cross: an A* search."""

from heapq import heappop, heappush
from itertools import count
from operator import getitem, mul

from arena.problems.steiner_leasing.blocks import BlockInstance, Purchase
from arena.problems.steiner_leasing.partitions import Lattice

MAX_NODES, MAX_REQUESTS = 8, 40

# For each request still to come, how the leases so far group the nodes at its time.
State = tuple[int, ...]


def by_search(task: BlockInstance, known: list[Purchase], steps: int) -> list[Purchase] | None:
    """The optimum, which may be the `known` solution, or None after so many steps.

    A lease can be put off until a request first needs it. So a move leases a link that leads
    out of the current request's group.
    """
    if task.n > MAX_NODES or len(task.points) > MAX_REQUESTS:
        return None
    lattice, points, total = Lattice(task), task.points, len(task.points)
    joined, labels, lengths = (
        a.tolist() for a in (lattice.joined, lattice.labels, lattice.lengths)
    )
    rows = {point: lattice.tree([point]).tolist() for point in set(points)}
    distances = [rows[point] for point in points]
    prices = {w.kind: cost for w, cost in zip(task.windows, lattice.costs, strict=True)}
    # A window that began earlier can be bought now as well, and then lasts at least as long.
    options = [
        {w.kind: w.end - place for w in task.windows if w.start <= place < w.end}
        for place in range(total)
    ]
    shares = [
        _shares(task, lattice.costs, first, [d[-1] for d in distances]) for first in range(total)
    ]
    cheapest = min(lattice.costs)

    # Any solution that is found costs less than the known one.
    unit = task.windows[0].cost / lattice.costs[0] * task.links[0][2] / lengths[0]
    limit = int(task.cost(known) / unit)
    start: State = (lattice.alone,) * total
    spent, came = {start: 0}, dict[State, tuple[State, Purchase]]()
    heap, ticket = [(0, 0, 0, start)], count(1)
    while heap:
        _, paid, _, state = heappop(heap)
        paid = -paid
        if not state:
            purchases = []
            while state != start:
                state, purchase = came[state]
                purchases.append(purchase)
            return purchases
        if paid > spent[state]:
            continue
        place, label = total - len(state), labels[state[0]]
        own = label[points[place]]
        for link, (u, v, _) in enumerate(task.links):
            if (label[u] == own) == (label[v] == own):
                continue
            if (steps := steps - len(options[place])) < 0:
                return None
            for kind, span in options[place].items():
                if (cost := paid + lengths[link] * prices[kind]) >= limit:
                    continue
                after = (*map(joined[link].__getitem__, state[:span]), *state[span:])
                gaps = list(map(getitem, distances[place:], after))
                served = next((i for i, gap in enumerate(gaps) if gap), len(gaps))
                child = after[served:]
                if cost < spent.get(child, limit):
                    spent[child] = cost
                    if rest := gaps[served:]:
                        shared = sum(map(mul, shares[place + served], rest))
                        estimate = cost + max(shared, cheapest * max(rest))
                    else:
                        estimate = limit = cost
                    if estimate < limit or not rest:
                        came[child] = state, Purchase(link, place, kind)
                        heappush(heap, (estimate, -cost, next(ticket), child))
    return known


def _shares(task: BlockInstance, costs: list[int], first: int, distances: list[int]) -> list[int]:
    """What each request from `first` on can be charged for a unit of length, the furthest first.

    The shares within a window add up to at most its cost.
    """
    left, shares = list(costs), [0] * len(distances)
    for place in sorted(range(first, len(distances)), key=lambda place: -distances[place]):
        over = [i for i, window in enumerate(task.windows) if window.start <= place < window.end]
        shares[place] = min(left[i] for i in over)
        for i in over:
            left[i] -= shares[place]
    return shares[first:]

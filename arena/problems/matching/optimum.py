"""The offline optimum: a min-cost perfect matching under distance plus the gap between arrivals."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations

from arena.numbers import ZERO, Number, scaled
from arena.problems.matching.model import Request, Setting
from arena.solutions import Act, Plan

# Subsets are faster than blossoms up to the first size, and blossoms reach to the second.
MAX_FOR_SUBSETS = 14
MAX_REQUESTS = 600

_NEIGHBOURS = 60

Pairs = list[tuple[int, int]]
Price = Callable[[int, int], Number]


def solve(setting: Setting, requests: Sequence[Request]) -> Plan:
    def price(i: int, j: int) -> Number:
        p, q = requests[i], requests[j]
        return setting.metric.dist(p.at, q.at) + abs(p.t - q.t)

    count, lower = len(requests), None
    if count <= MAX_FOR_SUBSETS:
        pairs = _by_subsets(count, price)
    elif count <= MAX_REQUESTS:
        pairs = _by_blossoms(count, price)
    else:
        pairs, lower = _greedily(count, price), _half_nearest(requests, price)
    # A pair is best matched when its later request arrives, after the others of that instant.
    arrived = {request.t: index for index, request in enumerate(requests, 1)}
    acts = [Act(arrived[requests[j].t], None, ("match", i, j)) for i, j in pairs]
    return Plan(sorted(acts, key=lambda act: (act.after, act.action)), lower)


def _by_subsets(count: int, price: Price) -> Pairs:
    """Try each partner for the first request that is left."""
    prices = {pair: price(*pair) for pair in combinations(range(count), 2)}

    @cache
    def best(left: tuple[int, ...]) -> tuple[Number, Pairs]:
        if not left:
            return ZERO, []
        options = []
        for place in range(1, len(left)):
            cost, pairs = best(left[1:place] + left[place + 1 :])
            options.append((cost + prices[left[0], left[place]], place, pairs))
        cost, place, pairs = min(options)
        return cost, [(left[0], left[place]), *pairs]

    return best(tuple(range(count)))[1]


def _by_blossoms(count: int, price: Price) -> Pairs:
    """Edmonds' algorithm, O(count^3). networkx is exact only on integers."""
    import networkx as nx

    pairs = list(combinations(range(count), 2))
    prices = scaled(price(*pair) for pair in pairs)
    ceiling = max(prices) + 1
    graph: nx.Graph[int] = nx.Graph()
    graph.add_weighted_edges_from(
        (*pair, ceiling - p) for pair, p in zip(pairs, prices, strict=True)
    )
    return [(min(pair), max(pair)) for pair in nx.max_weight_matching(graph, maxcardinality=True)]


def _greedily(count: int, price: Price) -> Pairs:
    """A good solution: the cheapest pairs first, among requests that are close in the list."""
    left, pairs = list(range(count)), []
    while left:
        near = [(i, j) for at, i in enumerate(left, 1) for j in left[at : at + _NEIGHBOURS]]
        free = set(left)
        for i, j in sorted(near, key=lambda pair: price(*pair)):
            if i in free and j in free:
                free -= {i, j}
                pairs.append((i, j))
        left = sorted(free)
    return pairs


def _half_nearest(requests: Sequence[Request], price: Price) -> Number:
    """A lower bound: each request pays at least half the way to its nearest other one."""
    total = ZERO
    for i, request in enumerate(requests):
        ways = []
        for step in (-1, 1):
            for j in range(i + step, i + step * (_NEIGHBOURS + 1), step):
                if not 0 <= j < len(requests):
                    break
                ways.append(price(i, j))
            else:
                # Those further along the list are at least this far in time alone.
                if 0 <= j + step < len(requests):
                    ways.append(abs(requests[j + step].t - request.t))
        total += min(ways) / 2
    return total

"""The offline optimum: a min-cost perfect matching under distance plus the gap between arrivals."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations

from arena.numbers import ZERO, Number, scaled
from arena.problems.matching.model import Request, Setting
from arena.solutions import Act, Plan
from arena.timed import arrived_by

# Subsets are faster than blossoms up to the first size, and blossoms reach to the second.
MAX_FOR_SUBSETS = 18
MAX_REQUESTS = 600

_NEIGHBOURS = 60

Pairs = list[tuple[int, int]]
Price = Callable[[int, int], Number]


def _pricing(setting: Setting, requests: Sequence[Request]) -> Price:
    dist = setting.metric.dist

    def price(i: int, j: int) -> Number:
        p, q = requests[i], requests[j]
        return dist(p.at, q.at) + abs(p.t - q.t)

    return price


def solve(setting: Setting, requests: Sequence[Request]) -> Plan:
    count, price, lower = len(requests), _pricing(setting, requests), None
    if count <= MAX_FOR_SUBSETS:
        pairs = _by_subsets(count, price)
    elif count <= MAX_REQUESTS:
        pairs = _by_blossoms(count, price)
    else:
        pairs, lower = _greedily(count, price), half_nearest(setting, requests)
    # A pair is best matched when its later request arrives, after the others of that instant.
    arrived = arrived_by(requests)
    acts = [Act(arrived[requests[j].t], None, ("match", i, j)) for i, j in pairs]
    return Plan(sorted(acts, key=lambda act: (act.after, act.action)), lower)


@cache
def _subsets(count: int) -> list[list[tuple[int, int]]]:
    """The sets that are left when the first request is always matched next, smaller ones first.

    Each is its options: the pair to match, as i * count + j, and the number of the set left then.
    """
    table: list[list[tuple[int, int]]] = []

    @cache
    def number(left: tuple[int, ...]) -> int:
        options = [
            (left[0] * count + left[place], number(left[1:place] + left[place + 1 :]))
            for place in range(1, len(left))
        ]
        table.append(options)
        return len(table) - 1

    number(tuple(range(count)))
    return table


def _by_subsets(count: int, price: Price) -> Pairs:
    prices = {i * count + j: price(i, j) for i, j in combinations(range(count), 2)}
    table, best = _subsets(count), [ZERO]
    for options in table[1:]:
        best.append(min([prices[pair] + best[rest] for pair, rest in options]))
    pairs, left = [], len(table) - 1
    while left:
        pair, left = next(o for o in table[left] if prices[o[0]] + best[o[1]] == best[left])
        pairs.append(divmod(pair, count))
    return pairs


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


def half_nearest(setting: Setting, requests: Sequence[Request]) -> Number:
    """A lower bound: each request pays at least half the way to its nearest other one."""
    price, total = _pricing(setting, requests), ZERO
    for i, request in enumerate(requests):
        nearest = price(i, i - 1 if i else 1)
        for others in (range(i - 1, -1, -1), range(i + 1, len(requests))):
            for looked, j in enumerate(others):
                # From j on, the others are at least this far in time alone.
                gap = abs(requests[j].t - request.t)
                if gap >= nearest or looked == _NEIGHBOURS:
                    nearest = min(nearest, gap)
                    break
                nearest = min(nearest, price(i, j))
        total += nearest
    return total / 2

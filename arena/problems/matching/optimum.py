"""The offline optimum: a min-cost perfect matching under distance plus the gap between arrivals."""

import time
from bisect import insort
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations

from arena.base.errors import InternalError
from arena.base.numbers import ONE, ZERO, Number, scaled
from arena.model.solutions import Act, Plan
from arena.model.timed import arrived_by
from arena.problems.matching import blossoms, certificate
from arena.problems.matching.model import Request, Setting

SECONDS = 30
# Subsets are faster than blossoms up to this size.
MAX_FOR_SUBSETS = 12

# How far along the list a request looks for its nearest one, and for its first candidates.
_NEIGHBOURS = 60
_REACH = 300
_CANDIDATES = 10

Pairs = list[tuple[int, int]]
Price = Callable[[int, int], Number]


def _pricing(setting: Setting, requests: Sequence[Request]) -> Price:
    dist = setting.metric.dist

    def price(i: int, j: int) -> Number:
        p, q = requests[i], requests[j]
        return dist(p.at, q.at) + abs(p.t - q.t)

    return price


def solve(setting: Setting, requests: Sequence[Request], *, seconds: float = SECONDS) -> Plan:
    if len(requests) <= MAX_FOR_SUBSETS:
        pairs, lower = _by_subsets(len(requests), _pricing(setting, requests)), None
    else:
        twins, rest = _twins(requests)
        pairs, lower = _by_blossoms(setting, [requests[i] for i in rest], seconds)
        pairs = twins + [(rest[i], rest[j]) for i, j in pairs]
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


def _twins(requests: Sequence[Request]) -> tuple[Pairs, list[int]]:
    """Pairs of equal requests, which by the triangle inequality are safe to match, and the rest."""
    pairs, single = [], dict[Request, int]()
    for j, request in enumerate(requests):
        if request in single:
            pairs.append((single.pop(request), j))
        else:
            single[request] = j
    return pairs, list(single.values())


def _by_blossoms(
    setting: Setting, requests: Sequence[Request], seconds: float
) -> tuple[Pairs, Number]:
    """Match along a few likely pairs, and add those that the duals call for until there are none.

    Then the lower bound is the matching's cost. If time runs out first, it is less.
    """
    stop, count, price = time.monotonic() + seconds, len(requests), _pricing(setting, requests)
    pairs, lower = None, ZERO
    with suppress(TimeoutError):
        # Neighbours in the list make sure that there is a perfect matching.
        prices = {(i, i + 1): price(i, i + 1) for i in range(count - 1)}
        missed = _near_pairs(requests, price, stop)
        while True:
            prices |= {pair: price(*pair) for pair in sorted(missed)}
            scale, *costs = scaled([ONE, *prices.values()])
            pairs, nodes = blossoms.match(count, dict(zip(prices, costs, strict=True)), stop)
            duals = certificate.Duals(nodes, ONE / (scale * blossoms.SCALE))
            bound, missed = certificate.check(setting.metric, requests, duals, stop)
            lower = max(lower, bound)
            if not missed:
                return pairs, lower
            if not missed.isdisjoint(prices):
                raise InternalError("the duals of a matching overpay for one of its own edges")
    return pairs or _greedily(count, price), max(lower, half_nearest(setting, requests))


def _near_pairs(requests: Sequence[Request], price: Price, stop: float) -> set[tuple[int, int]]:
    pairs = set()
    for i, request in enumerate(requests):
        if time.monotonic() > stop:
            raise TimeoutError
        nearest: list[tuple[Number, int]] = []
        for others in (range(i - 1, -1, -1), range(i + 1, len(requests))):
            for j in others[:_REACH]:
                if len(nearest) == _CANDIDATES and abs(requests[j].t - request.t) >= nearest[-1][0]:
                    break
                insort(nearest, (price(i, j), j))
                del nearest[_CANDIDATES:]
        pairs |= {(min(i, j), max(i, j)) for _, j in nearest}
    return pairs


def _greedily(count: int, price: Price) -> Pairs:
    """A quick solution: the cheapest pairs first, among requests that are close in the list."""
    left, pairs = list(range(count)), []
    while left:
        near = [(i, j) for at, i in enumerate(left, 1) for j in left[at : at + _CANDIDATES]]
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

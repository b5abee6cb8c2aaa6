"""The offline optimum of matching with delays.

It is a minimum-cost perfect matching in which a pair costs its distance plus the time between its
two arrivals.
"""

from bisect import insort
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations

from arena.base.errors import InternalError
from arena.base.numbers import ONE, ZERO, Number, scaled
from arena.base.time_limits import solver_clock
from arena.model.solutions import Act, Plan
from arena.model.timed import arrived_by
from arena.problems.matching import blossoms, certificate
from arena.problems.matching.model import Request, Setting

SECONDS = 30
# Up to this many requests, a dynamic program over subsets is faster than the blossom algorithm.
MAX_FOR_SUBSETS = 12

# How many requests on each side, in order of arrival, `half_nearest` examines.
_NEIGHBOURS = 60
# How many on each side `_near_pairs` examines, and how many of the cheapest it keeps.
_REACH = 300
_CANDIDATES = 10
# About how many pairs each fallback examines after the time limit.
_LATE_PAIRS = 100_000

Pairs = list[tuple[int, int]]
Price = Callable[[int, int], Number]


def _pricing(setting: Setting, requests: Sequence[Request]) -> Price:
    """Return the function that gives the cost of matching requests i and j."""
    dist = setting.metric.dist

    def price(i: int, j: int) -> Number:
        p, q = requests[i], requests[j]
        return dist(p.at, q.at) + abs(p.t - q.t)

    return price


def solve(setting: Setting, requests: Sequence[Request], *, seconds: float = SECONDS) -> Plan:
    """Return an optimal solution or, if `seconds` run out, a good one and a lower bound."""
    if len(requests) <= MAX_FOR_SUBSETS:
        pairs, lower = _by_subsets(len(requests), _pricing(setting, requests)), None
    else:
        duplicates, rest = _pair_duplicates(requests)
        pairs, lower = _by_blossoms(setting, [requests[i] for i in rest], seconds)
        pairs = duplicates + [(rest[i], rest[j]) for i, j in pairs]
    # A pair is best matched when its later request arrives, after all arrivals of that instant.
    arrived = arrived_by(requests)
    acts = [Act(arrived[requests[j].t], None, ("match", i, j)) for i, j in pairs]
    return Plan(sorted(acts, key=lambda act: (act.after, act.action)), lower)


@cache
def _subsets(count: int) -> list[list[tuple[int, int]]]:
    """Tabulate the sets of unmatched requests that arise if the first is always matched next.

    A set comes after all sets that it leads to, so the empty set is first and the full set last.
    Its entry lists its options: the pair to match, encoded as i * count + j, and the index of the
    set that then remains.
    """
    table: list[list[tuple[int, int]]] = []

    @cache
    def number(left: tuple[int, ...]) -> int:
        options = [
            (left[0] * count + left[index], number(left[1:index] + left[index + 1 :]))
            for index in range(1, len(left))
        ]
        table.append(options)
        return len(table) - 1

    number(tuple(range(count)))
    return table


def _by_subsets(count: int, price: Price) -> Pairs:
    """Find an optimal matching of a few requests by a dynamic program over subsets."""
    prices = {i * count + j: price(i, j) for i, j in combinations(range(count), 2)}
    table, best = _subsets(count), [ZERO]
    for options in table[1:]:
        best.append(min([prices[pair] + best[rest] for pair, rest in options]))
    pairs, left = [], len(table) - 1
    while left:
        pair, left = next(
            (pair, rest) for pair, rest in table[left] if prices[pair] + best[rest] == best[left]
        )
        pairs.append(divmod(pair, count))
    return pairs


def _pair_duplicates(requests: Sequence[Request]) -> tuple[Pairs, list[int]]:
    """Pair up equal requests, and return these pairs and the remaining requests.

    By the triangle inequality, some optimal matching contains these pairs.
    """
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
    """Return a matching and a lower bound, by column generation.

    It solves the problem on a few promising pairs, adds the pairs that violate the duals, and
    repeats until there are none. The lower bound then equals the matching's cost. If time runs out
    first, it may be less.
    """
    stop, count, price = solver_clock() + seconds, len(requests), _pricing(setting, requests)
    pairs, lower = None, ZERO
    with suppress(TimeoutError):
        # The pairs of consecutive requests ensure that a perfect matching exists.
        prices = {(i, i + 1): price(i, i + 1) for i in range(count - 1)}
        violated = _near_pairs(requests, price, stop)
        while True:
            prices |= {pair: price(*pair) for pair in sorted(violated)}
            scale, *costs = scaled([ONE, *prices.values()])
            pairs, nodes = blossoms.match(count, dict(zip(prices, costs, strict=True)), stop)
            duals = certificate.Duals(nodes, ONE / (scale * blossoms.SCALE))
            bound, violated = certificate.check(setting.metric, requests, duals, stop)
            lower = max(lower, bound)
            if not violated:
                return pairs, lower
            if not violated.isdisjoint(prices):
                raise InternalError("the duals of a matching overpay for one of its own edges")
    # The time is up, so a long input gets a shorter look at each request.
    reach = max(2, _LATE_PAIRS // count)
    lower = max(lower, half_nearest(setting, requests, min(reach, _NEIGHBOURS)))
    return pairs or _greedily(count, price, min(reach, _CANDIDATES)), lower


def _near_pairs(requests: Sequence[Request], price: Price, stop: float) -> set[tuple[int, int]]:
    """Return, for each request, its cheapest pairs with requests that are close in time."""
    pairs = set()
    for i, request in enumerate(requests):
        if solver_clock() > stop:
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


def _greedily(count: int, price: Price, reach: int = _CANDIDATES) -> Pairs:
    """Match greedily, cheapest pair first, among requests that are close in arrival order."""
    left, pairs = list(range(count)), []
    while left:
        near = [(i, j) for at, i in enumerate(left, 1) for j in left[at : at + reach]]
        free = set(left)
        for i, j in sorted(near, key=lambda pair: price(*pair)):
            if i in free and j in free:
                free -= {i, j}
                pairs.append((i, j))
        left = sorted(free)
    return pairs


def half_nearest(setting: Setting, requests: Sequence[Request], reach: int = _NEIGHBOURS) -> Number:
    """Return a lower bound on OPT: half the sum of each request's cheapest pair."""
    price, total = _pricing(setting, requests), ZERO
    for i, request in enumerate(requests):
        nearest = price(i, i - 1 if i else 1)
        for others in (range(i - 1, -1, -1), range(i + 1, len(requests))):
            for looked, j in enumerate(others):
                # Request j and all beyond it cost at least this much in waiting alone.
                gap = abs(requests[j].t - request.t)
                if gap >= nearest or looked == reach:
                    nearest = min(nearest, gap)
                    break
                nearest = min(nearest, price(i, j))
        total += nearest
    return total / 2

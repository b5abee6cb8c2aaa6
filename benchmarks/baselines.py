"""The optima as one would first write them: a DP on `Fraction`, and a MILP.

They share no code with the arena's solvers. Every request waits at a rate, and there is one server.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product
from typing import NamedTuple

from arena.toolkit.linear_program import Program


class Plain(NamedTuple):
    """An instance as lists. Requests are in order of time."""

    times: list[Fraction]
    points: list[int]
    rates: list[Fraction]
    dist: list[list[Fraction]]
    price: Fraction  # Of a facility.
    late: bool  # Whether a facility may serve a request that comes after it.
    start: int  # Of the server.
    ways: list[set[int]]  # In a tree, the edges above each request.
    weights: list[Fraction]

    def pair(self, i: int, j: int) -> Fraction:
        return self.dist[self.points[i]][self.points[j]] + abs(self.times[i] - self.times[j])

    def waits(self, j: int) -> dict[int, Fraction]:
        """What it costs request j to be served at the arrival of each request that it can use."""
        usable = range(0 if self.late else j, len(self.times))
        return {s: self.rates[j] * abs(self.times[s] - self.times[j]) for s in usable}


def matching_dp(plain: Plain) -> Fraction:
    """The first request that is left is matched next, so few of the subsets turn up."""
    count = len(plain.times)
    price = {pair: plain.pair(*pair) for pair in combinations(range(count), 2)}

    @cache
    def best(left: int) -> Fraction:
        if not left:
            return Fraction(0)
        i, *others = (j for j in range(count) if left >> j & 1)
        return min(price[i, j] + best(left ^ 1 << i ^ 1 << j) for j in others)

    return best((1 << count) - 1)


def _by_groups(plain: Plain, place: Callable[[list[int]], Fraction]) -> Fraction:
    """The cheapest partition, in 3^n / 2 steps. A group pays for its best place and time."""
    count = len(plain.times)
    waits = [plain.waits(j) for j in range(count)]
    cost, best = [Fraction(0)], [Fraction(0)]
    for left in range(1, 1 << count):
        group = [j for j in range(count) if left >> j & 1]
        times = group if plain.late else group[-1:]
        cost.append(place(group) + min(sum(waits[j][s] for j in group) for s in times))
        least = cost[left]
        rest = others = left & left - 1
        while rest:
            least = min(least, cost[left ^ rest] + best[rest])
            rest = rest - 1 & others
        best.append(least)
    return best[-1]


def facility_dp(plain: Plain) -> Fraction:
    def place(group: list[int]) -> Fraction:
        return plain.price + min(sum(row[plain.points[j]] for j in group) for row in plain.dist)

    return _by_groups(plain, place)


def aggregation_dp(plain: Plain) -> Fraction:
    def place(group: list[int]) -> Fraction:
        edges = {edge for j in group for edge in plain.ways[j]}
        return sum((plain.weights[edge] for edge in edges), Fraction(0))

    return _by_groups(plain, place)


def service_dp(plain: Plain) -> Fraction:
    """On the requests that have arrived, those still pending, and the server's point."""
    times, points, count = plain.times, plain.points, len(plain.times)

    @cache
    def rate(pending: int) -> Fraction:
        return sum((plain.rates[j] for j in range(count) if pending >> j & 1), Fraction(0))

    @cache
    def best(last: int, pending: int, at: int) -> Fraction:
        options = [
            plain.dist[at][points[j]] + best(last, pending ^ 1 << j, points[j])
            for j in range(last + 1)
            if pending >> j & 1
        ]
        if (then := last + 1) < count:
            waiting = rate(pending) * (times[then] - times[last])
            options.append(waiting + best(then, pending | 1 << then, at))
        return min(options, default=Fraction(0))

    return best(0, 1, plain.start)


class _Milp(Program):
    def __init__(self) -> None:
        super().__init__(mip_rel_gap=0, threads=1)

    def binary(self, cost: Fraction | int = 0) -> int:
        return self.variable(cost, 0, 1, whole=True)

    def one_of(self, columns: Iterable[int]) -> None:
        self.row(((column, 1) for column in columns), 1, 1)

    def implies(self, cause: int, effect: int) -> None:
        self.row([(effect, 1), (cause, -1)], 0)

    def value(self) -> Fraction:
        """The exact cost of the solution."""
        values = self.solve()
        assert values is not None
        assert self.optimal
        paid = (Fraction(c[0]) for c, x in zip(self.columns, values, strict=True) if x > 0.5)
        return sum(paid, Fraction(0))


def matching_milp(plain: Plain) -> Fraction:
    milp, requests = _Milp(), range(len(plain.times))
    pairs = {pair: milp.binary(plain.pair(*pair)) for pair in combinations(requests, 2)}
    for j in requests:
        milp.one_of(column for pair, column in pairs.items() if j in pair)
    return milp.value()


def facility_milp(plain: Plain) -> Fraction:
    milp, requests, sites = _Milp(), range(len(plain.times)), range(len(plain.dist))
    opened = {where: milp.binary(plain.price) for where in product(sites, requests)}
    for j, at in enumerate(plain.points):
        uses = {
            (site, s): milp.binary(plain.dist[at][site] + wait)
            for site, (s, wait) in product(sites, plain.waits(j).items())
        }
        milp.one_of(uses.values())
        for where, column in uses.items():
            milp.implies(column, opened[where])
    return milp.value()


def aggregation_milp(plain: Plain) -> Fraction:
    milp, requests = _Milp(), range(len(plain.times))
    sent = [[milp.binary(weight) for weight in plain.weights] for _ in requests]
    for j, way in enumerate(plain.ways):
        uses = {s: milp.binary(wait) for s, wait in plain.waits(j).items()}
        milp.one_of(uses.values())
        for s, edge in product(uses, way):
            milp.implies(uses[s], sent[s][edge])
    return milp.value()


def service_milp(plain: Plain) -> Fraction:
    """A path through the requests. Each waits until all before it on the path have arrived."""
    milp, requests = _Milp(), range(len(plain.times))
    times, points, dist = plain.times, plain.points, plain.dist
    first = [milp.binary(dist[plain.start][at]) for at in points]
    last = [milp.binary() for _ in points]
    step = {(i, j): milp.binary(dist[points[i]][points[j]]) for i, j in permutations(requests, 2)}
    before = {pair: milp.binary() for pair in step}
    milp.one_of(first)
    for j in requests:
        milp.one_of([first[j], *(step[i, j] for i in requests if i != j)])
        milp.one_of([last[j], *(step[j, i] for i in requests if i != j)])
    for pair in step:
        milp.implies(step[pair], before[pair])
    for i, j, k in combinations(requests, 3):
        milp.row([(before[i, j], 1), (before[j, k], 1), (before[k, i], 1)], 1, 2)
    waits = {}
    for j, s in combinations(requests, 2):
        milp.one_of([before[j, s], before[s, j]])
        waits[j, s] = milp.binary(plain.rates[j] * (times[s] - times[s - 1]))
        milp.implies(before[s, j], waits[j, s])
        if s > j + 1:
            milp.implies(waits[j, s], waits[j, s - 1])
    return milp.value()

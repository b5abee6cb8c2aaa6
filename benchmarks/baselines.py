"""Straightforward offline solvers, as baselines for the speed of the arena's own.

Each problem has a dynamic program (DP) on `Fraction`, and a mixed-integer linear program (MILP).
They share no code with the arena's solvers. They assume linear delay, and one server in `service`.
The DPs represent a set of requests as a bit mask.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product
from typing import NamedTuple

from arena.toolkit.linear_program import Program


class Plain(NamedTuple):
    """An instance as plain lists, with the requests in order of arrival."""

    times: list[Fraction]
    points: list[int]
    rates: list[Fraction]
    dist: list[list[Fraction]]
    price: Fraction  # The opening cost of a facility.
    late: bool  # Whether a facility may serve a request that arrives after it opens.
    start: int  # The server's starting point.
    paths: list[set[int]]  # In a tree, the edges between each request and the root.
    weights: list[Fraction]  # In a tree, the weight of each edge.

    def pair(self, i: int, j: int) -> Fraction:
        """Return the cost of matching requests i and j: their distance plus the waiting."""
        return self.dist[self.points[i]][self.points[j]] + abs(self.times[i] - self.times[j])

    def waits(self, j: int) -> dict[int, Fraction]:
        """Map each request s at whose arrival j can be served to the waiting cost of doing so."""
        usable = range(0 if self.late else j, len(self.times))
        return {s: self.rates[j] * abs(self.times[s] - self.times[j]) for s in usable}


def matching_dp(plain: Plain) -> Fraction:
    """Always match the first unmatched request next, so that only few subsets are visited."""
    count = len(plain.times)
    price = {pair: plain.pair(*pair) for pair in combinations(range(count), 2)}

    @cache
    def best(left: int) -> Fraction:
        if not left:
            return Fraction(0)
        i, *others = (j for j in range(count) if left >> j & 1)
        return min(price[i, j] + best(left ^ (1 << i) ^ (1 << j)) for j in others)

    return best((1 << count) - 1)


def _by_groups(plain: Plain, place: Callable[[list[int]], Fraction]) -> Fraction:
    """Return the cost of the cheapest partition of the requests into groups, in 3^n / 2 steps.

    A group is served together. It pays `place(group)`, plus its waiting cost at the best time.
    """
    count = len(plain.times)
    waits = [plain.waits(j) for j in range(count)]
    # Indexed by subset: its cost as one group, and the cost of its cheapest partition.
    cost, best = [Fraction(0)], [Fraction(0)]
    for left in range(1, 1 << count):
        group = [j for j in range(count) if left >> j & 1]
        times = group if plain.late else group[-1:]
        cost.append(place(group) + min(sum(waits[j][s] for j in group) for s in times))
        least = cost[left]
        # Try each non-empty subset `rest` that leaves the lowest request in the first group.
        rest = others = left & (left - 1)
        while rest:
            least = min(least, cost[left ^ rest] + best[rest])
            rest = (rest - 1) & others
        best.append(least)
    return best[-1]


def facility_dp(plain: Plain) -> Fraction:
    def place(group: list[int]) -> Fraction:
        return plain.price + min(sum(row[plain.points[j]] for j in group) for row in plain.dist)

    return _by_groups(plain, place)


def aggregation_dp(plain: Plain) -> Fraction:
    def place(group: list[int]) -> Fraction:
        edges = {edge for j in group for edge in plain.paths[j]}
        return sum((plain.weights[edge] for edge in edges), Fraction(0))

    return _by_groups(plain, place)


def service_dp(plain: Plain) -> Fraction:
    """A state is the last request that has arrived, the pending set, and the server's point."""
    times, points, count = plain.times, plain.points, len(plain.times)

    @cache
    def rate(pending: int) -> Fraction:
        return sum((plain.rates[j] for j in range(count) if pending >> j & 1), Fraction(0))

    @cache
    def best(last: int, pending: int, at: int) -> Fraction:
        options = [
            plain.dist[at][points[j]] + best(last, pending ^ (1 << j), points[j])
            for j in range(last + 1)
            if pending >> j & 1
        ]
        following = last + 1
        if following < count:
            waiting = rate(pending) * (times[following] - times[last])
            options.append(waiting + best(following, pending | (1 << following), at))
        return min(options, default=Fraction(0))

    return best(0, 1, plain.start)


class _Milp(Program):
    """A program over binary variables, solved to optimality on one thread."""

    def __init__(self) -> None:
        super().__init__(mip_rel_gap=0, threads=1)

    def binary(self, cost: Fraction | int = 0) -> int:
        return self.variable(cost, 0, 1, whole=True)

    def one_of(self, columns: Iterable[int]) -> None:
        self.row(((column, 1) for column in columns), 1, 1)

    def implies(self, cause: int, effect: int) -> None:
        self.row([(effect, 1), (cause, -1)], 0)

    def value(self) -> Fraction:
        """Solve the program, and return the exact cost of the solution."""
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
    for j, path in enumerate(plain.paths):
        uses = {s: milp.binary(wait) for s, wait in plain.waits(j).items()}
        milp.one_of(uses.values())
        for s, edge in product(uses, path):
            milp.implies(uses[s], sent[s][edge])
    return milp.value()


def service_milp(plain: Plain) -> Fraction:
    """Choose the order in which the server visits the requests.

    A request waits until all the requests before it in that order have arrived. `step[i, j]` says
    that j directly follows i, `before[i, j]` that i is visited earlier than j, and `waits[j, s]`
    that j is still waiting when s arrives.
    """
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
    for i, j, k in combinations(requests, 3):  # The order has no cycle.
        milp.row([(before[i, j], 1), (before[j, k], 1), (before[k, i], 1)], 1, 2)
    waits = {}
    for j, s in combinations(requests, 2):
        milp.one_of([before[j, s], before[s, j]])
        waits[j, s] = milp.binary(plain.rates[j] * (times[s] - times[s - 1]))
        milp.implies(before[s, j], waits[j, s])
        if s > j + 1:
            milp.implies(waits[j, s], waits[j, s - 1])
    return milp.value()

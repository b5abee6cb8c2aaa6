"""Claims about k-server algorithms: laziness, greedy, double cover and the work function.

In the bound for double cover, S is the sum of the distances between pairs of start points.
"""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

from arena.base.numbers import ZERO, Number
from properties.claims.claim import AtMost, Claim, Equal, Facts, Holds, cost_bound
from properties.claims.evidence import Evidence
from properties.claims.k_server.steps import evictions, steps

# A position on the path between two points: (start, end, distance from the start).
_Spot = tuple[int, int, Number]


def lazy(evidence: Evidence) -> Facts:
    """No server moves if the request is covered. Otherwise exactly one moves, to the request."""
    for step in steps(evidence):
        wanted = [] if step.at in step.before else [step.at]
        goals = [to for _, to in step.moves]
        yield Equal(f"the list of points moved to at step {step.number}", goals, wanted)


def nearest_server(evidence: Evidence) -> Facts:
    """`greedy` moves a server that is nearest to the request."""
    dist = evidence.setting.metric.dist
    for step, source in evictions(evidence):
        nearest = min(dist(server, step.at) for server in step.before)
        yield AtMost(f"the move of step {step.number}", dist(source, step.at), nearest)


def _cheapest_pairing(
    left: Sequence[Any], right: Sequence[Any], dist: Callable[..., Number]
) -> Number:
    """Return the cost of a minimum-cost perfect matching, by a dynamic program over subsets."""
    table = [[dist(a, b) for b in right] for a in left]
    # For each subset of `right`, as a bit mask: its cheapest matching to the first items of `left`.
    best = [ZERO]
    for subset in range(1, 1 << len(right)):
        row = table[subset.bit_count() - 1]
        members = [j for j in range(len(right)) if subset & (1 << j)]
        best.append(min([best[subset - (1 << j)] + row[j] for j in members]))
    return best[-1]


def double_cover_potential(evidence: Evidence) -> Facts:
    """The potential argument that double cover is k-competitive on lines and trees.

    The algorithm moves virtual servers, which may stop between points. The potential is k times the
    cheapest matching of the virtual servers to OPT's servers, plus the sum of the distances between
    virtual servers. In each step, their movement plus the rise of the potential is at most k times
    OPT's movement. In total, the real servers move no further than the virtual ones.
    """
    k, dist = evidence.setting.k, evidence.setting.metric.dist

    # In a tree, the path from a spot to any target leads away from `start` or away from `end`.
    # The term for that end is the distance, and the other term is no larger.
    def to_point(spot: _Spot, point: int) -> Number:
        start, end, along = spot
        return Number(max(dist(start, point) - along, dist(end, point) - dist(start, end) + along))

    def between(spot: _Spot, other: _Spot) -> Number:
        start, end, along = spot
        rest = dist(start, end) - along
        return Number(max(to_point(other, start) - along, to_point(other, end) - rest))

    def potential(spots: Sequence[_Spot], offline: Sequence[int]) -> Number:
        spread = sum((between(*pair) for pair in combinations(spots, 2)), ZERO)
        return Number(k * _cheapest_pairing(spots, offline, to_point) + spread)

    notes, optimum = evidence.notes("virtual servers"), evidence.result.optimum
    spots, walked = [(point, point, ZERO) for point in evidence.setting.servers], ZERO
    offline_steps = steps(evidence, optimum.solution) if optimum else ()
    level = potential(spots, evidence.setting.servers)
    for step in offline_steps:
        yield Holds(
            step.number in notes, f"step {step.number} has no trace event `virtual servers`"
        )
        before, spots = spots, notes[step.number]["spots"]
        moved = sum(map(between, before, spots), ZERO)
        rise = potential(spots, step.after) - level
        level += rise
        allowance = k * sum(dist(*move) for move in step.moves)
        yield AtMost(f"the virtual cost of step {step.number}", moved, allowance - rise)
        walked += moved
    yield AtMost("the cost of the real servers", evidence.result.game.cost, walked)


def least_work(evidence: Evidence) -> Facts:
    """`work-function` makes the move that minimizes the work function plus the distance moved.

    The work function of a configuration is recomputed by brute force: it is the least cost of
    serving the requests so far lazily, and then moving to that configuration.
    """
    dist = evidence.setting.metric.dist

    def moved(servers: tuple[int, ...], i: int, at: int) -> tuple[int, ...]:
        return tuple(sorted((*servers[:i], at, *servers[i + 1 :])))

    costs = {tuple(sorted(evidence.setting.servers)): ZERO}
    for step in steps(evidence):
        reached: dict[tuple[int, ...], Number] = {}
        for servers, cost in costs.items():
            for i, server in enumerate(servers):
                after, total = moved(servers, i, step.at), cost + dist(server, step.at)
                reached[after] = min(reached.get(after, total), total)
        costs = reached
        for source, _ in step.moves:
            score = {}
            for i, server in enumerate(step.before):
                goal = moved(step.before, i, step.at)
                work = min(cost + _cheapest_pairing(s, goal, dist) for s, cost in costs.items())
                score[server] = work + dist(server, step.at)
            what = f"the work plus the move at step {step.number}"
            yield AtMost(what, score[source], min(score.values()))


_ALL = ("lru", "fifo", "lfu", "flush", "marking", "greedy", "double-cover", "work-function")
_COVER = "Chrobak et al. 1991; Chrobak and Larmore 1991"

CLAIMS = [
    Claim("lazy", "one server moves, and only on a miss", "its definition", "derived", _ALL, lazy),
    Claim(
        "greedy-rule",
        "a nearest server moves",
        "its definition",
        "derived",
        ("greedy",),
        nearest_server,
    ),
    cost_bound("double-cover-cost", "k*OPT + S", _COVER, "published", ("double-cover",)),
    Claim(
        "double-cover-potential",
        "a step costs at most k times OPT's, plus the drop of k * matching + spread",
        _COVER,
        "published",
        ("double-cover",),
        double_cover_potential,
        applies=lambda evidence: bool(evidence.setting.k <= 5),
    ),
    cost_bound(
        "work-function-cost", "(4*k - 2)*OPT", "Emek et al. 2010", "published", ("work-function",)
    ),
    Claim(
        "work-function-rule",
        "the move minimizes the work function plus its own length",
        "its definition",
        "derived",
        ("work-function",),
        least_work,
        applies=lambda evidence: bool(evidence.setting.k <= 3),
    ),
]

"""Checks which kind of lease each request takes, by recomputing it from the earlier leases."""

from collections.abc import Callable, Sequence
from itertools import groupby

from algorithms.steiner_leasing.periods import Kind
from arena.base.numbers import ZERO, Number, ceil_log
from properties.claims.claim import Equal, Facts
from properties.claims.evidence import Evidence
from properties.claims.steiner_leasing.record import Leased, Run, run_of

# An algorithm's test of whether a request qualifies for a candidate lease.
Test = Callable[[Run, Leased], bool]


def _kinds_taken(run: Run, passes: Test, *, skips_connected: bool) -> Facts:
    """Each request takes the longest kind that `passes` the test. The shortest kind needs no test.

    A kind is a candidate only if the request is not yet in the tree of that kind. With
    `skips_connected`, a request that is in any of the trees leases nothing.
    """
    taken = {q.step: q.level for q in run.leased}
    for step, (t, at) in enumerate(run.evidence.requests, 1):
        candidates = []
        for level in range(len(run.kinds)):
            q = Leased(step, t, at, at, level, 0)
            distance, to = min((run.dist(at, node), node) for node in run.tree_for(q))
            if distance:
                candidates.append(q._replace(to=to, distance_class=ceil_log(distance)))
        if skips_connected and len(candidates) < len(run.kinds):
            candidates = []
        wanted = max((q.level for q in candidates if not q.level or passes(run, q)), default=None)
        yield Equal(f"the level of step {step}'s lease", taken.get(step), wanted)


def as_printed(evidence: Evidence) -> Facts:
    """Algorithm 1: an unconnected request qualifies for kind l if it has C_l / C_1 neighbours."""

    def passes(run: Run, q: Leased) -> bool:
        return len(run.neighbours(q)) * run.kinds[0].cost >= run.kinds[q.level].cost

    return _kinds_taken(run_of(evidence), passes, skips_connected=True)


def repaired(evidence: Evidence) -> Facts:
    """The rule of `accumulate-repaired`, which also applies to requests that are connected.

    Let d be the request's distance to the tree of a kind. Take the requests of that kind's current
    period within d/4 of it, itself included. The request qualifies if covering their times with
    shorter kinds costs at least as much as one lease of this kind.
    """

    def passes(run: Run, q: Leased) -> bool:
        kind, radius = run.kinds[q.level], run.dist(q.at, q.to) / 4
        near = [t for t, at in evidence.requests[: q.step] if run.dist(at, q.at) <= radius]
        times = [t for t in near if t >= kind.start(q.t)]
        return _permits(times, run.kinds[: q.level]) >= kind.cost

    return _kinds_taken(run_of(evidence), passes, skips_connected=False)


def _permits(times: list[Number], kinds: Sequence[Kind]) -> Number:
    """Return the least cost of covering these times with leases of these kinds.

    The algorithm uses `cheapest_permits` for this, so the check has an implementation of its own.
    """
    *shorter, longest = kinds
    periods = (list(group) for _, group in groupby(times, longest.start))
    costs = (min(longest.cost, _permits(p, shorter)) if shorter else longest.cost for p in periods)
    return sum(costs, ZERO)

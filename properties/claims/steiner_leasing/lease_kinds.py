"""Which kind of lease each request takes, worked out again from the leases before it."""

from collections.abc import Callable, Sequence
from itertools import groupby

from algorithms.steiner_leasing.periods import Kind
from arena.base.numbers import ZERO, Number, ceil_log
from properties.claims.claim import Equal, Facts
from properties.claims.evidence import Evidence
from properties.claims.steiner_leasing.record import Leased, Run, run_of

# Whether a request would take the lease that it is tried with.
Test = Callable[[Run, Leased], bool]


def _kinds_taken(run: Run, passes: Test, *, skips_connected: bool) -> Facts:
    taken = {q.step: q.level for q in run.leased}
    for step, (t, at) in enumerate(run.evidence.requests, 1):
        tries = []
        for level in range(len(run.kinds)):
            q = Leased(step, t, at, at, level, 0)
            distance, to = min((run.dist(at, node), node) for node in run.tree_for(q))
            if distance:
                tries.append(q._replace(to=to, its_class=ceil_log(distance)))
        if skips_connected and len(tries) < len(run.kinds):
            tries = []
        wanted = max((q.level for q in tries if not q.level or passes(run, q)), default=None)
        yield Equal(f"the level of step {step}'s lease", taken.get(step), wanted)


def as_printed(evidence: Evidence) -> Facts:
    def passes(run: Run, q: Leased) -> bool:
        return len(run.neighbours(q)) * run.kinds[0].cost >= run.kinds[q.level].cost

    return _kinds_taken(run_of(evidence), passes, skips_connected=True)


def repaired(evidence: Evidence) -> Facts:
    def passes(run: Run, q: Leased) -> bool:
        kind, radius = run.kinds[q.level], run.dist(q.at, q.to) / 4
        near = [t for t, at in evidence.requests[: q.step] if run.dist(at, q.at) <= radius]
        times = [t for t in near if t >= kind.start(q.t)]
        return _permits(times, run.kinds[: q.level]) >= kind.cost

    return _kinds_taken(run_of(evidence), passes, skips_connected=False)


def _permits(times: list[Number], kinds: Sequence[Kind]) -> Number:
    """The algorithm uses `cheapest_permits`, so its check does not."""
    *shorter, longest = kinds
    periods = (list(group) for _, group in groupby(times, longest.start))
    costs = (min(longest.cost, _permits(p, shorter)) if shorter else longest.cost for p in periods)
    return sum(costs, ZERO)

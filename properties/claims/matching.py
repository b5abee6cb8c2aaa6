"""Claims about matching with delays (Schmidt 2021, chapter 3).

`budget-balance` matches two requests once their budgets are sufficient (alpha times their total
waiting time covers their distance) and balanced (neither has waited more than beta times as long as
the other).

The analysis adds ALG's pairs, in order, to the pairs of an offline matching. Together they form
alternating paths. Each new pair either joins two paths, or closes one path into a cycle.

The statements quote the constants for the defaults, alpha = 1/2 and beta = 2. The checks compute
them from the parameters of the run.
"""

from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any, NamedTuple

from arena.base.fields import Field
from arena.base.numbers import ZERO, Number
from properties.claims.claim import AtMost, Claim, Equal, Facts, Holds, Status
from properties.claims.evidence import Evidence


class _Constants(NamedTuple):
    """The algorithm's parameters, and the constants of the analysis that follow from them."""

    alpha: Number
    beta: Number

    @classmethod
    def of(cls, evidence: Evidence) -> "_Constants":
        params = evidence.factory.params
        return cls(
            Field(params.get("alpha", "1/2")).number(), Field(params.get("beta", 2)).number()
        )

    @property
    def waiting(self) -> Number:
        """The factor of Lemma 3.1."""
        return max(1 / self.alpha, self.beta / (self.beta - 1))

    @property
    def joining(self) -> Number:
        """The factor of Lemma 3.2."""
        return (1 + self.alpha) * (self.beta + 1) * self.waiting

    @property
    def imbalance(self) -> Number:
        """The total waiting time at which two budgets become balanced, per unit of arrival gap."""
        return (self.beta + 1) / (self.beta - 1)

    def closing(self, *, sharper: bool) -> Number:
        """The factor of Lemma 3.6, or the `sharper` one that is derived in this project."""
        if sharper:
            return max(1 + 1 / self.alpha, self.imbalance)
        return (1 + self.alpha) * max(1 / self.alpha, self.imbalance)


class _Pair(NamedTuple):
    """Two requests that are matched at `time`, with the time that each has waited."""

    ends: tuple[int, int]
    time: Number
    distance: Number
    waits: tuple[Number, Number]

    @property
    def cost(self) -> Number:
        return self.distance + sum(self.waits)

    @property
    def gap(self) -> Number:
        """The time between the two arrivals."""
        return abs(self.waits[0] - self.waits[1])

    @property
    def name(self) -> str:
        return f"the pair #{self.ends[0]} #{self.ends[1]}"


def _pair(evidence: Evidence, first: int, second: int, time: Number | None) -> _Pair:
    """Describe two requests as matched at `time`, or at the later arrival if `time` is None."""
    p, q = evidence.requests[first], evidence.requests[second]
    when = max(p.t, q.t) if time is None else time
    distance = evidence.setting.metric.dist(p.at, q.at)
    return _Pair((first, second), when, distance, (when - p.t, when - q.t))


def _pairs(evidence: Evidence) -> list[_Pair]:
    """Return ALG's pairs, in the order in which it matched them."""
    return [
        _pair(evidence, act.action[1], act.action[2], act.t) for act in evidence.result.solution
    ]


def as_soon_as_allowed(*, balanced: bool) -> Callable[[Evidence], Facts]:
    """Return the check of Observation 3.1: a pair is matched as soon as the rule allows it.

    The budgets must be sufficient and, if `balanced` is set, balanced as well.
    """

    def facts(evidence: Evidence) -> Facts:
        alpha, beta = _Constants.of(evidence)
        matched_at = {}
        for pair in _pairs(evidence):
            matched_at.update(dict.fromkeys(pair.ends, pair.time))
            yield AtMost(f"the distance of {pair.name}", pair.distance, alpha * sum(pair.waits))
            if balanced:
                yield AtMost(
                    f"the longer wait of {pair.name}", max(pair.waits), beta * min(pair.waits)
                )
        # If the conditions hold strictly while both requests wait, they were met earlier.
        for p, q in combinations(matched_at, 2):
            pair = _pair(evidence, p, q, min(matched_at[p], matched_at[q]))
            overdue = min(pair.waits) > 0 and alpha * sum(pair.waits) > pair.distance
            if balanced:
                overdue = overdue and max(pair.waits) < beta * min(pair.waits)
            yield Holds(
                not overdue, f"{pair.name} could be matched before {pair.time}, and was not"
            )

    return facts


def pair_costs(evidence: Evidence) -> Facts:
    """The cost of each pair is determined by its distance d and the gap between its arrivals.

    At the defaults it is d + max(2d, 3 gap). This lies between 9/5 and 3 times d + gap, which is
    what an offline algorithm pays for the pair.
    """
    constants = _Constants.of(evidence)
    by_distance, by_gap = 1 / constants.alpha, constants.imbalance
    cheapest = (1 + by_distance) * by_gap / (by_distance + by_gap)
    for pair in _pairs(evidence):
        what, offline = f"the cost of {pair.name}", pair.distance + pair.gap
        waited = max(by_distance * pair.distance, by_gap * pair.gap)
        yield Equal(what, pair.cost, pair.distance + waited)
        yield AtMost(what, pair.cost, constants.closing(sharper=True) * offline)
        yield AtMost(f"the least possible cost of {pair.name}", cheapest * offline, pair.cost)


def _alternating_paths(evidence: Evidence) -> Iterator[tuple[_Pair, list[Number]]]:
    """Yield each of ALG's pairs in order, with the costs of the alternating paths at its ends.

    There are two costs if the pair joins two paths, and one if it closes a cycle. The lemmas hold
    for any offline matching, so the one used here need not be optimal.
    """
    far_end, cost = {}, {}
    for act in evidence.result.optimum.solution if evidence.result.optimum else ():
        _, p, q = act.action
        far_end[p], far_end[q] = q, p
        cost[p] = cost[q] = _pair(evidence, p, q, None).cost
    for pair in _pairs(evidence):
        p, q = pair.ends
        if far_end[p] == q:
            yield pair, [cost[p]]
            continue
        yield pair, [cost[p], cost[q]]
        a, b = far_end[p], far_end[q]
        far_end[a], far_end[b] = b, a
        cost[a] = cost[b] = cost[p] + pair.cost + cost[q]


def waiting_at_a_join(evidence: Evidence) -> Facts:
    """Lemma 3.1: in a pair that joins two paths, a request's wait is bounded by its path's cost."""
    factor = _Constants.of(evidence).waiting
    for pair, paths in _alternating_paths(evidence):
        for end, wait, path in zip(pair.ends, pair.waits, paths, strict=False):
            if len(paths) == 2:
                yield AtMost(f"the wait of request #{end}", wait, factor * path)


def cost_of_a_join(evidence: Evidence) -> Facts:
    """Lemma 3.2: a pair that joins two paths costs at most a constant times the cheaper path."""
    factor = _Constants.of(evidence).joining
    for pair, paths in _alternating_paths(evidence):
        if len(paths) == 2:
            yield AtMost(f"the cost of {pair.name}", pair.cost, factor * min(paths))


def cost_of_closing(*, sharper: bool) -> Callable[[Evidence], Facts]:
    """Return the check of Lemma 3.6: closing a cycle costs at most a constant times the path."""

    def facts(evidence: Evidence) -> Facts:
        factor = _Constants.of(evidence).closing(sharper=sharper)
        for pair, paths in _alternating_paths(evidence):
            if len(paths) == 1:
                yield AtMost(f"the cost of {pair.name}", pair.cost, factor * sum(paths, ZERO))

    return facts


def competitive_ratio(*, sharper: bool) -> Callable[[Evidence], str]:
    """Return the bound of Theorem 3.1 for m pairs, with the constants that its proof gives."""

    def bound(evidence: Evidence) -> str:
        constants = _Constants.of(evidence)
        x, c = constants.joining, constants.closing(sharper=sharper)
        return f"({(c + 1) * (x + 2)}*m^log({x / 2 + 1}) - 1)*OPT"

    return bound


def _claim(name: str, statement: str, source: str, status: Status, **check: Any) -> Claim:
    return Claim(name, statement, f"Schmidt 2021, {source}", status, ("budget-balance",), **check)


CLAIMS = [
    _claim(
        "budget-rule",
        "a pair is matched as soon as its budgets suffice and are balanced",
        "Observation 3.1",
        "published",
        facts=as_soon_as_allowed(balanced=True),
    ),
    _claim(
        "pair-cost",
        "at the defaults a pair costs d + max(2d, 3 gap), from 9/5 to 3 times d + gap",
        "section 3.2",
        "derived",
        facts=pair_costs,
    ),
    _claim(
        "join-waiting",
        "at the defaults each end of a join waited at most twice its path's cost",
        "Lemma 3.1",
        "published",
        facts=waiting_at_a_join,
    ),
    _claim(
        "join-cost",
        "at the defaults a join costs at most 9 times the cheaper path",
        "Lemma 3.2",
        "published",
        facts=cost_of_a_join,
    ),
    _claim(
        "closing-cost",
        "at the defaults closing a cycle costs at most 9/2 times the rest of it",
        "Lemma 3.6",
        "published",
        facts=cost_of_closing(sharper=False),
    ),
    _claim(
        "closing-cost-sharper",
        "at the defaults closing a cycle costs at most 3 times the rest of it",
        "Lemma 3.6",
        "derived",
        facts=cost_of_closing(sharper=True),
    ),
    _claim(
        "budget-cost",
        "at the defaults ALG <= (60.5*m^log(5.5) - 1)*OPT",
        "Theorem 3.1",
        "derived",
        bound=competitive_ratio(sharper=False),
    ),
    _claim(
        "budget-cost-sharper",
        "at the defaults ALG <= (44*m^log(5.5) - 1)*OPT",
        "Theorem 3.1",
        "derived",
        bound=competitive_ratio(sharper=True),
    ),
    Claim(
        "greedy-rule",
        "a pair is matched as soon as its budgets suffice",
        "its definition",
        "derived",
        ("greedy",),
        as_soon_as_allowed(balanced=False),
    ),
]

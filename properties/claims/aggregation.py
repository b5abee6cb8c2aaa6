"""Claims about `explore` for multilevel aggregation (Azar and Touitou 2019, section IV).

A service is one call of Explore on a root edge. R is the weight of that edge, summed over all
services, and h is the depth of the tree. The buying cost is the weight of the transmissions.

The short version of the paper gives no constants for Theorem IV.2. Those below come from a
reconstruction of its proof, and are tested but not proved.
"""

from collections.abc import Callable

from arena.base.numbers import ZERO, Number
from properties.claims.claim import AtMost, Claim, Facts, Holds, cost_bound
from properties.claims.evidence import Evidence
from properties.claims.waiting import counters, events, on_hst, run_of, weighted_opt


def _root_weights(evidence: Evidence) -> Number:
    """Return R: the weight of the root edge of each service, summed over all services."""
    weight = evidence.setting.metric.weight
    return sum((weight[fact["root"]] for _, fact in events(evidence, "service")), ZERO)


def each_service(evidence: Evidence) -> Facts:
    """Definition IV.3: a transmission is justified by the requests that it serves.

    It serves at least one request, each of its edges leads to a served request, and the delay of
    those requests is at most its weight.
    """
    tree = evidence.setting.metric
    for step in run_of(evidence):
        when = f"the transmission at time {step.time}"
        needed = {node for request in step.served for node in tree.path_to(request.at)}
        yield Holds(bool(step.served), f"{when} serves nothing")
        yield Holds(
            needed.issuperset(step.act.action[1:]), f"{when} has an edge that serves nobody"
        )
        yield AtMost(f"the waiting paid in {when}", step.waiting, step.price)


def upper_bounds(buying: int) -> Callable[[Evidence], Facts]:
    """Return the check that buying cost <= `buying` * h R and delay <= h R."""

    def facts(evidence: Evidence) -> Facts:
        run = run_of(evidence)
        most = max(evidence.setting.metric.depth) * _root_weights(evidence)
        yield AtMost("the cost of transmissions", sum((s.price for s in run), ZERO), buying * most)
        yield AtMost("the cost of waiting", sum((s.waiting for s in run), ZERO), most)

    return facts


def lower_bound(evidence: Evidence) -> Facts:
    """Every offline solution has R <= its buying cost + h * its delay."""
    depth = max(1, *evidence.setting.metric.depth)
    yield AtMost(
        "R", _root_weights(evidence), weighted_opt(evidence.instance, evidence.setting, depth)
    )


_PAPER, _EXPLORE = "Azar and Touitou 2019, ", ("explore",)
_OURS = "a reconstruction of Azar and Touitou 2019, Theorem IV.2"

CLAIMS = [
    Claim(
        "counters",
        "a counter is explored just when full, and a budget is spent unless nothing is left",
        _PAPER + "Algorithm 2",
        "derived",
        _EXPLORE,
        counters(lambda evidence, edge: evidence.setting.metric.weight[edge]),
    ),
    Claim(
        "services",
        "each edge of a transmission serves a request, and the waiting is at most its weight",
        _PAPER + "Definition IV.3",
        "derived",
        _EXPLORE,
        each_service,
    ),
    Claim(
        "hst-upper",
        "on an HST, buying and waiting are each at most h R, where R sums the root edges served",
        _OURS,
        "conjectured",
        _EXPLORE,
        upper_bounds(1),
        applies=on_hst,
    ),
    Claim(
        "tree-upper",
        "buying <= 2h R, waiting <= h R",
        _OURS,
        "conjectured",
        _EXPLORE,
        upper_bounds(2),
    ),
    Claim(
        "lower",
        "R <= buying + h waiting, for any solution",
        _OURS,
        "conjectured",
        _EXPLORE,
        lower_bound,
    ),
    cost_bound(
        "hst-cost", "2*h^2*OPT", _OURS, "conjectured", _EXPLORE, applies=on_hst, where="on an HST"
    ),
    cost_bound("tree-cost", "3*h^2*OPT", _OURS, "conjectured", _EXPLORE),
]

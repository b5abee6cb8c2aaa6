"""The claims about set cover. `potential` is INT with free edges, and has INT's lemmas."""

from arena.base.numbers import ZERO
from properties.claims.claim import Claim, Equal, Facts, cost_bound
from properties.claims.evidence import Evidence, by_step
from properties.claims.nonmetric_facility.integral import int_claims


def greedy_rule(evidence: Evidence) -> Facts:
    sets, actions = evidence.setting.sets, by_step(evidence.result.solution)
    bought: set[int] = set()
    for step, request in enumerate(evidence.requests, 1):
        holding = evidence.setting.holding[request.element]
        cheapest = min(ZERO if number in bought else sets[number].cost for number in holding)
        new = {action[1] for action in actions[step]} - bought
        yield Equal(f"the cost of request {step}", sum(sets[n].cost for n in new), cheapest)
        bought |= new


CLAIMS = [
    # With free edges, Lemma 2.3 says no more than that the element is served.
    *(claim for claim in int_claims("potential") if claim.name != "good-distance"),
    Claim(
        "greedy-rule",
        "each request costs the least that covers it",
        "the definition of greedy",
        "derived",
        ("greedy",),
        greedy_rule,
    ),
    cost_bound(
        "greedy-cost",
        "min(m, n, S)*OPT",
        "no set it buys costs more than OPT",
        "derived",
        ("greedy",),
    ),
]

"""Claims about online set cover.

`potential` is the algorithm INT for non-metric facility location (Schmidt 2021, section 2.3) on a
graph whose edges all cost 0, so the lemmas about INT apply to it.
"""

from arena.base.numbers import ZERO
from properties.claims.claim import Claim, Equal, Facts, cost_bound
from properties.claims.evidence import Evidence, by_step
from properties.claims.nonmetric_facility.integral import int_claims


def greedy_rule(evidence: Evidence) -> Facts:
    """`greedy` pays nothing for a covered element, and otherwise the cost of its cheapest set."""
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

"""Claims about non-metric facility location (Schmidt 2021, chapter 2).

This module collects the claims of the folder, and adds those about connections and `greedy`.
`record.py` defines the notation.
"""

from typing import Any

from arena.base.numbers import ZERO
from properties.claims.claim import Claim, Equal, Facts, cost_bound
from properties.claims.evidence import Evidence, by_step
from properties.claims.nonmetric_facility import det, randomized_rounding, set_cover_reduction
from properties.claims.nonmetric_facility.integral import connections, int_claims, on_record
from properties.claims.nonmetric_facility.record import Record


def closest_open(record: Record) -> Facts:
    """Each client is connected once, to an open facility whose rounded edge cost is least."""
    opened, edges = set(), []
    for act in record.evidence.result.solution:
        if act.action[0] == "open":
            opened.add(act.action[1])
            continue
        client, facility = act.action[1:]
        reach = record.reach[client]
        closest = min((reach[f] for f in reach if f in opened), default=None)
        yield Equal(f"the rounded cost of client {client}'s edge", reach[facility], closest)
        edges.append(client)
    yield Equal("the clients that get an edge", edges, record.clients)


def greedy_rule(evidence: Evidence) -> Facts:
    """`greedy` serves each request in the cheapest way, counting earlier purchases as free."""
    setting, actions = evidence.setting, by_step(evidence.result.solution)
    referee: Any = evidence.instance.problem.referee(setting)
    for step, request in enumerate(evidence.requests, 1):
        opened, connected = referee.position()
        cheapest = min(
            (ZERO if f in opened else setting.opening[f])
            + (ZERO if (request.client, f) in connected else cost)
            for f, cost in setting.reach[request.client].items()
        )
        before = referee.cost
        for action in actions[step]:
            referee.apply(action)
        yield Equal(f"the cost of request {step}", referee.cost - before, cheapest)


CLAIMS = [
    *int_claims("int"),
    Claim(
        "connections",
        "the edge bought for a client costs at most twice the client's X",
        "Schmidt 2021, Lemma 2.9",
        "published",
        ("int",),
        on_record(connections),
    ),
    Claim(
        "closest-open",
        "each client is connected once, to a facility that is closest among the open ones",
        "Schmidt 2021, sections 2.3.2 and 2.5.1",
        "published",
        ("int", "set-cover-reduction"),
        on_record(closest_open),
    ),
    *det.CLAIMS,
    *set_cover_reduction.CLAIMS,
    *randomized_rounding.CLAIMS,
    Claim(
        "greedy-rule",
        "each request costs the least that serves it",
        "the definition of greedy",
        "derived",
        ("greedy",),
        greedy_rule,
    ),
    cost_bound(
        "greedy-cost", "min(m, C)*OPT", "no client costs more than OPT", "derived", ("greedy",)
    ),
]

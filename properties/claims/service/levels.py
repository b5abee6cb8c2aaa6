"""Claims about `levels` for online service (Touitou 2023).

This module lists the claims. `levels_record.py` defines the terms, `levels_steps.py` has the checks
of single services, and `levels_sums.py` has those of sums over services.

In the statements, L is the level of a service. These letters stand for sums of 2^L:

- P, over the primary services.
- F, over the primary services that move the server to a point far from OPT's server.
- S, over the primary services that do not relocate the server.
- C, over the certified services.

b(x) = ceil(log(x n^2)) + 1, where n counts the start and the requested points (Appendix B).
"""

from collections.abc import Callable

from arena.base.numbers import Number
from properties.claims.claim import Claim, Status, always, cost_bound
from properties.claims.evidence import Evidence
from properties.claims.service import levels_steps as each
from properties.claims.service import levels_sums as sums
from properties.claims.service.levels_record import with_deadlines, with_delay

_PAPER, _LEVELS = "Touitou 2023, ", ("levels",)

# The name, statement, place in the paper, status and check of a claim.
_Row = tuple[str, str, str, Status, each.Check]

# These hold both with deadlines (Algorithm 1) and with delay (Algorithm 2).
_BOTH: list[_Row] = [
    (
        "levels-moves",
        "a service walks a minimum spanning tree of eligible points twice, and a non-primary one "
        "ends where it began; any other move is free",
        "Algorithms 1 and 2",
        "derived",
        each.moves,
    ),
    (
        "levels-eligible",
        "each eligible request ends served or at level L + 1, and no other level changes",
        "Algorithms 1 and 2",
        "published",
        each.eligible_requests,
    ),
    ("levels-rise", "no level falls", "the proof of A.6", "published", each.levels_rise),
    (
        "levels-certification",
        "a service is certified at most once, not before its forwarding time, and by one that is "
        "4 levels higher, or 4 or 5 with delay",
        "Propositions 3.6, 3.19, A.5 and A.22",
        "published",
        each.certification,
    ),
    (
        "levels-all-services",
        "2^L adds up to at most P + 16 C over all services, or P + 32 C with delay",
        "Lemma 3.8 and Proposition A.10",
        "derived",
        sums.all_services,
    ),
    (
        "levels-certified",
        "C <= 4 b(24) OPT",
        "Lemmas 3.26 and A.19",
        "derived",
        sums.certified_services,
    ),
]

_DEADLINES: list[_Row] = [
    (
        "deadline-rule",
        "a service is 3 levels above a request that is due, and takes requests by deadline until "
        "their tree with the server weighs 4 * 2^L",
        "Algorithm 1",
        "derived",
        each.deadline_rule,
    ),
    (
        "deadline-service",
        "a service costs at most 20.125 * 2^L",
        "Proposition 3.7",
        "derived",
        each.cost_within(Number(161, 8)),
    ),
    (
        "deadline-service-tight",
        "with a minimum spanning tree, a service costs under 10.125 * 2^L",
        "Proposition 3.7",
        "derived",
        each.cost_within(Number(81, 8), strictly=True),
    ),
    (
        "deadline-move",
        "a primary move is longer than 2^(L-4) and at most 2^(L-3)",
        "the proof of Proposition 3.12",
        "derived",
        each.primary_move,
    ),
    (
        "deadline-primary",
        "P <= 64 OPT + 10 F",
        "the proof of Proposition 3.12",
        "published",
        sums.primary_with_deadlines,
    ),
    ("deadline-far", "F <= 128 b(64) OPT", "Lemma 3.25", "derived", sums.far_with_deadlines),
]

_DELAY: list[_Row] = [
    (
        "delay-trigger",
        "a service starts as soon as a level is critical, 3 levels above the highest such",
        "Definition A.2 and the proof of A.6",
        "published",
        each.critical_rule,
    ),
    (
        "delay-centre",
        "a primary service moves just if a ball of radius 2^(L-8) holds over 2^(L-4) of the "
        "triggering delay, and then to its centre",
        "Algorithm 2",
        "published",
        each.centre_rule,
    ),
    (
        "delay-forwarding",
        "a service clears the eligible residual delay, and serves all of it for under 6 * 2^L or "
        "else spends just that on its tree and on future delay",
        "Algorithm 2",
        "derived",
        each.forwarding_rule,
    ),
    (
        "delay-residual",
        "the residual delay up to adjusted level i is at most 2^(i+1)",
        "Proposition A.6",
        "published",
        each.residual_delay,
    ),
    (
        "delay-move",
        "a primary move is between 7/256 and 33/256 of 2^L",
        "Proposition A.7",
        "published",
        each.move_to_centre,
    ),
    (
        "delay-paid",
        "ALG <= the costs of the services + the residual delay of the ghosts that are left",
        "Proposition A.8",
        "derived",
        each.services_pay,
    ),
    (
        "delay-service",
        "a service moves and invests at most (38 + 33/256) 2^L",
        "Proposition A.9",
        "derived",
        each.cost_within(38 + Number(33, 256)),
    ),
    (
        "delay-service-tight",
        "with the exact forwarding time, a service moves and invests at most (13 + 33/256) 2^L",
        "Proposition A.9",
        "derived",
        each.cost_within(13 + Number(33, 256)),
    ),
    (
        "delay-primary",
        "P <= S + 1024/7 OPT + 165/7 F",
        "the proof of Proposition A.11",
        "published",
        sums.primary_with_delay,
    ),
    ("delay-far", "F + S <= 512 b(512) OPT", "Lemma A.18", "derived", sums.far_with_delay),
    (
        "delay-primary-total",
        "P <= (1024/7 + 84480/7 b(512)) OPT",
        "Proposition A.11 and Lemma A.18",
        "derived",
        sums.primary_against_opt,
    ),
]


def _claims(rows: list[_Row], applies: Callable[[Evidence], bool]) -> list[Claim]:
    return [
        Claim(name, statement, _PAPER + source, status, _LEVELS, facts, applies=applies)
        for name, statement, source, status, facts in rows
    ]


def _b(factor: int) -> str:
    """Return the formula for b(factor). With m requests, at most m + 1 points count."""
    return f"(ceil(log({factor}*min(n, m + 1)^2)) + 1)"


CLAIMS = [
    *_claims(_BOTH, always),
    *_claims(_DEADLINES, with_deadlines),
    cost_bound(
        "deadline-cost",
        f"20.125*(64 + 1280*{_b(64)} + 64*{_b(24)})*OPT",
        _PAPER + "Theorems 3.1 and B.1",
        "derived",
        _LEVELS,
        applies=with_deadlines,
        where="with deadlines",
    ),
    *_claims(_DELAY, with_delay),
    cost_bound(
        "delay-cost",
        f"(38 + 33/256)*(1024/7 + 84480/7*{_b(512)} + 128*{_b(24)})*OPT",
        _PAPER + "Theorems A.1 and B.1",
        "derived",
        _LEVELS,
        applies=with_delay,
        where="with delay",
    ),
]

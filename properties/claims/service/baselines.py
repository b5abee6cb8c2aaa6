"""Claims about `immediate`, `ball-growing` and `explore` for online service.

The claim that ALG = 0 whenever OPT = 0 is also made here for the other algorithms.
"""

from collections import defaultdict
from typing import Any

from algorithms.service.explore import rounded_up
from arena.base.numbers import ZERO, Number
from properties.claims.claim import AtMost, Claim, Equal, Facts, Holds, cost_bound
from properties.claims.evidence import Evidence
from properties.claims.immediate import on_arrival
from properties.claims.waiting import Step, counters, events, on_hst, run_of


def one_server(evidence: Evidence) -> bool:
    return bool(evidence.setting.k == 1)


def between(evidence: Evidence, first: str, last: str) -> list[tuple[dict[str, Any], list[Step]]]:
    """Return the merged data and the moves of each span from a trace event `first` to a `last`."""
    notes = evidence.events(first, last)
    run = run_of(evidence)
    pairs = zip(notes[::2], notes[1::2], strict=True)
    return [(start.facts | end.facts, run[start.acts : end.acts]) for start, end in pairs]


def waits_at_most_its_moves(evidence: Evidence) -> Facts:
    """The total waiting cost is at most the distance moved."""
    run = run_of(evidence)
    waiting = sum((step.waiting for step in run), ZERO)
    moved = sum((step.price for step in run), ZERO)
    yield AtMost("the cost of waiting", waiting, moved)


def free_if_opt_is(evidence: Evidence) -> Facts:
    """If OPT pays nothing, the algorithm pays nothing."""
    if evidence.result.opt == 0:
        yield Equal("ALG, where OPT is 0,", evidence.result.alg, 0)


def never_early(evidence: Evidence) -> Facts:
    """Every move of `ball-growing` serves a request, and none comes before it is paid for.

    Unless a deadline is due, the first move of an instant is no longer than the total delay of all
    the requests that have arrived.
    """
    instants = defaultdict(list)
    for step in run_of(evidence):
        instants[step.time].append(step)
        yield Holds(bool(step.served), f"the move at time {step.time} serves nothing")
    for time, (first, *_) in instants.items():
        arrived = evidence.requests[: first.act.after]
        if all(request.deadline != time for request in arrived):
            delays = (q.delay.cost(time - q.t) for q in arrived if q.deadline is None)
            yield AtMost(f"the first move at time {time}", first.price, sum(delays, ZERO))


def _capacity(evidence: Evidence, edge: int) -> Number:
    """Return the capacity of an edge's counter: its length, rounded up to a power of two."""
    return rounded_up(evidence.setting.metric.weight[edge])


def each_exploration(evidence: Evidence) -> Facts:
    """Every service of `explore` serves at least one request."""
    for fact, moves in between(evidence, "service", "end of service"):
        served = any(step.served for step in moves)
        yield Holds(served, f"the service behind edge {fact['root']} serves nothing")


def exploration_cost(evidence: Evidence) -> Facts:
    """`explore` pays at most (3h + 4) R on an HST of depth h.

    R sums, over all services, the rounded length of the major edge that triggered the service.
    """
    triggers = sum((fact["weight"] for _, fact in events(evidence, "service")), ZERO)
    depth = max(evidence.setting.metric.depth)
    yield AtMost("ALG", evidence.result.game.cost, (3 * depth + 4) * triggers)


_DEFINITION, _OURS = "its definition", "a reconstruction of Azar and Touitou 2019"
_SECTION = "Azar et al. 2017, section 1.1"

CLAIMS = [
    Claim(
        "free-if-opt-is",
        "OPT = 0 gives ALG = 0",
        _DEFINITION,
        "derived",
        ("preemptive", "ball-growing", "explore", "levels", "immediate"),
        free_if_opt_is,
    ),
    Claim("on-arrival", "no request waits", _DEFINITION, "derived", ("immediate",), on_arrival),
    cost_bound(
        "immediate-cost",
        "m*OPT",
        _DEFINITION,
        "derived",
        ("immediate",),
        applies=one_server,
        where="with one server",
    ),
    Claim(
        "balance",
        "with one server on a tree, waiting costs at most the distance moved",
        _SECTION,
        "derived",
        ("ball-growing",),
        waits_at_most_its_moves,
        applies=lambda evidence: one_server(evidence) and evidence.setting.metric.kind == "tree",
    ),
    Claim(
        "never-early",
        "each move serves a request, and is paid for by delay or forced by a deadline",
        _SECTION,
        "derived",
        ("ball-growing",),
        never_early,
    ),
    Claim(
        "counters",
        "a counter is explored just when full, and a budget is spent unless nothing is left",
        _OURS,
        "derived",
        ("explore",),
        counters(_capacity),
        applies=on_hst,
    ),
    Claim(
        "services",
        "each service serves a request",
        _OURS,
        "derived",
        ("explore",),
        each_exploration,
        applies=on_hst,
    ),
    Claim(
        "explore-cost",
        "on an HST, ALG <= (3h + 4) R, where R sums the rounded major edges of the services",
        _OURS,
        "conjectured",
        ("explore",),
        exploration_cost,
        applies=on_hst,
    ),
]

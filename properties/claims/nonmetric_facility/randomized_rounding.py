"""Claims about `randomized-rounding` (a reconstruction of Schmidt 2021, section 2.1.2).

The algorithm keeps a fractional solution, with x for the edges and y for the facilities, and buys
an item when its fraction passes a random threshold. The thesis only outlines it, so the constants
are derived here.

Fractional cost: a round with step size s adds less than 2s. Each round raises the facility or the
edge that OPT uses for the client, and the steps that raise one variable sum to at most 1 + log(|F|
+ 1) times its cost.

Rounding: the thresholds leave the a-th client unserved with probability at most exp(-ceil(log(a +
1))). These probabilities sum to less than 1.4, and serving such a client directly costs at most
OPT.
"""

from collections import defaultdict
from typing import Any

from arena.base.intervals import log2, point
from arena.base.numbers import ONE, ZERO, Number, ceil_log
from properties.claims.claim import AtMost, Claim, Equal, Facts
from properties.claims.evidence import Evidence
from properties.claims.nonmetric_facility.integral import on_record
from properties.claims.nonmetric_facility.record import Record, record_of


def fractional(record: Record) -> Facts:
    """The fractional solution serves every client and costs at most 2 (1 + log(|F| + 1)) OPT.

    Also, no y ever decreases.
    """
    traced = record.traced("fractional")
    yield Equal("the clients served fractionally", [f["client"] for f in traced], record.clients)
    y: dict[int, Number] = defaultdict(Number)
    cost = ZERO
    for fact in traced:
        client, x = fact["client"], fact["x"]
        for facility, value in fact["y"].items():
            yield AtMost(f"y of facility {facility} before client {client}", y[facility], value)
            cost += record.opening[facility] * (value - y[facility])
            cost += record.reach[client][facility] * x[facility]
            y[facility] = value
        missing = 1 - sum(min(x[f], y[f]) for f in record.reach[client])
        yield AtMost(f"the unserved part of client {client}", missing, 0)
    ratio = 2 * (1 + log2(point(Number(len(record.opening) + 1))).high)
    yield AtMost("the fractional cost", cost, ratio * record.optimum)


def thresholds(record: Record) -> Facts:
    """Each facility and edge is bought with the probability that its fraction prescribes.

    A variable of value v is bought with probability min(1, ceil(log(a + 1)) v), where the a-th
    client is the last one adjacent to it. A facility and its edges share one threshold, so both are
    bought with the smaller of their two probabilities. The probabilities may be higher for a
    fallback facility, which serves a client that the thresholds miss.

    The actual probabilities come from enumerating the random choices. The fractions do not depend
    on those choices, so they are read from the trace of one run.
    """
    evidence = record.evidence
    if not evidence.snapshots:
        return
    step, setting = len(evidence.snapshots) - 1, evidence.setting
    runs: Any = evidence.snapshots[-1].distribution
    opening: dict[int, Number] = {}
    edges: dict[tuple[int, int], Number] = {}
    fallbacks = set()
    traced = [fact for after, fact in evidence.notes("fractional").items() if after <= step]
    for count, fact in enumerate(traced, 1):
        client, boost = fact["client"], ceil_log(Number(count + 1))
        opening |= {f: min(ONE, boost * y) for f, y in fact["y"].items()}
        edges |= {(client, f): min(ONE, boost * x) for f, x in fact["x"].items()}
        if all(min(opening[f], edges[client, f]) < 1 for f in fact["x"]):
            # If the thresholds miss the client, its cheapest facility and edge are bought anyway.
            reach = setting.reach[client]
            fallbacks.add(min((setting.opening[f] + reach[f], f) for f in reach)[1])
    for (client, f), level in edges.items():
        opens, connects, both = ZERO, ZERO, ZERO
        for (opened, connected), share in runs.items():
            if f in opened:
                opens += share
            if (client, f) in connected:
                connects += share
                if f in opened:
                    both += share
        for what, chance, wanted in (
            ("it", opens, opening[f]),
            (f"its edge to client {client}", connects, level),
            (f"both it and its edge to client {client}", both, min(level, opening[f])),
        ):
            name = f"for facility {f}, the chance of buying {what}"
            yield Equal(name, min(chance, wanted) if f in fallbacks else chance, wanted)


def _bound(evidence: Evidence) -> str:
    """Return the bound on the expected cost that the module's docstring derives."""
    record = record_of(evidence)
    factor, clients = 2 * record.rounding_loss, len(record.clients)
    return f"({factor}*ceil(log({clients} + 1))*(1 + log(F + 1)) + 1.4)*OPT"


_SOURCE, _ALGORITHMS = "a reconstruction of Schmidt 2021, section 2.1.2", ("randomized-rounding",)

CLAIMS = [
    Claim(
        "fractional",
        "each client is served fractionally, for at most 2 (1 + log(F + 1)) OPT on rounded costs",
        _SOURCE,
        "derived",
        _ALGORITHMS,
        on_record(fractional),
    ),
    Claim(
        "thresholds",
        "a variable v that the a-th client was the last to reach is bought with chance min(1, "
        "ceil(log(a + 1)) v), or more if it is a fallback; a facility's edges share its threshold",
        _SOURCE,
        "derived",
        _ALGORITHMS,
        on_record(thresholds),
    ),
    Claim(
        "randomized-cost",
        "with a clients, ALG <= (2 ceil(log(a + 1)) (1 + log(F + 1)) + 1.4) OPT; "
        "the first term doubles if costs had to be rounded",
        _SOURCE,
        "derived",
        _ALGORITHMS,
        bound=_bound,
    ),
]

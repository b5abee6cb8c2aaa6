"""`randomized-rounding`. The thesis only outlines it, so the constants are worked out here.

A round of step s adds less than 2s to the fractional cost. It raises the facility or the edge that
OPT uses for the client, and the steps that raise a variable sum to at most (1 + log(|F| + 1)) times
its cost. The thresholds miss the a-th client with probability at most exp(-ceil(log(a + 1))). These
sum to less than 1.4, and a miss costs at most OPT.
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
    """The runs of the purchases, from following the coin. The fractions do not depend on it."""
    evidence = record.evidence
    if not evidence.snapshots:
        return
    step, setting = len(evidence.snapshots) - 1, evidence.setting
    runs: Any = evidence.snapshots[-1].distribution
    opening: dict[int, Number] = {}
    edges: dict[tuple[int, int], Number] = {}
    spare = set()
    traced = [fact for after, fact in evidence.notes("fractional").items() if after <= step]
    for count, fact in enumerate(traced, 1):
        client, boost = fact["client"], ceil_log(Number(count + 1))
        opening |= {f: min(ONE, boost * y) for f, y in fact["y"].items()}
        edges |= {(client, f): min(ONE, boost * x) for f, x in fact["x"].items()}
        if all(min(opening[f], edges[client, f]) < 1 for f in fact["x"]):
            # The client may be missed, and then its cheapest way is bought anyhow.
            reach = setting.reach[client]
            spare.add(min((setting.opening[f] + reach[f], f) for f in reach)[1])
    for (client, f), level in edges.items():
        opens, connects, both = ZERO, ZERO, ZERO
        for (opened, connected), share in runs.items():
            opens += share if f in opened else 0
            if (client, f) in connected:
                connects += share
                both += share if f in opened else 0
        for what, chance, wanted in (
            ("it", opens, opening[f]),
            (f"its edge to client {client}", connects, level),
            (f"both it and its edge to client {client}", both, min(level, opening[f])),
        ):
            name = f"for facility {f}, the chance of buying {what}"
            yield Equal(name, min(chance, wanted) if f in spare else chance, wanted)


def _bound(evidence: Evidence) -> str:
    record = record_of(evidence)
    return f"({2 * record.slack}*ceil(log({len(record.clients)} + 1))*(1 + log(F + 1)) + 1.4)*OPT"


_SOURCE, _OWNER = "a reconstruction of Schmidt 2021, section 2.1.2", ("randomized-rounding",)

CLAIMS = [
    Claim(
        "fractional",
        "each client is served fractionally, for at most 2 (1 + log(F + 1)) OPT on rounded costs",
        _SOURCE,
        "derived",
        _OWNER,
        on_record(fractional),
    ),
    Claim(
        "thresholds",
        "a variable v that the a-th client was the last to reach is bought with chance min(1, "
        "ceil(log(a + 1)) v), or more if it is a fallback; a facility's edges share its threshold",
        _SOURCE,
        "derived",
        _OWNER,
        on_record(thresholds),
    ),
    Claim(
        "randomized-cost",
        "with a clients, ALG <= (2 ceil(log(a + 1)) (1 + log(F + 1)) + 1.4) OPT; "
        "the first term doubles if costs had to be rounded",
        _SOURCE,
        "derived",
        _OWNER,
        bound=_bound,
    ),
]

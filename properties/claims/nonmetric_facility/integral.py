"""The lemmas about FRAC, INTFAC and INT (Schmidt 2021, sections 2.2 and 2.3), on rounded costs.

FRAC computes a fractional solution, INTFAC rounds its y to decide which facilities open, and INT
combines the two and connects the clients. In addition to the notation of `record.py`:

- X is the fractional connection cost, the sum of t * x.
- Y is the fractional opening cost, the sum of cost * y.
- alpha, beta and gamma are FRAC's dual variables, and D is the sum of gamma over the clients.
- B = ceil(log(|F| + 1)), V = max(2, B) and l = max(2, |C| |T|).
- rho is the greatest opening cost.

Where y is known only as an interval, a check uses the end that favours the algorithm.
"""

import math
from collections.abc import Callable
from itertools import accumulate
from operator import le

from arena.base.intervals import Interval, ln, point
from arena.base.numbers import ONE, ZERO, Number, exact
from properties.claims.claim import AtMost, Claim, Equal, Facts, Holds, Status
from properties.claims.evidence import Evidence
from properties.claims.nonmetric_facility.record import Moment, Record, record_of

HALF = Number(1, 2)
# The tolerance for comparisons that involve floats. It is thousands of times their rounding error.
TOLERANCE = Number(1, 10**9)


def _state_after(
    record: Record, first: Moment, operations: int
) -> tuple[tuple[Number, ...], tuple[int, ...]]:
    """Return x and the augmentation counts after this many operations for the client of `first`.

    The distances saturate in increasing order, and distance t takes t operations. Once it is
    saturated, each further operation augments the facilities at that distance.
    """
    done_at = dict(zip(record.distances, accumulate(record.distances), strict=True))
    x = [
        Number(min(t, max(0, operations - done + t)), t) if t else ONE
        for t, done in done_at.items()
    ]
    counts = list(first.counts)
    for facility, t in record.reach[first.client].items():
        counts[facility] += max(0, operations - done_at[t])
    return tuple(x), tuple(counts)


def _served_amount(record: Record, first: Moment, operations: int) -> Interval:
    """Return the left side of the serving constraint (2.1) after this many operations.

    The client is served when it reaches 1.
    """
    x, counts = _state_after(record, first, operations)
    reach, low, high = record.reach[first.client], ZERO, ZERO
    for t in set(reach.values()):
        mass = record.mass([f for f in reach if reach[f] == t], counts)
        share = x[record.distances.index(t)]
        low, high = low + min(share, mass.low), high + min(share, mass.high)
    return Interval(low, high)


def frac_rule(record: Record) -> Facts:
    """Section 2.2.2: FRAC does update operations for each new client exactly until it is served."""
    starts = [moment for moment in record.moments if not moment.operations]
    yield Equal("the clients that FRAC took in", [m.client for m in starts], record.clients)
    counts = (0,) * len(record.opening)
    for first, last in zip(starts, record.finals, strict=True):
        who, operations = f"client {first.client}", last.operations
        yield Equal(f"the counts of augmentations when {who} comes", first.counts, counts)
        counts = last.counts
        wanted = _state_after(record, first, operations)
        yield Equal(f"x and the counts after {who}", (last.x, last.counts), wanted)
        yield Holds(
            _served_amount(record, first, operations).high >= 1, f"FRAC leaves {who} unserved"
        )
        if operations:
            needed = _served_amount(record, first, operations - 1).low < 1
            yield Holds(needed, f"FRAC goes on after it has served {who}")


def monotone(record: Record) -> Facts:
    """Lemma 2.1: x and y never decrease, and the distances saturate in increasing order."""
    for before, after in record.changes():
        when = f"in operation {after.operations} for client {after.client}"
        yield Holds(all(map(le, before.x, after.x)), f"an x falls {when}")
        yield Holds(all(map(le, before.counts, after.counts)), f"a y falls {when}")
        rest = after.x[after.x.count(ONE) :]
        shaped = not rest or (0 <= rest[0] < 1 and not any(rest[1:]))
        yield Holds(shaped, f"x is not 1, ..., 1, a fraction, 0, ..., 0 {when}")


def augmentations(record: Record) -> Facts:
    """Lemma 2.4: a facility is augmented at most B times its cost, and only while its y is below 1.

    So y stays below 3. The algorithm's floating-point y must also agree with the exact value.
    """
    for last in record.finals:
        for facility, (count, approximate) in last.facts["y"].items():
            y, name = record.y(facility, count), f"facility {facility}"
            close = abs(exact(approximate) - y.low) <= TOLERANCE
            yield Holds(close, f"y of {name} is {approximate} after {count} augmentations")
            most = record.augmentation_factor * record.opening[facility]
            yield AtMost(f"the number of augmentations of {name}", count, most)
            yield Holds(y.low < 3, f"y of {name} is 3 or more")
            if count:
                below = record.y(facility, count - 1).low < 1
                yield Holds(below, f"{name} is augmented when its y is 1 or more")


def _dual_value(record: Record) -> int:
    """Return D. Each update operation raises one client's gamma by 1."""
    return sum(last.operations for last in record.finals)


def dual(record: Record) -> Facts:
    """Lemma 2.5: FRAC's dual solution is feasible up to a factor V, and so D <= V OPT.

    For each client and distance t, gamma = alpha + beta, and alpha < 2t (or alpha = 0 at t = 0).
    The beta values that are charged to a facility sum to at most B times its cost.
    """
    charged = [0] * len(record.opening)
    for last in record.finals:
        value, on_connections, on_facilities = last.facts["dual"]
        for t, alpha, beta in zip(record.distances, on_connections, on_facilities, strict=True):
            where = f"of client {last.client} at distance {t}"
            yield Equal(f"alpha + beta {where}", alpha + beta, value)
            yield AtMost(f"alpha {where}", alpha, max(0, 2 * t - 1))
        for facility, t in record.reach[last.client].items():
            charged[facility] += on_facilities[record.distances.index(t)]
    for facility, cost in enumerate(record.opening):
        yield AtMost(
            f"the beta sum of facility {facility}",
            charged[facility],
            record.augmentation_factor * cost,
        )
    yield AtMost("D", _dual_value(record), record.dual_factor * record.optimum)


def primal(record: Record) -> Facts:
    """Lemma 2.6: an update operation raises the fractional cost by less than 3.

    In total, X <= D and Y <= 2D.
    """
    for before, after in record.changes():
        # In a batch of operations the last is the most expensive, so only that one is checked.
        times = after.operations - before.operations
        growth = (record.connection_cost(after) - record.connection_cost(before)) / max(1, times)
        for facility in record.reach[after.client]:
            if (count := after.counts[facility]) > before.counts[facility]:
                rise = record.y(facility, count).low - record.y(facility, count - 1).high
                growth += record.opening[facility] * rise
        yield Holds(growth < 3, f"an operation for client {after.client} costs 3 or more")
    connections = sum(map(record.connection_cost, record.finals), ZERO)
    yield AtMost("X", connections, _dual_value(record))
    yield AtMost("Y", record.fractional_opening.low, 2 * _dual_value(record))


def frac_cost(record: Record) -> Facts:
    """Lemma 2.7: the fractional cost X + Y is at most 3V OPT."""
    cost = sum(map(record.connection_cost, record.finals), record.fractional_opening.low)
    yield AtMost("FRAC", cost, 3 * record.dual_factor * record.optimum)


def good_distance(record: Record) -> Facts:
    """Lemma 2.3: the y within distance 2X of a served client sum to at least 1/2.

    Here X is the fractional connection cost of that client alone.
    """
    for last in record.finals:
        near = record.within(last.client, math.floor(2 * record.connection_cost(last)))
        found = record.mass(near, last.counts).high >= HALF
        yield Holds(found, f"less than half a facility lies within 2 X of client {last.client}")


def connections(record: Record) -> Facts:
    """Lemma 2.9: INT buys one edge for each client, for at most twice that client's X."""
    edges = [a.action[1:] for a in record.evidence.result.solution if a.action[0] == "connect"]
    yield Equal("the clients that get an edge", [client for client, _ in edges], record.clients)
    for (client, facility), last in zip(edges, record.finals, strict=False):
        cost = record.reach[client][facility]
        yield AtMost(f"the edge of client {client}", cost, 2 * record.connection_cost(last))


def _uncovered(record: Record, moment: Moment) -> list[list[int]]:
    """Return the set S of each element (client, distance) whose S contains no open facility."""
    sets = []
    for client, reach in enumerate(record.reach):
        closest = min((t for f, t in reach.items() if f in moment.opened), default=math.inf)
        sets += [record.within(client, t) for t in record.distances if t < closest]
    return sets


def half_open(record: Record) -> Facts:
    """Lemma 2.8: if the y within some distance of a client sum to 1/2, a facility there is open.

    This holds for every client, including those that have not been requested.
    """
    # y only grows, so it is enough to check the last moment before each opening, and the end.
    for moment, following in zip(record.moments, [*record.moments[1:], None], strict=False):
        if following is None or following.opened != moment.opened:
            for facilities in filter(None, _uncovered(record, moment)):
                mass = record.mass(facilities, moment.counts).low
                yield Holds(
                    mass < HALF, f"y({facilities}) is 1/2 or more, and none of them is open"
                )


def _potential(record: Record, moment: Moment, uncovered: list[list[int]]) -> tuple[float, float]:
    """Return the two terms of INTFAC's potential: for uncovered elements, and for opening costs.

    The values are capped so that a faulty run cannot overflow a float. A cap takes effect only
    above 2l, where the claim about the potential fails anyway.
    """
    size, rho = record.elements, max(1, *record.opening)
    y = [float(min(record.y(f, count).low, Number(9))) for f, count in enumerate(moment.counts)]
    exponent = math.fsum(
        cost / (2 * rho) * (int(f in moment.opened) - 6 * math.log(size) * y[f])
        for f, cost in enumerate(record.opening)
    )
    loads = (min(1, sum(y[f] for f in facilities)) for facilities in uncovered)
    return math.fsum(size ** (4 * load) for load in loads), size * math.exp(min(exponent, 99))


def intfac_rule(record: Record) -> Facts:
    """INTFAC opens the free facilities, and an augmented facility if that lowers the potential.

    Lemma 2.12 often allows both choices, and the algorithm takes the one with the smaller
    potential. Near-ties are not judged. In a batch of operations only the last is checked, because
    opening is most attractive there.
    """
    free = {facility for facility, cost in enumerate(record.opening) if not cost}
    opened = frozenset(free)
    if not record.moments:
        return
    uncovered = _uncovered(record, record.moments[0]._replace(opened=opened))
    for before, after in record.changes():
        risen = [f for f, count in enumerate(after.counts) if count > before.counts[f]]
        # Undo the last operation, and then redo its augmentations one at a time.
        counts = list(after.counts)
        for f in risen:
            counts[f] -= 1
        for f in risen:
            counts[f] += 1
            if f in opened:
                continue
            now = after._replace(counts=tuple(counts), opened=opened)
            saved, second = _potential(record, now, [s for s in uncovered if f in s])
            added = second * math.expm1(record.opening[f] / (2 * max(record.opening)))
            if abs(saved - added) > TOLERANCE * max(saved, added):
                what = f"in operation {after.operations} for client {after.client}, opening {f}"
                yield Equal(what, f in after.opened, saved > added)
            if f in after.opened:
                opened, uncovered = opened | {f}, [s for s in uncovered if f not in s]
    yield Equal("the set of open facilities", set(record.opened()), set(opened))


def potential(record: Record) -> Facts:
    """Lemma 2.12: INTFAC's potential never increases, and is at most 2l (within `TOLERANCE`)."""
    lowest, opened, uncovered = Number(2 * record.elements), None, []
    for index, moment in enumerate(record.moments):
        if index and not moment.operations and moment.opened == opened:
            continue
        if moment.opened != opened:
            opened, uncovered = moment.opened, _uncovered(record, moment)
        value = exact(sum(_potential(record, moment, uncovered)))
        when = f"after operation {moment.operations} for client {moment.client}"
        yield AtMost(f"the potential {when}", value, lowest + TOLERANCE * (1 + lowest))
        lowest = min(lowest, value)


def opening_cost(record: Record) -> Facts:
    """Lemma 2.8, with explicit constants: the opening cost is at most 6 ln(l) Y + 2 ln(2) rho."""
    paid = sum(record.opening[facility] for facility in record.opened())
    limit = 6 * ln(point(Number(record.elements))).high * record.fractional_opening.high
    limit += 2 * ln(point(Number(2))).high * max(record.opening, default=0)
    yield AtMost("the opening cost", paid, limit)


def _int_bound(evidence: Evidence) -> str:
    """Return the bound of Lemma 2.10 on INT's cost, with explicit constants."""
    record = record_of(evidence)
    ratio = f"(12*ln({record.elements}) + 2)*{record.dual_factor}"
    return f"{record.rounding_loss}*({ratio}*OPT + 2*ln(2)*rho)"


def on_record(facts: Callable[[Record], Facts]) -> Callable[[Evidence], Facts]:
    """Turn a check that reads a `Record` into one that reads the `Evidence`, as a claim needs."""
    return lambda evidence: facts(record_of(evidence))


# The name, statement, place in the thesis, status and check of a claim.
Row = tuple[str, str, str, Status, Callable[[Record], Facts]]

_LEMMAS: list[Row] = [
    (
        "frac-rule",
        "FRAC does update operations for each new client, just until it is served",
        "section 2.2.2",
        "published",
        frac_rule,
    ),
    (
        "frac-monotone",
        "x and y never fall, and x is 1, ..., 1, one value below 1, 0, ..., 0",
        "Lemma 2.1",
        "published",
        monotone,
    ),
    (
        "augmentations",
        "y is augmented only while below 1, at most B cost times, and stays below 3",
        "Lemma 2.4",
        "derived",
        augmentations,
    ),
    (
        "dual",
        "gamma = alpha + beta, alpha < 2t, a facility's beta sum <= B cost, and D <= V OPT",
        "Lemma 2.5",
        "derived",
        dual,
    ),
    (
        "primal",
        "an operation adds less than 3 to FRAC; X <= D and Y <= 2D",
        "Lemma 2.6",
        "published",
        primal,
    ),
    ("frac-cost", "FRAC <= 3V OPT", "Lemma 2.7", "derived", frac_cost),
    (
        "good-distance",
        "the facilities within 2X of a served client have y >= 1/2",
        "Lemma 2.3",
        "published",
        good_distance,
    ),
    (
        "intfac-rule",
        "a facility opens if it is free, or when it is augmented and that makes the potential less",
        "Lemma 2.12, with the better of its two choices",
        "derived",
        intfac_rule,
    ),
    (
        "half-open",
        "if the facilities within some distance of any client have y >= 1/2, one is open",
        "Lemma 2.8",
        "published",
        half_open,
    ),
    (
        "potential",
        "the potential never rises, and is at most 2l (both to within a billionth)",
        "Lemma 2.12",
        "published",
        potential,
    ),
    ("opening-cost", "opening <= 6 ln l Y + 2 ln 2 rho", "Lemma 2.8", "derived", opening_cost),
]


def int_claims(algorithm: str) -> list[Claim]:
    """Return the lemmas and the cost bound of INT, as claims about the algorithm with this name."""
    thesis, algorithms = "Schmidt 2021, ", (algorithm,)
    lemmas = [
        Claim(name, statement, thesis + where, status, algorithms, on_record(facts))
        for name, statement, where, status, facts in _LEMMAS
    ]
    statement = "ALG <= (12 ln l + 2) V OPT + 2 ln 2 rho; twice that if costs had to be rounded"
    cost = Claim(
        "int-cost", statement, thesis + "Lemma 2.10", "derived", algorithms, bound=_int_bound
    )
    return [*lemmas, cost]

"""Checks each service of `levels` against Touitou 2023.

`levels_record.py` defines the terms. L is the level of the service in question.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import pairwise

from arena.base.numbers import ZERO, Number, floor_log
from properties.claims.claim import AtMost, Equal, Facts, Holds
from properties.claims.evidence import Evidence
from properties.claims.service.levels_record import (
    RequestState,
    Service,
    length,
    power,
    record,
    with_delay,
)

Check = Callable[[Evidence], Facts]


def _spanning_weight(evidence: Evidence, points: Iterable[int]) -> Number:
    """Return the weight of a minimum spanning tree on these points.

    It uses Prim's algorithm, so that the check shares no code with the algorithm's own tree.
    """
    first, *rest = set(points)
    dist, total = evidence.setting.metric.dist, ZERO
    away = {point: dist(first, point) for point in rest}
    while away:
        nearest = min(away, key=away.__getitem__)
        total += away.pop(nearest)
        away = {point: min(gap, dist(nearest, point)) for point, gap in away.items()}
    return total


def _residual_up_to(states: list[RequestState]) -> dict[int, Number]:
    """Return Y_i for each adjusted level i that occurs (Definition A.2).

    Y_i is the total residual delay of the requests whose adjusted level is at most i.
    """
    levels = sorted({state.adjusted for state in states})
    return {i: sum((s.residual for s in states if s.adjusted <= i), ZERO) for i in levels}


def _triggers(evidence: Evidence, service: Service) -> list[RequestState]:
    """Return the requests that triggered the service.

    With deadlines this is the first request that is due. With delay, it is every request of
    adjusted level at most L - 3 that has residual delay.
    """
    if with_delay(evidence):
        return [s for s in service.before if s.adjusted <= service.level - 3 and s.residual]
    return [s for s in service.before if s.request.deadline == service.time][:1]


def _witnesses(evidence: Evidence, service: Service) -> list[RequestState]:
    """Return the triggering requests whose level is high enough to make the service non-primary."""
    least = service.level - (4 if with_delay(evidence) else 3)
    return [s for s in _triggers(evidence, service) if s.level is not None and s.level >= least]


def moves(evidence: Evidence) -> Facts:
    """The server moves only as Algorithms 1 and 2 prescribe.

    A tour visits only eligible requests, returns to its start, and is twice as long as a minimum
    spanning tree of its stops. Only a primary service then relocates the server. Any move outside a
    service has length 0, and a new request at distance 0 does not wait for a service.
    """
    run = record(evidence)
    yield Equal("the number of moves that the trace does not explain", len(run.unexplained), 0)
    yield Equal("the length of the free moves", length(run.free_moves), 0)
    for service in run.services:
        tour, known = service.tour, {state.request.id for state in service.before}
        for step in tour + service.move:
            yield Equal(f"the time of a move of {service}", step.time, service.time)
            owed = {request.id for request in step.served} - known
            yield Equal(
                f"the set of new requests at distance 0 that waited for {service}", owed, set()
            )
        back = tour[-1].act.action[2] if tour else service.start
        yield Equal(f"the end of the tour of {service}", back, service.start)
        tree = _spanning_weight(evidence, service.stops)
        yield Equal(f"the length of the tour of {service}", length(tour), 2 * tree)
        asked = {service.start, *(s.request.at for s in service.eligible if not s.ghost)}
        yield Holds(service.stops <= asked, f"{service} stops where no request is eligible")
        if not service.primary:
            yield Equal(f"the end of the non-primary {service}", service.end, service.start)


def eligible_requests(evidence: Evidence) -> Facts:
    """A service raises to level L + 1 exactly the eligible requests that it does not serve."""
    for service in record(evidence).services:
        left = [s for s in service.eligible if not s.ghost and s.request.at not in service.stops]
        wanted = {state.request.id: service.level + 1 for state in left}
        yield Equal(f"the list of levels that {service} sets", service.raised, wanted)


def levels_rise(evidence: Evidence) -> Facts:
    """The level of a request never decreases, which the proof of Proposition A.6 uses."""
    for service in record(evidence).services:
        for state in service.before:
            number = state.request.id
            if state.level is not None and number in service.raised:
                old, new = state.level, service.raised[number]
                yield Holds(old <= new, f"{service} lowers request {number} from {old} to {new}")


def certification(evidence: Evidence) -> Facts:
    """Propositions 3.6, 3.19, A.5 and A.22: a service is certified at most once, and from above.

    A service is non-primary exactly if a witness triggers it, and then it certifies the service of
    such a witness. That service is 4 levels lower (4 or 5 with delay), and its forwarding time has
    come.
    """
    services = record(evidence).services
    gaps = (4, 5) if with_delay(evidence) else (4,)
    for service in services:
        witnessed = {state.witness_for for state in _witnesses(evidence, service)}
        yield Equal(f"whether {service} is primary", service.primary, not witnessed)
        yield Holds(
            service.certifies in (witnessed or {None}),
            f"{service} certifies {service.certifies}, for which no trigger is a witness",
        )
        if service.certifies in witnessed and service.certifies is not None:
            earlier = services[service.certifies - 1]
            yield Holds(service.level - earlier.level in gaps, f"{service} certifies {earlier}")
            yield Holds(
                earlier.until is not None and earlier.until <= service.time,
                f"{service} certifies {earlier} before its forwarding time, {earlier.until}",
            )
    for number, times in Counter(s.certifies for s in services if s.certifies).items():
        yield AtMost(f"how often service {number} is certified", times, 1)


def cost_within(factor: Number, *, strictly: bool = False) -> Check:
    """Return the check that a service costs at most `factor` * 2^L, or `strictly` less."""

    def facts(evidence: Evidence) -> Facts:
        for service in record(evidence).services:
            limit = factor * service.size
            yield AtMost(f"the cost of {service}", service.cost, limit)
            if strictly:
                yield Holds(service.cost != limit, f"{service} costs the whole of {limit}")

    return facts


def deadline_rule(evidence: Evidence) -> Facts:
    """Each service follows Algorithm 1.

    A request is due, and L is its adjusted level plus 3. The service adds eligible requests in
    order of deadline until their tree, with the server, weighs at least 4 * 2^L. The last deadline
    added is then the forwarding time. A primary service ends at the request that was due.
    """
    for service in record(evidence).services:
        triggers = _triggers(evidence, service)
        yield Holds(bool(triggers), f"no request is due at {service}")
        for trigger in triggers:
            yield Equal(f"the level of {service}", service.level, trigger.adjusted + 3)
            end = trigger.request.at if service.primary else service.start
            yield Equal(f"the end of {service}", service.end, end)
        due: dict[int, Number] = {}
        for deadline, _, at in sorted(
            (s.request.deadline or ZERO, s.request.id, s.request.at) for s in service.eligible
        ):
            due.setdefault(at, deadline)
        first = [service.start, *due][: len(service.stops)]
        yield Equal(f"the set of stops of {service}", service.stops, set(first))
        if len(first) > 1:
            budget = 4 * service.size
            early = _spanning_weight(evidence, first[:-1]) >= budget
            yield Holds(not early, f"{service} goes on after its budget is spent")
            spent = _spanning_weight(evidence, first) >= budget
            yield Holds(spent or len(first) > len(due), f"{service} stops within its budget")
            until = due[first[-1]] if spent else None
            yield Equal(f"the forwarding time of {service}", service.until, until)


def primary_move(evidence: Evidence) -> Facts:
    """With deadlines, a primary service relocates by more than 2^(L-4) and at most 2^(L-3)."""
    for service in record(evidence).services:
        if service.primary:
            moved = length(service.move)
            yield AtMost(f"the last move of {service}", moved, service.size / 8)
            yield Holds(moved > service.size / 16, f"the last move of {service} is only {moved}")


def critical_rule(evidence: Evidence) -> Facts:
    """Definition A.2: a service starts as soon as some level i is critical, that is, Y_i >= 2^i.

    L is the highest critical level plus 3.
    """
    for earlier, service in pairwise([None, *record(evidence).services]):
        assert service
        residual = _residual_up_to(service.before)
        critical = [floor_log(total) for i, total in residual.items() if total >= power(i)]
        highest = max(critical, default=None)
        yield Equal(f"the highest critical level at {service}", highest, service.level - 3)
        # Y_i jumps only when the server relocates. Otherwise a service starts before Y_i > 2^i.
        if not (earlier and earlier.move and earlier.time == service.time):
            for i, total in residual.items():
                yield AtMost(f"the residual delay up to level {i} at {service}", total, power(i))


def centre_rule(evidence: Evidence) -> Facts:
    """Algorithm 2: a primary service relocates to a centre of delay, and stays if there is none.

    A centre is a point whose ball of radius 2^(L-8) holds more than 2^(L-4) of the residual delay
    of the triggering requests.
    """
    dist = evidence.setting.metric.dist
    for service in record(evidence).services:
        if service.primary:
            triggers, centres = _triggers(evidence, service), set()
            for point in service.points:
                near = [s for s in triggers if dist(point, s.request.at) <= service.size / 256]
                if sum(state.residual for state in near) > service.size / 16:
                    centres.add(point)
            yield Holds(
                service.end in (centres or {service.start}),
                f"{service} ends at {service.end}, and the centres of delay are {sorted(centres)}",
            )


def forwarding_rule(evidence: Evidence) -> Facts:
    """Algorithm 2: a service invests and spends as its budget of 6 * 2^L prescribes.

    It pays the residual delay of all eligible requests. If a tree on all of them weighs less than
    the budget, it serves them all. Otherwise it also pays the delay of the unserved ones up to the
    forwarding time, and these penalties and its tree add up to exactly the budget.
    """
    for service in record(evidence).services:
        spent, budget = length(service.tour) / 2, 6 * service.size
        wanted = {}
        for state in service.eligible:
            request, amount = state.request, state.residual
            if request.id in service.raised and service.until is not None:
                ahead = request.delay.cost(service.until - request.t) - state.invested - amount
                spent, amount = spent + max(ZERO, ahead), amount + max(ZERO, ahead)
            if amount:
                wanted[request.id] = amount
        yield Equal(f"the list of investments of {service}", service.invested, wanted)
        points = [s.request.at for s in service.eligible if not s.ghost]
        if _spanning_weight(evidence, [service.start, *points]) < budget:
            yield Equal(f"the set that {service} leaves needlessly", set(service.raised), set())
        else:
            yield Equal(f"the tree and penalties of {service}", spent, budget)


def residual_delay(evidence: Evidence) -> Facts:
    """Proposition A.6: Y_i <= 2^(i+1) at all times.

    Residual delay only grows between services, so it is enough to check just before each service
    and at the end.
    """
    run = record(evidence)
    moments = [*((f"before {s}", s.before) for s in run.services), ("at the end", run.at_end)]
    for when, states in moments:
        for i, total in _residual_up_to(states).items():
            yield AtMost(f"the residual delay up to level {i} {when}", total, power(i + 1))


def move_to_centre(evidence: Evidence) -> Facts:
    """Proposition A.7: with delay, a relocation has a length between 7/256 and 33/256 of 2^L."""
    for service in record(evidence).services:
        if service.move:
            moved, unit = length(service.move), service.size / 256
            yield AtMost(f"the last move of {service}", moved, 33 * unit)
            yield AtMost(f"the least that the last move of {service} may be", 7 * unit, moved)


def services_pay(evidence: Evidence) -> Facts:
    """Proposition A.8: ALG is at most the cost of the services plus the ghosts' unpaid delay."""
    run = record(evidence)
    paid = sum((service.cost for service in run.services), ZERO)
    yield AtMost("ALG", evidence.result.game.cost, paid + run.unpaid)

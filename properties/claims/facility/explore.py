"""`explore` for facility location on an HST (Azar and Touitou 2019, section II)."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

from arena.base.numbers import ZERO, Number
from properties.claims.claim import AtMost, Claim, Equal, Facts, Holds, cost_bound
from properties.claims.evidence import Evidence
from properties.claims.waiting import Step, counters, events, on_hst, run_of, steps, weighted_opt


def _one_price(evidence: Evidence) -> bool:
    return on_hst(evidence) and len(set(evidence.setting.prices())) == 1


def _deadlines(evidence: Evidence) -> bool:
    return _one_price(evidence) and all(r.deadline is not None for r in evidence.requests)


def _delay(evidence: Evidence) -> bool:
    return _one_price(evidence) and not _deadlines(evidence)


def _by_node(evidence: Evidence) -> bool:
    return on_hst(evidence) and not _one_price(evidence)


def _levels(evidence: Evidence) -> int:
    return int(max(evidence.setting.metric.depth) + 1)


def _top_price(evidence: Evidence) -> Number:
    """k f, where k counts the explorations of a root."""
    return Number(len(events(evidence, "service")) * evidence.setting.price(0))


def _piece(evidence: Evidence, node: int) -> list[int]:
    """The way down to a node, from the root of what is left when heavy edges are cut."""
    tree, way = evidence.setting.metric, list[int]()
    for above in tree.path_to(node):
        way = [above] if tree.weight[above] > evidence.setting.price(above) else [*way, above]
    return way


def _services(evidence: Evidence) -> Iterator[list[Step]]:
    """The actions of each exploration of a root."""
    service: list[Step] = []
    for step in run_of(evidence):
        if (
            service
            and step.act.action[0] == "open"
            and len(_piece(evidence, step.act.action[1])) == 1
        ):
            yield service
            service = []
        service.append(step)
    yield from [service] * bool(service)


def each_service(evidence: Evidence) -> Facts:
    for service in _services(evidence):
        when = f"the service at time {service[0].time}"
        opened = Counter(step.act.action[1] for step in service if step.act.action[0] == "open")
        if _one_price(evidence):
            yield Holds(any(step.served for step in service), f"{when} serves nothing")
            yield AtMost(f"how often {when} explores one node", max(opened.values(), default=0), 1)
        waiting, price = (
            sum((getattr(s, part) for s in service), ZERO) for part in ("waiting", "price")
        )
        yield AtMost(f"the waiting paid in {when}", waiting, price)


def earliest_deadline_first(evidence: Evidence) -> Facts:
    """Proposition II.5: a connection from above serves the most urgent request below."""
    pending, arrived = dict[int, Number](), 0
    for service in _services(evidence):
        for step in service:
            for number in range(arrived, arrived := step.act.after):
                pending[number] = evidence.requests[number].deadline
            node = step.act.action[-1]
            below = {
                n: due
                for n, due in pending.items()
                if node in _piece(evidence, evidence.requests[n].at)
            }
            if step is service[0]:
                yield Equal("the start of a service", step.time, min(below.values(), default=None))
            for request in step.served:
                if request.at != node:
                    first = min(below.values(), default=None)
                    yield Equal(f"the deadline of request {request.id}", request.deadline, first)
                del pending[request.id]


def upper_bound(evidence: Evidence) -> Facts:
    tree, most = evidence.setting.metric, _levels(evidence) * _top_price(evidence)
    paid = sum((step.price for step in run_of(evidence)), ZERO)
    raised = sum((fact["amount"] for _, fact in events(evidence, "invest")), _top_price(evidence))
    yield AtMost("the sum of the cumulative counters (II.10)", raised, most)
    yield AtMost("opening and connecting", paid, 3 * most)
    # The paper assumes that no way from a root is longer than the price. Cutting leaves twice that.
    ways = (tree.dist(_piece(evidence, r.at)[0], r.at) for r in evidence.requests)
    if all(way <= evidence.setting.price(0) for way in ways):
        yield AtMost("opening and connecting (II.11)", paid, 3 * raised)


def lower_bound(*, buying: int, connecting: int) -> Callable[[Evidence], Facts]:
    def facts(evidence: Evidence) -> Facts:
        setting, levels = evidence.setting, _levels(evidence)
        metric = setting.metric.map_numbers(lambda length: connecting * length)
        weighted = replace(setting, metric=metric, opening=buying * levels * setting.price(0))
        yield AtMost("k f", _top_price(evidence), weighted_opt(evidence.instance, weighted, levels))

    return facts


def charging_nodes(evidence: Evidence) -> Facts:
    """A charging node is a tree node with the time between two of its explorations."""
    tree, optimum = evidence.setting.metric, evidence.result.optimum
    offline = list(steps(evidence.instance, optimum.solution if optimum else ()))
    explored: dict[int, set[Number]] = defaultdict(set)
    for _, fact in events(evidence, "explored"):
        explored[fact["node"]].add(fact["time"])

    incurred = ZERO
    for node in range(tree.n):
        for start, end in pairwise([None, *sorted(explored[node]), None]):
            for step in offline:
                inside = node in _piece(evidence, step.act.action[-1])
                if not step.served and inside and _within(step.time, start, end):
                    incurred += step.price
                for request in step.served:
                    leaves = not inside and node in _piece(evidence, request.at)
                    if leaves and _within(request.t, start, end):
                        incurred += tree.dist(tree.parent[node], request.at)
    weights = (4 if step.served else 2 * _levels(evidence) for step in offline)
    limit = sum((weight * step.price for weight, step in zip(weights, offline, strict=True)), ZERO)
    yield AtMost("what OPT incurs in the charging nodes", incurred, limit)


def _within(time: Number, start: Number | None, end: Number | None) -> bool:
    return (start is None or start <= time) and (end is None or time <= end)


_PAPER, _EXPLORE = "Azar and Touitou 2019, ", ("explore",)
_OURS = "a reconstruction of Azar and Touitou 2019, "
_RATIO = "6*(h + 1)^2*OPT"

CLAIMS = [
    Claim(
        "counters",
        "a counter is explored just when full, and a budget is spent unless nothing is left",
        _PAPER + "Observation II.8",
        "published",
        _EXPLORE,
        counters(lambda evidence, node: evidence.setting.price(node)),
        applies=on_hst,
    ),
    Claim(
        "services",
        "a service costs at least its waiting; at one price it serves, and explores no node twice",
        _PAPER + "Observation II.9",
        "derived",
        _EXPLORE,
        each_service,
        applies=on_hst,
    ),
    Claim(
        "earliest-deadline",
        "a service starts at a deadline, and takes requests in the order of theirs",
        _PAPER + "Proposition II.5",
        "published",
        _EXPLORE,
        earliest_deadline_first,
        applies=_deadlines,
    ),
    Claim(
        "explore-upper",
        "deadlines: ALG <= 3(h + 1) k f for k services, with Propositions II.10 and II.11",
        _PAPER + "Lemma II.7",
        "published",
        _EXPLORE,
        upper_bound,
        applies=_deadlines,
    ),
    Claim(
        "explore-lower",
        "deadlines: k f <= 2(h + 1) buying + 4 connecting, for any solution",
        _PAPER + "Lemma II.12",
        "published",
        _EXPLORE,
        lower_bound(buying=2, connecting=4),
        applies=_deadlines,
    ),
    Claim(
        "charging-nodes",
        "deadlines: OPT incurs at most 2(h + 1) buying + 4 connecting in the charging nodes",
        _PAPER + "Lemma II.13",
        "published",
        _EXPLORE,
        charging_nodes,
        applies=_deadlines,
    ),
    cost_bound(
        "explore-cost",
        _RATIO,
        _PAPER + "Theorem II.4",
        "derived",
        _EXPLORE,
        applies=_deadlines,
        where="for deadlines on an HST",
    ),
    Claim(
        "delay-upper",
        "delay: opening + connecting <= 3(h + 1) k f",
        _OURS + "section III",
        "conjectured",
        _EXPLORE,
        upper_bound,
        applies=_delay,
    ),
    Claim(
        "delay-lower",
        "delay: k f <= (h + 1)(buying + waiting) + 2 connecting, for any solution",
        _OURS + "section III",
        "conjectured",
        _EXPLORE,
        lower_bound(buying=1, connecting=2),
        applies=_delay,
    ),
    cost_bound(
        "delay-cost",
        _RATIO,
        _OURS + "section III",
        "conjectured",
        _EXPLORE,
        applies=_delay,
        where="for delay on an HST",
    ),
    cost_bound(
        "by-node-cost",
        _RATIO,
        _OURS + "Remark II.20",
        "conjectured",
        _EXPLORE,
        applies=_by_node,
        where="for opening costs that never fall towards the leaves",
    ),
]

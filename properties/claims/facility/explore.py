"""Claims about `explore` for facility location on an HST (Azar and Touitou 2019, section II).

The tree has depth h, and opening a facility costs f. A service is one exploration of a root, and k
is the number of services. The buying cost is the cost of opening facilities. An edge that is
heavier than the opening cost below it is cut, and each remaining piece has its own root.

The paper gives constants for deadlines. The claims for delay (section III), and for opening costs
that vary by node (Remark II.20), come from a reconstruction and are only conjectured.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

from arena.base.numbers import ZERO, Number
from properties.claims.claim import AtMost, Claim, Equal, Facts, Holds, cost_bound
from properties.claims.evidence import Evidence
from properties.claims.waiting import Step, counters, events, on_hst, run_of, steps, weighted_opt


def _one_price(evidence: Evidence) -> bool:
    """Whether the metric is an HST on which all nodes have the same opening cost."""
    return on_hst(evidence) and len(set(evidence.setting.prices())) == 1


def _deadlines(evidence: Evidence) -> bool:
    return _one_price(evidence) and all(r.deadline is not None for r in evidence.requests)


def _delay(evidence: Evidence) -> bool:
    return _one_price(evidence) and not _deadlines(evidence)


def _by_node(evidence: Evidence) -> bool:
    """Whether the metric is an HST on which the opening cost varies by node."""
    return on_hst(evidence) and not _one_price(evidence)


def _levels(evidence: Evidence) -> int:
    """Return h + 1."""
    return int(max(evidence.setting.metric.depth) + 1)


def _root_opening_cost(evidence: Evidence) -> Number:
    """Return k f, the cost of opening a facility at a root once in each service."""
    return Number(len(events(evidence, "service")) * evidence.setting.price(0))


def _path_in_piece(evidence: Evidence, node: int) -> list[int]:
    """Return the path down to a node from the root of its piece, once heavy edges are cut."""
    tree = evidence.setting.metric
    path: list[int] = []
    for above in tree.path_to(node):
        if tree.weight[above] > evidence.setting.price(above):
            path = []
        path.append(above)
    return path


def _services(evidence: Evidence) -> Iterator[list[Step]]:
    """Split the run into services. Each begins by opening a facility at the root of a piece."""
    service: list[Step] = []
    for step in run_of(evidence):
        if (
            service
            and step.act.action[0] == "open"
            and len(_path_in_piece(evidence, step.act.action[1])) == 1
        ):
            yield service
            service = []
        service.append(step)
    if service:
        yield service


def each_service(evidence: Evidence) -> Facts:
    """The waiting cost paid in a service is at most its cost of opening and connecting.

    With a uniform opening cost, a service also serves some request and explores no node twice. The
    latter is Observation II.9, for each service instead of each instant, because deadlines may tie.
    """
    for service in _services(evidence):
        when = f"the service at time {service[0].time}"
        opened = Counter(step.act.action[1] for step in service if step.act.action[0] == "open")
        if _one_price(evidence):
            yield Holds(any(step.served for step in service), f"{when} serves nothing")
            yield AtMost(f"how often {when} explores one node", max(opened.values(), default=0), 1)
        waiting = sum((step.waiting for step in service), ZERO)
        price = sum((step.price for step in service), ZERO)
        yield AtMost(f"the waiting paid in {when}", waiting, price)


def earliest_deadline_first(evidence: Evidence) -> Facts:
    """Proposition II.5: an exploration serves the requests below it in order of their deadlines.

    A service starts at the earliest deadline in its piece. A request that is connected to a
    facility above it has the earliest deadline of all pending requests below that facility.
    """
    pending: dict[int, Number] = {}  # The deadline of each pending request.
    arrived = 0
    for service in _services(evidence):
        for step in service:
            for number in range(arrived, step.act.after):
                pending[number] = evidence.requests[number].deadline
            arrived = step.act.after
            node = step.act.action[-1]
            below = {
                n: due
                for n, due in pending.items()
                if node in _path_in_piece(evidence, evidence.requests[n].at)
            }
            if step is service[0]:
                yield Equal("the start of a service", step.time, min(below.values(), default=None))
            for request in step.served:
                if request.at != node:
                    first = min(below.values(), default=None)
                    yield Equal(f"the deadline of request {request.id}", request.deadline, first)
                del pending[request.id]


def upper_bound(evidence: Evidence) -> Facts:
    """Lemma II.7: opening and connecting cost at most 3 (h + 1) k f.

    The two steps of its proof are checked too. The counters are raised by at most (h + 1) k f in
    total (Proposition II.10), and the cost is at most 3 times that total (Proposition II.11).
    """
    tree, most = evidence.setting.metric, _levels(evidence) * _root_opening_cost(evidence)
    paid = sum((step.price for step in run_of(evidence)), ZERO)
    raised = sum(
        (fact["amount"] for _, fact in events(evidence, "invest")), _root_opening_cost(evidence)
    )
    yield AtMost("the sum of the cumulative counters (II.10)", raised, most)
    yield AtMost("opening and connecting", paid, 3 * most)
    # II.11 assumes that no path from a root is longer than f. Cutting heavy edges only ensures 2f.
    lengths = (tree.dist(_path_in_piece(evidence, r.at)[0], r.at) for r in evidence.requests)
    if all(length <= evidence.setting.price(0) for length in lengths):
        yield AtMost("opening and connecting (II.11)", paid, 3 * raised)


def lower_bound(*, buying: int, connecting: int) -> Callable[[Evidence], Facts]:
    """Return the check that k f is at most a weighted cost of every offline solution (Lemma II.12).

    The weights are `buying` * (h + 1) for opening, `connecting` for connections, and h + 1 for
    waiting.
    """

    def facts(evidence: Evidence) -> Facts:
        setting, levels = evidence.setting, _levels(evidence)
        metric = setting.metric.map_numbers(lambda length: connecting * length)
        weighted = replace(setting, metric=metric, opening=buying * levels * setting.price(0))
        yield AtMost(
            "k f", _root_opening_cost(evidence), weighted_opt(evidence.instance, weighted, levels)
        )

    return facts


def charging_nodes(evidence: Evidence) -> Facts:
    """Lemma II.13: the charging nodes count each cost of OPT only a bounded number of times.

    A charging node is a tree node together with the time between two consecutive explorations of
    it. OPT incurs in it the facilities that it opens below the node during that time. It also
    incurs, for each request that arrives below the node in that time and is connected outside, the
    distance up to the node's parent. The total is at most 2 (h + 1) times OPT's buying cost plus 4
    times its connection cost.
    """
    tree, optimum = evidence.setting.metric, evidence.result.optimum
    offline = list(steps(evidence.instance, optimum.solution if optimum else ()))
    explored: dict[int, set[Number]] = defaultdict(set)
    for _, fact in events(evidence, "explored"):
        explored[fact["node"]].add(fact["time"])

    incurred = ZERO
    for node in range(tree.n):
        for start, end in pairwise([None, *sorted(explored[node]), None]):
            for step in offline:
                inside = node in _path_in_piece(evidence, step.act.action[-1])
                if not step.served and inside and _within(step.time, start, end):
                    incurred += step.price
                for request in step.served:
                    leaves = not inside and node in _path_in_piece(evidence, request.at)
                    if leaves and _within(request.t, start, end):
                        incurred += tree.dist(tree.parent[node], request.at)
    weights = (4 if step.served else 2 * _levels(evidence) for step in offline)
    limit = sum((weight * step.price for weight, step in zip(weights, offline, strict=True)), ZERO)
    yield AtMost("what OPT incurs in the charging nodes", incurred, limit)


def _within(time: Number, start: Number | None, end: Number | None) -> bool:
    """Whether a time lies in a closed interval. None stands for an unbounded end."""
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

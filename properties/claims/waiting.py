"""Helpers for the claims about facility location, aggregation and service, where requests wait."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from arena.base.numbers import ZERO, Number
from arena.engine.evaluation import opt
from arena.model.instance import Instance
from arena.model.metrics.embedding import is_hst
from arena.model.pending import Pending
from arena.model.solutions import Act
from properties.claims.claim import AtMost, Equal, Facts, Holds
from properties.claims.evidence import Evidence


class Step(NamedTuple):
    """One action of a solution, as the referee replays it.

    Attributes:
        act: The action, with its place in the run.
        time: When the action was taken.
        price: Its cost, without the waiting cost.
        served: The requests that it served.
        waiting: The waiting cost of those requests.
    """

    act: Act
    time: Number
    price: Number
    served: list[Pending]
    waiting: Number


def steps(instance: Instance, solution: Any) -> Iterator[Step]:
    """Replay a solution, and yield a `Step` for each of its actions."""
    replay = instance.replay()
    referee: Any = replay.referee
    for act in solution:
        replay.deliver(act.after)
        before = dict(referee.pending)
        cost = replay.apply(act)
        served = [request for number, request in before.items() if number not in referee.pending]
        waits = (r.delay.cost(referee.now - r.t) for r in served if r.deadline is None)
        waiting = sum(waits, ZERO)
        yield Step(act, referee.now, cost - waiting, served, waiting)


def weighted_opt(instance: Instance, setting: Any, waiting: Number | int) -> Number:
    """Return OPT on `setting` when every waiting cost is multiplied by `waiting`.

    Some lemmas bound a quantity by a weighted cost of any offline solution. It is enough to check
    them against the solution that minimizes this weighted cost. If the optimum is known only as an
    interval, its upper end is returned.
    """
    requests = [r._replace(delay=r.delay.scaled(Number(waiting))) for r in instance.requests]
    return opt(Instance(instance.problem, setting, tuple(requests))).upper


def events(evidence: Evidence, *names: str) -> list[tuple[str, dict[str, Any]]]:
    """Return (name, data) for each trace event that has one of these names, in order."""
    return [(note.event, note.facts) for note in evidence.events(*names)]


def counters(capacity: Callable[[Evidence, int], Number]) -> Callable[[Evidence], Facts]:
    """Return the check that an `explore` algorithm keeps its counters and budgets correctly.

    Every node or edge has a counter. Exploring a node invests a budget in the counters below it.
    The check replays the trace and asserts the following (Azar and Touitou 2019, Observation II.8):

    - A node invests only in nodes below it, and no counter exceeds its capacity.
    - Apart from the root of a service, a node is explored exactly when its counter is full. The
      counter is then reset.
    - An exploration invests at most its budget, and all of it if requests are left below the node.

    `capacity` gives the capacity of a node's counter, which is also the budget of its exploration.
    A `service` event may give the root's budget as `weight` instead, because in online service the
    root edge can lead upwards in the tree.
    """

    def facts(evidence: Evidence) -> Facts:
        counter: dict[int, Number] = defaultdict(Number)
        # The explorations in progress: each node, with the amounts that it has invested so far.
        stack: list[tuple[int, list[Number]]] = []
        service: dict[str, Any] = {}
        traced = events(evidence, "service", "invest", "explored")
        busy = any(step.price for step in run_of(evidence))
        yield Holds(bool(traced) or not busy, "the run has no trace event `service`")
        for event, fact in traced:
            if event == "service":
                if stack:
                    yield Holds(False, f"the counter of {stack[-1][0]} is full, unexplored")
                stack, service = [(fact["root"], [])], fact
                continue
            node = fact["node"]
            exploring = stack[-1][0] if stack else None
            yield Equal(f"the node at work in the event `{event}`", node, exploring)
            at_root = len(stack) == 1 and "weight" in service
            if event == "invest":
                child = fact["child"]
                above = evidence.setting.metric.path_to(child)[:-1]
                yield Holds(node in above, f"{node} invests in {child}, which is not below it")
                stack[-1][1].append(fact["amount"])
                counter[child] += fact["amount"]
                yield AtMost(f"the counter of {child}", counter[child], capacity(evidence, child))
                if counter[child] == capacity(evidence, child):
                    counter[child] = ZERO
                    stack.append((child, []))
                continue
            spent = sum(stack.pop()[1], ZERO)
            budget = service["weight"] if at_root else capacity(evidence, node)
            yield AtMost(f"what the exploration of {node} invested", spent, budget)
            if fact["left"]:
                yield Equal(f"with requests left, the investment of {node}", spent, budget)

    return facts


def on_hst(evidence: Evidence) -> bool:
    """Whether the metric is a tree in which each edge weighs at least twice any edge below it."""
    return is_hst(evidence.setting.metric)


def run_of(evidence: Evidence) -> list[Step]:
    """Return the steps of the algorithm's run."""
    return list(steps(evidence.instance, evidence.result.solution))

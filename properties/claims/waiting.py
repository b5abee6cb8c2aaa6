"""What the claims about facility location, aggregation and service share."""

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
    """One action: what it cost without waiting, what it served, and their waiting."""

    act: Act
    time: Number
    price: Number
    served: list[Pending]
    waiting: Number


def steps(instance: Instance, solution: Any) -> Iterator[Step]:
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
    """The least cost of any solution on this setting, with its waiting counted so many times.

    A lemma that holds for every offline solution is hardest to meet for this one.
    """
    requests = [r._replace(delay=r.delay.scaled(Number(waiting))) for r in instance.requests]
    return opt(Instance(instance.problem, setting, tuple(requests))).upper


def events(evidence: Evidence, *names: str) -> list[tuple[str, dict[str, Any]]]:
    return [(n.event, n.facts) for n in evidence.result.game.notes or () if n.event in names]


def counters(capacity: Callable[[Evidence, int], Number]) -> Callable[[Evidence], Facts]:
    """Replay the investments. A counter's capacity is also the budget of its exploration.

    A service may state the `weight` of its root, as that edge can lead upwards.
    """

    def facts(evidence: Evidence) -> Facts:
        counter: dict[int, Number] = defaultdict(Number)
        stack: list[tuple[int, list[Number]]] = []
        service: dict[str, Any] = {}
        traced = events(evidence, "service", "invest", "explored")
        busy = any(step.price for step in run_of(evidence))
        yield Holds(bool(traced) or not busy, "the run has no trace event `service`")
        for event, fact in traced:
            if event == "service":
                yield Holds(
                    not stack, f"the counter of {stack and stack[-1][0]} is full, unexplored"
                )
                stack, service = [(fact["root"], [])], fact
                continue
            node, exploring = fact["node"], stack[-1][0] if stack else None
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
    return is_hst(evidence.setting.metric)


def run_of(evidence: Evidence) -> list[Step]:
    return list(steps(evidence.instance, evidence.result.solution))

"""A problem from outside, with delays and deadlines, needs no change to the core.

Packets wait at one point, and a transmission for the price of 1 serves them all.
"""

from dataclasses import dataclass

import pytest
from gymnasium.utils.env_checker import check_env

import arena
from adversaries import attack, play
from arena.environments.single import ArenaEnv
from arena.io.verification import verify_document
from arena.io.witness import witness_of
from arena.model import registry
from arena.model.metrics import Uniform
from arena.model.problem import Problem, Setting
from arena.model.solutions import Act, Plan
from arena.model.timed import TimedReferee, TimedRequest, TimedView
from arena.model.view import Algorithm
from arena.toolkit import generators
from arena.toolkit.timed_moves import TimedMoves
from properties import fuzz

from support import make


@dataclass(frozen=True)
class Link(Setting):
    metric = Uniform(1)

    @classmethod
    def read(cls, data):
        return cls()

    def to_json(self):
        return {}

    def read_request(self, data):
        return TimedRequest.read(data, 1, waiting=True)


class LinkView(TimedView):
    def send(self):
        self._game.act(("send",))


class LinkReferee(TimedReferee):
    view = LinkView

    def apply(self, action):
        self.cost += 1
        for request in list(self.pending.values()):
            self.release(request)


class LinkMoves(TimedMoves):
    usual_horizon = 5


def send_at_each_arrival(setting, requests):
    last_of_instant = {request.t: after for after, request in enumerate(requests, 1)}
    acts = [Act(after, None, ("send",)) for after in last_of_instant.values()]
    return Plan(acts, lower=arena.Number(min(1, len(acts))))


def draw_packets(source, setting, most):
    clock, packets = arena.Number(0), []
    for gap, patience in source.many(
        lambda s: (generators.number(s), generators.number(s)), 0, most
    ):
        clock += gap
        packets.append(TimedRequest(clock, 0, deadline=clock + patience))
    return packets


@pytest.fixture(autouse=True)
def _known(monkeypatch):
    monkeypatch.setattr(registry, "_added", dict(registry._added))
    registry.add_problem(
        Problem(
            name="packets",
            summary="",
            setting=Link,
            algorithm=Algorithm,
            referee=LinkReferee,
            moves=LinkMoves,
            solve=send_at_each_arrival,
            regular_setting=lambda: Link(),
            draw_setting=lambda source: Link(),
            draw_requests=draw_packets,
            fuzz_requests=6,
            default_algorithm="",
        )
    )


class WhenDue(Algorithm):
    def on_event(self, view):
        if any(request.deadline in (None, view.now) for request in view.pending):
            view.send()


class AfterTwo(Algorithm):
    def on_event(self, view):
        if view.pending and view.now >= view.pending[0].t + 2:
            view.send()
        elif view.pending:
            view.wake_at(view.pending[0].t + 2)


def packets(*requests):
    return make("packets", {}, [{"at": 0, **request} for request in requests])


def test_a_deadline_wakes_the_algorithm_after_the_arrivals_of_its_instant():
    assert arena.run(packets({"t": 0, "deadline": 2}, {"t": 2, "deadline": 5}), WhenDue).alg == 1


def test_waiting_is_charged_by_the_delay_function():
    instance = packets({"t": 0, "delay": [[1, 5]], "rate": 2}, {"t": 1, "rate": 3}, {"t": 1})
    assert arena.run(instance, AfterTwo).alg == 1 + 7 + 3 + 1
    assert arena.Instance.from_json(instance.to_json()) == instance


@pytest.mark.parametrize("algorithm", [AfterTwo, type("Idle", (Algorithm,), {"on_event": print})])
def test_a_missed_deadline(algorithm):
    result = arena.run(packets({"t": 0, "deadline": 1}), algorithm)
    assert str(result.fault) == "missed deadline at step 2 (time 1): request 0 was due at 1"
    assert verify_document(witness_of(result)).valid


def test_the_fuzzer_shrinks_a_missed_deadline():
    smallest = fuzz("packets", AfterTwo, examples=200).smallest
    assert smallest.result.fault.kind == "missed deadline"
    assert smallest.instance.to_json()["requests"] == [{"t": "0", "at": 0, "deadline": "0"}]


@pytest.mark.slow
def test_a_bound_is_broken_only_against_the_upper_end_of_opt():
    assert not fuzz("packets", WhenDue, bound="OPT", examples=200).violated
    assert fuzz("packets", WhenDue, bound="OPT/2", examples=200).violated


def test_it_gets_the_environment_and_the_adversaries():
    check_env(ArenaEnv("packets", algorithm=AfterTwo), skip_render_check=True)
    assert attack("packets", WhenDue, versus=WhenDue, requests=4, evaluations=200).ratio == 1
    assert len(play("packets", AfterTwo, "random").instance.requests) == 5

"""Each way to break the rules gives a verdict with the step and the cause, and a valid witness."""

import contextlib

import numpy as np
import pytest

import arena
from arena.io.verification import verify_document
from arena.io.witness import witness_of

from support import arrivals, kills, line, servers, spaces, waiting

PAGES = servers(4, [0, 1], [0, 2])
TREE = kills([0, 0, 1], [0])
CUBE = spaces([2, 3], [(0, 0), (1, 1)])
PAIR = arrivals(line(0, 1), (1, 0), (2, 1))


def run(instance, on_event, **methods):
    members = {"on_event": lambda self, view: on_event(view), **methods}
    return arena.run(instance, type("Rule", (instance.problem.algorithm,), members))


def swallow(view):
    with contextlib.suppress(Exception):
        view.move(3, 2)
    view.move(0, view.request.at)


def match_twice(view):
    if len(pair := view.pending) == 2:
        view.match(*pair)
        view.match(*pair)


def zeno(view):
    view.wake_at((view.now + 2) / 2 if view.now < 2 - 2**-20 else view.now)


@pytest.mark.parametrize(
    ("instance", "on_event", "kind", "step", "cause"),
    [
        (PAGES, lambda v: None, "request never served", 2, "no server is on point 2"),
        (PAGES, lambda v: v.move(3, 0), "illegal action", 1, "from point 3, where none stands"),
        (PAGES, lambda v: v.move(0, -1), "illegal action", 1, "-1 is not a point"),
        (PAGES, lambda v: v.move(0, 2.0), "illegal action", 1, "2.0 is not a point"),
        (PAGES, lambda v: v.move(0, True), "illegal action", 1, "True is not a point"),
        (PAGES, lambda v: v.move(0, v.request), "illegal action", 1, "Request(at=0) is not"),
        (PAGES, swallow, "illegal action", 1, "where none stands"),
        (
            PAGES,
            lambda v: 1 / (2 - v.request.at),
            "exception",
            2,
            "by zero (test_referees.py, line",
        ),
        (PAGES, lambda v: exit(), "exception", 1, "SystemExit"),
        (PAGES, lambda v: v.coin.choice([]), "exception", 1, "nothing to choose from"),
        (TREE, lambda v: None, "request never served", 1, "stayed on node 0"),
        (TREE, lambda v: v.move(3), "illegal action", 1, "node 3, which is asleep"),
        (TREE, lambda v: v.move(0), "illegal action", 1, "node 0, which is dead"),
        (CUBE, lambda v: None, "request never served", 2, "none is on its point of [1, 1]"),
        (CUBE, lambda v: v.move(2, 0), "illegal action", 1, "2 is not a server"),
        (CUBE, lambda v: v.move(0, 2), "illegal action", 1, "2 is not a point of space 0"),
        (PAIR, lambda v: None, "request never served", 2, "request 0, from time 1, still waits"),
        (PAIR, lambda v: v.match(*v.pending * 2), "illegal action", 1, "with itself"),
        (PAIR, lambda v: v.match(0, 1), "illegal action", 1, "1 is not a request that has arrived"),
        (PAIR, match_twice, "illegal action", 2, "served already"),
        (PAIR, lambda v: v.wake_at(1), "endless timers", 20_001, "in a row served nothing"),
        (PAIR, lambda v: v.wake_at(v.now + 1), "endless timers", 20_002, "polling"),
        (PAIR, zeno, "endless timers", 20_001, "in a row"),
        (PAIR, lambda v: v.wake_at("1/2"), "timer in the past", 1, "woken at 1/2"),
        (PAIR, lambda v: v.wake_at(float("nan")), "exception", 1, "not a finite number"),
    ],
)
def test_faults(instance, on_event, kind, step, cause):
    result = run(instance, on_event)
    assert (result.fault.kind, result.fault.step, result.alg, result.ratio) == (
        kind,
        step,
        None,
        None,
    )
    assert cause in result.fault.cause
    assert verify_document(witness_of(result)).reason is None


def test_start_may_not_act():
    fault = run(PAGES, None, start=lambda self, view: view.move(0, 2)).fault
    assert (fault.step, "may not act" in fault.cause) == (0, True)


def test_numpy_integers_are_points():
    assert run(PAGES, lambda v: v.move(np.int64(v.servers[0]), v.request.at)).alg == 1


def test_the_algorithm_cannot_edit_the_books():
    def tamper(view):
        view.pending.clear()
        view.arrived.clear()

    assert run(PAIR, tamper).fault.kind == "request never served"


def test_an_instant_is_delivered_whole_and_before_its_timer():
    calls = []

    def watch(view):
        calls.append((view.now, [request.id for request in view.arrived]))
        if view.now == 0:
            for time in (1, 2, 2, 3, 9):
                view.wake_at(time)
        while view.now == 3 and view.pending:
            view.match(*view.pending[:2])

    result = run(arrivals(line(0), (0, 0), (0, 0), (2, 0), (2, 0)), watch)
    # The timer at 9 comes after the end of the run. A second run checks that it repeats.
    assert calls == [(0, [0, 1]), (1, []), (2, [2, 3]), (3, [])] * 2
    assert result.alg == 8


def test_timers_fire_while_nothing_is_pending_if_more_is_to_come():
    times = []

    def watch(view):
        times.append(view.now)
        view.wake_at(view.now + 3)
        if view.pending:
            view.match(*view.pending)

    run(arrivals(line(0), (0, 0), (0, 0), (4, 0), (4, 0)), watch)
    assert times == [0, 3, 4] * 2


def test_a_float_timer_is_taken_exactly():
    def wait(view):
        if len(view.pending) == 2:
            return view.wake_at(2.1) if view.now < 2.1 else view.match(*view.pending)

    assert run(PAIR, wait).alg == 1 + 2 * arena.exact(2.1) - 3


@pytest.mark.parametrize("instance", [servers(1, [0], []), kills([], []), arrivals(line(0))])
def test_no_requests(instance):
    result = arena.run(instance, instance.problem.default_algorithm)
    assert (result.alg, result.ratio) == (0, None if instance.problem.name == "hydra" else 1)


def test_the_earliest_deadline_is_the_one_that_is_missed():
    requests = (0, 1, {"deadline": 4}), (0, 1, {"deadline": 3}), (5, 1)
    instance = waiting("service", {"metric": line(0, 1), "servers": [0]}, *requests)
    document = witness_of(run(instance, lambda view: None))
    assert "request 1 was due at 3" in verify_document(document).checked[-1]

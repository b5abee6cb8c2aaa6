"""The rules of online service, with and without clairvoyance."""

import pytest

import arena
from arena import exact
from arena.problems import service

from support import line, tree, waiting

STAR = tree((0, 4), (0, 1), (0, 1))


def served(metric, starts, *requests, **more):
    return waiting("service", {"metric": metric, "servers": starts, **more}, *requests)


def moves(result):
    return [(act.t, *act.action[1:]) for act in result.solution]


def scripted(on_event):
    return type("Scripted", (service.Algorithm,), {"on_event": lambda self, view: on_event(view)})


def test_passing_through_a_point_is_no_stop():
    instance = served(line(0, 1, 2), [0], (0, 1), (0, 2))
    result = arena.run(instance, scripted(lambda view: view.move(0, 2)))
    assert result.fault.kind == "request never served"


def test_a_point_at_distance_0_takes_a_move_and_the_servers_own_does_not():
    instance = served(line(0, 0), [0], (0, 0), (1, 1))
    result = arena.run(instance, "immediate")
    assert (result.alg, moves(result)) == (0, [(1, 0, 1)])


class NonClairvoyant(service.Algorithm):
    """Serves everything once the delays add up to 3, or a deadline is due."""

    def on_event(self, view):
        pending = view.pending
        if sum(map(view.gathered, pending)) < 3 and not any(map(view.is_due, pending)):
            view.wake_when(pending, 3)
            return
        for request in pending:
            view.move(view.servers[0], request.at)


def test_without_clairvoyance_it_is_woken_by_a_sum_of_delays_or_a_deadline():
    bent = {"delay": [[1, 1], [5, 1]], "rate": 2}
    requests = (0, 1, bent), (4, 2, {"rate": "1/2"}), (9, 0, {"deadline": 11})
    result = arena.run(served(line(0, 1, 2), [0], *requests, clairvoyant=False), NonClairvoyant)
    assert [t for t, *_ in moves(result)] == [exact("28/5"), exact("28/5"), 11]


@pytest.mark.parametrize("peek", [lambda q: q.deadline, lambda q: q.delay])
def test_without_clairvoyance_the_future_is_hidden(peek):
    instance = served(STAR, [1], (0, 2, {"deadline": 77}), clairvoyant=False)
    shown = []
    with pytest.raises(arena.Unsupported, match="not clairvoyant"):
        arena.run(instance, scripted(lambda v: (shown.append(repr(v.arrived)), peek(v.pending[0]))))
    assert "77" not in shown[0]


@pytest.mark.parametrize("clairvoyant", [True, False])
def test_the_order_of_a_set_of_requests_depends_only_on_what_is_shown(clairvoyant):
    def by_set(view):
        for request in set(view.pending):
            view.move(view.servers[0], request.at)

    def cost(due):
        requests = (0, 1, {"deadline": due}), (0, 2, {"deadline": 9})
        instance = served(line(0, 1, 10), [0], *requests, clairvoyant=clairvoyant)
        return arena.run(instance, scripted(by_set)).alg

    assert len(set(map(cost, range(1, 16)))) == 1

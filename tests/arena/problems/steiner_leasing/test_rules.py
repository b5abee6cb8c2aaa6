"""The rules of Steiner tree leasing."""

import pytest

import arena
from arena.problems import steiner_leasing

from support import line, make

PROBLEM = "steiner-leasing"
PATH = {"kind": "graph", "edges": [[0, 1, 1], [1, 2, 1], [0, 2, 5], [0, 1, 3]]}


def leasing(metric, leases, *requests, model="interval"):
    menu = [{"duration": duration, "cost": cost} for duration, cost in leases]
    setting = {"metric": metric, "root": 0, "leases": menu, "model": model}
    return make(PROBLEM, setting, [{"t": t, "at": at} for t, at in requests])


def first_leases(*pairs):
    class Once(steiner_leasing.Algorithm):
        def on_event(self, view):
            if view.leased or view.now > 3:
                return
            for pair in pairs:
                view.lease(*pair, 0)

    return Once


@pytest.mark.parametrize(
    ("model", "last", "served"),
    [
        ("interval", "3.9", True),
        ("interval", 4, False),
        ("standard", 6, True),
        ("standard", 7, False),
    ],
)
def test_when_a_lease_ends(model, last, served):
    instance = leasing(line(0, 1), [(4, 1)], (3, 1), (last, 1), model=model)
    assert (arena.run(instance, first_leases((0, 1))).fault is None) == served


def test_a_graph_has_only_its_edges_at_their_own_weights():
    instance = leasing(PATH, [(1, 2)], (0, 2))
    assert arena.run(instance, first_leases((0, 2))).alg == 10
    assert arena.run(instance, first_leases((1, 0), (1, 2))).alg == 4
    sparse = leasing({"kind": "graph", "edges": PATH["edges"][:2]}, [(1, 2)], (0, 2))
    assert "no edge between 0 and 2" in arena.run(sparse, first_leases((0, 2))).fault.cause


def test_a_pair_joins_only_its_ends_and_what_is_at_distance_0():
    assert arena.run(leasing(line(0, 1, 2), [(1, 1)], (0, 1)), first_leases((0, 2))).fault
    instance = leasing(line(0, 0, 1, 1), [(1, 1)], (0, 3))
    assert arena.run(instance, first_leases((1, 2))).alg == 1


@pytest.mark.parametrize(
    ("leases", "times", "message"),
    [
        ([(3, 1)], [0], "no power of two"),
        ([(1, 1)], [1, 1], "rise strictly"),
        ([], [0], "at least 1"),
    ],
)
def test_invalid_inputs(leases, times, message):
    with pytest.raises(arena.InputError, match=message):
        leasing(line(0, 1), leases, *((t, 1) for t in times))

"""The rules of Steiner tree leasing, its algorithms and its lower bounds."""

import pytest

import arena
from adversaries import play
from arena import exact
from arena.problems import steiner_leasing
from properties import check, check_instance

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
            for pair in () if view.leased or view.now > 3 else pairs:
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


def test_the_standard_model_buys_the_real_lease_and_forgets_it_with_the_period():
    requests = (3, 1), (4, 1), (7, 1)
    instance = leasing(line(0, 1), [(6, 3), (5, 7)], *requests, model="standard")
    assert [(act.after, act.action[3]) for act in arena.run(instance, "accumulate").solution] == [
        (1, 0),
        (2, 0),
    ]


@pytest.mark.parametrize("size", [3, 4, 16])
def test_the_fan(size):
    result = play(PROBLEM, "accumulate", "fan", hubs=size, tips=size)
    assert result.alg == size * (size + 1)
    assert result.optimum.upper <= 3 * size + 1
    # On the closure it would pay 6 * size. In the graph, the tips' paths share an edge.
    assert arena.run(result.instance, "accumulate-repaired", with_opt=False).alg == 4 * size + 2


@pytest.mark.parametrize("hubs", [10, 20])
def test_the_decoys(hubs):
    result = play(PROBLEM, "accumulate", "decoys", hubs=hubs)
    assert hubs / 2 - 0.001 < result.ratio < hubs / 2
    assert arena.run(result.instance, "accumulate-repaired").ratio < 1.51
    check_instance(result.instance, "accumulate-repaired")


@pytest.mark.parametrize(
    ("leases", "ratio"), [(2, 2), (3, 2.25), (4, 3), (5, 3.69), (6, 4.27), (7, 4.96), (8, 5.60)]
)
def test_parking_permits(leases, ratio):
    result = play(PROBLEM, "accumulate", "parking-permit", leases=leases)
    assert len(result.instance.requests) == 2 ** (leases - 1) + 1
    assert round(float(result.ratio), 2) == ratio
    repaired = play(PROBLEM, "accumulate-repaired", "parking-permit", leases=leases)
    assert repaired.ratio == exact(leases + 1) / 2


@pytest.mark.parametrize("depth", [1, 2, 3, 4])
def test_diamonds(depth):
    for problem, name in (
        (PROBLEM, "shortest-lease"),
        (PROBLEM, "accumulate"),
        ("node-steiner", "greedy"),
    ):
        result = play(problem, name, "diamond", depth=depth)
        assert (result.opt, result.ratio) == (2**depth, 1 + exact(depth) / 2)


def test_meyerson_rounds_its_fractions_by_one_threshold():
    # Two steps give the long kind 1/4 and then 5/8. So it costs 2 with probability 5/8.
    result = arena.run(leasing(line(0, 1), [(1, 1), (8, 2)], (0, 1)), "meyerson")
    assert (result.alg, result.exact) == (exact("13/8"), True)


def test_meyerson_on_other_metrics():
    check(PROBLEM, "meyerson", metric="any", n=3, requests=4, examples=40)

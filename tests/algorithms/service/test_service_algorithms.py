"""The algorithms for online service on trees, and the reduction to paging."""

import pytest
from hypothesis import find, settings

import arena
from adversaries import play
from arena import exact
from arena.engine.evaluation import play_once
from arena.engine.factory import load_algorithm
from arena.model import registry
from arena.model.coin import Coin
from arena.problems import k_server
from arena.problems.service import solomon
from properties import check, strategies

from support import shared_data, tree, waiting

STAR = tree((0, 4), (0, 1), (0, 1))


def served(metric, starts, *requests, **more):
    return waiting("service", {"metric": metric, "servers": starts, **more}, *requests)


def moves(result):
    return [(act.t, *act.action[1:]) for act in result.solution]


def test_explore_breaks_a_tie_of_major_edges_by_their_order():
    requests = (0, 1, {"rate": 4}), (0, 3, {"rate": 5})
    assert arena.run(served(tree((0, 4), (0, 4), (0, 1)), [2], *requests), "explore").alg == 23


@pytest.mark.parametrize("name", ["preemptive", "explore", "levels"])
def test_algorithms_that_look_ahead_refuse_without_clairvoyance(name):
    with pytest.raises(arena.Unsupported, match="clairvoyant"):
        arena.run(served(STAR, [1], (0, 2), clairvoyant=False), name)


def test_the_repair_lowers_the_cost_on_the_broom():
    printed = play("service", "preemptive", "broom", params={"literal": True})
    assert printed.alg == 16 * (2 * 32 + 22)
    assert printed.optimum.upper <= 18 * 16 + 2 * 32 + 4
    assert arena.run(printed.instance, "preemptive", with_opt=False).alg == 578


def test_two_servers_close_in_and_the_real_one_stays_until_needed():
    # The server on the long edge halts a quarter of the way along it.
    metric = tree((0, 8), (0, 1), (0, 1))
    instance = served(metric, [1, 2], (0, 3, {"deadline": 0}), (1, 1, {"deadline": 1}))
    game = play_once(instance, load_algorithm("service", "preemptive"), Coin(), trace=True)
    assert [act.action for act in game.acts] == [("move", 2, 3)]
    assert [note.facts for note in game.notes if note.event == "end of phase"] == [{"moved": 3}]


def test_a_far_server_is_drawn_in_by_two_leaves_that_take_turns():
    def cost(algorithm, count):
        turns = ((t, 2 + t % 2, {"deadline": t}) for t in range(count))
        return arena.run(served(tree((0, 8), (0, 1), (0, 1)), [1, 2], *turns), algorithm).alg

    assert cost("preemptive", 20) == cost("preemptive", 40) < cost("immediate", 40) == 78


def test_the_reduction_takes_a_users_paging_algorithm():
    class EvictsTheLowest(k_server.Algorithm):
        def on_event(self, view):
            if not view.covers(view.request.at):
                view.move(view.servers[0], view.request.at)

    instance = served({"kind": "uniform", "n": 4}, [1, 0], (0, 2), (0, 2), (3, 3))
    result = arena.run(instance, "paging-reduction", params={"paging": EvictsTheLowest})
    assert moves(result) == [(exact("1/2"), 0, 2), (4, 1, 3)]
    marking = arena.run(
        served({"kind": "uniform", "n": 3}, [0, 1], (0, 2), (5, 0)),
        "paging-reduction",
        params={"paging": "marking"},
    )
    assert (marking.alg, marking.exact) == (3, True)


@pytest.mark.parametrize(
    ("name", "events"),
    [
        ("preemptive", {"phase", "forwarded", "recursion", "repair", "halt inside an edge"}),
        ("explore", {"service", "invest", "explored"}),
        ("paging-reduction", {"page"}),
        ("embedded", {"embedding", "tree cost"}),
    ],
)
def test_the_default_strategies_reach_every_trace_event(name, events):
    factory, missing = load_algorithm("service", name), set(events)

    def completes(instance):
        missing.difference_update(
            n.event for n in play_once(instance, factory, Coin(), trace=True).notes
        )
        return not missing

    instances = strategies.instances("service", **factory.algorithm.designed_for)
    find(instances, completes, settings=settings(max_examples=1000, phases=["generate"]))


@pytest.mark.parametrize("name", registry.entries("algorithms", "service"))
def test_a_hundred_customers_of_solomon(name):
    instance = solomon.read(shared_data("solomon", "R101.txt").read_text()).instance
    assert arena.run(instance, name, samples=2, with_opt=False).fault is None


@pytest.mark.slow
def test_the_claims_hold_with_three_servers_and_as_printed():
    check("service", "preemptive", k=3, requests=8, examples=150)
    check("service", "preemptive", params={"literal": True}, examples=100)

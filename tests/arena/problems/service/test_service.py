"""The rules of online service, its algorithms for trees, and its lower bounds."""

import pytest
from hypothesis import find, settings

import arena
from adversaries import attack, play
from arena import exact
from arena.engine.evaluation import play_once
from arena.engine.factory import load_algorithm
from arena.model import registry
from arena.model.coin import Coin
from arena.problems import k_server, service
from arena.problems.service import solomon
from properties import check, strategies

from support import line, shared_data, tree, waiting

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


class Blind(service.Algorithm):
    """Serves everything once the delays add up to 3, or a deadline is due."""

    def on_event(self, view):
        pending = view.pending
        if sum(map(view.gathered, pending)) < 3 and not any(map(view.is_due, pending)):
            return view.wake_when(pending, 3)
        for request in pending:
            view.move(view.servers[0], request.at)


def test_without_clairvoyance_it_is_woken_by_a_sum_of_delays_or_a_deadline():
    bent = {"delay": [[1, 1], [5, 1]], "rate": 2}
    requests = (0, 1, bent), (4, 2, {"rate": "1/2"}), (9, 0, {"deadline": 11})
    result = arena.run(served(line(0, 1, 2), [0], *requests, clairvoyant=False), Blind)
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


def test_explore_breaks_a_tie_of_major_edges_by_their_order():
    requests = (0, 1, {"rate": 4}), (0, 3, {"rate": 5})
    assert arena.run(served(tree((0, 4), (0, 4), (0, 1)), [2], *requests), "explore").alg == 23


@pytest.mark.parametrize("name", ["preemptive", "explore", "levels"])
def test_algorithms_that_look_ahead_refuse_without_clairvoyance(name):
    with pytest.raises(arena.Unsupported, match="clairvoyant"):
        arena.run(served(STAR, [1], (0, 2), clairvoyant=False), name)


@pytest.mark.parametrize(
    ("problem", "setting"), [("facility", {"opening": 1}), ("aggregation", {})]
)
def test_the_other_problems_with_delay_can_hide_it_too(problem, setting):
    instance = waiting(problem, {"metric": STAR, "clairvoyant": False, **setting}, (0, 2))
    assert arena.Instance.from_json(instance.to_json()) == instance
    assert arena.run(instance, "immediate").ratio == 1
    with pytest.raises(arena.Unsupported, match="not clairvoyant"):
        arena.run(instance, "explore")


@pytest.mark.parametrize(
    ("algorithm", "adversary", "options", "alg", "opt"),
    [
        ("ball-growing", "rising-rates", {"weight": 4, "leaves": 3}, 45, 14),
        ("ball-growing", "rising-rates", {}, 216, 32),
        ("ball-growing", "rising-deadlines", {"weight": 4, "leaves": 6}, 60, 20),
        ("preemptive", "rising-deadlines", {"weight": 4, "leaves": 6}, 28, 20),
        ("ball-growing", "rising-deadlines", {}, 144, 32),
        ("preemptive", "rising-deadlines", {}, 32, 32),
        ("ball-growing", "rotation", {"m": 2}, 21, 13),
        ("ball-growing", "rotation", {"m": 3}, 68, 32),
        ("paging-reduction", "alternating-pages", {}, 3264, 829),
        ("paging-reduction", "alternating-pages", {"flat": True}, 3264, 81),
        ("ball-growing", "late-deadlines", {"weight": 2, "phases": 1}, 17, 12),
        ("ball-growing", "late-deadlines", {"weight": 2, "phases": 5}, 65, 44),
    ],
)
def test_the_lower_bounds(algorithm, adversary, options, alg, opt):
    result = play("service", algorithm, adversary, **options)
    assert (result.alg, result.opt) == (alg, opt)


@pytest.mark.parametrize("algorithm", ["ball-growing", "paging-reduction", "immediate", Blind])
def test_late_deadlines_beat_any_blind_algorithm(algorithm):
    weight, phases = 3, 4
    result = play("service", algorithm, "late-deadlines", weight=weight, phases=phases)
    assert result.alg >= 2 * weight * (weight + 1) * phases
    assert result.optimum.upper <= 4 * weight * (phases - 1) + 2 * weight * (weight + 1)


def test_the_figures_as_printed_rest_on_ties():
    light = [(0, 1 + i, {"deadline": i}) for i in range(1, 7)]
    heavy = [(t, 1, {"deadline": t}) for t in range(7)]
    instance = served(tree((0, 4), *[(0, 1)] * 6), [1], *light, *heavy)
    assert arena.run(instance, "ball-growing").alg == 36


def test_the_repair_tames_the_broom():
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


def test_the_search_finds_that_ball_growing_gets_worse_with_more_requests():
    few, more = (
        attack("service", "ball-growing", requests=n, evaluations=300 * n).ratio for n in (2, 6)
    )
    assert 1.3 * few < more


def test_the_claims_hold_with_three_servers_and_as_printed():
    check("service", "preemptive", k=3, requests=8, examples=150)
    check("service", "preemptive", params={"literal": True}, examples=100)

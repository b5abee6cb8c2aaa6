"""Facility location and aggregation: rules, algorithms and constructions."""

from itertools import combinations

import gymnasium as gym
import pytest
from hypothesis import given, settings

import arena
from adversaries import play
from algorithms.facility_two_sided.budgets import Budgets
from arena import exact
from arena.problems import aggregation, facility
from properties import check, check_instance, strategies

from support import line, tree, waiting

T = "facility-two-sided"
SITES = {"metric": line(0, 3), "opening": [2, None]}


def stale(view):
    view.open(0) if view.now == 0 else view.connect(0, 0)
    view.wake_at(1)


@pytest.mark.parametrize(
    ("problem", "setting", "on_event", "kind", "cause"),
    [
        ("facility", SITES, lambda v: v.open(1), "illegal action", "no facility may open"),
        ("facility", SITES, stale, "illegal action", "to point 0, where none is open"),
        ("facility", SITES, lambda v: None, "missed deadline", "request 0 was due at 5"),
        (
            "aggregation",
            {"metric": tree((0, 1))},
            lambda v: v.transmit([2]),
            "illegal action",
            "2 is",
        ),
        (
            "aggregation",
            {"metric": tree((0, 1))},
            lambda v: v.transmit([0]),
            "missed deadline",
            "due",
        ),
    ],
)
def test_faults(problem, setting, on_event, kind, cause):
    instance = waiting(problem, setting, (0, 1, {"deadline": 5}))
    rule = type("Rule", (instance.problem.algorithm,), {"on_event": lambda _, view: on_event(view)})
    fault = arena.run(instance, rule).fault
    assert (fault.kind, cause in fault.cause) == (kind, True)


@pytest.mark.parametrize(
    ("problem", "setting", "request_", "message"),
    [
        ("facility", {**SITES, "opening": [None, None]}, (0, 0), "no point may open"),
        ("facility", {**SITES, "opening": [1]}, (0, 0), "list of length 2"),
        ("facility", SITES, (2, 0, {"deadline": 1}), "deadline: must be at least 2"),
        ("facility", SITES, (0, 0, {"deadline": 1, "rate": 1}), "not both"),
        (T, SITES, (0, 0, {"rate": 2}), "unknown key 'rate'"),
        ("aggregation", {"metric": tree((0, 1))}, (0, 0), "node 0 is no leaf"),
    ],
)
def test_bad_instances(problem, setting, request_, message):
    with pytest.raises(arena.InputError, match=message):
        waiting(problem, setting, request_)


@pytest.mark.parametrize(
    ("problem", "name", "options"),
    [
        ("facility", "explore", {"waiting": "deadline"}),
        ("facility", "explore", {"opening": "rising"}),
        ("facility", "copies", {"params": {"skip_empty": True}}),
        ("facility", "copies", {"params": {"gamma": "11/10", "lambda": 5}}),
        (T, "budgets", {"params": {"gamma": 2}}),
        (T, "budgets", {"facility_waiting": 0}),
        ("aggregation", "explore", {"metric": "hst"}),
    ],
)
@pytest.mark.slow
def test_the_claims_hold_in_other_regimes(problem, name, options):
    check(problem, name, examples=250, **options)


def test_a_heavy_edge_is_cut():
    setting = {"metric": tree((0, 1), (0, 1000)), "opening": 4}
    instance = waiting("facility", setting, (0, 1, {"deadline": 1}), (0, 2, {"deadline": 2}))
    assert arena.run(instance, "explore").alg == 9


def test_a_cheap_root_saves_up_for_a_dear_leaf():
    setting = {"metric": tree((0, 1)), "opening": [1, 10]}
    instance = waiting("facility", setting, *[(0, 1, {"deadline": 0})] * 50)
    assert arena.run(instance, "explore").alg == 9 * 2 + 1 + 10


def test_a_way_longer_than_the_price_costs_more_than_three_facilities():
    setting = {"metric": tree((0, 7), (0, 8), (2, 4)), "opening": 8}
    instance = waiting("facility", setting, (0, 1, {"deadline": 1}), (0, 3, {"deadline": 2}))
    assert arena.run(instance, "explore").alg == 27
    check_instance(instance, "explore")


@pytest.mark.parametrize(
    ("setting", "name", "message"),
    [
        ({"metric": tree((0, 1)), "opening": [2, 1]}, "explore", "never falling"),
        ({"metric": tree((0, 1)), "opening": [2, None]}, "explore", "at every node"),
        ({"metric": tree((0, 99)), "opening": [1, 99]}, "explore", "too little to be cut"),
        (SITES, "explore", "only on an HST"),
        (SITES, "copies", "waiting cost is their waiting time"),
    ],
)
def test_refusals(setting, name, message):
    with pytest.raises(arena.Unsupported, match=message):
        arena.run(waiting("facility", setting, (0, 0, {"rate": 2})), name)


def test_explore_embeds_any_other_metric_and_its_cost_is_exact():
    setting = {"metric": line(0, 1, 4, 9), "opening": 6}
    instance = waiting("facility", setting, (0, 0), (1, 3, {"deadline": 2}), (1, 2), (5, 1))
    result = arena.run(instance, "explore")
    assert (result.randomized, result.exact) == (True, True)
    assert result.alg == arena.run(instance, "embedded").alg


def test_a_large_embedding_is_sampled_at_once():
    setting = {"metric": line(*range(0, 90, 3)), "opening": 20}
    result = arena.run(waiting("facility", setting, (0, 3), (1, 20)), "explore", samples=5)
    assert (result.exact, result.fault) == (False, None)


def test_the_wrapper_takes_a_users_tree_algorithm():
    class AtTheRoot(facility.Algorithm):
        def on_event(self, view):
            view.open(root := view.setting.metric.root)
            for request in view.pending:
                view.connect(request, root)

    check("facility", "embedded", params={"algorithm": AtTheRoot}, n=3, examples=60)


@settings(max_examples=150)
@given(strategies.instances("aggregation", metric="hst", requests=6, waiting="delay"))
def test_a_service_starts_when_some_set_first_pays_for_its_subtree(instance):
    metric, result = instance.setting.metric, arena.run(instance, "explore", with_opt=False)
    if not result.solution or not all(metric.weight[1:]):
        return
    first = result.solution[0].t

    def surplus(time):
        come = [request for request in instance.requests if request.t <= time]
        sets = [group for size in range(1, 7) for group in combinations(come, size)]
        return max(
            sum(r.delay.cost(time - r.t) for r in group)
            - sum(metric.weight[node] for node in {n for r in group for n in metric.path_to(r.at)})
            for group in sets
        )

    assert surplus(first) == 0 > surplus(first - (first - instance.requests[0].t) / 10**9)


ONE_CLIENT = {"metric": line(0), "opening": 1}


@pytest.mark.parametrize(("skip_empty", "cost"), [(False, "13/2"), (True, "3/2")])
def test_empty_copies_are_paid_while_the_run_goes_on(skip_empty, cost):
    instance = waiting("facility", ONE_CLIENT, (0, 0), (100, 0))
    result = arena.run(instance, "copies", params={"skip_empty": skip_empty})
    # The run ends when the late client is served, so its own copies never open.
    assert result.alg == exact(cost) + exact("3/2")


def test_copies_wraps_a_users_sensible_algorithm_and_names_one_that_is_not():
    class Triple(Budgets):
        def __init__(self):
            super().__init__(3)

    check(
        "facility", "copies", params={"algorithm": Triple, "lambda": "5/4", "xi": 2}, examples=100
    )

    class Stubborn(Budgets):
        def on_event(self, view):
            if not view.facilities:
                view.open(0)
            for client in view.pending:
                view.connect(client, 0)

    instance = waiting("facility", ONE_CLIENT, (0, 0), (100, 0))
    fault = arena.run(instance, "copies", params={"algorithm": Stubborn, "xi": 2}).fault
    assert "as sensible as stated" in fault.cause


@pytest.mark.parametrize(
    ("clients", "ratio"),
    [(1, 1.3485), (2, 1.9998), (4, 2.6963), (8, 3.2514), (20, 3.6064), (100, 3.808)],
)
def test_two_points(clients, ratio):
    assert ratio <= play(T, "budgets", "two-points", requests=clients).ratio < ratio + 0.001


class Patient(aggregation.Algorithm):
    def on_event(self, view):
        if view.pending and view.now >= view.pending[0].t + 1:
            view.transmit([1])
        elif view.pending:
            view.wake_at(view.pending[0].t + 1)


@pytest.mark.parametrize("algorithm", ["explore", "immediate", Patient])
def test_no_acknowledgement_rule_beats_two(algorithm):
    assert play("aggregation", algorithm, "just-missed", requests=60).ratio > 1.99


@pytest.mark.parametrize("algorithm", ["budgets", "immediate"])
def test_the_hierarchy_hurts_only_without_facility_side_waiting(algorithm):
    ratios = [play(T, algorithm, "hierarchy", height=height).ratio for height in (2, 3, 4)]
    assert 1 < ratios[0] < ratios[1] < ratios[2]
    assert play(T, "budgets", "hierarchy", facility_waiting=1).ratio < 3.869


def test_ready_made_settings_and_the_third_step():
    env = gym.make(
        "arena/Aggregation-v0", metric="joint-replenishment", n=4, gaps=[0, 2], requests=1
    )
    masks = [env.reset()[1]["action_mask"].nonzero()[0].tolist()]
    for action in (5, 3, 12):
        info = env.step(action)[-1]
        masks.append(info["action_mask"].nonzero()[0].tolist())
    assert masks[:3] == [[4, 5, 6, 7], [2, 3], [8, 9, 10, 11, 12]]
    assert info["instance"]["requests"] == [{"t": "2", "at": 3, "deadline": "4"}]
    assert info["instance"]["setting"]["metric"]["edges"] == [[0, 1, "4"], [1, 2, "1"], [1, 3, "1"]]

"""Each optimum against a brute force that shares no code with it."""

import random
from itertools import product

import pytest
from hypothesis import given, settings

import arena
from arena.model.solutions import Act
from arena.problems.generalized_k_server import optimum as generalized
from arena.problems.k_server import optimum as k_server
from arena.problems.matching import optimum as matching
from properties.strategies import instances

from support import arrivals, kills, line, servers, spaces


def every_choice_of_server(instance):
    dist, best = instance.setting.metric.dist, None
    for choice in product(range(instance.setting.k), repeat=len(instance.requests)):
        where, cost = list(instance.setting.servers), 0
        for server, request in zip(choice, instance.requests, strict=True):
            cost += dist(where[server], request.at)
            where[server] = request.at
        best = cost if best is None else min(best, cost)
    return best


def every_configuration(instance):
    everything = list(product(*map(range, instance.setting.sizes)))
    costs = {instance.setting.start: 0}
    for request in instance.requests:
        costs = {
            new: min(
                c + sum(a != b for a, b in zip(old, new, strict=True)) for old, c in costs.items()
            )
            for new in everything
            if any(a == b for a, b in zip(new, request.at, strict=True))
        }
    return min(costs.values())


def every_pairing(instance, left=None):
    left = list(instance.requests) if left is None else left
    if not left:
        return 0
    p, dist = left[0], instance.setting.metric.dist
    return min(
        dist(p.at, q.at) + q.t - p.t + every_pairing(instance, left[1:i] + left[i + 1 :])
        for i, q in enumerate(left[1:], 1)
    )


@settings(max_examples=300)
@given(instances("k-server", requests=6))
def test_k_server(instance):
    assert arena.opt(instance).cost == every_choice_of_server(instance)


def test_belady_equals_the_flow_on_long_inputs_with_shared_starts():
    rng = random.Random(0)
    for _ in range(100):
        n = rng.randint(2, 7)
        starts, pages = rng.choices(range(n), k=rng.randint(1, 4)), rng.choices(range(n), k=40)
        table = {"kind": "matrix", "distances": [[int(a != b) for b in range(n)] for a in range(n)]}
        assert (
            arena.opt(servers(n, starts, pages)).cost
            == arena.opt(servers(table, starts, pages)).cost
        )


@settings(max_examples=150)
@given(instances("generalized-k-server", requests=12))
def test_generalized_k_server(instance):
    assert arena.opt(instance).cost == every_configuration(instance)


@pytest.mark.parametrize("subsets_up_to", [18, 0], ids=["subsets", "blossoms"])
@settings(max_examples=150)
@given(instance=instances("matching", requests=10))
def test_matching(subsets_up_to, instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(matching, "MAX_FOR_SUBSETS", subsets_up_to)
        assert arena.opt(instance).cost == every_pairing(instance)


def test_blossoms_tell_apart_what_floats_cannot():
    huge = 10**30
    points = [x for block in range(5) for x in (0, huge, 2 * huge - 1, 3 * huge)]
    requests = [(100 * huge * (index // 4), index) for index in range(20)]
    assert arena.opt(arrivals(line(*points), *requests)).cost == 5 * (2 * huge + 1)


@pytest.mark.parametrize(
    ("problem", "module", "limits"),
    [
        ("k-server", k_server, {"MAX_WORK": -1}),
        ("generalized-k-server", generalized, {"MAX_CELLS": -1}),
        ("generalized-k-server", generalized, {"MAX_CELLS": -1, "_SEARCH_STEPS": 3}),
    ],
)
def test_beyond_its_reach_a_solver_brackets_the_optimum(problem, module, limits):
    gaps = []

    @settings(max_examples=200)
    @given(instances(problem, requests=14))
    def brackets(instance):
        true = arena.opt(instance).cost
        with pytest.MonkeyPatch.context() as patch:
            for name, value in limits.items():
                patch.setattr(module, name, value)
            rough = arena.opt(instance)
        assert rough.lower <= true <= rough.upper
        gaps.append(rough.cost is None)

    brackets()
    assert any(gaps)


def test_an_open_optimum_gives_a_range_and_no_ratio():
    rng = random.Random(1)
    instance = spaces([9] * 8, [rng.choices(range(9), k=8) for _ in range(150)])
    record = arena.run(instance, "phase-dfs").to_json()
    assert record["opt"] is record["ratio"] is None
    assert 0 < arena.exact(record["lower"]) < arena.exact(record["upper"])
    assert arena.exact(record["ratio_lower"]) < arena.exact(record["ratio_upper"])


def test_a_million_points_build_no_matrix():
    instance = servers(10**6, [0, 999_999], [5, 0, 999_998, 5])
    result = arena.run(instance, "lru")
    assert (result.alg, result.opt) == (4, 2)


def test_hydra_has_no_optimum():
    with pytest.raises(arena.InputError, match="no offline optimum"):
        arena.opt(kills([0], [0]))


def test_an_algorithm_that_beats_the_optimum_is_our_fault(monkeypatch):
    wasteful = [Act(1, None, ("move", *move)) for move in ((0, 1), (1, 0))]
    monkeypatch.setattr(k_server, "belady", lambda servers, pages: wasteful)
    with pytest.raises(arena.InternalError, match="paid less than OPT"):
        arena.run(servers(2, [0], [0]), "lru")

"""Each scripted adversary forces the cost or the ratio that its analysis predicts."""

import math
from itertools import combinations

import pytest

import arena
from adversaries import Adversary, play
from adversaries.scripted.confine import greedy_code
from arena import exact
from arena.base.numbers import harmonic
from arena.engine import branches
from arena.problems import k_server

from support import ALGORITHMS, line


@pytest.mark.parametrize(("problem", "name"), ALGORITHMS)
def test_random_play_is_seeded_and_agrees_with_a_plain_run(problem, name):
    first, again, other = (play(problem, name, "random", seed=seed) for seed in (1, 1, 2))
    assert first.instance == again.instance != other.instance
    assert first.alg == arena.run(first.instance, name).alg > 0


@pytest.mark.parametrize(("k", "cost"), [(2, "4"), (3, "341/30"), (4, "7555213189/297457160")])
def test_round_robin_is_worst_for_herc(k, cost):
    assert play("hydra", "herc", "round-robin", k=k).alg == exact(cost)


@pytest.mark.parametrize(("k", "cost"), [(5, 47.417), (6, 78.218)])
def test_round_robin_on_larger_trees(k, cost):
    assert round(float(play("hydra", "herc", "round-robin", k=k).alg), 3) == cost


@pytest.mark.parametrize(("k", "cost"), [(2, 6), (3, 27), (4, 124)])
def test_likeliest_makes_dfs_traverse_the_whole_tree(k, cost):
    assert play("hydra", "dfs", "likeliest", k=k).alg == cost


def test_herc_meets_its_sharper_bound_on_a_star():
    assert play("hydra", "herc", "likeliest", tree="star", k=9).alg == 2 * (harmonic(9) - 1) + 1


@pytest.mark.parametrize(("k", "cost"), [(2, 4), (3, 10.467), (4, 23.758)])
def test_spread_leaves_forces_its_lower_bound(k, cost):
    j = k // 2
    lower_bound = k + 2 * (j + 1) * (harmonic(math.factorial(k) // math.factorial(j)) - 1)
    herc, dfs = (play("hydra", name, "spread-leaves", k=k).alg for name in ("herc", "dfs"))
    assert round(float(herc), 3) == cost
    assert min(herc, dfs) >= lower_bound


@pytest.mark.parametrize(("k", "cost"), [(2, 80), (3, 200), (4, 400), (5, 840)])
def test_antipode_over_twenty_phases(k, cost):
    result = play("generalized-k-server", "phase-dfs", "antipode", k=k, requests=20 * 2**k)
    assert (result.alg, result.opt) == (cost, 21)


@pytest.mark.parametrize(
    ("name", "k", "distance", "requests", "alg", "opt"),
    [
        ("herc", 4, 2, 159, 89.85, 10),
        ("herc", 6, 3, 639, 170.05, 10),
        ("harmonic", 4, 2, 11105, 211.48, 40),
    ],
)
def test_confine_forces_its_lower_bound(name, k, distance, requests, alg, opt):
    result = play("generalized-k-server", name, "confine", k=k, distance=distance)
    assert (len(result.instance.requests), result.opt, result.exact) == (requests, opt, True)
    assert result.alg >= 10 * exact(distance) / 2 * (harmonic(8) - 1)
    assert round(float(result.alg), 2) == alg


def test_confine_refuses_sampled_probabilities(monkeypatch):
    monkeypatch.setattr(branches, "MAX_BRANCHES", 2)
    with pytest.raises(arena.InputError, match="needs exact probabilities"):
        play("generalized-k-server", "harmonic", "confine")


def test_the_greedy_code_has_the_expected_size_and_distance():
    code = greedy_code(8, 4)
    assert len(code) == 16
    assert min(sum(map(int.__ne__, a, b)) for a, b in combinations(code, 2)) == 4
    assert len(greedy_code(16, 2)) == 32768


@pytest.mark.parametrize("k", [2, 3, 4])
@pytest.mark.parametrize("adversary", ["cyclic", "cruel"])
def test_paging_lower_bounds(k, adversary):
    for name in ("lru", "fifo", "flush"):
        result = play("k-server", name, adversary, k=k, requests=60)
        assert (result.alg, result.opt) == (60, 60 // k)
    assert play("k-server", "marking", adversary, k=k, requests=60).ratio == harmonic(k)


def test_cruel_makes_any_deterministic_algorithm_miss_every_time():
    assert play("k-server", "work-function", "cruel", requests=30).alg == 30


def test_an_adaptive_adversary_beats_marking_and_is_labelled():
    result = play("k-server", "marking", "cruel", requests=30, adaptive=True)
    assert (result.alg, result.to_json()["adaptive"]) == (30, True)


def test_the_greedy_trap_defeats_greedy_but_not_double_cover():
    assert play("k-server", "greedy", "greedy-trap", requests=300).ratio == 100
    assert play("k-server", "double-cover", "greedy-trap", requests=300).alg <= 2 * 3 + 2


@pytest.mark.parametrize(("count", "ratio"), [(2, 3), (4, 5.997), (8, 10.494), (16, 17.240)])
def test_reingold_tarjan(count, ratio):
    result = play("matching", "budget-balance", "reingold-tarjan", requests=count)
    assert round(float(result.ratio), 3) == ratio


def test_reingold_tarjan_needs_its_ties_broken():
    assert play("matching", "budget-balance", "reingold-tarjan", shrink=0).ratio == 3


@pytest.mark.parametrize(("count", "limit"), [(2, "3"), (4, "33/5"), (6, "31/3"), (8, "2145/157")])
def test_the_staircase_approaches_the_worst_ratios(count, limit):
    result = play("matching", "budget-balance", "staircase", requests=count, early="1e-9")
    assert 0 <= exact(limit) - result.ratio < 1e-7


def test_a_users_adversary_is_held_to_the_rules():
    class Fixed(Adversary):
        def __init__(self, point=3):
            self.point = point

        def moves(self, episode):
            yield k_server.Request(self.point)
            yield 0

    assert play("k-server", "lru", Fixed).alg == 2
    with pytest.raises(arena.InputError, match="must be from 0 to 3"):
        play("k-server", "lru", Fixed, point=4)


@pytest.mark.parametrize(
    ("adversary", "options", "message"),
    [
        ("reingold-tarjan", {"requests": 6}, "power of two"),
        ("staircase", {"setting": {"metric": line(0)}}, "builds its own setting"),
        ("random", {"requests": 3}, "even number"),
        ("random", {"setting": {"metric": line(0)}, "n": 3}, "cannot be set as well"),
        ("random", {"size": 3}, "unknown option 'size'"),
        ("cruel", {}, "unknown matching adversary"),
    ],
)
def test_bad_options_are_refused(adversary, options, message):
    with pytest.raises(arena.InputError, match=message):
        play("matching", "greedy", adversary, **options)

"""The algorithms compared with direct simulations, and edge cases that their claims miss."""

import math
import random
from itertools import product

import pytest
from hypothesis import given, settings

import arena
from adversaries import play
from algorithms.generalized_k_server.phase import Phase
from algorithms.k_server import work_function
from arena.engine.evaluation import evaluate, play_once
from arena.engine.factory import load_algorithm
from arena.model.coin import Coin
from arena.problems import hydra
from arena.problems.hydra.board import AliveNodes
from arena.problems.hydra.samples import regular_setting
from properties import check
from properties.strategies import instances

from support import ALGORITHMS, arrivals, line, servers, spaces


@pytest.mark.parametrize("examples", [60, pytest.param(200, marks=pytest.mark.slow)])
@pytest.mark.parametrize(("problem", "name"), ALGORITHMS)
def test_every_claim_holds(problem, name, examples):
    check(problem, name, examples=examples // 3 if name == "embedded" else examples)


@pytest.mark.parametrize(("alpha", "beta"), [("1/10", 5), (3, "5/4"), (1, 3)])
@pytest.mark.slow
def test_the_matching_claims_hold_at_other_parameters(alpha, beta):
    check("matching", "budget-balance", params={"alpha": alpha, "beta": beta}, examples=200)


@pytest.mark.parametrize("name", ["lru", "fifo", "lfu", "flush", "marking"])
@pytest.mark.slow
def test_paging_algorithms_are_feasible_on_any_metric(name):
    check("k-server", name, metric="any", examples=150)


@given(instances("k-server"))
def test_both_forms_of_the_work_function_choose_alike(instance):
    by_table = arena.run(instance, "work-function", with_opt=False)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(work_function, "MAX_TABLE", 0)
        assert arena.run(instance, "work-function", with_opt=False).solution == by_table.solution


@settings(max_examples=200)
@given(instances("k-server", metric="line"))
def test_double_cover_moves_as_the_textbook_says_on_a_line(instance):
    x = instance.setting.metric.points
    where = sorted(x[start] for start in instance.setting.servers)
    game = evaluate(instance, load_algorithm("k-server", "double-cover"), trace=True).game
    for request, note in zip(instance.requests, game.notes, strict=True):
        goal = x[request.at]
        left = [i for i, p in enumerate(where) if p <= goal][-1:]
        right = [i for i, p in enumerate(where) if p > goal][:1]
        step = min(abs(where[i] - goal) for i in left + right)
        for i in left + right:
            where[i] += step if i in left else -step
        spots = note.facts["spots"]
        assert sorted(x[a] + (d if x[b] > x[a] else -d) for a, b, d in spots) == where


def test_double_cover_refuses_a_metric_that_is_no_tree():
    square = {"kind": "points", "points": [[0, 0], [0, 1], [1, 0], [1, 1]], "norm": "l1"}
    with pytest.raises(arena.Unsupported, match="needs a line, tree or uniform"):
        arena.run(servers(square, [0], [1]), "double-cover")


def test_start_pages_are_unmarked_and_oldest_first():
    assert arena.run(servers(3, [0, 1], [0, 2, 0]), "marking").alg == 1
    assert arena.run(servers(3, [1, 0], [2, 0]), "lru").alg == 1
    assert arena.run(servers(3, [0, 1], [2, 0]), "lru").alg == 2


def test_a_flushed_page_whose_server_never_left_is_free():
    assert arena.run(servers(4, [0, 1, 2], [3, 2, 1, 0]), "flush").alg == 2


def test_greedy_matching_ignores_balance():
    instance = arrivals(line(0), (0, 0), (5, 0))
    assert [arena.run(instance, name).alg for name in ("greedy", "budget-balance")] == [5, 15]


@pytest.mark.parametrize("sizes", [(2, 2), (2, 2, 2), (3, 2, 3), (2, 2, 2, 2)])
def test_the_implicit_factorial_tree_equals_the_explicit_one(sizes):
    rng, k = random.Random(0), len(sizes)
    first = Phase(k)
    for _ in range(10):
        phase, board, space = first, regular_setting(k=k).board, {0: (None,) * k}
        while True:
            at = tuple(map(rng.randrange, sizes))
            # The cached ranks of a different successor must not affect the real one.
            phase.after(tuple(map(rng.randrange, sizes))).rank(0)
            phase = phase.after(at)
            if phase.over:
                break
            for node in list(board.walk_alive()):
                if not any(a == b for a, b in zip(space[node], at, strict=True)):
                    board = board.after(node)
                    free = [i for i in range(k) if space[node][i] is None]
                    for i, child in zip(free, board.children(node), strict=True):
                        space[child] = (*space[node][:i], at[i], *space[node][i + 1 :])
            alive = list(board.walk_alive())
            for side in (phase, board):
                assert list(AliveNodes(side)) == AliveNodes(side)[:] == alive
            assert [phase.space(node) for node in alive] == [space[node] for node in alive]
            for node, ask in product(range(board.size), ("rank", "is_dead", "level", "parent")):
                assert getattr(phase, ask)(node) == getattr(board, ask)(node)
            assert phase.dist(alive[0], alive[-1]) == board.dist(alive[0], alive[-1])


class LastAlive(hydra.Algorithm):
    def start(self, view):
        self.view = view

    def on_event(self, view):
        assert view.request.kill == view.position
        self.view.move(view.alive[-1])


class AnyAlive(hydra.Algorithm):
    def on_event(self, view):
        view.move(view.coin.choice(view.alive))


@pytest.mark.parametrize("player", [LastAlive, AnyAlive])
@pytest.mark.slow
def test_the_reduction_takes_a_users_player(player):
    check("generalized-k-server", "hydra-reduction", params={"player": player}, examples=100)


def test_a_faulty_player_is_named():
    class Stays(hydra.Algorithm):
        def on_event(self, view):
            pass

    fault = arena.run(spaces([2, 2], [(1, 1)]), "hydra-reduction", params={"player": Stays}).fault
    assert "Hydra player Stays: request never served" in fault.cause


@pytest.mark.parametrize("player", ["dfs", "herc", LastAlive, AnyAlive])
def test_ten_servers_play_past_the_depth_of_the_tree(player):
    result = play(
        "generalized-k-server",
        "hydra-reduction",
        "antipode",
        params={"player": player},
        k=10,
        requests=60,
        adaptive=True,
    )
    assert result.fault is None
    assert result.alg >= 60


def test_ten_servers_finish_a_phase():
    corners = list(product((0, 1), repeat=10))
    factory = load_algorithm("generalized-k-server", "herc")
    game = play_once(spaces([2] * 10, corners), factory, Coin(0), trace=True)
    assert game.fault is None
    assert [note.after for note in game.notes if note.event == "end of phase"] == [1024]
    assert game.notes[0].facts["phase"].rank(0) == math.factorial(10)


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"beta": 1}, "beta: must be above 1"),
        ({"alpha": 0}, "alpha"),
        ({"alfa": 1}, "did you mean"),
    ],
)
def test_bad_parameters(params, message):
    with pytest.raises(arena.InputError, match=message):
        arena.run(arrivals(line(0)), "budget-balance", params=params)

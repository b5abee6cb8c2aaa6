import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings

import arena
from adversaries import play, solve
from adversaries.exact.cycles import gainful_cycle
from adversaries.exact.game_graph import build_graph
from adversaries.exact.ratio import check_potential
from algorithms.hydra.herc import Herc
from algorithms.k_server.fifo import Fifo
from arena import Instance, Number, exact
from arena.engine.factory import load_algorithm
from arena.problems import hydra, k_server
from arena.problems.hydra import worst_game, worst_leaf_order
from properties import strategies

from support import line, servers


@pytest.mark.parametrize("name", ["lru", "fifo", "flush"])
@pytest.mark.parametrize(("k", "n"), [(1, 3), (2, 3), (2, 5), (3, 5), (4, 5)])
def test_paging_is_exactly_k_competitive(name, k, n):
    solution = solve("k-server", name, k=k, n=n)
    assert (solution.ratio, solution.additive) == (k, 0)


@pytest.mark.parametrize("name", ["lru", "fifo", "flush"])
def test_servers_that_start_together_spread_out(name):
    assert solve("k-server", name, setting=servers(4, [0, 0, 0], []).setting).ratio == 3


def test_greedy_on_a_line_is_not_competitive():
    solution = solve("k-server", "greedy", setting={"metric": line(0, 1, 5), "servers": [1, 2]})
    assert (solution.ratio, solution.potential) == (math.inf, None)
    short, long = (arena.run(solution.unrolled(rounds), "greedy") for rounds in (1, 50))
    assert long.opt == short.opt
    assert long.alg == short.alg + 49 * solution.cycle_alg > short.alg


@pytest.mark.parametrize(
    ("problem", "name", "setting"),
    [
        ("k-server", "double-cover", {"metric": line(0, "1/2", 2, 3), "servers": [0, 3]}),
        ("k-server", "work-function", {"metric": line(0, 1, 3), "servers": [1, 1]}),
        ("k-server", "lru", {"metric": line(0, 1, 10**20), "servers": [0, 0, 0]}),
        ("k-server", "fifo", {"metric": line(0, 2, 3), "servers": [2, 0]}),
        ("generalized-k-server", "phase-dfs", {"sizes": [2, 2], "start": [1, 0]}),
    ],
)
def test_the_bound_holds_on_every_short_input_and_the_cycle_attains_it(problem, name, setting):
    solution = solve(problem, name, setting=setting)
    prefix = solution.prefix
    for requests in product(prefix.problem.search.work(prefix.setting, 10**6).requests, repeat=5):
        result = arena.run(prefix.with_requests(requests), name)
        assert result.alg <= solution.ratio * result.opt + solution.additive
    before, after = (arena.run(solution.unrolled(rounds), name) for rounds in (1, 7))
    assert after.alg - before.alg == solution.ratio * (after.opt - before.opt)


@pytest.mark.parametrize("problem", ["k-server", "generalized-k-server"])
def test_the_work_function_gives_the_optimum(problem):
    @settings(max_examples=150)
    @given(strategies.instances(problem, requests=8))
    def agrees(instance):
        work = instance.problem.search.work(instance.setting, 10**6)
        values = work.values
        for column in map(work.requests.index, instance.requests):
            values = (values[work.sources[column]] + work.extras[column]).min(axis=1)
        assert int(values.min()) * work.unit == arena.opt(instance).cost

    agrees()


def test_gainful_cycles_against_powers_of_the_matrix():
    rng, outcomes = np.random.default_rng(0), set()
    for _ in range(300):
        successor, gain = rng.integers(6, size=(6, 2)), rng.integers(-6, 3, size=(6, 2))
        walk = step = np.full((6, 6), -np.inf)
        np.maximum.at(step, (np.arange(6)[:, None], successor), gain)
        exists = False
        for _ in range(6):
            exists |= bool(walk.diagonal().max() > 0)
            walk = (walk[:, :, None] + step[None]).max(axis=1)
        cycle, best = gainful_cycle(successor, gain)
        outcomes.add(exists)
        assert (cycle is not None) == exists
        assert (
            sum(gain[edge] for edge in cycle) > 0
            if exists
            else (gain + best[successor] <= best[:, None]).all()
        )
    assert outcomes == {True, False}


def test_a_wrong_potential_or_ratio_is_refused():
    factory, solution = load_algorithm("k-server", "lru"), solve("k-server", "lru", k=2)
    graph = build_graph(factory, solution.prefix.setting, 100, lambda states: None)
    check_potential(graph, Number(2), solution.potential)
    for ratio, potential in (("199/100", solution.potential), (2, [Number(0)] * solution.states)):
        with pytest.raises(arena.InternalError, match="fails on the edge"):
            check_potential(graph, exact(ratio), potential)


def test_a_fault_comes_with_a_shortest_input():
    class Forgetful(Fifo):
        def on_event(self, view):
            if view.servers != (2, 3):
                super().on_event(view)

    result = solve("k-server", Forgetful, k=2, n=4)
    assert (result.fault.kind, len(result.instance.requests)) == ("request never served", 3)


class Pops(k_server.Algorithm):
    def start(self, view):
        self.cache = set(view.servers)

    def on_event(self, view):
        if not view.covers(view.request.at):
            view.move(self.cache.pop(), view.request.at)
            self.cache.add(view.request.at)


@pytest.mark.parametrize(
    ("problem", "algorithm", "options", "message"),
    [
        ("k-server", "lfu", {"max_states": 500}, "more than 500 states"),
        ("k-server", "marking", {}, "tosses the coin"),
        ("k-server", "lru", {"k": 20, "n": 40}, "too many configurations"),
        ("k-server", Pops, {}, "acts differently from its copies"),
        ("matching", "greedy", {}, "no finite game"),
        ("hydra", "herc", {"k": 5}, "more than 100,000 states"),
    ],
)
def test_refusals(problem, algorithm, options, message):
    with pytest.raises(arena.InputError, match=message):
        solve(problem, algorithm, **options)


@pytest.mark.parametrize(
    ("k", "herc", "dfs"), [(2, "4", 6), (3, "341/30", 27), (4, "7555213189/297457160", 124)]
)
def test_the_factorial_trees(k, herc, dfs):
    games = [solve("hydra", name, k=k) for name in ("herc", "dfs")]
    assert [(game.cost, game.assumes) for game in games] == [(exact(herc), None), (dfs, None)]


class Heaviest(hydra.Algorithm):
    """It is deterministic, reads ranks, and remembers."""

    moves = 0

    def on_event(self, view):
        self.moves += 1
        view.move(max(view.alive, key=view.rank) if self.moves % 2 else view.alive[-1])


class Uniform(hydra.Algorithm):
    def on_event(self, view):
        view.move(view.coin.choice(view.alive))


def every_game(setting, board, kills=()):
    if board.over:
        yield Instance(hydra.PROBLEM, setting, tuple(map(hydra.Request, kills)))
    else:
        for node in board.walk_alive():
            yield from every_game(setting, board.after(node), (*kills, node))


@pytest.mark.parametrize("player", ["dfs", "herc", Heaviest, Uniform])
@settings(max_examples=15)
@given(setting=strategies.settings("hydra", n=7))
@pytest.mark.slow
def test_hydra_against_every_game(player, setting):
    worst = max(arena.run(game, player).alg for game in every_game(setting, setting.board))
    assert solve("hydra", player, setting=setting).cost == worst


@settings(max_examples=20)
@given(setting=strategies.settings("hydra", n=10))
@pytest.mark.slow
def test_the_order_of_the_leaves_decides_for_herc(setting):
    arguments = load_algorithm("hydra", "herc"), setting, 10_000, lambda states: None
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(worst_leaf_order, "CHECKS", 5)
        by_leaves = worst_leaf_order.worst_order_of_leaves(*arguments)[0]
    assert by_leaves == worst_game._every_order(*arguments)[0]


def test_symmetry_is_an_assumption_for_a_users_player_and_is_checked():
    game = solve("hydra", type("Mine", (Herc,), {}), k=3, max_states=100)
    assert (game.cost, game.to_json()["exact"]) == (exact("341/30"), False)
    with pytest.raises(arena.InputError, match="depends on more than the order of the leaves"):
        solve("hydra", Uniform, k=3, max_states=100)


def test_a_player_that_ignores_kills_elsewhere_is_caught():
    class Blind(hydra.Algorithm):
        def on_event(self, view):
            view.move(view.position + 1)

    assert play("hydra", Blind, "likeliest", tree="star", k=3).fault is None
    assert solve("hydra", Blind, tree="star", k=3).fault.kind == "illegal action"

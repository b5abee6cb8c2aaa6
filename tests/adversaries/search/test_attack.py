"""How strong the search is, on budgets of evaluations, and that it keeps to what it was asked."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arena
from adversaries import attack, play
from adversaries.search.breeding import Breeder
from adversaries.search.budget import Budget, Exhausted
from adversaries.search.objective import Objective
from adversaries.search.programs.loops import LoopSearch
from adversaries.search.runner import run_attack
from adversaries.search.scope import Scope
from adversaries.search.state import SearchState
from adversaries.search.tree_search import beam_search, monte_carlo_search
from algorithms.k_server.lru import Lru
from algorithms.matching.greedy import Greedy
from arena import exact
from arena.engine.factory import load_algorithm
from arena.model import registry
from arena.problems import k_server
from arena.toolkit.generators import SearchRandom
from properties.strategies import instances

from support import PROBLEMS, line, mutant, servers, spaces


def search_for(problem, algorithm, evaluations, watch=lambda search: None, **options):
    factory = load_algorithm(problem, algorithm)
    return SearchState(
        Objective(factory), Scope.of(factory, options), Budget(None, evaluations), 0, watch
    )


@pytest.mark.parametrize(
    ("requests", "evaluations", "worst", "share"),
    [
        (2, 200, "3", 1),
        (4, 8000, "33/5", 0.99),
        (6, 15000, "31/3", 0.99),
        (8, 30000, "2145/157", 0.9),
    ],
)
@pytest.mark.slow
def test_the_worst_ratios_of_budget_balance(requests, evaluations, worst, share):
    found = attack("matching", "budget-balance", requests=requests, evaluations=evaluations)
    assert share * exact(worst) <= found.ratio <= exact(worst)
    assert found.ratio == arena.run(found.result.instance, "budget-balance").ratio


def test_the_result_has_short_numbers():
    found = attack("matching", "budget-balance", requests=4, evaluations=8000)
    assert all(x.denominator == 1 and x < 10**6 for x in found.result.instance.numbers())
    assert found.result.instance.setting.metric.n == 2


@pytest.mark.parametrize("seed", range(3))
def test_lru_with_eight_pages(seed):
    found = attack("k-server", "lru", requests=36, k=8, evaluations=3000, seed=seed)
    assert (found.ratio, len(found.result.instance.requests)) == (8, 8)
    # Those eight requests alone would be an additive constant. One more closes the cycle.
    assert (found.growth.ratio, found.growth.steady, len(found.growth.loop)) == (8, True, 9)


@pytest.mark.parametrize("method", [beam_search, monte_carlo_search])
@pytest.mark.parametrize(
    ("problem", "name", "options", "best"),
    [("k-server", "fifo", {"k": 5, "n": 7}, 5), ("hydra", "dfs", {"k": 3}, 27)],
)
def test_each_tree_search_works_alone(method, problem, name, options, best):
    setting = registry.problem(problem).regular_setting(**options)
    search = search_for(problem, name, 20_000, setting=setting, requests=15)
    for _ in method(search):
        if search.best and search.best.score >= best:
            break
    assert search.best.score == best


def test_tree_search_builds_requests_over_several_steps():
    setting = registry.problem("generalized-k-server").regular_setting(k=9)
    search = search_for("generalized-k-server", "phase-dfs", 500, setting=setting, requests=4)
    with pytest.raises(Exhausted):
        list(beam_search(search))
    assert search.infinite.cost > 0


def test_evaluations_repeat_from_the_seed():
    first, again, other = (
        attack("matching", "greedy", requests=6, evaluations=1500, seed=seed) for seed in (1, 1, 2)
    )
    assert first.result.instance == again.result.instance != other.result.instance
    assert first.evaluations == 1500


def test_versus_exposes_an_lru_that_is_really_fifo():
    fake = mutant("k-server", "lru", "self.queue.move_to_end(page)", "return")
    assert attack("k-server", fake, versus="lru", requests=8, k=3, evaluations=8000).ratio == 3
    assert attack("k-server", fake, versus="fifo", requests=8, evaluations=2000).ratio == 1


def test_an_additive_constant_is_told_from_an_unbounded_ratio():
    herc = attack("generalized-k-server", "herc", requests=4, k=2, evaluations=600)
    assert str(herc.ratio) == "inf"
    assert 1 <= herc.growth.ratio <= 4  # A phase costs it at most k H(k!) + 1.
    assert 3 <= herc.finite.ratio <= 8
    greedy = attack("k-server", "greedy", requests=8, k=2, metric="line", evaluations=12000)
    assert (greedy.ratio > 7.9, str(greedy.growth.ratio)) == (True, "inf")


def test_it_starts_from_given_instances():
    given = play("matching", "budget-balance", "staircase", requests=12)
    found = attack("matching", "budget-balance", requests=12, start=[given.instance], evaluations=5)
    assert found.ratio >= given.ratio * 0.9999
    trace = servers(9, [0, 1, 2], [0] * 100 + [3, 0, 1, 2] * 3)
    assert attack("k-server", "fifo", requests=6, start=[trace], evaluations=60).ratio == 3


def test_a_fault_ends_the_search_and_is_shrunk():
    class Crowded(Greedy):
        def on_event(self, view):
            assert len(view.pending) < 4
            super().on_event(view)

    found = attack("matching", Crowded, requests=8, evaluations=5000)
    assert (found.result.fault.kind, found.ratio) == ("exception", None)
    assert found.result.instance.to_json()["requests"] == [{"t": "0", "at": 0}] * 4


def test_ctrl_c_keeps_the_best_so_far():
    def interrupt(search):
        if search.budget.used == 300:
            raise KeyboardInterrupt

    search = search_for("k-server", "lru", 10**6, interrupt)
    found = run_attack(search)
    assert (found.interrupted, found.ratio) == (True, search.best.score)


def test_an_algorithm_that_cannot_be_copied_or_traced_is_still_attacked():
    class Awkward(Lru):
        def start(self, view):
            super().start(view)
            self.ticks = (tick for tick in range(9))
            assert type(view.dist(0, 1)) is arena.Number

    assert attack("k-server", Awkward, requests=6, k=2, metric="line", evaluations=1500).ratio > 2


def test_a_sampled_ratio_comes_from_fresh_runs():
    class Continuous(k_server.Algorithm):
        def on_event(self, view):
            if not view.covers(view.request.at):
                view.move(view.servers[int(view.coin.random() * 2)], view.request.at)

    found = attack(
        "k-server", Continuous, requests=3, k=2, metric="uniform", evaluations=60, seed=4
    )
    assert (found.result.exact, found.result.seed) == (False, 5)


def test_a_lower_bound_spares_the_optimum_of_what_cannot_win(monkeypatch):
    objective, instance = (
        Objective(load_algorithm("k-server", "lru")),
        servers(4, [0, 1], [2, 3, 0]),
    )
    assert objective.measure(instance, 1.5).score == 1.5
    monkeypatch.setattr("adversaries.search.objective.opt", None)
    assert objective.measure(instance, 1.6) is None


@given(st.sampled_from(["k-server", "matching"]).flatmap(instances))
def test_the_cheap_bounds_are_below_opt(instance):
    assert (
        instance.problem.search.lower_bound(instance.setting, instance.requests)
        <= arena.opt(instance).cost
    )


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        *((problem, {}) for problem in PROBLEMS),
        ("facility", {"metric": "tree", "opening": "same", "waiting": "deadline"}),
        ("aggregation", {"n": 5}),
        ("hydra", {"k": 3}),
        ("hydra", {"n": 7}),
        ("generalized-k-server", {"n": 3}),
        ("k-server", {"k": 2, "n": 4, "metric": "tree"}),
        ("k-server", {"setting": {"metric": line(0, 1, 5), "servers": [0, 1]}}),
        ("matching", {"metric": "graph"}),
        ("matching", {"n": 3}),
        ("matching", {"setting": {"metric": line(0, 1, 5)}}),
    ],
)
def test_children_are_valid_and_in_scope(problem, options):
    name = {"k-server": "greedy", "facility": "immediate", "service": "immediate"}.get(problem)
    factory = load_algorithm(problem, name or registry.problem(problem).default_algorithm)
    scope, rng, born = Scope.of(factory, {"requests": 8, **options}), SearchRandom(0), []

    @settings(max_examples=25)
    @given(*[instances(problem, requests=8, **options).filter(lambda i: i.requests)] * 2)
    def breed(parent, mate):
        first = parent
        for _ in range(25):
            acts = Objective(factory).cost(parent, factory)[1]
            parent = Breeder(parent, acts, mate, scope, rng).child() or parent
            born.append(parent)
            assert arena.Instance.from_json(parent.to_json()) == parent
            assert 0 < len(parent.requests) <= 8
            assert all(
                parent.size(name) == first.size(name) for name in options.keys() & {"k", "n"}
            )
            assert "setting" not in options or parent.setting == first.setting
            assert "metric" not in options or parent.setting.metric.kind == options["metric"]

    breed()
    assert len(set(born)) > len(born) / 4


def test_an_expected_cost_that_levels_off_is_no_infinite_ratio():
    objective = Objective(load_algorithm("generalized-k-server", "harmonic"))
    instance = spaces([2, 2], [(1, 1), (0, 1), (1, 0)])
    half, whole = (
        arena.run(instance.with_requests(instance.requests * rounds), "harmonic")
        for rounds in (4, 8)
    )
    assert (whole.alg > half.alg, whole.opt) == (True, half.opt)
    search = LoopSearch(objective, Scope.of(objective.factory, {}), Budget(None, 1), 0)
    search.offer(instance, 0)
    assert search.best() is None


@pytest.mark.slow
def test_many_requests_do_not_spoil_a_short_search():
    assert attack("matching", "budget-balance", requests=32, evaluations=6000).ratio > 12


def test_distances_beyond_floats():
    setting = {"metric": line(0, 1, "1e400"), "servers": [0, 1]}
    assert attack("k-server", "greedy", requests=6, setting=setting, evaluations=800).ratio >= 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"problem": "matching", "requests": 1}, "allow no request"),
        (
            {"problem": "k-server", "requests": 4, "k": 2, "start": [servers(4, [0], [1])]},
            "outside",
        ),
    ],
)
def test_a_search_that_cannot_be(options, message):
    with pytest.raises(arena.InputError, match=message):
        attack(algorithm="greedy", evaluations=10**9, **options)


@pytest.mark.slow
def test_the_best_known_ratio_of_budgets_for_four_clients():
    found = attack("facility-two-sided", "budgets", requests=4, evaluations=25_000)
    assert 0.99 * 2.7517 <= found.ratio <= 2.7961  # The second is z_4.


def test_tcp_acknowledgement_stays_one_edge():
    found = attack("aggregation", "explore", requests=3, metric="tcp", evaluations=500)
    assert (found.ratio, found.result.instance.setting.metric.n) == (2, 2)

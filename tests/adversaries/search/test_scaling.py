"""Scaling up and deep polishing: large bad instances from small ones."""

import pytest

import arena
from adversaries.search.budget import Budget
from adversaries.search.compacting import compacted
from adversaries.search.cutting import polish_deeply
from adversaries.search.objective import Objective
from adversaries.search.polish import Polisher
from adversaries.search.scaling.recipe import Recipe
from adversaries.search.scaling.scaler import Scaler
from adversaries.search.scope import Scope
from adversaries.search.state import SearchState
from arena.engine.factory import load_algorithm
from arena.toolkit.generators import SearchRandom

from support import arrivals, line

BUDGETS = "facility-two-sided", "budgets"


def search_for(problem, algorithm, **options):
    factory = load_algorithm(problem, algorithm)
    scope = Scope.of(factory, options, grow=True)
    return SearchState(Objective(factory), scope, Budget(None, 10**6), 0)


def result_of(generator):
    while True:
        try:
            next(generator)
        except StopIteration as end:
            return end.value


def late_clients(count):
    """One client opens a facility, and the others come at even gaps and connect to it late."""
    times = [0, *(38_500 + 640 * index for index in range(count - 1))]
    setting = {"metric": {"kind": "line", "points": [0]}, "opening": 100_000}
    requests = [{"t": t, "at": 0} for t in times]
    return arena.Instance.from_json(
        {"problem": BUDGETS[0], "setting": setting, "requests": requests}
    )


def test_deep_polishing_gets_beyond_the_region_of_one_run():
    search = search_for(*BUDGETS)
    start = search.attempt(late_clients(8))
    once = Polisher(search).polish_once(start)
    deep = result_of(polish_deeply(search, start, start.ratio))
    assert deep.ratio > 1.02 * once.ratio > 1.02 * start.ratio
    assert arena.run(deep.instance, "budgets").ratio == deep.score


def test_a_large_polished_instance_has_a_provable_optimum():
    search = search_for(*BUDGETS)
    start = search.attempt(late_clients(20))
    polished = Polisher(search).polish_once(start)
    assert polished.ratio > start.ratio
    assert arena.run(polished.instance, "budgets").ratio >= polished.score


def test_compacting_drops_an_independent_part_and_unused_points():
    search = search_for("matching", "budget-balance")
    bad = [(0, 0), (4, 0), (5, 1), (6, 1)]
    start = search.attempt(arrivals(line(0, 2, 50), *bad, (1000, 2), (1000, 2)))
    compact = compacted(search, start, 20)
    assert (compact.size, compact.instance.setting.metric.n) == (4, 2)
    assert compact.ratio == start.ratio


def test_a_recipe_repeats_its_draws_and_varies_them():
    def draw(rng):
        return rng.choice("abc"), rng.integer(0, 9), rng.uniform(2, 3)

    first = Recipe(SearchRandom(0))
    drawn = draw(first)
    assert draw(Recipe(SearchRandom(1), first.draws)) == drawn
    variants = [draw(first.varied()) for _ in range(50)]
    assert len(set(variants)) > 30
    assert all(2 <= amount <= 3 for *_, amount in variants)


def scaled_up(problem, algorithm, instance, most, evaluations):
    """Return the best trial that scaling up alone makes of an instance."""
    search = search_for(problem, algorithm, requests=most)
    search.offer(instance)
    scaler = Scaler(search)
    for has_work in zip(scaler.scout(), scaler.improve(), strict=True):
        if not any(has_work) or search.budget.used > evaluations:
            return search.best


def test_copies_beat_the_worst_known_with_half_as_many_requests():
    small = arena.play("matching", "budget-balance", "staircase", requests=8).instance
    first, second = (scaled_up("matching", "budget-balance", small, 16, 600) for _ in range(2))
    assert 8 < first.size <= 16
    assert first.ratio > 1.2 * 2145 / 157
    assert first.instance == second.instance


def test_refining_follows_a_smooth_run():
    small = arena.play(*BUDGETS, "two-points", requests=4).instance
    best = scaled_up(*BUDGETS, small, 8, 1500)
    assert best.size == 8
    assert best.ratio > 3.1  # The construction gives 3.054 with 6 requests.


def test_set_cover_grows_its_setting():
    small = arena.attack("set-cover", "greedy", requests=4, evaluations=600).result.instance
    assert scaled_up("set-cover", "greedy", small, 32, 600).ratio > 24


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "algorithm", "requests", "evaluations", "least"),
    [
        ("matching", "budget-balance", 32, 20_000, 27.4),
        (*BUDGETS, 8, 15_000, 3.2),
        (*BUDGETS, 32, 15_000, 3.4),
    ],
)
def test_large_instances_are_found_unaided(problem, algorithm, requests, evaluations, least):
    found = arena.attack(problem, algorithm, requests=requests, evaluations=evaluations)
    assert found.ratio > least


@pytest.mark.slow
def test_the_fuzzer_refutes_a_bound_that_needs_a_large_setting(cli):
    game = "set-cover", "-a", "greedy", "--bound", "log(n+1)*log(S+1)*OPT"
    result = cli("fuzz", *game, "--examples", 1500, "--out", "w")
    assert result.exit_code == 1
    assert "VIOLATED: bound" in result.output
    assert cli("verify", "w").exit_code == 0


def test_an_instance_that_costs_nothing_is_not_close_to_a_bound():
    factory = load_algorithm("matching", "budget-balance")
    objective = Objective(factory, limit=lambda instance, opt: 20 * opt)
    assert objective.measure(arrivals(line(0), (0, 0), (0, 0))).score == 0

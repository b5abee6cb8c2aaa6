"""The quick offline solutions that the search uses for facility location."""

import pytest

import arena
from arena.model import registry
from arena.problems.facility import optimum
from arena.toolkit.generators import SearchRandom


def random_instance(name, seed, requests):
    problem, rng = registry.problem(name), SearchRandom(seed)
    setting = problem.draw_setting(rng)
    return arena.Instance(problem, setting, tuple(problem.draw_requests(rng, setting, requests)))


@pytest.mark.parametrize("name", ["facility", "facility-two-sided"])
def test_the_heuristic_is_legal_and_usually_optimal(name, monkeypatch):
    monkeypatch.setattr(optimum, "_MAX_FOR_SUBSETS", 0)
    instances = [random_instance(name, seed, 10) for seed in range(60)]
    instances = [instance for instance in instances if instance.requests]
    optimal = 0
    for instance in instances:
        solution = instance.problem.search.quick_solve(instance.setting, instance.requests)
        cost, best = instance.replay().finish(solution), arena.opt(instance).cost
        assert best <= cost <= 1.5 * best
        optimal += cost == best
    assert optimal >= 0.9 * len(instances)

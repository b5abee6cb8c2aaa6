"""Enlargements give valid and larger instances, within the limits that the user has set."""

import pytest

import arena
from adversaries.search.breeding import random_instance
from adversaries.search.objective import Objective
from adversaries.search.scope import Scope
from arena.engine.factory import load_algorithm
from arena.model import registry
from arena.toolkit.generators import SearchRandom
from arena.toolkit.mutations.parent import Parent

GAMES = [
    ("matching", "greedy", {"n": 5}),
    ("facility", "immediate", {"n": 4}),
    ("facility-two-sided", "immediate", {"n": 4}),
    ("aggregation", "immediate", {"n": 5}),
    ("service", "immediate", {"n": 5}),
    ("set-cover", "greedy", {"sets": 4}),
    ("nonmetric-facility", "greedy", {"facilities": 3}),
]


def enlarged(problem, algorithm, options):
    """Yield a parent, an enlargement, its limit on requests and its child, for many draws."""
    factory = load_algorithm(problem, algorithm)
    scope, rng = Scope.of(factory, options), SearchRandom(0)
    for _ in range(25):
        instance = random_instance(factory.problem, scope, rng, 6)
        if len(instance.requests) < 2:
            continue
        trial, most = Objective(factory).measure(instance), len(instance.requests) + 4
        sizes = scope.sizes if scope.setting is None else None
        parent = Parent(instance, trial.acts, trial.offline, instance, rng, most, sizes, {})
        for enlargement in factory.problem.search.enlargements:
            if child := enlargement(parent):
                yield instance, enlargement, most, child


@pytest.mark.parametrize(("problem", "algorithm"), [game[:2] for game in GAMES])
def test_each_enlargement_gives_larger_instances_that_read_back(problem, algorithm):
    grew = set()
    for instance, enlargement, most, child in enlarged(problem, algorithm, {}):
        assert len(child.requests) <= most
        assert arena.Instance.from_json(child.to_json()) == child
        if len(child.requests) > len(instance.requests):
            grew.add(enlargement)
    assert grew == set(registry.problem(problem).search.enlargements)


@pytest.mark.parametrize(("problem", "algorithm", "sizes"), GAMES)
def test_a_fixed_size_stays(problem, algorithm, sizes):
    scope = Scope.of(load_algorithm(problem, algorithm), sizes)
    pairs = [(instance, child) for instance, *_, child in enlarged(problem, algorithm, sizes)]
    assert pairs
    for instance, child in pairs:
        if "n" in sizes:
            assert child.setting.metric.n == instance.setting.metric.n
        else:
            graph = getattr(child.setting, "graph", child.setting)
            assert [len(graph.opening)] == list(scope.sizes.values())


@pytest.mark.parametrize(("problem", "algorithm"), [game[:2] for game in GAMES[:5]])
def test_a_fixed_setting_stays(problem, algorithm):
    setting = registry.problem(problem).draw_setting(SearchRandom(1))
    children = [child for *_, child in enlarged(problem, algorithm, {"setting": setting})]
    assert children
    assert {child.setting for child in children} == {setting}

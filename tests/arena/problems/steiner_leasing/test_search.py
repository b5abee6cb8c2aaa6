"""The mutations of a leasing input."""

import pytest

from adversaries.search.breeding import Breeder, random_instance
from adversaries.search.scope import Scope
from arena import Instance
from arena.engine.factory import load_algorithm
from arena.problems.steiner_leasing import PROBLEM
from arena.toolkit.generators import SearchRandom


@pytest.mark.parametrize(
    "sizes",
    [
        {},
        {"metric": "parking-permit"},
        {"metric": "graph", "leases": 2},
        {"metric": "matrix", "model": "standard"},
        {"n": 4, "model": "interval"},
        {"setting": PROBLEM.regular_setting()},
    ],
)
def test_children_are_valid_and_keep_what_was_fixed(sizes):
    scope = Scope.of(load_algorithm("steiner-leasing", "shortest-lease"), {**sizes, "requests": 12})
    rng = SearchRandom(0)
    for _ in range(12):
        instance = random_instance(PROBLEM, scope, rng, 12)
        if not instance.requests:
            continue
        for _ in range(20):
            instance = Breeder(instance, (), instance, scope, rng).child()
            assert Instance.from_json(instance.to_json()) == instance
            setting = instance.setting
            seen = {
                "metric": "parking-permit" if setting.metric.n == 2 else None,
                "n": setting.metric.n,
                "leases": len(setting.leases),
                "model": setting.model,
                "setting": setting,
            }
            if sizes.get("metric") != "parking-permit":
                seen["metric"] = setting.metric.kind
            assert sizes.items() <= seen.items()

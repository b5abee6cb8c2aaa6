"""The mutations and reductions of an input of the node-weighted Steiner tree problem."""

import pytest

import arena
from adversaries.search.breeding import Breeder, random_instance
from adversaries.search.scope import Scope
from arena import Instance
from arena.engine.factory import load_algorithm
from arena.problems.node_steiner import PROBLEM
from arena.toolkit.generators import SearchRandom


@pytest.mark.parametrize("sizes", [{}, {"n": 7}])
def test_mutations_and_reductions_are_valid_and_keep_a_fixed_size(sizes):
    scope, rng = Scope.of(load_algorithm(PROBLEM, "greedy"), sizes), SearchRandom(0)
    children, reduced = [], []
    while len(children) < 300:
        parent = random_instance(PROBLEM, scope, rng, 6)
        if not parent.requests:
            continue
        breeder = Breeder(parent, arena.run(parent, "greedy").solution, parent, scope, rng)
        children += [(parent, child) for _ in range(20) if (child := breeder.child())]
        for setting, requests in parent.setting.reduced(parent.requests, sizes):
            reduced.append((parent, Instance(PROBLEM, setting, tuple(requests))))
    for pairs in (children, reduced):
        assert all(Instance.from_json(child.to_json()) == child for _, child in pairs)
        assert any(old.setting.edges != new.setting.edges for old, new in pairs)
        assert all(old.setting.n == new.setting.n for old, new in pairs) == bool(sizes)

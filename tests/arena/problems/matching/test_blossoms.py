"""Matching along few pairs, against networkx on all of them."""

import random
from itertools import combinations, count

import networkx as nx
import pytest

import arena
from arena.problems.matching import blossoms, certificate, optimum

from support import arrivals


def cheapest(costs):
    graph = nx.Graph((*pair, {"weight": cost}) for pair, cost in costs.items())
    return sum(graph.edges[pair]["weight"] for pair in nx.min_weight_matching(graph))


def clusters(seed, size):
    """Tight clusters are often odd, and then the nearest pairs do not hold the optimum."""
    rng = random.Random(seed)
    centres = [(rng.randrange(200), rng.randrange(200)) for _ in range(rng.randint(1, 7))]
    points = [[x + rng.randrange(9) for x in rng.choice(centres)] for _ in range(size)]
    span = rng.choice([1, 10, 1000])
    requests = sorted((rng.randrange(span), rng.randrange(size)) for _ in range(size))
    instance = arrivals({"kind": "points", "norm": "l1", "points": points}, *requests)
    dist = instance.setting.metric.dist
    pairs = combinations(enumerate(requests), 2)
    return instance, cheapest(
        {(i, j): int(dist(a, b)) + u - t for (i, (t, a)), (j, (u, b)) in pairs}
    )


def test_blossoms_on_sparse_graphs_with_many_ties():
    rng = random.Random(0)
    for _ in range(150):
        size, most = 2 * rng.randint(1, 15), rng.choice([2, 10, 1000])
        edges = [
            (u, v) for u, v in combinations(range(size), 2) if v == u + 1 or rng.random() < 0.2
        ]
        costs = {edge: rng.randrange(most) for edge in edges}
        pairs, nodes = blossoms.match(size, costs, float("inf"))
        assert sorted(vertex for pair in pairs for vertex in pair) == list(range(size))
        value = certificate.Duals(nodes, arena.exact(1) / blossoms.SCALE).value
        assert sum(costs[pair] for pair in pairs) == value == cheapest(costs)


@pytest.mark.parametrize("seed", range(12))
def test_the_duals_call_for_the_pairs_that_were_left_out(seed, monkeypatch):
    instance, best = clusters(seed, 40)
    assert arena.opt(instance).cost == best
    monkeypatch.setattr(optimum, "_CANDIDATES", 1)
    assert arena.opt(instance).cost == best


def test_wherever_time_runs_out_the_optimum_is_bracketed(monkeypatch):
    instance, best = clusters(5, 40)
    monkeypatch.setattr(optimum, "_CANDIDATES", 1)
    monkeypatch.setattr(optimum, "_NEIGHBOURS", 2)
    clock = count().__next__
    for module in (optimum, blossoms, certificate):
        monkeypatch.setattr(module, "solver_clock", clock)
    found = [arena.opt(instance, seconds=ticks) for ticks in range(1, 4000, 100)]
    assert all(rough.lower <= best <= rough.upper for rough in found)
    assert found[0].cost is None
    assert found[-1].cost == best

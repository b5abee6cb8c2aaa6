"""The methods of the leasing optimum, checked against each other and against brute force."""

import math
from dataclasses import replace
from functools import cache
from itertools import combinations, product

import networkx as nx
import pytest

from adversaries.scripted.fan import Fan
from arena import Instance
from arena.base.numbers import ONE, Number
from arena.engine.evaluation import opt
from arena.model.metrics import Graph, Line, Points, Uniform
from arena.problems.steiner_leasing import PROBLEM, Lease, Request, Setting, network, optimum
from arena.problems.steiner_leasing.blocks import stretches
from arena.problems.steiner_leasing.bounds import lower_bound
from arena.problems.steiner_leasing.crossing import by_search
from arena.problems.steiner_leasing.integer_program import by_program
from arena.problems.steiner_leasing.nested import by_nesting
from arena.problems.steiner_leasing.routing import by_shortest_paths
from arena.toolkit.generators import SearchRandom

from support import line, make

MODELS = ["interval", "standard"]


def brute_force(instance):
    """Each request tries every simple path, with every kind on each edge that is not leased."""
    setting, requests = instance.setting, instance.requests
    graph = nx.empty_graph(setting.metric.n)
    graph.add_edges_from(e for e in combinations(graph, 2) if setting.length(*e) is not None)

    def end(t, duration):
        return t + duration - (t % duration if setting.model == "interval" else 0)

    @cache
    def rest(index, held):
        if index == len(requests):
            return 0
        (t, at), costs = requests[index], []
        later = requests[min(index + 1, len(requests) - 1)].t
        for path in nx.all_simple_edge_paths(graph, at, setting.root):
            missing = sorted({tuple(sorted(edge)) for edge in path} - {edge for edge, _ in held})
            for leases in product(setting.leases, repeat=len(missing)):
                new = list(zip(missing, leases, strict=True))
                after = {*held, *((edge, end(t, lease.duration)) for edge, lease in new)}
                costs.append(
                    sum(setting.length(*edge) * lease.cost for edge, lease in new)
                    + rest(index + 1, frozenset(x for x in after if x[1] > later))
                )
        return min(costs)

    return rest(0, frozenset())


def drawn(rng, most, **sizes):
    setting = PROBLEM.draw_setting(rng, **sizes)
    return Instance(PROBLEM, setting, tuple(PROBLEM.draw_requests(rng, setting, most)))


def meshed(rng, n, count, model):
    """Most pairs are edges, of similar lengths, so that the choice of paths matters."""
    pairs = [(u, v) for u, v in combinations(range(n), 2) if v == u + 1 or rng.random() < 0.7]
    graph = Graph((u, v, Number(rng.integer(3, 7))) for u, v in pairs)
    leases = Lease(ONE, Number(2)), Lease(Number(4), Number(rng.integer(3, 5)))
    times = sorted(rng.sample(range(3 * count), count))
    requests = tuple(Request(Number(t, 4), rng.integer(1, n - 1)) for t in times)
    return Instance(PROBLEM, Setting(graph, 0, leases, model), requests)


def subproblems(instance):
    setting, requests = instance.setting, instance.requests
    for block in network.blocks(network.network(setting, requests).edges, setting.root, requests):
        times = [requests[index].t for index in block.indices]
        yield from (part for _, part in stretches(setting, block, times))


@pytest.mark.parametrize("model", MODELS)
def test_it_agrees_with_the_brute_force(model):
    rng = SearchRandom(model)
    instances = [drawn(rng, most, n=n, model=model) for n, most in [(3, 6), (4, 2)] * 30]
    for instance in instances + [meshed(rng, 4, 4, model) for _ in range(10)]:
        best = brute_force(instance)
        assert opt(instance).cost == best, instance
        assert optimum.quick_lower_bound(instance.setting, instance.requests) <= best


@pytest.mark.parametrize("model", MODELS)
def test_the_methods_agree(model):
    rng, improved = SearchRandom(model), 0
    for part in (part for _ in range(12) for part in subproblems(meshed(rng, 5, 8, model))):
        plain = by_shortest_paths(part)
        best = part.cost(by_search(part, plain, 10**6))
        found, lower = by_program(part, part.cost(plain), math.inf)
        assert lower_bound(part) <= lower == part.cost(found) == best
        if part.nested:
            assert part.cost(by_nesting(part)) == best
        improved += best < part.cost(plain)
    assert improved > 3


def test_a_star_is_optimal_on_a_uniform_metric():
    rng = SearchRandom(0)
    clique = Graph((u, v, ONE) for u, v in combinations(range(6), 2))
    for _ in range(20):
        instance = meshed(rng, 6, 14, "interval")
        costs = {
            opt(replace(instance, setting=instance.setting.on(metric))).cost
            for metric in (clique, Uniform(2**62))
        }
        assert len(costs) == 1


def once(metric, *points, model="interval"):
    setting = {"metric": metric, "root": 0, "leases": [{"duration": 64, "cost": 1}], "model": model}
    return make("steiner-leasing", setting, [{"t": t, "at": at} for t, at in enumerate(points)])


def test_a_point_that_is_never_requested_is_used():
    cross = {"kind": "points", "norm": "l1", "points": [[1, 0], [-1, 0], [0, 1], [0, 0]]}
    assert opt(once(cross, 1, 2)).cost == 3
    assert opt(once(line(0, 5, 5, -2), 1, 2, 3)).cost == 7


@pytest.mark.parametrize("n", [5, 12])
def test_lengths_that_floats_cannot_tell_apart(n):
    """The best tree of a ring leaves out the longest edge."""
    edges = [[i, (i + 1) % n, 2**60 + (i * 3) % n] for i in range(n)]
    weights = [weight for _, _, weight in edges]
    instance, best = once({"kind": "graph", "edges": edges}, *range(n)), sum(weights) - max(weights)
    assert opt(instance).cost == best
    (part,) = subproblems(instance)
    found, lower = by_program(part, part.cost(by_shortest_paths(part)), math.inf)
    assert best * 0.999 < lower <= best <= part.cost(found)


def test_a_long_line_is_exact():
    leases = Lease(ONE, ONE), Lease(Number(512), Number(3))
    setting = Setting(Line(map(Number, range(10_000))), 0, leases, "standard")
    requests = tuple(Request(Number(i), 100 * i) for i in range(1, 100))
    assert opt(Instance(PROBLEM, setting, requests)).cost == 100 * (97 * 3 + 2 + 1)


def test_a_large_fan_gets_close_bounds():
    setting, requests = Fan(32, 32).build()
    found = opt(Instance(PROBLEM, setting, tuple(requests)))
    assert (found.lower, found.upper) == (32 + 2 * 32, 32 + 2 * 32 + 1)


@pytest.mark.parametrize(
    "metric", [Uniform(6), Points([[Number(i), Number(i * i % 7)] for i in range(6)], "l1")]
)
def test_bounds_hold_where_pairs_are_left_out(monkeypatch, metric):
    rng = SearchRandom(1)
    for _ in range(5):
        instance = meshed(rng, 6, 6, "standard")
        instance = replace(instance, setting=instance.setting.on(metric))
        best = opt(instance).cost
        with monkeypatch.context() as patch:
            patch.setattr(network, "MAX_DENSE", 2)
            found = opt(instance)
        assert 0 < found.lower <= best <= found.upper


def test_without_time_there_are_still_bounds():
    instance = meshed(SearchRandom(2), 7, 8, "standard")
    hurried = opt(instance, seconds=1e-6)
    assert 0 < hurried.lower <= opt(instance).cost <= hurried.upper
    assert hurried.cost is None


@pytest.mark.parametrize("metric", ["graph", "tree", "line"])
def test_trimming_keeps_the_kind_and_the_optimum(metric):
    rng, shrunk = SearchRandom(metric), 0
    for _ in range(40):
        instance = drawn(rng, 4, metric=metric)
        for merge in (False, True):
            setting, requests = instance.setting.trimmed(instance.requests, merge=merge)
            smaller = Instance.from_json(Instance(PROBLEM, setting, tuple(requests)).to_json())
            assert setting.metric.kind == metric
            assert opt(smaller).cost == opt(instance).cost
            shrunk += setting.metric.n < instance.setting.metric.n
    assert shrunk > 20

"""The optimum of the node-weighted Steiner tree problem, checked against brute force."""

import math
from itertools import chain, combinations

import networkx as nx
import pytest

import arena
from arena import Instance
from arena.problems.node_steiner import PROBLEM
from arena.problems.node_steiner.optimum import Connection
from arena.toolkit.covering import choice
from arena.toolkit.generators import SearchRandom

from support import make


def graph(weights, edges, *terminals):
    setting = {"weights": weights, "edges": edges}
    return make("node-steiner", setting, [{"at": at} for at in terminals])


def drawn(count):
    rng = SearchRandom(0)
    for _ in range(count):
        setting = PROBLEM.draw_setting(rng, n=rng.integer(1, 9))
        yield Instance(PROBLEM, setting, tuple(PROBLEM.draw_requests(rng, setting, 6)))


def with_hubs(rng, base=0):
    """Six free terminals, and six hubs of similar weight that are adjacent to up to three each."""
    edges = [[hub, t] for hub in range(6, 12) for t in (hub - 6, (hub - 5) % 6, rng.integer(0, 5))]
    return graph([0] * 6 + [base + rng.integer(3, 5) for _ in range(6)], edges, *range(6))


def brute_force(instance):
    weights, terminals = instance.setting.weights, {at for (at,) in instance.requests}
    whole, others = nx.Graph(instance.setting.edges), set(range(len(weights))) - terminals
    whole.add_nodes_from(terminals)
    choices = chain.from_iterable(combinations(others, size) for size in range(len(others) + 1))
    priced = sorted((sum(weights[v] for v in (*terminals, *more)), more) for more in choices)
    return next(
        cost
        for cost, more in priced
        if not terminals or nx.is_connected(whole.subgraph([*terminals, *more]))
    )


def test_the_optimum_agrees_with_brute_force():
    for instance in drawn(200):
        assert Instance.from_json(instance.to_json()) == instance
        assert arena.opt(instance).cost == brute_force(instance)


def test_the_integer_program_agrees_with_both():
    rng = SearchRandom(0)
    for instance in [*(with_hubs(rng) for _ in range(10)), *(i for i in drawn(15) if i.requests)]:
        covering = Connection(instance.setting, sorted({at for (at,) in instance.requests}))
        chosen, lower_bound = choice.by_program(covering, sum(covering.prices), math.inf)
        best = brute_force(instance)
        assert covering.cost(chosen) * covering.unit == lower_bound * covering.unit == best
        assert arena.opt(instance).cost == best


@pytest.mark.parametrize("quick", [0, choice.QUICK_STEPS])
def test_weights_that_floats_cannot_tell_apart(monkeypatch, quick):
    monkeypatch.setattr(choice, "QUICK_STEPS", quick)
    rng = SearchRandom(1)
    for instance in (with_hubs(rng, 2**60) for _ in range(4)):
        best, hurried = brute_force(instance), arena.opt(instance, seconds=1e-9)
        assert hurried.lower <= best == arena.opt(instance).cost

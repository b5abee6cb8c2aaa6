"""Node-weighted Steiner trees: rules, optimum, moves, search and the two algorithms."""

import math
from itertools import chain, combinations

import gymnasium as gym
import networkx as nx
import pytest

import arena
from adversaries.search.breeding import Breeder, random_instance
from adversaries.search.scope import Scope
from arena import InputError, Instance
from arena.base.numbers import Number
from arena.engine.factory import load_algorithm
from arena.model.referee import Foul
from arena.model.solutions import Act
from arena.problems.node_steiner import PROBLEM, Request
from arena.problems.node_steiner.optimum import Connection
from arena.toolkit.covering import choice
from arena.toolkit.generators import SearchRandom
from properties import check_instance

from support import make, mutant


def graph(weights, edges, *terminals):
    setting = {"weights": weights, "edges": edges}
    return make("node-steiner", setting, [{"at": at} for at in terminals])


def drawn(count):
    rng = SearchRandom(0)
    for _ in range(count):
        setting = PROBLEM.draw_setting(rng, n=rng.integer(1, 9))
        yield Instance(PROBLEM, setting, tuple(PROBLEM.draw_requests(rng, setting, 6)))


def knotted(rng, base=0):
    """Six free terminals, and six hubs of about one weight that are next to three each."""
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


def chained(terminals):
    setting = PROBLEM.regular_setting(n=2 * terminals)
    return Instance(PROBLEM, setting, tuple(map(Request, range(0, 2 * terminals, 2))))


PATH = graph([1, 2, 4, 8, 16], [[0, 1], [1, 2], [2, 3]], 0, 3)


def cost_of(*purchases):
    return PATH.replay().finish([Act(after, None, ("buy", node)) for after, node in purchases])


def test_nodes_are_paid_once_and_may_be_bought_in_any_order():
    assert cost_of((1, 2), (1, 0), (1, 4), (2, 3), (2, 2), (2, 1)) == 31


@pytest.mark.parametrize(
    ("purchases", "message"),
    [
        ([(2, 0)], "terminal 0 is not bought"),
        ([(1, 0), (2, 1), (2, 2)], "terminal 3 is not bought"),
        ([(1, 0), (2, 2), (2, 3)], "no bought path joins terminal 3 to the first one"),
        ([(1, 5)], "5 is not a node"),
    ],
)
def test_fouls(purchases, message):
    with pytest.raises(Foul, match=message):
        cost_of(*purchases)


def test_the_graph_may_fall_apart_but_the_terminals_may_not():
    assert arena.run(PATH, "facility-reduction").alg == 15
    with pytest.raises(InputError, match=r"requests\[1\].at: no path joins node 2"):
        graph([1, 1, 1], [[0, 1]], 0, 2)
    env = gym.make("arena/NodeSteiner-v0", setting=PATH)
    assert env.reset()[1]["action_mask"].all()
    env.step(0)
    observation, *_, info = env.step(2)
    assert info["action_mask"].tolist() == [0, 1, 0, 1, 0]
    assert observation[:-1].tolist() == [1, 1, 1, 0, 0, *[1, 0, 1, 0, 0]]


def test_the_optimum_agrees_with_brute_force():
    for instance in drawn(200):
        assert Instance.from_json(instance.to_json()) == instance
        assert arena.opt(instance).cost == brute_force(instance)


def test_the_integer_program_agrees_with_both():
    rng = SearchRandom(0)
    for instance in [*(knotted(rng) for _ in range(10)), *(i for i in drawn(15) if i.requests)]:
        task = Connection(instance.setting, sorted({at for (at,) in instance.requests}))
        chosen, lower_bound = choice.by_program(task, sum(task.prices), math.inf)
        best = brute_force(instance)
        assert task.cost(chosen) * task.unit == lower_bound * task.unit == best
        assert arena.opt(instance).cost == best


@pytest.mark.parametrize("quick", [0, choice.QUICK_STEPS])
def test_weights_that_floats_cannot_tell_apart(monkeypatch, quick):
    monkeypatch.setattr(choice, "QUICK_STEPS", quick)
    rng = SearchRandom(1)
    for instance in (knotted(rng, 2**60) for _ in range(4)):
        best, hurried = brute_force(instance), arena.opt(instance, seconds=1e-9)
        assert hurried.lower <= best == arena.opt(instance).cost


@pytest.mark.parametrize(
    ("name", "params", "cost"),
    [("greedy", {}, 47), ("facility-reduction", {}, 47), ("facility-reduction", {"q": 0}, "21/2")],
)
def test_48_chained_terminals_next_to_a_hub(name, params, cost):
    result = arena.run(chained(48), name, params=params)
    assert (result.alg, result.opt) == (arena.exact(cost), Number(3, 2))
    check_instance(chained(48), name, params=params)


def test_the_claims_notice_a_reduction_that_never_buys_the_hub():
    name = "facility-reduction"
    idle = mutant("node-steiner", name, "if facility != self.detours.none:", "if False:")
    with pytest.raises(AssertionError, match="DET's facility 95 is no new node"):
        check_instance(chained(48), idle, params={"q": 0}, claims=name)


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

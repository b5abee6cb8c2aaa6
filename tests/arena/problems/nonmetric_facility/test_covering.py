"""Non-metric facility location and set cover: rules, optima, moves, search and lower bounds."""

import math
from itertools import chain, combinations

import gymnasium as gym
import pytest

import arena
from adversaries import play
from adversaries.search.breeding import Breeder, random_instance
from adversaries.search.scope import Scope
from arena import InputError, Instance, exact
from arena.base.numbers import harmonic
from arena.engine.factory import load_algorithm
from arena.model import registry
from arena.model.referee import Foul
from arena.model.solutions import Act
from arena.problems import set_cover
from arena.problems.nonmetric_facility.optimum import Location
from arena.toolkit.covering import choice
from arena.toolkit.generators import SearchRandom

from support import make

F, S = "nonmetric-facility", "set-cover"


def location(opening, clients, edges, *requests):
    setting = {"opening": opening, "clients": clients, "edges": edges}
    return make(F, setting, [{"client": client} for client in requests])


def cover(elements, sets, *requests):
    setting = {"elements": elements, "sets": [{"cost": c, "elements": e} for c, e in sets]}
    return make(S, setting, [{"element": element} for element in requests])


def drawn(name, count, **sizes):
    problem, rng = registry.problem(name), SearchRandom(name)
    for _ in range(count):
        setting = problem.draw_setting(rng, **sizes)
        yield Instance(problem, setting, tuple(problem.draw_requests(rng, setting, 10)))


def knotted(rng, base=1):
    """Each client reaches two or three facilities of about one price, so the LP has a gap."""
    rows = [rng.sample(range(7), rng.integer(2, 3)) for _ in range(12)]
    edges = [[c, f, rng.integer(0, 1)] for c, row in enumerate(rows) for f in row]
    return location([base + rng.integer(2, 4) for _ in range(7)], 12, edges, *range(12))


def brute_force(instance):
    """From the file's content alone, over all choices of facilities or sets."""
    data, asked = instance.setting.to_json(), {request[0] for request in instance.requests}
    sets = data.get("sets", [])
    prices = list(map(exact, data.get("opening", [entry["cost"] for entry in sets])))
    edges = data.get(
        "edges", [[e, f, 0] for f, entry in enumerate(sets) for e in entry["elements"]]
    )
    rows = [[(f, exact(cost)) for c, f, cost in edges if c == client] for client in asked]
    choices = (combinations(range(len(prices)), size) for size in range(len(prices) + 1))
    return min(
        sum(prices[f] for f in chosen)
        + sum(min((cost for f, cost in row if f in chosen), default=math.inf) for row in rows)
        for chosen in chain.from_iterable(choices)
    )


def cost_of(instance, *actions):
    return instance.replay().finish([Act(1, None, action) for action in actions])


SMALL = location([3, 5], 3, [[0, 0, 1], [0, 1, 2], [1, 1, "1/2"]], 0, 0)


def test_each_thing_is_paid_once_in_any_order_and_for_any_client():
    actions = [("connect", 0, 0), ("connect", 1, 1), ("open", 0)]
    assert cost_of(SMALL, *actions, *actions) == exact("9/2")
    assert cost_of(cover(2, [(2, [0]), (3, [1])], 0), ("buy", 1), ("buy", 0), ("buy", 1)) == 5


@pytest.mark.parametrize(
    ("instance", "actions", "message"),
    [
        (SMALL, [("open", 0)], "client 0 has no bought edge to an open facility"),
        (SMALL, [("open", 0), ("connect", 0, 1)], "no bought edge to an open facility"),
        (SMALL, [("connect", 1, 0)], "client 1 has no edge to facility 0"),
        (SMALL, [("connect", 3, 0)], "3 is not a client"),
        (SMALL, [("open", -1)], "-1 is not a facility"),
        (SMALL, [("open", 0, 0)], "the actions are"),
        (cover(2, [(2, [0]), (3, [1])], 0), [("buy", 1)], "no bought set holds element 0"),
        (cover(1, [(2, [0])], 0), [("buy", True)], "True is not a set"),
        (cover(1, [(2, [0])], 0), [("open", 0)], "the only action"),
    ],
)
def test_fouls(instance, actions, message):
    with pytest.raises(Foul, match=message):
        cost_of(instance, *actions)


@pytest.mark.parametrize(
    ("build", "arguments", "message"),
    [
        (location, ([1], 2, [[0, 0, 1]], 0, 1), r"requests\[1\]: client 1 has no edge"),
        (location, ([1], 1, [[0, 0, 1], [0, 0, 1]]), r"edges\[1\].*joined by edges\[0\] already"),
        (location, ([1], 1, [[0, 1, 1]]), r"edges\[0\]\[1\]: must be from 0 to 0"),
        (location, ([], 1, [[0, 0, 1]]), "the setting has no facility"),
        (location, ([1], 1, [[0, 0, -1]]), "must be at least 0"),
        (cover, (2, [(1, [0])], 1), "element 1 is in no set"),
        (cover, (2, [(1, [2])]), r"sets\[0\].elements\[0\]: must be from 0 to 1"),
        (cover, (2, [(-1, [0])]), "cost: must be at least 0"),
    ],
)
def test_invalid_instances(build, arguments, message):
    with pytest.raises(InputError, match=message):
        build(*arguments)


def test_a_huge_declared_size_takes_no_room():
    huge = 10**15
    for instance, name in (
        (location([2], huge, [[huge - 1, 0, 1]], huge - 1), "NonmetricFacility"),
        (cover(huge, [(3, [huge - 1])], huge - 1), "SetCover"),
    ):
        assert (arena.run(instance, "greedy").alg, arena.opt(instance).cost) == (3, 3)
        env = gym.make(f"arena/{name}-v0", setting=instance, algorithm="greedy")
        env.reset()
        assert env.step(0)[-1]["instance"] == instance.to_json()


def test_an_empty_setting_is_legal():
    assert arena.opt(location([], 0, [])).cost == arena.opt(cover(0, [])).cost == 0


@pytest.mark.parametrize("name", [F, S])
def test_the_optimum_agrees_with_brute_force(name):
    for instance in drawn(name, 200):
        assert Instance.from_json(instance.to_json()) == instance
        assert arena.opt(instance).cost == brute_force(instance)


def test_the_integer_program_agrees_with_both():
    rng = SearchRandom(0)
    for instance in [*(knotted(rng) for _ in range(15)), *drawn(F, 15)]:
        setting, best = instance.setting, brute_force(instance)
        task = Location(setting.opening, [setting.reach[c] for (c,) in set(instance.requests)])
        loose = task.cost(frozenset(range(len(setting.opening))))
        chosen, lower_bound = choice.by_program(task, loose, math.inf)
        assert task.cost(chosen) * task.unit == lower_bound * task.unit == best
        assert arena.opt(instance).cost == best


@pytest.mark.parametrize("quick", [0, choice.QUICK_STEPS])
def test_costs_that_floats_cannot_tell_apart(monkeypatch, quick):
    monkeypatch.setattr(choice, "QUICK_STEPS", quick)
    rng = SearchRandom(1)
    for instance in (knotted(rng, 2**60) for _ in range(6)):
        assert arena.opt(instance).cost == brute_force(instance)


def test_out_of_time_it_gives_true_bounds(monkeypatch):
    monkeypatch.setattr(choice, "QUICK_STEPS", 0)
    rng = SearchRandom(2)
    instances = [knotted(rng, 2**60) for _ in range(6)]
    found = [arena.opt(instance, seconds=1e-9) for instance in instances]
    assert all(
        0 < o.lower <= brute_force(i) <= o.upper for o, i in zip(found, instances, strict=True)
    )
    assert any(optimum.cost is None for optimum in found)


def test_the_agent_sees_what_is_bought_and_is_kept_from_repeats():
    env = gym.make("arena/SetCover-v0", algorithm="greedy", sets=2, requests=5)
    env.reset()
    observation, *_, info = env.step(2)  # The elements that lie in a set are 1, 2 and 3.
    assert observation[:-1].tolist() == [1, 0, *[0, 1, 0], *[0, 0, 1]]
    assert info["action_mask"].tolist() == [1, 1, 0]
    env.step(0)
    assert env.step(1)[-1]["action_mask"].all()

    env = gym.make("arena/NonmetricFacility-v0", algorithm="greedy", setting=SMALL)
    env.reset()
    assert env.step(1)[0][:-1].tolist() == [0, 1, *[0.5, 0], *[0, 1]]


SIZES = {F: ("facilities", "clients"), S: ("sets", "elements")}


def shape(instance):
    graph = getattr(instance.setting, "graph", instance.setting)
    return len(graph.opening), graph.clients


@pytest.mark.parametrize("name", [F, S])
@pytest.mark.parametrize("fixed", [(), (0,), (1,), (0, 1)])
def test_mutations_and_reductions_are_valid_and_keep_just_the_fixed_sizes(name, fixed):
    factory, rng = load_algorithm(name, "greedy"), SearchRandom(0)
    scope = Scope.of(factory, {SIZES[name][side]: 4 for side in fixed})
    children, reduced = [], []
    while len(children) < 200:
        parent = random_instance(factory.problem, scope, rng, 6)
        if not parent.requests:
            continue
        breeder = Breeder(parent, arena.run(parent, "greedy").solution, parent, scope, rng)
        children += [(parent, child) for _ in range(20) if (child := breeder.child())]
        for setting, requests in parent.setting.reduced(parent.requests, scope.sizes):
            reduced.append((parent, Instance(parent.problem, setting, tuple(requests))))
    for pairs in (children, reduced):
        assert all(Instance.from_json(child.to_json()) == child for _, child in pairs)
        changed = {i for i in (0, 1) for old, new in pairs if shape(old)[i] != shape(new)[i]}
        assert changed == {0, 1} - set(fixed)


def test_mending_frees_a_speck_and_mirrors_a_negative_cost():
    repaired = SMALL.with_numbers(map(exact, (3, -5, 1, "1/100000", 2)))
    assert repaired.numbers() == [3, 5, 1, 0, 2]


@pytest.mark.parametrize("bits", [2, 4, 8, 10])
def test_the_bit_game_makes_every_deterministic_algorithm_buy_everything(bits):
    results = {name: play(F, name, "unknown-graph", facilities=bits) for name in ("int", "det")}
    assert [len(result.instance.requests) for result in results.values()] == [1, 1]
    others = [play(S, name, "bit-game", bits=bits) for name in ("greedy", "potential")]
    others.append(play(F, "greedy", "unknown-graph", facilities=bits))
    assert {(result.alg, result.opt) for result in (*results.values(), *others)} == {(bits, 1)}


def test_the_bit_game_costs_a_randomized_algorithm_the_harmonic_number():
    class AnySet(set_cover.Algorithm):
        def on_event(self, view):
            if not view.covers(view.request.element):
                view.buy(view.coin.choice(view.setting.holding[view.request.element]))

    result = play(S, AnySet, "bit-game", bits=4)
    assert (result.alg, result.opt) == (harmonic(4), 1)


@pytest.mark.parametrize(
    ("k", "elements", "sets", "greedy", "potential"), [(2, 32, 112, 4, 14), (3, 96, 594, 6, 25)]
)
def test_blocks(k, elements, sets, greedy, potential):
    results = [play(S, name, "blocks", k=k, r=2) for name in ("greedy", "potential")]
    setting = results[0].instance.setting
    assert (setting.elements, len(setting.sets)) == (elements, sets)
    assert [(result.alg, result.opt) for result in results] == [(greedy, 1), (potential, 1)]


def test_blocks_refuses_a_family_that_is_too_large():
    with pytest.raises(InputError, match="too large a family"):
        play(S, "greedy", "blocks", k=4, r=4)

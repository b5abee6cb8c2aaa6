"""What the tests of non-metric facility location and of set cover share."""

import math
from itertools import chain, combinations

import arena
from adversaries.search.breeding import Breeder, random_instance
from adversaries.search.scope import Scope
from arena import Instance, exact
from arena.engine.factory import load_algorithm
from arena.model import registry
from arena.model.solutions import Act
from arena.toolkit.generators import SearchRandom

from support import make

F, S = "nonmetric-facility", "set-cover"
SIZES = {F: ("facilities", "clients"), S: ("sets", "elements")}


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


def brute_force(instance):
    """OPT over all choices of facilities or sets, computed from the JSON form alone."""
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


def shape(instance):
    graph = getattr(instance.setting, "graph", instance.setting)
    return len(graph.opening), graph.clients


def check_mutations_and_reductions(name, fixed):
    """They must be valid, and keep exactly the `fixed` sides: 0 for facilities, 1 for clients."""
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

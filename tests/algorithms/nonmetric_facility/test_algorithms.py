"""The algorithms for non-metric facility location and set cover."""

import math
import random
from fractions import Fraction

import pytest

from algorithms.nonmetric_facility import integral
from algorithms.nonmetric_facility.fractional import Frac
from algorithms.nonmetric_facility.graph import Graph
from algorithms.nonmetric_facility.rounding import IntFac
from arena import InputError, Unsupported, exact, run
from arena.problems import set_cover
from arena.problems.set_cover import orlib
from properties import check_instance, fuzz

from support import make, mutant, shared_data

N = "nonmetric-facility"


def graph(opening, edges, requests, clients=None):
    count = clients or 1 + max(edge[0] for edge in edges)
    setting = {"opening": opening, "clients": count, "edges": edges}
    return make(N, setting, [{"client": client} for client in requests])


def singletons(count):
    """Return an instance with a facility of cost 1 for each client, and one of cost 2 for all."""
    edges = [[c, f, 0] for c in range(count) for f in (c, count)]
    return graph([1] * count + [2], edges, range(count))


def random_graph(seed, powers, size=4):
    """Return a random instance whose costs are 0 or powers of two, the least positive being 1."""
    rng = random.Random(seed)
    costs = [0, *(2**power for power in powers)]
    opening = [*(rng.choice(costs[1:]) for _ in range(size - 1)), rng.choice(costs), 1]
    edges = [
        [c, f, rng.choice(costs)]
        for c in range(size)
        for f in rng.sample(range(size + 1), rng.randint(1, 3))
    ]
    return graph(opening, edges, rng.sample(range(size), size - 1))


def actions(instance, algorithm, **params):
    result = run(instance, algorithm, params=params, with_opt=False)
    assert not result.fault
    return [(act.after, *act.action) for act in result.solution]


def int_as_printed(instance):
    """Return the actions of INT, computed directly from its pseudocode.

    It performs one augmentation at a time in exact fractions, and recomputes the whole potential.
    """
    cost, reach = list(map(int, instance.setting.opening)), instance.setting.reach
    positive = [int(t) for *_, t in instance.setting.edges if t]
    distances = [
        0,
        *(2**i for i in range(9) if positive and min(positive) <= 2**i <= max(positive)),
    ]
    clients = range(instance.setting.clients)
    sets = [{f for f in reach[c] if reach[c][f] <= t} for c in clients for t in distances]
    y = [Fraction(0 if price else 1) for price in cost]
    opened = {f for f, price in enumerate(cost) if not price}
    done, size = [(1, "open", f) for f in sorted(opened)], len(sets)

    def potential(opened):
        first = sum(size ** (4 * sum(float(y[f]) for f in s)) for s in sets if not s & opened)
        terms = (c * ((f in opened) - 6 * math.log(size) * y[f]) for f, c in enumerate(cost))
        return first + size * math.exp(sum(terms) / (2 * max(cost)))

    for step, (client,) in enumerate(instance.requests, 1):
        edges, x = reach[client], {t: Fraction(0 if t else 1) for t in distances}
        while sum(min(x[t], sum(y[f] for f in edges if edges[f] == t)) for t in x) < 1:
            near = sorted(f for f in edges if x[edges[f]] == 1)
            if unsaturated := [t for t in x if x[t] < 1]:
                x[unsaturated[0]] += Fraction(1, unsaturated[0])
            for f in near:
                y[f] += (y[f] + Fraction(1, len(y))) / cost[f]
                if potential(opened | {f}) < potential(opened):
                    opened.add(f)
                    done.append((step, "open", f))
        done.append((step, "connect", client, min((edges[f], f) for f in opened & {*edges})[1]))
    return done


@pytest.mark.parametrize("seed", range(25))
def test_int_acts_as_the_plain_pseudocode(seed):
    instance = random_graph(seed, range(6))
    assert actions(instance, "int") == int_as_printed(instance)


def test_the_claims_catch_a_rounding_that_opens_too_eagerly():
    eager = mutant(N, "int", "intfac.follow(f, rise)", "intfac.follow(f, 4 * rise)")

    def check_all():
        for seed in range(50):
            check_instance(random_graph(seed, range(6)), eager, claims="int")

    with pytest.raises(AssertionError, match="intfac-rule"):
        check_all()


def test_skipping_ahead_changes_nothing(monkeypatch):
    instances = [random_graph(seed, (3, 6, 8, 9)) for seed in range(12)]
    skipping = [actions(instance, "int") for instance in instances]
    monkeypatch.setattr(integral.Run, "_skippable_operations", lambda self: 0)
    assert [actions(instance, "int") for instance in instances] == skipping


@pytest.mark.parametrize(("far", "served"), [(2**80, False), (1, True)])
def test_floats_do_not_decide_the_serving_constraint(far, served):
    # Two operations lift y to exactly 1. Then x stops at 1 - 2^-80, or reaches 1.
    frac = Frac(Graph({0: 1, 1: 1, 2: 1}, 2, [(0, 0, 0), (1, 0, far)]))
    frac.admit(0)
    frac.operate(2)
    assert frac.is_served()
    frac.admit(1)
    frac.operate(max(1, far - 1))
    assert frac.is_served() == served


def test_intfac_opens_for_a_client_that_never_comes():
    # Client 1 is close to facility 1 alone, so that one must open though facility 0 serves.
    intfac = IntFac(Graph({0: 1, 1: 1}, 2, [(0, 0, 0), (0, 1, 0), (1, 1, 0)]))
    assert intfac.follow(0, 0.5)
    assert intfac.follow(1, 0.5)


@pytest.mark.parametrize(
    ("algorithm", "params", "cost"),
    [("det", {}, 64), ("det", {"q": 1}, 61), ("det", {"q": 0}, 4), ("int", {}, 2)],
)
def test_singletons(algorithm, params, cost):
    assert run(singletons(64), algorithm, params=params, with_opt=False).alg == cost


def test_int_refuses_what_det_takes():
    instance = graph([1, 2**60, 2**59 + 1], [[0, 0, 3], [1, 1, 0], [1, 2, 2**30]], [0, 1])
    with pytest.raises(Unsupported, match="use det"):
        run(instance, "int")
    with pytest.raises(Unsupported, match="use det"):
        run(instance, "set-cover-reduction")
    check_instance(instance, "det")
    check_instance(instance, "randomized-rounding")


def test_the_step_limit_is_exact():
    # With two facilities y reaches 1 when (1 + 1/64)^n >= 3, which is at n = 71.
    instance = graph([64, 1], [[0, 0, 0]], [0])
    assert run(instance, "int", params={"steps": 71}).alg == 64
    with pytest.raises(Unsupported, match="more than 70 update operations"):
        run(instance, "int", params={"steps": 70})


@pytest.mark.parametrize("q", [0, "1/2", 27])
def test_det_keeps_its_claims_over_many_phases(q):
    for seed in range(4):
        check_instance(random_graph(seed, (1, 3, 30, 31, 58, 60)), "det", params={"q": q})


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("for old in self.clients", "for old in self.clients[-1:]"),
        ("self.allowance * guess / unit", "self.allowance * guess"),
        ("self.spent > self.budget", "self.spent >= self.budget"),
    ],
)
def test_the_claims_catch_bugs_that_need_a_tight_budget(old, new):
    buggy = mutant(N, "det", old, new)

    def check_all():
        for seed in range(100):
            instance = random_graph(seed, (1, 2, 3) if seed % 2 else (7, 8), size=7)
            check_instance(instance, buggy, claims="det", params={"q": 0})

    with pytest.raises(AssertionError, match="det-rule"):
        check_all()


def test_det_pays_for_cheap_edges_of_clients_that_never_come():
    instance = graph([64], [[0, 0, 0], [1, 0, 1]], [0])
    assert run(instance, "det").alg == 65


def test_det_keeps_its_claims_on_the_smallest_budget():
    assert not fuzz(N, "det", params={"q": 0}, examples=60).violated


@pytest.mark.parametrize("algorithm", ["int", "det", "set-cover-reduction", "randomized-rounding"])
def test_scaling_and_repeats_change_nothing(algorithm):
    instance = random_graph(3, range(4), size=3)
    cost = run(instance, algorithm).alg
    assert run(instance.map_numbers(lambda c: c / 7), algorithm).alg == cost / 7
    assert run(instance.with_requests(instance.requests * 2), algorithm).alg == cost


class AnySet(set_cover.Algorithm):
    def on_event(self, view):
        if not view.covers(view.request.element):
            view.buy(view.coin.choice(view.setting.holding[view.request.element]))


def test_the_reduction_takes_any_set_cover_algorithm():
    instance = graph([1, 4], [[0, 0, 0], [0, 1, 0]], [0])
    costs = [
        run(instance, "set-cover-reduction", params={"algorithm": inner}).alg
        for inner in ("greedy", AnySet)
    ]
    assert costs == [1, exact("5/2")]
    for inner in ("greedy", AnySet):
        check_instance(
            random_graph(1, range(3), 3), "set-cover-reduction", params={"algorithm": inner}
        )


def test_the_reduction_names_a_faulty_set_cover_algorithm():
    class Idle(set_cover.Algorithm):
        def on_event(self, view):
            pass

    result = run(singletons(2), "set-cover-reduction", params={"algorithm": Idle})
    assert "the set cover algorithm Idle: request never served" in result.fault.cause


@pytest.mark.parametrize(
    ("algorithm", "params"),
    [("det", {"q": -1}), ("int", {"steps": 0}), ("set-cover-reduction", {"algorithm": "lru"})],
)
def test_bad_parameters(algorithm, params):
    with pytest.raises(InputError):
        run(singletons(2), algorithm, params=params)


def test_randomized_rounding_has_an_exact_expected_cost():
    # Both y become 1/2. Each facility opens with that chance, and one opens if neither does.
    result = run(graph([1, 1], [[0, 0, 0], [0, 1, 0]], [0]), "randomized-rounding")
    assert (result.alg, result.exact) == (exact("5/4"), True)


def orlib_instance(folder, name, **options):
    return orlib.read(shared_data(folder, name).read_text(), **options).instance


@pytest.mark.parametrize("algorithm", ["int", "det"])
def test_cap131(algorithm):
    result = run(orlib_instance("orlib-uflp", "cap131.txt"), algorithm, with_opt=False)
    assert not result.fault
    assert result.alg > 793_439


def test_scp41():
    cover = orlib_instance("orlib-scp", "scp41.txt")
    located = orlib_instance("orlib-scp", "scp41.txt", problem=N)
    pairs = (cover, "potential"), (located, "int"), (located, "det")
    potential, by_int, by_det = (run(*pair, with_opt=False).alg for pair in pairs)
    assert potential == by_int
    assert min(by_int, by_det) >= 429

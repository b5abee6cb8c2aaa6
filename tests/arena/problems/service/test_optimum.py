"""The offline optimum of online service: the DP against brute force, and the two bounds."""

import math
import random
from itertools import permutations, product

import pytest

from arena import opt
from arena.base.numbers import Number
from arena.problems.service import dp, optimum
from arena.problems.service.windows import window_instance
from arena.toolkit import compiled

from support import line, tree, waiting


def service(metric, servers, *requests):
    ordered = sorted(requests, key=lambda request: Number(request[0]))
    return waiting("service", {"metric": metric, "servers": servers}, *ordered)


def drawn(seed, count, k, *, points=6, span=8, unit=1):
    rng = random.Random(seed)

    def amount(most, least=0):
        return Number(rng.randint(least * unit, most * unit), unit)

    plane = [[str(amount(6)), str(amount(6))] for _ in range(points)]
    metric = rng.choice(
        [
            {"kind": "points", "norm": "l1", "points": plane},
            tree(*((rng.randrange(node), str(amount(3))) for node in range(1, points))),
            {"kind": "uniform", "n": points},
        ]
    )
    requests = []
    for _ in range(count):
        t = amount(span)
        kinds = [
            {},
            {"deadline": str(t + amount(5))},
            {"rate": str(amount(8, 1) / 4)},
            {"delay": [[2, 0], [3, str(amount(4))]], "rate": "1/3"},
        ]
        requests.append((str(t), rng.randrange(points), rng.choice(kinds)))
    # Copies on other points make twins.
    if seed % 3 == 0:
        requests[-1] = (requests[0][0], rng.randrange(points), requests[0][2])
    return service(metric, [rng.randrange(points) for _ in range(k)], *requests)


def brute_force(instance):
    """Every order and choice of server, each request served at the latest arrival so far."""
    setting, best = instance.setting, math.inf
    for order in permutations(instance.requests):
        now = waited = 0
        for request in order:
            now = max(now, request.t)
            if request.deadline is None:
                waited += request.delay.cost(now - request.t)
            elif now > request.deadline:
                waited = math.inf
        if waited >= best:
            continue
        for movers in product(range(setting.k), repeat=len(order)):
            standing, cost = list(setting.servers), waited
            for mover, request in zip(movers, order, strict=True):
                cost += setting.metric.dist(standing[mover], request.at)
                standing[mover] = request.at
            best = min(best, cost)
    return best


def bounds(instance, stop=math.inf):
    acts, lower = optimum.bounds(window_instance(instance.setting, instance.requests), stop)
    return lower, instance.replay().finish(acts)


@pytest.fixture
def plain(monkeypatch):
    """Run the kernels uncompiled, and give the bounds less effort."""
    monkeypatch.setattr(compiled.Compiled, "__call__", lambda self, *given: self.plain(*given))
    monkeypatch.setattr(compiled.Compiled, "plain_step_limit", 10**9)
    monkeypatch.setattr(optimum, "_ROUTE_EFFORT", 300)
    monkeypatch.setattr(optimum, "_LOWER_BOUND_EFFORT", 2000)


@pytest.mark.usefixtures("plain")
@pytest.mark.parametrize(("count", "k"), [(6, 1), (5, 2), (4, 3), (2, 7)])
def test_the_dp_agrees_with_brute_force(count, k):
    for seed in range(40):
        instance = drawn(seed, count, k, span=seed % 9)
        assert opt(instance).cost == brute_force(instance), seed


def test_big_integers_agree_with_brute_force():
    for seed in range(20):
        instance = drawn(seed, 5, 1 + seed % 2, unit=10**30 + seed)
        assert opt(instance).cost == brute_force(instance), seed


def test_a_difference_that_no_float_holds_decides():
    for side in (1, -1):
        far = 1 + Number(1, 10**40)
        instance = service(line(0, side, str(-side * far)), [0], (0, 1), (0, 2))
        assert opt(instance).cost == 2 + far


def test_compiled_and_plain_give_the_same_solution(monkeypatch):
    instances = [drawn(seed, 10, 1 + seed % 3, points=9, unit=7**seed) for seed in range(24)]
    monkeypatch.setattr(compiled.Compiled, "plain_step_limit", 10**9)
    expected = [opt(instance) for instance in instances]
    monkeypatch.setattr(compiled.Compiled, "plain_step_limit", 0)
    assert [opt(instance) for instance in instances] == expected


@pytest.mark.usefixtures("plain")
class TestLargeInputsThatStayExact:
    def test_rising_deadlines(self):
        light = [(0, 2 + i, {"deadline": 1 + i}) for i in range(8)]
        heavy = [(i + 0.5, 1, {"deadline": i + 0.5}) for i in range(1, 9)]
        assert opt(service(tree((0, 8), *[(0, 1)] * 8), [1], *light, *heavy)).cost == 32

    def test_many_requests_on_two_points(self):
        light = [(4 * j, 2) for j in range(64)]
        heavy = [(4 * j + 2, 1, {"rate": 16}) for j in range(64)]
        assert opt(service(tree((0, 16), (0, 1)), [1], *light, *heavy)).cost == 829

    def test_many_interchangeable_points(self):
        star = tree(*[(0, 1)] * 40)
        assert opt(service(star, [0], *((0, leaf) for leaf in range(1, 41)))).cost == 79

    def test_a_long_walk_with_short_windows(self):
        requests = [(t, t + 1, {"deadline": t + 2}) for t in range(500)]
        assert opt(service(line(*range(501)), [0], *requests)).cost == 500


@pytest.mark.usefixtures("plain")
class TestBounds:
    @pytest.mark.parametrize("k", [1, 2, 5])
    def test_they_hold_the_optimum_closely(self, k):
        lowers = uppers = optima = 0
        for seed in range(15):
            instance = drawn(seed, 8, k, points=9, unit=10**20 if seed % 2 else 1)
            (lower, upper), best = bounds(instance), opt(instance).cost
            assert lower <= best <= upper, seed
            lowers, uppers, optima = lowers + lower, uppers + upper, optima + best
        assert 0.8 * optima < lowers
        assert uppers < 1.05 * optima

    def test_they_hold_when_cut_into_blocks(self, monkeypatch):
        monkeypatch.setattr(optimum, "WHOLE", 5)
        monkeypatch.setattr(optimum, "BLOCK", 3)
        for seed in range(30):
            instance = drawn(seed, 16, 1 + seed % 2, span=seed)
            lower, upper = bounds(instance)
            assert lower <= opt(instance).cost <= upper, seed

    def test_they_hold_with_no_time_left(self):
        for seed in range(10):
            instance = drawn(seed, 9, 1 + seed % 3)
            lower, upper = bounds(instance, stop=-math.inf)
            assert lower <= opt(instance).cost <= upper, seed

    def test_they_take_over_from_the_dp(self, monkeypatch):
        instance = drawn(1, 30, 1, span=30)
        best, windows = opt(instance).cost, window_instance(instance.setting, instance.requests)
        assert dp.by_states(windows, math.inf, stop=0) is None
        monkeypatch.setattr(optimum, "STEPS", 0)
        monkeypatch.setattr(optimum, "STEPS_A_REQUEST", 1)
        found = opt(instance)
        assert 0 < found.lower < best <= found.upper

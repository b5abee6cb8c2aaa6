"""The optima of facility location and aggregation, against a brute force over partitions."""

import random
from itertools import product

import pytest
from hypothesis import given, settings

import arena
from arena.toolkit.grouping import plan, relaxation, subsets, tables
from properties.strategies import instances

from support import line, tree, waiting

TIMED = ["facility", "facility-two-sided", "aggregation"]


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for index in range(len(rest)):
            yield [*rest[:index], [items[0], *rest[index]], *rest[index + 1 :]]


def group_cost(instance, group):
    setting, metric, last = instance.setting, instance.setting.metric, max(r.t for r in group)
    if instance.problem.name == "aggregation":
        reached = {node for request in group for node in metric.path_to(request.at)}
        place = sum(weight for _, child, weight in metric.edges if child in reached)
    else:
        place = min(
            setting.price(site) + sum(metric.dist(site, request.at) for request in group)
            for site in range(metric.n)
            if setting.price(site) is not None
        )
    if instance.problem.name == "facility-two-sided":
        median = sorted(request.t for request in group)[len(group) // 2]
        return place + setting.facility_waiting * sum(abs(r.t - median) for r in group)
    if any(request.deadline is not None and request.deadline < last for request in group):
        return float("inf")
    return place + sum(r.delay.cost(last - r.t) for r in group if r.deadline is None)


@pytest.mark.parametrize(
    ("problem", "options"), [*((p, {}) for p in TIMED), (TIMED[1], {"facility_waiting": 0})]
)
def test_subsets_and_the_program_against_every_partition(problem, options):
    @settings(max_examples=120)
    @given(instances(problem, requests=6, **options))
    def agrees(instance):
        best = min(sum(group_cost(instance, g) for g in p) for p in partitions(instance.requests))
        assert arena.opt(instance).cost == best
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(subsets, "MAX_REQUESTS", 0)
            rough = arena.opt(instance)
        assert rough.lower <= best <= rough.upper <= best * (1 + 1e-6)

    agrees()


def random_instance(problem, count, span, seed=0, scale=1):
    rng = random.Random(seed)
    times = sorted(rng.randrange(span) * scale for _ in range(count))
    if problem == "aggregation":
        setting = {"metric": tree(*((i // 3, rng.randint(1, 30) * scale) for i in range(12)))}
    else:
        points = [rng.randrange(60) * scale for _ in range(13)]
        setting = {"metric": line(*points), "opening": [rng.randint(9, 60) * scale for _ in points]}
    return waiting(problem, setting, *((t, rng.randint(4, 12)) for t in times))


@pytest.mark.parametrize(("problem", "span"), list(product(TIMED, (60, 900))))
def test_cutting_at_pauses_and_both_methods_agree_on_fourteen(problem, span, monkeypatch):
    cases = [random_instance(problem, 14, span, seed) for seed in range(4)]
    wanted = [arena.opt(instance).cost for instance in cases]
    monkeypatch.setattr(plan, "_segments", lambda instance: [(0, 14)])
    assert [arena.opt(instance).cost for instance in cases] == wanted
    monkeypatch.setattr(subsets, "MAX_REQUESTS", 0)
    assert [arena.opt(instance).cost for instance in cases] == wanted


@pytest.mark.parametrize("problem", TIMED)
def test_numbers_beyond_int64(problem, monkeypatch):
    small, huge = (random_instance(problem, 9, 60, scale=scale) for scale in (1, 10**25))
    best = arena.opt(small).cost * 10**25
    assert arena.opt(huge).cost == best
    monkeypatch.setattr(subsets, "MAX_REQUESTS", 0)
    monkeypatch.setattr(plan, "FEW_ASSIGNMENTS", 0)
    monkeypatch.setattr(plan, "MAX_ASSIGNMENTS", 0)
    assert 0.9 * best < arena.opt(huge).lower <= best


@pytest.mark.parametrize("problem", TIMED)
def test_a_hundred_requests_close_or_are_bracketed(problem, monkeypatch):
    instance = random_instance(problem, 100, 300)
    closed, hurried = arena.opt(instance).cost, arena.opt(instance, seconds=0.001)
    assert hurried.lower <= closed <= hurried.upper
    monkeypatch.setattr(plan, "FEW_ASSIGNMENTS", 0)
    assert arena.opt(instance).cost == closed
    monkeypatch.setattr(plan, "MAX_ASSIGNMENTS", 0)
    rough = arena.opt(instance)
    assert 0.98 * closed < rough.lower < closed <= rough.upper < 1.02 * closed


@pytest.mark.parametrize(
    ("problem", "options"), [*((p, {}) for p in TIMED), (TIMED[1], {"facility_waiting": 0})]
)
@pytest.mark.parametrize("waits", [tables.MAX_WAITS, 0], ids=["roomy", "cramped"])
def test_the_relaxation_rules_out_no_optimum(problem, options, waits):
    @settings(max_examples=20)
    @given(instances(problem, requests=9, **options))
    def agrees(instance):
        best = arena.opt(instance).cost
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(subsets, "MAX_REQUESTS", 0)
            patch.setattr(plan, "FEW_ASSIGNMENTS", -1)
            patch.setattr(relaxation, "ROUNDS", 60)
            patch.setattr(tables, "MAX_WAITS", waits)
            rough = arena.opt(instance)
        assert rough.lower <= best <= rough.upper
        assert not waits or rough.upper <= best * (1 + 1e-6)

    agrees()


def test_a_million_points_with_one_price():
    setting = {"metric": {"kind": "uniform", "n": 10**6}, "opening": 3}
    instance = waiting("facility-two-sided", setting, (0, 7), (1, 999_999))
    assert arena.run(instance, "budgets").opt == 5

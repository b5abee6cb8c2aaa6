"""Shrinking long counterexamples."""

import random

import pytest

import arena
from adversaries.search.budget import Budget
from adversaries.search.scope import Scope
from adversaries.search.simplify import simplify
from arena import Instance
from arena.engine.factory import load_algorithm
from arena.reports.text import folded_requests


def paging(k, pages):
    setting = {"metric": {"kind": "uniform", "n": max(k, *pages) + 1}, "servers": list(range(k))}
    requests = [{"at": page} for page in pages]
    return Instance.from_json({"problem": "k-server", "setting": setting, "requests": requests})


def shrunk(instance, algorithm, is_bad, **options):
    """The simplest instance whose run is bad, within the fuzzer's number of tries."""
    scope = Scope.of(load_algorithm(instance.problem, algorithm, None), options)

    def keeps(candidate):
        return is_bad(arena.run(candidate, algorithm))

    assert keeps(instance)
    return simplify(instance, keeps, scope, Budget(None, 600))


def far_from_k_competitive(result):
    return result.alg > 10 * result.instance.setting.k * (result.opt + 1)


@pytest.mark.parametrize(
    "prefix", [[0, 1, 2] * 1500, random.Random(0).choices(range(3), k=900)], ids=["loop", "noise"]
)
def test_a_prefix_and_a_loop_shrink_to_their_least_counts(prefix):
    small = shrunk(paging(4, prefix + [3, 4] * 2700), "lfu", far_from_k_competitive)
    assert (small.setting.k, small.setting.metric.n) == (2, 3)
    assert folded_requests(small.requests) == "(0) x 21, then (1 2) x 21"


@pytest.mark.parametrize("fixed", [{}, {"k": 16}, {"n": 17}])
def test_a_scan_shrinks_with_its_cache_unless_a_size_is_fixed(fixed):
    def is_bad(result):
        return result.alg > 3 * result.opt + 20

    small = shrunk(paging(16, list(range(17)) * 60), "lru", is_bad, **fixed)
    assert len(small.requests) < 100
    assert len(set(small.setting.servers)) == small.setting.k
    assert (small.setting.k == 16) == ("k" in fixed)
    assert small.setting.metric.n == fixed.get("n", small.setting.k + 1)


def test_a_timed_loop_stays_a_loop():
    requests = [{"t": 50 * i + 10 * at, "at": at} for i in range(100) for at in (0, 1)]
    setting = {"metric": {"kind": "line", "points": [0, 30]}}
    instance = Instance.from_json({"problem": "matching", "setting": setting, "requests": requests})
    small = shrunk(instance, "budget-balance", lambda run: run.alg >= 2700, setting=setting)
    assert len(small.requests) <= 60
    assert len(folded_requests(small.requests)) < 80

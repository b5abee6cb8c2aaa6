"""The algorithm `explore` for multilevel aggregation."""

from itertools import combinations

import pytest
from hypothesis import given, settings

import arena
from properties import check, strategies


@pytest.mark.slow
def test_the_claims_hold_on_hsts():
    check("aggregation", "explore", examples=250, metric="hst")


@settings(max_examples=150)
@given(strategies.instances("aggregation", metric="hst", requests=6, waiting="delay"))
def test_a_service_starts_when_some_set_first_pays_for_its_subtree(instance):
    metric, result = instance.setting.metric, arena.run(instance, "explore", with_opt=False)
    if not result.solution or not all(metric.weight[1:]):
        return
    first = result.solution[0].t

    def surplus(time):
        arrived = [request for request in instance.requests if request.t <= time]
        sets = [group for size in range(1, 7) for group in combinations(arrived, size)]
        return max(
            sum(r.delay.cost(time - r.t) for r in group)
            - sum(metric.weight[node] for node in {n for r in group for n in metric.path_to(r.at)})
            for group in sets
        )

    assert surplus(first) == 0 > surplus(first - (first - instance.requests[0].t) / 10**9)

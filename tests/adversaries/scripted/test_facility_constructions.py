"""The scripted adversaries for two-sided facility location."""

import pytest

from adversaries import play


@pytest.mark.parametrize(
    ("clients", "ratio"),
    [(1, 1.3485), (2, 1.9998), (4, 2.6963), (8, 3.2514), (20, 3.6064), (100, 3.808)],
)
def test_two_points(clients, ratio):
    assert (
        ratio
        <= play("facility-two-sided", "budgets", "two-points", requests=clients).ratio
        < ratio + 0.001
    )


@pytest.mark.parametrize("algorithm", ["budgets", "immediate"])
def test_the_hierarchy_hurts_only_without_facility_side_waiting(algorithm):
    ratios = [
        play("facility-two-sided", algorithm, "hierarchy", height=height).ratio
        for height in (2, 3, 4)
    ]
    assert 1 < ratios[0] < ratios[1] < ratios[2]
    assert play("facility-two-sided", "budgets", "hierarchy", facility_waiting=1).ratio < 3.869

"""The algorithm `explore` for facility location."""

import pytest

import arena
from properties import check, check_instance

from support import line, tree, waiting

SITES = {"metric": line(0, 3), "opening": [2, None]}


@pytest.mark.parametrize("options", [{"waiting": "deadline"}, {"opening": "rising"}])
@pytest.mark.slow
def test_the_claims_hold_in_other_regimes(options):
    check("facility", "explore", examples=250, **options)


def test_a_heavy_edge_is_cut():
    setting = {"metric": tree((0, 1), (0, 1000)), "opening": 4}
    instance = waiting("facility", setting, (0, 1, {"deadline": 1}), (0, 2, {"deadline": 2}))
    assert arena.run(instance, "explore").alg == 9


def test_a_cheap_root_saves_up_for_an_expensive_leaf():
    setting = {"metric": tree((0, 1)), "opening": [1, 10]}
    instance = waiting("facility", setting, *[(0, 1, {"deadline": 0})] * 50)
    assert arena.run(instance, "explore").alg == 9 * 2 + 1 + 10


def test_a_path_longer_than_the_price_costs_more_than_three_facilities():
    setting = {"metric": tree((0, 7), (0, 8), (2, 4)), "opening": 8}
    instance = waiting("facility", setting, (0, 1, {"deadline": 1}), (0, 3, {"deadline": 2}))
    assert arena.run(instance, "explore").alg == 27
    check_instance(instance, "explore")


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"metric": tree((0, 1)), "opening": [2, 1]}, "never falling"),
        ({"metric": tree((0, 1)), "opening": [2, None]}, "at every node"),
        ({"metric": tree((0, 99)), "opening": [1, 99]}, "too little to be cut"),
        (SITES, "only on an HST"),
    ],
)
def test_refusals(setting, message):
    with pytest.raises(arena.Unsupported, match=message):
        arena.run(waiting("facility", setting, (0, 0, {"rate": 2})), "explore")

"""The coin's choices do not depend on the order in which a set yields its items."""

from arena.base.numbers import Number
from arena.model.coin import Coin, all_outcomes

# These collide in a small hash table, so each set yields them in the order of insertion.
FORWARD, BACKWARD = set([8, 16]), set([16, 8])  # noqa: C405


def by_size(coin, options):
    return coin.weighted(options, list(options))


def test_a_seed_repeats_a_weighted_choice_from_equal_sets():
    assert list(FORWARD) != list(BACKWARD)
    for seed in range(20):
        assert by_size(Coin(seed), FORWARD) == by_size(Coin(seed), BACKWARD)


def test_each_weight_stays_with_its_option():
    for options in (FORWARD, BACKWARD):
        outcomes = all_outcomes(lambda coin, options=options: by_size(coin, options))
        assert sorted(outcomes) == [(Number(1, 3), 8), (Number(2, 3), 16)]

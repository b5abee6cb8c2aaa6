"""The mutations, reductions and repair of an input of non-metric facility location."""

import pytest

from arena import exact

from covering_support import check_mutations_and_reductions, location

SMALL = location([3, 5], 3, [[0, 0, 1], [0, 1, 2], [1, 1, "1/2"]], 0, 0)


def test_repair_zeroes_a_tiny_cost_and_negates_a_negative_one():
    repaired = SMALL.with_numbers(map(exact, (3, -5, 1, "1/100000", 2)))
    assert repaired.numbers() == [3, 5, 1, 0, 2]


@pytest.mark.parametrize("fixed", [(), (0,), (1,), (0, 1)])
def test_mutations_and_reductions_are_valid_and_keep_just_the_fixed_sizes(fixed):
    check_mutations_and_reductions("nonmetric-facility", fixed)

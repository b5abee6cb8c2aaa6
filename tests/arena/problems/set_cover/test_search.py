"""The mutations and reductions of a set cover input."""

import pytest

from covering_support import (
    check_mutations_and_reductions,
)


@pytest.mark.parametrize("fixed", [(), (0,), (1,), (0, 1)])
def test_mutations_and_reductions_are_valid_and_keep_just_the_fixed_sizes(fixed):
    check_mutations_and_reductions("set-cover", fixed)

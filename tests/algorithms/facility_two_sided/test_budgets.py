"""The algorithm `budgets` for two-sided facility location."""

import pytest

from properties import check


@pytest.mark.parametrize("options", [{"params": {"gamma": 2}}, {"facility_waiting": 0}])
@pytest.mark.slow
def test_the_claims_hold_in_other_regimes(options):
    check("facility-two-sided", "budgets", examples=250, **options)

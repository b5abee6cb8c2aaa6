"""The algorithm `copies`, which turns a two-sided algorithm into a one-sided one."""

import pytest

import arena
from algorithms.facility_two_sided.budgets import Budgets
from arena import exact
from properties import check

from support import line, waiting

ONE_CLIENT = {"metric": line(0), "opening": 1}


@pytest.mark.parametrize(
    "options", [{"params": {"skip_empty": True}}, {"params": {"gamma": "11/10", "lambda": 5}}]
)
@pytest.mark.slow
def test_the_claims_hold_in_other_regimes(options):
    check("facility", "copies", examples=250, **options)


def test_a_rate_other_than_one_is_refused():
    setting = {"metric": line(0, 3), "opening": [2, None]}
    with pytest.raises(arena.Unsupported, match="waiting cost is their waiting time"):
        arena.run(waiting("facility", setting, (0, 0, {"rate": 2})), "copies")


@pytest.mark.parametrize(("skip_empty", "cost"), [(False, "13/2"), (True, "3/2")])
def test_empty_copies_are_paid_while_the_run_goes_on(skip_empty, cost):
    instance = waiting("facility", ONE_CLIENT, (0, 0), (100, 0))
    result = arena.run(instance, "copies", params={"skip_empty": skip_empty})
    # The run ends when the late client is served, so its own copies never open.
    assert result.alg == exact(cost) + exact("3/2")


def test_copies_wraps_a_users_sensible_algorithm_and_names_one_that_is_not():
    class Triple(Budgets):
        def __init__(self):
            super().__init__(3)

    check(
        "facility", "copies", params={"algorithm": Triple, "lambda": "5/4", "xi": 2}, examples=100
    )

    class OpensOnce(Budgets):
        def on_event(self, view):
            if not view.facilities:
                view.open(0)
            for client in view.pending:
                view.connect(client, 0)

    instance = waiting("facility", ONE_CLIENT, (0, 0), (100, 0))
    fault = arena.run(instance, "copies", params={"algorithm": OpensOnce, "xi": 2}).fault
    assert "as sensible as stated" in fault.cause

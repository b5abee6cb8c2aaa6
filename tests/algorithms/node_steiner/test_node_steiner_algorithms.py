"""The two algorithms for the node-weighted Steiner tree problem."""

import pytest

import arena
from arena import Instance
from arena.base.numbers import Number
from arena.problems.node_steiner import PROBLEM, Request
from properties import check_instance

from support import mutant


def chained(terminals):
    setting = PROBLEM.regular_setting(n=2 * terminals)
    return Instance(PROBLEM, setting, tuple(map(Request, range(0, 2 * terminals, 2))))


@pytest.mark.parametrize(
    ("name", "params", "cost"),
    [("greedy", {}, 47), ("facility-reduction", {}, 47), ("facility-reduction", {"q": 0}, "21/2")],
)
def test_48_chained_terminals_next_to_a_hub(name, params, cost):
    result = arena.run(chained(48), name, params=params)
    assert (result.alg, result.opt) == (arena.exact(cost), Number(3, 2))
    check_instance(chained(48), name, params=params)


def test_the_claims_notice_a_reduction_that_never_buys_the_hub():
    name = "facility-reduction"
    idle = mutant("node-steiner", name, "if facility != self.detours.none:", "if False:")
    with pytest.raises(AssertionError, match="DET's facility 95 is no new node"):
        check_instance(chained(48), idle, params={"q": 0}, claims=name)

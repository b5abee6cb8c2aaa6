"""The lower bound constructions for Steiner tree leasing and node-weighted Steiner trees."""

import pytest

import arena
from adversaries import play
from arena import exact
from properties import check_instance

PROBLEM = "steiner-leasing"


@pytest.mark.parametrize("size", [3, 4, 16])
def test_the_fan(size):
    result = play(PROBLEM, "accumulate", "fan", hubs=size, tips=size)
    assert result.alg == size * (size + 1)
    assert result.optimum.upper <= 3 * size + 1
    # On the closure it would pay 6 * size. In the graph, the tips' paths share an edge.
    assert arena.run(result.instance, "accumulate-repaired", with_opt=False).alg == 4 * size + 2


@pytest.mark.parametrize("hubs", [10, 20])
def test_the_decoys(hubs):
    result = play(PROBLEM, "accumulate", "decoys", hubs=hubs)
    assert hubs / 2 - 0.001 < result.ratio < hubs / 2
    assert arena.run(result.instance, "accumulate-repaired").ratio < 1.51
    check_instance(result.instance, "accumulate-repaired")


@pytest.mark.parametrize(
    ("leases", "ratio"), [(2, 2), (3, 2.25), (4, 3), (5, 3.69), (6, 4.27), (7, 4.96), (8, 5.60)]
)
def test_parking_permits(leases, ratio):
    result = play(PROBLEM, "accumulate", "parking-permit", leases=leases)
    assert len(result.instance.requests) == 2 ** (leases - 1) + 1
    assert round(float(result.ratio), 2) == ratio
    repaired = play(PROBLEM, "accumulate-repaired", "parking-permit", leases=leases)
    assert repaired.ratio == exact(leases + 1) / 2


@pytest.mark.parametrize("depth", [1, 2, 3, 4])
def test_diamonds(depth):
    for problem, name in (
        (PROBLEM, "shortest-lease"),
        (PROBLEM, "accumulate"),
        ("node-steiner", "greedy"),
    ):
        result = play(problem, name, "diamond", depth=depth)
        assert (result.opt, result.ratio) == (2**depth, 1 + exact(depth) / 2)

"""The optimum of non-metric facility location, checked against brute force."""

import math

import pytest

import arena
from arena import Instance
from arena.problems.nonmetric_facility.optimum import Location
from arena.toolkit.covering import choice
from arena.toolkit.generators import SearchRandom

from covering_support import (
    brute_force,
    drawn,
    location,
)

F = "nonmetric-facility"


def with_lp_gap(rng, base=1):
    """Each client reaches two or three facilities of about one price, so the LP has a gap."""
    rows = [rng.sample(range(7), rng.integer(2, 3)) for _ in range(12)]
    edges = [[c, f, rng.integer(0, 1)] for c, row in enumerate(rows) for f in row]
    return location([base + rng.integer(2, 4) for _ in range(7)], 12, edges, *range(12))


def test_the_integer_program_agrees_with_both():
    rng = SearchRandom(0)
    for instance in [*(with_lp_gap(rng) for _ in range(15)), *drawn(F, 15)]:
        setting, best = instance.setting, brute_force(instance)
        covering = Location(setting.opening, [setting.reach[c] for (c,) in set(instance.requests)])
        loose = covering.cost(frozenset(range(len(setting.opening))))
        chosen, lower_bound = choice.by_program(covering, loose, math.inf)
        assert covering.cost(chosen) * covering.unit == lower_bound * covering.unit == best
        assert arena.opt(instance).cost == best


@pytest.mark.parametrize("quick", [0, choice.QUICK_STEPS])
def test_costs_that_floats_cannot_tell_apart(monkeypatch, quick):
    monkeypatch.setattr(choice, "QUICK_STEPS", quick)
    rng = SearchRandom(1)
    for instance in (with_lp_gap(rng, 2**60) for _ in range(6)):
        assert arena.opt(instance).cost == brute_force(instance)


def test_out_of_time_it_gives_true_bounds(monkeypatch):
    monkeypatch.setattr(choice, "QUICK_STEPS", 0)
    rng = SearchRandom(2)
    instances = [with_lp_gap(rng, 2**60) for _ in range(6)]
    found = [arena.opt(instance, seconds=1e-9) for instance in instances]
    assert all(
        0 < o.lower <= brute_force(i) <= o.upper for o, i in zip(found, instances, strict=True)
    )
    assert any(optimum.cost is None for optimum in found)


def test_the_optimum_agrees_with_brute_force():
    for instance in drawn("nonmetric-facility", 200):
        assert Instance.from_json(instance.to_json()) == instance
        assert arena.opt(instance).cost == brute_force(instance)

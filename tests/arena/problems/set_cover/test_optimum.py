"""The optimum of set cover, checked against brute force."""

import arena
from arena import Instance

from covering_support import brute_force, drawn


def test_the_optimum_agrees_with_brute_force():
    for instance in drawn("set-cover", 200):
        assert Instance.from_json(instance.to_json()) == instance
        assert arena.opt(instance).cost == brute_force(instance)

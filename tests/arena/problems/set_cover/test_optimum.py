"""The optimum of set cover, checked against brute force."""

from covering_support import brute_force, drawn

import arena
from arena import Instance


def test_the_optimum_agrees_with_brute_force():
    for instance in drawn("set-cover", 200):
        assert Instance.from_json(instance.to_json()) == instance
        assert arena.opt(instance).cost == brute_force(instance)

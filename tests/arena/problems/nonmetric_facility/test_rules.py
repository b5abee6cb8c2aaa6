"""The rules of non-metric facility location, its valid inputs, and the adversary's moves."""

import gymnasium as gym
import pytest

import arena
from arena import InputError, exact
from arena.model.referee import Foul

from covering_support import cost_of, location

SMALL = location([3, 5], 3, [[0, 0, 1], [0, 1, 2], [1, 1, "1/2"]], 0, 0)


def test_each_thing_is_paid_once_in_any_order_and_for_any_client():
    actions = [("connect", 0, 0), ("connect", 1, 1), ("open", 0)]
    assert cost_of(SMALL, *actions, *actions) == exact("9/2")


@pytest.mark.parametrize(
    ("instance", "actions", "message"),
    [
        (SMALL, [("open", 0)], "client 0 has no bought edge to an open facility"),
        (SMALL, [("open", 0), ("connect", 0, 1)], "no bought edge to an open facility"),
        (SMALL, [("connect", 1, 0)], "client 1 has no edge to facility 0"),
        (SMALL, [("connect", 3, 0)], "3 is not a client"),
        (SMALL, [("open", -1)], "-1 is not a facility"),
        (SMALL, [("open", 0, 0)], "the actions are"),
    ],
)
def test_fouls(instance, actions, message):
    with pytest.raises(Foul, match=message):
        cost_of(instance, *actions)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1], 2, [[0, 0, 1]], 0, 1), r"requests\[1\]: client 1 has no edge"),
        (([1], 1, [[0, 0, 1], [0, 0, 1]]), r"edges\[1\].*joined by edges\[0\] already"),
        (([1], 1, [[0, 1, 1]]), r"edges\[0\]\[1\]: must be from 0 to 0"),
        (([], 1, [[0, 0, 1]]), "the setting has no facility"),
        (([1], 1, [[0, 0, -1]]), "must be at least 0"),
    ],
)
def test_invalid_instances(arguments, message):
    with pytest.raises(InputError, match=message):
        location(*arguments)


def test_a_huge_declared_size_takes_no_room():
    huge = 10**15
    instance = location([2], huge, [[huge - 1, 0, 1]], huge - 1)
    assert (arena.run(instance, "greedy").alg, arena.opt(instance).cost) == (3, 3)
    env = gym.make("arena/NonmetricFacility-v0", setting=instance, algorithm="greedy")
    env.reset()
    assert env.step(0)[-1]["instance"] == instance.to_json()


def test_an_empty_setting_is_legal():
    assert arena.opt(location([], 0, [])).cost == 0


def test_the_agent_sees_what_is_open_and_what_each_client_still_needs():
    env = gym.make("arena/NonmetricFacility-v0", algorithm="greedy", setting=SMALL)
    env.reset()
    assert env.step(1)[0][:-1].tolist() == [0, 1, *[0.5, 0], *[0, 1]]

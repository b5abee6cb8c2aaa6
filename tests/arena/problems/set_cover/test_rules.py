"""The rules of set cover, its valid inputs, and the adversary's moves."""

import gymnasium as gym
import pytest

import arena
from arena import InputError
from arena.model.referee import Foul

from covering_support import cost_of, cover


def test_each_set_is_paid_once_in_any_order():
    assert cost_of(cover(2, [(2, [0]), (3, [1])], 0), ("buy", 1), ("buy", 0), ("buy", 1)) == 5


@pytest.mark.parametrize(
    ("instance", "actions", "message"),
    [
        (cover(2, [(2, [0]), (3, [1])], 0), [("buy", 1)], "no bought set holds element 0"),
        (cover(1, [(2, [0])], 0), [("buy", True)], "True is not a set"),
        (cover(1, [(2, [0])], 0), [("open", 0)], "the only action"),
    ],
)
def test_fouls(instance, actions, message):
    with pytest.raises(Foul, match=message):
        cost_of(instance, *actions)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((2, [(1, [0])], 1), "element 1 is in no set"),
        ((2, [(1, [2])]), r"sets\[0\].elements\[0\]: must be from 0 to 1"),
        ((2, [(-1, [0])]), "cost: must be at least 0"),
    ],
)
def test_invalid_instances(arguments, message):
    with pytest.raises(InputError, match=message):
        cover(*arguments)


def test_a_huge_declared_size_takes_no_room():
    huge = 10**15
    instance = cover(huge, [(3, [huge - 1])], huge - 1)
    assert (arena.run(instance, "greedy").alg, arena.opt(instance).cost) == (3, 3)
    env = gym.make("arena/SetCover-v0", setting=instance, algorithm="greedy")
    env.reset()
    assert env.step(0)[-1]["instance"] == instance.to_json()


def test_an_empty_setting_is_legal():
    assert arena.opt(cover(0, [])).cost == 0


def test_the_agent_sees_what_is_bought_and_is_kept_from_repeats():
    env = gym.make("arena/SetCover-v0", algorithm="greedy", sets=2, requests=5)
    env.reset()
    observation, *_, info = env.step(2)  # The elements that lie in a set are 1, 2 and 3.
    assert observation[:-1].tolist() == [1, 0, *[0, 1, 0], *[0, 0, 1]]
    assert info["action_mask"].tolist() == [1, 1, 0]
    env.step(0)
    assert env.step(1)[-1]["action_mask"].all()

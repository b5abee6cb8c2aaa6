"""Stable-Baselines3 on every environment. These tests need the `rl` extra."""

import importlib.util
import runpy

import gymnasium as gym
import pytest

from adversaries import play
from adversaries.learned import OtherSeat, train
from arena.environments.ids import environment_id

from support import PROBLEMS, ROOT

pytestmark = [
    pytest.mark.rl,
    pytest.mark.skipif(not importlib.util.find_spec("sb3_contrib"), reason="needs the rl extra"),
]


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("problem", PROBLEMS)
def test_check_env_and_a_short_run(problem):
    from sb3_contrib import MaskablePPO
    from stable_baselines3.common.env_checker import check_env

    env = gym.make(environment_id(problem), requests=2)
    check_env(env)
    model = MaskablePPO("MlpPolicy", env, gamma=1, n_steps=32, batch_size=32, n_epochs=1, seed=0)
    assert len(model.learn(32).ep_info_buffer) >= 5


def test_ppo_learns_and_its_policy_plays_without_torch_objects(tmp_path):
    done = train("k-server", "lru", k=2, requests=8, learner="ppo", episodes=1000)
    assert done.curve[-1].mean > done.curve[0].mean
    done.policy.save(tmp_path / "p.json")
    assert play("k-server", "lru", str(tmp_path / "p.json")).ratio == done.curve[-1].policy == 2


def test_ppo_in_the_other_seat():
    from stable_baselines3.common.env_checker import check_env

    check_env(OtherSeat("hydra", "round-robin"))
    done = train("k-server", adversary="cyclic", k=2, requests=8, learner="ppo", episodes=500)
    assert done.result.ratio < 2


def test_the_example():
    assert runpy.run_path(str(ROOT / "examples/train_ppo.py"))["main"](steps=4096) > 1

"""Proximal policy optimization with action masks, from sb3-contrib. It needs the `rl` extra."""

from collections.abc import Callable
from typing import Any

import numpy as np

from adversaries.learned.scoreboard import Env, Scoreboard
from adversaries.policies.policy import Policy
from arena.base.errors import InputError

# Each round collects this many steps from each of this many copies of the environment.
STEPS, COPIES = 64, 16


def learn(make_env: Callable[[], Env], board: Scoreboard, seed: int) -> None:
    """Train until the scoreboard's budget is spent, and report each round to it."""
    try:
        import torch
        from sb3_contrib import MaskablePPO
        from stable_baselines3.common.logger import Logger
        from stable_baselines3.common.vec_env import DummyVecEnv
    except ImportError as error:
        raise InputError(f"the learner ppo needs the rl extra: {error}") from None

    torch.set_num_threads(1)  # The network is too small to gain from more threads.
    model: Any = MaskablePPO(
        "MlpPolicy",
        DummyVecEnv([make_env] * COPIES),
        # The objective is the plain sum of an episode's rewards.
        gamma=1,
        n_steps=STEPS,
        batch_size=256,
        n_epochs=4,
        learning_rate=2e-3,
        ent_coef=0.01,
        seed=seed % 2**32,
        device="cpu",
    )
    model.set_logger(Logger(None, []))  # The default logger makes a folder in each round.
    totals, returns = np.zeros(COPIES), list[float]()

    def on_step(variables: dict[str, Any], _: object) -> bool:
        """Record finished episodes. The library passes the local variables of its rollout loop."""
        totals[:] += variables["rewards"]
        for copy in np.flatnonzero(variables["dones"]):
            returns.append(totals[copy])
            board.episode(totals[copy], variables["infos"][copy])
            totals[copy] = 0
        return True

    while not board.over:
        model.learn(COPIES * STEPS, on_step, reset_num_timesteps=not board.curve)
        # Every second module is a linear layer. Those in between are tanh.
        layers = [*model.policy.mlp_extractor.policy_net[::2], model.policy.action_net]
        arrays = [(_array(layer.weight).T, _array(layer.bias)) for layer in layers]
        board.round(returns, Policy(arrays))
        returns.clear()


def _array(parameter: Any) -> Any:
    return parameter.detach().numpy().astype(float)

"""MaskablePPO from sb3-contrib. It needs the `rl` extra."""

from collections.abc import Callable
from typing import Any

import numpy as np

from adversaries.learned.scoreboard import Env, Scoreboard
from adversaries.policies.policy import Policy
from arena.base.errors import InputError

COPIES, STEPS = 16, 64


def learn(make_env: Callable[[], Env], board: Scoreboard, seed: int) -> None:
    try:
        import torch
        from sb3_contrib import MaskablePPO
        from stable_baselines3.common.logger import Logger
        from stable_baselines3.common.vec_env import DummyVecEnv
    except ImportError as error:
        raise InputError(f"the learner ppo needs the rl extra: {error}") from None

    torch.set_num_threads(1)  # The network is too small to share out.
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
    model.set_logger(Logger(None, []))  # Its own makes a folder for each round.
    totals, returns = np.zeros(COPIES), list[float]()

    def on_step(names: dict[str, Any], _: object) -> bool:
        totals[:] += names["rewards"]
        for copy in np.flatnonzero(names["dones"]):
            returns.append(totals[copy])
            board.episode(totals[copy], names["infos"][copy])
            totals[copy] = 0
        return True

    while not board.over:
        model.learn(COPIES * STEPS, on_step, reset_num_timesteps=not board.curve)
        layers = [*model.policy.mlp_extractor.policy_net[::2], model.policy.action_net]
        arrays = [(_array(layer.weight).T, _array(layer.bias)) for layer in layers]
        board.round(returns, Policy(arrays))
        returns.clear()


def _array(parameter: Any) -> Any:
    return parameter.detach().numpy().astype(float)

"""The books of a training run: its best episode, its best policy and its curve."""

import math
import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import gymnasium
import numpy as np

from adversaries.policies.policy import Policy
from adversaries.search.budget import Budget

Env = gymnasium.Env[Any, Any]


class Point(NamedTuple):
    """After a round: the `mean` return in it, and the `best` episode and `policy` so far."""

    episodes: int
    seconds: float
    mean: float
    best: float
    policy: float


class Scoreboard:
    """The budget counts episodes. A policy is judged by its likeliest actions, `trials` times."""

    def __init__(
        self, env: Env, budget: Budget, trials: int, watch: Callable[["Scoreboard"], None]
    ) -> None:
        self.env, self.budget, self._trials, self._watch = env, budget, trials, watch
        self.best, self.best_info = -math.inf, dict[str, Any]()
        self.policy: Policy | None = None
        self.policy_return = -math.inf
        self.curve: list[Point] = []
        self._start = time.monotonic()

    @property
    def over(self) -> bool:
        return bool(self.curve) and self.budget.spent == 1

    def episode(self, total: float, info: dict[str, Any]) -> None:
        if total > self.best:
            self.best, self.best_info = total, info

    def replay(self, actions: Iterable[int], seed: int) -> None:
        """Enter an episode that is known by its actions."""
        rest = iter(actions)
        self.play(lambda observation, mask: next(rest, 0), seed)

    def play(self, policy: Callable[..., int], seed: int) -> tuple[float, dict[str, Any]]:
        (observation, info), total, done = self.env.reset(seed=seed), 0.0, False
        while not done:
            action = policy(observation, info["action_mask"])
            observation, reward, done, _, info = self.env.step(action)
            total += float(reward)
        self.episode(total, info)
        return total, info

    def round(self, returns: Iterable[float], policy: Policy) -> None:
        returns = list(returns)
        self.budget.used += len(returns)
        worth = float(np.mean([self.play(policy, seed)[0] for seed in range(self._trials)]))
        if worth >= self.policy_return:
            self.policy, self.policy_return = policy, worth
        mean, seconds = float(np.mean(returns or worth)), round(time.monotonic() - self._start, 3)
        self.curve.append(Point(self.budget.used, seconds, mean, self.best, self.policy_return))
        self._watch(self)

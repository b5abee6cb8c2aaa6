"""The record of a training run: its best episode, its best policy and its learning curve."""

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
    """A point of the learning curve, recorded after each round of training.

    Attributes:
        episodes: The number of episodes played so far.
        seconds: The time since training began.
        mean: The mean return of the episodes in this round.
        best: The highest return of any episode so far.
        policy: The return of the best policy so far, when it takes its most likely actions.
    """

    episodes: int
    seconds: float
    mean: float
    best: float
    policy: float


class Scoreboard:
    """Collects what a learner reports, and tells it when to stop.

    The budget counts episodes. A policy is scored by its mean return over `trials` episodes in
    which it takes its most likely actions. `watch` is called after each round.
    """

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
        """Whether the budget is spent. At least one round is always played."""
        return bool(self.curve) and self.budget.spent == 1

    def episode(self, total: float, info: dict[str, Any]) -> None:
        """Record a finished episode by its return and its last `info`, if it is the best so far."""
        if total > self.best:
            self.best, self.best_info = total, info

    def replay(self, actions: Iterable[int], seed: int) -> None:
        """Play and record the episode with these actions, to obtain its `info`."""
        rest = iter(actions)
        self.play(lambda observation, mask: next(rest, 0), seed)

    def play(self, policy: Callable[..., int], seed: int) -> tuple[float, dict[str, Any]]:
        """Play and record one episode, and return its total reward and its last `info`."""
        observation, info = self.env.reset(seed=seed)
        total, done = 0.0, False
        while not done:
            action = policy(observation, info["action_mask"])
            observation, reward, done, _, info = self.env.step(action)
            total += float(reward)
        self.episode(total, info)
        return total, info

    def round(self, returns: Iterable[float], policy: Policy) -> None:
        """End a round: charge its episodes, score the policy, and extend the curve."""
        returns = list(returns)
        self.budget.used += len(returns)
        policy_return = float(np.mean([self.play(policy, seed)[0] for seed in range(self._trials)]))
        if policy_return >= self.policy_return:
            self.policy, self.policy_return = policy, policy_return
        mean = float(np.mean(returns)) if returns else policy_return
        seconds = round(time.monotonic() - self._start, 3)
        self.curve.append(Point(self.budget.used, seconds, mean, self.best, self.policy_return))
        self._watch(self)

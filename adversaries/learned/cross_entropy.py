"""The cross-entropy method: play a batch, and train a small policy to imitate its best episodes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from gymnasium.spaces import flatdim
from gymnasium.vector import VectorEnv
from numpy.typing import NDArray

from adversaries.learned.scoreboard import Scoreboard
from adversaries.policies.policy import Array, Layer, Policy

HIDDEN, MAX_CLOCK = 48, 64
ELITE, KEPT = 0.125, 0.04  # Shares of a batch: those imitated, and those that go on to the next.
RATE, GRADIENT_STEPS = 0.01, 4
# The random moves in an episode, on average, however sure the policy is.
SLIPS = 0.7
# Rounds without a better episode, after which it starts afresh.
PATIENCE = 60


class Played(NamedTuple):
    total: float
    inputs: Array
    masks: NDArray[np.bool_]
    actions: NDArray[np.intp]


def learn(envs: VectorEnv[Any, Any, Any], board: Scoreboard, seed: int, clock: int) -> None:
    """`clock` is the length of an episode, or 0 if observations do not show the steps left."""
    rng = np.random.default_rng(seed % 2**63)
    observed, actions = flatdim(envs.single_observation_space), flatdim(envs.single_action_space)
    while not board.over:
        trainer = _Trainer(_fresh_policy(observed, actions, min(clock, MAX_CLOCK), rng))
        kept: list[Played] = []
        record, stale, length = -np.inf, 0, clock or 20
        while stale < PATIENCE and not board.over:
            batch = list(_play(envs, trainer.policy, SLIPS / length, rng, board))
            ranked = sorted(batch + kept, key=lambda played: -played.total)
            trainer.imitate(ranked[: max(2, round(ELITE * len(batch)))])
            # Where chance has a say, a kept episode would stay for its luck.
            kept = ranked[: round(KEPT * len(batch))] if clock else []
            record, stale = max(record, ranked[0].total), (stale + 1) * (ranked[0].total <= record)
            board.round((played.total for played in batch), trainer.policy)


def _fresh_policy(observed: int, actions: int, clock: int, rng: np.random.Generator) -> Policy:
    inputs = observed + clock
    first = rng.normal(0, 1 / np.sqrt(max(1, observed / 4)), (inputs, HIDDEN)), np.zeros(HIDDEN)
    return Policy([first, (np.zeros((HIDDEN, actions)), np.zeros(actions))], clock)


def _chances(scores: Array, masks: NDArray[np.bool_]) -> Array:
    scores = np.where(masks, scores, -np.inf)
    weights: Array = np.exp(scores - scores.max(axis=1, keepdims=True))
    return weights / weights.sum(axis=1, keepdims=True)  # type: ignore[no-any-return]


def _play(
    envs: VectorEnv[Any, Any, Any],
    policy: Policy,
    slip: float,
    rng: np.random.Generator,
    board: Scoreboard,
) -> Iterator[Played]:
    """One episode in each copy. The best of them goes on the board."""
    seed = int(rng.integers(2**31))
    observations, info = envs.reset(seed=seed)
    totals, lengths = np.zeros(envs.num_envs), np.zeros(envs.num_envs, int)
    playing = np.ones(envs.num_envs, bool)
    steps = []
    while playing.any():
        inputs, masks = policy.inputs(observations), info["action_mask"].astype(bool)
        scores = policy.activations(inputs)[-1] * (rng.random((envs.num_envs, 1)) >= slip)
        actions = np.argmax(np.where(masks, scores + rng.gumbel(size=scores.shape), -np.inf), 1)
        steps.append((inputs, masks, actions))
        observations, rewards, done, _, info = envs.step(actions)
        totals, lengths = totals + rewards * playing, lengths + playing
        playing &= ~done
    inputs, masks, actions = (np.stack(column, axis=1) for column in zip(*steps, strict=True))
    best = int(totals.argmax())
    if totals[best] > board.best:
        board.replay(actions[best, : lengths[best]], seed + best)
    for copy, length in enumerate(lengths):
        yield Played(
            totals[copy], inputs[copy, :length], masks[copy, :length], actions[copy, :length]
        )


class _Trainer:
    """Adam on the log-likelihood of the actions."""

    def __init__(self, policy: Policy) -> None:
        self.policy, self.steps = policy, 0
        self.moments = [[np.zeros_like(part)] * 2 for layer in policy.layers for part in layer]

    def imitate(self, elite: list[Played]) -> None:
        inputs, masks, actions = (
            np.concatenate(part) for part in list(zip(*elite, strict=True))[1:]
        )
        for _ in range(GRADIENT_STEPS):
            *values, scores = self.policy.activations(inputs)
            error = _chances(scores, masks)
            error[np.arange(len(actions)), actions] -= 1
            gradients: list[Array] = []
            for value, (weights, _) in zip(values[::-1], self.policy.layers[::-1], strict=True):
                gradients = [value.T @ error / len(actions), error.mean(axis=0), *gradients]
                error = (error @ weights.T) * (1 - value**2) if value is not inputs else error
            self._descend(gradients)

    def _descend(self, gradients: list[Array]) -> None:
        self.steps += 1
        parts = [part for layer in self.policy.layers for part in layer]
        for place, (gradient, moments) in enumerate(zip(gradients, self.moments, strict=True)):
            moments[:] = 0.9 * moments[0] + 0.1 * gradient, 0.99 * moments[1] + 0.01 * gradient**2
            mean, square = moments[0] / (1 - 0.9**self.steps), moments[1] / (1 - 0.99**self.steps)
            parts[place] = parts[place] - RATE * mean / (np.sqrt(square) + 1e-8)
        layers: list[Layer] = list(zip(parts[::2], parts[1::2], strict=True))
        self.policy = Policy(layers, self.policy.clock)

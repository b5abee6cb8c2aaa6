"""The cross-entropy method, a simple learner that needs only NumPy.

Each round samples a batch of episodes from a small neural policy, and trains the policy to imitate
the elite: the episodes with the highest returns.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from gymnasium.spaces import flatdim
from gymnasium.vector import VectorEnv
from numpy.typing import NDArray

from adversaries.learned.scoreboard import Scoreboard
from adversaries.policies.policy import Array, Layer, Policy

HIDDEN_UNITS = 48
MAX_CLOCK = 64  # The most inputs that encode the time step. See `Policy.clock`.
ELITE_FRACTION = 0.125  # The fraction of a batch that is imitated.
CARRIED_FRACTION = 0.04  # The fraction of a batch that competes again in the next round.
LEARNING_RATE = 0.01
GRADIENT_STEPS = 4  # In each round.
# The expected number of uniformly random actions in an episode, which keep up exploration.
RANDOM_MOVES = 0.7
# Training restarts from a new policy after this many rounds without a better episode.
PATIENCE = 60


class Trajectory(NamedTuple):
    """One episode: its return, and the network's input, the mask and the action at each step."""

    total: float
    inputs: Array
    masks: NDArray[np.bool_]
    actions: NDArray[np.intp]


def learn(envs: VectorEnv[Any, Any, Any], board: Scoreboard, seed: int, clock: int) -> None:
    """Train until the scoreboard's budget is spent, and report each round to it.

    `clock` is the number of steps in an episode, or 0 if observations do not show the steps left.
    """
    rng = np.random.default_rng(seed % 2**63)
    observed, actions = flatdim(envs.single_observation_space), flatdim(envs.single_action_space)
    while not board.over:
        trainer = _Trainer(_initial_policy(observed, actions, min(clock, MAX_CLOCK), rng))
        kept: list[Trajectory] = []
        best_return, stale = -np.inf, 0
        length = clock or 20
        while stale < PATIENCE and not board.over:
            batch = list(_play(envs, trainer.policy, RANDOM_MOVES / length, rng, board))
            ranked = sorted(batch + kept, key=lambda trajectory: -trajectory.total)
            trainer.imitate(ranked[: max(2, round(ELITE_FRACTION * len(batch)))])
            # Without a clock the opponent may be random, and a lucky episode would stay for ever.
            kept = ranked[: round(CARRIED_FRACTION * len(batch))] if clock else []
            if ranked[0].total > best_return:
                best_return, stale = ranked[0].total, 0
            else:
                stale += 1
            board.round((trajectory.total for trajectory in batch), trainer.policy)


def _initial_policy(observed: int, actions: int, clock: int, rng: np.random.Generator) -> Policy:
    """Build a policy with a random hidden layer, whose actions are all equally likely."""
    weights = rng.normal(0, 1 / np.sqrt(max(1, observed / 4)), (observed + clock, HIDDEN_UNITS))
    hidden = weights, np.zeros(HIDDEN_UNITS)
    output = np.zeros((HIDDEN_UNITS, actions)), np.zeros(actions)
    return Policy([hidden, output], clock)


def _masked_softmax(scores: Array, masks: NDArray[np.bool_]) -> Array:
    """Turn each row of scores into probabilities over the allowed actions."""
    scores = np.where(masks, scores, -np.inf)
    weights: Array = np.exp(scores - scores.max(axis=1, keepdims=True))
    return weights / weights.sum(axis=1, keepdims=True)  # type: ignore[no-any-return]


def _play(
    envs: VectorEnv[Any, Any, Any],
    policy: Policy,
    epsilon: float,
    rng: np.random.Generator,
    board: Scoreboard,
) -> Iterator[Trajectory]:
    """Sample one episode in each copy of the environment, and report the best to the scoreboard.

    With probability `epsilon`, a step ignores the policy and takes a uniformly random action.
    """
    seed = int(rng.integers(2**31))
    observations, info = envs.reset(seed=seed)
    totals, lengths = np.zeros(envs.num_envs), np.zeros(envs.num_envs, int)
    playing = np.ones(envs.num_envs, bool)
    steps = []
    while playing.any():
        inputs, masks = policy.inputs(observations), info["action_mask"].astype(bool)
        explores = rng.random((envs.num_envs, 1)) < epsilon
        scores = np.where(explores, 0, policy.activations(inputs)[-1])
        # The argmax of the scores plus Gumbel noise is a sample from their softmax.
        actions = np.argmax(np.where(masks, scores + rng.gumbel(size=scores.shape), -np.inf), 1)
        steps.append((inputs, masks, actions))
        observations, rewards, done, _, info = envs.step(actions)
        totals[playing] += rewards[playing]
        lengths[playing] += 1
        playing &= ~done
    inputs, masks, actions = (np.stack(column, axis=1) for column in zip(*steps, strict=True))
    best = int(totals.argmax())
    if totals[best] > board.best:
        board.replay(actions[best, : lengths[best]], seed + best)
    for copy, length in enumerate(lengths):
        yield Trajectory(
            totals[copy], inputs[copy, :length], masks[copy, :length], actions[copy, :length]
        )


class _Trainer:
    """Maximizes the log-likelihood of the elite's actions, with the Adam optimizer."""

    def __init__(self, policy: Policy) -> None:
        self.policy, self.steps = policy, 0
        # Adam's running means of the gradient and of its square, for each array of parameters.
        self.first_moments = [np.zeros_like(part) for part in self._parameters()]
        self.second_moments = [np.zeros_like(part) for part in self._parameters()]

    def _parameters(self) -> list[Array]:
        """Return the weights and the bias of each layer, in one flat list."""
        return [part for layer in self.policy.layers for part in layer]

    def imitate(self, elite: list[Trajectory]) -> None:
        """Take a few gradient steps on the cross-entropy loss, by backpropagation."""
        inputs = np.concatenate([trajectory.inputs for trajectory in elite])
        masks = np.concatenate([trajectory.masks for trajectory in elite])
        actions = np.concatenate([trajectory.actions for trajectory in elite])
        for _ in range(GRADIENT_STEPS):
            *values, scores = self.policy.activations(inputs)
            error = _masked_softmax(scores, masks)
            error[np.arange(len(actions)), actions] -= 1
            gradients: list[Array] = []
            for value, (weights, _) in zip(values[::-1], self.policy.layers[::-1], strict=True):
                gradients = [value.T @ error / len(actions), error.mean(axis=0), *gradients]
                if value is not inputs:
                    error = (error @ weights.T) * (1 - value**2)  # The derivative of tanh.
            self._descend(gradients)

    def _descend(self, gradients: list[Array]) -> None:
        """Replace the policy by the result of one step of Adam."""
        self.steps += 1
        parts = self._parameters()
        for i, gradient in enumerate(gradients):
            self.first_moments[i] = 0.9 * self.first_moments[i] + 0.1 * gradient
            self.second_moments[i] = 0.99 * self.second_moments[i] + 0.01 * gradient**2
            mean = self.first_moments[i] / (1 - 0.9**self.steps)
            square = self.second_moments[i] / (1 - 0.99**self.steps)
            parts[i] = parts[i] - LEARNING_RATE * mean / (np.sqrt(square) + 1e-8)
        layers: list[Layer] = list(zip(parts[::2], parts[1::2], strict=True))
        self.policy = Policy(layers, self.policy.clock)

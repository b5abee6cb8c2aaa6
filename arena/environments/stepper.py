"""Stepping an environment's episodes, through a transition table where the game allows one.

A state of the table is an episode. For a randomized algorithm it holds the whole distribution.
"""

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

from arena.base.numbers import ONE
from arena.base.states import Shared
from arena.engine.episode import Episode, EpisodeConfig
from arena.engine.transitions import State, Transition, TransitionTable
from arena.environments.observations import nearest_allowed, observe
from arena.model.moves import Mask
from arena.model.seat import Observation

MAX_STATES = 60_000
# Storing a state costs about as much as four steps. A thrifty stepper stores this many states at
# once, and one more for every four steps that the table has saved.
_FREE_STATES = 8000
_STEPS_PER_STATE = 4


class Situation:
    """An episode, and what the agent sees of it."""

    def __init__(self, episode: Episode, blank: list[float]) -> None:
        self.episode = episode
        self._blank = blank

    @cached_property
    def observation(self) -> Observation:
        return observe(self.episode, self._blank)

    @cached_property
    def mask(self) -> Mask:
        return self.episode.moves.mask()


class Stepper(Shared):
    """Steps episodes by table lookup. An episode that leaves the table is played directly.

    The label of a transition is a pair: the request that the action completes or None, and whether
    the action was masked.

    Args:
        config: The episodes' configuration.
        blank: How many entries of an observation to leave for the optimum.
        capacity: The most states to store. With 0 there is no table.
        thrifty: Whether to let the table grow only while it saves time.
    """

    def __init__(
        self, config: EpisodeConfig, blank: int, capacity: int, thrifty: bool = False
    ) -> None:
        self.config = config
        self.capacity = capacity
        self._arguments = (config, blank, capacity, thrifty)
        self._blank = [0.0] * blank
        self._saved_steps = 0 if thrifty else math.inf
        self.table: TransitionTable[Situation] | None = None
        if capacity and config.moves.key() is not None and not config.adaptive:
            # A state may recur at any step, so the environment counts the steps, not the episode.
            endless = Episode(replace(config, horizon=2**62))
            table = TransitionTable(Situation(endless, self._blank), self._play_copy, _key)
            if table.start.number is not None:
                self.table = table

    def __reduce__(self) -> tuple[Any, ...]:
        return Stepper, self._arguments

    def start(self, seed: int) -> State[Situation]:
        """The first state of a new episode."""
        # Count every step as saved. `step` takes back those that have to be played.
        self._saved_steps += self.config.horizon
        return self.table.start if self.table else self.replayed(seed, ())

    def replayed(self, seed: int, actions: Iterable[int]) -> State[Situation]:
        """A state outside the table, whose episode has really played these actions."""
        episode = Episode(self.config, seed)
        for action in actions:
            episode.step(nearest_allowed(episode.moves.mask(), action))
        return State(Situation(episode, self._blank))

    def step(self, state: State[Situation], action: int) -> Transition[State[Situation]]:
        """Take an action. A state outside the table is used up by this."""
        self._saved_steps -= 1
        if self.table is None or state.number is None:
            after, cost, _, label = self._play(state.value.episode, state.value.mask, action)
            return Transition(State(after), cost, ONE, label)
        earned = _FREE_STATES + self._saved_steps / _STEPS_PER_STATE
        self.table.capacity = min(self.capacity, earned)
        return self.table.transitions(state, action)[0]

    def _play_copy(self, situation: Situation, action: int) -> list[Transition[Situation]]:
        return [self._play(situation.episode.clone(), situation.mask, action)]

    def _play(self, episode: Episode, mask: Mask, action: int) -> Transition[Situation]:
        cost_before = episode.cost
        requests_before = len(episode.requests)
        taken = nearest_allowed(mask, action)
        episode.step(taken)
        request = episode.requests[-1] if len(episode.requests) > requests_before else None
        label = (request, taken != action)
        return Transition(Situation(episode, self._blank), episode.cost - cost_before, ONE, label)


def _key(situation: Situation) -> Hashable | None:
    """Faults and sampled runs depend on the whole history, so they stay out of the table."""
    episode = situation.episode
    if episode.fault or not episode.exact:
        return None
    return episode.algorithm.key(), episode.moves.key()

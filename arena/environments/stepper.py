"""The transition table of an algorithm with finitely many states, filled in as it is played.

A state of a randomized algorithm is its whole distribution.
"""

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from arena.base.numbers import Number
from arena.base.states import Shared
from arena.engine.episode import Episode, EpisodeConfig
from arena.environments.observations import nearest_allowed, observe

MAX_STATES = 60_000
# Entering a state costs about as much as four steps. A thrifty table has these for free, and must
# earn the others by the steps that it saves.
_FREE_STATES, _STEPS_PER_STATE = 8000, 4


class State:
    """One with a `number` is in a table, and its episode is never played on."""

    __slots__ = ("episode", "mask", "number", "observation", "transitions")

    def __init__(self, episode: Episode, blank: list[float], number: int | None = None) -> None:
        self.episode, self.number = episode, number
        self.observation, self.mask = observe(episode, blank), episode.moves.mask()
        self.transitions: dict[int, Transition] = {}


class Transition(NamedTuple):
    state: State
    cost: Number
    request: Any  # None if the action completes none.
    masked: bool


class Table(Shared):
    """It holds at most `room` states. Past that, and with no room, episodes are simply played.

    Its observations leave `blank` entries for the optimum.
    """

    def __init__(self, config: EpisodeConfig, blank: int, room: int, thrifty: bool = False) -> None:
        self.config, self._made_from = config, (config, blank, room, thrifty)
        self._blank, self._saved = [0.0] * blank, 0 if thrifty else math.inf
        self.room = 0 if config.moves.key() is None or config.adaptive else room
        self.states: list[State] = []
        self._by_key: dict[Hashable, State] = {}
        if self.room:
            # A state may turn up at any step, so the environment keeps the horizon.
            first = self._enter(Episode(replace(config, horizon=2**62)))
            self.room *= first.number is not None

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, self._made_from

    def start(self, seed: int) -> State:
        self._saved += self.config.horizon
        return self.states[0] if self.room else self.replayed(seed, ())

    def replayed(self, seed: int, actions: Iterable[int]) -> State:
        """A state outside the table, whose episode has the true history."""
        episode = Episode(self.config, seed)
        for action in actions:
            episode.step(nearest_allowed(episode.moves.mask(), action))
        return State(episode, self._blank)

    def step(self, state: State, action: int) -> Transition:
        """Work out a transition that the state does not know yet."""
        self._saved -= 1
        kept = state.number is not None
        episode = state.episode.clone() if kept else state.episode
        cost, made, taken = episode.cost, len(episode.requests), nearest_allowed(state.mask, action)
        episode.step(taken)
        request = episode.requests[-1] if len(episode.requests) > made else None
        after = self._enter(episode) if kept else State(episode, self._blank)
        transition = Transition(after, episode.cost - cost, request, taken != action)
        if after.number is not None:
            state.transitions[action] = transition
        return transition

    def _enter(self, episode: Episode) -> State:
        if episode.fault or not episode.exact:
            return State(episode, self._blank)
        if known := self._by_key.get(key := (episode.algorithm.key(), episode.moves.key())):
            return known
        if len(self.states) >= min(self.room, _FREE_STATES + self._saved / _STEPS_PER_STATE):
            return State(episode, self._blank)
        self.states.append(state := State(episode, self._blank, len(self.states)))
        self._by_key[key] = state
        return state

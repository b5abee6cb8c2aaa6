"""The table of states and transitions that the expectation, environments and solver share.

A table starts with one state and grows on demand. Its user says what a state's value is, how an
event changes it, and which values count as the same state:

| user | value of a state | event |
|---|---|---|
| `engine.branches` | one game of the algorithm | a request, with each result of the coin |
| `environments.stepper` | an episode, with the algorithm's distribution | the agent's action |
| `adversaries.exact.game_graph` | a state of the first kind and a work function | a request |
"""

import math
from collections.abc import Callable, Hashable, Iterable
from typing import Any, Generic, NamedTuple, TypeVar

from arena.base.numbers import Number

T = TypeVar("T")


class State(Generic[T]):
    """A value, and the transitions from it that are known so far, by event.

    `number` is the state's index in its table, or None if the table did not store it.
    """

    __slots__ = ("number", "transitions", "value")

    def __init__(self, value: T, number: int | None = None) -> None:
        self.value = value
        self.number = number
        self.transitions: dict[Any, tuple[Transition[State[T]], ...]] = {}


class Transition(NamedTuple, Generic[T]):
    """One result of an event. `cost` is what the algorithm pays, and `label` is the user's own."""

    target: T
    cost: Number
    probability: Number
    label: Any


class TransitionTable(Generic[T]):
    """Numbers the states as they are reached, merges equal ones, and remembers each transition.

    Args:
        start: The value of the first state.
        step: Yields the transitions from a value on an event, with new values as their targets.
            Plain tuples will do. It must leave the given value unchanged.
        key: Values with equal keys are one state. A value whose key is None is not stored.
        capacity: The most states to store. Further states are returned without a number.
    """

    def __init__(
        self,
        start: T,
        step: Callable[[T, Any], Iterable[tuple[T, Number, Number, Any]]],
        key: Callable[[T], Hashable | None],
        capacity: float = math.inf,
    ) -> None:
        self._step = step
        self._key = key
        self.capacity = capacity
        self.states: list[State[T]] = []
        self._by_key: dict[Hashable, State[T]] = {}
        self.start = self._new_state(start, key(start))

    def transitions(self, state: State[T], event: Any) -> tuple[Transition[State[T]], ...]:
        """The transitions from a state on an event. They are remembered if all are stored."""
        known = state.transitions.get(event)
        if known is not None:
            return known
        found = []
        all_stored = True
        for value, cost, probability, label in self._step(state.value, event):
            key = self._key(value)
            target = self._by_key.get(key)
            if target is None:
                target = self._new_state(value, key)
                all_stored = all_stored and target.number is not None
            # This skips the constructor of the named tuple, which is slow.
            found.append(tuple.__new__(Transition, (target, cost, probability, label)))
        transitions = tuple(found)
        if all_stored:
            state.transitions[event] = transitions
        return transitions

    def path_to(self, goal: State[T]) -> list[Any]:
        """Events from the start to a state. They are fewest if the table grew breadth first."""
        parents: dict[State[T], tuple[State[T], Any]] = {}
        for state in self.states:
            if goal is self.start or goal in parents:
                break
            for event, transitions in state.transitions.items():
                for transition in transitions:
                    parents.setdefault(transition.target, (state, event))
        events = []
        while goal is not self.start:
            goal, event = parents[goal]
            events.append(event)
        return events[::-1]

    def clear(self) -> None:
        """Free the memory. States that a caller still holds can be stepped as before."""
        for state in self.states:
            state.transitions.clear()
        self.states = [self.start]
        self._by_key = {}

    def _new_state(self, value: T, key: Hashable | None) -> State[T]:
        if key is None or len(self.states) >= self.capacity:
            return State(value)
        state = self._by_key[key] = State(value, len(self.states))
        self.states.append(state)
        return state

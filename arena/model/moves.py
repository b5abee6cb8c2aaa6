"""The adversary's side of a problem: numbered actions that build requests, and observations."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import Number, pretty
from arena.base.states import shallow
from arena.model.events import Wait

# For each action, 1 if it is allowed and 0 if not.
Mask = NDArray[np.int8]
# The probability of each position of the algorithm, that is, each value of `Referee.position`.
Distribution = Mapping[Any, Number]

_MOST_LINES = 12
MAX_HORIZON = 10_000_000


class Follow(NamedTuple):
    """A move in a timed problem: wait until `margin` after the algorithm's next action."""

    margin: Number


class Opponent(Protocol):
    """What the adversary's moves may know of the algorithm that they play against."""

    def distribution(self) -> Distribution:
        """Return the probability of each position of the algorithm."""

    def next_action(self) -> Number | None:
        """Return the earliest time at which it may act if no request arrives, or None if never."""


class Moves(ABC):
    """The adversary's action space and observations in one episode. Each problem subclasses it.

    The actions are the integers 0 to `count - 1`. A request takes one action, or several if there
    are too many possible requests to number. The environments, the learners and the tree searches
    all make requests through this class.

    Keyword arguments of a subclass's `__init__` become options of the environment. Assign new
    values to attributes rather than mutating them, because `clone` makes a shallow copy.

    Args:
        setting: The setting of the episode.

    Attributes:
        usual_horizon: The default number of requests in an episode.
        prompt: Tells a human adversary what to type to make a request.
        count: The number of actions.
        steps_per_request: The number of actions that make up one request.
        stage: The number of actions taken so far towards the next request.
        setting: The setting of the episode.

    Examples:
        In ski rental, a request says whether the day has snow:

        >>> from arena.toolkit import Moves
        >>> class Weather(Moves):
        ...     count, usual_horizon, prompt = 2, 12, "snow or sun"
        ...     def choose(self, action):
        ...         return action == 1
        ...     def encode(self, request):
        ...         return [int(request)]
        ...     def observe(self, distribution, requests):
        ...         return [float(distribution.get("bought", 0))]
        ...     def render(self, distribution):
        ...         return f"bought with probability {distribution.get('bought', 0)}"
        ...     def parse(self, words):
        ...         return {"snow": words == ["snow"]}
        >>> moves = Weather(setting=None)
        >>> moves.mask().tolist(), moves.choose(1), moves.horizon(None)
        ([1, 1], True, 12)
    """

    usual_horizon: ClassVar[int]
    prompt: ClassVar[str]

    count: int
    steps_per_request = 1
    stage = 0

    def __init__(self, setting: Any) -> None:
        self.setting = setting

    def keep_to_tick(self, tick: Number) -> None:
        """Make all further arrivals and deadlines multiples of `tick`.

        Args:
            tick: The value of the option `tick`.

        Raises:
            InputError: If these moves cannot do that. By default they cannot.
        """
        raise InputError("the moves of this problem do not support the option `tick`")

    def horizon(self, requests: object) -> int:
        """Decide the length of an episode.

        Args:
            requests: The user's option `requests`, or None for the default.

        Returns:
            The number of requests in an episode.

        Raises:
            InputError: If `requests` is not an integer from 1 to 10 million.
        """
        if requests is None:
            return self.usual_horizon
        return Field(requests, "requests").whole(1, MAX_HORIZON)

    def allows(self, action: int) -> bool:
        """Say whether an action is allowed now. Override it together with `mask`.

        Args:
            action: An integer from 0 to `count - 1`.

        Returns:
            By default, `True`.
        """
        return True

    def mask(self) -> Mask:
        """Evaluate `allows` for every action.

        Returns:
            An array of `count` zeros and ones. It must contain a 1 until the episode ends.
        """
        return np.ones(self.count, np.int8)

    @abstractmethod
    def choose(self, action: int) -> Any:
        """Take an action.

        Args:
            action: An allowed action.

        Returns:
            The request that the action completes, or None if the request needs more actions. A
                timed problem may also return a `Wait` or a `Follow` to let time pass.
        """

    def follow(self, algorithm: Opponent, margin: Number) -> Wait | None:
        """Carry out a `Follow` that `choose` has returned. Only timed problems need this.

        Args:
            algorithm: The algorithm being played against.
            margin: How long to wait beyond the algorithm's next action.

        Returns:
            The `Wait` to pass to the algorithm, or None if no time passes.
        """
        raise NotImplementedError(f"{type(self).__name__} returns a Follow, so it must define this")

    @abstractmethod
    def encode(self, request: Any) -> list[int]:
        """Translate a request into actions. This is the inverse of `choose`.

        Args:
            request: The request to make next.

        Returns:
            The actions that make it, in order.
        """

    def record(self, request: Any) -> None:
        """Update the state for a request that is being made, whether by actions or directly.

        Args:
            request: The request.

        Raises:
            InputError: If the request is not possible now.
        """
        return

    @abstractmethod
    def observe(self, distribution: Distribution, requests: Sequence[Any]) -> list[float]:
        """Build the adversary's observation.

        Args:
            distribution: The probability of each value of `Referee.position`.
            requests: The requests so far.

        Returns:
            Numbers from 0 to 1. The list must have the same length at every step.
        """

    @abstractmethod
    def render(self, distribution: Distribution) -> str:
        """Describe the state of the game to a human adversary.

        Args:
            distribution: The probability of each value of `Referee.position`.

        Returns:
            One or more lines of text.
        """

    @abstractmethod
    def parse(self, words: list[Any]) -> dict[str, Any]:
        """Interpret a line that a human adversary has typed.

        Args:
            words: The words of the line.

        Returns:
            The JSON of a request, which `Setting.read_request` then validates.
        """

    def _expect(self, words: list[Any], count: int) -> list[Any]:
        """Return the words if there are `count` of them, and otherwise raise `InputError`."""
        if len(words) != count:
            raise InputError(f"type {self.prompt}")
        return words

    def key(self) -> Hashable | None:
        """Summarize the state, so that the game can be stored as a table of states and transitions.

        Returns:
            A hashable value that determines all later moves. The default, None, means that the game
                cannot be tabulated.
        """
        return None

    def clone(self) -> Self:
        """Copy the moves in the middle of an episode.

        Returns:
            A shallow copy.
        """
        return shallow(self)


def likely(distribution: Distribution, describe: Any) -> list[str]:
    """Return a line of text for each of the most probable positions, worded by `describe`."""
    ranked = sorted(distribution.items(), key=lambda item: -item[1])
    lines = []
    for position, probability in ranked[:_MOST_LINES]:
        line = describe(position)
        if probability != 1:
            line += f", with probability {pretty(probability)}"
        lines.append(line)
    if len(ranked) > _MOST_LINES:
        lines.append(f"and {len(ranked) - _MOST_LINES} less likely")
    return lines

"""The two sides of an algorithm's world: the view it acts through, and its base class."""

from collections.abc import Hashable, Mapping
from typing import Any, ClassVar, Protocol

from arena.base.watchdog import CALL_SECONDS
from arena.model.coin import Coin
from arena.model.distribution import RunDistribution


class ViewedGame(Protocol):
    """What a view needs of the run that it shows."""

    coin: Coin

    @property
    def referee(self) -> Any: ...

    def act(self, action: tuple[Any, ...]) -> None:
        """Pass an action of the algorithm to the referee."""

    def note(self, event: str, facts: dict[str, Any]) -> None:
        """Record a trace event."""


class View:
    """What an algorithm may know and do. It shows only the past."""

    _referee: Any

    def __init__(self, game: ViewedGame) -> None:
        self._game = game
        self._referee = game.referee

    @property
    def coin(self) -> Coin:
        """The only source of chance that the arena can replay and average over."""
        return self._game.coin

    def trace(self, event: str, /, **facts: Any) -> None:
        """Record an inner event for claims to check. The facts must not change afterwards."""
        self._game.note(event, facts)

    def _frozen(self, seen: object) -> Hashable:
        # An algorithm may keep its view. The game accounts for what lies behind it.
        return None


class Algorithm:
    """An online algorithm. Its parameters are the keyword arguments of `__init__`.

    Keep all state in attributes: the arena makes a new object for each run, and copies it to
    explore other futures.
    """

    designed_for: ClassVar[Mapping[str, Any]] = {}
    """Defaults for generated settings, such as {"metric": "uniform"}."""

    call_seconds: ClassVar[float] = CALL_SECONDS
    """A call that takes longer counts as a hang, and is cut off."""

    def start(self, view: Any) -> None:
        """Called once, before the first request. It may look, toss the coin and set timers."""

    def on_event(self, view: Any) -> None:
        """Called when there is something to react to. Each problem says when that is."""
        raise NotImplementedError(f"{type(self).__name__} must define on_event(self, view)")

    def _closed_form_distribution(self, setting: Any) -> RunDistribution | None:
        """A closed form of the algorithm's distribution, used in place of following the coin.

        Only the class that defines it is believed: a subclass may behave differently.
        """
        return None

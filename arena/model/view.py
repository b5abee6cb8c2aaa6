"""The base class of online algorithms, and the view through which they observe and act."""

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
    """An algorithm's interface to a run: what it may know, and what it may do.

    The arena passes a view to each call of an algorithm. It never reveals future requests. Each
    problem subclasses it, with properties that read from `self._referee` and with actions that call
    `self._game.act`.

    Args:
        game: The run in progress. Only the arena creates views.

    Examples:
        >>> from arena.toolkit import View
        >>> class SkiView(View):
        ...     @property
        ...     def price(self):
        ...         return self._referee.setting.price
        ...     def buy(self):
        ...         self._game.act(("buy",))
    """

    _referee: Any

    def __init__(self, game: ViewedGame) -> None:
        self._game = game
        self._referee = game.referee

    @property
    def coin(self) -> Coin:
        """The source of randomness, with exact probabilities."""
        return self._game.coin

    def trace(self, event: str, /, **facts: Any) -> None:
        """Record an internal event of the algorithm, such as the start of a phase.

        Claims can check these events, and the fuzzer favours inputs that reach new ones. They have
        no effect on the cost.

        Args:
            event: The name of the event.
            **facts: Values to record with it. They are not copied, so do not mutate them later.
        """
        self._game.note(event, facts)

    def _frozen(self, seen: object) -> Hashable:
        # An algorithm may keep its view. The game's own key covers the state behind it.
        return None


class Algorithm:
    """An online algorithm. Its parameters are the keyword arguments of `__init__`.

    Subclass the `Algorithm` of a problem, such as `arena.problems.k_server.Algorithm`, and define
    `on_event`. Keep all state in attributes of `self`: the arena makes a new object for each run,
    and copies it to explore other futures. Take randomness from `view.coin`, or from `random`.

    Attributes:
        designed_for: Default options for generated settings, such as `{"metric": "uniform"}`. The
            user's options override them.
        call_seconds: The time limit for one call. A call that takes longer is interrupted, and
            reported as a hang.

    Examples:
        >>> import arena
        >>> from arena.problems import k_server
        >>> class Nearest(k_server.Algorithm):
        ...     def on_event(self, view):
        ...         at = view.request.at
        ...         if not view.covers(at):
        ...             view.move(min(view.servers, key=lambda point: view.dist(point, at)), at)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "k-server",
        ...     "setting": {"metric": {"kind": "line", "points": [0, 1, 3]}, "servers": [0, 2]},
        ...     "requests": [{"at": 1}, {"at": 0}] * 4,
        ... })
        >>> result = arena.run(instance, Nearest)
        >>> print(result.alg, result.opt)
        8 2
    """

    designed_for: ClassVar[Mapping[str, Any]] = {}
    call_seconds: ClassVar[float] = CALL_SECONDS

    def start(self, view: Any) -> None:
        """Prepare for a run. It is called once, before the first request.

        It may read the view, toss the coin and set timers, but it may not act.

        Args:
            view: The problem's view.

        Raises:
            Unsupported: An algorithm raises this to refuse a setting on which it is not defined.
        """

    def on_event(self, view: Any) -> None:
        """React to an event, such as a request or a timer. Each problem says when it is called.

        Args:
            view: The problem's view, through which the algorithm observes and acts.
        """
        raise NotImplementedError(f"{type(self).__name__} must define on_event(self, view)")

    def _closed_form_distribution(self, setting: Any) -> RunDistribution | None:
        """Return the distribution of runs in closed form, to save enumerating the coin's outcomes.

        It is used only for the class that defines it, because a subclass may behave differently.
        """
        return None

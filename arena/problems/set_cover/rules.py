"""The rules of online set cover: the algorithm's view, its base class, and the referee."""

from typing import Self

from arena.model import view
from arena.model.referee import Action, Foul, Referee, check_index, plain
from arena.problems.set_cover.model import Request, Setting
from arena.toolkit.covering.tables import GrowingSet


class View(view.View):
    """What a set cover algorithm sees and does.

    Attributes:
        setting: The elements and the family of sets.
        request: The current request.
        bought: The numbers of the sets bought so far.
        coin: The source of randomness for a randomized algorithm.

    Examples:
        >>> import arena
        >>> from arena.problems.set_cover import Algorithm
        >>> class FirstSet(Algorithm):
        ...     def on_event(self, view):
        ...         if not view.covers(view.request.element):
        ...             view.buy(view.setting.holding[view.request.element][0])
        ...         assert view.bought == {0}
        >>> instance = arena.Instance.from_json({
        ...     "problem": "set-cover",
        ...     "setting": {"elements": 2, "sets": [{"cost": 3, "elements": [0, 1]}]},
        ...     "requests": [{"element": 0}, {"element": 1}],
        ... })
        >>> result = arena.run(instance, FirstSet)
        >>> print(result.alg, result.fault)
        3 None
    """

    _referee: "CoverReferee"

    @property
    def setting(self) -> Setting:
        """The elements and the family of sets."""
        return self._referee.setting

    @property
    def request(self) -> Request:
        """The current request, whose element must be covered."""
        return self._referee.request

    @property
    def bought(self) -> frozenset[int]:
        """The numbers of the sets bought so far."""
        return self._referee.position()

    def covers(self, element: int) -> bool:
        """Return whether an element is covered.

        Args:
            element: The number of the element.

        Returns:
            True if some bought set contains it.

        Raises:
            IndexError: If there is no such element.
        """
        return self._referee.covers(element)

    def buy(self, set: int) -> None:
        """Buy a set and pay its cost. Buying it again costs nothing.

        If there is no such set, the run ends with an "illegal action" fault.

        Args:
            set: The index of the set in `setting.sets`.
        """
        self._game.act(("buy", plain(set)))


class Algorithm(view.Algorithm):
    """The base class of algorithms for online set cover.

    Define `on_event(self, view)`, which receives a `View` and is called for each request, including
    repeated ones. When it returns, some bought set must contain the requested element.

    Examples:
        This algorithm buys the cheapest set that contains an uncovered element.

        >>> import arena
        >>> from arena.problems.set_cover import Algorithm
        >>> class Cheapest(Algorithm):
        ...     def on_event(self, view):
        ...         element, sets = view.request.element, view.setting.sets
        ...         if not view.covers(element):
        ...             view.buy(min(view.setting.holding[element], key=lambda s: sets[s].cost))
        >>> sets = [
        ...     {"cost": 2, "elements": [0]},
        ...     {"cost": 2, "elements": [1]},
        ...     {"cost": 3, "elements": [0, 1]},
        ... ]
        >>> instance = arena.Instance.from_json({
        ...     "problem": "set-cover",
        ...     "setting": {"elements": 2, "sets": sets},
        ...     "requests": [{"element": 0}, {"element": 1}],
        ... })
        >>> result = arena.run(instance, Cheapest)
        >>> print(result.alg, result.opt)
        4 3
    """


class CoverReferee(Referee):
    """Charges each set once, and checks that each requested element is covered."""

    view = View
    setting: Setting
    request: Request

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.bought: GrowingSet[int] = GrowingSet()
        self.started = False

    def arrive(self, request: Request) -> bool:
        self.request, self.started = request, True
        return True

    def apply(self, action: Action) -> None:
        if len(action) != 2 or action[0] != "buy":
            raise Foul(f"the only action is buy SET, not {action}")
        number = check_index(action[1], len(self.setting.sets), "set")
        if self.bought.add(number):
            self.cost += self.setting.sets[number].cost

    def covers(self, element: int) -> bool:
        return any(number in self.bought for number in self.setting.holding[element])

    def settle(self) -> None:
        if self.started and not self.covers(self.request.element):
            raise Foul(
                f"no bought set holds element {self.request.element}", "request never served"
            )

    def position(self) -> frozenset[int]:
        return self.bought.frozen()

    def clone(self) -> Self:
        twin = super().clone()
        twin.bought = self.bought.copy()
        return twin

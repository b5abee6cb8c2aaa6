"""The rules of facility location. A facility exists only at the instant when it opens."""

from collections.abc import Hashable, Sequence
from typing import Self

from arena.base.numbers import ZERO, Number
from arena.model import view
from arena.model.pending import Pending
from arena.model.referee import Action, Foul, check_index, plain
from arena.model.timed import TimedReferee, TimedView
from arena.problems.facility.model import Setting


class View(TimedView):
    """What a facility location algorithm sees and does. It is the argument of `on_event`.

    The methods `wake_at`, `wake_when`, `is_pending`, `is_due` and `gathered` are common to all
    problems with a clock, and are inherited from `TimedView`.

    Attributes:
        setting: The metric and the opening costs.
        facilities: The points with an open facility, each with the time when it last opened.
        now: The current time.
        pending: The requests that have arrived and are not yet served, oldest first. Each has an
            `id`, an arrival time `t`, a point `at`, a `delay` function and a `deadline`.
        arrived: The requests that have arrived since the previous call.
        coin: The source of randomness for a randomized algorithm.

    Examples:
        >>> import arena
        >>> from arena.problems.facility import Algorithm
        >>> class Demo(Algorithm):
        ...     def on_event(self, view):
        ...         (request,) = view.pending
        ...         assert (view.setting.price(0), view.dist(request.at, 0)) == (4, 3)
        ...         view.open(0)
        ...         assert view.facilities == {0: view.now}
        ...         view.connect(request, 0)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "facility",
        ...     "setting": {"metric": {"kind": "line", "points": [0, 3]}, "opening": 4},
        ...     "requests": [{"t": 1, "at": 1}],
        ... })
        >>> print(arena.run(instance, Demo).alg)
        7
    """

    _referee: "FacilityReferee"

    @property
    def setting(self) -> Setting:
        """The metric and the opening costs."""
        return self._referee.setting

    @property
    def facilities(self) -> dict[int, Number]:
        """The points to which requests can connect now, each with its last opening time."""
        return dict(self._referee.opened)

    def dist(self, a: int, b: int) -> Number:
        """Return the distance between two points.

        Args:
            a: A point.
            b: Another point, or the same one.

        Returns:
            The distance, as an exact number.
        """
        return self._referee.setting.metric.dist(a, b)

    def open(self, point: int) -> None:
        """Open a facility and pay its opening cost, even if one is already open there.

        Args:
            point: The point at which to open it.

        Raises:
            Foul: If no facility may open there. The run then ends with a fault.
        """
        self._game.act(("open", plain(point)))

    def connect(self, request: Pending | int, point: int) -> None:
        """Serve a pending request from an open facility, and pay the distance and the delay.

        Args:
            request: A pending request, or its `id`.
            point: A point that is in `facilities`.

        Raises:
            Foul: If the request is not pending, or no facility is open at the point. The run then
                ends with a fault.
        """
        self._game.act(("connect", plain(getattr(request, "id", request)), plain(point)))


class Algorithm(view.Algorithm):
    """The base class of algorithms for facility location with deadlines or delay.

    Subclass it and define `on_event(self, view)`. It is called with a `View` once for all arrivals
    of an instant, at each timer that it has set, and at each deadline of a pending request. A
    facility closes as soon as time advances, so connect requests at the instant when you open it.

    Examples:
        >>> import arena
        >>> from arena.problems.facility import Algorithm
        >>> class AtDeadline(Algorithm):
        ...     def on_event(self, view):
        ...         due = [request for request in view.pending if view.is_due(request)]
        ...         if due:
        ...             view.open(due[0].at)
        ...             for request in view.pending:
        ...                 view.connect(request, due[0].at)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "facility",
        ...     "setting": {"metric": {"kind": "line", "points": [0, 9]}, "opening": 4},
        ...     "requests": [{"t": 0, "at": 0, "deadline": 2}, {"t": 1, "at": 1, "deadline": 5}],
        ... })
        >>> result = arena.run(instance, AtDeadline)
        >>> print(result.alg, result.opt)
        13 8
    """


class FacilityReferee(TimedReferee):
    """Checks and charges openings and connections.

    `opened` maps each point with an open facility to the time of its last opening.
    """

    view = View
    setting: Setting

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.opened: dict[int, Number] = {}

    def advance(self, time: Number) -> None:
        self.close_before(time)
        super().advance(time)

    def close_before(self, time: Number) -> None:
        """Close all facilities if the clock is about to advance to `time`."""
        if self.opened and time > self.now:
            self.opened = {}

    def lateness(self, point: int) -> Number:
        """What a connection costs beyond its distance and the request's own waiting."""
        return ZERO

    def apply(self, action: Action) -> None:
        metric = self.setting.metric
        match action:
            case ("open", point):
                price = self.setting.price(check_index(point, metric.n, "point"))
                if price is None:
                    raise Foul(f"no facility may open at point {point}")
                self.cost += price
                self.opened[point] = self.now
            case ("connect", number, point):
                request = self.waiting(number)
                if check_index(point, metric.n, "point") not in self.opened:
                    raise Foul(
                        f"it connected request {number} to point {point}, where none is open"
                    )
                self.cost += metric.dist(request.at, point) + self.lateness(point)
                self.release(request)
            case _:
                raise Foul(f"the actions are open POINT and connect REQUEST POINT, not {action}")

    def key(self) -> Hashable:
        return super().key(), frozenset(self.opened.items())

    def clone(self) -> Self:
        twin = super().clone()
        twin.opened = dict(self.opened)
        return twin

    def describe_effect(self, action: Action, served: Sequence[int]) -> str:
        return ""  # The action itself names the requests that it serves.

    @staticmethod
    def describe(action: Action) -> str:
        if action[0] == "open":
            return f"open {action[1]}"
        return f"connect #{action[1]} to {action[2]}"

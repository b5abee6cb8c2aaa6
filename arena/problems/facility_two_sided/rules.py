"""The rules of two-sided facility location. Facilities stay open, and a point may open again."""

from collections.abc import Hashable
from typing import NamedTuple

from arena.base.numbers import Number
from arena.model import view
from arena.model.pending import Pending
from arena.problems.facility import rules
from arena.problems.facility_two_sided.model import Setting


class Position(NamedTuple):
    """What an adversary sees of a run: the pending requests and the open facilities."""

    pending: tuple[Pending, ...]
    facilities: tuple[tuple[int, Number], ...]  # Each point with the time of its last opening.


class View(rules.View):
    """What a two-sided facility location algorithm sees and does.

    It is the argument of `on_event`, and has the methods of `arena.problems.facility.View`:
    `open(point)`, `connect(request, point)` and `dist(a, b)`. Here a facility stays open, and
    `connect` also pays `setting.facility_waiting` times the time since the point last opened.

    The methods `wake_at`, `wake_when`, `is_pending`, `is_due` and `gathered` are common to all
    problems with a clock, and are inherited from `TimedView`.

    Attributes:
        setting: The metric, the opening costs and the rate of facility-side waiting.
        facilities: All points opened so far, each with the time when it last opened.
        now: The current time.
        pending: The requests that have arrived and are not yet connected, oldest first. Each has an
            `id`, an arrival time `t` and a point `at`.
        arrived: The requests that have arrived since the previous call.
        coin: The source of randomness for a randomized algorithm.

    Examples:
        >>> import arena
        >>> from arena.problems.facility_two_sided import Algorithm
        >>> class Demo(Algorithm):
        ...     def on_event(self, view):
        ...         if view.now == 1:
        ...             view.open(0)
        ...         assert view.facilities == {0: 1}  # It is still open at time 3.
        ...         view.connect(view.pending[0], 0)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "facility-two-sided",
        ...     "setting": {"metric": {"kind": "line", "points": [0]}, "opening": 4},
        ...     "requests": [{"t": 1, "at": 0}, {"t": 3, "at": 0}],
        ... })
        >>> print(arena.run(instance, Demo).alg)
        6
    """

    _referee: "TwoSidedReferee"

    @property
    def setting(self) -> Setting:
        """The metric, the opening costs and the rate of facility-side waiting."""
        return self._referee.setting


class Algorithm(view.Algorithm):
    """The base class of algorithms for facility location with two-sided delay.

    Subclass it and define `on_event(self, view)`. It is called with a `View` once for all arrivals
    of an instant, and at each timer that it has set. A connection uses the last opening at its
    point, and also pays for the time since then, so it can be worth opening a point again.

    Examples:
        >>> import arena
        >>> from arena.problems.facility_two_sided import Algorithm
        >>> class OpenOnce(Algorithm):
        ...     def on_event(self, view):
        ...         for request in view.pending:
        ...             if request.at not in view.facilities:
        ...                 view.open(request.at)
        ...             view.connect(request, request.at)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "facility-two-sided",
        ...     "setting": {"metric": {"kind": "line", "points": [0]}, "opening": 4},
        ...     "requests": [{"t": 0, "at": 0}, {"t": 10, "at": 0}],
        ... })
        >>> result = arena.run(instance, OpenOnce)
        >>> print(result.alg, result.opt)
        14 8
    """


class TwoSidedReferee(rules.FacilityReferee):
    """Never closes a facility, and charges each connection for the facility's waiting."""

    view = View
    setting: Setting

    def close_before(self, time: Number) -> None:
        return

    def lateness(self, point: int) -> Number:
        return self.setting.facility_waiting * (self.now - self.opened[point])

    def position(self) -> Hashable:
        return Position(tuple(self.pending.values()), tuple(sorted(self.opened.items())))

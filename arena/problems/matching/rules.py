"""The rules of matching with delays."""

from collections.abc import Sequence

from arena.base.numbers import Number
from arena.model import view
from arena.model.pending import Pending
from arena.model.referee import Action, Foul, plain
from arena.model.timed import TimedReferee, TimedView
from arena.problems.matching.model import Setting


class View(TimedView):
    """What a matching algorithm sees and does. It is the argument of `on_event`.

    The methods `wake_at`, `wake_when`, `is_pending`, `is_due` and `gathered` are common to all
    problems with a clock, and are inherited from `TimedView`.

    Attributes:
        setting: The metric.
        now: The current time.
        pending: The requests that have arrived and are not yet matched, oldest first. Each has an
            `id`, an arrival time `t` and a point `at`.
        arrived: The requests that have arrived since the previous call.
        coin: The source of randomness for a randomized algorithm.

    Examples:
        >>> import arena
        >>> from arena.problems.matching import Algorithm
        >>> class Demo(Algorithm):
        ...     def on_event(self, view):
        ...         if len(view.pending) == 2:
        ...             p, q = view.pending
        ...             assert (view.now, p.t, view.dist(p.at, q.at)) == (2, 0, 3)
        ...             view.match(p, q)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "matching",
        ...     "setting": {"metric": {"kind": "line", "points": [0, 3]}},
        ...     "requests": [{"t": 0, "at": 0}, {"t": 2, "at": 1}],
        ... })
        >>> print(arena.run(instance, Demo).alg)
        5
    """

    _referee: "MatchingReferee"

    @property
    def setting(self) -> Setting:
        """The setting, which holds the metric."""
        return self._referee.setting

    def dist(self, a: int, b: int) -> Number:
        """Return the distance between two points.

        Args:
            a: A point.
            b: Another point, or the same one.

        Returns:
            The distance, as an exact number.
        """
        return self._referee.setting.metric.dist(a, b)

    def match(self, p: Pending, q: Pending) -> None:
        """Match two pending requests now, and pay their distance and both waiting times.

        Args:
            p: A pending request.
            q: Another pending request.

        Raises:
            Foul: If one of them is not pending, or they are the same. The run then ends with a
                fault.
        """
        self._game.act(("match", plain(getattr(p, "id", p)), plain(getattr(q, "id", q))))


class Algorithm(view.Algorithm):
    """The base class of algorithms for matching with delays.

    Subclass it and define `on_event(self, view)`. It is called with a `View` once for all arrivals
    of an instant, and at each timer that `view.wake_at` has set. The algorithm is not told when the
    input ends, so it must set a timer if it leaves requests to be matched later.

    Examples:
        >>> import arena
        >>> from arena.problems.matching import Algorithm
        >>> class AtOnce(Algorithm):
        ...     def on_event(self, view):
        ...         while len(view.pending) >= 2:
        ...             view.match(view.pending[0], view.pending[1])
        >>> instance = arena.Instance.from_json({
        ...     "problem": "matching",
        ...     "setting": {"metric": {"kind": "line", "points": [0, 10]}},
        ...     "requests": [{"t": t, "at": at} for t in (0, 1) for at in (0, 1)],
        ... })
        >>> result = arena.run(instance, AtOnce)
        >>> print(result.alg, result.opt)
        20 2
    """


class MatchingReferee(TimedReferee):
    """Checks each match, and charges its distance and the waiting of both requests."""

    view = View
    setting: Setting

    def apply(self, action: Action) -> None:
        match action:
            case ("match", first, second):
                p, q = self.waiting(first), self.waiting(second)
            case _:
                raise Foul(f"the only action is match REQUEST REQUEST, not {action}")
        if p is q:
            raise Foul(f"it matched request {p.id} with itself")
        self.cost += self.setting.metric.dist(p.at, q.at)
        self.release(p)
        self.release(q)

    def describe_effect(self, action: Action, served: Sequence[int]) -> str:
        return ""  # The action itself names the requests that it serves.

    @staticmethod
    def describe(action: Action) -> str:
        return f"match #{action[1]} #{action[2]}"

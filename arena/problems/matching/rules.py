"""The rules of matching with delays."""

from collections.abc import Sequence

from arena.base.numbers import Number
from arena.model import view
from arena.model.pending import Pending
from arena.model.referee import Action, Foul, plain
from arena.model.timed import TimedReferee, TimedView
from arena.problems.matching.model import Setting


class View(TimedView):
    _referee: "MatchingReferee"

    @property
    def setting(self) -> Setting:
        return self._referee.setting

    def dist(self, a: int, b: int) -> Number:
        return self._referee.setting.metric.dist(a, b)

    def match(self, p: Pending, q: Pending) -> None:
        """Match two pending requests now. It costs their distance and the waiting of both."""
        self._game.act(("match", plain(getattr(p, "id", p)), plain(getattr(q, "id", q))))


class Algorithm(view.Algorithm):
    """`on_event` is called once for the arrivals of an instant, and at each timer."""


class MatchingReferee(TimedReferee):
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

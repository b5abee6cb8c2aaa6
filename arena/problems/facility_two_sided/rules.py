"""The rules of two-sided facility location. A facility stays, and its point may open again."""

from collections.abc import Hashable
from typing import NamedTuple

from arena.base.numbers import Number
from arena.model import view
from arena.model.pending import Pending
from arena.problems.facility import rules
from arena.problems.facility_two_sided.model import Setting


class Scene(NamedTuple):
    pending: tuple[Pending, ...]
    facilities: tuple[tuple[int, Number], ...]  # Each point with the time of its last opening.


class View(rules.View):
    _referee: "TwoSidedReferee"

    @property
    def setting(self) -> Setting:
        return self._referee.setting


class Algorithm(view.Algorithm):
    """`on_event` is called once for the arrivals of an instant, and at each timer.

    A connection uses the last opening at its point, and also pays for the time since then.
    """


class TwoSidedReferee(rules.FacilityReferee):
    view = View
    setting: Setting

    def close_before(self, time: Number) -> None:
        return

    def lateness(self, point: int) -> Number:
        return self.setting.facility_waiting * (self.now - self.opened[point])

    def position(self) -> Hashable:
        return Scene(tuple(self.pending.values()), tuple(sorted(self.opened.items())))

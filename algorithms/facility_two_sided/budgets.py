"""Facility location with two-sided delay (Bienkowski et al. 2022, Algorithm 1)."""

from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from arena.fields import Field
from arena.numbers import Number
from arena.problems import facility_two_sided
from arena.timed import Pending

View = facility_two_sided.View


class Budgets(facility_two_sided.Algorithm):
    """Each client's budget grows at rate `gamma`, and pays for its distance and then a facility.

    At the default it is 3.869-competitive (Theorem 1). At a tie, openings go first, by point, and
    then late connections, by client. O(sites * p log p) an event, with p pending.
    """

    def __init__(self, gamma: Any = "717/250") -> None:
        self.gamma = Field(gamma, "gamma").number(above=1)

    def on_event(self, view: View) -> None:
        while view.pending:
            opens, site = min(self.openings(view))
            late = min(self.late_connections(view), default=None)
            time = min(opens, late[0]) if late else opens
            if view.now < time:
                return view.wake_at(time)
            if late and late[0] < opens:
                view.connect(*late[1:])
                continue
            view.open(site)
            for client in view.pending:
                if self.gamma * (view.now - client.t) >= view.dist(client.at, site):
                    view.connect(client, site)

    def openings(self, view: View) -> Iterator[tuple[Number, int]]:
        """For each site, when the budgets beyond the distances will add up to its price."""
        clients = view.pending
        for site, price in view.setting.sites(client.at for client in clients).items():
            starts = sorted(
                client.t + view.dist(client.at, site) / self.gamma for client in clients
            )
            totals = enumerate(accumulate(starts), 1)
            yield min((price / self.gamma + total) / count for count, total in totals), site

    def late_connections(self, view: View) -> Iterator[tuple[Number, Pending, int]]:
        """When each budget will cover the distance to each open facility and the time since."""
        gamma, rate = self.gamma, view.setting.facility_waiting
        for site, opened in view.facilities.items():
            for client in view.pending:
                distance = view.dist(client.at, site)
                yield (gamma * client.t + distance - rate * opened) / (gamma - rate), client, site

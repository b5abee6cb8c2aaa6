"""Facility location with two-sided delay (Bienkowski et al. 2022, Algorithm 1)."""

from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from arena.base.fields import Field
from arena.base.numbers import Number
from arena.model.pending import Pending
from arena.problems import facility_two_sided

View = facility_two_sided.View


class Budgets(facility_two_sided.Algorithm):
    """Each client's budget grows at rate `gamma`, and pays for its distance and then a facility.

    At the default it is 3.869-competitive (Theorem 1). At a tie, openings go first, by point, and
    then late connections, by client. With p pending, an event and each action in it take
    O(sites * p log p) at worst, and about O(sites * p), as most sites are ruled out by one sum.
    """

    def __init__(self, gamma: Any = "717/250") -> None:
        self.gamma = Field(gamma, "gamma").number(above=1)

    def on_event(self, view: View) -> None:
        while view.pending:
            opens, site = self.next_opening(view)
            late = min(self.late_connections(view, opens), default=None)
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

    def next_opening(self, view: View) -> tuple[Number, int]:
        """When and where the budgets beyond the distances will first add up to a site's price."""
        clients, dist = view.pending, view.setting.metric.dist
        openings: list[tuple[Number, int]] = []
        budgets: list[tuple[Number, int]] = []  # At the time of the first opening found so far.
        for site, price in view.setting.sites(client.at for client in clients).items():
            offers = [budget - way for budget, at in budgets if budget >= (way := dist(at, site))]
            if openings and not (offers and sum(offers) >= price):
                continue
            starts = sorted(client.t + dist(client.at, site) / self.gamma for client in clients)
            totals = enumerate(accumulate(starts), 1)
            time = min((price / self.gamma + total) / count for count, total in totals)
            openings.append((time, site))
            budgets = [(self.gamma * (time - client.t), client.at) for client in clients]
        return min(openings)

    def late_connections(self, view: View, until: Number) -> Iterator[tuple[Number, Pending, int]]:
        """When each budget will cover the distance to each open facility and the time since.

        A facility is left out if it is too old for any budget to do so by the time `until`.
        """
        clients, gamma, rate = view.pending, self.gamma, view.setting.facility_waiting
        largest = gamma * (until - clients[0].t)
        for site, opened in view.facilities.items():
            for client in clients if rate * (until - opened) <= largest else ():
                distance = view.dist(client.at, site)
                yield (gamma * client.t + distance - rate * opened) / (gamma - rate), client, site

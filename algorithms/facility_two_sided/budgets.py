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

    A client offers each site the part of its budget that exceeds its distance to the site. A
    facility opens when the offers add up to its opening cost, and the clients whose budgets cover
    the distance connect to it. A client connects late, to a facility that opened earlier, as soon
    as its budget covers the distance and the facility's waiting cost. At a tie, openings go first,
    by point, and then late connections, by client.

    At the default `gamma` it is 3.869-competitive. With p pending clients, an event and each action
    in it take O(sites * p log p) time at worst, and usually about O(sites * p), as one sum rules
    out most sites.

    Args:
        gamma: The rate at which a budget grows with waiting time, an exact number above 1.

    References:
        Bienkowski et al. 2022, Algorithm 1 and Theorem 1.

    Examples:
        After 2 time units the budget pays for a facility of cost 4.

        >>> import arena
        >>> setting = {"metric": {"kind": "line", "points": [0]}, "opening": 4}
        >>> requests = [{"t": 0, "at": 0}]
        >>> params = {"gamma": 2}
        >>> data = {"problem": "facility-two-sided", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "budgets", params=params)
        >>> print(result.alg, result.opt)
        6 4
    """

    def __init__(self, gamma: Any = "717/250") -> None:
        self.gamma = Field(gamma, "gamma").number(above=1)

    def on_event(self, view: View) -> None:
        while view.pending:
            opens, site = self.next_opening(view)
            late = min(self.late_connections(view, opens), default=None)
            time = min(opens, late[0]) if late else opens
            if view.now < time:
                view.wake_at(time)
                return
            if late and late[0] < opens:
                _, client, old_site = late
                view.connect(client, old_site)
                continue
            view.open(site)
            for client in view.pending:
                if self.gamma * (view.now - client.t) >= view.dist(client.at, site):
                    view.connect(client, site)

    def next_opening(self, view: View) -> tuple[Number, int]:
        """Return when and where the clients' offers first add up to a site's opening cost."""
        clients, dist = view.pending, view.setting.metric.dist
        openings: list[tuple[Number, int]] = []
        # Each client's budget and point, at the time of the earliest opening found so far.
        budgets: list[tuple[Number, int]] = []
        for site, price in view.setting.sites(client.at for client in clients).items():
            offers = [
                budget - distance
                for budget, at in budgets
                if budget >= (distance := dist(at, site))
            ]
            if openings and not (offers and sum(offers) >= price):
                continue  # This site opens later than the earliest so far.
            # A client's offer grows from the time at which its budget reaches the site.
            starts = sorted(client.t + dist(client.at, site) / self.gamma for client in clients)
            totals = enumerate(accumulate(starts), 1)
            time = min((price / self.gamma + total) / count for count, total in totals)
            openings.append((time, site))
            budgets = [(self.gamma * (time - client.t), client.at) for client in clients]
        return min(openings)

    def late_connections(self, view: View, until: Number) -> Iterator[tuple[Number, Pending, int]]:
        """Yield the time, client and site of each possible late connection.

        The time is when the client's budget covers the distance and the facility's waiting cost. A
        facility is skipped if it is too old for any budget to cover that by the time `until`.
        """
        clients, gamma, rate = view.pending, self.gamma, view.setting.facility_waiting
        largest = gamma * (until - clients[0].t)
        for site, opened in view.facilities.items():
            if rate * (until - opened) > largest:
                continue
            for client in clients:
                distance = view.dist(client.at, site)
                yield (gamma * client.t + distance - rate * opened) / (gamma - rate), client, site

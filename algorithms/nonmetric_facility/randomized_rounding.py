"""The randomized algorithm of Alon et al., as section 2.1.2 of Schmidt 2021 outlines it.

The outline has no constants. The size of an update, the runs of the thresholds and the way to serve
a client that they miss are a reconstruction.
"""

from algorithms.nonmetric_facility.graph import rounded
from arena.base.numbers import ONE, ZERO, Number
from arena.problems import nonmetric_facility


class RandomizedRounding(nonmetric_facility.Algorithm):
    """Raise a fractional solution, and buy what passes the random threshold of its facility.

    With a clients so far, a threshold is a uniform number in (0, 1], drawn once, divided by
    ceil(log(a + 1)). The expected cost is O(log |F| log a) OPT. A client takes O(d log |F|) rounds
    of O(d) updates, with d its number of edges.
    """

    # The branches of the coin multiply with each facility.
    designed_for = {"facilities": 3}

    def start(self, view: nonmetric_facility.View) -> None:
        setting = view.setting
        self.graph = rounded(setting.opening, setting.clients, setting.edges)
        self.y = [ZERO if cost else ONE for cost in self.graph.opening.values()]
        # Each uniform number is revealed only as far as needed, so the coin has few branches.
        self.known = [(ZERO, ONE)] * len(self.y)
        self.active: set[int] = set()

    def on_event(self, view: nonmetric_facility.View) -> None:
        client = view.request.client
        if client in self.active:
            return
        self.active.add(client)
        x = self.serve_fractionally(client)
        view.trace("fractional", client=client, x=x, y={f: self.y[f] for f in x})
        boost = len(self.active).bit_length()
        for facility in x:
            if self.passes(view, facility, boost * self.y[facility]):
                view.open(facility)
            if self.passes(view, facility, boost * x[facility]):
                view.connect(client, facility)
        if not view.is_served(client):
            view.trace("missed", client=client)
            reach, opening = view.setting.reach[client], view.setting.opening
            facility = min(x, key=lambda f: opening[f] + reach[f])
            view.open(facility)
            view.connect(client, facility)

    def serve_fractionally(self, client: int) -> dict[int, Number]:
        """For each facility raise the smaller of x and y, until the smaller ones add up to 1."""
        y, opening = self.y, self.graph.opening
        distance = {f: self.graph.distance(client, f) for f in self.graph.reach[client]}
        x = {f: ZERO if distance[f] else ONE for f in distance}
        share = Number(1, len(y))
        while sum(min(x[f], y[f]) for f in x) < 1:
            cost = {f: distance[f] if x[f] < y[f] else opening[f] for f in x}
            # The cheapest variable doubles, so the number of rounds does not grow with the costs.
            step = min(cost.values())
            for f in x:
                if x[f] < y[f]:
                    x[f] += (x[f] + share) * step / cost[f]
                else:
                    y[f] += (y[f] + share) * step / cost[f]
        return x

    def passes(self, view: nonmetric_facility.View, facility: int, level: Number) -> bool:
        """Whether the facility's uniform number is at most this level."""
        low, high = self.known[facility]
        if not low < level < high:
            return level >= high
        passed = view.coin.flip((level - low) / (high - low))
        self.known[facility] = (low, level) if passed else (level, high)
        return passed

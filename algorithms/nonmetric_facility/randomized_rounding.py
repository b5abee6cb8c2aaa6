"""The randomized algorithm of Alon et al., as section 2.1.2 of Schmidt 2021 outlines it.

The outline has no constants. The size of an update, the distribution of the thresholds, and how to
serve a client that the rounding leaves unserved are a reconstruction.
"""

from algorithms.nonmetric_facility.graph import rounded
from arena.base.numbers import ONE, ZERO, Number
from arena.problems import nonmetric_facility


class RandomizedRounding(nonmetric_facility.Algorithm):
    """Raise a fractional solution, and buy what exceeds the random threshold of its facility.

    Let `a` be the number of clients so far. Each facility draws one uniform number in (0, 1], and
    its threshold is that number divided by ceil(log(a + 1)). A facility or an edge is bought when
    its fractional value reaches the threshold. A client that is still unserved takes its cheapest
    facility and edge.

    The expected cost is O(log |F| log a) OPT, with |F| facilities. A client with d edges takes
    O(d log |F|) rounds of O(d) updates.

    References:
        Alon et al., reconstructed from the outline in Schmidt 2021, section 2.1.2.

    Examples:
        Each of two facilities opens with probability 1/2, and one is opened if neither does.

        >>> import arena
        >>> setting = {"opening": [1, 1], "clients": 1, "edges": [[0, 0, 0], [0, 1, 0]]}
        >>> requests = [{"client": 0}]
        >>> data = {"problem": "nonmetric-facility", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "randomized-rounding")
        >>> print(result.alg, result.opt)
        5/4 1
    """

    # The number of random outcomes grows exponentially with the number of facilities.
    designed_for = {"facilities": 3}

    def start(self, view: nonmetric_facility.View) -> None:
        setting = view.setting
        self.graph = rounded(setting.opening, setting.clients, setting.edges)
        self.y = [ZERO if cost else ONE for cost in self.graph.opening.values()]
        # The interval known to contain each facility's uniform number. It is narrowed only when a
        # comparison needs it, which keeps the number of random outcomes small.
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
        """Raise min(x, y) of each facility until these add up to 1. Return the client's x."""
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
        """Return whether the facility's uniform number is at most `level`."""
        low, high = self.known[facility]
        if not low < level < high:
            return level >= high
        passed = view.coin.flip((level - low) / (high - low))
        self.known[facility] = (low, level) if passed else (level, high)
        return passed

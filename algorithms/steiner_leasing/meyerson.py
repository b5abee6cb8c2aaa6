"""Steiner tree leasing by a random tree and randomized parking permits (Meyerson 2005)."""

from algorithms.steiner_leasing.periods import ActiveLeases, Kind, usable_kinds
from arena.base.numbers import ONE, ZERO, Number
from arena.model.metrics.embedding import as_tree, embed
from arena.problems import steiner_leasing


class Meyerson(steiner_leasing.Algorithm):
    """Embed the metric in a tree, and on each edge round a fractional parking permit.

    Each edge between a request and the root is an instance of the parking permit problem: choosing
    leases so that one is valid whenever the edge is needed. Each is solved fractionally, and one
    random threshold rounds all of them.

    With L kinds of lease it is O(log L)-competitive in expectation on a line or a tree, and
    O(log L log n)-competitive on any other metric of n points. A request takes O(L log L) time for
    each edge on its path to the root.

    References:
        Meyerson 2005.

    Examples:
        One edge is needed at six consecutive times. The cost is the exact expectation.

        >>> import arena
        >>> leases = [{"duration": 1, "cost": 1}, {"duration": 8, "cost": 2}]
        >>> line = {"kind": "line", "points": [0, 1]}
        >>> setting = {"metric": line, "root": 0, "leases": leases, "model": "interval"}
        >>> requests = [{"t": t, "at": 1} for t in range(6)]
        >>> data = {"problem": "steiner-leasing", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "meyerson")
        >>> print(result.alg, result.opt)
        19/8 2
    """

    designed_for = {"metric": ("tree", "line")}

    def start(self, view: steiner_leasing.View) -> None:
        metric, root = view.setting.metric, view.setting.root
        if tree := as_tree(metric):
            self.tree, self.home = tree, (*range(metric.n), root)
        else:
            embedding = embed(metric, view.coin)
            self.tree, self.home = embedding.tree, embedding.home
        self.active = ActiveLeases(usable_kinds(view.setting, round_costs=True), root)
        self.permits: dict[int, FractionalPermit] = {}
        # The interval known to contain the uniform threshold that rounds all permits. It is
        # narrowed only when a comparison needs it.
        self.threshold = ZERO, ONE

    def on_event(self, view: steiner_leasing.View) -> None:
        kinds = self.active.kinds
        self.active.expire(view.now)
        for edge in self.tree.edges_between(view.request.at, view.setting.root):
            fractions = self.permits.setdefault(edge, FractionalPermit(kinds)).cover(view.now)
            # Add up the fractions from the longest lease down, until they reach the threshold.
            level, share = len(kinds) - 1, fractions[-1]
            while not self.threshold_is_below(view, share):
                level -= 1
                share += fractions[level]
            self.active.lease(view, self.home[edge], self.home[self.tree.parent[edge]], level)

    def threshold_is_below(self, view: steiner_leasing.View, share: Number) -> bool:
        """Return whether the random threshold is at most `share`."""
        low, high = self.threshold
        if low < share < high:
            below = view.coin.flip((share - low) / (high - low))
            self.threshold = (low, share) if below else (share, high)
        return self.threshold[1] <= share


class FractionalPermit:
    """A fractional solution of one parking permit problem, within O(log L) of the optimum.

    It holds the fraction bought of each kind of lease in that kind's current period.
    """

    def __init__(self, kinds: list[Kind]) -> None:
        self.kinds = kinds
        self.bought = [(ZERO, ZERO)] * len(kinds)  # A period's start, and its fraction.

    def cover(self, now: Number) -> list[Number]:
        """Raise the fractions until they add up to at least 1 at time `now`, and return them."""
        kinds, starts = self.kinds, [kind.start(now) for kind in self.kinds]
        # A fraction expires with its period.
        fractions = [
            x if old == new else ZERO for (old, x), new in zip(self.bought, starts, strict=True)
        ]
        # The cheapest kind is the unit of cost. If it is free, it is all that is ever bought.
        rates = [ONE, *(kinds[0].cost / kind.cost for kind in kinds[1:])]
        while sum(fractions) < 1:
            pairs = zip(fractions, rates, strict=True)
            fractions = [x + (x + Number(1, len(kinds))) * rate for x, rate in pairs]
        self.bought = list(zip(starts, fractions, strict=True))
        return fractions

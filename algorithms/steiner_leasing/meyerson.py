"""Steiner tree leasing by a random tree and randomized parking permits (Meyerson 2005)."""

from algorithms.steiner_leasing.periods import Kind, Ledger, usable_kinds
from arena.base.numbers import ONE, ZERO, Number
from arena.model.metrics.embedding import as_tree, embed
from arena.problems import steiner_leasing


class Meyerson(steiner_leasing.Algorithm):
    """Embed the metric in a tree, and on each edge round a fractional parking permit.

    It is O(log L)-competitive on a line or a tree, and O(log L log n) elsewhere, in expectation. A
    request takes O(L log L) for each edge on its way to the root.
    """

    designed_for = {"metric": ("tree", "line")}

    def start(self, view: steiner_leasing.View) -> None:
        metric, root = view.setting.metric, view.setting.root
        if tree := as_tree(metric):
            self.tree, self.home = tree, (*range(metric.n), root)
        else:
            embedding = embed(metric, view.coin)
            self.tree, self.home = embedding.tree, embedding.home
        self.ledger = Ledger(usable_kinds(view.setting, round_costs=True), root)
        self.permits: dict[int, FractionalPermit] = {}
        # One uniform threshold rounds all permits. It is drawn only as finely as it is needed.
        self.threshold = ZERO, ONE

    def on_event(self, view: steiner_leasing.View) -> None:
        kinds = self.ledger.kinds
        self.ledger.expire(view.now)
        for edge in self.tree.edges_between(view.request.at, view.setting.root):
            fractions = self.permits.setdefault(edge, FractionalPermit(kinds)).cover(view.now)
            level, share = len(kinds) - 1, fractions[-1]
            while not self.threshold_is_below(view, share):
                level -= 1
                share += fractions[level]
            self.ledger.lease(view, self.home[edge], self.home[self.tree.parent[edge]], level)

    def threshold_is_below(self, view: steiner_leasing.View, share: Number) -> bool:
        low, high = self.threshold
        if low < share < high:
            below = view.coin.flip((share - low) / (high - low))
            self.threshold = (low, share) if below else (share, high)
        return self.threshold[1] <= share


class FractionalPermit:
    """The fraction bought of each kind's current period. It pays O(log L) times the optimum."""

    def __init__(self, kinds: list[Kind]) -> None:
        self.kinds = kinds
        self.bought = [(ZERO, ZERO)] * len(kinds)  # A period's start, and its fraction.

    def cover(self, now: Number) -> list[Number]:
        """Raise the fractions until they add up to 1."""
        kinds, starts = self.kinds, [kind.start(now) for kind in self.kinds]
        fractions = [x * (old == new) for (old, x), new in zip(self.bought, starts, strict=True)]
        # The cheapest kind is the unit of cost. If it is free, it is all that is ever bought.
        rates = [ONE, *(kinds[0].cost / kind.cost for kind in kinds[1:])]
        while sum(fractions) < 1:
            pairs = zip(fractions, rates, strict=True)
            fractions = [x + (x + Number(1, len(kinds))) * rate for x, rate in pairs]
        self.bought = list(zip(starts, fractions, strict=True))
        return fractions

"""The adversary's moves in multilevel aggregation."""

from arena.model.moves import Mask
from arena.toolkit.waiting_moves import WaitingMoves


class AggregationMoves(WaitingMoves):
    """The usual moves for requests that wait, except that only leaves are requested."""

    def may_request(self, point: int) -> bool:
        return point < self.points and not self.setting.metric.children[point]

    def mask(self) -> Mask:
        mask = super().mask()
        if self.stage == 1:  # The point is chosen next, and no parent of an edge is a leaf.
            mask[[node for node, _, _ in self.setting.metric.edges]] = 0
        return mask

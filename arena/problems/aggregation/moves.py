"""The moves of a timed problem, with requests at leaves only."""

from arena.model.moves import Mask
from arena.toolkit.waiting_moves import WaitingMoves


class AggregationMoves(WaitingMoves):
    def may_request(self, point: int) -> bool:
        return point < self.points and not self.setting.metric.children[point]

    def mask(self) -> Mask:
        mask = super().mask()
        if self.stage == 1:
            mask[[node for node, _, _ in self.setting.metric.edges]] = 0
        return mask

"""An action is an element to request. Only the elements that lie in a set are counted."""

from arena.model.moves import Distribution, likely
from arena.problems.set_cover.model import Request, Setting
from arena.toolkit.covering.moves import OnceMoves


class ElementMoves(OnceMoves):
    prompt = "an element to request"
    field, make = "element", Request
    setting: Setting

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting, setting.holding.filled)

    def features(self, position: frozenset[int]) -> list[float]:
        """Which sets are bought, and which elements are not covered."""
        return [
            *(float(number in position) for number in range(len(self.setting.sets))),
            *(float(position.isdisjoint(row)) for row in self.setting.holding.filled.values()),
        ]

    def render(self, distribution: Distribution) -> str:
        def describe(bought: frozenset[int]) -> str:
            left = [e for e, row in self.setting.holding.filled.items() if bought.isdisjoint(row)]
            return f"bought sets {sorted(bought)}, uncovered elements {left}"

        return "\n".join(likely(distribution, describe))

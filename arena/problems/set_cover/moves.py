"""The adversary's moves in online set cover."""

from arena.model.moves import Distribution, likely
from arena.problems.set_cover.model import Request, Setting
from arena.toolkit.covering.moves import OnceMoves


class ElementMoves(OnceMoves):
    """Each action requests an element. Only elements that lie in some set get an action."""

    prompt = "an element to request"
    field, make = "element", Request
    setting: Setting

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting, setting.holding.filled)

    def features(self, position: frozenset[int]) -> list[float]:
        """Return which sets are bought, then which elements are not covered."""
        return [
            *(float(number in position) for number in range(len(self.setting.sets))),
            *(float(position.isdisjoint(row)) for row in self.setting.holding.filled.values()),
        ]

    def render(self, distribution: Distribution) -> str:
        def describe(bought: frozenset[int]) -> str:
            left = [e for e, row in self.setting.holding.filled.items() if bought.isdisjoint(row)]
            return f"bought sets {sorted(bought)}, uncovered elements {left}"

        return "\n".join(likely(distribution, describe))

"""The adversary's moves in non-metric facility location."""

from arena.base.numbers import ZERO
from arena.model.moves import Distribution, likely
from arena.problems.nonmetric_facility.model import Request, Setting
from arena.problems.nonmetric_facility.rules import Position
from arena.toolkit.covering.moves import OnceMoves


class ClientMoves(OnceMoves):
    """Each action requests a client. Only clients that have an edge get an action."""

    prompt = "a client to request"
    field, make = "client", Request
    setting: Setting

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting, setting.reach.filled)

    def features(self, position: Position) -> list[float]:
        """Return which facilities are open, then how much each client still needs.

        That is the least cost of serving the client now, as a fraction of its least cost at the
        start.
        """
        opened, connected = position
        opening = self.setting.opening
        values = [float(facility in opened) for facility in range(len(opening))]
        for client, reach in self.setting.reach.filled.items():
            whole = min(opening[f] + cost for f, cost in reach.items())
            left = min(
                (ZERO if f in opened else opening[f]) + (ZERO if (client, f) in connected else cost)
                for f, cost in reach.items()
            )
            values.append(float(left / whole) if left else 0.0)
        return values

    def render(self, distribution: Distribution) -> str:
        def describe(position: Position) -> str:
            opened, connected = position
            served = {client for client, facility in connected if facility in opened}
            return f"open facilities {sorted(opened)}, served clients {sorted(served)}"

        return "\n".join(likely(distribution, describe))

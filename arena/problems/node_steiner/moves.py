"""The adversary's moves in the node-weighted Steiner tree problem."""

from arena.base.errors import InputError
from arena.model.moves import Distribution, likely
from arena.problems.node_steiner.model import Request, Setting
from arena.toolkit.covering.moves import OnceMoves


class TerminalMoves(OnceMoves):
    """Action i requests node i. After the first request, only its component is allowed."""

    usual_horizon = 8
    prompt = "a node to request"
    field, make = "at", Request
    setting: Setting

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting, range(setting.n))

    def action(self, request: Request) -> int:
        if request.at not in self.possible:
            raise InputError(f"no path joins node {request.at} to the earlier terminals")
        return request.at

    def record(self, request: Request) -> None:
        if not self.requested:
            self.possible = frozenset(v for v in self.targets if self.setting.joins(v, request.at))
        super().record(request)

    def features(self, position: frozenset[int]) -> list[float]:
        """Return which nodes are bought."""
        return [float(node in position) for node in self.targets]

    def render(self, distribution: Distribution) -> str:
        lines = likely(distribution, lambda bought: f"bought nodes {sorted(bought)}")
        return "\n".join([f"terminals {sorted(self.requested)}", *lines])

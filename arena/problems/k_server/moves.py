"""The adversary's moves in the k-server problem."""

from collections.abc import Hashable, Sequence
from typing import Any

from arena.model.moves import Distribution, Moves, likely
from arena.problems.k_server.model import Request, Setting


class ServerMoves(Moves):
    """Action p requests point p.

    The observation gives, for each point, the probability that a server stands on it.
    """

    usual_horizon = 24
    prompt = "a point to request"

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.count = setting.metric.n

    def choose(self, action: int) -> Request:
        return Request(action)

    def encode(self, request: Request) -> list[int]:
        return [request.at]

    def observe(self, distribution: Distribution, requests: Sequence[Any]) -> list[float]:
        values = [0.0] * self.count
        for servers, chance in distribution.items():
            for point in set(servers):
                values[point] += float(chance)
        return values

    def key(self) -> Hashable:
        return ()

    def render(self, distribution: Distribution) -> str:
        return "\n".join(likely(distribution, lambda servers: f"servers on {list(servers)}"))

    def parse(self, words: list[Any]) -> dict[str, Any]:
        return {"at": self._expect(words, 1)[0]}

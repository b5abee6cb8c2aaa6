"""The input on which moving the nearest server is not competitive."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

from adversaries.base import Adversary, own_setting
from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO
from arena.engine.episode import Episode
from arena.model.metrics import Line
from arena.problems.k_server import Request, Setting


class GreedyTrap(Adversary):
    """Alternate between two nearby points on a line, while all servers but one are far away.

    The requests are at 0 and 1. One server starts at 1, and the others at `far`, `far` + 1 and so
    on. Greedy moves the near server back and forth and pays 1 for every request. OPT fetches a
    second server and pays `far` in total, so the ratio is `requests` / `far`, which is unbounded.
    This is the textbook example. By default k is 2, and there are 60 `requests`.

    Args:
        far: The position of the second server. It must be above 2.
    """

    def __init__(self, far: object = 3) -> None:
        self.far = Field(far, "far").number(above=2)

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options, "k", "requests")
        k = Field(options.get("k", 2), "k").whole(2, 1000)
        line = Line([ZERO, ONE, *(self.far + step for step in range(k - 1))])
        setting = Setting(line, tuple(range(1, k + 1)))
        return {"setting": setting, "requests": options.get("requests", 60)}

    def moves(self, episode: Episode) -> Iterator[Request]:
        return map(Request, cycle((0, 1)))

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
    """Alternate between 0 and 1 on a line, with one server at 1 and the others from `far` on.

    Greedy pays 1 for every request, and OPT `far` in all.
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

"""The lower bound for algorithms that are not clairvoyant (Azar et al. 2017, Theorem 25)."""

from collections.abc import Iterator
from typing import Any

from adversaries.base import Adversary, own_setting
from adversaries.lookahead import Lookahead
from adversaries.scripted.heavy_leaf import FIRST_LIGHT, star, urgent
from arena.base.fields import Field
from arena.base.numbers import ONE, Number
from arena.engine.episode import Episode
from arena.problems.service import Request


class LateDeadlines(Adversary):
    """Request all light leaves of a star, and make only those due that are not yet served.

    Let W be the weight. The star has a heavy leaf at distance W, and W^2 light leaves at distance
    1. Each phase requests every light leaf. In each of W steps, one unserved leaf falls due, and an
    urgent request then calls the server back to the heavy leaf. An algorithm that is not
    clairvoyant cannot see a deadline before it is due, so the adversary chooses each deadline by
    simulating the algorithm up to that time.

    A deterministic algorithm pays about 2W (W + 1) in a phase, and OPT about 4W. So the ratio tends
    to (W + 1)/2 or more (Azar et al. 2017, Theorem 25).

    Args:
        weight: The length W of the heavy leaf's edge, an integer from 1 to 32.
        phases: The number of phases, from 1 to 10,000.
    """

    picks_any_time = True

    def __init__(self, weight: object = 4, phases: object = 8) -> None:
        self.weight = Field(weight, "weight").whole(1, 32)
        self.phases = Field(phases, "phases").whole(1, 10_000)

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options)
        weight = self.weight
        setting = star(Number(weight), weight**2, clairvoyant=False)
        return {"setting": setting, "requests": self.phases * (weight**2 + weight + 1)}

    def moves(self, episode: Episode) -> Iterator[Request]:
        lookahead, weight = Lookahead(episode), self.weight
        end = Number(self.phases * (weight + 1))
        for start in map(Number, range(0, int(end), weight + 1)):
            light = [Request(start, FIRST_LIGHT + i, deadline=end) for i in range(weight**2)]
            calls = [urgent(start + step + ONE / 2) for step in range(weight + 1)]
            for step in range(1, weight + 1):
                game = lookahead.simulate([*light, *calls[:step]], until=start + step)
                first = len(episode.requests)
                unserved = [i for i in range(len(light)) if first + i in game.referee.pending]
                if unserved:
                    light[unserved[0]] = light[unserved[0]]._replace(deadline=start + step)
            yield from (*light, *calls)

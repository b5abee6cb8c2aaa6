"""What an agent sees of an episode."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from arena.base.errors import InputError
from arena.base.numbers import Number
from arena.engine.episode import Episode, EpisodeConfig
from arena.model.moves import Mask
from arena.model.seat import Observation
from arena.model.work_functions import Work, WorkFunctions

# The optimum is followed only while a step of it is cheap, and shown whole only if it is small.
_MAX_CELLS, _MAX_SHOWN = 50_000, 256


class RunningOptimum(WorkFunctions):
    """The optimum request by request, and what an agent sees of it."""

    def __init__(self, work: Work) -> None:
        super().__init__(work)
        self._seen: dict[int, Observation] = {}

    def seen(self, number: int) -> Observation:
        """What each request would add to OPT, and how far each configuration is above OPT."""
        if number not in self._seen:
            work, table = self.work, self.tables[number]
            amounts = [rise / work.unit for _, rise in self.after(number)]
            amounts += map(Number, table.tolist() if len(table) <= _MAX_SHOWN else ())
            usual = int(work.extras.max()) or 1
            self._seen[number] = np.array([float(x / (x + usual)) for x in amounts], np.float32)
        return self._seen[number]


def running_optimum(config: EpisodeConfig) -> RunningOptimum | None:
    search = config.factory.problem.search
    if search and search.work:
        with suppress(InputError):
            return RunningOptimum(search.work(config.setting, _MAX_CELLS))
    return None


def nearest_allowed(mask: Mask, action: int) -> int:
    """The action itself, or else the next allowed one, counting upwards and around."""
    flags = mask.tobytes()
    return flags.index(1, action if 1 in flags[action:] else 0)


def observe(episode: Episode, optimum: Sequence[float]) -> Observation:
    """The game, then the optimum, and last the share of the episode's steps that is left."""
    moves = episode.moves
    left = (episode.requests_left - moves.stage / moves.steps_per_request) / episode.config.horizon
    game = moves.observe(episode.distribution(), episode.requests)
    return np.array([*game, *optimum, left], np.float32)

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

# The work function is tracked only if one update touches at most this many cells.
_MAX_CELLS = 50_000
# Its values are part of the observation only if there are at most this many.
_MAX_SHOWN = 256


class RunningOptimum(WorkFunctions):
    """The work function after each request, and what an agent sees of it."""

    def __init__(self, work: Work) -> None:
        super().__init__(work)
        self._seen: dict[int, Observation] = {}

    def seen(self, number: int) -> Observation:
        """What each request would add to OPT, and how far each configuration is above OPT."""
        if number not in self._seen:
            work, table = self.work, self.tables[number]
            amounts = [rise / work.unit for _, rise in self.after(number)]
            if len(table) <= _MAX_SHOWN:
                amounts += map(Number, table.tolist())
            # x / (x + usual) squeezes any amount into the range from 0 to 1.
            usual = int(work.extras.max()) or 1
            self._seen[number] = np.array([float(x / (x + usual)) for x in amounts], np.float32)
        return self._seen[number]


def running_optimum(config: EpisodeConfig) -> RunningOptimum | None:
    """A tracker of OPT, or None if the problem has no work function or it is too large."""
    search = config.factory.problem.search
    if search and search.work:
        with suppress(InputError):
            return RunningOptimum(search.work(config.setting, _MAX_CELLS))
    return None


def nearest_allowed(mask: Mask, action: int) -> int:
    """The action itself, or else the next allowed one, wrapping around after the last."""
    flags = mask.tobytes()  # Searching bytes is much faster than NumPy on short arrays.
    found = flags.find(1, action)
    return found if found >= 0 else flags.index(1)


def observe(episode: Episode, optimum: Sequence[float]) -> Observation:
    """The observation: the game, then the optimum, then the share of steps that is left."""
    moves = episode.moves
    left = (episode.requests_left - moves.stage / moves.steps_per_request) / episode.config.horizon
    game = moves.observe(episode.distribution(), episode.requests)
    return np.array([*game, *optimum, left], np.float32)

"""The baseline for every problem."""

from collections.abc import Iterator

import numpy as np

from adversaries.base import Adversary
from arena.engine.episode import Episode
from arena.model.coin import Coin


class RandomMoves(Adversary):
    """Take a uniformly random allowed move."""

    def moves(self, episode: Episode) -> Iterator[int]:
        coin = Coin(f"adversary {episode.seed}")
        while True:
            allowed = np.flatnonzero(episode.moves.mask())
            yield int(allowed[coin.below(len(allowed))])

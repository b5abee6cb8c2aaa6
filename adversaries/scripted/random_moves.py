"""A baseline adversary that plays at random, for every problem."""

from collections.abc import Iterator

import numpy as np

from adversaries.base import Adversary
from arena.engine.episode import Episode
from arena.model.coin import Coin


class RandomMoves(Adversary):
    """Choose each move uniformly at random among those that are allowed."""

    def moves(self, episode: Episode) -> Iterator[int]:
        coin = Coin(f"adversary {episode.seed}")
        while True:
            allowed = np.flatnonzero(episode.moves.mask())
            yield int(allowed[coin.below(len(allowed))])

"""The greedy Hydra adversary (Schmidt 2021, section 5.2)."""

from collections.abc import Iterator

from adversaries.base import Adversary
from arena.engine.episode import Episode
from arena.problems import hydra


class Likeliest(Adversary):
    """Kill the node where the player is most likely to be.

    Ties go to the node with the lowest number. A deterministic player must move after every kill,
    and is made to visit every node (Schmidt 2021, section 5.2).
    """

    def moves(self, episode: Episode) -> Iterator[hydra.Request]:
        while True:
            chance = episode.distribution()
            yield hydra.Request(max(sorted(chance), key=chance.__getitem__))

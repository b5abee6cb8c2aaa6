"""Lets an adversary simulate what the algorithm would do next, without affecting the real run."""

from collections.abc import Iterable
from typing import Any

from arena.base.numbers import Number
from arena.engine.episode import Episode
from arena.model.coin import Coin
from arena.model.events import Signal, Wait


class Lookahead:
    """A private copy of the algorithm's run, on which an adversary can try out requests.

    The copy makes the same random choices as the real run only if the episode is adaptive.
    Otherwise it has a seed of its own, so that an oblivious adversary learns nothing about them.
    """

    def __init__(self, episode: Episode) -> None:
        config, self._episode = episode.config, episode
        coin = Coin(episode.seed if config.adaptive else f"rehearsal {episode.seed}")
        self._game = config.factory.game(config.setting, coin)
        self._game.step(Signal.START)

    def simulate(self, requests: Iterable[Any] = (), *, until: Number | None = None) -> Any:
        """Return a copy of the game, played on the episode's requests and then on `requests`.

        Args:
            requests: Hypothetical requests that follow those of the episode.
            until: The time just before which the simulation stops. By default the input ends, and
                the algorithm runs to completion.
        """
        for request in self._episode.requests[self._game.arrivals :]:
            self._game.step(request)
        future = self._game.clone()
        for event in (*requests, Signal.END if until is None else Wait(until)):
            future.step(event)
        return future

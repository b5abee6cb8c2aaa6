"""What the algorithm would do if no more requests came."""

from collections.abc import Iterable
from typing import Any

from arena.base.numbers import Number
from arena.engine.episode import Episode
from arena.model.coin import Coin
from arena.model.events import Signal, Wait


class Lookahead:
    """A run of the adversary's own. Its coin is the real one only if the adversary is adaptive."""

    def __init__(self, episode: Episode) -> None:
        config, self._episode = episode.config, episode
        coin = Coin(episode.seed if config.adaptive else f"rehearsal {episode.seed}")
        self._game = config.factory.game(config.setting, coin)
        self._game.step(Signal.START)

    def trying(self, requests: Iterable[Any] = (), *, until: Number | None = None) -> Any:
        """The run on the requests so far and these. It stops before `until`, or at its end."""
        for request in self._episode.requests[self._game.arrivals :]:
            self._game.step(request)
        future = self._game.clone()
        for event in (*requests, Signal.END if until is None else Wait(until)):
            future.step(event)
        return future

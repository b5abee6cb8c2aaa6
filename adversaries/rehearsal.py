"""What the algorithm would do if no more requests came."""

from arena.coin import Coin
from arena.episode import Episode
from arena.game import Game, Signal


class Rehearsal:
    """A run of the adversary's own. Its coin is the real one only if the adversary is adaptive."""

    def __init__(self, episode: Episode) -> None:
        stage, self._episode = episode.stage, episode
        coin = Coin(episode.seed if stage.adaptive else f"rehearsal {episode.seed}")
        self._game = stage.entrant.game(stage.setting, coin)
        self._game.step(Signal.START)

    def to_the_end(self) -> Game:
        """The run on the requests so far, at the moment when the last of them is served."""
        for request in self._episode.requests[self._game.arrivals :]:
            self._game.step(request)
        future = self._game.clone()
        future.step(Signal.END)
        return future

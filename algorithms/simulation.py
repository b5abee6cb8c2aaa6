"""Running a timed algorithm as a subroutine of another, with its own referee."""

from arena.engine.game import TimedGame
from arena.model.clairvoyance import revealed
from arena.model.coin import Coin
from arena.model.events import Signal
from arena.model.referee import Action, Referee
from arena.model.timed import TimedRequest, TimedView
from arena.model.view import Algorithm


class Simulation:
    """An inner game that gets the outer game's requests, with their ids, and shares its coin."""

    def __init__(self, name: str, referee: Referee, algorithm: Algorithm, coin: Coin) -> None:
        self.name = name
        self.game = TimedGame(referee, algorithm, coin)
        self.game.step(Signal.START)

    def catch_up(self, view: TimedView) -> list[Action]:
        """Run the inner algorithm up to the current time, and return its new actions.

        Also set a timer in the outer game for the inner algorithm's next timer.

        Raises:
            RuntimeError: If the inner algorithm has a fault.
        """
        game = self.game
        game.acts = []
        for request in view.arrived:
            game.step(TimedRequest(*revealed(request)[1:]))
        game.play_through(view.now)
        if game.fault:
            raise RuntimeError(f"{self.name}: {game.fault.kind}: {game.fault.cause}")
        if (wake := game.next_wake()) is not None:
            view.wake_at(wake)
        acts, game.acts = game.acts, None
        return [act.action for act in acts]

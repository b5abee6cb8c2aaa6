"""From the Hydra game to generalized k-server (Schmidt 2021, Theorem 5.2)."""

from algorithms.generalized_k_server.phase import Phase, first_phase
from arena.engine.factory import AlgorithmSpec, load_algorithm
from arena.engine.game import Game
from arena.model.events import Signal
from arena.problems import generalized_k_server, hydra
from arena.problems.hydra.rules import HydraReferee


class HydraReduction(generalized_k_server.Algorithm):
    """In each phase, stay in the configuration space that a Hydra player picks.

    If the player pays at most R on the k-factorial tree, this pays at most (R + 1)(OPT + 1).
    It is not lazy: it follows the player even when the request is covered already. A request
    takes the player's move, and O(k) for each node of the tree that the player looks at.
    """

    def __init__(self, player: AlgorithmSpec = "herc") -> None:
        self.player = load_algorithm("hydra", player)

    def start(self, view: generalized_k_server.View) -> None:
        self.begin_phase(view)

    def begin_phase(self, view: generalized_k_server.View) -> None:
        self.phase = first_phase(view.setting.k)
        self.game = Game(_PhaseReferee(self.phase), self.player.new(), view.coin)
        self.play(Signal.START)

    def on_event(self, view: generalized_k_server.View) -> None:
        at = view.request.at
        self.phase = self.phase.after(at)
        # Test before the player hears of it: the game never kills the last leaf.
        if not self.phase.is_alive(self.node) and self.phase.over:
            view.move(0, at[0])
            view.trace("end of phase")
            self.begin_phase(view)
        else:
            self.play(self.phase)
            for server, point in enumerate(self.phase.space(self.node)):
                if point is not None and view.servers[server] != point:
                    view.move(server, point)
        view.trace("spaces", phase=self.phase, node=self.node)

    @property
    def node(self) -> int:
        return self.game.referee.position()  # type: ignore[return-value]

    def play(self, event: Phase | Signal) -> None:
        self.game.step(event)
        if fault := self.game.fault:
            raise RuntimeError(f"the Hydra player {self.player.name}: {fault.kind}: {fault.cause}")


class _PhaseReferee(HydraReferee):
    """Takes all the kills of a request at once. In the game, the player's own node dies last."""

    def arrive(self, request: Phase) -> bool:  # type: ignore[override]
        self.board = request
        self.request = hydra.Request(self.node)
        return not request.is_alive(self.node)

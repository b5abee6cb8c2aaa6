"""From the Hydra game to generalized k-server (Schmidt 2021, Theorem 5.2)."""

from algorithms.generalized_k_server.phase import Phase, first_phase
from arena.engine.factory import AlgorithmSpec, load_algorithm
from arena.engine.game import Game
from arena.model.events import Signal
from arena.problems import generalized_k_server, hydra
from arena.problems.hydra.rules import HydraReferee


class HydraReduction(generalized_k_server.Algorithm):
    """In each phase, stay in the configuration space that a Hydra player picks.

    A configuration space fixes the positions of some servers and leaves the others free. It is
    alive while its fixed servers cover every request of the phase, and the phase ends when no space
    is alive. The spaces form the k-factorial tree, whose nodes at depth d have k - d children, and
    the player plays the Hydra game on that tree.

    If the player pays at most R on that tree, this pays at most (R + 1)(OPT + 1). It is not lazy:
    it follows the player even when the request is already covered. A request takes the time of the
    player's move, plus O(k) for each node that the player looks at.

    Args:
        player: The `hydra` algorithm to follow: a name, `"file.py:Class"` or a class.

    References:
        Schmidt 2021, Theorem 5.2.

    Examples:
        With the depth-first player, it first tries server 0 and then server 1.

        >>> import arena
        >>> setting = {"sizes": [2, 2], "start": [0, 0]}
        >>> requests = [{"at": [1, 1]}, {"at": [0, 1]}]
        >>> params = {"player": "dfs"}
        >>> data = {"problem": "generalized-k-server", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "hydra-reduction", params=params)
        >>> print(result.alg, result.opt)
        2 1
    """

    def __init__(self, player: AlgorithmSpec = "herc") -> None:
        self.player = load_algorithm("hydra", player)

    def start(self, view: generalized_k_server.View) -> None:
        self.begin_phase(view)

    def begin_phase(self, view: generalized_k_server.View) -> None:
        """Start a new Hydra game, with a fresh player at the root."""
        self.phase = first_phase(view.setting.k)
        self.game = Game(_PhaseReferee(self.phase), self.player.new(), view.coin)
        self.play(Signal.START)

    def on_event(self, view: generalized_k_server.View) -> None:
        at = view.request.at
        self.phase = self.phase.after(at)
        # Test for the end of the phase first, because a Hydra game never kills its last leaf.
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
        """The node on which the player stands."""
        return self.game.referee.position()  # type: ignore[return-value]

    def play(self, event: Phase | Signal) -> None:
        """Pass the new board or a signal to the Hydra game, and raise if the player has a fault."""
        self.game.step(event)
        if fault := self.game.fault:
            raise RuntimeError(f"the Hydra player {self.player.name}: {fault.kind}: {fault.cause}")


class _PhaseReferee(HydraReferee):
    """A Hydra referee that applies all the kills of one request at once.

    This equals a game in which the player's own node is killed last, so that it moves only once.
    """

    def arrive(self, request: Phase) -> bool:  # type: ignore[override]
        self.board = request
        self.request = hydra.Request(self.node)
        return not request.is_alive(self.node)

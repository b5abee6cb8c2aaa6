"""The environment in which the agent is the algorithm."""

import operator
from collections.abc import Iterator
from numbers import Integral
from typing import Any, Unpack

import gymnasium
import numpy as np
from numpy.typing import NDArray

from adversaries.learned.seats import seated
from adversaries.match import AdversarySpec, make_move, start_match
from arena.base.errors import InputError, quote
from arena.base.numbers import approximate
from arena.engine.evaluation import opt
from arena.engine.expectation import SAMPLES
from arena.engine.factory import load_algorithm
from arena.engine.game import Game
from arena.environments.observations import nearest_allowed
from arena.environments.rewards import figures
from arena.model.moves import Mask
from arena.model.seat import Observation
from arena.model.sizes import PlayOptions


def _as_told(algorithm: Any, observation: Observation, mask: Mask) -> int:
    """Note the question for the environment, and answer it with the agent's latest action."""
    algorithm.asked = observation, mask
    return nearest_allowed(mask, getattr(algorithm, "action", 0))


class OtherSeat(gymnasium.Env[Observation, np.int64]):
    """A Gymnasium environment in which the agent is the algorithm.

    The agent serves the requests of an adversary, which sees its moves.

    - **Actions:** one `Discrete` action whenever a move is needed. It is the node to go to in
      `hydra`, the point whose server moves in `k-server`, and the server in `generalized-k-server`.
      A masked action is replaced by the next allowed one.
    - **Observations:** a flat float32 `Box` from 0 to 1, of what an algorithm may know. It does not
      show how many requests are left.
    - **Rewards:** minus the cost of the move.
    - **End:** `terminated` after the adversary's last request.
    - **Info:** `action_mask` always. At the end `instance`, `alg`, `objective` and, if there is an
      optimum, `opt`, `lower`, `upper` and `ratio`.

    Args:
        problem: The name of a problem that has a seat for the algorithm.
        adversary: The adversary, in any form that `play` takes.
        **options: Sizes and the adversary's options, as for `play`.

    Raises:
        InputError: The problem has no seat for the algorithm, or an option is wrong.

    Examples:
        >>> from adversaries.learned import OtherSeat
        >>> env = OtherSeat("k-server", "cruel", k=2, requests=3)
        >>> observation, info = env.reset(seed=0)
        >>> observation, reward, terminated, truncated, info = env.step(0)
        >>> reward, terminated
        (-1.0, False)
    """

    metadata: dict[str, Any] = {"render_modes": []}

    def __init__(
        self, problem: str, adversary: AdversarySpec = "random", **options: Unpack[PlayOptions]
    ) -> None:
        self._factory = load_algorithm(problem, seated(problem, _as_told))
        self._adversary, self._options = adversary, options
        self._start_match(0)
        self._playing = False
        seat = self._algorithm(self._game).seat
        self.setting = self._episode.setting
        self.action_space = gymnasium.spaces.Discrete(seat.actions)
        self.observation_space = gymnasium.spaces.Box(0, 1, (seat.observed,), np.float32)
        self._idle = np.zeros(seat.observed, np.float32), np.ones(seat.actions, np.int8)
        self._asked = self._idle

    @staticmethod
    def _algorithm(game: Game) -> Any:
        return game.algorithm

    def _start_match(self, seed: int) -> None:
        match = start_match(self._factory, self._adversary, self._options, seed, True, SAMPLES)
        self._opponent, self._episode = match
        assert isinstance(self._episode.algorithm, Game)
        self._game = self._episode.algorithm
        self._moves: Iterator[Any] = self._opponent.moves(self._episode)
        self._move: Any = None
        self._actions: list[int] = []

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=seed)
        self._begin(int(self.np_random.integers(2**63)))
        return self._asked[0].copy(), {"action_mask": self._asked[1].copy()}

    def _begin(self, seed: int) -> None:
        self._start_match(seed)
        self._playing = True
        self._play_until_asked()

    def _play_until_asked(self) -> None:
        """Play the adversary's moves up to one that the agent must answer, found on a copy."""
        episode = self._episode
        while not episode.done and (move := next(self._moves, None)) is not None:
            request = (
                episode.moves.clone().choose(int(move)) if isinstance(move, Integral) else move
            )
            trial = self._game.clone()
            self._algorithm(trial).asked = None
            if request is not None:
                trial.step(request)
            if asked := self._algorithm(trial).asked:
                self._move, self._asked = move, asked
                return
            make_move(self._opponent, episode, move)
        self._move, self._asked = None, self._idle

    def step(self, action: np.int64 | int) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        if not self._playing:
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset() first")
        if not 0 <= (chosen := operator.index(action)) < len(self._asked[1]):
            raise InputError(f"action {quote(action)} is outside {self.action_space}")
        episode, before = self._episode, self._game.cost
        self._actions.append(chosen)
        if self._move is not None:  # An input may need no move at all.
            self._algorithm(self._game).action = chosen
            make_move(self._opponent, episode, self._move)
            self._play_until_asked()
        self._playing = self._move is not None
        info: dict[str, Any] = {"action_mask": self._asked[1].copy()}
        if not self._playing:
            instance = episode.instance()
            best = opt(instance) if instance.problem.solve else None
            info |= figures(episode.cost, -episode.cost, (best.lower, best.upper) if best else None)
            info["instance"] = instance.to_json()
        reward = approximate(before - self._game.cost)
        return self._asked[0].copy(), reward, not self._playing, False, info

    def action_masks(self) -> NDArray[np.bool_]:
        """The allowed actions, as sb3-contrib's MaskablePPO asks for them."""
        return self._asked[1].astype(bool)

    def __getstate__(self) -> dict[str, Any]:
        # An adversary in mid-play is a generator, so a copy plays the episode again.
        return {
            "made": (self._factory.problem.name, self._adversary, self._options),
            "played": (self._episode.seed, self._actions) if self._playing else None,
            "rng": self._np_random,
        }

    def __setstate__(self, saved: dict[str, Any]) -> None:
        problem, adversary, options = saved["made"]
        OtherSeat.__init__(self, problem, adversary, **options)
        self._np_random = saved["rng"]
        if saved["played"]:
            seed, actions = saved["played"]
            self._begin(seed)
            for action in actions:
                self.step(action)

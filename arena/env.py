"""One Gymnasium environment for every problem. The agent is the adversary."""

import operator
from collections.abc import Mapping
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from arena import registry
from arena.entrant import AlgorithmSpec, enter
from arena.episode import Episode, set_stage
from arena.errors import InputError, quote
from arena.evaluation import opt
from arena.expectation import SAMPLES
from arena.fields import Field
from arena.moves import Mask
from arena.numbers import ZERO, Number, approximate, ratio, text
from arena.problem import Problem

Observation = NDArray[np.float32]


class ArenaEnv(gymnasium.Env[Observation, np.int64]):
    """The agent makes the requests, and an online algorithm serves them.

    ## Actions
    One `Discrete` action a step; a compound request takes several. A masked action is replaced by
    the next allowed one, counting upwards and around.

    ## Observations
    A flat float32 `Box` from 0 to 1. The last entry is the share of the episode's steps left.

    ## Rewards
    - "ratio": ALG / OPT at the last step, or 1 + ALG if OPT is 0.
    - "excess": at each step, the change of ALG - c * OPT on the requests so far.
    - "cost": at each step, the change of ALG. It is the only one for a problem without OPT.

    ## End
    `terminated` after the last request, or at a fault of the algorithm, with reward 0.

    ## Info
    `action_mask` always, and `masked` after a step. At the end `instance`, and either `fault` or
    `alg`, `exact`, `adaptive` and, if there is an optimum, `opt`, `lower`, `upper` and `ratio`.
    """

    metadata: dict[str, Any] = {"render_modes": ["ansi"], "render_fps": 4}

    def __init__(
        self,
        problem: str | Problem,
        *,
        algorithm: AlgorithmSpec | None = None,
        params: Mapping[str, Any] | None = None,
        reward: str | None = None,
        c: Any = 1,
        adaptive: bool = False,
        samples: int = SAMPLES,
        render_mode: str | None = None,
        **options: Any,
    ) -> None:
        problem = registry.problem(problem)
        rewards = ("ratio", "excess", "cost") if problem.solve else ("cost",)
        self._reward = Field(reward or rewards[0], "reward").one_of(rewards)
        self._c = Field(c, "c").number(least=0)
        if render_mode is not None:
            Field(render_mode, "render_mode").one_of(self.metadata["render_modes"])
        self.render_mode = render_mode

        entrant = enter(problem, algorithm or problem.default_algorithm, params)
        self._stage = set_stage(entrant, options, adaptive=adaptive, samples=samples)
        self._episode = Episode(self._stage)
        if not self._stage.horizon:
            raise InputError("this setting leaves the adversary no move")
        self._playing = False
        self._objective = ZERO
        self.action_space = gymnasium.spaces.Discrete(self._stage.moves.count)
        self.observation_space = gymnasium.spaces.Box(0, 1, self._observe().shape, np.float32)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=seed)
        self._episode = Episode(self._stage, int(self.np_random.integers(2**63)))
        self._playing, self._objective = True, ZERO
        return self._observe(), {"action_mask": self._mask()}

    def step(self, action: np.int64 | int) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        if not self._playing:
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset() first")
        episode, chosen = self._episode, operator.index(action)
        if not 0 <= chosen < episode.moves.count:
            raise InputError(f"action {quote(action)} is outside {self.action_space}")
        masked = not episode.moves.allows(chosen)
        if masked:
            allowed = np.flatnonzero(episode.moves.mask())
            chosen = int(allowed[np.searchsorted(allowed, chosen) % len(allowed)])
        made = len(episode.requests)
        episode.step(chosen)

        info: dict[str, Any] = {"action_mask": self._mask(), "masked": masked}
        before = self._objective
        if episode.done:
            self._playing = False
            self._conclude(info)
        elif self._reward != "ratio" and len(episode.requests) > made:
            self._score_prefix()
        return self._observe(), approximate(self._objective - before), episode.done, False, info

    def action_masks(self) -> NDArray[np.bool_]:
        """The allowed actions, as sb3-contrib's MaskablePPO asks for them."""
        return self._mask().astype(bool)

    def render(self) -> Any:
        return self._episode.render() + "\n" if self.render_mode == "ansi" else None

    def _mask(self) -> Mask:
        if self._episode.done:
            # Libraries that sample from the last mask need an allowed action there too.
            return np.ones(self._episode.moves.count, np.int8)
        return self._episode.moves.mask()

    def _observe(self) -> Observation:
        episode, moves = self._episode, self._episode.moves
        left = episode.requests_left - moves.stage / moves.steps_per_request
        values = moves.observe(episode.distribution(), episode.requests)
        values.append(left / self._stage.horizon)
        return np.array(values, np.float32)

    def _score_prefix(self) -> None:
        """Judge the requests so far as if the input ended here, if it can."""
        episode = self._episode
        if episode.stage.entrant.problem.referee.timed:
            if episode.instance().with_requests(episode.requests) is None:
                return
            episode = episode.clone()
            episode.finish()
        if not episode.fault:
            needs_opt = self._reward == "excess"
            self._score(episode.cost, opt(episode.instance()).upper if needs_opt else ZERO)

    def _score(self, alg: Number, best: Number) -> None:
        if self._reward == "ratio":
            self._objective = alg / best if best else 1 + alg
        else:
            self._objective = alg - self._c * best if self._reward == "excess" else alg

    def _conclude(self, info: dict[str, Any]) -> None:
        episode = self._episode
        instance = episode.whole_instance()
        info["instance"] = instance.to_json()
        if episode.fault:
            info["fault"] = str(episode.fault)
            return
        info.update(alg=text(episode.cost), exact=episode.exact, adaptive=self._stage.adaptive)
        best = ZERO
        if instance.problem.solve:
            optimum = opt(instance)
            best = optimum.upper
            info.update(optimum.to_json())
            info["ratio"] = None if optimum.cost is None else text(ratio(episode.cost, best))
        self._score(episode.cost, best)


def environment_id(problem: str) -> str:
    return "arena/" + "".join(word.capitalize() for word in problem.split("-")) + "-v0"


def register_environment(problem: str) -> None:
    if environment_id(problem) not in gymnasium.registry:
        # The environment checks its own order of calls. Unwrapped, it is faster, and
        # `action_masks` is found on what `gymnasium.make` returns.
        gymnasium.register(
            environment_id(problem),
            entry_point="arena.env:ArenaEnv",
            kwargs={"problem": problem},
            order_enforce=False,
            disable_env_checker=True,
        )

"""One Gymnasium environment for every problem."""

import importlib.util
import operator
import warnings
from collections.abc import Mapping
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.numbers import ZERO, Number, approximate
from arena.engine.episode import Episode
from arena.engine.evaluation import HASH_SEED_ADVICE, depends_on_hash_seed, evaluate, opt, repeats
from arena.engine.expectation import SAMPLES
from arena.engine.factory import AlgorithmSpec, load_algorithm
from arena.environments.observations import RunningOptimum, running_optimum
from arena.environments.rewards import Reward, figures
from arena.environments.stepper import MAX_STATES, Stepper
from arena.io.configuration import configure_episode
from arena.model import registry
from arena.model.instance import Instance
from arena.model.problem import Problem
from arena.model.seat import Observation

_CAN_DRAW = importlib.util.find_spec("matplotlib") is not None
# The most values of work functions to keep from one episode to the next.
_MAX_VALUES = 2_000_000
# This many episodes of a user's algorithm are played twice, to see whether it repeats.
_CHECKED = 4


class ArenaEnv(gymnasium.Env[Observation, np.int64]):
    """The agent makes the requests, and an online algorithm serves them.

    ## Actions
    One `Discrete` action a step; a compound request takes several. A masked action is replaced by
    the next allowed one, counting upwards and around.

    ## Observations
    A flat float32 `Box` from 0 to 1. The last entry is the share of the episode's steps left.

    ## Rewards
    - "ratio": ALG / OPT at the last step, or 1 + ALG if OPT is 0.
    - "running-ratio": at each step, the change of that on the requests so far.
    - "excess": at each step, the change of ALG - c * OPT.
    - "cost": at each step, the change of ALG. It is the only one for a problem without OPT.

    ## End
    `terminated` after the last request, or at a fault of the algorithm, with reward 0.

    ## Info
    `action_mask` always, and `masked` after a step. At the end `instance`, and either `fault` or
    `alg`, `objective`, `exact`, `adaptive` and, with an optimum, `opt`, `lower`, `upper`, `ratio`.
    """

    metadata: dict[str, Any] = {
        "render_modes": ["ansi", "rgb_array"] if _CAN_DRAW else ["ansi"],
        "render_fps": 4,
    }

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
        self._reward = Reward.of(problem, reward, c)
        if render_mode == "rgb_array" and not _CAN_DRAW:
            raise InputError("render_mode: rgb_array needs the plot extra; install matplotlib")
        if render_mode is not None:
            Field(render_mode, "render_mode").one_of(self.metadata["render_modes"])
        self.render_mode = render_mode

        factory = load_algorithm(problem, algorithm or problem.default_algorithm, params)
        config = self._config = configure_episode(
            factory, options, adaptive=adaptive, samples=samples
        )
        if not config.horizon:
            raise InputError("this setting leaves the adversary no move")
        self._optimum = running_optimum(config)
        self._blank = len(self._optimum.seen(0)) if self._optimum else 0
        # Only the catalogue's algorithms are sure to act like their copies.
        capacity = MAX_STATES if factory.is_builtin else 0
        self._stepper = Stepper(config, self._blank, capacity, thrifty=True)
        self._unchecked = 0 if factory.is_builtin else _CHECKED
        self._unrepeatable = False
        self._steps = config.horizon * config.moves.steps_per_request
        self._empty = Instance(problem, config.setting, ()).to_json()
        self._begin(0)
        self._playing = False
        self.action_space = gymnasium.spaces.Discrete(config.moves.count)
        self.observation_space = gymnasium.spaces.Box(0, 1, self._observe().shape, np.float32)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=seed)
        self._begin(int(self.np_random.integers(2**63)))
        return self._observe(), {"action_mask": self._state.value.mask.copy()}

    def _begin(self, seed: int) -> None:
        self._seed = seed
        self._state = self._stepper.start(seed)
        self._playing = True
        self._actions: list[int] = []
        self._requests: list[Any] = []
        self._alg = self._opt = ZERO
        self._paid = 0.0  # The sum of the rewards so far.
        self._function = 0  # The number of the current work function.
        if self._optimum and self._optimum.size > _MAX_VALUES:
            self._optimum = RunningOptimum(self._optimum.work)

    def step(self, action: np.int64 | int) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        if not self._playing:
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset() first")
        chosen, before = operator.index(action), self._state
        if known := before.transitions.get(chosen):
            transition = known[0]
        elif 0 <= chosen < len(before.value.mask):
            transition = self._stepper.step(before, chosen)
        else:
            raise InputError(f"action {quote(action)} is outside {self.action_space}")
        state, cost, _, (request, masked) = transition
        self._state, self._alg = state, self._alg + cost
        self._actions.append(chosen)
        if request is not None:
            self._requests.append(request)
            if optimum := self._optimum:
                self._function, rise = optimum.after(self._function)[optimum.column[request]]
                self._opt += rise
        done = len(self._actions) == self._steps
        if state.number is None:
            self._restore_history()
            done = done or self._state.value.episode.fault is not None

        info: dict[str, Any] = {"action_mask": self._state.value.mask.copy(), "masked": masked}
        objective = None
        if done:
            self._playing = False
            objective = self._conclude(info)
        elif self._reward.dense and request is not None:
            objective = self._objective_so_far()
        paid = self._paid
        if objective is not None:
            self._paid = approximate(objective)
        return self._observe(), self._paid - paid, done, False, info

    def _restore_history(self) -> None:
        """Replay the actions after a fault or a switch to sampling, which need the true history."""
        episode = self._state.value.episode
        from_table = episode.config is not self._config
        if from_table and (episode.fault or not episode.exact):
            self._state = self._stepper.replayed(self._seed, self._actions)
            self._alg = self._state.value.episode.cost

    def action_masks(self) -> NDArray[np.bool_]:
        """The allowed actions, as sb3-contrib's MaskablePPO asks for them."""
        mask = self._state.value.mask
        return mask.astype(bool) if self._playing else np.ones(len(mask), bool)

    def render(self) -> Any:
        if self.render_mode == "rgb_array":
            from arena.reports.pictures.frame import frame

            return frame(self._episode())
        return self._episode().render() + "\n" if self.render_mode else None

    def _episode(self) -> Episode:
        """The current episode with its true history. One from the table may have another."""
        episode = self._state.value.episode
        if episode.config is self._config:
            return episode
        return self._stepper.replayed(self._seed, self._actions).value.episode

    def _observe(self) -> Observation:
        observation = self._state.value.observation.copy()
        if self._optimum:
            observation[-1 - self._blank : -1] = self._optimum.seen(self._function)
        observation[-1] = (self._steps - len(self._actions)) / self._steps
        return observation

    def _objective_so_far(self) -> Number | None:
        """The objective if the input ended here. None if it cannot end here."""
        if self._optimum or not self._config.factory.problem.solve:
            return self._reward.objective(self._alg, self._opt)
        problem, alg = self._config.factory.problem, self._alg
        instance = Instance(problem, self._config.setting, ()).with_requests(self._requests)
        if instance is None:
            return None
        if problem.referee.timed:
            ended = self._state.value.episode.clone()
            ended.finish()
            if ended.fault:
                return None
            alg = ended.cost
        return self._reward.objective(
            alg, ZERO if self._reward.kind == "cost" else opt(instance).upper
        )

    def _conclude(self, info: dict[str, Any]) -> Number | None:
        """Fill in the last `info`, and return the objective, or None after a fault."""
        # Libraries that sample from the last mask need an allowed action there too.
        info["action_mask"][:] = 1
        episode, problem = self._state.value.episode, self._config.factory.problem
        requests = episode.whole_instance().requests if episode.fault else self._requests
        info["instance"] = self._empty | {"requests": [request.to_json() for request in requests]}
        if episode.fault:
            info["fault"] = str(episode.fault)
            return None
        lower = upper = self._opt
        if problem.solve and not self._optimum:
            optimum = opt(Instance(problem, self._config.setting, tuple(requests)))
            lower, upper = optimum.lower, optimum.upper
        objective = self._reward.objective(self._alg, upper)
        info |= figures(self._alg, objective, (lower, upper) if problem.solve else None)
        info["exact"] = episode.exact and self._repeats()
        info["adaptive"] = self._config.adaptive
        return objective

    def _repeats(self) -> bool:
        """Whether the first few episodes showed no randomness or state from outside the game."""
        factory = self._config.factory
        if self._unchecked and not self._unrepeatable:
            self._unchecked -= 1
            instance = Instance(factory.problem, self._config.setting, tuple(self._requests))
            result = evaluate(instance, factory, with_opt=False, adaptive=True)
            if not repeats(result):
                self._unrepeatable = True
                warnings.warn(str(factory.unrepeatable()), stacklevel=2)
            elif depends_on_hash_seed(result):
                self._unrepeatable = True
                warnings.warn(f"{factory.name}: {HASH_SEED_ADVICE}", stacklevel=2)
        return not self._unrepeatable

    def __getstate__(self) -> dict[str, Any]:
        # A state in the table links to all the others, so it is rebuilt and not pickled.
        return self.__dict__ | {"_state": None}

    def __setstate__(self, saved: dict[str, Any]) -> None:
        self.__dict__.update(saved)
        self._state = self._stepper.replayed(self._seed, self._actions)

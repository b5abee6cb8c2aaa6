"""One Gymnasium environment for every problem."""

import importlib.util
import operator
import warnings
from collections.abc import Mapping
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from arena.base.errors import InputError, Unrepeatable, quote
from arena.base.fields import Field
from arena.base.numbers import ZERO, Number, approximate
from arena.engine.episode import Episode
from arena.engine.evaluation import evaluate, opt, repeats
from arena.engine.expectation import SAMPLES
from arena.engine.factory import AlgorithmSpec, load_algorithm
from arena.environments.observations import RunningOptimum, running_optimum
from arena.environments.rewards import Reward, figures
from arena.environments.stepper import MAX_STATES, Table
from arena.io.configuration import configure_episode
from arena.model import registry
from arena.model.instance import Instance
from arena.model.problem import Problem
from arena.model.seat import Observation

_CAN_DRAW = importlib.util.find_spec("matplotlib") is not None
# Values of work functions, beyond which they are forgotten at the start of an episode.
_MAX_VALUES = 2_000_000
# Of a user's algorithm, so many episodes are played again to see whether it repeats.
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
        "render_modes": ["ansi", *["rgb_array"] * _CAN_DRAW],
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
        self._table = Table(config, self._blank, MAX_STATES * factory.is_builtin, thrifty=True)
        self._unchecked, self._fickle = 0 if factory.is_builtin else _CHECKED, False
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
        return self._observe(), {"action_mask": self._state.mask.copy()}

    def _begin(self, seed: int) -> None:
        self._seed, self._state, self._playing = seed, self._table.start(seed), True
        self._actions: list[int] = []
        self._requests: list[Any] = []
        self._alg, self._opt, self._paid = ZERO, ZERO, 0.0
        self._function = 0
        if self._optimum and self._optimum.size > _MAX_VALUES:
            self._optimum = RunningOptimum(self._optimum.work)

    def step(self, action: np.int64 | int) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        if not self._playing:
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset() first")
        chosen, before = operator.index(action), self._state
        if (known := before.transitions.get(chosen)) is None:
            if not 0 <= chosen < len(before.mask):
                raise InputError(f"action {quote(action)} is outside {self.action_space}")
            known = self._table.step(before, chosen)
        state, cost, request, masked = known
        self._state, self._alg = state, self._alg + cost
        self._actions.append(chosen)
        if request is not None:
            self._requests.append(request)
            if optimum := self._optimum:
                self._function, rise = optimum.after(self._function)[optimum.column[request]]
                self._opt += rise
        done = len(self._actions) == self._steps
        if state.number is None:
            done |= self._leave_the_table()

        info: dict[str, Any] = {"action_mask": self._state.mask.copy(), "masked": masked}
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

    def _leave_the_table(self) -> bool:
        """Samples and faults depend on the true history. Say whether there is a fault."""
        episode = self._state.episode
        if episode.config is not self._config and (episode.fault or not episode.exact):
            self._state = self._table.replayed(self._seed, self._actions)
            self._alg = self._state.episode.cost
        return self._state.episode.fault is not None

    def action_masks(self) -> NDArray[np.bool_]:
        """The allowed actions, as sb3-contrib's MaskablePPO asks for them."""
        return np.asarray(self._state.mask | (not self._playing), bool)

    def render(self) -> Any:
        if self.render_mode == "rgb_array":
            from arena.reports.pictures.frame import frame

            return frame(self._episode())
        return self._episode().render() + "\n" if self.render_mode else None

    def _episode(self) -> Episode:
        episode = self._state.episode
        if episode.config is self._config:
            return episode
        return self._table.replayed(self._seed, self._actions).episode

    def _observe(self) -> Observation:
        observation = self._state.observation.copy()
        if self._optimum:
            observation[-1 - self._blank : -1] = self._optimum.seen(self._function)
        observation[-1] = (self._steps - len(self._actions)) / self._steps
        return observation

    def _objective_so_far(self) -> Number | None:
        """Judge the requests as if the input ended here, if it can."""
        if self._optimum or not self._config.factory.problem.solve:
            return self._reward.objective(self._alg, self._opt)
        problem, alg = self._config.factory.problem, self._alg
        if not (
            instance := Instance(problem, self._config.setting, ()).with_requests(self._requests)
        ):
            return None
        if problem.referee.timed:
            (ended := self._state.episode.clone()).finish()
            if ended.fault:
                return None
            alg = ended.cost
        return self._reward.objective(
            alg, ZERO if self._reward.kind == "cost" else opt(instance).upper
        )

    def _conclude(self, info: dict[str, Any]) -> Number | None:
        # Libraries that sample from the last mask need an allowed action there too.
        info["action_mask"][:] = 1
        episode, problem = self._state.episode, self._config.factory.problem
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
        info["exact"], info["adaptive"] = episode.exact and self._repeats(), self._config.adaptive
        return objective

    def _repeats(self) -> bool:
        """Whether the first few episodes showed no chance or state from outside the game."""
        factory = self._config.factory
        if self._unchecked and not self._fickle:
            self._unchecked -= 1
            instance = Instance(factory.problem, self._config.setting, tuple(self._requests))
            self._fickle = not repeats(evaluate(instance, factory, with_opt=False, adaptive=True))
            if self._fickle:
                warnings.warn(str(Unrepeatable.of(factory.name)), stacklevel=2)
        return not self._fickle

    def __getstate__(self) -> dict[str, Any]:
        # A state in the table leads to all the others.
        return self.__dict__ | {"_state": None}

    def __setstate__(self, saved: dict[str, Any]) -> None:
        self.__dict__.update(saved)
        self._state = self._table.replayed(self._seed, self._actions)

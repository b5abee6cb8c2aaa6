"""Training from start to end: an environment, a learner, and what comes of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import gymnasium
from gymnasium.vector import SyncVectorEnv, VectorEnv

from adversaries.learned import cross_entropy, ppo
from adversaries.learned.other_seat import OtherSeat
from adversaries.learned.scoreboard import Point, Scoreboard
from adversaries.learned.seats import as_algorithm
from adversaries.match import AdversarySpec
from adversaries.policies.policy import Policy
from adversaries.search.budget import Budget
from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.options import as_json, take
from arena.engine.evaluation import Result, evaluate, repeatable
from arena.engine.factory import AlgorithmFactory, AlgorithmSpec, load_algorithm
from arena.engine.worst_case import FaultFound
from arena.environments.ids import environment_id
from arena.environments.vector import FaultInTable, Outgrown
from arena.io.configuration import configure_episode
from arena.model.instance import Instance

LEARNERS = ("cross-entropy", "ppo")
# Episodes in a round of the cross-entropy method, in a native vector environment and otherwise.
_BATCH, _PLAIN_BATCH = 256, 96
_TRIALS = 4
_OF_THE_ENV = ("reward", "c", "adaptive", "samples")


@dataclass(frozen=True)
class Training:
    """`result` is the worst instance found or, for an algorithm, its game with the adversary."""

    result: Result
    policy: Policy | None  # None if the algorithm had a fault in the first round.
    curve: list[Point]
    interrupted: bool


def train(
    problem: str,
    algorithm: AlgorithmSpec | None = None,
    *,
    adversary: AdversarySpec | None = None,
    params: Mapping[str, Any] | None = None,
    learner: str = LEARNERS[0],
    seconds: float | None = None,
    episodes: int | None = None,
    seed: int = 0,
    **options: Any,
) -> Training:
    """Learn an adversary against `algorithm`, or else an algorithm against `adversary`.

    `options` are those of the environment. The default budget is 10 seconds.

    >>> print(train("k-server", "lru", k=2, requests=6, episodes=1000).result.ratio)
    2
    """
    setup = training_setup(problem, algorithm, adversary, params, learner, options)
    return run_training(setup, Budget(seconds, episodes, called="episodes"), seed)


@dataclass(frozen=True)
class TrainingSetup:
    """`opponent` is the algorithm to break, or None in the other seat. `about` goes in the file."""

    learner: str
    make_env: Callable[[], Any]
    make_vector: Callable[[], VectorEnv[Any, Any, Any]]
    opponent: AlgorithmFactory | None
    steps: int  # Of an episode, if they are known in advance.
    about: dict[str, Any]


def training_setup(
    problem: str,
    algorithm: AlgorithmSpec | None,
    adversary: AdversarySpec | None,
    params: Mapping[str, Any] | None,
    learner: str,
    options: dict[str, Any],
) -> TrainingSetup:
    Field(learner, "learner").one_of(LEARNERS)
    about = {"problem": problem, "against": as_json(algorithm or adversary), "learner": learner}
    make: Callable[[], Any]
    if adversary is not None and algorithm is None and not params:
        make = partial(OtherSeat, problem, adversary, **options)
        about |= {"seat": "algorithm", "options": {"setting": make().setting.to_json()}}
        return TrainingSetup(
            learner, make, lambda: SyncVectorEnv([make] * _PLAIN_BATCH), None, 0, about
        )
    if algorithm is None or adversary is not None:
        raise InputError("name either an algorithm to break, or an adversary to withstand")

    factory = load_algorithm(problem, algorithm, params)
    config = configure_episode(factory, {k: v for k, v in options.items() if k not in _OF_THE_ENV})
    usual = {**factory.algorithm.designed_for, **options}
    trained = as_json(take(usual, factory.problem.moves))
    trained |= {"requests": config.horizon, "setting": config.setting.to_json()}
    # A step's reward tells PPO which move mattered. The other learner only ranks episodes.
    dense = {"reward": "running-ratio"} if learner == "ppo" and factory.problem.solve else {}
    given = {"algorithm": algorithm, "params": params, **dense, **options}

    def make_env() -> Any:
        return _StopAtFault(gymnasium.make(environment_id(problem), **given), factory)

    def make_vector() -> VectorEnv[Any, Any, Any]:
        if config.moves.key() is not None:
            envs = gymnasium.make_vec(environment_id(problem), _BATCH, **given)
            if not isinstance(envs, SyncVectorEnv):
                return envs
        return SyncVectorEnv([make_env] * _PLAIN_BATCH)

    about |= {"seat": "adversary", "options": trained}
    steps = config.horizon * config.moves.steps_per_request
    return TrainingSetup(learner, make_env, make_vector, factory, steps, about)


class _StopAtFault(gymnasium.Wrapper[Any, Any, Any, Any]):
    """No return can outdo a fault, and after a hang the other copies would each hang too."""

    def __init__(self, env: gymnasium.Env[Any, Any], factory: AlgorithmFactory) -> None:
        super().__init__(env)
        self.factory = factory

    def step(self, action: Any) -> Any:
        outcome = self.env.step(action)
        if "fault" in outcome[-1]:
            raise FaultFound(Instance.from_json(outcome[-1]["instance"]), self.factory)
        return outcome


def run_training(
    setup: TrainingSetup,
    budget: Budget,
    seed: int,
    watch: Callable[[Scoreboard], None] = lambda _: None,
) -> Training:
    board = Scoreboard(setup.make_env(), budget, 1 if setup.opponent else _TRIALS, watch)
    factory, problem, instance = setup.opponent, setup.about["problem"], None
    try:
        if setup.learner == "ppo":
            ppo.learn(setup.make_env, board, seed)
        else:
            try:
                cross_entropy.learn(setup.make_vector(), board, seed, setup.steps)
            except Outgrown:
                plain = SyncVectorEnv([setup.make_env] * _PLAIN_BATCH)
                cross_entropy.learn(plain, board, seed, setup.steps)
    except (FaultFound, FaultInTable) as fault:
        instance = fault.instance

    about = setup.about | {"seed": seed, "curve": [point._asdict() for point in board.curve]}
    policy, info = board.policy and replace(board.policy, about=about), board.best_info
    if factory is None:
        assert policy
        factory, info = (
            load_algorithm(problem, as_algorithm(problem, policy)),
            board.play(policy, 0)[1],
        )
    instance = instance or Instance.from_json(info["instance"])
    result = repeatable(evaluate(instance, factory, seed=seed))
    return Training(result, policy or None, board.curve, budget.stopped)

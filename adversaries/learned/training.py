"""`train`: setting up an environment and a learner, and judging what was learned."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Unpack

import gymnasium
from gymnasium.vector import SyncVectorEnv, VectorEnv

from adversaries.learned import cross_entropy, ppo
from adversaries.learned.other_seat import OtherSeat
from adversaries.learned.scoreboard import Point, Scoreboard
from adversaries.learned.seats import as_algorithm
from adversaries.match import AdversarySpec
from adversaries.policies.policy import Policy
from adversaries.search.budget import FINISH_OVERTIME, Budget
from arena.base.display import Displayed, short_repr
from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.keywords import suggests_keywords
from arena.base.options import as_json, check_names, take
from arena.engine.evaluation import Result, evaluate, repeatable
from arena.engine.factory import AlgorithmFactory, AlgorithmSpec, load_algorithm
from arena.engine.worst_case import FaultFound
from arena.environments.ids import environment_id
from arena.environments.vector import FaultInTable, Outgrown
from arena.io.configuration import configure_episode, option_names
from arena.io.witness import witness_of
from arena.model import registry
from arena.model.instance import Instance
from arena.model.sizes import TrainOptions
from arena.reports.text import TextTable

LEARNERS = ("cross-entropy", "ppo")
# Episodes in a round of the cross-entropy method, in a native vector environment and otherwise.
_BATCH = 256
_PLAIN_BATCH = 96
# A learned algorithm is scored on this many games, since its adversary may be random.
_TRIALS = 4
_ROUNDS_SHOWN = 10
_ENVIRONMENT_OPTIONS = ("reward", "c", "adaptive", "samples")


@dataclass(frozen=True, repr=False)
class Training(Displayed):
    """What `train` learned.

    Attributes:
        result: For a learned adversary, the worst instance of any episode. For a learned
            algorithm, one game against the adversary.
        policy: The best policy. None if the algorithm broke the rules in the first round.
        curve: A record for each round, with the `episodes` and `seconds` so far, the round's `mean`
            return, and the returns of the `best` episode and the best `policy` so far.
        interrupted: Whether Ctrl-C ended the training early.

    Examples:
        >>> import arena
        >>> training = arena.train("k-server", "lru", k=2, requests=4, episodes=300)
        >>> print(training.result.ratio, training.curve[-1].best)
        2 2.0
    """

    result: Result
    policy: Policy | None
    curve: list[Point]
    interrupted: bool

    def __repr__(self) -> str:
        return short_repr(
            self,
            algorithm=self.result.factory.name,
            episodes=self.curve[-1].episodes if self.curve else 0,
            alg=self.result.alg,
            ratio=self.result.ratio,
            exact=None if self.result.exact else False,
            fault=self.result.fault.kind if self.result.fault else None,
        )

    def _witness(self) -> dict[str, Any]:
        return witness_of(self.result)

    def _display(self) -> list[Any]:
        # Counted from the end, so that the last round is always shown.
        stride = len(self.curve) // _ROUNDS_SHOWN + 1
        rows = [
            [f"{point.episodes:,}", f"{point.mean:.4g}", f"{point.best:.6g}", f"{point.policy:.6g}"]
            for point in reversed(self.curve[::-stride])
        ]
        heads = ["episodes", "mean return", "best episode", "best policy"]
        return [TextTable(heads, rows), self.result]


@suggests_keywords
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
    **options: Unpack[TrainOptions],
) -> Training:
    """Learn an adversary against an algorithm, or an algorithm against an adversary.

    Give exactly one of `algorithm` and `adversary`.

    Args:
        problem: The problem's name, such as "k-server".
        algorithm: The algorithm to learn an adversary against: a name from `arena list`,
            "file.py:Class", or a class.
        adversary: The adversary to learn an algorithm against, in any form that `play` takes.
        params: Keyword arguments for the algorithm's constructor.
        learner: "cross-entropy", or "ppo", which needs the `rl` extra.
        seconds: How long to train. Without either budget, it is 10 seconds.
        episodes: How many episodes to play. If you give this and not `seconds`, the same
            seed always gives the same result.
        seed: The seed of every random choice.
        **options: Sizes such as `k=3`, `requests`, a `setting`, and the environment's options.
            `arena list PROBLEM` shows the problem's sizes, and `TrainOptions` describes all these.

    Returns:
        The policy, its learning curve, and a result that was judged by the referee.

    Raises:
        InputError: An argument is wrong, or the algorithm does not repeat from its seed.

    Examples:
        >>> import arena
        >>> print(arena.train("k-server", "lru", k=2, requests=6, episodes=1000).result.ratio)
        2
    """
    setup = training_setup(problem, algorithm, adversary, params, learner, dict(options))
    return run_training(setup, Budget(seconds, episodes, called="episodes"), seed)


@dataclass(frozen=True)
class TrainingSetup:
    """The environments and the learner of one training run."""

    learner: str
    make_env: Callable[[], Any]
    make_vector: Callable[[], VectorEnv[Any, Any, Any]]
    opponent: AlgorithmFactory | None  # The algorithm to break. None if an algorithm is learned.
    steps: int  # The steps of an episode, or 0 if that is not known in advance.
    about: dict[str, Any]  # What the policy's file says about its training.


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
    known = [*option_names(factory.problem), "setting", *_ENVIRONMENT_OPTIONS]
    check_names(options, known, f"{factory.problem.name} option")
    config = configure_episode(
        factory, {k: v for k, v in options.items() if k not in _ENVIRONMENT_OPTIONS}
    )
    usual = {**factory.algorithm.designed_for, **options}
    trained = as_json(take(usual, factory.problem.moves))
    if usual.get("tick"):
        trained["tick"] = as_json(usual["tick"])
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
    """Ends the training at the first fault. After a hang, every other copy would hang too."""

    def __init__(self, env: gymnasium.Env[Any, Any], factory: AlgorithmFactory) -> None:
        super().__init__(env)
        self.factory = factory

    def step(self, action: Any) -> Any:
        outcome = self.env.step(action)
        if "fault" in outcome[-1]:
            raise FaultFound(_played(outcome[-1]["instance"]), self.factory)
        return outcome


def run_training(
    setup: TrainingSetup,
    budget: Budget,
    seed: int,
    watch: Callable[[Scoreboard], None] = lambda _: None,
) -> Training:
    """Train until the budget is spent. `watch` is called after each round."""
    board = Scoreboard(setup.make_env(), budget, 1 if setup.opponent else _TRIALS, watch)
    try:
        with budget.cut_off(FINISH_OVERTIME, lambda: board.curve):
            _learn(setup, board, seed)
    except (FaultFound, FaultInTable) as fault:
        return outcome_of(setup, board, seed, fault.instance)
    if not board.curve and budget.stopped:
        raise KeyboardInterrupt
    if not board.curve:
        raise InputError("the first round of training did not end in time; allow more seconds")
    return outcome_of(setup, board, seed)


def _learn(setup: TrainingSetup, board: Scoreboard, seed: int) -> None:
    if setup.learner == "ppo":
        ppo.learn(setup.make_env, board, seed)
        return
    try:
        cross_entropy.learn(setup.make_vector(), board, seed, setup.steps)
    except Outgrown:
        plain = SyncVectorEnv([setup.make_env] * _PLAIN_BATCH)
        cross_entropy.learn(plain, board, seed, setup.steps)


def policy_of(setup: TrainingSetup, board: Scoreboard, seed: int) -> Policy | None:
    """The best policy so far, with its learning curve."""
    about = setup.about | {"seed": seed, "curve": [point._asdict() for point in board.curve]}
    return replace(board.policy, about=about) if board.policy else None


def outcome_of(
    setup: TrainingSetup, board: Scoreboard, seed: int, faulty: Instance | None = None
) -> Training:
    """What the training has achieved so far. `faulty` is an instance that broke the algorithm."""
    factory, problem = setup.opponent, setup.about["problem"]
    policy, info = policy_of(setup, board, seed), board.best_info
    if factory is None:
        assert policy
        factory = load_algorithm(problem, as_algorithm(problem, policy))
        _, info = board.play(policy, 0)
    instance = (faulty or _played(info["instance"])).valid_prefix()
    result = repeatable(evaluate(instance, factory, seed=seed))
    return Training(result, policy, board.curve, board.budget.stopped)


def _played(data: Mapping[str, Any]) -> Instance:
    """Read an episode's instance. A problem's moves may allow more than its `Setting.check`."""
    problem = registry.problem(data["problem"])
    setting = problem.setting.read(Field(data["setting"]))
    requests = map(setting.read_request, Field(data["requests"]).items())
    return Instance(problem, setting, tuple(requests))

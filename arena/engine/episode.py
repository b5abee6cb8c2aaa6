"""An adversary against an algorithm, move by move. Every kind of adversary plays through this."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from arena.base.errors import InputError, Unrepeatable
from arena.base.fields import Field
from arena.base.numbers import Number, pretty
from arena.base.states import Shared, shallow
from arena.engine.branches import Automaton
from arena.engine.evaluation import Result, evaluate, repeatable
from arena.engine.expectation import Expectation
from arena.engine.factory import AlgorithmFactory
from arena.engine.game import Game
from arena.model.coin import Coin
from arena.model.events import Signal, Wait
from arena.model.instance import Instance
from arena.model.moves import Distribution, Follow, Moves
from arena.model.referee import Fault


@dataclass(frozen=True, eq=False)
class EpisodeConfig(Shared):
    """What stays the same from one episode to the next."""

    factory: AlgorithmFactory
    setting: Any
    moves: Moves
    horizon: int
    adaptive: bool
    samples: int

    @cached_property
    def automaton(self) -> Automaton:
        return Automaton(self.factory, self.setting)


class Episode:
    """It ends at the horizon, at a fault, or when the adversary calls `finish`.

    An oblivious adversary sees the algorithm's distribution, and an adaptive one a single run.
    """

    def __init__(self, config: EpisodeConfig, seed: int = 0) -> None:
        self.config = config
        self.seed = seed
        self.setting = config.setting
        self.moves = config.moves.clone()
        self.requests: list[Any] = []
        self.finished = False
        self.algorithm: Game | Expectation
        if config.adaptive:
            self.algorithm = config.factory.game(config.setting, Coin(seed))
        else:
            self.algorithm = Expectation(
                config.factory,
                config.setting,
                seed=seed,
                samples=config.samples,
                automaton=config.automaton,
            )
        self.algorithm.step(Signal.START)

    @property
    def cost(self) -> Number:
        """What the algorithm has paid so far. Waiting is paid on service."""
        return self.algorithm.cost

    @property
    def fault(self) -> Fault | None:
        return self.algorithm.fault

    @property
    def exact(self) -> bool:
        """False once the cost and the distribution are estimates from samples."""
        return isinstance(self.algorithm, Game) or self.algorithm.exact

    @property
    def done(self) -> bool:
        return self.finished or self.algorithm.fault is not None

    @property
    def requests_left(self) -> int:
        return self.config.horizon - len(self.requests)

    def distribution(self) -> Distribution:
        """The probability of each position of the algorithm."""
        return self.algorithm.distribution()

    def step(self, action: int) -> None:
        """Take one of the numbered moves."""
        if not (0 <= action < self.moves.count and self.moves.allows(action)):
            raise InputError(f"action {action} is not allowed now")
        event = self.moves.choose(action)
        if isinstance(event, Follow):
            event = self.moves.follow(self.algorithm, event.margin)
        if isinstance(event, Wait):
            self.algorithm.step(event)
        elif event is not None:
            self.serve(event)

    def request(self, request: Any) -> None:
        """Make a request by the moves that spell it."""
        self.setting.read_request(Field(request.to_json(), "request"))
        for action in self.moves.encode(request):
            self.step(action)

    def serve(self, request: Any) -> None:
        """Make a request directly, whether or not the numbered moves can spell it."""
        if self.finished:
            raise InputError("the episode is over")
        self.moves.record(request)
        self.requests.append(request)
        self.algorithm.step(request)
        if not self.requests_left:
            self.finish()

    def finish(self) -> None:
        if not self.finished:
            self.finished = True
            self.algorithm.step(Signal.END)
            if isinstance(self.algorithm, Expectation):
                self.algorithm.confirm()

    def instance(self) -> Instance:
        """The requests so far. They need not be a whole input before the end."""
        return Instance(self.config.factory.problem, self.setting, tuple(self.requests))

    def whole_instance(self) -> Instance:
        """The requests so far, made a whole input by the first allowed moves if they are none."""
        instance, moves, requests = self.instance(), self.moves.clone(), list(self.requests)
        while (whole := instance.with_requests(requests)) is None:
            event = moves.choose(int(moves.mask().argmax()))
            if event is not None and not isinstance(event, Wait):
                moves.record(event)
                requests.append(event)
        return whole

    def result(self) -> Result:
        """End the episode, and judge it against the offline optimum."""
        instance, config = self.whole_instance(), self.config
        self.finish()
        seen_all = len(instance.requests) == len(self.requests)
        algorithm = self.algorithm
        result = evaluate(
            instance,
            config.factory,
            seed=self.seed,
            samples=config.samples,
            adaptive=config.adaptive,
            finished=algorithm if seen_all and isinstance(algorithm, Expectation) else None,
        )
        # State that outlives a run may have settled by now, so the match itself is compared too.
        played = seen_all and not (self.fault or result.fault or result.randomized)
        if played and result.alg != self.cost:
            raise Unrepeatable.of(config.factory.name)
        return repeatable(result)

    def render(self) -> str:
        lines = [
            f"{len(self.requests)} of {self.config.horizon} requests, cost {pretty(self.cost)}",
            self.moves.render(self.distribution()),
        ]
        return "\n".join(lines + [str(self.fault)] * bool(self.fault))

    def clone(self) -> Self:
        twin = shallow(self)
        twin.moves = self.moves.clone()
        twin.requests = list(self.requests)
        twin.algorithm = self.algorithm.clone()
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self.clone()

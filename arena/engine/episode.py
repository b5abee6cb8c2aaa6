"""One game of an adversary against an algorithm, move by move. Every adversary plays one."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import Number, pretty
from arena.base.states import Shared, shallow
from arena.engine.branches import Explorer
from arena.engine.evaluation import Result, evaluate, repeatable
from arena.engine.expectation import Expectation
from arena.engine.factory import AlgorithmFactory
from arena.engine.game import Game
from arena.model.coin import Coin
from arena.model.events import Signal, Wait
from arena.model.instance import Instance
from arena.model.moves import Distribution, Follow, Moves
from arena.model.referee import Fault

# The most requests that are added to make an input complete.
_MAX_ADDED = 64


@dataclass(frozen=True, eq=False)
class EpisodeConfig(Shared):
    """What stays the same from one episode to the next. `horizon` is the most requests."""

    factory: AlgorithmFactory
    setting: Any
    moves: Moves
    horizon: int
    adaptive: bool
    samples: int

    @cached_property
    def explorer(self) -> Explorer:
        """The algorithm's states on this setting, shared by all episodes."""
        return Explorer(self.factory, self.setting)


class Episode:
    """A game in progress, as an adversary sees it.

    An oblivious adversary sees the algorithm's distribution, and an adaptive one sees a single run.
    The episode ends after the last allowed request, at a fault, or when `finish` is called.

    Attributes:
        setting: The setting of the game.
        requests: The requests made so far.
        moves: The numbered actions of the problem's environment.
        seed: The seed of the episode's random choices.

    Examples:
        >>> import arena
        >>> from arena.problems.k_server import Request
        >>> class UntilThreeMisses(arena.Adversary):
        ...     def moves(self, episode):
        ...         while episode.cost < 3:
        ...             (cached,) = episode.distribution()
        ...             yield Request(min({0, 1, 2} - set(cached)))
        >>> print(arena.play("k-server", "lru", UntilThreeMisses, k=2).alg)
        3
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
                explorer=config.explorer,
            )
        self.algorithm.step(Signal.START)

    @property
    def cost(self) -> Number:
        """What the algorithm has paid so far. Waiting is charged when a request is served."""
        return self.algorithm.cost

    @property
    def fault(self) -> Fault | None:
        """How the algorithm broke the rules, or None if it has not."""
        return self.algorithm.fault

    @property
    def exact(self) -> bool:
        """False once the cost and the distribution are estimates from samples."""
        return isinstance(self.algorithm, Game) or self.algorithm.exact

    @property
    def done(self) -> bool:
        """Whether the episode is over."""
        return self.finished or self.algorithm.fault is not None

    @property
    def requests_left(self) -> int:
        """How many more requests the adversary may make."""
        return self.config.horizon - len(self.requests)

    def distribution(self) -> Distribution:
        """The probability of each position of the algorithm."""
        return self.algorithm.distribution()

    def step(self, action: int) -> None:
        """Take one numbered action."""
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
        """Make a request through the numbered actions that encode it."""
        self.setting.read_request(Field(request.to_json(), "request"))
        for action in self.moves.encode(request):
            self.step(action)

    def serve(self, request: Any) -> None:
        """Make a request directly, even one that the numbered actions cannot encode."""
        if self.finished:
            raise InputError("the episode is over")
        self.moves.record(request)
        self.requests.append(request)
        self.algorithm.step(request)
        if not self.requests_left:
            self.finish()

    def finish(self) -> None:
        """End the input, and let the algorithm serve what is still pending."""
        if not self.finished:
            self.finished = True
            self.algorithm.step(Signal.END)
            if isinstance(self.algorithm, Expectation):
                self.algorithm.confirm()

    def instance(self) -> Instance:
        """The requests so far. Before the end they may not be a complete input."""
        return Instance(self.config.factory.problem, self.setting, tuple(self.requests))

    def whole_instance(self) -> Instance:
        """The requests so far, as a complete input.

        The first allowed actions extend them. If that does not help, the last ones are dropped.
        """
        instance = self.instance()
        moves = self.moves.clone()
        requests = list(self.requests)
        for _ in range(_MAX_ADDED * moves.steps_per_request):
            if whole := instance.with_requests(requests):
                return whole
            event = moves.choose(int(moves.mask().argmax()))
            if event is not None and not isinstance(event, Wait):
                moves.record(event)
                requests.append(event)
        return instance.valid_prefix()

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
        # State kept outside the algorithm may have stopped changing by now, so that two fresh
        # runs agree with each other. Compare them with the episode itself too.
        played = seen_all and not (self.fault or result.fault or result.randomized)
        if played and result.alg != self.cost:
            raise config.factory.unrepeatable()
        return repeatable(result)

    def render(self) -> str:
        """The state of the game as text."""
        lines = [
            f"{len(self.requests)} of {self.config.horizon} requests, cost {pretty(self.cost)}",
            self.moves.render(self.distribution()),
        ]
        if self.fault:
            lines.append(str(self.fault))
        return "\n".join(lines)

    def clone(self) -> Self:
        """An independent copy, on which an adversary can try moves."""
        twin = shallow(self)
        twin.moves = self.moves.clone()
        twin.requests = list(self.requests)
        twin.algorithm = self.algorithm.clone()
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self.clone()

"""The expected cost of an algorithm, event by event, by the cheapest exact method."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, Self

from arena.base.errors import describe_exception
from arena.base.numbers import Number
from arena.base.states import shallow
from arena.engine.branches import Branches, Explorer
from arena.engine.distributions import FaultyRun, Samples, TooLarge
from arena.engine.factory import AlgorithmFactory
from arena.engine.game import Game
from arena.model.coin import Coin, was_tossed
from arena.model.distribution import RunDistribution
from arena.model.referee import Fault

SAMPLES = 100
MAX_SAMPLES = 1_000_000  # The runs are played side by side, so all are in memory at once.

_UNCOPYABLE = "its state cannot be copied ({}); keep only plain data in attributes"
_UNFAITHFUL = "its copies act differently; keep state in attributes, and rely on no set's order"


def closed_form_distribution(factory: AlgorithmFactory, setting: Any) -> RunDistribution | None:
    """The distribution that the class itself supplies, if any. Subclasses do not inherit it."""
    if "_closed_form_distribution" not in vars(factory.algorithm):
        return None
    return factory.new()._closed_form_distribution(setting)


class Expectation:
    """The distribution of an algorithm's runs, which is all that an oblivious adversary may know.

    An algorithm that supplies its distribution in closed form is taken at its word. For any other,
    one run is enough until the coin is tossed, and from then on every branch is followed. When
    either grows too large, runs are sampled. Each change of method replays the events so far.
    """

    def __init__(
        self,
        factory: AlgorithmFactory,
        setting: Any,
        *,
        seed: int = 0,
        samples: int = SAMPLES,
        explorer: Explorer | None = None,
    ) -> None:
        self.factory = factory
        self.setting = setting
        self.seed = seed
        self.samples = samples
        self.explorer = explorer
        self.events: list[Any] = []
        self.fault: Fault | None = None
        self.faulty_coin: Coin | None = None
        closed_form = closed_form_distribution(factory, setting)
        self.runs: RunDistribution = closed_form or factory.game(setting, Coin(seed))

    @property
    def cost(self) -> Number:
        return self.runs.cost

    @property
    def exact(self) -> bool:
        return not isinstance(self.runs, Samples)

    @property
    def played(self) -> int:
        """About how many steps of the algorithm have been played, as a measure of work."""
        if isinstance(self.runs, Branches):
            return self.runs.played + len(self.events)
        if self.exact:
            return len(self.events)
        return len(self.events) * self.samples

    def distribution(self) -> Mapping[Any, Number]:
        return self.runs.distribution()

    def key(self) -> Hashable:
        return self.runs.key()

    def games(self) -> list[Game]:
        """The games behind the distribution. A closed form has none."""
        if isinstance(self.runs, Branches):
            return [state.value for state in self.runs.mass]
        if isinstance(self.runs, Samples):
            return self.runs.games
        if isinstance(self.runs, Game):
            return [self.runs]
        return []

    def next_action(self) -> Number | None:
        """The earliest time at which some run acts, if no request arrives."""
        times = [game.next_action() for game in self.games()]
        return min((time for time in times if time is not None), default=None)

    def step(self, event: Any) -> None:
        if not self.fault:
            self.events.append(event)
            self._feed((event,))

    def play(self, requests: Iterable[Any]) -> None:
        """Play requests while the run is deterministic, or else only the first of them.

        It is faster than `step`. It stops after a fault and after the first toss of the coin, and
        `events` tells how far it got.
        """
        game = self.runs
        if not isinstance(game, Game):
            self.step(next(iter(requests)))
            return

        def until_a_toss() -> Iterator[Any]:
            for request in requests:
                self.events.append(request)
                yield request
                if was_tossed(game.coin):
                    return

        if not self.fault:
            game.play(until_a_toss())
            self._feed(())

    def confirm(self) -> None:
        """Switch to sampling if copied games act differently from uncopied ones.

        Call this before a cost is reported as exact.
        """
        runs = self.runs
        if isinstance(runs, Branches) and not runs.is_faithful(self.events):
            self._sample(_UNFAITHFUL)

    def _sample(self, advice: str | None = None) -> None:
        samples = Samples(self.factory, self.setting, self.seed, self.samples)
        samples.advice = advice
        self._switch(samples)

    def _feed(self, events: Iterable[Any]) -> None:
        runs = self.runs
        try:
            for event in events:
                runs.step(event)
        except FaultyRun as faulty:
            self._reproduce(faulty)
        except TooLarge as refusal:
            cause = refusal.__cause__
            self._sample(_UNCOPYABLE.format(describe_exception(cause)) if cause else None)
        if isinstance(runs, Game):
            if was_tossed(runs.coin):
                self._switch(Branches(self.explorer or Explorer(self.factory, self.setting)))
            elif runs.fault:
                self.fault, self.faulty_coin = runs.fault, Coin(self.seed)

    def _switch(self, runs: RunDistribution) -> None:
        self.runs = runs
        self._feed(self.events)

    def _reproduce(self, faulty: FaultyRun) -> None:
        # A merged state does not know its step, so the faulty run is played again alone.
        game = self.factory.game(self.setting, shallow(faulty.coin))
        for event in self.events:
            game.step(event)
        if not game.fault and isinstance(self.runs, Branches):
            self._sample(_UNFAITHFUL)  # Only a copy had the fault.
        elif not game.fault and faulty.fault.kind != "hang":
            raise self.factory.unrepeatable()  # Runs side by side disturbed each other.
        else:
            self.runs = game
            self.fault = game.fault or faulty.fault
            self.faulty_coin = faulty.coin

    def clone(self) -> Self:
        twin = shallow(self)
        twin.events = list(self.events)
        twin.runs = self.runs.clone()
        return twin

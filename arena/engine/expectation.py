"""The expected cost of an algorithm as events come in, by the cheapest way that is exact."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Self

from arena.base.errors import Unrepeatable, describe_exception
from arena.base.numbers import Number
from arena.base.states import shallow
from arena.engine.branches import Automaton, Branches
from arena.engine.distributions import FaultyRun, Samples, TooLarge
from arena.engine.factory import AlgorithmFactory
from arena.engine.game import Game
from arena.model.coin import Coin, was_tossed
from arena.model.distribution import RunDistribution
from arena.model.referee import Fault

SAMPLES = 100

_UNCOPYABLE = "its state cannot be copied ({}); keep only plain data in attributes"
_UNFAITHFUL = "its copies act differently; keep state in attributes, and rely on no set's order"


def closed_form_distribution(factory: AlgorithmFactory, setting: Any) -> RunDistribution | None:
    if "_closed_form_distribution" not in vars(factory.algorithm):
        return None
    return factory.new()._closed_form_distribution(setting)


class Expectation:
    """What an oblivious adversary may know: the distribution, never the sample.

    One run is enough until the coin is tossed. From then on every branch is followed, unless the
    algorithm states its runs. When that grows too large, runs are sampled. Each change of method
    replays the events so far.
    """

    def __init__(
        self,
        factory: AlgorithmFactory,
        setting: Any,
        *,
        seed: int = 0,
        samples: int = SAMPLES,
        automaton: Automaton | None = None,
    ) -> None:
        self.factory, self.setting, self.seed, self.samples = factory, setting, seed, samples
        self.automaton = automaton
        self.events: list[Any] = []
        self.fault: Fault | None = None
        self.faulty_coin: Coin | None = None
        self.runs: RunDistribution = closed_form_distribution(factory, setting) or factory.game(
            setting, Coin(seed)
        )

    @property
    def cost(self) -> Number:
        return self.runs.cost

    @property
    def exact(self) -> bool:
        return not isinstance(self.runs, Samples)

    @property
    def played(self) -> int:
        """About how many steps of the algorithm it has taken."""
        if isinstance(self.runs, Branches):
            return self.runs.played + len(self.events)
        return len(self.events) * (1 if self.exact else self.samples)

    def distribution(self) -> Mapping[Any, Number]:
        return self.runs.distribution()

    def key(self) -> Hashable:
        return self.runs.key()

    def games(self) -> list[Game]:
        """The runs that the runs holds. A stated runs has none."""
        runs = self.runs
        if isinstance(runs, Branches):
            return [state.game for state in runs.mass]
        return [runs] if isinstance(runs, Game) else getattr(runs, "games", [])

    def next_action(self) -> Number | None:
        """The earliest time at which some run acts, if no request arrives."""
        times = [game.next_action() for game in self.games()]
        return min((time for time in times if time is not None), default=None)

    def step(self, event: Any) -> None:
        if not self.fault:
            self.events.append(event)
            self._feed((event,))

    def confirm(self) -> None:
        """Before a cost is reported as exact: sample instead, if copies misled the branches."""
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
        except FaultyRun as broken:
            self._break(broken)
        except TooLarge as refusal:
            cause = refusal.__cause__
            self._sample(_UNCOPYABLE.format(describe_exception(cause)) if cause else None)
        if isinstance(runs, Game):
            if was_tossed(runs.coin):
                self._switch(Branches(self.automaton or Automaton(self.factory, self.setting)))
            elif runs.fault:
                self.fault, self.faulty_coin = runs.fault, Coin(self.seed)

    def _switch(self, runs: RunDistribution) -> None:
        self.runs = runs
        self._feed(self.events)

    def _break(self, broken: FaultyRun) -> None:
        # A merged state does not know its step, so the faulty run is played again alone.
        game = self.factory.game(self.setting, shallow(broken.coin))
        for event in self.events:
            game.step(event)
        if not game.fault and isinstance(self.runs, Branches):
            self._sample(_UNFAITHFUL)  # Only a copy had the fault.
        elif not game.fault and broken.fault.kind != "hang":
            raise Unrepeatable.of(self.factory.name)  # Runs side by side disturbed each other.
        else:
            self.runs, self.fault, self.faulty_coin = game, game.fault or broken.fault, broken.coin

    def clone(self) -> Self:
        twin = shallow(self)
        twin.events = list(self.events)
        twin.runs = self.runs.clone()
        return twin

"""The expected cost of an algorithm as events come in, by the cheapest way that is exact."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Self

from arena.base.errors import Unrepeatable, describe_exception
from arena.base.numbers import Number
from arena.base.states import shallow
from arena.engine.branches import Automaton, Branches
from arena.engine.distributions import Broken, Law, Samples, TooLarge
from arena.engine.factory import Entrant
from arena.engine.game import Game
from arena.model.coin import Coin, was_tossed
from arena.model.referee import Fault

SAMPLES = 100

_UNCOPYABLE = "its state cannot be copied ({}); keep only plain data in attributes"
_UNFAITHFUL = "its copies act differently; keep state in attributes, and rely on no set's order"


def stated_law(entrant: Entrant, setting: Any) -> Law | None:
    if "_stated_law" not in vars(entrant.algorithm):
        return None
    return entrant.new()._stated_law(setting)


class Expectation:
    """What an oblivious adversary may know: the distribution, never the sample.

    One run is enough until the coin is tossed. From then on every branch is followed, unless the
    algorithm states its law. When that grows too large, runs are sampled. Each change of method
    replays the events so far.
    """

    def __init__(
        self,
        entrant: Entrant,
        setting: Any,
        *,
        seed: int = 0,
        samples: int = SAMPLES,
        automaton: Automaton | None = None,
    ) -> None:
        self.entrant, self.setting, self.seed, self.samples = entrant, setting, seed, samples
        self.automaton = automaton
        self.events: list[Any] = []
        self.fault: Fault | None = None
        self.faulty_coin: Coin | None = None
        self.law: Law = stated_law(entrant, setting) or entrant.game(setting, Coin(seed))

    @property
    def cost(self) -> Number:
        return self.law.cost

    @property
    def exact(self) -> bool:
        return not isinstance(self.law, Samples)

    @property
    def played(self) -> int:
        """About how many steps of the algorithm it has taken."""
        if isinstance(self.law, Branches):
            return self.law.played + len(self.events)
        return len(self.events) * (1 if self.exact else self.samples)

    def distribution(self) -> Mapping[Any, Number]:
        return self.law.distribution()

    def key(self) -> Hashable:
        return self.law.key()

    def games(self) -> list[Game]:
        """The runs that the law holds. A stated law has none."""
        law = self.law
        if isinstance(law, Branches):
            return [state.game for state in law.mass]
        return [law] if isinstance(law, Game) else getattr(law, "games", [])

    def step(self, event: Any) -> None:
        if not self.fault:
            self.events.append(event)
            self._feed((event,))

    def confirm(self) -> None:
        """Before a cost is reported as exact: sample instead, if copies misled the branches."""
        law = self.law
        if isinstance(law, Branches) and not law.is_faithful(self.events):
            self._sample(_UNFAITHFUL)

    def _sample(self, advice: str | None = None) -> None:
        samples = Samples(self.entrant, self.setting, self.seed, self.samples)
        samples.advice = advice
        self._switch(samples)

    def _feed(self, events: Iterable[Any]) -> None:
        law = self.law
        try:
            for event in events:
                law.step(event)
        except Broken as broken:
            self._break(broken)
        except TooLarge as refusal:
            cause = refusal.__cause__
            self._sample(_UNCOPYABLE.format(describe_exception(cause)) if cause else None)
        if isinstance(law, Game):
            if was_tossed(law.coin):
                self._switch(Branches(self.automaton or Automaton(self.entrant, self.setting)))
            elif law.fault:
                self.fault, self.faulty_coin = law.fault, Coin(self.seed)

    def _switch(self, law: Law) -> None:
        self.law = law
        self._feed(self.events)

    def _break(self, broken: Broken) -> None:
        # A merged state does not know its step, so the faulty run is played again alone.
        game = self.entrant.game(self.setting, shallow(broken.coin))
        for event in self.events:
            game.step(event)
        if not game.fault and isinstance(self.law, Branches):
            self._sample(_UNFAITHFUL)  # Only a copy had the fault.
        elif not game.fault and broken.fault.kind != "hang":
            raise Unrepeatable.of(self.entrant.name)  # Runs side by side disturbed each other.
        else:
            self.law, self.fault, self.faulty_coin = game, game.fault or broken.fault, broken.coin

    def clone(self) -> Self:
        twin = shallow(self)
        twin.events = list(self.events)
        twin.law = self.law.clone()
        return twin

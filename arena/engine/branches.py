"""The exact runs of any algorithm: follow every side of the coin, and merge equal states."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple, Self

from arena.base.numbers import ONE, ZERO, Number
from arena.base.states import Shared, shallow
from arena.engine.distributions import FaultyRun, TooLarge
from arena.engine.factory import AlgorithmFactory
from arena.engine.game import Game
from arena.model.coin import Coin, Toss, steer, tosses
from arena.model.solutions import Act

# Past any of these limits the expected cost is sampled.
MAX_BRANCHES = 10_000  # in one step
MAX_PLAYED = 200_000  # steps of the algorithm in all; a step seen before is not played again
MAX_BITS = 100_000  # in the denominator of the cost

PROBES = 16
_MAX_REMEMBERED = 50_000


class State:
    """A game that is never played on again, and where each event has led from it."""

    __slots__ = ("game", "outcomes", "position")

    def __init__(self, game: Game) -> None:
        self.game = game
        self.position = game.referee.position()
        self.outcomes: dict[Any, list[Outcome]] = {}


class Outcome(NamedTuple):
    probability: Number
    cost: Number
    state: State
    sides: tuple[int, ...]
    # Their `after` counts from the state before, which may be reached at many places.
    acts: tuple[Act, ...]


class Automaton(Shared):
    """The states of an algorithm on one setting, discovered as they are needed."""

    def __init__(self, factory: AlgorithmFactory, setting: Any) -> None:
        self._made_from = factory, setting
        self.first = State(factory.game(setting, Coin(), record=True))
        self.states: dict[Hashable, State] = {}
        self.played = 0
        self.trusted = True

    def __reduce__(self) -> tuple[Any, ...]:
        # What is known of the states is a cache, and too deeply linked to pickle.
        return Automaton, self._made_from

    def outcomes(self, state: State, event: Any) -> list[Outcome]:
        # The type tells a Wait from a request with the same fields.
        key = type(event), event
        if key not in state.outcomes:
            state.outcomes[key] = list(self._explore(state.game, event))
        return state.outcomes[key]

    def forget_if_full(self) -> None:
        if len(self.states) > _MAX_REMEMBERED:
            for state in (self.first, *self.states.values()):
                state.outcomes.clear()
            self.states.clear()

    def is_faithful(self, events: Sequence[Any]) -> bool:
        """Whether runs that were never copied act as the branches say.

        A copy cannot carry everything, such as where a set's `pop` will go on. Each probe takes
        the outcomes least probed so far, so a small game is covered whole.
        """
        probed: Counter[tuple[int, State, tuple[int, ...]]] = Counter()
        (factory, setting), rng = self._made_from, Coin()
        for _ in range(PROBES):
            game, state, known = factory.game(setting, Coin(), record=True), self.first, len(probed)
            for index, event in enumerate(events):
                outcomes = self.outcomes(state, event)
                counts = [probed[index, state, outcome.sides] for outcome in outcomes]
                least = min(counts)
                outcome = outcomes[rng.choice([i for i, c in enumerate(counts) if c == least])]
                probed[index, state, outcome.sides] += 1
                if _play(game, event, outcome.sides) != outcome.acts or game.fault:
                    return False
                if tuple(toss.side for toss in tosses(game.coin)) != outcome.sides:
                    return False
                state = outcome.state
            if len(probed) == known:
                break
        return True

    def _explore(self, before: Game, event: Any) -> Iterator[Outcome]:
        scripts: list[tuple[int, ...]] = [()]
        found = 1
        while scripts:
            script = scripts.pop()
            game = _copied(before.clone)
            acts = _play(game, event, script)
            self.played += 1
            shown = tosses(game.coin)
            sides = tuple(toss.side for toss in shown)
            if not (script or game.fault) and _product(shown) > MAX_BRANCHES:
                # If the way of all last sides is as bushy as this one, do not wait to count them.
                _play(other := _copied(before.clone), event, (-1,) * len(shown))
                if _product(tosses(other.coin)) > MAX_BRANCHES:
                    raise TooLarge
            probability = ONE
            for index, toss in enumerate(shown):
                probability *= toss.probability
                if index >= len(script):
                    found += toss.sides - 1
                    if found > MAX_BRANCHES and not game.fault:
                        raise TooLarge
                    others = range(min(toss.sides, MAX_BRANCHES) - 1, 0, -1)
                    scripts.extend((*sides[:index], side) for side in others)
            state = State(game)
            if not game.fault:
                state = self.states.setdefault(_copied(game.key), state)
            yield Outcome(probability, game.cost - before.cost, state, sides, acts)
            if game.fault:
                return


def _play(game: Game, event: Any, sides: tuple[int, ...]) -> tuple[Act, ...]:
    """One step with a steered coin, and its actions as an Outcome holds them."""
    acts: list[Act] = []
    game.acts, arrivals = acts, game.arrivals
    steer(game.coin, sides)
    game.step(event)
    return tuple(Act(act.after - arrivals, act.t, act.action) for act in acts)


def _product(shown: Sequence[Toss]) -> int:
    return math.prod(toss.sides for toss in shown)


def _copied(method: Any) -> Any:
    """An algorithm that cannot be copied, as one that holds a generator, can still be sampled."""
    try:
        return method()
    except Exception as error:
        raise TooLarge from error


class Branches:
    """The states that the algorithm may be in, with their probabilities."""

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self.cost = ZERO
        self.mass = {automaton.first: ONE}
        # One way to each state, as a linked list of coin sides, to reproduce a fault.
        self._ways: dict[State, Any] = {automaton.first: None}
        self.played = 0

    def step(self, event: Any) -> None:
        automaton = self.automaton
        automaton.forget_if_full()
        mass: dict[State, Number] = {}
        ways = {}
        cost, branches, self.played = ZERO, 0, self.played - automaton.played
        for state, share in self.mass.items():
            way = self._ways[state]
            for probability, paid, after, sides, _ in automaton.outcomes(state, event):
                branches += 1
                weight = share if probability == 1 else share * probability
                if paid:
                    cost += weight * paid
                if after in mass:
                    mass[after] += weight
                    continue
                mass[after] = weight
                ways[after] = (way, sides) if sides else way
                if after.game.fault:
                    raise FaultyRun(after.game.fault, steer(Coin(), _unlink(ways[after])))
            if branches > MAX_BRANCHES:
                raise TooLarge
        self.cost += cost
        self.mass, self._ways = mass, ways
        self.played += automaton.played
        if self.played > MAX_PLAYED or self.cost.denominator.bit_length() > MAX_BITS:
            raise TooLarge

    def is_faithful(self, events: Sequence[Any]) -> bool:
        """Probe the automaton, unless these events taught it nothing new."""
        automaton = self.automaton
        automaton.trusted &= not self.played or automaton.is_faithful(events)
        return automaton.trusted

    def distribution(self) -> dict[Hashable, Number]:
        total: dict[Hashable, Number] = defaultdict(Number)
        for state, share in self.mass.items():
            total[state.position] += share
        return dict(total)

    def key(self) -> Hashable:
        return frozenset(self.mass.items())

    def clone(self) -> Self:
        return shallow(self)


def _unlink(way: Any) -> list[int]:
    steps = []
    while way:
        way, sides = way
        steps.append(sides)
    return [side for sides in reversed(steps) for side in sides]

"""The exact distribution of any algorithm's runs: follow each coin result, merge equal states."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple, Self, TypeVar

from arena.base.errors import pass_on_if_foreign
from arena.base.numbers import ONE, ZERO, Number
from arena.base.states import Shared, shallow
from arena.engine.distributions import FaultyRun, TooLarge
from arena.engine.factory import AlgorithmFactory
from arena.engine.game import Game
from arena.engine.transitions import State, Transition, TransitionTable
from arena.model.coin import CONTINUOUS, MAX_STEERED, Coin, Toss, steer, tosses
from arena.model.solutions import Act, as_acts

T = TypeVar("T")

# Past any of these limits the expected cost is sampled.
MAX_BRANCHES = 10_000  # in one step
MAX_PLAYED = 200_000  # steps of the algorithm in all; a step seen before is not played again
MAX_BITS = 100_000  # in the denominator of the cost

# The most uncopied runs that are compared with the table.
PROBES = 16
_MAX_REMEMBERED = 50_000
_MANY_STATES, _STATES_PER_POSITION = 100, 20


class Branch(NamedTuple):
    """The label of a transition between games: what the coin showed, and what the algorithm did.

    The `after` of each action counts from the source state, which many inputs may reach.
    """

    sides: tuple[int, ...]
    acts: tuple[Act, ...]


class Explorer(Shared):
    """Fills a transition table with the games of one algorithm on one setting.

    A game in the table is never played on. Each transition is found by playing a copy of it.

    A search is `impatient`: it would rather sample than follow a state that keeps its history.
    """

    def __init__(self, factory: AlgorithmFactory, setting: Any, *, impatient: bool = False) -> None:
        self.impatient = impatient and not factory.is_builtin
        self._factory = factory
        self._setting = setting
        self._first_game = factory.game(setting, Coin(), record=True)
        self.table = TransitionTable(self._first_game, self._follow_coin, self._key)
        self._positions: dict[State[Game], Hashable] = {}
        self.played = 0  # Steps of the algorithm so far.
        self.trusted = True  # False once a probe has contradicted the table.

    def __reduce__(self) -> tuple[Any, ...]:
        # The table is only a cache, and too deeply linked to pickle.
        return Explorer, (self._factory, self._setting)

    def position(self, state: State[Game]) -> Hashable:
        """What an adversary sees of a state. It is asked for often, so it is remembered."""
        if state not in self._positions:
            self._positions[state] = state.value.referee.position()
        return self._positions[state]

    def forget_if_full(self) -> None:
        if len(self.table.states) > _MAX_REMEMBERED:
            self.table.clear()
            self._positions.clear()

    def is_faithful(self, events: Sequence[Any]) -> bool:
        """Whether runs that were never copied act as the table says on these events.

        A copy cannot carry all state, such as which item a set's `pop` takes next. Each probe
        takes the transitions that were probed least so far, so a small game is covered whole.
        """
        probed: Counter[tuple[int, State[Game], tuple[int, ...]]] = Counter()
        tie_breaker = Coin()
        for _ in range(PROBES):
            game = self._factory.game(self._setting, Coin(), record=True)
            state = self.table.start
            known = len(probed)
            for index, event in enumerate(events):
                transitions = self.table.transitions(state, event)
                counts = [probed[index, state, each.label.sides] for each in transitions]
                least = min(counts)
                rarest = [i for i, count in enumerate(counts) if count == least]
                transition = transitions[tie_breaker.choice(rarest)]
                sides, acts = transition.label
                probed[index, state, sides] += 1
                if _play(game, event, sides) != acts or game.fault:
                    return False
                if tuple(toss.side for toss in tosses(game.coin)) != sides:
                    return False
                state = transition.target
            if len(probed) == known:
                break
        return True

    def _key(self, game: Game) -> Hashable:
        if game.fault or game is self._first_game:
            return object()  # Equal to no other key, so the state is never merged.
        return _or_sample(game.key)

    def _follow_coin(self, before: Game, event: Any) -> Iterator[Transition[Game]]:
        """Play the event once for each way that the coin can fall, and stop at a fault."""
        # A script fixes the first tosses of a step. The coin shows side 0 after it.
        scripts: list[tuple[int, ...]] = [()]
        found = 1
        while scripts:
            script = scripts.pop()
            game = _or_sample(before.clone)
            acts = _play(game, event, script)
            self.played += 1
            shown = tosses(game.coin)
            sides = tuple(toss.side for toss in shown)
            if len(shown) >= MAX_STEERED or _is_continuous(shown):
                raise TooLarge
            if not (script or game.fault) and _combinations(shown) > MAX_BRANCHES:
                # Give up early if the branch of all last sides has too many combinations as well.
                other = _or_sample(before.clone)
                _play(other, event, (-1,) * len(shown))
                if _combinations(tosses(other.coin)) > MAX_BRANCHES:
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
            yield Transition(game, game.cost - before.cost, probability, Branch(sides, acts))
            if game.fault:
                return


def _play(game: Game, event: Any, sides: tuple[int, ...]) -> tuple[Act, ...]:
    """Play one event with a coin that shows `sides`. Return the actions as a Branch holds them."""
    game.acts = []
    arrivals = game.arrivals
    steer(game.coin, sides)
    game.step(event)
    return tuple(as_acts([(after - arrivals, t, action) for after, t, action in game.acts]))


def _is_continuous(shown: Sequence[Toss]) -> bool:
    """Whether a real number was drawn. A fault at exactly 0 is then no fault worth reporting."""
    return any(toss.sides >= CONTINUOUS for toss in shown)


def _combinations(shown: Sequence[Toss]) -> int:
    return math.prod(toss.sides for toss in shown)


def _or_sample(method: Callable[[], T]) -> T:
    """Copy or compare a game. If that fails, as it does with a generator, fall back to sampling."""
    try:
        return method()
    except Exception as error:
        pass_on_if_foreign(error)
        raise TooLarge from error


class Branches:
    """The states that the algorithm may be in, with their probabilities in `mass`."""

    def __init__(self, explorer: Explorer) -> None:
        self.explorer = explorer
        self.cost = ZERO
        self.mass = {explorer.table.start: ONE}
        # One history of the coin for each state, as a linked list, to reproduce a fault.
        self._histories: dict[State[Game], Any] = {explorer.table.start: None}
        self.played = 0  # Steps of the algorithm that were not in the table yet.

    def step(self, event: Any) -> None:
        self.explorer.forget_if_full()
        table = self.explorer.table
        played_before = self.explorer.played
        mass: dict[State[Game], Number] = {}
        histories = {}
        cost = ZERO
        branches = 0
        for state, share in self.mass.items():
            history = self._histories[state]
            for target, paid, probability, (sides, _) in table.transitions(state, event):
                branches += 1
                weight = share if probability == 1 else share * probability
                if paid:
                    cost += weight * paid
                if target in mass:
                    mass[target] += weight
                    continue
                mass[target] = weight
                histories[target] = (history, sides) if sides else history
                if target.value.fault:
                    raise FaultyRun(target.value.fault, steer(Coin(), _sides_in(histories[target])))
            if branches > MAX_BRANCHES:
                raise TooLarge
        self.cost += cost
        self.mass, self._histories = mass, histories
        self.played += self.explorer.played - played_before
        if self.explorer.impatient and self._keeps_history():
            raise TooLarge
        if self.played > MAX_PLAYED or self.cost.denominator.bit_length() > MAX_BITS:
            raise TooLarge

    def _keeps_history(self) -> bool:
        """Whether there are many more states than positions, as when no two runs ever merge."""
        count = len(self.mass)
        return count > _MANY_STATES and count > _STATES_PER_POSITION * len(self.distribution())

    def is_faithful(self, events: Sequence[Any]) -> bool:
        """Probe the table with uncopied runs, unless these events added nothing to it."""
        if self.played and not self.explorer.is_faithful(events):
            self.explorer.trusted = False
        return self.explorer.trusted

    def distribution(self) -> dict[Hashable, Number]:
        total: dict[Hashable, Number] = defaultdict(Number)
        for state, share in self.mass.items():
            total[self.explorer.position(state)] += share
        return dict(total)

    def key(self) -> Hashable:
        return frozenset(self.mass.items())

    def clone(self) -> Self:
        return shallow(self)


def _sides_in(history: Any) -> list[int]:
    """All sides of the coin in a linked history, oldest first."""
    steps = []
    while history:
        history, sides = history
        steps.append(sides)
    return [side for sides in reversed(steps) for side in sides]

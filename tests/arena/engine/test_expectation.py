"""The coin, cloning, and expected costs."""

import math
import operator
from collections import Counter, OrderedDict, deque
from dataclasses import dataclass
from functools import partial
from itertools import count, product

import numpy as np
import pytest

import arena
from algorithms.hydra.herc import Herc
from algorithms.k_server.marking import Marking
from arena import Number
from arena.base.numbers import harmonic
from arena.base.states import duplicate, freeze
from arena.engine import branches
from arena.engine.distributions import confident_lower_bound
from arena.engine.evaluation import play_once
from arena.engine.factory import load_algorithm
from arena.io.verification import verify_document
from arena.io.witness import witness_of
from arena.model.coin import Coin, steer, tosses
from arena.model.events import Signal
from arena.problems import k_server, matching

from support import arrivals, kills, line, servers, spaces

CALLS = count()
CYCLE = servers(5, [0, 1, 2, 3], [4, 0, 1, 2, 3] * 4)


def test_a_seed_gives_the_same_stream_in_every_release():
    coin = Coin(7)
    assert [coin.below(100) for _ in range(5)] == [73, 28, 92, 85, 96]


def test_the_coin_is_fair():
    coin = Coin(1)
    counts = Counter(coin.weighted("abc", ["1/2", 0, 1.5]) for _ in range(4000))
    assert set(counts) == {"a", "c"}
    assert abs(counts["a"] - 1000) < 110
    orders = Counter(tuple(coin.shuffled({1, 2, 3})) for _ in range(3000))
    assert len(orders) == 6
    assert all(abs(count - 500) < 85 for count in orders.values())


@pytest.mark.parametrize(
    ("instance", "name"),
    [
        (CYCLE, "marking"),
        (kills([0, 0, 1, 1, 2, 2, 2], [0, 1, 3, 2, 5, 4, 6]), "herc"),
        (spaces([3, 3, 2], [(1, 1, 1), (2, 2, 0), (0, 1, 1), (1, 0, 0), (2, 1, 1)]), "herc"),
    ],
)
def test_seeded_runs_average_to_the_exact_cost(instance, name):
    factory = load_algorithm(instance.problem, name)
    costs = [float(play_once(instance, factory, Coin(seed)).cost) for seed in range(600)]
    error = np.std(costs) / math.sqrt(len(costs))
    assert 0 < error < 0.2
    assert abs(np.mean(costs) - arena.run(instance, name).alg) < 4 * error


class Moody(matching.Algorithm):
    """It tosses in `start` and again in a timer, and keeps its view and coin."""

    def start(self, view):
        self.view, self.coin = view, view.coin
        self.wait = self.coin.choice([1, 2])

    def on_event(self, view):
        if len(view.pending) == 2:
            if view.arrived:
                self.view.wake_at(view.now + self.wait)
            elif self.wait < 5 and self.coin.flip("1/3"):
                self.wait = 5
                view.wake_at(view.now + 3)
            else:
                self.view.match(*view.pending)


def test_a_timed_expectation_and_its_witness():
    result = arena.run(arrivals(line(0, 1), (0, 0), (1, 1)), Moody)
    assert (result.alg, result.exact) == (2 + 2 * (Number(3, 2) + 1), True)
    assert verify_document(witness_of(result)).valid


def test_a_fault_in_a_rare_branch_is_found_and_replayed():
    class Rare(Marking):
        def on_event(self, view):
            if view.request.at != 2 or not view.coin.flip("1/1000000"):
                super().on_event(view)

    result = arena.run(CYCLE, Rare)
    assert (result.fault.kind, result.fault.step) == ("request never served", 4)
    assert result.game.fault == result.fault
    assert verify_document(witness_of(result)).valid


def test_a_subclass_does_not_inherit_a_stated_law():
    class Leftmost(Herc):
        def on_event(self, view):
            view.move(view.coin.choice(view.alive[:2]))

    assert arena.run(kills([0, 0, 0], [0, 1]), Leftmost).alg == 2


def test_equal_states_merge_over_a_long_input():
    result = arena.run(servers(9, list(range(8)), [8, *range(8)] * 80), "marking")
    assert (result.exact, result.ratio) == (True, harmonic(8))


def test_too_many_branches_are_sampled_and_said_to_be(monkeypatch):
    true = arena.run(CYCLE, "marking").alg
    monkeypatch.setattr(branches, "MAX_BRANCHES", 3)
    result = arena.run(CYCLE, "marking", samples=400)
    record = result.to_json()
    assert (record["exact"], record["samples"]) == (False, 400)
    assert abs(result.alg - true) < 4 * record["standard_error"] < 0.5
    witness = witness_of(result)
    assert (witness["witness"]["alg"], verify_document(witness).valid) == (record["alg"], True)


def test_an_algorithm_that_cannot_be_copied_is_sampled():
    class Lazy(Marking):
        def start(self, view):
            super().start(view)
            self.clock = (tick for tick in range(99))

    assert not arena.run(CYCLE, Lazy).exact


def by_every_coin_sequence(instance, algorithm):
    """The expected cost with no copying and no merging."""
    factory, total, scripts = load_algorithm(instance.problem, algorithm), 0, [()]
    while scripts:
        script = scripts.pop()
        game = play_once(instance, factory, steer(Coin(), script))
        shown = tosses(game.coin)
        if len(shown) > len(script):
            scripts += [(*script, side) for side in range(shown[len(script)].sides)]
        else:
            total += game.cost * math.prod(toss.probability for toss in shown)
    return total


@pytest.mark.parametrize(
    "scorer",
    [
        lambda self: self.uses.__getitem__,
        lambda self: lambda page: self.uses[page],
        lambda self: lambda page, uses=self.uses: uses[page],
        lambda self: partial(operator.getitem, self.uses),
        lambda self: self.count,
    ],
)
def test_state_behind_a_function_is_copied_too(scorer):
    class Rarest(k_server.Algorithm):
        def start(self, view):
            self.uses = Counter()
            self.score = scorer(self)

        def count(self, page):
            return self.uses[page]

        def on_event(self, view):
            self.uses[view.request.at] += 1
            if not view.covers(view.request.at):
                least = min(map(self.score, view.servers))
                rarest = [page for page in view.servers if self.score(page) == least]
                view.move(view.coin.choice(rarest), view.request.at)

    for pages in product(range(3), repeat=4):
        result = arena.run(instance := servers(3, [0, 1], pages), Rarest)
        assert (result.alg, result.exact) == (by_every_coin_sequence(instance, Rarest), True)


def test_state_that_no_copy_carries_is_not_called_exact():
    class Pops(k_server.Algorithm):
        def start(self, view):
            self.cache = set(view.servers)

        def on_event(self, view):
            if not view.covers(view.request.at):
                victim = self.cache.pop() if view.coin.flip() else max(self.cache)
                self.cache.discard(victim)
                self.cache.add(view.request.at)
                view.move(victim, view.request.at)

    results = [arena.run(servers(3, [0, 1], p), Pops) for p in product(range(3), repeat=4)]
    assert all(r.alg == by_every_coin_sequence(r.instance, Pops) for r in results if r.exact)
    assert not all(result.exact for result in results)


def test_a_weight_of_zero_is_no_branch():
    coin = steer(Coin(), ())
    assert (coin.weighted("ab", ["0", "1"]), tosses(coin)) == ("b", ())


def test_the_floor_allows_for_rare_cheap_runs():
    assert confident_lower_bound([Number(10)] * 2000) == Number(10 * (2000 - 119), 2000)
    assert confident_lower_bound([Number(10)] * 5) == 0
    dropped = 2000 * (1 - confident_lower_bound([Number(1)] * 2000))
    assert math.exp(-2 * dropped**2 / 2000) < 1e-6


def test_a_clone_is_independent_in_mid_play():
    instance = arrivals(line(0, 4), (0, 0), (1, 1), (2, 0), (9, 1))
    game = load_algorithm("matching", "budget-balance").game(instance.setting, Coin(), record=True)
    for event in (Signal.START, *instance.requests[:2]):
        game.step(event)
    twin = game.clone()
    assert twin.key() == game.key()
    twin.step(Signal.END)
    for event in (*instance.requests[2:], Signal.END):
        game.step(event)
    assert (twin.cost, game.cost) == (12, arena.run(instance, "budget-balance").alg)


@dataclass(slots=True)
class Box:
    item: object


def aliased():
    inner = []
    return [inner, inner]


def cyclic():
    outer = []
    outer.append(outer)
    return outer


STATES = [
    lambda: [1, 2],
    lambda: (1, 2),
    lambda: deque([1, 2]),
    lambda: {1: 0, 2: 0},
    lambda: {2: 0, 1: 0},
    lambda: OrderedDict({1: 0, 2: 0}),
    lambda: OrderedDict({2: 0, 1: 0}),
    lambda: Counter([1, 1]),
    lambda: Counter([1]),
    lambda: np.array([1, 2]),
    lambda: np.array([2, 1]),
    lambda: Box({1}),
    lambda: Box({2}),
    lambda: k_server.Request(1),
    lambda: [[], []],
    aliased,
    cyclic,
]


def test_states_merge_just_when_they_are_equal():
    first, second = ([freeze(state(), {}) for state in STATES] for _ in range(2))
    assert first == second == [freeze(duplicate(state(), {}), {}) for state in STATES]
    assert len(set(first)) == len(STATES)


def test_state_from_elsewhere_is_refused():
    class Elsewhere(k_server.Algorithm):
        def on_event(self, view):
            view.move(view.servers[next(CALLS) % 3], view.request.at)

    with pytest.raises(arena.InputError, match="does not repeat from its seed"):
        arena.run(CYCLE, Elsewhere)


def test_a_product_with_a_float_can_be_kept():
    class Credit(Marking):
        def on_event(self, view):
            self.credit = 0.5 * view.dist(0, 1)
            super().on_event(view)

    assert arena.run(CYCLE, Credit).exact
